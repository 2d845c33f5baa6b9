"""PROJ's version of an operation, through pyproj, in the operation's own coordinates."""

import json
import re
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from geoproof import units
from geoproof.auditing.projjson import definition_of
from geoproof.errors import GeoproofError
from geoproof.registry.axes import GEOGRAPHIC, Axis
from geoproof.registry.database import Json, epsg_code, epsg_version, load_pyproj
from geoproof.registry.frames import frame_of, unbound
from geoproof.registry.route import Route, Step
from geoproof.registry.uniform import route_of
from geoproof.runtime.operation import Operation

_OWN_GRID = re.compile(r"\+grids=[\w.-]+(?!\S)")  # by name, not by path


class NotInProj(GeoproofError):
    """PROJ cannot run the operation."""


def proj_versions() -> dict[str, str]:
    pyproj = load_pyproj()
    return {"pyproj": pyproj.__version__, "PROJ": pyproj.proj_version_str, "PROJ's EPSG dataset": epsg_version()}


class Proj:
    """`orders` has the places of the operation's inputs, and of its outputs, in the order in which PROJ has them."""

    def __init__(self, op: Operation) -> None:
        pyproj, route = load_pyproj(), route_of(op)
        refusal = f"PROJ {pyproj.proj_version_str} cannot run {route}"
        definition = route.definition or definition_of(route)
        if definition is None:
            raise NotInProj(f"{refusal}: it cannot be put to PROJ without CRSs.")
        try:
            with warnings.catch_warnings(action="ignore"):
                self._transformer, ends = _transformer(pyproj, route, definition)
                self.pipeline: str = self._transformer.to_proj4()
        except pyproj.exceptions.ProjError:
            self.pipeline = ""
        if not self.pipeline:
            raise NotInProj(f"{refusal}: it lacks the method, or cannot read a grid.")
        unnamed = GEOGRAPHIC[:: 1 if "axisswap +order=2,1" in self.pipeline else -1]
        sides = zip((route.inputs, route.outputs), ends, strict=True)
        self.orders = [_order(axes, crs, unnamed) for axes, crs in sides]
        self.has_reverse = bool(self._transformer.has_inverse)

    def forward(self, *coordinates: Any, **given: Any) -> list[Any]:
        return self._run(coordinates, given, self.orders[0], self.orders[1], "FORWARD")

    def reverse(self, *coordinates: Any, **given: Any) -> list[Any]:
        return self._run(coordinates, given, self.orders[1], self.orders[0], "INVERSE")

    def _run(
        self, coordinates: Sequence[Any], given: dict[str, Any], takes: list[int], gives: list[int], direction: str
    ) -> list[Any]:
        point = [np.asarray(coordinates[place], float) for place in takes]
        zero = np.zeros_like(point[0])
        point = [zero, zero, *point] if len(point) == 1 else [*point, zero][:3]
        epoch = [zero + given["epoch"]] if "epoch" in given else []
        results = self._transformer.transform(*point, *epoch, direction=direction)
        results = results[2:] if len(gives) == 1 else results
        return [results[gives.index(place)] for place in range(len(gives))]


def _transformer(pyproj: Any, route: Route, definition: Json) -> tuple[Any, list[Json | None]]:
    if "source_crs" in definition:
        text = json.dumps(_with_paths(definition, route))
        for path in [path for step in route.stated if step.inverse for path in _paths(step).values()]:
            # This file may hold the opposite direction, as PROJ's own does: only PROJ's pipeline says which.
            text = pyproj.crs.CoordinateOperation.from_string(text).to_proj4() or text
            text = text.replace(found[0], f'+grids="{path}"') if (found := _OWN_GRID.search(text)) else text
        return pyproj.Transformer.from_pipeline(text), [definition["source_crs"], definition.get("target_crs")]
    if "between" in definition:
        source, target = map(pyproj.CRS.from_json_dict, definition["between"])
    else:
        target = pyproj.CRS.from_json_dict(unbound(definition.get("components", [definition])[0]))
        source = target.geodetic_crs if target.is_projected else target.source_crs
    return pyproj.Transformer.from_crs(source, target), [source.to_json_dict(), target.to_json_dict()]


def _paths(step: Step) -> dict[int | None, str]:
    values = zip(step.binding.method.parameters, step.binding.values, strict=True)
    return {p.code: str(x.path.resolve()) for p, x in values if p.kind == units.FILE and getattr(x, "path", None)}


def _with_paths(definition: Json, route: Route) -> Json:
    """The definition with the very grid files that the operation has opened."""
    parts = []
    for part, step in zip(definition.get("steps", [definition]), route.stated, strict=False):
        if (paths := _paths(step)) and not step.inverse:
            parameters = [
                x | {"value": paths[epsg_code(x)]} if epsg_code(x) in paths else x for x in part["parameters"]
            ]
            part = part | {"parameters": parameters}
        parts.append(part)
    return definition | {"steps": parts} if "steps" in definition else parts[0]


def _order(axes: Sequence[Axis], crs: Json | None, unnamed: Sequence[str]) -> list[int]:
    """The CRS's own order. A position that the CRS lacks comes first, in the order `unnamed`, and a height last."""
    roles = [role for role in (frame_of(crs).roles if crs else []) if role != "height"] or list(unnamed)
    return sorted(range(len(axes)), key=lambda x: roles.index(axes[x].role) if axes[x].role in roles else len(roles))
