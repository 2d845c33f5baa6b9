"""Running one worked example: from its printed inputs to the value of any step."""

from __future__ import annotations

import ast
import operator
import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from geoproof import units
from geoproof.errors import GeoproofError, suggestion
from geoproof.runtime.binding import bind
from geoproof.runtime.ellipsoid import Ellipsoid
from geoproof.runtime.quantities import Reading, unit_size
from geoproof.units import Exact, Kind
from geoproof.verify.arithmetic import Number, Values, arithmetic
from geoproof.verify.example_file import Example, Printed
from geoproof.verify.machine import Machine, Trace
from geoproof.verify.printed_grids import kind_of, printed_grids
from geoproof.verify.subject import DIGITS, Subject

Slot = tuple[str, str]  # a section of the example, and a name in it

_SHAPE = {"a": units.LENGTH, "b": units.LENGTH, "rf": units.COEFFICIENT}
_OPERATORS: dict[type, Any] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}


def amount(reading: Reading, kind: Kind, number: Fraction | None = None) -> Exact:
    """A reading, or another number in its unit, in the unit of a kind."""
    return Exact(reading.number if number is None else number) * unit_size(reading, kind)


class Worked:
    """One direction of an example."""

    def __init__(self, subject: Subject, example: Example, direction: str) -> None:
        self.subject, self.example, self.direction = subject, example, direction
        formula, sections = subject.formula, example.sections
        self.arithmetic = arithmetic(DIGITS)
        if direction == "forward":
            self.routine, self.axes, self.results = "forward", formula.source + formula.given, formula.target
        else:
            self.routine = "published_reverse" if subject.info.has_published_reverse else "reverse"
            self.axes, self.results = formula.target + formula.given, formula.source
        self.kinds = {axis.label: axis.kind for axis in self.axes + self.results}
        self.kinds |= {parameter.name: parameter.kind for parameter in formula.parameters}

        self.inputs: dict[Slot, tuple[list[Printed], Kind]] = {}
        self.rounded: set[Slot] = set()
        for section in ("ellipsoid", "target_ellipsoid", "parameters"):
            kinds = {p.name: p.kind for p in formula.parameters} if section == "parameters" else _SHAPE
            for name, printed in sections.get(section, {}).items():
                if name not in kinds:
                    raise GeoproofError(f"[{section}] has no {name!r}; it takes {', '.join(kinds)}.")
                self.inputs[section, name] = printed, kinds[name]
        for name, printed in sections.get("grids", {}).items():
            if len(printed) == 1:  # an interpolated value, which may be listed as rounded
                self.inputs["grids", name] = printed, kind_of(name.partition(".")[2])
        for axis in self.axes:
            self._take_coordinate(axis.label, axis.kind)
        self.rounded |= {slot for slot in self.inputs if slot[1] in example.rounded}

    def _take_coordinate(self, name: str, kind: Kind) -> None:
        """The reverse starts from the forward's printed results unless it prints others."""
        sections = self.example.sections
        for section in dict.fromkeys((self.direction, "forward")):
            if name in sections.get(section, {}):
                self.inputs[section, name] = sections[section][name], kind
                if section != self.direction and name in (axis.label for axis in self.subject.formula.target):
                    self.rounded.add((section, name))
                return
        if name not in self.example.supplied:
            raise GeoproofError(f"[{self.direction}] lacks the coordinate {name}.")

    def given(self, slot: Slot) -> Exact:
        printed, kind = self.inputs[slot]
        return amount(printed[0].reading, kind)

    def run(self, changes: Mapping[Slot, Exact] | None = None, overrides: Mapping[str, Number] | None = None) -> Trace:
        """With some inputs changed, or with later steps reading other values of some steps."""
        machine, point = self.bound(changes)
        return machine.trace(self.routine, point, overrides)

    def bound(self, changes: Mapping[Slot, Exact] | None = None) -> tuple[Machine, list[Exact]]:
        """The formula with the example's parameters, and the example's point."""
        values = {slot: self.given(slot) for slot in self.inputs} | dict(changes or {})
        supplied, formula, info = self.example.supplied, self.subject.formula, self.subject.info
        shapes = []
        for section in ("ellipsoid", "target_ellipsoid")[: info.ellipsoids]:
            keywords: dict[str, Any] = {name: x for (where, name), x in values.items() if where == section}
            shape = keywords if "a" in keywords else supplied.get(section)
            shapes.append(Ellipsoid(**shape) if isinstance(shape, dict) else shape)
        by_name = dict(supplied) | {name: x for (where, name), x in values.items() if "ellipsoid" not in where}
        moved = {name: x for (where, name), x in values.items() if where == "grids"}
        by_name |= printed_grids(self.example.sections.get("grids", {}), moved)
        pairs = zip(info.parameters, formula.parameters, strict=True)
        binding = bind(info, [(p.code or p.name, by_name[x.name]) for p, x in pairs if x.name in by_name], *shapes)
        point = [x if isinstance(x := by_name[axis.label], Exact) else Exact(Fraction(str(x))) for axis in self.axes]
        return Machine(formula, binding.arguments, DIGITS), point

    def size(self, name: str, reading: Reading) -> Number:
        """One printed unit in the formula's units. A bare step is in those; a bare coordinate is as for users."""
        kind = self.kinds.get(name)
        if kind:
            return self.arithmetic.number(unit_size(reading, kind) * kind.size)
        return self.arithmetic.number(reading.unit.size if reading.unit else units.ONE)

    def value(self, name: str, reading: Reading, trace: Trace) -> Number:
        """A step, or arithmetic on steps such as `(N - FN) / Rq`, in a reading's unit."""
        value = _evaluate(name, trace.values, self.arithmetic.mp)
        size = self.size(name, reading)
        if self.kinds.get(name) == units.LONGITUDE:
            printed = self.arithmetic.number(Exact(reading.number)) * size
            value = printed + self.arithmetic.wrap(value - printed)
        return value / size


def _evaluate(text: str, values: Values, mp: Any) -> Number:
    def named(name: str) -> Number:
        if name not in values and name != "pi":
            raise GeoproofError(f"the formula has no step {name!r}.{suggestion(name, values)}")
        return values.get(name, mp.pi)

    def visit(node: ast.AST) -> Number:
        match node:
            case ast.Name(id=name):
                return named(name.replace("__pass", "#"))
            case ast.Constant(value=int() | float() as number):
                return mp.mpf(repr(number))
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return -visit(operand)
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](visit(left), visit(right))
        raise GeoproofError(f"{text!r} is neither a step nor + - * / ** on steps.")

    try:
        return visit(ast.parse(re.sub(r"#(?=\d)", "__pass", text), mode="eval").body)
    except SyntaxError:
        raise GeoproofError(f"{text!r} is neither a step nor + - * / ** on steps.") from None
    except ZeroDivisionError:
        return mp.nan
