"""Azimuthal Equidistant: the length and the azimuth of the geodesic from the origin."""

from sympy import Abs, Rational, atan2, cos, pi, sign, sin

from geoproof.formulas import (
    Case,
    Expr,
    Results,
    Sheet,
    a,
    e2,
    equidistant_from,
    exactly,
    f,
    maps,
    method,
    true_scale,
    where,
    wrap,
)
from geoproof.formulas.blocks import azimuthal_equidistant
from geoproof.formulas.geodesic import arc_on_sphere, distance_series, longitude_series, require_small_flattening
from geoproof.formulas.geodesy import parametric_latitude
from geoproof.formulas.parameters import FE, FN, lat0, lon0

# Two shortest geodesics reach each point where sigma = pi. Within this much of it, float64 cannot tell the azimuth.
_CUT = Rational(1, 2**20)


@method(
    1125,
    parameters=(lat0, lon0, FE, FN),
    notes=[
        "EPSG refers to Karney's solution of the geodesic problems, a series cut for float64. "
        "This is the same geodesic, by a series that the reference sums to any precision.",
        "Opposite the origin lies a stretch of the parallel, up to 135 km long on the Earth, that two shortest "
        "geodesics reach. Points on it or within about 6 m of it have no image. Within some 20 km of it float64 loses "
        "digits, to 0.03 mm on the ground at worst.",
    ],
    cases=[
        Case("Equi7 Europe", (53, 24, "5837287.82", "2121415.696"), ((29, 90), (-43, 52)), "WGS 84"),
        Case("Equi7 Oceania", ("-19.5", "131.5", "6988408.536", "7654884.537"), ((-61, 22), (72, 239)), "WGS 84"),
        Case("south polar, on a sphere", (-90, -70, 0, 0), ((-90, 30), (-180, 180)), {"a": 6371000}),
    ],
)
def geodesic_azimuthal_equidistant(s: Sheet, lat: Expr, lon: Expr) -> Results:
    require_small_flattening(s)
    s.betaO, s.beta = parametric_latitude(lat0), parametric_latitude(lat)
    s.dlon = wrap(lon - lon0)
    # The longitude on the sphere is omega = dlon + lead t. Near the antipode Newton's method needs a start beyond
    # the root but not beyond pi, and t is greatest along the equator.
    s.lead = e2 * cos(s.betaO)
    s.greatest = s.dlon / ((1 - f) * (2 - f))
    start = where(Abs(s.dlon + s.lead * s.greatest) <= pi, s.greatest, (pi * sign(s.dlon) - s.dlon) / s.lead)
    with s.solve(t=start):
        s.omega = s.dlon + s.lead * s.t
        s.x, s.y = azimuthal_equidistant(s.beta, s.omega, centre=s.betaO)
        arc = arc_on_sphere(s, s.betaO, s.x, s.y)
        s.equate(s.t, s.x * (Rational(1, 2) - longitude_series(*arc)))
    s.require(s.sigma < pi - _CUT, "the point is opposite the origin, where the shortest geodesic is not unique")
    s.excess = distance_series(*arc)
    s.s12 = a * s.sigma * (1 + s.excess)
    s.Az12 = atan2(s.x, s.y)
    return (
        FE + exactly(s.s12 * sin(s.Az12), a * (s.x + s.x * s.excess)),
        FN + exactly(s.s12 * cos(s.Az12), a * (s.y + s.y * s.excess)),
    )


geodesic_azimuthal_equidistant.claim(
    maps((lat0, lon0), (FE, FN)), true_scale(lat=lat0, lon=lon0, bearing=0), equidistant_from(FE, FN)
)
