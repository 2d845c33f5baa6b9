"""NTv1: one big-endian grid of float64 shifts, with longitudes positive west and rows that start in the east."""

from geoproof.errors import GeoproofError
from geoproof.grids.band import SHIFTS, Band
from geoproof.grids.contents import Contents
from geoproof.grids.formats.common import between
from geoproof.grids.layout import Layout
from geoproof.grids.source import Source

NAME = "NTv1"


def recognises(source: Source) -> bool:
    return source.head.startswith(b"HEADER") and source.byte_order(8, 12) == ">"


def read(source: Source) -> Contents:
    south, north, east, west, dy, dx, unit = source.unpack(">" + "8xd" * 6 + "8x7s", 16)
    if unit != b"SECONDS":
        raise GeoproofError(f"its unit (TYPE) is {unit.decode('latin-1')!r}, not SECONDS")
    lattice = between(south, north, -west, -east, dy, dx)
    nodes = source.array(">f8", 192, lattice.rows, lattice.columns, 2)[:, ::-1]
    if source.data[192 + nodes.nbytes : 195 + nodes.nbytes] != b"END" and source.size > 192 + nodes.nbytes + 16:
        raise GeoproofError("it holds more nodes than its limits allow")
    layout = Layout([lattice])
    return Contents(NAME, {SHIFTS[0]: Band(layout, [nodes[..., 0]]), SHIFTS[1]: Band(layout, [nodes[..., 1]], -1)})
