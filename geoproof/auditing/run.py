"""`geoproof.audit`: judging someone else's implementation of an operation."""

import hashlib
import math
import shlex
import shutil
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from geoproof import units
from geoproof.auditing.answers import Answer, Implementation, Runner, binary
from geoproof.auditing.command import Command, command_runner, words_of
from geoproof.auditing.conclusion import conclude
from geoproof.auditing.evidence import Evidence, gather
from geoproof.auditing.findings import REVERSE, Audit
from geoproof.auditing.function import Function, function_runner, name_of
from geoproof.auditing.judge import reverses
from geoproof.auditing.points import COUNT, OUTSIDE, checked_operation, choose_points, keyword_inputs
from geoproof.auditing.proj import Proj, proj_versions
from geoproof.auditing.record import file_hashes, record
from geoproof.auditing.region import region_of
from geoproof.auditing.results import read_results
from geoproof.errors import GeoproofError
from geoproof.registry.axes import Axis
from geoproof.registry.route import Route
from geoproof.runtime.operation import Operation
from geoproof.runtime.quantities import exact
from geoproof.tables.options import Options
from geoproof.tables.reader import Source

TOLERANCE, TIMEOUT = "1 mm", 30.0
_TABLE_OPTIONS = "columns", "delimiter", "decimal", "encoding", "header", "skip"


def audit(
    operation: Operation | None = None,
    *,
    results: Source | None = None,
    reverse: bool = False,
    command: Command | None = None,
    reverse_command: Command | None = None,
    python: Function | None = None,
    reverse_python: Function | None = None,
    pyproj: bool = False,
    tolerance: float | str = TOLERANCE,
    timeout: float = TIMEOUT,
    count: int | None = None,
    seed: int | None = None,
    area: str | Sequence[float] | None = None,
    grids: Any = None,
    _each: Callable[..., Any] = map,
    **keywords: Any,
) -> Any:
    """Judge one implementation by the reference, and give an Audit. With `pyproj` and no operation, give a Sweep.

    `results` is a file of inputs and outputs; with `reverse`, the inputs are what was computed. `command` reads and
    writes points. `python` is a function, or "MODULE:FUNCTION". `tolerance` is in metres, or a string with a unit.
    `grids` is a folder of grid files, without which a sweep leaves out the methods that need one.
    Further keywords are those that settle a table's layout, as for `transform`, and the operation's own: `epoch`.
    """
    ways = results is not None, (command, reverse_command) != (None, None), python or reverse_python, pyproj
    if sum(map(bool, ways)) != 1:
        raise GeoproofError("Name the implementation with exactly one of --results, --command, --python and --pyproj.")
    if reverse and results is None:
        raise GeoproofError("--reverse goes with --results. A reverse is run by --reverse-command or --reverse-python.")
    options = Options(**{key: keywords.pop(key) for key in _TABLE_OPTIONS if key in keywords})
    if options != Options() and not any(ways[:2]):
        raise GeoproofError("The options for reading a table go with --results or --command.")
    metres, seconds = tolerance_of(tolerance), _seconds(timeout)
    if operation is None:
        if not pyproj or area is not None or keywords:
            raise GeoproofError("Name an operation: only --pyproj, with no --area or --epoch, goes without one.")
        from geoproof.auditing.sweep import sweep

        return sweep(metres, count, seed, grids, each=_each)
    if grids is not None:
        raise GeoproofError("grids= goes with a sweep: an operation has its own.")
    route = checked_operation(operation)
    if (reverse or reverse_command or reverse_python) and not reverses(route):
        raise GeoproofError(f"{route} has no reverse to judge one by.")
    if results is not None:
        if (count, seed) != (None, None) or area is not None:
            raise GeoproofError("--count, --seed and --area choose points, and --results has its own.")
        return _of_results(operation, route, results, reverse, options, metres, keywords)
    if pyproj:
        implementation = _pyproj(operation, route)
    elif ways[1]:
        implementation = _commands([command, reverse_command], seconds, options)
    else:
        implementation = _functions([python, reverse_python], seconds)
    given = keyword_inputs(route, keywords)
    return _of_running(
        operation, route, implementation, metres, COUNT if count is None else count, seed or 0, area, given
    )


