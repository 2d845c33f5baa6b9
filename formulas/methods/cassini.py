"""Cassini-Soldner, by the series that EPSG defines it with, and its hyperbolic form."""

from sympy import Abs, cos, pi, sin, sqrt

from geoproof.formulas import (
    PROJECTED,
    Case,
    Expr,
    Results,
    Sheet,
    a,
    e2,
    exact,
    maps,
    method,
    special,
    tan,
    true_scale,
    truncates,
    wrap,
)
from geoproof.formulas.geodesy import (
    MERIDIAN_MEAN,
    footpoint_latitude,
    meridian_arc,
    meridian_radius,
    prime_vertical_radius,
)
from geoproof.formulas.language.functions import EDGE_SLACK
from geoproof.formulas.parameters import FE, FN, lat0, lon0
from geoproof.formulas.quotations import arc_to_e6, from_arc


@special()
def rough_drop(foot: Expr, x: Expr, e2: Expr) -> Expr:
    """How much nearer the equator than its foot a point lies, x semi-major axes from the central meridian.

    It takes the ground for the cone that touches it at the foot, so it is bounded near a pole too.
    """
    flat = 1 - e2 + e2 / (1 + tan(foot) ** 2)
    return flat**2 / (1 - e2) * tan(foot) * x**2 / (1 + sqrt(1 + flat * (tan(foot) * x) ** 2))


@special()
def rough_longitude(lat: Expr, x: Expr, e2: Expr) -> Expr:
    D = x * sqrt(1 - e2 * sin(lat) ** 2)
    return D * (1 + (tan(lat) * D) ** 2 / 6) / cos(lat)


# A first guess for the reverse. Within a degree of the central meridian, one Newton pass then often suffices.
_E, _N = (axis.symbol for axis in PROJECTED)
_FOOT = footpoint_latitude(
    (_N - FN + meridian_arc(lat0)) / (a * MERIDIAN_MEAN), (1 - sqrt(1 - e2)) / (1 + sqrt(1 - e2))
)
_LAT = _FOOT - rough_drop(_FOOT, (_E - FE) / a, e2)


