"""Expressions as text, and a sentence on how a reverse was found."""

from fractions import Fraction

from sympy.printing.str import StrPrinter

from geoproof.derive.programs import derivations
from geoproof.formulas.language.functions import printed_form
from geoproof.formulas.language.method import Method
from geoproof.formulas.language.steps import Iterate, split_constants, walk
from geoproof.formulas.language.symbols import Expr


def as_decimal(value: Expr) -> str | None:
    """The digits of a rational that was surely written as a decimal."""
    places = next((n for n in range(40) if 10**n % value.q == 0), None)
    if places is None or value.q % 5 or value.q < 100:
        return None
    whole, part = divmod(int(abs(Fraction(value.p, value.q)) * 10**places), 10**places)
    return f"{'-' * (value.p < 0)}{whole}.{part:0{places}d}"


class _Printer(StrPrinter):
    def _print_Rational(self, expr: Expr) -> str:
        return as_decimal(expr) or super()._print_Rational(expr)

    def _print_Mul(self, expr: Expr) -> str:
        number, rest = expr.as_coeff_Mul()
        if number.is_Rational and (digits := as_decimal(number)):
            return f"{digits}*{self.parenthesize(rest, 49)}"
        return super()._print_Mul(expr)

    def _print_Piecewise(self, expr: Expr) -> str:
        *pieces, (last, _) = expr.args
        return (
            "("
            + "".join(f"{self._print(x)} if {self._print(when)} else " for x, when in pieces)
            + f"{self._print(last)})"
        )

    def _print_Relational(self, expr: Expr) -> str:
        return f"{self._print(expr.lhs)} {expr.rel_op} {self._print(expr.rhs)}"


def text(expr: Expr) -> str:
    return _Printer().doprint(printed_form(expr)).replace("**", "^")


def summary(method: Method) -> str:
    """`closed form`, or the unknowns that need Newton's method."""
    if method.irreversible:
        return f"none: {method.irreversible}"
    loops: dict[str, None] = {}
    for derivation in derivations(method.formula):
        routine = derivation.reverse
        moving = split_constants(routine.steps, (axis.symbol for axis in routine.inputs))[1]
        loops |= {f"({', '.join(map(str, x.state))})": None for x in walk(moving) if isinstance(x, Iterate)}
    named = [name if "," in name else name[1:-1] for name in loops]
    return f"Newton on {' and on '.join(named)}" if loops else "closed form"
