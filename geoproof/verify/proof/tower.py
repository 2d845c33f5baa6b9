"""Real quantities, each free or algebraic over those before it, and a test that a polynomial in them is zero.

The test is Wu's: the latest quantity is eliminated by its defining equation, and so on downwards. It can fail to
see a zero, but what it calls zero is zero wherever the divisors are not. Each quantity also has its value at one
point. That suggests which roots to try, and shows that no divisor vanishes everywhere; it decides no identity.
"""

from fractions import Fraction
from itertools import combinations, product
from typing import Any

from geoproof.verify.arithmetic import Number
from geoproof.verify.proof.polynomial import ONE, ZERO, GaveUp, Polynomial, powers_in

_NOT_ZERO = 1e-30
_CANCELLED = 1e-45  # a sum so much smaller than its terms may be rounding alone


class Tower:
    """`work` is how many products of terms it may form before it gives up."""

    def __init__(self, mp: Any, work: int) -> None:
        self.mp, self.work = mp, work
        self._values: list[Number] = []
        self._equations: dict[int, tuple[int, Polynomial, Polynomial]] = {}  # quantity ** degree = top / bottom
        self._made: dict[Any, Polynomial] = {}
        self._positive: list[tuple[Polynomial, float]] = []  # never negative, each with the logarithm of its value
        self._numbers: dict[Polynomial, Number] = {}
        self._zeros: set[Polynomial] = set()

    def times(self, p: Polynomial, q: Polynomial) -> Polynomial:
        self.work -= len(p) * len(q) + 1
        if self.work < 0:
            raise GaveUp
        return p * q

    def power(self, base: Polynomial, exponent: int) -> Polynomial:
        base, result = self.reciprocal(base) if exponent < 0 else base, ONE
        for _ in range(abs(exponent)):
            result = self.times(result, base)
        return result

    def value(self, p: Polynomial) -> Number:
        if p not in self._numbers:
            self._numbers[p] = self._evaluated(p)
        return self._numbers[p]

    def _evaluated(self, p: Polynomial) -> Number:
        mp = self.mp
        terms = [
            mp.fprod(self._values[place] ** k for place, k in powers_in(monomial)) * c.numerator / c.denominator
            for monomial, c in p.terms.items()
        ]
        total = mp.fsum(terms)
        return mp.zero if abs(total) < _CANCELLED * max(map(abs, terms), default=0) else total

    def differs_from_zero(self, p: Polynomial) -> bool:
        return len(p) > 0 and _NOT_ZERO < abs(self.value(p)) < 1 / _NOT_ZERO**2

    def free(self, key: Any, value: Number, positive: bool = False) -> Polynomial:
        """A quantity of which nothing is assumed, but perhaps that it is not negative. One key, one quantity."""
        if key not in self._made:
            self._made[key] = Polynomial.variable(len(self._values))
            self._values.append(value)
            if positive:
                self.never_negative(self._made[key])
        return self._made[key]

    def never_negative(self, p: Polynomial) -> None:
        if self.differs_from_zero(p) and self.value(p) > 0 and all(p != known for known, _ in self._positive):
            self._positive.append((p, float(self.mp.log(self.value(p)))))

    def algebraic(self, key: Any, degree: int, top: Polynomial, bottom: Polynomial, value: Number) -> Polynomial:
        """A quantity whose power is top / bottom."""
        if key not in self._made:
            (top, under), (bottom, over) = top.whole(), bottom.whole()
            self._equations[len(self._values)] = degree, top.scaled(over), bottom.scaled(under)
        return self.free(key, value)

    def named(self, p: Polynomial) -> Polynomial:
        """One quantity for a polynomial, unless that is a single term or short and linear."""
        if len(p) > 1 and not self.value(p):
            return ZERO if self.is_zero(p) else p
        if len(p) <= 1 or len(p) <= 3 and all(sum(k for _, k in powers_in(m)) <= 1 for m in p.terms):
            return p
        return self.algebraic(("named", p), 1, p, ONE, self.value(p))

    def reciprocal(self, p: Polynomial) -> Polynomial:
        if ("reciprocal", p) in self._made:
            return self._made["reciprocal", p]
        if not self.differs_from_zero(p):
            raise GaveUp
        if len(p) > 1:
            return self.algebraic(("reciprocal", p), 1, ONE, p, 1 / self.value(p))
        ((monomial, c),) = p.terms.items()
        result = Polynomial.number(1 / Fraction(c))
        for place, k in powers_in(monomial):
            x, (degree, top, bottom) = Polynomial.variable(place), self._equations.get(place, (0, ZERO, ZERO))
            if degree == 1 and top.latest < 0:
                inverse = bottom.scaled(Fraction(1, top.terms[0]))
            else:
                inverse = self.algebraic(("reciprocal", x), 1, ONE, x, 1 / self._values[place])
            result = self.times(result, self.power(inverse, k))
        return result

    def root(self, p: Polynomial) -> Polynomial:
        """The root that is not negative: a product of known such quantities if its square is p, or else a new one."""
        if not p or ("root", p) in self._made:
            return p and self._made["root", p]
        if not (self.differs_from_zero(p) and self.value(p) > 0):
            raise GaveUp
        value = self.mp.sqrt(self.value(p))
        wanted = float(self.mp.log(value))
        for count in range(3):
            for chosen, signs in product(combinations(self._positive, count), product((1, -1), repeat=count)):
                if abs(sum(sign * size for (_, size), sign in zip(chosen, signs, strict=True)) - wanted) < 1e-12:
                    candidate = ONE
                    for (factor, _), sign in zip(chosen, signs, strict=True):
                        candidate = self.times(candidate, self.power(factor, sign))
                    if self.is_zero(self.times(candidate, candidate) - p):
                        return self._made.setdefault(("root", p), candidate)
        self.never_negative(made := self.algebraic(("root", p), 2, p, ONE, value))
        return made

    def is_zero(self, p: Polynomial) -> bool:
        goals, seen = [p.whole()[0]], set()
        while goals:
            if not (goal := goals.pop()) or (goal := goal.primitive()) in seen or goal in self._zeros:
                continue
            if goal.latest < 0:
                return False
            seen.add(goal)
            goals += sorted(self._without_latest(goal), key=len, reverse=True)
        self._zeros |= seen
        return True

    def _without_latest(self, goal: Polynomial) -> list[Polynomial]:
        """Polynomials in the earlier quantities, such that the goal is zero if they all are."""
        self.work -= 3 * len(goal)
        parts = goal.by_latest()
        if goal.latest not in self._equations:
            return list(parts.values())
        (degree, top, bottom), found = self._equations[goal.latest], []
        for remainder in range(degree):
            powers = {k // degree: part for k, part in parts.items() if k % degree == remainder}
            total, scale = ZERO, ONE
            for k in range(max(powers, default=0), min(powers, default=1) - 1, -1):
                total = self.times(total, top) + self.times(powers.get(k, ZERO), scale)
                scale = self.times(scale, bottom)
            found.append(total)
        return found
