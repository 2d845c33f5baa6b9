"""Topocentric coordinates, and the vertical perspectives that are drawn from them."""

from sympy import Or, atan, atan2, cos, sin, sqrt

from geoproof.formulas import (
    GEOCENTRIC,
    GEOGRAPHIC_3D,
    LATITUDE,
    LENGTH,
    LONGITUDE,
    Axis,
    Case,
    Expr,
    Results,
    Sheet,
    a,
    b,
    e2,
    ep2,
    exactly,
    maps,
    method,
    parameter,
    wrap,
)
from geoproof.formulas.blocks import geocentric_position
from geoproof.formulas.geodesy import prime_vertical_radius
from geoproof.formulas.language.functions import EDGE_SLACK
from geoproof.formulas.methods.geocentric import bowring

TOPOCENTRIC = (
    Axis("U", "topocentric east", LENGTH),
    Axis("V", "topocentric north", LENGTH),
    Axis("W", "topocentric up", LENGTH),
)

latO = parameter(8834, "latO", LATITUDE)
lonO = parameter(8835, "lonO", LONGITUDE)
hO = parameter(8836, "hO", LENGTH)
XO = parameter(8837, "XO", LENGTH)
YO = parameter(8838, "YO", LENGTH)
ZO = parameter(8839, "ZO", LENGTH)
hV = parameter(8840, "hV", LENGTH)

_WORLD = (-90, 90), (-180, 180)
_NO_HEIGHT = (
    "every point of a line of sight has the same easting and northing, "
    "so they do not determine latitude, longitude and height."
)
_HORIZON = "No outside figure confirms the test of which points are in sight, and so have a result."
_HIDDEN = "A point that the ellipsoid hides from the viewpoint has no image."


def _to_geocentric(origin: Results, lat: Expr, lon: Expr, U: Expr, V: Expr, W: Expr) -> Results:
    """The published reverse of the rotation."""
    return (
        origin[0] - U * sin(lon) - V * sin(lat) * cos(lon) + W * cos(lat) * cos(lon),
        origin[1] + U * cos(lon) - V * sin(lat) * sin(lon) + W * cos(lat) * sin(lon),
        origin[2] + V * cos(lat) + W * sin(lat),
    )


@method(
    9836,
    source=GEOCENTRIC,
    target=TOPOCENTRIC,
    parameters=(XO, YO, ZO),
    notes=[
        "As EPSG prescribes, the origin's latitude comes from the published reverse of method 9602. "
        "An origin on the polar axis has longitude zero."
    ],
    cases=[
        Case("North Sea", ("3771793.97", "140253.34", "5124304.35"), ((45, 60), (-5, 15), (-500, 9000)), "WGS 84"),
        Case("southern, to orbits", (-4052052, 4212836, -2545105), (*_WORLD, (0, 1000000)), "GRS 1980"),
        Case("on a sphere", (-2000000, -5000000, 3400000), (*_WORLD, (0, 9000)), {"a": 6371000}),
    ],
)
def geocentric_to_topocentric(s: Sheet, X: Expr, Y: Expr, Z: Expr) -> Results:
    s.p = sqrt(XO**2 + YO**2)
    s.require(s.p**2 + (1 - e2) * ZO**2 > (e2 * a) ** 2, "the origin is too near the centre to have one vertical")
    s.q = exactly(atan(ZO * a / (s.p * b)), atan2(ZO * a, s.p * b))
    s.latO = atan2(ZO + ep2 * b * sin(s.q) ** 3, s.p - e2 * a * cos(s.q) ** 3)
    s.lonO = atan2(YO, XO)
    s.dX, s.dY, s.dZ = X - XO, Y - YO, Z - ZO
    s.U = -s.dX * sin(s.lonO) + s.dY * cos(s.lonO)
    s.outward = s.dX * cos(s.lonO) + s.dY * sin(s.lonO)
    return s.U, -s.outward * sin(s.latO) + s.dZ * cos(s.latO), s.outward * cos(s.latO) + s.dZ * sin(s.latO)


@geocentric_to_topocentric.published_reverse
def topocentric_to_geocentric(s: Sheet, U: Expr, V: Expr, W: Expr) -> Results:
    return _to_geocentric((XO, YO, ZO), s.latO, s.lonO, U, V, W)


def _topocentric(s: Sheet, lat: Expr, lon: Expr, h: Expr, hO: Expr, hO_in_W: Expr) -> None:
    """U, V and W. Their working forms turn the position (x, y, z), whose x axis is in the origin's meridian."""
    s.nuO = prime_vertical_radius(latO)
    s.xO, s.zO = (s.nuO + hO) * cos(latO), ((1 - e2) * s.nuO + hO) * sin(latO)
    s.dlon = wrap(lon - lonO)
    s.x, s.y, s.z = geocentric_position(lat, s.dlon, h, a=a, e2=e2)
    axial = e2 * (s.nuO * sin(latO) - s.nu * sin(lat))
    s.U = exactly((s.nu + h) * cos(lat) * sin(s.dlon), s.y)
    s.V = exactly(
        (s.nu + h) * (sin(lat) * cos(latO) - cos(lat) * sin(latO) * cos(s.dlon)) + axial * cos(latO),
        (s.z - s.zO) * cos(latO) - (s.x - s.xO) * sin(latO),
    )
    s.W = exactly(
        (s.nu + h) * (sin(lat) * sin(latO) + cos(lat) * cos(latO) * cos(s.dlon))
        + axial * sin(latO)
        - (s.nuO + hO_in_W),
        (s.z - s.zO) * sin(latO) + (s.x - s.xO) * cos(latO),
    )


