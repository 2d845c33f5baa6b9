"""Invertible blocks: maps of the sphere and of space whose inverses are worked out here, once.

A block reads nothing but its arguments, so the ellipsoid comes in as keywords too.
"""

from sympy import Abs, Eq, Or, Rational, asin, asinh, atan2, atanh, cos, cosh, exp, pi, sin, sinh, sqrt

from geoproof.formulas.language.functions import EDGE_SLACK, angle, exactly, hypot, tan, where, within
from geoproof.formulas.language.sheet import Sheet, block
from geoproof.formulas.language.symbols import Expr

Pair = tuple[Expr, Expr]
Triple = tuple[Expr, Expr, Expr]

_OVERLAP = "the point is in the sliver opposite the origin, where the conformal sphere overlaps itself"


def _turned(x: Expr, z: Expr, by: Expr) -> Pair:
    return x * cos(by) - z * sin(by), x * sin(by) + z * cos(by)


def radius(x: Expr, y: Expr) -> Expr:
    """The hypotenuse, with a slope of zero in place of 0/0 at the centre, where it must enter only to second order."""
    return where(Eq(hypot(x, y), 0), 0, hypot(x, y))


def _direction(x: Expr, y: Expr, z: Expr) -> Pair:
    """The latitude and longitude of a unit vector."""
    return angle(z, hypot(x, y)), atan2(y, x)


@block("rotation of the sphere", outputs=2)
def rotate_sphere(s: Sheet, lat: Expr, lon: Expr, *, tilt: Expr) -> Pair:
    """Latitude and longitude about a pole moved by `tilt` down the meridian of zero longitude."""
    s.require(Abs(lon) <= pi, _OVERLAP)
    s.xs, s.zs = _turned(cos(lat) * cos(lon), sin(lat), tilt)
    s.ys = cos(lat) * sin(lon)
    new_lat, new_lon = _direction(s.xs, s.ys, s.zs)
    return exactly(asin(s.zs), new_lat), new_lon


@rotate_sphere.inverse
def _(s: Sheet, lat: Expr, lon: Expr, *, tilt: Expr) -> Pair:
    s.lon = within(lon, pi)
    s.x, s.z = _turned(cos(lat) * cos(s.lon), sin(lat), -tilt)
    s.y = cos(lat) * sin(s.lon)
    return _direction(s.x, s.y, s.z)


@block("transverse Mercator of the sphere", outputs=2)
def transverse_sphere(s: Sheet, lat: Expr, lon: Expr) -> Pair:
    """xi and eta, for the half of the sphere around the central meridian."""
    x, y, z = cos(lat) * cos(lon), cos(lat) * sin(lon), sin(lat)
    near_side = Abs(atan2(z, x)) <= pi / 2 * (1 + EDGE_SLACK)
    s.require(near_side, "the point is more than 90 degrees from the central meridian")
    return exactly(asin(z * cosh(atanh(y))), atan2(z, x)), exactly(atanh(y), asinh(y / hypot(z, x)))


@transverse_sphere.inverse
def _(s: Sheet, xi: Expr, eta: Expr) -> Pair:
    s.xi = within(xi, pi / 2)
    return atan2(sin(s.xi), hypot(sinh(eta), cos(s.xi))), atan2(sinh(eta), cos(s.xi))


@block("oblique rotation of the sphere", outputs=2)
def oblique_sphere(s: Sheet, Q: Expr, lon: Expr, *, azimuth: Expr) -> Pair:
    """From exp(isometric latitude) and longitude to the sine of the distance from a great circle, and the arc along it.

    The circle leaves the equator at longitude zero with the given azimuth.
    """
    s.require(Abs(lon) <= pi, _OVERLAP)
    s.S = (Q - 1 / Q) / 2
    s.T = (Q + 1 / Q) / 2
    s.V = sin(lon)
    across = exactly(  # the slope of S / T would cancel at a pole
        (-s.V * cos(azimuth) + s.S * sin(azimuth)) / s.T,
        (1 - 2 / (1 + Q**2)) * sin(azimuth) - s.V * cos(azimuth) / s.T,
    )
    return across, atan2(s.S * cos(azimuth) + s.V * sin(azimuth), cos(lon))


