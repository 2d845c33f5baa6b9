"""`geoproof transform`."""

import sys
from dataclasses import asdict
from typing import Annotated, Any

import typer

from geoproof.cli.operation_options import Chosen, with_operation
from geoproof.cli.table_options import with_table_options
from geoproof.errors import GeoproofError
from geoproof.tables.options import Options


def _flag(name: str, text: str) -> Any:
    return typer.Option(name, help=text)


def _option(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, show_default=False)


@with_operation
@with_table_options
def command(
    chosen: Chosen,
    reading: Options,
    file: Annotated[str, typer.Argument(help="The table; - or none is standard input.", show_default=False)] = "-",
    out: Annotated[str, _option("--out", "FILE", "Write here, not to standard output.")] = "-",
    reverse: Annotated[bool, _flag("--reverse", "From the operation's target to its source.")] = False,
    published: Annotated[bool, _flag("--published", "Use EPSG's own reverse, not the exact one.")] = False,
    target_epoch: Annotated[str | None, _option("--target-epoch", "YEAR", "The epoch to move points to.")] = None,
    digits: Annotated[int | None, _option("--digits", "N", "Give N significant digits, from the reference.")] = None,
    scale: Annotated[bool, _flag("--scale", "Add a projection's scale along the meridian and the parallel.")] = False,
    convergence: Annotated[bool, _flag("--convergence", "Add a projection's grid convergence.")] = False,
    uncertainty: Annotated[bool, _flag("--uncertainty", "Propagate the table's standard deviations.")] = False,
    sigma: Annotated[str | None, _option("--sigma", "S,S", "Propagate these standard deviations.")] = None,
    keep_input: Annotated[bool, _flag("--keep-input", "Add the results after all columns, and replace none.")] = False,
) -> None:
    """Transform a table of points, keeping its other columns."""
    from geoproof.tables.transforming import transform
    from geoproof.tables.writer import refuse_overwriting

    if file == "-" and (sys.stdin is None or sys.stdin.isatty()):
        raise GeoproofError("Name a file of points, or pipe one to standard input.")
    refuse_overwriting(out, [chosen.definition_file])
    summary = transform(
        chosen.operation,
        getattr(sys.stdin, "buffer", sys.stdin) if file == "-" else file,
        getattr(sys.stdout, "buffer", sys.stdout) if out == "-" else out,
        reverse=reverse,
        published=published,
        digits=digits,
        scale=scale,
        convergence=convergence,
        uncertainty=uncertainty,
        sigma=sigma,
        keep_input=keep_input,
        epoch=chosen.given.get("epoch"),
        target_epoch=target_epoch,
        **asdict(reading),
    )
    if not summary.passed:
        counts = {"could not be read": summary.bad, "had no result": summary.failed}
        told = " and ".join(f"{count:,} {what}" for what, count in counts.items() if count)
        print(f"geoproof: of {summary.rows:,} row{'s' * (summary.rows > 1)}, {told}.", file=sys.stderr)
    raise typer.Exit(2 if summary.bad else int(summary.failed > 0))
