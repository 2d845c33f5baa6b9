"""A method with its parameters, ready to transform coordinates."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from geoproof.errors import GeoproofError, GeoproofWarning
from geoproof.runtime import catalogue
from geoproof.runtime.backends import check_backend, make_kernel
from geoproof.runtime.binding import Binding, Parameters, bind
from geoproof.runtime.catalogue import AxisInfo, MethodInfo, ParameterInfo
from geoproof.runtime.containers import pointwise
from geoproof.runtime.distortion import Distortion, distortion
from geoproof.runtime.ellipsoid import Ellipsoid
from geoproof.runtime.execute import Kernel, WritingKernel, as_arrays, check_errors, run, signs

if TYPE_CHECKING:
    from geoproof.verify.reference import Reference


def gather(binding: Binding, axes: Sequence[AxisInfo], coordinates: Sequence[Any], given: dict[str, Any]) -> list[Any]:
    """A call's coordinates followed by its keyword inputs, in the order that the formula takes them."""
    method, asked = binding.method, binding.given
    if len(coordinates) != len(axes):
        names = ", ".join(axis.name for axis in axes)
        count = "1 coordinate" if len(axes) == 1 else f"{len(axes)} coordinates"
        keywords = f" It also takes {', '.join(f'{axis.name}=' for axis in asked)}." if asked else ""
        raise GeoproofError(f"{method} takes {count} here ({names}), not {len(coordinates)}.{keywords}")
    wanted = [axis.name for axis in asked]
    for name, value in given.items():
        if name not in wanted and not (name == "epoch" and value is None):
            raise GeoproofError(f"{method} takes no {name}=.")
    for axis in asked:
        if given.get(axis.name) is None:
            raise GeoproofError(f"{method} needs {axis.name}= [{axis.kind.unit}].")
    given = given | dict(binding.settled)
    return [*coordinates, *(given[axis.name] for axis in method.given)]


def reverse_name(method: MethodInfo, published: bool) -> str:
    """Which program reverses the method; an error that says why if there is none."""
    if published and not method.has_published_reverse:
        instead = "" if method.irreversible else " Without published=True you get the derived one."
        raise GeoproofError(f"{method} has no published reverse.{instead}")
    if not published and method.irreversible:
        raise GeoproofError(f"{method} has no reverse: {method.irreversible}")
    return "published_reverse" if published else "reverse"


