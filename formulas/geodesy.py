"""Mathematics of the ellipsoid that many methods share, in the forms that EPSG prints."""

from sympy import Eq, Rational, asinh, atan, atan2, atanh, cos, cosh, exp, log, pi, sin, sinh, sqrt

from geoproof.formulas.language.functions import elliptic_e, exactly, special, tan, where
from geoproof.formulas.language.sheet import Sheet
from geoproof.formulas.language.symbols import Expr, a, e, e2, f


def prime_vertical_radius(lat: Expr) -> Expr:
    """nu."""
    return a / sqrt(1 - e2 * sin(lat) ** 2)


def meridian_radius(lat: Expr) -> Expr:
    """rho."""
    return a * (1 - e2) / (1 - e2 * sin(lat) ** 2) ** Rational(3, 2)


def conformal_sphere_radius(lat: Expr) -> Expr:
    """RC: the geometric mean of rho and nu."""
    return a * sqrt(1 - e2) / (1 - e2 * sin(lat) ** 2)


def parallel_radius(lat: Expr) -> Expr:
    """m: the radius of the parallel, with a = 1."""
    return cos(lat) / sqrt(1 - e2 * sin(lat) ** 2)


def parametric_latitude(lat: Expr) -> Expr:
    """beta: the latitude on the sphere that the ellipsoid becomes when it is stretched along its axis."""
    return atan((1 - f) * tan(lat))


def gudermannian(psi: Expr) -> Expr:
    """The latitude on a sphere whose isometric latitude is psi."""
    return atan(sinh(psi))


def _conformal_sine(lat: Expr, e: Expr) -> Expr:
    """sin(chi) cos(lat) / cos(chi), which is smooth through the poles."""
    delta = e * atanh(e * sin(lat))
    return sin(lat) * cosh(delta) - sinh(delta)


@special(
    slope=lambda lat, e: (1 - e**2) / ((1 - e**2 * sin(lat) ** 2) * sqrt(_conformal_sine(lat, e) ** 2 + cos(lat) ** 2)),
    near_identity=True,
)
def conformal(lat: Expr, e: Expr) -> Expr:
    """The conformal latitude."""
    return atan2(_conformal_sine(lat, e), cos(lat))


@special(
    slope=lambda lat, e: (1 - e**2) / ((1 - e**2 * sin(lat) ** 2) * cos(lat)),
    undone_as=lambda lat, e: asinh(tan(conformal(lat, e))),
)
def isometric(lat: Expr, e: Expr) -> Expr:
    """The isometric latitude."""
    return asinh(tan(lat)) - e * atanh(e * sin(lat))


def isometric_latitude(lat: Expr) -> Expr:
    """Q, or psi."""
    return exactly(isometric.definition(lat, e), isometric(lat, e))


def conformal_t(lat: Expr) -> Expr:
    """t, of the conic, polar and oblique Mercator projections."""
    printed = tan(pi / 4 - lat / 2) / ((1 - e * sin(lat)) / (1 + e * sin(lat))) ** (e / 2)
    return exactly(printed, exp(-isometric(lat, e)))


def _atanh_over(z: Expr) -> Expr:
    return where(Eq(z, 0), 1, atanh(z) / z)


def _q_by_authalic(lat: Expr, e: Expr) -> Expr:
    return area_q(pi / 2, e) * sin(authalic(lat, e))


@special(
    slope=lambda lat, e: 2 * (1 - e**2) * cos(lat) / (1 - e**2 * sin(lat) ** 2) ** 2,
    undone_as=_q_by_authalic,
)
def area_q(lat: Expr, e: Expr) -> Expr:
    """q: the area from the equator to the parallel, over pi a^2."""
    s = sin(lat)
    return (1 - e**2) * (s / (1 - e**2 * s**2) + where(Eq(e, 0), s, atanh(e * s) / e))


def _authalic_cosine(lat: Expr, e: Expr) -> Expr:
    """sqrt(qP^2 - q^2) / cos(lat), from the divided differences of q, which do not cancel at the poles."""

    def divided(s: Expr) -> Expr:
        w = 1 - e**2 * s
        return (1 + e**2 * s) / (1 - e**2 * s**2) + (1 - e**2) / w * _atanh_over(e * (1 - s) / w)

    return sqrt(divided(sin(lat)) * divided(-sin(lat)))


