"""Oblique Stereographic: the ellipsoid goes to Gauss's conformal sphere, and the sphere to the plane."""

from sympy import Eq, asin, asinh, atan, atan2, cos, exp, log, pi, sin, sqrt

from geoproof.formulas import (
    CONFORMAL,
    Case,
    Expr,
    Results,
    Sheet,
    e,
    e2,
    exactly,
    maps,
    method,
    tan,
    true_scale,
    where,
    wrap,
)
from geoproof.formulas.blocks import stereographic_sphere
from geoproof.formulas.gauss import sphere_exponent, sphere_latitude, sphere_offset
from geoproof.formulas.geodesy import gudermannian, isometric, meridian_radius, prime_vertical_radius
from geoproof.formulas.methods.polar_stereographic import polar_aspect, polar_aspect_reverse
from geoproof.formulas.parameters import FE, FN, k0, lat0, lon0


def _pole(s: Sheet) -> int:
    """1 or -1 for a polar aspect, otherwise 0."""
    return 1 if s.when(Eq(lat0, pi / 2), "north polar") else -1 if s.when(Eq(lat0, -pi / 2), "south polar") else 0


@method(
    9809,
    parameters=(lat0, lon0, k0, FE, FN),
    claims=CONFORMAL,
    notes=["With the origin at a pole the formulas are 0/0. Their limit, Polar Stereographic (variant A), is used."],
    cases=[
        Case(
            "RD New",
            ("52°09'22.178\"", "5°23'15.5\"", "0.9999079", 155000, 463000),
            ((50, 54), (3, 8)),
            "Bessel 1841",
        ),
        Case("Stereo 70, widened", (46, 25, "0.99975", 500000, 500000), ((10, 89), (-25, 75)), "Krassowsky 1940"),
        Case("southern", (-41, 173, "0.9999", 1000, 2000), ((-60, -20), (150, 200)), "GRS 1980"),
        Case("equatorial, on a sphere", (0, -60, 1, 0, 0), ((-70, 70), (-130, 10)), {"a": 6371000}),
        Case("north polar", (90, 0, "0.994", 2000000, 2000000), ((60, 90), (-180, 180)), "WGS 84"),
        Case("south polar", (-90, 0, "0.994", 2000000, 2000000), ((-90, -60), (-180, 180)), "WGS 84"),
    ],
)
def oblique_stereographic(s: Sheet, lat: Expr, lon: Expr) -> Results:
    if pole := _pole(s):
        return polar_aspect(s, lat, lon, pole)
    s.rho0, s.nu0 = meridian_radius(lat0), prime_vertical_radius(lat0)
    s.R = sqrt(s.rho0 * s.nu0)
    s.n = sphere_exponent(lat0)
    s.S1 = (1 + sin(lat0)) / (1 - sin(lat0))
    s.S2 = (1 - e * sin(lat0)) / (1 + e * sin(lat0))
    s.w1 = (s.S1 * s.S2**e) ** s.n
    s.sin_chi00 = (s.w1 - 1) / (s.w1 + 1)
    s.K = sphere_offset(lat0, s.n)  # ln(c) / 2
    s.c = exactly((s.n + sin(lat0)) * (1 - s.sin_chi00) / ((s.n - sin(lat0)) * (1 + s.sin_chi00)), exp(2 * s.K))
    s.w2 = s.c * s.w1
    s.chi0 = exactly(asin((s.w2 - 1) / (s.w2 + 1)), sphere_latitude(lat0, s.n))

    s.Sa = (1 + sin(lat)) / (1 - sin(lat))
    s.Sb = (1 - e * sin(lat)) / (1 + e * sin(lat))
    s.w = s.c * (s.Sa * s.Sb**e) ** s.n
    s.chi = exactly(asin((s.w - 1) / (s.w + 1)), gudermannian(s.K + s.n * isometric(lat, e)))
    s.dLambda = s.n * wrap(lon - lon0)
    s.x, s.y = stereographic_sphere(s.chi, s.dLambda, centre=s.chi0)
    # Reversing the signs of the longitudes and of E changes nothing. Reversing that of N does.
    sense = s.misprint("9809 southern origin", printed=where(lat0 < 0, -1, 1), correct=1)
    return FE + 2 * s.R * k0 * s.x, FN + sense * 2 * s.R * k0 * s.y


@oblique_stereographic.published_reverse
def oblique_stereographic_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    if pole := _pole(s):
        return polar_aspect_reverse(s, E, N, pole)
    x, y = E - FE, N - FN
    s.g = 2 * s.R * k0 * tan(pi / 4 - s.chi0 / 2)
    s.h = 4 * s.R * k0 * tan(s.chi0) + s.g
    s.i = atan2(x, s.h + y)
    s.j = atan2(x, s.g - y) - s.i
    s.chi = s.chi0 + 2 * atan((y - x * tan(s.j / 2)) / (2 * s.R * k0))
    s.dLambda = s.j + 2 * s.i
    s.psi = exactly(log((1 + sin(s.chi)) / (s.c * (1 - sin(s.chi)))) / 2, asinh(tan(s.chi)) - s.K) / s.n
    s.lat1 = 2 * atan(exp(s.psi)) - pi / 2
    with s.iterate(lat=s.lat1):
        printed = log(tan(s.lat / 2 + pi / 4) * ((1 - e * sin(s.lat)) / (1 + e * sin(s.lat))) ** (e / 2))
        s.psi_i = exactly(printed, isometric(s.lat, e))
        s.lat = s.lat - (s.psi_i - s.psi) * cos(s.lat) * (1 - e2 * sin(s.lat) ** 2) / (1 - e2)
    return s.lat, lon0 + s.dLambda / s.n


oblique_stereographic.claim(maps((lat0, lon0), (FE, FN)), true_scale(k0, lat=lat0, lon=lon0, bearing=0))
