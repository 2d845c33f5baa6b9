"""Which statements read which arrays. Spent ones lose their names, and so are freed while still in the cache."""

from collections.abc import Iterator, Sequence

from geoproof.codegen.graph import Node
from geoproof.codegen.schedule import Schedule


def _named_arguments(plan: Schedule, nodes: Sequence[Node]) -> Iterator[Node]:
    for node in nodes:
        yield from [node] if node in plan.names or node.op == "input" else _named_arguments(plan, node.args)


def _reads(plan: Schedule, node: Node) -> set[Node]:
    """What a statement reads; for a loop, what any statement in it reads."""
    inner = plan.statements.get(node.value.key, []) if node.op == "loop" else []
    return set(_named_arguments(plan, node.args)).union(*(_reads(plan, x) for x in inner))


def outer_arrays(plan: Schedule, loop: Node) -> list[Node] | None:
    """The values of each point that a loop's body reads from outside. None if it reads an object that holds such."""
    key, count = loop.value.key, len(loop.value.state)
    body = plan.statements.get(key, [])
    read = set(_named_arguments(plan, loop.args[count:-1])).union(*(_reads(plan, x) for x in body))
    outer = sorted((x for x in read if key not in x.loops and not x.constant), key=lambda x: x.id)
    return None if any(x.op == "loop" for x in body) or any(x.op in ("loop", "lookup") for x in outer) else outer


def reuse_names(plan: Schedule, roots: Sequence[Node]) -> None:
    """A value that has a step's name keeps it. Each scope reuses only its own temporaries."""
    loops = {node.value.key: node for node in plan.nodes if node.op == "loop"}
    for key, statements in plan.statements.items():
        kept = set(_named_arguments(plan, roots if key is None else loops[key].args))
        reads = [_reads(plan, node) for node in statements]
        last = {read: place for place, found in enumerate(reads) for read in found}
        own = {x for x in statements if not x.label and x.op not in ("loop", "lookup")}
        free: list[str] = []
        for place, node in enumerate(statements):
            spent = [x for x in (reads[place] & own) - kept if last[x] == place]
            free += [plan.names[x] for x in sorted(spent, key=lambda x: x.id)]
            if node in own and free:
                plan.names[node] = free.pop()
