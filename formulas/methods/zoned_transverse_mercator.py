"""Transverse Mercator in zones, with the zone's number in the millions of the easting."""

from sympy import Abs, Rational, floor, pi

from geoproof.formulas import (
    ANGLE,
    CONFORMAL,
    LONGITUDE,
    Case,
    Expr,
    Results,
    Sheet,
    block,
    maps,
    method,
    parameter,
    true_scale,
    wrap,
)
from geoproof.formulas.language.functions import EDGE_SLACK
from geoproof.formulas.methods.transverse_mercator import (
    KRUGER,
    SERIES_NOTE,
    transverse_mercator,
    transverse_mercator_reverse,
)
from geoproof.formulas.parameters import FE, FN, k0, lat0, lon0

lonI = parameter(8830, "lonI", LONGITUDE)
W = parameter(8831, "W", ANGLE)

HALF = Rational(1, 2)
PREFIX = 10**6
# A boundary belongs to the zone east of it. Rounding to radians must not take it west, so each zone begins this share
# of its width early: under a micrometre.
EARLY = Rational(1, 2**40)


def _central_meridian(Z: Expr, start: Expr, width: Expr) -> Expr:
    return start + Z * width - width / 2


@block("division into zones", outputs=2)
def zone(s: Sheet, lon: Expr, *, start: Expr, width: Expr, count: Expr) -> Results:
    """The zone's number, and the longitude from its central meridian."""
    s.passed = floor(wrap(lon - start) / width + EARLY)
    s.number = s.passed - count * floor((s.passed + HALF) / count) + 1
    return s.number, wrap(lon - _central_meridian(s.number, start, width))


@zone.inverse
def _(s: Sheet, Z: Expr, dlon: Expr, *, start: Expr, width: Expr, count: Expr) -> Results:
    s.require((Z >= 1) & (count >= Z), "the easting does not begin with the number of a zone")
    s.require(Abs(dlon) <= width / 2 + pi * EDGE_SLACK, "the point is outside the zone that its easting names")
    return (_central_meridian(Z, start, width) + dlon,)


@block("zone prefix", outputs=1)
def prefixed(s: Sheet, Z: Expr, x: Expr) -> Results:
    s.require(
        Abs(x) < PREFIX // 2, "the point is 500 km or more from its central meridian, so its zone could not be read"
    )
    return (Z * PREFIX + x,)


@prefixed.inverse
def _(s: Sheet, both: Expr) -> Results:
    s.Z = floor(both / PREFIX + HALF)
    return s.Z, both - s.Z * PREFIX


@method(
    9824,
    parameters=(lat0, lonI, W, k0, FE, FN),
    origin=(lat0, lonI + W / 2),
    claims=CONFORMAL,
    notes=[
        SERIES_NOTE,
        "The text's int() is read as rounding down, which west of the initial longitude differs from cutting off.",
        "The text does not say how the reverse finds the zone. It is taken as the nearest whole million of E - FE.",
    ],
    cases=[
        Case("UTM north", (0, -180, 6, "0.9996", 500000, 0), ((0, 84), (-180, 179)), "WGS 84"),
        Case("UTM south", (0, -180, 6, "0.9996", 500000, 10**7), ((-80, 0), (-174, 6)), "WGS 84"),
        Case(
            "3 degrees from 1.5 E, on a sphere",
            (10, "1.5", 3, 1, 250000, 100),
            ((-60, 60), (-100, 200)),
            {"a": 6371000},
        ),
    ],
)
def zoned_transverse_mercator(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.require(W > 0, "the zone width must be positive")
    s.zones = floor(2 * pi / W + HALF)
    s.require(Abs(s.zones * W - 2 * pi) <= EDGE_SLACK, "the zone width must divide 360 degrees")
    s.Z, s.dlon = zone(lon, start=lonI, width=W, count=s.zones)
    x, N = s.apply(transverse_mercator, lat, s.dlon, bind={lon0: 0, FE: 0})
    (s.prefixed,) = prefixed(s.Z, x)
    return FE + s.prefixed, N


@zoned_transverse_mercator.published_reverse
def zoned_transverse_mercator_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    s.Z = floor((E - FE) / PREFIX + HALF)
    s.require((s.Z >= 1) & (s.zones >= s.Z), "the easting does not begin with the number of a zone")
    lat, lon = transverse_mercator_reverse(s, E - s.Z * PREFIX, N)
    return lat, lon - lon0 + _central_meridian(s.Z, lonI, W)


zoned_transverse_mercator.claim(
    maps((lat0, lonI + W / 2), (FE + PREFIX, FN), "the origin of zone 1 maps to the false origin, with its prefix"),
    maps((lat0, lonI + 5 * W / 2), (FE + 3 * PREFIX, FN), "the origin of zone 3 maps likewise"),
    true_scale(k0, lon=lonI + W / 2, bearing=0).within("3e-13", "The meridian arc is Krüger's series to n^4."),
)
zoned_transverse_mercator.claim(*KRUGER)