class Operation:
    """Made by `geoproof.operation`. Coordinates are scalars, arrays that broadcast, Dask arrays or xarray objects.

    A point that cannot be transformed gives NaN; with `errors="raise"` it raises GeoproofError.
    """

    def __init__(self, binding: Binding, backend: str = "numpy", threads: int = 1, errors: str = "nan") -> None:
        check_backend(backend, threads)
        check_errors(errors)
        self._binding, self._backend, self._threads, self._errors = binding, backend, threads, errors
        self._kernels: dict[str, Kernel] = {}
        self._kernel("forward")  # impossible parameters are refused now, not at the first point

    def __reduce__(self) -> tuple[Any, ...]:
        return Operation, (self._binding, self._backend, self._threads, self._errors)

    def __repr__(self) -> str:
        return f"<Operation {self.method}>"

    @property
    def method(self) -> MethodInfo:
        return self._binding.method

    @property
    def parameters(self) -> dict[ParameterInfo, Any]:
        """Each parameter's value, as a float in the unit of a bare number."""
        pairs = zip(self.method.parameters, self._binding.values, strict=True)
        return {parameter: float(value) if parameter.kind.numeric else value for parameter, value in pairs}

    @property
    def ellipsoid(self) -> Ellipsoid | None:
        return self._binding.ellipsoids[0] if self._binding.ellipsoids else None

    @property
    def target_ellipsoid(self) -> Ellipsoid | None:
        return self._binding.ellipsoids[1] if len(self._binding.ellipsoids) > 1 else None

    @pointwise()
    def forward(self, *coordinates: Any, errors: str | None = None, **given: Any) -> tuple[Any, ...]:
        return self._transform("forward", self.method.inputs, self.method.outputs, coordinates, errors, given)

    @pointwise()
    def reverse(
        self, *coordinates: Any, published: bool = False, errors: str | None = None, **given: Any
    ) -> tuple[Any, ...]:
        """The true inverse of `forward`; with `published`, EPSG's own reverse procedure (errata corrected)."""
        name = reverse_name(self.method, published)
        return self._transform(name, self.method.outputs, self.method.inputs, coordinates, errors, given)

    @pointwise("output", "input")
    def jacobian(self, *coordinates: Any, errors: str | None = None, **given: Any) -> np.ndarray:
        """Shape (..., outputs, inputs), in the units of `forward`."""
        return self._matrix("jacobian", len(self.method.inputs), coordinates, errors, given)

    @pointwise("output", "parameter")
    def parameter_jacobian(self, *coordinates: Any, errors: str | None = None, **given: Any) -> np.ndarray:
        """Shape (..., outputs, numeric parameters), per unit of a bare number.

        A parameter whose value selects a special case, such as the latitude of a polar origin, has NaN.
        """
        columns = sum(parameter.kind.numeric for parameter in self.method.parameters)
        return self._matrix("parameter_jacobian", columns, coordinates, errors, given)

    @pointwise()
    def distortion(self, *coordinates: Any, errors: str | None = None, **given: Any) -> Distortion:
        """Scales, angular distortion and convergence of a map projection. At a pole, the limit along the meridian."""
        lat, *others = self._arrays(self.method.inputs, coordinates, given)[: len(coordinates)]
        lat = lat.astype(np.float64)
        if self.method.inputs[0].name == "latitude":  # the parallel has no length at a pole: go 0.1 m from it
            lat = np.where(np.abs(lat) == 90, lat * (1 - 1e-8), lat)
        jacobian = self.jacobian(lat, *others, errors=errors, **given)
        return distortion(self.method, self._binding.ellipsoids, lat, jacobian)

    @pointwise("output", "other_output", matrix_first=True)
    def propagate(self, covariance: Any, *coordinates: Any, errors: str | None = None, **given: Any) -> np.ndarray:
        """The covariance of the outputs, from that of the inputs, both in the units of `forward`."""
        jacobian = self.jacobian(*coordinates, errors=errors, **given)
        (matrix,), size = as_arrays([covariance], ["covariance"]), jacobian.shape[-1]
        if matrix.shape[-2:] != (size, size):
            raise GeoproofError(f"covariance must have shape (..., {size}, {size}), not {matrix.shape}.")
        try:
            with np.errstate(all="ignore"):
                return jacobian @ matrix @ np.swapaxes(jacobian, -1, -2)
        except ValueError:
            raise GeoproofError(f"covariance {matrix.shape} does not fit points {jacobian.shape[:-2]}.") from None

    def reference(self, digits: int = 50) -> Reference:
        """The same operation in mpmath, evaluated from the formula itself. This loads sympy."""
        from geoproof.verify.reference import Reference

        return Reference(self._binding, digits)

    def _kernel(self, name: str) -> Kernel:
        if name not in self._kernels:
            self._kernels[name] = make_kernel(self._binding, name, self._backend, self._threads)
        return self._kernels[name]

    def _arrays(self, axes: Sequence[AxisInfo], coordinates: Sequence[Any], given: dict[str, Any]) -> list[np.ndarray]:
        names = [axis.name for axis in (*axes, *self.method.given)]
        values = gather(self._binding, axes, coordinates, given)
        for place, axis in enumerate(axes):
            if axis.kind.dimension == "hemisphere":
                values[place] = signs(values[place], axis.kind.hemispheres)
        return as_arrays(values, names)

    def _transform(
        self,
        name: str,
        source: Sequence[AxisInfo],
        target: Sequence[AxisInfo],
        coordinates: Sequence[Any],
        errors: str | None,
        given: dict[str, Any],
    ) -> tuple[Any, ...]:
        kernel, arrays = self._kernel(name), self._arrays(source, coordinates, given)
        check_errors(errors := errors or self._errors)
        if not arrays[0].ndim and isinstance(kernel, WritingKernel) and (point := kernel.point([*map(float, arrays)])):
            return point
        results = run(kernel, arrays, len(target), errors)
        return tuple(float(result) if result.ndim == 0 else result for result in results)

    def _matrix(
        self, name: str, columns: int, coordinates: Sequence[Any], errors: str | None, given: dict[str, Any]
    ) -> np.ndarray:
        arrays, rows = self._arrays(self.method.inputs, coordinates, given), len(self.method.outputs)
        valid = run(self._kernel("forward"), arrays, rows, errors or self._errors)[0]
        matrix = np.empty((*valid.shape, rows * columns))
        for place, entry in enumerate(run(self._kernel(name), arrays, rows * columns, "nan", whole=False)):
            matrix[..., place] = entry
        matrix[np.isnan(valid)] = np.nan
        return matrix.reshape(*valid.shape, rows, columns)


def operation(
    method: int | str | MethodInfo,
    parameters: Parameters = None,
    *,
    ellipsoid: Any = None,
    target_ellipsoid: Any = None,
    backend: str = "numpy",
    threads: int = 1,
    errors: str = "nan",
) -> Operation:
    """An EPSG method with values for its parameters, keyed by EPSG code, EPSG name or that name in snake_case."""
    info = catalogue.method(method)
    made = Operation(bind(info, parameters, ellipsoid, target_ellipsoid), backend, threads, errors)
    if info.deprecated:
        successor = f"; its successor is {info.successor}" if info.successor else ""
        warnings.warn(f"EPSG has deprecated {info}{successor}.", GeoproofWarning, stacklevel=2)
    return made
