"""Making kernels from a binding."""

from __future__ import annotations

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np

from geoproof.errors import GeoproofError
from geoproof.generated.support import PI, ratio
from geoproof.runtime.binding import Binding
from geoproof.runtime.execute import Kernel
from geoproof.units import Exact

if TYPE_CHECKING:
    from geoproof.formulas.language.method import Method

BACKENDS = ("numpy", "c")


def check_backend(backend: str, threads: int = 1) -> None:
    if backend not in BACKENDS:
        raise GeoproofError(f"backend must be 'numpy' or 'c', not {backend!r}.")
    if isinstance(threads, bool) or not isinstance(threads, int) or threads < 1:
        raise GeoproofError(f"threads must be a whole number of at least 1, not {threads!r}.")


def _extended(value: Any) -> Any:
    if not isinstance(value, Exact):
        return value
    return ratio(value.ratio.numerator, value.ratio.denominator) * PI**value.pi_power


def numpy_kernel(binding: Binding, name: str, module: ModuleType | None = None) -> Kernel:
    """`name` is forward, reverse, published_reverse, jacobian or parameter_jacobian."""
    module = module or import_module(f"geoproof.generated.{binding.method.module}")
    with np.errstate(all="ignore"):
        try:
            return getattr(module, name)(*map(_extended, binding.arguments))
        except ValueError as error:
            raise GeoproofError(f"{binding.method}: impossible parameters: {error}.") from None


def c_kernel(binding: Binding, name: str, threads: int = 1, definition: Method | None = None) -> Kernel:
    """`definition` is for a method that is not in the catalogue."""
    from geoproof.runtime.compiled import CompiledKernel, obstacle

    if why := obstacle(binding.method):
        raise GeoproofError(why)
    numbers = [_extended(x) for x in binding.arguments if isinstance(x, Exact)]
    kernel = CompiledKernel(binding.method, name, threads, definition)
    if refusal := kernel.set_up(numbers):
        raise GeoproofError(f"{binding.method}: impossible parameters: {refusal}.")
    return kernel


def make_kernel(binding: Binding, name: str, backend: str, threads: int) -> Kernel:
    return c_kernel(binding, name, threads) if backend == "c" else numpy_kernel(binding, name)
