"""What `transform` computes for each row: its results, as text."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np

from geoproof import units
from geoproof.errors import GeoproofError
from geoproof.registry.axes import Axis, method_axes
from geoproof.registry.uniform import route_of
from geoproof.runtime.operation import Operation
from geoproof.runtime.quantities import exact
from geoproof.tables import uncertainty
from geoproof.tables.options import Group
from geoproof.tables.reader import Block, Table

MOST_DIGITS = 1000  # so that the reader can take the result back
_GUARD_DIGITS = 10


def title(axis: Axis) -> str:
    """A header that the reader knows again. Degrees and metres go without saying."""
    name = axis.name.removeprefix("geodetic ")
    obvious = axis.unit in ("degree", "metre") or axis.kind.dimension not in ("angle", "length")
    return name if obvious else f"{name} ({axis.unit})"


@dataclass
class Job:
    operation: Operation
    reverse: bool = False
    published: bool = False
    digits: int | None = None
    scale: bool = False
    convergence: bool = False
    uncertainty: bool = False  # the table has the standard deviations
    sigma: Any = None  # or all points have these
    given: dict[str, Any] = field(default_factory=dict)  # an epoch that is not here is a column

    def __post_init__(self) -> None:
        """Whatever is wrong with the request is refused here, before a row is read."""
        if not isinstance(self.operation, Operation):
            raise GeoproofError(f"Expected an operation, such as geoproof.from_crs(27700), not {self.operation!r:.60}.")
        self.route = route = route_of(self.operation)
        self.takes, self.gives = (route.outputs, route.inputs) if self.reverse else (route.inputs, route.outputs)
        if self.published and not self.reverse:
            raise GeoproofError("--published chooses a reverse, so it goes with --reverse.")
        if self.digits is not None and not (type(self.digits) is int and 1 <= self.digits <= MOST_DIGITS):
            raise GeoproofError(f"--digits is a whole number from 1 to {MOST_DIGITS}, not {self.digits!r}.")
        if self.uncertainty and self.sigma is not None:
            raise GeoproofError(
                "--uncertainty reads standard deviations from the table and --sigma gives them: use one."
            )
        if unknown := set(self.given) - {axis.name for axis in route.given}:
            raise GeoproofError(f"{route} takes no {unknown.pop().replace('_', ' ')}.")
        self.given = {name: exact(x, units.EPOCH) for name, x in self.given.items()}
        self._sigmas = self._stated_sigmas() if self.sigma is not None else []
        nowhere = [np.full(1, np.nan)] * len(self.takes)
        epochs = {axis.name: nowhere[0] for axis in route.given}
        results = self._function(self.operation)(*nowhere, errors="nan", **epochs)
        self._measures(nowhere, results, nowhere, np.eye(len(nowhere))[None], epochs)

    @cached_property
    def groups(self) -> list[Group]:
        """What is read from the table."""
        groups = [Group("point", self.takes)]
        groups += [Group(x.name, [x]) for x in method_axes(self.route.given) if x.name not in self.given]
        if self.uncertainty:
            groups.append(Group("sigma", uncertainty.sigma_axes(self.takes)))
            groups.append(Group("correlation", uncertainty.correlation_axes(len(self.takes)), optional=True))
        return groups

    @property
    def titles(self) -> list[str]:
        names = [*map(title, self.gives), *["meridional scale", "parallel scale"] * self.scale]
        names += ["convergence"] * self.convergence
        if self.uncertainty or self._sigmas:
            names += map(title, [*uncertainty.sigma_axes(self.gives), *uncertainty.correlation_axes(len(self.gives))])
        return names

    def run(self, table: Table, block: Block) -> tuple[list[Sequence[str]], dict[int, str]]:
        """The cells of each row, empty where it has no result; and by place, why a row that was read has none."""
        count = len(block.rows)
        read = {group.name: values for group, values in zip(self.groups, block.values, strict=True)}
        point = read["point"]
        epochs = {
            x.name: np.full(count, float(self.given[x.name])) if x.name in self.given else read[x.name][0]
            for x in self.route.given
        }
        sigmas = read.get("sigma") or [np.full(count, x) for x in self._sigmas]
        correlation = uncertainty.correlation_matrix(len(point), read.get("correlation", []), count * bool(sigmas))
        if self.uncertainty:
            for place in np.flatnonzero(~uncertainty.possible(sigmas, correlation)).tolist():
                row = block.rows[place]
                row.problem = row.problem or "a standard deviation is negative, or the correlations are impossible"
        if self.digits:
            columns, failures = self._precise(table, block)
            results = [np.array([float(x or "nan") for x in column]) for column in columns]
        else:
            results, failures = self._fast(block, point, epochs)
            # Only the fields of a written angle need the sign of a zero, as in -0°30'.
            signed = [x if axis.kind.arc else x + 0.0 for axis, x in zip(self.gives, results, strict=True)]
            columns = [list(map(repr, x.tolist())) for x in signed]
        for values, digits in self._measures(point, results, sigmas, correlation, epochs):
            columns.append([f"{x + 0.0:.{digits}g}" if math.isfinite(x) else "" for x in values.tolist()])
            for place in np.flatnonzero(~np.isfinite(values)).tolist():
                if not block.rows[place].problem:
                    failures.setdefault(place, "the coordinates are given, but the operation has no derivative here")
        cells: list[Sequence[str]] = list(zip(*columns, strict=True))
        for place, lost in enumerate(np.isnan(results[0]).tolist()):
            if lost or block.rows[place].problem:
                cells[place] = [""] * len(columns)
        return cells, failures

    def _stated_sigmas(self) -> list[float]:
        axes, stated = uncertainty.sigma_axes(self.takes), self.sigma
        values = stated.split(",") if isinstance(stated, str) else list(np.ravel(np.array(stated, object)))
        if len(values) not in (1, len(axes)):
            raise GeoproofError(f"--sigma takes one standard deviation, or {len(axes)} parted by commas.")
        try:
            sigmas = [float(exact(x, axis.own_kind)) for x, axis in zip(values * len(axes), axes, strict=False)]
        except GeoproofError as error:
            raise GeoproofError(f"--sigma: {error}.") from None
        if min(sigmas) < 0:
            raise GeoproofError("--sigma: a standard deviation cannot be negative.")
        return sigmas

    def _function(self, runner: Any) -> Callable[..., Any]:
        return partial(runner.reverse, published=self.published) if self.reverse else runner.forward

    def _fast(
        self, block: Block, point: Sequence[np.ndarray], epochs: dict[str, np.ndarray]
    ) -> tuple[list[np.ndarray], dict[int, str]]:
        function, failures = self._function(self.operation), {}
        results = function(*point, errors="nan", **epochs)
        for place in np.flatnonzero(np.isnan(results[0])).tolist():
            if block.rows[place].problem:
                continue
            failures[place] = "the point has no result"
            try:
                function(*(x[place] for x in point), errors="raise", **{k: x[place] for k, x in epochs.items()})
            except GeoproofError as error:
                failures[place] = _cause(error)
        return list(results), failures

    @cached_property
    def _reference(self) -> Callable[..., Any]:
        return self._function(self.operation.reference((self.digits or 0) + _GUARD_DIGITS))

    def _precise(self, table: Table, block: Block) -> tuple[list[list[str]], dict[int, str]]:
        import mpmath

        columns, failures = [[""] * len(block.rows) for _ in self.gives], {}
        for place, row in enumerate(block.rows):
            if row.problem:
                continue
            read = {g.name: [x.value for x in xs if x] for g, xs in zip(self.groups, table.exact(row), strict=True)}
            # An exact zero has no sign, and a field of a written angle needs one.
            point = [
                x if x.ratio or not axis.kind.arc else float(floats[place])
                for x, axis, floats in zip(read["point"], self.takes, block.values[0], strict=True)
            ]
            epochs = {x.name: self.given.get(x.name) or read[x.name][0] for x in self.route.given}
            try:
                results = self._reference(*point, errors="raise", **epochs)
            except GeoproofError as error:
                failures[place] = _cause(error)
                continue
            for column, x in zip(columns, results, strict=True):
                column[place] = mpmath.nstr(x, self.digits, strip_zeros=False, min_fixed=-7).rstrip(".")
        return columns, failures

    def _measures(
        self,
        point: Sequence[np.ndarray],
        results: Sequence[np.ndarray],
        sigmas: Sequence[np.ndarray],
        correlation: np.ndarray,
        epochs: dict[str, np.ndarray],
    ) -> list[tuple[np.ndarray, int]]:
        """The columns that follow the coordinates, each with the significant digits that it is written to."""
        measures = []
        if self.scale or self.convergence:
            found = self.operation.distortion(*(results if self.reverse else point), errors="nan", **epochs)
            measures += [(found.meridional_scale, 12), (found.parallel_scale, 12)] * self.scale
            measures += [(found.convergence.round(11), 14)] * self.convergence
        if self.uncertainty or self._sigmas:
            carried = uncertainty.propagate(self.operation, self.reverse, point, results, sigmas, correlation, epochs)
            measures += [(x, 6) for x in carried]
        return measures


def _cause(error: GeoproofError) -> str:
    return (str(error).partition("): ")[2] or str(error)).rstrip(".")
