"""Ordnance Survey's OSTN and OSGM text for Great Britain. The nodes are projected ETRS89 positions."""

import numpy as np

from geoproof.grids.contents import Contents
from geoproof.grids.formats import text
from geoproof.grids.formats.common import named
from geoproof.grids.layout import Lattice, Layout
from geoproof.grids.source import Source

NAME = "OSTN"
_BANDS = "easting_offset", "northing_offset", "geoid_undulation"
_OSTN97 = Lattice(0, 0, 1000, 1000, 1401, 701)


def _has_header(line: bytes) -> bool:
    return line.lower().startswith(b"point_id,etrs89_easting")


def _is_ostn97(source: Source) -> bool:
    """Bare pairs of shifts, which are near (+90, -80) m in the south-west corner."""
    pairs = [text.leading(line) for line, _ in text.first_lines(source, 3)]
    return all(len(x) == 2 and 0 <= x[0] < 110 and -90 < x[1] <= 0 for x in pairs)


def recognises(source: Source) -> bool:
    ((line, _),) = text.first_lines(source, 1)
    node = text.leading(line)
    is_node = len(node) == 7 and node[0] == (node[1] + 701 * node[2]) / 1000 + 1
    return _has_header(line) or is_node or _is_ostn97(source)


def read(source: Source) -> Contents:
    ((line, end),) = text.first_lines(source, 1)
    if _is_ostn97(source):
        return named(NAME, Layout([_OSTN97], True), _BANDS[:2], text.rows(text.numbers(source, 0, 2), _OSTN97))
    listed = text.numbers(source, end if _has_header(line) else 0, 7)
    east, north, values, flag = listed[:, 1], listed[:, 2], listed[:, 3:6], listed[:, 6]
    values[flag == 0, 2] = np.nan  # no height datum
    values[(flag == 0) & (values[:, :2] == 0).all(axis=1)] = np.nan  # outside OSTN02
    lattice = text.lattice_of(north, east, projected=True)
    return named(NAME, Layout([lattice], True), _BANDS, text.scatter(lattice, north, east, values, projected=True))
