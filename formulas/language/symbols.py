"""Parameters, coordinate axes and the ellipsoid's symbols."""

import keyword
from dataclasses import dataclass
from typing import Any

from sympy import Rational as _Rational
from sympy import Symbol, pi, sqrt

from geoproof import epsg, units
from geoproof.errors import GeoproofError
from geoproof.units import Exact, Kind

Expr = Any  # a sympy expression, or an int on its way to being one


class FormulaError(GeoproofError):
    """A method's definition is at fault."""


class Parameter(Symbol):
    """A symbol that knows its EPSG code, its name and its kind. In a formula it is in radians, metres or unity."""

    __slots__ = ("code", "kind", "options", "title")
    code: int | None
    kind: Kind
    options: dict[str, Any]
    title: str

    def _hashable_content(self) -> tuple[Any, ...]:
        return (*super()._hashable_content(), self.title, self.kind.name, repr(self.options))


def parameter(key: int | str, symbol: str, kind: Kind, **options: Any) -> Any:
    """A parameter, from its EPSG code or from a name of your own.

    One of kind FILE needs `opener="module:function"`, which is called with the user's value and the parameter.
    """
    if isinstance(key, int) and key not in epsg.parameter_names():
        raise FormulaError(f"EPSG has no parameter {key}; give a name instead of a code.")
    if not symbol.isidentifier() or keyword.iskeyword(symbol):
        raise FormulaError(f"{symbol!r} cannot be a parameter's symbol, which is a name in generated code.")
    made = Symbol.__xnew__(Parameter, symbol)
    made.code, made.title = (key, epsg.parameter_names()[key]) if isinstance(key, int) else (None, key)
    made.kind, made.options = kind, options
    return made


@dataclass(frozen=True)
class Axis:
    """A coordinate: its symbol in the formula, its name for users, and its kind."""

    label: str
    name: str
    kind: Kind

    @property
    def symbol(self) -> Expr:
        return Symbol(self.label)


def as_expression(value: Exact) -> Expr:
    return _Rational(value.ratio.numerator, value.ratio.denominator) * pi**value.pi_power


GEOGRAPHIC = Axis("lat", "latitude", units.LATITUDE), Axis("lon", "longitude", units.LONGITUDE)
GEOGRAPHIC_3D = *GEOGRAPHIC, Axis("h", "height", units.LENGTH)
GEOCENTRIC = tuple(Axis(label, f"geocentric {label}", units.LENGTH) for label in "XYZ")
PROJECTED = Axis("E", "easting", units.LENGTH), Axis("N", "northing", units.LENGTH)
PLANE = Axis("XS", "first ordinate", units.ORDINATE), Axis("YS", "second ordinate", units.ORDINATE)
PLANE_TARGET = Axis("XT", "first ordinate", units.ORDINATE), Axis("YT", "second ordinate", units.ORDINATE)
WESTING = Axis("W", "westing", units.LENGTH)
SOUTHING = Axis("S", "southing", units.LENGTH)
AT_EPOCH = (Axis("t", "epoch", units.EPOCH),)


def _ellipsoid(suffix: str) -> tuple[tuple[Expr, ...], dict[Expr, Expr]]:
    a, f, b, e2, e, ep2 = symbols = tuple(Symbol(name + suffix) for name in ("a", "f", "b", "e2", "e", "ep2"))
    return symbols, {b: a * (1 - f), e2: f * (2 - f), e: sqrt(e2), ep2: e2 / (1 - e2)}


SOURCE_ELLIPSOID, _SOURCE_STEPS = _ellipsoid("")
TARGET_ELLIPSOID, _TARGET_STEPS = _ellipsoid("_t")
ELLIPSOID_STEPS = _SOURCE_STEPS | _TARGET_STEPS
a, f, b, e2, e, ep2 = SOURCE_ELLIPSOID

# Bindings for `Sheet.apply` and `Sheet.undo`.
ON_TARGET_ELLIPSOID = dict(zip(SOURCE_ELLIPSOID, TARGET_ELLIPSOID, strict=True))
ELLIPSOIDS_EXCHANGED = ON_TARGET_ELLIPSOID | dict(zip(TARGET_ELLIPSOID, SOURCE_ELLIPSOID, strict=True))
