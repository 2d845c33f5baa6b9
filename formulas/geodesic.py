"""The integrals of a geodesic, to any precision.

With the parametric latitude beta, a geodesic is a great circle on Bessel's auxiliary sphere. If sigma is the arc
there, omega the longitude there, and X = e^2 cos^2(beta), then on the ellipsoid

    ds = a sqrt(1 - X) dsigma,      dlon = sqrt(1 - X) domega,      domega = e^2 sin(alpha0) dsigma / X,

where alpha0 is the azimuth at the equator. The binomial series of the root leaves the means M_j of X^j over the arc.
Along a great circle X is a sinusoid in 2 sigma, between X0 = e^2 sin^2(alpha0) and e^2, so by parts

    j M_j = (2j - 1) (e^2 + X0) / 2 M_(j-1) - (j - 1) e^2 X0 M_(j-2) - D_j,

where D_j is the change of X^(j-1) dX/dsigma from end to end, over 4 sigma. Nothing here is singular at a pole, on the
equator, on a sphere or for an arc of no length.
"""

from collections.abc import Iterator
from itertools import count, islice
from typing import Any

from sympy import Eq, Rational, cos, sin

from geoproof.formulas.blocks import radius
from geoproof.formulas.language.functions import where
from geoproof.formulas.language.series import series
from geoproof.formulas.language.sheet import Sheet
from geoproof.formulas.language.symbols import Expr, e2

_LARGEST_E2 = Rational(1, 64)


def _means(e2: Any, X0: Any, X1: Any, X2: Any, D: Any, Q: Any) -> Iterator[Any]:
    """M_1, M_2, ... X1 and X2 are X at the ends, D is D_1, and D_j = X2 D_(j-1) + X1^(j-2) Q."""
    middle, product = (e2 + X0) / 2, e2 * X0
    before, mean = 1, middle - D
    for j in count(2):
        yield mean
        D, Q = X2 * D + Q, X1 * Q
        before, mean = mean, ((2 * j - 1) * middle * mean - (j - 1) * product * before - D) / j


def _binomials() -> Iterator[tuple[int, int]]:
    """The coefficients of X, X^2, ... in sqrt(1 - X), as numerator and denominator."""
    catalan = 1
    for j in count(1):
        yield -catalan, 2 ** (2 * j - 1)
        catalan = catalan * (4 * j - 2) // (j + 1)


@series(_LARGEST_E2)
def distance_series(*arc: Any) -> Iterator[Any]:
    """The mean along the arc of sqrt(1 - X) - 1, where X = e^2 cos^2(beta)."""
    for (top, bottom), mean in zip(_binomials(), _means(*arc), strict=True):
        yield mean * top / bottom


@series(_LARGEST_E2)
def longitude_series(*arc: Any) -> Iterator[Any]:
    """The mean along the arc of (sqrt(1 - X) - 1) / X + 1/2, where X = e^2 cos^2(beta)."""
    for (top, bottom), mean in zip(islice(_binomials(), 1, None), _means(*arc), strict=True):
        yield mean * top / bottom


def require_small_flattening(s: Sheet) -> None:
    s.require(e2 <= _LARGEST_E2, "the flattening must be at most 1/127.5")


def arc_on_sphere(s: Sheet, beta: Expr, x: Expr, y: Expr) -> tuple[Expr, ...]:
    """The arguments of the two series, for the arc sigma that leaves latitude beta at azimuth alpha.

    It is given as x = sigma sin(alpha) and y = sigma cos(alpha).
    """
    s.sigma = radius(x, y)
    s.cos_alpha = where(Eq(s.sigma, 0), 1, y / s.sigma)
    s.sinc = where(Eq(s.sigma, 0), 1, sin(s.sigma) / s.sigma)
    # Along the arc, sin(beta) = u cos(sigma) + v sin(sigma).
    s.u, s.v = sin(beta), cos(beta) * s.cos_alpha
    u, v = s.u, s.v
    s.X1 = e2 * cos(beta) ** 2
    s.X0 = s.X1 - e2 * v**2
    s.fall = e2 * ((v**2 - u**2) * sin(s.sigma) + 2 * u * v * cos(s.sigma))
    s.X2 = s.X1 - s.fall * sin(s.sigma)
    s.D = -e2 / 2 * s.sinc * ((v**2 - u**2) * cos(s.sigma) - 2 * u * v * sin(s.sigma))
    s.Q = e2 / 2 * u * v * s.sinc * s.fall
    return e2, s.X0, s.X1, s.X2, s.D, s.Q
