"""Where an operation is tested: its area of use, the user's own, or one chosen from its parameters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from geoproof import units
from geoproof.errors import GeoproofError
from geoproof.formulas.catalogue import definition
from geoproof.grids.grid import Grid
from geoproof.registry.route import Area, Step
from geoproof.registry.uniform import place, route_of
from geoproof.runtime.binding import Binding
from geoproof.runtime.operation import Operation
from geoproof.verify.subject import bind_values

Span = tuple[float, float]

_WORLD = Area(-90, 90, -180, 180)
_HEIGHTS = 0.0, 2000.0
_SCALE_CHANGE = 0.005  # a projection's own area ends where its scale has changed by this much
_FARTHEST_LATITUDE, _WIDEST = 84, 30
_AROUND_A_POINT = 1.0  # degrees


@dataclass(frozen=True)
class Region:
    """On the Earth, spans of latitude, longitude from Greenwich and height; otherwise one for each input."""

    spans: tuple[Span, ...]
    on_earth: bool
    source: str  # "area of use", "given" or "chosen from the parameters"

    def inputs(self, op: Operation, positions: np.ndarray) -> np.ndarray:
        """The operation's input coordinates. Both arrays have a row for each point."""
        if not self.on_earth:
            return positions
        lat, lon, height = positions.T
        return np.stack(place(op, lat, lon, height), axis=1)

    def holds(self, position: Sequence[float]) -> bool:
        if not self.on_earth:
            return all(low <= x <= high for x, (low, high) in zip(position, self.spans, strict=True))
        (south, north), (west, east), _ = self.spans
        return south <= position[0] <= north and (abs(position[0]) == 90 or (position[1] - west) % 360 <= east - west)

    def describe(self) -> dict[str, Any]:
        """`bounds` is what `area` takes."""
        spans = self.spans[1::-1] if self.on_earth else self.spans
        return {"bounds": [span[end] for end in (0, 1) for span in spans], "source": self.source}


def region_of(op: Operation, area: str | Sequence[float] | None = None) -> Region:
    """`area` is west, south, east, north; for inputs that are not on the Earth, all their lows and then their highs."""
    route = route_of(op)
    if not _is_on_earth(op):
        if area is not None:
            return Region(_spans(area, [axis.name for axis in route.inputs]), False, "given")
        return Region(_box(op), False, "chosen from the parameters")
    if area is not None:
        return _on_earth(_given_area(area), "given")
    step = route.stated[0]
    found = route.area or _from_parameters(step, float(route.prime_meridian))
    for extent in _grid_areas(step.binding):
        found = _overlap(found, extent)
    return _on_earth(found, "area of use" if route.area else "chosen from the parameters")


def _is_on_earth(op: Operation) -> bool:
    """Whether a latitude and a longitude lead to its inputs. A height alone does not depend on them."""
    try:
        return len(place(op, 0.0, 0.0)) > 1
    except GeoproofError:
        return False


def origin_of(step: Step, meridian: float) -> tuple[float | None, float | None]:
    """The first latitude and the first longitude among the parameters, the longitude from Greenwich."""
    lats, lons = _angles(step.binding, units.LATITUDE), _angles(step.binding, units.LONGITUDE)
    return lats[0] if lats else None, lons[0] + meridian if lons else None


def standard_parallels(step: Step) -> list[float]:
    return _angles(step.binding, units.LATITUDE, "standard parallel")


def _angles(binding: Binding, kind: units.Kind, named: str = "") -> list[float]:
    pairs = zip(binding.method.parameters, binding.values, strict=True)
    return [float(x) for parameter, x in pairs if parameter.kind == kind and named in parameter.name]


def _on_earth(area: Area, source: str) -> Region:
    south, north, west, east = (round(float(x), 9) for x in area)
    turns = 360 * math.floor((west + 180) / 360)
    return Region(((south, north), (round(west - turns, 9), round(east - turns, 9)), _HEIGHTS), True, source)


def _numbers(area: str | Sequence[float], names: Sequence[str]) -> list[float]:
    try:
        numbers = [float(x) for x in (area.replace("−", "-").split(",") if isinstance(area, str) else area)]
    except (TypeError, ValueError):
        numbers = []
    if len(numbers) != len(names) or not all(abs(x) < 1e12 for x in numbers):
        raise GeoproofError(f"The area is {len(names)} numbers ({', '.join(names)}), not {area!r}.")
    return numbers


def _spans(area: str | Sequence[float], names: Sequence[str]) -> tuple[Span, ...]:
    numbers = _numbers(area, [f"{end} {name}" for end in ("lowest", "highest") for name in names])
    spans = tuple(zip(numbers[: len(names)], numbers[len(names) :], strict=True))
    for name, (low, high) in zip(names, spans, strict=True):
        if low > high:
            raise GeoproofError(f"The area's lowest {name}, {low:g}, is above its highest, {high:g}.")
    return spans


def _given_area(area: str | Sequence[float]) -> Area:
    west, south, east, north = _numbers(area, ["west", "south", "east", "north"])
    east += 360 * (east < west)
    if not (-90 <= south <= north <= 90 and abs(west) <= 360 and 0 <= east - west <= 360):
        raise GeoproofError(f"The area is west, south, east, north in degrees, and {area!r} is not on the Earth.")
    return Area(south, north, west, east)