def tolerance_of(tolerance: Any) -> float:
    try:
        metres = float(exact(tolerance, units.LENGTH))
    except GeoproofError as error:
        raise GeoproofError(f"The tolerance is a length, such as 0.001 or '1 mm': {error}") from None
    if metres <= 0:
        raise GeoproofError(f"The tolerance must be positive, not {tolerance}.")
    return metres


def _seconds(timeout: Any) -> float:
    if isinstance(timeout, bool) or not isinstance(timeout, int | float) or not 0 < timeout < math.inf:
        raise GeoproofError(f"The timeout must be a positive number of seconds, not {timeout!r}.")
    return min(float(timeout), 1e6)


def _grid_hashes(route: Route) -> dict[str, str]:
    return file_hashes(getattr(value, "path", None) for step in route.steps for value in step.binding.values)


def _of_results(
    op: Operation,
    route: Route,
    source: Source,
    reverse: bool,
    options: Options,
    tolerance: float,
    given: dict[str, Any],
) -> Audit:
    notes: list[str] = []
    read = read_results(source, route, given, reverse, options, notes.append)
    if not reverses(route) and any(leg.name == REVERSE for leg in read.judged.legs + read.outside.legs):
        raise GeoproofError(f"{read.name} has columns for a reverse, and {route} has none to judge them by.")
    provenance = record(
        {},
        seed=read.seed,
        given={name: str(x) for name, x in given.items()},
        table={key: x for key in _TABLE_OPTIONS if (x := getattr(options, key)) != getattr(Options(), key)},
        sha256={read.name: read.sha256} | _grid_hashes(route),
    )
    notes = [f"{read.name}: {note}." for note in notes]
    return conclude(op, read.name, read.judged, read.outside, tolerance, notes, provenance)


def _of_running(
    op: Operation,
    route: Route,
    implementation: Implementation,
    tolerance: float,
    count: int,
    seed: int,
    area: str | Sequence[float] | None,
    given: dict[str, float],
) -> Audit:
    region = region_of(op, area)
    points = choose_points(op, region, count, seed, given)
    judged = gather(op, implementation, [x for x in points if not x.place.endswith(OUTSIDE)], given)
    # These are run apart, so that a crash at a pole outside the area spoils nothing.
    beyond = [] if judged.problems else [x for x in points if x.place.endswith(OUTSIDE)]
    outside = gather(op, implementation, beyond, given, round_trip=False) if beyond else Evidence()
    listed = "".join(" ".join(point.inputs) + "\n" for point in points)
    hashes = {"points": hashlib.sha256(listed.encode()).hexdigest()} | implementation.hashes | _grid_hashes(route)
    provenance = record(
        implementation.versions, seed=int(seed), count=len(points), area=region.describe(), given=given, sha256=hashes
    )
    return conclude(op, implementation.name, judged, outside, tolerance, [], provenance)


def _both(names: Sequence[str | None]) -> str:
    return "; ".join(lead + name for lead, name in zip(("", "reverse: "), names, strict=True) if name)


def _commands(commands: Sequence[Command | None], timeout: float, options: Options) -> Implementation:
    words = [None if x is None else words_of(x) for x in commands]
    forward, reverse = (command_runner(x, timeout, options) if x else None for x in words)
    files = [file for x in words if x for file in (shutil.which(x[0]), *x[1:])]
    return Implementation(_both([shlex.join(x) if x else None for x in words]), forward, reverse, file_hashes(files))


def _functions(functions: Sequence[Function | None], timeout: float) -> Implementation:
    hashes: dict[str, str] = {}
    forward, reverse = (None if x is None else function_runner(x, timeout, hashes) for x in functions)
    return Implementation(_both([None if x is None else name_of(x) for x in functions]), forward, reverse, hashes)


def _pyproj(op: Operation, route: Route) -> Implementation:
    def runner(function: Callable[..., Any]) -> Runner:
        def run(points: np.ndarray, given: Mapping[str, Any], axes: Sequence[Axis]) -> Answer:
            return binary(function(*points, **given))

        return run

    proj, versions = Proj(op), proj_versions()
    reverse = runner(proj.reverse) if proj.has_reverse and reverses(route) else None
    name = f"PROJ {versions['PROJ']} (pyproj {versions['pyproj']})"
    return Implementation(name, runner(proj.forward), reverse, versions=versions)