@oblique_sphere.inverse
def _(s: Sheet, across: Expr, along: Expr, *, azimuth: Expr) -> Pair:
    s.along = within(along, pi)
    s.c = sqrt((1 - across) * (1 + across))
    s.x = s.c * cos(s.along)
    s.y = s.c * sin(s.along) * sin(azimuth) - across * cos(azimuth)
    s.z = s.c * sin(s.along) * cos(azimuth) + across * sin(azimuth)
    return exp(asinh(s.z / hypot(s.x, s.y))), atan2(s.y, s.x)


@block("stereographic map of the sphere", outputs=2)
def stereographic_sphere(s: Sheet, lat: Expr, lon: Expr, *, centre: Expr) -> Pair:
    """The sphere of unit diameter on the plane that touches it at latitude `centre`."""
    s.require(Abs(lon) <= pi, _OVERLAP)
    s.north, s.up = _turned(sin(lat), cos(lat) * cos(lon), centre)
    s.east = cos(lat) * sin(lon)
    s.B = exactly(1 + s.up, (s.east**2 + s.north**2 + (1 + s.up) ** 2) / 2)  # the second holds near the antipode
    s.require(s.B > EDGE_SLACK**2, "the antipode of the origin is at infinity")
    return s.east / s.B, s.north / s.B


@stereographic_sphere.inverse
def _(s: Sheet, x: Expr, y: Expr, *, centre: Expr) -> Pair:
    s.z, s.x = _turned(y, (1 - x**2 - y**2) / 2, -centre)  # with x, a vector to the point, not of unit length
    return atan2(s.z, hypot(s.x, x)), atan2(x, s.x)


@block("equal-area radial map of the sphere", outputs=2)
def azimuthal_equal_area(s: Sheet, lat: Expr, lon: Expr, *, centre: Expr) -> Pair:
    """The unit sphere on the plane that touches it at latitude `centre`. The step k is the radial factor."""
    s.north, s.up = _turned(sin(lat), cos(lat) * cos(lon), centre)
    s.east = cos(lat) * sin(lon)
    # Half the squared chord to the antipode is 1 + up, but keeps its digits as the chord shrinks.
    s.k = sqrt(2 / exactly(1 + s.up, (s.east**2 + s.north**2 + (1 + s.up) ** 2) / 2))
    s.require(s.k < 1 / EDGE_SLACK, "the antipode of the origin has no single image")
    return s.k * s.east, s.k * s.north


@azimuthal_equal_area.inverse
def _(s: Sheet, x: Expr, y: Expr, *, centre: Expr) -> Pair:
    s.half = within((x**2 + y**2) / 4, 1)
    s.shrink = sqrt(1 - s.half)
    s.z, s.x = _turned(y * s.shrink, 1 - 2 * s.half, -centre)
    return _direction(s.x, x * s.shrink, s.z)


@block("equidistant radial map of the sphere", outputs=2)
def azimuthal_equidistant(s: Sheet, lat: Expr, lon: Expr, *, centre: Expr) -> Pair:
    """The arc from latitude `centre` on the unit sphere, times the sine and the cosine of its azimuth."""
    s.north, s.up = _turned(sin(lat), cos(lat) * cos(lon), centre)
    s.east = cos(lat) * sin(lon)
    s.r = radius(s.east, s.north)
    s.require(Or(s.up > 0, s.r > EDGE_SLACK), "the antipode of the origin has no single image")
    s.k = where(Eq(s.r, 0), 1, atan2(s.r, s.up) / s.r)
    return s.k * s.east, s.k * s.north


@azimuthal_equidistant.inverse
def _(s: Sheet, x: Expr, y: Expr, *, centre: Expr) -> Pair:
    s.arc = within(hypot(x, y), pi)
    s.shrink = where(Eq(s.arc, 0), 1, sin(s.arc) / s.arc)
    s.z, s.x = _turned(y * s.shrink, cos(s.arc), -centre)
    return _direction(s.x, x * s.shrink, s.z)


