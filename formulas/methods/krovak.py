"""The Krovak oblique conformal conic."""

from dataclasses import replace

from sympy import asin, atan, atan2, cos, log, pi, sin, sqrt

from geoproof.formulas import (
    ANGLE,
    CONFORMAL,
    LATITUDE,
    SCALE,
    SOUTHING,
    WESTING,
    Case,
    Expr,
    Results,
    Sheet,
    a,
    e,
    e2,
    exactly,
    method,
    parameter,
    tan,
    wrap,
)
from geoproof.formulas.blocks import rotate_sphere
from geoproof.formulas.geodesy import gudermannian, isometric
from geoproof.formulas.parameters import FE, FN, latC, lonO

alphaC = parameter(1036, "alphaC", ANGLE)
latP = parameter(8818, "latP", LATITUDE)
kP = parameter(8819, "kP", SCALE)

SOUTH_WEST = replace(SOUTHING, label="X"), replace(WESTING, label="Y")
_S_JTSK = "49°30'", "24°50'", "30°17'17.30311\"", "78°30'", "0.9999", 0, 0


def _ratio(lat: Expr) -> Expr:
    return (1 + e * sin(lat)) / (1 - e * sin(lat))


@method(
    9819,
    parameters=(latC, lonO, alphaC, latP, kP, FE, FN),
    target=SOUTH_WEST,
    claims=CONFORMAL,
    cases=[
        Case("S-JTSK / Krovak", _S_JTSK, ((47, 52), (12, 23)), "Bessel 1841"),
        Case("S-JTSK / Krovak, widened", _S_JTSK, ((30, 58), (-5, 55)), "Bessel 1841"),
        Case("southern, on a sphere", (-30, 140, 100, 70, 1, 1000, 2000), ((-40, -20), (130, 150)), {"a": 6371000}),
    ],
)
def krovak(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.require((latP > 0) & (latP < pi / 2), "the pseudo standard parallel must lie between 0 and 90 degrees")
    s.A = a * sqrt(1 - e2) / (1 - e2 * sin(latC) ** 2)
    s.B = sqrt(1 + e2 * cos(latC) ** 4 / (1 - e2))
    s.gamma0 = asin(sin(latC) / s.B)
    s.t0 = tan(pi / 4 + s.gamma0 / 2) * _ratio(latC) ** (e * s.B / 2) / tan(pi / 4 + latC / 2) ** s.B
    s.n = sin(latP)
    s.r0 = kP * s.A / tan(latP)

    s.U = exactly(
        2 * (atan(s.t0 * tan(lat / 2 + pi / 4) ** s.B / _ratio(lat) ** (e * s.B / 2)) - pi / 4),
        gudermannian(log(s.t0) + s.B * isometric(lat, e)),
    )
    s.V = s.B * wrap(lonO - lon)
    # D is the text's second form, by atan2, which holds all round the cone.
    s.T, s.D = rotate_sphere(s.U, s.V, tilt=alphaC)
    s.theta = s.n * s.D
    s.r = s.r0 * tan(pi / 4 + latP / 2) ** s.n / tan(s.T / 2 + pi / 4) ** s.n
    s.Xp = s.r * cos(s.theta)
    s.Yp = s.r * sin(s.theta)
    return s.Xp + FN, s.Yp + FE


@krovak.published_reverse
def krovak_reverse(s: Sheet, X: Expr, Y: Expr) -> Results:
    s.Xp_p = X - FN
    s.Yp_p = Y - FE
    s.r_p = sqrt(s.Yp_p**2 + s.Xp_p**2)
    s.theta_p = atan2(s.Yp_p, s.Xp_p)
    s.D_p = s.theta_p / sin(latP)
    s.T_p = 2 * (atan((s.r0 / s.r_p) ** (1 / s.n) * tan(pi / 4 + latP / 2)) - pi / 4)
    s.U_p = asin(cos(alphaC) * sin(s.T_p) - sin(alphaC) * cos(s.T_p) * cos(s.D_p))
    s.V_p = asin(cos(s.T_p) * sin(s.D_p) / cos(s.U_p))
    with s.iterate(lat=s.U_p):
        s.lat = 2 * (
            atan(s.t0 ** (-1 / s.B) * tan(s.U_p / 2 + pi / 4) ** (1 / s.B) * _ratio(s.lat) ** (e / 2)) - pi / 4
        )
    return s.lat, lonO - s.V_p / s.B
