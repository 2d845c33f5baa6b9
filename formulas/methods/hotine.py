"""Hotine Oblique Mercator."""

from sympy import Abs, Eq, asin, atan, atan2, cos, exp, log, pi, sign, sin, sqrt

from geoproof.formulas import (
    CONFORMAL,
    Case,
    Expr,
    Results,
    Sheet,
    e2,
    exactly,
    maps,
    method,
    tan,
    true_scale,
    where,
    wrap,
)
from geoproof.formulas.blocks import oblique_sphere
from geoproof.formulas.gauss import sphere_exponent, sphere_radius
from geoproof.formulas.geodesy import conformal_t, latitude_from_conformal
from geoproof.formulas.language.functions import EDGE_SLACK
from geoproof.formulas.parameters import EC, FE, FN, NC, alphaC, gammaC, kC, latC, lonC
from geoproof.formulas.quotations import FROM_CONFORMAL


def hotine_constants(s: Sheet, code: int) -> None:
    s.require(Abs(latC) < pi / 2, "the projection centre is a pole, where an azimuth has no meaning")
    s.B = sphere_exponent(latC)
    s.A = s.B * kC * sphere_radius(latC)
    s.t0 = conformal_t(latC)
    s.D = s.B * sqrt(1 - e2) / (cos(latC) * sqrt(1 - e2 * sin(latC) ** 2))
    s.root = exactly(sqrt(s.D**2 - 1) * sign(latC), tan(latC) * sqrt((1 - e2) / (1 - e2 * sin(latC) ** 2)))
    s.F = s.D + s.root
    s.H = s.F * s.t0**s.B
    s.G = (s.F - 1 / s.F) / 2
    # asin cannot tell a line that heads south from its mirror image. Such a line is followed backwards instead,
    # which turns the (u, v) axes by half a circle.
    s.alpha = wrap(alphaC)
    s.heading = s.misprint(f"{code} southward line", printed=1, correct=where(Abs(s.alpha) > pi / 2, -1, 1))
    s.east, s.north = s.heading * sin(s.alpha), s.heading * cos(s.alpha)
    s.gamma0 = exactly(asin(s.east / s.D), atan2(s.east, sqrt(s.root**2 + s.north**2)))
    s.lon0 = lonC - exactly(asin(s.G * tan(s.gamma0)), atan2(s.root * s.east, s.D * s.north)) / s.B


def skew_coordinates(s: Sheet, lat: Expr, lon: Expr) -> Expr:
    """The steps up to v. Returns u from the natural origin."""
    s.t = conformal_t(lat)
    s.Q = s.H / s.t**s.B
    s.U, s.arc = oblique_sphere(s.Q, s.B * wrap(lon - s.lon0), azimuth=s.gamma0)
    s.require(Abs(s.U) < 1 - EDGE_SLACK, "the axis of the cylinder is at infinity")
    s.v = s.A * log((1 - s.U) / (1 + s.U)) / (2 * s.B)
    return s.A * s.arc / s.B


def rectified(s: Sheet, east: Expr, north: Expr) -> Results:
    """From u and v to the grid, on which their origin is at (east, north)."""
    return (
        s.heading * (s.v * cos(gammaC) + s.u * sin(gammaC)) + east,
        s.heading * (s.u * cos(gammaC) - s.v * sin(gammaC)) + north,
    )


def from_rectified(s: Sheet, x: Expr, y: Expr, uC: Expr, code: int) -> Expr:
    """The published reverse as far as the latitude, which it returns. x and y are measured from u = uC."""
    s.v_p = s.heading * (x * cos(gammaC) - y * sin(gammaC))
    s.u_p = s.heading * (y * cos(gammaC) + x * sin(gammaC)) + uC
    s.Q_p = exp(-s.B * s.v_p / s.A)
    s.S_p = (s.Q_p - 1 / s.Q_p) / 2
    s.T_p = (s.Q_p + 1 / s.Q_p) / 2
    s.V_p = sin(s.B * s.u_p / s.A)
    gamma = s.misprint(f"{code} U'", printed=gammaC, correct=s.gamma0)
    s.U_p = (s.V_p * cos(gamma) + s.S_p * sin(gamma)) / s.T_p
    s.t_p = (s.H / sqrt((1 + s.U_p) / (1 - s.U_p))) ** (1 / s.B)
    s.chi = pi / 2 - 2 * atan(s.t_p)
    return latitude_from_conformal(s.chi)


_BORNEO = 4, 115, "53°18'56.9537\"", "53°07'48.3685\"", "0.99984"
_EVEREST = "Everest 1830 (1967 Definition)"
_SOUTHWARD = Case(
    "southward, on a sphere", (-40, 175, 125, 110, 1, 1000, 2000), ((-55, -25), (160, 195)), {"a": 6371000}
)
_SOUTHWARD_NOTE = (
    "An azimuth between 90 and 270 degrees is taken as given. The printed formulas, and PROJ, take it for its mirror"
    " image, 180 degrees minus the azimuth. No operation in the EPSG dataset has such an azimuth."
)


