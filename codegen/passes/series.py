"""Derived series in place of iteration, wherever they reach the resolution of float64."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

from sympy import Abs, Add, Dummy, Eq, Poly, Rational, S, chebyshevt, horner, log, sqrt

from geoproof.codegen.graph import Node
from geoproof.codegen.passes import angles, harmonics
from geoproof.derive import series
from geoproof.formulas import geodesy
from geoproof.formulas.language.steps import Equation
from geoproof.formulas.language.symbols import Expr

if TYPE_CHECKING:
    from geoproof.codegen.lower import Lowering

# With n up to 1/550 (f up to 1/275), n^7 is 7e-20 and the first coefficients left out are below 300. In the ratio
# of tangents, the harmonics after the fourth move a latitude by less than 1.4e-16 radians.
_LATITUDE_ORDER, _SMALL_N, _RATIO_HARMONICS = 6, Rational(1, 550), 4
# A sine series whose k-th coefficient is below size^k. The terms left out of its reversion are some hundreds
# of size^(order + 1); off the real axis, size grows by exp(2 |y|).
_REAL_ORDER, _REAL_SIZE = 7, Rational(3, 1000)
_COMPLEX_ORDER, _COMPLEX_SIZE = 6, Rational(1, 500)

_LATITUDES = {geodesy.conformal: "conformal", geodesy.authalic: "authalic", geodesy.rectifying: "rectifying"}


@dataclass(frozen=True)
class Shortcut:
    values: Sequence[Node]
    sufficient: Node | None = None  # the points for which the values are final; None for all


def latitude(lowering: Lowering, function: Expr, x: Node, inverse: bool) -> Node | None:
    """An auxiliary latitude of x, or the latitude whose auxiliary one is x. None for a large flattening."""
    if type(function) not in _LATITUDES or not lowering.series:
        return None
    g, name, e = lowering.graph, _LATITUDES[type(function)], lowering.constant(function.args[1])
    n = lowering.name_constant("n", e**2 / (1 + sqrt(1 - e**2)) ** 2)
    if not lowering.decide(n <= _SMALL_N):
        lowering.assumed[Eq(e, 0)] = False
        return None
    if g.bound(x) > g.bound(g.const(S.Pi / 2)):
        sines = series.auxiliary_series(name, _LATITUDE_ORDER, inverse)
        return _perturbed(lowering, [c.xreplace({series.N: n}) for c in sines], x)
    # As a ratio of tangents, which the steps on either side mostly have or want.
    tangent = angles.tangent(g, x)
    terms = [c.xreplace({series.N: n}) for c in _ratio_in_powers(name, inverse)]
    cosine_squared = g.reciprocal(g.shift(S.One, g.square(tangent)))
    ratio = harmonics.horner(g, [lowering.name_constant(f"p{k}", c) for k, c in enumerate(terms)], cosine_squared)
    return g.node("atan", g.opaque(g.mul(tangent, ratio)))


@cache
def _ratio_in_powers(name: str, inverse: bool) -> list[Expr]:
    """tan(auxiliary) / tan(lat), in powers of cos(lat)^2."""
    x, terms = Dummy(), series.tangent_ratio(name, _LATITUDE_ORDER, inverse)[: _RATIO_HARMONICS + 1]
    total = Poly(Add(*(c * chebyshevt(k, 2 * x - 1) for k, c in enumerate(terms))), x)
    return [horner(c) for c in total.all_coeffs()[::-1]]


def through_latitude(lowering: Lowering, function: Expr, x: Node) -> Node | None:
    """A function of latitude by the series of an auxiliary latitude, if there is one that pays."""
    if type(function) is geodesy.isometric:
        conformal = latitude(lowering, geodesy.conformal(*function.args), x, inverse=False)
        return conformal and lowering.graph.node("asinh", angles.tangent(lowering.graph, conformal))
    return latitude(lowering, function, x, inverse=False)


def _perturbed(lowering: Lowering, terms: Sequence[Expr], x: Node) -> Node:
    g = lowering.graph
    result = g.add(x, harmonics.sine_sum(g, [lowering.name_constant(f"d{k}", c) for k, c in enumerate(terms, 1)], x))
    if g.bound(x) <= g.bound(g.const(S.Pi / 2)):
        g.bounds[result] = g.bound(g.const(S.Pi / 2))
    return result


def shortcut(lowering: Lowering, state: Sequence[Node], equations: Sequence[Equation]) -> Shortcut | None:
    """The solution of Newton's equations by a series, if they have the form for one."""
    goals = [lowering.lower(equation.left) for equation in equations]
    if any(goal.loops & state[0].loops for goal in goals):
        return None
    core = equations[0].right
    if type(core) in _LATITUDES and [lowering.lower(core.args[0])] == list(state):
        value = latitude(lowering, core, goals[0], inverse=True)
        return Shortcut([value]) if value else None
    forms = [_sine_series(lowering, equation.right, state) for equation in equations]
    by_part = {form[0]: (*form[1:], goal) for form, goal in zip(forms, goals, strict=True) if form}
    if len(state) == 1 and set(by_part) == {"sine"}:
        return _real(lowering, *by_part["sine"][1:])
    if len(state) == 2 and set(by_part) == {"real", "imaginary"} and by_part["real"][:3] == by_part["imaginary"][:3]:
        variables, lead, terms, x = by_part["real"]
        found = _complex(lowering, lead, terms, x, by_part["imaginary"][3])
        return Shortcut([found.values[variables.index(variable)] for variable in state], found.sufficient)
    return None


