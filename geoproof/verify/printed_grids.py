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


def printed_grids(section: Mapping[str, Sequence[Printed]]) -> dict[str, Grid]:
    """A grid for each parameter's symbol. The section's keys are `symbol.entry`."""
    tables: dict[str, dict[str, Sequence[Printed]]] = {}
    for key, printed in section.items():
        symbol, _, entry = key.partition(".")
        tables.setdefault(symbol, {})[entry] = printed
    return {symbol: _grid(symbol, table) for symbol, table in tables.items()}


def _numbers(printed: Sequence[Printed], kind: units.Kind) -> np.ndarray:
    return np.array([float(units.Exact(x.reading.number) * unit_size(x.reading, kind)) for x in printed])


def _grid(symbol: str, table: Mapping[str, Sequence[Printed]]) -> Grid:
    axes = _PROJECTED if table.keys() & _PROJECTED.keys() else _GEOGRAPHIC
    bands = {}
    for name in (name for name in table if name not in axes):
        unit = unit_of(name)
        bands[name] = _numbers(table[name], units.Kind(name, unit.dimension, unit.name, unit.size))
    if not table.keys() & axes.keys():  # the example prints only the interpolated values
        everywhere = {name: np.full((2, 2), values[0]) for name, values in bands.items()}
        return Grid(everywhere, south=-90, west=-180, spacing=(180, 360))
    ys, xs = (_numbers(table.get(name, ()), kind) for name, kind in axes.items())
    if min(len(ys), len(xs)) < 2 or any(len(values) != len(ys) * len(xs) for values in bands.values()):
        raise GeoproofError(f"[grids.{symbol}] needs two or more {' and '.join(axes)}, and a value for each pair.")
    order = np.ix_(np.argsort(ys), np.argsort(xs))
    return Grid(
        {name: values.reshape(len(ys), len(xs))[order] for name, values in bands.items()},
        south=ys.min(),
        west=xs.min(),
        spacing=[np.ptp(x) / (len(x) - 1) for x in (ys, xs)],
        projected=axes is _PROJECTED,
    )
