"""Sums of multiple angles by Horner's rule, complex ones in real arithmetic."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import sympy
from sympy import Add, Mul, S

from geoproof.codegen.graph import Graph, Node
from geoproof.codegen.passes.angles import sincos
from geoproof.codegen.passes.exponentials import sinhcosh
from geoproof.formulas.language.symbols import Expr

_SHAPES = {
    (sympy.sin,): "sine",
    (sympy.cos,): "cosine",
    (sympy.sin, sympy.cosh): "real",  # the parts of sin(2k(x + iy))
    (sympy.cos, sympy.sinh): "imaginary",
}


@dataclass(frozen=True)
class Harmonic:
    """coefficient * sin(2 k x) or cos(2 k x), or one part of coefficient * sin(2 k (x + iy))."""

    part: str
    k: int
    coefficient: Expr
    angles: tuple[Node, ...]

    def times(self, factor: Expr) -> Harmonic:
        return replace(self, coefficient=self.coefficient * factor)


def recognise(factor: Expr, rest: Expr, lower: Callable[[Expr], Node]) -> Harmonic | None:
    """The harmonic that a constant factor times the rest is, if it is one."""
    functions = sorted(Mul.make_args(rest), key=lambda x: isinstance(x, sympy.sinh | sympy.cosh))
    part = _SHAPES.get(tuple(map(type, functions)))
    if part is None:
        return None
    multiples, arguments = zip(*(x.args[0].as_coeff_Mul() for x in functions), strict=True)
    if len(set(multiples)) > 1 or not (multiples[0].is_even and multiples[0] > 0):
        return None
    return Harmonic(part, int(multiples[0]) // 2, factor, tuple(map(lower, arguments)))


def coefficients(terms: Sequence[Harmonic]) -> list[Expr]:
    return [Add(*(term.coefficient for term in terms if term.k == k)) for k in range(1, max(x.k for x in terms) + 1)]


@cache
def _chebyshev(k: int) -> list[Expr]:
    return sympy.chebyshevu_poly(k, polys=True).all_coeffs()[::-1]


def _in_powers(series: Sequence[Expr]) -> list[Expr]:
    """p with sum of c_k sin(2 k x) = sin(2x) * sum of p_j cos(2x)^j."""
    return [Add(*(c * _chebyshev(k)[j] for k, c in enumerate(series) if k >= j)) for j in range(len(series))]


def horner(g: Graph, powers: Sequence[Expr], x: Node) -> Node:
    """The polynomial with these coefficients, the constant term first."""
    total, x = g.const(0), g.opaque(x)
    for p in reversed(powers):
        total = g.shift(p, g.mul(total, x))
    return total


def sine_sum(g: Graph, series: Sequence[Expr], x: Node) -> Node:
    sine, cosine = sincos(g, g.scale(S(2), x))
    return g.mul(sine, horner(g, _in_powers(series), cosine))


def complex_sine_sum(g: Graph, series: Sequence[Expr], x: Node, y: Node) -> tuple[Node, Node]:
    s, c, sh, ch = map(g.opaque, (*sincos(g, g.scale(S(2), x)), *sinhcosh(g, g.scale(S(2), y))))
    w_real, w_imaginary = g.mul(c, ch), g.neg(g.mul(s, sh))
    # A real polynomial at a complex point, by division by that point's real quadratic (Goertzel).
    trace, norm = g.scale(S(2), w_real), g.add(g.square(c), g.square(sh))
    first = second = g.const(0)
    for p in reversed(_in_powers(series)):
        first, second = g.add(second, g.mul(trace, first)), g.shift(p, g.neg(g.mul(norm, first)))
    real, imaginary = g.add(g.mul(first, w_real), second), g.mul(first, w_imaginary)
    sine_real, sine_imaginary = g.mul(s, ch), g.mul(c, sh)
    return (
        g.sub(g.mul(sine_real, real), g.mul(sine_imaginary, imaginary)),
        g.add(g.mul(sine_real, imaginary), g.mul(sine_imaginary, real)),
    )


def total(g: Graph, terms: Sequence[Harmonic]) -> Node:
    """The sum of harmonics of one part and one angle."""
    part, angles = terms[0].part, terms[0].angles
    if part == "sine":
        return sine_sum(g, coefficients(terms), *angles)
    if part == "cosine":
        x = sympy.Dummy()
        powers = sympy.Poly(Add(*(t.coefficient * sympy.chebyshevt_poly(t.k, x) for t in terms)), x).all_coeffs()
        return horner(g, powers[::-1], sincos(g, g.scale(S(2), *angles))[1])
    return complex_sine_sum(g, coefficients(terms), *angles)[part == "imaginary"]
