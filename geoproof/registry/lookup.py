"""`from_crs` and `from_operation`."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from geoproof.errors import GeoproofError, GeoproofWarning
from geoproof.registry import database, supplement
from geoproof.registry.axes import GEOCENTRIC, east_first
from geoproof.registry.build import crs_route, operation_route
from geoproof.registry.database import Json
from geoproof.registry.frames import unbound
from geoproof.registry.grid_files import grid_folder
from geoproof.registry.operation import RouteOperation
from geoproof.registry.route import Route
from geoproof.runtime.operation import Operation


def from_crs(
    crs: Any,
    *,
    always_xy: bool = False,
    grids: Any = None,
    backend: str = "numpy",
    threads: int = 1,
    errors: str = "nan",
) -> Operation:
    """From a projected CRS's base geographic CRS to it, in their own axis order, units and prime meridian.

    `crs` is an EPSG code, "EPSG:27700", WKT, PROJJSON or a pyproj object. Needs the extra `geoproof[proj]`.
    """
    grid_folder(grids)
    return RouteOperation(_route(unbound(database.crs_definition(crs)), crs_route, always_xy), backend, threads, errors)


def from_operation(
    operation: Any,
    *,
    always_xy: bool = False,
    grids: Any = None,
    ellipsoid: Any = None,
    backend: str = "numpy",
    threads: int = 1,
    errors: str = "nan",
) -> Operation:
    """An EPSG transformation, conversion or concatenated operation, from its source CRS to its target CRS.

    `operation` is an EPSG code, "EPSG:1314", WKT, PROJJSON or a pyproj object. `grids` is the folder that holds its
    grid files. A conversion names no CRS: it keeps its method's own coordinates, and needs `ellipsoid` unless EPSG
    uses it with only one; so does an operation whose CRS is too new to be known. Needs the extra `geoproof[proj]`.
    """
    folder, definition = grid_folder(grids), supplement.operation_definition(operation)
    route = _route(definition, lambda x: operation_route(x, folder, ellipsoid), always_xy)
    for member, axes in (("source_crs", route.inputs), ("target_crs", route.outputs)):
        if (code := definition.get("unknown_crs", {}).get(member)) and axes[0].role not in GEOCENTRIC:
            own = ", ".join(f"{axis.name} [{axis.unit}]" for axis in axes)
            message = f"{route}: pyproj does not know the CRS EPSG:{code}, so its coordinates are taken to be {own}."
            warnings.warn(message, GeoproofWarning, stacklevel=2)
    return RouteOperation(route, backend, threads, errors)


def _route(definition: Json, build: Callable[[Json], Route], always_xy: bool) -> Route:
    try:
        route = replace(build(definition), definition=None if definition.get("type") == "Conversion" else definition)
    except GeoproofError as error:
        code = database.epsg_code(definition)
        raise type(error)(f"{definition.get('name')}{f' ({code})' if code else ''}: {error}") from None
    for method in dict.fromkeys(step.binding.method for step in route.steps):
        if method.deprecated:
            successor = f"; its successor is {method.successor}" if method.successor else ""
            warnings.warn(f"EPSG has deprecated {method}{successor}.", GeoproofWarning, stacklevel=3)
    return replace(route, inputs=east_first(route.inputs), outputs=east_first(route.outputs)) if always_xy else route
