"""Lines of an outline as MathML Core, which browsers typeset with no script and no network.

sympy's own printer knows neither the language's functions nor its names, and gives one unbreakable row. Here a long
sum is cut into several `<math>` elements, so that it wraps on a narrow page.
"""

import re
from collections.abc import Iterable
from html import escape

import sympy
from sympy import S
from sympy.printing.precedence import PRECEDENCE, precedence
from sympy.printing.printer import Printer

from geoproof.derive.explain import as_decimal
from geoproof.derive.outline import BECOMES, EQUALS, MUST_EQUAL, Line
from geoproof.formulas.language.functions import printed_form
from geoproof.formulas.language.symbols import Expr

_GREEK = {
    **dict(zip("alpha beta gamma delta eps epsilon zeta eta theta kappa lam".split(), "αβγδεεζηθκλ", strict=True)),  # noqa: SIM905
    **dict(zip("mu nu xi rho sigma tau phi chi psi omega lat lon".split(), "μνξρστφχψωφλ", strict=True)),  # noqa: SIM905
    "dlat": "Δφ",
    "dlon": "Δλ",
}
_GREEK_NAME = re.compile(f"({'|'.join(sorted(_GREEK, key=len, reverse=True))})(?![a-z])(.*)")
_SIGNS = {EQUALS: "=", BECOMES: "←", MUST_EQUAL: "=", "==": "=", "!=": "≠", "<=": "≤", ">=": "≥"}
_CONSTANTS = {S.Pi: "π", S.Exp1: "exp(1)", S.NaN: "NaN", S.Infinity: "∞", S.NegativeInfinity: "−∞"}


def _tag(name: str, *children: str) -> str:
    return f"<{name}>{''.join(children)}</{name}>"


def _sign(text: str) -> str:
    return _tag("mo", escape(_SIGNS.get(text, text)))


def _fenced(inner: str, left: str = "(", right: str = ")") -> str:
    return _tag("mrow", _sign(left), _tag("mrow", inner), _sign(right))


def _word(text: str) -> str:
    return _tag("mn" if text.isdigit() else "mi", escape(text))


def _name(name: str) -> str:
    """`lat0` is φ with the index 0, `theta_p` is θ′, and `dE_dlon` is ∂E/∂λ."""
    if found := re.fullmatch(r"d\((.+)\)/d\((.+)\)", name):
        return _tag("mfrac", *(_tag("mrow", _word("∂"), _tag("mtext", escape(x))) for x in found.groups()))
    if found := re.fullmatch(r"d(.+)_d([^_]+)", name):
        return _tag("mfrac", *(_tag("mrow", _word("∂"), _name(x)) for x in found.groups()))
    if found := re.fullmatch(r"e(p?)2(_t)?", name):  # the squared eccentricities
        return _tag("msup", _name(f"e{'_p' * len(found[1])}{found[2] or ''}"), _word("2"))
    stem, *indices = filter(None, name.split("_"))
    primes = "".join("′" * len(x) for x in indices if x in ("p", "pp"))
    found = _GREEK_NAME.fullmatch(stem) or re.fullmatch(r"([a-z](?=[A-Z]$)|\D+)(\d*|[A-Z])", stem)
    base, index = (_GREEK.get(found[1], found[1]), found[2]) if found else (stem, "")
    indices = [x for x in (index, *indices) if x not in ("", "p", "pp")]
    letter = _tag("msup", _word(base), _sign(primes)) if primes else _word(base)
    return _tag("msub", letter, _word(",".join(_GREEK.get(x, x) for x in indices))) if indices else letter


def _degree(expr: Expr) -> int:
    if expr.is_Atom:
        return int(expr.is_Symbol)
    if expr.is_Pow and expr.exp.is_Integer:
        return _degree(expr.base) * abs(expr.exp.p)
    return (max if expr.is_Add else sum)(map(_degree, expr.args))


def _terms(expr: Expr) -> list[tuple[str, Expr]]:
    """Each term's sign and size, in rising degree as a series is printed. A positive term leads if there is one."""
    ordered = sorted(expr.as_ordered_terms(), key=_degree)
    terms = [("−", -x) if x.as_coeff_Mul()[0].is_negative else ("+", x) for x in ordered]
    first = next((place for place, (sign, _) in enumerate(terms) if sign == "+"), None)
    return terms if first is None else [("", terms[first][1]), *terms[:first], *terms[first + 1 :]]


