"""A wellbore: one method's step, repeated from station to station."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from geoproof import units
from geoproof.errors import GeoproofError
from geoproof.registry.operation import RouteOperation
from geoproof.runtime.catalogue import AxisInfo
from geoproof.runtime.distortion import is_projection
from geoproof.runtime.execute import as_arrays, check_errors
from geoproof.runtime.operation import Operation
from geoproof.runtime.quantities import exact

_Scale = Callable[[Any, Any], Any]


class Wellbore:
    """A path that leaves the well reference point `start`, by an operation of a wellbore method.

    `start` is latitude and longitude, or easting and northing. A point scale factor flag other than 0 needs `scale`:
    the map projection's operation, or a function of easting and northing, or with flag 1 the factor itself. A factor
    may be a tuple, for easting and for northing.

    Stations run along the last axis of the arrays; earlier axes are separate wells, and broadcast with `start`.
    Each station is reached from the one before, so after a station that fails the rest of its well is NaN.
    """

    def __init__(self, operation: Operation, start: Any, *, scale: Any = None) -> None:
        given = [axis.name for axis in operation.method.given] if isinstance(operation, Operation) else []
        if "previous_local_northing" not in given:
            raise GeoproofError(f"A Wellbore takes an operation of a wellbore method, not {operation!r:.80}.")
        self._operation, self._method = operation, operation.method
        self._start = _position(start, self._method.outputs)
        flags = {parameter.symbol: value for parameter, value in operation.parameters.items()}
        self._psf_flag, self._needs_depth = flags.get("psf_flag"), bool(flags["dcf_flag"])
        if self._psf_flag and scale is None:
            raise GeoproofError(
                f"{self._method} with psf flag {self._psf_flag:g} needs scale=, such as the projection."
            )
        if not self._psf_flag and scale is not None:
            raise GeoproofError(f"{self._method} applies no point scale factor here, so it takes no scale=.")
        self._scale = _scale_function(scale, varies=self._psf_flag == 2) if self._psf_flag else None

    def __repr__(self) -> str:
        return f"<Wellbore {self._method}>"

    def forward(self, north: Any, east: Any, depth: Any = None, *, errors: str | None = None) -> tuple[Any, ...]:
        """Each station's position, from its local coordinates in metres. With dcf flag 0 `depth` may be left out."""
        return self._follow(self._operation.forward, (north, east), depth, errors, is_forward=True)

    def reverse(
        self, first: Any, second: Any, depth: Any = None, *, published: bool = False, errors: str | None = None
    ) -> tuple[Any, ...]:
        """Each station's local northing and easting, from its position."""
        step = partial(self._operation.reverse, published=published)
        return self._follow(step, (first, second), depth, errors, is_forward=False)

    def _follow(
        self, step: Callable[..., Any], coordinates: tuple[Any, Any], depth: Any, errors: str | None, is_forward: bool
    ) -> tuple[Any, ...]:
        errors = errors or self._operation._errors
        check_errors(errors)
        if depth is None and self._needs_depth:
            raise GeoproofError(f"{self._method} with dcf flag 2 needs the depth of each station.")
        names = [axis.name for axis in (self._method.inputs if is_forward else self._method.outputs)] + ["depth"]
        path = as_arrays([*coordinates, 0 if depth is None else depth], names)
        try:
            wells = np.broadcast_shapes(path[0].shape[:-1], self._start[0].shape)
        except ValueError:
            raise GeoproofError(f"start {self._start[0].shape} does not fit the paths {path[0].shape}.") from None
        stations = [np.atleast_1d(x) for x in path]
        results = np.empty((2, *wells, stations[0].shape[-1]))
        local: tuple[Any, ...] = (np.zeros(wells),) * 2
        position, factors = tuple(self._start), (1, 1)
        for index in range(results.shape[-1]):
            *known, down = (x[..., index] for x in stations)
            if self._scale and (index == 0 or self._psf_flag == 2):
                factors = _pair(self._scale(*position))
            # The keyword inputs are in this order, and only a method that has scale factors takes them.
            values = zip(self._method.given, (down, *local, *position, *factors), strict=False)
            try:
                found = step(*known, errors=errors, **{axis.name: value for axis, value in values})
            except GeoproofError as error:
                raise _at_station(error, index, bool(wells)) from None
            results[0, ..., index], results[1, ..., index] = found
            local, position = (tuple(known), found) if is_forward else (found, tuple(known))
        if path[0].ndim == 0:
            return tuple(x[..., 0] if wells else float(x[0]) for x in results)
        return tuple(results)


