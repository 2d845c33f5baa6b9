"""General, reversible and complex polynomials. They work on the coordinates' numbers, whatever their units."""

import re
from collections.abc import Sequence
from typing import Any

from sympy import Rational

from geoproof import epsg
from geoproof.formulas import (
    COEFFICIENT,
    ORDINATE,
    PLANE,
    PLANE_TARGET,
    SCALE,
    Expr,
    Method,
    Results,
    Sheet,
    exactly,
    maps,
    method,
    parameter,
)
from geoproof.formulas.methods import polynomial_cases as cases
from geoproof.formulas.methods.affine import XT0, YT0
from geoproof.formulas.methods.polynomial_cases import Terms
from geoproof.formulas.polynomials import complex_polynomial, polynomial, powers_up_to

XS0, YS0 = parameter(8619, "XS0", ORDINATE), parameter(8620, "YS0", ORDINATE)
mS, mT = parameter(8694, "mS", SCALE), parameter(8695, "mT", SCALE)
X0, Y0, m = parameter(8617, "X0", ORDINATE), parameter(8618, "Y0", ORDINATE), parameter(8696, "m", SCALE)

_ROOT = (
    "The derived reverse is the solution that Newton's method reaches from nearby."
    " Far outside the area that a polynomial was fitted to, there may be others."
)
_IRREVERSIBLE = "EPSG marks this method irreversible, but it has an inverse wherever it does not fold the plane."
_OUR_READING = "EPSG gives no formula for this method. We read it as its successor with a scaling factor of one."
_UNCONFIRMED = {
    9648: (
        "dX dY",
        "Nothing confirms the terms of degree 4 to 6 that the example's operation leaves at zero.",
    ),
}
_NOTES = {
    9645: [
        "The operations for Fiji (15950 and 15951) do not fit this formula as they stand: they shear the grid,"
        " whichever axis comes first. Exchanging U and V in their coefficients removes the shear."
    ],
    9649: ["The dataset lists no parameters for this method. These are those of method 9650, up to degree 2."],
    9652: ["Operation 6305 should undo 1048 but misses by over 5000 km. Use the derived reverse of 1048."],
    9653: [
        "The coefficient A1 of operations 1050, 6304 and 6306 is near 100000 in size, and so holds the term XS - XS0"
        " that the formula adds again. As they stand, they double the grid or shrink it to almost nothing."
    ],
    9654: [
        "The coefficients of operation 1052 give arc-seconds, but the formula divides by m and would move points by"
        " tens of degrees. Multiply each of them by m / 3600."
    ],
}


def _coefficient_codes(code: int) -> list[int]:
    return [x for x in epsg.methods()[code]["parameters"] if re.match(r"[AB][\du]", epsg.parameter_names()[x])]


def _named_terms(code: int) -> tuple[Terms, Terms]:
    """The coefficients for dX and for dY. Au2v1 multiplies U^2 V."""
    terms: dict[str, dict[tuple[int, int], Expr]] = {"A": {}, "B": {}}
    for key in _coefficient_codes(code):
        name = epsg.parameter_names()[key]
        of_u, of_v = re.findall(r"[uv](\d+)", name) or (0, 0)
        terms[name[0]][int(of_u), int(of_v)] = parameter(key, name, COEFFICIENT)
    return terms["A"], terms["B"]


def _numbered_terms(code: int, degree: int) -> tuple[Terms, Terms]:
    """The same for a deprecated method, whose formula numbers its coefficients."""
    codes = iter(_coefficient_codes(code))
    A, B = (
        {powers: parameter(next(codes), f"{letter}{n}", COEFFICIENT) for n, powers in enumerate(powers_up_to(degree))}
        for letter in "AB"
    )
    return A, B


def _reduce(s: Sheet, XS: Expr, YS: Expr, centre: Sequence[Expr], scale: Expr) -> None:
    s.U, s.V = scale * (XS - centre[0]), scale * (YS - centre[1])
    # In terms of U and V, so that the reverse is sought in those, which are of a known size.
    s.x, s.y = exactly(XS - centre[0], s.U / scale), exactly(YS - centre[1], s.V / scale)


