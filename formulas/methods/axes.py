"""Changes to the order, direction, number or unit of the axes. Most work on the coordinates' numbers, in any unit."""

from geoproof.formulas import (
    GEOGRAPHIC,
    GEOGRAPHIC_3D,
    LENGTH,
    ORDINATE,
    PLANE,
    PLANE_TARGET,
    SCALE,
    Axis,
    Case,
    Expr,
    Results,
    Sheet,
    method,
    parameter,
)

scalar = parameter(1051, "scalar", SCALE)
U1, U2 = parameter("Source unit", "U1", LENGTH), parameter("Target unit", "U2", LENGTH)

_VERTICAL, _VERTICAL_TARGET = ((Axis(label, "height or depth", ORDINATE),) for label in ("X1", "X2"))
_HEIGHTS = -11000, 9000
_WORLD = (-90, 90), (-180, 180), _HEIGHTS


@method(
    1068, source=_VERTICAL, target=_VERTICAL_TARGET, reverse_signs=(), cases=[Case("land and sea", (), (_HEIGHTS,))]
)
def height_depth_reversal(s: Sheet, X1: Expr) -> Results:
    return (-X1,)


@method(
    1104,
    parameters=(U1, U2),
    source=_VERTICAL,
    target=_VERTICAL_TARGET,
    notes=[
        "EPSG lists no parameters, and takes the units from the two CRSs. Here each is given as its length, such as"
        " source_unit='1 m' and target_unit='1 ftUS'."
    ],
    cases=[Case("feet to US survey feet", ("1 ft", "1 ftUS"), (_HEIGHTS,)), Case("to feet", (1, "1 ft"), (_HEIGHTS,))],
)
def change_of_vertical_unit(s: Sheet, X1: Expr) -> Results:
    s.require((U1 > 0) & (U2 > 0), "the length of a unit must be positive")
    return (X1 * U1 / U2,)


@change_of_vertical_unit.published_reverse
def change_of_vertical_unit_reverse(s: Sheet, X2: Expr) -> Results:
    return (X2 * U2 / U1,)


@method(
    1069,
    parameters=(scalar,),
    source=_VERTICAL,
    target=_VERTICAL_TARGET,
    successor=1104,
    notes=["The scalar is U1 / U2, the source unit over the target unit, as in all of EPSG's operations with it."],
    cases=[Case("NGVD29 height (ftUS) to metres", ("0.304800609601219",), (_HEIGHTS,))],
)
def change_of_vertical_unit_by_scalar(s: Sheet, X1: Expr) -> Results:
    return (X1 * scalar,)


@change_of_vertical_unit_by_scalar.published_reverse
def change_of_vertical_unit_by_scalar_reverse(s: Sheet, X2: Expr) -> Results:
    return (X2 / scalar,)


@method(
    9659,
    source=GEOGRAPHIC_3D,
    target=GEOGRAPHIC,
    irreversible="the height is lost. With published=True you get EPSG's convention, a height of zero.",
    cases=[Case("the world", (), _WORLD)],
)
def geographic_3d_to_2d(s: Sheet, lat: Expr, lon: Expr, h: Expr) -> Results:
    return lat, lon


@geographic_3d_to_2d.published_reverse
def at_height_zero(s: Sheet, lat: Expr, lon: Expr) -> Results:
    return lat, lon, 0


@method(
    9843,
    source=PLANE,
    target=PLANE_TARGET,
    reverse_signs=(),
    cases=[Case("easting and northing", (), ((0, 10**6), (-(10**7), 10**7)))],
)
def axis_order_reversal(s: Sheet, XS: Expr, YS: Expr) -> Results:
    return YS, XS


@method(
    9844,
    source=(*PLANE, Axis("ZS", "height", ORDINATE)),
    target=(*PLANE_TARGET, Axis("ZT", "height", ORDINATE)),
    reverse_signs=(),
    cases=[Case("the world", (), _WORLD)],
)
def horizontal_axis_order_reversal(s: Sheet, XS: Expr, YS: Expr, ZS: Expr) -> Results:
    return YS, XS, ZS
