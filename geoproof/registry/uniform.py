"""One interface to every operation, however it was made, for the commands that take an OPERATION.

`route_of(op)` has `.inputs` and `.outputs` (each axis with `.name`, `.unit`, `.role`, `.factor`), `.given`, `.area`,
`.steps` and `.describe()`. `changed(op, ...)` is a copy with one thing altered. `sample(op, ...)` gives points in the
area of use, and `distance(axes, a, b)` the metres between points.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from geoproof import units
from geoproof.errors import GeoproofError
from geoproof.registry.axes import Axis, by_role, east_first, method_axes
from geoproof.registry.build import crs_route
from geoproof.registry.frames import frame_of
from geoproof.registry.operation import RouteOperation
from geoproof.registry.route import Area, Route, Step
from geoproof.runtime import catalogue
from geoproof.runtime.binding import bind, find_parameter
from geoproof.runtime.catalogue import AxisInfo, MethodInfo
from geoproof.runtime.ellipsoid import find_ellipsoid
from geoproof.runtime.operation import Operation, operation
from geoproof.verify.ground import EARTH_RADIUS

_HEIGHTS = 0, 2000


def route_of(op: Operation) -> Route:
    """An operation made from a method alone has no area of use."""
    if isinstance(op, RouteOperation):
        return op._route
    inputs, outputs = method_axes(op.method.inputs), method_axes(op.method.outputs)
    return Route(op.method.name, inputs, outputs, (Step(op._binding, inputs, outputs),), code=op.method.code)


def with_east_first(op: Operation) -> Operation:
    """The operation as `always_xy=True` would make it."""
    route = route_of(op)
    return _like(op, replace(route, inputs=east_first(route.inputs), outputs=east_first(route.outputs)))


def changed(
    op: Operation,
    parameters: Mapping[Any, Any] | None = None,
    *,
    ellipsoid: Any = None,
    target_ellipsoid: Any = None,
    method: int | str | MethodInfo | None = None,
    step: int | None = None,
) -> Operation:
    """A copy with the same axes, and other parameter values, ellipsoids or method.

    Another method keeps the values of the parameters that it shares; `parameters` gives the rest. `step` counts from
    0 in `route_of(op).stated`, and is needed only for a concatenation.
    """
    route = route_of(op)
    old = route.only_step if step is None else route.stated[step]
    was, info = old.binding.method, catalogue.method(method or old.binding.method)
    values = {p.code or p.name: x for p, x in zip(was.parameters, old.binding.values, strict=True)}
    values = {key: values[key] for p in info.parameters if (key := p.code or p.name) in values}
    for key, value in (parameters or {}).items():
        parameter = find_parameter(info, key)
        values[parameter.code or parameter.name] = value
    held = [*old.binding.ellipsoids, None, None]
    shapes = [held[i] if x is None else find_ellipsoid(x) for i, x in enumerate((ellipsoid, target_ellipsoid))]
    binding = bind(info, values, *shapes[: info.ellipsoids]).settling(**dict(old.binding.settled))
    new = replace(
        old,
        binding=binding,
        inputs=_sibling_axes(old.inputs, was.inputs, info.inputs),
        outputs=_sibling_axes(old.outputs, was.outputs, info.outputs),
    )
    return _like(op, replace(route, steps=tuple(new if x is old else x for x in route.steps), definition=None))


def _sibling_axes(axes: tuple[Axis, ...], was: Sequence[AxisInfo], now: Sequence[AxisInfo]) -> tuple[Axis, ...]:
    before, after = method_axes(was), method_axes(now)
    if before == after:
        return axes
    if {axis.role for axis in after} != {axis.role for axis in axes}:
        have, wanted = (", ".join(axis.name for axis in x) for x in (before, after))
        raise GeoproofError(f"The other method works on {wanted}, not on {have}.")
    return after


def _like(op: Operation, route: Route) -> Operation:
    return RouteOperation(route, op._backend, op._threads, op._errors)


def sample(op: Operation, count: int, seed: int = 0, area: Area | None = None) -> list[np.ndarray]:
    """Input coordinates of seeded points in the area of use: its four corners, its centre, then random ones."""
    route = route_of(op)
    if not (area := area or route.area):
        raise GeoproofError(f"{route} has no area of use.")
    fixed = np.array([(0, 0, 0), (1, 1, 1), (0, 1, 0), (1, 0, 1), (0.5, 0.5, 0.5)])
    shares = np.concatenate([fixed, np.random.default_rng(seed).random((max(count - 5, 0), 3))])[:count].T
    spans = (area.south, area.north), (area.west, area.east), _HEIGHTS
    return place(op, *(low * (1 - x) + high * x for (low, high), x in zip(spans, shares, strict=True)))


def place(op: Operation, lat: Any, lon: Any, height: Any = 0.0) -> list[np.ndarray]:
    """Input coordinates of positions given in degrees from Greenwich and metres."""
    route = route_of(op)
    lat, lon, height = np.broadcast_arrays(*(np.asarray(x, np.float64) for x in (lat, lon, height)))
    own = lon - float(route.prime_meridian)
    known = {"latitude": lat, "longitude": np.where(np.abs(own) > 180, (own + 180) % 360 - 180, own), "height": height}
    roles, crs = {axis.role for axis in route.inputs}, route.source_crs or {}
    if "X" in roles:
        shape = frame_of(crs).ellipsoid if crs else next(iter(route.steps[0].binding.ellipsoids), "WGS 84")
        geocentric = operation("Geographic/geocentric conversions", ellipsoid=shape)
        known |= dict(zip("XYZ", geocentric.forward(lat, lon, height), strict=True))
    elif roles - set(known) and "base_crs" in crs.get("components", [crs])[0]:
        projection = RouteOperation(crs_route(crs))
        known |= by_role(projection._route.outputs, projection.forward(*place(projection, lat, lon, height)))
    elif roles - set(known) and "base_crs" in (target := (route.definition or {}).get("target_crs", {})):
        # An engineering CRS is tied to the Earth only by this operation.
        projection = RouteOperation(crs_route(target))
        there = by_role(projection._route.outputs, projection.forward(*place(projection, lat, lon, height)))
        if not route.given and {axis.role for axis in route.outputs} <= set(there):
            known |= by_role(route.inputs, op.reverse(*(there[x.role] / float(x.factor) for x in route.outputs)))
    if missing := [axis.name for axis in route.inputs if axis.role not in known]:
        raise GeoproofError(f"{route} takes {' and '.join(missing)}, which no latitude and longitude determine.")
    return [known[axis.role] / float(axis.factor) for axis in route.inputs]


def distance(axes: Sequence[Axis], point: Sequence[Any], other: Sequence[Any]) -> np.ndarray:
    """Metres between nearby points, on a sphere; infinite where either has failed. An ordinate counts as metres."""
    with np.errstate(all="ignore"):
        first, second = ([np.asarray(x, np.float64) for x in p] for p in (point, other))
        lat = by_role(axes, first).get("latitude", 0.0)
        total: Any = 0.0
        for axis, x, y in zip(axes, first, second, strict=True):
            step = (y - x) * float(axis.factor)
            if axis.kind == units.LONGITUDE:
                step = (step - 360 * np.rint(step / 360)) * np.sin(np.radians(90 - np.abs(lat)))
            metres = float(axis.kind.size) * (EARTH_RADIUS if axis.kind.dimension == "angle" else 1)
            total = total + (step * metres) ** 2
        return np.where(np.isnan(total), np.inf, np.sqrt(total))
