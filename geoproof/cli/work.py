"""What the commands share: naming methods, and doing long work on every core with a progress bar."""

import os
import sys
from collections.abc import Callable, Sequence
from typing import Annotated, Any, TypeVar

import typer

T = TypeVar("T")

Targets = Annotated[
    list[str] | None, typer.Argument(metavar="[TARGET]...", help="Method codes or names; none means all.")
]


def keys_of(targets: Sequence[str] | None) -> list[Any]:
    """Something small for each method that `definition_of` turns into the method, in any process."""
    from geoproof.formulas.catalogue import definitions
    from geoproof.runtime import catalogue

    if not targets:
        return list(definitions())
    codes = (
        int(x) if x.isascii() and x.isdigit() and len(x) < 10 and int(x) in definitions() else catalogue.method(x).code
        for x in targets
    )
    return list(dict.fromkeys(codes))


def definition_of(key: Any) -> Any:
    from geoproof.formulas.catalogue import definition

    return definition(key)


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
