"""The nodes around each point: what a formula asks of a grid. The weights are the formula's business."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from geoproof.grids.band import Band
from geoproof.grids.grid import Grid
from geoproof.grids.layout import Lattice

# A point half-way between two nodes belongs to the one north or east, however its coordinates were rounded.
_NEAREST = 0.5 + 1e-10


class _Answer:
    """Each part is worked out when it is asked for. An iteration wants only nodes, and then only where it ended."""

    def __init__(self, inside: Callable[[], Any], gather: Callable[[], tuple[Any, ...]], gaps: bool) -> None:
        self._inside, self._gather, self._gaps = inside, gather, gaps
        self._gathered: tuple[Any, ...] = ()

    def __iter__(self) -> Iterator[Any]:
        return iter((self._inside(), *self._gather()))

    def __getitem__(self, place: int) -> Any:
        if place == 0:
            return self._inside()
        if place == 1 and not self._gaps:
            return np.True_
        self._gathered = self._gathered or self._gather()
        return self._gathered[place - 1]


class Sampler(Grid):
    """A grid with the bands chosen that a parameter needs. They share one layout.

    Each window query answers: inside, complete, south, dy, row, west, dx, column, turn; then for each band the nodes,
    row by row from the south-west. `row` and `column` number the node from which the weights are reckoned, and `turn`
    is the multiple of 360 to take from the longitude.

    A point outside the grid, or beside a gap, still gets finite nodes, so that an iteration can pass through it.
    """

    def __init__(self, grid: Grid, chosen: Sequence[Band], parameter: Any) -> None:
        vars(self).update(vars(grid))
        self._grid, self._chosen, self._parameter = grid, tuple(chosen), parameter
        self._layout = chosen[0].layout
        self._closes = self._layout.periods.any()
        self._stored_alike = all(np.array_equal(x.steps(...), chosen[0].steps(...)) for x in chosen)
        self._narrow = min(self._layout.all.rows.min(), self._layout.all.columns.min()) < 3

    def __reduce__(self) -> tuple[Any, ...]:
        from geoproof.grids.opener import open_grid

        return open_grid, (self._grid, self._parameter)

    def __str__(self) -> str:
        return str(self.path) if self.path else repr(self)

    def is_projected(self) -> tuple[Any, ...]:
        return (np.float64(self._layout.projected),)

    def bilinear_window(self, y: Any, x: Any) -> _Answer:
        """The cell that holds the point, reckoned from its south-west node."""
        return self._window(y, x, (0, 1))

    def biquadratic_window(self, y: Any, x: Any) -> _Answer:
        """3 x 3 nodes around the nearest. At an edge the window slides inward."""
        return self._window(y, x, (-1, 0, 1))

    def bicubic_window(self, y: Any, x: Any) -> _Answer:
        """The cell and the ring around it. Past an edge, the edge's nodes are repeated."""
        return self._window(y, x, (-1, 0, 1, 2))

    def _window(self, y: Any, x: Any, reach: tuple[int, ...]) -> _Answer:
        y, x = (y, x) if np.ndim(y) == 1 == np.ndim(x) else np.broadcast_arrays(np.atleast_1d(y), x)
        places, lattice = self._layout.choose(y, x)
        turn = self._layout.turn(x, places, lattice)
        return _Answer(
            lambda: self._layout.holds(y, x - turn, places, lattice),
            lambda: self._gather(y, x, reach, places, lattice, turn),
            any(band.gaps for band in self._chosen),
        )

    def _gather(
        self, y: Any, x: Any, reach: tuple[int, ...], places: Any, lattice: Lattice, turn: Any
    ) -> tuple[Any, ...]:
        period = self._layout.periods[places] if self._closes else 0
        row = _anchor((y - lattice.south) / lattice.dy, lattice.rows, 0, reach)
        column = _anchor((x - (lattice.west + turn)) / lattice.dx, lattice.columns, period, reach)
        whole_row, whole_column = row.astype(np.intp), column.astype(np.intp)
        if len(reach) < 4 and not (self._narrow and len(reach) > 2) and not np.any(period):
            rows, columns = ([whole + k if k else whole for k in reach] for whole in (whole_row, whole_column))
        else:
            rows = [np.clip(whole_row + k, 0, lattice.rows - 1) for k in reach]
            columns = [_column(whole_column + k, lattice.columns, period) for k in reach]

        complete: Any = np.True_
        found: list[np.ndarray] = []
        for band in self._chosen:
            if not (found and self._stored_alike):
                indices = _indices(band.steps(places), rows, columns)
            nodes = [band.at(index) for index in indices]
            if band.gaps and (gaps := np.isnan(sum(nodes[1:], nodes[0]))).any():
                complete = complete & ~gaps
                _fill(nodes, gaps)
            if self._narrow and len(reach) > 2:
                _extend(nodes, len(reach), lattice.rows < 3, (lattice.columns < 3) & (period == 0))
            found += nodes
        return complete, lattice.south, lattice.dy, row, lattice.west, lattice.dx, column, turn, *found


def _anchor(position: np.ndarray, count: Any, period: Any, reach: tuple[int, ...]) -> np.ndarray:
    """The number of the node from which weights are reckoned, as a float. NaN gives the lowest."""
    closed = np.greater(period, 0)
    low: Any
    if len(reach) == 3:
        low, high = np.where(closed, 0, 1), np.maximum(np.where(closed, period, count - 2), 1)
        position += _NEAREST
    else:
        low, high = 0, np.maximum(count - 2, period - 1) if closed.any() else count - 2
    np.floor(position, out=position)
    if np.all((low <= position) & (position <= high)):
        return position
    return np.fmin(np.fmax(position, low), high)


def _indices(steps: Sequence[Any], rows: Sequence[np.ndarray], columns: Sequence[np.ndarray]) -> list[np.ndarray]:
    first, up, across = steps
    offsets = columns if np.all(across == 1) else [column * across for column in columns]
    return [start + offset for start in [row * up + first for row in rows] for offset in offsets]


def _column(number: np.ndarray, count: Any, period: Any) -> np.ndarray:
    return np.clip(number + period * (number < 0) - period * (number >= count), 0, count - 1)


def _fill(nodes: list[np.ndarray], gaps: np.ndarray) -> None:
    """Give a missing node the mean of the others in its window."""
    window = np.array([node[gaps] for node in nodes])
    known = ~np.isnan(window)
    mean = np.where(known, window, 0).sum(axis=0) / np.maximum(known.sum(axis=0), 1)
    for node, values in zip(nodes, np.where(known, window, mean), strict=True):
        node[gaps] = values


def _extend(nodes: list[np.ndarray], size: int, few_rows: Any, few_columns: Any) -> None:
    """Two nodes fix only a straight line: continue it, so that every scheme is linear along such an axis."""
    ends = [(2, 1, 0)] if size == 3 else [(0, 1, 2), (3, 2, 1)]
    for few, along, beside in ((few_columns, 1, size), (few_rows, size, 1)):
        for line in range(size):
            for end in ends:
                outer, near, far = (line * beside + k * along for k in end)
                nodes[outer] = np.where(few, 2 * nodes[near] - nodes[far], nodes[outer])
