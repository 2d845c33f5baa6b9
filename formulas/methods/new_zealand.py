"""The New Zealand Map Grid: a complex polynomial in isometric latitude and longitude.

The coefficients are those of Technical Circular 1973/32 of the Department of Lands and Survey, New Zealand.
"""

from collections.abc import Sequence

from sympy import Abs, pi

from geoproof.formulas import CONFORMAL, Case, Expr, Results, Sheet, a, exact, f, maps, method, true_scale, wrap
from geoproof.formulas.language.functions import EDGE_SLACK
from geoproof.formulas.parameters import FE, FN, lat0, lon0

Complex = tuple[Expr, Expr]


def _exact(digits: str) -> list[Expr]:
    return [exact(x) for x in digits.split()]


# Each starts at the first power. A and B belong to the forward; D and b undo them nearly.
_A = _exact(
    "0.6399175073 -0.1358797613 0.063294409 -0.02526853 0.0117879 -0.0055161 0.0026906 -0.001333 0.00067 -0.00034"
)
_D = _exact("1.5627014243 0.5185406398 -0.03333098 -0.1052906 -0.0368594 0.007317 0.01220 0.00394 -0.0013")
_B_RE = _exact("0.7557853228 0.249204646 -0.001541739 -0.10162907 -0.26623489 -0.6870983")
_B_IM = _exact("0 0.003371507 0.041058560 0.01727609 -0.36249218 -1.1651967")
_b_RE = _exact("1.3231270439 -0.577245789 0.508307513 -0.15094762 1.01418179 1.9660549")
_b_IM = _exact("0 -0.007809598 -0.112208952 0.18200602 1.64497696 2.5127645")

DEGREE = pi / 180
UNIT = 10**5 * DEGREE / 3600  # of the latitude difference
REACH = 15 * DEGREE


def _series(coefficients: Sequence[Expr], x: Expr) -> Expr:
    return sum(c * x**n for n, c in enumerate(coefficients, 1))


def _horner(s: Sheet, name: str, coefficients: Sequence[Complex], x: Expr, y: Expr) -> Complex:
    """The sum of c[n] (x + i y)^n from n = 0, with a pair of steps for each partial sum."""
    real, imaginary = coefficients[-1]
    for n in reversed(range(len(coefficients) - 1)):
        s[f"{name}{n}_re"] = coefficients[n][0] + real * x - imaginary * y
        s[f"{name}{n}_im"] = coefficients[n][1] + real * y + imaginary * x
        real, imaginary = s[f"{name}{n}_re"], s[f"{name}{n}_im"]
    return real, imaginary


_B = [(0, 0), *zip(_B_RE, _B_IM, strict=True)]
_b = [(0, 0), *zip(_b_RE, _b_IM, strict=True)]


@method(
    9811,
    parameters=(lat0, lon0, FE, FN),
    notes=[
        "The dataset gives no formula. This is that of Technical Circular 1973/32, whose coefficients hold only for"
        " the International 1924 ellipsoid and an origin at 41°S.",
        "The isometric latitude is a fitted series, so the map is conformal only as far as that fits. The domain ends"
        " 15 degrees of latitude or longitude from the origin.",
    ],
    cases=[
        Case("New Zealand Map Grid", (-41, 173, 2510000, 6023150), ((-47.5, -34), (166, 179)), "International 1924"),
        Case("across the antimeridian", (-41, 179, 1000, 2000), ((-45, -37), (175, 184)), "International 1924"),
    ],
)
def new_zealand_map_grid(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.require(Abs(lat0 + 41 * DEGREE) <= EDGE_SLACK, "the coefficients hold only for a latitude of origin of 41°S")
    s.require(Abs(297 * f - 1) <= EDGE_SLACK, "the coefficients hold only for the International 1924 ellipsoid")
    s.dlat = (lat - lat0) / UNIT
    s.dpsi = _series(_A, s.dlat)
    s.dlon = wrap(lon - lon0)
    near = (Abs(lat - lat0) <= REACH * (1 + EDGE_SLACK)) & (Abs(s.dlon) <= REACH * (1 + EDGE_SLACK))
    s.require(near, "the point is too far from New Zealand for the series")
    north, east = _horner(s, "z", _B, s.dpsi, s.dlon)
    return FE + a * east, FN + a * north


@new_zealand_map_grid.published_reverse
def new_zealand_map_grid_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    s.north, s.east = (N - FN) / a, (E - FE) / a
    first = _horner(s, "first", _b, s.north, s.east)
    with s.iterate(times=2, dpsi=first[0], dlon=first[1]):
        real, imaginary = _horner(s, "z", _B, s.dpsi, s.dlon)
        p, q = _horner(s, "slope", [(n * x, n * y) for n, (x, y) in enumerate(_B)][1:], s.dpsi, s.dlon)
        s.miss_re, s.miss_im = real - s.north, imaginary - s.east
        s.dpsi, s.dlon = (
            s.dpsi - (s.miss_re * p + s.miss_im * q) / (p**2 + q**2),
            s.dlon - (s.miss_im * p - s.miss_re * q) / (p**2 + q**2),
        )
    s.dlat = _series(_D, s.dpsi)
    return lat0 + UNIT * s.dlat, lon0 + s.dlon


new_zealand_map_grid.claim(
    maps((lat0, lon0), (FE, FN)),
    CONFORMAL.within("1e-9", "The isometric latitude is a fitted series."),
    true_scale(lat=lat0, lon=lon0, bearing=0).within("4e-5", "The scale is fitted over the whole country."),
)
