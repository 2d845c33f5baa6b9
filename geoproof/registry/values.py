"""Exact values from PROJJSON, which rounds sexagesimal angles and unit ratios to 15 digits."""

import math
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any

from geoproof import epsg, units
from geoproof.errors import GeoproofError
from geoproof.runtime.ellipsoid import Ellipsoid
from geoproof.units import Exact, Unit

_DIMENSIONS = {"LinearUnit": "length", "AngularUnit": "angle", "ScaleUnit": "scale", "TimeUnit": "time"}
_DIGITS = 15
_DECIMALS_OF_A_SECOND = 6  # the most that EPSG gives an angle


def unit_of(definition: Any) -> Unit:
    """EPSG's unit where the factor is that unit's, rounded; otherwise the factor as it stands."""
    if isinstance(definition, str):
        return _unit(definition, None, None)
    return _unit(definition["name"], _DIMENSIONS.get(definition.get("type")), definition.get("conversion_factor"))


@cache
def _unit(name: str, dimension: str | None, factor: float | None) -> Unit:
    named = units.unit(name)
    # Writers disagree on whether the factor of a rate is per second or per year, so there the name decides.
    if named and (factor is None or named.dimension.endswith(("rate", "time"))):
        return named
    if not (dimension and factor and factor > 0):
        if named:
            return named
        raise GeoproofError(f"The unit {name!r} is not known, and its definition gives no size.")
    if named and math.isclose(float(named.size), factor, rel_tol=1e-11):
        return named
    for row in epsg.table("units"):
        known = units.unit(int(row["UOM_CODE"]))
        if known and known.dimension == dimension and math.isclose(float(known.size), factor, rel_tol=1e-13):
            return known
    return Unit(name, dimension, Exact(Fraction(repr(factor))))


def number(value: float | Fraction, unit: Unit) -> Fraction:
    """The decimal as written; for degrees that fill all the digits, the sexagesimal angle that rounds to them."""
    if isinstance(value, Fraction):
        return value
    if not math.isfinite(value):
        raise GeoproofError(f"The definition holds {value} where a finite number is expected.")
    written = Decimal(repr(value))
    if unit.size == units.ANGLE.size and len(written.normalize().as_tuple().digits) >= _DIGITS - 2:
        angle = round(Fraction(written) * 3600, _DECIMALS_OF_A_SECOND) / 3600
        if abs(angle - Fraction(written)) <= Fraction(10) ** (written.adjusted() + 1 - _DIGITS):
            return angle
    return Fraction(written)


def measure(definition: Any, default_unit: str) -> Exact:
    """A PROJJSON number, or value with a unit, in metres or radians."""
    given = definition if isinstance(definition, dict) else {"value": definition}
    unit = unit_of(given.get("unit", default_unit))
    return Exact(number(given["value"], unit)) * unit.size


def ellipsoid_of(definition: dict[str, Any]) -> Ellipsoid:
    a = measure(definition.get("radius") or definition["semi_major_axis"], "metre").ratio
    b = measure(definition["semi_minor_axis"], "metre").ratio if "semi_minor_axis" in definition else None
    return Ellipsoid(a, rf=definition.get("inverse_flattening") or None, b=b, name=definition.get("name", ""))
