"""IGN France's text with a one-line header (.mnt, .tac): heights, or geocentric translations."""

from geoproof.errors import GeoproofError
from geoproof.grids.band import TRANSLATIONS
from geoproof.grids.contents import Contents
from geoproof.grids.formats import text
from geoproof.grids.formats.common import between, heights, named
from geoproof.grids.layout import Layout
from geoproof.grids.source import Source

NAME = "IGN one-line header"


def recognises(source: Source) -> bool:
    header = text.leading(text.first_lines(source, 1)[0][0])
    return (
        len(header) >= 11 and header[6] in (1, 2, 3, 4) and {header[7], header[9]} <= {0, 1} and header[8] in (1, 2, 3)
    )


def read(source: Source) -> Contents:
    ((line, end),) = text.first_lines(source, 1)
    west, east, south, north, dx, dy, *flags = text.leading(line)
    order, coordinates, count, precision = map(int, flags[:4])
    if count == 2 or any(flags[4 : 4 + count]):
        raise GeoproofError("it has two values a node, or a constant to apply, and the meaning of neither is known")
    lattice = between(south, north, west, east, dy, dx)
    # The nodes' own coordinates are rounded, and not always in the same order: only the header places them.
    nodes = text.rows(text.numbers(source, end, 2 * coordinates + count + precision), lattice)
    if order in (1, 3):
        nodes = nodes.reshape(lattice.columns, lattice.rows, -1).swapaxes(0, 1)
    values = nodes[:: -1 if order in (2, 3) else 1, :, 2 * coordinates :]
    return (
        heights(NAME, lattice, values[..., 0]) if count == 1 else named(NAME, Layout([lattice]), TRANSLATIONS, values)
    )
