"""Albers Equal Area."""

from sympy import Abs, Eq, Ne, asin, atan2, cos, pi, sign, sin, sqrt

from geoproof.formulas import (
    EQUAL_AREA,
    Case,
    Expr,
    Results,
    Sheet,
    a,
    e,
    exactly,
    maps,
    method,
    true_scale,
    where,
    within,
    wrap,
)
from geoproof.formulas.geodesy import authalic, authalic_q, latitude_from_authalic, parallel_radius
from geoproof.formulas.parameters import EF, NF, lat1, lat2, latF, lonF
from geoproof.formulas.quotations import from_authalic


def _radius(s: Sheet, alpha: Expr, lat: Expr) -> Expr:
    printed = a * sqrt(s.C - s.n * alpha) / s.n
    if s.when(Eq(Abs(lat1), pi / 2) | Eq(Abs(lat2), pi / 2), "a pole as standard parallel"):
        # The pole is then the apex, where the difference under the root cancels.
        half_colatitude = pi / 4 - sign(s.n) * authalic(lat, e) / 2
        return exactly(printed, a * sqrt(2 * s.C) / s.n * sin(half_colatitude))
    return printed


@method(
    9822,
    parameters=(latF, lonF, lat1, lat2, EF, NF),
    origin=(0, lonF),  # the false origin may be the apex, where the radius has no sign
    claims=EQUAL_AREA,
    approximate_reverse=("0.002", "The published latitude is a series of three terms."),
    cases=[
        Case("Conus Albers", (23, -96, "29.5", "45.5", 0, 0), ((24, 50), (-125, -66)), "GRS 1980"),
        Case("Australian Albers", (0, 132, -18, -36, 0, 0), ((-44, -9), (112, 154)), "GRS 1980"),
        Case("Alaska Albers", (50, -154, 55, 65, 1000, 2000), ((51, 72), (-188, -130)), "Clarke 1866"),
        Case("equal parallels on a sphere", (30, 10, 40, 40, 0, 0), ((-60, 80), (-160, 180)), {"a": 6371000}),
        Case("the south pole as apex", (-90, 0, -50, -90, 0, 0), ((-90, -20), (-180, 180)), "WGS 84"),
        Case("the north pole as a parallel", (60, 20, 55, 90, 3000, -500), ((30, 85), (-100, 140)), "WGS 84"),
        Case("the south pole as a parallel", (-65, 20, -50, -90, 3000, -500), ((-85, -30), (-100, 140)), "WGS 84"),
    ],
)
def albers(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.require(Ne(lat1, -lat2), "the standard parallels are opposite, which makes a cylinder and not a cone")
    s.m1, s.m2 = parallel_radius(lat1), parallel_radius(lat2)
    s.alpha1, s.alpha2, s.alphaO, s.alpha = map(authalic_q, (lat1, lat2, latF, lat))
    s.n = where(Eq(lat1, lat2), sin((lat1 + lat2) / 2), (s.m1**2 - s.m2**2) / (s.alpha2 - s.alpha1))
    s.C = s.m1**2 + s.n * s.alpha1
    s.rhoO = _radius(s, s.alphaO, latF)
    s.rho = _radius(s, s.alpha, lat)
    s.theta = s.n * wrap(lon - lonF)
    return EF + s.rho * sin(s.theta), NF + s.rhoO - s.rho * cos(s.theta)


@albers.published_reverse
def albers_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    s.rho_p = sqrt((E - EF) ** 2 + (s.rhoO - (N - NF)) ** 2)
    sense = s.misprint("9822 southern cone", printed=1, correct=sign(s.n))
    s.theta_p = atan2(sense * (E - EF), sense * (s.rhoO - (N - NF)))
    s.alpha_p = (s.C - s.rho_p**2 * s.misprint("9822 N for n", printed=N, correct=s.n) ** 2 / a**2) / s.n
    s.beta_p = asin(within(s.alpha_p / authalic_q(pi / 2), 1))
    return latitude_from_authalic(s.beta_p), lonF + s.theta_p / s.n


albers.claim(
    maps((latF, lonF), (EF, NF)),
    maps((None, lonF), (EF, None)),
    true_scale(lat=lat1, lon=lonF, bearing=0).when(Abs(lat1) < pi / 2),
    *(true_scale(lat=parallel).when(Abs(parallel) < pi / 2) for parallel in (lat1, lat2)),
)
albers.claim(from_authalic("beta_p"))
