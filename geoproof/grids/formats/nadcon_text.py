"""NADCON as text (.laa, .loa): a title, the binary form's eight header numbers, then the values."""

from geoproof.grids.contents import Contents
from geoproof.grids.formats import nadcon, text
from geoproof.grids.layout import Lattice
from geoproof.grids.source import Source

NAME = "NADCON text"


def recognises(source: Source) -> bool:
    (title, _), (line, _) = text.first_lines(source, 2)
    header = text.leading(line)
    is_header = len(header) == 8 and header[2] == 1 and header[7] == 0 and all(x.is_integer() for x in header[:2])
    return is_header and not text.leading(title)


def read(source: Source) -> Contents:
    line, end = text.first_lines(source, 2)[1]
    columns, rows, _, west, dx, south, dy, _ = text.leading(line)
    lattice = Lattice(south, west, dy, dx, int(rows), int(columns))
    return nadcon.assemble(NAME, source, lattice, text.rows(text.numbers(source, end), lattice)[..., 0])
