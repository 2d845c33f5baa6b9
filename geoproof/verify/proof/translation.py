"""Expressions as polynomials in a tower. A function that has no rule here is a free quantity, which is always safe."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

import sympy
from sympy import Eq, Piecewise, Symbol

from geoproof.formulas.language import functions
from geoproof.formulas.language.symbols import Expr
from geoproof.verify.arithmetic import Arithmetic, Number
from geoproof.verify.proof.polynomial import ONE, ZERO, GaveUp, Polynomial
from geoproof.verify.proof.tower import Tower

Pair = tuple[Polynomial, Polynomial]  # a sine and a cosine, circular or hyperbolic

_HALF = Fraction(1, 2)
_CIRCULAR = {sympy.sin: (1, 0), sympy.cos: (0, 1), sympy.tan: (1, -1), sympy.cot: (-1, 1)}
_HYPERBOLIC = {sympy.sinh: (1, 0), sympy.cosh: (0, 1), sympy.tanh: (1, -1)}


class Translation:
    def __init__(self, arithmetic: Arithmetic, work: int) -> None:
        self.arithmetic, self.mp = arithmetic, arithmetic.mp
        self.tower = Tower(self.mp, work)
        self._symbols: dict[Expr, Polynomial] = {}
        self._stepped: set[Expr] = set()
        self._known: dict[Expr, Polynomial] = {}
        self._pi = self.tower.free("pi", arithmetic.pi)
        # The pairs of quantities that are inverse functions, and the cosh that goes with each sinh.
        self._circular: dict[Polynomial, Callable[[], Pair]] = {}
        self._hyperbolic: dict[Polynomial, Callable[[], Pair]] = {}
        self._cosh: dict[Polynomial, Polynomial] = {}
        self._plain: set[Polynomial] = set()  # angles whose sine is free

    def assign(self, symbol: Expr, meaning: Polynomial) -> None:
        if symbol in self._symbols:
            self._known.clear()
        self._symbols[symbol] = meaning

    def define(self, symbol: Expr, expr: Expr) -> None:
        self.assign(symbol, self.tower.named(self(expr)))
        if self._has_steps(expr):
            self._stepped.add(symbol)

    def _has_steps(self, expr: Expr) -> bool:
        """Whether it may be level over a whole region, so that an equality in it is no rare event."""
        conditions = (pair.args[1] for x in expr.atoms(Piecewise) for pair in x.args[:-1])
        plain = all(isinstance(x, Eq) for x in conditions) and not expr.free_symbols & self._stepped
        return not plain or expr.has(sympy.floor, sympy.sign)

    def unknown(self, symbol: Expr, value: Number, latitude: bool = False) -> None:
        """The symbol stands for any number, or for any latitude."""
        self.assign(symbol, quantity := self.tower.free(object(), value))
        self._plain.add(quantity)
        if latitude:
            self.tower.never_negative(self._sine_and_cosine(quantity)[1])

    def __call__(self, expr: Expr) -> Polynomial:
        if expr.is_Symbol:
            if expr not in self._symbols:
                raise GaveUp
            return self._symbols[expr]
        if expr not in self._known:
            self._known[expr] = self._translated(expr)
        return self._known[expr]

    def _translated(self, expr: Expr) -> Polynomial:
        tower = self.tower
        if expr.is_Rational:
            return Polynomial.number(Fraction(expr.p, expr.q) if expr.q > 1 else expr.p)
        if expr is sympy.pi:
            return self._pi
        if isinstance(expr, Piecewise):
            return self._piece(expr)
        if expr.is_Atom or isinstance(expr, functions.lookup) or not isinstance(expr, sympy.Expr):
            raise GaveUp
        parts = [self(x) for x in expr.args]
        if expr.is_Add:
            return sum(parts, ZERO)
        if expr.is_Mul:
            result = ONE
            for part in parts:
                result = tower.times(result, tower.named(part))
            return result
        if expr.is_Pow:
            return self._power(tower.named(parts[0]), parts[1])
        for table, pair in ((_CIRCULAR, self._sine_and_cosine), (_HYPERBOLIC, self._sinh_and_cosh)):
            if type(expr) in table:
                return tower.times(*map(tower.power, pair(parts[0]), table[type(expr)]))
        if isinstance(expr, functions.hypot):
            return self._hypot(*parts)
        return self._function(type(expr), *map(tower.named, parts))

    def _piece(self, expr: Expr) -> Polynomial:
        """A piece for an equality that holds only here and there is passed over. Any other choice may go either way."""
        (value, condition), *others = (pair.args for pair in expr.args)
        if condition is sympy.true:
            return self(value)
        rest = Piecewise(*others)
        if isinstance(condition, Eq) and not self._has_steps(condition):
            difference = self(condition.lhs) - self(condition.rhs)
            if self.tower.differs_from_zero(difference):
                return self(rest)
            if self.tower.is_zero(difference):
                return self(value)
            raise GaveUp
        meanings = {x.name: self(x) for x in sorted(condition.free_symbols, key=str)}
        holds = self.arithmetic.compile(condition)({name: self.tower.value(x) for name, x in meanings.items()})
        choice = self.tower.free((condition, *meanings.values()), self.mp.mpf(bool(holds)))
        return self(rest) + self.tower.times(choice, self(value) - self(rest))

    def _power(self, base: Polynomial, exponent: Polynomial) -> Polynomial:
        tower, constant = self.tower, Fraction(exponent.terms.get(0, 0))
        rest = exponent - Polynomial.number(constant)
        if constant.denominator > 2:
            rest, constant = rest + Polynomial.number(constant % 1), Fraction(constant // 1)
        result = tower.power(tower.root(base) if constant.denominator == 2 else base, constant.numerator)
        if not rest or base == ONE:
            return result
        if not (tower.differs_from_zero(base) and tower.value(base) > 0):
            raise GaveUp
        sign = _sign(rest)
        made = tower.free(("power", base, rest.scaled(sign)), tower.value(base) ** (sign * tower.value(rest)))
        return tower.times(result, tower.power(made, sign))

    def _hypot(self, x: Polynomial, y: Polynomial) -> Polynomial:
        return self.tower.root(self.tower.times(x, x) + self.tower.times(y, y))

    def _over(self, x: Polynomial, y: Polynomial, divisor: Polynomial) -> Pair:
        inverse = self.tower.reciprocal(divisor)
        return self.tower.times(x, inverse), self.tower.times(y, inverse)

    def _function(self, function: type, *arguments: Polynomial) -> Polynomial:
        tower, x, y = self.tower, arguments[0], arguments[-1]
        names = [f"_{place}" for place in range(len(arguments))]
        compiled = self.arithmetic.compile(function(*map(Symbol, names)))
        value = compiled(dict(zip(names, map(tower.value, arguments), strict=True)))
        odd = sympy.asin, sympy.atan, sympy.asinh, sympy.atanh, functions.wrap, functions.elliptic_e
        if function in odd and not tower.differs_from_zero(x) and tower.is_zero(x):
            return ZERO
        if function is sympy.exp:
            return sum(self._sinh_and_cosh(x), ZERO) if x in self._hyperbolic or not x else self._exp(x)
        made = tower.free((function, *arguments), value)

        def complement() -> Polynomial:
            return tower.root(ONE - tower.times(x, x))

        circular: dict[type, Callable[[], Pair]] = {
            functions.wrap: lambda: self._sine_and_cosine(x),
            sympy.asin: lambda: (x, complement()),
            sympy.acos: lambda: (complement(), x),
            sympy.atan: lambda: self._over(x, ONE, self._cosh.get(x) or self._hypot(x, ONE)),
            sympy.atan2: lambda: self._over(x, y, self._hypot(x, y)),
        }
        hyperbolic: dict[type, Callable[[], Pair]] = {
            sympy.asinh: lambda: (x, self._hypot(x, ONE)),
            sympy.atanh: lambda: self._over(x, ONE, complement()),
        }
        for rules, pairs in ((circular, self._circular), (hyperbolic, self._hyperbolic)):
            if function in rules:
                pairs.setdefault(made, cache(rules[function]))
        return made

    def _exp(self, x: Polynomial) -> Polynomial:
        sign = _sign(x)
        made = self.tower.free(("exp", x.scaled(sign)), self.mp.exp(sign * self.tower.value(x)), positive=True)
        return self.tower.power(made, sign)

    def _sinh_and_cosh(self, x: Polynomial) -> Pair:
        if not x:
            return ZERO, ONE
        if _sign(x) < 0:
            sinh, cosh = self._sinh_and_cosh(-x)
            return -sinh, cosh
        if x in self._hyperbolic:
            sinh, cosh = self._hyperbolic[x]()
        else:
            sinh = self.tower.free(("sinh", x), self.mp.sinh(self.tower.value(x)))
            cosh = self._hypot(sinh, ONE)
        self._cosh[sinh] = cosh
        return sinh, cosh

    def _sine_and_cosine(self, angle: Polynomial) -> Pair:
        tower, (pi,) = self.tower, self._pi.terms
        quarters = Fraction(2 * angle.terms.get(pi, 0))
        if quarters and quarters.denominator == 1:
            sine, cosine = self._sine_and_cosine(angle - self._pi.scaled(quarters / 2))
            return ((sine, cosine), (cosine, -sine), (-sine, -cosine), (-cosine, sine))[int(quarters) % 4]
        if not angle:
            return ZERO, ONE
        if _sign(angle) < 0:
            sine, cosine = self._sine_and_cosine(-angle)
            return -sine, cosine
        if angle in self._circular:
            return self._circular[angle]()
        if angle.scaled(_HALF) in self._plain:
            sine, cosine = self._sine_and_cosine(angle.scaled(_HALF))
            return tower.times(sine, cosine).scaled(2), ONE - tower.times(sine, sine).scaled(2)
        value, others = tower.value(angle), [abs(c) for monomial, c in angle.terms.items() if monomial != pi]
        if others == [_HALF] and (2 * quarters).denominator == 1:
            sine, cosine = self._sine_and_cosine(angle.scaled(2))
            half = tower.algebraic(("cos", angle), 2, (ONE + cosine).scaled(_HALF), ONE, self.mp.cos(value))
            return tower.times(sine, tower.reciprocal(half)).scaled(_HALF), half
        self._plain.add(angle)
        sine = tower.free(("sin", angle), self.mp.sin(value))
        return sine, tower.algebraic(("cos", angle), 2, ONE - tower.times(sine, sine), ONE, self.mp.cos(value))


def _sign(p: Polynomial) -> int:
    """Of its leading term, so that p and -p share their quantities."""
    return 1 if p.terms[max(p.terms)] > 0 else -1
