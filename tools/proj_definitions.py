"""A bound method as PROJJSON, between CRSs that have the method's own axes, and what PROJ makes of it."""

import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import proj_grids
import pyproj
from pyproj.exceptions import ProjError

from geoproof import units
from geoproof.grids.grid import Grid
from geoproof.registry import database
from geoproof.registry.axes import method_axes
from geoproof.runtime.binding import Binding
from geoproof.runtime.catalogue import AxisInfo, MethodInfo, ParameterInfo
from geoproof.runtime.ellipsoid import Ellipsoid, find_ellipsoid

Json = dict[str, Any]

KNOWN = tomllib.loads(Path(__file__).with_name("proj_differences.toml").read_text("utf-8"))

_UNIT_TYPES = {"length": "LinearUnit", "angle": "AngularUnit", "scale": "ScaleUnit", "time": "TimeUnit"}
_UNIT_CODES = {
    units.ROTATION: 9104,
    units.SCALE_DIFFERENCE: 9202,
    units.EPOCH: 1029,
    units.VELOCITY: 1042,
    units.ROTATION_RATE: 1043,
    units.SCALE_RATE: 1041,
}
_DIRECTIONS = {
    "latitude": ("north", "south"),
    "longitude": ("east", "west"),
    "northing": ("north", "south"),
    "easting": ("east", "west"),
    "height": ("up", "down"),
    **{role: (f"geocentric{role}", "") for role in "XYZ"},
}
_SOME_PLANE = 32631  # where a method only moves points within a plane


def _named(name: str, code: int | None) -> Json:
    return {"name": name, "id": {"authority": "EPSG", "code": code}}


def _parameter(parameter: ParameterInfo, value: Any) -> Json:
    if parameter.kind == units.FILE:
        return _named(parameter.name, parameter.code) | {"value": str(proj_grids.written(value))}
    unit: Any = {"angle": "degree", "scale": "unity"}.get(parameter.kind.dimension, "metre")
    if code := _UNIT_CODES.get(parameter.kind):
        sql = "SELECT name, type, conv_factor FROM unit_of_measure WHERE auth_name = 'EPSG' AND code = ?"
        [(name, kind, factor)] = database.query(sql, code)
        unit = {"type": _UNIT_TYPES[kind], "name": name, "conversion_factor": factor}
    return _named(parameter.name, parameter.code) | {"value": float(value), "unit": unit}


def _system(axes: Sequence[AxisInfo], subtype: str) -> Json:
    listed = [
        {
            "name": axis.name.capitalize(),
            "abbreviation": axis.name[0].upper(),
            "direction": _DIRECTIONS.get(axis.role, (("east", "north", "up")[place], ""))[axis.reversed],
            "unit": "degree" if axis.kind.dimension == "angle" else "metre",
        }
        for place, axis in enumerate(method_axes(axes))
    ]
    return {"subtype": subtype, "axis": listed}


def _crs(axes: Sequence[AxisInfo], ellipsoid: Ellipsoid, name: str) -> Json:
    roles = [axis.role for axis in method_axes(axes)]
    if roles == ["height"]:
        datum = {"type": "VerticalReferenceFrame", "name": name}
        return {"type": "VerticalCRS", "name": name, "datum": datum, "coordinate_system": _system(axes, "vertical")}
    if roles[0] not in ("latitude", "X"):
        plane = pyproj.CRS(_SOME_PLANE).to_json_dict()
        return {key: plane[key] for key in ("type", "base_crs", "conversion", "coordinate_system")} | {"name": name}
    size = {"semi_major_axis": float(ellipsoid.a), "inverse_flattening": float(1 / ellipsoid.f)} if ellipsoid.f else {}
    datum = {
        "type": "GeodeticReferenceFrame",
        "name": name,
        "ellipsoid": {"name": "given"} | (size or {"radius": float(ellipsoid.a)}),
    }
    kind, subtype = ("GeodeticCRS", "Cartesian") if roles[0] == "X" else ("GeographicCRS", "ellipsoidal")
    return {"type": kind, "name": name, "datum": datum, "coordinate_system": _system(axes, subtype)}


