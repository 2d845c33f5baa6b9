"""The totals of a verification."""

from collections import Counter
from collections.abc import Sequence

from geoproof.findings import AGREES, ERRATUM, MISMATCH, ROUNDING, STATUSES, MethodFindings


def _counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"


def sentence(findings: Sequence[MethodFindings]) -> str:
    statuses = Counter(method.status for method in findings)
    verdicts = Counter(value.verdict for method in findings for value in method.values)
    errata = sum(len(method.errata) for method in findings)
    return (
        f"{_counted(len(findings), 'method', 'methods')}: {', '.join(f'{statuses[x]} {x}' for x in STATUSES)}. "
        f"{_counted(verdicts.total(), 'printed value', 'printed values')}: {verdicts[AGREES]:,} agreeing, "
        f"{verdicts[ROUNDING]:,} explained by rounding, {verdicts[ERRATUM]:,} under an erratum, "
        f"{verdicts[MISMATCH]:,} unexplained. {_counted(errata, 'erratum', 'errata')}."
    ) + _mutants(findings)


def _mutants(findings: Sequence[MethodFindings]) -> str:
    """Methods that share a formula share its mutants, which count once."""
    scores = {
        (x.formula_hash, x.mutation.mutants, x.mutation.killed): x.mutation for x in findings if x.mutation
    }.values()
    if not scores:
        return ""
    mutants, killed, equivalent, unrunnable = (
        sum(getattr(x, name) for x in scores) for name in ("mutants", "killed", "equivalent", "unrunnable")
    )
    return (
        f" {_counted(mutants, 'mutant', 'mutants')} of {_counted(len(scores), 'formula', 'formulas')}: "
        f"{killed:,} killed, {sum(len(x.survivors) for x in scores):,} surviving, {equivalent:,} equivalent, "
        f"{unrunnable:,} that could not be run."
    )
