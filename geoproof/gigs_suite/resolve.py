"""From a test file's header and the definitions to the operations that it tests."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any

from geoproof.errors import GeoproofError
from geoproof.gigs_suite import definitions as series
from geoproof.gigs_suite.bin_grid import BinGrid
from geoproof.gigs_suite.definitions import Definitions, Record
from geoproof.gigs_suite.files import GigsFile
from geoproof.gigs_suite.sides import Side, sides_of
from geoproof.registry import database
from geoproof.registry.axes import HEIGHT, MINUS, Axis, method_axes
from geoproof.registry.grid_files import MissingGrid
from geoproof.registry.lookup import from_operation
from geoproof.registry.operation import RouteOperation
from geoproof.registry.route import Route, Step
from geoproof.registry.uniform import route_of
from geoproof.runtime import catalogue
from geoproof.runtime.binding import bind
from geoproof.runtime.catalogue import MethodInfo
from geoproof.runtime.operation import Operation
from geoproof.units import FILE

_ELLIPSOID_DIFFERENCES = "Semi-major axis length difference", "Flattening difference"


@dataclass
class Pair:
    """Two CRSs of a file, in the order of its columns, and the operations between them, each in the columns' axes.

    There are several where the file does not say which grid serves a point.
    """

    source: Side
    target: Side
    operations: list[Operation] = field(default_factory=list)
    absent: list[str] = field(default_factory=list)  # why each of the other operations cannot be made


def pairs_of(file: GigsFile, known: Definitions, bin_grid: BinGrid | None, grids: Path | None) -> list[Pair]:
    sides = sides_of(file)
    if vertical := [side for side in sides if known.find(series.VERTICAL, side.crs)]:
        return _vertical(vertical, known)  # a horizontal position is there for reference only
    if len(sides) != 2:
        raise GeoproofError(f"its header gives columns in {len(sides)} CRSs, where two are expected")
    pair = Pair(sides[0], sides[1])
    if turned := [side for side in sides if "bin grid I" in side.roles]:
        if bin_grid is None:
            pair.absent.append("the test's P6/11 file (.p611), which defines the bin grid, was not found")
        else:
            method = catalogue.method(bin_grid.method)
            _add(pair, "the P6/11 file", method, bin_grid.parameters, [], inverse=turned[0] is pair.target)
    elif projected := [side for side in sides if "easting" in side.roles]:
        # The base CRS is the header's, since the definitions give a wrong code for some.
        base = sides[projected[0] is pair.source]
        record = known.get(series.CONVERSIONS, known.get(series.PROJECTED, projected[0].crs)["^Conversion Code"])
        method, shapes = catalogue.method(record["Method Name"]), [known.ellipsoid(base.crs)]
        _add(pair, f"GIGS {record.code}", method, record.parameters, shapes, inverse=base is pair.target)
    elif known.datum(pair.source.crs) == known.datum(pair.target.crs):
        method, shapes = catalogue.method("Geographic/geocentric conversions"), [known.ellipsoid(pair.source.crs)]
        _add(pair, f"GIGS {pair.source.crs}", method, {}, shapes, inverse="X" in pair.source.roles)
    else:
        method = _named_method(file)
        if any(parameter.kind == FILE for parameter in method.parameters):
            _add_grids(pair, method, grids)
        else:
            _add_transformation(pair, method, known)
    return [pair]


def _add(
    pair: Pair,
    name: str,
    method: MethodInfo,
    parameters: Mapping[str, Any],
    ellipsoids: Sequence[Any],
    inverse: bool,
    axes: tuple[Axis, ...] | None = None,
) -> None:
    inputs, outputs = axes or method_axes(method.inputs), axes or method_axes(method.outputs)
    step = Step(bind(method, parameters, *ellipsoids[: method.ellipsoids]), inputs, outputs, inverse)
    ends = []
    for side, wanted in zip((pair.source, pair.target), step.ends(), strict=True):
        # A method that needs a height is given zero for it.
        ends.append(side.axes + (HEIGHT,) * ("height" in {axis.role for axis in wanted} - side.roles))
        if {axis.role for axis in ends[-1]} != {axis.role for axis in wanted}:
            raise GeoproofError(f"its columns, {', '.join(axis.name for axis in side.axes)}, do not fit {method}")
    pair.operations.append(RouteOperation(Route(f"{method}, {name}", ends[0], ends[1], (step,))))


def _named_method(file: GigsFile) -> MethodInfo:
    """A name goes before a code, since one file misprints its code."""
    keys = re.findall(r"based on ([^(]+)\(", file.subject) + re.findall(r"(?:Method|code) (\d{4})\b", file.subject)
    for key in keys:
        try:
            return catalogue.method(key)
        except GeoproofError:
            continue
    raise GeoproofError("its first note names no EPSG method")


def _family(name: str) -> str:
    """A method's name without its domain."""
    return re.sub(r"\s*(?:geog[23]D|geocentric) domain", "", name).replace(" ()", "").casefold()