@special(
    slope=lambda lat, e: 2 * (1 - e**2) / ((1 - e**2 * sin(lat) ** 2) ** 2 * _authalic_cosine(lat, e)),
    near_identity=True,
)
def authalic(lat: Expr, e: Expr) -> Expr:
    """The authalic latitude, asin(q / qP)."""
    return atan2(area_q(lat, e), cos(lat) * _authalic_cosine(lat, e))


def authalic_q(lat: Expr) -> Expr:
    """q."""
    s = sin(lat)
    return exactly((1 - e2) * (s / (1 - e2 * s**2) - log((1 - e * s) / (1 + e * s)) / (2 * e)), area_q(lat, e))


def latitude_from_authalic(beta: Expr) -> Expr:
    """The three-term series of the published reverses."""
    return (
        beta
        + (e**2 / 3 + 31 * e**4 / 180 + 517 * e**6 / 5040) * sin(2 * beta)
        + (23 * e**4 / 360 + 251 * e**6 / 3780) * sin(4 * beta)
        + (761 * e**6 / 45360) * sin(6 * beta)
    )


def latitude_from_conformal(chi: Expr) -> Expr:
    """The four-term series of the published reverses."""
    return (
        chi
        + (e**2 / 2 + 5 * e**4 / 24 + e**6 / 12 + 13 * e**8 / 360) * sin(2 * chi)
        + (7 * e**4 / 48 + 29 * e**6 / 240 + 811 * e**8 / 11520) * sin(4 * chi)
        + (7 * e**6 / 120 + 81 * e**8 / 1120) * sin(6 * chi)
        + (4279 * e**8 / 161280) * sin(8 * chi)
    )


def _arc(lat: Expr, e: Expr) -> Expr:
    """The integral of rho from the equator, with a = 1."""
    return elliptic_e(lat, e**2) - e**2 * sin(lat) * cos(lat) / sqrt(1 - e**2 * sin(lat) ** 2)


def rectifying_radius(e: Expr) -> Expr:
    """The mean length of a radian of the meridian, with a = 1."""
    return 2 * elliptic_e(pi / 2, e**2) / pi


@special(
    slope=lambda lat, e: (1 - e**2) / (rectifying_radius(e) * (1 - e**2 * sin(lat) ** 2) ** Rational(3, 2)),
    near_identity=True,
)
def rectifying(lat: Expr, e: Expr) -> Expr:
    """The rectifying latitude, mu."""
    return _arc(lat, e) / rectifying_radius(e)


ARC_NOTE = (
    "The printed series for the meridian arc is open-ended, and we read it as the whole integral. "
    "Its printed terms alone are up to 1 mm from that."
)


def meridian_integral(lat: Expr) -> Expr:
    """M, exactly."""
    return a * rectifying_radius(e) * rectifying(lat, e)


# The mean length of a radian of the meridian, over a, to the order printed.
MERIDIAN_MEAN = 1 - e**2 / 4 - 3 * e**4 / 64 - 5 * e**6 / 256


def meridian_arc(lat: Expr) -> Expr:
    """M, by the series to e^6 that EPSG prints. It is up to 1 mm from the integral."""
    return a * (
        MERIDIAN_MEAN * lat
        - (3 * e**2 / 8 + 3 * e**4 / 32 + 45 * e**6 / 1024) * sin(2 * lat)
        + (15 * e**4 / 256 + 45 * e**6 / 1024) * sin(4 * lat)
        - (35 * e**6 / 3072) * sin(6 * lat)
    )


def footpoint_latitude(mu: Expr, e1: Expr) -> Expr:
    """The four-term series of the published reverses; e1 is the third flattening."""
    return (
        mu
        + (3 * e1 / 2 - 27 * e1**3 / 32) * sin(2 * mu)
        + (21 * e1**2 / 16 - 55 * e1**4 / 32) * sin(4 * mu)
        + (151 * e1**3 / 96) * sin(6 * mu)
        + (1097 * e1**4 / 512) * sin(8 * mu)
    )


def latitude_from_arc(s: Sheet, M: Expr) -> Expr:
    """The published reverse of the meridian arc, with its steps e1 and mu."""
    s.e1 = (1 - sqrt(1 - e2)) / (1 + sqrt(1 - e2))
    s.mu = M / (a * MERIDIAN_MEAN)
    return footpoint_latitude(s.mu, s.e1)
