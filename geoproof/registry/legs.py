"""One conversion or transformation of a definition, bound to its method."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from geoproof import units
from geoproof.errors import GeoproofError
from geoproof.registry import database, supplement
from geoproof.registry.axes import GEOGRAPHIC, MINUS, PLANE, Axis, method_axes, role_of
from geoproof.registry.database import INTERPOLATION_CRS, Json, epsg_code
from geoproof.registry.frames import Frame, frame_of
from geoproof.registry.grid_files import find_grids
from geoproof.registry.route import Step
from geoproof.registry.values import number, unit_of
from geoproof.runtime import catalogue
from geoproof.runtime.binding import bind, find_parameter
from geoproof.runtime.catalogue import AxisInfo, MethodInfo, ParameterInfo
from geoproof.units import Exact

_INVERSE = "Inverse of "


@dataclass(frozen=True)
class Leg:
    """A step, with the CRSs before and after it."""

    step: Step
    source: Frame
    target: Frame
    from_greenwich: bool  # its method counts longitudes from Greenwich, whatever the CRSs do
    position: Frame  # where a change of height is looked up


def leg_of(definition: Json, source: Frame, target: Frame, grids: Path | None = None) -> Leg:
    """`source` and `target` stand in where the definition names no CRS."""
    source = frame_of(definition["source_crs"]) if "source_crs" in definition else source
    target = frame_of(definition["target_crs"]) if "target_crs" in definition else target
    definition, inverse = _as_registered(definition)
    method = method_of(definition)
    if method.undefined:
        raise GeoproofError(f"{method} is undefined: {method.undefined}")
    start, end = (target, source) if inverse else (source, target)
    values, opposite = _values(method, definition, start, end, grids)
    if opposite != _against_the_method(method, start, end):
        inverse, start, end = not inverse, end, start
    position = frame_of(definition["interpolation_crs"]) if "interpolation_crs" in definition else Frame()
    ellipsoids = [start.ellipsoid or end.ellipsoid or position.ellipsoid, end.ellipsoid]
    binding = bind(method, values, *ellipsoids[: method.ellipsoids])
    if definition.get("type") == "Transformation" and _between_anchors(method):
        anchors = {"epoch": start.anchor_epoch, "target_epoch": end.anchor_epoch}
        binding = binding.settling(**{name: float(x) for name, x in anchors.items() if x is not None})
    inputs, outputs = _matched(method, method.inputs, start), _matched(method, method.outputs, end)
    if start.roles == end.roles == ["height"] and inputs[-1].factor == outputs[-1].factor and end.axes[0].reversed:
        # EPSG gives a vertical offset along the target's axis, so between depths it is a depth.
        inputs, outputs = (_downwards(axes) for axes in (inputs, outputs))
    on_the_earth = method.ellipsoids > 0 or any(parameter.kind == units.FILE for parameter in method.parameters)
    return Leg(
        Step(binding, inputs, outputs, inverse),
        source,
        target,
        on_the_earth and definition.get("type", "Conversion") != "Conversion",
        position,
    )


def _against_the_method(method: MethodInfo, start: Frame, end: Frame) -> bool:
    """Whether a transformation is registered from a projected CRS, though its method ends in one."""
    takes, gives = ({axis.role for axis in method_axes(axes)} for axes in (method.inputs, method.outputs))
    return takes == set(GEOGRAPHIC) <= set(end.roles) and gives == set(PLANE) <= set(start.roles)


def _between_anchors(method: MethodInfo) -> bool:
    """A transformation that moves points in time, and has no parameters for the epochs, takes its datums' own."""
    stated = any("settles" in parameter.options for parameter in method.parameters)
    return not stated and "target_epoch" in [axis.name for axis in method.given]


def method_of(definition: Json) -> MethodInfo:
    method = definition["method"]
    name = method["name"].removeprefix(_INVERSE)
    try:
        return catalogue.method(epsg_code(method) or epsg_code(method, "INVERSE(EPSG)") or name)
    except GeoproofError:
        raise GeoproofError(f"its method, {name}, is not among the EPSG methods that geoproof has.") from None


def _as_registered(definition: Json) -> tuple[Json, bool]:
    """PROJ writes an inverse as another operation, often by reversing signs, which is not exact. Undo that."""
    if (code := epsg_code(definition, "INVERSE(EPSG)")) and definition.get("type") == "Transformation":
        return database.operation_definition(code), True
    return definition, definition["method"]["name"].startswith(_INVERSE)


def _values(
    method: MethodInfo, definition: Json, source: Frame, target: Frame, grids: Path | None
) -> tuple[list[tuple[Any, Any]], bool]:
    """The parameters, and whether the grid that was found holds the opposite direction."""
    values: list[tuple[Any, Any]] = []
    files, takes = {}, {parameter.code for parameter in method.parameters}
    for given in supplement.parameters(definition):
        key = epsg_code(given) or given["name"]
        if key in INTERPOLATION_CRS and key not in takes:
            continue
        parameter = find_parameter(method, key)
        if parameter.kind.numeric:
            values.append((key, _value(parameter, given, source if "source" in parameter.name else target)))
        elif parameter.kind != units.FILE:
            values.append((key, given["value"]))
        else:
            files[key] = str(given["value"])
    if code := epsg_code(definition.get("interpolation_crs", {})):
        values += [(key, code) for key in INTERPOLATION_CRS if key in takes and key not in dict(values)]
    for parameter in method.parameters:
        if frame := {"Source unit": source, "Target unit": target}.get(parameter.name):
            if not frame.axes:
                raise GeoproofError("it takes its units from two CRSs, and names none. Use geoproof.operation.")
            values.append((parameter.name, frame.axes[-1].own_kind.size))
    paths, opposite = find_grids(list(files.values()), grids) if files else ([], False)
    return values + list(zip(files, paths, strict=True)), opposite


def _value(parameter: ParameterInfo, given: Json, frame: Frame) -> Any:
    if isinstance(given["value"], str) or "unit" not in given:
        return given["value"]
    unit, kind = unit_of(given["unit"]), parameter.kind
    value = Exact(number(given["value"], unit)) * unit.size
    if kind == units.ORDINATE:  # a number in the unit of the CRS's own axes
        alike = [axis.own_kind for axis in frame.axes if axis.kind.dimension == unit.dimension]
        return value / (alike[0] if alike else units.ANGLE if unit.dimension == "angle" else kind).size
    if unit.dimension != kind.dimension:
        raise GeoproofError(f"{parameter}: expected a unit of {kind.dimension} such as {kind.unit}, not {unit.name}.")
    return value / kind.size


def _matched(method: MethodInfo, axes: tuple[AxisInfo, ...], frame: Frame) -> tuple[Axis, ...]:
    """The method's axes. One with no meaning of its own takes that of the CRS's axis in its place."""
    matched = list(method_axes(axes))
    for place, axis in enumerate(axes):
        if role_of(axis) or not frame.axes:
            continue
        if place >= len(frame.axes):
            raise GeoproofError(f"{method} has {len(axes)} coordinates, but the CRS has {len(frame.axes)}.")
        other = frame.axes[place]
        sense = MINUS if other.reversed else units.ONE
        matched[place] = (
            other if axis.kind == units.ORDINATE else replace(matched[place], role=other.role, factor=sense)
        )
    return tuple(matched)


def _downwards(axes: tuple[Axis, ...]) -> tuple[Axis, ...]:
    return tuple(replace(x, factor=x.factor * MINUS) if x.role == "height" and not x.reversed else x for x in axes)
