"""Polar Stereographic. The text has a north and a south case; `pole`, which is 1 or -1, makes them one."""

from sympy import Abs, Eq, atan, atan2, atanh, cos, exp, pi, sin, sqrt

from geoproof.formulas import (
    CONFORMAL,
    LATITUDE,
    Case,
    Expr,
    Results,
    Sheet,
    a,
    e,
    e2,
    exactly,
    maps,
    method,
    parameter,
    tan,
    true_scale,
    where,
    wrap,
)
from geoproof.formulas.geodesy import isometric, latitude_from_conformal, parallel_radius
from geoproof.formulas.parameters import EF, FE, FN, NF, k0, lat0, lon0, lonO
from geoproof.formulas.quotations import FROM_CONFORMAL

latF = parameter(8832, "latF", LATITUDE)

_POWERS = (1 + e) ** (1 + e) * (1 - e) ** (1 - e)


def _pole(s: Sheet, lat: Expr) -> int:
    return -1 if s.when(lat < 0, "south polar") else 1


def _t(lat: Expr, pole: int) -> Expr:
    printed = tan(pi / 4 - pole * lat / 2) * ((1 + e * sin(lat)) / (1 - e * sin(lat))) ** (pole * e / 2)
    return exactly(printed, exp(-pole * isometric(lat, e)))


def _standard_parallel(s: Sheet) -> int:
    """The steps tF, mF and their ratio. Returns the pole."""
    s.require(Abs(latF) > 0, "the standard parallel is the equator, so it does not tell which pole is meant")
    pole = _pole(s, latF)
    s.tF, s.mF = _t(latF, pole), parallel_radius(latF)
    sine = pole * sin(latF)
    regular = (1 + sine) * exp(-e * atanh(e * sine)) / sqrt(1 - e2 * sine**2)
    s.mF_by_tF = exactly(where(Eq(pole * latF, pi / 2), regular, s.mF / s.tF), regular)
    return pole


def _about_pole(s: Sheet, lat: Expr, dlon: Expr, pole: int, radius: Expr) -> Results:
    """Easting and northing from the pole. `radius` is rho / t."""
    s.require(pole * lat > -pi / 2, "the opposite pole is at infinity")
    s.t = _t(lat, pole)
    s.rho = radius * s.t
    s.theta = wrap(dlon)
    return s.rho * sin(s.theta), -pole * s.rho * cos(s.theta)


def _from_pole(s: Sheet, x: Expr, y: Expr, pole: int, radius: Expr, code: int) -> Results:
    """The published reverse of `_about_pole`."""
    s.rho_p = sqrt(x**2 + y**2)
    s.t_p = s.rho_p / radius
    s.chi = pole * (pi / 2 - 2 * atan(s.t_p))
    on_meridian = s.misprint(f"{code} opposite meridian", printed=Eq(x, 0), correct=Eq(s.rho_p, 0))
    return latitude_from_conformal(s.chi), where(on_meridian, 0, atan2(x, -pole * y))


def polar_aspect(s: Sheet, lat: Expr, lon: Expr, pole: int) -> Results:
    x, y = _about_pole(s, lat, lon - lon0, pole, 2 * a * k0 / sqrt(_POWERS))
    return FE + x, FN + y


def polar_aspect_reverse(s: Sheet, E: Expr, N: Expr, pole: int) -> Results:
    lat, dlon = _from_pole(s, E - FE, N - FN, pole, 2 * a * k0 / sqrt(_POWERS), 9810)
    return lat, lon0 + dlon


