"""PROJJSON for an operation that was made from a method alone, between CRSs invented to fit its coordinates."""

from collections.abc import Sequence
from typing import Any

from geoproof import units
from geoproof.registry.axes import GEOCENTRIC, GEOGRAPHIC, Axis
from geoproof.registry.database import Json
from geoproof.registry.route import Route
from geoproof.runtime.catalogue import ParameterInfo
from geoproof.runtime.ellipsoid import Ellipsoid, find_ellipsoid

_SECONDS_A_YEAR = 31556925.445
_UNIT_TYPES = {"length": "LinearUnit", "angle": "AngularUnit", "scale": "ScaleUnit", "time": "TimeUnit"}
# By role: the direction, and that of an axis that runs against it.
_DIRECTIONS = {
    "latitude": ("north", "south"),
    "longitude": ("east", "west"),
    "easting": ("east", "west"),
    "northing": ("north", "south"),
    "height": ("up", "down"),
    **{role: (f"geocentric{role}",) * 2 for role in GEOCENTRIC},
}


def definition_of(route: Route) -> Json | None:
    """A projected CRS, a transformation, or two CRSs under "between" that imply it. None if there can be none."""
    if len(route.steps) > 1 or route.steps[0].inverse:
        return None
    step = route.steps[0]
    method, (inputs, outputs) = step.binding.method, _ends(route)
    if not method.code or len(method.given) > 1 or max(len(inputs), len(outputs)) > 3:
        return None
    shapes = [*step.binding.ellipsoids] or [find_ellipsoid("WGS 84")]
    values = zip(method.parameters, step.binding.values, strict=True)
    body = {
        "name": method.name,
        "method": {"name": method.name, "id": {"authority": "EPSG", "code": method.code}},
        "parameters": [_parameter(parameter, x) for parameter, x in values if x is not None],
    }
    source = _crs("source", inputs, shapes[0])
    if _is_geodetic(inputs) and not _is_geodetic(outputs):
        projected = {"base_crs": source, "conversion": body, "coordinate_system": _system("Cartesian", outputs)}
        return {"type": "ProjectedCRS", "name": "target", **projected}
    if not method.parameters and _is_geodetic(inputs) and inputs != outputs:
        return {"between": [source, _crs("source", outputs, shapes[0])]}
    # EPSG gives vertical grids and offsets between vertical CRSs, or from a geographic one to a vertical one.
    if any(word in method.name for word in ("GravityRelatedHeight", "Depth", "Vertical")) and len(outputs) == 3:
        source = _crs("source", inputs[2:], shapes[0]) if method.name.startswith("Vertical") else source
        outputs = outputs[2:]
    return {"type": "Transformation", **body, "source_crs": source, "target_crs": _crs("target", outputs, shapes[-1])}


def _ends(route: Route) -> tuple[Sequence[Axis], Sequence[Axis]]:
    """The route's axes, with their units, in the method's order."""
    step = route.steps[0]
    inputs, outputs = (
        sorted(axes, key=lambda axis: [*(x.role for x in own), axis.role].index(axis.role))
        for axes, own in ((route.inputs, step.inputs), (route.outputs, step.outputs))
    )
    return inputs, outputs


def _is_geodetic(axes: Sequence[Axis]) -> bool:
    return axes[0].role in (*GEOGRAPHIC, *GEOCENTRIC)


def _unit(kind: units.Kind) -> Any:
    if kind.unit in ("metre", "degree", "unity") or kind.dimension == "any":
        return "metre" if kind.dimension == "any" else kind.unit
    dimension, _, rate = kind.dimension.partition(" ")
    factor = float(kind.size) * _SECONDS_A_YEAR ** ((dimension == "time") - bool(rate))
    return {"type": _UNIT_TYPES.get(dimension, "Unit"), "name": kind.unit, "conversion_factor": factor}


def _parameter(parameter: ParameterInfo, value: Any) -> Json:
    found: Json = {"name": parameter.name}
    if parameter.code:
        found["id"] = {"authority": "EPSG", "code": parameter.code}
    if parameter.kind.numeric:
        return found | {"value": float(value), "unit": _unit(parameter.kind)}
    return found | {"value": str(value.path.resolve()) if getattr(value, "path", None) else str(value)}


def _system(subtype: str, axes: Sequence[Axis]) -> Json:
    unnamed = ("easting", "northing", "height")[2 * (len(axes) == 1) :]
    roles = [axis.role if axis.role in _DIRECTIONS else role for axis, role in zip(axes, unnamed, strict=False)]
    listed = [
        {"name": x.name, "abbreviation": "", "direction": _DIRECTIONS[role][x.reversed], "unit": _unit(x.own_kind)}
        for x, role in zip(axes, roles, strict=True)
    ]
    return {"subtype": subtype, "axis": listed}


def _crs(name: str, axes: Sequence[Axis], shape: Ellipsoid) -> Json:
    if _is_geodetic(axes):
        size = {"semi_major_axis": float(shape.a), "inverse_flattening": float(1 / shape.f) if shape.f else 0}
        datum = {"type": "GeodeticReferenceFrame", "name": name, "ellipsoid": {"name": "unnamed", **size}}
        kind, subtype = ("GeodeticCRS", "Cartesian") if axes[0].role in GEOCENTRIC else ("GeographicCRS", "ellipsoidal")
    elif len(axes) == 1:
        kind, subtype, datum = "VerticalCRS", "vertical", {"type": "VerticalReferenceFrame", "name": name}
    else:
        kind, subtype, datum = "EngineeringCRS", "Cartesian", {"type": "EngineeringDatum", "name": name}
    return {"type": kind, "name": name, "datum": datum, "coordinate_system": _system(subtype, axes)}
