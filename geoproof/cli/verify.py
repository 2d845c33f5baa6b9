"""`geoproof verify`."""

import json
from collections.abc import Sequence
from functools import partial
from typing import Annotated, Any

import typer

from geoproof.cli.work import Targets, definition_of, each, keys_of
from geoproof.findings import FAILED, MethodFindings, as_json
from geoproof.runtime.backends import check_backend


def verify_one(key: Any, backend: str = "numpy") -> MethodFindings:
    from geoproof.verify.run import verify

    return verify(definition_of(key), backend)


def finish(findings: Sequence[MethodFindings]) -> None:
    raise typer.Exit(int(any(method.status == FAILED for method in findings)))


def command(
    targets: Targets = None,
    as_json_: Annotated[bool, typer.Option("--json", help="Print the findings as JSON.")] = False,
    backend: Annotated[str, typer.Option(help="numpy; or c, to compile the C code and check it too.")] = "numpy",
) -> None:
    """Run the checks and print what they find."""
    from geoproof.reports import terminal
    from geoproof.verify.provenance import provenance

    check_backend(backend)
    findings = each(partial(verify_one, backend=backend), keys_of(targets), "Verifying")
    print(
        json.dumps(as_json(findings, provenance()), indent=1)
        if as_json_
        else terminal.render(findings, detailed=len(findings) <= 3)
    )
    finish(findings)
