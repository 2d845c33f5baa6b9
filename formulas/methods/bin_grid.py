"""The P6 seismic bin grids: from bin numbers I and J to the map grid."""

from fractions import Fraction

from sympy import Ne, cos, sin

from geoproof.formulas import (
    ANGLE,
    COEFFICIENT,
    LENGTH,
    ORDINATE,
    PROJECTED,
    SCALE,
    Axis,
    Case,
    Expr,
    Method,
    Results,
    Sheet,
    method,
    parameter,
)
from geoproof.units import Exact, Kind

XS0, YS0 = parameter(8733, "XS0", COEFFICIENT), parameter(8734, "YS0", COEFFICIENT)
XT0, YT0 = parameter(8735, "XT0", LENGTH), parameter(8736, "YT0", LENGTH)
k = parameter(8737, "k", SCALE)
MX, MY = parameter(8738, "MX", LENGTH), parameter(8739, "MY", LENGTH)
theta = parameter(8740, "theta", ANGLE)
IncSX, IncSY = parameter(8741, "IncSX", COEFFICIENT), parameter(8742, "IncSY", COEFFICIENT)

BINS = Axis("I", "bin grid I", ORDINATE), Axis("J", "bin grid J", ORDINATE)

_BIN = Kind("bin", "length", "bin", Exact(Fraction(26)))  # no bin of the cases is wider, in metres
_CASES = [
    Case(name, values, ((-1000, 9000), (-1000, 9000)), ordinates=(_BIN, _BIN))
    for name, values in {
        "the North Sea": (1, 1, 456781, 5836723, "0.99984", 25, "12.5", 20, 1, 1),
        "the Gulf of Mexico": (5000, 0, "871200 ftUS", "10280160 ftUS", 1, "82.5 ftUS", "41.25 ftUS", 340, 1, 1),
        "unequal increments": (100, 2001, 500000, 7000000, "1.0003", "18.75", 25, 135, 2, -4),
    }.items()
]


def _bin_grid(code: int, hand: int) -> Method:
    """`hand` is 1 if the I axis lies 90 degrees clockwise of the J axis, and -1 if anticlockwise."""

    @method(
        code,
        parameters=(XS0, YS0, XT0, YT0, k, MX, MY, theta, IncSX, IncSY),
        source=BINS,
        target=PROJECTED,
        cases=_CASES,
        notes=["Forward is from bins to the map grid, as in EPSG's formula. Most of its operations run the other way."],
    )
    def bin_grid(s: Sheet, XS: Expr, YS: Expr) -> Results:
        s.require((MX > 0) & (MY > 0), "a bin width must be positive")
        s.require(Ne(IncSX, 0) & Ne(IncSY, 0), "a bin node increment cannot be zero")
        s.cos_theta, s.sin_theta = cos(theta), sin(theta)
        s.x = s.misprint(f"{code} origin", printed=XS * k * MX, correct=(XS - XS0) * k * MX / IncSX)
        s.y = s.misprint(f"{code} origin", printed=YS * k * MY, correct=(YS - YS0) * k * MY / IncSY)
        return XT0 + hand * s.x * s.cos_theta + s.y * s.sin_theta, YT0 - hand * s.x * s.sin_theta + s.y * s.cos_theta

    @bin_grid.published_reverse
    def _(s: Sheet, XT: Expr, YT: Expr) -> Results:
        s.across = (XT - XT0) * s.cos_theta - (YT - YT0) * s.sin_theta
        s.along = (XT - XT0) * s.sin_theta + (YT - YT0) * s.cos_theta
        return XS0 + hand * s.across * IncSX / (k * MX), YS0 + s.along * IncSY / (k * MY)

    return bin_grid


right_handed = _bin_grid(9666, 1)
left_handed = _bin_grid(1049, -1)
