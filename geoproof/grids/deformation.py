"""A deformation model: a sum of grids, each with its own extent and its own function of time.

A formula has a fixed number of steps, so it sees the model as one grid. Near a point each component is one bilinear
surface, and so is their sum, which is given by its values at the corners of a small cell around the point.
"""

from __future__ import annotations

import hashlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from geoproof.errors import GeoproofError
from geoproof.grids import json_files
from geoproof.grids.grid import Grid
from geoproof.grids.json_files import Json, choice, member, number
from geoproof.grids.layout import SLACK_DEGREES
from geoproof.grids.opener import as_grid, open_grid
from geoproof.grids.sampler import Sampler
from geoproof.grids.source import Source
from geoproof.grids.time_functions import TimeFunction, epoch, time_function

DATUM_EPOCH = 2000
# What the formula reads: the steady motion since DATUM_EPOCH, and the rest of the displacement at the point's epoch.
BANDS = "east_velocity", "north_velocity", "up_velocity", "east_offset", "north_offset", "up_offset"
_STORED = "east_offset", "north_offset", "vertical_offset"
_AXES = {"none": (), "horizontal": (0, 1), "vertical": (2,), "3d": (0, 1, 2)}
_MILLIMETRES = 1000

Box = tuple[float, float, float, float]  # west, south, east, north
_EVERYWHERE: Box = -180, -90, 180, 90


def _holds(box: Box, y: np.ndarray, x: np.ndarray) -> np.ndarray:
    west, south, east, north = box
    past = x - (west - SLACK_DEGREES)
    across = past - 360 * np.floor(past / 360) <= east - west + 2 * SLACK_DEGREES
    return np.asarray(across & (south - SLACK_DEGREES <= y) & (y <= north + SLACK_DEGREES))


@dataclass(frozen=True)
class Component:
    """A grid of displacements along some of east, north and up. It is zero outside its box or its grid."""

    sampler: Sampler
    axes: Sequence[int]
    box: Box
    since: float | None  # the epoch from which it grows steadily, if it does
    factor: TimeFunction | None  # otherwise
    metres: float = 1  # in a unit of the grid

    def corners(self, y: Any, x: Any, ys: np.ndarray, xs: np.ndarray) -> tuple[Any, Any, np.ndarray]:
        """Inside, complete, and the surface of each point's cell at other places: axes by ys by xs by points."""
        inside, complete, south, dy, row, west, dx, column, turn, *found = self.sampler.bilinear_window(y, x)
        nodes = self.metres * np.reshape(found, (len(self.axes), 2, 2, -1))
        rows = nodes[:, :, :1] + np.diff(nodes, axis=2) * ((xs - west - turn) / dx - column)
        return inside, complete, rows[:, :1] + np.diff(rows, axis=1) * ((ys - south) / dy - row)[:, None]


class DeformationModel:
    """`bounded` says that the model ends with its grids, and not with its box."""

    def __init__(
        self,
        components: Sequence[Component],
        box: Box = _EVERYWHERE,
        years: tuple[float, float] = (-math.inf, math.inf),
        path: Path | None = None,
        bounded: bool = False,
    ) -> None:
        self.path, self._components, self._box, self._years, self._bounded = path, components, box, years, bounded
        spacings = [min(x.dy, x.dx) for part in components for x in part.sampler._layout.lattices]
        self._cell = 2.0 ** math.floor(math.log2(min(spacings, default=1)))  # its multiples are exact

    def __repr__(self) -> str:
        return f"<Deformation model{f' {self.path.name}' if self.path else ''}: {len(self._components)} components>"

    def __str__(self) -> str:
        return str(self.path or repr(self))

    def time_extent(self) -> tuple[Any, ...]:
        return tuple(np.float64(np.clip(x, -1e9, 1e9)) for x in self._years)

    def bilinear_window(self, y: Any, x: Any, t: Any) -> tuple[Any, ...]:
        """As a Sampler's, for BANDS."""
        y, x, t = np.broadcast_arrays(np.atleast_1d(y), x, t)
        row, column, cell = np.floor(y / self._cell), np.floor(x / self._cell), self._cell
        ys, xs = (cell * np.stack([first, first + 1]) for first in (row, column))
        total = np.zeros((len(BANDS), 2, 2, len(y)))
        inside, complete = _holds(self._box, y, x), np.ones(len(y), bool)
        for part in self._components:
            factor = part.factor(t) if part.factor else np.full(len(t), DATUM_EPOCH - (part.since or 0))
            acts = _holds(part.box, y, x) & ((factor != 0) | (part.factor is None))
            if not acts.any():
                continue
            at = slice(None) if acts.all() else np.flatnonzero(acts)
            within, whole, values = part.corners(y[at], x[at], ys[:, at], xs[:, at])
            complete[at] &= whole | ~within
            if self._bounded:
                inside[at] &= within
            else:
                values *= within
            for axis, surface in zip(part.axes, values, strict=True):
                total[3 + axis][..., at] += factor[at] * surface
                if part.factor is None:
                    total[axis][..., at] += _MILLIMETRES * surface
        return inside, complete, 0.0, cell, row, 0.0, cell, column, 0.0, *total.reshape(-1, len(y))


