"""The verdict on each printed value of a worked example. There are no tolerances but the printed digits."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from geoproof.errors import GeoproofError
from geoproof.findings import AGREES, MISMATCH, ROUNDING, Value
from geoproof.runtime.quantities import Reading
from geoproof.units import Exact
from geoproof.verify.arithmetic import Number
from geoproof.verify.example_file import Example, Printed, read_printed
from geoproof.verify.machine import Trace
from geoproof.verify.subject import Subject
from geoproof.verify.worked import Slot, Worked, amount

_HALF = 0.5 + 1e-12  # an exact tie may be rounded either way


@dataclass
class Judged:
    """A verdict, before errata are considered, with what is needed to check one."""

    slot: Slot
    value: Value
    judge: Judge
    misprinted_input: str | None = None  # the value used in its place

    @property
    def key(self) -> str:
        return f"{self.value.example}.{self.slot[0]}.{self.slot[1]}"

    def supports(self, text: str) -> bool:
        """Whether this, had it been printed instead, would have passed."""
        if self.misprinted_input:
            return text == self.misprinted_input
        return self.judge.judge(self.slot, text).value.verdict != MISMATCH


class Judge:
    """`doubted` are the slots under an erratum: no other value is explained by them."""

    def __init__(self, worked: Worked, doubted: set[Slot]) -> None:
        self.worked, self.doubted = worked, doubted
        self.number = lambda ratio: worked.arithmetic.number(Exact(Fraction(ratio)))
        entries = worked.example.sections.get(worked.direction, {})
        self.outputs = {name: x for name, x in entries.items() if (worked.direction, name) not in worked.inputs}

    @cached_property
    def exact(self) -> Trace:
        return self.worked.run()

    def _runs(self, changes: dict[str, dict[Slot, Exact]]) -> dict[str, Trace]:
        found = {}
        for label, change in changes.items():
            with suppress(GeoproofError):  # rounded radians can lie beyond a pole
                found[label] = self.worked.run(change)
        return found

    @cached_property
    def _nudged(self) -> dict[str, Trace]:
        """A run for each rounded input, moved by half its last digit."""
        changes = {}
        for slot, ((first, *_), kind) in self.worked.inputs.items():
            if slot in self.worked.rounded:
                changes[slot[1]] = {
                    slot: amount(first.reading, kind, first.reading.number + first.reading.last_digit / 2)
                }
        return self._runs(changes)

    @cached_property
    def _from_restatements(self) -> dict[str, Trace]:
        """The example may have been worked from its inputs as it restates them, such as rounded radians."""
        restated = {
            slot: amount(printed[1].reading, kind)
            for slot, (printed, kind) in self.worked.inputs.items()
            if len(printed) > 1 and self._restated(slot, printed[1].reading)[1] != MISMATCH
        }
        point = {slot: value for slot, value in restated.items() if slot[0] in ("forward", "reverse")}
        changes = {f"the restated {slot[1]}": {slot: value} for slot, value in restated.items()}
        return self._runs(changes | {"the restated point": point, "the restated inputs": restated}) if restated else {}

    @cached_property
    def _printed(self) -> dict[str, list[Number]]:
        printed: dict[str, list[Number]] = {}
        for name, entries in self.outputs.items():
            if name in self.exact.values and (self.worked.direction, name) not in self.doubted:
                printed[name] = [self.number(x.reading.number) * self.worked.size(name, x.reading) for x in entries]
        return printed

    @property
    def as_printed(self) -> dict[str, Number]:
        """The steps' values as first printed."""
        return {name: x[0] for name, x in self._printed.items()}

    @cached_property
    def _rebuilt(self) -> dict[str, Trace]:
        """Runs in which later steps read printed values: all of them, and each one alone."""
        printed, sets = self._printed, {"the values printed before it": self.as_printed}
        sets["the values as last printed before it"] = {name: x[-1] for name, x in printed.items()}
        for name, numbers in printed.items():
            sets |= {
                f"the printed {name} = {entry.text}": {name: x}
                for entry, x in zip(self.outputs[name], numbers, strict=True)
            }
        return {label: self.worked.run(overrides=overrides) for label, overrides in sets.items()}

    def _off_by(self, computed: Number, reading: Reading) -> float:
        return float((computed - self.number(reading.number)) / self.number(reading.last_digit))

    def off_by(self, name: str, reading: Reading, trace: Trace) -> float:
        """A run's value less the printed one, in units of the last printed digit."""
        return self._off_by(self.worked.value(name, reading, trace), reading)

    def reach(self, name: str, reading: Reading) -> float:
        """A bound on how far out a value can be, in those units, and yet be explained by rounding."""
        own = self.off_by(name, reading, self.exact)
        nudged, *others = (
            [abs(self.off_by(name, reading, trace) - own) for trace in runs.values()]
            for runs in (self._nudged, self._from_restatements, self._rebuilt)
        )
        return _HALF + sum(nudged) + max(x if x < math.inf else math.inf for sizes in others for x in sizes)

    def _restated(self, slot: Slot, reading: Reading) -> tuple[Number, str]:
        (first, *_), kind = self.worked.inputs[slot]
        number = self.worked.arithmetic.number
        unit = amount(reading, kind, Fraction(1))
        computed = number(self.worked.given(slot) / unit)
        off = abs(self._off_by(computed, reading))
        slack = float(amount(first.reading, kind, first.reading.last_digit) / unit) / float(reading.last_digit) / 2
        return (
            computed,
            AGREES if off <= _HALF else ROUNDING if slot in self.worked.rounded and off <= _HALF + slack else MISMATCH,
        )

    def _explanation(self, name: str, reading: Reading, computed: Number) -> str:
        def off(trace: Trace) -> float:
            return self.off_by(name, reading, trace)

        own = self._off_by(computed, reading)
        reach = {label: abs(off(trace) - own) for label, trace in self._nudged.items()}
        allowed = _HALF + sum(reach.values())
        causes = ", ".join(label for label, size in reach.items() if size > sum(reach.values()) / 20)
        if abs(own) <= allowed:
            return f"within the rounding of {causes}"
        for label, trace in self._from_restatements.items():
            if abs(off(trace)) <= allowed:
                return f"follows from {label}" + f", within the rounding of {causes}" * (abs(off(trace)) > _HALF)
        return next((f"follows from {label}" for label, trace in self._rebuilt.items() if abs(off(trace)) <= _HALF), "")

    def judge(self, slot: Slot, text: str) -> Judged:
        worked, reading, name, explanation = self.worked, read_printed(text), slot[1], ""
        if slot in worked.inputs:
            role, (computed, verdict) = "restatement", self._restated(slot, reading)
            explanation = f"within the rounding of {name}" * (verdict == ROUNDING)
        else:
            role = "result" if name in (axis.label for axis in worked.results) else "step"
            computed, verdict = worked.value(name, reading, self.exact), AGREES
            if not abs(self._off_by(computed, reading)) <= _HALF:
                explanation = self._explanation(name, reading, computed)
                verdict = ROUNDING if explanation else MISMATCH
        example, off = worked.example, float(f"{self._off_by(computed, reading):.3g}")
        shown = _in_the_manner_of(computed, reading, worked.arithmetic.mp)
        value = Value(
            worked.direction, name, example.source, text, shown, verdict, role, example.number, off, explanation
        )
        return Judged(slot, value, self)

    def _misprinted_input(self, slot: Slot, printed: Printed) -> Judged:
        """It is a mismatch, to be met by an erratum, only if the example cannot have been worked from it."""
        judged = self.judge(slot, printed.text)
        judged.misprinted_input = printed.correct
        sections = {key: dict(section) for key, section in self.worked.example.sections.items()}
        sections[slot[0]][slot[1]] = [Printed(printed.text)]
        example = replace(self.worked.example, sections=sections)
        try:
            literal = Judge(Worked(self.worked.subject, example, self.worked.direction), self.doubted)
            broken = literal.mismatches() > self.mismatches()
        except GeoproofError:
            broken = True
        judged.value.verdict = MISMATCH if broken else AGREES
        return judged

    def mismatches(self) -> int:
        return sum(judged.value.verdict == MISMATCH for judged in self._outputs())

    def _outputs(self) -> Iterator[Judged]:
        for name, entries in self.outputs.items():
            yield from (self.judge((self.worked.direction, name), entry.text) for entry in entries)

    def all(self, shared: bool) -> Iterator[Judged]:
        """With `shared`, also what belongs to both directions: the ellipsoid and the parameters."""
        for slot, (printed, _) in self.worked.inputs.items():
            if slot[0] == self.worked.direction or (shared and slot[0] != "forward"):
                if printed[0].correct:
                    yield self._misprinted_input(slot, printed[0])
                yield from (self.judge(slot, entry.text) for entry in printed[1:])
        yield from self._outputs()


