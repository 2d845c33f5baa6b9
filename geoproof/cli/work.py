"""What the commands share: naming methods, and doing long work on every core with a progress bar."""

import os
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from geoproof.errors import GeoproofError

T = TypeVar("T")

Targets = Annotated[
    list[str] | None,
    typer.Argument(metavar="[TARGET]...", help="Method codes or names, or formula files (.py); none means all."),
]


def keys_of(targets: Sequence[str] | None) -> list[Any]:
    """Something small for each method that `definition_of` turns into the method, in any process."""
    from geoproof.formulas.catalogue import definitions
    from geoproof.formulas.own_file import methods_of
    from geoproof.runtime import catalogue

    def keys(target: str) -> list[Any]:
        if target.lower().endswith(".py"):
            return [(Path(target).resolve(), place) for place in range(len(methods_of(Path(target))))]
        if target.isascii() and target.isdigit() and len(target) < 10 and int(target) in definitions():
            return [int(target)]
        return [catalogue.method(target).code]

    return list(dict.fromkeys(key for target in targets for key in keys(target))) if targets else list(definitions())


def distinct(keys: Sequence[Any]) -> Sequence[Any]:
    """The keys, for work that writes a file for each."""
    names = Counter(definition_of(key).slug for key in keys)
    if twice := [name for name, count in names.items() if count > 1]:
        raise GeoproofError(f"Two targets are both called {twice[0]}. Take them one at a time.")
    return keys


def definition_of(key: Any) -> Any:
    from geoproof.formulas.catalogue import definition
    from geoproof.formulas.own_file import methods_of

    return methods_of(key[0])[key[1]] if isinstance(key, tuple) else definition(key)


def _cores() -> int:
    if jobs := os.environ.get("GEOPROOF_JOBS", "").strip():
        return max(int(jobs), 1) if jobs.isdigit() else 1
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def each(function: Callable[[Any], T], keys: Sequence[Any], label: str) -> list[T]:
    """The function's results, in the order of the keys."""
    from concurrent.futures import ProcessPoolExecutor

    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    workers = min(_cores(), len(keys) // 2)
    pool = ProcessPoolExecutor(workers) if workers > 1 else None
    try:
        results, done = (pool.map if pool else map)(function, keys), []
        console = Console(stderr=True)
        columns = *Progress.get_default_columns(), MofNCompleteColumn()
        with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as progress:
            task = progress.add_task(label, total=len(keys))
            for result in results:
                done.append(result)
                progress.advance(task)
                if not console.is_terminal and len(done) % 25 == 0:
                    print(f"{label}: {len(done)} of {len(keys)}", file=sys.stderr)
        return done
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)
