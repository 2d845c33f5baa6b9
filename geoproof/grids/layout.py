"""Where a grid's nodes lie, and which of its sub-grids serves a point.

Axes are y (latitude or northing) and x (longitude or easting), in degrees or metres.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from geoproof.errors import GeoproofError

# A point this far past an edge, about 0.1 mm, is on it. A point transformed from an edge then comes back.
SLACK_DEGREES, SLACK_METRES = 1e-9, 1e-4
_MOST_REGIONS = 2**25
_PIXELS = 512


class Lattice(NamedTuple):
    """Evenly spaced nodes. In `Layout.choose`'s answer, each field may be an array with an entry for each point."""

    south: Any
    west: Any
    dy: Any
    dx: Any
    rows: Any
    columns: Any

    @property
    def north(self) -> Any:
        return self.south + self.dy * (self.rows - 1)

    @property
    def east(self) -> Any:
        return self.west + self.dx * (self.columns - 1)

    def fault(self, projected: bool = False) -> str | None:
        """Why no grid can have it."""
        if self.rows < 2 or self.columns < 2:
            return f"a grid needs at least 2 x 2 nodes, not {self.rows} x {self.columns}"
        if not all(abs(x) < 1e9 for x in self[:4]) or min(self.dy, self.dx) < 1e-7:
            return f"no grid starts at ({self.south:g}, {self.west:g}) with spacings ({self.dy:g}, {self.dx:g})"
        if not projected and (self.south < -90 - self.dy or self.north > 90 + self.dy or self.dy > 180):
            return f"latitudes from {self.south:g} to {self.north:g} reach beyond a pole"
        if not projected and (abs(self.west) > 720 or self.east - self.west > 540):
            return f"no grid has longitudes from {self.west:g} to {self.east:g}"
        return None


