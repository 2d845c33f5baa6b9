"""NGS's .b, of NADCON 5, GEOCON and VERTCON 3: Fortran records, each between two copies of its length."""

from geoproof.errors import GeoproofError
from geoproof.grids.band import ANY_VALUE, SHIFTS, Band
from geoproof.grids.contents import Contents
from geoproof.grids.formats.common import HEIGHTS
from geoproof.grids.layout import Lattice, Layout
from geoproof.grids.source import Source

NAME = "NADCON5"
_TYPES = {0: "i4", 1: "f4", 2: "i2"}
# NADCON 5 names its files like nadcon5.nad27.nad83_1986.conus.lat.trn.20160901.b.
_BY_NAME = {"lat": SHIFTS[:1], "lon": SHIFTS[1:], "eht": ("ellipsoidal_height_offset",)}
_GEOCON = (
    "it is little-endian, as GEOCON's files are and NADCON 5's are not. Its values are taken as arc-seconds;"
    " if they are GEOCON's, use Grid.open(path, unit='0.00001 arc-second')"
)


def recognises(source: Source) -> bool:
    return source.byte_order(0, 44) is not None and (source.size < 52 or source.byte_order(48, 44) is not None)


def read(source: Source) -> Contents:
    order = source.byte_order(0, 44)
    *header, kind = source.unpack(f"{order}4d3i", 4)
    if kind not in _TYPES:
        raise GeoproofError(f"its kind of value is {kind}, not 0, 1 or 2")
    lattice, size = Lattice(*header), int(_TYPES[kind][1])
    layout, margin, length = Layout([lattice]), 4 // size, size * lattice.columns
    records = source.last_array(f"{order}{_TYPES[kind]}", 52, lattice.rows, lattice.columns + 2 * margin)
    if any(source.unpack(f"{order}i", offset)[0] != length for offset in (52, 48 + records.nbytes)):
        raise GeoproofError(f"its rows are not {lattice.columns} values long, as its header says")
    band = Band(layout, [records[:, margin:-margin]], nodata=[-999])
    parts = source.path.name.lower().split(".")[1:]
    names = next((_BY_NAME[part] for part in parts if part in _BY_NAME), (*SHIFTS, *HEIGHTS))
    doubts = dict.fromkeys(SHIFTS, _GEOCON) if order == "<" else {}
    return Contents(NAME, {ANY_VALUE: band}, dict.fromkeys(names, (ANY_VALUE, 1.0)), doubts)
