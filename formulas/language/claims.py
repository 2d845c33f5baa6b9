"""What a method claims beyond its examples: properties, quoted series and relations to other methods."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Self

import sympy
from sympy import S, Symbol, cos, sin

from geoproof.formulas.language.functions import wrap
from geoproof.formulas.language.symbols import Expr, FormulaError, f

if TYPE_CHECKING:
    from geoproof.formulas.language.method import Method

# A property is stated in these: the results, and the map's metres to the east (x) and to the north (y) for a metre
# on the ground to the north and to the east. The names cannot be those of steps.
RESULTS = tuple(Symbol(f"result {place}") for place in (1, 2, 3))
SLOPES = x_north, x_east, y_north, y_east = tuple(Symbol(f"{p} by {q}") for p in "xy" for q in ("north", "east"))
# What the slopes are made from: the derivatives of the first two results by latitude and by longitude.
DERIVATIVES = tuple(Symbol(f"result {place} by {x}") for place in (1, 2) for x in ("lat", "lon"))
# The results as an easting and a northing are these multiples of the first two.
COMPASS = tuple(Symbol(f"{p} by result {place}") for p in "xy" for place in (1, 2))


def as_expr(value: Any) -> Expr:
    try:
        expr = sympy.sympify(value, strict=True)
    except sympy.SympifyError:
        raise FormulaError(f"A claim needs a sympy expression, not {value!r}.") from None
    if expr.atoms(sympy.Float):
        raise FormulaError(f'A claim holds a float: {expr}. Write exact("0.5") or Rational(1, 2).')
    return expr


def as_bound(bound: Any) -> float:
    try:
        if 0 < float(bound) < float("inf"):
            return float(bound)
    except (TypeError, ValueError):
        pass
    raise FormulaError(f'A bound is a positive number, such as "0.001", not {bound!r}.')


@dataclass(frozen=True, eq=False, kw_only=True)
class Claim:
    name: str
    bound: float | None = None  # None if it is exact
    reason: str = ""
    condition: Expr = S.true
    setting: Mapping[Expr, Expr] = field(default_factory=dict)
    place: tuple[Expr | None, ...] = ()

    def within(self, bound: str, reason: str) -> Self:
        """It holds only nearly: the departure over the cases is measured, and may not exceed the bound."""
        return replace(self, bound=as_bound(bound), reason=reason)

    def when(self, condition: Expr) -> Self:
        """It is claimed only for the parameter sets that meet the condition."""
        return replace(self, condition=self.condition & as_expr(condition))

    def given(self, values: Mapping[Expr, Expr]) -> Self:
        """It is claimed with these values in place of those of each parameter set."""
        return replace(self, setting={**self.setting, **{key: as_expr(x) for key, x in values.items()}})

    def at(self, *inputs: Expr | None) -> Self:
        """It is claimed where the first inputs have these values. One that is None ranges over the area."""
        return replace(self, place=_fixed(*inputs))

    def on_a_sphere(self) -> Self:
        return replace(self.given({f: 0}), name=f"{self.name}, on a sphere")


@dataclass(frozen=True, eq=False, kw_only=True)
class Property(Claim):
    """Each residual is zero."""

    residuals: tuple[Expr, ...]
    size: Expr = S.One  # what the residuals are measured against
    unit: str = "relative"


def _fixed(*inputs: Expr | None) -> tuple[Expr | None, ...]:
    return tuple(None if x is None else as_expr(x) for x in inputs)


def _place(lat: Expr | None, lon: Expr | None) -> str:
    if lat is None:
        return "" if lon is None else f" at longitude {lon}"
    return f" at latitude {lat}" if lon is None else f" at ({lat}, {lon})"


# Both keep the sense of rotation: a mirrored map is neither.
CONFORMAL = Property(
    name="conformal", residuals=(x_east - y_north, x_north + y_east), size=sympy.sqrt(x_east**2 + y_east**2)
)
EQUAL_AREA = Property(name="equal-area", residuals=(x_east * y_north - x_north * y_east - 1,))


def true_scale(
    scale: Expr = 1,
    *,
    along: str | None = None,
    lat: Expr | None = None,
    lon: Expr | None = None,
    bearing: Expr | None = None,
) -> Property:
    """The scale along "meridians", along "parallels" or, by default, both; on a line, at a point or everywhere.

    With `bearing`, true north also has that bearing on the grid, and east lies a right angle clockwise of it.
    """
    k, residuals = as_expr(scale), []
    if along not in (None, "meridians", "parallels"):
        raise FormulaError(f'A scale is along "meridians" or "parallels", not {along!r}.')
    for line, x, y, turn in (("meridians", x_north, y_north, 0), ("parallels", x_east, y_east, sympy.pi / 2)):
        if along in (None, line) and bearing is None:
            residuals.append((x**2 + y**2 - k**2) / (2 * k))
        elif along in (None, line):
            residuals += [x - k * sin(as_expr(bearing) + turn), y - k * cos(as_expr(bearing) + turn)]
    words = "true scale" if k == 1 else f"scale {k}" if k.is_Atom else "the stated scale"
    words += f" along {along}" * bool(along) + " and orientation" * (bearing is not None)
    return Property(name=words + _place(lat, lon), residuals=tuple(residuals), size=k, place=_fixed(lat, lon))


def maps(point: Sequence[Expr | None], to: Sequence[Expr | None], name: str = "") -> Property:
    """The point has these results. An input that is None is any, and a result that is None is not claimed."""
    residuals = tuple(result - as_expr(x) for result, x in zip(RESULTS, to, strict=False) if x is not None)
    if not residuals or len(to) > len(RESULTS):
        raise FormulaError("maps() needs one to three results.")
    words = (", ".join("any" if x is None else str(x) for x in side) for side in (point, to))
    return Property(
        name=name or "({}) maps to ({})".format(*words), residuals=residuals, place=_fixed(*point), unit="m"
    )


POSITION_KEPT = maps((), (Symbol("lat"), wrap(Symbol("lon"))), "the position is kept")


def equidistant_from(first: Expr, second: Expr) -> Property:
    """Distances from this point of the map are geodesic, and lines through it are geodesics.

    That is, the distance grows by a metre for each metre on the ground, at right angles to the way the bearing grows.
    """
    p, q = RESULTS[0] - as_expr(first), RESULTS[1] - as_expr(second)
    x, y = COMPASS[0] * p + COMPASS[1] * q, COMPASS[2] * p + COMPASS[3] * q
    outward = x * x_north + y * y_north, x * x_east + y * y_east
    around = y * x_north - x * y_north, y * x_east - x * y_east
    residuals = (outward[0] ** 2 + outward[1] ** 2 - x**2 - y**2) / 2, outward[0] * around[0] + outward[1] * around[1]
    return Property(name=f"equidistant from ({first}, {second})", residuals=residuals, size=x**2 + y**2)


Change = Callable[..., Sequence[Expr]]


@dataclass(frozen=True, eq=False, kw_only=True)
class Relation(Claim):
    other: Method | int
    parameters: Mapping[str, Expr]
    inputs: Change | None
    results: Change | None
    by_construction: bool


def equals(
    other: Method | int,
    how: str,
    parameters: Mapping[Any, Expr] | None = None,
    *,
    inputs: Change | None = None,
    results: Change | None = None,
    by_construction: bool = False,
) -> Relation:
    """This method gives what another gives. `how` says in a few words under what conditions.

    `parameters` gives the other's, by symbol, in terms of this one's; the rest are those of the same symbol.
    `inputs` turns this method's inputs into the other's, and `results` its results into the first of the other's.
    `by_construction` admits that one is defined through the other, or both through the same steps.
    """
    named = {str(key): as_expr(x) for key, x in (parameters or {}).items()}
    return Relation(
        name=how, other=other, parameters=named, inputs=inputs, results=results, by_construction=by_construction
    )


def as_claims(claims: Any) -> tuple[Claim, ...]:
    found = tuple(claims) if isinstance(claims, list | tuple) else (claims,)
    if strangers := [x for x in found if not isinstance(x, Claim)]:
        raise FormulaError(f"{strangers[0]!r} is not a claim, such as CONFORMAL or true_scale(lat=lat1).")
    return found