def _grid_areas(binding: Binding) -> list[Area]:
    extents = [x.extent for x in binding.values if isinstance(x, Grid) and not x.projected]
    return [Area(max(south, -90), min(north, 90), west, min(east, west + 360)) for south, west, north, east in extents]


def _overlap(area: Area, grid: Area) -> Area:
    """The grid's own extent if the two do not meet."""
    south, north = max(area.south, grid.south), min(area.north, grid.north)
    sides = [(max(area.west, grid.west + turn), min(area.east, grid.east + turn)) for turn in (0, -360, 360)]
    west, east = max(sides, key=lambda side: side[1] - side[0])
    if grid.east - grid.west >= 360 or area.east - area.west >= 360:
        west, east = min(area, grid, key=lambda x: x.east - x.west)[2:]
    return Area(south, north, west, east) if south < north and west < east else grid


def _from_parameters(step: Step, meridian: float) -> Area:
    lat, lon = origin_of(step, meridian)
    if lon is None:
        return _like_a_case(step.binding)
    parallels = standard_parallels(step)
    lat = sum(parallels) / len(parallels) if parallels else lat or 0.0
    try:
        return _of_little_distortion(step.binding, lat, lon - meridian, parallels or [lat], meridian)
    except GeoproofError:  # it is not a map projection
        reach = _AROUND_A_POINT
        return Area(max(lat - reach, -90), min(lat + reach, 90), lon - reach, lon + reach)


def _of_little_distortion(binding: Binding, lat: float, lon: float, parallels: list[float], meridian: float) -> Area:
    projection, heights = Operation(binding), [0.0] * (len(binding.method.inputs) - 2)

    def reach(north: int, east: int, start: float, most: float) -> float:
        steps = np.arange(0, max(most, 0) + 0.25, 0.5)
        found = projection.distortion(start + north * steps, lon + east * steps, *heights)
        scales = np.stack([found.meridional_scale, found.parallel_scale])
        with np.errstate(all="ignore"):
            good = (np.abs(scales / scales[:, :1] - 1) <= _SCALE_CHANGE).all(axis=0)
        return max(float(steps[-1] if good.all() else steps[np.argmin(good)]), 0.5)

    low, high = min(parallels), max(parallels)
    south = max(low - reach(-1, 0, low, low + _FARTHEST_LATITUDE), -90)
    north = min(high + reach(1, 0, high, _FARTHEST_LATITUDE - high), 90)
    if abs(lat) == 90:
        return Area(south, north, -180, 180)
    west, east = (lon + meridian + side * reach(0, side, lat, _WIDEST) for side in (-1, 1))
    return Area(south, north, west, east)


def _like_a_case(binding: Binding) -> Area:
    """The world, but for a polynomial, and a method whose own parameter sets all keep to a part of it."""
    cases = definition(binding.method.code).cases if binding.method.code else ()
    local = not binding.ellipsoids and any(x.kind == units.COEFFICIENT for x in binding.method.parameters)
    if not cases or _grid_areas(binding) or (not local and any(x.area[1][1] - x.area[1][0] > 180 for x in cases)):
        return _WORLD
    spans = _nearest_case(binding)[0]
    return Area(*spans[0], *spans[1])


def _nearest_case(binding: Binding) -> tuple[list[Span], Binding]:
    """The area and the values of the method's own parameter set that is most like this one."""
    method = binding.method

    def unlikeness(pair: tuple[list[Span], Binding]) -> float:
        values = zip(method.parameters, binding.values, pair[1].values, strict=True)
        numbers = [(float(x), float(y)) for parameter, x, y in values if parameter.kind.numeric]
        return sum(abs(x - y) / (abs(x) + abs(y)) for x, y in numbers if x != y)

    cases = [
        (list(case.area), bind_values(method, case.values, (case.ellipsoid, case.target_ellipsoid)))
        for case in (definition(method.code).cases if method.code else ())
    ]
    if not cases:
        raise GeoproofError(f"{method} has no area of its own: give one with area= (--area).")
    return min(cases, key=unlikeness)


def _box(op: Operation) -> tuple[Span, ...]:
    """The area of a like parameter set, moved with the evaluation point or the origin in the source coordinates."""
    route = route_of(op)
    step = route.steps[0]
    spans, like = _nearest_case(step.binding)
    values = zip(step.binding.method.parameters, step.binding.values, like.values, strict=True)
    moves = [
        float(x) - float(y)
        for parameter, x, y in values
        if (
            parameter.kind == units.ORDINATE and "evaluation point" in parameter.name and "target" not in parameter.name
        )
        or parameter.name.endswith(("origin I", "origin J"))
    ]
    spans = [(low + move, high + move) for (low, high), move in zip(spans, moves + [0.0] * len(spans), strict=False)]
    for grid in step.binding.values:
        if isinstance(grid, Grid) and grid.projected:
            south, west, north, east = grid.extent
            spans[:2] = (west, east), (south, north)
    ends = np.array(spans[: len(step.inputs)], float)
    if step.inverse:
        ends = np.array(Operation(step.binding).forward(*ends))
    own = {axis.role: end * float(axis.factor) for axis, end in zip(step.ends()[0], ends, strict=True)}
    if any(axis.role not in own for axis in route.inputs):
        raise GeoproofError(f"No area can be chosen for {route}: give one with area= (--area).")
    scaled = [sorted(own[axis.role] / float(axis.factor)) for axis in route.inputs]
    return tuple((float(low), float(high)) for low, high in scaled)
