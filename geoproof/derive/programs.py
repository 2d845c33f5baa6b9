"""The runnable programs of one branch of a formula. Each is derived when it is first wanted."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

from sympy import Eq, S, pi

from geoproof import units
from geoproof.derive.calculus import Names, chain
from geoproof.derive.solver import DerivationError, Solver, resolve
from geoproof.derive.whole_map import whole_map
from geoproof.formulas.language.functions import within, working_form
from geoproof.formulas.language.method import Branch, Formula
from geoproof.formulas.language.steps import (
    Program,
    Require,
    Solve,
    Step,
    needs,
    prune,
    rewrite,
    split_constants,
    symbols_in,
    writes,
)
from geoproof.formulas.language.symbols import Axis, Expr, as_expression


@dataclass(frozen=True, eq=False)
class Routine:
    """Steps with no block or implicit step left in them, and what to return.

    Inputs arrive in their kind's unit and are converted for the steps. `kinds` says the same of the results;
    those of a Jacobian have none, and are in the users' units already.
    """

    inputs: tuple[Axis, ...]
    steps: tuple[Step, ...]
    results: tuple[Expr, ...]
    kinds: tuple[units.Kind, ...] | None = None

    def pruned(self) -> Routine:
        return Routine(self.inputs, prune(self.steps, symbols_in(self.results)), self.results, self.kinds)

    def working(self) -> Routine:
        """With the working form of each step that has two, and only the steps then needed."""
        return Routine(self.inputs, rewrite(self.steps, working_form), self.results, self.kinds).pruned()


class Derivation:
    def __init__(self, formula: Formula, branch: Branch) -> None:
        self.formula, self.branch = formula, branch

    def routine(self, name: str) -> Routine:
        """forward, reverse, published_reverse, jacobian or parameter_jacobian."""
        return getattr(self, name)

    @cached_property
    def forward(self) -> Routine:
        """Every forward step, with both forms of those that have two."""
        return self._as_written(self.branch.forward)

    @cached_property
    def published_reverse(self) -> Routine:
        assert self.branch.published is not None
        return self._as_written(self.branch.published)

    @cached_property
    def reverse(self) -> Routine:
        formula, forward = self.formula, self.branch.forward
        inputs, sought = formula.target + formula.given, [axis.symbol for axis in formula.source]
        steps = prune(self._working, [*(axis.symbol for axis in formula.target), *self.branch.dropped])
        steps = (*self._constants, *split_constants(steps, [axis.symbol for axis in forward.inputs])[1])
        known = {*formula.arguments, *(axis.symbol for axis in inputs)}.union(*map(writes, self._constants))
        names = self._names(forward)
        origin = dict(zip(sought, formula.first_guess or formula.origin, strict=True))
        moving, guessed = steps[len(self._constants) :], bool(formula.first_guess)
        solver = Solver(moving, (), known, origin, names, self.branch.dropped, guessed)
        constants = resolve(self._constants, set(formula.arguments), names)
        try:
            solution = solver.solve(sought)
        except DerivationError:
            if len(sought) != len(formula.target) or not any(isinstance(step, Solve) for step in moving):
                raise
            solution = whole_map(moving, origin, formula.target, known, names)
        return self._returning(inputs, (*constants, *solution), formula.source).pruned()

    @cached_property
    def jacobian(self) -> Routine:
        return self._derivatives([(axis.symbol, axis.kind) for axis in self.formula.source])

    @cached_property
    def parameter_jacobian(self) -> Routine:
        return self._derivatives([(p, p.kind) for p in self.formula.parameters if p.kind.numeric])

    @cached_property
    def pinned(self) -> set[Expr]:
        """Parameters that this branch holds at a special value, so that it cannot tell their derivatives."""
        fixed = [condition for condition, holds in self.branch.conditions if holds and condition.has(Eq)]
        return needs(prune(self._constants, symbols_in(fixed), False), symbols_in(fixed))

    @cached_property
    def _working(self) -> tuple[Step, ...]:
        return rewrite(self.branch.forward.steps, working_form)

    @cached_property
    def _constants(self) -> list[Step]:
        return split_constants(self._working, [axis.symbol for axis in self.branch.forward.inputs])[0]

    def _names(self, program: Program) -> Names:
        return Names(program.steps, [*self.formula.arguments, *(x.symbol for x in program.inputs + program.outputs)])

    def _known(self, program: Program) -> set[Expr]:
        return {*self.formula.arguments, *(axis.symbol for axis in program.inputs)}

    def _as_written(self, program: Program) -> Routine:
        steps = resolve(program.steps, self._known(program), self._names(program))
        return self._returning(program.inputs, tuple(steps), program.outputs)

    def _returning(self, inputs: tuple[Axis, ...], steps: tuple[Step, ...], outputs: tuple[Axis, ...]) -> Routine:
        results = tuple(within(x.symbol, pi / 2) if x.kind == units.LATITUDE else x.symbol for x in outputs)
        return Routine(inputs, steps, results, tuple(axis.kind for axis in outputs))

    def _derivatives(self, variables: list[tuple[Expr, units.Kind]]) -> Routine:
        forward, names = self.branch.forward, self._names(self.branch.forward)
        tangents = {x: {x: S.One} for x, _ in variables if x not in self.pinned}
        steps = chain(prune(self._working, [axis.symbol for axis in forward.outputs], False), tangents, names)
        results = tuple(
            S.NaN
            if x in self.pinned
            else tangents[axis.symbol].get(x, S.Zero) * as_expression(kind.size / axis.kind.size)
            for axis in forward.outputs
            for x, kind in variables
        )
        runnable = [step for step in resolve(steps, self._known(forward), names) if not isinstance(step, Require)]
        return Routine(forward.inputs, tuple(runnable), results).pruned()


@lru_cache(maxsize=256)
def derivations(formula: Formula) -> tuple[Derivation, ...]:
    """One for each branch."""
    return tuple(Derivation(formula, branch) for branch in formula.branches)
