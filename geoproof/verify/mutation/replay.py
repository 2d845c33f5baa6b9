"""Running a mutant at a point, computing only the steps that its fault reaches."""

from collections.abc import Mapping, Sequence
from typing import Any

from geoproof.formulas.language.steps import Require, Step, reads, writes
from geoproof.verify.arithmetic import Number, Values
from geoproof.verify.machine import NOT_CONVERGED, Machine, Trace

DIGITS = 10  # with the guard digits, rounding stays far below a picometre


class NoSolution(Exception):
    """Our own solver lost its way. That says nothing of what the evidence can notice."""


class Replay:
    """The sound formula's run at one point, kept step by step. Later steps read `overrides` in place of those steps."""

    def __init__(self, machine: Machine, point: Sequence[Any], overrides: Mapping[str, Number] | None = None) -> None:
        self.machine, self.point, self.overrides = machine, point, overrides or {}
        self._routine = routine = machine.derivation.forward
        self._start = machine.opening(routine, point)
        self._kept: dict[int, tuple[list[tuple[str, Number]], Values, Values, str | None]] = {}
        values = dict(self._start)
        for step in routine.steps:
            read, trace = [(x.name, values.get(x.name)) for x in reads(step)], Trace(overrides=self.overrides)
            machine.execute([step], values, trace, "")
            self._kept[id(step)] = read, {x.name: values[x.name] for x in writes(step)}, trace.values, trace.failure
        self.sound = self.trace(routine.steps, strict=False)
        self.image = self._results(self.sound)

    def trace(self, steps: Sequence[Step], strict: bool = True) -> Trace:
        values, trace = dict(self._start), Trace(dict(self._start), self.overrides)
        for step in steps:
            kept = self._kept.get(id(step))
            if kept and all(values.get(name) is value for name, value in kept[0]):
                values.update(kept[1])
                trace.values.update(kept[2])
                trace.failure = trace.failure or kept[3]
                continue
            sound = not trace.failure
            self.machine.execute([step], values, trace, "")
            if strict and sound and trace.failure and not isinstance(step, Require) and self._lost(step, trace):
                raise NoSolution
        return trace

    def results(self, steps: Sequence[Step]) -> list[Number]:
        """In the units of bare numbers; all NaN at a point that fails."""
        return self._results(self.trace(steps))

    def _results(self, trace: Trace) -> list[Number]:
        return self.machine.results(self._routine, trace.values, trace.failure)[0]

    @staticmethod
    def _lost(step: Step, trace: Trace) -> bool:
        return trace.failure == NOT_CONVERGED and bool(getattr(step, "equations", ()))
