"""A method laid out for reading: sections of lines, which are then printed as text or typeset."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from inspect import signature

from sympy import Basic, Symbol

from geoproof import epsg
from geoproof.derive.explain import summary
from geoproof.derive.programs import Derivation, derivations
from geoproof.formulas.language.functions import Special, working_form
from geoproof.formulas.language.method import Method
from geoproof.formulas.language.series import Series
from geoproof.formulas.language.steps import Assign, Group, Iterate, Require, Step, flatten, writes
from geoproof.formulas.language.symbols import Expr

EQUALS, BECOMES, MUST_EQUAL = " = ", " <- ", " == "


@dataclass(frozen=True)
class Line:
    parts: Sequence[str | Expr]  # words, signs and expressions
    remark: str = ""
    working: Expr = None  # the working form of a step that has two
    depth: int = 0


@dataclass(frozen=True)
class Section:
    title: str
    lines: Sequence[Line]


def introduction(method: Method) -> Iterator[str]:
    if method.deprecated:
        yield "Deprecated by EPSG" + (f"; its successor is {method.successor}." if method.successor else ".")
    if method.undefined:
        yield f"Undefined: {method.undefined}"
        return
    formula = method.formula
    source, target = (", ".join(f"{x.name} ({x.label})" for x in axes) for axes in (method.operands, formula.target))
    yield f"From {source} to {target}. Formula hash {formula.hash}."
    if method.parent:
        yield f"The formula is that of {method.root}."
    if method.irreversible:
        yield f"No reverse: {method.irreversible}"
    elif not epsg.methods().get(method.code or 0, {}).get("reversible", True):
        yield "EPSG marks it irreversible, but an inverse exists and is derived."
    yield from method.notes


def parameters(method: Method) -> list[tuple[int | None, Expr, str, str]]:
    """Each one's EPSG code, symbol in the formula, name, and the unit of a bare number."""
    pairs = zip(method.parameters, () if method.undefined else method.formula.parameters, strict=False)
    return [(own.code, symbol, own.title, own.kind.unit) for own, symbol in pairs]


def sections(method: Method) -> Iterator[Section]:
    if not method.undefined:
        found = list(_branches(method))
        yield from found
        if functions := _functions([line for section in found for line in section.lines]):
            yield Section("Functions used above", functions)


def _functions(lines: Sequence[Line]) -> list[Line]:
    """The definition of each special function in the lines, and in those definitions."""
    defined: dict[type, Line] = {}
    pending = [x for line in lines for x in (*line.parts, line.working) if isinstance(x, Basic)]
    for expr in pending:
        for kind in sorted({type(x) for x in expr.atoms(Special)} - set(defined), key=str):
            if issubclass(kind, Series):
                defined[kind] = _series(min((x for x in expr.atoms(Series) if type(x) is kind), key=str))
                continue
            call = kind(*map(Symbol, signature(kind.definition).parameters))
            defined[kind] = Line((call, EQUALS, call.expanded()))
            pending.append(call.expanded())
    return list(defined.values())


def _series(call: Series) -> Line:
    if call.by is not None:
        whole = type(call).__base__
        assert whole is not None
        return Line((call, EQUALS, "the derivative of ", whole(*call.args), " by ", call.args[call.by]))
    return Line((call, EQUALS, call.total(2, *call.args), " + ..."), call.__doc__ or "")


def _branches(method: Method) -> Iterator[Section]:
    for derivation in derivations(method.formula):
        branch = derivation.branch
        case = f", {branch.name} case" * (len(method.formula.branches) > 1)
        yield Section(f"Forward{case} (radians and metres)", list(_lines(branch.forward.steps)))
        if not method.irreversible:
            forward = {x.symbol: x for x in derivation.forward.working().steps if isinstance(x, Assign)}
            fresh = [x for x in derivation.reverse.steps if not (isinstance(x, Assign) and forward.get(x.symbol) == x)]
            yield Section(f"Derived reverse{case}: {summary(method)}", list(_lines(fresh)))
        if branch.published:
            own = [x for x in branch.published.steps if x not in branch.forward.steps]
            yield Section(f"Published reverse{case}", list(_lines(own)))
        yield Section(f"Jacobian{case}, by the chain rule", list(_jacobian(derivation)))


def _jacobian(derivation: Derivation) -> Iterator[Line]:
    formula, known = derivation.formula, set().union(*map(writes, flatten(derivation.forward.steps)))
    yield from _lines(x for x in derivation.jacobian.steps if not writes(x) <= known)
    pairs = ((y, x) for y in formula.target for x in formula.source)
    for (y, x), value in zip(pairs, derivation.jacobian.results, strict=True):
        yield Line((Symbol(f"d({y.name})/d({x.name})"), EQUALS, value), f"per {x.kind.unit}")


def _listed(items: Iterable[Sequence[str | Expr]]) -> list[str | Expr]:
    return [part for item in items for part in (", ", *item)][1:]


def _indented(lines: Iterable[Line]) -> Iterator[Line]:
    return (replace(line, depth=line.depth + 1) for line in lines)


def _lines(steps: Iterable[Step]) -> Iterator[Line]:
    for step in steps:
        if isinstance(step, Assign):
            working = working_form(step.expr)
            yield Line((step.symbol, EQUALS, step.expr), step.note, working if working != step.expr else None)
        elif isinstance(step, Require):
            yield Line(("require ", step.condition), f"else {step.cause}")
        elif isinstance(step, Group):
            yield Line((f"block: {step.title}",))
            yield from _indented(_lines(step.body))
        elif isinstance(step, Iterate):
            start = _listed((x, EQUALS, first) for x, first in zip(step.state, step.start, strict=True))
            times = f"{step.times} times" if step.times else "until settled"
            yield Line(("from ", *start, f", repeat {times}:"), step.note)
            yield from _indented(_lines(step.body))
            yield from _indented(Line((x, BECOMES, new)) for x, new in zip(step.state, step.update, strict=True))
        else:
            yield Line(("solve for ", *_listed((x,) for x in step.unknowns), ":"))
            yield from _indented(_lines(step.body))
            yield from _indented(Line((x.left, MUST_EQUAL, x.right)) for x in step.equations)
