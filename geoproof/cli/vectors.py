"""`geoproof vectors`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from geoproof.cli.operation_options import Chosen, with_operation
from geoproof.cli.sampling_options import AreaOption, Count, Given, Seed, keywords


@with_operation
def command(
    chosen: Chosen,
    count: Count = 100,
    seed: Seed = 0,
    area: AreaOption = None,
    given: Given = None,
    decimals: Annotated[int, typer.Option(metavar="N", help="Of a length; an angle gets as fine a last digit.")] = 9,
    format_: Annotated[
        str | None, typer.Option("--format", metavar="csv|json|gie", help="By default csv, or the ending of --out.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write here, not to standard output.")] = None,
) -> None:
    """Write reference points: the hard places, and seeded points over the area of use."""
    from geoproof.auditing.vector_files import writer
    from geoproof.auditing.vector_set import vectors

    writer(format_ or "csv")  # refused before the work
    further: dict[str, Any] = keywords(chosen, given)
    made = vectors(chosen.operation, count, seed=seed, area=area, decimals=decimals, **further)
    if out is None:
        sys.stdout.write(made.text(format_ or "csv"))
    else:
        made.write(out, format_)
