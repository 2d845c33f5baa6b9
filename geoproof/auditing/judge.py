"""Comparing answers with the reference, in metres."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from geoproof.auditing.evidence import Leg
from geoproof.auditing.findings import (
    EITHER,
    EXACT,
    FORWARD,
    NEITHER,
    PUBLISHED,
    REVERSE,
    ROUND_TRIP,
    Comparison,
    PointError,
    Problem,
)
from geoproof.auditing.vector_set import DIGITS
from geoproof.registry.axes import Axis
from geoproof.registry.route import Route
from geoproof.registry.uniform import distance, route_of
from geoproof.runtime.operation import Operation

MOST_ALLOWANCE = 1.0  # metres; whole degrees must not excuse a result that is kilometres off
BY_REFERENCE = 300  # the worst points of each direction; the rest are judged by the generated code
_NOISE = 1e-7  # metres; float64 does not tell two reverses apart by less
_LAST_BITS = 2.0**-48
_WORST = 5


@dataclass
class Verdict:
    """A leg, judged."""

    leg: Leg
    axes: Sequence[Axis]  # of its results
    expected: np.ndarray
    errors: np.ndarray  # infinite where only one side has a result
    allowance: np.ndarray
    tolerance: float

    @property
    def wrong(self) -> np.ndarray:
        return self.errors > self.tolerance + self.allowance

    @property
    def size(self) -> float:
        return rms(self.errors[np.isfinite(self.errors)]) or 0.0


def rms(errors: np.ndarray) -> float | None:
    largest = float(errors.max(initial=0))
    return None if not errors.size else largest and largest * float(np.sqrt(np.mean((errors / largest) ** 2)))


def has_reverse(route: Route, published: bool) -> bool:
    methods = [step.binding.method for step in route.stated if not step.inverse]
    return all(x.has_published_reverse if published else not x.irreversible for x in methods)


def reverses(route: Route) -> list[bool]:
    """The values of `published` that the operation's reverse takes."""
    return [published for published in (False, True) if has_reverse(route, published)]


def apart(axes: Sequence[Axis], expected: np.ndarray, got: np.ndarray) -> np.ndarray:
    """Metres; none where neither has a result."""
    return np.where(np.isnan(expected[0]) & np.isnan(got[0]), 0.0, distance(axes, list(expected), list(got)))


def follow(op: Any, name: str, start: Sequence[Any], given: dict[str, Any], published: bool) -> Any:
    """Where an operation or a reference takes the start of a leg."""
    if name != REVERSE:
        start = op.forward(*start, errors="nan", **given)
    return start if name == FORWARD else op.reverse(*start, published=published, errors="nan", **given)


def by_reference(reference: Any, leg: Leg, published: bool) -> np.ndarray:
    found = []
    for place, point in enumerate(leg.start.T.tolist()):
        given = {name: float(x[place]) for name, x in leg.given.items()}
        found.append([float(x) for x in follow(reference, leg.name, point, given, published)])
    return np.array(found).T


def rounding(axes: Sequence[Axis], values: np.ndarray, digits: np.ndarray) -> np.ndarray:
    """The metres that rounding to these digits may move a point."""
    return _capped(distance(axes, list(values), list(values + np.minimum(digits, 90) / 2)))


def carried(op: Operation, name: str, start: np.ndarray, digits: np.ndarray, given: dict[str, Any]) -> np.ndarray:
    """The metres that rounding its start may move a result."""
    route = route_of(op)
    if not digits.any():
        return np.zeros(start.shape[1])
    axes, published = route.outputs if name == FORWARD else route.inputs, not has_reverse(route, False)
    centre, total = follow(op, name, list(start), given, published), 0.0
    for unit in np.eye(len(start))[:, :, None]:
        sides = (follow(op, name, list(start + side * unit * digits), given, published) for side in (0.5, -0.5))
        total = total + np.minimum(*(distance(axes, centre, moved) for moved in sides))
    return _capped(np.asarray(total))


def _capped(metres: np.ndarray) -> np.ndarray:
    return np.where(np.isfinite(metres), np.minimum(metres, MOST_ALLOWANCE), 0.0)


