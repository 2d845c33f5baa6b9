"""Reading numbers, with units or sexagesimal, without losing a digit."""

import math
import numbers
import re
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from geoproof import units
from geoproof.errors import GeoproofError, suggestion
from geoproof.units import Exact, Kind, Unit

_DIGITS = r"(?:\d+\.?\d*|\.\d+)"
_NUMBER = re.compile(rf"([+-]?)\s*({_DIGITS}(?:[eE][+-]?\d{{1,3}})?)\s*(\D.*)?", re.ASCII)
_SEXAGESIMAL = re.compile(
    rf"""([+-]?)\s*({_DIGITS})\s*(?:°|º|degrees|deg|d|:|\s)\s*
    (?:({_DIGITS})\s*(?:'|′|’|min|m|:|\s|$)\s*
    (?:({_DIGITS})\s*(?:"|″|”|''|’’|sec|s)?)?)?""",
    re.VERBOSE | re.ASCII,
)
_HEMISPHERE = re.compile(r"([NSEW])\s*([\d.].*)|(.*[^A-Z])\s*([NSEW])|(.*[\d°'\"″′])\s*([new])")
# EPSG's units 9110 and 9111, in which its tables hold most angles: DDD.MMSSsss and DDD.MMmmm.
_PACKED = re.compile(r"([+-]?\d+)(?:\.(\d*))? ?sexagesimal (DMS|DM)", re.IGNORECASE | re.ASCII)
_MINUS_SIGNS = str.maketrans("−–‒", "---")
_DEGREE = Unit("degree", "angle", units.ANGLE.size)
_LARGEST = 10**100


@dataclass(frozen=True)
class Reading:
    """A number as it was written."""

    number: Fraction
    last_digit: Fraction  # the value of one unit in the last place written
    unit: Unit | None = None
    hemisphere: str = ""
    fields: int = 1  # 2 with minutes, 3 with seconds


def read(text: str) -> Reading:
    """`12.5`, `-100 km`, `49°N`, `50 30 15.2 S`, `2°07'46.38"E`, `-2.074638 sexagesimal DMS`."""
    plain = " ".join(text.translate(_MINUS_SIGNS).split())
    if len(plain) > 2000:
        raise GeoproofError(f"{plain[:20]!r}... is too long for a number")
    if plain.upper() in ("N", "S", "E", "W"):
        return Reading(Fraction(-1 if plain.upper() in "SW" else 1), Fraction(1), hemisphere=plain.upper())
    if found := _PACKED.fullmatch(plain):
        return _packed(found)
    if found := _HEMISPHERE.fullmatch(plain):
        letter, rest = (found[1] or found[4] or found[6]).upper(), (found[2] or found[3] or found[5]).strip()
        angle = _with_unit(rest) or _sexagesimal(rest)
        if angle and (angle.unit or _DEGREE).dimension == "angle":
            if rest[0] in "+-":
                raise GeoproofError(f"{text!r} has both a sign and a hemisphere")
            number = -angle.number if letter in "SW" else angle.number
            return replace(angle, number=number, unit=angle.unit or _DEGREE, hemisphere=letter)
    if reading := _with_unit(plain) or _sexagesimal(plain):
        return reading
    if units.unit(plain):
        raise GeoproofError(f"{text!r} is a unit without a number, such as '1 {plain}'")
    if (found := _NUMBER.fullmatch(plain)) and found[3] and found[3][0].isalpha():
        raise GeoproofError(f"{found[3]!r} in {text!r} is not a known unit.{suggestion(found[3], units.unit_names())}")
    raise GeoproofError(f"{text!r} is not a number, a number with a unit, or a sexagesimal angle")


def _packed(found: re.Match[str]) -> Reading:
    digits = (found[2] or "").ljust(4, "0")
    fields = (
        [digits[:2], f"{digits[2:4]}.{digits[4:]}"] if found[3].upper() == "DMS" else [f"{digits[:2]}.{digits[2:]}"]
    )
    return _from_fields(found[0], found[1].startswith("-"), [found[1].lstrip("+-"), *fields])


