"""Putting a graph in order and naming its values, for any target to print."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from geoproof.codegen.graph import Node

_LEAVES = ("const", "input", "pi", "state")
_FREE = (*_LEAVES, "pick", "loop", "converged")
_LONGEST = 6  # operations in one statement


@dataclass
class Schedule:
    """`statements[None]` are the top-level nodes that get a name; `statements[key]` those inside that loop.

    Any other node is printed inside the one expression that uses it.
    """

    nodes: list[Node]
    statements: dict[int | None, list[Node]] = field(default_factory=dict)
    names: dict[Node, str] = field(default_factory=dict)

    @property
    def operations(self) -> int:
        """Operations on one point, with the body of a loop counted once."""
        return sum(node.op not in _FREE for node in self.nodes)


def reachable(roots: Iterable[Node]) -> list[Node]:
    """In an order in which they can be computed."""
    seen, waiting = set(), list(roots)
    while waiting:
        if (node := waiting.pop()) not in seen:
            seen.add(node)
            waiting += node.args
    return sorted(seen, key=lambda node: node.id)


def scope(node: Node) -> int | None:
    return max(node.loops, default=None)


def schedule(roots: Sequence[Node], taken: set[str]) -> Schedule:
    """`taken` holds the names in use, and receives the new ones."""
    plan = Schedule(reachable(roots))
    uses = Counter([*roots, *(arg for node in plan.nodes for arg in node.args)])
    crossing = {
        arg
        for node in plan.nodes
        for place, arg in enumerate(node.args)
        if scope(arg) != (node.value.key if node.op == "loop" and place // len(node.value.state) > 0 else scope(node))
    }

    def name(node: Node, label: str) -> None:
        count = 0 if label else 1
        while (chosen := f"{label}_{count + 1}" if label and count else label or f"v{count}") in taken:
            count += 1
        taken.add(chosen)
        plan.names[node] = chosen

    size: dict[Node, int] = {}
    for node in plan.nodes:
        size[node] = 1 + sum(size[arg] for arg in node.args)
        if node.op in _LEAVES:
            size[node] = 0
            if node.op == "state":
                name(node, node.label)
        elif node.label or uses[node] > 1 or node in crossing or node.op in ("loop", "lookup") or size[node] > _LONGEST:
            size[node] = 0
            name(node, node.label or (node.op if node.op in ("loop", "lookup") else ""))
            plan.statements.setdefault(scope(node), []).append(node)
    for node in plan.nodes:
        for variable in node.value.state if node.op == "loop" else ():
            if variable not in plan.names:
                name(variable, variable.label)
    return plan
