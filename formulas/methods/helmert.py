"""Geocentric translations and the Helmert transformations, in each domain and both conventions."""

from collections.abc import Sequence

from sympy import Matrix, cos, sin

from geoproof.formulas import (
    GEOCENTRIC,
    LENGTH,
    ROTATION,
    SCALE_DIFFERENCE,
    Case,
    Expr,
    Results,
    Sheet,
    method,
    parameter,
)
from geoproof.formulas.methods.geocentric import between_geographic

TRANSLATIONS = tuple(parameter(8605 + i, f"t{axis}", LENGTH) for i, axis in enumerate("XYZ"))
ROTATIONS = tuple(parameter(8608 + i, f"r{axis}", ROTATION) for i, axis in enumerate("XYZ"))
dS = parameter(8611, "dS", SCALE_DIFFERENCE)
HELMERT = *TRANSLATIONS, *ROTATIONS, dS

WORLD = (-90, 90), (-180, 180), (-5000, 10000)
SIGN_REVERSAL = "Reversing the signs undoes the transformation to first order only."
DROPPED_HEIGHT = "The published reverse takes the dropped height as zero."
SPHERES = {"a": 6377000}, {"a": 6377100}

_BRITAIN = (49, 61), (-9, 2)
_NETHERLANDS = (50, 54), (3, 8)
_FIJI = (-20, -10), (170, 190)
_NORTH_SEA = "84.87", "96.49", "116.95"
_OSGB36 = "446.448", "-125.157", "542.06", "0.15", "0.247", "0.842", "-20.489"
_AMERSFOORT = "565.04", "49.91", "465.84", "1.9848 urad", "-1.7439 urad", "9.0587 urad", "4.0772"
_LARGE = "1243.664", "422.935", "241.661", "16.007083114", "-18.7400563071", "3.2832620357", "-48.8214"
_SABA = "1138.7432", "-2064.4761", "110.7016", "-214.615206", "479.360036", "-164.703951", "-402.32073"
_ASSE = "-646.6552", "-165.0859", "-437.6858", "4.77773", "-0.39139", "-1.07485", "2.0025"


def _scale(s: Sheet, dS: Expr) -> None:
    s.M = 1 + dS
    s.require(s.M > 0, "the scale difference must be above -1000000 ppm")


def position_vector(s: Sheet, point: Sequence[Expr], values: Sequence[Expr]) -> Results:
    (X, Y, Z), (tX, tY, tZ, rX, rY, rZ, dS) = point, values
    _scale(s, dS)
    return (
        s.M * (X - rZ * Y + rY * Z) + tX,
        s.M * (rZ * X + Y - rX * Z) + tY,
        s.M * (-rY * X + rX * Y + Z) + tZ,
    )


def coordinate_frame(s: Sheet, point: Sequence[Expr], values: Sequence[Expr]) -> Results:
    """Turning the frame one way is turning the point the other."""
    tX, tY, tZ, rX, rY, rZ, dS = values
    return position_vector(s, point, (tX, tY, tZ, -rX, -rY, -rZ, dS))


@method(
    1031,
    parameters=TRANSLATIONS,
    source=GEOCENTRIC,
    target=GEOCENTRIC,
    reverse_signs=TRANSLATIONS,
    cases=[Case("WGS 84 to ED50, North Sea", _NORTH_SEA, WORLD)],
)
def translations_geocentric(s: Sheet, X: Expr, Y: Expr, Z: Expr) -> Results:
    tX, tY, tZ = TRANSLATIONS
    return X + tX, Y + tY, Z + tZ


translations_3d = between_geographic(
    1035,
    translations_geocentric,
    dimensions=3,
    cases=[
        Case("WGS 84 to ED50, North Sea", _NORTH_SEA, WORLD, "WGS 84", "International 1924"),
        Case("between spheres", (265, -384, 194), (*_FIJI, WORLD[2]), *SPHERES),
    ],
)

translations_2d = between_geographic(
    9603,
    translations_geocentric,
    dimensions=2,
    approximate_reverse=("0.026", DROPPED_HEIGHT),
    cases=[
        Case("WGS 84 to ED50, North Sea", _NORTH_SEA, WORLD[:2], "WGS 84", "International 1924"),
        Case("between spheres", (265, -384, 194), _FIJI, *SPHERES),
    ],
)


@method(
    1033,
    parameters=HELMERT,
    source=GEOCENTRIC,
    target=GEOCENTRIC,
    reverse_signs=HELMERT,
    approximate_reverse=("0.23", SIGN_REVERSAL),
    cases=[Case("OSGB36 to WGS 84 (6)", _OSGB36, WORLD), Case("large rotations", _LARGE, WORLD)],
)
def position_vector_geocentric(s: Sheet, X: Expr, Y: Expr, Z: Expr) -> Results:
    return position_vector(s, (X, Y, Z), HELMERT)


position_vector_3d = between_geographic(
    1037,
    position_vector_geocentric,
    dimensions=3,
    approximate_reverse=("0.17", SIGN_REVERSAL),
    cases=[
        Case("OSGB36 to WGS 84 (6)", _OSGB36, WORLD, "Airy 1830", "WGS 84"),
        Case("large rotations, between spheres", _LARGE, (*_FIJI, WORLD[2]), *SPHERES),
    ],
)

