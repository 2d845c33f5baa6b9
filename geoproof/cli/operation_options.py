"""OPERATION: the options by which `transform`, `vectors` and `audit` are told which operation is meant.

@with_operation
def command(chosen: Chosen, reverse: bool = False) -> None:
    results = chosen.operation.forward(*point, **chosen.given)
"""

import functools
import inspect
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from geoproof import units
from geoproof.errors import GeoproofError
from geoproof.registry.route import Route
from geoproof.runtime.ellipsoid import Ellipsoid
from geoproof.runtime.operation import Operation
from geoproof.runtime.operation import operation as from_method
from geoproof.runtime.quantities import exact


@dataclass(frozen=True)
class Chosen:
    operation: Operation
    given: dict[str, float]  # keywords for each call: "epoch" and "target_epoch", if they were given
    always_xy: bool
    grids: Path | None
    definition: str | None  # the code or text given to --crs or --operation, as pyproj would take it
    definition_file: str | None = None  # the file that it was read from


@dataclass(frozen=True)
class Unnamed:
    """No operation was named, which a command allows by the annotation `Chosen | Unnamed`."""

    grids: Path | None


def _option(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, show_default=False)


def choose(
    crs: Annotated[
        str | None, _option("--crs", "CODE", "A projected CRS: an EPSG code, or WKT or PROJJSON, or a file of either.")
    ] = None,
    operation: Annotated[
        str | None, _option("--operation", "CODE", "A transformation or conversion, given in the same ways.")
    ] = None,
    method: Annotated[str | None, _option("--method", "CODE", "A method's EPSG code or name.")] = None,
    param: Annotated[
        list[str] | None, _option("--param", "KEY=VALUE", "A parameter of --method, by code or name. Repeat it.")
    ] = None,
    ellipsoid: Annotated[
        str | None, _option("--ellipsoid", "NAME", "An EPSG name or code, or a=...,rf=... or a=...,b=...")
    ] = None,
    target_ellipsoid: Annotated[
        str | None, _option("--target-ellipsoid", "NAME", "The target's ellipsoid, for a datum shift.")
    ] = None,
    grids: Annotated[Path | None, _option("--grids", "DIR", "The folder that holds the grid files.")] = None,
    always_xy: Annotated[
        bool, typer.Option("--always-xy", help="Longitude before latitude, and easting before northing.")
    ] = False,
    epoch: Annotated[
        str | None, _option("--epoch", "YEAR", "The coordinates' epoch, for a time-dependent method.")
    ] = None,
    target_epoch: Annotated[
        str | None, _option("--target-epoch", "YEAR", "The epoch that point motion leads to.")
    ] = None,
    backend: Annotated[str, _option("--backend", "numpy|c", "What runs the arithmetic; numpy by default.")] = "numpy",
    threads: Annotated[int, _option("--threads", "N", "How many threads may work; 1 by default.")] = 1,
) -> Chosen:
    from geoproof.registry import lookup, uniform

    if sum(x is not None for x in (crs, operation, method)) != 1:
        raise GeoproofError("Name the operation with exactly one of --crs, --operation and --method.")
    unused = {"--param": param, "--target-ellipsoid": target_ellipsoid, "--ellipsoid": crs and ellipsoid}
    if method is None and (extra := [name for name, value in unused.items() if value]):
        raise GeoproofError(f"{extra[0]} goes with --method: {'--crs' if crs else '--operation'} defines its own.")
    running: dict[str, Any] = {"backend": backend, "threads": threads}
    definition = None if method is not None else _definition(crs or operation or "")
    if crs is not None:
        made = lookup.from_crs(definition, always_xy=always_xy, grids=grids, **running)
    elif method is None:
        shape = _ellipsoid(ellipsoid)
        made = lookup.from_operation(definition, always_xy=always_xy, grids=grids, ellipsoid=shape, **running)
    else:
        shapes = {"ellipsoid": _ellipsoid(ellipsoid), "target_ellipsoid": _ellipsoid(target_ellipsoid)}
        made = from_method(method, _parameters(method, param or [], grids), **shapes, **running)
        made = uniform.with_east_first(made) if always_xy else made
    route = uniform.route_of(made)
    epochs = {"epoch": epoch, "target_epoch": target_epoch}
    given = {name: _epoch(route, name, text) for name, text in epochs.items() if text is not None}
    file = next((x for x in (crs, operation) if x and not x.isdigit() and os.path.isfile(x)), None)
    return Chosen(made, given, always_xy, grids, definition, file)


def with_operation(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the options of `choose` in place of its first argument, which receives what they name.

    An option that the command declares itself stays its own.
    """
    first, *own = inspect.signature(command, eval_str=True).parameters.values()
    shared = {k: x for k, x in inspect.signature(choose).parameters.items() if k not in [y.name for y in own]}
    merged = [x.replace(kind=inspect.Parameter.KEYWORD_ONLY) for x in (*shared.values(), *own)]

    @functools.wraps(command)
    def wrapper(**options: Any) -> None:
        named = {name: options.pop(name) for name in shared}
        stated = {name for name, x in named.items() if x not in (shared[name].default, [])}
        unnamed = first.annotation == Chosen | Unnamed and stated <= {"grids"}
        command(Unnamed(named["grids"]) if unnamed else choose(**named), **options)

    wrapper.__signature__ = inspect.Signature(merged)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {x.name: x.annotation for x in merged}
    return wrapper


def _definition(text: str) -> str:
    if text.isdigit():
        return f"EPSG:{text}"
    if not os.path.isfile(text):
        return text
    try:
        return Path(text).read_text(encoding="utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise GeoproofError(f"Cannot read a definition from {text}: {error}.") from None


def pairs_of(items: list[str], option: str) -> list[tuple[str, str]]:
    pairs = [item.partition("=") for item in items]
    for item, (key, equals, _) in zip(items, pairs, strict=True):
        if not (key.strip() and equals):
            raise GeoproofError(f"{option} takes KEY=VALUE, not {item!r}.")
    return [(key.strip(), value.strip()) for key, _, value in pairs]


def _parameters(method: str, items: list[str], grids: Path | None) -> list[tuple[str, Any]]:
    """A grid file that is not where its path says is looked for in --grids."""
    from geoproof.registry.grid_files import grid_folder, in_folder
    from geoproof.runtime import catalogue
    from geoproof.runtime.binding import find_parameter

    info, folder = catalogue.method(method), grid_folder(grids)
    return [
        (key, x if find_parameter(info, key).kind != units.FILE or os.path.exists(x) else in_folder(x, folder) or x)
        for key, x in pairs_of(items, "--param")
    ]


def _ellipsoid(text: str | None) -> Any:
    if text is None or "=" not in text:
        return text
    pairs = pairs_of(text.split(","), "--ellipsoid")
    if sorted(key for key, _ in pairs) not in (["a"], ["a", "rf"], ["a", "b"]):
        raise GeoproofError(f"An ellipsoid is a name, a code, a=...,rf=..., a=...,b=... or a=... alone, not {text!r}.")
    return Ellipsoid(**dict(pairs))


def _epoch(route: Route, name: str, text: str) -> float:
    option = f"--{name.replace('_', '-')}"
    if name not in [axis.name for axis in route.given]:
        raise GeoproofError(f"{route} takes no {option}.")
    try:
        return float(exact(text, units.EPOCH))
    except GeoproofError as error:
        raise GeoproofError(f"{option}: {error}") from None
