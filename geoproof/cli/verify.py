"""`geoproof verify`."""

import json
from collections.abc import Sequence
from functools import partial
from typing import Annotated

import typer

from geoproof.cli.mutating import Mutate, jobs, verified
from geoproof.cli.work import Targets, each, keys_of
from geoproof.findings import FAILED, MethodFindings, as_json
from geoproof.runtime.backends import check_backend


def finish(findings: Sequence[MethodFindings]) -> None:
    raise typer.Exit(int(any(method.status == FAILED for method in findings)))


def command(
    targets: Targets = None,
    as_json_: Annotated[bool, typer.Option("--json", help="Print the findings as JSON.")] = False,
    backend: Annotated[str, typer.Option(help="numpy; or c, to compile the C code and check it too.")] = "numpy",
    mutate: Mutate = False,
) -> None:
    """Run the checks and print what they find."""
    from geoproof.reports import terminal
    from geoproof.verify.provenance import provenance

    check_backend(backend)
    findings = each(partial(verified, backend=backend), jobs(keys_of(targets), mutate), "Verifying")
    print(
        json.dumps(as_json(findings, provenance()), indent=1)
        if as_json_
        else terminal.render(findings, detailed=len(findings) <= 3)
    )
    finish(findings)
