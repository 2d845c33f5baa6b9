"""Gravsoft binary: a 64-byte header that opens with 777, then float32 rows from the north, padded to sixteens."""

from geoproof.grids.contents import Contents
from geoproof.grids.formats.common import heights
from geoproof.grids.formats.gravsoft import placed
from geoproof.grids.source import Source

NAME = "Gravsoft binary"


def recognises(source: Source) -> bool:
    return source.byte_order(0, 777) is not None


def read(source: Source) -> Contents:
    order = source.byte_order(0, 777)
    lattice, projected = placed(source.unpack(f"{order}6d", 4))
    values = source.last_array(f"{order}f4", 64, lattice.rows, -(-lattice.columns // 16) * 16)
    return heights(NAME, lattice, values[::-1, : lattice.columns], projected)
