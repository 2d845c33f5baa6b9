"""The files of an audit's conformance report."""

import json
from collections.abc import Sequence

from geoproof.auditing.findings import Audit, Sweep
from geoproof.reports import audit_text, junit
from geoproof.reports.pages import render

Files = dict[str, str | bytes]

TOP_FILES = "index.html", "report.json", "junit.xml"


def files(found: Audit | Sweep) -> Files:
    audits = found.audits if isinstance(found, Sweep) else [found]
    suites = [
        (audit_text.printable(audit.title), _cases(audit), audit_text.printable("\n".join(audit.notes)))
        for audit in audits
    ]
    if isinstance(found, Sweep):
        suites += [(f"{x.code} {x.name}", [("audit", "skipped", x.reason)], "") for x in found.skipped]
        names = [None if audit.passed else f"audit-{number}" for number, audit in enumerate(audits, 1)]
        rows = list(zip(audits, names, strict=True))
        pages: Files = {"index.html": _page("sweep.html", found, rows=sorted(rows, key=lambda row: row[0].passed))}
        for audit, name in rows:
            pages |= _audit_files(audit, name, f"{name}-") if name else {}
    else:
        pages = _audit_files(found, "index", "")
    return pages | {"report.json": json.dumps(found.as_json(), indent=1) + "\n", "junit.xml": junit.document(suites)}


def _page(template: str, found: Audit | Sweep, **context: object) -> str:
    return audit_text.printable(render(template, found=found, provenance=found.provenance, text=audit_text, **context))


def _audit_files(audit: Audit, name: str, prefix: str) -> Files:
    from geoproof.reports import figures

    pictures = {f"{prefix}errors-{x.name.replace(' ', '-')}.png": x for x in audit.maps}
    page = _page("audit.html", audit, pictures=pictures, in_sweep=bool(prefix))
    drawn = {file: figures.error_points(x.labels, x.x, x.y, x.metres) for file, x in pictures.items()}
    return {f"{name}.html": page, **drawn}


def _cases(audit: Audit) -> Sequence[tuple[str, str, str]]:
    cases = [
        (x.name, "" if x.passed else "failure", " ".join([f"{audit_text.summary(x)}.", *audit.diagnosis]))
        for x in audit.comparisons
    ]
    cases += [(f"{x.direction}: {x.kind}", "failure", x.detail) for x in audit.problems]
    return [(name, outcome, audit_text.printable(message)) for name, outcome, message in cases]
