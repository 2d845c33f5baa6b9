"""The Lambert conformal conics."""

from sympy import Abs, Eq, Ne, atan, atan2, cos, exp, log, pi, sign, sin, sqrt

from geoproof.formulas import (
    CONFORMAL,
    PROJECTED,
    SCALE,
    WESTING,
    Case,
    Expr,
    Results,
    Sheet,
    a,
    e,
    exact,
    exactly,
    maps,
    method,
    parameter,
    special,
    true_scale,
    where,
    wrap,
)
from geoproof.formulas.geodesy import conformal_t, isometric, parallel_radius
from geoproof.formulas.parameters import EF, FE, FN, NF, k0, lat0, lat1, lat2, latF, lon0, lonF

K = parameter(1038, "K", SCALE)


def _power_of_t(lat: Expr, n: Expr, e: Expr) -> Expr:
    return exp(-n * isometric(lat, e))


@special(slope=lambda lat, n, e: -n * _power_of_t(lat, n, e) * isometric.slope(lat, e), undone_as=_power_of_t)
def cone_radius(lat: Expr, n: Expr, e: Expr) -> Expr:
    """t^n. The apex is set apart: in floating point, a small power of a vanishing t does not vanish."""
    return where(Eq(Abs(lat), pi / 2), 0, _power_of_t(lat, n, e))


def latitude_from_t(s: Sheet, t: Expr) -> Expr:
    """The published iteration."""
    with s.iterate(lat=pi / 2 - 2 * atan(t)):
        s.lat = pi / 2 - 2 * atan(t * ((1 - e * sin(s.lat)) / (1 + e * sin(s.lat))) ** (e / 2))
    return s.lat


def _secant_cone(s: Sheet) -> None:
    """n and F, from two standard parallels."""
    s.require(Ne(lat1, -lat2), "the standard parallels are opposite, which makes a cylinder and not a cone")
    s.require((Abs(lat1) < pi / 2) & (Abs(lat2) < pi / 2), "a standard parallel is a pole")
    s.m1, s.m2 = parallel_radius(lat1), parallel_radius(lat2)
    s.t1, s.t2 = conformal_t(lat1), conformal_t(lat2)
    s.n = where(Eq(lat1, lat2), sin((lat1 + lat2) / 2), (log(s.m1) - log(s.m2)) / (log(s.t1) - log(s.t2)))
    s.F = s.m1 / (s.n * s.t1**s.n)


def require_tangent_cone(s: Sheet) -> None:
    s.require(Ne(lat0, 0), "the latitude of natural origin is the equator, which makes a cylinder and not a cone")
    s.require(Abs(lat0) < pi / 2, "the latitude of natural origin is a pole, which makes a plane and not a cone")
    s.require(k0 > 0, "the scale factor at natural origin is not positive")


def _tangent_cone(s: Sheet) -> None:
    """n and F, from the latitude of natural origin."""
    require_tangent_cone(s)
    s.m0, s.t0 = parallel_radius(lat0), conformal_t(lat0)
    s.n = sin(lat0)
    s.F = s.m0 / (s.n * s.t0**s.n)


def _false_origin(s: Sheet, scale: Expr = 1) -> None:
    s.require(sign(s.n) * latF > -pi / 2, "the latitude of false origin is the pole opposite the cone's apex")
    s.tF = conformal_t(latF)
    s.rF = a * s.F * exactly(s.tF**s.n, cone_radius(latF, s.n, e)) * scale


def _on_the_cone(s: Sheet, lat: Expr, dlon: Expr, scale: Expr = 1) -> None:
    """r and theta."""
    s.require(sign(s.n) * lat > -pi / 2, "the pole opposite the cone's apex is at infinity")
    s.t = conformal_t(lat)
    s.r = a * s.F * exactly(s.t**s.n, cone_radius(lat, s.n, e)) * scale
    s.theta = s.n * wrap(dlon)


