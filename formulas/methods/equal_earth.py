"""Equal Earth."""

from sympy import asin, cos, pi, sin, sqrt

from geoproof.formulas import EQUAL_AREA, Case, Expr, Results, Sheet, a, e, exact, exactly, maps, method, within, wrap
from geoproof.formulas.geodesy import authalic, authalic_q, latitude_from_authalic
from geoproof.formulas.parameters import FE, FN, lon0
from geoproof.formulas.quotations import from_authalic


def _height(theta: Expr) -> Expr:
    return theta * (
        exact("1.340264") - exact("0.081106") * theta**2 + theta**6 * (exact("0.000893") + exact("0.003796") * theta**2)
    )


def _slope(theta: Expr) -> Expr:
    return (
        exact("1.340264") - exact("0.243318") * theta**2 + theta**6 * (exact("0.006251") + exact("0.034164") * theta**2)
    )


@method(
    1078,
    parameters=(lon0, FE, FN),
    claims=EQUAL_AREA,
    approximate_reverse=("0.002", "The published latitude is a series of three terms."),
    cases=[
        Case("Equal Earth Greenwich", (0, 0, 0), ((-90, 90), (-180, 180)), "WGS 84"),
        Case("Equal Earth Asia-Pacific", (150, 0, 0), ((-85, 85), (-29, 329)), "WGS 84"),
        Case("on a sphere", (-90, 1000, 2000), ((-85, 85), (-269, 89)), {"a": 6371000}),
    ],
)
def equal_earth(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.qP, s.q = authalic_q(pi / 2), authalic_q(lat)
    s.Rq = a * sqrt(s.qP / 2)
    s.beta = exactly(asin(s.q / s.qP), authalic(lat, e))
    s.theta = asin(sin(s.beta) * sqrt(3) / 2)
    return (
        FE + s.Rq * 2 * wrap(lon - lon0) * cos(s.theta) / (sqrt(3) * _slope(s.theta)),
        FN + s.Rq * _height(s.theta),
    )


@equal_earth.published_reverse
def equal_earth_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    s.y = (N - FN) / s.Rq
    with s.iterate(theta=s.y):
        s.dtheta = (_height(s.theta) - s.y) / _slope(s.theta)
        s.theta = s.theta - s.dtheta
    s.beta = asin(within(2 * sin(s.theta) / sqrt(3), 1))
    return latitude_from_authalic(s.beta), lon0 + sqrt(3) * (E - FE) * _slope(s.theta) / (2 * s.Rq * cos(s.theta))


equal_earth.claim(maps((0, lon0), (FE, FN)), maps((None, lon0), (FE, None)), maps((0, None), (None, FN)))
equal_earth.claim(from_authalic("beta"))
