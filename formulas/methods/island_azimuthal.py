"""Two approximations to the azimuthal equidistant projection, which define the grids of Guam and of Yap."""

from sympy import Eq, asin, atan, atan2, cos, pi, sign, sin, sqrt

from geoproof.formulas import (
    Case,
    Expr,
    Results,
    Sheet,
    a,
    e2,
    ep2,
    equidistant_from,
    exactly,
    hypot,
    maps,
    method,
    tan,
    true_scale,
    where,
    wrap,
)
from geoproof.formulas.blocks import azimuthal_equidistant, radius
from geoproof.formulas.geodesy import MERIDIAN_MEAN, footpoint_latitude, meridian_arc, prime_vertical_radius
from geoproof.formulas.parameters import FE, FN, lat0, lon0
from geoproof.formulas.quotations import arc_to_e6, from_arc


@method(
    9831,
    parameters=(lat0, lon0, FE, FN),
    origin=(0, lon0),  # the reverse starts from the equator, because lat0 may be a pole
    cases=[
        Case(
            "Guam SPCS",
            ("13°28'20.87887\"", "144°44'55.50254\"", 50000, 50000),
            ((13.1, 13.8), (144.5, 145.1)),
            "Clarke 1866",
        ),
        Case("southern, across the antimeridian", (-17, 179.8, 40000, 60000), ((-18, -16), (179, 181)), "WGS 84"),
        Case("on a sphere", (0, 0, 0, 0), ((-2, 2), (-2, 2)), {"a": 6371000}),
    ],
)
def guam(s: Sheet, lat: Expr, lon: Expr) -> Results:
    w = sqrt(1 - e2 * sin(lat) ** 2)
    s.x = s.misprint("9831 x", printed=1, correct=a) * wrap(lon - lon0) * cos(lat) / w
    s.M, s.MO = meridian_arc(lat), meridian_arc(lat0)
    return FE + s.x, FN + s.M - s.MO + s.x**2 * tan(lat) * w / (2 * a)


@guam.published_reverse
def guam_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    s.e_p = (1 - sqrt(1 - e2)) / (1 + sqrt(1 - e2))
    lat = lat0
    for primes in ("_p", "_pp", "_ppp"):
        w = sqrt(1 - e2 * sin(lat) ** 2)
        if primes == "_pp":
            w = s.misprint("9831 exponent", printed=1, correct=w)
        s["M" + primes] = s.MO + (N - FN) - (E - FE) ** 2 * tan(lat) * w / (2 * a)
        s["mu" + primes] = s["M" + primes] / (a * MERIDIAN_MEAN)
        s["lat" + primes] = footpoint_latitude(s["mu" + primes], s.e_p)
        lat = s["lat" + primes]
    return lat, lon0 + (E - FE) * sqrt(1 - e2 * sin(lat) ** 2) / (a * cos(lat))


