"""Equidistant Conic."""

from sympy import Abs, Eq, Ne, atan2, cos, pi, sign, sin, sqrt

from geoproof.formulas import Case, Expr, Results, Sheet, a, maps, method, true_scale, where, wrap
from geoproof.formulas.geodesy import ARC_NOTE, latitude_from_arc, meridian_integral, parallel_radius
from geoproof.formulas.parameters import EF, NF, lat1, lat2, latF, lonF
from geoproof.formulas.quotations import from_arc


@method(
    1119,
    parameters=(latF, lonF, lat1, lat2, EF, NF),
    origin=(0, lonF),  # the false origin may be the apex, where the radius has no sign
    notes=[ARC_NOTE],
    cases=[
        Case("the United States", (23, -96, "29.5", "45.5", 0, 0), ((24, 90), (-125, -66)), "Clarke 1866"),
        Case("southern", (-32, 170, -5, -42, 1000, 2000), ((-60, 15), (140, 200)), "GRS 1980"),
        Case("equal parallels", (30, 10, 40, 40, 0, 0), ((-20, 85), (-100, 120)), "WGS 84"),
        Case("the south pole as apex, on a sphere", (-90, 0, -60, -90, 0, 0), ((-90, 0), (-180, 180)), {"a": 6371000}),
    ],
)
def equidistant_conic(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.require(Ne(lat1, -lat2), "the standard parallels are opposite, which makes a cylinder and not a cone")
    s.M1, s.M2, s.MF, s.M = map(meridian_integral, (lat1, lat2, latF, lat))
    s.m1, s.m2, s.m = map(parallel_radius, (lat1, lat2, lat))
    s.n = where(Eq(lat1, lat2), sin((lat1 + lat2) / 2), a * (s.m1 - s.m2) / (s.M2 - s.M1))
    s.G = s.m1 / s.n + s.M1 / a
    s.rF = a * s.G - s.MF
    s.r = a * s.G - s.M
    s.theta = s.n * wrap(lon - lonF)
    return EF + s.r * sin(s.theta), NF + s.rF - s.r * cos(s.theta)


@equidistant_conic.published_reverse
def equidistant_conic_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    s.r_p = sign(s.n) * sqrt((E - EF) ** 2 + (s.rF - (N - NF)) ** 2)
    s.theta_p = atan2(sign(s.n) * (E - EF), sign(s.n) * (s.rF - (N - NF)))
    s.M = a * s.G - s.r_p
    return latitude_from_arc(s, s.M), lonF + s.theta_p / s.n


equidistant_conic.claim(
    maps((latF, lonF), (EF, NF)),
    maps((None, lonF), (EF, None)),
    true_scale(along="meridians"),
    true_scale(lat=lat1, lon=lonF, bearing=0).when(Abs(lat1) < pi / 2),
    *(true_scale(lat=parallel).when(Abs(parallel) < pi / 2) for parallel in (lat1, lat2)),
)
equidistant_conic.claim(*from_arc("lat", "mu", "M"))
