"""Heights and depths from a gridded model of the geoid, or of a tidal surface.

EPSG has a method for each file format, and most come twice: one way to a vertical CRS, and both ways to a compound
CRS. Any of them reads any format here, so they differ only in interpolation, sign and unit. The text calls the
interpolated height N, C or zeta.
"""

from collections.abc import Callable, Sequence
from typing import Any

from sympy import pi

from geoproof.formulas import (
    GEOGRAPHIC,
    GEOGRAPHIC_3D,
    LENGTH,
    Axis,
    Expr,
    Method,
    Results,
    Sheet,
    a,
    b,
    e,
    e2,
    ep2,
    exact,
    f,
    method,
    same_as,
)
from geoproof.formulas.interpolation import (
    BICUBIC,
    BILINEAR,
    BIQUADRATIC,
    Scheme,
    grid_parameter,
    interpolate,
    interpolation_crs,
    is_projected,
)
from geoproof.formulas.language.claims import POSITION_KEPT
from geoproof.formulas.language.symbols import ELLIPSOID_STEPS
from geoproof.formulas.methods.transverse_mercator import transverse_mercator
from geoproof.formulas.parameters import FE, FN, k0, lat0, lon0
from geoproof.formulas.sample_grids import PLACES, Place, grid_cases

geoid = grid_parameter(8666, "geoid", "geoid_undulation")
geoid_in_feet = grid_parameter(8666, "geoid", "geoid_undulation", unit="foot")
geoid_in_ntv2 = grid_parameter(8666, "geoid", "geoid_undulation", borrows=True)
geoid_of_britain = grid_parameter(8666, "geoid", "geoid_undulation", axes="either")
hydroid = grid_parameter(8666, "hydroid", "hydroid_height")

WITH_HEIGHT = *GEOGRAPHIC, Axis("H", "gravity-related height", LENGTH)
WITH_DEPTH = *GEOGRAPHIC, Axis("D", "depth", LENGTH)

_ONE_WAY = (
    "EPSG calls it irreversible, because a height alone has no position. The position is kept here, so it reverses."
)
_FEET = "Values whose file or band does not state a unit are in feet. Heights, given and returned, are in metres."
_SOUNDING = "For a sounding, give the ellipsoidal height of the seabed: that of the vessel less the observed depth."
NO_LAYOUT = "The layout of its own files is not known; it takes the same values in any format that is read."
UNSEEN = "The dataset gives no formula for it. This one is our reading of its name, with bilinear interpolation."
_BRITAIN = "Ordnance Survey's own file is on the National Grid, so a point is first projected, on GRS 1980."

Surface = Callable[[Sheet, Expr, Expr, Expr], Any]


def by(scheme: Scheme) -> Surface:
    return lambda s, grid, lat, lon: interpolate(s, grid, lat, lon, "zeta", scheme=scheme)


NATIONAL_GRID_ORIGIN = 49 * pi / 180, -2 * pi / 180


def grs80(s: Sheet) -> dict[Expr, Expr]:
    """Bindings that fix the ellipsoid."""
    shape = {a: 6378137, f: 1 / exact("298.257222101")}
    for symbol in (b, e2, e, ep2):
        if not s.has(name := f"{symbol}_GRS80"):
            s[name] = ELLIPSOID_STEPS[symbol].xreplace(shape)
        shape[symbol] = s[name]
    return shape


def national_grid_bindings(s: Sheet) -> dict[Expr, Expr]:
    values = *NATIONAL_GRID_ORIGIN, exact("0.9996012717"), 400000, -100000
    return grs80(s) | dict(zip((lat0, lon0, k0, FE, FN), values, strict=True))


def national_grid(s: Sheet, lat: Expr, lon: Expr) -> Results:
    """The easting and northing in which Ordnance Survey's grids place an ETRS89 point."""
    return s.apply(transverse_mercator, lat, lon, suffix="_NG", bind=national_grid_bindings(s))


def in_britain(s: Sheet, grid: Expr, lat: Expr, lon: Expr) -> None:
    if is_projected(s, grid):
        E, N = national_grid(s, lat, lon)
        interpolate(s, grid, N, E, "zeta", projected=True)
    else:
        interpolate(s, grid, lat, lon, "zeta")


