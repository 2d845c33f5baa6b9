"""The equal-area and equidistant cylindrical projections."""

from sympy import Abs, Rational, asin, cos, pi, sin, sqrt

from geoproof.formulas import (
    EQUAL_AREA,
    LATITUDE,
    LONGITUDE,
    Axis,
    Case,
    Expr,
    Results,
    Sheet,
    a,
    e,
    f,
    maps,
    method,
    quotes,
    same_as,
    true_scale,
    within,
    wrap,
)
from geoproof.formulas.geodesy import (
    MERIDIAN_MEAN,
    authalic_q,
    conformal_sphere_radius,
    latitude_from_authalic,
    meridian_integral,
    parallel_radius,
)
from geoproof.formulas.parameters import FE, FN, lat0, lat1, lon0, lonF
from geoproof.formulas.quotations import from_authalic

_WORLD = (-90, 90), (-180, 180)
_PACIFIC = (-80, 80), (99, 292)
_SPHERE = {"a": 6371007}


def _require_parallel(s: Sheet, parallel: Expr) -> None:
    s.require(Abs(parallel) < pi / 2, "the standard parallel is a pole")


@method(
    9835,
    parameters=(lat1, lon0, FE, FN),
    claims=EQUAL_AREA,
    notes=["The dataset has no formula. This is Snyder's, which it names as its source, with his series as reverse."],
    approximate_reverse=("0.002", "The published latitude is a series of three terms."),
    cases=[
        Case("EASE-Grid 2.0 Global", (30, 0, 0, 0), _WORLD, "WGS 84"),
        Case("a southern parallel, on a sphere", (-45, 150, 1000, 2000), _PACIFIC, _SPHERE),
    ],
)
def equal_area(s: Sheet, lat: Expr, lon: Expr) -> Results:
    _require_parallel(s, lat1)
    s.k0 = parallel_radius(lat1)
    s.q = authalic_q(lat)
    return FE + a * s.k0 * wrap(lon - lon0), FN + a * s.q / (2 * s.k0)


@equal_area.published_reverse
def equal_area_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    s.qP = authalic_q(pi / 2)
    s.beta = asin(within(2 * (N - FN) * s.k0 / (a * s.qP), 1))
    return latitude_from_authalic(s.beta), lon0 + (E - FE) / (a * s.k0)


@method(
    9834,
    parameters=(lat1, lon0, FE, FN),
    notes=["On an ellipsoid R is the radius of the authalic sphere, and the map is not equal-area."],
    cases=[
        Case("EASE-Grid Global", (30, 0, 0, 0), _WORLD, {"a": 6371228}),
        Case("a southern parallel, on an ellipsoid", (-45, 150, 1000, 2000), _PACIFIC, "WGS 84"),
    ],
)
def equal_area_spherical(s: Sheet, lat: Expr, lon: Expr) -> Results:
    _require_parallel(s, lat1)
    s.R = a * sqrt(authalic_q(pi / 2) / 2)
    return FE + s.R * wrap(lon - lon0) * cos(lat1), FN + s.R * sin(lat) / cos(lat1)


@equal_area_spherical.published_reverse
def equal_area_spherical_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    return asin(within((N - FN) / s.R * cos(lat1), 1)), lon0 + (E - FE) / (s.R * cos(lat1))


@method(
    1028,
    parameters=(lat1, lon0, FE, FN),
    notes=[
        "The dataset has no formula. The northing is the exact meridian arc, as Guidance Note 7-2 defines it.",
        "The published reverse is the Note's series as PHPCoord transcribes it.",
        "PROJ 9.5.1 applies the formula of the sphere instead, and its northings differ by up to 26 km.",
    ],
    cases=[
        Case("World Equidistant Cylindrical", (0, 0, 0, 0), _WORLD, "WGS 84"),
        Case("a southern parallel, on a sphere", (-45, 150, 1000, 2000), _PACIFIC, _SPHERE),
        Case("Mars", (20, 180, 0, 0), ((-90, 90), (0, 360)), {"a": 3396190, "b": 3376200}),
    ],
)
def equidistant(s: Sheet, lat: Expr, lon: Expr) -> Results:
    _require_parallel(s, lat1)
    s.M = meridian_integral(lat)
    return FE + a * parallel_radius(lat1) * wrap(lon - lon0), FN + s.M


@equidistant.published_reverse
def equidistant_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    s.n = f / (2 - f)
    tail = 175 * e**8 / 16384 + 441 * e**10 / 65536 + 4851 * e**12 / 1048576 + 14157 * e**14 / 4194304
    s.mu = (N - FN) / (a * (MERIDIAN_MEAN - tail))
    n, mu = s.n, s.mu
    lat = (
        mu
        + (3 * n / 2 - 27 * n**3 / 32 + 269 * n**5 / 512 - 6607 * n**7 / 24576) * sin(2 * mu)
        + (21 * n**2 / 16 - 55 * n**4 / 32 + 6759 * n**6 / 4096) * sin(4 * mu)
        + (151 * n**3 / 96 - 417 * n**5 / 128 + 87963 * n**7 / 20480) * sin(6 * mu)
        + (1097 * n**4 / 512 - 15543 * n**6 / 2560) * sin(8 * mu)
        + (8011 * n**5 / 2560 - 69119 * n**7 / 6144) * sin(10 * mu)
        + Rational(293393, 61440) * n**6 * sin(12 * mu)
        + s.misprint("1028 last coefficient", printed=6845701, correct=6459601)
        * Rational(1, 860160)
        * n**7
        * sin(14 * mu)
    )
    return lat, lon0 + (E - FE) / (a * parallel_radius(lat1))


