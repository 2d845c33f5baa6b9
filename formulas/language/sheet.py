"""The `s` of a formula: it records named steps as the definition runs."""

from __future__ import annotations

import keyword
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import sympy
from sympy import Symbol

from geoproof.formulas.language.functions import lookup
from geoproof.formulas.language.steps import (
    Assign,
    Equation,
    Group,
    Iterate,
    Require,
    Solve,
    Step,
    split_constants,
)
from geoproof.formulas.language.symbols import Expr, FormulaError

if TYPE_CHECKING:
    from geoproof.formulas.language.method import Method


@dataclass
class Choices:
    """One path through a definition's special cases, and the misprints followed on it."""

    forced: list[bool]
    follow: frozenset[str]
    made: dict[Expr, tuple[bool, str]] = field(default_factory=dict)
    misprints: set[str] = field(default_factory=set)


@dataclass
class Frame:
    """The steps of the formula itself, or of a loop or block inside it."""

    steps: list[Step] = field(default_factory=list)
    equations: list[Equation] | None = None
    updates: dict[Expr, Expr] = field(default_factory=dict)


@dataclass
class Record:
    """All that the sheets of one formula write."""

    choices: Choices
    taken: set[str]
    varying: set[Expr]
    frames: list[Frame] = field(default_factory=lambda: [Frame()])
    dropped: list[Expr] = field(default_factory=list)


class Block:
    """Steps whose inverse is worked out once. Coordinates are positional arguments; constants are keywords."""

    def __init__(self, title: str, outputs: int, forward: Callable[..., Sequence[Expr]]) -> None:
        self.title, self.outputs, self.forward = title, outputs, forward
        self.backward: Callable[..., Sequence[Expr]] | None = None
        self.__doc__ = forward.__doc__

    def inverse(self, backward: Callable[..., Sequence[Expr]]) -> Callable[..., Sequence[Expr]]:
        self.backward = backward
        return backward

    def __call__(self, *inputs: Expr, **constants: Any) -> tuple[_Output, ...]:
        use = _Use(self, inputs, constants, {})
        return tuple(_Output(use, place) for place in range(self.outputs))


def block(title: str, outputs: int) -> Callable[[Callable[..., Sequence[Expr]]], Block]:
    return lambda forward: Block(title, outputs, forward)


@dataclass
class _Use:
    block: Block
    inputs: tuple[Expr, ...]
    constants: dict[str, Any]
    names: dict[int, Expr]


@dataclass
class _Output:
    """A block's result on its way to a name. The block is recorded when all its results have one."""

    use: _Use
    place: int


