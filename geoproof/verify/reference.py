"""An operation in mpmath: the public face of the reference."""

from collections.abc import Sequence
from typing import Any

import mpmath
import numpy as np

from geoproof.errors import GeoproofError
from geoproof.formulas.catalogue import definition
from geoproof.formulas.language.method import Formula
from geoproof.runtime.binding import Binding
from geoproof.runtime.catalogue import AxisInfo
from geoproof.runtime.operation import gather, reverse_name
from geoproof.runtime.quantities import exact
from geoproof.verify.machine import Machine

MOST_DIGITS = 10000


class Reference:
    """One point at a time, to `digits` significant digits, whatever mpmath's global precision is.

    Strings are exact and may carry units. A float is taken at its binary value, as `Operation` takes it.
    """

    def __init__(self, binding: Binding, digits: int = 50, formula: Formula | None = None) -> None:
        if isinstance(digits, bool) or not isinstance(digits, int) or not 1 <= digits <= MOST_DIGITS:
            raise GeoproofError(f"digits must be a whole number from 1 to {MOST_DIGITS}, not {digits!r}.")
        self.method, self.digits, self._binding = binding.method, digits, binding
        self._machine = Machine(
            formula or definition(self.method.code or 0).formula, binding.arguments, max(digits, 10)
        )

    def forward(self, *coordinates: Any, errors: str = "nan", **given: Any) -> tuple[Any, ...]:
        return self._run("forward", self._point(self.method.inputs, coordinates, given), errors)

    def reverse(self, *coordinates: Any, published: bool = False, errors: str = "nan", **given: Any) -> tuple[Any, ...]:
        return self._run(
            reverse_name(self.method, published), self._point(self.method.outputs, coordinates, given), errors
        )

    def jacobian(self, *coordinates: Any, errors: str = "nan", **given: Any) -> Any:
        """An mpmath matrix, outputs by inputs."""
        return self._matrix("jacobian", self._point(self.method.inputs, coordinates, given), errors)

    def parameter_jacobian(self, *coordinates: Any, errors: str = "nan", **given: Any) -> Any:
        return self._matrix("parameter_jacobian", self._point(self.method.inputs, coordinates, given), errors)

    def steps(self, *coordinates: Any, **given: Any) -> dict[str, Any]:
        """The value of each forward step, in order, in radians and metres."""
        trace = self._machine.trace("forward", self._point(self.method.inputs, coordinates, given))
        mpf = self._machine.mp.mpf
        return {name: self._rounded(x) for name, x in trace.values.items() if isinstance(x, mpf) and "#" not in name}

    def _point(self, axes: Sequence[AxisInfo], coordinates: Sequence[Any], given: dict[str, Any]) -> list[Any]:
        point = []
        for axis, value in zip(
            (*axes, *self.method.given), gather(self._binding, axes, coordinates, given), strict=True
        ):
            if isinstance(value, np.ndarray | np.floating) and not value.ndim:
                value = value.item()
            try:
                point.append(value if isinstance(value, float) or hasattr(value, "_mpf_") else exact(value, axis.kind))
                if axis.kind.arc and isinstance(value, str) and not point[-1].ratio and value.strip()[0] in "-−–‒":
                    point[-1] = -0.0  # as in -0°30'
            except GeoproofError as error:
                raise GeoproofError(f"{axis.name}: {error}") from None
        return point

    def _rounded(self, x: Any) -> Any:
        bits = mpmath.libmp.dps_to_prec(self.digits)
        return mpmath.mp.make_mpf(mpmath.libmp.mpf_pos(x._mpf_, bits, "n"))

    def _run(self, name: str, point: list[Any], errors: str) -> tuple[Any, ...]:
        if errors not in ("nan", "raise"):
            raise GeoproofError(f"errors must be 'nan' or 'raise', not {errors!r}.")
        results, failure = self._machine.attempt(name, point)
        if failure and errors == "raise":
            raise GeoproofError(f"Point ({', '.join(repr(float(x)) for x in point)}): {failure}.")
        return tuple(map(self._rounded, results))

    def _matrix(self, name: str, point: list[Any], errors: str) -> Any:
        valid, entries = self._run("forward", point, errors), self._run(name, point, "nan")
        matrix = mpmath.matrix(len(valid), len(entries) // len(valid))
        for place, entry in enumerate(entries):
            matrix[divmod(place, matrix.cols)] = mpmath.nan if mpmath.isnan(valid[0]) else entry
        return matrix