def _off_the_cone(s: Sheet, x: Expr, y: Expr, sense: Expr, scale: Expr = 1) -> Expr:
    """The published latitude and theta', from the offsets to the apex. `sense` multiplies the arguments of atan2."""
    s.r_p = sign(s.n) * sqrt(x**2 + y**2)
    s.t_p = (s.r_p / (a * scale * s.F)) ** (1 / s.n)
    s.theta_p = atan2(sense * x, sense * y)
    return latitude_from_t(s, s.t_p)


def _southern_cone(s: Sheet, code: int) -> Expr:
    return s.misprint(f"{code} southern cone", printed=1, correct=sign(s.n))


@method(
    9802,
    parameters=(latF, lonF, lat1, lat2, EF, NF),
    origin=(lat1, lonF),  # the false origin may be the apex, where the radius has no sign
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
    _secant_cone(s)
    _false_origin(s)
    _on_the_cone(s, lat, lon - lonF)
    return EF + s.r * sin(s.theta), NF + s.rF - s.r * cos(s.theta)


@lambert_2sp.published_reverse
def lambert_2sp_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    lat = _off_the_cone(s, E - EF, s.rF - (N - NF), _southern_cone(s, 9802))
    return lat, s.theta_p / s.n + lonF


@method(
    9803,
    parameters=lambert_2sp.parameters,
    origin=lambert_2sp.origin,
    claims=CONFORMAL,
    cases=[
        Case(
            "Belge Lambert 72",
            (90, "4°21'24.983\"", "49°50'", "51°10'", "150000.01256", "5400088.4378"),
            ((49, 90), (2, 7)),
            "International 1924",
        ),
        Case("southern, on a sphere", (-30, 170, -20, -45, 1000, 2000), ((-60, 0), (140, 200)), {"a": 6371000}),
    ],
)
def lambert_belgium(s: Sheet, lat: Expr, lon: Expr) -> Results:
    lambert_2sp(s, lat, lon)
    s.alpha = exact("29.2985") * pi / 648000
    return EF + s.r * sin(s.theta - s.alpha), NF + s.rF - s.r * cos(s.theta - s.alpha)


@lambert_belgium.published_reverse
def lambert_belgium_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    lat = _off_the_cone(s, E - EF, s.rF - (N - NF), _southern_cone(s, 9803))
    return lat, (s.theta_p + s.alpha) / s.n + lonF


@method(
    1051,
    parameters=(*lambert_2sp.parameters, K),
    origin=lambert_2sp.origin,
    claims=CONFORMAL,
    cases=[
        Case(
            "Michigan Central",
            ("43°19'", "-84°20'", "44°11'", "45°42'", "2000000 ftUS", 0, "1.0000382"),
            ((43, 46), (-88, -82)),
            "Clarke 1866",
        ),
        Case("southern, on a sphere", (-30, 170, -20, -45, 1000, 2000, "1.1"), ((-90, 0), (140, 200)), {"a": 6371000}),
    ],
)
def lambert_michigan(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.require(K > 0, "the ellipsoid scaling factor is not positive")
    _secant_cone(s)
    _false_origin(s, K)
    _on_the_cone(s, lat, lon - lonF, K)
    return EF + s.r * sin(s.theta), NF + s.rF - s.r * cos(s.theta)


@lambert_michigan.published_reverse
def lambert_michigan_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    lat = _off_the_cone(s, E - EF, s.rF - (N - NF), _southern_cone(s, 1051), K)
    return lat, s.theta_p / s.n + lonF


_SOUTHERN_1SP = Case("southern, on a sphere", (-35, 170, "0.99", 1000, 2000), ((-90, 10), (100, 240)), {"a": 6371000})


@method(
    9801,
    parameters=(lat0, lon0, k0, FE, FN),
    claims=CONFORMAL,
    cases=[
        Case("Jamaica National Grid", (18, -77, 1, 250000, 150000), ((17, 19), (-79, -76)), "Clarke 1866"),
        Case(
            "Lambert zone II",
            ("52 grad", 0, "0.99987742", 600000, 2200000),
            ((42, 90), (-8, 8)),
            "Clarke 1880 (IGN)",
        ),
        Case("southern", (-32, 135, "0.9995", 500000, 10**6), ((-44, -10), (112, 154)), "GRS 1980"),
        _SOUTHERN_1SP,
    ],
)
def lambert_1sp(s: Sheet, lat: Expr, lon: Expr) -> Results:
    _tangent_cone(s)
    s.r0 = a * s.F * s.t0**s.n * k0
    _on_the_cone(s, lat, lon - lon0, k0)
    return FE + s.r * sin(s.theta), FN + s.r0 - s.r * cos(s.theta)


@lambert_1sp.published_reverse
def lambert_1sp_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    lat = _off_the_cone(s, E - FE, s.r0 - (N - FN), _southern_cone(s, 9801), k0)
    return lat, s.theta_p / s.n + lon0


@method(
    9826,
    parameters=lambert_1sp.parameters,
    target=(WESTING, PROJECTED[1]),
    claims=CONFORMAL,
    notes=["The false easting is added to the westing."],
    cases=[
        Case("Iceland Lambert 1955", (65, -18, 1, 500000, 500000), ((63, 67), (-25, -13)), "International 1924"),
        Case("Greenland zone 1", ("82.5", -40, 1, 0, 0), ((80, 90), (-70, -10)), "International 1924"),
        _SOUTHERN_1SP,
    ],
)
def lambert_west(s: Sheet, lat: Expr, lon: Expr) -> Results:
    _, N = lambert_1sp(s, lat, lon)
    return FE - s.r * sin(s.theta), N


@lambert_west.published_reverse
def lambert_west_reverse(s: Sheet, W: Expr, N: Expr) -> Results:
    lat = _off_the_cone(s, FE - W, s.r0 - (N - FN), _southern_cone(s, 9826), k0)
    return lat, s.theta_p / s.n + lon0


@method(
    1102,
    parameters=(lat0, k0, latF, lonF, EF, NF),
    claims=CONFORMAL,
    cases=[
        Case("Lyon Turin", ("44°22'45\"", 1, "45°11'", "6°49'", 150000, 50000), ((44, 47), (4, 8)), "GRS 1980"),
        Case("southern, on a sphere", (-35, "0.99", -90, 170, 1000, 2000), ((-90, 10), (100, 240)), {"a": 6371000}),
    ],
)
def lambert_1sp_b(s: Sheet, lat: Expr, lon: Expr) -> Results:
    _tangent_cone(s)
    _false_origin(s, k0)
    _on_the_cone(s, lat, lon - lonF, k0)
    return EF + s.r * sin(s.theta), NF + s.rF - s.r * cos(s.theta)


@lambert_1sp_b.published_reverse
def lambert_1sp_b_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    lat = _off_the_cone(s, E - EF, s.rF - (N - NF), sign(s.n), k0)
    return lat, s.theta_p / s.n + lonF


for _method, _scale in ((lambert_2sp, 1), (lambert_michigan, K)):
    _method.claim(
        maps((latF, lonF), (EF, NF)),
        true_scale(_scale, lat=lat1, lon=lonF, bearing=0),
        true_scale(_scale, lat=lat1),
        true_scale(_scale, lat=lat2),
    )
lambert_belgium.claim(
    maps((latF, lonF), (EF, NF)).when(Eq(latF, pi / 2)),  # the grid is turned about the apex
    true_scale(lat=lat1, lon=lonF, bearing=exact("29.2985") * pi / 648000),
    true_scale(lat=lat1),
    true_scale(lat=lat2),
)
for _method in (lambert_1sp, lambert_west):
    _method.claim(maps((lat0, lon0), (FE, FN)), true_scale(k0, lat=lat0), true_scale(k0, lat=lat0, lon=lon0, bearing=0))
lambert_1sp_b.claim(
    maps((latF, lonF), (EF, NF)), true_scale(k0, lat=lat0), true_scale(k0, lat=lat0, lon=lonF, bearing=0)
)
