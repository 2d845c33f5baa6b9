"""Interpolation in a grid. The grid says which nodes surround a point; the weights are here, and nowhere else."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from sympy import Add, pi

from geoproof.formulas.language.sheet import Sheet
from geoproof.formulas.language.symbols import Expr, FormulaError, as_expression, parameter
from geoproof.grids.band import unit_of
from geoproof.units import CRS_CODE, FILE


@dataclass(frozen=True)
class Scheme:
    """The weights of consecutive nodes along one axis, for a point t spacings past the node of reference."""

    name: str
    weights: Callable[[Expr], Sequence[Expr]]


# Nodes 0 and 1.
BILINEAR = Scheme("bilinear", lambda t: (1 - t, t))
# Nodes -1, 0 and 1, where 0 is the nearest: the parabola through them, as in NGS's NADCON 5.
BIQUADRATIC = Scheme("biquadratic", lambda t: (t * (t - 1) / 2, 1 - t**2, t * (t + 1) / 2))
# Nodes -1 to 2: the cubic whose slopes at 0 and 1 are central differences, as in Geoscience Australia's DynAdjust.
BICUBIC = Scheme(
    "bicubic",
    lambda t: (
        (-(t**3) + 2 * t**2 - t) / 2,
        (3 * t**3 - 5 * t**2 + 2) / 2,
        (-3 * t**3 + 4 * t**2 + t) / 2,
        (t**3 - t**2) / 2,
    ),
)

interpolation_crs = parameter(1048, "interpolation_crs", CRS_CODE)

_WINDOW = "inside", "complete", "south", "dy", "row", "west", "dx", "column", "turn"


def grid_parameter(key: int | str, symbol: str, *bands: str, **options: Any) -> Any:
    """A parameter whose value is a grid that holds these bands.

    `axes` is "geographic" (the default), "projected" or "either". `unit` is that of values whose file does not
    say what they are. With `borrows`, a file made to hold another quantity may hold this one.
    """
    return parameter(key, symbol, FILE, opener="geoproof.grids.opener:open_grid", bands=list(bands), **options)


def is_projected(s: Sheet, grid: Expr) -> bool:
    """For a grid with `axes="either"`: opens the special case in which its axes are northing and easting."""
    if not s.has(name := f"projected_{grid}"):
        s.look_up(grid, "is_projected", (), [name])
    return s.when(s[name] > 0, "projected grid")


def interpolate(
    s: Sheet,
    grid: Expr,
    north: Expr,
    east: Expr,
    *names: str,
    scheme: Scheme = BILINEAR,
    projected: bool | None = None,
    at: Sequence[Expr] = (),
) -> tuple[Expr, ...]:
    """One step for each of the grid's bands, under these names, in radians, metres or metres a year.

    The point is a latitude and a longitude or, in a projected grid, a northing and an easting. `at` is what else the
    nodes depend on, such as the epoch.
    """
    bands, tag = grid.options["bands"], names[0]
    if len(names) != len(bands):
        raise FormulaError(f"Interpolating {grid} takes a name for each of {', '.join(bands)}.")
    if not (grid.options.get("axes") == "projected" if projected is None else projected):
        north, east = north * 180 / pi, east * 180 / pi
    span = range(len(scheme.weights(north)))
    labels = [f"{x}_{tag}" for x in _WINDOW] + [f"{name}_{j}{i}" for name in names for j in span for i in span]
    inside, complete, south, dy, row, west, dx, column, turn, *_ = s.look_up(
        grid, f"{scheme.name}_window", (north, east, *at), labels
    )
    s.require(inside > 0, "the point is outside the grid")
    s.require(complete > 0, "the grid has no value at a node beside the point")
    s[f"y_{tag}"] = (north - south) / dy - row
    s[f"x_{tag}"] = (east - west - turn) / dx - column
    for axis in "yx":
        for k, weight in enumerate(scheme.weights(s[f"{axis}_{tag}"])):
            s[f"w{axis}{k}_{tag}"] = weight
    for name, band in zip(names, bands, strict=True):
        for j in span:
            s[f"{name}_{j}"] = Add(*(s[f"wx{i}_{tag}"] * s[f"{name}_{j}{i}"] for i in span))
        s[name] = as_expression(unit_of(band).size) * Add(*(s[f"wy{j}_{tag}"] * s[f"{name}_{j}"] for j in span))
    return tuple(s[name] for name in names)
