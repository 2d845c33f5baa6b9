"""EGM2008's Und_min files: no header, and a Fortran record of float32 for each parallel from pole to pole."""

import numpy as np

from geoproof.errors import GeoproofError
from geoproof.grids.contents import Contents
from geoproof.grids.formats.common import heights
from geoproof.grids.layout import Lattice
from geoproof.grids.source import Source

NAME = "EGM2008"
_PUBLISHED = 8640, 21600  # columns, at 2.5' and 1'


def _shape(source: Source) -> tuple[str | None, int] | None:
    """The byte order and the columns, from the first record's markers or, if those are zero, from the size."""
    if source.size < 4:
        return None
    for order in "<>":
        (length,) = source.unpack(f"{order}i")
        if length // 4 in _PUBLISHED or (length >= 16 and length % 8 == 0 and source.byte_order(length + 4, length)):
            return order, length // 4
    columns = next((x for x in _PUBLISHED if source.size == 4 * (x + 2) * (x // 2 + 1)), 0)
    return (None, columns) if columns and source.head[:4] == bytes(4) else None


def recognises(source: Source) -> bool:
    return _shape(source) is not None


def _order_of_values(source: Source, columns: int) -> str:
    """Along the equator, the heights are sensible in one byte order only."""
    offset = 4 * (columns + 2) * (columns // 4) + 4
    sizes = {order: np.abs(source.array(f"{order}f4", offset, columns)) for order in "<>"}
    orders = [order for order, x in sizes.items() if x.max() < 200 and np.median(x) > 1e-3]
    if len(orders) != 1:
        raise GeoproofError("its values are not geoid heights in either byte order")
    return orders[0]


def read(source: Source) -> Contents:
    order, columns = _shape(source) or (None, 0)
    rows = columns // 2 + 1
    source.need(4 * rows * (columns + 2))
    records = source.last_array(f"{order or _order_of_values(source, columns)}f4", 0, rows, columns + 2)
    return heights(NAME, Lattice(-90, 0, 360 / columns, 360 / columns, rows, columns), records[::-1, 1:-1])