class Layout:
    """One or more lattices. A point belongs to the deepest that holds it, and among equals to the first.

    Without `depths`, a lattice is as deep as the number of others that enclose it.
    """

    def __init__(self, lattices: Sequence[Lattice], projected: bool = False, depths: Sequence[int] | None = None):
        for lattice in lattices:
            if fault := lattice.fault(projected):
                raise GeoproofError(fault)
        self.lattices, self.projected = tuple(lattices), projected
        self.slack = SLACK_METRES if projected else SLACK_DEGREES
        self.all = Lattice(*map(np.array, zip(*lattices, strict=True)))
        # The number of columns in a full circle, for a lattice that goes round the world; otherwise 0.
        circle = np.rint(360 / self.all.dx)
        closes = (np.abs(circle * self.all.dx - 360) < 1e-3 * self.all.dx) & (circle <= self.all.columns)
        self.periods = np.where(closes & (not projected), circle, 0).astype(np.intp)
        self._east = np.maximum(self.all.east, self.all.west + 360 * (self.periods > 0))
        # Longitudes in this range need no turn, whichever lattice they belong to.
        self._span = (
            float((self.all.west + self._east).max() / 2 - 179),
            float((self.all.west + self._east).min() / 2 + 179),
        )
        self.depths = np.array(depths if depths is not None else [self._enclosers(x) for x in lattices])
        if len(lattices) > 1:
            self._regions  # noqa: B018 - an impossible arrangement is refused now

    def _enclosers(self, inner: Lattice) -> int:
        outer, margin = self.all, 1e-3 * min(inner.dy, inner.dx)
        turn = 0 if self.projected else self._turn(inner.west / 2 + inner.east / 2, outer.west, self._east)
        holds = (outer.south - margin <= inner.south) & (inner.north <= outer.north + margin)
        holds &= (outer.west - margin <= inner.west - turn) & (inner.east - turn <= self._east + margin)
        area = (outer.north - outer.south) * (outer.east - outer.west)
        larger = area > (inner.north - inner.south + margin) * (inner.east - inner.west + margin)
        return int((holds & (larger | (outer.dy * outer.dx > inner.dy * inner.dx))).sum())

    @staticmethod
    def _turn(x: Any, west: Any, east: Any) -> Any:
        """The multiple of 360 to take from a longitude to bring it nearest to a range."""
        return 360 * np.floor((x - (west + east) / 2) / 360 + 0.5)

    @cached_property
    def _regions(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The lattices' edges cut the plane into rectangles. Gives the edges, and each rectangle's lattice or -1."""
        ys = np.stack([self.all.south - self.slack, self.all.north + self.slack], axis=1)
        xs = np.stack([self.all.west - self.slack, self._east + self.slack], axis=1)
        turns = np.array([0] if self.projected else [-360, 0, 360])
        if not self.projected:
            xs = xs - self._turn(xs.mean(axis=1, keepdims=True), 0, 0)
        copies = xs[:, None, :] + turns[:, None]
        y_edges, x_edges = np.unique(ys), np.unique(copies if self.projected else copies.clip(-181, 181))
        if (len(y_edges) + 1) * (len(x_edges) + 1) > _MOST_REGIONS:
            raise GeoproofError(f"its {len(self.lattices)} sub-grids have too many different edges")
        table = np.full((len(y_edges) + 1, len(x_edges) + 1), -1, np.int32)
        for place in sorted(range(len(self.lattices)), key=lambda place: (self.depths[place], -place)):
            bottom, top = np.searchsorted(y_edges, ys[place]) + 1
            for left, right in np.searchsorted(x_edges, copies[place]) + 1:
                table[bottom:top, left:right] = place
        return y_edges, x_edges, table

    @cached_property
    def _raster(self) -> tuple[list[tuple[float, float]], np.ndarray]:
        """A quick form of `_regions`: each axis's start and pixels per unit, and each pixel's lattice.

        A pixel has -1 if it is outside them all, or an edge comes near it.
        """
        *edges, table = self._regions
        held, axes, regions = table >= 0, [], []
        for cuts, used in zip(edges, (held.any(axis=1), held.any(axis=0)), strict=True):
            low, high = cuts[(np.flatnonzero(used)[[0, -1]] - [1, 0]).clip(0, len(cuts) - 1)]
            size = (high - low) / (_PIXELS - 2)
            starts = low + size * np.arange(-1, _PIXELS - 1)
            axes.append((float(starts[0]), float(1 / size)))
            regions.append([np.searchsorted(cuts, starts + size * end) for end in (-0.01, 1.01)])
        (bottom, top), (left, right) = regions
        pixels = table[np.ix_(bottom, left)]
        corners = [table[np.ix_(rows, columns)] != pixels for rows in (bottom, top) for columns in (left, right)]
        mixed = np.any(corners, axis=0) | (top - bottom > 1)[:, None] | (right - left > 1)
        pixels[mixed] = pixels[[0, -1]] = pixels[:, [0, -1]] = -1
        return axes, pixels.astype(np.int16) if len(self.lattices) < 2**15 else pixels

    def _search(self, y: np.ndarray, x: np.ndarray) -> np.ndarray:
        y_edges, x_edges, table = self._regions
        places = table[np.searchsorted(y_edges, y), np.searchsorted(x_edges, x)]
        if (outside := places < 0).any():
            places[outside] = self._nearest(y[outside], x[outside])
        return places

    def _nearest(self, y: np.ndarray, x: np.ndarray) -> np.ndarray:
        best, least = np.zeros(y.shape, np.intp), np.full(y.shape, math.inf)
        for place in np.flatnonzero(self.depths == self.depths.min()):
            lattice, east = self.lattices[place], self._east[place]
            near = x if self.projected else x - self._turn(x, lattice.west, east)
            gap = np.hypot(y - y.clip(lattice.south, lattice.north), near - near.clip(lattice.west, east))
            best[gap < least] = place
            least = np.fmin(least, gap)
        return best

    def choose(self, y: np.ndarray, x: np.ndarray) -> tuple[Any, Lattice]:
        """Each point's lattice and its place in the list. A point outside them all gets the nearest."""
        if len(self.lattices) == 1:
            return 0, self.lattices[0]
        axes, pixels = self._raster
        x = x if self.projected or np.abs(x).max() <= 180 else x - self._turn(x, 0, 0)
        row, column = (
            ((along - start) * scale).astype(np.intp).clip(0, _PIXELS - 1)
            for along, (start, scale) in zip((y, x), axes, strict=True)
        )
        places = pixels.take(row * _PIXELS + column)
        if len(unsure := np.flatnonzero(places < 0)):
            places[unsure] = self._search(y[unsure], x[unsure])
        if places.min() == places.max():
            return int(places[0]), self.lattices[places[0]]
        places = places.astype(np.intp)
        return places, Lattice(*(field.take(places) for field in self.all))

    def turn(self, x: np.ndarray, places: Any, lattice: Lattice) -> Any:
        """The multiple of 360 to take from each longitude to bring it into its lattice, or nearest to it."""
        west, east = self._span if np.ndim(places) else (lattice.west, self._east[places])
        if self.projected or (west - self.slack <= x.min() and x.max() <= east + self.slack):
            return 0.0
        west, east = lattice.west - self.slack, self._east[places] + self.slack
        return np.where((west <= x) & (x <= east), 0.0, self._turn(x, west, east))

    def holds(self, y: np.ndarray, x: np.ndarray, places: Any, lattice: Lattice) -> Any:
        """Whether each point, its longitude already turned, is inside its lattice."""
        south, north = lattice.south - self.slack, lattice.north + self.slack
        west, east = lattice.west - self.slack, self._east[places] + self.slack
        return (south <= y) & (y <= north) & (west <= x) & (x <= east)
