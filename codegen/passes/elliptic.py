"""The elliptic integral of the second kind in elementary steps, for where no series reaches float64."""

from collections.abc import Callable

from sympy import S, Symbol, atan, cos, pi, sin, sqrt

from geoproof.formulas.language.symbols import Expr

# Each stage squares the gap between the two means. Seven close it for sqrt(1 - m) down to 1e-4.
_STAGES = 7


def second_kind(assign: Callable[[Expr, Expr], None], phi: Expr, m: Expr) -> Expr:
    """E(phi | m) by Landen's descending transformation. `assign` records the steps that the result reads."""

    def step(name: str, expr: Expr) -> Expr:
        assign(symbol := Symbol(f"landen_{name}"), expr)
        return symbol

    a, b = S.One, step("b0", sqrt(1 - m))
    amplitude, share, lag, periodic = phi, 1 - m / 2, S.Zero, S.Zero
    for k in range(1, _STAGES + 1):
        c = step(f"c{k}", (a - b) / 2)
        if phi != pi / 2:  # the complete integral has neither lag nor periodic part
            sine = sin(amplitude)
            turn = step(f"turn{k}", atan(2 * c * sine * cos(amplitude) / (a - 2 * c * sine**2)))
            amplitude = step(f"phi{k}", 2 * amplitude - turn)
            lag, periodic = lag + turn / 2**k, periodic + c * sin(amplitude)
        share -= 2 ** (k - 1) * c**2
        a, b = step(f"a{k}", (a + b) / 2), step(f"b{k}", sqrt(a * b))
    return step("mean", share / a) * (phi - step("lag", lag)) + periodic
