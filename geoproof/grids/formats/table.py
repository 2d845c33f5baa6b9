"""Plain text and CSV with a line for each node: latitude, longitude, value and perhaps an uncertainty.

A header that names the columns may put them in any order, among others. Nodes that are not listed have no value.
"""

import re
from typing import NamedTuple

import numpy as np

from geoproof.errors import GeoproofError
from geoproof.grids.contents import Contents
from geoproof.grids.formats import text
from geoproof.grids.formats.common import NO_HEIGHT, heights
from geoproof.grids.source import Source

NAME = "a table of latitude, longitude and value"
_LATITUDE = re.compile(rb"lat(?:itude)?(?![a-z])|breite|phi\b")
_LONGITUDE = re.compile(rb"lon(?:g|gitude)?(?![a-z])|l(?:ae|\xe4|\xc3\x84|\xc3\xa4|\xc4)nge|lambda\b")
_VALUE = re.compile(rb"undulation|separation|geoid|offset|value")


class _Table(NamedTuple):
    names: list[bytes]
    start: int
    width: int
    decimal_comma: bool


def _table(source: Source) -> _Table | None:
    """Found at the first line of numbers alone."""
    names: list[bytes] = []
    start = 0
    for line, end in text.lines(source, head=True):
        comma = b";" in line and b"," in line
        if 0 < len(text.leading(line, comma)) == len(text.fields(line, comma)):
            return _Table(names, start, len(text.fields(line, comma)), comma or b";" in line)
        line = re.sub(rb"\[.*?\]|\(.*?\)|[#\"]", b"", line.lower())
        names, start = (
            [x.strip() for x in re.split(rb"[,;\t]" if re.search(rb"[,;\t]", line) else rb" +", line.strip())],
            end,
        )
    return None


def _columns(table: _Table) -> list[int] | None:
    """Of the latitude, the longitude and the value."""
    found = [[k for k, name in enumerate(table.names) if x.match(name)] for x in (_LATITUDE, _LONGITUDE, _VALUE)]
    if len(table.names) == table.width and len(found[0]) == len(found[1]) == 1:
        position = found[0] + found[1]
        others = [k for k in range(table.width) if k not in position]
        value = found[2] or (others if len(others) == 1 else [k for k in others if k > max(position)])
        return [*position, value[0]] if value and (found[2] or table.width <= 4) else None
    return [0, 1, 2] if table.width in (3, 4) else None


def recognises(source: Source) -> bool:
    table = _table(source)
    return table is not None and _columns(table) is not None


def read(source: Source) -> Contents:
    table = _table(source)
    assert table is not None
    listed = text.numbers(source, table.start, table.width, table.decimal_comma)
    lat, lon, value = listed[:, _columns(table)].T
    lattice = text.lattice_of(lat, lon)
    if len(listed) < len(np.unique(lat)) + len(np.unique(lon)):
        raise GeoproofError("its points do not lie on evenly spaced rows and columns")
    # Poland's 2011 geoid marks gaps with 0. Where every other value is far from it, 0 cannot be a height.
    known = np.abs(value[(value != 0) & (np.abs(value) < NO_HEIGHT)])
    nodata = [0] if len(known) and known.min() > 20 else []
    return heights("text table", lattice, text.scatter(lattice, lat, lon, value[:, None])[..., 0], nodata=nodata)
