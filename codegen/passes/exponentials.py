"""Powers go through exp and log, which then cancel; hyperbolic functions of their inverses become algebra."""

import sympy
from sympy import S, pi

from geoproof.codegen.graph import Graph, Node
from geoproof.codegen.passes import angles

Pair = tuple[Node, Node]


def exponential(g: Graph, x: Node) -> Node:
    return x.args[0] if x.op == "log" else g.node("exp", x)


def logarithm(g: Graph, x: Node) -> Node:
    if x.constant:
        return g.const(sympy.log(x.value))
    factor, base = g.split(x)
    if _has_plain_logarithm(g, base):
        return g.shift(sympy.log(factor), _plain_logarithm(g, base))
    factors = g.factors(base)
    if len(factors) == 1 and next(iter(factors)).op == "sqrt":  # the sign of the factor is that of x, so positive
        return g.scale(S.Half, g.node("log", g.square(x)))
    return g.node("log", x)


def _mercator_angle(g: Graph, x: Node) -> Node | None:
    """y, if x is tan(pi/4 + y/2) and y needs no circular function."""
    if x.op != "tan":
        return None
    term, half = g.offset(x.args[0])
    whole = g.scale(S(2), half)
    return whole if term == pi / 4 and angles.is_algebraic(g, whole) else None


def _has_plain_logarithm(g: Graph, x: Node) -> bool:
    return all(base.op == "exp" or _mercator_angle(g, base) for base in g.factors(x))


def _plain_logarithm(g: Graph, x: Node) -> Node:
    terms = []
    for base, n in g.factors(x).items():
        whole = _mercator_angle(g, base)
        terms.append(g.scale(S(n), g.node("asinh", angles.tangent(g, whole)) if whole else base.args[0]))
    return g.sum(terms)


def power(g: Graph, base: Node, exponent: Node) -> Node:
    return exponential(g, g.mul(exponent, logarithm(g, base)))


def _is_algebraic(x: Node) -> bool:
    if x.op == "scale":
        return x.args[0].value in (-1, 2, -2) and _is_algebraic(x.args[1])
    if x.op in ("add", "sub", "shift"):
        return any(map(_is_algebraic, x.args))
    return x.op in ("asinh", "atanh", "log")


def sinhcosh(g: Graph, x: Node) -> Pair:
    if x.constant:
        return g.const(sympy.sinh(x.value)), g.const(sympy.cosh(x.value))
    if not _is_algebraic(x):
        return _from_sinh(g, g.node("sinh", x))
    first = x.args[0]
    if x.op == "asinh":
        return _from_sinh(g, g.opaque(first))
    if x.op == "atanh":
        root = g.sqrt(g.mul(g.shift(S.One, g.neg(first)), g.shift(S.One, first)))
        return g.div(first, root), g.reciprocal(root)
    if x.op == "log":
        inverse = g.reciprocal(first)
        return g.scale(S.Half, g.sub(first, inverse)), g.scale(S.Half, g.add(first, inverse))
    if x.op == "scale":
        sh, ch = sinhcosh(g, x.args[1])
        if abs(first.value) == 2:
            sh, ch = g.scale(S(2), g.mul(sh, ch)), g.shift(S.One, g.scale(S(2), g.square(sh)))
        return g.scale(sympy.sign(first.value), sh), ch
    if any(g.split(arg)[1].op == "log" for arg in x.args):  # the addition theorem would cancel badly
        return _from_sinh(g, g.node("sinh", x))
    (s1, c1), (s2, c2) = sinhcosh(g, first), sinhcosh(g, g.neg(x.args[1]) if x.op == "sub" else x.args[1])
    return g.add(g.mul(s1, c2), g.mul(c1, s2)), g.add(g.mul(c1, c2), g.mul(s1, s2))


def _from_sinh(g: Graph, sh: Node) -> Pair:
    return sh, g.sqrt(g.shift(S.One, g.square(sh)))
