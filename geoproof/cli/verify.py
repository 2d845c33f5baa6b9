"""`geoproof verify`."""

import json
from collections.abc import Sequence
from typing import Annotated, Any

import typer

from geoproof.cli.work import Targets, definition_of, each, keys_of
from geoproof.findings import FAILED, MethodFindings, as_json


def verify_one(key: Any) -> MethodFindings:
    from geoproof.verify.run import verify

    return verify(definition_of(key))


def finish(findings: Sequence[MethodFindings]) -> None:
    raise typer.Exit(int(any(method.status == FAILED for method in findings)))


def command(
    targets: Targets = None,
    as_json_: Annotated[bool, typer.Option("--json", help="Print the findings as JSON.")] = False,
) -> None:
    """Run the checks and print what they find."""
    from geoproof.reports import terminal
    from geoproof.verify.provenance import provenance

    findings = each(verify_one, keys_of(targets), "Verifying")
    print(
        json.dumps(as_json(findings, provenance()), indent=1)
        if as_json_
        else terminal.render(findings, detailed=len(findings) <= 3)
    )
    finish(findings)
