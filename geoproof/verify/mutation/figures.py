"""Outside figures as witnesses: the printed values of worked examples, and the points recorded from PROJ."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, zip_longest

from geoproof.findings import MISMATCH
from geoproof.formulas.language.symbols import FormulaError
from geoproof.verify import errata, example_file, proj_points
from geoproof.verify.arithmetic import Number
from geoproof.verify.example_file import Example
from geoproof.verify.machine import Machine
from geoproof.verify.mutation.mutants import Mutant
from geoproof.verify.mutation.replay import DIGITS, Replay
from geoproof.verify.subject import Subject, Trial
from geoproof.verify.verdicts import Judge
from geoproof.verify.worked import Slot, Worked


@dataclass
class _Point:
    trial: Trial
    machine: Machine
    point: Sequence[float]
    theirs: Sequence[float]

    @cached_property
    def replay(self) -> Replay:
        return Replay(self.machine, self.point)

    def misses(self, results: Sequence[Number]) -> bool:
        return self.trial.target_distance(results, self.theirs) > proj_points.LIMIT


class Recorded:
    """The parameter sets on which PROJ agrees with the sound formula."""

    def __init__(self, subjects: Sequence[Subject]) -> None:
        sets = []
        for path, subject in {proj_points.path_of(x.method): x for x in reversed(subjects)}.items():
            for recording in (x for x in (proj_points.load(path)[1] if path else ()) if not x.difference):
                trial = proj_points.trial_of(subject, recording)
                machine = Machine(subject.formula, trial.binding.arguments, DIGITS)
                sets.append([_Point(trial, machine, *x) for x in zip(recording.inputs, recording.outputs, strict=True)])
        self.points = list(filter(None, chain(*zip_longest(*sets))))

    def notices(self, mutant: Mutant) -> bool:
        for place, x in enumerate(self.points):
            if x.machine.derivation.branch is not mutant.site.branch:
                continue
            if x.misses(x.replay.results(mutant.runnable)) and not x.misses(x.replay.image):
                self.points.insert(0, self.points.pop(place))  # the next fault is likely to show here too
                return True
        return False


class Printed:
    """The forward of one example. A value that is under an erratum is no witness."""

    def __init__(self, subject: Subject, example: Example, doubted: set[Slot]) -> None:
        self.subject, self.example, self.doubted = subject, example, doubted
        self.judge = judge = Judge(Worked(subject, example, "forward"), doubted)
        machine, point = judge.worked.bound()
        self.branch = machine.derivation.branch
        self.exact, self.rebuilt = Replay(machine, point), Replay(machine, point, judge.as_printed)
        self.values = [
            (name, entry)
            for name, entries in judge.outputs.items()
            for entry in entries
            if ("forward", name) not in doubted and judge.judge(("forward", name), entry.text).value.verdict != MISMATCH
        ]
        self._reach: dict[tuple[str, str], float] = {}

    def plainly_notices(self, mutant: Mutant) -> bool:
        """Quickly: a value is out by far more than any rounding moves it, also from the values printed before it."""
        rebuilt = None
        for name, entry, off in self._moved(mutant):
            if (name, entry.text) not in self._reach:
                self._reach[name, entry.text] = self.judge.reach(name, entry.reading)
            limit = 4 * self._reach[name, entry.text]
            if not off <= limit:
                rebuilt = rebuilt or self.rebuilt.trace(mutant.runnable)
                if not abs(self.judge.off_by(name, entry.reading, rebuilt)) <= limit:
                    return True
        return False

    def notices(self, mutant: Mutant) -> bool:
        """By the verdicts themselves."""
        moved = list(self._moved(mutant))
        if not moved:
            return False
        judge = Judge(Worked(self.subject.with_formula(mutant.formula), self.example, "forward"), self.doubted)
        return any(judge.judge(("forward", name), entry.text).value.verdict == MISMATCH for name, entry, _ in moved)

    def _moved(self, mutant: Mutant) -> Iterator[tuple[str, example_file.Printed, float]]:
        """The values that the fault moves and that then do not agree, with how far out they are."""
        if self.branch is not mutant.site.branch:
            return
        sound, trace = self.exact.sound, self.exact.trace(mutant.runnable)
        for name, entry in self.values:
            if name in sound.values and trace.values.get(name) is sound.values[name]:
                continue
            before, after = (self.judge.off_by(name, entry.reading, x) for x in (sound, trace))
            if not (abs(after) <= 0.5 or abs(after - before) < 1e-6):
                yield name, entry, abs(after)


class PrintedBackwards:
    """An example that prints the reverse alone. The mutant's derived reverse is judged by it, if it gives numbers."""

    def __init__(self, subject: Subject, example: Example, doubted: set[Slot]) -> None:
        self.subject, self.example, self.doubted = subject, example, doubted
        self._excused = doubted | self._mismatches(subject)

    def plainly_notices(self, mutant: Mutant) -> bool:
        return False

    def notices(self, mutant: Mutant) -> bool:
        try:
            return bool(self._mismatches(self.subject.with_formula(mutant.formula)) - self._excused)
        except FormulaError:
            return False

    def _mismatches(self, subject: Subject) -> set[Slot]:
        judged = Judge(Worked(subject, self.example, "reverse"), self.doubted).all(shared=False)
        return {x.slot for x in judged if x.value.verdict == MISMATCH and math.isfinite(x.value.off_by)}


def examples(subject: Subject) -> Iterator[Printed | PrintedBackwards]:
    file = example_file.load(example_file.path_of(subject.method))
    for example in file.examples:
        kind = Printed if "forward" in example.sections else PrintedBackwards
        yield kind(subject, example, errata.doubted(file.errata, example.number))