def _last_digit(digits: str) -> Fraction:
    return Fraction(10) ** int(Decimal(digits).as_tuple().exponent)


def _with_unit(text: str) -> Reading | None:
    found = _NUMBER.fullmatch(text)
    if not found:
        return None
    sign, digits, name = found.groups()
    unit = units.unit(name) if name else None
    if name and not unit:
        return None
    return Reading(Fraction(Decimal(sign + digits)), _last_digit(digits), unit)


def _sexagesimal(text: str) -> Reading | None:
    found = _SEXAGESIMAL.fullmatch(text)
    if not found:
        return None
    fields = [field for field in found.groups()[1:] if field]
    if any(len(field.partition(".")[0]) > 2 for field in fields[1:]):
        return None  # digits in groups of three, as in 400 000
    return _from_fields(text, found[1] == "-", fields)


def _from_fields(text: str, negative: bool, fields: list[str]) -> Reading:
    if any("." in field for field in fields[:-1]):
        raise GeoproofError(f"in {text!r} only the last field may have decimals")
    values = [Fraction(Decimal(field)) for field in fields]
    if any(value >= 60 for value in values[1:]):
        raise GeoproofError(f"in {text!r} minutes and seconds must be below 60")
    degrees = sum((value / 60**place for place, value in enumerate(values)), Fraction(0))
    last_digit = _last_digit(fields[-1]) / 60 ** (len(fields) - 1)
    return Reading(-degrees if negative else degrees, last_digit, _DEGREE, fields=len(fields))


def unit_size(reading: Reading, kind: Kind) -> Exact:
    """The reading's unit in terms of the kind's own; an error if they measure different things."""
    unit = reading.unit
    if reading.hemisphere and kind.dimension == "angle" and reading.hemisphere not in (kind.hemispheres or "NSEW"):
        raise GeoproofError(f"a {kind.name} cannot be {reading.hemisphere}")
    if unit is None:
        if reading.hemisphere and reading.hemisphere not in kind.hemispheres * (kind.dimension == "hemisphere"):
            wanted = " or ".join(kind.hemispheres) if kind.dimension == "hemisphere" else "a number"
            raise GeoproofError(f"expected {wanted}, not {reading.hemisphere}")
        return units.ONE
    if kind.dimension in ("field", "hemisphere"):
        raise GeoproofError(f"a field of a written angle takes no unit, not {unit.name}")
    if kind.dimension == "any":
        return unit.size / units.ANGLE.size if unit.dimension == "angle" else unit.size
    if unit.dimension != kind.dimension:
        raise GeoproofError(f"expected a unit of {kind.dimension} such as {kind.unit}, not {unit.name}")
    return unit.size / kind.size


def exact(value: Any, kind: Kind) -> Exact:
    """A user's value in the kind's own unit. A float stands for the shortest decimal that gives it."""
    if isinstance(value, np.ndarray) and not value.ndim:
        value = value[()]
    if isinstance(value, Exact):
        result = value
    elif isinstance(value, str):
        reading = read(value)
        result = Exact(reading.number) * unit_size(reading, kind)
    elif isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise GeoproofError(f"expected a number or a string, not {type(value).__name__}")
    elif isinstance(value, numbers.Rational):
        result = Exact(Fraction(int(value.numerator), int(value.denominator)))
    elif not math.isfinite(value):
        raise GeoproofError(f"expected a finite number, not {value}")
    elif hasattr(value, "_mpf_"):
        sign, mantissa, exponent, _ = value._mpf_
        result = Exact((-1) ** sign * int(mantissa) * Fraction(2) ** exponent)
    else:
        result = Exact(Fraction(Decimal(str(value))))
    if abs(result.ratio) > _LARGEST:
        raise GeoproofError("the number is too large")
    return result
