"""Gravsoft text, which EGM96's WW15MGH.GRD and OSGM15 for Ireland use: six numbers, then rows from the north."""

from collections.abc import Sequence

from geoproof.errors import GeoproofError
from geoproof.grids.contents import Contents
from geoproof.grids.formats import text
from geoproof.grids.formats.common import between, heights
from geoproof.grids.layout import Lattice
from geoproof.grids.source import Source

NAME = "Gravsoft"


def placed(header: Sequence[float]) -> tuple[Lattice, bool]:
    """The lattice, and whether it is in UTM coordinates."""
    south, north, west, east, dy, dx = map(float, header)
    projected = max(abs(south), abs(north)) > 100
    return between(south, north, west, east + 360 * (east < west and not projected), dy, dx), projected


def recognises(source: Source) -> bool:
    header = text.leading(b" ".join(line for line, _ in text.first_lines(source, 6)))[:6]
    return len(header) == 6 and header[0] < header[1] and min(header[4:]) > 0


def read(source: Source) -> Contents:
    values = text.numbers(source, 0)
    lattice, projected = placed(values[:6, 0].tolist())
    if fault := lattice.fault(projected):
        raise GeoproofError(fault)
    return heights(NAME, lattice, text.rows(values[8 if projected else 6 :], lattice)[::-1, :, 0], projected)
