"""Methods that are two others, one after the other. The dataset names the pair in its remarks."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from geoproof.formulas import (
    CRS_CODE,
    GEOCENTRIC,
    ON_TARGET_ELLIPSOID,
    Case,
    Expr,
    Method,
    Results,
    Sheet,
    method,
    parameter,
)
from geoproof.formulas.methods.grid_shifts import ntv2
from geoproof.formulas.methods.helmert import (
    coordinate_frame_2d,
    position_vector_geocentric,
)
from geoproof.formulas.methods.helmert_in_time import time_dependent_coordinate_frame
from geoproof.formulas.methods.lambert_conic import lambert_1sp_b, lambert_2sp
from geoproof.formulas.methods.point_motion import BETWEEN_EPOCHS
from geoproof.formulas.methods.translation_grids import geocentric_by_grid, translations
from geoproof.formulas.methods.transverse_mercator import transverse_mercator
from geoproof.formulas.methods.velocity_grids import (
    ASKED,
    STATED_EPOCHS,
    neu_translations,
    neu_velocities,
    stated_epochs,
    xyz_translations,
)


def _pair(first: Method, second: Method) -> str:
    return f"The dataset gives no formula. As its remarks say, it is method {first.code}, then method {second.code}."


def _pipeline(code: int, first: Method, second: Method, *notes: str, bind: Any = None, **declaration: Any) -> Method:
    """Any keyword inputs are those of the second method."""

    def both(s: Sheet, *operands: Expr) -> Results:
        count = len(first.source)
        between = s.apply(first, *operands[:count], suffix="_1")
        return s.apply(second, *between, *operands[count:], bind=bind)

    shared: dict[str, Any] = {"parameters": first.parameters + second.parameters, "given": second.given}
    notes = _pair(first, second), *notes
    return method(code, source=first.source, target=second.target, notes=notes, **shared | declaration)(both)


def _after_ntv2(*sets: Sequence[Any], shapes: Sequence[Any] = ("GRS 1980",)) -> list[Case]:
    """The northern and the southern case of NTv2, each with values for the second method."""
    return [Case(x.name, (*x.values, *more), x.area, *shapes) for x, more in zip(ntv2.cases, sets, strict=True)]


def _before(second: Method, values: Sequence[Any]) -> list[Case]:
    return [replace(case, values=(*values, *case.values)) for case in second.cases]


_PROJECTION = "The ellipsoid is that of the projection."
_AMERSFOORT = "565.7381", "50.4018", "465.2904", "1.91514 urad", "-1.60363 urad", "9.09546 urad", "4.07244"
_FINLAND = "0.15651", "-0.10993", "-0.10935", "-3.12861 mas", "-3.78935 mas", "4.03512 mas", "5.29 ppb"
_ITRF = (
    *("-1.6 mm", "-1.9 mm", "-2.4 mm", "0.1 mas", "-0.2 mas", "0.3 mas", "0.02 ppb"),
    *("0.3 mm/yr", "0.2 mm/yr", "0.1 mm/yr", "0.01 mas/yr", "0.02 mas/yr", "-0.03 mas/yr", "-0.03 ppb/yr", 2010),
)

ntv2_and_transverse_mercator = _pipeline(
    1150,
    ntv2,
    transverse_mercator,
    _PROJECTION,
    cases=_after_ntv2((46, 1, "0.9996", 400000, -100000), (0, 179, 1, 500000, 10000000)),
)
ntv2_and_lambert_2sp = _pipeline(
    1151,
    ntv2,
    lambert_2sp,
    _PROJECTION,
    cases=_after_ntv2(("46.5", 3, 49, 44, 700000, 6600000), (-41, 179, -44, -44, 3000000, 7000000)),
)
ntv2_and_lambert_1sp = _pipeline(
    1152,
    ntv2,
    lambert_1sp_b,
    _PROJECTION,
    cases=_after_ntv2((47, "0.9999", 45, 1, 150000, 50000), (-44, 1, -41, 179, 3000000, 7000000)),
)
frame_and_transverse_mercator = _pipeline(
    1153,
    coordinate_frame_2d,
    transverse_mercator,
    "The projection is on the target ellipsoid.",
    *coordinate_frame_2d.notes,
    bind=ON_TARGET_ELLIPSOID,
    cases=[
        replace(case, values=(*case.values, *more))
        for case, more in zip(
            coordinate_frame_2d.cases, ((49, 5, "0.9996", 400000, -100000), (0, 179, 1, 500000, 10000000)), strict=True
        )
    ],
)
ntv2_and_frame = _pipeline(
    1160,
    ntv2,
    coordinate_frame_2d,
    "The remarks name method 1032 on geocentric coordinates. EPSG's one operation is between geographic 2D CRSs, so"
    " the conversions on both sides are included, which makes it 9607.",
    *coordinate_frame_2d.notes,
    cases=_after_ntv2(_AMERSFOORT, _AMERSFOORT, shapes=("Bessel 1841", "GRS 1980")),
)

translations_and_velocities = _pipeline(
    1142,
    geocentric_by_grid,
    neu_translations,
    ASKED,
    parameters=(
        translations,
        parameter(1070, "translations_crs", CRS_CODE),
        neu_velocities,
        parameter(1071, "velocities_crs", CRS_CODE),
        *STATED_EPOCHS,
    ),
    cases=[
        replace(case, values=(*first.values, *case.values))
        for first, case in zip(geocentric_by_grid.cases, neu_translations.cases, strict=True)
    ],
)
helmert_and_velocities = _pipeline(
    1143, position_vector_geocentric, neu_translations, ASKED, cases=_before(neu_translations, _FINLAND)
)


@method(
    1161,
    parameters=time_dependent_coordinate_frame.parameters + xyz_translations.parameters,
    source=GEOCENTRIC,
    target=GEOCENTRIC,
    given=BETWEEN_EPOCHS,
    cases=_before(xyz_translations, _ITRF),
    notes=[
        _pair(time_dependent_coordinate_frame, xyz_translations),
        "Our reading: the first is evaluated at the source epoch, since the point has not yet moved.",
        ASKED,
    ],
)
def frame_in_time_and_velocities(s: Sheet, X: Expr, Y: Expr, Z: Expr, t1: Expr, t2: Expr) -> Results:
    t_source, _ = stated_epochs(s, t1, t2)
    between = s.apply(time_dependent_coordinate_frame, X, Y, Z, t_source, suffix="_1")
    return s.apply(xyz_translations, *between, t1, t2)
