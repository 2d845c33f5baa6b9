"""The functions that the language adds to sympy's."""

from collections.abc import Callable
from typing import Any

import sympy
from sympy import Function, Piecewise, Rational

from geoproof.formulas.language.symbols import Expr, FormulaError

# How far past the edge of a range, as a share of it, a value is still taken as lying on the edge: about 1 cm of
# longitude. Rounded coordinates of a map's outline then reverse. Values inside the range are never moved.
EDGE_SLACK = Rational(1, 2**31)


def exact(digits: str) -> Expr:
    """A decimal constant, exactly: `exact("1.340264")`."""
    if not isinstance(digits, str):
        raise FormulaError(f'Write exact("{digits}"), with the digits as a string.')
    return Rational(digits)


class exactly(Function):
    """`exactly(printed, working)`: two forms of one quantity.

    The reference evaluates the printed form. The reverse, the Jacobians and the generated code start from the
    working form, which is free of a singularity or can be undone. Their checks therefore test the identity.
    """

    nargs = 2


class wrap(Function):
    """An angle brought into [-pi, pi]. Both ends stay where they are."""

    nargs = 1


class within(Function):
    """`within(x, limit)` is x if |x| <= limit, the limit if x is past it by rounding only, and otherwise NaN."""

    nargs = 2


class hypot(Function):
    nargs = 2


class angle(Function):
    """`angle(sine, cosine)`: atan2 of a pair known to lie on the unit circle."""

    nargs = 2


class elliptic_e(Function):
    """`elliptic_e(phi, m)`: the integral of sqrt(1 - m sin^2) from 0 to phi, for 0 <= m < 1."""

    nargs = 2


class lookup(Function):
    """`lookup(file, query, index, *arguments)` is `file.query(*arguments)[index]`.

    It reads data that is constant near a point, such as the corners of a grid cell, so its derivative is zero.
    Make them with `Sheet.look_up`.
    """


def where(condition: Expr, then: Expr, otherwise: Expr) -> Expr:
    return Piecewise((then, condition), (otherwise, True))


def tan(x: Expr) -> Expr:
    """sympy's tangent, kept as written: sympy itself would turn tan(pi/4 - x) into a cotangent."""
    x = sympy.sympify(x)
    return sympy.tan(x, evaluate=not (x.free_symbols and x.has(sympy.pi)))


class Special(Function):
    """A function that stays whole, so that it has a plain derivative and the optimiser can recognise it."""

    definition: Callable[..., Expr]
    slope: Callable[..., Expr] | None = None  # the derivative by the first argument, where a simple form is known
    undone_as: Callable[..., Expr] | None = None  # an identical expression that the solver can take apart
    near_identity = False  # it differs little from its first argument, which is then Newton's first guess

    def expanded(self) -> Expr:
        return type(self).definition(*self.args)


def special(
    *,
    slope: Callable[..., Expr] | None = None,
    undone_as: Callable[..., Expr] | None = None,
    near_identity: bool = False,
) -> Callable[[Callable[..., Expr]], Any]:
    """Make a `Special` of the decorated definition."""

    def decorate(definition: Callable[..., Expr]) -> Any:
        members = {
            "__doc__": definition.__doc__,
            "definition": staticmethod(definition),
            "slope": slope and staticmethod(slope),
            "undone_as": undone_as and staticmethod(undone_as),
            "near_identity": near_identity,
        }
        return type(definition.__name__, (Special,), members)

    return decorate


def _form(expr: Expr, which: int) -> Expr:
    while found := expr.atoms(exactly):
        expr = expr.xreplace({both: both.args[which] for both in found})
    return expr


def printed_form(expr: Expr) -> Expr:
    return _form(expr, 0)


def working_form(expr: Expr) -> Expr:
    return _form(expr, 1)
