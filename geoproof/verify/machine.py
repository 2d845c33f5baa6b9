"""Running a formula's steps in mpmath, with no optimiser between."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from geoproof import units
from geoproof.derive.programs import Derivation, Routine, derivations
from geoproof.formulas.language.method import Formula
from geoproof.formulas.language.steps import Assign, Iterate, Require, Step, prune, split_constants, symbols_in
from geoproof.formulas.language.symbols import Parameter
from geoproof.units import Exact
from geoproof.verify.arithmetic import GUARD_DIGITS, Number, Values, arithmetic

NOT_CONVERGED = "the iteration did not converge"
_NEWTON_PASSES = 60


@dataclass
class Trace:
    """Every step's value at one point. `name#3` is its value after the third pass of a loop, `name#0` the start."""

    values: Values = field(default_factory=dict)
    overrides: Mapping[str, Number] = field(default_factory=dict)  # what later steps read instead of a step's value
    failure: str | None = None


@lru_cache(maxsize=512)
def _stages(routine: Routine) -> tuple[list[Step], list[Step]]:
    return split_constants(prune(routine.steps, symbols_in(routine.results)), (axis.symbol for axis in routine.inputs))


class Machine:
    """A formula with values for its arguments. Numbers in and out are in the units of bare numbers.

    `derivation` holds it to one branch; otherwise the arguments choose.
    """

    def __init__(
        self, formula: Formula, arguments: Sequence[Any], digits: int, derivation: Derivation | None = None
    ) -> None:
        self.formula, self.arguments, self.arithmetic = formula, arguments, arithmetic(digits)
        self.mp = self.arithmetic.mp
        self._arguments: Values = {}
        for symbol, value in zip(formula.arguments, arguments, strict=True):
            kind = symbol.kind if isinstance(symbol, Parameter) else units.COEFFICIENT
            self._arguments[symbol.name] = self._to_formula(value, kind) if kind.numeric else value
        self._constants: dict[str, Values] = {}
        self.derivation = derivation or next(filter(self._applies, derivations(formula)))

    def run(self, name: str, inputs: Sequence[Any]) -> list[Number]:
        """A routine's results; all NaN at a point that fails."""
        return self.attempt(name, inputs)[0]

    def attempt(self, name: str, inputs: Sequence[Any]) -> tuple[list[Number], str | None]:
        """A routine's results, and the cause if the point fails."""
        routine = self.derivation.routine(name)
        constant, moving = _stages(routine)
        if name not in self._constants:
            self._constants[name] = dict(self._arguments)
            self.execute(constant, self._constants[name], Trace())
        values, trace = dict(self._constants[name]), Trace()
        self._feed(routine, inputs, values, trace)
        if not trace.failure:
            self.execute(moving, values, trace)
        return self.results(routine, values, trace.failure)

    def opening(self, routine: Routine, inputs: Sequence[Any]) -> Values:
        """What is known before a routine's first step."""
        values = dict(self._arguments)
        self._feed(routine, inputs, values, Trace())
        return values

    def results(self, routine: Routine, values: Values, failure: str | None) -> tuple[list[Number], str | None]:
        """What a routine returns once its steps have run."""
        if failure:
            return [self.mp.nan] * len(routine.results), failure
        results = [self.arithmetic.compile(result)(values) for result in routine.results]
        if routine.kinds is None:
            return results, None
        if not all(map(self.mp.isfinite, results)):
            return [self.mp.nan] * len(results), "the point is outside the method's domain"
        return [self._from_formula(x, kind) for x, kind in zip(results, routine.kinds, strict=True)], None

    def trace(self, name: str, inputs: Sequence[Any], overrides: Mapping[str, Number] | None = None) -> Trace:
        """Every step, used or not, in radians and metres."""
        routine, values, trace = self.derivation.routine(name), dict(self._arguments), Trace(overrides=overrides or {})
        self._feed(routine, inputs, values, trace)
        trace.values.update(values)
        self.execute(routine.steps, values, trace, "")
        return trace

    def _to_formula(self, value: Any, kind: units.Kind) -> Number:
        if isinstance(value, Exact):
            return self.arithmetic.number(value * kind.size)
        if kind.arc and isinstance(value, float) and value == 0 and math.copysign(1, value) < 0:
            return self.arithmetic.minus_zero
        # Dividing first keeps 90 degrees exactly pi / 2.
        ratio = kind.size.ratio
        return self.mp.mpf(value) * ratio.numerator / ratio.denominator * self.arithmetic.pi**kind.size.pi_power

    def _from_formula(self, value: Number, kind: units.Kind) -> Number:
        if kind.size == units.ONE:
            return value
        return (self.arithmetic.wrap(value) if kind == units.LONGITUDE else value) / self.arithmetic.number(kind.size)

    def _applies(self, derivation: Derivation) -> bool:
        conditions = derivation.branch.conditions
        values = dict(self._arguments)
        self.execute(prune(derivation.forward.steps, symbols_in(x for x, _ in conditions), False), values, Trace())
        return all(self.arithmetic.compile(condition)(values) == holds for condition, holds in conditions)

    def _feed(self, routine: Routine, inputs: Sequence[Any], values: Values, trace: Trace) -> None:
        for axis, given in zip(routine.inputs, inputs, strict=True):
            values[axis.label] = x = self._to_formula(given, axis.kind)
            if not self.mp.isfinite(x):
                trace.failure = "a coordinate is not a finite number"
            elif axis.kind == units.LATITUDE and abs(x) > self.arithmetic.pi / 2 + self.arithmetic.noise:
                trace.failure = "the latitude is beyond a pole"

    def execute(self, steps: Iterable[Step], values: Values, trace: Trace, mark: str | None = None) -> None:
        """With a `mark`, each value is recorded in the trace under its name and that mark."""
        compile = self.arithmetic.compile
        for step in steps:
            if isinstance(step, Assign):
                name = step.symbol.name
                values[name] = compile(step.expr)(values)
                if mark is not None:
                    trace.values[name + mark] = values[name]
                    values[name] = trace.overrides.get(name + mark, values[name])
            elif isinstance(step, Require):
                if not compile(step.condition)(values):
                    trace.failure = trace.failure or step.cause
            else:
                assert isinstance(step, Iterate)
                self._iterate(step, values, trace, mark)

    def _iterate(self, step: Iterate, values: Values, trace: Trace, mark: str | None) -> None:
        compile, digits = self.arithmetic.compile, self.arithmetic.digits + GUARD_DIGITS
        tolerance = self.mp.mpf(10) ** -(digits // 2 + 2 if step.equations else digits - 10)
        names, state = [x.name for x in step.state], [compile(x)(values) for x in step.start]
        recorded = mark == ""
        for count in range(step.times or (_NEWTON_PASSES if step.equations else 10 * digits)):
            values.update(zip(names, state, strict=True))
            if recorded:
                trace.values.update({f"{name}#{count}": values[name] for name in names})
            self.execute(step.body, values, trace, f"#{count + 1}" if recorded else None)
            before, state = state, [compile(x)(values) for x in step.update]
            if not step.times and not any(
                abs(x - y) > tolerance * (1 + abs(x)) for x, y in zip(state, before, strict=True)
            ):
                break
        else:
            if not step.times:
                state, trace.failure = [self.mp.nan] * len(state), trace.failure or NOT_CONVERGED
        values.update(zip(names, state, strict=True))
        if recorded:
            trace.values.update({name + tail: values[name] for name in names for tail in ("", f"#{count + 1}")})
            values.update({name: trace.overrides[name] for name in names if name in trace.overrides})
