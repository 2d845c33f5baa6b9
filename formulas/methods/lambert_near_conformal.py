"""Lambert Conic Near-Conformal: the conformal cone with its radius cut off at the cubic term."""

from sympy import atan2, cos, pi, sign, sin, sqrt

from geoproof.formulas import (
    CONFORMAL,
    Case,
    Expr,
    Results,
    Sheet,
    a,
    exactly,
    f,
    maps,
    method,
    quotes,
    tan,
    true_scale,
    wrap,
)
from geoproof.formulas.geodesy import meridian_radius, prime_vertical_radius
from geoproof.formulas.methods.lambert_conic import require_tangent_cone
from geoproof.formulas.parameters import FE, FN, k0, lat0, lon0


def _arc(s: Sheet, lat: Expr) -> Expr:
    return (
        s.A_p * lat * 180 / pi
        - s.B_p * sin(2 * lat)
        + s.C_p * sin(4 * lat)
        - s.D_p * sin(6 * lat)
        + s.E_p * sin(8 * lat)
    )


@method(
    9817,
    parameters=(lat0, lon0, k0, FE, FN),
    notes=["Of the two published reverses, this is the one that iterates."],
    cases=[
        Case(
            "Levant Zone", ("34°39'", "37°21'", "0.9996256", 300000, 300000), ((32, 38), (34, 43)), "Clarke 1880 (IGN)"
        ),
        Case("southern", (-41, 173, "0.999", 1000, 2000), ((-90, -20), (150, 200)), "GRS 1980"),
        Case("on a sphere", (50, 0, 1, 0, 0), ((20, 80), (-60, 60)), {"a": 6371000}),
    ],
)
def near_conformal(s: Sheet, lat: Expr, lon: Expr) -> Results:
    require_tangent_cone(s)
    s.n = f / (2 - f)
    n = s.n
    s.A = 1 / (6 * meridian_radius(lat0) * prime_vertical_radius(lat0))
    s.A_p = a * (1 - n + 5 * (n**2 - n**3) / 4 + 81 * (n**4 - n**5) / 64) * pi / 180
    s.B_p = 3 * a * (n - n**2 + 7 * (n**3 - n**4) / 8 + 55 * n**5 / 64) / 2
    s.C_p = 15 * a * (n**2 - n**3 + 3 * (n**4 - n**5) / 4) / 16
    s.D_p = 35 * a * (n**3 - n**4 + 11 * n**5 / 16) / 48
    s.E_p = 315 * a * (n**4 - n**5) / 512
    s.r0 = k0 * prime_vertical_radius(lat0) / tan(lat0)
    s.s0, s.s = _arc(s, lat0), _arc(s, lat)
    s.m = s.s - s.s0
    s.M = k0 * (s.m + s.A * s.m**3)
    s.r = s.r0 - s.M
    s.theta = wrap(lon - lon0) * sin(lat0)
    north = exactly(s.M + s.r * sin(s.theta) * tan(s.theta / 2), s.r0 - s.r * cos(s.theta))
    return FE + s.r * sin(s.theta), FN + north


@near_conformal.published_reverse
def near_conformal_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    sense = s.misprint("9817 southern cone", printed=1, correct=sign(lat0))
    s.theta_p = atan2(sense * (E - FE), sense * (s.r0 - (N - FN)))
    s.r_p = sign(lat0) * sqrt((E - FE) ** 2 + (s.r0 - (N - FN)) ** 2)
    s.M_p = s.r0 - s.r_p
    with s.iterate(m_p=s.M_p):
        s.m_p = s.m_p - (s.M_p - k0 * s.m_p - k0 * s.A * s.m_p**3) / (-k0 - 3 * k0 * s.A * s.m_p**2)
    with s.iterate(lat=lat0 + s.m_p / s.A_p * pi / 180):
        s.lat = s.lat + (s.m_p + s.s0 - _arc(s, s.lat)) / s.A_p * pi / 180
    return s.lat, lon0 + s.theta_p / sin(lat0)


near_conformal.claim(
    maps((lat0, lon0), (FE, FN)),
    true_scale(k0, along="parallels", lat=lat0),
    true_scale(k0, lat=lat0, lon=lon0, bearing=0).within("1e-13", "The meridian arc is a series to n^5."),
    CONFORMAL.within("2e-5", "The radius is cut off at the cubic term. This is over the Levant Zone.").when(
        (lat0 > 0) & (f > 0)
    ),
)
near_conformal.claim(quotes("meridian arc", "s", of="lat", to=("n", 5), sines=4, bound="5e-8"))
