"""Declaring a method, and tracing its definition into steps."""

from __future__ import annotations

import hashlib
import keyword
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from sympy import S

from geoproof import epsg, units
from geoproof.formulas.language import symbols
from geoproof.formulas.language.claims import Claim, as_claims
from geoproof.formulas.language.sheet import Choices, Frame, Record, Sheet, constants_of
from geoproof.formulas.language.steps import Assign, Program, Step, needs, prune, symbols_in, writes
from geoproof.formulas.language.symbols import Axis, Expr, FormulaError, Parameter

Definition = Callable[..., Sequence[Expr]]
_Definition = TypeVar("_Definition", bound=Definition)


@dataclass(frozen=True)
class Case:
    """A parameter set to check a method with.

    `values` follow the method's parameters, written as a user would. `area` is a (low, high) pair for each input
    and must lie inside the domain; for geocentric inputs it is in latitude, longitude and height.
    `ordinates` are the kinds that ORDINATE coordinates have in this set, so that errors are judged on the ground.
    """

    name: str
    values: Sequence[Any]
    area: Sequence[tuple[float, float]]
    ellipsoid: Any = None  # an EPSG code or name, or the keywords of an Ellipsoid
    target_ellipsoid: Any = None
    ordinates: Sequence[units.Kind] = ()  # by position; without them a unit counts as a metre


@dataclass(frozen=True)
class Branch:
    """The formula for the parameter values that meet `conditions`: (condition, whether it holds) pairs."""

    name: str
    conditions: tuple[tuple[Expr, bool], ...]
    forward: Program
    published: Program | None
    dropped: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Formula:
    """A traced definition. Methods that differ only in name share one."""

    parameters: tuple[Parameter, ...]
    source: tuple[Axis, ...]
    target: tuple[Axis, ...]
    given: tuple[Axis, ...]
    origin: tuple[Expr, ...]
    ellipsoids: int
    branches: tuple[Branch, ...]
    misprints: frozenset[str]
    first_guess: tuple[Expr, ...] = ()

    @property
    def arguments(self) -> tuple[Expr, ...]:
        """a and f of each ellipsoid, then the parameters."""
        shapes = (*symbols.SOURCE_ELLIPSOID[:2], *symbols.TARGET_ELLIPSOID[:2])
        return (*shapes[: 2 * self.ellipsoids], *self.parameters)

    @cached_property
    def hash(self) -> str:
        kinds = [(str(parameter), parameter.kind.name) for parameter in self.parameters]
        return hashlib.sha256(repr((kinds, self.first_guess or self.origin, self.branches)).encode()).hexdigest()[:16]


