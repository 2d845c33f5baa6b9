"""Gauss's conformal sphere, which the double projections map the ellipsoid to before they map it to the plane."""

from sympy import asin, asinh, atan2, cos, sin, sqrt

from geoproof.formulas.geodesy import isometric
from geoproof.formulas.language.functions import exactly, tan
from geoproof.formulas.language.symbols import Expr, a, e, e2, ep2


def sphere_radius(lat: Expr) -> Expr:
    """sqrt(rho nu) at the latitude where the sphere fits best."""
    return a * sqrt(1 - e2) / (1 - e2 * sin(lat) ** 2)


def sphere_exponent(lat: Expr) -> Expr:
    """The factor from the ellipsoid's longitude and isometric latitude to the sphere's."""
    return sqrt(1 + e2 * cos(lat) ** 4 / (1 - e2))


def sphere_latitude(lat: Expr, exponent: Expr) -> Expr:
    """The image of that latitude."""
    return exactly(asin(sin(lat) / exponent), atan2(sin(lat), cos(lat) * sqrt(1 + ep2 * cos(lat) ** 2)))


def sphere_offset(lat: Expr, exponent: Expr) -> Expr:
    """The sphere's isometric latitude at the ellipsoid's equator."""
    return asinh(tan(lat) / sqrt(1 + ep2 * cos(lat) ** 2)) - exponent * isometric(lat, e)
