"""Infinite series as functions of the language, for integrals that have no elementary form."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import islice
from typing import Any, cast

from sympy import S

from geoproof.formulas.language.functions import Special
from geoproof.formulas.language.symbols import Expr, FormulaError

_FLOAT_DIGITS = 16


class _Dual:
    """A value with its derivative, of any type that has arithmetic."""

    __slots__ = ("slope", "value")

    def __init__(self, value: Any, slope: Any) -> None:
        self.value, self.slope = value, slope

    def __add__(self, other: Any) -> _Dual:
        if type(other) is _Dual:
            return _Dual(self.value + other.value, self.slope + other.slope)
        return _Dual(self.value + other, self.slope)

    def __mul__(self, other: Any) -> _Dual:
        if type(other) is _Dual:
            return _Dual(self.value * other.value, self.value * other.slope + self.slope * other.value)
        return _Dual(self.value * other, self.slope * other)

    def __neg__(self) -> _Dual:
        return _Dual(-self.value, -self.slope)

    def __sub__(self, other: Any) -> _Dual:
        if type(other) is _Dual:
            return _Dual(self.value - other.value, self.slope - other.slope)
        return _Dual(self.value - other, self.slope)

    def __rsub__(self, other: Any) -> _Dual:
        return _Dual(other - self.value, -self.slope)

    def __truediv__(self, whole: int) -> _Dual:
        return _Dual(self.value / whole, self.slope / whole)

    __radd__, __rmul__ = __add__, __mul__


class Series(Special):
    """The reference sums as many terms as its precision needs, and generated code as many as float64 needs."""

    terms: Callable[..., Iterator[Any]]
    limit: Expr  # the largest first argument for which generated code has enough terms
    by: int | None = None  # the place of the argument by which this is the derivative

    @staticmethod
    def count(ratio: float, digits: int) -> int:
        """The number of terms after which the powers of a ratio below one are negligible."""
        return math.ceil(digits / -math.log10(max(ratio, 1e-300)))

    @classmethod
    def total(cls, count: int, *arguments: Any) -> Any:
        """The sum of the first terms."""
        if cls.by is None:
            return sum(islice(cls.terms(*arguments), count))
        zero = arguments[cls.by] * 0
        seeded = [_Dual(x, zero + 1) if place == cls.by else x for place, x in enumerate(arguments)]
        return sum((term.slope for term in islice(cls.terms(*seeded), count) if type(term) is _Dual), zero)

    def expanded(self) -> Expr:
        return S(self.total(self.count(float(self.limit), _FLOAT_DIGITS), *self.args))

    def partial(self, place: int) -> Expr:
        if self.by is not None:
            raise FormulaError(f"The series {type(self).__name__} cannot be differentiated again.")
        return _derivative(cast(type, type(self)), place)(*self.args)


@cache
def _derivative(parent: type, place: int) -> Any:
    return type(f"{parent.__name__}_by_{place + 1}", (parent,), {"by": place})


def series(limit: Expr) -> Callable[[Callable[..., Iterator[Any]]], Any]:
    """Make a function of a generator of terms, which must shrink as fast as the powers of its first argument.

    The generator may add, subtract and multiply, and divide by whole numbers. The method must require that the
    first argument is at most `limit`.
    """

    def decorate(terms: Callable[..., Iterator[Any]]) -> Any:
        return type(terms.__name__, (Series,), {"__doc__": terms.__doc__, "terms": staticmethod(terms), "limit": limit})

    return decorate
