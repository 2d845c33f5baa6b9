"""Series that a method quotes: each coefficient against the derived one, and the sum against the exact function."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache, lru_cache

from sympy import Add, Poly, PolynomialError, S, Symbol, fraction, sin, together
from sympy.polys.polyerrors import NotInvertible

from geoproof.derive import series
from geoproof.findings import PROVED, SAMPLED, Check
from geoproof.formulas.language.functions import printed_form, within
from geoproof.formulas.language.method import Branch
from geoproof.formulas.language.quoted import SERIES, Quotation
from geoproof.formulas.language.steps import Assign, walk
from geoproof.formulas.language.symbols import Expr, FormulaError, a, e, e2
from geoproof.verify import exact_functions as exact
from geoproof.verify.arithmetic import arithmetic
from geoproof.verify.claims import claims_of
from geoproof.verify.subject import Subject, worst

_ANGLE, _SMALL = Symbol("x"), series.N
_LATITUDES = [k + 0.5 for k in range(90)]
_THRESHOLDS = (1e-3, "1 mm"), (1e-6, "1 µm")


def quoted_series(subject: Subject) -> Iterator[Check]:
    for claim in claims_of(subject.method, Quotation):
        found = dict.fromkeys(x for branch in subject.formula.branches if (x := _read(claim, branch)) is not None)
        if not found:
            raise FormulaError(f"{subject.method} lacks the steps in which it claims to quote the {claim.name}.")
        title = claim.name + " in the published reverse" * claim.published
        for printed, variable in found:
            yield replace(_coefficients(claim.name, printed, claim.power, claim.sines), name=f"{title}: coefficients")
            yield replace(_truncation(claim.name, printed, variable, claim.bound), name=f"{title}: truncation")


class _Steps:
    """Stands for the sheet in a claim."""

    def __getattr__(self, name: str) -> Expr:
        return Symbol(name)

    __getitem__ = __getattr__


def _read(claim: Quotation, branch: Branch) -> tuple[Expr, Expr] | None:
    """The series in x and the small quantity, and that quantity in terms of a and f; None if the branch lacks it."""
    program = branch.published if claim.published else branch.forward
    if program is None:
        return None
    steps = {x.symbol.name: x.expr for x in walk(program.steps) if isinstance(x, Assign)}
    wanted, variable = S(claim.read(_Steps())), Symbol(claim.power[0])
    known = {*steps, *(x.label for x in program.inputs + program.outputs)}
    if not {variable.name, claim.of or variable.name} <= known or not known & set(map(str, wanted.free_symbols)):
        return None
    ends = {variable.name: _SMALL, claim.of or "": _ANGLE} | dict.fromkeys(claim.zero, S.Zero)
    if variable == e:
        ends[e2.name] = _SMALL**2
    return _written_out(wanted, steps, ends), _written_out(variable, steps, {})


def _written_out(expr: Expr, steps: Mapping[str, Expr], ends: Mapping[str, Expr]) -> Expr:
    def meaning(symbol: Expr) -> Expr:
        if symbol.name in ends:
            return ends[symbol.name]
        return _written_out(steps[symbol.name], steps, ends) if symbol.name in steps else symbol

    expr = printed_form(expr).replace(within, lambda x, limit: x)
    return expr.xreplace({symbol: meaning(symbol) for symbol in expr.free_symbols})


@cache
def _derived(name: str, order: int, in_e: bool) -> dict[Expr, Expr]:
    """The coefficient of each term. Lengths are over a."""
    start, end = SERIES[name]
    sines = [sin(2 * k * _ANGLE) for k in range(1, order + 1)]
    if end == "radius":
        terms = {S.One: series.rectifying_radius_series(order)}
    elif end == "arc":
        terms = dict(zip((_ANGLE, *sines), series.arc_series(order), strict=True))
    else:
        if "geodetic" in (start, end):
            found = series.auxiliary_series(start if end == "geodetic" else end, order, end == "geodetic")
        else:
            found = series.kruger_series(order, end == "conformal")
        terms = {_ANGLE: S.One} | dict(zip(sines, found, strict=True))
    if in_e:
        return {term: series.in_eccentricity(c, order).xreplace({_SMALL: _SMALL**2}) for term, c in terms.items()}
    return terms


def _table(expr: Expr, last: int) -> dict[tuple[Expr, int], Expr]:
    """The coefficient of each power in each term. A quotient is expanded to the last power."""
    top, bottom = fraction(together(expr)) if not expr.is_polynomial(_SMALL) else (expr, S.One)
    if bottom.has(_SMALL):
        inverse = Poly(bottom, _SMALL).invert(Poly(_SMALL ** (last + 1), _SMALL)).as_expr()
        top, bottom = top * inverse, S.One
    else:
        last = -1
    table: dict[tuple[Expr, int], Expr] = {}
    for part in Add.make_args((top / bottom).expand()):
        number, rest = part.as_coeff_Mul()
        term, power = rest.as_coeff_exponent(_SMALL)
        if not 0 <= last < power:
            table[term, power] = number
    return table


@lru_cache(maxsize=128)
def _coefficients(name: str, printed: Expr, power: tuple[str, int], sines: int | None) -> Check:
    base, last = power
    terms = _derived(name, last // 2 if base == e.name else last, base == e.name)
    derived = _table(Add(*(term * c for term, c in list(terms.items())[: sines and sines + 1])), last)
    try:
        found = _table(printed / a if SERIES[name][1] in ("arc", "radius") else printed, last)
    except (PolynomialError, NotInvertible):
        return Check(name, False, None, 0, "coefficients", f"The steps are no power series in {base}.", "series")
    keys = sorted(found.keys() | derived.keys(), key=str)
    faults = [
        f"{Symbol(base) ** key[1] * key[0]} has {found.get(key, 0)}, and should have {derived.get(key, 0)}"
        for key in keys
        if found.get(key, 0) != derived.get(key, 0)
    ]
    agree = f"All {len(keys)} coefficients to {base}^{last} equal the derived rationals."
    detail = f"{'; '.join(faults[:4])}." if faults else agree
    return Check(name, not faults, len(faults), 0, "coefficients", detail, "series", PROVED)


@lru_cache(maxsize=128)
def _truncation(name: str, printed: Expr, variable: Expr, bound: float) -> Check:
    (start, end), numbers = SERIES[name], arithmetic(exact.DIGITS)
    values = {"a": exact.A, "f": exact.F}

    def error(degrees: float) -> float:
        try:
            small = numbers.compile(variable)(values)
            at = values | {_SMALL.name: small, _ANGLE.name: exact.auxiliary(start, degrees)}
            gap = numbers.compile(printed)(at) - exact.auxiliary(end, degrees)
        except KeyError:  # the steps depend on more than the series does
            return math.inf
        return float(abs(gap) * {"arc": 1, "radius": math.radians(degrees)}.get(end, exact.A))

    errors = [(error(x), f"WGS 84, at latitude {x}") for x in _LATITUDES]
    note = " On the ground it holds " + " and ".join(_where(errors, *pair) for pair in _THRESHOLDS) + "."
    return replace(worst(name, bound, errors, note=note), group="series", basis=SAMPLED)


def _where(errors: list[tuple[float, str]], limit: float, words: str) -> str:
    count = next((place for place, (size, _) in enumerate(errors) if not size <= limit), None)
    if count is None:
        return f"to {words} at every latitude"
    return f"to {words} up to latitude {count - 1}°" if count > 1 else f"to {words} over no useful range"
