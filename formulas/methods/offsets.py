"""Constant offsets to geographic and plane coordinates."""

from geoproof.formulas import (
    ANGLE,
    GEOGRAPHIC,
    GEOGRAPHIC_3D,
    LENGTH,
    PROJECTED,
    Case,
    Expr,
    Results,
    Sheet,
    method,
    parameter,
)
from geoproof.formulas.methods.heights import WITH_GRAVITY_HEIGHT, A, geoid_height

dlat, dlon = parameter(8601, "dlat", ANGLE), parameter(8602, "dlon", ANGLE)
dE, dN = parameter(8728, "dE", LENGTH), parameter(8729, "dN", LENGTH)

_OFF_THE_POLES = (-89, 89), (-180, 180), (-5000, 10000)


@method(
    9601,
    parameters=(dlon,),
    source=GEOGRAPHIC,
    target=GEOGRAPHIC,
    reverse_signs=(dlon,),
    cases=[
        Case("Paris to Greenwich", ("2.5969213 grad",), ((-90, 90), (-180, 180))),
        Case("Jakarta to Greenwich", ("106°48'27.79\"E",), ((-10, 10), (60, 90))),
    ],
)
def longitude_rotation(s: Sheet, lat: Expr, lon: Expr) -> Results:
    return lat, lon + dlon


@method(
    9619,
    parameters=(dlat, dlon),
    source=GEOGRAPHIC,
    target=GEOGRAPHIC,
    reverse_signs=(dlat, dlon),
    cases=[Case("Greek to GGRS87 (1)", ('-5.86"', '0.28"'), _OFF_THE_POLES[:2])],
)
def geographic_2d_offsets(s: Sheet, lat: Expr, lon: Expr) -> Results:
    return lat + dlat, lon + dlon


@method(
    9660,
    parameters=(dlat, dlon, A),
    source=GEOGRAPHIC_3D,
    target=GEOGRAPHIC_3D,
    reverse_signs=(dlat, dlon, A),
    cases=[Case("a few seconds", ('-5.86"', '0.28"', "-12.5"), _OFF_THE_POLES)],
)
def geographic_3d_offsets(s: Sheet, lat: Expr, lon: Expr, h: Expr) -> Results:
    return *geographic_2d_offsets(s, lat, lon), h + A


@method(
    9618,
    parameters=(dlat, dlon, geoid_height),
    source=WITH_GRAVITY_HEIGHT,
    target=GEOGRAPHIC_3D,
    reverse_signs=(dlat, dlon, geoid_height),
    cases=[Case("Tokyo + JSLD to WGS 84 (7)", ('7.94"', '-13.97"', "26.9"), _OFF_THE_POLES)],
)
def geographic_2d_with_height_offsets(s: Sheet, lat: Expr, lon: Expr, H: Expr) -> Results:
    return *geographic_2d_offsets(s, lat, lon), H + geoid_height


@method(
    9656,
    parameters=(dE, dN),
    source=PROJECTED,
    target=PROJECTED,
    reverse_signs=(dE, dN),
    cases=[Case("Karbala 1979 to IGRS, UTM zone 38N (1)", ("-287.54", "278.25"), ((0, 10**6), (0, 10**7)))],
)
def cartesian_grid_offsets(s: Sheet, E: Expr, N: Expr) -> Results:
    return E + dE, N + dN