@method(
    9810,
    parameters=(lat0, lon0, k0, FE, FN),
    claims=CONFORMAL,
    cases=[
        Case("UPS North", (90, 0, "0.994", 2000000, 2000000), ((60, 90), (-180, 180)), "WGS 84"),
        Case("Ross Sea", (-90, 180, "0.994", 5000000, 1000000), ((-90, -60), (150, 210)), "GRS 1980"),
        Case("the opposite meridian", (90, 0, "0.994", 2000000, 2000000), ((60, 89), (180, 180)), "WGS 84"),
        Case("past the equator, on a sphere", (-90, 30, 1, 1000, 2000), ((-90, 20), (-180, 180)), {"a": 6371000}),
    ],
)
def polar_stereographic_a(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.require(Eq(Abs(lat0), pi / 2), "the latitude of natural origin must be 90 or -90 degrees")
    return polar_aspect(s, lat, lon, _pole(s, lat0))


@polar_stereographic_a.published_reverse
def polar_stereographic_a_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    return polar_aspect_reverse(s, E, N, _pole(s, lat0))


@method(
    9829,
    parameters=(latF, lonO, FE, FN),
    claims=CONFORMAL,
    cases=[
        Case("Australian Antarctic", (-71, 70, 6000000, 6000000), ((-90, -60), (45, 160)), "WGS 84"),
        Case("NSIDC Sea Ice North", (70, -45, 0, 0), ((30, 90), (-180, 180)), "WGS 84"),
        Case("the opposite meridian", (-71, 0, 0, 0), ((-89, -60), (180, 180)), "WGS 84"),
        Case("true at the pole", (90, 10, 1000, 2000), ((60, 90), (-180, 180)), "WGS 84"),
        Case("on a sphere", (-60, -100, 1000, 2000), ((-90, 0), (-180, 180)), {"a": 6371000}),
    ],
)
def polar_stereographic_b(s: Sheet, lat: Expr, lon: Expr) -> Results:
    pole = _standard_parallel(s)
    s.k0 = s.mF_by_tF * s.misprint("9829 k0", printed=_POWERS / 2, correct=sqrt(_POWERS)) / 2
    x, y = _about_pole(s, lat, lon - lonO, pole, 2 * a * s.k0 / sqrt(_POWERS))
    return FE + x, FN + y


@polar_stereographic_b.published_reverse
def polar_stereographic_b_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    lat, dlon = _from_pole(s, E - FE, N - FN, _pole(s, latF), 2 * a * s.k0 / sqrt(_POWERS), 9829)
    return lat, lonO + dlon


@method(
    9830,
    parameters=(latF, lonO, EF, NF),
    claims=CONFORMAL,
    cases=[
        Case("Terre Adelie", (-67, 140, 300000, 200000), ((-90, -65), (136, 142)), "International 1924"),
        Case("northern", (70, -45, 1000, 2000), ((50, 90), (-180, 180)), "WGS 84"),
        Case("the opposite meridian", (70, 0, 1000, 2000), ((60, 89), (180, 180)), "WGS 84"),
        Case("true at the pole, on a sphere", (-90, 175, 1000, 2000), ((-90, -30), (-180, 180)), {"a": 6371000}),
    ],
)
def polar_stereographic_c(s: Sheet, lat: Expr, lon: Expr) -> Results:
    pole = _standard_parallel(s)
    s.rhoF = a * s.mF
    x, y = _about_pole(s, lat, lon - lonO, pole, a * s.mF_by_tF)
    return EF + x, NF + pole * s.rhoF + y


@polar_stereographic_c.published_reverse
def polar_stereographic_c_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    pole = _pole(s, latF)
    lat, dlon = _from_pole(s, E - EF, N - NF - pole * s.rhoF, pole, a * s.mF_by_tF, 9830)
    return lat, lonO + dlon


polar_stereographic_a.claim(maps((lat0, lon0), (FE, FN)), true_scale(k0, lat=lat0, lon=lon0, bearing=0))
polar_stereographic_b.claim(maps((where(latF < 0, -pi, pi) / 2, lonO), (FE, FN), "the pole maps to (FE, FN)"))
polar_stereographic_c.claim(maps((latF, lonO), (EF, NF)))
for _method in (polar_stereographic_b, polar_stereographic_c):
    _method.claim(true_scale(lat=latF), true_scale(lat=latF, lon=lonO, bearing=0))
for _method in (polar_stereographic_a, polar_stereographic_b, polar_stereographic_c):
    _method.claim(FROM_CONFORMAL)
