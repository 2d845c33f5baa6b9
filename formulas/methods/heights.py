"""Changes of height that need no grid. Those that depend on the place take and return latitude and longitude too."""

from sympy import cos, sin

from geoproof.formulas import (
    ANGLE,
    CRS_CODE,
    GEOGRAPHIC,
    GEOGRAPHIC_3D,
    LATITUDE,
    LENGTH,
    LONGITUDE,
    Axis,
    Case,
    Expr,
    Results,
    Sheet,
    exact,
    method,
    parameter,
    same_as,
    wrap,
)
from geoproof.formulas.geodesy import meridian_radius, prime_vertical_radius
from geoproof.formulas.language.claims import POSITION_KEPT

GRAVITY_HEIGHT = (Axis("H", "height", LENGTH),)
WITH_GRAVITY_HEIGHT = GEOGRAPHIC + GRAVITY_HEIGHT

A, geoid_height = parameter(8603, "A", LENGTH), parameter(8604, "N", LENGTH)
latO, lonO = parameter(8617, "latO", LATITUDE), parameter(8618, "lonO", LONGITUDE)
IncLat, IncLon = parameter(8730, "IncLat", ANGLE), parameter(8731, "IncLon", ANGLE)
horizontal_crs = parameter(1037, "horizontal_crs", CRS_CODE)

_HEIGHTS = -5000, 10000
_WORLD = (-90, 90), (-180, 180), _HEIGHTS
_SWISS = ("46°55'N", "8°11'E", "-0.245", '-0.21"', '-0.032"'), ((45, 48), (5, 11), _HEIGHTS), "GRS 1980"
_SOUTHERN = (-17, 178, "0.4", '0.3"', '-0.5"'), ((-20, -10), (170, 190), _HEIGHTS), {"a": 6371000}
_SLOPE_NOTE = (
    "Latitude, longitude and ellipsoid are those of the horizontal CRS. A bare inclination is in degrees, like any"
    " angle; EPSG gives them in arc-seconds, so write '-0.21 arcsec'."
)
_CONSTANT_GEOID = (
    "The dataset gives no formula. Our reading of the name and the parameter is H = h - N, with the sense that the"
    " geoid height has in method 9618."
)


@method(
    9616,
    parameters=(A,),
    source=GRAVITY_HEIGHT,
    target=GRAVITY_HEIGHT,
    reverse_signs=(A,),
    notes=["It serves depths as well, if source and target are both depths."],
    cases=[Case("Baltic to Black Sea height (1)", ("0.4",), (_HEIGHTS,))],
)
def vertical_offset(s: Sheet, H: Expr) -> Results:
    return (H + A,)


@method(
    1046,
    parameters=(latO, lonO, A, IncLat, IncLon, horizontal_crs),
    source=WITH_GRAVITY_HEIGHT,
    target=WITH_GRAVITY_HEIGHT,
    reverse_signs=(A, IncLat, IncLon),
    notes=[_SLOPE_NOTE],
    cases=[
        Case("LN02 to EVRF2000 (1)", (*_SWISS[0], 4258), *_SWISS[1:]),
        Case("across the antimeridian, on a sphere", (*_SOUTHERN[0], None), *_SOUTHERN[1:]),
    ],
)
def offset_and_slope(s: Sheet, lat: Expr, lon: Expr, H: Expr) -> Results:
    s.rhoO = meridian_radius(latO)
    s.nuO = prime_vertical_radius(latO)
    s.lat_term = IncLat * s.rhoO * (lat - latO)
    s.lon_term = IncLon * s.nuO * wrap(lon - lonO) * cos(lat)
    return lat, lon, H + A + s.lat_term + s.lon_term


@method(
    9657,
    parameters=(latO, lonO, A, IncLat, IncLon),
    source=WITH_GRAVITY_HEIGHT,
    target=WITH_GRAVITY_HEIGHT,
    reverse_signs=(A, IncLat, IncLon),
    successor=1046,
    notes=["The horizontal CRS is always ETRS89.", _SLOPE_NOTE],
    cases=[Case("LN02 to EVRF2000 (1)", *_SWISS), Case("across the antimeridian, on a sphere", *_SOUTHERN)],
)
def offset_and_slope_in_etrs89(s: Sheet, lat: Expr, lon: Expr, H: Expr) -> Results:
    return tuple(offset_and_slope(s, lat, lon, H))


@method(
    1107,
    source=WITH_GRAVITY_HEIGHT,
    target=WITH_GRAVITY_HEIGHT,
    claims=POSITION_KEPT,
    cases=[Case("the world", (), _WORLD)],
)
def zero_tide_to_mean_tide(s: Sheet, lat: Expr, lon: Expr, H: Expr) -> Results:
    s.second = exact("0.29541") * sin(lat) ** 2
    s.fourth = exact("0.00042") * sin(lat) ** 4
    s.mean = -exact("0.0994")
    s.at_amsterdam = exact("0.08593")
    return lat, lon, H + (s.second + s.fourth + s.mean) - s.at_amsterdam


@method(
    1131,
    parameters=(geoid_height,),
    source=GEOGRAPHIC_3D,
    target=WITH_GRAVITY_HEIGHT,
    reverse_signs=(geoid_height,),
    notes=[_CONSTANT_GEOID],
    cases=[Case("a geoid below the ellipsoid", ("-42.3",), _WORLD)],
)
def constant_geoid(s: Sheet, lat: Expr, lon: Expr, h: Expr) -> Results:
    return lat, lon, h - geoid_height


constant_geoid_to_height = same_as(
    constant_geoid,
    1136,
    notes=[
        _CONSTANT_GEOID,
        "EPSG marks it irreversible because its target is a height alone. Here latitude and longitude are returned"
        " with the height, so the reverse exists.",
    ],
)
