"""`geoproof audit`."""

import json
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from geoproof.cli.operation_options import Chosen, Unnamed, with_operation
from geoproof.cli.sampling_options import AreaOption, Given, keywords
from geoproof.cli.table_options import with_table_options
from geoproof.cli.work import each
from geoproof.errors import GeoproofError
from geoproof.tables.options import Options


def _option(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, show_default=False)


@with_operation
@with_table_options
def command(
    chosen: Chosen | Unnamed,
    reading: Options,
    results: Annotated[
        str | None, _option("--results", "FILE", "A table of inputs and outputs, or vectors; - is standard input.")
    ] = None,
    reverse: Annotated[bool, typer.Option("--reverse", help="In --results, the inputs are what was computed.")] = False,
    command: Annotated[str | None, _option("--command", "CMD", "A program that reads and writes points.")] = None,
    reverse_command: Annotated[str | None, _option("--reverse-command", "CMD", "One for the reverse.")] = None,
    python: Annotated[str | None, _option("--python", "MODULE:FUNCTION", "A function of the coordinates.")] = None,
    reverse_python: Annotated[
        str | None, _option("--reverse-python", "MODULE:FUNCTION", "One for the reverse.")
    ] = None,
    pyproj: Annotated[bool, typer.Option("--pyproj", help="PROJ; with no operation, every method it has.")] = False,
    tolerance: Annotated[str, typer.Option(metavar="LENGTH", help="In metres, or with a unit.")] = "1 mm",
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="For each run of a program or function.")] = 30,
    count: Annotated[int | None, _option("--count", "N", "How many points; 100 by default, 40 in a sweep.")] = None,
    seed: Annotated[int | None, _option("--seed", "N", "Another seed gives other points; 0 by default.")] = None,
    area: AreaOption = None,
    given: Given = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the findings as JSON.")] = False,
    out: Annotated[Path | None, _option("--out", "DIR", "Write a report there: HTML, JSON and JUnit.")] = None,
) -> None:
    """Judge someone else's implementation by the reference, and say why it fails."""
    from geoproof.auditing import run
    from geoproof.reports.audit_site import TOP_FILES
    from geoproof.reports.folder import Folder
    from geoproof.tables.writer import refuse_overwriting

    if isinstance(chosen, Unnamed) and given:
        raise GeoproofError("--given goes with an operation.")
    if out is not None:
        Folder(out).claim(TOP_FILES)
        for name in TOP_FILES:
            refuse_overwriting(out / name, [results])
    further = asdict(reading) | (keywords(chosen, given) if isinstance(chosen, Chosen) else {"grids": chosen.grids})
    found = run.audit(
        chosen.operation if isinstance(chosen, Chosen) else None,
        results=sys.stdin.buffer if results == "-" else results,
        reverse=reverse,
        command=command,
        reverse_command=reverse_command,
        python=python,
        reverse_python=reverse_python,
        pyproj=pyproj,
        tolerance=tolerance,
        timeout=timeout,
        count=count,
        seed=seed,
        area=area,
        _each=lambda function, codes: each(function, codes, "Auditing"),
        **further,
    )
    print(json.dumps(found.as_json(), indent=1) if as_json else found)
    if out is not None:
        found.write(out)
        print(f"Report: {out / 'index.html'}", file=sys.stderr)
    raise typer.Exit(int(not found.passed))
