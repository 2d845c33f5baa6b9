"""`geoproof show`."""

from typing import Annotated, Any

import typer

from geoproof.cli.work import definition_of, keys_of


def _show(method: Any) -> None:
    from geoproof.derive.explain import text
    from geoproof.derive.outline import introduction, parameters, sections

    print(method, *introduction(method), sep="\n")
    if method.undefined:
        return
    print("\nParameters")
    for code, symbol, name, unit in parameters(method):
        print(f"  {code or '':<5} {symbol.name:<8} {name} [{unit}]")
    for section in sections(method):
        print(f"\n{section.title}")
        for line in section.lines:
            words = "".join(part if isinstance(part, str) else text(part) for part in line.parts)
            remark = line.remark or (f"= {text(line.working)}" if line.working is not None else "")
            print(f"  {'    ' * line.depth}{words}" + (f"    # {remark}" if remark else ""))


def command(target: Annotated[str, typer.Argument(help="A method's code or name, or a formula file (.py).")]) -> None:
    """Show a method's parameters, steps, derived reverse and Jacobian."""
    for key in keys_of([target]):
        _show(definition_of(key))
