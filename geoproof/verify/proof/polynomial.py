"""Sparse polynomials in as many variables as are wanted. sympy's rings have a fixed number, and are slower for it."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from math import gcd, lcm
from operator import or_
from typing import Any

_BITS = 10  # of an exponent; a monomial is one integer, so that a product of two is their sum
_MASK = 2**_BITS - 1
VARIABLES = 400
_OVERFLOW = sum(1 << (_BITS * (place + 1) - 1) for place in range(VARIABLES))


class GaveUp(Exception):
    """The proof needs more work than it is allowed, or a rule that it lacks."""


def powers_in(monomial: int) -> Iterator[tuple[int, int]]:
    """Each variable with its exponent, the latest first."""
    while monomial:
        place = (monomial.bit_length() - 1) // _BITS
        yield place, monomial >> (place * _BITS)
        monomial &= (1 << (place * _BITS)) - 1


class Polynomial:
    __slots__ = ("terms",)

    def __init__(self, terms: dict[int, Any]) -> None:
        self.terms = {monomial: c for monomial, c in terms.items() if c}

    @classmethod
    def number(cls, value: int | Fraction) -> Polynomial:
        return cls({0: value})

    @classmethod
    def variable(cls, place: int) -> Polynomial:
        if place >= VARIABLES:
            raise GaveUp
        return cls({1 << (place * _BITS): 1})

    def __len__(self) -> int:
        return len(self.terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self.terms == other.terms

    def __hash__(self) -> int:
        return hash(frozenset(self.terms.items()))

    def __add__(self, other: Polynomial) -> Polynomial:
        total = dict(self.terms)
        for monomial, c in other.terms.items():
            total[monomial] = total.get(monomial, 0) + c
        return Polynomial(total)

    def __neg__(self) -> Polynomial:
        return self.scaled(-1)

    def __sub__(self, other: Polynomial) -> Polynomial:
        return self + -other

    def __mul__(self, other: Polynomial) -> Polynomial:
        product: dict[int, Any] = {}
        for p, c in other.terms.items():
            for q, d in self.terms.items():
                key = p + q
                product[key] = product.get(key, 0) + c * d
        if reduce(or_, product, 0) & _OVERFLOW:
            raise GaveUp
        return Polynomial(product)

    def scaled(self, factor: int | Fraction) -> Polynomial:
        return Polynomial({monomial: c * factor for monomial, c in self.terms.items()})

    def whole(self) -> tuple[Polynomial, int]:
        """As a polynomial with integer coefficients over an integer."""
        bottom = lcm(*(c.denominator for c in self.terms.values()))
        return Polynomial({monomial: int(c * bottom) for monomial, c in self.terms.items()}), bottom

    def primitive(self) -> Polynomial:
        """Divided by the largest number and monomial that divide it. Its coefficients must be integers."""
        common = 0
        for place, _ in powers_in(min(self.terms)):
            shift = place * _BITS
            common += min(monomial >> shift & _MASK for monomial in self.terms) << shift
        divisor = gcd(*self.terms.values()) * (1 if self.terms[max(self.terms)] > 0 else -1)
        return Polynomial({monomial - common: c // divisor for monomial, c in self.terms.items()})

    @property
    def latest(self) -> int:
        """The last variable in it; -1 for a number."""
        return (max(self.terms, default=0).bit_length() - 1) // _BITS

    def by_latest(self) -> dict[int, Polynomial]:
        """The coefficient of each power of the last variable."""
        shift = self.latest * _BITS
        parts: dict[int, dict[int, Any]] = {}
        rest = (1 << shift) - 1
        for monomial, c in self.terms.items():
            parts.setdefault(monomial >> shift, {})[monomial & rest] = c
        return {power: Polynomial(terms) for power, terms in parts.items()}


ZERO, ONE = Polynomial({}), Polynomial.number(1)
