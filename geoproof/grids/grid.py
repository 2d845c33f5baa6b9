"""The grid that users make or open."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from geoproof import units
from geoproof.errors import GeoproofError, suggestion
from geoproof.grids.band import ANY_HEIGHT, ANY_VALUE, Band, unit_of
from geoproof.grids.contents import Contents
from geoproof.grids.layout import Lattice, Layout
from geoproof.grids.source import MAPPED_FROM, Source
from geoproof.runtime import quantities


class Grid:
    """Named bands of values on evenly spaced nodes. Any parameter that takes a grid file takes a Grid.

    `bands` maps names to 2-D arrays, with rows from south to north and columns from west to east. A bare array is a
    band that any one-band parameter accepts. `latitude_offset` and `longitude_offset` are in arc-seconds, positive
    north and east; velocities in millimetres a year; all else in metres. NaN, a mask or `nodata` marks a gap.

    `south`, `west` and `spacing` (one number, or north-south then east-west) place the nodes, in degrees or, if
    `projected`, in metres. `subgrids` have the same bands, and take over where they lie.
    """

    def __init__(
        self,
        bands: Any,
        *,
        south: Any,
        west: Any,
        spacing: Any,
        projected: bool = False,
        nodata: float | None = None,
        subgrids: Sequence[Grid] = (),
    ) -> None:
        try:
            self._contents = _from_arrays(bands, south, west, spacing, bool(projected), nodata, subgrids)
        except GeoproofError as error:
            raise GeoproofError(f"Grid: {str(error).rstrip('.')}.") from None
        self._path: Path | None = None
        self._unit: str | None = None
        self._size = 0

    @staticmethod
    def open(path: str | os.PathLike[str], unit: str | None = None) -> Grid:
        """Read a file. Its content decides the format.

        `unit`, such as "mm" or "0.00001 arc-second", is that of the values in a file that does not state one.
        """
        from geoproof.grids import formats

        grid, source = Grid.__new__(Grid), Source(path)
        grid._contents, grid._path, grid._unit, grid._size = formats.read(source), source.path, unit, source.size
        if unit is not None:
            grid._contents = _in_unit(grid._contents, unit)
        return grid

    def __reduce__(self) -> tuple[Any, ...]:
        """A large file travels as its path, and anything else as its values."""
        if self._size >= MAPPED_FROM or (self._path and self._first.large):
            return _reopen, (self._path, self._unit, self._size)
        return Grid.__new__, (Grid,), vars(self)

    def __repr__(self) -> str:
        first, *others = self._first.layout.lattices
        origin = f"{self._path.name} ({self.format})" if self._path else "from arrays"
        more = f" and {len(others)} more grid{'s' * (len(others) > 1)}" if others else ""
        return f"<Grid {origin}: {', '.join(self.bands)} on {first.rows} x {first.columns} nodes{more}>"

    @property
    def _first(self) -> Band:
        return next(iter(self._contents.bands.values()))

    @property
    def path(self) -> Path | None:
        return self._path

    @property
    def format(self) -> str:
        return self._contents.format

    @property
    def bands(self) -> tuple[str, ...]:
        return tuple(self._contents.bands)

    @property
    def projected(self) -> bool:
        return self._first.layout.projected

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """South, west, north and east limits of all the nodes. East passes 180 where the grid crosses it."""
        nodes = self._first.layout.all
        return float(nodes.south.min()), float(nodes.west.min()), float(nodes.north.max()), float(nodes.east.max())

    def nodes(self, band: str | None = None) -> list[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """For each sub-grid: its rows' latitudes, its columns' longitudes, and a copy of the band's values."""
        if band is not None and band not in self.bands:
            raise GeoproofError(f"{self} has no band {band!r}.{suggestion(str(band), self.bands)}")
        found = self._contents.bands[band] if band else self._first
        return [
            (x.south + x.dy * np.arange(x.rows), x.west + x.dx * np.arange(x.columns), found.nodes(place))
            for place, x in enumerate(found.layout.lattices)
        ]


