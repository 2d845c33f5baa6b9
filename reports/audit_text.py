"""An audit in words, for a terminal and for the other reports."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from geoproof.auditing.findings import EITHER, EXACT, NEITHER, PUBLISHED, Audit, Comparison, PointError, Sweep
from geoproof.reports.wording import metres

FOLLOWS = {
    EXACT: "Its reverse follows the exact inverse.",
    PUBLISHED: "Its reverse follows EPSG's published reverse, so its round trip is held to that one's.",
    EITHER: "Its reverse follows the exact and the published reverse alike: here they cannot be told apart.",
    NEITHER: "Its reverse follows neither the exact nor the published reverse.",
}


def printable(text: str) -> str:
    """Another program's words may hold characters that a terminal would obey and XML cannot hold."""
    return "".join(x if x.isprintable() or x == "\n" else "\N{REPLACEMENT CHARACTER}" for x in text)


def size(error: float | None) -> str:
    return "none" if error is None else "no match" if error == float("inf") else metres(error)


def coordinates(point: Sequence[float]) -> str:
    return "no result" if any(x != x for x in point) else ", ".join(f"{x:.13g}" for x in point)


def summary(x: Comparison) -> str:
    closure = "" if x.closure_m is None or x.closure_m == x.max_error_m else f"; closes to {size(x.closure_m)}"
    return f"{x.failed} of {x.points} points fail; largest {size(x.max_error_m)}, RMS {size(x.rms_error_m)}{closure}"


def tolerance(audit: Audit) -> str:
    allowance = max((x.allowance_m for x in audit.comparisons), default=0)
    return metres(audit.tolerance_m) + f" plus up to {metres(allowance)} for digits" * (
        allowance > audit.tolerance_m / 10
    )


def methods_of(audit: Audit) -> str:
    steps = [step["method"] for step in audit.operation["steps"] if not step["implied"]]
    return " + ".join(f"{method['code'] or ''} {method['name']}".strip() for method in steps)


def totals(sweep: Sweep) -> str:
    failed = [audit for audit in sweep.audits if not audit.passed]
    return (
        f"PROJ {sweep.provenance['versions']['PROJ']}: {len(sweep.audits)} operations of "
        f"{len(set(map(methods_of, sweep.audits)))} methods audited; {len(failed)} fail, in "
        f"{len(set(map(methods_of, failed)))} methods. {len(sweep.skipped)} methods were not audited."
    )


def skipped_by_reason(sweep: Sweep) -> list[tuple[str, str]]:
    ordered = sorted(sweep.skipped, key=lambda x: x.reason)
    return [(reason, ", ".join(str(x.code) for x in group)) for reason, group in groupby(ordered, lambda x: x.reason)]


def _point(x: PointError) -> str:
    both = f"got {coordinates(x.got)}; expected {coordinates(x.expected)}"
    return f"{size(x.error_m):>9}  {x.where} ({coordinates(x.given)}): {both}"


def _audit(audit: Audit) -> Iterator[str]:
    yield f"{audit.title}, by {audit.implementation}"
    for x in audit.comparisons:
        yield f"  {'passed' if x.passed else 'FAILED'}  {x.name}: {summary(x)}"
        yield from (f"     {_point(point)}" for point in x.worst[: 1 if x.passed else 3])
    yield from (f"  FAILED  {x.direction}, {x.kind}: {x.detail}" for x in audit.problems)
    yield from [FOLLOWS[audit.reverse_follows]] if audit.reverse_follows else []
    yield from audit.notes
    yield from (f"Diagnosis: {line}" for line in audit.diagnosis)
    largest = "" if audit.max_error_m is None else f"largest error {size(audit.max_error_m)}, "
    yield f"{'Passed' if audit.passed else 'FAILED'}: {largest}tolerance {tolerance(audit)}."


def _sweep(sweep: Sweep) -> Iterator[str]:
    for audit in sweep.audits:
        sizes = ", ".join(f"{x.name} {size(x.max_error_m)}" for x in audit.comparisons)
        yield f"{'passed' if audit.passed else 'FAILED'}  {methods_of(audit)}: {audit.title}: {sizes}"
        yield from (f"          {x.direction}, {x.kind}: {x.detail}" for x in audit.problems)
        yield from (f"          {line}" for line in audit.diagnosis)
    yield from (f"Not audited, as {reason.rstrip('.')}: {codes}" for reason, codes in skipped_by_reason(sweep))
    yield totals(sweep)


def render(found: Audit | Sweep) -> str:
    return printable("\n".join(_sweep(found) if isinstance(found, Sweep) else _audit(found)))
