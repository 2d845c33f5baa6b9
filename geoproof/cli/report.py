"""`geoproof report`."""

from pathlib import Path
from typing import Annotated

import typer

from geoproof.cli.mutating import Job, Mutate, jobs, verified
from geoproof.cli.verify import finish
from geoproof.cli.work import Targets, definition_of, distinct, each, keys_of
from geoproof.findings import MethodFindings


def _report_one(job: Job) -> tuple[MethodFindings, dict[str, str | bytes]]:
    from geoproof.reports import site
    from geoproof.verify.exhibit import exhibit
    from geoproof.verify.provenance import provenance

    method, found = definition_of(job[0]), verified(job)
    return found, site.method_files(found, exhibit(method, found), provenance())


def command(
    targets: Targets = None,
    out: Annotated[Path, typer.Option(help="The folder to write.")] = Path("geoproof-report"),
    mutate: Mutate = False,
) -> None:
    """Verify, then write index.html, report.json and junit.xml."""
    from geoproof.reports import site, totals
    from geoproof.reports.folder import Folder
    from geoproof.verify.provenance import provenance

    folder = Folder(out)
    folder.claim(site.TOP_FILES)
    findings, pages = zip(*each(_report_one, jobs(distinct(keys_of(targets)), mutate), "Verifying"), strict=True)
    files = {name: content for page in pages for name, content in page.items()}
    folder.replace(files | site.top_files(findings, provenance()))
    print(totals.sentence(findings))
    print(f"Report: {out / 'index.html'}")
    finish(findings)
