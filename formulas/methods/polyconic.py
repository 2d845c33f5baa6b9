"""American Polyconic."""

from sympy import Dummy, Eq, asin, cos, pi, sin, sqrt

from geoproof.formulas import (
    PROJECTED,
    Case,
    Expr,
    Results,
    Sheet,
    a,
    e2,
    hypot,
    maps,
    method,
    quotes,
    special,
    tan,
    true_scale,
    where,
    wrap,
)
from geoproof.formulas.blocks import unrolled_circle
from geoproof.formulas.geodesy import meridian_arc, meridian_integral
from geoproof.formulas.parameters import FE, FN, lat0, lon0


@special()
def rough_latitude(u: Expr, v: Expr, e2: Expr) -> Expr:
    """A first guess, from map coordinates in quarter meridians.

    It takes the parallels for circles of Apollonius about the poles, corrected to first order for their true shape.
    """
    share = 4 * v / (hypot(u, v - 1) + hypot(u, v + 1)) ** 2
    bend = (pi**2 / 8 - 1) * u**2 / (u**2 + 1)
    return pi / 2 * share * (1 - bend + 3 * e2 / 8 * (1 - share**2) * (2 - share**2))


_E, _N = (axis.symbol for axis in PROJECTED)
_QUARTER = meridian_integral(pi / 2)


@method(
    9818,
    parameters=(lat0, lon0, FE, FN),
    first_guess=(rough_latitude((_E - FE) / _QUARTER, (_N - FN + meridian_integral(lat0)) / _QUARTER, e2), lon0),
    notes=[
        "The dataset has no formula. This is Snyder's, which it names as its source, with the exact meridian arc.",
        "The published reverse is Snyder's iteration, which fails more than 90 degrees from the central meridian. "
        "The derived reverse covers the whole map.",
    ],
    cases=[
        Case("Brazil Polyconic", (0, -54, 5000000, 10**7), ((-34, 0), (-74, -34)), "GRS 1980"),
        Case("northern, on a sphere", (30, 170, 1000, 2000), ((10, 90), (140, 200)), {"a": 6371000}),
    ],
)
def polyconic(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.M0, s.M = meridian_integral(lat0), meridian_integral(lat)
    s.nu = a / sqrt(1 - e2 * sin(lat) ** 2)
    s.x, s.y = unrolled_circle(wrap(lon - lon0), m=s.nu * cos(lat), sine=sin(lat))
    return FE + s.x, FN + s.M - s.M0 + s.y


@polyconic.published_reverse
def polyconic_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    s.A = (meridian_arc(lat0) + (N - FN)) / a
    s.B = (E - FE) ** 2 / a**2 + s.A**2
    A, B, x = s.A, s.B, Dummy()
    with s.iterate(lat=A):
        s.Cn = sqrt(1 - e2 * sin(s.lat) ** 2) * tan(s.lat)
        s.Mn = meridian_arc(s.lat)
        s.Mn_p = (meridian_arc(x) / a).diff(x).xreplace({x: s.lat})
        s.Ma = s.Mn / a
        C, Ma, sine = s.Cn, s.Ma, sin(2 * s.lat)
        s.miss = A * (C * Ma + 1) - Ma - (Ma**2 + B) * C / 2
        s.slope = e2 * sine * (Ma**2 + B - 2 * A * Ma) / (4 * C) + (A - Ma) * (C * s.Mn_p - 2 / sine) - s.Mn_p
        s.lat = where(Eq(A, 0), 0, s.lat - s.miss / s.slope)
    s.C = sqrt(1 - e2 * sin(s.lat) ** 2) * tan(s.lat)
    return s.lat, lon0 + where(Eq(A, 0), (E - FE) / a, asin((E - FE) * s.C / a) / sin(s.lat))


polyconic.claim(maps((lat0, lon0), (FE, FN)), true_scale(along="parallels"), true_scale(lon=lon0, bearing=0))
polyconic.claim(quotes("meridian arc", "Mn", of="lat", to=("e", 6), bound="0.001", published=True))
