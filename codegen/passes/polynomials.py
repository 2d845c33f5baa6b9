"""Long polynomials in one variable, by Horner's rule."""

from sympy import Poly

from geoproof.codegen.graph import Graph, Node
from geoproof.codegen.passes.harmonics import horner
from geoproof.formulas.language.symbols import Expr

# A shorter one may have been factored on purpose, to keep its digits near a root.
_SHORTEST = 5


def coefficients(expr: Expr) -> list[Expr] | None:
    """Those of a long polynomial with numbers for coefficients, the constant term first."""
    if len(expr.free_symbols) != 1 or not (expr.is_Add or expr.is_Mul) or not expr.is_polynomial():
        return None
    found = Poly(expr, *expr.free_symbols).all_coeffs()[::-1]
    return found if len(found) > _SHORTEST and sum(c != 0 for c in found) > 2 else None


def evaluate(g: Graph, powers: list[Expr], x: Node) -> Node:
    """In the square of x, if the polynomial is even or odd."""
    if not any(powers[1::2]):
        return horner(g, powers[::2], g.square(x))
    if not any(powers[::2]):
        return g.mul(x, horner(g, powers[1::2], g.square(x)))
    return horner(g, powers, x)
