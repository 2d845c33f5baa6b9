"""The Krovak oblique conformal conic, and its modified and north orientated forms."""

from dataclasses import replace

from sympy import asin, atan, atan2, cos, log, pi, sin, sqrt

from geoproof.formulas import (
    ANGLE,
    COEFFICIENT,
    CONFORMAL,
    LATITUDE,
    LENGTH,
    SCALE,
    SOUTHING,
    WESTING,
    Case,
    Expr,
    Results,
    Sheet,
    e,
    exactly,
    hypot,
    maps,
    method,
    parameter,
    tan,
    true_scale,
    wrap,
)
from geoproof.formulas.blocks import rotate_sphere
from geoproof.formulas.gauss import sphere_exponent, sphere_radius
from geoproof.formulas.geodesy import gudermannian, isometric
from geoproof.formulas.parameters import FE, FN, latC, lonO

alphaC = parameter(1036, "alphaC", ANGLE)
latP = parameter(8818, "latP", LATITUDE)
kP = parameter(8819, "kP", SCALE)
X0 = parameter(8617, "X0", LENGTH)
Y0 = parameter(8618, "Y0", LENGTH)
C1, C2, C3, C4, C5, C6, C7, C8, C9, C10 = (parameter(1025 + k, f"C{k}", COEFFICIENT) for k in range(1, 11))

SOUTH_WEST = replace(SOUTHING, label="X"), replace(WESTING, label="Y")
_S_JTSK = "49°30'", "24°50'", "30°17'17.30311\"", "78°30'", "0.9999"
_CORRECTION = (
    *("2.946529277E-02", "2.515965696E-02", "1.193845912E-07", "-4.668270147E-07", "9.233980362E-12"),
    *("1.523735715E-12", "1.696780024E-18", "4.408314235E-18", "-8.331083518E-24", "-3.689471323E-24"),
)
_SOUTHERN = -30, 140, 100, 70, 1, 1000, 2000


def _ratio(lat: Expr) -> Expr:
    return (1 + e * sin(lat)) / (1 - e * sin(lat))


@method(
    9819,
    parameters=(latC, lonO, alphaC, latP, kP, FE, FN),
    target=SOUTH_WEST,
    claims=CONFORMAL,
    cases=[
        Case("S-JTSK / Krovak", (*_S_JTSK, 0, 0), ((47, 52), (12, 23)), "Bessel 1841"),
        Case("S-JTSK / Krovak, widened", (*_S_JTSK, 0, 0), ((30, 58), (-5, 55)), "Bessel 1841"),
        Case("southern, on a sphere", _SOUTHERN, ((-40, -20), (130, 150)), {"a": 6371000}),
    ],
)
def krovak(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.require((latP > 0) & (latP < pi / 2), "the pseudo standard parallel must lie between 0 and 90 degrees")
    s.A = sphere_radius(latC)
    s.B = sphere_exponent(latC)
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


@method(1041, parameters=krovak.parameters, claims=CONFORMAL, cases=krovak.cases)
def krovak_north(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.Southing, s.Westing = krovak(s, lat, lon)
    return -s.Westing, -s.Southing


@krovak_north.published_reverse
def krovak_north_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    s.Southing, s.Westing = -N, -E
    return krovak_reverse(s, s.Southing, s.Westing)


def _correction(X: Expr, Y: Expr) -> Results:
    """dX and dY."""
    square, cube_x, cube_y = X**2 - Y**2, X * (X**2 - 3 * Y**2), Y * (3 * X**2 - Y**2)
    fourth_x, fourth_y = X**4 + Y**4 - 6 * X**2 * Y**2, 4 * X * Y * square
    return (
        C1
        + C3 * X
        - C4 * Y
        - 2 * C6 * X * Y
        + C5 * square
        + C7 * cube_x
        - C8 * cube_y
        + C9 * fourth_y
        + C10 * fourth_x,
        C2
        + C3 * Y
        + C4 * X
        + 2 * C5 * X * Y
        + C6 * square
        + C8 * cube_x
        + C7 * cube_y
        - C10 * fourth_y
        + C9 * fourth_x,
    )


@method(
    1042,
    parameters=(*krovak.parameters, X0, Y0, C1, C2, C3, C4, C5, C6, C7, C8, C9, C10),
    target=SOUTH_WEST,
    notes=["The terms in C9 and C10 are a power of Xr - i Yr, not of Xr + i Yr, so the method is not quite conformal."],
    cases=[
        Case(
            "S-JTSK/05 / Modified Krovak",
            (*_S_JTSK, 5000000, 5000000, 1089000, 654000, *_CORRECTION),
            ((48, 52), (12, 19)),
            "Bessel 1841",
        ),
        Case(
            "southern, on a sphere",
            (*_SOUTHERN, 2300000, 10000, *_CORRECTION),
            ((-32, -28), (137, 143)),
            {"a": 6371000},
        ),
    ],
)
def krovak_modified(s: Sheet, lat: Expr, lon: Expr) -> Results:
    krovak(s, lat, lon)
    s.Xr, s.Yr = s.Xp - X0, s.Yp - Y0
    # A bound on the correction's slope, over the whole disc of this radius. Below 1 the map cannot fold.
    s.reach = hypot(s.Xr, s.Yr)
    s.slope = sum(
        k * hypot(*pair) * s.reach ** (k - 1) for k, pair in enumerate(((C3, C4), (C5, C6), (C7, C8), (C9, C10)), 1)
    )
    s.require(2 * s.slope < 1, "the point is too far from the evaluation point for the polynomial")
    s.dX, s.dY = _correction(s.Xr, s.Yr)
    return FN + s.Xp - s.dX, FE + s.Yp - s.dY


@krovak_modified.published_reverse
def krovak_modified_reverse(s: Sheet, X: Expr, Y: Expr) -> Results:
    s.Xr_p, s.Yr_p = X - FN - X0, Y - FE - Y0
    s.dX_p, s.dY_p = _correction(s.Xr_p, s.Yr_p)
    return krovak_reverse(s, X + s.dX_p, Y + s.dY_p)


@method(1043, parameters=krovak_modified.parameters, notes=krovak_modified.notes, cases=krovak_modified.cases)
def krovak_modified_north(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.Southing, s.Westing = krovak_modified(s, lat, lon)
    return -s.Westing, -s.Southing


@krovak_modified_north.published_reverse
def krovak_modified_north_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    s.Southing, s.Westing = -N, -E
    return krovak_modified_reverse(s, s.Southing, s.Westing)


# On a sphere the cone's apex and its pseudo standard parallel cross the central meridian at known latitudes.
_APEX = pi / 2 - alphaC
_ON_THE_PARALLEL = true_scale(kP, lat=_APEX - (pi / 2 - latP), lon=lonO, bearing=0).on_a_sphere()
krovak.claim(_ON_THE_PARALLEL, maps((latC, lonO), (None, FE)))
krovak_north.claim(_ON_THE_PARALLEL, maps((latC, lonO), (-FE, None)))
for _method in (krovak_modified, krovak_modified_north):
    _method.claim(
        CONFORMAL.within("2e-6", "The terms in C9 and C10 are not analytic."),
        replace(CONFORMAL.given({C9: 0, C10: 0}), name="conformal without C9 and C10"),
    )