@method(
    9832,
    unconfirmed=(
        "ep2 G H excess",
        "The example's point is too near the origin to pin down the series in G and H that gives the distance.",
    ),
    parameters=(lat0, lon0, FE, FN),
    notes=["The method is a series in the distance, meant for less than 800 km. Its domain ends 90 degrees out."],
    approximate_reverse=("0.01", "The published reverse is a shorter series, so it parts with distance."),
    cases=[
        Case(
            "Yap Islands",
            ("9°32'48.15\"", "138°10'07.48\"", 40000, 60000),
            ((9.3, 9.7), (137.9, 138.3)),
            "Clarke 1866",
        ),
        Case("southern, across the antimeridian", (-44, 179, 300000, 700000), ((-49, -39), (173, 185)), "WGS 84"),
        Case("on a sphere", (0, 0, 0, 0), ((-60, 60), (-60, 60)), {"a": 6371000}),
    ],
)
def modified_azimuthal_equidistant(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.nuO = prime_vertical_radius(lat0)
    s.nu = prime_vertical_radius(lat)
    s.dlon = wrap(lon - lon0)
    s.psi = exactly(
        atan((1 - e2) * tan(lat) + e2 * s.nuO * sin(lat0) / (s.nu * cos(lat))),
        atan2((1 - e2) * sin(lat) + e2 * s.nuO * sin(lat0) / s.nu, cos(lat)),
    )
    # The azimuth has no value at the origin, so the working forms are in x = s sin(alpha) and y = s cos(alpha).
    s.x, s.y = azimuthal_equidistant(s.psi, s.dlon, centre=lat0)
    s.require(hypot(s.x, s.y) < pi / 2, "the point is 90 degrees or more from the origin")
    s.alpha = atan2(sin(s.dlon), cos(lat0) * tan(s.psi) - sin(lat0) * cos(s.dlon))
    on_meridian = asin(cos(lat0) * sin(s.psi) - sin(lat0) * cos(s.psi)) * sign(cos(s.alpha))
    elsewhere = asin(sin(s.dlon) * cos(s.psi) / sin(s.alpha))
    s.s = exactly(where(Eq(sin(s.alpha), 0), on_meridian, elsewhere), radius(s.x, s.y))
    s.G = sqrt(ep2) * sin(lat0)
    s.H = sqrt(ep2) * cos(lat0) * exactly(cos(s.alpha), where(Eq(s.s, 0), 0, s.y / s.s))
    G, H = s.G, s.H
    s.excess = (
        -(s.s**2) * H**2 * (1 - H**2) / 6
        + s.s**3 / 8 * G * H * (1 - 2 * H**2)
        + s.s**4 / 120 * (H**2 * (4 - 7 * H**2) - 3 * G**2 * (1 - 7 * H**2))
        - s.s**5 / 48 * G * H
    )
    s.c = s.nuO * s.s * (1 + s.excess)
    c = s.misprint("9832 c", printed=1, correct=s.c)
    return (
        FE + exactly(c * sin(s.alpha), s.nuO * (s.x + s.x * s.excess)),
        FN + exactly(c * cos(s.alpha), s.nuO * (s.y + s.y * s.excess)),
    )


@modified_azimuthal_equidistant.published_reverse
def modified_azimuthal_equidistant_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    s.c_p = sqrt((E - FE) ** 2 + (N - FN) ** 2)
    s.alpha_p = where(Eq(s.c_p, 0), 0, atan2(E - FE, N - FN))
    s.A = s.misprint("9832 A", printed=1, correct=-1) * ep2 * cos(lat0) ** 2 * cos(s.alpha_p) ** 2
    s.B = 3 * ep2 * (1 - s.A) * sin(lat0) * cos(lat0) * cos(s.alpha_p)
    s.D = s.misprint("9832 D", printed=s.c_p * s.nuO, correct=s.c_p / s.nuO)
    A, B, D = s.A, s.B, s.D
    cubic = s.misprint("9832 J", printed=A * (1 + A * D**3 / 6), correct=A * (1 + A) * D**3 / 6)
    s.J = D - cubic - B * (1 + 3 * A) * D**4 / 24
    s.K = 1 - s.misprint("9832 K", printed=1, correct=A) * s.J**2 / 2 - B * s.J**3 / 6
    s.psi_p = asin(sin(lat0) * cos(s.J) + cos(lat0) * sin(s.J) * cos(s.alpha_p))
    lat = exactly(
        atan((1 - e2 * s.K * sin(lat0) / sin(s.psi_p)) * tan(s.psi_p) / (1 - e2)),
        atan2(sin(s.psi_p) - e2 * s.K * sin(lat0), (1 - e2) * cos(s.psi_p)),
    )
    # The printed arcsine cannot reach such a point, and would give its mirror image.
    ahead = cos(lat0) * cos(s.J) - sin(lat0) * sin(s.J) * cos(s.alpha_p)
    s.require(ahead >= 0, "the published reverse stops 90 degrees of longitude from the origin")
    s.require(pi / 2 > s.J, "the point is 90 degrees or more from the origin")
    return lat, lon0 + asin(sin(s.alpha_p) * sin(s.J) / cos(s.psi_p))


guam.claim(
    maps((lat0, lon0), (FE, FN)),
    true_scale(lon=lon0, bearing=0).within("4e-12", "The meridian arc is a series to e^6."),
    equidistant_from(FE, FN).within("5e-4", "The method is an approximation for a small island."),
)
modified_azimuthal_equidistant.claim(
    maps((lat0, lon0), (FE, FN)),
    true_scale(lat=lat0, lon=lon0, bearing=0),
    equidistant_from(FE, FN).on_a_sphere(),
    equidistant_from(FE, FN).within("5e-6", "It follows the normal section, by a series, in place of the geodesic."),
)
guam.claim(arc_to_e6("M"), *from_arc("lat_ppp", "mu_ppp", "M_ppp", "e_p"))
