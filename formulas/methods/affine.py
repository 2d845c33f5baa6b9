"""Affine transformations of the plane. They work on the coordinates' numbers, whatever their units."""

from sympy import Abs, Ne, cos, sin

from geoproof.formulas import (
    ANGLE,
    COEFFICIENT,
    ORDINATE,
    PLANE,
    PLANE_TARGET,
    SCALE,
    Case,
    Expr,
    Results,
    Sheet,
    method,
    parameter,
)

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


XT0, YT0 = parameter(8621, "XT0", ORDINATE), parameter(8622, "YT0", ORDINATE)
M, MX, MY = parameter(1061, "M", SCALE), parameter(8612, "MX", SCALE), parameter(8613, "MY", SCALE)
k = parameter(8663, "k", SCALE)
theta, thetaX = parameter(8614, "theta", ANGLE), parameter(8615, "thetaX", ANGLE)
thetaY = parameter(8616, "thetaY", ANGLE)

_SITE = (-50000, 50000), (-50000, 50000)


@method(
    9623,
    parameters=(XT0, YT0, MX, MY, k, thetaX, thetaY),
    source=PLANE,
    target=PLANE_TARGET,
    cases=[
        Case("skew axes", (456781, 5836723, "0.3048", "1.25", "0.99984", 20, 35), _SITE),
        Case("mirrored", (-1000, 2000, 2, "0.5", "1.0002", 200, -10), _SITE),
    ],
)
def affine_geometric(s: Sheet, XS: Expr, YS: Expr) -> Results:
    # The cosine of a right angle is held just above zero, so the sine is what can tell.
    s.require(Abs(sin(thetaX - thetaY)) < 1, "the axes' rotations differ by a right angle, which makes them parallel")
    s.A1, s.A2 = k * MX * cos(thetaX), k * MY * sin(thetaY)
    s.B1, s.B2 = -k * MX * sin(thetaX), k * MY * cos(thetaY)
    return XT0 + s.A1 * XS + s.A2 * YS, YT0 + s.B1 * XS + s.B2 * YS


@affine_geometric.published_reverse
def affine_geometric_reverse(s: Sheet, XT: Expr, YT: Expr) -> Results:
    return (
        ((XT - XT0) * cos(thetaY) - (YT - YT0) * sin(thetaY)) / (k * MX * cos(thetaX - thetaY)),
        ((XT - XT0) * sin(thetaX) + (YT - YT0) * cos(thetaX)) / (k * MY * cos(thetaX - thetaY)),
    )


_ORTHOGONAL = {thetaX: theta, thetaY: theta}


@method(
    9622,
    parameters=(XT0, YT0, MX, MY, k, theta),
    source=PLANE,
    target=PLANE_TARGET,
    successor=9623,
    notes=["EPSG marks this method irreversible, but it has an inverse, which its own example uses."],
    cases=[Case("a seismic survey", (456781, 5836723, 25, "12.5", "0.99984", 20), ((-2000, 2000), (-2000, 2000)))],
)
def affine_orthogonal(s: Sheet, XS: Expr, YS: Expr) -> Results:
    return s.apply(affine_geometric, XS, YS, bind=_ORTHOGONAL)


@affine_orthogonal.published_reverse
def affine_orthogonal_reverse(s: Sheet, XT: Expr, YT: Expr) -> Results:
    return tuple(x.xreplace(_ORTHOGONAL) for x in affine_geometric_reverse(s, XT, YT))


@method(
    9621,
    parameters=(XT0, YT0, M, theta),
    source=PLANE,
    target=PLANE_TARGET,
    cases=[
        Case("ED50 to ETRS89", ("-129.549", "-208.185", "1.00000155", '1.56504"'), ((2e5, 6e5), (44e5, 48e5))),
        Case("Astra Minas", ("2610200.48", "4905282.73", 1, "271°05'30\""), _SITE),
        Case("feet, a quarter turn", (1000, -2000, "0.3048", 90), _SITE),
    ],
)
def similarity(s: Sheet, XS: Expr, YS: Expr) -> Results:
    return s.apply(affine_geometric, XS, YS, bind=_ORTHOGONAL | {MX: M, MY: M, k: 1})


@similarity.published_reverse
def similarity_reverse(s: Sheet, XT: Expr, YT: Expr) -> Results:
    s.cos_theta, s.sin_theta = cos(theta), sin(theta)
    # The alternative that EPSG gives: parameters with which the forward formula is the reverse.
    s.XT0_p = (YT0 * s.sin_theta - XT0 * s.cos_theta) / M
    s.YT0_p = -(YT0 * s.cos_theta + XT0 * s.sin_theta) / M
    s.M_p, s.theta_p = 1 / M, -theta
    return (
        ((XT - XT0) * s.cos_theta - (YT - YT0) * s.sin_theta) / M,
        ((XT - XT0) * s.sin_theta + (YT - YT0) * s.cos_theta) / M,
    )
