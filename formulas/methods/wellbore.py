"""Wellbores. Each method is the step from one survey station to the next; `geoproof.Wellbore` repeats it."""

from sympy import Abs, Eq, Or, atan2, cos, pi

from geoproof.formulas import (
    COEFFICIENT,
    GEOGRAPHIC,
    LATITUDE,
    LENGTH,
    LONGITUDE,
    SCALE,
    Axis,
    Case,
    Expr,
    Results,
    Sheet,
    method,
    parameter,
    where,
    wrap,
)
from geoproof.formulas.geodesy import meridian_radius, prime_vertical_radius

psf_flag = parameter(1059, "psf_flag", COEFFICIENT)
dcf_flag = parameter(1060, "dcf_flag", COEFFICIENT)

# EPSG's n and e. The letter e is taken by the eccentricity.
_LOCAL = Axis("north", "local northing", LENGTH), Axis("east", "local easting", LENGTH)
_STEP = (
    Axis("D", "depth", LENGTH),
    Axis("north0", "previous_local_northing", LENGTH),
    Axis("east0", "previous_local_easting", LENGTH),
)
_ONE_STEP = "The operation is one step, from the previous station. geoproof.Wellbore repeats it along a path."
_STATIONS = (-9000, 9000), (-9000, 9000), (-100, 12000), (-9000, 9000), (-9000, 9000)
_ON_THE_MAP = *_STATIONS, (100000, 900000), (0, 9000000), (0.99, 1.01), (0.99, 1.01)
_R = 6371000


def _corrects_depth(s: Sheet) -> bool:
    s.require(Or(Eq(dcf_flag, 0), Eq(dcf_flag, 2)), "the depth correction factor (dcf) flag must be 0 or 2")
    return not s.when(Eq(dcf_flag, 0), "no depth correction")


def _radii(s: Sheet, D: Expr, lat0: Expr) -> Results:
    """Of the meridian and of the parallel, at the previous station's latitude and this station's depth."""
    s.require(Abs(lat0) < pi / 2, "north has no direction at a pole")
    s.rho, s.nu = meridian_radius(lat0), prime_vertical_radius(lat0)
    if not _corrects_depth(s):
        return s.rho, s.nu * cos(lat0)
    s.require(s.rho > D, "the depth reaches the centre of curvature")
    return s.rho - D, (s.nu - D) * cos(lat0)


@method(
    1076,
    source=_LOCAL,
    target=GEOGRAPHIC,
    given=(*_STEP, Axis("lat0", "previous_latitude", LATITUDE), Axis("lon0", "previous_longitude", LONGITUDE)),
    parameters=(dcf_flag,),
    notes=[_ONE_STEP],
    cases=[
        Case("with depth correction", (2,), (*_STATIONS, (-80, 80), (-180, 180)), "WGS 84"),
        Case("without, across the antimeridian", (0,), (*_STATIONS, (-60, -40), (179.9, 180.1)), "International 1924"),
        Case("on a sphere", (2,), (*_STATIONS, (-80, 80), (-180, 180)), {"a": 6371000}),
    ],
)
def wellbore_to_geographic(
    s: Sheet, north: Expr, east: Expr, D: Expr, north0: Expr, east0: Expr, lat0: Expr, lon0: Expr
) -> Results:
    s.azimuth = atan2(east - east0, north - north0)
    meridian, parallel = _radii(s, D, lat0)
    # Written as an equation so that the reverse, too, takes the short way across the antimeridian.
    with s.solve(lon=lon0):
        s.equate((east - east0) / parallel, wrap(s.lon - lon0))
    return lat0 + (north - north0) / meridian, s.lon


@wellbore_to_geographic.published_reverse
def geographic_to_wellbore(
    s: Sheet, lat: Expr, lon: Expr, D: Expr, north0: Expr, east0: Expr, lat0: Expr, lon0: Expr
) -> Results:
    meridian, parallel = _radii(s, D, lat0)
    return north0 + (lat - lat0) * meridian, east0 + wrap(lon - lon0) * parallel


def _factors(s: Sheet, D: Expr, psf_E: Expr, psf_N: Expr) -> Results:
    """From local lengths to those of the grid, east and north."""
    known = Or(*(Eq(psf_flag, value) for value in (0, 1, 2)))
    s.require(known, "the point scale factor (psf) flag must be 0, 1 or 2")
    dcf = 1
    if _corrects_depth(s):
        s.require(D < _R, "the depth reaches the centre of the Earth")
        s.dcf = _R / (_R - D)
        dcf = s.dcf
    if s.when(Eq(psf_flag, 0), "no scale correction"):
        return dcf, dcf
    s.require((psf_E > 0) & (psf_N > 0), "a point scale factor must be positive")
    return psf_E * dcf, psf_N * dcf


@method(
    1077,
    source=_LOCAL,
    given=(
        *_STEP,
        Axis("E0", "previous_easting", LENGTH),
        Axis("N0", "previous_northing", LENGTH),
        Axis("psf_E", "easting_scale", SCALE),
        Axis("psf_N", "northing_scale", SCALE),
    ),
    parameters=(psf_flag, dcf_flag),
    unconfirmed=("dcf", "No example corrects for depth without a scale factor (psf flag 0, dcf flag 2)."),
    notes=[
        _ONE_STEP,
        "The scale factors are those of the well reference point with psf flag 1, and of the previous station with 2.",
        "EPSG spells out the flags (psf, dcf) = (0, 0), (1, 0) and (2, 2). The other three pairs are our reading: "
        "each flag switches its own factor in the same step.",
    ],
    cases=[
        Case(f"psf flag {psf}, dcf flag {dcf}", (psf, dcf), _ON_THE_MAP)
        for psf, dcf in ((0, 0), (1, 0), (2, 2), (0, 2))
    ],
)
def wellbore_to_projected(
    s: Sheet, north: Expr, east: Expr, D: Expr, north0: Expr, east0: Expr, E0: Expr, N0: Expr, *psf: Expr
) -> Results:
    s.azimuth = atan2(east - east0, north - north0)
    scale_E, scale_N = _factors(s, D, *psf)
    return E0 + (east - east0) * scale_E, N0 + (north - north0) * scale_N


@wellbore_to_projected.published_reverse
def projected_to_wellbore(
    s: Sheet, E: Expr, N: Expr, D: Expr, north0: Expr, east0: Expr, E0: Expr, N0: Expr, *psf: Expr
) -> Results:
    scale_E, scale_N = _factors(s, D, *psf)
    dN = (N - N0) / scale_N
    dN = s.misprint("1077 n", printed=where(Eq(psf_flag, 1), N - N0 / scale_N, dN), correct=dN)
    return north0 + dN, east0 + (E - E0) / scale_E