@dataclass(eq=False)
class Method:
    """A coordinate operation method. Calling it runs its definition on a sheet, as a variant does."""

    code: int | None
    name: str
    parameters: tuple[Parameter, ...] = ()
    source: tuple[Axis, ...] = symbols.GEOGRAPHIC
    target: tuple[Axis, ...] = symbols.PROJECTED
    given: tuple[Axis, ...] = ()  # inputs known in both directions, passed by keyword: AT_EPOCH
    origin: tuple[Expr, ...] | None = None  # a point of the domain, in parameters: first guesses and signs come from it
    first_guess: tuple[Expr, ...] = ()  # the inputs, roughly, in terms of the results: where Newton's method starts
    claims: tuple[Claim, ...] = ()
    cases: Sequence[Case] = ()
    reverse_signs: Sequence[Parameter] | None = None  # the published reverse is the forward with these negated
    approximate_reverse: tuple[str, str] | None = None  # metres that the published reverse may miss by, and why
    unconfirmed: tuple[Sequence[str], str] | None = None  # steps that the outside figures do not pin down, and a note
    irreversible: str | None = None  # why no inverse exists
    undefined: str | None = None  # why there is no formula
    successor: int | None = None
    notes: Sequence[str] = ()  # what a user should know, such as where the formula is our own reading
    definition: Definition | None = None
    published: Definition | None = None
    parent: Method | None = None  # the method whose formula this one shares
    examples: Path | None = None  # the example file, if it is not the package's own for this code
    file: Path | None = field(default=None, init=False)  # the user's own file that defines it

    def __post_init__(self) -> None:
        self.parameters = tuple(self.parameters)
        if self.unconfirmed is not None:
            self.unconfirmed = _steps_and_note(self.unconfirmed)
        self.claims = as_claims(self.claims)
        if self.origin is None and [axis.kind for axis in self.source] != [axis.kind for axis in self.target]:
            self.origin = tuple(self._default_origin(axis) for axis in self.source)

    def __call__(self, s: Sheet, *coordinates: Expr) -> Sequence[Expr]:
        if self.definition is None:
            raise FormulaError(f"{self} has no formula.")
        results = self.definition(s, *coordinates)
        return _counted(results, self.target, self)

    def __str__(self) -> str:
        return f"{self.name} ({self.code})" if self.code else self.name

    def __repr__(self) -> str:
        return f"<Method {self}>"

    def _repr_html_(self) -> str:
        """Typeset mathematics, in a notebook."""
        from geoproof._notebook import as_html

        return as_html(self)

    @property
    def operands(self) -> tuple[Axis, ...]:
        return self.source + self.given

    @property
    def slug(self) -> str:
        """A name for its files."""
        words = re.sub(
            r"[^a-z0-9]+", "_", unicodedata.normalize("NFKD", self.name.lower()).encode("ascii", "ignore").decode()
        )
        name = f"epsg_{self.code}" if self.code else words.strip("_")
        return name if name.isidentifier() and not keyword.iskeyword(name) else f"method_{name}"

    @property
    def deprecated(self) -> bool:
        return bool(epsg.methods().get(self.code or 0, {}).get("deprecated"))

    @property
    def root(self) -> Method:
        return self.parent.root if self.parent else self

    def claim(self, *claims: Claim) -> None:
        """Add to `claims`."""
        self.claims += as_claims(claims)

    def published_reverse(self, definition: _Definition) -> _Definition:
        """Decorate the reverse that the source prints. It is audited, and never used to derive anything."""
        self.published = definition
        return definition

    @cached_property
    def formula(self) -> Formula:
        return self.parent.formula if self.parent else _trace(self, frozenset())

    def as_printed(self, *keys: str) -> Formula:
        """The formula with these misprints followed instead of corrected."""
        return _trace(self.root, frozenset(keys))

    def _default_origin(self, axis: Axis) -> Expr:
        if axis.kind not in (units.LATITUDE, units.LONGITUDE):
            return S.Zero
        return next((parameter for parameter in self.parameters if parameter.kind == axis.kind), S.Zero)


def _steps_and_note(declared: Any) -> tuple[list[str], str]:
    match declared:
        case (str(names), str(note)) if names.split() and note.strip():
            return names.split(), note
        case ([_, *_] as names, str(note)) if all(isinstance(x, str) for x in names) and note.strip():
            return list(names), note
    raise FormulaError('`unconfirmed` takes the names of steps and a note, as in ("dX dY", "The example has ...").')


def _identity(key: int | str, name: str | None) -> tuple[int | None, str]:
    if isinstance(key, str):
        return None, key
    if name is None and key not in epsg.methods():
        raise FormulaError(f"EPSG has no method {key}; give yours a name.")
    return key, name or epsg.methods()[key]["name"]


def method(key: int | str, name: str | None = None, **declaration: Any) -> Callable[[Definition], Method]:
    """Declare a method by its EPSG code or by a name of your own. The keywords are the fields of `Method`."""
    return lambda definition: Method(*_identity(key, name), definition=definition, **declaration)


def same_as(
    parent: Method, code: int, parameters: Mapping[Parameter, Parameter] | None = None, **changes: Any
) -> Method:
    """Another EPSG method with the same formula. `parameters` maps the parent's to those that take their places."""
    renamed = tuple((parameters or {}).get(old, old) for old in parent.parameters)
    fields: dict[str, Any] = {"successor": None, "parameters": renamed, "parent": parent} | changes
    return replace(parent, code=code, name=_identity(code, None)[1], **fields)


def undefined(code: int, reason: str, **declaration: Any) -> Method:
    """An EPSG method that has no public definition."""
    return Method(*_identity(code, None), source=(), target=(), undefined=reason, **declaration)


def _counted(results: Any, axes: Sequence[Axis], owner: Method) -> Sequence[Expr]:
    results = results if isinstance(results, tuple | list) else (results,)
    if len(results) != len(axes):
        raise FormulaError(f"{owner} must return {', '.join(axis.name for axis in axes)}.")
    return results