def _between(pair: Pair, records: Sequence[Record], key: Any) -> list[tuple[Record, bool]]:
    """The records that join the pair's CRSs, as `key` identifies them, and whether each runs the other way."""
    wanted = [key(pair.source.crs), key(pair.target.crs)]
    ends = [(x, [key(x["Source CRS Code"]), key(x["Target CRS Code"])]) for x in records]
    return [(x, found != wanted) for x, found in ends if found in (wanted, wanted[::-1])]


def _add_transformation(pair: Pair, method: MethodInfo, known: Definitions) -> None:
    defined = _between(pair, known.records(series.TRANSFORMATIONS), known.datum)
    names = {parameter.name for parameter in method.parameters}
    if differences := names >= set(_ELLIPSOID_DIFFERENCES):  # Molodensky's: any translation will serve
        fitting = [x for x in defined if set(x[0].parameters) == names - set(_ELLIPSOID_DIFFERENCES)]
    else:
        fitting = [x for x in defined if _family(x[0]["Method Name"]) == _family(method.name)]
    if len(fitting := list({x[0].code: x for x in fitting}.values())) != 1:
        raise GeoproofError(
            f"test procedure {series.TRANSFORMATIONS} defines {len(fitting) or 'no'} transformations by {method} "
            f"between {pair.source.crs} and {pair.target.crs}"
        )
    record, inverse = fitting[0]
    start, end = (known.ellipsoid(side.crs) for side in (pair.source, pair.target)[:: -1 if inverse else 1])
    values: dict[str, Any] = dict(record.parameters)
    if differences:
        values |= zip(_ELLIPSOID_DIFFERENCES, (end.a - start.a, end.f - start.f), strict=True)
    _add(pair, f"GIGS {record.code}", method, values, [start, end], inverse)


def _vertical(sides: Sequence[Side], known: Definitions) -> list[Pair]:
    """Each CRS on the first datum is tested with each on the other."""
    first = [side for side in sides if known.datum(side.crs) == known.datum(sides[0].crs)]
    pairs = [Pair(*ends) for ends in product(first, (side for side in sides if side not in first))]
    if not pairs:
        raise GeoproofError("its vertical CRSs all have one datum")
    for pair in pairs:
        if not (defined := _between(pair, known.records(series.VERTICAL_TRANSFORMATIONS), str)):
            raise GeoproofError(
                f"test procedure {series.VERTICAL_TRANSFORMATIONS} defines no transformation "
                f"between {pair.source.crs} and {pair.target.crs}"
            )
        record, inverse = defined[0]
        # An offset is given along the target's axis.
        along = replace(HEIGHT, factor=MINUS) if (pair.source if inverse else pair.target).axes[0].reversed else HEIGHT
        method = catalogue.method(record["Method Name"])
        if len(method.inputs) > 1:
            raise GeoproofError(f"{method} needs a horizontal position, and is not run from vertical columns")
        _add(pair, f"GIGS {record.code}", method, record.parameters, [], inverse, (along,))
    return pairs


def _add_grids(pair: Pair, method: MethodInfo, grids: Path | None) -> None:
    """Series 3200 does not define these, so they are EPSG's by this method between the CRSs that the header names."""
    try:
        database.load_pyproj()
    except GeoproofError as error:
        pair.absent.append(str(error))
        return
    if not (codes := _national_grids(pair, method)):
        raise GeoproofError(f"EPSG has no transformation by {method} from {pair.source.epsg} to {pair.target.epsg}")
    for code in codes:
        try:
            route = route_of(from_operation(code, grids=grids))
        except MissingGrid as error:
            pair.absent.append(str(error))
            continue
        if {axis.role for axis in route.inputs} != pair.source.roles or pair.source.roles != pair.target.roles:
            raise GeoproofError(f"its columns do not fit {route}")
        named = replace(route, name=f"{method}, EPSG {code}", code=None)
        pair.operations.append(RouteOperation(replace(named, inputs=pair.source.axes, outputs=pair.target.axes)))


def _national_grids(pair: Pair, method: MethodInfo) -> list[int]:
    """A province's grid is left out: one whose area lies mostly within a larger one's."""
    rows = database.query(
        """SELECT t.code, e.south_lat, e.north_lat, e.west_lon, e.east_lon FROM grid_transformation t
        JOIN usage u ON u.object_table_name = 'grid_transformation'
        AND (u.object_auth_name, u.object_code) = ('EPSG', t.code)
        JOIN extent e ON (e.auth_name, e.code) = (u.extent_auth_name, u.extent_code)
        WHERE t.auth_name = 'EPSG' AND NOT t.deprecated AND t.method_code = ?
        AND t.source_crs_code = ? AND t.target_crs_code = ?""",
        method.code,
        pair.source.epsg,
        pair.target.epsg,
    )
    boxes = {int(code): (south, north, west - 360 * (east < west), east) for code, south, north, west, east in rows}

    def shared(one: Sequence[float], other: Sequence[float]) -> float:
        height, width = (max(min(one[i + 1], other[i + 1]) - max(one[i], other[i]), 0) for i in (0, 2))
        return height * width

    return [
        code
        for code, box in sorted(boxes.items())
        if not any(shared(x, x) > shared(box, box) and 2 * shared(box, x) > shared(box, box) for x in boxes.values())
    ]
