"""Kernels in C: finding a routine's source, and calling its library. Only a cold cache loads sympy."""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from geoproof._version import VERSION
from geoproof.errors import GeoproofError
from geoproof.runtime.catalogue import MethodInfo
from geoproof.runtime.compiler import Compiler, cache_folder, cached, digest, find_compiler, load
from geoproof.runtime.execute import WritingKernel

if TYPE_CHECKING:
    from geoproof.formulas.language.method import Method

_BUILDING = threading.Lock()


def obstacle(method: MethodInfo) -> str | None:
    """Why the method has no C code, if it has none."""
    if method.undefined:
        return f"{method} is undefined: {method.undefined}"
    if any(parameter.kind.dimension == "file" for parameter in method.parameters):
        return f"{method} reads a grid file, and so has no C code. Use NumPy for it."
    return None


@cache
def _generator() -> str:
    """Changes with any file on which generated source depends."""
    specs = filter(None, (find_spec(f"geoproof.{name}") for name in ("formulas", "derive", "codegen")))
    folders = [Path(folder) for spec in specs for folder in spec.submodule_search_locations or ()]
    files = [path for folder in folders for path in sorted(folder.rglob("*")) if path.suffix in (".py", ".j2")]
    return digest(VERSION, *(path.read_bytes() for path in files))


def _generate(method: MethodInfo, name: str, definition: Method | None) -> bytes:
    from geoproof.codegen.c.source import library_source
    from geoproof.formulas import catalogue

    definition = definition or catalogue.definition(method.code or 0)
    if definition.formula.hash != method.formula_hash:
        raise GeoproofError(f"{method}: the table of methods was made from another formula. Run `geoproof generate`.")
    return library_source(definition.root, name).encode()


def _source(method: MethodInfo, name: str, definition: Method | None) -> bytes:
    if definition:
        return _generate(method, name, definition)
    stem = f"{method.module}_{name}-{digest(_generator(), method.formula_hash or '')}"
    return cached(stem, ".c", lambda draft: draft.write_bytes(_generate(method, name, None))).read_bytes()


class _Library:
    """The entry points of codegen/c/templates/library.c.j2."""

    def __init__(self, library: ctypes.CDLL) -> None:
        self.init, self.run, self.cause = library.geoproof_init, library.geoproof_run, library.geoproof_cause
        self.init.restype = self.cause.restype = ctypes.c_char_p
        self.run.restype = ctypes.c_size_t
        self.run.argtypes = ctypes.c_void_p, ctypes.c_size_t, ctypes.c_void_p, ctypes.c_void_p
        self.state_size, self.inputs, self.outputs = (
            ctypes.c_size_t.in_dll(library, f"geoproof_{name}").value for name in ("state_size", "inputs", "outputs")
        )


@cache
def _library(method: MethodInfo, name: str, definition: Method | None, compiler: Compiler, folder: Path) -> _Library:
    with _BUILDING:
        return _Library(load(f"{method.module}_{name}", _source(method, name, definition), compiler))


class CompiledKernel(WritingKernel):
    """Every point fails until `set_up` has accepted the parameters."""

    def __init__(self, method: MethodInfo, name: str, threads: int, definition: Method | None) -> None:
        self._library = library = _library(method, name, definition, find_compiler(), cache_folder())
        self.threads, self.count = threads, library.outputs
        self._state = (ctypes.c_double * (library.state_size // 8 + 1))()
        self._pointers = ctypes.c_void_p * (library.inputs + library.outputs)
        self._values = ctypes.c_double * (library.inputs + library.outputs)

    def set_up(self, arguments: Sequence[Any]) -> str:
        """Compute the constants from long doubles. Returns why they are impossible, if they are."""
        halves = [half for x in arguments for half in (float(x), float(x - np.longdouble(float(x))))]
        return (self._library.init(self._state, (ctypes.c_double * len(halves))(*halves)) or b"").decode()

    def write(self, block: Sequence[np.ndarray], pieces: Sequence[np.ndarray], codes: np.ndarray | None = None) -> int:
        if len(block) != self._library.inputs or len(pieces) != self.count:
            raise GeoproofError("The compiled code is of another formula. Run `geoproof generate`.")
        pointers = self._pointers(*(array.ctypes.data for array in (*block, *pieces)))
        return self._library.run(self._state, block[0].size, pointers, None if codes is None else codes.ctypes.data)

    def point(self, coordinates: Sequence[float]) -> tuple[float, ...] | None:
        values = self._values(*coordinates)
        start = ctypes.addressof(values)
        failed = self._library.run(self._state, 1, self._pointers(*range(start, start + 8 * len(values), 8)), None)
        return None if failed else tuple(values[len(coordinates) :])

    def cause(self, code: int) -> str:
        return self._library.cause(code).decode()