def open_model(value: Any, parameter: Any = None) -> DeformationModel:
    """`value` is a master file, as a path or parsed; or a grid of velocities, which count from DATUM_EPOCH."""
    if isinstance(value, DeformationModel):
        return value
    if isinstance(value, Mapping):
        if "bands" not in value:
            return json_files.read(value, "deformation_model_master_file", _model)
    elif not isinstance(value, Grid):
        source = Source(value)
        if source.head.startswith(b"PK\3\4"):
            raise GeoproofError(
                f"{source.path} is a zip archive. LINZ's are not read: give the model's JSON master file"
            )
        if json_files.is_json(source):
            return json_files.read(source, "deformation_model_master_file", _model)
    grid = as_grid(value)
    axes = _AXES["3d" if BANDS[2] in grid.bands else "horizontal"]
    secular = Component(_sampler(grid, BANDS, axes), axes, _EVERYWHERE, DATUM_EPOCH, None, 1 / _MILLIMETRES)
    return DeformationModel([secular], path=grid.path, bounded=True)


def _sampler(grid: Grid, names: Sequence[str], axes: Sequence[int]) -> Sampler:
    parameter: Any = SimpleNamespace(options={"bands": [names[axis] for axis in axes]})
    return open_grid(grid, parameter)


def _model(document: Json, path: Path | None) -> DeformationModel:
    for name, known in (
        ("horizontal_offset_unit", "metre"),
        ("vertical_offset_unit", "metre"),
        ("horizontal_offset_method", "addition"),
    ):
        if name in document:
            choice(document, name, known)
    if document.get("definition_crs") not in (None, document.get("source_crs")):
        raise GeoproofError("its definition_crs is not its source_crs")
    span = member(document, "time_extent", Mapping)
    years, box, components = (epoch(span, "first"), epoch(span, "last")), _box(document), []
    if years[0] > years[1]:
        raise GeoproofError("its time_extent ends before it starts")
    for count, definition in enumerate(member(document, "components", list), 1):
        try:
            if axes := _AXES[choice(definition, "displacement_type", *_AXES)]:
                timing = time_function(member(definition, "time_function", Mapping))
                grid = _grid(member(definition, "spatial_model", Mapping), path)
                components.append(Component(_sampler(grid, _STORED, axes), axes, _box(definition), *timing))
        except GeoproofError as error:
            raise GeoproofError(f"component {count}: {error}") from None
    return DeformationModel(components, box, years, path)


def _box(owner: Json) -> Box:
    limits = member(member(member(owner, "extent", Mapping), "parameters", Mapping), "bbox", list)
    if len(limits) != 4:
        raise GeoproofError("a bbox has four numbers: west, south, east, north")
    west, south, east, north = (number({"a limit of a bbox": x}, "a limit of a bbox") for x in limits)
    if south > north:
        raise GeoproofError("a bbox has its south limit north of its north limit")
    return west, south, east + 360 * (east < west), north


def _grid(spatial: Json, master: Path | None) -> Grid:
    choice(spatial, "interpolation_method", "bilinear")
    if isinstance(spatial.get("filename"), Grid):
        return as_grid(spatial["filename"])
    path = (master.parent if master else Path()) / member(spatial, "filename", str)
    stated = str(spatial.get("md5_checksum") or "").lower()
    if stated and hashlib.md5(Source(path).data, usedforsecurity=False).hexdigest() != stated:
        raise GeoproofError(f"{path.name} is not the file that the model was made with: its md5_checksum differs")
    return Grid.open(path)
