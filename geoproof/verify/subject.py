"""A method under verification: its parameter sets, bound and sampled once for all the checks."""

from __future__ import annotations

import copy
import inspect
import math
import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from importlib import import_module
from itertools import product
from types import ModuleType
from typing import Any

from geoproof import units
from geoproof.findings import Check
from geoproof.formulas.language.describe import describe
from geoproof.formulas.language.method import Case, Formula, Method
from geoproof.formulas.language.symbols import GEOCENTRIC, Axis, FormulaError
from geoproof.runtime.binding import Binding, bind
from geoproof.runtime.catalogue import MethodInfo
from geoproof.runtime.ellipsoid import Ellipsoid
from geoproof.verify import ground
from geoproof.verify.arithmetic import Number
from geoproof.verify.machine import Machine

DIGITS = 50
SEED = 7301
POINTS = 12  # seeded points in each parameter set's area; its corners come on top

Point = tuple[float, ...]


def bind_values(info: MethodInfo, values: Sequence[Any], ellipsoids: Sequence[Any]) -> Binding:
    """Bind values given in the order of the parameters. An ellipsoid may be the keywords of an Ellipsoid."""
    if len(values) != len(info.parameters):
        raise FormulaError(f"{info} takes {len(info.parameters)} parameter values, not {len(values)}.")
    shapes = [Ellipsoid(**x) if isinstance(x, dict) else x for x in ellipsoids[: info.ellipsoids]]
    return bind(info, [(p.code or p.name, value) for p, value in zip(info.parameters, values, strict=True)], *shapes)


@dataclass
class Trial:
    """One parameter set."""

    case: Case
    binding: Binding
    formula: Formula

    @cached_property
    def machine(self) -> Machine:
        return Machine(self.formula, self.binding.arguments, DIGITS)

    @cached_property
    def finer(self) -> Machine:
        return Machine(self.formula, self.binding.arguments, 2 * DIGITS)

    @cached_property
    def radius(self) -> float:
        return float(self.binding.ellipsoids[0].a) if self.binding.ellipsoids else ground.EARTH_RADIUS

    @cached_property
    def source(self) -> tuple[Axis, ...]:
        """The formula's axes as they lie on the ground."""
        return self._grounded(self.formula.source)

    @cached_property
    def target(self) -> tuple[Axis, ...]:
        return self._grounded(self.formula.target)

    @cached_property
    def points(self) -> list[Point]:
        """Seeded, inside the area. Keyword inputs such as the epoch follow the coordinates."""
        generator = random.Random(f"{SEED} {self.case.name}")
        return [self._placed([generator.uniform(*span) for span in self.case.area]) for _ in range(POINTS)]

    @cached_property
    def corners(self) -> list[Point]:
        """Of the first two ranges, with the others at their two ends by turns."""
        ends = product((0, 1), repeat=min(2, len(self.case.area)))
        return [
            self._placed([float(span[(*end, sum(end) % 2)[min(i, 2)]]) for i, span in enumerate(self.case.area)])
            for end in ends
        ]

    @cached_property
    def images(self) -> list[list[Number]]:
        """The reference's forward results at `points`, each followed by the point's keyword inputs."""
        return [self.image(point) for point in self.points]

    def image(self, point: Point) -> list[Number]:
        return [*self.machine.run("forward", point), *point[len(self.formula.source) :]]

    def source_distance(self, point: Sequence[Any], other: Sequence[Any]) -> float:
        return ground.distance(self.source, point, other, self.radius)

    def target_distance(self, point: Sequence[Any], other: Sequence[Any]) -> float:
        return ground.distance(self.target, point, other, self.radius)

    def at(self, point: Sequence[Any]) -> str:
        return f"{self.case.name}, at ({', '.join(f'{float(x):.9g}' for x in point)})"

    def _grounded(self, axes: Sequence[Axis]) -> tuple[Axis, ...]:
        kinds = dict(enumerate(self.case.ordinates))
        return tuple(
            replace(axis, kind=kinds.get(place, axis.kind)) if axis.kind == units.ORDINATE else axis
            for place, axis in enumerate(axes)
        )

    def _placed(self, values: list[float]) -> Point:
        if len(values) != len(self.formula.source + self.formula.given):
            raise FormulaError(f"The area of {self.case.name!r} needs one range for each input.")
        if self.formula.source[:3] != GEOCENTRIC:
            axes = self.formula.source + self.formula.given
            return tuple(round(x, 0 if axis.kind.discrete else 9) for axis, x in zip(axes, values, strict=True))
        lat, lon, r = math.radians(values[0]), math.radians(values[1]), 6371000 + values[2]
        position = r * math.cos(lat) * math.cos(lon), r * math.cos(lat) * math.sin(lon), r * math.sin(lat)
        return tuple(round(x, 4) for x in (*position, *values[3:]))


class Subject:
    """`formula` replaces the method's own, and `module` its generated code."""

    def __init__(self, method: Method, formula: Formula | None = None, module: ModuleType | None = None) -> None:
        self.method, self.formula, self._module = method, formula or method.formula, module
        self.info = MethodInfo.from_record(describe(method))

    def with_formula(self, formula: Formula) -> Subject:
        other = copy.copy(self)
        other.formula = formula
        other.trials = [Trial(trial.case, trial.binding, formula) for trial in self.trials]
        return other

    @cached_property
    def trials(self) -> list[Trial]:
        if not self.method.cases:
            raise FormulaError(f"{self.method} cannot be checked: give it cases=[Case(name, values, area, ellipsoid)].")
        return [
            Trial(case, bind_values(self.info, case.values, (case.ellipsoid, case.target_ellipsoid)), self.formula)
            for case in self.method.cases
        ]

    @cached_property
    def module(self) -> ModuleType:
        if self._module is None and self.method.root.file:
            return as_module(self.source, self.method.slug)
        return self._module or import_module(f"geoproof.generated.{self.info.module}")

    @cached_property
    def source(self) -> str:
        """Of the generated module. That of a user's own method is generated now."""
        if self.method.root.file:
            from geoproof.codegen.numpy.module import module_source

            return module_source(self.method.root)
        return inspect.getsource(self.module)


def as_module(source: str, name: str = "module") -> ModuleType:
    module = ModuleType(name)
    exec(compile(source, f"<generated {name}>", "exec"), vars(module))
    return module


def worst(name: str, limit: float, measurements: Iterable[tuple[float, str]], unit: str = "m", note: str = "") -> Check:
    """The check that the largest of some (size, where) pairs is within a limit. It fails if there are none."""
    found = [(math.inf if math.isnan(size) else size, where) for size, where in measurements]
    size, where = max(found, default=(math.inf, "nothing was measured"), key=lambda pair: pair[0])
    return Check(name, size <= limit, float(f"{size:.3g}"), limit, unit, f"Largest of {len(found)}: {where}.{note}")
