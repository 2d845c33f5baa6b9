"""NOAA's GTX: a 40-byte header, then big-endian float32 rows from the south."""

import numpy as np

from geoproof.grids.band import Band
from geoproof.grids.contents import Contents
from geoproof.grids.formats.common import heights
from geoproof.grids.layout import Lattice, Layout
from geoproof.grids.source import Source

NAME = "GTX"
_NODATA = (-88.8888,)


def recognises(source: Source) -> bool:
    return source.size >= 40 and not Lattice(*source.unpack(">4d2i")).fault()


def read(source: Source) -> Contents:
    lattice = Lattice(*source.unpack(">4d2i"))
    values = source.last_array(">f4", 40, lattice.rows, lattice.columns)
    if _is_vertcon(lattice, values):
        return Contents(NAME, {"vertical_offset": Band(Layout([lattice]), [values], 1e-3, 0, _NODATA, 9999)})
    return heights(NAME, lattice, values, nodata=_NODATA)


def _is_vertcon(lattice: Lattice, values: np.ndarray) -> bool:
    """The three VERTCON grids were converted with their millimetres kept. As metres, their values are absurd."""
    shape = tuple(round(x, 4) for x in lattice._replace(west=lattice.west % 360 - 360))
    if shape not in [(24, west, 0.05, 0.05, 521, 461) for west in (-125, -107, -89)]:
        return False
    return bool(((np.abs(values) > 150) & (np.abs(values) < 9999)).mean() > 0.01)
