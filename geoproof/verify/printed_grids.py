"""Grids from the nodes that a worked example prints."""

from collections.abc import Mapping, Sequence

import numpy as np

from geoproof import units
from geoproof.errors import GeoproofError
from geoproof.grids.band import unit_of
from geoproof.grids.grid import Grid
from geoproof.runtime.quantities import unit_size
from geoproof.verify.example_file import Printed

_GEOGRAPHIC = {"latitudes": units.LATITUDE, "longitudes": units.LONGITUDE}
_PROJECTED = {"northings": units.LENGTH, "eastings": units.LENGTH}


def kind_of(band: str) -> units.Kind:
    unit = unit_of(band)
    return units.Kind(band, unit.dimension, unit.name, unit.size)


def printed_grids(section: Mapping[str, Sequence[Printed]], instead: Mapping[str, units.Exact]) -> dict[str, Grid]:
    """A grid for each parameter's symbol. The section's keys are `symbol.entry`; `instead` replaces lone values."""
    tables: dict[str, dict[str, np.ndarray]] = {}
    for key, printed in section.items():
        symbol, _, entry = key.partition(".")
        kind = (_GEOGRAPHIC | _PROJECTED).get(entry) or kind_of(entry)
        numbers = np.array([float(instead[key])]) if key in instead else _numbers(printed, kind)
        tables.setdefault(symbol, {})[entry] = numbers
    return {symbol: _grid(symbol, table) for symbol, table in tables.items()}


def _numbers(printed: Sequence[Printed], kind: units.Kind) -> np.ndarray:
    return np.array([float(units.Exact(x.reading.number) * unit_size(x.reading, kind)) for x in printed])


def _grid(symbol: str, table: Mapping[str, np.ndarray]) -> Grid:
    axes = _PROJECTED if table.keys() & _PROJECTED.keys() else _GEOGRAPHIC
    bands = {name: values for name, values in table.items() if name not in axes}
    if not table.keys() & axes.keys():  # the example prints only the interpolated values
        everywhere = {name: np.full((2, 2), values[0]) for name, values in bands.items()}
        return Grid(everywhere, south=-90, west=-180, spacing=(180, 360))
    ys, xs = (table.get(name, np.empty(0)) for name in axes)
    if min(len(ys), len(xs)) < 2 or any(len(values) != len(ys) * len(xs) for values in bands.values()):
        raise GeoproofError(f"[grids.{symbol}] needs two or more {' and '.join(axes)}, and a value for each pair.")
    order = np.ix_(np.argsort(ys), np.argsort(xs))
    dy, dx = (np.ptp(x) / (len(x) - 1) for x in (ys, xs))
    # The printed cell is not the first of a national grid. Empty nodes before it let its row and column count.
    rows, columns = (1, 2) if axes is _PROJECTED else (0, 0)
    nodes = {name: values.reshape(len(ys), len(xs))[order] for name, values in bands.items()}
    return Grid(
        {name: np.pad(values, ((rows, 0), (columns, 0)), constant_values=np.nan) for name, values in nodes.items()},
        south=ys.min() - rows * dy,
        west=xs.min() - columns * dx,
        spacing=(dy, dx),
        projected=axes is _PROJECTED,
    )
