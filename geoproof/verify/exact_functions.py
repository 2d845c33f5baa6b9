"""The exact functions that series stand for, on WGS 84. They share nothing with the formulas that they judge."""

from collections.abc import Callable
from functools import cache

from geoproof.verify.arithmetic import Number, arithmetic

DIGITS = 10  # and the guard digits
_mp = arithmetic(DIGITS).mp
A, F = _mp.mpf(6378137), 1 / _mp.mpf("298.257223563")
_E2 = F * (2 - F)
_E = _mp.sqrt(_E2)
_RADIUS = 2 * _mp.ellipe(_E2) / _mp.pi

Sample = tuple[Number, Number, Number, Number]  # latitude, longitude difference, easting and northing


def _isometric(lat: Number) -> Number:
    return _mp.asinh(_mp.tan(lat)) - _E * _mp.atanh(_E * _mp.sin(lat))


def _from_isometric(w: Number) -> Number:
    """By Newton's method on the sphere's isometric latitude. It may be complex."""
    q = w
    for _ in range(6):
        sine = _mp.tanh(q)
        q -= (q - _E * _mp.atanh(_E * sine) - w) * (1 - _E2 * sine**2) / (1 - _E2)
    return _mp.asin(_mp.tanh(q))


def _area(sine: Number) -> Number:
    return sine / (1 - _E2 * sine**2) + _mp.atanh(_E * sine) / _E


def arc(lat: Number) -> Number:
    """From the equator, over a. The latitude may be complex."""
    return _mp.ellipe(lat, _E2) - _E2 * _mp.sin(lat) * _mp.cos(lat) / _mp.sqrt(1 - _E2 * _mp.sin(lat) ** 2)


_AUXILIARY: dict[str, Callable[[Number], Number]] = {
    "geodetic": lambda lat: lat,
    "conformal": lambda lat: _mp.atan(_mp.sinh(_isometric(lat))),
    "authalic": lambda lat: _mp.asin(_area(_mp.sin(lat)) / _area(1)),
    "rectifying": lambda lat: arc(lat) / _RADIUS,
    "arc": lambda lat: A * arc(lat),
    "radius": lambda lat: A * _RADIUS,
}


@cache
def auxiliary(name: str, degrees: float) -> Number:
    """An auxiliary latitude in radians, or a length in metres."""
    return _AUXILIARY[name](_mp.radians(degrees))


@cache
def _transverse_mercator(degrees: float, distance: float) -> Sample:
    """Northing + i easting is the meridian arc, continued to the latitude whose isometric latitude is psi + i lon."""
    on_sphere = _mp.mpc(_mp.radians(degrees), _mp.atanh(_mp.sin(1000 * distance / A)))
    w = _mp.atanh(_mp.sin(on_sphere))
    image = A * arc(_from_isometric(w))
    return _from_isometric(w.real), w.imag, image.imag, image.real


@cache
def _cassini(degrees: float, distance: float) -> Sample:
    """Along the geodesic that leaves the central meridian at a right angle, by Bessel's auxiliary sphere."""
    foot, sigma = _mp.radians(degrees), 1000 * distance / A / (1 - F)
    vertex = _mp.atan((1 - F) * _mp.tan(foot))

    def root(x: Number) -> Number:
        return _mp.sqrt(1 - _E2 + _E2 * (_mp.sin(vertex) * _mp.cos(x)) ** 2)

    def integral(function: Callable[[Number], Number]) -> Number:
        return _mp.quad(function, [0, sigma], method="gauss-legendre", maxdegree=2)

    omega = _mp.atan2(_mp.sin(sigma), _mp.cos(vertex) * _mp.cos(sigma))
    lon = omega - _E2 * _mp.cos(vertex) * integral(lambda x: 1 / (1 + root(x)))
    lat = _mp.atan(_mp.tan(_mp.asin(_mp.sin(vertex) * _mp.cos(sigma))) / (1 - F))
    return lat, lon, A * integral(root), A * arc(foot)


# From the latitude of a point on the central meridian, in degrees, and kilometres east of it. For Transverse Mercator
# both are on the conformal sphere of radius a.
MAPS: dict[str, Callable[[float, float], Sample]] = {
    "Transverse Mercator": _transverse_mercator,
    "Cassini-Soldner": _cassini,
}