def judge_example(subject: Subject, example: Example, doubted: set[Slot]) -> list[Judged]:
    directions = [direction for direction in ("forward", "reverse") if direction in example.sections]
    judges = [Judge(Worked(subject, example, direction), doubted) for direction in directions]
    inputs = {slot[1]: printed[0] for judge in judges for slot, (printed, _) in judge.worked.inputs.items()}
    for name in sorted(example.rounded):
        if name not in inputs:
            raise GeoproofError(f"{name!r} is listed as rounded, but is not an input.")
        if _is_round(inputs[name].reading):
            raise GeoproofError(f"{name} = {inputs[name].text} is a defining value, not a rounded one.")
    return [judged for judge in judges for judged in judge.all(shared=judge is judges[0])]


def _is_round(reading: Reading) -> bool:
    """297, 0.000 or 49°30'00": nobody got these by rounding, and half their last digit would excuse too much."""
    if reading.fields > 1:
        return (reading.number * 60).denominator == 1
    return reading.number.denominator == 1 and abs(reading.number) < 1000


def _in_the_manner_of(value: Number, reading: Reading, mp: Number) -> str:
    """A computed value, with five more digits than the printed one."""
    if not mp.isfinite(value):
        return str(value)
    if reading.hemisphere and not reading.unit:
        return ("NS" if reading.hemisphere in "NS" else "EW")[bool(value < 0)]
    last_digit = reading.last_digit * 60 ** (reading.fields - 1)
    places = max(len(str(last_digit.denominator)) - len(str(last_digit.numerator)), 0) + 5
    ticks = int(mp.nint(abs(value) * 60 ** (reading.fields - 1) * 10**places))
    whole, decimals = divmod(ticks, 10**places)
    text = f"{whole}.{decimals:0{places}d}"
    if reading.fields == 2:
        text = f"{whole // 60}°{whole % 60:02d}.{decimals:0{places}d}'"
    elif reading.fields == 3:
        text = f"{whole // 3600}°{whole // 60 % 60:02d}'{whole % 60:02d}.{decimals:0{places}d}\""
    if reading.hemisphere:
        return text + ("NS" if reading.hemisphere in "NS" else "EW")[bool(value < 0)]
    return "-" * bool(value < 0 and ticks) + text
