"""`geoproof report`."""

from pathlib import Path
from typing import Annotated

import typer

from geoproof.cli.verify import finish, verify_one
from geoproof.cli.work import Targets, each, keys_of


def command(
    targets: Targets = None,
    out: Annotated[Path, typer.Option(help="The folder to write.")] = Path("geoproof-report"),
) -> None:
    """Verify, then write index.html, report.json and junit.xml."""
    from geoproof.reports import site, totals

    findings = each(verify_one, keys_of(targets), "Verifying")
    site.write(findings, out)
    print(totals.sentence(findings))
    print(f"Report: {out / 'index.html'}")
    finish(findings)
