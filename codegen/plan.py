"""A formula as kernels, ready for any target: one for each routine and each outcome of its parameter conditions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from sympy import S

from geoproof import units
from geoproof.codegen.graph import Graph, Node
from geoproof.codegen.lower import Lowering, PlainLowering
from geoproof.codegen.passes import angles
from geoproof.codegen.schedule import reachable
from geoproof.derive.programs import Derivation, derivations
from geoproof.formulas.language.functions import working_form
from geoproof.formulas.language.method import Method
from geoproof.formulas.language.steps import prune, split_constants, symbols_in
from geoproof.formulas.language.symbols import Expr, Parameter, as_expression


@dataclass
class Variant:
    """One kernel, and the set-up that computes its constants from the arguments (in a formula's units)."""

    branch: str
    guards: list[tuple[Node, bool]]  # set-up nodes, and the outcomes for which this kernel is valid
    refusals: list[tuple[Node, str]]  # set-up nodes that must hold, else the parameters are impossible
    constants: dict[Node, Node]  # from a constant of the kernel to the set-up node that computes it
    inputs: list[Node]
    results: list[Node]
    checks: list[tuple[Node, str]]


def routine_names(method: Method) -> list[str]:
    reverses = ["reverse"] * (not method.irreversible) + ["published_reverse"] * bool(
        method.formula.branches[0].published
    )
    return ["forward", *reverses, "jacobian", "parameter_jacobian"]


def variants(method: Method, name: str) -> list[Variant]:
    return [variant for derivation in derivations(method.formula) for variant in _explore(derivation, name)]


def _explore(derivation: Derivation, name: str) -> Iterator[Variant]:
    forced: list[bool] = []
    while True:
        decided: dict[Expr, bool] = {}
        yield _variant(derivation, name, forced, decided)
        path = list(decided.values())
        if True not in path:
            return
        forced = path[: len(path) - 1 - path[::-1].index(True)] + [False]


def _variant(derivation: Derivation, name: str, forced: list[bool], decided: dict[Expr, bool]) -> Variant:
    def decide(condition: Expr) -> bool:
        if not condition.free_symbols:
            return bool(condition)
        return decided.setdefault(condition, forced[len(decided)] if len(decided) < len(forced) else True)

    formula, branch, routine = derivation.formula, derivation.branch, derivation.routine(name).working()
    lowering = Lowering(formula.arguments, decide, series=name in ("forward", "reverse"))
    g, inputs = lowering.graph, []
    lengths = [
        x for x in formula.arguments if (x.kind == units.LENGTH if isinstance(x, Parameter) else x.name[0] == "a")
    ]
    lowering.lengths = dict.fromkeys(lengths + [x.symbol for x in routine.inputs if x.kind == units.LENGTH], 1)

    moving = [axis.symbol for axis in branch.forward.inputs]
    conditions = [working_form(condition) for condition, _ in branch.conditions]
    shared = split_constants(derivation.forward.steps, moving)[0]
    lowering.run(prune(shared, symbols_in(conditions), False))
    guards = [(lowering.constant(x), holds) for x, (_, holds) in zip(conditions, branch.conditions, strict=True)]

    for axis in routine.inputs:
        inputs.append(node := g.node("input", value=axis.label))
        if axis.kind.unit == "degree":
            g.degrees.add(node)
        if axis.kind == units.LATITUDE:
            g.latitudes.add(node)
            lowering.checks.append((g.node("le", g.node("abs", node), g.const(90)), "the latitude is beyond a pole"))
        lowering.values[axis.symbol] = g.scale(as_expression(axis.kind.size), node)
    lowering.run(routine.steps)
    results = [lowering.lower(result) for result in routine.results]
    for place, kind in enumerate(routine.kinds or ()):
        results[place] = angles.in_unit(g, results[place], as_expression(kind.size))
        if kind == units.LONGITUDE:
            results[place] = angles.wrap_degrees(g, results[place])
    checks = list(dict.fromkeys(x for x in lowering.checks if x[0].value is not S.true)) if routine.kinds else []

    needed = [x for x in reachable([*results, *(node for node, _ in checks)]) if x.constant and x.value.free_symbols]
    guards += decided.items()
    setup = PlainLowering(Graph(plain=True))
    setup.values = {x: setup.graph.node("input", value=x.name) for x in formula.arguments}
    setup.run(prune(lowering.constants, symbols_in([*(x.value for x in needed), *(x for x, _ in guards)])))
    return Variant(
        branch.name,
        [(setup.lower(condition), holds) for condition, holds in guards],
        setup.checks,
        {node: setup.lower(node.value) for node in needed},
        inputs,
        results,
        checks,
    )
