"""Points moved between two epochs by velocities, or displacements, interpolated in a grid."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from sympy import Eq

from geoproof.formulas import (
    EPOCH,
    GEOCENTRIC,
    GEOGRAPHIC_3D,
    Case,
    Expr,
    Method,
    Results,
    Sheet,
    method,
    parameter,
    same_as,
    where,
)
from geoproof.formulas.interpolation import grid_parameter, interpolate, interpolation_crs
from geoproof.formulas.language.claims import POSITION_KEPT
from geoproof.formulas.methods.geocentric import geographic_to_geocentric
from geoproof.formulas.methods.geoid import NO_LAYOUT
from geoproof.formulas.methods.point_motion import (
    BETWEEN_EPOCHS,
    cartesian_motion,
    ellipsoidal_motion,
    geocentric_velocity,
)
from geoproof.formulas.methods.vertical_grids import SOURCE, TARGET
from geoproof.formulas.sample_grids import INLAND, grid_cases

_NEU = "north", "east", "up"
SAMPLE_NEU = {"north_velocity": (15, 6), "east_velocity": (-22, 9), "up_velocity": (3, 5)}
SAMPLE_XYZ = {"x_velocity": (-16, 7), "y_velocity": (-10, 4), "z_velocity": (20, 9)}

neu_velocities = grid_parameter(1050, "velocities", *SAMPLE_NEU)
xyz_velocities = grid_parameter(1050, "velocities", *SAMPLE_XYZ)
up_velocities = grid_parameter(1050, "velocities", "up_velocity")
VELOCITY_FILES = tuple(
    grid_parameter(1072 + i, f"{x}_velocities", f"{x}_velocity", borrows=True) for i, x in enumerate(_NEU)
)
DISPLACEMENT_FILES = tuple(
    grid_parameter(1065 + i, f"{x}_offsets", f"{x}_offset", borrows=True) for i, x in enumerate(_NEU)
)

_ASK = -999
STATED_EPOCHS = tuple(
    parameter(1068 + i, f"T{i + 1}", EPOCH, settles=axis.name, unless=_ASK) for i, axis in enumerate(BETWEEN_EPOCHS)
)

HEIGHT_AND_EPOCHS = (0, 9000), (1980, 2040), (1980, 2040)
_EPOCHS = "The point moves from epoch= to target_epoch=. Given the same two, the reverse brings it back."
ASKED = f"A source epoch of {_ASK} leaves it to epoch=, and a target epoch of {_ASK} to target_epoch=."
_ANCHORS = "In an EPSG operation, the two are the anchor epochs of its datums."
_BILINEAR = (
    "The interpolation is bilinear, as in the 2019 text of 1070, the remarks on 1141, and PROJ. The later texts of 1070"
    " and 1114 call NRCan's biquadratic, but on NRCan's grid the example of 1070 is met by bilinear and not by that."
)
_NO_NODES = "The example prints interpolated velocities but no nodes, so nothing confirms the interpolation."
_SLIGHT = (
    "x_VN y_VN rho nu V_lat V_lon",
    f"{_NO_NODES} Its motion is too slight to pin down the radii of curvature, or the part of the height in them.",
)
_TURNED = (
    "The dataset gives no formula. Our reading of the name: the north, east and up values are interpolated bilinearly"
    " at the source point, turned onto the geocentric axes there, and added."
)


def _cases(*grids: Mapping[str, tuple[float, float]], others: Sequence[Any] = (4258,), inputs: int = 3) -> list[Case]:
    ranges = HEIGHT_AND_EPOCHS[:inputs]
    return grid_cases(*grids, others=others, ranges=ranges, places=INLAND, ellipsoid="GRS 1980")


def _moved(s: Sheet, lat: Expr, lon: Expr, h: Expr, years: Expr) -> Results:
    return ellipsoidal_motion(s, (lat, lon, h), interpolate(s, neu_velocities, lat, lon, "VN", "VE", "VU"), years)


def _geographic(code: int, *crs: Expr, **declaration: Any) -> Method:
    @method(
        code,
        parameters=(neu_velocities, *crs),
        source=GEOGRAPHIC_3D,
        target=GEOGRAPHIC_3D,
        given=BETWEEN_EPOCHS,
        cases=_cases(SAMPLE_NEU, others=[8252] * len(crs)),
        **declaration,
    )
    def motion(s: Sheet, lat: Expr, lon: Expr, h: Expr, t1: Expr, t2: Expr) -> Results:
        return _moved(s, lat, lon, h, t2 - t1)

    return motion


canada = _geographic(1070, successor=1141, unconfirmed=_SLIGHT, notes=[_EPOCHS, _BILINEAR])
canada_3d = _geographic(
    1141,
    interpolation_crs,
    unconfirmed=_SLIGHT,
    notes=["The dataset gives no formula; it is that of 1070, which it replaces.", _EPOCHS],
)
canada_offset = _geographic(
    1114, interpolation_crs, unconfirmed=("x_VN y_VN", _NO_NODES), notes=[f"{_EPOCHS} {_ANCHORS}", _BILINEAR]
)


@canada_offset.published_reverse
def canada_offset_reverse(s: Sheet, lat_t: Expr, lon_t: Expr, h_t: Expr, t1: Expr, t2: Expr) -> Results:
    """One pass, which the text expects to be enough."""
    return _moved(s, lat_t, lon_t, h_t, t1 - t2)


@method(
    1113,
    parameters=(up_velocities, interpolation_crs),
    source=SOURCE,
    target=TARGET,
    claims=POSITION_KEPT,
    unconfirmed=("x_vU y_vU", _NO_NODES),
    given=BETWEEN_EPOCHS,
    cases=_cases(SAMPLE_NEU),
    notes=[f"{_EPOCHS} {_ANCHORS}", _BILINEAR],
)
def vertical_motion(s: Sheet, lat: Expr, lon: Expr, H1: Expr, t1: Expr, t2: Expr) -> Results:
    interpolate(s, up_velocities, lat, lon, "vU")
    return lat, lon, H1 + (t2 - t1) * s.vU


@vertical_motion.published_reverse
def vertical_motion_reverse(s: Sheet, lat: Expr, lon: Expr, H2: Expr, t1: Expr, t2: Expr) -> Results:
    return tuple(vertical_motion(s, lat, lon, H2, t2, t1))


Field = Callable[[Sheet, Expr, Expr], Results]  # a vector along the geocentric axes, at a latitude and longitude


def _xyz(s: Sheet, lat: Expr, lon: Expr) -> Results:
    return interpolate(s, xyz_velocities, lat, lon, "vX", "vY", "vZ")


def _neu(s: Sheet, lat: Expr, lon: Expr) -> Results:
    return geocentric_velocity(s, lat, lon, interpolate(s, neu_velocities, lat, lon, "VN", "VE", "VU"))


def _in_three_files(files: Sequence[Expr], letter: str) -> Field:
    def field(s: Sheet, lat: Expr, lon: Expr) -> Results:
        parts = [interpolate(s, file, lat, lon, letter + axis)[0] for file, axis in zip(files, "NEU", strict=True)]
        return geocentric_velocity(s, lat, lon, parts)

    return field


def _field_at(s: Sheet, field: Field, point: Results) -> Results:
    lat, lon, _ = s.undo(geographic_to_geocentric, *point, suffix="s")
    return field(s, lat, lon)


def _point_motion(code: int, field: Field, **declaration: Any) -> Method:
    @method(code, source=GEOCENTRIC, target=GEOCENTRIC, given=BETWEEN_EPOCHS, **declaration)
    def motion(s: Sheet, X: Expr, Y: Expr, Z: Expr, t1: Expr, t2: Expr) -> Results:
        return cartesian_motion((X, Y, Z), _field_at(s, field, (X, Y, Z)), t2 - t1)

    return motion


indonesia = _point_motion(
    1086,
    _xyz,
    parameters=(xyz_velocities, interpolation_crs),
    cases=_cases(SAMPLE_XYZ),
    unconfirmed=(
        "e2 ?_rs lats hs x_vX y_vX Z_t",
        f"{_NO_NODES} It lies on the equator, which leaves open the latitude at which the grid is read, and the sum"
        " for Z.",
    ),
    notes=[_EPOCHS, "Coordinates are geocentric, as in its name and its operation. The text adds 9602.", NO_LAYOUT],
)


@indonesia.published_reverse
def indonesia_reverse(s: Sheet, X_t: Expr, Y_t: Expr, Z_t: Expr, t1: Expr, t2: Expr) -> Results:
    with s.iterate(X=X_t, Y=Y_t, Z=Z_t):
        s.X, s.Y, s.Z = cartesian_motion((X_t, Y_t, Z_t), _field_at(s, _xyz, (s.X, s.Y, s.Z)), t1 - t2)
    return s.X, s.Y, s.Z


new_caledonia = same_as(indonesia, 1120)
gravsoft = _point_motion(
    1139,
    _in_three_files(VELOCITY_FILES, "V"),
    parameters=(*VELOCITY_FILES, interpolation_crs),
    cases=_cases(*({name: x} for name, x in SAMPLE_NEU.items())),
    notes=[_TURNED, _EPOCHS, "Values whose file does not state a unit are taken as millimetres a year."],
)


@method(
    1148,
    parameters=(*DISPLACEMENT_FILES, interpolation_crs),
    source=GEOCENTRIC,
    target=GEOCENTRIC,
    cases=_cases({"north_offset": (0.5, 0.25)}, {"east_offset": (-0.75, 0.5)}, {"up_offset": (0.125, 0.25)}, inputs=1),
    notes=[
        _TURNED,
        "One set of files holds the displacement to one date. To go between two dates, take the reverse with the files"
        " of the first, then the forward with those of the second.",
        f"{NO_LAYOUT} Values whose file does not state a unit are taken as metres.",
    ],
)
def displacement(s: Sheet, X: Expr, Y: Expr, Z: Expr) -> Results:
    return cartesian_motion((X, Y, Z), _field_at(s, _in_three_files(DISPLACEMENT_FILES, "d"), (X, Y, Z)), 1)


def stated_epochs(s: Sheet, t1: Expr, t2: Expr) -> Results:
    """The source and target epochs: each the parameter's, unless that leaves it to the user."""
    for name, stated, asked in zip(("t_source", "t_target"), STATED_EPOCHS, (t1, t2), strict=True):
        s.require((stated > 0) | Eq(stated, _ASK), f"an epoch is a year, or {_ASK} to give it with the coordinates")
        s[name] = where(stated > 0, stated, asked)
    return s.t_source, s.t_target


def _translations(code: int, grid: Expr, field: Field, sample: Any, notes: Sequence[str]) -> Method:
    pairs = (_ASK, 2000), ("2012.5", _ASK)
    cases = [_cases(sample, others=(4258, *pair))[place] for place, pair in enumerate(pairs)]

    @method(
        code,
        parameters=(grid, interpolation_crs, *STATED_EPOCHS),
        source=GEOCENTRIC,
        target=GEOCENTRIC,
        given=BETWEEN_EPOCHS,
        cases=cases,
        notes=[*notes, ASKED],
    )
    def translations(s: Sheet, X: Expr, Y: Expr, Z: Expr, t1: Expr, t2: Expr) -> Results:
        t_source, t_target = stated_epochs(s, t1, t2)
        return cartesian_motion((X, Y, Z), _field_at(s, field, (X, Y, Z)), t_target - t_source)

    return translations


neu_translations = _translations(1144, neu_velocities, _neu, SAMPLE_NEU, [_TURNED])
xyz_translations = _translations(
    1159,
    xyz_velocities,
    _xyz,
    SAMPLE_XYZ,
    ["The dataset gives no formula. Our reading of the name: method 1086, between the stated epochs.", NO_LAYOUT],
)