position_vector_2d = between_geographic(
    9606,
    position_vector_geocentric,
    dimensions=2,
    approximate_reverse=("0.25", f"{SIGN_REVERSAL} {DROPPED_HEIGHT}"),
    cases=[
        Case("OSGB36 to WGS 84 (6)", _OSGB36, _BRITAIN, "Airy 1830", "WGS 84"),
        Case("WGS 72 to WGS 84 (1)", (0, 0, "4.5", 0, 0, "0.554", "0.2263"), WORLD[:2], "WGS 72", "WGS 84"),
        Case("large rotations, between spheres", _LARGE, _FIJI, *SPHERES),
    ],
)


@method(
    1032,
    parameters=HELMERT,
    source=GEOCENTRIC,
    target=GEOCENTRIC,
    reverse_signs=HELMERT,
    approximate_reverse=("0.24", SIGN_REVERSAL),
    cases=[Case("Amersfoort to ETRS89 (1)", _AMERSFOORT, WORLD), Case("large rotations", _LARGE, WORLD)],
)
def coordinate_frame_geocentric(s: Sheet, X: Expr, Y: Expr, Z: Expr) -> Results:
    return coordinate_frame(s, (X, Y, Z), HELMERT)


coordinate_frame_3d = between_geographic(
    1038,
    coordinate_frame_geocentric,
    dimensions=3,
    approximate_reverse=("0.16", SIGN_REVERSAL),
    cases=[
        Case("Amersfoort to ETRS89 (1)", _AMERSFOORT, WORLD, "Bessel 1841", "GRS 1980"),
        Case("large rotations, between spheres", _LARGE, (*_FIJI, WORLD[2]), *SPHERES),
    ],
)

coordinate_frame_2d = between_geographic(
    9607,
    coordinate_frame_geocentric,
    dimensions=2,
    approximate_reverse=("0.19", f"{SIGN_REVERSAL} {DROPPED_HEIGHT}"),
    cases=[
        Case("Amersfoort to ETRS89 (1)", _AMERSFOORT, _NETHERLANDS, "Bessel 1841", "GRS 1980"),
        Case("large rotations, between spheres", _LARGE, _FIJI, *SPHERES),
    ],
)

# Not `same_as`: the example of 1038 says nothing about whether this reading is right.
coordinate_frame_to_compound = between_geographic(
    1149,
    coordinate_frame_geocentric,
    dimensions=3,
    approximate_reverse=("0.015", SIGN_REVERSAL),
    notes=[
        "The dataset gives no formula. Our reading of the name and parameters is method 1038, with the height above"
        " the target ellipsoid taken as the height of the compound CRS."
    ],
    cases=[Case("ETRS89 to Asse 2025", _ASSE, ((52, 53), (10, 11), (-1000, 500)), "GRS 1980", "Bessel 1841")],
)


def _rotation(s: Sheet) -> Matrix:
    return Matrix(3, 3, lambda row, column: s[f"R{row + 1}{column + 1}"])


@method(
    1132,
    parameters=HELMERT,
    source=GEOCENTRIC,
    target=GEOCENTRIC,
    notes=["The dataset gives no formula. The frame is turned about X first, then Y, then Z, as in PROJ."],
    cases=[
        Case("Saba to BES2020 Saba (1)", _SABA, WORLD),
        Case("rotations of many degrees", (10, -20, 30, "100°", "-35°", "190°", 1000), WORLD),
    ],
)
def full_matrix_geocentric(s: Sheet, X: Expr, Y: Expr, Z: Expr) -> Results:
    rX, rY, rZ = ROTATIONS
    about_X = Matrix([[1, 0, 0], [0, cos(rX), sin(rX)], [0, -sin(rX), cos(rX)]])
    about_Y = Matrix([[cos(rY), 0, -sin(rY)], [0, 1, 0], [sin(rY), 0, cos(rY)]])
    about_Z = Matrix([[cos(rZ), sin(rZ), 0], [-sin(rZ), cos(rZ), 0], [0, 0, 1]])
    for place, entry in enumerate(about_Z * about_Y * about_X):
        s[f"R{place // 3 + 1}{place % 3 + 1}"] = entry
    _scale(s, dS)
    return tuple(s.M * x + t for x, t in zip(_rotation(s) * Matrix([X, Y, Z]), TRANSLATIONS, strict=True))


@full_matrix_geocentric.published_reverse
def transposed(s: Sheet, X: Expr, Y: Expr, Z: Expr) -> Results:
    return tuple(x / s.M for x in _rotation(s).T * (Matrix([X, Y, Z]) - Matrix(TRANSLATIONS)))


full_matrix_3d = between_geographic(
    1140,
    full_matrix_geocentric,
    dimensions=3,
    cases=[
        Case("Saba to BES2020 Saba (1)", _SABA, WORLD, "International 1924", "GRS 1980"),
        Case("between spheres", _LARGE, (*_FIJI, WORLD[2]), *SPHERES),
    ],
)

full_matrix_2d = between_geographic(
    1133,
    full_matrix_geocentric,
    dimensions=2,
    approximate_reverse=("0.16", DROPPED_HEIGHT),
    cases=[
        Case("Saba to WGS 84 (1)", _SABA, ((17, 18), (-64, -63)), "International 1924", "WGS 84"),
        Case("between spheres", _LARGE, _FIJI, *SPHERES),
    ],
)
