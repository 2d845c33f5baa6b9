"""The Helmert transformations."""

from collections.abc import Sequence

from geoproof.formulas import (
    AT_EPOCH,
    EPOCH,
    GEOCENTRIC,
    LENGTH,
    ROTATION,
    ROTATION_RATE,
    SCALE_DIFFERENCE,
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

TRANSLATIONS = tuple(parameter(8605 + i, f"t{axis}", LENGTH) for i, axis in enumerate("XYZ"))
ROTATIONS = tuple(parameter(8608 + i, f"r{axis}", ROTATION) for i, axis in enumerate("XYZ"))
HELMERT = *TRANSLATIONS, *ROTATIONS, parameter(8611, "dS", SCALE_DIFFERENCE)
RATES = (
    *(parameter(1040 + i, f"dt{axis}", VELOCITY) for i, axis in enumerate("XYZ")),
    *(parameter(1043 + i, f"dr{axis}", ROTATION_RATE) for i, axis in enumerate("XYZ")),
    parameter(1046, "ddS", SCALE_RATE),
)
t0 = parameter(1047, "t0", EPOCH)

_WORLD = (-90, 90), (-180, 180), (-5000, 10000)
_BRITAIN = (49, 61), (-9, 2)
_OSGB36 = "446.448", "-125.157", "542.06", "0.15", "0.247", "0.842", "-20.489"
_LARGE = "1243.664", "422.935", "241.661", "16.007083114", "-18.7400563071", "3.2832620357", "-48.8214"
_SIGN_REVERSAL = "Reversing the signs undoes the transformation to first order only."


def position_vector(s: Sheet, point: Sequence[Expr], values: Sequence[Expr]) -> Results:
    (X, Y, Z), (tX, tY, tZ, rX, rY, rZ, dS) = point, values
    s.M = 1 + dS
    s.require(s.M > 0, "the scale difference must be above -1000000 ppm")
    return (
        s.M * (X - rZ * Y + rY * Z) + tX,
        s.M * (rZ * X + Y - rX * Z) + tY,
        s.M * (-rY * X + rX * Y + Z) + tZ,
    )


def at_epoch(s: Sheet, t: Expr) -> Results:
    """The seven parameters at epoch t, as the steps tX_p ... dS_p."""
    for value, rate in zip(HELMERT, RATES, strict=True):
        s[f"{value}_p"] = value + rate * (t - t0)
    return tuple(s[f"{value}_p"] for value in HELMERT)


@method(
    1033,
    parameters=HELMERT,
    source=GEOCENTRIC,
    target=GEOCENTRIC,
    reverse_signs=HELMERT,
    approximate_reverse=("0.3", _SIGN_REVERSAL),
    cases=[Case("OSGB36 to WGS 84 (6)", _OSGB36, _WORLD), Case("large rotations", _LARGE, _WORLD)],
)
def position_vector_geocentric(s: Sheet, X: Expr, Y: Expr, Z: Expr) -> Results:
    return position_vector(s, (X, Y, Z), HELMERT)


position_vector_2d = between_geographic(
    9606,
    position_vector_geocentric,
    dimensions=2,
    approximate_reverse=("0.3", f"{_SIGN_REVERSAL} It also takes the dropped height as zero."),
    cases=[
        Case("OSGB36 to WGS 84 (6)", _OSGB36, _BRITAIN, "Airy 1830", "WGS 84"),
        Case("WGS 72 to WGS 84 (1)", (0, 0, "4.5", 0, 0, "0.554", "0.2263"), _WORLD[:2], "WGS 72", "WGS 84"),
        Case("large rotations, to a sphere", _LARGE, ((-20, -10), (170, 190)), {"a": 6377000}, {"a": 6377100}),
    ],
)


@method(
    1053,
    parameters=(*HELMERT, *RATES, t0),
    source=GEOCENTRIC,
    target=GEOCENTRIC,
    given=AT_EPOCH,
    reverse_signs=HELMERT + RATES,
    cases=[
        Case(
            "ITRF2008 to GDA94 (1)",
            (
                *("-84.68 mm", "-19.42 mm", "32.01 mm", "0.4254 mas", "-2.2578 mas", "-2.4015 mas", "9.71 ppb"),
                *("1.42 mm/yr", "1.34 mm/yr", "0.9 mm/yr", "-1.5461 mas/yr", "-1.182 mas/yr", "-1.1551 mas/yr"),
                *("0.109 ppb/yr", 1994),
            ),
            (*_WORLD, (1980, 2040)),
        )
    ],
)
def time_dependent_position_vector(s: Sheet, X: Expr, Y: Expr, Z: Expr, t: Expr) -> Results:
    return position_vector(s, (X, Y, Z), at_epoch(s, t))
