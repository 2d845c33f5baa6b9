"""Differences between points, in metres on the ground."""

import math
from collections.abc import Sequence
from typing import Any

from geoproof import units

EARTH_RADIUS = 6378137.0
COMPASS = {"easting": (1, 0), "westing": (-1, 0), "northing": (0, 1), "southing": (0, -1)}


def is_geographic(axes: Sequence[Any]) -> bool:
    return any(axis.kind.dimension == "angle" for axis in axes)


def weights(axes: Sequence[Any], point: Sequence[Any], radius: float = EARTH_RADIUS) -> list[float]:
    """Metres for one unit of each coordinate at a point, on a sphere.

    A bare ordinate's unit counts as a metre: where it is a degree, pass the axes that it stands for.
    """
    if any(axis.kind.arc for axis in axes):
        return _field_weights(axes, point, radius)
    latitudes = [float(x) for axis, x in zip(axes, point, strict=False) if axis.kind == units.LATITUDE]
    shrink = math.sin(math.radians(90 - abs(latitudes[0]))) if latitudes and math.isfinite(latitudes[0]) else 1
    return [
        float(axis.kind.size)
        * (radius if axis.kind.dimension == "angle" else 1)
        * (shrink if axis.kind == units.LONGITUDE else 1)
        for axis in axes
    ]


def _field_weights(axes: Sequence[Any], point: Sequence[Any], radius: float) -> list[float]:
    """For written angles, along a great circle. A hemisphere weighs as much as the angle that its name begins with."""
    metres = [math.radians(axis.kind.arc) * radius for axis in axes]
    angles = [axis.name.split()[0] for axis in axes]
    parts = [(angle, abs(float(x)) * size) for angle, x, size in zip(angles, point, metres, strict=False)]
    return [size or sum(x for owner, x in parts if owner == angle) for angle, size in zip(angles, metres, strict=True)]


def differences(axes: Sequence[Any], point: Sequence[Any], other: Sequence[Any]) -> list[float]:
    """other - point, subtracted at the precision of `point`. Longitudes wrap."""
    found = []
    for axis, x, y in zip(axes, point, other, strict=False):
        difference = -(x - y)
        if axis.kind == units.LONGITUDE and 180 < abs(difference) < math.inf:
            difference -= 360 * round(float(difference) / 360)
        found.append(float(difference))
    return found


def length(weighted: Sequence[float], delta: Sequence[float]) -> float:
    """Infinite if any part is NaN, so that a failed point is the worst."""
    total = math.hypot(*(w * x for w, x in zip(weighted, delta, strict=True)))
    return math.inf if math.isnan(total) else total


def distance(axes: Sequence[Any], point: Sequence[Any], other: Sequence[Any], radius: float = EARTH_RADIUS) -> float:
    return length(weights(axes, point, radius), differences(axes, point, other))
