"""Sympy expressions as real functions in mpmath. Whatever has no real value is NaN."""

from __future__ import annotations

import decimal
import operator
from collections.abc import Callable
from functools import cache, lru_cache, partial
from typing import Any

import mpmath
import sympy
from mpmath import libmp
from sympy import S

from geoproof.formulas.language import functions
from geoproof.formulas.language.series import Series
from geoproof.formulas.language.symbols import Expr, FormulaError
from geoproof.units import Exact

Number = Any
Values = dict[str, Any]
Compiled = Callable[[Values], Any]

GUARD_DIGITS = 20
_RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


class Arithmetic:
    """Works at `digits` plus guard digits, in a context of its own, so that mpmath's global precision is left alone."""

    def __init__(self, digits: int) -> None:
        self.digits = digits
        self.mp = mp = mpmath.MPContext()
        mp.dps = digits + GUARD_DIGITS
        self.pi = +mp.pi
        self.noise = mp.ldexp(1, 12 - mp.prec)  # differences this small, relatively, are rounding
        # Stands for the cosine of a pole, as the limit from inside. Any power that a cone takes of it vanishes.
        self._vanishing = mp.ldexp(1, -2000 * mp.prec)
        # mpmath has one zero. This copy stands for float64's -0.0, and only its reciprocal tells it apart.
        self.minus_zero = mp.make_mpf(mp.zero._mpf_)
        self._compiled: dict[Expr, Compiled] = {}
        self._functions: dict[type, Callable[..., Any]] = {
            sympy.sin: self.sin,
            sympy.cos: self.cos,
            sympy.tan: lambda x: self.sin(x) / self.cos(x),
            sympy.cot: lambda x: self.cos(x) * self._reciprocal(self.sin(x)),
            sympy.asin: lambda x: mp.asin(self._up_to_one(x)),
            sympy.acos: lambda x: mp.acos(self._up_to_one(x)),
            sympy.atan: mp.atan,
            sympy.atan2: mp.atan2,
            sympy.sinh: lambda x: mp.sinh(self._tamed(x)),
            sympy.cosh: lambda x: mp.cosh(self._tamed(x)),
            sympy.tanh: lambda x: mp.tanh(self._tamed(x)),
            sympy.exp: lambda x: mp.exp(self._tamed(x)),
            sympy.asinh: mp.asinh,
            sympy.acosh: lambda x: mp.acosh(x) if x >= 1 else mp.nan,
            sympy.atanh: lambda x: mp.atanh(self._up_to_one(x)),
            sympy.log: lambda x: mp.log(x) if x >= 0 else mp.nan,
            sympy.Abs: abs,
            sympy.sign: mp.sign,
            sympy.floor: lambda x: mp.floor(x + abs(x) * self.noise),
            sympy.And: lambda *conditions: all(conditions),
            sympy.Or: lambda *conditions: any(conditions),
            sympy.Not: operator.not_,
            sympy.ITE: lambda condition, then, otherwise: then if condition else otherwise,
            functions.wrap: self.wrap,
            functions.within: self._within,
            functions.hypot: lambda x, y: mp.sqrt(x * x + y * y),
            functions.angle: mp.atan2,
            functions.elliptic_e: lru_cache(maxsize=64)(self._elliptic_e),
        }

    def number(self, value: Exact) -> Number:
        return self.mp.mpf(value.ratio.numerator) / value.ratio.denominator * self.pi**value.pi_power

    def _quarter_turns(self, x: Number) -> int | None:
        """How many right angles x is, if it is a whole number of them but for rounding."""
        turns = float(x) / 1.5707963267948966
        if not 0.5 < abs(turns) < 1e6 or abs(turns - round(turns)) > 1e-9:
            return None
        return round(turns) if abs(x - round(turns) * self.pi / 2) <= self.noise else None

    def sin(self, x: Number) -> Number:
        turns = self._quarter_turns(x)
        if turns is None:
            return self.mp.sin(x) if abs(x) < 1e300 else self.mp.nan
        return self.mp.mpf((0, 1, 0, -1)[turns % 4])

    def cos(self, x: Number) -> Number:
        turns = self._quarter_turns(x)
        if turns is None:
            return self.mp.cos(x) if abs(x) < 1e300 else self.mp.nan
        return self._vanishing if turns % 2 else self.mp.mpf(1 - turns % 4)

    def wrap(self, x: Number) -> Number:
        if not abs(x) > self.pi:
            return x
        if abs(x) <= self.pi + self.noise:
            return self.mp.sign(x) * self.pi
        return x - 2 * self.pi * self.mp.nint(x / (2 * self.pi))

    def _within(self, x: Number, limit: Number) -> Number:
        if abs(x) <= limit:
            return x
        return self.mp.sign(x) * limit if abs(x) <= limit * (1 + float(functions.EDGE_SLACK)) else self.mp.nan

    def _elliptic_e(self, phi: Number, m: Number) -> Number:
        """By the arithmetic-geometric mean, which is many times quicker than mpmath's own function."""
        mp = self.mp
        if not (0 <= m < 1 and abs(phi) < 1e300):
            return mp.nan
        a, b, power, share, periodic = mp.one, mp.sqrt(1 - m), 1, 1 - m / 2, mp.zero
        cosine, sine = mp.cos_sin(phi)
        while (c := (a - b) / 2) > mp.eps:
            phi = 2 * phi - mp.atan(2 * c * sine * cosine / (a - 2 * c * sine * sine))
            cosine, sine = mp.cos_sin(phi)
            share, periodic = share - power * c * c, periodic + c * sine
            a, b, power = a - c, mp.sqrt(a * b), 2 * power
        return share * phi / (power * a) + periodic

    def _up_to_one(self, x: Number) -> Number:
        size = abs(x)
        return x if size < 1 - self.noise else self.mp.sign(x) if size <= 1 + self.noise else self.mp.nan

    def _tamed(self, x: Number) -> Number:
        return x * self.mp.inf if abs(x) > 1e12 else x

    def _reciprocal(self, x: Number) -> Number:
        return 1 / x if x else self.mp.ninf if x is self.minus_zero else self.mp.inf

    def _real_power(self, base: Number, exponent: Number) -> Number:
        if not base >= 0:
            return self.mp.nan
        return (base if base or exponent > 0 else self._vanishing) ** exponent

    def _compare(self, relation: str) -> Callable[[Number, Number], bool]:
        """Values that differ by rounding alone are equal."""
        compare, noise, inf = _RELATIONS[relation], self.noise, self.mp.inf
        return lambda x, y: compare(0, 0) if abs(x - y) <= noise * abs(x) < inf else compare(x, y)

    def compile(self, expr: Expr) -> Compiled:
        if expr not in self._compiled:
            plain = expr.is_Atom or expr.has(functions.lookup)
            self._compiled[expr] = self._compile(expr) if plain else _remembering(self._compile(expr), expr)
        return self._compiled[expr]

    def _compile(self, expr: Expr) -> Compiled:
        mp = self.mp
        if expr.is_Symbol:
            return operator.itemgetter(expr.name)
        if expr.is_Atom:
            fixed = {
                S.true: True,
                S.false: False,
                S.Pi: self.pi,
                S.Exp1: +mp.e,
                S.Infinity: mp.inf,
                S.NegativeInfinity: -mp.inf,
            }
            value = mp.mpf(expr.p) / expr.q if expr.is_Rational else fixed.get(expr, mp.nan)
            return lambda _: value
        if isinstance(expr, sympy.Piecewise):
            pieces = [(self.compile(value), self.compile(condition)) for value, condition in expr.args]
            return lambda values: next((value(values) for value, holds in pieces if holds(values)), mp.nan)
        if isinstance(expr, functions.lookup):
            return self._lookup(expr)
        parts = [self.compile(x) for x in expr.args]
        if expr.is_Add or expr.is_Mul:
            return self._folded(libmp.mpf_add if expr.is_Add else libmp.mpf_mul, parts)
        if isinstance(expr, functions.exactly):
            # The printed form may be 0/0 at a pole or on a sphere, where the other form gives its limit.
            return lambda values: x if mp.isfinite(x := parts[0](values)) else parts[1](values)
        function = self._function(expr)
        if expr.is_Pow and expr.exp.is_Rational and expr.exp.q <= 2:
            parts = parts[:1]
        if len(parts) > 1:
            return lambda values: function(*[part(values) for part in parts])
        return lambda values: function(parts[0](values))

    def _folded(self, combine: Callable[..., Any], parts: list[Compiled]) -> Compiled:
        """A sum or a product, on mpmath's raw numbers: its objects cost more than the arithmetic."""
        first, *middle, last = parts
        make, bits = self.mp.make_mpf, self.mp.prec

        def fold(values: Values) -> Number:
            total = first(values)._mpf_
            for part in middle:
                total = combine(total, part(values)._mpf_, 2 * bits, "n")
            return make(combine(total, last(values)._mpf_, bits, "n"))

        return fold

    def _function(self, expr: Expr) -> Callable[..., Any]:
        if expr.is_Pow:
            if not (expr.exp.is_Rational and expr.exp.q <= 2):
                return self._real_power
            n, mp = expr.exp.p, self.mp
            whole = (lambda x: x**n) if n > 0 else (lambda x: self._reciprocal(x if n == -1 else x**-n))
            return whole if expr.exp.q == 1 else lambda x: whole(mp.sqrt(x)) if x >= 0 else mp.nan
        if expr.is_Relational:
            return self._compare(expr.rel_op)
        if isinstance(expr, Series):
            return partial(self._sum, type(expr))
        if isinstance(expr, functions.Special):
            names = [f"_{place}" for place in range(len(expr.args))]
            body = self.compile(type(expr).definition(*map(sympy.Symbol, names)))
            return lambda *arguments: body(dict(zip(names, arguments, strict=True)))
        if type(expr) not in self._functions:
            raise FormulaError(f"The language has no function {type(expr).__name__}, as in {expr}.")
        return self._functions[type(expr)]

    def _sum(self, series: type[Series], *arguments: Number) -> Number:
        """In decimal floating point, whose operations take a tenth of the time of mpmath's."""
        mp = self.mp
        if not (all(map(mp.isfinite, arguments)) and abs(arguments[0]) < 1):
            return mp.nan
        count, digits = series.count(abs(float(arguments[0])), mp.dps) + 3, mp.dps + 5
        with decimal.localcontext(decimal.Context(digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)):
            parts = (x._mpf_ for x in arguments)
            total = series.total(count, *((-1) ** sign * int(m) * decimal.Decimal(2) ** e for sign, m, e, _ in parts))
            shift = digits - total.adjusted()
            return mp.mpf(int(total.scaleb(shift))) / mp.mpf(10) ** shift

    def _lookup(self, expr: Expr) -> Compiled:
        """The file is asked in float64, as by a kernel. What it answers is taken exactly, as it is."""
        file, query, index, *rest = expr.args
        arguments, key, place = [self.compile(x) for x in rest], f"{file}.{query}", int(index)

        def look_up(values: Values) -> Number:
            import numpy as np

            at = [argument(values)._mpf_ for argument in arguments]
            if values.get(key, (None,))[0] != at:
                with np.errstate(all="ignore"):
                    floats = (np.array([libmp.to_float(x, rnd="n")]) for x in at)
                    values[key] = at, getattr(values[file.name], str(query))(*floats)
            return self.mp.make_mpf(libmp.from_float(np.asarray(values[key][1][place], float).item(0)))

        return look_up


def _remembering(compute: Compiled, expr: Expr) -> Compiled:
    """sin(lat) stands in many steps, and 1 - e2 is the same at every point: compute anew only if a symbol changed."""
    names = [symbol.name for symbol in expr.free_symbols]
    read: Compiled = operator.itemgetter(*names) if names else lambda _: None
    last: list[tuple[Any, Any]] = [((), None)]
    several = len(names) > 1

    def evaluate(values: Values) -> Any:
        now, (seen, result) = read(values), last[0]
        if not (seen and all(map(operator.is_, now, seen)) if several else now is seen):
            result = compute(values)
            last[0] = now, result
        return result

    return evaluate


@cache
def arithmetic(digits: int) -> Arithmetic:
    return Arithmetic(digits)
