"""The options that settle how a table is read, for `transform` and `audit`.

@with_operation
@with_table_options
def command(chosen: Chosen, reading: Options, reverse: bool = False) -> None: ...
"""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from geoproof.tables.options import Options


def _option(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, show_default=False)


def table_options(
    columns: Annotated[
        str | None, _option("--columns", "A,B", "The coordinates' columns in axis order, by name or number from 1.")
    ] = None,
    delimiter: Annotated[
        str | None, _option("--delimiter", "NAME", "comma, semicolon, tab, space, pipe, or the character.")
    ] = None,
    decimal: Annotated[str | None, _option("--decimal", "point|comma", "The table's decimal mark.")] = None,
    encoding: Annotated[str | None, _option("--encoding", "NAME", "The table's encoding, such as cp1250.")] = None,
    header: Annotated[
        bool | None, typer.Option("--header/--no-header", help="Whether the table has a header.", show_default=False)
    ] = None,
    skip: Annotated[int, _option("--skip", "N", "Ignore the table's first N lines.")] = 0,
) -> Options:
    return Options(delimiter, decimal, encoding, columns, header, skip)


def with_table_options(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the options above in place of its argument `reading`, which receives them as Options."""
    shared = inspect.signature(table_options).parameters
    own = [x for x in inspect.signature(command, eval_str=True).parameters.values() if x.name != "reading"]
    merged = [*own, *(x.replace(kind=inspect.Parameter.KEYWORD_ONLY) for x in shared.values())]

    @functools.wraps(command)
    def wrapper(*arguments: Any, **options: Any) -> None:
        reading = table_options(**{name: options.pop(name) for name in shared})
        command(*arguments, reading=reading, **options)

    wrapper.__signature__ = inspect.Signature(merged)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {x.name: x.annotation for x in merged}
    return wrapper
