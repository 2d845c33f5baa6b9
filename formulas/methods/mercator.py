"""The Mercator projections in their normal aspect."""

from sympy import Abs, Eq, asin, asinh, atan, cos, exp, log, pi, sin

from geoproof.formulas import (
    CONFORMAL,
    Case,
    Expr,
    Results,
    Sheet,
    a,
    e,
    exactly,
    f,
    maps,
    method,
    same_as,
    tan,
    true_scale,
    wrap,
)
from geoproof.formulas.geodesy import (
    conformal_sphere_radius,
    isometric,
    latitude_from_conformal,
    meridian_radius,
    parallel_radius,
    prime_vertical_radius,
)
from geoproof.formulas.parameters import EF, FE, FN, NF, k0, lat0, lat1, latF, lon0, lonF
from geoproof.formulas.quotations import FROM_CONFORMAL

_SPHERE = {"a": 6371007}
_WORLD = (-88, 88), (-180, 180)
_ON_AN_ELLIPSOID = (
    "On an ellipsoid R is the radius of the conformal sphere at the equator, and the map is not conformal."
)


def _require_equatorial_origin(s: Sheet) -> None:
    s.require(Eq(lat0, 0), "the latitude of natural origin must be zero")


def _psi(lat: Expr) -> Expr:
    """The isometric latitude, as these methods print it."""
    printed = log(tan(pi / 4 + lat / 2) * ((1 - e * sin(lat)) / (1 + e * sin(lat))) ** (e / 2))
    return exactly(printed, isometric(lat, e))


def _ellipsoidal(s: Sheet, lat: Expr, dlon: Expr, scale: Expr, east: Expr, north: Expr) -> Results:
    """`east` and `north` are the coordinates of the point where the central meridian meets the equator."""
    s.require(Abs(lat) < pi / 2, "the poles are at infinity")
    return east + a * scale * wrap(dlon), north + a * scale * _psi(lat)


def _ellipsoidal_reverse(s: Sheet, x: Expr, y: Expr, scale: Expr, centre: Expr) -> Results:
    s.t = exp(-y / (a * scale))
    s.chi = pi / 2 - 2 * atan(s.t)
    return latitude_from_conformal(s.chi), x / (a * scale) + centre


def _standard_parallel(s: Sheet) -> None:
    s.require(Abs(lat1) < pi / 2, "the standard parallel is a pole")
    s.k0 = parallel_radius(lat1)


@method(
    9804,
    parameters=(lat0, lon0, k0, FE, FN),
    claims=CONFORMAL,
    cases=[
        Case("NEIEZ", (0, 110, "0.997", 3900000, 900000), ((-11, 6), (95, 141)), "Bessel 1841"),
        Case("World Mercator", (0, 0, 1, 0, 0), _WORLD, "WGS 84"),
        Case("across the antimeridian, on a sphere", (0, 150, "0.9", 1000, 2000), ((-60, 67), (99, 292)), _SPHERE),
    ],
)
def mercator_a(s: Sheet, lat: Expr, lon: Expr) -> Results:
    _require_equatorial_origin(s)
    s.require(k0 > 0, "the scale factor at natural origin is not positive")
    return _ellipsoidal(s, lat, lon - lon0, k0, FE, FN)


@mercator_a.published_reverse
def mercator_a_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    return _ellipsoidal_reverse(s, E - FE, N - FN, k0, lon0)


@method(
    9805,
    parameters=(lat1, lon0, FE, FN),
    claims=CONFORMAL,
    cases=[
        Case("Caspian Sea Mercator", (42, 51, 0, 0), ((36, 48), (46, 55)), "Krassowsky 1940"),
        Case("Petrobras Mercator", (-2, -43, 5000000, 10**7), ((-6, 8), (-52, -32)), "GRS 1980"),
        Case("Mercator 41, on a sphere", (-41, 100, 0, 0), ((-60, -25), (155, 191)), _SPHERE),
    ],
)
def mercator_b(s: Sheet, lat: Expr, lon: Expr) -> Results:
    _standard_parallel(s)
    return _ellipsoidal(s, lat, lon - lon0, s.k0, FE, FN)


@mercator_b.published_reverse
def mercator_b_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    return _ellipsoidal_reverse(s, E - FE, N - FN, s.k0, lon0)