def judge(op: Operation, legs: Sequence[Leg], tolerance: float) -> tuple[list[Verdict], str | None]:
    """The verdicts, and which reverse the implementation follows. A round trip is held to that reverse's own."""
    route, reference = route_of(op), op.reference(DIGITS)

    def verdict(leg: Leg, published: bool = False, refined: bool = True) -> Verdict:
        axes, got = route.outputs if leg.name == FORWARD else route.inputs, leg.answer.values
        if leg.name == ROUND_TRIP and not published:
            expected = leg.start
        else:
            expected = np.array(follow(op, leg.name, list(leg.start), leg.given, published))
            if refined:
                worst = np.argsort(-apart(axes, expected, got), kind="stable")[:BY_REFERENCE]
                expected[:, worst] = by_reference(reference, leg.take(worst), published)
            if leg.name == REVERSE and (lost := np.isnan(expected[0])).any():  # a point on the rim, rounded outwards
                image = op.forward(*leg.position, errors="nan", **leg.given)
                expected = np.where(
                    lost & (distance(route.outputs, image, list(leg.start)) < _NOISE), leg.position, expected
                )
        allowance = rounding(axes, got, leg.answer.digits)
        if leg.name != FORWARD:
            # Where a map is nearly flat, as at the poles of an equal-area one, a float's last bits move the reverse.
            start = leg.halfway.values if leg.halfway else leg.start
            digits = np.maximum(leg.halfway.digits if leg.halfway else 0, _LAST_BITS * np.abs(start))
            allowance = _capped(allowance + carried(op, REVERSE, start, digits, leg.given))
        return Verdict(leg, axes, expected, apart(axes, expected, got), allowance, tolerance)

    published, follows = False, None
    if back := next((leg for leg in legs if leg.name == REVERSE), None):
        tried = {kind: verdict(back, kind, refined=False) for kind in reverses(route)}
        published = min(tried, key=lambda kind: (tried[kind].wrong.any(), tried[kind].size + _NOISE * kind))
        sizes, blur = [x.size for x in tried.values()], _NOISE + float(tried[published].allowance.mean())
        if tried[published].wrong.any():
            follows = NEITHER
        elif len(tried) == 2 and not any(x.wrong.any() for x in tried.values()) and max(sizes) < 2 * min(sizes) + blur:
            published, follows = False, EITHER
        else:
            follows = PUBLISHED if published else EXACT
    return [verdict(leg, published) for leg in legs], follows


def comparison(verdict: Verdict) -> Comparison:
    leg, errors, limits = verdict.leg, verdict.errors, verdict.tolerance + verdict.allowance
    finite = errors[np.isfinite(errors) & np.isfinite(verdict.expected[0])]
    worst = [
        PointError(
            str(leg.where[place]),
            leg.start[:, place].tolist(),
            verdict.expected[:, place].tolist(),
            leg.answer.values[:, place].tolist(),
            float(errors[place]),
            float(limits[place]),
        )
        for place in np.lexsort((-errors, ~verdict.wrong))[:_WORST]
    ]
    closures = distance(verdict.axes, list(leg.start), list(leg.answer.values)) if leg.name == ROUND_TRIP else None
    return Comparison(
        leg.name,
        not verdict.wrong.any(),
        errors.size,
        int(verdict.wrong.sum()),
        float(finite.max()) if finite.size else None,
        rms(finite),
        float(verdict.allowance.max()),
        worst,
        None if closures is None else max(closures[np.isfinite(closures)].tolist(), default=None),
    )


def missing_results(verdict: Verdict) -> list[Problem]:
    """The points at which only one side has a result."""
    leg, problems = verdict.leg, []
    lacking, unexpected = (np.isinf(verdict.errors) & np.isnan(x[0]) for x in (leg.answer.values, verdict.expected))
    for kind, marked, what in (
        ("crash" if "raised" in leg.answer.remark else "no result", lacking, "no result"),
        ("result outside the domain", unexpected, "a result where the method has none"),
    ):
        if places := leg.where[marked].tolist():
            listed = ", ".join(places[:8]) + ", and others" * (len(places) > 8)
            remark = f" {leg.answer.remark}" if marked is lacking and leg.answer.remark else ""
            problems.append(
                Problem(kind, leg.name, f"{len(places)} of {marked.size} points have {what}: {listed}.{remark}")
            )
    return problems
