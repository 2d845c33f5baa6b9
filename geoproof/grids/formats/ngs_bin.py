"""NGS's geoid .bin: a 44-byte header, then float32 rows from the south, in either byte order."""

from geoproof.grids.contents import Contents
from geoproof.grids.formats.common import heights
from geoproof.grids.layout import Lattice
from geoproof.grids.source import Source

NAME = "NGS bin"


def recognises(source: Source) -> bool:
    order = source.byte_order(40, 1)
    return order is not None and not Lattice(*source.unpack(f"{order}4d2i")).fault()


def read(source: Source) -> Contents:
    order = source.byte_order(40, 1)
    lattice = Lattice(*source.unpack(f"{order}4d2i"))
    values = source.last_array(f"{order}f4", 44, lattice.rows, lattice.columns)
    return heights(NAME, lattice, values)
