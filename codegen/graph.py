"""A graph of scalar operations in which equal subexpressions are one node.

A constant is a sympy expression in the parameters. Constant factors and terms are gathered as nodes are made, so
they are multiplied out once per operation and not once per point.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any

from sympy import S, pi

from geoproof.formulas.language.symbols import Expr

DEGREE = pi / 180


@dataclass(eq=False, repr=False)
class Node:
    id: int
    op: str
    args: tuple[Node, ...]
    value: Any  # const: its expression; input: its name; pick: an index; lookup: the query; loop: a Loop
    loops: frozenset[int]  # the loops on whose variables it depends
    label: str = ""

    @property
    def constant(self) -> bool:
        return self.op == "const"


@dataclass(frozen=True)
class Loop:
    """A loop node's arguments are the starts, the updates and, last, the mask of points that need no iteration."""

    key: int
    state: tuple[Node, ...]
    units: tuple[int, ...]  # a variable's change is judged against this or its own size, if larger
    tolerance: float | None  # None: exactly `limit` passes
    limit: int


_RANGES = {"atan": math.pi / 2, "asin": math.pi / 2, "atan2": math.pi, "angle": math.pi, "sin": 1, "cos": 1, "tanh": 1}


class Graph:
    def __init__(self, plain: bool = False) -> None:
        self.plain = plain  # no cancelling of factors: for the constants, which are computed as written
        self.nodes: dict[Any, Node] = {}
        self.bounds: dict[Node, float] = {}
        self.latitudes: set[Node] = set()  # inputs that are latitudes in degrees
        self.degrees: set[Node] = set()  # all inputs in degrees
        self._factors: dict[Node, dict[Node, int]] = {}

    def node(self, op: str, *args: Node, value: Any = None, loops: Iterable[int] = ()) -> Node:
        key = op, args, value
        if key not in self.nodes:
            inside = frozenset(loops).union(*(arg.loops for arg in args))
            self.nodes[key] = Node(len(self.nodes), op, args, value, inside - {value.key} if op == "loop" else inside)
        return self.nodes[key]

    def const(self, expr: Expr) -> Node:
        return self.node("const", value=S(expr))

    def split(self, x: Node) -> tuple[Expr, Node]:
        """The constant factor of a node that is not itself constant, and the rest."""
        return (x.args[0].value, x.args[1]) if x.op == "scale" else (S.One, x)

    def offset(self, x: Node) -> tuple[Expr, Node]:
        """The constant term of a node that is not itself constant, and the rest."""
        return (x.args[0].value, x.args[1]) if x.op == "shift" else (S.Zero, x)

    def scale(self, factor: Expr, x: Node) -> Node:
        if x.constant:
            return self.const(factor * x.value)
        own, base = self.split(x)
        factor = factor * own
        if factor == 0:
            return self.const(0)
        return base if factor == 1 else self.node("scale", self.const(factor), base)

    def shift(self, term: Expr, x: Node) -> Node:
        if x.constant:
            return self.const(term + x.value)
        own, base = self.offset(x)
        term = term + own
        if term == 0:
            return base
        factor, inner = self.split(base)
        if factor in (DEGREE, -DEGREE) and self.offset(inner)[1] in self.degrees:  # subtract in degrees: it is exact
            return self.scale(factor, self.shift(term / factor, inner))
        return self.node("shift", self.const(term), base)

    def neg(self, x: Node) -> Node:
        return self.scale(S.NegativeOne, x)

    def add(self, x: Node, y: Node) -> Node:
        if x.constant or y.constant:
            return self.shift(x.value, y) if x.constant else self.shift(y.value, x)
        (p, u), (q, v) = self.split(x), self.split(y)
        if u is v:
            return self.scale(p + q, u)
        if p == q:
            return self.scale(p, self.node("add", *sorted((u, v), key=_age)))
        if p == -q:
            flip = p.could_extract_minus_sign()
            return self.scale(q, self.node("sub", v, u)) if flip else self.scale(p, self.node("sub", u, v))
        if -1 in (p, q):
            return self.node("sub", x, v) if q == -1 else self.node("sub", y, u)
        return self.node("add", *sorted((x, y), key=_age))

    def sub(self, x: Node, y: Node) -> Node:
        return self.add(x, self.neg(y))

    def sum(self, terms: Iterable[Node]) -> Node:
        """The constants are added last, in one piece, so that small terms meet first."""
        constant, moving = S.Zero, []
        for term in terms:
            if term.constant:
                constant += term.value
            else:
                moving.append(term)
        return self.shift(constant, reduce(self.add, moving)) if moving else self.const(constant)

    def mul(self, x: Node, y: Node) -> Node:
        if x.constant or y.constant:
            return self.scale(x.value, y) if x.constant else self.scale(y.value, x)
        (p, u), (q, v) = self.split(x), self.split(y)
        return self.scale(p * q, self._product(u, v))

    def reciprocal(self, x: Node) -> Node:
        if x.constant:
            return self.const(1 / x.value)
        factor, base = self.split(x)
        if base.op == "reciprocal":
            inverse = base.args[0]
        else:
            inverse = self.node("div", *base.args[::-1]) if base.op == "div" else self.node("reciprocal", base)
        return self.scale(1 / factor, inverse)

    def div(self, x: Node, y: Node) -> Node:
        return self.mul(x, self.reciprocal(y))

    def square(self, x: Node) -> Node:
        return self.mul(x, x)

    def power(self, x: Node, n: int) -> Node:
        if n < 0:
            return self.reciprocal(self.power(x, -n))
        if n < 2:
            return x if n else self.const(1)
        return self.mul(self.power(x, n - 1), x) if n % 2 else self.square(self.power(x, n // 2))

    def sqrt(self, x: Node) -> Node:
        return self.const(x.value**S.Half) if x.constant and not self.plain else self.node("sqrt", x)

    def hypot(self, x: Node, y: Node) -> Node:
        common, x, y = self.common_factor(x, y)
        return self.mul(common, self.sqrt(self.add(self.square(x), self.square(y))))

    def factors(self, x: Node) -> dict[Node, int]:
        """A node with no constant factor as a product of powers."""
        if x not in self._factors:
            signs = {"mul": (1, 1), "div": (1, -1), "reciprocal": (-1,)}.get(x.op)
            found = {x: 1} if signs is None else _combined(zip(map(self.factors, x.args), signs, strict=True))
            self._factors[x] = found
        return self._factors[x]

    def opaque(self, x: Node) -> Node:
        """Keep a node whole in later products: taking it apart would cancel nothing, and repeat its work."""
        base = self.split(x)[1]
        self._factors[base] = {base: 1}
        return x

    def common_factor(self, x: Node, y: Node) -> tuple[Node, Node, Node]:
        """A positive factor of both, and each without it."""
        if x.constant or y.constant or self.plain:
            return self.const(1), x, y
        (p, u), (q, v) = self.split(x), self.split(y)
        left, right = self.factors(u), self.factors(v)
        shared = {base: n for base, n in left.items() if right.get(base) == n and self.positive(base)}
        if not shared:
            return self.const(1), x, y
        rest = [self._from_factors({b: n for b, n in side.items() if b not in shared}) for side in (left, right)]
        return self._from_factors(shared), self.scale(p, rest[0]), self.scale(q, rest[1])

    def _product(self, u: Node, v: Node) -> Node:
        left, right = self.factors(u), self.factors(v)
        if not self.plain and any(
            n * right[base] < 0 or base.op == "sqrt" for base, n in left.items() if base in right
        ):
            return self._from_factors(_combined([(left, 1), (right, 1)]))
        if u.op == v.op == "reciprocal":
            return self.reciprocal(self.mul(u.args[0], v.args[0]))
        if "reciprocal" in (u.op, v.op):
            return self.node("div", u, v.args[0]) if v.op == "reciprocal" else self.node("div", v, u.args[0])
        return self.node("mul", *sorted((u, v), key=_age))

    def _from_factors(self, factors: dict[Node, int]) -> Node:
        top = bottom = self.const(1)
        for base, n in sorted(factors.items(), key=lambda item: item[0].id):
            count = abs(n)
            if base.op == "sqrt":
                part = self.mul(self.power(base.args[0], count // 2), self.power(base, count % 2))
            else:
                part = self.power(base, count)
            top, bottom = (self.mul(top, part), bottom) if n > 0 else (top, self.mul(bottom, part))
        return self.div(top, bottom)

    def positive(self, x: Node) -> bool:
        """Whether it is sure not to be negative."""
        if x.constant:
            return bool(x.value.is_nonnegative)
        if x.op in ("sqrt", "exp", "cosh", "abs") or (x.op == "mul" and x.args[0] is x.args[1]):
            return True
        return x.op in ("add", "mul", "div", "reciprocal", "scale", "shift") and all(map(self.positive, x.args))

    def bound(self, x: Node) -> float:
        """A limit on its magnitude."""
        if x in self.bounds:
            return self.bounds[x]
        if x.constant:
            return abs(float(x.value)) if x.value.is_number and x.value.is_finite else math.inf
        if x.op == "scale":
            return self.bound(x.args[0]) * self.bound(x.args[1])
        if x.op == "within":
            return self.bound(x.args[1])
        if x.op in ("atan2", "angle") and self.positive(x.args[1]):
            return math.pi / 2
        return 90 if x in self.latitudes else _RANGES.get(x.op, math.inf)


def _age(x: Node) -> int:
    return x.id


def _combined(parts: Iterable[tuple[dict[Node, int], int]]) -> dict[Node, int]:
    total: dict[Node, int] = {}
    for factors, sign in parts:
        for base, n in factors.items():
            total[base] = total.get(base, 0) + sign * n
    return {base: n for base, n in total.items() if n}
