"""What the readers share."""

import math
from collections.abc import Sequence

import numpy as np

from geoproof.errors import GeoproofError
from geoproof.grids.band import ANY_HEIGHT, PARTS, VELOCITIES, Band
from geoproof.grids.contents import Contents
from geoproof.grids.layout import Lattice, Layout

HEIGHTS = "geoid_undulation", "hydroid_height", "vertical_offset", "ellipsoidal_height_offset"
NO_HEIGHT = 999  # metres: files mark gaps with -999, 9999 and the like, and no surface is this far from another


def count(low: float, high: float, spacing: float) -> int:
    """The nodes between two limits. Headers often round the spacing, so it need only fit to a third of a cell."""
    cells = (high - low) / spacing if spacing > 0 else math.nan
    if not 0.5 < cells < 1e9 or abs(cells - round(cells)) > 1 / 3:
        raise GeoproofError(f"its limits {low:g} and {high:g} do not fit its spacing {spacing:g}")
    return round(cells) + 1


def between(south: float, north: float, west: float, east: float, dy: float, dx: float) -> Lattice:
    """The lattice with nodes on these limits. The limits decide the exact spacing."""
    rows, columns = count(south, north, dy), count(west, east, dx)
    return Lattice(south, west, (north - south) / (rows - 1), (east - west) / (columns - 1), rows, columns)


def heights(
    format: str,
    lattice: Lattice,
    values: np.ndarray,
    projected: bool = False,
    scale: float = 1,
    unit_stated: bool = False,
    nodata: Sequence[float] = (),
) -> Contents:
    """A file of one length a node, which does not say what that length is."""
    band = Band(Layout([lattice], projected), [values], scale, nodata=nodata, limit=NO_HEIGHT / abs(scale))
    readings = HEIGHTS + tuple(x for x in PARTS if not (unit_stated and x in VELOCITIES))
    return Contents(format, {ANY_HEIGHT: band}, dict.fromkeys(readings, (ANY_HEIGHT, 1.0)), unit_stated=unit_stated)


def named(format: str, layout: Layout, names: Sequence[str], values: np.ndarray) -> Contents:
    """`values` is rows by columns by bands."""
    return Contents(format, {name: Band(layout, [values[..., k]]) for k, name in enumerate(names)})
