"""An operation in the coordinates of its CRSs."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from operator import imul
from typing import TYPE_CHECKING, Any

import numpy as np

from geoproof.errors import GeoproofError
from geoproof.registry.axes import Axis
from geoproof.registry.route import Route
from geoproof.registry.walk import Walk, checked_inputs, parameter_count
from geoproof.runtime.binding import Binding
from geoproof.runtime.containers import pointwise
from geoproof.runtime.distortion import Distortion
from geoproof.runtime.execute import as_arrays
from geoproof.runtime.operation import Operation
from geoproof.units import Exact

if TYPE_CHECKING:
    from geoproof.registry.reference import RouteReference


class _ArrayWalk(Walk):
    def scaled(self, value: Any, factor: Exact) -> Any:
        with np.errstate(all="ignore"):
            return np.multiply(value, float(factor), dtype=np.float64)

    def number(self, factor: Exact) -> float:
        return float(factor)

    def rows(self, matrix: np.ndarray, inverted: bool = False) -> list[list[Any]]:
        if inverted:
            if matrix.shape[-1] != matrix.shape[-2]:
                raise GeoproofError(f"{self.route} undoes a step that changes dimension, so it has no Jacobian.")
            regular = (np.abs(np.linalg.det(matrix)) > 0)[..., None, None]
            matrix = np.where(regular, np.linalg.inv(np.where(regular, matrix, np.eye(matrix.shape[-1]))), np.nan)
        return [[matrix[..., row, column] for column in range(matrix.shape[-1])] for row in range(matrix.shape[-2])]


_Wiring = list[tuple[int, float]]  # for each coordinate, the place that it comes from and its factor


def _wiring(source: Sequence[Axis], target: Sequence[Axis]) -> _Wiring:
    places = [[axis.role for axis in source].index(axis.role) for axis in target]
    return [(place, float(source[place].factor / axis.factor)) for place, axis in zip(places, target, strict=True)]


def _wired(wiring: _Wiring, point: Sequence[Any], axes: Sequence[Axis]) -> list[Any]:
    def scaled(place: int, factor: float) -> Any:
        if isinstance(point[place], float):
            return float(point[place]) * factor
        with np.errstate(all="ignore"):
            return np.multiply(as_arrays([point[place]], [axes[place].name])[0], factor, dtype=np.float64)

    return [point[place] if factor == 1 else scaled(place, factor) for place, factor in wiring]


class RouteOperation(Operation):
    """Made by `geoproof.from_crs` and `geoproof.from_operation`.

    `method`, `parameters` and the ellipsoids are the method's own, in the units of bare numbers. A concatenated
    operation has no one method; its `parameters` are keyed by (step, parameter), counting steps from 1.
    """

    def __init__(self, route: Route, backend: str = "numpy", threads: Any = 1, errors: str = "nan") -> None:
        self._route, self._backend, self._threads, self._errors = route, backend, threads, errors
        self._operations = [Operation(step.binding, backend, threads, errors) for step in route.steps]
        # A coordinate that no method touches, such as the height of a compound CRS, must still fail with its point.
        roles = {axis.role for axis in (*route.inputs, *route.outputs)}
        self._carries = any(roles - {x.role for x in (*step.inputs, *step.outputs)} for step in route.steps)
        # The common case, one method between two CRSs, is wired once: forwards, then backwards.
        self._wirings: list[tuple[_Wiring, _Wiring]] = []
        first, ends = route.steps[0], (route.inputs, route.outputs)
        alike = [{x.role for x in own} == {x.role for x in end} for own, end in zip(first.ends(), ends, strict=True)]
        if len(route.steps) == 1 and not first.inverse and all(alike):
            self._wirings = [
                (_wiring(route.inputs, first.inputs), _wiring(first.outputs, route.outputs)),
                (_wiring(route.outputs, first.outputs), _wiring(first.inputs, route.inputs)),
            ]

    def __reduce__(self) -> tuple[Any, ...]:
        return RouteOperation, (self._route, self._backend, self._threads, self._errors)

    def __repr__(self) -> str:
        source, target = (
            ", ".join(f"{axis.name} [{axis.unit}]" for axis in axes)
            for axes in (self._route.inputs, self._route.outputs)
        )
        return f"<Operation {self._route}: {source} to {target}>"

    @property
    def _binding(self) -> Binding:  # type: ignore[override]
        return self._route.only_step.binding

    @property
    def parameters(self) -> dict[Any, Any]:
        stated = [x.parameters for x, step in zip(self._operations, self._route.steps, strict=True) if not step.implied]
        if len(stated) == 1:
            return stated[0]
        return {(count, key): x for count, values in enumerate(stated, 1) for key, x in values.items()}

    @pointwise()
    def forward(self, *coordinates: Any, errors: str | None = None, **given: Any) -> tuple[Any, ...]:
        return self._along(coordinates, given, errors)

    @pointwise()
    def reverse(
        self, *coordinates: Any, published: bool = False, errors: str | None = None, **given: Any
    ) -> tuple[Any, ...]:
        """The true inverse of `forward`; with `published`, EPSG's own reverse procedure (errata corrected)."""
        return self._along(coordinates, given, errors, backwards=True, published=published)

    @pointwise("output", "input")
    def jacobian(self, *coordinates: Any, errors: str | None = None, **given: Any) -> np.ndarray:
        """Shape (..., outputs, inputs), in the order and units of `forward`."""
        return self._derivatives(coordinates, given, errors, by_parameters=False)

    @pointwise("output", "parameter")
    def parameter_jacobian(self, *coordinates: Any, errors: str | None = None, **given: Any) -> np.ndarray:
        """Shape (..., outputs, numeric parameters), per unit of a bare number."""
        return self._derivatives(coordinates, given, errors, by_parameters=True)

    @pointwise()
    def distortion(self, *coordinates: Any, errors: str | None = None, **given: Any) -> Distortion:
        """Scales, angular distortion and convergence of a map projection. They do not depend on the CRS's units."""
        step = self._route.only_step
        if step.inverse or len(self._operations) > 1:
            raise GeoproofError(f"{self._route} is not a map projection, so it has no distortion.")
        point, walk = self._start(self._route.inputs, coordinates, given)
        if self._raises(errors):
            self._along(coordinates, given, errors)
        point = walk.taken(walk.state(self._route.inputs, point), step.inputs)
        return walk.call(step, self._operations[0].distortion, point)

    def reference(self, digits: int = 50) -> RouteReference:  # type: ignore[override]
        """The same operation in mpmath, evaluated from the formulas themselves. This loads sympy."""
        from geoproof.registry.reference import RouteReference

        return RouteReference(self._route, digits)

    def _raises(self, errors: str | None) -> bool:
        if (errors or self._errors) not in ("nan", "raise"):
            raise GeoproofError(f"errors must be 'nan' or 'raise', not {errors!r}.")
        return (errors or self._errors) == "raise"

    def _start(
        self, axes: Sequence[Axis], coordinates: Sequence[Any], given: dict[str, Any], errors: str = "nan"
    ) -> tuple[list[np.ndarray], Walk]:
        checked_inputs(self._route, axes, coordinates, given)
        keywords = [axis.name for axis in self._route.given]
        arrays = as_arrays([*coordinates, *map(given.get, keywords)], [axis.name for axis in axes] + keywords)
        given = dict(zip(keywords, arrays[len(axes) :], strict=True))
        return arrays[: len(axes)], _ArrayWalk(self._route, self._operations, given, errors)

    def _along(
        self, coordinates: Sequence[Any], given: dict[str, Any], errors: str | None, **direction: bool
    ) -> tuple[Any, ...]:
        raises, axes = self._raises(errors), self._route.outputs if direction else self._route.inputs
        if self._wirings and not raises and len(coordinates) == len(axes):
            (before, after), only = self._wirings[bool(direction)], self._operations[0]
            call = partial(only.reverse, published=direction["published"]) if direction else only.forward
            found = call(*_wired(before, coordinates, axes), errors="nan", **given)
            # The results are fresh arrays or floats, so they may be scaled in place.
            return tuple(found[place] if factor == 1 else imul(found[place], factor) for place, factor in after)
        point, walk = self._start(axes, coordinates, given)
        results = walk.transform(point, **direction)
        if self._carries:
            good = np.logical_and.reduce([np.isfinite(x) for x in results])
            results = [np.where(good, np.asarray(x, np.float64), np.nan) for x in results]
        if raises and (failed := np.isnan(results[0])).any():
            raise self._failure(point, walk.given, np.unravel_index(np.argmax(failed), failed.shape), direction)
        return tuple(float(x) if np.ndim(x) == 0 else x for x in results)

    def _failure(
        self, arrays: Sequence[np.ndarray], given: dict[str, Any], index: tuple[Any, ...], direction: dict[str, bool]
    ) -> GeoproofError:
        """Names the point as the user gave it, and the cause as the method that refuses it does."""
        point, cause = [float(x[index]) for x in arrays], "a coordinate is not a finite number."
        walk = _ArrayWalk(self._route, self._operations, {name: x[index] for name, x in given.items()}, "raise")
        try:
            walk.transform(point, **direction)
        except GeoproofError as error:
            cause = str(error).partition("): ")[2]
        place = tuple(map(int, index)) if len(index) > 1 else int(sum(index))
        return GeoproofError(f"Point at index {place} ({', '.join(map(repr, point))}): {cause}")

    def _derivatives(
        self, coordinates: Sequence[Any], given: dict[str, Any], errors: str | None, by_parameters: bool
    ) -> np.ndarray:
        point, walk = self._start(self._route.inputs, coordinates, given)
        columns = sum(map(parameter_count, self._route.steps)) if by_parameters else len(point)
        matrix = np.zeros((*point[0].shape, len(self._route.outputs), columns))
        with np.errstate(all="ignore"):
            for place, row in enumerate(walk.derivatives(point, by_parameters)):
                for column, entry in row.items():
                    matrix[..., place, column] = entry
        if self._raises(errors) or self._carries or len(self._operations) > 1:
            matrix[np.isnan(self._along(coordinates, given, errors)[0])] = np.nan
        return matrix