class _MathML(Printer):
    def pieces(self, expr: Expr) -> list[str]:
        """The terms of a sum, each followed by the sign of the next; any other expression whole."""
        if not expr.is_Add:
            return [self._print(expr)]
        signs, sizes = zip(*_terms(expr), strict=True)
        after = [f'<mo form="infix">{sign}</mo>' for sign in signs[1:]] + [""]
        pieces = [self._factor(size) + sign for size, sign in zip(sizes, after, strict=True)]
        return [(signs[0] and _sign(signs[0])) + pieces[0], *pieces[1:]]

    def _factor(self, expr: Expr, level: int = PRECEDENCE["Mul"]) -> str:
        return _fenced(self._print(expr)) if precedence(expr) < level else self._print(expr)

    def _product(self, factors: list[Expr]) -> str:
        if len(factors) <= 1:
            return self._print(factors[0] if factors else S.One)
        return _tag("mrow", '<mspace width=".17em"></mspace>'.join(map(self._factor, factors)))

    def _joined(self, items: Iterable[Expr], sign: str) -> str:
        return _sign(sign).join(map(self._print, items))

    def emptyPrinter(self, expr: Expr) -> str:
        if expr in _CONSTANTS or not expr.args:
            return _word(_CONSTANTS.get(expr, str(expr)))
        name = type(expr).__name__.replace("_", " ")
        return _tag("mrow", _word("ln" if name == "log" else name), _fenced(self._joined(expr.args, ",")))

    def _print_Symbol(self, expr: Expr) -> str:
        return _name(expr.name)

    def _print_Rational(self, expr: Expr) -> str:
        if expr < 0:
            return _tag("mrow", _sign("−"), self._print(-expr))
        digits = str(expr.p) if expr.q == 1 else as_decimal(expr)
        return _tag("mn", digits) if digits else _tag("mfrac", _word(str(expr.p)), _word(str(expr.q)))

    def _print_Add(self, expr: Expr) -> str:
        return _tag("mrow", *self.pieces(expr))

    def _print_Mul(self, expr: Expr) -> str:
        number, rest = expr.as_coeff_Mul(rational=True)
        if number < 0:
            return _tag("mrow", _sign("−"), self._factor(-expr if number != -1 else rest))
        above, below = ([number], []) if as_decimal(number) else ([S(number.p)], [S(number.q)])
        for factor in rest.as_ordered_factors():
            if factor.is_Pow and factor.exp.as_coeff_Mul()[0].is_negative:
                below.append(factor.base if factor.exp == -1 else sympy.Pow(factor.base, -factor.exp, evaluate=False))
            else:
                above.append(factor)
        above, below = ([x for x in factors if x != 1] for factors in (above, below))
        return _tag("mfrac", self._product(above), self._product(below)) if below else self._product(above)

    def _print_Pow(self, expr: Expr) -> str:
        if expr.exp.is_Rational and expr.exp < 0:
            return self._print_Mul(expr)
        if expr.exp == S.Half:
            return _tag("msqrt", self._print(expr.base))
        if expr.exp.is_Integer and isinstance(expr.base, sympy.sin | sympy.cos | sympy.tan | sympy.sinh | sympy.cosh):
            power = _tag("msup", _word(type(expr.base).__name__), self._print(expr.exp))
            return _tag("mrow", power, _fenced(self._print(expr.base.args[0])))
        base = self._print(expr.base)
        bare = expr.base.is_Atom and base.startswith(("<mi", "<mn", "<msub"))
        return _tag("msup", base if bare else _fenced(base), self._print(expr.exp))

    def _print_Abs(self, expr: Expr) -> str:
        return _fenced(self._print(expr.args[0]), "|", "|")

    def _print_floor(self, expr: Expr) -> str:
        return _fenced(self._print(expr.args[0]), "⌊", "⌋")

    def _print_Relational(self, expr: Expr) -> str:
        return _tag("mrow", self._joined(expr.args, expr.rel_op))

    def _print_And(self, expr: Expr) -> str:
        return _tag("mrow", self._joined(expr.args, "∧"))

    def _print_Or(self, expr: Expr) -> str:
        return _fenced(self._joined(expr.args, "∨"))

    def _print_Piecewise(self, expr: Expr) -> str:
        def row(value: Expr, when: Expr) -> str:
            case = _tag("mtext", "otherwise") if when is S.true else _tag("mtext", "if&#160;") + self._print(when)
            return _tag("mtr", _tag("mtd", self._print(value)), _tag("mtd", case))

        return _tag("mrow", _sign("{"), _tag("mtable", *(row(*piece) for piece in expr.args)))


def typeset(*parts: str | Expr) -> str:
    """Words, signs and expressions as HTML."""
    html = []
    for part in parts:
        if not isinstance(part, str):
            pieces = _MathML().pieces(printed_form(sympy.sympify(part)))
        elif part in _SIGNS:
            pieces = [f'<mo form="infix">{_SIGNS[part]}</mo>']
        else:
            html.append(escape(part))
            continue
        html += [f'<math displaystyle="true">{piece}</math><wbr>' for piece in pieces]
    return "".join(html)


def typeset_line(line: Line) -> str:
    return typeset(*line.parts, *(() if line.working is None else (EQUALS, line.working)))
