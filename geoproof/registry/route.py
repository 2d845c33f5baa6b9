"""An operation as plain data: its axes, its area of use, and the methods between them."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from geoproof.errors import GeoproofError
from geoproof.registry.axes import Axis
from geoproof.registry.database import Json
from geoproof.registry.frames import GREENWICH
from geoproof.runtime.binding import Binding
from geoproof.runtime.catalogue import AxisInfo
from geoproof.runtime.ellipsoid import Ellipsoid
from geoproof.units import Exact


class Area(NamedTuple):
    """In degrees from Greenwich. Across the antimeridian, east is beyond 180."""

    south: float
    north: float
    west: float
    east: float


@dataclass(frozen=True)
class Step:
    """A bound method. `inputs` and `outputs` are those of its forward, also where the step is its inverse."""

    binding: Binding
    inputs: tuple[Axis, ...]
    outputs: tuple[Axis, ...]
    inverse: bool = False
    implied: bool = False  # not in the definition: it moves to Greenwich, or between geographic and geocentric

    def ends(self, backwards: bool = False) -> tuple[tuple[Axis, ...], tuple[Axis, ...]]:
        """What it takes and what it gives, on the way forward or back."""
        return (self.outputs, self.inputs) if self.inverse != backwards else (self.inputs, self.outputs)

    def describe(self) -> dict[str, Any]:
        method = self.binding.method
        parameters = [
            {"code": p.code, "name": p.name, "unit": p.unit} | _described(value)
            for p, value in zip(method.parameters, self.binding.values, strict=True)
        ]
        shapes = zip(("ellipsoid", "target_ellipsoid"), map(_shape, self.binding.ellipsoids), strict=False)
        return {
            "method": {"code": method.code, "name": method.name, "formula_hash": method.formula_hash},
            "parameters": parameters,
            **dict(shapes),
            "inverse": self.inverse,
            "implied": self.implied,
        }


@dataclass(frozen=True)
class Route:
    name: str
    inputs: tuple[Axis, ...]
    outputs: tuple[Axis, ...]
    steps: tuple[Step, ...]
    area: Area | None = None
    code: int | None = None
    origin: str = "method"  # what `code` names: a method, a crs or an operation
    prime_meridian: Exact = GREENWICH  # of the inputs, in degrees
    source_crs: Json | None = None  # PROJJSON of the CRS that the inputs' position is in
    definition: Json | None = None  # the PROJJSON of a CRS, or of an operation between CRSs, that it was made from

    def __str__(self) -> str:
        return f"{self.name} ({self.code})" if self.code else self.name

    @property
    def given(self) -> tuple[AxisInfo, ...]:
        """The inputs that are passed by keyword, such as the epoch."""
        return tuple({axis.name: axis for step in self.steps for axis in step.binding.given}.values())

    @property
    def stated(self) -> list[Step]:
        """The steps that the definition itself gives."""
        return [step for step in self.steps if not step.implied]

    @property
    def only_step(self) -> Step:
        if len(self.stated) > 1:
            methods = ", then ".join(str(step.binding.method) for step in self.stated)
            raise GeoproofError(f"{self} is not one method but {len(self.stated)}: {methods}.")
        return self.stated[0]

    def describe(self) -> dict[str, Any]:
        """Data for JSON."""
        return {
            "name": self.name,
            "kind": self.origin,
            "code": self.code,
            "inputs": [axis.describe() for axis in self.inputs],
            "outputs": [axis.describe() for axis in self.outputs],
            "given": [{"name": axis.name, "unit": axis.kind.unit} for axis in self.given],
            "area": self.area._asdict() if self.area else None,
            "steps": [step.describe() for step in self.steps],
        }


def _described(value: Any) -> dict[str, Any]:
    if value is None or isinstance(value, int):
        return {"value": value}
    if not isinstance(value, Exact):
        return {"value": str(getattr(value, "path", None) or value)}
    return {"value": float(value), "exact": str(value.ratio) + (f" * pi^{value.pi_power}" if value.pi_power else "")}


def _shape(ellipsoid: Ellipsoid) -> dict[str, Any]:
    rf = float(Fraction(1) / ellipsoid.f) if ellipsoid.f else None
    return {"name": ellipsoid.name, "a": float(ellipsoid.a), "rf": rf}
