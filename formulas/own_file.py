"""Running a user's own formula file, and finding the methods that it defines."""

import sys
import traceback
from collections import Counter
from contextlib import redirect_stdout
from functools import lru_cache
from pathlib import Path
from types import ModuleType

from geoproof.errors import GeoproofError
from geoproof.formulas import catalogue
from geoproof.formulas.language.method import Method
from geoproof.formulas.language.symbols import FormulaError


def methods_of(path: Path) -> list[Method]:
    """The file is Python, and is run. Methods that it imports from the package are not its own."""
    try:
        return _load(path.resolve(), path.read_bytes())
    except OSError as error:
        raise GeoproofError(f"Cannot read the formula file {path}: {error.strerror}.") from None


@lru_cache(maxsize=16)
def _load(path: Path, source: bytes) -> list[Method]:
    imported = {method for module in catalogue.modules() for method in catalogue.methods_in(module)}
    module = sys.modules[f"_own_{path.stem}"] = ModuleType(f"_own_{path.stem}")
    module.__file__ = str(path)
    sys.path.append(str(path.parent))  # so that it can import its neighbours
    try:
        with redirect_stdout(sys.stderr):  # standard output may be JSON
            exec(compile(source, path, "exec"), vars(module))
            own = [method for method in catalogue.methods_in(module) if method not in imported]
            for method in own:
                _adopt(method, path, alone=len(own) == 1)
    except (Exception, SystemExit) as error:
        raise FormulaError(_located(error, path)) from None
    finally:
        sys.path.remove(str(path.parent))
    if not own:
        raise FormulaError(f"{path.name} defines no method. Decorate a function with @method from geoproof.formulas.")
    if twice := [slug for slug, count in Counter(method.slug for method in own).items() if count > 1]:
        raise FormulaError(f"{path.name} defines {twice[0]} twice. Give each method its own name.")
    return own


def _adopt(method: Method, path: Path, alone: bool) -> None:
    """A method with an EPSG code and no example file of its own is held to the package's examples for that code."""
    method.file = path
    beside = path.with_suffix(".toml" if alone else f".{method.slug}.toml")
    if method.examples:
        method.examples = path.parent / method.examples
        if not method.examples.is_file():
            raise FormulaError(f"{method}: its example file {method.examples} does not exist.")
    elif beside.exists() or not method.code:
        method.examples = beside
    if not method.undefined:
        _ = method.formula  # traced now, so that a mistake in the function is reported with its line


def _located(error: BaseException, path: Path) -> str:
    lines = [x.lineno for x in traceback.extract_tb(error.__traceback__) if x.filename == str(path)]
    if isinstance(error, SyntaxError):
        return f"{path.name}, line {error.lineno}: SyntaxError: {error.msg}"
    cause = str(error) if isinstance(error, GeoproofError) else f"{type(error).__name__}: {error}"
    return f"{path.name}{f', line {lines[-1]}' if lines else ''}: {cause}"