def _heights(method: MethodInfo, ellipsoid: Ellipsoid) -> Json:
    """The CRSs of a method that changes the height at a position."""
    position, height = _crs(method.inputs[:2], ellipsoid, "source"), _crs(method.outputs[2:], ellipsoid, "target")
    if method.inputs[2].name != "height" or method.outputs[2].name == "height":
        source = _crs(method.inputs[2:], ellipsoid, "source")
        return {"source_crs": source, "target_crs": height, "interpolation_crs": position}
    compound = {"type": "CompoundCRS", "name": "target", "components": [position, height]}
    return {"target_crs": compound if "Geog2D" in method.name else height}


def _transformer(binding: Binding) -> pyproj.Transformer:
    method = binding.method
    if not method.inputs or max(len(method.inputs), len(method.outputs)) > 3:
        raise ProjError("no CRS has such axes")
    values = zip(method.parameters, binding.values, strict=True)
    core = {
        "name": "recorded",
        "method": _named(method.name, method.code),
        "parameters": [_parameter(*pair) for pair in values if pair[0].kind.numeric or pair[0].kind == units.FILE],
    }
    shapes = [*binding.ellipsoids] or [find_ellipsoid("WGS 84")]
    source = _crs(method.inputs, shapes[0], "source")
    ends = [{axis.role for axis in method_axes(axes)} & {"latitude", "X"} for axes in (method.inputs, method.outputs)]
    if ends[0] and not ends[1]:
        target = {"type": "ProjectedCRS", "name": "target", "base_crs": source, "conversion": core}
        target["coordinate_system"] = _system(method.outputs, "Cartesian")
    elif ends[0] != ends[1] and ends[0] and not method.parameters:  # the same datum, in another form
        target = _crs(method.outputs, shapes[0], "source")
    else:
        target = _crs(method.outputs, shapes[-1], "target")
        definition = core | {"type": "Transformation", "source_crs": source, "target_crs": target}
        kinds = {parameter.kind for parameter in method.parameters}
        if method.outputs[-1].name in ("gravity-related height", "depth") and len(method.outputs) == 3:
            definition |= _heights(method, shapes[0])
        elif units.CRS_CODE in kinds and units.FILE in kinds:  # a grid that is read at the target's position
            definition["interpolation_crs"] = target
        elif units.CRS_CODE in kinds:
            definition |= _heights(method, shapes[0])
        return pyproj.Transformer.from_pipeline(pyproj.crs.CoordinateOperation.from_json_dict(definition).to_json())
    return pyproj.Transformer.from_crs(*map(pyproj.CRS.from_json_dict, (source, target)), allow_ballpark=False)


def run_proj(binding: Binding, points: Sequence[Sequence[float]]) -> tuple[str, list[list[float]]]:
    """PROJ's pipeline and its results. Raises ProjError if PROJ has no pipeline for the method."""
    transformer, method = _transformer(binding), binding.method
    given = filter(None, binding.values)
    if transformer.definition.startswith("proj=noop") and any(isinstance(x, Grid) or float(x) for x in given):
        raise ProjError("PROJ leaves the coordinates as they are")
    for amendment in KNOWN["amendment"]:
        if method.code in amendment["methods"]:
            pipeline = transformer.definition.replace(*amendment.get("replace", ("", "")))
            transformer = pyproj.Transformer.from_pipeline(amendment.get("pipeline", "{}").format(pipeline))
    count, outputs = len(method.inputs), []
    for point in points:
        xyz = [0, 0, point[0]] if count == 1 else [*point[:count], 0][:3]
        results = transformer.transform(*xyz, *point[count : count + 1])
        outputs.append([float(x) for x in (results[2:3] if count == 1 else results[: len(method.outputs)])])
    return transformer.definition.replace(f"{proj_grids.FOLDER.name}/", ""), outputs
