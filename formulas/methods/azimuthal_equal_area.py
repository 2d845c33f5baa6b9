"""Lambert Azimuthal Equal Area, on the ellipsoid and on a sphere."""

from sympy import Eq, asin, atan2, cos, pi, sin, sqrt

from geoproof.formulas import (
    EQUAL_AREA,
    LATITUDE,
    LONGITUDE,
    Case,
    Expr,
    Results,
    Sheet,
    a,
    e,
    exactly,
    maps,
    method,
    parameter,
    same_as,
    true_scale,
    where,
    wrap,
)
from geoproof.formulas.blocks import azimuthal_equal_area
from geoproof.formulas.geodesy import authalic, authalic_q, latitude_from_authalic, parallel_radius
from geoproof.formulas.parameters import FE, FN, lat0, lon0
from geoproof.formulas.quotations import from_authalic


def _pole(s: Sheet) -> int:
    """1 or -1 for a polar aspect, otherwise 0."""
    return 1 if s.when(Eq(lat0, pi / 2), "north polar") else -1 if s.when(Eq(lat0, -pi / 2), "south polar") else 0


@method(
    9820,
    parameters=(lat0, lon0, FE, FN),
    claims=EQUAL_AREA,
    approximate_reverse=("0.002", "The published latitude is a series of three terms."),
    cases=[
        Case("LAEA Europe", (52, 10, 4321000, 3210000), ((24, 90), (-36, 45)), "GRS 1980"),
        Case("GLANCE Oceania", (-15, 135, 0, 0), ((-55, 20), (90, 210)), "WGS 84"),
        Case("equatorial", (0, 20, 0, 0), ((-90, 90), (-60, 100)), "WGS 84"),
        Case("EASE-Grid 2.0 North", (90, 0, 0, 0), ((0, 90), (-180, 180)), "WGS 84"),
        Case("EASE-Grid 2.0 South", (-90, 0, 0, 0), ((-90, 0), (-180, 180)), "WGS 84"),
        Case("US National Atlas, on a sphere", (45, -100, 0, 0), ((15, 75), (-170, -60)), {"a": 6370997}),
    ],
)
def lambert_azimuthal(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.qP, s.q = authalic_q(pi / 2), authalic_q(lat)
    s.Rq = a * sqrt(s.qP / 2)
    s.beta = exactly(asin(s.q / s.qP), authalic(lat, e))
    if pole := _pole(s):
        s.require(pole * lat > -pi / 2, "the antipode of the origin has no single image")
        s.rho = exactly(a * sqrt(s.qP - pole * s.q), 2 * s.Rq * sin(pi / 4 - pole * s.beta / 2))
        s.dlon = wrap(lon - lon0)
        return FE + s.rho * sin(s.dlon), FN - pole * s.rho * cos(s.dlon)
    s.qO = authalic_q(lat0)
    s.betaO = exactly(asin(s.qO / s.qP), authalic(lat0, e))
    s.D = a * parallel_radius(lat0) / (s.Rq * cos(s.betaO))
    s.x, s.y = azimuthal_equal_area(s.beta, wrap(lon - lon0), centre=s.betaO)
    s.B = s.Rq * s.k
    return FE + s.Rq * s.D * s.x, FN + s.Rq / s.D * s.y


@lambert_azimuthal.published_reverse
def lambert_azimuthal_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    x, y = E - FE, N - FN
    if pole := _pole(s):
        s.rho = sqrt(x**2 + y**2)
        s.beta_p = pole * exactly(asin(1 - s.rho**2 / (a**2 * s.qP)), pi / 2 - 2 * asin(s.rho / (2 * s.Rq)))
        return latitude_from_authalic(s.beta_p), lon0 + atan2(x, -pole * y)
    s.rho = sqrt((x / s.D) ** 2 + (s.D * y) ** 2)
    s.C = 2 * asin(s.misprint("9820 C", printed=s.rho / 2 * s.Rq, correct=s.rho / (2 * s.Rq)))
    # sin(C) / rho. At the origin the printed formulas are 0/0, and this is its limit.
    s.ratio = where(Eq(s.rho, 0), 1 / s.Rq, sin(s.C) / s.rho)
    s.up = cos(s.C) * sin(s.betaO) + s.D * y * s.ratio * cos(s.betaO)
    s.across = x * s.ratio / s.D
    s.out = cos(s.betaO) * cos(s.C) - s.D * y * sin(s.betaO) * s.ratio
    s.beta_p = exactly(asin(s.up), atan2(s.up, sqrt(s.across**2 + s.out**2)))
    return latitude_from_authalic(s.beta_p), lon0 + atan2(s.across, s.out)


@method(
    1027,
    parameters=(lat0, lon0, FE, FN),
    notes=[
        "On an ellipsoid, R is the radius of the authalic sphere and the latitude is used as it is. "
        "The map is then not quite equal-area; it is on a sphere."
    ],
    cases=[
        Case("US National Atlas", (45, -100, 0, 0), ((15, 75), (-193, -65)), "Clarke 1866"),
        Case("EASE-Grid North", (90, 0, 0, 0), ((0, 90), (-180, 180)), {"a": 6371228}),
        Case("EASE-Grid South", (-90, 0, 0, 0), ((-90, 0), (-180, 180)), "WGS 84"),
        Case("southern oblique", (-15, 135, 300000, 700000), ((-55, 20), (90, 210)), {"a": 6370997}),
    ],
)
def lambert_azimuthal_spherical(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.R = a * sqrt(authalic_q(pi / 2) / 2)
    s.x, s.y = azimuthal_equal_area(lat, wrap(lon - lon0), centre=lat0)
    return FE + s.R * s.x, FN + s.R * s.y


lambert_azimuthal_spherical_deprecated = same_as(
    lambert_azimuthal_spherical,
    9821,
    {lat0: parameter(8828, "lat0", LATITUDE), lon0: parameter(8829, "lon0", LONGITUDE)},
    successor=1027,
)


lambert_azimuthal.claim(maps((lat0, lon0), (FE, FN)), true_scale(lat=lat0, lon=lon0, bearing=0))
lambert_azimuthal_spherical.claim(
    maps((lat0, lon0), (FE, FN)),
    EQUAL_AREA.on_a_sphere(),
    EQUAL_AREA.within("0.009", "The formulas of the sphere are applied to ellipsoidal coordinates."),
    true_scale(lat=lat0, lon=lon0, bearing=0).on_a_sphere(),
)
lambert_azimuthal.claim(from_authalic("beta_p"))
