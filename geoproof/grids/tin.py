"""A triangulated irregular network, in PROJ's JSON format. x is easting or longitude, and y northing or latitude."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from geoproof.errors import GeoproofError
from geoproof.grids import json_files
from geoproof.grids.json_files import Json, choice, member
from geoproof.grids.layout import SLACK_DEGREES, SLACK_METRES
from geoproof.grids.source import Source
from geoproof.grids.triangles import TriangleSearch, areas

if TYPE_CHECKING:
    from geoproof.runtime.catalogue import ParameterInfo

_LARGEST = 1e9  # no coordinate on the Earth reaches it


class Tin:
    """Each query answers: inside; the multiple of 360 to take from x, if it is a longitude; then for each of the
    triangle's three vertices its x and y, and its values. The weights are the formula's business."""

    def __init__(self, document: Json, path: Path | None, component: str, geographic: bool) -> None:
        self.path, self._made_as, self._geographic = path, (component, geographic), geographic
        if component not in list(held := member(document, "transformed_components", list)):
            raise GeoproofError(f"its transformed_components are {held!r:.40}, and this method needs {component}")
        self._fallback = "none"
        if "fallback_strategy" in document:
            self._fallback = choice(document, "fallback_strategy", "none", "nearest_side", "nearest_centroid")
        if component == "horizontal":
            vertices = _table(document, "vertices", ("source_x", "source_y", "target_x", "target_y"))
        elif "offset_z" in list(member(document, "vertices_columns", list)):
            vertices = _table(document, "vertices", ("source_x", "source_y", "offset_z"))
        else:
            vertices = _table(document, "vertices", ("source_x", "source_y", "source_z", "target_z"))
            vertices = np.column_stack([vertices[:, :2], vertices[:, 3] - vertices[:, 2]])
        numbers = _table(document, "triangles", ("idx_vertex1", "idx_vertex2", "idx_vertex3"))
        if (wrong := (numbers < 0) | (numbers >= len(vertices)) | (numbers % 1 != 0)).any():
            raise GeoproofError(f"a triangle names vertex {numbers[wrong][0]:g}, of 0 to {len(vertices) - 1}")
        if geographic and (np.abs(vertices) > [540, 90, 540, 90]).any():
            raise GeoproofError("its vertices are not longitudes and latitudes in degrees")
        corners = vertices[numbers.astype(np.intp)]
        corners = corners[areas(corners[..., :2]) != 0]
        # A vertical network may be in degrees too, and no network in metres is this small and near the origin.
        slack = SLACK_DEGREES if np.abs(vertices[:, :2]).max() <= 540 else SLACK_METRES
        self._source = TriangleSearch(corners[..., :2], slack)
        self._target = TriangleSearch(corners[..., 2:], slack) if component == "horizontal" else self._source
        self._columns = np.ascontiguousarray(corners.reshape(len(corners), -1).T)

    def __repr__(self) -> str:
        return f"<TIN{f' {self.path.name}' if self.path else ''}: {self._columns.shape[1]} triangles>"

    def __str__(self) -> str:
        return str(self.path or repr(self))

    def source_triangle(self, x: Any, y: Any) -> tuple[Any, ...]:
        return self._triangle(self._source, x, y)

    def target_triangle(self, x: Any, y: Any) -> tuple[Any, ...]:
        """The same answer, for the triangle whose target vertices surround the point."""
        return self._triangle(self._target, x, y)

    def _triangle(self, search: TriangleSearch, x: Any, y: Any) -> tuple[Any, ...]:
        x, y = np.broadcast_arrays(np.atleast_1d(x), y)
        turn = 360 * np.rint((x - (search.low[0] + search.high[0]) / 2) / 360) if self._geographic else 0.0
        inside, number = search.find(x - turn, y, self._fallback)
        return inside, turn, *self._columns.take(number, axis=1)


def _table(document: Json, name: str, wanted: Sequence[str]) -> np.ndarray:
    """The wanted columns of a list of rows. Other columns may hold anything."""
    columns, rows = list(member(document, f"{name}_columns", list)), member(document, name, list)
    if missing := [x for x in wanted if x not in columns]:
        raise GeoproofError(f"{name}_columns lacks {' and '.join(missing)}")
    if not len(rows) or not all(isinstance(x, list | tuple | np.ndarray) and len(x) == len(columns) for x in rows):
        raise GeoproofError(f"{name} must be one or more rows of {len(columns)} values, as in {name}_columns")
    places = [columns.index(x) for x in wanted]
    try:
        table = np.array([[row[place] for place in places] for row in rows], np.float64)
        if table.ndim == 2 and (np.abs(table) < _LARGEST).all():
            return table
    except (TypeError, ValueError, OverflowError):
        pass
    raise GeoproofError(f"{name} holds something other than a number below {_LARGEST:g}")


def open_tin(value: Any, parameter: ParameterInfo) -> Tin:
    """`value` is a triangulation file, as a path or parsed."""
    component, geographic = parameter.options["component"], parameter.options["geographic"]
    if isinstance(value, Tin):
        if value._made_as != (component, geographic):
            raise GeoproofError(f"{value} was read for another kind of method; give the file itself")
        return value
    given = value if isinstance(value, Mapping) else Source(value)
    return json_files.read(given, "triangulation_file", partial(Tin, component=component, geographic=geographic))
