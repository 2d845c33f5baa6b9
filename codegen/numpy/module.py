"""A method's module of NumPy kernels."""

import keyword
import re
from dataclasses import dataclass
from functools import cache
from typing import Any

import jinja2

from geoproof import units
from geoproof.codegen.numpy.printer import SUPPORT, Printer
from geoproof.codegen.numpy.temporaries import reuse_names
from geoproof.codegen.plan import Variant, routine_names, variants
from geoproof.codegen.printing import templates
from geoproof.codegen.schedule import reachable, schedule
from geoproof.formulas.language.functions import EDGE_SLACK
from geoproof.formulas.language.method import Method
from geoproof.formulas.language.symbols import Expr, Parameter

MAKER = "_make_"  # in a module that stands alone, before the name of each function that makes a kernel
_RESERVED = {*SUPPORT, *keyword.kwlist, "np", "kernel", "Any", "Kernel"}


@dataclass
class _Function:
    name: str
    branch: str
    operations: int
    setup: list[str]
    inputs: list[str]
    body: list[str]
    results: list[str]
    checks: list[tuple[str, str]]


@cache
def _templates() -> jinja2.Environment:
    return templates("geoproof.codegen.numpy", python=repr, prose=_prose)


def _prose(text: object) -> str:
    """On one line, and safe inside a docstring."""
    return " ".join(re.sub(r'["\\]', " ", str(text)).split())


def render(template: str, **context: Any) -> str:
    return _templates().get_template(template).render(context)


def support_source() -> str:
    return render("support.py.j2", slack=repr(float(EDGE_SLACK)))


def module_source(method: Method) -> str:
    """The module that geoproof's runtime loads."""
    routines, body = _kernels(method, "")
    used = [name for name in SUPPORT if re.search(rf"(?<![\w.]){name}\b" + r"\(" * (name != "PI"), body)]
    imported = sorted([*used, "Kernel"], key=lambda name: (not name.isupper(), not name[0].isupper(), name))
    return render("module.py.j2", method=method, routines=routines, body=body, imported=imported)


def standalone_source(method: Method) -> str:
    """The same kernels with all that they need, and a class to call them through."""
    routines, body = _kernels(method.root, MAKER)
    context = {"method": method, "shapes": _shapes(method), "keywords": keywords(method), "routines": routines}
    return render("standalone.py.j2", support=support_source().partition("\n")[2], body=body, **context)


def keywords(method: Method) -> list[str]:
    """Those that the class of a module that stands alone takes."""
    return [*(x for pair in _shapes(method) for x in pair), *(p.name for p in method.parameters if p.kind.numeric)]


def _shapes(method: Method) -> list[tuple[str, str]]:
    return [("a", "rf"), ("a_t", "rf_t")][: method.formula.ellipsoids]


def _kernels(method: Method, prefix: str) -> tuple[dict[str, list[_Function]], str]:
    arguments = method.formula.arguments
    routines: dict[str, list[_Function]] = {}
    for name in routine_names(method):
        found = variants(method, name)
        labels = [prefix + name] if len(found) == 1 else [f"_{name}_{place}" for place in range(1, len(found) + 1)]
        routines[name] = [_function(label, variant, arguments) for label, variant in zip(labels, found, strict=True)]
    return routines, render("functions.py.j2", routines=routines, arguments=[x.name for x in arguments], prefix=prefix)


def _conversion(argument: Expr) -> str:
    """From a user's unit to the formula's. Dividing first keeps 90 degrees exactly PI / 2."""
    size = argument.kind.size
    return f"{argument} = {argument} / {1 / size.ratio}" + " * PI" * size.pi_power


def _function(name: str, variant: Variant, arguments: tuple[Expr, ...]) -> _Function:
    taken = _RESERVED | {x.name for x in arguments} | {x.value for x in variant.inputs}
    guards, refusals = [x for x, _ in variant.guards], [x for x, _ in variant.refusals]
    plan = schedule([*guards, *refusals, *variant.constants.values()], taken)
    given = {node: node.value for node in plan.nodes if node.op == "input"}
    printer = Printer(plan, given, extended=True)
    parameters = [x for x in arguments if isinstance(x, Parameter) and x.name in given.values()]
    setup = [_conversion(x) for x in parameters if x.kind.size != units.ONE]
    early = set(reachable(guards))
    setup += printer.statements(only=early)
    for node, holds in variant.guards:
        setup += [f"if not np.all({printer.text(node)}):" if holds else f"if {printer.text(node)}:", "    return None"]
    setup += printer.statements(only=set(plan.nodes) - early)
    for node, cause in variant.refusals:
        setup += [f"if not np.all({printer.text(node)}):", f"    raise ValueError({cause!r})"]

    files = {x for x in parameters if not x.kind.numeric}
    names = {node: printer.text(source) for node, source in variant.constants.items() if node.value in files}
    numbers = {node: source for node, source in variant.constants.items() if node.value not in files}
    spare = (f"k{count}" for count in range(1, 10**6) if f"k{count}" not in taken)
    for node, source in numbers.items():
        names[node] = printer.names[source] if source in printer.names else next(spare)
        if source not in printer.names:
            taken.add(names[node])
            setup.append(f"{names[node]} = {printer.text(source)}")
    if listed := list(dict.fromkeys(names[node] for node in numbers)):
        setup.append(f"[{', '.join(listed)}] = floats({', '.join(listed)})")

    # The kernel may reuse the name of a set-up value that it does not read.
    taken = _RESERVED | set(names.values()) | {x.value for x in variant.inputs}
    roots = [*variant.results, *(node for node, _ in variant.checks)]
    plan = schedule(roots, taken)
    reuse_names(plan, roots)
    printer = Printer(plan, names | {node: node.value for node in variant.inputs}, extended=False)
    return _Function(
        name,
        variant.branch,
        plan.operations,
        setup,
        [node.value for node in variant.inputs],
        list(printer.statements()),
        [printer.text(node) for node in variant.results],
        [(printer.text(node), repr(cause)) for node, cause in variant.checks],
    )
