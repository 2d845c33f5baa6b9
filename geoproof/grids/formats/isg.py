"""The International Service for the Geoid's text: a header of keys, then rows from the north."""

import re

from geoproof import units
from geoproof.errors import GeoproofError
from geoproof.grids.contents import Contents
from geoproof.grids.formats import text
from geoproof.grids.formats.common import count, heights
from geoproof.grids.layout import Lattice
from geoproof.grids.source import Source
from geoproof.runtime import quantities

NAME = "ISG"
_BEGIN = re.compile(rb"(?:^|[\r\n]|\xbf)\s{0,9}begin_of_head")
_REQUIRED = {"data format": "grid", "coord type": "geodetic", "data ordering": "n-to-s, w-to-e"}


def recognises(source: Source) -> bool:
    return bool(_BEGIN.search(source.head))


def _header(source: Source) -> tuple[dict[str, str], int]:
    header: dict[str, str] = {}
    for line, end in text.lines(source, source.head.index(b"begin_of_head")):
        if line.startswith(b"end_of_head"):
            return header, end
        key, *value = re.split("[:=]", line.replace(b"\xc2\xb0", b"\xb0").decode("latin-1").lower(), maxsplit=1)
        if value and value[0].strip() != "---":
            header[key.strip()] = value[0].strip()
    raise GeoproofError("it is cut short: its header has no end")


def _axis(low: float, high: float, spacing: float, nodes: float) -> tuple[float, float]:
    """The first node and the spacing. The limits are either the outermost nodes or the edges of their cells."""
    cells = count(low, high, spacing) - 1
    if nodes not in (cells, cells + 1):
        raise GeoproofError(f"its limits {low:g} and {high:g} do not fit {nodes:g} nodes every {spacing:g}")
    spacing = (high - low) / cells
    return low + spacing / 2 * (nodes == cells), spacing


def read(source: Source) -> Contents:
    header, end = _header(source)
    for key, wanted in _REQUIRED.items():
        if header.get(key, wanted) != wanted:
            raise GeoproofError(f"its {key} is {header[key]!r}, and only {wanted!r} is read")

    def value(key: str) -> float:
        if key not in header:
            raise GeoproofError(f"its header lacks {key!r}")
        return float(quantities.exact(header[key], units.ANGLE))

    rows, columns, west, east = value("nrows"), value("ncols"), value("lon min"), value("lon max")
    south, dy = _axis(value("lat min"), value("lat max"), value("delta lat"), rows)
    west, dx = _axis(west, east + 360 * (east < west), value("delta lon"), columns)
    lattice = Lattice(south, west, dy, dx, int(rows), int(columns))
    unit = units.unit(name := header.get("data units", header.get("units", "metre")))
    if unit is None or unit.dimension != "length":
        raise GeoproofError(f"its values are in {name!r}, which is no unit of length")
    values = text.rows(text.numbers(source, end), lattice)[::-1, :, 0]
    nodata = [text.number(header["nodata"])] if "nodata" in header else []
    return heights(NAME, lattice, values, scale=float(unit.size), unit_stated=True, nodata=nodata)
