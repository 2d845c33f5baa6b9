"""From the evidence to the findings of an audit."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from geoproof.auditing.diagnosis import diagnose
from geoproof.auditing.evidence import Evidence
from geoproof.auditing.findings import FORWARD, REVERSE, Audit, ErrorMap, Problem
from geoproof.auditing.judge import BY_REFERENCE, MOST_ALLOWANCE, Verdict, comparison, judge, missing_results
from geoproof.auditing.points import OUTSIDE
from geoproof.registry.axes import by_role
from geoproof.registry.route import Route
from geoproof.registry.uniform import route_of
from geoproof.reports.wording import metres
from geoproof.runtime.operation import Operation, operation

_MOST_ON_A_MAP = 5000


def conclude(
    op: Operation,
    implementation: str,
    judged: Evidence,
    outside: Evidence,
    tolerance: float,
    notes: Sequence[str],
    provenance: dict[str, Any],
) -> Audit:
    route = route_of(op)
    verdicts, follows = judge(op, judged.legs, tolerance)
    comparisons = [comparison(verdict) for verdict in verdicts]
    problems = judged.problems + [problem for verdict in verdicts for problem in missing_results(verdict)]
    measured = [x for x in comparisons if x.max_error_m is not None]
    if not (measured or problems):
        problems.append(Problem("no result", FORWARD, "No point within the area has a result that can be judged."))
    largest = max(measured, key=lambda x: x.max_error_m or 0.0, default=None)
    diagnosis = diagnose(op, verdicts)
    return Audit(
        title=str(route),
        implementation=implementation,
        passed=not problems and all(x.passed for x in comparisons),
        max_error_m=largest.max_error_m if largest else None,
        rms_error_m=largest.rms_error_m if largest else None,
        tolerance_m=tolerance,
        diagnosis=[text for _, text in diagnosis],
        causes=[cause for cause, _ in diagnosis],
        reverse_follows=follows,
        problems=problems,
        comparisons=comparisons,
        notes=[*notes, *_limits(verdicts, judged), *_beyond(op, outside, tolerance)],
        operation=route.describe(),
        provenance=provenance,
        maps=[_map(route, verdict) for verdict in verdicts],
    )


def _limits(verdicts: Sequence[Verdict], judged: Evidence) -> list[str]:
    """What the verdict does not cover."""
    tried = {verdict.leg.name for verdict in verdicts} | {problem.direction for problem in judged.problems}
    notes = [f"The {name} was not tested." for name in (FORWARD, REVERSE) if name not in tried]
    for verdict in verdicts[:2]:
        if (allowance := float(verdict.allowance.max())) > verdict.tolerance and not verdict.leg.answer.digits.any():
            notes.append(
                f"Where the map is nearly flat, a float's last bits allow the reverse {metres(allowance)} more."
            )
        elif allowance > verdict.tolerance:
            capped = " No more is allowed for digits." * (allowance >= MOST_ALLOWANCE)
            notes.append(
                f"The {verdict.leg.name} results have too few digits to show the tolerance, so {metres(allowance)}"
                f" more is allowed.{capped}"
            )
    if any(verdict.errors.size > BY_REFERENCE for verdict in verdicts):
        notes.append(f"The worst {BY_REFERENCE} points are judged by the reference, the rest by the generated code.")
    return notes


def _beyond(op: Operation, outside: Evidence, tolerance: float) -> list[str]:
    """Hard places outside the area are shown, but no software is bound to be right there."""
    lead, verdicts = "Outside the area, and so not counted", judge(op, outside.legs[:2], tolerance)[0]
    notes = [f"{lead}, {x.kind} in the {x.direction}: {x.detail}" for x in outside.problems]
    for verdict in verdicts:
        places = [
            f"{where.removesuffix(OUTSIDE)}, {f'{metres(error)} off' if np.isfinite(error) else 'no result'}"
            for where, error in zip(verdict.leg.where[verdict.wrong], verdict.errors[verdict.wrong], strict=True)
        ]
        if places:
            listed = "; ".join(places[:4]) + "; and others" * (len(places) > 4)
            notes.append(f"{lead}, the {verdict.leg.name} fails at {len(places)} of {verdict.errors.size}: {listed}.")
    if verdicts and not notes:
        notes.append(f"The {verdicts[0].errors.size} hard places outside the area agree too.")
    return notes


def _map(route: Route, verdict: Verdict) -> ErrorMap:
    """The worst points come last, so that they are drawn on top."""
    order = np.argsort(verdict.errors, kind="stable")
    order = order[np.unique(np.linspace(0, order.size - 1, min(order.size, _MOST_ON_A_MAP)).round().astype(int))]
    position, errors = verdict.leg.position[:, order], verdict.errors[order]
    roles = by_role(route.inputs, list(position))
    if "X" in roles:
        geocentric = operation("Geographic/geocentric conversions", ellipsoid="WGS 84")
        roles["latitude"], roles["longitude"], _ = geocentric.reverse(*(roles[role] for role in "XYZ"))
    if "longitude" in roles:
        lon = roles["longitude"]
        if np.isfinite(lon).any() and 2 * np.ptp(lon[np.isfinite(lon)] % 360) < np.ptp(lon[np.isfinite(lon)]):
            lon = lon % 360  # the points lie across the antimeridian
        labels, x, y = ("longitude (°)", "latitude (°)"), lon, roles["latitude"]
    else:
        names = [axis.name for axis in route.inputs] + ["point"]
        labels, x, y = (names[0], names[1]), position[0], position[1] if len(position) > 1 else order + 1
    return ErrorMap(verdict.leg.name, labels, x.tolist(), y.tolist(), errors.tolist())
