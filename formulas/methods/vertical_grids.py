"""From one gravity-related height to another, by an offset interpolated in a grid."""

from collections.abc import Sequence
from typing import Any

from geoproof.formulas import GEOGRAPHIC, LENGTH, Axis, Expr, Method, Results, Sheet, method, same_as
from geoproof.formulas.interpolation import (
    BILINEAR,
    BIQUADRATIC,
    Scheme,
    grid_parameter,
    interpolate,
    interpolation_crs,
)
from geoproof.formulas.language.claims import POSITION_KEPT
from geoproof.formulas.methods.geoid import NO_LAYOUT, UNSEEN
from geoproof.formulas.sample_grids import grid_cases

offsets = grid_parameter(8732, "offsets", "vertical_offset")
differences = grid_parameter(1063, "differences", "vertical_offset")

SOURCE = *GEOGRAPHIC, Axis("H1", "gravity-related height", LENGTH)
TARGET = *GEOGRAPHIC, Axis("H2", "gravity-related height", LENGTH)


def offset(
    code: int, parameters: Sequence[Expr], scheme: Scheme = BILINEAR, sign: int = 1, **declaration: Any
) -> Method:
    grid, *crs = parameters
    cases = grid_cases({"vertical_offset": (0.5, 0.25)}, others=[4258] * len(crs), ranges=[(-100, 4000)])

    @method(code, parameters=parameters, source=SOURCE, target=TARGET, claims=POSITION_KEPT, cases=cases, **declaration)
    def vertical_offset(s: Sheet, lat: Expr, lon: Expr, H1: Expr) -> Results:
        interpolate(s, grid, lat, lon, "A", scheme=scheme)
        return lat, lon, H1 + sign * s.A

    @vertical_offset.published_reverse
    def vertical_offset_reverse(s: Sheet, lat: Expr, lon: Expr, H2: Expr) -> Results:
        interpolate(s, grid, lat, lon, "A", scheme=scheme)
        return lat, lon, H2 - sign * s.A

    return vertical_offset


vertcon = offset(9658, [offsets], notes=["Longitudes are positive east. VERTCON's files are in millimetres."])
gtx = offset(1084, [offsets, interpolation_crs])
same_formula = [
    *(same_as(gtx, code) for code in (1080, 1085, 1101, 1129)),
    same_as(gtx, 1071, notes=[NO_LAYOUT]),
    same_as(
        gtx,
        1112,
        successor=1126,
        notes=["As its formula says, the value is interpolated bilinearly and added. NRCan's files need method 1126."],
    ),
]
geoid_difference = offset(
    1126,
    [differences, interpolation_crs],
    BIQUADRATIC,
    sign=-1,
    unconfirmed=(
        "x_A y_A",
        "The example prints the interpolated value but no nodes, so nothing confirms the interpolation.",
    ),
    notes=["The value is subtracted. NRCan's choice of nine nodes is not published; that of NADCON 5 is used."],
)
ggxf = offset(1154, [offsets, interpolation_crs], notes=[UNSEEN, NO_LAYOUT])
patch_jgd = same_as(ggxf, 1162)
