"""Derivatives of one expression, and of a list of steps by the chain rule."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import permutations

import sympy
from sympy import Add, Mul, Piecewise, S, Symbol, cos, cosh, log, sin, sinh, sqrt
from sympy.combinatorics import Permutation

from geoproof.formulas.language import functions
from geoproof.formulas.language.functions import Special, hypot
from geoproof.formulas.language.series import Series
from geoproof.formulas.language.steps import Assign, Equation, Iterate, Solve, Step, flatten, walk, writes
from geoproof.formulas.language.symbols import Expr, FormulaError

# For each symbol that depends on the variables: its derivative by each of them.
Tangents = dict[Expr, dict[Expr, Expr]]


def _elliptic_slopes(phi: Expr, m: Expr) -> Sequence[Expr]:
    """That by m would need the integral of the first kind. It is NaN: m comes from the ellipsoid, which is fixed."""
    return sqrt(1 - m * sin(phi) ** 2), S.NaN


_RULES: dict[type, Callable[..., Sequence[Expr]]] = {
    sympy.sin: lambda x: [cos(x)],
    sympy.cos: lambda x: [-sin(x)],
    sympy.tan: lambda x: [1 + functions.tan(x) ** 2],
    sympy.cot: lambda x: [-1 - sympy.cot(x) ** 2],
    sympy.asin: lambda x: [1 / sqrt((1 - x) * (1 + x))],
    sympy.acos: lambda x: [-1 / sqrt((1 - x) * (1 + x))],
    sympy.atan: lambda x: [1 / (1 + x**2)],
    sympy.atan2: lambda y, x: [x / (x**2 + y**2), -y / (x**2 + y**2)],
    sympy.sinh: lambda x: [cosh(x)],
    sympy.cosh: lambda x: [sinh(x)],
    sympy.tanh: lambda x: [1 / cosh(x) ** 2],
    sympy.asinh: lambda x: [1 / sqrt(1 + x**2)],
    sympy.acosh: lambda x: [1 / sqrt((x - 1) * (x + 1))],
    sympy.atanh: lambda x: [1 / ((1 - x) * (1 + x))],
    sympy.exp: lambda x: [sympy.exp(x)],
    sympy.log: lambda x: [1 / x],
    sympy.Abs: lambda x: [sympy.sign(x)],
    sympy.sign: lambda x: [0],
    sympy.floor: lambda x: [0],
    functions.wrap: lambda x: [1],
    functions.within: lambda x, limit: [1, 0],
    functions.hypot: lambda x, y: [x / hypot(x, y), y / hypot(x, y)],
    functions.elliptic_e: _elliptic_slopes,
    functions.angle: lambda sine, cosine: [cosine, -sine],
}


def gradient(expr: Expr, variables: Iterable[Expr]) -> dict[Expr, Expr]:
    """The derivatives that are not zero, all found in one pass. Every quantity is taken as real."""
    return _gradient(expr, frozenset(expr.free_symbols & set(variables)))


@cache
def _gradient(expr: Expr, variables: frozenset[Expr]) -> dict[Expr, Expr]:
    if not variables or isinstance(expr, functions.lookup):
        return {}
    if expr.is_Symbol:
        return {expr: S.One}
    if isinstance(expr, functions.exactly):
        return gradient(expr.args[1], variables)
    if isinstance(expr, Piecewise):
        pieces = [(gradient(value, variables), condition) for value, condition in expr.args]
        found = sorted({x for slopes, _ in pieces for x in slopes}, key=str)
        return {x: Piecewise(*((slopes.get(x, 0), condition) for slopes, condition in pieces)) for x in found}
    terms: dict[Expr, list[Expr]] = {}
    for place, argument in enumerate(expr.args):
        if inner := gradient(argument, variables):
            outer = _partial(expr, place)
            for x, slope in inner.items():
                terms.setdefault(x, []).append(outer * slope)
    return {x: total for x, parts in terms.items() if (total := Add(*parts)) != 0}


def _partial(expr: Expr, place: int) -> Expr:
    """The derivative of the outermost operation by one of its arguments."""
    if expr.is_Add:
        return S.One
    if expr.is_Mul:
        return Mul(*expr.args[:place], *expr.args[place + 1 :])
    if expr.is_Pow:
        base, power = expr.args
        if place == 0:
            return power * base ** (power - 1)
        return functions.where(sympy.Eq(base, 0), 0, expr * log(base))
    if isinstance(expr, Series):
        return expr.partial(place)
    if isinstance(expr, Special):
        slope = type(expr).slope
        if place == 0 and slope:
            return slope(*expr.args)
        dummy = sympy.Dummy()
        general = type(expr).definition(*expr.args[:place], dummy, *expr.args[place + 1 :])
        return gradient(general, [dummy]).get(dummy, S.Zero).xreplace({dummy: expr.args[place]})
    if type(expr) not in _RULES:
        raise FormulaError(f"The language has no function {type(expr).__name__}.")
    return S(_RULES[type(expr)](*expr.args)[place])


class Names:
    """Symbols for derived steps, none of which clashes with a name in use."""

    def __init__(self, steps: Iterable[Step], others: Iterable[Expr]) -> None:
        inner = [part for step in walk(steps) for part in walk((step, *getattr(step, "inverse", ())))]
        self._taken = {str(symbol) for symbol in set(others).union(*map(writes, inner))}

    def __call__(self, label: str) -> Expr:
        name, count = label, 1
        while name in self._taken:
            count += 1
            name = f"{label}_{count}"
        self._taken.add(name)
        return Symbol(name)

    def step(self, label: str, expr: Expr, steps: list[Step], note: str = "") -> Expr:
        """Give an expression a name, unless it is a number or a name already."""
        if expr.is_Atom or (-expr).is_Atom:
            return expr
        steps.append(Assign(symbol := self(label), expr, note))
        return symbol


def tangent_of(expr: Expr, tangents: Tangents) -> dict[Expr, Expr]:
    terms: dict[Expr, list[Expr]] = {}
    for symbol, slope in sorted(gradient(expr, expr.free_symbols & tangents.keys()).items(), key=lambda x: x[0].name):
        for variable, tangent in tangents[symbol].items():
            terms.setdefault(variable, []).append(slope * tangent)
    return {variable: Add(*parts) for variable, parts in terms.items()}


def chain(steps: Iterable[Step], tangents: Tangents, names: Names) -> list[Step]:
    """The steps, each followed by its derivatives. `tangents` is brought up to date as they go."""
    out: list[Step] = []
    for step in flatten(steps):
        out.append(step)
        if isinstance(step, Assign):
            slopes = tangent_of(step.expr, tangents)
            tangents[step.symbol] = {x: names.step(f"d{step.symbol}_d{x}", d, out) for x, d in slopes.items()}
        elif isinstance(step, Solve):
            out += _implicit(step.unknowns, step.body, step.equations, tangents, names)
        elif isinstance(step, Iterate):
            if step.times is not None:
                raise FormulaError(f"The fixed iteration on {step.state[0]} has no derivative; write out its steps.")
            equations = step.equations or tuple(map(Equation, step.state, step.update))
            out += _implicit(step.state, step.body, equations, tangents, names)
    return out


def _implicit(
    unknowns: Sequence[Expr], body: Sequence[Step], equations: Sequence[Equation], tangents: Tangents, names: Names
) -> list[Step]:
    """Derivatives through an implicit step: the residuals stay zero."""
    local = tangents | {unknown: {unknown: S.One} for unknown in unknowns}
    out = chain(body, local, names)
    rows = [tangent_of(equation.right - equation.left, local) for equation in equations]
    inverse = invert([[row.get(unknown, S.Zero) for unknown in unknowns] for row in rows], names, out)
    variables = dict.fromkeys(x for row in rows for x in row if x not in unknowns)
    for place, unknown in enumerate(unknowns):
        slopes = {x: -inverse(place, [row.get(x, S.Zero) for row in rows]) for x in variables}
        tangents[unknown] = {x: names.step(f"d{unknown}_d{x}", d, out) for x, d in slopes.items() if d != 0}
    return out + chain(body, tangents, names)


def _determinant(matrix: Sequence[Sequence[Expr]]) -> Expr:
    return Add(
        *(
            Permutation(list(order)).signature()
            * Mul(*(row[column] for row, column in zip(matrix, order, strict=True)))
            for order in permutations(range(len(matrix)))
        )
    )


def invert(
    matrix: Sequence[Sequence[Expr]], names: Names, steps: list[Step], note: str = ""
) -> Callable[[int, Sequence[Expr]], Expr]:
    """Cramer's rule. The result gives one component of the solution for a right-hand side."""
    size = len(matrix)
    if size == 1:
        return lambda place, right: right[0] / matrix[0][0]
    entries = [
        [names.step(f"m{i + 1}{j + 1}", S(x), steps, note) for j, x in enumerate(row)] for i, row in enumerate(matrix)
    ]
    determinant = names.step("det", _determinant(entries), steps, note)

    def cofactor(i: int, j: int) -> Expr:
        minor = [row[:j] + row[j + 1 :] for row in entries[:i] + entries[i + 1 :]]
        return (-1) ** (i + j) * _determinant(minor)

    inverse = [[cofactor(i, j) / determinant for i in range(size)] for j in range(size)]
    return lambda place, right: Add(*(x * y for x, y in zip(inverse[place], right, strict=True)))