@method(
    9812,
    parameters=(latC, lonC, alphaC, gammaC, kC, FE, FN),
    claims=CONFORMAL,
    notes=[_SOUTHWARD_NOTE],
    cases=[
        Case("RSO Borneo", (*_BORNEO, 0, 0), ((0, 8), (109, 120)), _EVEREST),
        Case(
            "Alaska zone 1",
            (57, "-133°40'", "323°07'48.3685\"", "323°07'48.3685\"", "0.9999", 5000000, -5000000),
            ((54, 61), (-141, -129)),
            "GRS 1980",
        ),
        Case("north-westward", (46, -123, 295, -80, 1, 7000000, -3000000), ((40, 50), (-130, -115)), "GRS 1980"),
        Case("centred on the equator", (0, 30, 40, 35, 1, 1000, 2000), ((-20, 20), (10, 50)), "WGS 84"),
        _SOUTHWARD,
    ],
)
def hotine_a(s: Sheet, lat: Expr, lon: Expr) -> Results:
    hotine_constants(s, 9812)
    s.u = skew_coordinates(s, lat, lon)
    return rectified(s, FE, FN)


@hotine_a.published_reverse
def hotine_a_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    lat = from_rectified(s, E - FE, N - FN, 0, 9812)
    return lat, s.lon0 - atan2(s.S_p * cos(s.gamma0) - s.V_p * sin(s.gamma0), cos(s.B * s.u_p / s.A)) / s.B


def _u_due_east(s: Sheet, lon: Expr, general: Expr) -> Expr:
    """u as the text gives it for an azimuth of 90 degrees. Within 90 degrees of the centre it is the general u."""
    along = s.S * cos(s.gamma0) + s.V * sin(s.gamma0)
    side = sign(wrap(lonC - lon))
    # The natural origin is west of a northern centre but east of a southern one, so the two signs cancel.
    offset = Abs(s.uC) * side * s.misprint("9815 azimuth 90", printed=sign(latC), correct=1)
    special = where(Eq(wrap(lon - lonC), 0), 0, s.A * atan(along / cos(s.B * wrap(lon - s.lon0))) / s.B - offset)
    return where(Eq(s.alpha, pi / 2) & (along * latC > 0), special, general)


@method(
    9815,
    parameters=(latC, lonC, alphaC, gammaC, kC, EC, NC),
    claims=CONFORMAL,
    notes=[
        "The text's separate formulas for an azimuth of 90 degrees are evaluated by the reference within 90 degrees of"
        " the centre. The generated code has only the general ones, which give the same.",
        _SOUTHWARD_NOTE,
    ],
    cases=[
        Case("RSO Borneo", (*_BORNEO, "590476.87", "442857.65"), ((0, 8), (109, 120)), _EVEREST),
        Case(
            "Swiss LV03",
            ("46°57'08.66\"", "7°26'22.5\"", 90, 90, 1, 600000, 200000),
            ((45, 48), (5, 11)),
            "Bessel 1841",
        ),
        Case(
            "Laborde Grid approximation",
            ("-21 grad", "49 grad", "21 grad", "21 grad", "0.9995", 400000, 800000),
            ((-26, -11), (40, 49)),
            "International 1924",
        ),
        Case(
            "Montana Flathead",
            ("48°24'", "-114°27'", 320, -40, "1.000142", 150000, 150000),
            ((47, 49), (-116, -113)),
            "GRS 1980",
        ),
        Case("due east, southern", (-35, 178, 90, 80, 1, 1000, 2000), ((-45, -25), (165, 190)), "GRS 1980"),
        _SOUTHWARD,
    ],
)
def hotine_b(s: Sheet, lat: Expr, lon: Expr) -> Results:
    hotine_constants(s, 9815)
    uC = s.A / s.B * atan2(s.root, s.north)
    s.uC = exactly(where(Eq(s.alpha, pi / 2), s.A * (lonC - s.lon0), uC), uC)
    u = skew_coordinates(s, lat, lon) - s.uC
    s.u = exactly(_u_due_east(s, lon, u), u)
    return rectified(s, EC, NC)


@hotine_b.published_reverse
def hotine_b_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    lat = from_rectified(s, E - EC, N - NC, s.uC, 9815)
    first, second, third = s.S_p * cos(s.gamma0), s.V_p * sin(s.gamma0), cos(s.B * s.u_p / s.A)
    angle = s.misprint("9815 longitude", printed=atan2(first, second / third), correct=atan2(first - second, third))
    return lat, s.lon0 - angle / s.B


for _method in (hotine_a, hotine_b):
    # The initial line has azimuth alphaC on the ground and bearing gammaC on the grid.
    _method.claim(true_scale(kC, lat=latC, lon=lonC, bearing=gammaC - alphaC))
hotine_b.claim(maps((latC, lonC), (EC, NC)))
for _method in (hotine_a, hotine_b):
    _method.claim(FROM_CONFORMAL)