@method(
    9806,
    parameters=(lat0, lon0, FE, FN),
    first_guess=(_LAT, lon0 + rough_longitude(_LAT, (_E - FE) / a, e2)),
    notes=["The method is a series in the longitude difference. Its domain ends 45 degrees from the central meridian."],
    approximate_reverse=(
        "0.01",
        "The published reverse is a separate series, which parts from the forward with distance.",
    ),
    cases=[
        Case(
            "Trinidad Grid",
            ("10°26'30\"", "-61°20'", "430000 lkCla", "325000 lkCla"),
            ((9, 12), (-62.1, -60)),
            "Clarke 1858",
        ),
        Case(
            "Soldner Berlin", ("52°25'07.1338\"", "13°37'37.9332\"", 40000, 10000), ((52, 53), (13, 14)), "Bessel 1841"
        ),
        Case("across the antimeridian", (-18, 178, 544000, 704000), ((-19, -16), (176.5, 180.2)), "Clarke 1880 (RGS)"),
        Case("on a sphere", (0, 0, 0, 0), ((-70, 70), (-1, 1)), {"a": 6371000}),
    ],
)
def cassini(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.dlon = wrap(lon - lon0)
    s.require(Abs(s.dlon) <= pi / 4, "the point is too far from the central meridian for the series")
    s.A = s.dlon * cos(lat)
    s.T = tan(lat) ** 2
    s.C = e2 * cos(lat) ** 2 / (1 - e2)
    s.nu = prime_vertical_radius(lat)
    s.M, s.M0 = meridian_arc(lat), meridian_arc(lat0)
    A, T, C = s.A, s.T, s.C
    s.x = s.nu * (A - T * A**3 / 6 - (8 - T + 8 * C) * T * A**5 / 120)
    s.require(Abs(s.x) <= 2 * a * cos(lat) + a * EDGE_SLACK, "the easting is too large for a point so near the pole")
    return FE + s.x, FN + s.M - s.M0 + s.nu * tan(lat) * (A**2 / 2 + (5 - T + 6 * C) * A**4 / 24)


@cassini.published_reverse
def cassini_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    s.e1 = (1 - sqrt(1 - e2)) / (1 + sqrt(1 - e2))
    s.M1 = s.M0 + (N - FN)
    s.mu1 = s.M1 / (a * MERIDIAN_MEAN)
    s.lat1 = footpoint_latitude(s.mu1, s.e1)
    s.nu1, s.rho1 = prime_vertical_radius(s.lat1), meridian_radius(s.lat1)
    s.T1 = tan(s.lat1) ** 2
    s.D = (E - FE) / s.nu1
    D, T1 = s.D, s.T1
    return (
        s.lat1 - s.nu1 * tan(s.lat1) / s.rho1 * (D**2 / 2 - (1 + 3 * T1) * D**4 / 24),
        lon0 + (D - T1 * D**3 / 3 + (1 + 3 * T1) * T1 * D**5 / 15) / cos(s.lat1),
    )


# The published reverse estimates the latitude with a radius of 315320 chains, which is that of Vanua Levu.
VANUA_LEVU_RADIUS = 315320 * exact("20.1168")


@method(
    9833,
    parameters=cassini.parameters,
    first_guess=cassini.first_guess,
    notes=[
        "The dataset gives no formula. This is that of IOGP Guidance Note 7-2 (May 2022), pages 52 and 53.",
        "The domain ends 45 degrees of latitude or longitude from the origin, before the cubic folds the map.",
    ],
    approximate_reverse=("0.01", "The published reverse is a series, and a further approximation made for Vanua Levu."),
    cases=[
        Case(
            "Vanua Levu Grid",
            ("-16°15'", "179°20'", "1251331.8 link", "1662888.5 link"),
            ((-17.1, -16), (178.4, 180.3)),
            {"a": "20926202 ft", "b": "20854895 ft"},
        ),
        Case("northern", (52, 13, 40000, 10000), ((51, 53), (12, 14)), "Bessel 1841"),
        Case("on a sphere", (0, 0, 0, 0), ((-1, 1), (-1, 1)), {"a": 6371000}),
    ],
)
def hyperbolic_cassini(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.require(Abs(lat - lat0) <= pi / 4, "the point is too far from the origin for the cubic")
    E, N = cassini(s, lat, lon)
    s.X = N - FN
    s.rho = meridian_radius(lat)
    return E, FN + s.X - s.X**3 / (6 * s.rho * s.nu)


@hyperbolic_cassini.published_reverse
def hyperbolic_cassini_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    s.lat1_p = lat0 + (N - FN) / VANUA_LEVU_RADIUS
    s.rho1_p, s.nu1_p = meridian_radius(s.lat1_p), prime_vertical_radius(s.lat1_p)
    s.q_p = (N - FN) ** 3 / (6 * s.rho1_p * s.nu1_p)
    s.q = (N - FN + s.q_p) ** 3 / (6 * s.rho1_p * s.nu1_p)
    return cassini_reverse(s, E, N + s.q)


_ARC = "The meridian arc is a series to e^6."
for _method in (cassini, hyperbolic_cassini):
    _method.claim(
        maps((lat0, lon0), (FE, FN)),
        true_scale(along="parallels", lon=lon0, bearing=0),
        true_scale(lat=lat0, lon=lon0, bearing=0).within("4e-10", _ARC),
    )
cassini.claim(true_scale(lon=lon0, bearing=0).on_a_sphere(), true_scale(lon=lon0, bearing=0).within("4e-10", _ARC))
for _method in (cassini, hyperbolic_cassini):
    _method.claim(arc_to_e6("M"), *from_arc("lat1", "mu1", "M1"))
cassini.claim(
    truncates("Cassini-Soldner", (lat0, lon0), reach={"1e-3": 125}, latitudes=60).given({lat0: 0}),
    truncates("Cassini-Soldner", (lat0, lon0), reach={"1e-3": 95}, latitudes=60, published=True).given({lat0: 0}),
)
