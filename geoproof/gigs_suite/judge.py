"""Judging the points of one test file."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from geoproof import units
from geoproof.errors import GeoproofError
from geoproof.gigs_suite.files import GigsFile
from geoproof.gigs_suite.resolve import Pair
from geoproof.gigs_suite.results import FAILED, PASSED, SKIPPED, PointResult
from geoproof.gigs_suite.sides import Side, tolerance
from geoproof.registry.uniform import route_of
from geoproof.runtime.operation import Operation


@dataclass(frozen=True)
class Point:
    name: str
    line: int
    forward: bool  # from the file's first CRS to its second
    should_fail: bool
    values: dict[int, float]  # by column; NaN for NULL
    problem: str = ""


def points_of(file: GigsFile, pairs: Sequence[Pair]) -> list[Point]:
    if (direction := file.place("Direction$")) is None:
        raise GeoproofError("its header has no field for the direction")
    outside, points = file.place("should fail"), []
    for line, given in file.rows:
        cells = dict(enumerate(given))
        way, should_fail = cells.get(direction, "").upper(), outside is not None and cells.get(outside) == "TRUE"
        ends = [(x.source, x.target)[:: 1 if way == "FORWARD" else -1] for x in pairs]
        needed = [place for sides in ends for side in sides[: 1 if should_fail else 2] for place in side.places]
        values = {place: _number(cells.get(place, "")) for place in file.fields}
        problem = "" if way in ("FORWARD", "REVERSE") else f"the direction is {way!r:.40}, not FORWARD or REVERSE"
        if not problem and (bad := [place for place in needed if math.isnan(values[place])]):
            problem = f"field [{bad[0]}] is {cells.get(bad[0], '')!r:.40}, not a number"
        points.append(Point(given[0], line, way == "FORWARD", should_fail, values, problem))
    return points


def _number(text: str) -> float:
    try:
        return value if math.isfinite(value := float(text)) else math.nan
    except ValueError:
        return math.nan


def judge(
    points: Sequence[Point], pairs: Sequence[Pair], facts: Mapping[str, str], published: bool, cycles: int
) -> list[PointResult]:
    """A point must pass between every pair of CRSs. It is as bad as its worst."""
    rank = {PASSED: 0, SKIPPED: 1, FAILED: 2}
    by_pair = [_judge_pair(points, pair, facts, published, cycles) for pair in pairs]
    return [max(results, key=lambda x: (rank[x.status], x.share or 0)) for results in zip(*by_pair, strict=True)]


def _judge_pair(
    points: Sequence[Point], pair: Pair, facts: Mapping[str, str], published: bool, cycles: int
) -> list[PointResult]:
    trials: dict[int, list[PointResult]] = {point.line: [] for point in points}
    for op in pair.operations:
        for forward in (True, False):
            if chosen := [x for x in points if x.forward == forward and not x.problem]:
                for result in _try(op, pair, chosen, facts, published, cycles):
                    trials[result.line].append(result)
    return [_verdict(point, trials[point.line], pair.absent) for point in points]


def _verdict(point: Point, trials: list[PointResult], absent: list[str]) -> PointResult:
    """One operation must give the point's result; for a point that should fail, none may give any."""
    if point.problem:
        return PointResult(point.name, point.line, FAILED, point.problem)
    failed = [x for x in trials if x.status == FAILED]
    if point.should_fail and failed:
        return failed[0]
    if absent and (point.should_fail or len(failed) == len(trials)):
        return PointResult(point.name, point.line, SKIPPED, " ".join(absent))
    return min(trials, key=lambda x: (x.status == FAILED, math.inf if x.share is None else x.share))


def _try(
    op: Operation, pair: Pair, points: Sequence[Point], facts: Mapping[str, str], published: bool, cycles: int
) -> list[PointResult]:
    """The points all run in one direction."""
    route, forward = route_of(op), points[0].forward
    start, end = (pair.source, pair.target) if forward else (pair.target, pair.source)
    given, expected = (np.array([[x.values[place] for x in points] for place in side.places]) for side in (start, end))
    padded = [*given, *[0.0] * (len(route.inputs if forward else route.outputs) - len(given))]
    there, back = (op.forward, op.reverse) if forward else (op.reverse, op.forward)
    got = (partial(op.reverse, published=True) if published and not forward else there)(*padded)
    returned: Sequence[Any] = padded
    for _ in range(cycles):
        returned = back(*there(*returned))
    checks = [_errors(end, got, expected, facts, False), _errors(start, returned, given, facts, True)]
    results = []
    for index, point in enumerate(points):
        result, lost = PointResult(point.name, point.line, PASSED, "", route.name), math.isnan(got[0][index])
        if lost != point.should_fail:
            reason = "it has no result" if lost else "it has a result, and should have none"
            result = replace(result, status=FAILED, reason=reason)
        elif not lost:
            share, reason = max(errors[index] for errors in checks)
            result = replace(result, share=share if math.isfinite(share) else None)
            if share > 1:
                result = replace(result, status=FAILED, reason=reason)
        results.append(result)
    return results


def _errors(
    side: Side, got: Sequence[np.ndarray], expected: np.ndarray, facts: Mapping[str, str], round_trip: bool
) -> list[tuple[float, str]]:
    """For each point its worst coordinate: the share of the tolerance that it uses, and the same in words."""
    columns = []
    for axis, values, wanted in zip(side.axes, got, expected, strict=False):
        limit, errors = tolerance(facts, axis, round_trip), values - wanted
        if limit <= 0:
            raise GeoproofError("its header gives a tolerance that is not positive")
        if axis.kind == units.LONGITUDE:
            turn = 360 / float(axis.factor)
            errors = errors - turn * np.rint(errors / turn)
        what = f"after a round trip the {axis.name}" if round_trip else f"the {axis.name}"
        columns.append(
            [
                (abs(x) / limit, f"{what} is {abs(x):.3g} {axis.unit} off, where {limit:.3g} is allowed")
                if math.isfinite(x)
                else (math.inf, f"{what} is lost")
                for x in errors.tolist()
            ]
        )
    return [max(found) for found in zip(*columns, strict=True)]
