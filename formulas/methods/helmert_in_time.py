"""Helmert transformations whose parameters change with time, or hold at one epoch only."""

from geoproof.formulas import (
    AT_EPOCH,
    EPOCH,
    GEOCENTRIC,
    ROTATION_RATE,
    SCALE_RATE,
    VELOCITY,
    Case,
    Expr,
    Results,
    Sheet,
    method,
    parameter,
)
from geoproof.formulas.methods.geocentric import between_geographic
from geoproof.formulas.methods.helmert import HELMERT, WORLD, coordinate_frame, position_vector

RATES = (
    *(parameter(1040 + i, f"dt{axis}", VELOCITY) for i, axis in enumerate("XYZ")),
    *(parameter(1043 + i, f"dr{axis}", ROTATION_RATE) for i, axis in enumerate("XYZ")),
    parameter(1046, "ddS", SCALE_RATE),
)
t0 = parameter(1047, "t0", EPOCH)
tT = parameter(1049, "tT", EPOCH)

_GDA94_PV = (
    *("-84.68 mm", "-19.42 mm", "32.01 mm", "0.4254 mas", "-2.2578 mas", "-2.4015 mas", "9.71 ppb"),
    *("1.42 mm/yr", "1.34 mm/yr", "0.9 mm/yr", "-1.5461 mas/yr", "-1.182 mas/yr", "-1.1551 mas/yr", "0.109 ppb/yr"),
    1994,
)
_GDA94_CF = (
    *("-84.68 mm", "-19.42 mm", "32.01 mm", "-0.4254 mas", "2.2578 mas", "2.4015 mas", "9.71 ppb"),
    *("1.42 mm/yr", "1.34 mm/yr", "0.9 mm/yr", "1.5461 mas/yr", "1.182 mas/yr", "1.1551 mas/yr", "0.109 ppb/yr"),
    1994,
)
_PZ90_PV = "-0.373", "0.186", "0.202", "2.3 mas", "-3.54 mas", "4.21 mas", "-0.008", 2010
_PZ90_CF = "-0.373", "0.186", "0.202", "-2.3 mas", "3.54 mas", "-4.21 mas", "-0.008", 2010
_AT_ITS_EPOCH = (
    "The reference epoch takes no part in the arithmetic. Coordinates must already be at that epoch: bring them to it,"
    " and away again, by point motion (1064)."
)


def _gda94(values: tuple[object, ...], dimensions: int = 3) -> list[Case]:
    return [Case("ITRF2008 to GDA94 (1)", values, (*WORLD[:dimensions], (1980, 2040)), "WGS 84", "GRS 1980")]


def at_epoch(s: Sheet, t: Expr) -> Results:
    """The seven parameters at epoch t, as the steps tX_p ... dS_p."""
    for value, rate in zip(HELMERT, RATES, strict=True):
        s[f"{value}_p"] = value + rate * (t - t0)
    return tuple(s[f"{value}_p"] for value in HELMERT)


@method(
    1053,
    parameters=(*HELMERT, *RATES, t0),
    source=GEOCENTRIC,
    target=GEOCENTRIC,
    given=AT_EPOCH,
    reverse_signs=HELMERT + RATES,
    cases=_gda94(_GDA94_PV),
)
def time_dependent_position_vector(s: Sheet, X: Expr, Y: Expr, Z: Expr, t: Expr) -> Results:
    return position_vector(s, (X, Y, Z), at_epoch(s, t))


@method(
    1056,
    parameters=(*HELMERT, *RATES, t0),
    source=GEOCENTRIC,
    target=GEOCENTRIC,
    given=AT_EPOCH,
    reverse_signs=HELMERT + RATES,
    cases=_gda94(_GDA94_CF),
)
def time_dependent_coordinate_frame(s: Sheet, X: Expr, Y: Expr, Z: Expr, t: Expr) -> Results:
    return coordinate_frame(s, (X, Y, Z), at_epoch(s, t))


time_dependent_geographic = [
    between_geographic(1054, time_dependent_position_vector, dimensions=2, cases=_gda94(_GDA94_PV, 2)),
    between_geographic(1055, time_dependent_position_vector, dimensions=3, cases=_gda94(_GDA94_PV)),
    between_geographic(1057, time_dependent_coordinate_frame, dimensions=2, cases=_gda94(_GDA94_CF, 2)),
    between_geographic(1058, time_dependent_coordinate_frame, dimensions=3, cases=_gda94(_GDA94_CF)),
]


@method(
    1065,
    parameters=(*HELMERT, tT),
    source=GEOCENTRIC,
    target=GEOCENTRIC,
    reverse_signs=HELMERT,
    notes=[_AT_ITS_EPOCH],
    cases=[Case("PZ-90.02 to PZ-90.11", _PZ90_PV, WORLD)],
)
def time_specific_position_vector(s: Sheet, X: Expr, Y: Expr, Z: Expr) -> Results:
    return position_vector(s, (X, Y, Z), HELMERT)


@method(
    1066,
    parameters=(*HELMERT, tT),
    source=GEOCENTRIC,
    target=GEOCENTRIC,
    reverse_signs=HELMERT,
    notes=[_AT_ITS_EPOCH],
    cases=[Case("PZ-90.02 to PZ-90.11 (1)", _PZ90_CF, WORLD)],
)
def time_specific_coordinate_frame(s: Sheet, X: Expr, Y: Expr, Z: Expr) -> Results:
    return coordinate_frame(s, (X, Y, Z), HELMERT)
