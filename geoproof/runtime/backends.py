"""Making kernels from a binding."""

from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np

from geoproof.errors import GeoproofError
from geoproof.generated.support import PI, ratio
from geoproof.runtime.binding import Binding
from geoproof.runtime.execute import Kernel
from geoproof.units import Exact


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