def _at_station(error: GeoproofError, index: int, many: bool) -> GeoproofError:
    point, found, cause = str(error).partition("): ")
    if not (found and point.startswith("Point at index ")):
        return error
    well = point.removeprefix("Point at index ").rpartition(" (")[0]
    return GeoproofError(f"Station at index {index}{f' of well {well}' * many}: {cause}")


def _position(start: Any, axes: tuple[AxisInfo, ...]) -> list[np.ndarray]:
    names = [axis.name for axis in axes]
    try:
        first, second = [start] if isinstance(start, str) else start
    except (TypeError, ValueError):
        raise GeoproofError(f"start must be the well reference point's {' and '.join(names)}.") from None
    pairs = zip((first, second), axes, strict=True)
    values = [float(exact(x, axis.kind)) if isinstance(x, str) else x for x, axis in pairs]
    return [x.astype(np.float64) for x in as_arrays(values, [f"The start's {name}" for name in names])]


def _pair(factor: Any) -> tuple[Any, Any]:
    if isinstance(factor, tuple) and len(factor) != 2:
        raise GeoproofError("scale must be one factor, or a tuple of those for easting and northing.")
    return factor if isinstance(factor, tuple) else (factor, factor)


def _scale_function(scale: Any, varies: bool) -> _Scale:
    if isinstance(scale, Operation):
        return partial(_grid_scales, _in_metres(scale))
    if callable(scale):
        return scale
    if varies:
        raise GeoproofError("With psf flag 2, scale must be the projection or a function of easting and northing.")
    factors = tuple(as_arrays(_pair(scale), ["scale"] * 2))
    if not all((factor > 0).all() for factor in factors):
        raise GeoproofError(f"scale must be positive, not {scale!r:.60}.")
    return partial(_constant, factors)


def _constant(factors: Any, easting: Any, northing: Any) -> Any:
    return factors


def _in_metres(projection: Operation) -> Operation:
    """The projection in its method's own coordinates, which are then the wellbore's."""
    method = projection.method
    fits = is_projection(method) and len(method.inputs) == 2 and not method.given
    if isinstance(projection, RouteOperation):
        axes = projection._route.outputs[:2]
        fits &= all(axis.factor == units.ONE and axis.role in ("easting", "northing") for axis in axes)
    if not fits or [axis.name for axis in method.outputs] != ["easting", "northing"]:
        raise GeoproofError(
            f"scale must be a map projection to easting and northing in metres, not {projection!r}. "
            "For another grid, give a function of easting and northing."
        )
    return Operation(projection._binding)


def _grid_scales(projection: Operation, easting: Any, northing: Any) -> tuple[Any, Any]:
    """Length on the map over length on the ground, along grid east and along grid north."""
    lat, lon = projection.reverse(easting, northing)
    assert projection.ellipsoid is not None
    a, e2, phi = float(projection.ellipsoid.a), float(projection.ellipsoid.e2), np.radians(lat)
    w = np.sqrt(1 - e2 * np.sin(phi) ** 2)
    radii = np.stack([a * (1 - e2) / w**3, a * np.cos(phi) / w], axis=-1)
    with np.errstate(all="ignore"):
        east, north = np.moveaxis(np.degrees(projection.jacobian(lat, lon)), -2, 0) / radii
        area = np.abs(east[..., 0] * north[..., 1] - east[..., 1] * north[..., 0])
        return area / np.linalg.norm(north, axis=-1), area / np.linalg.norm(east, axis=-1)