class Sheet:
    """`s.name = expression` adds a step, and `s.name` is then its symbol. `s["name"]` does the same."""

    _record: Record
    _names: dict[str, Expr]
    _suffix: str
    _bindings: dict[Expr, Expr]
    _claimable: set[str] | None  # the result names that this sheet may take; None for an inner sheet

    def __init__(
        self,
        record: Record,
        names: dict[str, Expr] | None = None,
        suffix: str = "",
        bindings: Mapping[Expr, Expr] | None = None,
        claimable: set[str] | None = None,
    ) -> None:
        vars(self).update(
            _record=record, _names=names or {}, _suffix=suffix, _bindings=dict(bindings or {}), _claimable=claimable
        )

    def __getattr__(self, name: str) -> Expr:
        if name.startswith("__"):
            raise AttributeError(name)
        if name not in self._names:
            raise FormulaError(f"Step {name!r} is used before it is defined.")
        return self._names[name]

    def __setattr__(self, name: str, value: Any) -> None:
        if isinstance(value, _Output):
            value.use.names[value.place] = self._declare(name)
            if len(value.use.names) == value.use.block.outputs:
                self._record_block(value.use)
            return
        expr, updates = self._expr(value, f"Step {name!r}"), self._record.frames[-1].updates
        if name in self._names and self._names[name] in updates:
            updates[self._names[name]] = expr
        else:
            self._assign(self._declare(name), expr)

    __getitem__ = __getattr__
    __setitem__ = __setattr__

    def has(self, name: str) -> bool:
        """Whether a step is defined. A published reverse starts with the forward's constant steps."""
        return name in self._names

    def require(self, condition: Expr, cause: str) -> None:
        """State the domain. `cause` is what a user reads when the condition fails."""
        condition = self._expr(condition, "A requirement")
        if condition is not sympy.true:
            self._add(Require(condition, cause), condition)

    def when(self, condition: Expr, name: str) -> bool:
        """`if s.when(Eq(lat0, pi / 2), "north polar"):` opens a special case, chosen by the parameters."""
        condition = self._expr(condition, f"Case {name!r}")
        if not condition.free_symbols:
            return bool(condition)
        if condition.free_symbols & self._record.varying:
            raise FormulaError(f"Case {name!r} depends on the coordinates; use where() for that.")
        choices = self._record.choices
        if condition not in choices.made:
            place = len(choices.made)
            choices.made[condition] = (choices.forced[place] if place < len(choices.forced) else True), name
        return choices.made[condition][0]

    def misprint(self, key: str, *, printed: Any, correct: Any) -> Any:
        """A place where the published formula is wrong. The example file has the erratum under the same key."""
        self._record.choices.misprints.add(key)
        return printed if key in self._record.choices.follow else correct

    @contextmanager
    def iterate(self, times: int | None = None, **start: Expr) -> Iterator[None]:
        """A published iteration. Inside it, assigning to a variable gives its next value."""
        with self._loop(start) as (frame, state, first):
            frame.updates = {symbol: symbol for symbol in state}
            yield
        self._record.frames[-1].steps.append(
            Iterate(state, first, tuple(frame.steps), tuple(frame.updates.values()), times)
        )

    @contextmanager
    def solve(self, **start: Expr) -> Iterator[None]:
        """An implicit step. Name each unknown with a first guess, and `equate` inside."""
        with self._loop(start) as (frame, unknowns, first):
            equations: list[Equation] = []
            frame.equations = equations
            yield
        if len(equations) != len(unknowns):
            raise FormulaError(f"Solving for {', '.join(start)} takes {len(start)} equations, not {len(equations)}.")
        self._record.frames[-1].steps.append(Solve(unknowns, first, tuple(frame.steps), tuple(equations)))

    def equate(self, left: Expr, right: Expr) -> None:
        equations = self._record.frames[-1].equations
        if equations is None:
            raise FormulaError("equate() belongs inside `with s.solve(...)` or a block's inverse.")
        equations.append(Equation(self._expr(left, "An equation"), self._expr(right, "An equation")))

    def apply(
        self, method: Method, *coordinates: Expr, suffix: str = "", bind: Mapping[Expr, Expr] | None = None
    ) -> tuple[Expr, ...]:
        """Another method's steps, their names ending in `suffix`. `bind` replaces its parameters or ellipsoid."""
        inner = self._inner(suffix, bind)
        arguments = [self._operand(x, axis.label) for x, axis in zip(coordinates, method.operands, strict=True)]
        results = [inner._expr(result, "A result") for result in method(inner, *arguments)]
        labels = (axis.label + suffix for axis in method.target)
        self._names.update({str(symbol): symbol for symbol in inner._names.values()})
        return tuple(self._named(result, label) for result, label in zip(results, labels, strict=True))

    def undo(
        self, method: Method, *coordinates: Expr, suffix: str = "", bind: Mapping[Expr, Expr] | None = None
    ) -> tuple[Expr, ...]:
        """The derived reverse of another method, as a step of this one."""
        inner, count = self._inner(suffix, bind), len(method.target)
        targets = [self._expr(x, "A coordinate") for x in coordinates[:count]]
        start = [inner._expr(x, "The origin") for x in method.origin or ()] or targets
        unknowns = tuple(inner._declare(axis.label) for axis in method.source)
        self._record.varying.update(unknowns)
        self._record.frames.append(frame := Frame())
        results = self.apply(method, *unknowns, *coordinates[count:], suffix=suffix, bind=bind)
        self._record.frames.pop()
        equations = tuple(map(Equation, targets, results))
        self._record.frames[-1].steps.append(Solve(unknowns, tuple(start), tuple(frame.steps), equations, False))
        return unknowns

    def drop(self, symbol: Expr) -> None:
        """Say that a coordinate is computed but not returned. The reverse solves for it, starting from zero."""
        self._record.dropped.append(symbol)

    def look_up(self, file: Expr, query: str, arguments: Sequence[Expr], names: Sequence[str]) -> tuple[Expr, ...]:
        """One step for each result of `file.query(*arguments)`; see `lookup`."""
        for place, name in enumerate(names):
            self[name] = lookup(file, sympy.core.symbol.Str(query), place, *arguments)
        return tuple(self[name] for name in names)

    def _expr(self, value: Any, what: str) -> Expr:
        try:
            expr = sympy.sympify(value, strict=True)
        except sympy.SympifyError:
            raise FormulaError(f"{what} is not a sympy expression: {value!r}.") from None
        if floats := expr.atoms(sympy.Float):
            raise FormulaError(f'{what} holds the float {float(min(floats))}. Write exact("0.5") or Rational(1, 2).')
        return sympy.sympify(expr.xreplace(self._bindings)) if self._bindings else expr

    def _fresh(self, label: str) -> Expr:
        name, count = label, 1
        while name in self._record.taken:
            count += 1
            name = f"{label}_{count}"
        self._record.taken.add(name)
        return Symbol(name)

    def _declare(self, name: str) -> Expr:
        if not name.isidentifier() or keyword.iskeyword(name) or hasattr(Sheet, name):
            raise FormulaError(f"{name!r} cannot be the name of a step.")
        if name in self._names:
            raise FormulaError(f"Step {name!r} is defined twice.")
        if self._claimable is not None and name in self._claimable:
            self._record.taken.discard(name)
        elif self._claimable is not None and name in self._record.taken:
            raise FormulaError(f"The name {name!r} is taken by a parameter, a coordinate or a step of a block.")
        self._names[name] = self._fresh(name + self._suffix)
        return self._names[name]

    def _add(self, step: Step, expr: Expr) -> bool:
        """Record a step; one that depends on parameters alone goes outside any loop or block."""
        varies = bool(expr.free_symbols & self._record.varying)
        self._record.frames[-1 if varies else 0].steps.append(step)
        return varies

    def _assign(self, symbol: Expr, expr: Expr) -> None:
        if self._add(Assign(symbol, expr), expr):
            self._record.varying.add(symbol)

    def _named(self, expr: Expr, label: str) -> Expr:
        if expr.is_Number or expr in self._record.varying:
            return expr
        symbol = self._fresh(label)
        self._assign(symbol, expr)
        return symbol

    def _operand(self, value: Expr, label: str) -> Expr:
        return self._named(self._expr(value, "A coordinate"), label)

    def _inner(self, suffix: str, bind: Mapping[Expr, Expr] | None) -> Sheet:
        bindings = self._bindings | {old: self._expr(new, "A binding") for old, new in (bind or {}).items()}
        return Sheet(self._record, suffix=self._suffix + suffix, bindings=bindings)

    @contextmanager
    def _loop(self, start: dict[str, Expr]) -> Iterator[tuple[Frame, tuple[Expr, ...], tuple[Expr, ...]]]:
        first = tuple(self._expr(value, f"The start of {name!r}") for name, value in start.items())
        state = tuple(map(self._declare, start))
        self._record.varying.update(state)
        self._record.frames.append(frame := Frame())
        yield frame, state, first
        self._record.frames.pop()

    def _record_block(self, use: _Use) -> None:
        block, outputs = use.block, tuple(use.names[place] for place in range(use.block.outputs))
        if block.backward is None:
            raise FormulaError(f"Block {block.title!r} has no inverse.")
        inputs = tuple(self._expr(x, f"An input of {block.title!r}") for x in use.inputs)
        constants = {
            name: [self._expr(x, name) for x in value] if isinstance(value, list | tuple) else self._expr(value, name)
            for name, value in use.constants.items()
        }
        # The arguments are bound already, so the block's sheets have no bindings: it takes all it needs as keywords.
        self._record.frames.append(forward := Frame())
        inner = Sheet(self._record, suffix=self._suffix)
        for symbol, result in zip(outputs, block.forward(inner, *inputs, **constants), strict=True):
            inner._assign(symbol, inner._expr(result, f"A result of {block.title!r}"))
        self._record.frames.pop()
        for name, symbol in inner._names.items():
            self._names.setdefault(name, symbol)
        self._record.frames.append(backward := Frame(equations=[]))
        inner = Sheet(self._record, suffix="_r" + self._suffix)
        recovered = tuple(inner._expr(x, block.title) for x in block.backward(inner, *outputs, **constants))
        self._record.frames.pop()
        if forward.steps:
            equations = tuple(backward.equations or ())
            group = Group(
                block.title, inputs, outputs, tuple(forward.steps), tuple(backward.steps), recovered, equations
            )
            self._record.frames[-1].steps.append(group)


def constants_of(record: Record, inputs: Sequence[Expr]) -> list[Step]:
    return split_constants(record.frames[0].steps, inputs)[0]
