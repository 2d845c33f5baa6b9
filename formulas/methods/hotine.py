"""Hotine Oblique Mercator."""

from sympy import Abs, asin, atan, atan2, cos, exp, log, pi, sign, sin, sqrt

from geoproof.formulas import CONFORMAL, Case, Expr, Results, Sheet, a, e2, exactly, method, tan, where, wrap
from geoproof.formulas.blocks import oblique_sphere
from geoproof.formulas.geodesy import conformal_t, latitude_from_conformal
from geoproof.formulas.parameters import EC, NC, alphaC, gammaC, kC, latC, lonC


def hotine_constants(s: Sheet, code: int) -> None:
    s.require(Abs(latC) < pi / 2, "the projection centre is a pole, where an azimuth has no meaning")
    s.B = sqrt(1 + e2 * cos(latC) ** 4 / (1 - e2))
    s.A = a * s.B * kC * sqrt(1 - e2) / (1 - e2 * sin(latC) ** 2)
    s.t0 = conformal_t(latC)
    s.D = s.B * sqrt(1 - e2) / (cos(latC) * sqrt(1 - e2 * sin(latC) ** 2))
    s.root = exactly(sqrt(s.D**2 - 1) * sign(latC), tan(latC) * sqrt((1 - e2) / (1 - e2 * sin(latC) ** 2)))
    s.F = s.D + s.root
    s.H = s.F * s.t0**s.B
    s.G = (s.F - 1 / s.F) / 2
    # asin cannot tell a line that heads south from its mirror image. Such a line is followed backwards instead,
    # which turns the (u, v) axes by half a circle.
    s.heading = s.misprint(f"{code} southward line", printed=1, correct=where(cos(alphaC) < 0, -1, 1))
    s.east, s.north = s.heading * sin(alphaC), s.heading * cos(alphaC)
    s.gamma0 = exactly(asin(s.east / s.D), atan2(s.east, sqrt(s.root**2 + s.north**2)))
    s.lon0 = lonC - exactly(asin(s.G * tan(s.gamma0)), atan2(s.root * s.east, s.D * s.north)) / s.B


def skew_coordinates(s: Sheet, lat: Expr, lon: Expr) -> Expr:
    """The steps up to v. Returns u from the natural origin."""
    s.t = conformal_t(lat)
    s.Q = s.H / s.t**s.B
    s.U, s.arc = oblique_sphere(s.Q, s.B * wrap(lon - s.lon0), azimuth=s.gamma0)
    s.v = s.A * log((1 - s.U) / (1 + s.U)) / (2 * s.B)
    return s.A * s.arc / s.B


def from_skew_coordinates(s: Sheet, code: int) -> Results:
    """The published reverse from u' and v' on."""
    s.Q_p = exp(-s.B * s.v_p / s.A)
    s.S_p = (s.Q_p - 1 / s.Q_p) / 2
    s.T_p = (s.Q_p + 1 / s.Q_p) / 2
    s.V_p = sin(s.B * s.u_p / s.A)
    gamma = s.misprint(f"{code} U'", printed=gammaC, correct=s.gamma0)
    s.U_p = (s.V_p * cos(gamma) + s.S_p * sin(gamma)) / s.T_p
    s.t_p = (s.H / sqrt((1 + s.U_p) / (1 - s.U_p))) ** (1 / s.B)
    s.chi = pi / 2 - 2 * atan(s.t_p)
    first, second, third = s.S_p * cos(s.gamma0), s.V_p * sin(s.gamma0), cos(s.B * s.u_p / s.A)
    angle = s.misprint(f"{code} longitude", printed=atan2(first, second / third), correct=atan2(first - second, third))
    return latitude_from_conformal(s.chi), s.lon0 - angle / s.B


@method(
    9815,
    parameters=(latC, lonC, alphaC, gammaC, kC, EC, NC),
    claims=CONFORMAL,
    notes=["The text's separate formulas for an azimuth of 90 degrees are not needed: the general ones hold there."],
    cases=[
        Case(
            "RSO Borneo",
            (4, 115, "53°18'56.9537\"", "53°07'48.3685\"", "0.99984", "590476.87", "442857.65"),
            ((0, 8), (109, 120)),
            "Everest 1830 (1967 Definition)",
        ),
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
        Case("southward, on a sphere", (-40, 175, 125, 110, 1, 1000, 2000), ((-55, -25), (160, 195)), {"a": 6371000}),
    ],
)
def hotine_b(s: Sheet, lat: Expr, lon: Expr) -> Results:
    hotine_constants(s, 9815)
    s.uC = s.A / s.B * atan2(s.root, s.north)
    s.u = skew_coordinates(s, lat, lon) - s.uC
    return (
        s.heading * (s.v * cos(gammaC) + s.u * sin(gammaC)) + EC,
        s.heading * (s.u * cos(gammaC) - s.v * sin(gammaC)) + NC,
    )


@hotine_b.published_reverse
def hotine_b_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    s.v_p = s.heading * ((E - EC) * cos(gammaC) - (N - NC) * sin(gammaC))
    s.u_p = s.heading * ((N - NC) * cos(gammaC) + (E - EC) * sin(gammaC)) + s.uC
    return from_skew_coordinates(s, 9815)
