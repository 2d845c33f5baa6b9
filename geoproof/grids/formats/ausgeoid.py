"""AUSGeoid text: a line for each node, with the height and then the position in degrees, minutes and seconds."""

import re
from collections.abc import Iterator

import numpy as np

from geoproof.errors import GeoproofError
from geoproof.grids.contents import Contents
from geoproof.grids.formats import text
from geoproof.grids.formats.common import heights
from geoproof.grids.source import Source

NAME = "AUSGeoid text"
_ANGLE = rb" *(\d+)[ :]+(\d+)[ :]+([\d.]+)"
_NODE = re.compile(rb"GEO *(-?[\d.]+) +([NS])" + _ANGLE + rb" +([EW])" + _ANGLE)


def recognises(source: Source) -> bool:
    return any(_NODE.match(line) for line, _ in text.first_lines(source, 20))


def read(source: Source) -> Contents:
    listed = np.fromiter(_nodes(source), np.dtype((np.float64, 3)))
    lattice = text.lattice_of(listed[:, 0], listed[:, 1])
    text.rows(listed, lattice)
    return heights(NAME, lattice, text.scatter(lattice, listed[:, 0], listed[:, 1], listed[:, 2:])[..., 0])


def _nodes(source: Source) -> Iterator[tuple[float, float, float]]:
    started = False
    for line, _ in text.lines(source):
        if found := _NODE.match(line):
            started, parts = True, found.groups()
            yield _degrees(*parts[1:5]), _degrees(*parts[5:9]), text.number(parts[0])
        elif started and not line.startswith(b"<"):  # some are published inside a web page
            raise GeoproofError(f"it is cut short, or this line is damaged: {line[:60].decode('latin-1')!r}")


def _degrees(hemisphere: bytes, degrees: bytes, minutes: bytes, seconds: bytes) -> float:
    size = float(degrees) + float(minutes) / 60 + text.number(seconds) / 3600
    return -size if hemisphere in b"SW" else size
