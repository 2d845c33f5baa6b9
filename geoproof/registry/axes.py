"""Coordinate axes, of a CRS or of a method, in terms that let one be matched with the other."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from geoproof import units
from geoproof.runtime.catalogue import AxisInfo
from geoproof.units import Exact, Kind

MINUS = Exact(Fraction(-1))
GEOGRAPHIC, PLANE, GEOCENTRIC = ("latitude", "longitude"), ("easting", "northing"), ("X", "Y", "Z")

# The last word of a method's axis: its role, and whether it runs the other way.
_ROLES = {role: (role, False) for role in (*GEOGRAPHIC, *PLANE, "height")} | {
    "westing": ("easting", True),
    "southing": ("northing", True),
    "depth": ("height", True),
}


@dataclass(frozen=True)
class Axis:
    """A coordinate times `factor` is the quantity `role`, in degrees or metres. A westing has a negative factor."""

    name: str
    unit: str
    role: str  # latitude, longitude, height, easting, northing, X, Y, Z; for any other axis, its name
    kind: Kind  # of the role, so its unit need not be this axis's
    factor: Exact = units.ONE

    @property
    def own_kind(self) -> Kind:
        """The kind whose bare number is in this axis's unit, for reading a string."""
        size = Exact(abs(self.factor.ratio), self.factor.pi_power)
        return replace(self.kind, unit=self.unit, size=self.kind.size * size)

    @property
    def reversed(self) -> bool:
        return self.factor.ratio < 0

    def describe(self) -> dict[str, Any]:
        return {"name": self.name, "unit": self.unit}


LATITUDE = Axis("latitude", "degree", "latitude", units.LATITUDE)
LONGITUDE = Axis("longitude", "degree", "longitude", units.LONGITUDE)
HEIGHT = Axis("height", "metre", "height", units.LENGTH)


def role_of(axis: AxisInfo) -> tuple[str, bool] | None:
    """None for an axis that means whatever the CRS's axis in its place means."""
    if axis.kind == units.ORDINATE or axis.name.startswith("topocentric"):
        return None
    if axis.name.startswith("geocentric ") and axis.name[-1] in GEOCENTRIC:
        return axis.name[-1], False
    return _ROLES.get(axis.name.split()[-1])


def method_axes(axes: Sequence[AxisInfo]) -> tuple[Axis, ...]:
    """A method's own coordinates."""
    roles = [role_of(axis) or (axis.name, False) for axis in axes]
    if len({role for role, _ in roles}) < len(roles):
        roles = [(f"{axis.name} {place}", False) for place, axis in enumerate(axes)]
    return tuple(
        Axis(axis.name, axis.kind.unit, role, axis.kind, MINUS if opposite else units.ONE)
        for axis, (role, opposite) in zip(axes, roles, strict=True)
    )


def east_first(axes: Sequence[Axis]) -> tuple[Axis, ...]:
    """The order of `always_xy`. As in PROJ, only north-then-east is exchanged: southing, westing stays."""
    if tuple(axis.role for axis in axes[:2]) in (GEOGRAPHIC, PLANE[::-1]) and not any(x.reversed for x in axes[:2]):
        return axes[1], axes[0], *axes[2:]
    return tuple(axes)


def by_role(axes: Sequence[Axis], point: Sequence[Any]) -> dict[str, Any]:
    """A point's coordinates as latitude, easting and so on, in degrees and metres."""
    return {axis.role: x * float(axis.factor) for axis, x in zip(axes, point, strict=True)}