@block("parallel view of the sphere", outputs=2)
def orthographic_sphere(s: Sheet, lat: Expr, lon: Expr, *, centre: Expr) -> Pair:
    """The near half of the unit sphere, seen from infinitely far above latitude `centre`."""
    s.north, s.up = _turned(sin(lat), cos(lat) * cos(lon), centre)
    s.require(s.up >= -EDGE_SLACK, "the point is beyond the horizon")
    return cos(lat) * sin(lon), s.north


@orthographic_sphere.inverse
def _(s: Sheet, x: Expr, y: Expr, *, centre: Expr) -> Pair:
    s.r2 = within(x**2 + y**2, 1)
    s.z, s.x = _turned(y, sqrt(1 - s.r2), -centre)
    return atan2(s.z, hypot(s.x, x)), atan2(x, s.x)


@block("a circle unrolled with its cone", outputs=2)
def unrolled_circle(s: Sheet, lon: Expr, *, m: Expr, sine: Expr) -> Pair:
    """A circle of radius m, on a cone whose half angle has this sine. The results are across and up from lon = 0."""
    s.L = lon * sine
    # The second forms hold for a cylinder too, on which the circle unrolls to a straight line.
    s.across = exactly(m / sine * sin(s.L), m * lon * where(Eq(s.L, 0), 1, sin(s.L) / s.L))
    return s.across, exactly(m / sine * (1 - cos(s.L)), s.across * tan(s.L / 2))


@unrolled_circle.inverse
def _(s: Sheet, x: Expr, y: Expr, *, m: Expr, sine: Expr) -> tuple[Expr]:
    s.u, s.v = x * sine, m - y * sine
    s.equate(0, (x * s.u - y * (m + s.v)) / (Abs(m) + hypot(s.u, s.v)))  # the point's distance from the arc
    return (where(Eq(sine, 0), x / m, atan2(s.u, s.v) / sine),)


def _position(s: Sheet, lat: Expr, lon: Expr, h: Expr, a: Expr, e2: Expr) -> Triple:
    s.nu = a / sqrt(1 - e2 * sin(lat) ** 2)
    return (s.nu + h) * cos(lat) * cos(lon), (s.nu + h) * cos(lat) * sin(lon), ((1 - e2) * s.nu + h) * sin(lat)


@block("geocentric position", outputs=3)
def geocentric_position(s: Sheet, lat: Expr, lon: Expr, h: Expr, *, a: Expr, e2: Expr) -> Triple:
    position = _position(s, lat, lon, h, a, e2)
    s.require(h > -(1 - e2) * s.nu, "the height reaches past the equatorial plane")
    return position


@geocentric_position.inverse
def _(s: Sheet, X: Expr, Y: Expr, Z: Expr, *, a: Expr, e2: Expr) -> Triple:
    """The root of the foot point's quartic in closed form, after Vermeille (2002), Journal of Geodesy 76."""
    s.p = (X**2 + Y**2) / a**2
    s.q = (1 - e2) * Z**2 / a**2
    s.r = (s.p + s.q - e2**2) / 6
    s.require(s.r > 0, "the point is so near the centre that several normals pass through it")
    s.s = e2**2 * s.p * s.q / (4 * s.r**3)
    s.t = (1 + s.s + sqrt(s.s * (2 + s.s))) ** Rational(1, 3)
    s.u = s.r * (1 + s.t + 1 / s.t)
    s.v = sqrt(s.u**2 + e2**2 * s.q)
    s.w = e2 * (s.u + s.v - s.q) / (2 * s.v)
    s.k = sqrt(s.u + s.v + s.w**2) - s.w
    s.D = s.k * hypot(X, Y) / (s.k + e2)
    return atan2(Z, s.D), atan2(Y, X), (s.k + e2 - 1) / s.k * hypot(s.D, Z)


@block("geocentric position on the ellipsoid", outputs=3)
def surface_position(s: Sheet, lat: Expr, lon: Expr, *, a: Expr, e2: Expr) -> Triple:
    return _position(s, lat, lon, 0, a, e2)


@surface_position.inverse
def _(s: Sheet, X: Expr, Y: Expr, Z: Expr, *, a: Expr, e2: Expr) -> Pair:
    s.equate(a**2, X**2 + Y**2 + Z**2 / (1 - e2))
    return atan2(Z, (1 - e2) * hypot(X, Y)), atan2(Y, X)
