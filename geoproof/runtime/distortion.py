"""Tissot's measures of a map projection, from its Jacobian."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from geoproof.errors import GeoproofError
from geoproof.runtime.catalogue import MethodInfo
from geoproof.runtime.ellipsoid import Ellipsoid

# Each axis of a map: its place in (east, north), and its sense.
_AXES = {"easting": (0, 1), "westing": (0, -1), "northing": (1, 1), "southing": (1, -1)}


@dataclass(frozen=True)
class Distortion:
    meridional_scale: Any
    parallel_scale: Any
    areal_scale: Any
    angular_distortion: Any  # the largest change of an angle, in degrees
    convergence: Any  # from true north to grid north, clockwise, in degrees


def is_projection(method: MethodInfo) -> bool:
    return (
        method.ellipsoids == 1
        and [axis.name for axis in method.inputs[:2]] == ["latitude", "longitude"]
        and len(method.outputs) >= 2
        and all(axis.name in _AXES for axis in method.outputs[:2])
    )


def distortion(method: MethodInfo, ellipsoids: tuple[Ellipsoid, ...], lat: Any, jacobian: np.ndarray) -> Distortion:
    """`jacobian` is in the method's own coordinates and `lat` in degrees."""
    if not is_projection(method):
        raise GeoproofError(f"{method} is not a map projection, so it has no distortion.")
    rows = {}
    for row, axis in enumerate(method.outputs[:2]):
        place, sense = _AXES[axis.name]
        rows[place] = sense * np.degrees(jacobian[..., row, :2])
    a, e2 = float(ellipsoids[0].a), float(ellipsoids[0].e2)
    with np.errstate(all="ignore"):
        cos_lat = np.cos(np.radians(lat))
        w2 = 1 - e2 * (1 - cos_lat**2)
        rho, parallel = a * (1 - e2) / w2**1.5, a * cos_lat / np.sqrt(w2)
        # The images on the map of unit steps north and east on the ground.
        north_x, north_y = rows[0][..., 0] / rho, rows[1][..., 0] / rho
        east_x, east_y = rows[0][..., 1] / parallel, rows[1][..., 1] / parallel
        # The sum and the difference of the ellipse's axes, in a form that does not cancel on a conformal map.
        both = np.hypot(east_x + north_y, east_y - north_x), np.hypot(east_x - north_y, east_y + north_x)
        measures = (
            np.hypot(north_x, north_y),
            np.hypot(east_x, east_y),
            np.abs(east_x * north_y - east_y * north_x),
            np.degrees(2 * np.arcsin(np.minimum(*both) / np.maximum(*both))),
            -np.degrees(np.arctan2(north_x, north_y)) + 0.0,
        )
    return Distortion(*(float(x) if np.ndim(x) == 0 else x for x in measures))
