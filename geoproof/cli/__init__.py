"""The command line: one thin module a command. Exit status 0 passed, 1 a check failed, 2 bad usage or input."""

import os
import sys
from importlib import import_module
from typing import Annotated

import typer

from geoproof._version import VERSION
from geoproof.errors import GeoproofError

# Each is a module here with a function `command`. A module imports what is heavy inside that function.
COMMANDS = {
    "report": "report",
    "verify": "verify",
    "list": "listing",
    "show": "show",
    "generate": "generate",
    "vectors": "vectors",
    "audit": "audit",
    "transform": "transform",
    "gigs": "gigs",
}

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for _name, _module in COMMANDS.items():
    app.command(_name)(import_module(f"{__name__}.{_module}").command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"geoproof {VERSION}")
        raise typer.Exit()


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Verify EPSG coordinate operation methods, generate their code, and judge other software by them."""


def main(arguments: list[str] | None = None) -> None:
    try:
        app(arguments, prog_name="geoproof")
    except GeoproofError as error:
        print(f"geoproof: {error}", file=sys.stderr)
        sys.exit(2)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
