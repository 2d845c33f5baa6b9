"""Series for the auxiliary latitudes and their reversions, derived in exact rationals to any order.

A small odd perturbation of an angle, y = x + cos(x) u(sin x), is held as the polynomial u. Its coefficients are
power series in the third flattening n, cut at the order asked for.
"""

from collections.abc import Sequence
from functools import cache
from math import factorial
from typing import Any

from sympy import QQ, Symbol, chebyshevt, chebyshevu, ring
from sympy.polys.ring_series import rs_mul, rs_series_inversion

from geoproof.formulas.language.symbols import Expr

Poly = Any
N = Symbol("n")


class _Algebra:
    """Polynomials in s = sin(x), in n and in any further symbols, cut above n**order."""

    def __init__(self, order: int, *others: Expr) -> None:
        self.order = order
        self.ring, self.n, self.s, *self.others = ring([N, Symbol("s"), *others], QQ)
        self.cos2 = 1 - self.s**2

    def times(self, *factors: Poly) -> Poly:
        product = self.ring.one
        for factor in factors:
            product = rs_mul(product, self.ring(factor), self.n, self.order + 1)
        return product

    def powers(self, base: Poly) -> list[Poly]:
        found = [self.ring.one]
        for _ in range(self.order):
            found.append(self.times(found[-1], base))
        return found

    def over(self, top: Poly, bottom: Poly) -> Poly:
        return self.times(top, rs_series_inversion(bottom, self.n, self.order + 1))

    def e2_powers(self) -> list[Poly]:
        return self.powers(self.over(4 * self.n, (1 + self.n) ** 2))

    def sine(self, k: int) -> Poly:
        """sin(2 k x) / cos(x)."""
        return (-1) ** (k + 1) * self.ring(chebyshevu(2 * k - 1, self.ring.symbols[1]))

    def revert(self, u: Poly) -> Poly:
        """Lagrange's theorem: x = y + sum of (-1)^k / k! D^(k-1) g^k, where g = cos(y) u."""
        total = self.ring.zero
        for k, power in enumerate(self.powers(u)[1:], 1):
            term, has_cosine = power * self.cos2 ** (k // 2), k % 2 == 1
            for _ in range(k - 1):
                slope = term.diff(self.s)
                term, has_cosine = (slope * self.cos2 - self.s * term if has_cosine else slope), not has_cosine
            total += term * QQ((-1) ** k, factorial(k))
        return total

    def harmonics(self, u: Poly) -> list[Expr]:
        """The coefficients of sin(2x), sin(4x), ... in cos(x) u."""
        found = []
        for k in range(self.order, 0, -1):
            coefficient = u.coeff_wrt(self.s, 2 * k - 1) * QQ((-1) ** (k + 1), 2 ** (2 * k - 1))
            u -= coefficient * self.sine(k)
            found.append(coefficient.as_expr())
        return found[::-1]


def _conformal(algebra: _Algebra) -> Poly:
    """Taylor's series of gd(psi - delta) about the sphere's psi, with delta = e atanh(e s)."""
    s = algebra.s
    delta = sum(power * s ** (2 * j - 1) / (2 * j - 1) for j, power in enumerate(algebra.e2_powers()) if j)
    total, derivative = algebra.ring.zero, algebra.ring.one
    for k, power in enumerate(algebra.powers(-delta)[1:], 1):
        total += power * derivative / factorial(k)
        derivative = algebra.cos2 * derivative.diff(s) - s * derivative
    return total


def _authalic(algebra: _Algebra) -> Poly:
    """Solve sin(x + cos(x) u) = q / qP for u. Each pass gains an order."""
    s, cos2 = algebra.s, algebra.cos2
    terms = [power * QQ(j + 1, 2 * j + 1) for j, power in enumerate(algebra.e2_powers())]
    surplus: Poly = sum(term * (s ** (2 * j + 1) - s) for j, term in enumerate(terms))
    excess = algebra.over(surplus.exquo(cos2), sum(terms))
    u = excess
    for _ in range(algebra.order - 1):
        powers = list(enumerate(algebra.powers(u)))[2:]
        u = excess - sum(
            power * cos2 ** ((k - 1) // 2) * (1 if k % 2 else s) * QQ((-1) ** (k // 2), factorial(k))
            for k, power in powers
        )
    return u


def _rectifying(algebra: _Algebra) -> Poly:
    """The meridian's radius is proportional to |1 + n exp(2ix)|^-3: expand by the binomial theorem, and integrate."""
    binomials = [algebra.ring.one]
    for j in range(algebra.order):
        binomials.append(binomials[-1] * algebra.n * QQ(-3 - 2 * j, 2 * j + 2))
    count = len(binomials)
    cosines = [sum(algebra.times(binomials[j], binomials[j + k]) for j in range(count - k)) for k in range(count)]
    return sum(algebra.over(cosines[k], cosines[0]) * algebra.sine(k) / k for k in range(1, count))


_LATITUDES = {"conformal": _conformal, "authalic": _authalic, "rectifying": _rectifying}


@cache
def auxiliary_series(name: str, order: int, inverse: bool = False) -> tuple[Expr, ...]:
    """c_k, polynomials in N, with auxiliary = lat + sum of c_k sin(2 k lat); with `inverse`, the other way round."""
    algebra = _Algebra(order)
    u = _LATITUDES[name](algebra)
    return tuple(algebra.harmonics(algebra.revert(u) if inverse else u))


@cache
def tangent_ratio(name: str, order: int, inverse: bool = False) -> tuple[Expr, ...]:
    """c_k, polynomials in N, with tan(auxiliary) / tan(lat) = sum of c_k cos(2 k lat); or the other way round."""
    algebra = _Algebra(order)
    u, s, cos2 = _LATITUDES[name](algebra), algebra.s, algebra.cos2
    powers = list(enumerate(algebra.powers(algebra.revert(u) if inverse else u)))
    terms = [power * cos2 ** (k // 2) * QQ((-1) ** (k // 2), factorial(k)) for k, power in powers]
    cosine: Poly = sum(terms[::2])  # of the perturbation
    sine: Poly = sum(terms[1::2])  # of the perturbation, over cos(x)
    ratio, found = algebra.over(cosine + cos2 * sine.exquo(s), cosine - s * sine), []
    for k in range(order, -1, -1):
        basis = algebra.ring(chebyshevt(k, 1 - 2 * algebra.ring.symbols[1] ** 2).expand())
        coefficient = ratio.coeff_wrt(s, 2 * k) / basis.coeff(s ** (2 * k))
        ratio -= coefficient * basis
        found.append(coefficient.as_expr())
    return tuple(found[::-1])


@cache
def _reversion(count: int, order: int) -> tuple[list[Expr], list[Expr]]:
    symbols = [Symbol(f"c{k}") for k in range(1, count + 1)]
    algebra = _Algebra(order, *symbols)
    u = sum(c * algebra.n**k * algebra.sine(k) for k, c in enumerate(algebra.others, 1))
    return symbols, [x.xreplace({N: 1}) for x in algebra.harmonics(algebra.revert(u))]


def reverted(coefficients: Sequence[Expr], order: int) -> list[Expr]:
    """d_k with x = y + sum of d_k sin(2 k y), given y = x + sum of c_k sin(2 k x) and c_k of order k."""
    symbols, general = _reversion(len(coefficients), order)
    return [x.xreplace(dict(zip(symbols, coefficients, strict=True))) for x in general]


@cache
def kruger_series(order: int, inverse: bool = False) -> tuple[Expr, ...]:
    """c_k with rectifying = conformal + sum of c_k sin(2 k conformal); with `inverse`, the other way round."""
    algebra = _Algebra(order)
    # Taylor's series of the rectifying latitude's perturbation, about the conformal latitude.
    shift, slope = algebra.revert(_conformal(algebra)), _rectifying(algebra)
    u = shift
    for k, power in enumerate(algebra.powers(shift)):
        u += algebra.times(power, slope, algebra.cos2 ** (k // 2)) / factorial(k)
        slope = slope.diff(algebra.s) if k % 2 else slope.diff(algebra.s) * algebra.cos2 - algebra.s * slope
    return tuple(algebra.harmonics(algebra.revert(u) if inverse else u))


@cache
def rectifying_radius_series(order: int) -> Expr:
    """The mean length of a radian of the meridian, over a: a polynomial in N."""
    algebra = _Algebra(order)
    total = binomial = algebra.ring.one
    for j in range(order // 2):
        binomial *= algebra.n * QQ(1 - 2 * j, 2 * j + 2)
        total += binomial**2
    return algebra.over(total, 1 + algebra.n).as_expr()


@cache
def arc_series(order: int) -> tuple[Expr, ...]:
    """c_k with meridian arc / a = c_0 lat + sum of c_k sin(2 k lat)."""
    algebra, mean = _Algebra(order), rectifying_radius_series(order)
    return tuple(algebra.times(mean, c).as_expr() for c in (1, *auxiliary_series("rectifying", order)))


def in_eccentricity(polynomial: Expr, order: int) -> Expr:
    """A polynomial in N as one in e^2, which N then stands for, to the same order."""
    algebra = _Algebra(order)
    third = algebra.ring.zero
    for _ in range(order):
        third = algebra.times(algebra.n, 1 + third, 1 + third) / 4
    powers = algebra.powers(third)
    terms = (powers[j] * c for (j, _), c in algebra.ring(polynomial).terms() if j <= order)
    return sum(terms, algebra.ring.zero).as_expr()
