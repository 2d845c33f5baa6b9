"""Affine transformations of the plane. They work on the coordinates' numbers, whatever their units."""

from sympy import Ne

from geoproof.formulas import COEFFICIENT, ORDINATE, PLANE, PLANE_TARGET, Case, Expr, Results, Sheet, method, parameter

A0, A1, A2 = parameter(8623, "A0", ORDINATE), parameter(8624, "A1", COEFFICIENT), parameter(8625, "A2", COEFFICIENT)
B0, B1, B2 = parameter(8639, "B0", ORDINATE), parameter(8640, "B1", COEFFICIENT), parameter(8641, "B2", COEFFICIENT)


@method(
    9624,
    parameters=(A0, A1, A2, B0, B1, B2),
    source=PLANE,
    target=PLANE_TARGET,
    cases=[
        Case(
            "Jamaica Old Grid to National Grid",
            ("82357.457", "0.304794369", "0.000015417425", "28091.324", "-0.000015417425", "0.304794369"),
            ((0, 1000000), (0, 600000)),
        ),
        Case("sheared and mirrored", (100, "0.2", "1.5", -200, "0.9", "-0.4"), ((-(10**6), 10**6), (-(10**6), 10**6))),
    ],
)
def affine_parametric(s: Sheet, XS: Expr, YS: Expr) -> Results:
    s.require(Ne(A1 * B2, A2 * B1), "A1 B2 - A2 B1 is zero, which maps the plane onto a line")
    return A0 + A1 * XS + A2 * YS, B0 + B1 * XS + B2 * YS


@affine_parametric.published_reverse
def affine_parametric_reverse(s: Sheet, XT: Expr, YT: Expr) -> Results:
    s.D = A1 * B2 - A2 * B1
    s.A0_p = (A2 * B0 - B2 * A0) / s.D
    s.B0_p = (B1 * A0 - A1 * B0) / s.D
    s.A1_p, s.A2_p = B2 / s.D, -A2 / s.D
    s.B1_p, s.B2_p = -B1 / s.D, A1 / s.D
    return s.A0_p + s.A1_p * XT + s.A2_p * YT, s.B0_p + s.B1_p * XT + s.B2_p * YT
