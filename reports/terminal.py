"""Findings for a terminal."""

from collections.abc import Iterator, Sequence

from geoproof.findings import AGREES, MISMATCH, Check, MethodFindings
from geoproof.reports import wording
from geoproof.reports.totals import sentence

_SURVIVORS = 3  # of each method, in a long list of methods


def figure(check: Check) -> str:
    if check.measured is None:
        return ""
    limit = "" if check.limit is None else f" (limit {check.limit:.3g})"
    return f"{check.measured:.3g} {check.unit}{limit}"


def _lines(method: MethodFindings, detailed: bool) -> Iterator[str]:
    counts = f"{len(method.values)} printed values, {len(method.errata)} errata, {len(method.checks)} checks"
    name = method.name + " [deprecated]" * method.deprecated
    yield f"{method.code or '':<5} {method.status:<16} {name}: {method.reason or counts}"
    for value in method.values:
        if value.verdict == MISMATCH or (detailed and value.verdict != AGREES):
            place = f"example {value.example}, {value.direction} {value.symbol}"
            both = f"printed {value.printed}, computed {value.computed}"
            yield f"    {value.verdict:<9} {place}: {both}  {value.explanation}"
    for check in method.checks:
        if detailed or not check.passed:
            name = f"{check.name} [{wording.basis(check)}]" if check.basis else check.name
            yield f"    {'passed' if check.passed else 'FAILED':<9} {name}: {figure(check)}  {check.detail}"
    if method.unconfirmed and (detailed or method.mutation):
        yield f"    unconfirmed: {method.unconfirmed}"
    if method.mutation:
        survivors = method.mutation.survivors
        yield f"    mutation  {wording.fates(method.mutation)}"
        yield from (f"    survivor  {wording.survival(x)}" for x in survivors[: None if detailed else _SURVIVORS])
        if not detailed and len(survivors) > _SURVIVORS:
            yield f"              and {len(survivors) - _SURVIVORS} that move a result no more"
    if detailed:
        for x in method.errata:
            yield f"    erratum   {x.kind}, {x.where}: {x.printed} should be {x.correct}  {x.size}"
        if method.reverse:
            yield f"    reverse   {method.reverse}"
            yield f"    evidence  {'; '.join(method.evidence) or 'no outside figure'}"


def render(findings: Sequence[MethodFindings], detailed: bool) -> str:
    return "\n".join([*(line.rstrip() for method in findings for line in _lines(method, detailed)), sentence(findings)])
