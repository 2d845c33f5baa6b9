"""`geoproof generate`."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from geoproof.cli.work import Targets, definition_of, distinct, each, keys_of
from geoproof.errors import GeoproofError
from geoproof.findings import FAILED, MethodFindings


def _module_file(key: Any) -> tuple[str, str]:
    from geoproof.codegen.tree import module_file

    return module_file(definition_of(key))


def _numpy_files(targets: Sequence[str] | None) -> dict[str, str]:
    from geoproof.codegen import tree

    roots = {definition_of(key).root: key for key in keys_of(targets) if not definition_of(key).undefined}
    files = dict(each(_module_file, list(roots.values()), "Generating"))
    return files | tree.shared_files(map(definition_of, keys_of(None)))


def _take_away(key: Any) -> tuple[MethodFindings, dict[str, str]]:
    from geoproof.verify.take_away import files

    return files(definition_of(key))


def _audited_files(targets: Sequence[str]) -> dict[str, str]:
    """A method that fails its checks gets no code."""
    from geoproof.reports import terminal
    from geoproof.verify.take_away import obstacle

    keys = distinct(keys_of(targets))
    if why := next(filter(None, (obstacle(definition_of(key)) for key in keys)), None):
        raise GeoproofError(why)
    findings, made = zip(*each(_take_away, keys, "Generating and verifying"), strict=True)
    if failed := [found for found in findings if found.status == FAILED]:
        print(f"{terminal.render(failed, detailed=False)}\nNothing was written.", file=sys.stderr)
        raise typer.Exit(1)
    return {name: text for files in made for name, text in files.items()}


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
    out: Annotated[
        Path | None, typer.Option(help="The folder to write. Each target gets code that stands alone.")
    ] = None,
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
    if not out and any(definition_of(key).file for key in keys_of(targets)):
        raise GeoproofError("A formula file needs --out DIR, the folder for its code.")
    if target == "c":
        files = _c_files(targets)
    else:
        files = _audited_files(targets) if targets and out else _numpy_files(targets)
    orphans = [] if targets or out else tree.orphans(folder, files)
    if check:
        stale = tree.stale(folder, files) + orphans
        advice = "Run it again without --check." if out else "Run `geoproof generate`."
        print(f"Stale: {', '.join(stale)}. {advice}" if stale else f"{len(files)} files are fresh.")
        raise typer.Exit(int(bool(stale)))
    for name in orphans:
        (folder / name).unlink()
    print(f"{len(tree.write(folder, files))} of {len(files)} files changed in {folder}.")
