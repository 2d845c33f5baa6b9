"""Point motion: a point carried from one epoch to another at constant velocity.

The cores take their velocities as expressions, so that a grid can supply them as well as parameters.
"""

from collections.abc import Sequence

from sympy import Abs, cos, pi, sin

from geoproof.formulas import (
    EPOCH,
    GEOCENTRIC,
    GEOGRAPHIC_3D,
    VELOCITY,
    Axis,
    Case,
    Expr,
    Results,
    Sheet,
    method,
    parameter,
)
from geoproof.formulas.geodesy import meridian_radius, prime_vertical_radius
from geoproof.formulas.methods.geocentric import geographic_to_geocentric

BETWEEN_EPOCHS = Axis("t1", "epoch", EPOCH), Axis("t2", "target_epoch", EPOCH)
XYZ_VELOCITY = tuple(parameter(1052 + i, f"V{axis}", VELOCITY) for i, axis in enumerate("XYZ"))
NEU_VELOCITY = tuple(parameter(1055 + i, f"V{axis}", VELOCITY) for i, axis in enumerate("NEU"))

_EPOCHS = (1980, 2040), (1980, 2040)
_OFF_THE_POLES = (-89, 89), (-180, 180), (-5000, 10000), *_EPOCHS
_NORTH_PACIFIC = "15.12 mm/yr", "-2.86 mm/yr", "1.1 mm/yr"
_NEU_CASES = [
    Case("GRS 1980", _NORTH_PACIFIC, _OFF_THE_POLES, "GRS 1980"),
    Case("a glacier on a sphere", (-30, 40, -2), ((-80, -70), (170, 190), (0, 3000), *_EPOCHS), {"a": 6371000}),
]
_REVERSE = (
    "The point moves from epoch= to target_epoch=. EPSG marks the method irreversible, but an inverse exists:"
    " given the same two epochs, the reverse brings the point back from target_epoch= to epoch=."
)


def cartesian_motion(point: Sequence[Expr], velocity: Sequence[Expr], years: Expr) -> Results:
    return tuple(x + years * v for x, v in zip(point, velocity, strict=True))


def ellipsoidal_motion(s: Sheet, point: Sequence[Expr], velocity: Sequence[Expr], years: Expr) -> Results:
    """Latitude, longitude and height, moved by a velocity to the north, east and up."""
    (lat, lon, h), (VN, VE, VU) = point, velocity
    s.require(Abs(lat) < pi / 2, "north and east have no meaning at a pole")
    s.rho = meridian_radius(lat)
    s.nu = prime_vertical_radius(lat)
    s.V_lat = VN / (s.rho + h)
    s.V_lon = VE / ((s.nu + h) * cos(lat))
    return lat + years * s.V_lat, lon + years * s.V_lon, h + years * VU


def geocentric_velocity(s: Sheet, lat: Expr, lon: Expr, velocity: Sequence[Expr]) -> Results:
    """A velocity to the north, east and up at a place, along the geocentric axes."""
    VN, VE, VU = velocity
    s.V_X = -VN * sin(lat) * cos(lon) - VE * sin(lon) + VU * cos(lat) * cos(lon)
    s.V_Y = -VN * sin(lat) * sin(lon) + VE * cos(lon) + VU * cos(lat) * sin(lon)
    s.V_Z = VN * cos(lat) + VU * sin(lat)
    return s.V_X, s.V_Y, s.V_Z


@method(
    1064,
    parameters=XYZ_VELOCITY,
    source=GEOCENTRIC,
    target=GEOCENTRIC,
    given=BETWEEN_EPOCHS,
    notes=[_REVERSE],
    cases=[Case("the Eurasian plate", ("-0.0212", "0.0124", "0.0072"), ((-90, 90), *_OFF_THE_POLES[1:]))],
)
def geocentric_point_motion(s: Sheet, X: Expr, Y: Expr, Z: Expr, t1: Expr, t2: Expr) -> Results:
    return cartesian_motion((X, Y, Z), XYZ_VELOCITY, t2 - t1)


@method(
    1067,
    parameters=NEU_VELOCITY,
    source=GEOGRAPHIC_3D,
    target=GEOGRAPHIC_3D,
    given=BETWEEN_EPOCHS,
    notes=[_REVERSE],
    cases=_NEU_CASES,
)
def ellipsoidal_point_motion(s: Sheet, lat: Expr, lon: Expr, h: Expr, t1: Expr, t2: Expr) -> Results:
    return ellipsoidal_motion(s, (lat, lon, h), NEU_VELOCITY, t2 - t1)


@method(
    1146,
    parameters=NEU_VELOCITY,
    source=GEOCENTRIC,
    target=GEOCENTRIC,
    given=BETWEEN_EPOCHS,
    notes=[
        "The dataset gives neither a formula nor parameters. Our reading of the name: the velocities of method 1067,"
        " turned onto the geocentric axes at the point's latitude and longitude, and then method 1064.",
        _REVERSE,
    ],
    cases=_NEU_CASES,
)
def geocentric_point_motion_neu(s: Sheet, X: Expr, Y: Expr, Z: Expr, t1: Expr, t2: Expr) -> Results:
    s.require(X**2 + Y**2 > 0, "north and east have no meaning on the polar axis")
    VN, VE, _ = NEU_VELOCITY
    s.require((t2 - t1) ** 2 * (VN**2 + VE**2) < X**2 + Y**2, "the point is nearer the polar axis than it moves")
    lat, lon, _ = s.undo(geographic_to_geocentric, X, Y, Z, suffix="s")
    return cartesian_motion((X, Y, Z), geocentric_velocity(s, lat, lon, NEU_VELOCITY), t2 - t1)
