"""`geoproof gigs`."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePosixPath
from typing import Annotated, Any

import typer

from geoproof.gigs_suite.results import EXPLAINED, FAILED, SKIPPED, FileResult

_COUNTS = "points", "passed", "explained", "failed", "skipped"


def _folder(name: str, text: str) -> Any:
    return typer.Option(name, metavar="DIR", help=text, show_default=False)


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The unpacked GIGS Test Dataset.", show_default=False)],
    grids: Annotated[Path | None, _folder("--grids", "The folder that holds the grid files.")] = None,
    definitions: Annotated[Path | None, _folder("--definitions", "Series 3200, if it is not under DIR.")] = None,
    cycles: Annotated[int, typer.Option(metavar="N", help="How many round trips each point makes.")] = 1,
    as_json: Annotated[bool, typer.Option("--json", help="Print the findings as JSON.")] = False,
) -> None:
    """Run IOGP's GIGS test files, series 5100 and 5200."""
    from geoproof.gigs_suite.run import gigs

    result = gigs(folder, grids=grids, definitions=definitions, cycles=cycles)
    if as_json:
        print(json.dumps(result.as_json(), indent=1))
    else:
        print(*_table(result.files, detailed=True), sep="\n")
        if result.apart:
            print("\nApart, and not counted: files made with the USGS series, where geoproof follows the JHS formulas.")
            print(*_table(result.apart, detailed=False), sep="\n")
    raise typer.Exit(2 if any(x.error for x in result.files) else int(not result.passed))


def _table(files: Sequence[FileResult], detailed: bool) -> Iterator[str]:
    names = [PurePosixPath(x.file).name for x in files]
    names = names if len(set(names)) == len(names) else [x.file for x in files]
    width = max(map(len, ["File", *names]))
    yield "  ".join([f"{'File':{width}}", *map(str.capitalize, _COUNTS), "Worst/tolerance"])
    for name, file in zip(names, files, strict=True):
        counts = [f"{getattr(file, count):{len(count)}}" for count in _COUNTS]
        worst = "" if file.worst is None else f"{file.worst:15.2f}"
        remark = "by the published reverse" * (file.reverse == "published")
        yield "  ".join([f"{name:{width}}", *counts, worst, remark]).rstrip()
        if file.error:
            yield f"    cannot be run: {file.error}"
            continue
        for x in file.results:
            if detailed and x.status in (FAILED, EXPLAINED):
                yield f"    {x.status}, {x.point} (line {x.line}): {x.reason}"
        for reason, count in Counter(x.reason for x in file.results if x.status == SKIPPED).items():
            yield f"    {count} skipped: {reason}"
    points, *others = (f"{sum(getattr(x, name) for x in files)} {name}" for name in _COUNTS)
    yield f"{len(files)} file{'s' * (len(files) != 1)}, {points}: {', '.join(others)}."
