"""What an operation needs to know of a CRS."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from geoproof import units
from geoproof.errors import GeoproofError
from geoproof.registry.axes import MINUS, Axis
from geoproof.registry.database import Json
from geoproof.registry.values import ellipsoid_of, measure, unit_of
from geoproof.runtime.ellipsoid import Ellipsoid
from geoproof.units import Exact

GREENWICH = Exact(Fraction(0))

# A direction: the role of an angle along it, that of a length, and whether it runs against them.
_DIRECTIONS = {
    "north": ("latitude", "northing", False),
    "south": ("latitude", "northing", True),
    "east": ("longitude", "easting", False),
    "west": ("longitude", "easting", True),
    "up": ("", "height", False),
    "down": ("", "height", True),
    **{f"geocentric{role}": ("", role, False) for role in "XYZ"},
}
_ANGLES = {"latitude": units.LATITUDE, "longitude": units.LONGITUDE}


@dataclass(frozen=True)
class Frame:
    """Without axes it stands for a CRS that the definition leaves open."""

    axes: tuple[Axis, ...] = ()
    ellipsoid: Ellipsoid | None = None
    prime_meridian: Exact = GREENWICH  # in degrees
    anchor_epoch: float | None = None

    @property
    def roles(self) -> list[str]:
        return [axis.role for axis in self.axes]


def unbound(crs: Json) -> Json:
    """A CRS without the transformation to WGS 84 that old WKT attaches to it."""
    return unbound(crs["source_crs"]) if crs.get("type") == "BoundCRS" else crs


def frame_of(crs: Json) -> Frame:
    crs = unbound(crs)
    if "components" in crs:
        parts = [frame_of(part) for part in crs["components"]]
        return replace(parts[0], axes=tuple(axis for part in parts for axis in part.axes))
    axes = _axes(crs["coordinate_system"]["axis"])
    if len({axis.role for axis in axes}) < len(axes):
        raise GeoproofError(f"Two axes of {crs['name']} lie along the same direction.")
    while "base_crs" in crs:
        crs = crs["base_crs"]
    datum = crs.get("datum") or crs.get("datum_ensemble") or {}
    meridian = measure(datum.get("prime_meridian", {}).get("longitude", 0), "degree") / units.ANGLE.size
    ellipsoid = ellipsoid_of(datum["ellipsoid"]) if "ellipsoid" in datum else None
    return Frame(axes, ellipsoid, meridian if meridian.ratio else GREENWICH, datum.get("anchor_epoch"))


def _axes(definitions: list[Json]) -> tuple[Axis, ...]:
    directions = [axis["direction"] for axis in definitions]
    if directions[:2] in (["north", "north"], ["south", "south"]):
        # Around a pole both axes point along meridians; they are still the projection's easting and northing.
        first = definitions[0]
        northing_first = first["name"].casefold().startswith("northing") or first.get("abbreviation") == "N"
        directions[:2] = ["north", "east"] if northing_first else ["east", "north"]
    return tuple(_axis(*pair) for pair in zip(definitions, directions, strict=True))


def _axis(definition: dict[str, Any], direction: str) -> Axis:
    unit, name = unit_of(definition.get("unit", "unity")), definition["name"] or definition["abbreviation"]
    as_angle, as_length, opposite = _DIRECTIONS.get(direction, ("", "", False))
    role = {"angle": as_angle, "length": as_length}.get(unit.dimension)
    kind = _ANGLES.get(role or "") or {"angle": units.ANGLE, "length": units.LENGTH}.get(unit.dimension, units.ORDINATE)
    factor = unit.size / kind.size
    name = name if len(name) < 3 else name[0].lower() + name[1:]
    return Axis(name, unit.name.partition(" (supplier")[0], role or name, kind, factor * MINUS if opposite else factor)
