"""Mutants: a formula with one fault in one forward step of one branch."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from geoproof.derive.programs import Derivation, Routine, derivations
from geoproof.formulas.language.method import Branch, Formula
from geoproof.formulas.language.steps import Assign, Equation, Group, Iterate, Solve, Step, prune, symbols_in
from geoproof.formulas.language.symbols import Expr
from geoproof.verify.mutation.faults import Fault, exchangeable, faults, opened


@dataclass(frozen=True, eq=False)
class Site:
    """An expression that the forward evaluates."""

    formula: Formula
    branch: Branch
    name: str
    expr: Expr
    step: Step
    holding: Callable[[Expr], Step]  # the step, with another expression in this one's place
    solved: bool  # it is inside an implicit step, whose solution must then be derived again


@dataclass(frozen=True, eq=False)
class Mutant:
    site: Site
    fault: Fault

    @cached_property
    def expr(self) -> Expr:
        return self.fault.planted(self.site.expr)

    @cached_property
    def step(self) -> Step:
        return self.site.holding(self.expr)

    @cached_property
    def branch(self) -> Branch:
        """A constant step that the published reverse takes over from the forward has the fault there too."""
        branch = self.site.branch
        forward, published = (x and replace(x, steps=self._in(x.steps)) for x in (branch.forward, branch.published))
        return replace(branch, forward=forward, published=published)  # type: ignore[arg-type]

    @cached_property
    def formula(self) -> Formula:
        sound = self.site.formula
        return replace(sound, branches=tuple(self.branch if x is self.site.branch else x for x in sound.branches))

    @cached_property
    def derivation(self) -> Derivation:
        return Derivation(self.formula, self.branch)

    @cached_property
    def runnable(self) -> tuple[Step, ...]:
        """The forward steps, as they are run."""
        if self.site.solved or not isinstance(self.step, Assign):
            same = {step: step for step in self._sound.steps}  # a replay knows the sound steps by their identity
            return tuple(same.get(step, step) for step in self.derivation.forward.steps)
        return self._in(self._sound.steps)

    @property
    def idle(self) -> bool:
        """No result depends on the faulty step."""
        wanted = symbols_in(self._sound.results)
        return prune(self.runnable, wanted) == prune(self._sound.steps, wanted)

    @cached_property
    def _sound(self) -> Routine:
        return next(x for x in derivations(self.site.formula) if x.branch is self.site.branch).forward

    def _in(self, steps: Sequence[Step]) -> tuple[Step, ...]:
        def changed(step: Any) -> Step:
            if step is self.site.step:
                return self.step
            inner = {key: self._in(getattr(step, key)) for key in ("body", "inverse") if hasattr(step, key)}
            same = all(x is y for key, part in inner.items() for x, y in zip(part, getattr(step, key), strict=True))
            return step if same else replace(step, **inner)

        return tuple(map(changed, steps))


def _with_item(step: Any, key: str, place: int, item: Any) -> Step:
    items = getattr(step, key)
    return replace(step, **{key: (*items[:place], item, *items[place + 1 :])})


def _with_side(step: Solve, place: int, expr: Expr) -> Step:
    return _with_item(step, "equations", place, Equation(step.equations[place].left, expr))


def _with_other_side(step: Solve, place: int, expr: Expr) -> Step:
    return _with_item(step, "equations", place, Equation(expr, step.equations[place].right))


def _sites(steps: Sequence[Step], solved: bool) -> Iterator[tuple[str, Expr, Step, Callable[[Expr], Step], bool]]:
    """Requirements state the domain and first guesses lead to the same result, so neither is a site."""
    for step in steps:
        yield from _sites(getattr(step, "body", ()), solved or isinstance(step, Solve))
        if isinstance(step, Assign):
            yield step.symbol.name, step.expr, step, partial(Assign, step.symbol), solved
        elif isinstance(step, Iterate):
            for key in ("start", "update") if step.times else ("update",):
                for place, expr in enumerate(getattr(step, key)):
                    yield step.state[place].name, expr, step, partial(_with_item, step, key, place), solved
        elif isinstance(step, Solve):
            for place, equation in enumerate(step.equations):
                yield step.unknowns[place].name, equation.right, step, partial(_with_side, step, place), True
                yield step.unknowns[place].name, equation.left, step, partial(_with_other_side, step, place), True
        elif isinstance(step, Group) and solved:  # the forward runs this block backwards
            yield from _sites(step.inverse, True)
            for place, expr in enumerate(step.recovered):
                yield str(step.inputs[place]), expr, step, partial(_with_item, step, "recovered", place), True


def sites(formula: Formula) -> Iterator[Site]:
    for branch in formula.branches:
        for name, expr, *rest in _sites(branch.forward.steps, False):
            yield Site(formula, branch, name, opened(expr), *rest)  # type: ignore[arg-type]


def mutants(formula: Formula) -> Iterator[Mutant]:
    """In the order of the steps. Two faults that give the same step are one mutant."""
    pairs = exchangeable(formula.parameters)
    for site in sites(formula):
        seen = {site.expr}
        for fault in faults(site.expr, pairs):
            mutant = Mutant(site, fault)
            if mutant.expr not in seen:
                seen.add(mutant.expr)
                yield mutant
