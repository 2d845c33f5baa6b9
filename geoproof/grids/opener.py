"""From the value of a grid parameter to the bands that its formula reads."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from geoproof import units
from geoproof.errors import GeoproofError, GeoproofWarning
from geoproof.grids.band import ANY_HEIGHT, ANY_VALUE, PARTS, Band, unit_of
from geoproof.grids.grid import Grid
from geoproof.grids.sampler import Sampler

if TYPE_CHECKING:
    from geoproof.runtime.catalogue import ParameterInfo

# Both are the height of a reference surface above the ellipsoid.
_SAME = {"geoid_undulation": "hydroid_height", "hydroid_height": "geoid_undulation"}
_SAME["up_offset"] = "vertical_offset"  # as Geodetic TIFF calls it


def open_grid(value: Any, parameter: ParameterInfo) -> Sampler:
    """`value` is a path, a Grid, or the keywords of a Grid. `grid_parameter` describes the parameter's options."""
    grid, options = as_grid(value), parameter.options
    chosen = [_band(grid, name, options) for name in options["bands"]]
    if any(band.layout is not chosen[0].layout for band in chosen):
        raise GeoproofError(f"the bands {', '.join(options['bands'])} of {_named(grid)} lie on different nodes")
    axes = "projected" if chosen[0].layout.projected else "geographic"
    if options.get("axes", "geographic") not in (axes, "either"):
        raise GeoproofError(
            f"{_named(grid)} has {axes} axes, and this method needs {options.get('axes', 'geographic')}"
        )
    return Sampler(grid, chosen, parameter)


def as_grid(value: Any) -> Grid:
    if isinstance(value, Grid):
        return value._grid if isinstance(value, Sampler) else value
    if isinstance(value, Mapping):
        try:
            return Grid(**{**value, "subgrids": [as_grid(inner) for inner in value.get("subgrids", ())]})
        except TypeError:
            raise GeoproofError("a grid given by keywords needs bands, south, west and spacing, as Grid does") from None
    if not isinstance(value, str | os.PathLike):
        raise GeoproofError(f"expected the path of a grid file or a geoproof.Grid, not {type(value).__name__}")
    return Grid.open(value)


def _named(grid: Grid) -> str:
    return f"{grid.path.name} ({grid.format})" if grid.path else "the grid"


def _band(grid: Grid, name: str, options: Mapping[str, Any]) -> Band:
    contents, alone = grid._contents, len(options["bands"]) == 1
    for known in (name, _SAME.get(name)):
        if known in contents.bands:
            return contents.bands[known]
    found, factor = contents.readings.get(name, ("", 1.0))
    if name in PARTS and not options.get("borrows"):
        found = ""
    if grid.path is None:
        unlabelled = (ANY_VALUE, ANY_HEIGHT)[: 1 + (unit_of(name).dimension == "length")]
        found = next((x for x in unlabelled if x in contents.bands), "")
    if not (found and alone) or not (found in (ANY_VALUE, ANY_HEIGHT) or options.get("borrows")):
        holds: dict[tuple[str, ...], str] = {
            (ANY_HEIGHT,): "one height a node",
            (ANY_VALUE,): "one value a node, of another kind",
        }
        raise GeoproofError(
            f"{_named(grid)} holds {holds.get(grid.bands) or ', '.join(grid.bands)},"
            f" but {' and '.join(options['bands'])} {'is' if alone else 'are'} needed"
        )
    if name in contents.doubts:
        warnings.warn(f"{_named(grid)}: {contents.doubts[name]}.", GeoproofWarning, stacklevel=7)
    if "unit" in options and not contents.unit_stated and (unit := units.unit(options["unit"])):
        factor *= float(unit.size / unit_of(name).size)
    return contents.bands[found].scaled(factor)
