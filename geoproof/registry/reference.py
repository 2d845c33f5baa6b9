"""An operation between CRSs in mpmath."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import mpmath

from geoproof.errors import GeoproofError
from geoproof.formulas.language.method import Formula
from geoproof.registry.axes import Axis
from geoproof.registry.route import Route
from geoproof.registry.walk import Walk, checked_inputs, parameter_count
from geoproof.runtime.catalogue import MethodInfo
from geoproof.runtime.quantities import exact
from geoproof.units import Exact
from geoproof.verify.reference import MOST_DIGITS, Reference

_GUARD_DIGITS = 10


class _PointWalk(Walk):
    """Coordinates change unit exactly, so that 100 grads is the pole itself."""

    mp: Any

    def scaled(self, value: Any, factor: Exact) -> Any:
        if isinstance(value, Exact):
            return value * factor
        return self.mp.mpf(value) * self.number(factor)

    def number(self, factor: Exact) -> Any:
        return self.mp.mpf(factor.ratio.numerator) / factor.ratio.denominator * self.mp.pi**factor.pi_power

    def rows(self, matrix: Any, inverted: bool = False) -> list[list[Any]]:
        matrix = self.mp.matrix(matrix.tolist())
        if not inverted:
            return list(matrix.tolist())
        if matrix.rows != matrix.cols:
            raise GeoproofError(f"{self.route} undoes a step that changes dimension, so it has no Jacobian.")
        if all(map(self.mp.isfinite, matrix)) and self.mp.det(matrix):
            return list(self.mp.inverse(matrix).tolist())
        return [[self.mp.nan] * matrix.cols] * matrix.rows


class RouteReference:
    """As Reference, in the CRSs' own axes: a bare number is in its axis's unit."""

    def __init__(self, route: Route, digits: int = 50, formulas: Mapping[int, Formula] | None = None) -> None:
        """`formulas` replace those of the steps at these places."""
        valid = isinstance(digits, int) and not isinstance(digits, bool) and 1 <= digits <= MOST_DIGITS
        working = min(digits + _GUARD_DIGITS, MOST_DIGITS) if valid else digits  # Reference refuses the others
        self._references = [
            Reference(step.binding, working, (formulas or {}).get(place)) for place, step in enumerate(route.steps)
        ]
        self._route, self.digits, self._mp = route, digits, mpmath.mp.clone()
        self._mp.dps = working

    @property
    def method(self) -> MethodInfo:
        return self._route.only_step.binding.method

    def forward(self, *coordinates: Any, errors: str = "nan", **given: Any) -> tuple[Any, ...]:
        point, walk = self._start(self._route.inputs, coordinates, given, errors)
        return self._results(walk, walk.transform(point))

    def reverse(self, *coordinates: Any, published: bool = False, errors: str = "nan", **given: Any) -> tuple[Any, ...]:
        point, walk = self._start(self._route.outputs, coordinates, given, errors)
        return self._results(walk, walk.transform(point, backwards=True, published=published))

    def jacobian(self, *coordinates: Any, errors: str = "nan", **given: Any) -> Any:
        """An mpmath matrix, outputs by inputs."""
        return self._matrix(coordinates, given, errors, by_parameters=False)

    def parameter_jacobian(self, *coordinates: Any, errors: str = "nan", **given: Any) -> Any:
        return self._matrix(coordinates, given, errors, by_parameters=True)

    def steps(self, *coordinates: Any, **given: Any) -> dict[str, Any]:
        """The value of each forward step, in radians and metres. `2.X` is X of a concatenation's second method."""
        point, walk = self._start(self._route.inputs, coordinates, given, "nan")
        state, traces = walk.state(self._route.inputs, point), []
        for step, reference in walk.stages:
            at = walk.taken(state, step.ends()[0])
            walk.advance(state, step, reference)
            if not step.implied:
                at = walk.taken(state, step.inputs) if step.inverse else at
                traces.append(reference.steps(*at, **walk.given_to(step)))
        return {
            f"{count}.{name}" if len(traces) > 1 else name: self._rounded(x)
            for count, trace in enumerate(traces, 1)
            for name, x in trace.items()
        }

    def _start(
        self, axes: Sequence[Axis], coordinates: Sequence[Any], given: dict[str, Any], errors: str
    ) -> tuple[list[Any], _PointWalk]:
        checked_inputs(self._route, axes, coordinates, given)
        walk = _PointWalk(self._route, self._references, given, errors)
        walk.mp = self._mp
        return [_exact(axis, x) for axis, x in zip(axes, coordinates, strict=True)], walk

    def _rounded(self, x: Any) -> Any:
        bits = mpmath.libmp.dps_to_prec(self.digits)
        return mpmath.mp.make_mpf(mpmath.libmp.mpf_pos(self._mp.mpf(x)._mpf_, bits, "n"))

    def _results(self, walk: _PointWalk, results: Sequence[Any]) -> tuple[Any, ...]:
        numbers = tuple(self._rounded(walk.number(x) if isinstance(x, Exact) else x) for x in results)
        if all(map(mpmath.isfinite, numbers)):
            return numbers
        if walk.errors == "raise":
            raise GeoproofError("A coordinate is not a finite number.")
        return (mpmath.nan,) * len(numbers)

    def _matrix(self, coordinates: Sequence[Any], given: dict[str, Any], errors: str, by_parameters: bool) -> Any:
        failed = mpmath.isnan(self.forward(*coordinates, errors=errors, **given)[0])
        point, walk = self._start(self._route.inputs, coordinates, given, errors)
        columns = sum(map(parameter_count, self._route.steps)) if by_parameters else len(point)
        matrix = mpmath.matrix(len(self._route.outputs), columns)
        for place, row in enumerate(walk.derivatives(point, by_parameters)):
            for column in range(columns):
                matrix[place, column] = mpmath.nan if failed else self._rounded(row.get(column, 0))
        return matrix


def _exact(axis: Axis, value: Any) -> Any:
    if (isinstance(value, float) or hasattr(value, "_mpf_")) and not math.isfinite(value):
        return math.nan
    try:
        return Exact(Fraction(value)) if isinstance(value, float) else exact(value, axis.own_kind)
    except GeoproofError as error:
        raise GeoproofError(f"{axis.name}: {error}") from None
