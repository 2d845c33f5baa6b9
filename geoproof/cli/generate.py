"""`geoproof generate`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from geoproof.cli.work import Targets, definition_of, each, keys_of
from geoproof.errors import GeoproofError


def _module_file(key: Any) -> tuple[str, str]:
    from geoproof.codegen.tree import module_file

    return module_file(definition_of(key))


def command(
    targets: Targets = None,
    target: Annotated[str, typer.Option(help="The language: numpy.")] = "numpy",
    out: Annotated[Path | None, typer.Option(help="The folder to write, instead of the package's own.")] = None,
    check: Annotated[bool, typer.Option("--check", help="Write nothing; fail if a file is stale.")] = False,
) -> None:
    """Generate code from the formulas."""
    from geoproof import generated
    from geoproof.codegen import tree

    if target != "numpy":
        raise GeoproofError(f"--target must be numpy, not {target!r}.")
    folder = out or Path(generated.__file__).parent
    roots = {definition_of(key).root: key for key in keys_of(targets) if not definition_of(key).undefined}
    files = dict(each(_module_file, list(roots.values()), "Generating"))
    files |= tree.shared_files(map(definition_of, keys_of(None)))
    orphans = [] if targets or out else tree.orphans(folder, files)
    if check:
        stale = tree.stale(folder, files) + orphans
        print(f"Stale: {', '.join(stale)}. Run `geoproof generate`." if stale else f"{len(files)} files are fresh.")
        raise typer.Exit(int(bool(stale)))
    for name in orphans:
        (folder / name).unlink()
    print(f"{len(tree.write(folder, files))} of {len(files)} files changed in {folder}.")