def vertical(
    code: int,
    grid: Expr,
    find_zeta: Surface,
    *,
    both_ways: bool = False,
    with_crs: bool = True,
    places: Sequence[Place] = PLACES,
    notes: Sequence[str] = (),
    **declaration: Any,
) -> Method:
    """A height above the surface or, if the grid is a hydroid, a depth below it."""
    is_depth, crs = grid == hydroid, [interpolation_crs] * (both_ways and with_crs)
    surface = {grid.options["bands"][0]: (45, 3)}

    @method(
        code,
        parameters=(grid, *crs),
        source=GEOGRAPHIC_3D,
        target=WITH_DEPTH if is_depth else WITH_HEIGHT,
        claims=POSITION_KEPT,
        cases=grid_cases(surface, others=[4258] * len(crs), ranges=[(-100, 4000)], places=places),
        notes=[*[_ONE_WAY] * (not both_ways), *[_SOUNDING] * is_depth, *notes],
        **declaration,
    )
    def from_ellipsoid(s: Sheet, lat: Expr, lon: Expr, h: Expr) -> Results:
        find_zeta(s, grid, lat, lon)
        return lat, lon, s.zeta - h if is_depth else h - s.zeta

    def to_ellipsoid(s: Sheet, lat: Expr, lon: Expr, H_or_D: Expr) -> Results:
        find_zeta(s, grid, lat, lon)
        return lat, lon, s.zeta - H_or_D if is_depth else H_or_D + s.zeta

    if both_ways:
        from_ellipsoid.published_reverse(to_ellipsoid)
    return from_ellipsoid


def alike(parent: Method, *codes: int, note: str = "", grid: Expr = None) -> list[Method]:
    parameters = {parent.parameters[0]: grid} if grid else {}
    return [same_as(parent, code, parameters, notes=[*parent.notes, *filter(None, [note])]) for code in codes]


_BOTH_AXES = (
    Place("the National Grid", 0, 0, (100000, 50000), (13, 15), projected=True, within=((50.5, 60), (-6, 1))),
    PLACES[0],
)

gtx = vertical(9665, geoid, by(BILINEAR))
byn = vertical(1060, geoid, by(BIQUADRATIC))
ausgeoid = vertical(1048, geoid_in_ntv2, by(BICUBIC))
one_way = [
    *alike(gtx, 1025, 1047, 1072, 1073, 1082, 1117, 1123, 1134, 9661, 9662, 9664),
    *alike(gtx, 1030, 1045, 1059, 1106, note=NO_LAYOUT),
    *alike(gtx, 1050, grid=geoid_in_feet, note=f"{_FEET} {NO_LAYOUT}"),
    *alike(ausgeoid, 1099, grid=geoid, note="EPSG does not say which bicubic scheme; that of AUSGeoid is used."),
    vertical(9663, geoid_of_britain, in_britain, places=_BOTH_AXES, notes=[_BRITAIN]),
    vertical(1155, geoid, by(BILINEAR), notes=[UNSEEN, NO_LAYOUT]),
]

gtx_both_ways = vertical(1088, geoid, by(BILINEAR), both_ways=True)
both_ways = [
    *alike(gtx_both_ways, 1089, 1092, 1093, 1094, 1095, 1096, 1098, 1103, 1118, 1124, 1135),
    *alike(gtx_both_ways, 1105, note=NO_LAYOUT),
    *alike(gtx_both_ways, 1091, grid=geoid_in_feet, note=f"{_FEET} {NO_LAYOUT}"),
    *alike(gtx_both_ways, 1090, note="Its formula and example are bilinear. Method 1060 is biquadratic, as NRCan is."),
    *alike(
        gtx_both_ways, 1100, note="Its formula and example are bilinear. Method 1099, for the same files, is bicubic."
    ),
    vertical(
        1083,
        geoid_in_ntv2,
        by(BICUBIC),
        both_ways=True,
        notes=["Its text names no interpolation; 1048's is used."],
        unconfirmed=(
            "x_zeta y_zeta zeta_0",
            "The example prints four nodes, so nothing confirms the bicubic interpolation.",
        ),
    ),
    vertical(1097, geoid_of_britain, in_britain, both_ways=True, places=_BOTH_AXES, notes=[_BRITAIN]),
    vertical(1158, geoid, by(BILINEAR), both_ways=True, notes=[UNSEEN, NO_LAYOUT]),
    vertical(9635, geoid, by(BILINEAR), both_ways=True, with_crs=False, successor=1088),
]
# The one method that goes one way and yet names its interpolation CRS.
austria = same_as(gtx_both_ways, 1081, notes=[_ONE_WAY])

depth = vertical(1109, hydroid, by(BILINEAR))
depth_both_ways = vertical(1110, hydroid, by(BILINEAR), both_ways=True)
depths = [
    *alike(depth, 1116, 1121, 1127),
    *alike(depth_both_ways, 1115, 1122, 1128),
    vertical(1156, hydroid, by(BILINEAR), notes=[UNSEEN, NO_LAYOUT]),
    vertical(1157, hydroid, by(BILINEAR), both_ways=True, notes=[UNSEEN, NO_LAYOUT]),
]
