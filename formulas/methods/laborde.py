"""Laborde Oblique Mercator: a transverse Mercator of Gauss's sphere, bent towards the azimuth by a complex cubic."""

from sympy import Abs, Eq, asinh, atan, atan2, cos, exp, log, pi, sign, sin, sqrt

from geoproof.formulas import (
    CONFORMAL,
    Case,
    Expr,
    Results,
    Sheet,
    e,
    exactly,
    maps,
    method,
    tan,
    true_scale,
    where,
    wrap,
)
from geoproof.formulas.blocks import transverse_sphere
from geoproof.formulas.gauss import sphere_exponent, sphere_latitude, sphere_offset, sphere_radius
from geoproof.formulas.geodesy import gudermannian, isometric_latitude
from geoproof.formulas.parameters import FE, FN, alphaC, kC, latC, lonC

Complex = tuple[Expr, Expr]  # the real part, which goes north, and the imaginary part, which goes east


def _times(p: Complex, q: Complex) -> Complex:
    return p[0] * q[0] - p[1] * q[1], p[0] * q[1] + p[1] * q[0]


def _over(p: Complex, q: Complex) -> Complex:
    real, imaginary = _times(p, (q[0], -q[1]))
    return real / (q[0] ** 2 + q[1] ** 2), imaginary / (q[0] ** 2 + q[1] ** 2)


def _powers(s: Sheet, name: str, H: Complex) -> tuple[Complex, Complex]:
    """G H^2 and G H^3, as steps."""
    s[f"{name}2_re"], s[f"{name}2_im"] = _times((s.G_re, s.G_im), _times(H, H))
    square = s[f"{name}2_re"], s[f"{name}2_im"]
    s[f"{name}3_re"], s[f"{name}3_im"] = _times(square, H)
    return square, (s[f"{name}3_re"], s[f"{name}3_im"])


def _newton(H0: Complex, square: Complex, cube: Complex) -> Complex:
    return _over((H0[0] + 2 * cube[0], H0[1] + 2 * cube[1]), (3 * square[0] + 1, 3 * square[1]))


@method(
    9813,
    parameters=(latC, lonC, alphaC, kC, FE, FN),
    claims=CONFORMAL,
    notes=[
        "The cubic can fold the map over beyond |H| = 1.41. The domain ends at |H| = 1, about 6000 km from the centre,"
        " or 90 degrees from the central meridian if that is nearer.",
        "PROJ's labrd is a series in the longitude. It differs from these closed formulas by a centimetre or two at the"
        " corners of Madagascar's area.",
    ],
    cases=[
        Case(
            "Laborde Grid",
            ("-21 grad", "49 grad", "21 grad", "0.9995", 400000, 800000),
            ((-26, -11), (40, 49)),
            "International 1924",
        ),
        Case("northern, widened", (40, 175, 100, 1, 1000, 2000), ((10, 70), (145, 205)), "WGS 84"),
        Case("the centre, on a sphere", (0, 10, -30, 1, 1000, 2000), ((0, 0), (10, 10)), {"a": 6371000}),
    ],
)
def laborde(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.require(Abs(latC) < pi / 2, "the projection centre is a pole, where an azimuth has no meaning")
    s.B = sphere_exponent(latC)
    s.latS = sphere_latitude(latC, s.B)
    s.R = kC * sphere_radius(latC)
    s.C = exactly(log(tan(pi / 4 + s.latS / 2)) - s.B * isometric_latitude(latC), sphere_offset(latC, s.B))
    s.G_re, s.G_im = (1 - cos(2 * alphaC)) / 12, sin(2 * alphaC) / 12

    s.L = s.B * wrap(lon - lonC)
    s.q = s.C + s.B * isometric_latitude(lat)
    s.P = gudermannian(s.q)
    s.U = cos(s.P) * cos(s.L) * cos(s.latS) + sin(s.P) * sin(s.latS)
    s.V = cos(s.P) * cos(s.L) * sin(s.latS) - sin(s.P) * cos(s.latS)
    s.W = cos(s.P) * sin(s.L)
    s.d = sqrt(s.U**2 + s.V**2)
    s.xi, s.eta = transverse_sphere(s.P, s.L)
    s.H_re = exactly(-2 * atan(s.V / (s.U + s.d)), s.xi - s.latS)
    s.H_im = exactly(log(tan(pi / 4 + atan(s.W / s.d) / 2)), s.eta)
    s.require(s.H_re**2 + s.H_im**2 <= 1, "the point is too far from the centre for the cubic")
    _, cube = _powers(s, "GH", (s.H_re, s.H_im))
    return FE + s.R * (s.H_im + cube[1]), FN + s.R * (s.H_re + cube[0])


@laborde.published_reverse
def laborde_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    s.H0_re, s.H0_im = (N - FN) / s.R, (E - FE) / s.R
    H0 = s.H0_re, s.H0_im
    square, cube = _powers(s, "GH0_", H0)
    quotient = _over(H0, (H0[0] + cube[0], H0[1] + cube[1]))
    s.H1_re, s.H1_im = s.misprint("9813 H1", printed=quotient, correct=_newton(H0, square, cube))
    with s.iterate(Hk_re=s.H1_re, Hk_im=s.H1_im):
        s.Hk_re, s.Hk_im = _newton(H0, *_powers(s, "GHk", (s.Hk_re, s.Hk_im)))
    s.L_p = -s.Hk_re
    s.P_p = gudermannian(s.Hk_im)
    s.U_p = cos(s.P_p) * cos(s.L_p) * cos(s.latS) + cos(s.P_p) * sin(s.L_p) * sin(s.latS)
    s.V_p = sin(s.P_p)
    s.W_p = cos(s.P_p) * cos(s.L_p) * sin(s.latS) - cos(s.P_p) * sin(s.L_p) * cos(s.latS)
    s.d = sqrt(s.U_p**2 + s.V_p**2)
    s.L = exactly(where(Eq(s.d, 0), 0, 2 * atan(s.V_p / (s.U_p + s.d))), atan2(s.V_p, s.U_p))
    s.P = exactly(where(Eq(s.d, 0), sign(s.W_p) * pi / 2, atan(s.W_p / s.d)), atan2(s.W_p, s.d))
    s.q_p = (exactly(log(tan(pi / 4 + s.P / 2)), asinh(tan(s.P))) - s.C) / s.B
    with s.iterate(lat=2 * atan(exp(s.q_p)) - pi / 2):
        s.lat = 2 * atan(((1 + e * sin(s.lat)) / (1 - e * sin(s.lat))) ** (e / 2) * exp(s.q_p)) - pi / 2
    return s.lat, lonC + s.L / s.B


laborde.claim(maps((latC, lonC), (FE, FN)), true_scale(kC, lat=latC, lon=lonC, bearing=0))
