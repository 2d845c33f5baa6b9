"""Geocentric translations interpolated in a grid."""

from geoproof.formulas import (
    CRS_CODE,
    GEOCENTRIC,
    GEOGRAPHIC,
    ON_TARGET_ELLIPSOID,
    Case,
    Expr,
    Method,
    Results,
    Sheet,
    method,
    parameter,
)
from geoproof.formulas.interpolation import grid_parameter, interpolate, interpolation_crs
from geoproof.formulas.methods.geocentric import geographic_to_geocentric
from geoproof.formulas.methods.helmert import DROPPED_HEIGHT, SPHERES
from geoproof.formulas.sample_grids import INLAND, grid_cases
from geoproof.grids.band import TRANSLATIONS

translations = grid_parameter(8727, "translations", *TRANSLATIONS)
standard_transformation = parameter(1062, "standard_transformation", CRS_CODE)

SAMPLE_TRANSLATIONS = dict(zip(TRANSLATIONS, ((-168, 2), (-60, 1.5), (320, 2.5)), strict=True))
_AT_THE_TARGET = "The grid's nodes are positions in the target CRS, so the forward iterates."


def _translated(s: Sheet, point: Results, lat: Expr, lon: Expr, sign: int = 1) -> Results:
    shift = interpolate(s, translations, lat, lon, "tX", "tY", "tZ")
    s.X_p, s.Y_p, s.Z_p = (x + sign * t for x, t in zip(point, shift, strict=True))
    return s.X_p, s.Y_p, s.Z_p


def _france(code: int, labels: dict[Expr, int], note: str, successor: int | None = None) -> Method:
    shapes = ("Clarke 1880 (IGN)", "GRS 1980"), SPHERES
    cases = [
        Case(place.name, (place.grid(SAMPLE_TRANSLATIONS), *labels.values()), place.area, *pair)
        for place, pair in zip(INLAND, shapes, strict=True)
    ]

    @method(
        code,
        parameters=(translations, *labels),
        target=GEOGRAPHIC,
        cases=cases,
        approximate_reverse=("0.02", DROPPED_HEIGHT),
        notes=[_AT_THE_TARGET, note],
        successor=successor,
    )
    def by_grid(s: Sheet, lat: Expr, lon: Expr) -> Results:
        source = s.apply(geographic_to_geocentric, lat, lon, 0, suffix="s")
        with s.iterate(lat_p=lat, lon_p=lon):
            target = _translated(s, source, s.lat_p, s.lon_p)
            s.lat_p, s.lon_p, h = s.undo(geographic_to_geocentric, *target, suffix="t", bind=ON_TARGET_ELLIPSOID)
        s.drop(h)
        return s.lat_p, s.lon_p

    @by_grid.published_reverse
    def by_grid_reverse(s: Sheet, lat_t: Expr, lon_t: Expr) -> Results:
        target = s.apply(geographic_to_geocentric, lat_t, lon_t, 0, suffix="t", bind=ON_TARGET_ELLIPSOID)
        return s.undo(geographic_to_geocentric, *_translated(s, target, lat_t, lon_t, -1), suffix="s")[:2]

    return by_grid


france = _france(
    9655, {}, "Its text enters the grid with source positions. That of its successor, and IGN's files, do not.", 1087
)
ign = _france(
    1087,
    {interpolation_crs: 4171, standard_transformation: 1651},
    "The standard transformation serves only the text's approximation to that iteration, and is not used.",
)


@method(
    1147,
    parameters=(translations, interpolation_crs),
    source=GEOCENTRIC,
    target=GEOCENTRIC,
    cases=grid_cases(SAMPLE_TRANSLATIONS, others=[4258], ranges=[(0, 9000)], places=INLAND, ellipsoid="GRS 1980"),
    notes=[
        "The dataset gives no formula. Our reading of the name: the translations are interpolated bilinearly at the"
        " latitude and longitude of the source point, and added. For a grid on target positions, see method 1087."
    ],
)
def geocentric_by_grid(s: Sheet, X: Expr, Y: Expr, Z: Expr) -> Results:
    lat, lon, _ = s.undo(geographic_to_geocentric, X, Y, Z, suffix="s")
    return _translated(s, (X, Y, Z), lat, lon)
