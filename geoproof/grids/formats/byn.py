"""NRCan's BYN: an 80-byte header in arc-seconds, then rows of scaled integers from the north."""

from geoproof.errors import GeoproofError
from geoproof.grids.contents import Contents
from geoproof.grids.formats.common import between, heights
from geoproof.grids.source import Source

NAME = "BYN"
_HEADER = "4i2h4xdh6xh6x2h"


def _header(source: Source) -> tuple | None:
    for order in "<>" if source.size >= 80 else "":
        header = south, north, _, _, dy, dx, factor, size, _, data_order, _ = source.unpack(order + _HEADER)
        if south < north and min(dy, dx) > 0 and 1e-6 < factor < 1e12 and size in (2, 4) and data_order in (0, 1):
            return header
    return None


def recognises(source: Source) -> bool:
    return _header(source) is not None


def read(source: Source) -> Contents:
    *limits, factor, size, content, data_order, scaled = _header(source) or ()
    if content == 1:
        raise GeoproofError("it holds the errors of a model, not its values")
    if scaled:
        raise GeoproofError("its limits are scaled, and no public description says which way")
    lattice = between(*(x / 3600 for x in limits))
    values = source.last_array(f"{'><'[data_order]}i{size}", 80, lattice.rows, lattice.columns)
    return heights(NAME, lattice, values[::-1], scale=1 / factor, nodata=[32767] if size == 2 else [])
