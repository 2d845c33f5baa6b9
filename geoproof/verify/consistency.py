"""Checks of the reference against itself: precision, round trips, Jacobians and the published reverse."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from geoproof import units
from geoproof.findings import Check
from geoproof.verify.arithmetic import Number
from geoproof.verify.machine import Machine
from geoproof.verify.subject import DIGITS, Point, Subject, Trial, worst

EXACT = 1e-40  # metres
SLOPE = 1e-35  # relative; central differences over 1e-28 of a unit are good to 1e-40, even for a parameter near 1e-8
PUBLISHED = 1e-3  # metres, unless the method declares its published reverse approximate
_STEP = "1e-28"


def _rounded(trial: Trial, point: Sequence[Number]) -> list[Number]:
    """To the digits that the reference hands out."""
    mp = trial.machine.mp
    with mp.workdps(DIGITS):
        return [+mp.mpf(x) for x in point]


def parameter_sets(subject: Subject) -> Iterator[Check]:
    reached = {trial.machine.derivation.branch.name for trial in subject.trials}
    missed = [branch.name for branch in subject.formula.branches if branch.name not in reached]
    detail = f"No parameter set reaches: {', '.join(missed)}." if missed else f"{len(subject.trials)} parameter sets."
    yield Check("every branch is tried", not missed, len(missed), 0, "branches", detail)


def precision(subject: Subject) -> Iterator[Check]:
    def gaps() -> Iterator[tuple[float, str]]:
        for trial in subject.trials:
            point, image = trial.points[0], _rounded(trial, trial.images[0])
            yield trial.target_distance(trial.finer.run("forward", point), image), trial.at(point)
            if not subject.method.irreversible:
                coarse = _rounded(trial, trial.machine.run("reverse", image))
                yield trial.source_distance(trial.finer.run("reverse", image), coarse), trial.at(point)

    yield worst("twice the digits", EXACT, gaps())


def round_trip(subject: Subject) -> Iterator[Check]:
    if not subject.method.irreversible:
        gaps = (
            (trial.source_distance(trial.machine.run("reverse", _rounded(trial, image)), point), trial.at(point))
            for trial in subject.trials
            for point, image in zip(trial.points, trial.images, strict=True)
        )
        yield worst("round trip", EXACT, gaps)


def longitude_wrap(subject: Subject) -> Iterator[Check]:
    turns = [360 * (axis.kind == units.LONGITUDE) for axis in subject.method.operands]
    if any(turns):
        gaps = []
        for trial in subject.trials:
            point, mpf = trial.points[0], trial.machine.mp.mpf
            turned = [mpf(x) - math.copysign(turn, x) for x, turn in zip(point, turns, strict=True)]
            gaps.append((trial.target_distance(trial.images[0], trial.machine.run("forward", turned)), trial.at(point)))
        yield worst("longitude wrap", EXACT, gaps)


def published_reverse(subject: Subject) -> Iterator[Check]:
    if subject.info.has_published_reverse and not subject.method.irreversible:
        limit, reason = subject.method.approximate_reverse or (PUBLISHED, "")
        gaps = (
            (trial.source_distance(trial.machine.run("published_reverse", image), point), trial.at(point))
            for trial in subject.trials
            for point, image in zip(trial.points, trial.images, strict=True)
        )
        yield worst("published reverse", float(limit), gaps, note=f" {reason}".rstrip())


def _slope_error(trial: Trial, derived: Sequence[Number], above: Sequence[Number], below: Sequence[Number]) -> float:
    """How far a column of derivatives is from the central difference, relative to its size."""
    mp = trial.finer.mp
    differences = [(x - y) / (2 * mp.mpf(_STEP)) for x, y in zip(above, below, strict=True)]
    size = mp.norm(differences) + mp.mpf(10) ** -20
    return float(mp.norm([x - y for x, y in zip(differences, derived, strict=True)]) / size)


def _nudged(trial: Trial, values: Sequence[Any], place: int, sign: int) -> list[Any]:
    arithmetic, value = trial.finer.arithmetic, values[place]
    number = arithmetic.number(value) if isinstance(value, units.Exact) else arithmetic.mp.mpf(value)
    return [*values[:place], number + sign * arithmetic.mp.mpf(_STEP), *values[place + 1 :]]


def _coordinate_errors(trial: Trial, point: Point) -> Iterator[tuple[float, str]]:
    derived, axes = trial.machine.run("jacobian", point), trial.formula.source
    for place, axis in enumerate(axes):
        if axis.kind.discrete:
            continue
        ends = [trial.finer.run("forward", _nudged(trial, point, place, sign)) for sign in (1, -1)]
        yield _slope_error(trial, derived[place :: len(axes)], *ends), f"by {axis.label}, {trial.at(point)}"


def _parameter_errors(trial: Trial, point: Point) -> Iterator[tuple[float, str]]:
    formula, derivation = trial.formula, trial.machine.derivation
    derived, numeric = trial.machine.run("parameter_jacobian", point), [p for p in formula.parameters if p.kind.numeric]
    for column, parameter in enumerate(numeric):
        place = formula.arguments.index(parameter)
        at_pole = parameter.kind == units.LATITUDE and abs(float(trial.binding.arguments[place])) == 90
        if parameter not in derivation.pinned and not at_pole:
            moved = [_nudged(trial, trial.binding.arguments, place, sign) for sign in (1, -1)]
            ends = [Machine(formula, x, 2 * DIGITS, derivation).run("forward", point) for x in moved]
            yield _slope_error(trial, derived[column :: len(numeric)], *ends), f"by {parameter}, {trial.at(point)}"


def jacobians(subject: Subject) -> Iterator[Check]:
    errors = (x for trial in subject.trials for point in trial.points[:2] for x in _coordinate_errors(trial, point))
    yield worst("jacobian", SLOPE, errors, "relative")
    if found := [x for trial in subject.trials for x in _parameter_errors(trial, trial.points[0])]:
        yield worst("parameter jacobian", SLOPE, found, "relative")
