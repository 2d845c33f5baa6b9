"""Units, and the kinds of quantity that parameters and coordinates have. Every factor is exact."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache

from geoproof import epsg


@dataclass(frozen=True)
class Exact:
    """The number ratio * pi**pi_power."""

    ratio: Fraction
    pi_power: int = 0

    def __mul__(self, other: Exact) -> Exact:
        return Exact(self.ratio * other.ratio, self.pi_power + other.pi_power)

    def __truediv__(self, other: Exact) -> Exact:
        return Exact(self.ratio / other.ratio, self.pi_power - other.pi_power)

    def __float__(self) -> float:
        return float(self.ratio) * math.pi**self.pi_power


ONE = Exact(Fraction(1))


@dataclass(frozen=True)
class Unit:
    name: str
    dimension: str
    size: Exact  # in what formulas compute with: radians, metres, unity, years


_SPELLINGS = {
    9001: "m|meter|meters",
    1025: "mm|millimeter",
    1033: "cm|centimeter",
    9036: "km|kilometer",
    9002: "ft|feet|international foot|international feet",
    9003: "ftUS|us-ft|usft|US survey feet",
    9005: "ftCla|Clarke's feet",
    9039: "lkCla",
    9096: "yd",
    9097: "ch",
    9098: "lk",
    9101: "rad",
    9102: "deg|°|º",
    9103: "'|′|arcmin",
    9104: "\"|″|''|arcsec|arcsecond|arcseconds|sec",
    1031: "mas|msec",
    9105: "gr",
    9109: "µrad|μrad|urad",
    9202: "ppm",
    1028: "ppb",
    1029: "yr|y|a",
}
_RATES = {1026: "length", 1035: "angle", 1036: "scale"}
_SECONDS_A_YEAR = Fraction("31556925.445")
_EPSG_PI = "3.14159265358979"


@cache
def _tables() -> tuple[dict[int, Unit], dict[str, Unit]]:
    by_code, by_name = {}, {}
    for row in epsg.table("units"):
        code, target, name = int(row["UOM_CODE"]), int(row["TARGET_UOM_CODE"]), row["UNIT_OF_MEAS_NAME"]
        if not row["FACTOR_B"]:
            continue  # a way of writing degrees, not a size
        has_pi = row["FACTOR_B"] == _EPSG_PI
        ratio = (1 if has_pi else Fraction(row["FACTOR_B"])) / Fraction(row["FACTOR_C"])
        dimension = row["UNIT_OF_MEAS_TYPE"]
        if target in _RATES:
            dimension, ratio = f"{_RATES[target]} rate", ratio * _SECONDS_A_YEAR
        elif dimension == "time":
            ratio /= _SECONDS_A_YEAR
        by_code[code] = unit = Unit(name, dimension, Exact(ratio, int(has_pi)))
        for spelling in (name, f"{name}s", *filter(None, _SPELLINGS.get(code, "").split("|"))):
            by_name[spelling.casefold()] = unit
    return by_code, by_name


def unit(key: int | str) -> Unit | None:
    """The unit with this EPSG code, name or abbreviation. `mm/yr` and the like are rates."""
    by_code, by_name = _tables()
    if isinstance(key, int):
        return by_code.get(key)
    name = " ".join(key.split()).casefold()
    if name in by_name:
        return by_name[name]
    top, per, bottom = name.replace(" per ", "/").partition("/")
    amount, period = by_name.get(top.strip()), by_name.get(bottom.strip())
    if per and amount and period and period.dimension == "time":
        return Unit(key, f"{amount.dimension} rate", amount.size / period.size)
    return None


def unit_names() -> list[str]:
    return list(_tables()[1])


@dataclass(frozen=True)
class Kind:
    """What a parameter or a coordinate is. `unit` is that of a bare number; `size` takes it to a formula's unit."""

    name: str
    dimension: str
    unit: str
    size: Exact = ONE
    hemispheres: str = ""
    discrete: bool = field(default=False, repr=False)  # only whole numbers are valid
    arc: Fraction = field(default=Fraction(0), repr=False)  # in a field of a written angle, the degrees in one unit

    @property
    def numeric(self) -> bool:
        return self.dimension not in ("file", "label")


_DEGREE = Exact(Fraction(1, 180), 1)
_ARC_SECOND = Exact(Fraction(1, 648000), 1)
_PPM = Exact(Fraction(1, 10**6))

LATITUDE = Kind("latitude", "angle", "degree", _DEGREE, "NS")
LONGITUDE = Kind("longitude", "angle", "degree", _DEGREE, "EW")
ANGLE = Kind("angle", "angle", "degree", _DEGREE)
ROTATION = Kind("rotation", "angle", "arc-second", _ARC_SECOND)
LENGTH = Kind("length", "length", "metre")
SCALE = Kind("scale factor", "scale", "unity")
SCALE_DIFFERENCE = Kind("scale difference", "scale", "ppm", _PPM)
COEFFICIENT = Kind("coefficient", "scale", "unity")
EPOCH = Kind("epoch", "time", "year")
VELOCITY = Kind("velocity", "length rate", "metre/year")
ROTATION_RATE = Kind("rotation rate", "angle rate", "arc-second/year", _ARC_SECOND)
SCALE_RATE = Kind("scale rate", "scale rate", "ppm/year", _PPM)
# A coordinate of any system, used as the number it is. Given with a unit, it becomes metres or degrees.
ORDINATE = Kind("ordinate", "any", "unit of the coordinates")
# The fields of an angle as it is written. Formulas take them as the numbers they are; a hemisphere is 1 or -1.
DEGREES = Kind("degrees", "field", "degrees", arc=Fraction(1))
MINUTES = Kind("minutes", "field", "minutes", arc=Fraction(1, 60))
SECONDS = Kind("seconds", "field", "seconds", arc=Fraction(1, 3600))
WHOLE_DEGREES = Kind("whole degrees", "field", "degrees", discrete=True, arc=Fraction(1))
WHOLE_MINUTES = Kind("whole minutes", "field", "minutes", discrete=True, arc=Fraction(1, 60))
NORTH_OR_SOUTH = Kind("north or south", "hemisphere", "sign", hemispheres="NS", discrete=True)
EAST_OR_WEST = Kind("east or west", "hemisphere", "sign", hemispheres="EW", discrete=True)
FILE = Kind("file", "file", "path")
# A whole number by which a formula chooses among operations that it knows.
OPERATION_CODE = Kind("operation code", "code", "EPSG code")
# Labels, such as the CRS that a grid is interpolated in. They take no part in the arithmetic, and may be left out.
CRS_CODE = Kind("CRS code", "label", "EPSG code")
NAME = Kind("name", "label", "text")

KINDS = {kind.name: kind for kind in list(globals().values()) if isinstance(kind, Kind)}
