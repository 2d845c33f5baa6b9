"""EGM96's WW15MGH.DAC: no header, and int16 centimetres every 15' from the north pole."""

import numpy as np

from geoproof.errors import GeoproofError
from geoproof.grids.contents import Contents
from geoproof.grids.formats.common import heights
from geoproof.grids.layout import Lattice
from geoproof.grids.source import Source

NAME = "EGM96 DAC"
_LATTICE = Lattice(-90, 0, 0.25, 0.25, 721, 1440)


def recognises(source: Source) -> bool:
    return source.size == 2 * _LATTICE.rows * _LATTICE.columns


def read(source: Source) -> Contents:
    both = [source.array(f"{order}i2", 0, _LATTICE.rows, _LATTICE.columns) for order in "<>"]
    sensible = [values for values in both if np.abs(values.astype(np.int32)).max() < 15000]
    if len(sensible) != 1:
        raise GeoproofError("its values are not geoid heights in either byte order")
    return heights(NAME, _LATTICE, sensible[0][::-1], scale=0.01, unit_stated=True)