def _sine_series(
    lowering: Lowering, expr: Expr, state: Sequence[Node]
) -> tuple[str, tuple[Node, ...], Expr, list[Expr]] | None:
    """The part, angles, lead and coefficients of lead * (angle + sum of c_k sin(2 k angle))."""
    groups, others = lowering.sort_terms(expr)
    if len(groups) != 1 or not others:
        return None
    terms = groups[0]
    part, variables = terms[0].part, terms[0].angles
    lead, variable = lowering.graph.split(lowering.graph.sum(map(lowering.lower, others)))
    if set(variables) != set(state) or variable is not variables[part == "imaginary"]:
        return None
    return part, variables, lead, [c / lead for c in harmonics.coefficients(terms)]


def _reversion(lowering: Lowering, terms: Sequence[Expr], order: int) -> tuple[list[Expr], Expr]:
    """The reverted coefficients, and a size that bounds the k-th root of the k-th given one."""
    named = [lowering.name_constant(f"c{k}", c) for k, c in enumerate(terms, 1)]
    size = Add(*(Abs(c) ** Rational(12, k) for k, c in enumerate(named, 1))) ** Rational(1, 12)
    return series.reverted(named, max(order, len(named))), lowering.name_constant("size", size)


def _real(lowering: Lowering, lead: Expr, terms: Sequence[Expr], goal: Node) -> Shortcut | None:
    reverted, size = _reversion(lowering, terms, _REAL_ORDER)
    if not lowering.decide(size <= _REAL_SIZE):
        return None
    return Shortcut([_perturbed(lowering, reverted, lowering.graph.scale(1 / lead, goal))])


def _complex(lowering: Lowering, lead: Expr, terms: Sequence[Expr], x: Node, y: Node) -> Shortcut:
    g = lowering.graph
    reverted, size = _reversion(lowering, terms, _COMPLEX_ORDER)
    x, y = g.scale(1 / lead, x), g.scale(1 / lead, y)
    named = [lowering.name_constant(f"d{k}", c) for k, c in enumerate(reverted, 1)]
    real, imaginary = harmonics.complex_sine_sum(g, named, x, y)
    reach = g.const(log(_COMPLEX_SIZE / size) / 2)
    return Shortcut([g.add(x, real), g.add(y, imaginary)], g.node("le", g.node("abs", y), reach))
