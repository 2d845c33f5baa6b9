"""Standard deviations and correlations in a table, and carrying them through an operation."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from geoproof import units
from geoproof.errors import GeoproofError
from geoproof.registry.axes import Axis, by_role
from geoproof.registry.uniform import route_of
from geoproof.runtime.ellipsoid import Ellipsoid, find_ellipsoid
from geoproof.runtime.operation import Operation

_ON_THE_GROUND = ("latitude", "longitude")


def sigma_axes(axes: Sequence[Axis]) -> list[Axis]:
    """That of a latitude or a longitude is in metres on the ground, as surveys state it."""
    return [
        Axis(f"sigma {axis.role}", "metre", "sigma", units.LENGTH)
        if axis.role in _ON_THE_GROUND
        else replace(axis, name=f"sigma {axis.name}", role="sigma")
        for axis in axes
    ]


def correlation_axes(count: int) -> list[Axis]:
    names = [f"correlation {i + 1}{j + 1}" if count > 2 else "correlation" for i, j in combinations(range(count), 2)]
    return [Axis(name, "unity", name, units.COEFFICIENT) for name in names]


def correlation_matrix(size: int, correlations: Sequence[np.ndarray], count: int) -> np.ndarray:
    matrix = np.tile(np.eye(size), (count, 1, 1))
    for (i, j), values in zip(combinations(range(size), 2), correlations, strict=False):
        matrix[:, i, j] = matrix[:, j, i] = values
    return matrix


def possible(sigmas: Sequence[np.ndarray], correlation: np.ndarray) -> np.ndarray:
    """Which points have a covariance that can exist."""
    least = np.linalg.eigvalsh(np.nan_to_num(correlation))[:, 0]
    return (np.min(sigmas, axis=0) >= 0) & (least > -1e-5)  # correlations are written to six digits


def propagate(
    op: Operation,
    reverse: bool,
    point: Sequence[np.ndarray],
    result: Sequence[np.ndarray],
    sigmas: Sequence[np.ndarray],
    correlation: np.ndarray,
    given: dict[str, Any],
) -> list[np.ndarray]:
    """The results' standard deviations, then their correlations, to first order."""
    route = route_of(op)
    if reverse and len(route.inputs) != len(route.outputs):
        raise GeoproofError(f"{route} changes dimension, so uncertainty cannot be carried through its reverse.")
    shapes = [x for step in route.steps for x in step.binding.ellipsoids] or [find_ellipsoid("WGS 84")]
    source, target = (result, point) if reverse else (point, result)
    with np.errstate(all="ignore"):
        slopes = op.jacobian(*source, errors="nan", **given)
        slopes = slopes * _metres(route.outputs, target, shapes[-1])[:, :, None]
        slopes = slopes / _metres(route.inputs, source, shapes[0])[:, None, :]
        if reverse:
            regular = (np.abs(np.linalg.det(slopes)) > 0)[:, None, None]
            slopes = np.where(regular, np.linalg.inv(np.where(regular, slopes, np.eye(len(point)))), np.nan)
        slopes = slopes * np.transpose(sigmas)[:, None, :]
        covariance = slopes @ correlation @ slopes.swapaxes(1, 2)
        sigma = np.sqrt(np.maximum(np.diagonal(covariance, axis1=1, axis2=2), 0)).T
        products = {(i, j): sigma[i] * sigma[j] for i, j in combinations(range(len(result)), 2)}
        return [*sigma, *(np.where(x == 0, 0, covariance[:, i, j] / x).round(6) for (i, j), x in products.items())]


def _metres(axes: Sequence[Axis], point: Sequence[np.ndarray], ellipsoid: Ellipsoid) -> np.ndarray:
    """For each point and axis, what a unit of the axis is in the unit of its standard deviation."""
    lat = np.radians(by_role(axes, point).get("latitude", 0.0))
    a, e2 = float(ellipsoid.a), float(ellipsoid.e2)
    w = np.sqrt(1 - e2 * np.sin(lat) ** 2)
    radii = {"latitude": a * (1 - e2) / w**3, "longitude": a * np.cos(lat) / w}
    sizes = [radii[axis.role] * float(axis.own_kind.size) if axis.role in radii else 1.0 for axis in axes]
    return np.transpose(np.broadcast_arrays(*sizes, point[0])[:-1])
