"""Latitude and longitude offsets interpolated in a grid.

The formulas count longitude positive east. Where a file counts it positive west, its reader changes the sign.
"""

from collections.abc import Callable
from typing import Any

from geoproof.formulas import GEOGRAPHIC, GEOGRAPHIC_3D, Expr, Method, Results, Sheet, method, same_as
from geoproof.formulas.interpolation import BILINEAR, BIQUADRATIC, Scheme, grid_parameter, interpolate
from geoproof.formulas.sample_grids import grid_cases

shifts = grid_parameter(8656, "shifts", "latitude_offset", "longitude_offset")
lat_shifts = grid_parameter(8657, "lat_shifts", "latitude_offset")
lon_shifts = grid_parameter(8658, "lon_shifts", "longitude_offset")
h_shifts = grid_parameter(1058, "h_shifts", "ellipsoidal_height_offset")

_LAT, _LON = {"latitude_offset": (2, 0.5)}, {"longitude_offset": (-5, 0.75)}
_EAST = "Longitudes are positive east, whatever the file's own convention."
_JUMPS = (
    "The biquadratic surface jumps half-way between nodes. Within the size of that jump, a target point can have two"
    " sources, of which the reverse finds one, or none, which gives NaN."
)


def offsets(s: Sheet, lat: Expr, lon: Expr, scheme: Scheme) -> None:
    interpolate(s, lat_shifts, lat, lon, "dlat", scheme=scheme)
    interpolate(s, lon_shifts, lat, lon, "dlon", scheme=scheme)


def horizontal(code: int, find_offsets: Callable[[Sheet, Expr, Expr], Any], **declaration: Any) -> Method:
    @method(code, target=GEOGRAPHIC, **declaration)
    def shift(s: Sheet, lat: Expr, lon: Expr) -> Results:
        find_offsets(s, lat, lon)
        return lat + s.dlat, lon + s.dlon

    @shift.published_reverse
    def shift_reverse(s: Sheet, lat_t: Expr, lon_t: Expr) -> Results:
        with s.iterate(lat=lat_t, lon=lon_t):
            find_offsets(s, s.lat, s.lon)
            s.lat, s.lon = lat_t - s.dlat, lon_t - s.dlon
        return s.lat, s.lon

    return shift


ntv2 = horizontal(
    9615,
    lambda s, lat, lon: interpolate(s, shifts, lat, lon, "dlat", "dlon"),
    parameters=(shifts,),
    cases=grid_cases(_LAT | _LON),
    notes=[_EAST],
)
ntv1 = same_as(ntv2, 9614)
nadcon = horizontal(
    9613,
    lambda s, lat, lon: offsets(s, lat, lon, BILINEAR),
    parameters=(lat_shifts, lon_shifts),
    cases=grid_cases(_LAT, _LON),
    notes=[_EAST],
)
nadcon5_2d = horizontal(
    1074,
    lambda s, lat, lon: offsets(s, lat, lon, BIQUADRATIC),
    parameters=(lat_shifts, lon_shifts),
    cases=grid_cases(_LAT, _LON),
    notes=[_JUMPS],
)


@method(
    1075,
    parameters=(lat_shifts, lon_shifts, h_shifts),
    source=GEOGRAPHIC_3D,
    target=GEOGRAPHIC_3D,
    cases=grid_cases(_LAT, _LON, {"ellipsoidal_height_offset": (0.25, 0.125)}, ranges=[(-100, 4000)]),
    notes=[_JUMPS],
)
def nadcon5_3d(s: Sheet, lat: Expr, lon: Expr, h: Expr) -> Results:
    interpolate(s, h_shifts, lat, lon, "dh", scheme=BIQUADRATIC)
    return *nadcon5_2d(s, lat, lon), h + s.dh


@nadcon5_3d.published_reverse
def nadcon5_3d_reverse(s: Sheet, lat_t: Expr, lon_t: Expr, h_t: Expr) -> Results:
    assert nadcon5_2d.published is not None
    lat, lon = nadcon5_2d.published(s, lat_t, lon_t)
    interpolate(s, h_shifts, lat, lon, "dh", scheme=BIQUADRATIC)
    return lat, lon, h_t - s.dh
