"""The points at which an operation is tested: the hard places, then seeded ones."""

import math
import numbers
import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from geoproof import units
from geoproof.auditing.region import Region, origin_of, standard_parallels
from geoproof.errors import GeoproofError
from geoproof.registry.axes import Axis
from geoproof.registry.route import Route
from geoproof.registry.uniform import distance, route_of
from geoproof.runtime.operation import Operation
from geoproof.runtime.quantities import exact

COUNT, MOST = 100, 1_000_000
SEEDED = "seeded"
OUTSIDE = " (outside the area)"  # ends the name of a place that is shown but not judged

_CLOSES = 1e-3  # metres; outside the area, a point that does not come back so near has no unique image
_ATTEMPTS = 50  # seeded points that may fail for each that is kept


@dataclass(frozen=True)
class Point:
    place: str
    inputs: tuple[str, ...]  # exact decimals


def whole_number(name: str, value: Any, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not low <= int(value) <= high:
        raise GeoproofError(f"The {name} must be a whole number from {low} to {high:,}, not {value!r}.")
    return int(value)


def checked_operation(op: Any) -> Route:
    if not isinstance(op, Operation):
        raise GeoproofError(f"Expected an operation, such as geoproof.from_crs(27700), not {op!r:.60}.")
    return route_of(op)


def keyword_inputs(route: Route, given: Mapping[str, Any]) -> dict[str, float]:
    """The epoch and its like, which are the same for all points."""
    given, axes = {key: x for key, x in given.items() if x is not None}, {axis.name: axis for axis in route.given}
    if extra := [name for name in given if name not in axes]:
        raise GeoproofError(f"{route} takes no {extra[0]}.")
    if missing := [name for name in axes if name not in given]:
        flag = f"--{missing[0].replace('_', '-')}" if missing[0].endswith("epoch") else f"--given {missing[0]}=VALUE"
        raise GeoproofError(f"{route} needs {missing[0]}= ({flag}).")
    return {name: float(exact(given[name], axis.kind)) for name, axis in axes.items()}


def decimals_of(axis: Axis, of_a_metre: int) -> int:
    """The decimals that resolve about as much on the ground as so many of a metre."""
    if axis.kind.discrete:
        return 0
    if axis.kind.dimension == "angle":
        return of_a_metre + round(math.log10(float(axis.own_kind.size) * 6e6))
    return of_a_metre + 5 * (axis.kind == units.ORDINATE or bool(axis.kind.arc))


def choose_points(op: Operation, region: Region, count: int, seed: int, given: Mapping[str, float]) -> list[Point]:
    """`count` points that the operation can transform. At least a quarter are seeded."""
    count, seed = whole_number("count", count, 1, MOST), whole_number("seed", seed, 0, 2**63)
    places = [
        (name + OUTSIDE * (not region.holds(position)), position)
        for name, position in _hard_places(route_of(op), region)
    ]
    places.sort(key=lambda pair: pair[0].endswith(OUTSIDE))
    unique: dict[tuple[str, ...], Point] = {}
    for point in _usable(op, region, places, given):
        unique.setdefault(point.inputs, point)
    points = list(unique.values())[: count - math.ceil(count / 4)]
    generator, tried = random.Random(seed), 0  # Python promises the same `random()` in every version
    while len(points) < count:
        if tried > _ATTEMPTS * max(len(points), 20):
            raise GeoproofError(f"{route_of(op)} transforms almost no point of its area: give another (--area).")
        batch = max(count - len(points), 50)
        drawn = [[low + (high - low) * generator.random() for low, high in region.spans] for _ in range(batch)]
        points += _usable(op, region, [(SEEDED, position) for position in drawn], given)
        tried += batch
    return points[:count]


def _usable(
    op: Operation, region: Region, places: Sequence[tuple[str, Sequence[float]]], given: Mapping[str, Any]
) -> list[Point]:
    route = route_of(op)
    decimals = [decimals_of(axis, 4) for axis in route.inputs]
    rows = region.inputs(op, np.array([position for _, position in places], float))
    texts = [tuple(_decimal(x, n) for x, n in zip(row, decimals, strict=True)) for row in rows]
    inputs = np.array(texts, float).T
    outputs = op.forward(*inputs, errors="nan", **given)
    good: Any = np.isfinite(outputs).all(axis=0)
    outside = np.array([name.endswith(OUTSIDE) for name, _ in places])
    if outside.any() and not any(step.binding.method.irreversible for step in route.steps):
        good &= ~outside | (distance(route.inputs, list(inputs), op.reverse(*outputs, errors="nan", **given)) < _CLOSES)
    return [Point(name, text) for (name, _), text, keep in zip(places, texts, good, strict=True) if keep]


def _decimal(value: float, decimals: int) -> str:
    text = f"{round(float(value), decimals) + 0.0:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def _hard_places(route: Route, region: Region) -> Iterator[tuple[str, Sequence[float]]]:
    middle = [(low + high) / 2 for low, high in region.spans]
    yield "centre", middle
    if not region.on_earth:
        yield "origin", [0.0] * len(middle)
        for end, name in enumerate(("low", "high")):
            yield f"{name} corner", [span[end] for span in region.spans]
            for place, span in enumerate(region.spans):
                yield f"{name} edge of axis {place + 1}", [*middle[:place], span[end], *middle[place + 1 :]]
        return
    (south, north), (west, east), _ = region.spans
    lat, lon = middle[:2]
    lat0, lon0 = origin_of(route.stated[0], float(route.prime_meridian))
    aside = lon + (east - west) / 4  # off the central meridian, where many terms vanish
    places: list[tuple[str, float, float]] = [] if lon0 is None else [("origin", lat0 or 0.0, lon0)]
    places += [("north pole", 90, lon), ("south pole", -90, lon)]
    places += [("antimeridian", lat + (north - south) / 4, side) for side in (180, -180)]
    for row, y in (("south", south), ("north", north)):
        places += [(f"{row}-{column} corner", y, x) for column, x in (("west", west), ("east", east))]
    if lon0 is not None:
        places += [("meridian of the origin", y, lon0) for y in (south, north)]
    if lat0 is not None:
        places += [("parallel of the origin", lat0, x) for x in (west, east)]
    places += [("standard parallel", y, aside) for y in standard_parallels(route.stated[0])]
    places += [("south edge", south, lon), ("north edge", north, lon), ("west edge", lat, west)]
    places += [("east edge", lat, east), ("equator", 0, aside), ("Greenwich meridian", lat, 0)]
    for name, y, x in places:
        yield name, (y, x, 0.0)