def _declared(code: int, parameters: Sequence[Expr], notes: Sequence[str], image: Results, **declaration: Any) -> Any:
    """`image` is that of the evaluation point, where only the constant terms are left."""
    return method(
        code,
        parameters=parameters,
        source=PLANE,
        target=PLANE_TARGET,
        origin=parameters[:2],
        claims=maps(parameters[:2], image, "the evaluation point moves by the constant terms"),
        unconfirmed=_UNCONFIRMED.get(code),
        notes=[*notes, _ROOT, *_NOTES.get(code, ())],
        **declaration,
    )


def _general(code: int, terms: tuple[Terms, Terms], successor: int | None = None) -> Method:
    """The deprecated methods, which are those with a successor, have no scaling factors."""
    A, B = terms
    scales = () if successor else (mS, mT)
    source_scale, target_scale = scales or (1, 1)
    sets = (cases.general if scales else cases.general_unscaled)(A, B)

    @_declared(
        code,
        (XS0, YS0, XT0, YT0, *scales, *A.values(), *B.values()),
        [_IRREVERSIBLE],
        (XT0 + A[0, 0] / target_scale, YT0 + B[0, 0] / target_scale),
        cases=sets,
        successor=successor,
    )
    def general(s: Sheet, XS: Expr, YS: Expr) -> Results:
        _reduce(s, XS, YS, (XS0, YS0), source_scale)
        s.dX = polynomial(A, s.U, s.V) / target_scale
        s.dY = polynomial(B, s.U, s.V) / target_scale
        return s.x + XT0 + s.dX, s.y + YT0 + s.dY

    return general


def _reversible(code: int, terms: tuple[Terms, Terms], successor: int | None = None, **declaration: Any) -> Method:
    A, B = terms
    scales, coefficients = () if successor else (m,), (*A.values(), *B.values())
    (scale,) = scales or (1,)
    sets = (cases.reversible if scales else cases.reversible_unscaled)(A, B)
    notes = [_OUR_READING] if successor else []

    @_declared(
        code,
        (X0, Y0, *scales, *coefficients),
        notes,
        (X0 + A[0, 0] / scale, Y0 + B[0, 0] / scale),
        cases=sets,
        reverse_signs=coefficients,
        successor=successor,
        **declaration,
    )
    def reversible(s: Sheet, XS: Expr, YS: Expr) -> Results:
        s.U, s.V = scale * (XS - X0), scale * (YS - Y0)
        s.dX = polynomial(A, s.U, s.V) / scale
        s.dY = polynomial(B, s.U, s.V) / scale
        return XS + s.dX, YS + s.dY

    return reversible


def _complex(code: int, degree: int, successor: int | None = None) -> Method:
    A = [parameter(key, epsg.parameter_names()[key], COEFFICIENT) for key in _coefficient_codes(code)]
    scales = () if successor else (mS, mT)
    source_scale, target_scale = scales or (Rational(1, 10**5), 1)
    sets = cases.complex_(degree, bool(scales))

    @_declared(code, (XS0, YS0, XT0, YT0, *scales, *A), [_IRREVERSIBLE], (XT0, YT0), cases=sets, successor=successor)
    def complex_(s: Sheet, XS: Expr, YS: Expr) -> Results:
        _reduce(s, XS, YS, (XS0, YS0), source_scale)
        real, imaginary = complex_polynomial(s, list(zip(A[::2], A[1::2], strict=True)), s.U, s.V)
        s.dX, s.dY = real / target_scale, imaginary / target_scale
        return s.x + XT0 + s.dX, s.y + YT0 + s.dY

    return complex_


_SIGN_REVERSAL = "0.01", "Changing the signs evaluates the shift at the target point instead of the source point."

current = [
    *(_general(code, _named_terms(code)) for code in (9645, 9646, 9647, 9648)),
    _reversible(9649, _named_terms(9645)),
    *(_reversible(code, _named_terms(code)) for code in (9650, 9651)),
    _reversible(9654, _named_terms(9654), approximate_reverse=_SIGN_REVERSAL),
    _complex(9652, 3),
    _complex(9653, 4),
]
deprecated = [
    _general(9625, _numbered_terms(9625, 2), successor=9645),
    _general(9626, _numbered_terms(9626, 3), successor=9646),
    _general(9627, _numbered_terms(9627, 4), successor=9647),
    _reversible(9628, _numbered_terms(9628, 2), successor=9649),
    _reversible(9629, _numbered_terms(9629, 3), successor=9650),
    _reversible(9630, _numbered_terms(9630, 4), successor=9651),
    _complex(9631, 3, successor=9652),
    _complex(9632, 4, successor=9653),
]
