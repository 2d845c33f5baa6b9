"""Heights and depths from a gridded model of the geoid, or of a tidal surface."""

from geoproof import units
from geoproof.formulas import GEOGRAPHIC, GEOGRAPHIC_3D, Axis, Expr, Results, Sheet, method
from geoproof.formulas.interpolation import grid_parameter, interpolate
from geoproof.formulas.sample_grids import grid_cases

geoid = grid_parameter(8666, "geoid", "geoid_undulation")
WITH_HEIGHT = *GEOGRAPHIC, Axis("H", "gravity-related height", units.LENGTH)


@method(
    9665,
    parameters=(geoid,),
    source=GEOGRAPHIC_3D,
    target=WITH_HEIGHT,
    cases=grid_cases({"geoid_undulation": (45, 3)}, ranges=[(-100, 4000)]),
)
def gtx(s: Sheet, lat: Expr, lon: Expr, h: Expr) -> Results:
    interpolate(s, geoid, lat, lon, "zeta")
    return lat, lon, h - s.zeta
