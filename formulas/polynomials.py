"""Polynomials in two variables, real and complex: summed as printed, and nested by Horner's rule."""

from collections.abc import Mapping, Sequence

from sympy import Add, S, binomial

from geoproof.formulas.language.functions import exactly
from geoproof.formulas.language.sheet import Sheet
from geoproof.formulas.language.symbols import Expr

Powers = tuple[int, int]


def powers_up_to(degree: int) -> list[Powers]:
    """The powers of U and V in EPSG's order: 1, U, V, U^2, U V, V^2 and so on."""
    return [(total - n, n) for total in range(degree + 1) for n in range(total + 1)]


def _nested(terms: Mapping[int, Expr], x: Expr) -> Expr:
    lowest, *higher = sorted(terms)
    rest = _nested({power - lowest: terms[power] for power in higher}, x) if higher else S.Zero
    return (terms[lowest] + rest) * x**lowest


def polynomial(terms: Mapping[Powers, Expr], U: Expr, V: Expr) -> Expr:
    """The sum of c U^m V^n, for each coefficient c by its powers (m, n)."""
    rows = {m: _nested({n: c for (row, n), c in terms.items() if row == m}, V) for m, _ in terms}
    return exactly(Add(*(c * U**m * V**n for (m, n), c in terms.items())), _nested(rows, U))


def complex_polynomial(s: Sheet, terms: Sequence[tuple[Expr, Expr]], U: Expr, V: Expr) -> tuple[Expr, Expr]:
    """The real and imaginary parts of the sum of (p + i q) (U + i V)^n, for the nth pair (p, q) counted from one."""
    real = imaginary = nested_real = nested_imaginary = S.Zero
    for n, (p, q) in reversed(list(enumerate(terms, 1))):
        parts = [(-1) ** (j // 2) * binomial(n, j) * U ** (n - j) * V**j for j in range(n + 1)]
        x, y = Add(*parts[::2]), Add(*parts[1::2])
        real, imaginary = real + p * x - q * y, imaginary + p * y + q * x
        s[f"p{n}"], s[f"q{n}"] = p + nested_real, q + nested_imaginary
        p, q = s[f"p{n}"], s[f"q{n}"]
        nested_real, nested_imaginary = p * U - q * V, p * V + q * U
    return exactly(real, nested_real), exactly(imaginary, nested_imaginary)
