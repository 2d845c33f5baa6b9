"""The Lambert conformal conics."""

from sympy import Abs, Eq, Ne, atan, atan2, cos, log, pi, sign, sin, sqrt

from geoproof.formulas import CONFORMAL, Case, Expr, Results, Sheet, a, e, method, where, wrap
from geoproof.formulas.geodesy import conformal_t, parallel_radius
from geoproof.formulas.parameters import EF, NF, lat1, lat2, latF, lonF


def latitude_from_t(s: Sheet, t: Expr) -> Expr:
    """The published iteration."""
    with s.iterate(lat=pi / 2 - 2 * atan(t)):
        s.lat = pi / 2 - 2 * atan(t * ((1 - e * sin(s.lat)) / (1 + e * sin(s.lat))) ** (e / 2))
    return s.lat


@method(
    9802,
    parameters=(latF, lonF, lat1, lat2, EF, NF),
    claims=CONFORMAL,
    cases=[
        Case("Lambert-93", ("46.5", 3, 49, 44, 700000, 6600000), ((41, 52), (-10, 11)), "GRS 1980"),
        Case("Geoscience Australia Lambert", (0, 134, -18, -36, 0, 0), ((-44, -9), (112, 154)), "GRS 1980"),
        Case("Alaska zone 10", (51, -176, "53°50'", "51°50'", 10**6, 0), ((51, 55), (-188, -164)), "GRS 1980"),
        Case(
            "Belgian Lambert 72",
            (90, "4°22'02.952\"", "51°10'00.00204\"", "49°50'00.00204\"", "150000.013", "5400088.438"),
            ((49, 90), (2, 7)),
            "International 1924",
        ),
        Case("equal parallels on a sphere", (30, 10, 40, 40, 0, 0), ((-20, 85), (-160, 180)), {"a": 6371000}),
    ],
)
def lambert_2sp(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.require(Ne(lat1, -lat2), "the standard parallels are opposite, which makes a cylinder and not a cone")
    s.require((Abs(lat1) < pi / 2) & (Abs(lat2) < pi / 2), "a standard parallel is a pole")
    s.m1, s.m2 = parallel_radius(lat1), parallel_radius(lat2)
    s.t1, s.t2, s.tF, s.t = map(conformal_t, (lat1, lat2, latF, lat))
    s.n = where(Eq(lat1, lat2), sin((lat1 + lat2) / 2), (log(s.m1) - log(s.m2)) / (log(s.t1) - log(s.t2)))
    s.require(sign(s.n) * latF > -pi / 2, "the latitude of false origin is the pole opposite the cone's apex")
    s.require(sign(s.n) * lat > -pi / 2, "the pole opposite the cone's apex is at infinity")
    s.F = s.m1 / (s.n * s.t1**s.n)
    s.rF = a * s.F * s.tF**s.n
    s.r = a * s.F * s.t**s.n
    s.theta = s.n * wrap(lon - lonF)
    return EF + s.r * sin(s.theta), NF + s.rF - s.r * cos(s.theta)


@lambert_2sp.published_reverse
def lambert_2sp_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    s.r_p = sign(s.n) * sqrt((E - EF) ** 2 + (s.rF - (N - NF)) ** 2)
    s.t_p = (s.r_p / (a * s.F)) ** (1 / s.n)
    sense = s.misprint("9802 southern cone", printed=1, correct=sign(s.n))
    s.theta_p = atan2(sense * (E - EF), sense * (s.rF - (N - NF)))
    return latitude_from_t(s, s.t_p), s.theta_p / s.n + lonF
