"""The Bonne projections."""

from sympy import Eq, atan2, cos, pi, sign, sin, sqrt

from geoproof.formulas import (
    EQUAL_AREA,
    SOUTHING,
    WESTING,
    Case,
    Expr,
    Results,
    Sheet,
    a,
    exactly,
    maps,
    method,
    true_scale,
    where,
    within,
    wrap,
)
from geoproof.formulas.geodesy import ARC_NOTE, latitude_from_arc, meridian_integral, parallel_radius
from geoproof.formulas.parameters import FE, FN, lat0, lon0
from geoproof.formulas.quotations import from_arc

_NOTES = [
    ARC_NOTE,
    "With the origin on the equator the printed formulas are 0/0. Their limit, the sinusoidal projection, is used.",
]
_CASES = [
    Case("Portugal Bonne New", ("39°40'", "-8°07'54.862\"", 0, 0), ((36, 43), (-10, -6)), "Bessel 1841"),
    Case("southern", (-60, 170, 1000, 2000), ((-90, -10), (120, 220)), "WGS 84"),
    Case("Werner, on a sphere", (90, -20, 0, 0), ((-60, 90), (-150, 110)), {"a": 6371000}),
    Case("sinusoidal", (0, 20, 0, 0), ((-90, 90), (-100, 140)), "WGS 84"),
]


def _is_sinusoidal(s: Sheet) -> bool:
    return s.when(Eq(lat0, 0), "sinusoidal")


def _bonne(s: Sheet, lat: Expr, lon: Expr) -> Results:
    """The offsets to the east and north of the origin."""
    # A reverse can round to just beyond a pole, where the radius would be negative.
    s.m = exactly(parallel_radius(lat), parallel_radius(within(lat, pi / 2)))
    s.M = meridian_integral(lat)
    if _is_sinusoidal(s):
        return a * s.m * wrap(lon - lon0), s.M
    s.m0, s.M0 = parallel_radius(lat0), meridian_integral(lat0)
    s.rho0 = a * s.m0 / sin(lat0)
    s.rho = s.rho0 + s.M0 - s.M
    s.spread = where(Eq(s.rho, 0), sign(lat0), a * s.m / s.rho)  # the limit, where the origin's pole is the apex
    s.T = s.spread * wrap(lon - lon0)
    return s.rho * sin(s.T), s.rho0 - s.rho * cos(s.T)


def _bonne_reverse(s: Sheet, X: Expr, Y: Expr, code: int) -> Results:
    if _is_sinusoidal(s):
        s.M, along = Y, X
    else:
        s.rho = sign(lat0) * sqrt(X**2 + (s.rho0 - Y) ** 2)
        s.M = s.rho0 + s.M0 - s.rho
        sense = s.misprint(f"{code} hemisphere", printed=where(lon0 < 0, -1, 1), correct=sign(lat0))
        along = s.rho * atan2(sense * X, sense * (s.rho0 - Y))
    s.lat = within(latitude_from_arc(s, s.M), pi / 2)
    s.m = parallel_radius(s.lat)
    dlon = s.misprint(f"{code} divisor", printed=along / a * s.m, correct=along / (a * s.m))
    return s.lat, lon0 + where(Eq(s.lat**2, pi**2 / 4), 0, dlon)


# The origin given to the solver is on the equator, where rho has the sign of lat0 even if that is a pole.
@method(
    9827,
    parameters=(lat0, lon0, FE, FN),
    claims=EQUAL_AREA,
    origin=(0, lon0),
    notes=_NOTES,
    cases=_CASES,
)
def bonne(s: Sheet, lat: Expr, lon: Expr) -> Results:
    x, y = _bonne(s, lat, lon)
    return x + FE, y + FN


@bonne.published_reverse
def bonne_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    return _bonne_reverse(s, E - FE, N - FN, 9827)


@method(
    9828,
    parameters=bonne.parameters,
    target=(WESTING, SOUTHING),
    claims=EQUAL_AREA,
    origin=bonne.origin,
    notes=["The false easting and northing are added to the westing and southing.", *_NOTES],
    cases=_CASES,
)
def bonne_south(s: Sheet, lat: Expr, lon: Expr) -> Results:
    x, y = _bonne(s, lat, lon)
    return FE - x, FN - y


@bonne_south.published_reverse
def bonne_south_reverse(s: Sheet, W: Expr, S: Expr) -> Results:
    return _bonne_reverse(s, FE - W, FN - S, 9828)


for _method in (bonne, bonne_south):
    _method.claim(maps((lat0, lon0), (FE, FN)), true_scale(along="parallels"), true_scale(lon=lon0, bearing=0))
for _method in (bonne, bonne_south):
    _method.claim(*from_arc("lat", "mu", "M"))
