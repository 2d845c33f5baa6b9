"""`geoproof.gigs`."""

import os
import re
from dataclasses import replace
from functools import partial
from pathlib import Path

from geoproof.errors import GeoproofError
from geoproof.gigs_suite import files
from geoproof.gigs_suite.bin_grid import find_bin_grid
from geoproof.gigs_suite.definitions import Definitions
from geoproof.gigs_suite.departures import DEPARTURES
from geoproof.gigs_suite.files import GigsFile
from geoproof.gigs_suite.judge import judge, points_of
from geoproof.gigs_suite.resolve import pairs_of
from geoproof.gigs_suite.results import EXPLAINED, FAILED, PASSED, SKIPPED, FileResult, GigsResult, PointResult
from geoproof.registry.grid_files import grid_folder

Folder = str | os.PathLike[str]


def gigs(
    folder: Folder, *, grids: Folder | None = None, definitions: Folder | None = None, cycles: int = 1
) -> GigsResult:
    """Run the files of GIGS series 5100 and 5200 that lie anywhere under `folder`.

    `grids` holds the grid files. `definitions` holds series 3200, if `folder` does not. `cycles` is the number of
    round trips that each point must survive.
    """
    root, grid_path = _folder(folder), grid_folder(grids)
    if type(cycles) is not int or cycles < 1:
        raise GeoproofError(f"--cycles is a whole number from 1, not {cycles!r}.")
    found = _read_all(root)
    if not (tests := sorted(filter(_holds_results, found), key=lambda x: (x.procedure, x.path))):
        raise GeoproofError(
            f"There is no output file of GIGS series 5100 or 5200 under {root}; the .txt files are read."
        )
    defining = [x for x in (_read_all(_folder(definitions)) if definitions else found) if x.procedure // 100 == 32]
    if not defining:
        raise GeoproofError(
            f"The tests refer to GIGS series 3200, which is not under {definitions or root}: "
            "name the whole dataset's folder, or give --definitions."
        )
    run = partial(_run, bin_grids=files.find(root, (".p611",)), grids=grid_path, cycles=cycles)
    result = GigsResult([], [])
    for file in tests:
        outcome = FileResult(file.path.relative_to(root).as_posix(), file.procedure)
        try:
            outcome.results, outcome.reverse = run(file, defining)
            for departure in DEPARTURES:
                if outcome.failed and departure.procedure == file.procedure:
                    retried, _ = run(departure.applied([file])[0], departure.applied(defining))
                    outcome.results = [
                        replace(x, status=EXPLAINED, reason=f"{x.reason}: {departure.reason}")
                        if (x.status, again.status) == (FAILED, PASSED)
                        else x
                        for x, again in zip(outcome.results, retried, strict=True)
                    ]
        except GeoproofError as error:
            outcome.error = str(error)
            outcome.results = [PointResult(cells[0], line, SKIPPED, outcome.error) for line, cells in file.rows]
        (result.apart if re.search(r"based on USGS", file.subject) else result.files).append(outcome)
    return result


def _folder(folder: Folder) -> Path:
    if not isinstance(folder, str | os.PathLike) or not os.path.isdir(folder):
        raise GeoproofError(f"{str(folder)!r} is not a folder. GIGS is read from its unpacked text files.")
    return Path(folder)


def _read_all(folder: Path) -> list[GigsFile]:
    return list(filter(None, map(files.read, files.find(folder, (".txt",)))))


def _holds_results(file: GigsFile) -> bool:
    """An output file repeats the points of its input file."""
    output = "output" in file.facts.get("file", file.path.name).lower() or any("tolerance" in x for x in file.facts)
    return output and file.procedure // 100 in (51, 52)


def _run(
    file: GigsFile, defining: list[GigsFile], bin_grids: list[Path], grids: Path | None, cycles: int
) -> tuple[list[PointResult], str]:
    """The results, and which reverse gave them. One must serve the whole file."""
    if not file.rows:
        raise GeoproofError("it has no points")
    bin_grid = find_bin_grid(bin_grids, file.procedure) if file.place(r"\(Bin grid") is not None else None
    pairs = pairs_of(file, Definitions(defining), bin_grid, grids)
    points, facts = points_of(file, pairs), (bin_grid.facts if bin_grid else {}) | file.facts
    results = judge(points, pairs, facts, False, cycles)
    failed = sum(x.status == FAILED for x in results)
    if failed and all(op.method.has_published_reverse for pair in pairs for op in pair.operations):
        published = judge(points, pairs, facts, True, cycles)
        if sum(x.status == FAILED for x in published) < failed:
            return published, "published"
    return results, "exact"
