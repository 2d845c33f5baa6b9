"""Molodensky-Badekas: a Helmert transformation that turns and scales about an evaluation point."""

from collections.abc import Callable

from geoproof.formulas import GEOCENTRIC, LENGTH, Case, Expr, Method, Results, Sheet, method, parameter
from geoproof.formulas.methods.geocentric import between_geographic
from geoproof.formulas.methods.helmert import (
    DROPPED_HEIGHT,
    HELMERT,
    ROTATIONS,
    SIGN_REVERSAL,
    SPHERES,
    TRANSLATIONS,
    WORLD,
    coordinate_frame,
    dS,
    position_vector,
)

PIVOT = Xp, Yp, Zp = parameter(8617, "Xp", LENGTH), parameter(8618, "Yp", LENGTH), parameter(8667, "Zp", LENGTH)

_SAME_PIVOT = f"{SIGN_REVERSAL} It also keeps the evaluation point, which belongs to the source CRS."
_CANOA_SHIFT, _CANOA_REST = ("-270.933", "115.599", "-360.226"), ("-5.109", "2464351.59", "-5783466.61", "974809.81")
_CANOA_CF = *_CANOA_SHIFT, "-5.266", "-1.238", "2.381", *_CANOA_REST
_CANOA_PV = *_CANOA_SHIFT, "5.266", "1.238", "-2.381", *_CANOA_REST
_SOUTHERN = 265, -384, 194, 3, -7, 11, 12, -6150000, 50000, -1650000


def _cases(canoa: tuple[str, ...], dimensions: int = 3) -> list[Case]:
    venezuela, fiji = ((0, 13), (-74, -59), WORLD[2]), ((-20, -10), (170, 190), WORLD[2])
    return [
        Case("La Canoa to REGVEN (1)", canoa, venezuela[:dimensions], "International 1924", "GRS 1980"),
        Case("across the antimeridian, between spheres", _SOUTHERN, fiji[:dimensions], *SPHERES),
    ]


def _about_pivot(s: Sheet, helmert: Callable[..., Results], X: Expr, Y: Expr, Z: Expr) -> Results:
    s.dX, s.dY, s.dZ = X - Xp, Y - Yp, Z - Zp
    return tuple(moved + pivot for moved, pivot in zip(helmert(s, (s.dX, s.dY, s.dZ), HELMERT), PIVOT, strict=True))


def _signs_reversed(s: Sheet, forward: Method, *point: Expr) -> Results:
    bind = {x: -x for x in TRANSLATIONS + ROTATIONS}
    bind[dS] = s.misprint(f"{forward.code} scale in the reverse", printed=dS, correct=-dS)
    return s.apply(forward, *point, suffix="r", bind=bind)


@method(
    1034,
    parameters=HELMERT + PIVOT,
    source=GEOCENTRIC,
    target=GEOCENTRIC,
    approximate_reverse=("0.023", _SAME_PIVOT),
    cases=_cases(_CANOA_CF),
)
def badekas_coordinate_frame(s: Sheet, X: Expr, Y: Expr, Z: Expr) -> Results:
    return _about_pivot(s, coordinate_frame, X, Y, Z)


@badekas_coordinate_frame.published_reverse
def badekas_coordinate_frame_reverse(s: Sheet, X: Expr, Y: Expr, Z: Expr) -> Results:
    return _signs_reversed(s, badekas_coordinate_frame, X, Y, Z)


@method(
    1061,
    parameters=HELMERT + PIVOT,
    source=GEOCENTRIC,
    target=GEOCENTRIC,
    approximate_reverse=("0.022", _SAME_PIVOT),
    cases=_cases(_CANOA_PV),
)
def badekas_position_vector(s: Sheet, X: Expr, Y: Expr, Z: Expr) -> Results:
    return _about_pivot(s, position_vector, X, Y, Z)


@badekas_position_vector.published_reverse
def badekas_position_vector_reverse(s: Sheet, X: Expr, Y: Expr, Z: Expr) -> Results:
    return _signs_reversed(s, badekas_position_vector, X, Y, Z)


badekas_coordinate_frame_3d = between_geographic(
    1039,
    badekas_coordinate_frame,
    dimensions=3,
    approximate_reverse=("0.023", _SAME_PIVOT),
    cases=_cases(_CANOA_CF),
)
badekas_coordinate_frame_2d = between_geographic(
    9636,
    badekas_coordinate_frame,
    dimensions=2,
    approximate_reverse=("0.032", f"{_SAME_PIVOT} {DROPPED_HEIGHT}"),
    cases=_cases(_CANOA_CF, 2),
)
badekas_position_vector_3d = between_geographic(
    1062,
    badekas_position_vector,
    dimensions=3,
    approximate_reverse=("0.022", _SAME_PIVOT),
    cases=_cases(_CANOA_PV),
)
badekas_position_vector_2d = between_geographic(
    1063,
    badekas_position_vector,
    dimensions=2,
    approximate_reverse=("0.024", f"{_SAME_PIVOT} {DROPPED_HEIGHT}"),
    cases=_cases(_CANOA_PV, 2),
)
