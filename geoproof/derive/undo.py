"""Taking an equation apart from the outside, one function at a time."""

from collections.abc import Callable

import sympy
from sympy import Add, Mul, S, acos, asin, asinh, atan, atanh, cos, exp, log, pi, sin, sinh, tanh

from geoproof.derive.calculus import gradient
from geoproof.formulas.language.functions import EDGE_SLACK, Special, tan, where, within, wrap
from geoproof.formulas.language.steps import Equation
from geoproof.formulas.language.symbols import Expr

# The principal inverse of each function. Where the function has a limited range, a value outside it gives NaN.
_INVERSES: dict[type, Callable[[Expr], Expr]] = {
    sympy.sin: lambda y: asin(within(y, 1)),
    sympy.cos: lambda y: acos(within(y, 1)),
    sympy.tan: atan,
    sympy.cot: lambda y: pi / 2 - atan(y),
    sympy.asin: lambda y: sin(within(y, pi / 2)),
    sympy.acos: lambda y: cos(pi / 2 + within(y - pi / 2, pi / 2)),
    sympy.atan: lambda y: tan(within(y, pi / 2)),
    sympy.sinh: asinh,
    sympy.asinh: sinh,
    sympy.tanh: atanh,
    sympy.atanh: tanh,
    sympy.exp: log,
    sympy.log: exp,
    wrap: lambda y: within(y, pi),
    within: lambda y: y,
}


def linear_parts(expr: Expr, unknowns: list[Expr]) -> tuple[list[Expr], Expr] | None:
    """The coefficients and the constant term, if the expression is linear in the unknowns."""
    if not expr.is_polynomial(*unknowns):
        return None
    slopes = gradient(expr, unknowns)
    if any(slope.free_symbols & set(unknowns) for slope in slopes.values()):
        return None
    return [slopes.get(x, S.Zero) for x in unknowns], expr.xreplace(dict.fromkeys(unknowns, S.Zero))


def peel(equation: Equation, known: set[Expr]) -> tuple[Equation, list[str]]:
    """Undo as much of the right side as can be undone. Also returns what was undone, in order."""
    value, core, undone = equation.left, equation.right, []
    while not core.is_Symbol and (result := _peel_once(value, core, known)):
        value, core, what = result
        undone.append(what)
    return Equation(value, core), [what for what in undone if what]


def _peel_once(value: Expr, core: Expr, known: set[Expr]) -> tuple[Expr, Expr, str] | None:
    fixed = [x for x in core.args if x.free_symbols <= known]
    moving = [x for x in core.args if not x.free_symbols <= known]
    if core.is_Add and fixed:
        return value - Add(*fixed), Add(*moving), "the sum"
    if core.is_Mul and fixed:
        return _divided(value, Mul(*fixed)), Mul(*moving), "the product"
    if core.is_Add or core.is_Mul:
        return _fraction(value, core, known)
    if moving != [core.args[0]]:
        if core.is_Pow and moving == [core.exp]:
            return log(value) / log(core.base), core.exp, "the power"
        return None
    if core.is_Pow:
        return _root(value, core)
    if isinstance(core, Special):
        undone_as = type(core).undone_as
        return undone_as and (value, undone_as(*core.args), "")
    if type(core) in _INVERSES:
        return _INVERSES[type(core)](value), core.args[0], type(core).__name__
    return None


def _divided(value: Expr, divisor: Expr) -> Expr:
    """The quotient, with a sum left whole: sympy would spread a number over its terms, and they might then cancel."""
    if value.is_Add and divisor.is_Number and abs(divisor) != 1:
        return Mul(1 / divisor, value, evaluate=False)
    return value / divisor


def _root(value: Expr, core: Expr) -> tuple[Expr, Expr, str] | None:
    base, power = core.args
    if power.is_Integer and power != -1:
        return None  # the root's sign is not known
    if abs(power) == S.Half:
        value = where(value >= -EDGE_SLACK, value, S.NaN)
    return sympy.Pow(value, 1 / power), base, "the power"


def _fraction(value: Expr, core: Expr, known: set[Expr]) -> tuple[Expr, Expr, str] | None:
    """Solve value = (p x + q) / (r x + t) for its one unknown."""
    unknowns = list(core.free_symbols - known)
    if len(unknowns) != 1:
        return None
    top, bottom = (linear_parts(part, unknowns) for part in sympy.fraction(core))
    if not (top and bottom):
        return None
    ((p,), q), ((r,), t) = top, bottom
    return (value * t - q) / (p - value * r), unknowns[0], "the fraction" if r != 0 else "the sum"