def _trace(method: Method, follow: frozenset[str]) -> Formula:
    """Run the definition once for each path through its special cases."""
    used = {axis.label for axis in method.operands}
    target = tuple(replace(axis, label=f"{axis.label}_t") if axis.label in used else axis for axis in method.target)
    branches, misprints = [], set()
    forced: list[bool] = []
    while True:
        choices = Choices(forced, follow)
        branches.append(_trace_branch(method, target, choices))
        misprints |= choices.misprints
        path = [holds for holds, _ in choices.made.values()]
        if True not in path:
            break
        forced = path[: len(path) - 1 - path[::-1].index(True)] + [False]
    needed = set().union(*(_free(branch) for branch in branches))
    if strangers := needed - {*method.parameters, *symbols.SOURCE_ELLIPSOID, *symbols.TARGET_ELLIPSOID}:
        raise FormulaError(f"{method} uses {', '.join(sorted(map(str, strangers)))}, not among its parameters.")
    if labels := [p.title for p in needed & set(method.parameters) if p.kind.dimension == "label"]:
        raise FormulaError(f"{method} computes with {min(labels)}, which is only a label.")
    ellipsoids = 2 if needed & set(symbols.TARGET_ELLIPSOID) else int(bool(needed & set(symbols.SOURCE_ELLIPSOID)))
    count = len(symbols.ELLIPSOID_STEPS) // 2 * ellipsoids
    preamble = tuple(Assign(*pair) for pair in symbols.ELLIPSOID_STEPS.items())[:count]

    def opened(program: Program) -> Program:
        return replace(program, steps=preamble + program.steps)

    whole = (replace(b, forward=opened(b.forward), published=b.published and opened(b.published)) for b in branches)
    origin = tuple(map(S, method.origin)) if method.origin else tuple(axis.symbol for axis in target)
    axes, guess = (method.source, target, method.given), tuple(map(S, method.first_guess))
    return Formula(method.parameters, *axes, origin, ellipsoids, tuple(whole), frozenset(misprints), guess)


def _free(branch: Branch) -> set[Expr]:
    conditions = symbols_in(condition for condition, _ in branch.conditions)
    free = set()
    for program, also in ((branch.forward, conditions), (branch.published, set())):
        if program:
            free |= needs(program.steps, also) - {axis.symbol for axis in program.inputs}
    return free


def _trace_branch(method: Method, target: tuple[Axis, ...], choices: Choices) -> Branch:
    fixed = (*method.parameters, *symbols.SOURCE_ELLIPSOID, *symbols.TARGET_ELLIPSOID)
    reserved = {*map(str, fixed), *(axis.label for axis in method.operands + target)}

    def run(
        definition: Definition,
        inputs: tuple[Axis, ...],
        outputs: tuple[Axis, ...],
        steps: Sequence[Step] = (),
        bindings: Mapping[Expr, Expr] | None = None,
    ) -> tuple[Program, Record]:
        names = {str(symbol): symbol for step in steps for symbol in writes(step)}
        record = Record(choices, reserved | set(names), {axis.symbol for axis in inputs}, [Frame(list(steps))])
        sheet = Sheet(record, names, bindings=bindings, claimable={axis.label for axis in outputs})
        results = _counted(definition(sheet, *(axis.symbol for axis in inputs)), outputs, method)
        recorded = record.frames[0].steps
        for axis, result in zip(outputs, results, strict=True):
            if result != axis.symbol:
                if any(axis.symbol in writes(step) for step in recorded):
                    raise FormulaError(f"{method}: step {axis.label!r} has the name of a result, but is not it.")
                recorded.append(Assign(axis.symbol, sheet._expr(result, f"Result {axis.label!r}")))
        return Program(inputs, outputs, tuple(recorded)), record

    forward, record = run(method, method.operands, target)
    published = None
    if method.published:
        constants = constants_of(record, [axis.symbol for axis in method.operands])
        published, _ = run(method.published, target + method.given, method.source, constants)
    elif method.reverse_signs is not None:
        bindings = {parameter: -parameter for parameter in method.reverse_signs}
        if needs(prune(forward.steps, [axis.symbol for axis in target]), set()) & set(symbols.TARGET_ELLIPSOID):
            bindings |= symbols.ELLIPSOIDS_EXCHANGED
        published, _ = run(method, target + method.given, method.source, bindings=bindings)
    name = ", ".join(name for holds, name in choices.made.values() if holds) or "general"
    conditions = tuple((condition, holds) for condition, (holds, _) in choices.made.items())
    return Branch(name, conditions, forward, published, tuple(record.dropped))
