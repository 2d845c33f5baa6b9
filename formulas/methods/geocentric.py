"""Geographic and geocentric coordinates, and the geographic forms of geocentric transformations."""

from collections.abc import Callable
from functools import partial
from typing import Any

from sympy import atan, atan2, cos, sin, sqrt

from geoproof.formulas import (
    GEOCENTRIC,
    GEOGRAPHIC,
    GEOGRAPHIC_3D,
    ON_TARGET_ELLIPSOID,
    Case,
    Expr,
    Method,
    Results,
    Sheet,
    a,
    b,
    e2,
    ep2,
    exactly,
    method,
)
from geoproof.formulas.blocks import geocentric_position, surface_position
from geoproof.formulas.geodesy import prime_vertical_radius

_WORLD = (-90, 90), (-180, 180)
_ZERO_HEIGHT = (
    "The source height is taken as zero. At a height of 1 km the same point would land elsewhere by up to 16 mm for"
    " each 100 m of the shift: use the 3D method where that matters."
)


@method(
    9602,
    source=GEOGRAPHIC_3D,
    target=GEOCENTRIC,
    approximate_reverse=(
        "0.0095",
        "The published reverse is one step of Bowring's iteration, which parts with height.",
    ),
    cases=[
        Case("WGS 84, near the surface", (), (*_WORLD, (-11000, 9000)), "WGS 84"),
        Case("International 1924, to low orbits", (), (*_WORLD, (0, 1000000)), "International 1924"),
        Case("a sphere", (), (*_WORLD, (-100000, 100000)), {"a": 6371000}),
    ],
)
def geographic_to_geocentric(s: Sheet, lat: Expr, lon: Expr, h: Expr) -> Results:
    if h == 0:  # as the first step from geographic 2D
        s.X, s.Y, s.Z = surface_position(lat, lon, a=a, e2=e2)
    else:
        s.X, s.Y, s.Z = geocentric_position(lat, lon, h, a=a, e2=e2)
    return s.X, s.Y, s.Z


@geographic_to_geocentric.published_reverse
def bowring(s: Sheet, X: Expr, Y: Expr, Z: Expr) -> Results:
    s.p = sqrt(X**2 + Y**2)
    s.q = exactly(atan(Z * a / (s.p * b)), atan2(Z * a, s.p * b))
    s.lat = atan2(Z + ep2 * b * sin(s.q) ** 3, s.p - e2 * a * cos(s.q) ** 3)
    s.nu = prime_vertical_radius(s.lat)
    # p / cos(lat) is 0/0 on the axis. With the printed p - e2 a cos^3 q = R cos(lat) and p b = r cos(q), it is this.
    s.R = sqrt((Z + ep2 * b * sin(s.q) ** 3) ** 2 + (s.p - e2 * a * cos(s.q) ** 3) ** 2)
    s.r = sqrt((Z * a) ** 2 + (s.p * b) ** 2)
    return s.lat, atan2(Y, X), exactly(s.p / cos(s.lat), s.R / (1 - e2 * a * b * cos(s.q) ** 2 / s.r)) - s.nu


def between_geographic(code: int, inner: Method, dimensions: int, **declaration: Any) -> Method:
    """A geocentric transformation between geographic coordinates: 9602, the transformation, and 9602 backwards.

    In two dimensions the source height is taken as zero and the target height is dropped, as 9659 has it.
    The published reverse is the same chain around that of the transformation.
    """

    def chain(s: Sheet, operands: Results, middle: Callable[..., Any], first: Any, last: Any) -> Results:
        point, given = (*operands[:dimensions], 0)[:3], operands[dimensions:]
        position = s.apply(geographic_to_geocentric, *point, suffix="s", bind=first)
        return s.undo(geographic_to_geocentric, *middle(*position, *given), suffix="t", bind=last)

    def definition(s: Sheet, *operands: Expr) -> Results:
        result = chain(s, operands, partial(s.apply, inner), None, ON_TARGET_ELLIPSOID)
        if dimensions == 2:
            s.drop(result[2])
        return result[:dimensions]

    def published(s: Sheet, *operands: Expr) -> Results:
        assert inner.published
        return chain(s, operands, partial(inner.published, s), ON_TARGET_ELLIPSOID, None)[:dimensions]

    axes = GEOGRAPHIC if dimensions == 2 else GEOGRAPHIC_3D
    shared: dict[str, Any] = {
        "parameters": inner.parameters,
        "given": inner.given,
        "reverse_signs": inner.reverse_signs,
        "published": published if inner.published else None,
        "notes": (*inner.notes, _ZERO_HEIGHT) if dimensions == 2 else inner.notes,
    }
    return method(code, source=axes, target=axes, **shared | declaration)(definition)
