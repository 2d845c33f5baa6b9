"""The values of one quantity at a grid's nodes."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from copy import copy
from typing import Any

import numpy as np

from geoproof import units
from geoproof.errors import GeoproofError
from geoproof.grids.layout import Layout

# Bands whose file does not say what they hold. A method's parameter gives them their meaning and unit.
ANY_VALUE, ANY_HEIGHT = "value", "height"
SHIFTS = "latitude_offset", "longitude_offset"
TRANSLATIONS = "x_translation", "y_translation", "z_translation"
VELOCITIES = "east_velocity", "north_velocity", "up_velocity"
# One part of a vector. A file that does not say what it holds is taken as one only where the method expects that.
PARTS = *VELOCITIES, "east_offset", "north_offset", "up_offset"

_DECODED_AT_ONCE = 2**20  # nodes; a larger band stays as it is stored, in its memory map if it has one


def unit_of(name: str) -> units.Unit:
    """The unit in which the band of this name is held."""
    unit = units.unit("arc-second" if name in SHIFTS else "mm/yr" if name.endswith("_velocity") else "metre")
    assert unit is not None
    return unit


class Band:
    """A node's value is offset + scale * stored. It has none if stored is among `nodata`, or reaches +-`limit`.

    `arrays` has a 2-D array for each lattice, rows south to north and columns west to east. Views of one buffer,
    with any strides, are not copied. If that buffer is filled on demand, `fetch` fills it at some indices.
    """

    def __init__(
        self,
        layout: Layout,
        arrays: Sequence[np.ndarray],
        scale: float = 1,
        offset: float = 0,
        nodata: Sequence[float] = (),
        limit: float = math.inf,
        fetch: Callable[[np.ndarray], None] | None = None,
    ) -> None:
        for array, lattice in zip(arrays, layout.lattices, strict=True):
            if array.shape != (lattice.rows, lattice.columns):
                raise GeoproofError(
                    f"values of shape {array.shape} do not fit {lattice.rows} x {lattice.columns} nodes"
                )
        if not (math.isfinite(scale) and math.isfinite(offset) and scale):
            raise GeoproofError(f"its values cannot have the scale {scale:g} and the offset {offset:g}")
        self.layout, self._scale, self._offset, self._limit = layout, scale, offset, limit
        self._nodata, self._decoded, self.gaps = tuple(nodata), False, True
        self._fetch = fetch
        shared = _shared(arrays) if sum(array.size for array in arrays) > _DECODED_AT_ONCE else None
        self._flat, self._steps = shared or _joined(arrays)
        if self._flat.size <= _DECODED_AT_ONCE:
            self._flat, self._decoded = self._decode(self._flat), True
            self.gaps = bool(np.isnan(self._flat).any())

    @property
    def large(self) -> bool:
        return not self._decoded

    def _decode(self, stored: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            values = stored.astype(np.float64)
            missing = ~(np.abs(values) < self._limit)
            for mark in self._nodata:
                missing |= values == (float(stored.dtype.type(mark)) if stored.dtype.kind == "f" else mark)
            if missing.any():
                values[missing] = np.nan
            return values if (self._scale, self._offset) == (1, 0) else self._offset + self._scale * values

    def scaled(self, factor: float) -> Band:
        if factor == 1:
            return self
        band = copy(self)
        band._scale, band._offset = self._scale * factor, self._offset * factor
        band._flat = self._flat * factor if self._decoded else self._flat
        return band

    def steps(self, places: Any) -> tuple[Any, ...]:
        """For these lattices: the index of the south-west node, and what a row and a column add to it."""
        return tuple(step[places] for step in self._steps)

    def at(self, indices: np.ndarray) -> np.ndarray:
        """Values in float64, and NaN for none."""
        if self._fetch:
            self._fetch(indices)
        stored = self._flat.take(indices)
        return stored if self._decoded else self._decode(stored)

    def nodes(self, place: int) -> np.ndarray:
        (first, up, across), lattice = self.steps(place), self.layout.lattices[place]
        return self.at(first + up * np.arange(lattice.rows)[:, None] + across * np.arange(lattice.columns))


def _joined(arrays: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    firsts = np.cumsum([0, *(array.size for array in arrays[:-1])])
    steps = np.array([firsts, [array.shape[1] for array in arrays], [1] * len(arrays)], np.intp)
    return np.concatenate([array.reshape(-1) for array in arrays]), steps


def _owner(array: np.ndarray) -> np.ndarray:
    return _owner(array.base) if isinstance(array.base, np.ndarray) else array


def _shared(arrays: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray] | None:
    """The one buffer that the arrays are views of, and their steps through it; None if there is no such thing."""
    owner, dtype = _owner(arrays[0]), arrays[0].dtype
    if not owner.flags.c_contiguous or any(_owner(x) is not owner or x.dtype != dtype for x in arrays):
        return None
    steps = np.array([(x.ctypes.data - owner.ctypes.data, *x.strides) for x in arrays], np.intp).T
    raw = np.asarray(owner).reshape(-1).view(np.uint8)
    flat = raw[: raw.size - raw.size % dtype.itemsize].view(dtype)
    return None if (steps % dtype.itemsize).any() or not flat.flags.aligned else (flat, steps // dtype.itemsize)
