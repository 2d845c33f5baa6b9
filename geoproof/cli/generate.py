"""`geoproof generate`."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from geoproof.cli.work import Targets, definition_of, each, keys_of
from geoproof.errors import GeoproofError


def _module_file(key: Any) -> tuple[str, str]:
    from geoproof.codegen.tree import module_file

    return module_file(definition_of(key))


def _numpy_files(targets: Sequence[str] | None) -> dict[str, str]:
    from geoproof.codegen import tree

    roots = {definition_of(key).root: key for key in keys_of(targets) if not definition_of(key).undefined}
    files = dict(each(_module_file, list(roots.values()), "Generating"))
    return files | tree.shared_files(map(definition_of, keys_of(None)))


def _c_pair(key: Any) -> dict[str, str]:
    from geoproof.codegen.c.source import files

    return files(definition_of(key))


def _c_files(targets: Sequence[str] | None) -> dict[str, str]:
    """A method that has no C code is an error if it was named, and is otherwise left out."""
    from geoproof.codegen.c.source import SUPPORT_FILE, support_source
    from geoproof.formulas.language.describe import describe
    from geoproof.runtime.catalogue import MethodInfo
    from geoproof.runtime.compiled import obstacle

    obstacles = {key: obstacle(MethodInfo.from_record(describe(definition_of(key)))) for key in keys_of(targets)}
    if found := list(filter(None, obstacles.values())):
        if targets:
            raise GeoproofError(found[0])
        print(f"Left out: {len(found)} methods that read a grid or have no formula.", file=sys.stderr)
    pairs = each(_c_pair, [key for key, why in obstacles.items() if not why], "Generating")
    return {SUPPORT_FILE: support_source()} | {name: text for pair in pairs for name, text in pair.items()}


def command(
    targets: Targets = None,
    target: Annotated[str, typer.Option(help="The language: numpy, or c, which needs --out.")] = "numpy",
    out: Annotated[Path | None, typer.Option(help="The folder to write, instead of the package's own.")] = None,
    check: Annotated[bool, typer.Option("--check", help="Write nothing; fail if a file is stale.")] = False,
) -> None:
    """Generate code from the formulas."""
    from geoproof import generated
    from geoproof.codegen import tree

    if target not in ("numpy", "c"):
        raise GeoproofError(f"--target must be numpy or c, not {target!r}.")
    if target == "c" and not out:
        raise GeoproofError("--target c needs --out DIR, the folder for the sources and headers.")
    folder = out or Path(generated.__file__).parent
    files = _c_files(targets) if target == "c" else _numpy_files(targets)
    orphans = [] if targets or out else tree.orphans(folder, files)
    if check:
        stale = tree.stale(folder, files) + orphans
        advice = "Run it again without --check." if out else "Run `geoproof generate`."
        print(f"Stale: {', '.join(stale)}. {advice}" if stale else f"{len(files)} files are fresh.")
        raise typer.Exit(int(bool(stale)))
    for name in orphans:
        (folder / name).unlink()
    print(f"{len(tree.write(folder, files))} of {len(files)} files changed in {folder}.")
