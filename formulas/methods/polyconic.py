"""American Polyconic."""

from sympy import Dummy, Eq, asin, atan2, cos, pi, sin, sqrt

from geoproof.formulas import Case, Expr, Results, Sheet, a, block, e, e2, exactly, method, tan, where, within, wrap
from geoproof.formulas.geodesy import meridian_arc, meridian_integral, rectifying, rectifying_radius
from geoproof.formulas.parameters import FE, FN, lat0, lon0


@block("parallels unrolled on their tangent cones", outputs=2)
def unrolled_parallels(s: Sheet, lat: Expr, lon: Expr, *, a: Expr, e: Expr) -> Results:
    """Each parallel is a circle of radius nu cot(lat) that cuts the central meridian at M from the equator."""
    s.nu = a / sqrt(1 - e**2 * sin(lat) ** 2)
    s.M = a * rectifying_radius(e) * rectifying(lat, e)
    s.L = lon * sin(lat)
    radius = s.nu * cos(lat) / sin(lat)
    # The second forms hold on the equator too, where the circle is a straight line.
    s.across = exactly(radius * sin(s.L), s.nu * cos(lat) * lon * where(Eq(s.L, 0), 1, sin(s.L) / s.L))
    return s.across, s.M + exactly(radius * (1 - cos(s.L)), s.across * tan(s.L / 2))


@unrolled_parallels.inverse
def _(s: Sheet, x: Expr, y: Expr, *, a: Expr, e: Expr) -> Results:
    """The point lies on one of the circles, which is an equation in the latitude alone."""
    s.mean = rectifying_radius(e)
    s.u, s.v = x / a, y / a
    # The first guess takes the parallels for circles of Apollonius about the two poles.
    s.north, s.south = (sqrt(s.u**2 + (s.v - pole * s.mean * pi / 2) ** 2) for pole in (1, -1))
    s.share = 2 * pi * s.mean * s.v / (s.north + s.south) ** 2
    # It is then corrected, to first order, for the true curvature of the parallels and for the flattening.
    s.bend = (pi**2 / 8 - 1) * s.u**2 / (s.u**2 + pi**2 / 4)
    s.guess = within(pi / 2 * s.share * (1 - s.bend + 3 * e**2 / 8 * (1 - s.share**2) * (2 - s.share**2)), pi / 2)

    def on_parallel(lat: Expr, mark: str) -> Results:
        """The height of the point above the parallel's middle, and nu cos(lat), with a = 1."""
        s[f"d{mark}"] = s.v - s.mean * rectifying(lat, e)
        s[f"m{mark}"] = cos(lat) / sqrt(1 - e**2 * sin(lat) ** 2)
        return s[f"d{mark}"], s[f"m{mark}"]

    with s.solve(phi=s.guess):
        lat = within(s.phi, pi / 2)
        d, m = on_parallel(lat, "")
        # The divisor keeps the root simple at the poles.
        s.equate(0, ((s.u**2 + d**2) * sin(lat) - 2 * m * d) / (cos(lat) + cos(s.guess)))
    d, m = on_parallel(lat, "1")
    return lat, where(Eq(lat, 0), s.u, atan2(s.u * sin(lat), m - d * sin(lat)) / sin(lat))


@method(
    9818,
    parameters=(lat0, lon0, FE, FN),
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
    s.M0 = meridian_integral(lat0)
    s.x, s.y = unrolled_parallels(lat, wrap(lon - lon0), a=a, e=e)
    return FE + s.x, FN + s.y - s.M0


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
