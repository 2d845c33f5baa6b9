"""The Molodensky formulas: a geocentric translation and a change of ellipsoid, to first order in both."""

from collections.abc import Callable, Sequence

from sympy import Rational, cos, sin, sqrt

from geoproof.formulas import (
    COEFFICIENT,
    GEOGRAPHIC_3D,
    LENGTH,
    Case,
    Expr,
    Results,
    Sheet,
    a,
    f,
    method,
    parameter,
)
from geoproof.formulas.methods.helmert import TRANSLATIONS

da, df = parameter(8654, "da", LENGTH), parameter(8655, "df", COEFFICIENT)
MOLODENSKY = *TRANSLATIONS, da, df

_CASES = [
    Case(
        "WGS 84 to ED50, North Sea",
        ("84.87", "96.49", "116.95", 251, "1.41927e-5"),
        ((-85, 85), (-180, 180), (-5000, 10000)),
        "WGS 84",
    ),
    Case("from a sphere", (-134, -48, 149, -23, "2e-5"), ((-45, -10), (170, 190), (0, 3000)), {"a": 6378160}),
]
_FIRST_ORDER = "The published reverse negates the parameters on the target ellipsoid, which is right to first order."
_NOTES = [
    "The ellipsoid is the source's. The two differences are target minus source, and define the target ellipsoid.",
    "A point nearer to the polar axis than the translation is long has no result: the formulas fold over there.",
]


def _radii_and_translation(s: Sheet, lat: Expr, lon: Expr, h: Expr, a: Expr, f: Expr, shift: Sequence[Expr]) -> None:
    """rho and nu, and the translation's components to the north, east and up."""
    tX, tY, tZ = shift
    s.w = 1 - f * (2 - f) * sin(lat) ** 2
    s.rho = a * (1 - f) ** 2 / s.w ** Rational(3, 2)
    s.nu = a / sqrt(s.w)
    s.require((s.nu + h) * cos(lat) > sqrt(tX**2 + tY**2), "the point is within the translation's length of the axis")
    s.north = -tX * sin(lat) * cos(lon) - tY * sin(lat) * sin(lon) + tZ * cos(lat)
    s.east = -tX * sin(lon) + tY * cos(lon)
    s.up = tX * cos(lat) * cos(lon) + tY * cos(lat) * sin(lon) + tZ * sin(lat)


def _standard(s: Sheet, lat: Expr, lon: Expr, h: Expr, a: Expr, f: Expr, values: Sequence[Expr]) -> Results:
    *shift, da, df = values
    _radii_and_translation(s, lat, lon, h, a, f, shift)
    shape = da * s.nu * f * (2 - f) / a + df * (s.rho / (1 - f) + s.nu * (1 - f))
    s.dlat = (s.north + shape * sin(lat) * cos(lat)) / (s.rho + h)
    s.dlon = s.east / ((s.nu + h) * cos(lat))
    s.dh = s.up - da * a / s.nu + df * (1 - f) * s.nu * sin(lat) ** 2
    return lat + s.dlat, lon + s.dlon, h + s.dh


def _abridged(s: Sheet, lat: Expr, lon: Expr, h: Expr, a: Expr, f: Expr, values: Sequence[Expr]) -> Results:
    *shift, da, df = values
    da = s.misprint("9605 sign of da", printed=-da, correct=da)
    _radii_and_translation(s, lat, lon, 0, a, f, shift)
    s.dlat = (s.north + (a * df + f * da) * sin(2 * lat)) / s.rho
    s.dlon = s.east / (s.nu * cos(lat))
    s.dh = s.up + (a * df + f * da) * sin(lat) ** 2 - da
    return lat + s.dlat, lon + s.dlon, h + s.dh


def _forward(s: Sheet, formulas: Callable[..., Results], *point: Expr) -> Results:
    s.require(a + da > 0, "the target's semi-major axis, a + da, must be positive")
    s.require(f + df < 1, "the target's flattening, f + df, must be below 1")
    return formulas(s, *point, a, f, MOLODENSKY)


def _backward(s: Sheet, formulas: Callable[..., Results], *point: Expr) -> Results:
    return formulas(s, *point, a + da, f + df, [-x for x in MOLODENSKY])


@method(
    9604,
    parameters=MOLODENSKY,
    source=GEOGRAPHIC_3D,
    target=GEOGRAPHIC_3D,
    approximate_reverse=("0.019", _FIRST_ORDER),
    notes=[
        "The dataset gives no formula and no example. These are the standard Molodensky formulas, which PROJ has too."
        " The figures checked are those of the exact translation that they approximate, from method 9602.",
        *_NOTES,
    ],
    cases=_CASES,
)
def molodensky(s: Sheet, lat: Expr, lon: Expr, h: Expr) -> Results:
    return _forward(s, _standard, lat, lon, h)


@molodensky.published_reverse
def molodensky_reverse(s: Sheet, lat: Expr, lon: Expr, h: Expr) -> Results:
    return _backward(s, _standard, lat, lon, h)


@method(
    9605,
    parameters=MOLODENSKY,
    source=GEOGRAPHIC_3D,
    target=GEOGRAPHIC_3D,
    approximate_reverse=("0.018", _FIRST_ORDER),
    notes=_NOTES,
    cases=_CASES,
)
def abridged_molodensky(s: Sheet, lat: Expr, lon: Expr, h: Expr) -> Results:
    return _forward(s, _abridged, lat, lon, h)


@abridged_molodensky.published_reverse
def abridged_molodensky_reverse(s: Sheet, lat: Expr, lon: Expr, h: Expr) -> Results:
    return _backward(s, _abridged, lat, lon, h)
