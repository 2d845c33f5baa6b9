"""A method's C source and header."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import jinja2

from geoproof import units
from geoproof.codegen.c.printer import CALLS, LIBM, Assign, Printer
from geoproof.codegen.c.stages import block_lines, scalar_lines
from geoproof.codegen.graph import Node
from geoproof.codegen.plan import Variant, routine_names, variants
from geoproof.codegen.printing import templates
from geoproof.codegen.schedule import Schedule, reachable, schedule
from geoproof.formulas.language.describe import describe
from geoproof.formulas.language.functions import EDGE_SLACK
from geoproof.formulas.language.method import Method
from geoproof.formulas.language.symbols import Expr, Parameter
from geoproof.runtime.catalogue import MethodInfo
from geoproof.runtime.execute import NOT_FINITE, OUTSIDE

SUPPORT_FILE = "geoproof_support.h"

_LANES = 16  # two of the widest vectors: a block is padded to a multiple, so every point takes the same instructions
_BLOCK = 128  # points, at most
_STACK = 4096  # doubles in a kernel's arrays, if it can be helped: they should stay in the first-level cache

_KEYWORDS = """auto break case char const continue default do double else enum extern float for goto if inline int long
register restrict return short signed sizeof static struct switch typedef union unsigned void volatile while asm bool
true false class new this"""
_MACROS = "NAN INFINITY NULL HUGE M_E M_PI M_PI_2 M_PI_4 M_LN2 linux unix sun near far isnan isfinite size_t"
_LOCALS = "i pass in out count causes cause start used lanes failed constants parameters refusal"


@dataclass
class _Kernel:
    name: str
    branch: str
    operations: int
    setup: list[str]
    guards: list[str]  # if one holds, the kernel is not the one for these parameters
    refusals: list[tuple[str, str]]
    constants: list[tuple[str, str]]  # the kernel's name for each, and the set-up's expression
    block: int
    arrays: list[str]
    inputs: list[str]
    body: list[str]
    results: list[str]


@cache
def _templates() -> jinja2.Environment:
    return templates("geoproof.codegen.c", literal=_literal, comment=_comment, identifier=_identifier)


def _literal(text: str) -> str:
    plain = (chr(x) if 32 <= x < 127 and chr(x) not in '"\\?' else f"\\{x:03o}" for x in text.encode())
    return f'"{"".join(plain)}"'


def _comment(text: Any) -> str:
    return str(text).replace("*/", "* /").replace("/*", "/ *").replace("??", "? ?")


@cache
def support_source() -> str:
    return _templates().get_template("support.h.j2").render(slack=repr(float(EDGE_SLACK)), lanes=_LANES)


@cache
def _reserved() -> frozenset[str]:
    defined = re.findall(r"^(?:#define|static inline[\w ]*) (\w+)", support_source(), re.MULTILINE)
    library = [name + suffix for name in LIBM.values() for suffix in ("", "l")]
    return frozenset([*f"{_KEYWORDS} {_MACROS} {_LOCALS}".split(), *defined, *library])


def _identifier(name: str) -> str:
    name = re.sub(r"[^A-Za-z0-9_]", lambda letter: f"u{ord(letter[0]):x}", name)
    name = "method_" * name[0].isdigit() + name
    return f"{name}_" if name in _reserved() else name


def _fresh(label: str, taken: set[str]) -> str:
    name, count = _identifier(label), 1
    while name in taken:
        name = f"{_identifier(label)}_{(count := count + 1)}"
    taken.add(name)
    return name


def _schedule(roots: Sequence[Node], taken: set[str], calls: bool) -> Schedule:
    """With `calls`, each call gets a statement of its own."""
    plan = schedule([*roots, *(node for node in reachable(roots) if calls and node.op in CALLS)], taken)
    plan.names = {node: name if name.isascii() else _fresh(name, taken) for node, name in plan.names.items()}
    return plan


def _argument(argument: Expr) -> Assign:
    """From a user's unit to the formula's. Dividing first keeps 90 degrees exactly pi / 2."""
    name, size = _identifier(argument.name), argument.kind.size if isinstance(argument, Parameter) else units.ONE
    divisor = 1 / size.ratio
    scaled = f" / {divisor.numerator}" * (divisor.numerator != 1) + f" * {divisor.denominator}" * (divisor % 1 != 0)
    return Assign(name, f"parameters->{name}{scaled}" + " * SETUP_PI" * size.pi_power)


def _setup(variant: Variant, arguments: Sequence[Expr]) -> tuple[list[str], Printer]:
    roots = [*(node for node, _ in (*variant.guards, *variant.refusals)), *variant.constants.values()]
    plan = _schedule(roots, {*_reserved(), *(_identifier(x.name) for x in arguments)}, calls=False)
    given = {node: _identifier(node.value) for node in plan.nodes if node.op == "input"}
    printer = Printer(plan, given, extended=True)
    read = [_argument(x) for x in arguments if _identifier(x.name) in given.values()]
    return list(scalar_lines([*read, *printer.statements()], set())), printer


def _kernel(name: str, variant: Variant, arguments: Sequence[Expr], causes: list[str], whole: bool) -> _Kernel:
    """`causes` receives those of the kernel's checks. With `whole`, a result that is not finite fails the point."""
    setup, extended = _setup(variant, arguments)
    taken = set(_reserved())
    inputs = {node: _fresh(node.value, taken) for node in variant.inputs}
    constants = {
        node: _fresh(node.value.name if node.value.is_Symbol else f"k{place}", taken)
        for place, node in enumerate(variant.constants, 1)
    }
    results = [_fresh(f"result{place}", taken) for place in range(len(variant.results))]
    plan = _schedule([*variant.results, *(node for node, _ in variant.checks)], taken, calls=True)
    printer = Printer(plan, inputs | constants, extended=False)

    checks = [(_all_finite(inputs.values()), NOT_FINITE), *((printer.condition(x), why) for x, why in variant.checks)]
    checks += [(_all_finite(results), OUTSIDE)] * whole
    causes += dict.fromkeys(why for _, why in checks if why not in causes)
    statements = [*printer.statements(), *map(Assign, results, map(printer.text, variant.results))]
    verdict = "0.0"
    for condition, why in reversed(checks):  # the first that fails has the last word
        text = f"where({condition}, {verdict}, {causes.index(why) + 1})"
        statements.append(Assign(verdict := "cause" if why == NOT_FINITE else _fresh("verdict", taken), text))
    arrays, body = block_lines(statements, [*inputs.values(), *results, "cause"])
    return _Kernel(
        name,
        variant.branch,
        plan.operations,
        setup,
        [f"!({extended.condition(x)})" if holds else extended.condition(x) for x, holds in variant.guards],
        [(extended.condition(node), why) for node, why in variant.refusals],
        [(constants[node], extended.text(source)) for node, source in variant.constants.items()],
        min(_BLOCK, max(_STACK // len(arrays) // _LANES, 1) * _LANES),
        arrays,
        list(inputs.values()),
        body,
        results,
    )


def _all_finite(names: Iterable[str]) -> str:
    return " & ".join(f"is_finite({name})" for name in names)


def _context(method: Method, names: Sequence[str]) -> dict[str, Any]:
    info = MethodInfo.from_record(describe(method))
    arguments, causes = method.formula.arguments, [NOT_FINITE, OUTSIDE]
    routines = {
        name: [
            _kernel(f"{name}_kernel{place}", variant, arguments, causes, whole="jacobian" not in name)
            for place, variant in enumerate(variants(method, name), 1)
        ]
        for name in names
    }
    fields = [_identifier(x.name) for x in arguments]
    return {
        "method": info,
        "prefix": _identifier(method.slug),
        "ellipsoids": [fields[2 * place : 2 * place + 2] for place in range(info.ellipsoids)],
        "parameters": [
            x for x in zip(fields[2 * info.ellipsoids :], info.parameters, strict=True) if x[1].kind.numeric
        ],
        "units": units,
        "routines": routines,
        "causes": causes,
        "support": SUPPORT_FILE,
    }


def files(method: Method) -> dict[str, str]:
    """The header and the source of all the method's routines, by file name."""
    context = _context(method, routine_names(method))
    return {f"{context['prefix']}.{x}": _templates().get_template(f"method.{x}.j2").render(context) for x in "hc"}


def library_source(method: Method, name: str) -> str:
    """One routine as a single file, with the fixed entry points that `geoproof.runtime.compiled` calls."""
    context = _context(method, [name])
    return _templates().get_template("library.c.j2").render(context, name=name, support_text=support_source())
