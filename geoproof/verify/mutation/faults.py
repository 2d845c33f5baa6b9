"""The faults that can be planted in one expression."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import sympy
from sympy import Piecewise, Rational, S

from geoproof.formulas.language.functions import Special, exactly, hypot, lookup, printed_form, where
from geoproof.formulas.language.series import Series
from geoproof.formulas.language.symbols import Expr, Parameter

SIGN, COFUNCTION, COEFFICIENT, EXPONENT, EXCHANGE = "sign", "sine and cosine", "coefficient", "exponent", "exchange"

_PAIRS = (sympy.sin, sympy.cos), (sympy.sinh, sympy.cosh), (sympy.asin, sympy.acos)
_COFUNCTIONS = dict(_PAIRS) | {second: first for first, second in _PAIRS}
_EVERY_PAIR = 9  # among more parameters of one kind than this, each is exchanged with its neighbours only
_HUGE = S(10) ** 300

Path = tuple[int, ...]  # the place of an argument at each depth


@dataclass(frozen=True)
class Fault:
    kind: str
    before: Expr
    after: Expr
    path: Path | None  # None if `before` and `after` are parameters that change places throughout

    def __str__(self) -> str:
        if self.path is None:
            return f"{self.before} and {self.after} exchanged"
        return f"{_brief(self.before)} made {_brief(self.after)}"

    def planted(self, expr: Expr) -> Expr:
        if self.path is None:
            return expr.xreplace({self.before: self.after, self.after: self.before})
        return _put(expr, self.path, self.after)

    def surroundings(self, expr: Expr) -> list[Expr]:
        """The whole expression, and each part of it that holds the fault."""
        if self.path is None:
            return [x for x in sympy.preorder_traversal(expr) if x.has(self.before, self.after)]
        found = [expr]
        for place in self.path:
            found.append(found[-1].args[place])
        return found


def _brief(expr: Expr) -> str:
    text = str(printed_form(expr))
    return text if len(text) <= 64 else f"{text[:30]} … {text[-30:]}"


def _put(expr: Expr, path: Path, new: Expr) -> Expr:
    if not path:
        return new
    parts = list(expr.args)
    parts[path[0]] = _put(parts[path[0]], path[1:], new)
    return guarded(expr.args[0], *parts) if isinstance(expr, exactly) else expr.func(*parts)


def guarded(sound: Expr, printed: Expr, working: Expr) -> Expr:
    """The working form stands in only where the sound printed form is 0/0. It must not mend a faulty one."""
    return where(hypot(sound, 0) < _HUGE, printed, working)


def opened(expr: Expr) -> Expr:
    """With the definition of each function that is kept whole, so that faults reach it too."""
    if isinstance(expr, exactly):
        return exactly(opened(expr.args[0]), expr.args[1])
    if isinstance(expr, Special) and not isinstance(expr, Series):
        return opened(expr.expanded())
    return expr.func(*map(opened, expr.args)) if expr.args and expr.has(Special) else expr


def _next(number: Expr) -> Expr:
    """With a numerator one further from zero: the least change that its digits allow."""
    return Rational(number.p + (1 if number.p >= 0 else -1), number.q)


def _local(expr: Expr, path: Path, term: bool) -> Iterator[Fault]:
    """A `term` has a sign and a coefficient of its own. A factor shares them with its product."""
    if isinstance(expr, lookup):
        return
    if isinstance(expr, exactly):
        yield from _local(expr.args[0], (*path, 0), term)
        return
    if term and isinstance(expr, sympy.Expr) and not isinstance(expr, Piecewise):
        coefficient, rest = expr.as_coeff_Mul()
        if coefficient.is_Rational:
            yield Fault(SIGN, expr, -expr, path)
            yield Fault(COEFFICIENT, expr, _next(coefficient) * rest, path)
    if type(expr) in _COFUNCTIONS:
        yield Fault(COFUNCTION, expr, _COFUNCTIONS[type(expr)](*expr.args), path)
    if expr.is_Pow and expr.exp.is_Rational:
        yield Fault(EXPONENT, expr, expr.base ** (expr.exp + sympy.sign(expr.exp)), path)
        yield from _local(expr.base, (*path, 0), False)
        return
    for place, part in enumerate(expr.args):
        yield from _local(part, (*path, place), not (expr.is_Mul or (expr.is_Pow and place == 0)))


def exchangeable(parameters: Sequence[Parameter]) -> list[tuple[Parameter, Parameter]]:
    """The pairs that could be taken for each other: those that measure the same kind of thing."""
    kinds: dict[str, list[Parameter]] = {}
    for parameter in (x for x in parameters if x.kind.numeric):
        kinds.setdefault(parameter.kind.dimension, []).append(parameter)
    return [
        (first, second)
        for alike in kinds.values()
        for (i, first), (j, second) in combinations(enumerate(alike), 2)
        if len(alike) <= _EVERY_PAIR or j == i + 1
    ]


def faults(expr: Expr, pairs: Sequence[tuple[Parameter, Parameter]]) -> list[Fault]:
    """Of an `exactly`, only the printed form has faults. Data that is looked up in a file has none."""
    present = printed_form(expr).free_symbols
    exchanges = [Fault(EXCHANGE, x, y, None) for x, y in pairs if x in present or y in present]
    return [*_local(expr, (), True), *exchanges]
