"""Ellipsoids, held exactly."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import cache
from typing import Any

from geoproof import epsg, units
from geoproof.errors import GeoproofError, suggestion
from geoproof.runtime.quantities import exact

_OTHER_NAMES = {"grs80": 7019, "wgs1984": 7030, "airy": 7001, "bessel": 7004, "hayford": 7022}


class Ellipsoid:
    """An oblate ellipsoid from `a` with `rf` (1/f) or with `b`; a sphere from `a` alone.

    Values may be strings, with a unit. The attributes `a`, `b`, `f` and `e2` are exact fractions, in metres.
    """

    __slots__ = ("_a", "_f", "name")

    def __init__(self, a: Any, rf: Any = None, b: Any = None, *, name: str = "") -> None:
        self.name = name
        self._a = _positive("a", a, units.LENGTH)
        if rf is not None and b is not None:
            raise GeoproofError("Ellipsoid: give rf or b, not both.")
        if rf is not None:
            self._f = 1 / _positive("rf", rf, units.COEFFICIENT)
            if self._f >= 1:
                raise GeoproofError(f"Ellipsoid: rf is the inverse flattening and must exceed 1, not {rf}.")
        else:
            self._f = Fraction(0) if b is None else 1 - _positive("b", b, units.LENGTH) / self._a
            if self._f < 0:
                raise GeoproofError(f"Ellipsoid: b ({b}) must not exceed a ({a}).")

    @property
    def a(self) -> Fraction:
        return self._a

    @property
    def f(self) -> Fraction:
        return self._f

    @property
    def b(self) -> Fraction:
        return self._a * (1 - self._f)

    @property
    def e2(self) -> Fraction:
        return self._f * (2 - self._f)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ellipsoid) and (self._a, self._f) == (other._a, other._f)

    def __hash__(self) -> int:
        return hash((self._a, self._f))

    def __repr__(self) -> str:
        shape = f", rf={float(1 / self._f)!r}" if self._f else ""
        return f"Ellipsoid(a={float(self._a)!r}{shape}" + (f", name={self.name!r})" if self.name else ")")


def _positive(name: str, value: Any, kind: units.Kind) -> Fraction:
    try:
        ratio = exact(value, kind).ratio
    except GeoproofError as error:
        raise GeoproofError(f"Ellipsoid: {name}: {error}") from None
    if ratio <= 0:
        hint = " For a sphere give a alone." if name == "rf" else ""
        raise GeoproofError(f"Ellipsoid: {name} must be positive, not {value}.{hint}")
    return ratio


def _folded(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


@cache
def _rows() -> dict[str, dict[str, str]]:
    rows = sorted(epsg.table("ellipsoids"), key=lambda row: row["DEPRECATED"], reverse=True)
    by_key = {key: row for row in rows for key in (row["ELLIPSOID_CODE"], _folded(row["ELLIPSOID_NAME"]))}
    return by_key | {name: by_key[str(code)] for name, code in _OTHER_NAMES.items()}


def find_ellipsoid(key: Any) -> Ellipsoid:
    """An Ellipsoid as it is, or the one with this EPSG code or name."""
    if isinstance(key, Ellipsoid):
        return key
    row = _rows().get(_folded(str(key)).removeprefix("epsg"))
    if row is None:
        near = suggestion(str(key), (row["ELLIPSOID_NAME"] for row in _rows().values()))
        raise GeoproofError(f"Unknown ellipsoid {key!r}: expected an Ellipsoid, an EPSG code or an EPSG name.{near}")
    unit = units.unit(int(row["UOM_CODE"]))
    assert unit is not None
    a, b = (row[axis] and f"{row[axis]} {unit.name}" for axis in ("SEMI_MAJOR_AXIS", "SEMI_MINOR_AXIS"))
    rf = row["INV_FLATTENING"]
    return Ellipsoid(a, rf=rf or None, b=None if rf else b, name=row["ELLIPSOID_NAME"])
