"""When Newton's method may stop, and taking its first passes out of the loop, where they are cheaper."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from sympy import S, pi, tan

from geoproof.codegen.graph import Graph, Node
from geoproof.codegen.passes.series import Shortcut
from geoproof.formulas.language.functions import lookup
from geoproof.formulas.language.steps import Assign, Iterate, prune, walk

if TYPE_CHECKING:
    from geoproof.codegen.lower import Lowering


def has_kinks(step: Iterate) -> bool:
    """Whether it reads interpolated data, whose derivative jumps from cell to cell."""
    return any(x.expr.has(lookup) for x in walk(step.body) if isinstance(x, Assign))


def with_poles(step: Iterate) -> list[int]:
    """The places of the unknowns whose tangent the equations take."""
    taken = {x.args[0] for inner in walk(step.body) if isinstance(inner, Assign) for x in inner.expr.atoms(tan)}
    return [place for place, x in enumerate(step.state) if x in taken and step.equations]


def pole_gauge(g: Graph, angle: Node) -> Node:
    """One more variable that must settle. It changes by the angle's change over the root of its distance from a pole.

    Newton's method leaves the square of the last change times the curvature, and a tangent's is one over that distance.
    """
    distance = g.node("abs", g.shift(-pi / 2, g.node("abs", angle)))
    return g.node("sqrt", g.shift(S(2) ** -36, distance))


def head_start(lowering: Lowering, step: Iterate, start: Sequence[Node]) -> Shortcut:
    """From a constant first guess: one pass, most of which is constant too, then pairs of a full and a chord pass.

    A chord pass reuses the derivatives of the pass before. It costs a third as much and gains an order.
    """
    g, values = lowering.graph, lowering.enter(step, start)
    if has_kinks(step) or any(lowering.lengths.get(x) for x in step.state):  # the test below is for smooth angles
        return Shortcut(values, g.const(S.false))
    residuals = {equation.right - equation.left for equation in step.equations}
    misses = [x.symbol for x in step.body if isinstance(x, Assign) and x.expr in residuals]
    chord = replace(step, body=prune(step.body, misses, False))
    for _ in range(2 if len(start) == 1 else 1):
        before, middle = values, lowering.enter(step, values)
        values = lowering.enter(chord, middle)
    full, last = _distance(g, before, middle), _distance(g, middle, values)
    # What is left is about 2 k full last, where k is the curvature. It must be below float64's resolution both for
    # k = 1 and for the k that these two changes show, last / full^2.
    return Shortcut(
        values,
        g.node(
            "and",
            g.node("le", g.mul(full, last), g.const(S(2) ** -53)),
            g.node("le", g.square(last), g.scale(S(2) ** -55, g.shift(S(2) ** -44, full))),
        ),
    )


def _distance(g: Graph, one: Sequence[Node], other: Sequence[Node]) -> Node:
    return g.sum(g.node("abs", g.sub(x, y)) for x, y in zip(one, other, strict=True))
