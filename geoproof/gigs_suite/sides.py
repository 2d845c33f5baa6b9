"""What a test file's header says of its columns: their CRSs, axes, units and tolerances."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from geoproof import units
from geoproof.errors import GeoproofError
from geoproof.gigs_suite.files import GigsFile, unit_named
from geoproof.registry.axes import MINUS, Axis, role_of
from geoproof.runtime.catalogue import AxisInfo
from geoproof.runtime.quantities import exact

_KINDS = {"latitude": units.LATITUDE, "longitude": units.LONGITUDE}


@dataclass(frozen=True)
class Side:
    """The columns in one CRS."""

    crs: str  # its GIGS code; without one, its name
    epsg: int | None
    axes: tuple[Axis, ...]
    places: tuple[int, ...]

    @property
    def roles(self) -> set[str]:
        return {axis.role for axis in self.axes}


def sides_of(file: GigsFile) -> list[Side]:
    """A field reads `Easting (GIGS CRS Code 62001; GIGS projCRS A1; WGS 84 / UTM zone 31N; metre; EPSG CRS ...)`."""
    sides: list[Side] = []
    for place, field in sorted(file.fields.items()):
        if not (found := re.fullmatch(r"([^(]+?)\s*\(((?:GIGS|Bin grid).*)\)", field, re.IGNORECASE)):
            continue
        parts = [part.strip() for part in found[2].split(";")]
        code, epsg = (re.search(rf"{x} CRS code (\d{{1,9}})", found[2], re.IGNORECASE) for x in ("GIGS", "EPSG"))
        crs, axis = code[1] if code else parts[0], _axis(found[1], parts)
        if sides and sides[-1].crs == crs and axis.role not in sides[-1].roles:
            sides[-1] = Side(crs, sides[-1].epsg, (*sides[-1].axes, axis), (*sides[-1].places, place))
        else:
            sides.append(Side(crs, int(epsg[1]) if epsg else None, (axis,), (place,)))
    if len(sides) < 2:
        raise GeoproofError("its header does not give columns in two CRSs")
    return sides


def _axis(label: str, parts: list[str]) -> Axis:
    if parts[0].lower() == "bin grid":
        return Axis(f"bin grid {label.upper()}", "bin", f"bin grid {label.upper()}", units.ORDINATE)
    name = label[0].lower() + label[1:]
    unit = next(filter(None, map(unit_named, parts)), None)
    role, opposite = role_of(AxisInfo("", name, units.LENGTH)) or ("", False)
    kind = _KINDS.get(role, units.LENGTH)
    if not role or not unit or unit.dimension != kind.dimension:
        raise GeoproofError(f"its field {label!r} has no known axis and unit")
    factor = unit.size / kind.size
    return Axis(name, unit.name, role, kind, factor * MINUS if opposite else factor)


def tolerance(facts: Mapping[str, str], axis: Axis, round_trip: bool = False) -> float:
    """In the axis's unit."""
    kind = {"angle": "geographic", "length": "cartesian"}.get(axis.kind.dimension, "bin")
    prefixes = ["round trip "] if round_trip else ["vertical " if axis.role == "height" else "horizontal ", ""]
    for prefix in prefixes:
        if stated := facts.get(f"{prefix}{kind} tolerance"):
            number, _, name = stated.partition(" ")
            unit = unit_named(name)
            return float(exact(f"{number} {unit.name if unit else name}", axis.own_kind))
    raise GeoproofError(f"its header gives no {prefixes[-1]}{kind} tolerance")
