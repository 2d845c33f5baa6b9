"""Carrying a point, and its derivatives, along a route. The arithmetic is left to a subclass."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

from geoproof.errors import GeoproofError
from geoproof.registry.axes import Axis
from geoproof.registry.route import Route, Step
from geoproof.units import ONE, Exact

# Each role's value, with the factor of the axis that it is in. Nothing is converted until it must be.
State = dict[str, tuple[Any, Exact]]
Row = dict[int, Any]  # the entries that are not plainly zero, by column


def checked_inputs(route: Route, axes: Sequence[Axis], coordinates: Sequence[Any], given: dict[str, Any]) -> None:
    if len(coordinates) != len(axes):
        names = ", ".join(axis.name for axis in axes)
        raise GeoproofError(f"{route} takes {len(axes)} coordinates here ({names}), not {len(coordinates)}.")
    wanted = {axis.name: axis for axis in route.given}
    for name, value in given.items():
        if name not in wanted and not (name == "epoch" and value is None):
            raise GeoproofError(f"{route} takes no {name}=.")
    for name, axis in wanted.items():
        if given.get(name) is None:
            raise GeoproofError(f"{route} needs {name}= [{axis.kind.unit}].")


def parameter_count(step: Step) -> int:
    return 0 if step.implied else sum(parameter.kind.numeric for parameter in step.binding.method.parameters)


class Walk(ABC):
    """`runners` has, for each step, an object with the methods of an Operation."""

    def __init__(self, route: Route, runners: Sequence[Any], given: dict[str, Any], errors: str) -> None:
        self.route, self.given, self.errors = route, given, errors
        self.stages = list(zip(route.steps, runners, strict=True))

    @abstractmethod
    def scaled(self, value: Any, factor: Exact) -> Any:
        """A coordinate times a factor."""

    @abstractmethod
    def number(self, factor: Exact) -> Any: ...

    @abstractmethod
    def rows(self, matrix: Any, inverted: bool = False) -> list[list[Any]]:
        """The entries of a runner's matrix, or of its inverse."""

    def transform(self, point: Sequence[Any], backwards: bool = False, published: bool = False) -> list[Any]:
        start, end = (self.route.outputs, self.route.inputs) if backwards else (self.route.inputs, self.route.outputs)
        state = self.state(start, point)
        for step, runner in self.stages[:: -1 if backwards else 1]:
            self.advance(state, step, runner, backwards, published)
        return self.taken(state, end)

    def derivatives(self, point: Sequence[Any], by_parameters: bool) -> list[Row]:
        """The chain rule. Rows are held per degree or metre of their role."""
        state, column = self.state(self.route.inputs, point), 0
        rows: dict[str, Row] = {
            axis.role: {} if by_parameters else {place: self.number(axis.factor)}
            for place, axis in enumerate(self.route.inputs)
        }
        for count, (step, runner) in enumerate(self.stages, 1):
            (takes, gives), at = step.ends(), self.taken(state, step.ends()[0])
            if step.inverse or count < len(self.stages):
                self.advance(state, step, runner)
            at = self.taken(state, gives) if step.inverse else at
            before = [self._times(rows.pop(axis.role), ONE / axis.factor) for axis in takes]
            after: list[Row] = [{} for _ in gives]
            if by_parameters and parameter_count(step):
                own = self.rows(self.call(step, runner.parameter_jacobian, at))
                if step.inverse:  # f(x, p) = y, so J dx = dy - P dp
                    before = [row | dict(enumerate((-x for x in own[i]), column)) for i, row in enumerate(before)]
                else:
                    after = [dict(enumerate(entries, column)) for entries in own]
                column += parameter_count(step)
            if any(before):
                slopes = self.rows(self.call(step, runner.jacobian, at), step.inverse)
                for row, entries in zip(after, slopes, strict=True):
                    for slope, earlier in zip(entries, before, strict=True):
                        row.update({k: row[k] + slope * x if k in row else slope * x for k, x in earlier.items()})
            rows |= {axis.role: self._times(row, axis.factor) for axis, row in zip(gives, after, strict=True)}
        return [self._times(rows[axis.role], ONE / axis.factor) for axis in self.route.outputs]

    def state(self, axes: Sequence[Axis], point: Sequence[Any]) -> State:
        return {axis.role: (x, axis.factor) for axis, x in zip(axes, point, strict=True)}

    def taken(self, state: State, axes: Sequence[Axis]) -> list[Any]:
        held = [state[axis.role] for axis in axes]
        return [
            x if factor == axis.factor else self.scaled(x, factor / axis.factor)
            for axis, (x, factor) in zip(axes, held, strict=True)
        ]

    def advance(self, state: State, step: Step, runner: Any, backwards: bool = False, published: bool = False) -> None:
        takes, gives = step.ends(backwards)
        point = self.taken(state, takes)
        if step.inverse == backwards:
            results = self.call(step, runner.forward, point)
        else:
            results = self.call(step, runner.reverse, point, published=published and not step.implied)
        state.update(self.state(gives, results))

    def call(self, step: Step, function: Any, point: Sequence[Any], **options: Any) -> Any:
        return function(*point, errors=self.errors, **options, **self.given_to(step))

    def given_to(self, step: Step) -> dict[str, Any]:
        return {axis.name: self.given[axis.name] for axis in step.binding.given}

    def _times(self, row: Row, factor: Exact) -> Row:
        return row if factor == ONE else {column: x * self.number(factor) for column, x in row.items()}