def _reopen(path: Path, unit: str | None, size: int) -> Grid:
    grid = Grid.open(path, unit)
    if grid._size != size:
        raise GeoproofError(f"{path} is no longer the file that this grid was read from.")
    return grid


def _array(name: str, values: Any) -> np.ndarray:
    try:
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(np.float64), np.nan)
        array = values if isinstance(values, np.memmap) else np.array(values)
        array = array.astype(np.float64) if array.dtype.kind in "OUS" else array
        if array.dtype.kind in "fiu" and array.ndim == 2:
            return array
    except (TypeError, ValueError, OverflowError):
        pass
    raise GeoproofError(f"band {name!r} must be a 2-D array of real numbers")


def _from_arrays(
    bands: Any, south: Any, west: Any, spacing: Any, projected: bool, nodata: Any, subgrids: Sequence[Grid]
) -> Contents:
    def number(name: str, value: Any, angle: units.Kind) -> float:
        try:
            return float(quantities.exact(value, units.LENGTH if projected else angle))
        except GeoproofError as error:
            raise GeoproofError(f"{name}: {error}") from None

    named = bands if isinstance(bands, Mapping) else {ANY_VALUE: bands}
    if not named or not all(isinstance(name, str) for name in named):
        raise GeoproofError("bands must be an array, or a mapping from names to arrays")
    arrays = {name: [_array(name, values)] for name, values in named.items()}
    pair = list(spacing) if isinstance(spacing, list | tuple | np.ndarray) and np.ndim(spacing) else [spacing] * 2
    if len(pair) != 2:
        raise GeoproofError("spacing must be one number, or two: north-south, then east-west")
    corner = number("south", south, units.LATITUDE), number("west", west, units.LONGITUDE)
    dy, dx = (number("spacing", x, units.ANGLE) for x in pair)
    if min(dy, dx) <= 0:
        raise GeoproofError("spacing must be positive: rows run from south to north, columns from west to east")
    lattices = [Lattice(*corner, dy, dx, *next(iter(arrays.values()))[0].shape)]
    if not isinstance(subgrids, list | tuple):
        raise GeoproofError("subgrids must be a list of Grids")
    for inner in subgrids:
        if not isinstance(inner, Grid) or set(inner.bands) != set(arrays) or inner.projected != projected:
            raise GeoproofError(f"a sub-grid must be a Grid with the same axes and bands, not {inner!r:.80}")
        lattices += inner._first.layout.lattices
        for name, found in arrays.items():
            found += [values for _, _, values in inner.nodes(name)]
    try:
        marks = () if nodata is None else (float(nodata),)
    except (TypeError, ValueError):
        raise GeoproofError(f"nodata must be a number, not {nodata!r:.40}") from None
    layout = Layout(lattices, projected)
    return Contents("arrays", {name: Band(layout, found, nodata=marks) for name, found in arrays.items()})


def _in_unit(contents: Contents, unit: Any) -> Contents:
    """The unlabelled band in a stated unit, as each quantity that has such a unit."""
    text = str(unit).strip()
    reading = quantities.read(text if text[:1].isdigit() or text[:1] == "." else f"1 {text}")
    if reading.unit is None or reading.number <= 0:
        raise GeoproofError(f"unit must be such as 'mm' or '0.00001 arc-second', not {unit!r}.")
    name, *others = contents.bands
    if others or contents.unit_stated or name not in (ANY_VALUE, ANY_HEIGHT):
        raise GeoproofError(f"This {contents.format} file fixes the unit of its values; leave unit= out.")
    readings = {
        wanted: (name, math.copysign(reading.number, sign) * float(reading.unit.size / unit_of(wanted).size))
        for wanted, (_, sign) in contents.readings.items()
        if unit_of(wanted).dimension == reading.unit.dimension
    }
    if not readings:
        raise GeoproofError(f"The values of this {contents.format} file cannot be in {reading.unit.name}.")
    return replace(contents, readings=readings, doubts={}, unit_stated=True)
