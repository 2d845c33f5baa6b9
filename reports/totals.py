"""The totals of a verification."""

from collections import Counter
from collections.abc import Sequence

from geoproof.findings import STATUSES, VERDICTS, MethodFindings


def sentence(findings: Sequence[MethodFindings]) -> str:
    statuses = Counter(method.status for method in findings)
    verdicts = Counter(value.verdict for method in findings for value in method.values)
    return (
        f"Methods: {len(findings)} ({', '.join(f'{statuses[x]} {x}' for x in STATUSES)}). "
        f"Printed values: {verdicts.total()} ({', '.join(f'{verdicts[x]} {x}' for x in VERDICTS)}). "
        f"Errata: {sum(len(method.errata) for method in findings)}."
    )
