"""Solving a formula's steps for the symbols that are not known.

The rules, in the order tried: evaluate a step whose inputs are known; apply a block's inverse; undo the functions
around a single unknown; solve a linear system; take radius and angle from r sin(theta) and r cos(theta). When none
applies, the fewest unknowns that unlock an equation are found by Newton's method, on just the steps between.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from itertools import combinations, permutations

import sympy
from sympy import Add, Mul, S, atan2, cos, sign, sin

from geoproof.derive.calculus import Names, chain, invert, tangent_of
from geoproof.derive.undo import linear_parts, peel
from geoproof.formulas.language.functions import Special, hypot, where
from geoproof.formulas.language.steps import (
    Assign,
    Equation,
    Group,
    Iterate,
    Require,
    Solve,
    Step,
    flatten,
    needs,
    prune,
    reads,
    rewrite,
    sides,
    symbols_in,
    walk,
    writes,
)
from geoproof.formulas.language.symbols import Expr, FormulaError


class DerivationError(FormulaError):
    """The rules cannot reverse a formula."""


class Solver:
    """`solve` returns steps that give the wanted symbols from the known ones.

    `origin` has a value for each free variable of `steps`: first guesses and signs are taken at that point.
    `dropped` are results that were thrown away, and are sought from zero.
    With `trust_origin`, the origin is a first guess made for this very point, and is preferred to any other.
    """

    def __init__(
        self,
        steps: Sequence[Step],
        equations: Iterable[Equation],
        known: set[Expr],
        origin: Mapping[Expr, Expr],
        names: Names,
        dropped: Sequence[Expr] = (),
        trust_origin: bool = False,
    ) -> None:
        self.forward, self.origin, self.names, self.dropped = steps, origin, names, dropped
        self.known, self.trust_origin = set(known), trust_origin
        self.out: list[Step] = []
        self.definitions: list[Assign | Group] = []  # steps not yet used, in either direction
        self.equations: list[Equation] = []  # the left side is known
        self.residuals: list[Equation] = []  # both sides are known
        self.requirements: list[Require] = []
        self.history: dict[Equation, list[str]] = {}
        self.at_origin: dict[Expr, Expr] = {}
        self._load(steps, equations)

    def solve(self, wanted: Iterable[Expr]) -> list[Step]:
        self._propagate()
        while missing := set(wanted) - self.known:
            self.residuals = []
            if not (self._newton(1) or self._suppose() or self._newton(2) or self._newton(3)):
                raise DerivationError(self._stuck(missing))
            self._propagate()
        return self.out + [step for step in self.requirements if reads(step) <= self.known]

    def _load(self, steps: Iterable[Step], equations: Iterable[Equation]) -> None:
        for step in steps:
            if isinstance(step, Require):
                self.requirements.append(step)
            elif isinstance(step, Solve):
                self._load(step.body, step.equations)
            elif isinstance(step, Iterate):
                self._load(step.body, step.equations or map(Equation, step.state, step.update))
            else:
                self.definitions.append(step)
        for equation in equations:
            self._equate(equation.left, equation.right)

    def _equate(self, left: Expr, right: Expr, *history: str) -> None:
        equation = Equation(left, right) if left.free_symbols <= self.known else Equation(S.Zero, right - left)
        self.equations.append(equation)
        self.history[equation] = list(history)

    def _emit(self, step: Step) -> None:
        self.out.append(step)
        self.known |= writes(step)

    def _unknowns(self, expr: Expr) -> set[Expr]:
        return expr.free_symbols - self.known

    def _propagate(self) -> None:
        while self._use_definitions() or self._undo() or self._linear() or self._polar():
            pass

    def _use_definitions(self) -> bool:
        before, self.definitions = self.definitions, []
        for step in before:
            results = {step.symbol} if isinstance(step, Assign) else set(step.outputs)
            if results <= self.known and isinstance(step, Assign):
                self._equate(step.symbol, step.expr, f"step {step.symbol}")
            elif results <= self.known and isinstance(step, Group) and _constants([step]) <= self.known:
                self._invert_block(step)
            elif reads(step) <= self.known:
                for inner in flatten([step]):
                    if isinstance(inner, Assign) and inner.symbol in self.known:
                        self._equate(inner.symbol, inner.expr)
                    else:
                        self._emit(replace(inner, note="as in the forward") if isinstance(inner, Assign) else inner)
            else:
                self.definitions.append(step)
        return len(before) != len(self.definitions)

    def _invert_block(self, group: Group) -> None:
        note = f"inverse of the block '{group.title}'"
        for step in resolve(group.inverse, self.known, self.names):
            self._emit(replace(step, note=step.note or note) if isinstance(step, Assign) else step)
        for value, original in zip(group.recovered, group.inputs, strict=True):
            self._equate(value, original, note)
        self.residuals += group.equations

    def _undo(self) -> bool:
        for equation in list(self.equations):
            if not self._unknowns(equation.right):
                self.equations.remove(equation)
                self.residuals.append(equation)
                continue
            peeled, undone = peel(equation, self.known)
            if peeled.right.is_Symbol:
                self.equations.remove(equation)
                note = ": ".join(filter(None, [*self.history[equation], _undoing(undone)]))
                self._emit(Assign(peeled.right, peeled.left, note))
                return True
        return False

    def _peeled(self) -> dict[Equation, Equation]:
        return {equation: peel(equation, self.known)[0] for equation in self.equations}

    def _note(self, equations: Iterable[Equation], how: str) -> str:
        origins = dict.fromkeys(self.history[equation][0] for equation in equations if self.history[equation])
        return ": ".join(filter(None, (", ".join(origins), how)))

    def _linear(self) -> bool:
        peeled = self._peeled()
        for size in (2, 3):
            for chosen in combinations(peeled, size):
                unknowns = sorted(set().union(*(self._unknowns(peeled[x].right) for x in chosen)), key=str)
                if len(unknowns) != size:
                    continue
                rows = [parts for x in chosen if (parts := linear_parts(peeled[x].right, unknowns))]
                if len(rows) != size:
                    continue
                note, steps = self._note(chosen, f"linear system in {', '.join(map(str, unknowns))}"), self.out
                first = len(steps)
                right = [
                    self.names.step("u", peeled[x].left - row[1], steps, note)
                    for x, row in zip(chosen, rows, strict=True)
                ]
                inverse = invert([row[0] for row in rows], self.names, steps, note)
                steps += [Assign(x, inverse(place, right), note) for place, x in enumerate(unknowns)]
                self.known.update(*map(writes, steps[first:]))
                self.equations = [x for x in self.equations if x not in chosen]
                return True
        return False

    def _polar(self) -> bool:
        peeled = self._peeled()
        for one, other in permutations(peeled, 2):
            for factor in Mul.make_args(peeled[one].right):
                radius = peeled[one].right / factor
                if not (isinstance(factor, sin) and peeled[other].right == radius * cos(factor.args[0])):
                    continue
                theta = factor.args[0]
                note = self._note((one, other), f"radius {radius} and angle {theta} from their sine and cosine parts")
                first = len(self.out)
                y = self.names.step("y_polar", peeled[one].left, self.out, note)
                x = self.names.step("x_polar", peeled[other].left, self.out, note)
                sense = self._sign(radius)
                if sense is None:
                    # A radius that vanishes at the origin, but for rounding, is taken to be positive elsewhere.
                    sense = where(self._value_at_origin(radius) < -S.One / 10**6, -1, 1)
                sense = self.names.step("sense", sense, self.out, f"the sign of {radius}")
                self.known.update(*map(writes, self.out[first:]))
                self.equations = [x for x in self.equations if x not in (one, other)]
                self._equate(sense * hypot(x, y), radius, note)
                self._equate(atan2(sense * y, sense * x), theta, note)
                return True
        return False

    def _sign(self, expr: Expr) -> Expr | None:
        """The sign of an expression in terms of what is known, if its form tells."""
        if isinstance(expr, sympy.exp | sympy.cosh | hypot) or (expr.is_Pow and not expr.exp.is_odd):
            return S.One
        if not self._unknowns(expr):
            return sign(expr)
        if expr.is_Mul or expr.is_Pow:
            signs = [self._sign(x) for x in (expr.args if expr.is_Mul else [expr.base])]
            return None if None in signs else Mul(*signs)
        definition = next((x for x in self.definitions if isinstance(x, Assign) and x.symbol == expr), None)
        return definition and self._sign(definition.expr)

    def _value_at_origin(self, expr: Expr) -> Expr:
        """The forward steps run at the origin, under other names. Those not used are pruned later."""
        if not self.at_origin:
            inner = sorted(set().union(*map(writes, walk(self.forward))), key=str)
            self.at_origin.update({symbol: self.names(f"{symbol}_o") for symbol in [*self.origin, *inner]})
            steps: list[Step] = [Assign(self.at_origin[x], value, "the origin") for x, value in self.origin.items()]
            self.known.update(*map(writes, steps))
            renamed = rewrite(flatten(self.forward), lambda x: x.xreplace(self.at_origin))
            for step in steps + resolve(renamed, self.known, self.names):
                if not isinstance(step, Require):
                    self._emit(replace(step, note="at the origin") if isinstance(step, Assign) else step)
        return expr.xreplace(self.at_origin)

    def _newton(self, size: int) -> bool:
        """Find `size` unknowns from which the forward steps reach as many equations, by the fewest steps."""
        peeled = self._peeled()
        targets = {equation: self._unknowns(peeled[equation].right) for equation in peeled}
        relevant = prune(self.definitions, set().union(*targets.values()), False)
        candidates = sorted(set().union(*targets.values(), *map(reads, relevant)) - self.known, key=str)
        table = [(step, reads(step) - self.known, writes(step)) for step in relevant]
        best: tuple[int, tuple[Expr, ...], list[Equation], tuple[Step, ...]] | None = None
        for unknowns in combinations(candidates, size):
            reached, body = set(unknowns), []
            for step, needed, written in table:
                if needed <= reached and not written & reached:
                    reached |= written
                    body.append(step)
                elif needed <= reached:
                    break  # these unknowns are not independent
            else:
                met = [equation for equation, needed in targets.items() if needed <= reached]
                if len(met) == size:
                    used = prune(body, set().union(*(targets[x] for x in met)), False)
                    if best is None or len(used) < best[0]:
                        best = len(used), unknowns, met, used
        if best is None:
            return False
        _, unknowns, met, used = best
        first, notes = len(self.out), [self._note([x], _undoing(peel(x, self.known)[1])) for x in met]
        goals = [self.names.step("goal", peeled[x].left, self.out, note) for x, note in zip(met, notes, strict=True)]
        equations = [Equation(goal, peeled[x].right) for goal, x in zip(goals, met, strict=True)]
        self.known.update(*map(writes, self.out[first:]))
        start, guess = self._first_guess(unknowns, equations)
        self._emit(newton(unknowns, start, used, equations, self.known, self.names, self._note(met, guess)))
        self.equations = [x for x in self.equations if x not in met]
        return True

    def _first_guess(self, unknowns: Sequence[Expr], equations: Sequence[Equation]) -> tuple[list[Expr], str]:
        how = f"Newton on {', '.join(map(str, unknowns))}, from "
        if self.trust_origin:
            guesses = [self.origin[x] if x in self.origin else self._value_at_origin(x) for x in unknowns]
            return guesses, how + "the formula's first guess"
        core = equations[0].right
        if len(unknowns) == 1 and isinstance(core, Special) and core.near_identity and core.args[0] == unknowns[0]:
            return [equations[0].left], how + f"the {type(core).__name__} value itself"
        for order in permutations(equations):
            factors = [self._leading_factor(x, equation.right) for x, equation in zip(unknowns, order, strict=True)]
            if all(factor is not None for factor in factors):
                return [x.left / factor for x, factor in zip(order, factors, strict=True)], how + "the leading term"
        return [self._value_at_origin(x) for x in unknowns], how + "the origin"

    def _leading_factor(self, unknown: Expr, expr: Expr) -> Expr | None:
        """c, if the expression is c * unknown plus other terms."""
        factors = [term / unknown for term in Add.make_args(expr) if unknown in Mul.make_args(term)]
        factors = [factor for factor in factors if not self._unknowns(factor)]
        return Add(*factors) if factors else None

    def _suppose(self) -> bool:
        """Suppose one value known: the rules may then reach an equation that it must satisfy.

        It is a dropped result, or an input on which the shape of a block depends.
        """
        shapes = [x for x in self.definitions if isinstance(x, Group) and x.equations]
        shaping = needs(prune(self.definitions, (fixed := _constants(shapes)), False), fixed)
        unknowns = [*reversed(self.dropped), *(x for x in self.origin if x in shaping)]
        for unknown in [x for x in unknowns if x not in self.known]:
            trial = copy(self)
            trial.known, trial.out, trial.residuals = self.known | {unknown}, [], []
            trial.definitions, trial.equations = list(self.definitions), list(self.equations)
            trial.at_origin = dict(self.at_origin)
            trial._propagate()
            if trial.residuals:
                equations = trial.residuals[:1]
                body = prune(trial.out, symbols_in(sides(equations)), False)
                note = f"Newton on the dropped {unknown}, from zero"
                if unknown in self.origin:
                    note = f"Newton on {unknown}, until the point lies on the block's shape"
                start = self.origin.get(unknown, S.Zero)
                self._emit(newton([unknown], [start], body, equations, self.known, self.names, note))
                return True
        return False

    def _stuck(self, missing: set[Expr]) -> str:
        lines = [
            f"{self._note([x], '') or 'an equation'} leaves {_listed(self._unknowns(x.right))} unknown"
            for x in self.equations
        ]
        return (
            f"Cannot solve for {_listed(missing)}: {'; '.join(lines) or 'no step depends on it'}. "
            "Check that the results determine every input, mark a discarded coordinate with s.drop(), "
            "use an invertible block, or declare irreversible= with the reason."
        )


def _constants(blocks: Iterable[Group]) -> set[Expr]:
    """What their inverses read besides their results."""
    return set().union(
        *(needs(x.inverse, symbols_in([*x.recovered, *sides(x.equations)])) - {*x.outputs} for x in blocks)
    )


def _undoing(functions: Sequence[str]) -> str:
    return f"undo {', '.join(functions)}" if functions else ""


def _listed(symbols: Iterable[Expr]) -> str:
    return ", ".join(sorted(map(str, symbols)))


def newton(
    unknowns: Sequence[Expr],
    start: Sequence[Expr],
    body: Sequence[Step],
    equations: Sequence[Equation],
    known: set[Expr],
    names: Names,
    note: str,
) -> Iterate:
    tangents = {unknown: {unknown: S.One} for unknown in unknowns}
    steps = chain(body, tangents, names)
    misses = [names.step("miss", equation.right - equation.left, steps) for equation in equations]
    rows = [tangent_of(equation.right - equation.left, tangents) for equation in equations]
    matrix = [[row.get(unknown, S.Zero) for unknown in unknowns] for row in rows]
    if any(all(x == 0 for x in line) for line in (*matrix, *zip(*matrix, strict=True))):
        raise DerivationError(f"{note}: the derivative is zero. Check that the results determine every input.")
    inverse = invert(matrix, names, steps)
    update = tuple(x - inverse(place, misses) for place, x in enumerate(unknowns))
    steps = [step for step in resolve(steps, known | set(unknowns), names) if not isinstance(step, Require)]
    return Iterate(tuple(unknowns), tuple(start), tuple(steps), update, equations=tuple(equations), note=note)


def resolve(steps: Iterable[Step], known: set[Expr], names: Names) -> list[Step]:
    """Steps that can be run as they stand: blocks opened, and implicit steps solved."""
    known = set(known)
    out: list[Step] = []
    for step in flatten(steps):
        first = len(out)
        if isinstance(step, Solve):
            origin = dict(zip(step.unknowns, step.start, strict=True))
            solver = Solver(step.body, step.equations, known - writes(step), origin, names, (), step.guessed)
            out += solver.solve(step.unknowns)
            found = set().union(*map(writes, out[first:]))
            # The solution may have passed over some of the body's steps; later steps may still read them.
            rest = resolve(step.body, known | found, names)
            out += [inner for inner in rest if not isinstance(inner, Require) and not writes(inner) <= found]
        elif isinstance(step, Iterate) and not step.equations:
            body = resolve(step.body, known | writes(step), names)  # its requirements hold where it has settled
            out += [replace(step, body=tuple(x for x in body if not isinstance(x, Require))), *body]
        else:
            out.append(step)
        known.update(*map(writes, out[first:]))
    return out