equidistant_deprecated = same_as(
    equidistant,
    9842,
    {lat1: lat0, lon0: lonF},
    successor=1028,
    notes=[
        "Taking the latitude of natural origin as the standard parallel, and the longitude of false origin as the "
        "central meridian, is our reading.",
        *equidistant.notes,
    ],
)

_SPHERICAL_CASES = [
    Case("World Equidistant Cylindrical (Sphere)", (0, 0, 0, 0), _WORLD, _SPHERE),
    Case("a southern parallel, on an ellipsoid", (-45, 150, 1000, 2000), _PACIFIC, "WGS 84"),
]
_ON_AN_ELLIPSOID = "On an ellipsoid R is the radius of the conformal sphere at the standard parallel."


def _plate(s: Sheet, lat: Expr, lon: Expr, parallel: Expr) -> Results:
    _require_parallel(s, parallel)
    s.R = conformal_sphere_radius(parallel)
    return s.R * wrap(lon - lon0) * cos(parallel), s.R * lat


def _plate_reverse(s: Sheet, x: Expr, y: Expr, parallel: Expr) -> Results:
    return y / s.R, lon0 + x / (s.R * cos(parallel))


@method(1029, parameters=(lat1, lon0, FE, FN), notes=[_ON_AN_ELLIPSOID], cases=_SPHERICAL_CASES)
def equidistant_spherical(s: Sheet, lat: Expr, lon: Expr) -> Results:
    x, y = _plate(s, lat, lon, lat1)
    return FE + x, FN + y


@equidistant_spherical.published_reverse
def equidistant_spherical_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    return _plate_reverse(s, E - FE, N - FN, lat1)


def _false_coordinates(s: Sheet) -> Results:
    return tuple(s.misprint("9823 false coordinates", printed=(0, 0), correct=(FE, FN)))


@method(
    9823,
    parameters=(lat0, lon0, FE, FN),
    successor=1029,
    notes=[
        "The latitude of natural origin is the standard parallel; northings count from the equator.",
        _ON_AN_ELLIPSOID,
    ],
    cases=_SPHERICAL_CASES,
)
def equidistant_spherical_deprecated(s: Sheet, lat: Expr, lon: Expr) -> Results:
    (x, y), (east, north) = _plate(s, lat, lon, lat0), _false_coordinates(s)
    return east + x, north + y


@equidistant_spherical_deprecated.published_reverse
def equidistant_spherical_deprecated_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    east, north = _false_coordinates(s)
    return _plate_reverse(s, E - east, N - north, lat0)


@method(
    9825,
    target=(Axis("X", "x", LONGITUDE), Axis("Y", "y", LATITUDE)),
    notes=["For display only: x is the longitude and y the latitude, in degrees."],
    cases=[Case("the world", (), _WORLD)],
)
def pseudo_plate_carree(s: Sheet, lat: Expr, lon: Expr) -> Results:
    return lon, lat


@pseudo_plate_carree.published_reverse
def pseudo_plate_carree_reverse(s: Sheet, X: Expr, Y: Expr) -> Results:
    return Y, X


_EQUATOR = maps((0, lon0), (FE, FN))
_SPHERE_ONLY = "The formulas of the sphere are applied to ellipsoidal coordinates."
equal_area.claim(_EQUATOR, true_scale(lat=lat1, bearing=0))
equal_area_spherical.claim(
    _EQUATOR,
    EQUAL_AREA.on_a_sphere(),
    EQUAL_AREA.within("0.009", _SPHERE_ONLY),
    true_scale(lat=lat1, bearing=0).on_a_sphere(),
)
equidistant.claim(_EQUATOR, true_scale(along="meridians", bearing=0), true_scale(lat=lat1, bearing=0))
for _method, _parallel in ((equidistant_spherical, lat1), (equidistant_spherical_deprecated, lat0)):
    _method.claim(
        _EQUATOR,
        true_scale(along="meridians", bearing=0).on_a_sphere(),
        true_scale(along="meridians", bearing=0).within("0.0068", _SPHERE_ONLY),
        true_scale(lat=_parallel, bearing=0).on_a_sphere(),
    )
pseudo_plate_carree.claim(maps((pi / 6, pi / 4), (pi / 4, pi / 6), "x is the longitude and y the latitude"))
equal_area.claim(from_authalic("beta"))
equidistant.claim(
    quotes("footpoint latitude", "lat", of="mu", to=("n", 7), bound="2e-13", published=True),
    quotes("rectifying radius", lambda s: (s.N - FN) / s.mu, to=("e", 14), bound="2e-13", published=True),
)
