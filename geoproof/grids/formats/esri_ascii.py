"""Esri's ASCII grid: a few keys, then rows from the north. It does not say what its axes are."""

from geoproof.errors import GeoproofError
from geoproof.grids.contents import Contents
from geoproof.grids.formats import text
from geoproof.grids.formats.common import heights
from geoproof.grids.layout import Lattice
from geoproof.grids.source import Source

NAME = "Esri ASCII"


def recognises(source: Source) -> bool:
    return text.first_lines(source, 1)[0][0].lower().startswith((b"ncols", b"nrows"))


def read(source: Source) -> Contents:
    header, start = {}, 0
    for line, end in text.first_lines(source, 8):
        if len(parts := line.lower().split()) != 2 or text.leading(line):
            break
        header[parts[0].decode("latin-1")], start = text.number(parts[1]), end

    def value(*keys: str) -> float:
        if not (found := [header[key] for key in keys if key in header]) or not abs(found[0]) < 1e9:
            raise GeoproofError(f"its header lacks a usable {keys[0]}")
        return found[0]

    dy, dx = value("cellsize", "dy"), value("cellsize", "dx")
    south = value("yllcenter", "yllcorner") + dy / 2 * ("yllcenter" not in header)
    west = value("xllcenter", "xllcorner") + dx / 2 * ("xllcenter" not in header)
    lattice = Lattice(south, west, dy, dx, int(value("nrows")), int(value("ncols")))
    values = text.rows(text.numbers(source, start), lattice)[::-1, :, 0]
    nodata = [header["nodata_value"]] if "nodata_value" in header else []
    return heights(NAME, lattice, values, projected=bool(lattice.fault()), nodata=nodata)