def _require_in_sight(s: Sheet, lat: Expr, x: Expr, y: Expr, z: Expr) -> None:
    """The line of sight, from the point in the direction (x, y, z), rises from it or else clears the ellipsoid."""
    s.rise = ((x * cos(s.dlon) + y * sin(s.dlon)) * cos(lat) + z * sin(lat)) / sqrt(x**2 + y**2 + z**2)
    # Stretched along its axis the ellipsoid is a sphere of radius a. This is the line's distance from the centre.
    along = (s.x * x + s.y * y + s.z * z / (1 - e2)) ** 2 / (x**2 + y**2 + z**2 / (1 - e2))
    s.nearest2 = s.x**2 + s.y**2 + s.z**2 / (1 - e2) - along
    s.require(Or(s.rise >= -EDGE_SLACK, s.nearest2 > a**2), "the point is hidden behind the ellipsoid")


@method(
    9837,
    source=GEOGRAPHIC_3D,
    target=TOPOCENTRIC,
    parameters=(latO, lonO, hO),
    cases=[
        Case("North Sea", (55, 5, 200), ((45, 65), (-10, 20), (-500, 9000)), "WGS 84"),
        Case("southern, the whole world", (-41, 175, -30), (*_WORLD, (-11000, 30000)), "International 1924"),
        Case("at the south pole", (-90, 30, 2835), ((-90, -60), (-180, 180), (0, 5000)), "WGS 84"),
        Case("on a sphere", (0, -70, 1000), (*_WORLD, (0, 1000000)), {"a": 6371000}),
    ],
)
def geographic_to_topocentric(s: Sheet, lat: Expr, lon: Expr, h: Expr) -> Results:
    _topocentric(s, lat, lon, h, hO, s.misprint("9837 W", printed=-hO, correct=hO))
    return s.U, s.V, s.W


@geographic_to_topocentric.published_reverse
def topocentric_to_geographic(s: Sheet, U: Expr, V: Expr, W: Expr) -> Results:
    s.XO, s.YO, s.ZO = s.xO * cos(lonO), s.xO * sin(lonO), s.zO
    s.X, s.Y, s.Z = _to_geocentric((s.XO, s.YO, s.ZO), latO, lonO, U, V, W)
    return tuple(bowring(s, s.X, s.Y, s.Z))


@method(
    9838,
    source=GEOGRAPHIC_3D,
    parameters=(latO, lonO, hO, hV),
    unconfirmed=("z rise", _HORIZON),
    irreversible=_NO_HEIGHT,
    notes=[_HIDDEN],
    cases=[
        Case("North Sea", (55, 5, 200, "5900 km"), ((30, 80), (-25, 35), (-500, 9000)), "WGS 84"),
        Case(
            "southern, across the antimeridian",
            (-41, 175, -30, "800 km"),
            ((-50, -32), (165, 187), (0, 4000)),
            "GRS 1980",
        ),
        Case(
            "geostationary, on a sphere", (0, -75, 0, "35786 km"), ((-55, 55), (-130, -20), (0, 20000)), {"a": 6371000}
        ),
    ],
)
def vertical_perspective(s: Sheet, lat: Expr, lon: Expr, h: Expr) -> Results:
    s.require(hV > 0, "the viewpoint height must be positive")
    _topocentric(s, lat, lon, h, hO, s.misprint("9838 W", printed=-hO, correct=hO))
    s.require(hV > s.W, "the point is not below the viewpoint")
    _require_in_sight(s, lat, s.xO + hV * cos(latO) - s.x, -s.y, s.zO + hV * sin(latO) - s.z)
    return s.U * hV / (hV - s.W), s.V * hV / (hV - s.W)


@method(
    9839,
    source=GEOGRAPHIC_3D,
    parameters=(latO, lonO),
    unconfirmed=("rise", _HORIZON),
    irreversible=f"{_NO_HEIGHT} For points on the ellipsoid, Orthographic (9840) is the same map and has a reverse.",
    notes=[_HIDDEN],
    cases=[
        Case("North Sea", (55, 5), ((10, 90), (-55, 65), (-500, 9000)), "WGS 84"),
        Case("southern, across the antimeridian", (-41, 175), ((-90, 0), (120, 230), (0, 400000)), "GRS 1980"),
        Case("polar, on a sphere", (90, 0), ((0, 90), (-180, 180), (0, 20000)), {"a": 6371000}),
    ],
)
def vertical_perspective_orthographic(s: Sheet, lat: Expr, lon: Expr, h: Expr) -> Results:
    _topocentric(s, lat, lon, h, 0, 0)
    _require_in_sight(s, lat, cos(latO), 0, sin(latO))
    return s.U, s.V


geocentric_to_topocentric.claim(maps((XO, YO, ZO), (0, 0, 0)))
geographic_to_topocentric.claim(maps((latO, lonO, hO), (0, 0, 0)), maps((latO, lonO, hO + 100), (0, 0, 100)))
for _method in (vertical_perspective, vertical_perspective_orthographic):
    _method.claim(maps((latO, lonO, None), (0, 0)))