@method(
    1108,
    parameters=(lat1, latF, lonF, EF, NF),
    claims=CONFORMAL,
    cases=[
        Case("the Caspian Sea", (42, 36, 51, 500000, 100000), ((36, 48), (46, 55)), "Krassowsky 1940"),
        Case("southern, on a sphere", (-41, -50, 170, 1000, 2000), ((-60, -25), (155, 191)), _SPHERE),
    ],
)
def mercator_c(s: Sheet, lat: Expr, lon: Expr) -> Results:
    _standard_parallel(s)
    s.require(Abs(latF) < pi / 2, "the latitude of false origin is a pole")
    s.M = a * s.k0 * _psi(latF)
    return _ellipsoidal(s, lat, lon - lonF, s.k0, EF, NF - s.M)


@mercator_c.published_reverse
def mercator_c_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    return _ellipsoidal_reverse(s, E - EF, N - (NF - s.M), s.k0, lonF)


mercator_c_2019 = same_as(mercator_c, 1044, {lonF: lon0}, successor=1108)


def _spherical(s: Sheet, lat: Expr, lon: Expr, radius: Expr) -> Results:
    _require_equatorial_origin(s)
    s.require(Abs(lat) < pi / 2, "the poles are at infinity")
    s.R = radius
    return FE + s.R * wrap(lon - lon0), FN + s.R * exactly(log(tan(pi / 4 + lat / 2)), asinh(tan(lat)))


def _spherical_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    s.D = (FN - N) / s.R
    return pi / 2 - 2 * atan(exp(s.D)), (E - FE) / s.R + lon0


@method(
    1026,
    parameters=(lat0, lon0, FE, FN),
    notes=[_ON_AN_ELLIPSOID],
    cases=[
        Case("the world", (0, 0, 0, 0), _WORLD, _SPHERE),
        Case("on an ellipsoid", (0, 150, 1000, 2000), ((-60, 67), (99, 292)), "WGS 84"),
    ],
)
def mercator_spherical(s: Sheet, lat: Expr, lon: Expr) -> Results:
    return _spherical(s, lat, lon, conformal_sphere_radius(0))


@method(
    9841,
    parameters=(lat0, lon0, k0, FE, FN),
    successor=1026,
    notes=[
        "The dataset has no formula. This is method 1026 with a scale factor, which is our reading.",
        _ON_AN_ELLIPSOID,
    ],
    cases=[
        Case("Popular Visualisation Mercator", (0, 0, 1, 0, 0), _WORLD, {"a": 6378137}),
        Case("on an ellipsoid", (0, 150, "0.9", 1000, 2000), ((-60, 67), (99, 292)), "WGS 84"),
    ],
)
def mercator_1sp_spherical(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.require(k0 > 0, "the scale factor at natural origin is not positive")
    return _spherical(s, lat, lon, k0 * conformal_sphere_radius(0))


@method(
    1024,
    parameters=(lat0, lon0, FE, FN),
    notes=["The formulas of the sphere are applied to ellipsoidal coordinates, so the map is not conformal."],
    cases=[
        Case("Pseudo-Mercator", (0, 0, 0, 0), _WORLD, "WGS 84"),
        Case("across the antimeridian, on a sphere", (0, 150, 1000, 2000), ((-60, 67), (99, 292)), _SPHERE),
    ],
)
def pseudo_mercator(s: Sheet, lat: Expr, lon: Expr) -> Results:
    results = _spherical(s, lat, lon, a)
    s.h = s.R / (meridian_radius(lat) * cos(lat))
    s.k = s.R / (prime_vertical_radius(lat) * cos(lat))
    s.omega = 2 * asin(Abs(s.h - s.k) / (s.h + s.k))
    return results


mercator_spherical.published_reverse(_spherical_reverse)
pseudo_mercator.published_reverse(_spherical_reverse)


_EQUATOR = maps((0, lon0), (FE, FN))
_NOT_CONFORMAL = CONFORMAL.within("0.0068", "The formulas of the sphere stretch the meridians by up to e'^2.")
mercator_a.claim(_EQUATOR, true_scale(k0, lat=0, bearing=0))
mercator_b.claim(_EQUATOR, true_scale(lat=lat1, bearing=0), true_scale(lat=-lat1, bearing=0))
mercator_c.claim(maps((latF, lonF), (EF, NF)), true_scale(lat=lat1, bearing=0))
for _method, _scale in ((mercator_spherical, 1 - f), (mercator_1sp_spherical, k0 * (1 - f)), (pseudo_mercator, 1)):
    _method.claim(
        _EQUATOR, CONFORMAL.on_a_sphere(), _NOT_CONFORMAL, true_scale(_scale, along="parallels", lat=0, bearing=0)
    )
for _method in (mercator_a, mercator_b, mercator_c):
    _method.claim(FROM_CONFORMAL)
