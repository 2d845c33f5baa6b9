"""Ordnance Survey's transformation between ETRS89 and the National Grid of Great Britain."""

from geoproof.formulas import Expr, Results, Sheet, method
from geoproof.formulas.interpolation import grid_parameter, interpolate
from geoproof.formulas.methods.geoid import NATIONAL_GRID_ORIGIN, national_grid, national_grid_bindings
from geoproof.formulas.methods.transverse_mercator import transverse_mercator
from geoproof.formulas.sample_grids import Place, grid_cases

shifts = grid_parameter(8664, "shifts", "easting_offset", "northing_offset", axes="projected")

_BRITAIN = Place("the National Grid", 0, 0, (100000, 50000), (13, 15), projected=True, within=((50.5, 60), (-6, 1)))


@method(
    9633,
    parameters=(shifts,),
    origin=NATIONAL_GRID_ORIGIN,
    cases=grid_cases({"easting_offset": (96, 6), "northing_offset": (-65, 15)}, places=[_BRITAIN]),
    notes=[
        "The forward goes from ETRS89 to the National Grid, as the text does. EPSG's operations go the other way.",
        "The projection is fixed: that of the National Grid, on GRS 1980.",
    ],
)
def ostn(s: Sheet, lat: Expr, lon: Expr) -> Results:
    E, N = national_grid(s, lat, lon)
    interpolate(s, shifts, N, E, "se", "sn")
    return E + s.se, N + s.sn


@ostn.published_reverse
def ostn_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    with s.iterate(E_NG=E, N_NG=N):
        interpolate(s, shifts, s.N_NG, s.E_NG, "se", "sn")
        s.E_NG, s.N_NG = E - s.se, N - s.sn
    return s.undo(transverse_mercator, s.E_NG, s.N_NG, suffix="_r", bind=national_grid_bindings(s))
