"""Circular functions: inverse pairs cancel, multiples go by recurrence, and sine and cosine share one tangent."""

import sympy
from sympy import S

from geoproof.codegen.graph import DEGREE, Graph, Node

Pair = tuple[Node, Node]

_ARCS = ("atan", "atan2", "angle", "asin", "acos")


def is_algebraic(g: Graph, x: Node) -> bool:
    """Whether the angle's sine and cosine can be had without a circular function."""
    if x.op == "scale":
        factor = x.args[0].value
        return bool(factor.is_Integer) and abs(factor) <= 8 and is_algebraic(g, x.args[1])
    if x.op in ("shift", "add", "sub"):
        return all(arg.constant or is_algebraic(g, arg) for arg in x.args)
    return x.op in _ARCS


def sincos(g: Graph, x: Node) -> Pair:
    sine, cosine = _sincos(g, x)
    if x.label:
        sine.label, cosine.label = sine.label or f"sin_{x.label}", cosine.label or f"cos_{x.label}"
    return sine, cosine


def tangent(g: Graph, x: Node) -> Node:
    factor, base = g.split(x)
    if base in g.latitudes and factor in (DEGREE, -DEGREE):
        return g.scale(factor / DEGREE, g.node("tan_latitude", base))
    if base.op == "atan" and factor in (1, -1):
        return g.scale(factor, base.args[0])
    return g.div(*sincos(g, x)) if is_algebraic(g, x) or _has_half_tangent(g, x) else g.node("tan", x)


def _has_half_tangent(g: Graph, x: Node) -> bool:
    return ("tan", (g.scale(S.Half, x),), None) in g.nodes and ("tan", (x,), None) not in g.nodes


def arctangent(g: Graph, y: Node, x: Node) -> Node:
    _, y, x = g.common_factor(y, x)
    # A product can be -0.0, for which atan2(0, x) would be pi.
    return g.node("atan2", y, g.node("unsigned_zero", x) if x.op == "scale" else x)


def _sincos(g: Graph, x: Node) -> Pair:
    if x.constant:
        return g.const(sympy.sin(x.value)), g.const(sympy.cos(x.value))
    factor, base = g.split(x)
    if factor != 1 and factor.is_Number and factor < 0:
        sine, cosine = sincos(g, g.neg(x))
        return g.neg(sine), cosine
    if is_algebraic(g, x):
        return _algebraic(g, x)
    if g.bound(x) <= g.bound(g.const(sympy.pi / 2)):
        return _from_tangent(g, tangent(g, x))
    if (factor == 2 * DEGREE and base in g.latitudes) or (factor == 2 and _has_half_tangent(g, base)):
        return _multiple(g, sincos(g, g.scale(S.Half, x)), 2)
    half = g.node("tan", g.scale(S.Half, x))
    sine = g.scale(S(2), g.opaque(g.div(half, g.shift(S.One, g.square(half)))))
    return sine, g.shift(S.One, g.neg(g.mul(half, sine)))


def _from_tangent(g: Graph, t: Node) -> Pair:
    secant = g.sqrt(g.shift(S.One, g.square(t)))
    return g.div(t, secant), g.reciprocal(secant)


def _algebraic(g: Graph, x: Node) -> Pair:
    if x.op == "scale":
        return _multiple(g, sincos(g, x.args[1]), int(x.args[0].value))
    if x.op in ("shift", "add", "sub"):
        return _sum(g, sincos(g, x.args[0]), sincos(g, g.neg(x.args[1]) if x.op == "sub" else x.args[1]))
    first = x.args[0]
    if x.op == "atan":
        may_overflow = g.split(first)[1].op in ("exp", "sinh", "div", "reciprocal")
        return _from_tangent(g, g.node("finite", first) if may_overflow else first)
    if x.op == "angle":
        return first, x.args[1]
    if x.op == "atan2":
        second = x.args[1].args[0] if x.args[1].op == "unsigned_zero" else x.args[1]
        radius = g.hypot(first, second)
        return g.div(first, radius), g.div(second, radius)
    other = g.sqrt(g.mul(g.shift(S.One, g.neg(first)), g.shift(S.One, first)))
    return (first, other) if x.op == "asin" else (other, first)


def _sum(g: Graph, one: Pair, other: Pair) -> Pair:
    (s1, c1), (s2, c2) = one, other
    return g.add(g.mul(s1, c2), g.mul(c1, s2)), g.sub(g.mul(c1, c2), g.mul(s1, s2))


def _multiple(g: Graph, pair: Pair, k: int) -> Pair:
    if k == 1:
        return pair
    if k % 2:
        return _sum(g, _multiple(g, pair, k - 1), pair)
    sine, cosine = _multiple(g, pair, k // 2)
    return g.scale(S(2), g.mul(sine, cosine)), g.shift(S.NegativeOne, g.scale(S(2), g.square(cosine)))


def in_unit(g: Graph, x: Node, size: sympy.Expr) -> Node:
    """x / size, with a constant term or an input in degrees added after the division, where it is exact."""
    if x.op == "shift" and size != 1:
        return g.shift(x.args[0].value / size, in_unit(g, x.args[1], size))
    if x.op in ("add", "sub") and any(g.split(arg)[0] == size != 1 for arg in x.args):
        return getattr(g, x.op)(*(in_unit(g, arg, size) for arg in x.args))
    return g.scale(1 / size, x)


def wrap_degrees(g: Graph, x: Node) -> Node:
    if g.bound(x) <= 180:
        return x
    factor, base = g.split(x)
    return g.neg(wrap_degrees(g, base)) if factor == -1 else g.node("wrap_degrees", x)
