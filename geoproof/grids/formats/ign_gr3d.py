"""IGN France's text with a four-line header: GR3D for geocentric translations, and GR1D for heights."""

import re

from geoproof.errors import GeoproofError
from geoproof.grids.band import TRANSLATIONS
from geoproof.grids.contents import Contents
from geoproof.grids.formats import text
from geoproof.grids.formats.common import HEIGHTS, between, heights, named
from geoproof.grids.layout import Layout
from geoproof.grids.source import Source

NAME = "IGN four-line header"
_SIGN = "the sign of the values in a GR1D file is unconfirmed; they are taken as they stand, so check a known point"


def recognises(source: Source) -> bool:
    return bool(re.match(rb"GR[13]D\b", text.first_lines(source, 1)[0][0]))


def read(source: Source) -> Contents:
    header = [(line, end) for line, end in text.first_lines(source, 4) if line.startswith(b"GR")]
    limits = text.leading(header[1][0][5:]) if len(header) > 1 else []
    if len(limits) != 6:
        raise GeoproofError("its second line does not give four limits and two spacings")
    west, east, south, north, dx, dy = limits
    lattice, width = between(south, north, west, east, dy, dx), 2 + int(header[0][0][2:3])
    nodes = [line.split() for line, _ in text.lines(source, header[-1][1])]
    nodes = [node[1:] if re.fullmatch(rb"0\d{4}", node[0]) else node for node in nodes]  # such as 00002
    if any(len(node) < min(len(nodes[0]), width + 1) or len(node) < width for node in nodes):
        raise GeoproofError("it is cut short, or a line is damaged")
    listed = text.converted([x for node in nodes for x in node[:width]]).reshape(-1, width)
    text.rows(listed, lattice)
    values = text.scatter(lattice, listed[:, 1], listed[:, 0], listed[:, 2:])
    if width == 5:
        return named(NAME, Layout([lattice]), TRANSLATIONS, values)
    contents = heights(NAME, lattice, values[..., 0])
    contents.doubts = dict.fromkeys(HEIGHTS, _SIGN)
    return contents
