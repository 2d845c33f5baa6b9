"""What a formula is made of. Steps run in order, and a later step may give a symbol a new value."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from geoproof.formulas.language.symbols import Axis, Expr


@dataclass(frozen=True)
class Assign:
    symbol: Expr
    expr: Expr
    note: str = ""  # how a derived step was found


@dataclass(frozen=True)
class Require:
    """A condition on parameters refuses the operation. One on coordinates makes that point NaN."""

    condition: Expr
    cause: str


@dataclass(frozen=True)
class Equation:
    left: Expr
    right: Expr


@dataclass(frozen=True)
class Iterate:
    """Replace `state` by `update` until it settles, or `times` times."""

    state: tuple[Expr, ...]
    start: tuple[Expr, ...]
    body: tuple[Step, ...]
    update: tuple[Expr, ...]
    times: int | None = None
    equations: tuple[Equation, ...] = ()  # what it solves, if it is Newton's method
    note: str = ""


@dataclass(frozen=True)
class Solve:
    """An implicit step: the unknowns take the values, near `start`, that satisfy the equations."""

    unknowns: tuple[Expr, ...]
    start: tuple[Expr, ...]
    body: tuple[Step, ...]
    equations: tuple[Equation, ...]
    guessed: bool = True  # `start` is the author's first guess, not merely some point of the domain


@dataclass(frozen=True)
class Group:
    """One use of an invertible block: its steps, and those that give `recovered` (the inputs) from its outputs."""

    title: str
    inputs: tuple[Expr, ...]
    outputs: tuple[Expr, ...]
    body: tuple[Step, ...]
    inverse: tuple[Step, ...]
    recovered: tuple[Expr, ...]
    equations: tuple[Equation, ...]  # what the outputs satisfy, if there are more of them than inputs


Step = Assign | Require | Iterate | Solve | Group


@dataclass(frozen=True)
class Program:
    inputs: tuple[Axis, ...]
    outputs: tuple[Axis, ...]
    steps: tuple[Step, ...]


def flatten(steps: Iterable[Step]) -> list[Step]:
    """The steps with each block replaced by its own."""
    return [inner for step in steps for inner in (flatten(step.body) if isinstance(step, Group) else [step])]


def walk(steps: Iterable[Step]) -> Iterator[Step]:
    """Every step, those inside loops and blocks too."""
    for step in steps:
        yield step
        yield from walk(getattr(step, "body", ()))


def symbols_in(expressions: Iterable[Expr]) -> set[Expr]:
    return set().union(*(expr.free_symbols for expr in expressions))


def sides(equations: Iterable[Equation]) -> list[Expr]:
    return [side for equation in equations for side in (equation.left, equation.right)]


def writes(step: Step) -> set[Expr]:
    match step:
        case Assign():
            return {step.symbol}
        case Iterate():
            return set(step.state)
        case Solve():
            return set(step.unknowns).union(*map(writes, step.body))
        case Group():
            return set().union(*map(writes, step.body))
    return set()


def reads(step: Step) -> set[Expr]:
    """The symbols that must have values before the step."""
    match step:
        case Assign():
            return step.expr.free_symbols
        case Require():
            return step.condition.free_symbols
        case Iterate():
            return symbols_in(step.start) | (needs(step.body, symbols_in(step.update)) - set(step.state))
        case Solve():
            return symbols_in(step.start) | (needs(step.body, symbols_in(sides(step.equations))) - set(step.unknowns))
    return needs(step.body, set())


def needs(steps: Sequence[Step], after: set[Expr]) -> set[Expr]:
    for step in reversed(steps):
        after = (after - writes(step)) | reads(step)
    return after


def prune(steps: Sequence[Step], wanted: Iterable[Expr], requirements: bool = True) -> tuple[Step, ...]:
    """Only the steps that the wanted symbols, and the requirements if kept, depend on."""
    live, kept = set(wanted), []
    for step in reversed(steps):
        if requirements if isinstance(step, Require) else writes(step) & live:
            if isinstance(step, Iterate):
                step = replace(step, body=prune(step.body, symbols_in(step.update), requirements))
            live = (live - writes(step)) | reads(step)
            kept.append(step)
    return tuple(reversed(kept))


def split_constants(steps: Iterable[Step], varying: Iterable[Expr]) -> tuple[list[Step], list[Step]]:
    """The steps that depend on parameters alone, and the rest."""
    moving, constant, rest = set(varying), [], []
    for step in steps:
        if reads(step) & moving:
            moving |= writes(step)
            rest.append(step)
        else:
            constant.append(step)
    return constant, rest


def rewrite(steps: Iterable[Step], change: Callable[[Expr], Expr]) -> tuple[Step, ...]:
    """The steps with `change` applied to every expression and symbol in them."""

    def changed(value: object) -> object:
        if isinstance(value, tuple):
            return tuple(map(changed, value))
        if isinstance(value, Step | Equation):
            return type(value)(**{name: changed(field) for name, field in vars(value).items()})  # type: ignore[arg-type]
        return change(value) if hasattr(value, "free_symbols") else value

    return changed(tuple(steps))  # type: ignore[return-value]
