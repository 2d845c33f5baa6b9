"""`geoproof show`."""

from collections.abc import Iterable
from typing import Annotated, Any

import typer

from geoproof.cli.work import definition_of, keys_of


def _section(title: str, lines: Iterable[tuple[str, str]]) -> None:
    print(f"\n{title}")
    for line, remark in lines:
        print(f"  {line}" + (f"    # {remark}" if remark else ""))


def _head(method: Any) -> None:
    from geoproof import epsg

    print(method)
    if method.deprecated:
        print("Deprecated by EPSG" + (f"; its successor is {method.successor}." if method.successor else "."))
    if method.undefined:
        print(f"Undefined: {method.undefined}")
        return
    formula = method.formula
    source, target = (", ".join(f"{x.name} ({x.label})" for x in axes) for axes in (method.operands, formula.target))
    print(f"From {source} to {target}. Formula hash {formula.hash}.")
    if method.parent:
        print(f"The formula is that of {method.root}.")
    if not method.irreversible and not epsg.methods().get(method.code, {}).get("reversible", True):
        print("EPSG marks it irreversible, but an inverse exists and is derived.")
    for note in method.notes:
        print(note)
    pairs = zip(method.parameters, formula.parameters, strict=True)
    _section("Parameters", ((f"{p.code or '':<5} {x.name:<8} {p.title} [{p.kind.unit}]", "") for p, x in pairs))


def command(target: Annotated[str, typer.Argument(help="A method's code or name.")]) -> None:
    """Show a method's parameters, steps, derived reverse and Jacobian."""
    from geoproof.derive.explain import lines, summary, text
    from geoproof.derive.programs import derivations
    from geoproof.formulas.language.steps import Assign, flatten, writes

    for method in map(definition_of, keys_of([target])):
        _head(method)
        for derivation in () if method.undefined else derivations(method.formula):
            formula, branch = derivation.formula, derivation.branch
            case = f", {branch.name} case" * (len(formula.branches) > 1)
            _section(f"Forward{case} (radians and metres)", lines(branch.forward.steps))
            forward = {x.symbol: x for x in derivation.forward.working().steps if isinstance(x, Assign)}

            def fresh(steps: Iterable[Any], forward: dict[Any, Any] = forward) -> list[Any]:
                return [x for x in steps if not (isinstance(x, Assign) and forward.get(x.symbol) == x)]

            if method.irreversible:
                print(f"\nNo reverse: {method.irreversible}")
            else:
                _section(f"Derived reverse{case}: {summary(method)}", lines(fresh(derivation.reverse.steps)))
            if branch.published:
                own = [x for x in branch.published.steps if x not in branch.forward.steps]
                _section(f"Published reverse{case}", lines(own))
            known = set().union(*map(writes, flatten(derivation.forward.steps)))
            slopes = [x for x in derivation.jacobian.steps if not writes(x) <= known]
            entries = zip(
                ((y, x) for y in formula.target for x in formula.source), derivation.jacobian.results, strict=True
            )
            results = [(f"d({y.name})/d({x.name}) = {text(value)}", f"per {x.kind.unit}") for (y, x), value in entries]
            _section(f"Jacobian{case}, by the chain rule", [*lines(slopes), *results])
