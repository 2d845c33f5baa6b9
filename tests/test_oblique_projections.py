"""Stereographic, oblique, transverse and national projections where implementations tend to go wrong."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import geoproof
from geoproof import GeoproofError

NANOMETRES = 3e-8
KROVAK = 49.5, "24°50'", "30°17'17.30311\"", 78.5, 0.9999
CORRECTION = (
    *(1089000, 654000, 2.946529277e-02, 2.515965696e-02, 1.193845912e-07, -4.668270147e-07, 9.233980362e-12),
    *(1.523735715e-12, 1.696780024e-18, 4.408314235e-18, -8.331083518e-24, -3.689471323e-24),
)
UTM = 0, -180, 6, 0.9996, 500000, 0


def make(code, values, ellipsoid="International 1924"):
    info = geoproof.method(code)
    parameters = {p.code: value for p, value in zip(info.parameters, values, strict=True)}
    return geoproof.operation(code, parameters, ellipsoid=ellipsoid if info.ellipsoids else None)


def near(values, tolerance=NANOMETRES):
    return pytest.approx(values, abs=tolerance, rel=0)


def apart(one, other):
    """Metres on the ground, roughly."""
    east = ((one[1] - other[1] + 180) % 360 - 180) * np.cos(np.radians(one[0]))
    return 111e3 * np.hypot(one[0] - other[0], east)


# Each has its centre at the given latitude and longitude, and maps it to (0, 0).
CENTRED = {
    9809: lambda lat, lon: (lat, lon, 0.9999, 0, 0),
    9830: lambda lat, lon: (lat, lon, 0, 0),
    9808: lambda lat, lon: (lat, lon, 1, 0, 0),
    9813: lambda lat, lon: (lat, lon, 30 * np.sign(lat), 1, 0, 0),
    9814: lambda lat, lon: (lat, lon, 0, 0),
    9815: lambda lat, lon: (lat, lon, 30 * np.sign(lat), 20 * np.sign(lat), 1, 0, 0),
    9833: lambda lat, lon: (lat, lon, 0, 0),
    1052: lambda lat, lon: (lat, lon, 0, 0, 2000),
}
WORLDWIDE = {code: values(-41, 173) for code, values in CENTRED.items()} | {
    9806: (10, 0, 0, 0),
    9810: (90, 0, 0.994, 0, 0),
    9829: (-71, 70, 0, 0),
    9812: (57, -133, 323, 320, 1, 0, 0),
    9824: UTM,
    1041: (*KROVAK, 0, 0),
    1042: (*KROVAK, 0, 0, *CORRECTION),
    1043: (*KROVAK, 0, 0, *CORRECTION),
    9811: (-41, 173, 0, 0),
    9816: (33, 7, 0, 0),
}


@pytest.mark.parametrize("code", WORLDWIDE)
def test_every_point_that_has_an_image_comes_back(code):
    op, random = make(code, WORLDWIDE[code]), np.random.default_rng(1)
    point = random.uniform(-90, 90, 20000), random.uniform(-180, 180, 20000)
    image = op.forward(*point)
    mapped = np.isfinite(image[0])
    assert mapped.sum() > 200
    assert apart(point, op.reverse(*image))[mapped].max() < 1e-6


@pytest.mark.parametrize("code", WORLDWIDE)
def test_the_reverse_gives_no_plausible_wrong_point(code):
    op, random = make(code, WORLDWIDE[code]), np.random.default_rng(2)
    x, y = random.uniform(-3e7, 3e7, (2, 20000)) * random.uniform(0, 1, 20000) ** 2
    lat, lon = op.reverse(x, y)
    again, found = op.forward(lat, lon), np.isfinite(lat)
    assert found.sum() > 200
    assert np.hypot(again[0] - x, again[1] - y)[found].max() < 1e-4


@pytest.mark.parametrize("ellipsoid", ["WGS 84", geoproof.Ellipsoid(a=6371000)], ids=["ellipsoid", "sphere"])
@pytest.mark.parametrize("lat", [41, -41])
@pytest.mark.parametrize("code", CENTRED)
def test_the_centre(code, lat, ellipsoid):
    op = make(code, CENTRED[code](lat, 173), ellipsoid)
    assert op.forward(lat, 173) == near((0, 0))
    assert apart(op.reverse(0, 0), (lat, 173)) < NANOMETRES


@pytest.mark.parametrize("code", CENTRED)
def test_hemispheres_mirror_and_longitudes_wrap(code):
    north, south = make(code, CENTRED[code](41, 179)), make(code, CENTRED[code](-41, 179))
    greenwich = make(code, CENTRED[code](41, 0))

    @given(st.floats(36, 46), st.floats(-5, 5))
    def check(lat, dlon):
        x, y = greenwich.forward(lat, dlon)
        lon = (179 + dlon + 180) % 360 - 180
        assert north.forward(lat, lon) == near((x, y))
        assert south.forward(-lat, lon) == near((x, -y))
        assert apart(north.reverse(x, y), (lat, lon)) < NANOMETRES

    check()


@pytest.mark.parametrize(
    ("code", "values", "definition", "point", "tolerance"),
    [
        (9809, (-41, 173, 1, 0, 0), "sterea +lat_0=-41 +lon_0=173", (-35, 178), 1e-7),
        (9810, (-90, 20, 0.994, 0, 0), "stere +lat_0=-90 +lon_0=20 +k=0.994", (-70, -100), 1e-7),
        (9829, (70, -45, 0, 0), "stere +lat_0=90 +lat_ts=70 +lon_0=-45", (60, 100), 1e-7),
        (
            9812,
            (-30, 20, 323, 310, 1, 0, 0),
            "omerc +no_uoff +lat_0=-30 +lonc=20 +alpha=323 +gamma=310",
            (-27, 24),
            1e-6,
        ),
        (9815, (-30, 20, 50, 40, 1, 0, 0), "omerc +lat_0=-30 +lonc=20 +alpha=50 +gamma=40", (-27, 24), 1e-6),
        (9815, (-30, 20, 90, 90, 1, 0, 0), "somerc +lat_0=-30 +lon_0=20", (-27, 24), 1e-7),
        (9814, (47, 7, 0, 0), "somerc +lat_0=47 +lon_0=7", (45, 11), 1e-7),
        (9813, (-18.9, 46, 18.9, 1, 0, 0), "labrd +lat_0=-18.9 +lon_0=46 +azi=18.9", (-17, 47), 1e-3),
        (9808, (-22, 15, 1, 0, 0), "tmerc +axis=wsu +lat_0=-22 +lon_0=15", (-25, 16), 1e-6),
        (9833, (-16, 179, 0, 0), "cass +hyperbolic +lat_0=-16 +lon_0=179", (-17, 179.8), 1e-4),
        (9811, (-41, 173, 2510000, 6023150), "nzmg", (-46, 168), 1e-7),
        (1052, (4, -74, 0, 0, 2550), "col_urban +lat_0=4 +lon_0=-74 +h_0=2550", (4.3, -74.2), 1e-7),
    ],
)
def test_proj_agrees(code, values, definition, point, tolerance):
    theirs = pytest.importorskip("pyproj").Proj(f"+proj={definition} +ellps=intl")
    assert make(code, values).forward(*point) == near(theirs(*point[::-1]), tolerance)


@pytest.mark.parametrize("pole", [90, -90])
@pytest.mark.parametrize(("code", "rest"), [(9810, (1, 0, 0)), (9809, (1, 0, 0)), (9829, (0, 0)), (9830, (0, 0))])
def test_polar_aspects(code, rest, pole):
    op = make(code, (pole, 30, *rest))
    assert op.forward(pole, 77) == near((0, 0))
    assert op.reverse(0, 0) == near((pole, 30), 1e-13)
    assert np.isnan(op.forward(-pole, 0)).all()
    assert op.distortion(pole * (1 - 1e-8), 0).parallel_scale == near(1, 1e-7)
    _, y = op.forward(pole * 0.8, -150)
    for published in (False, True):  # the text's rule for E = FE would give the longitude of origin
        assert apart(op.reverse(0, y, published=published), (pole * 0.8, -150)) < 1e-4


def test_the_oblique_stereographic_tends_to_the_polar():
    almost, polar = make(9809, (90 - 1e-9, 0, 1, 0, 0)), make(9810, (90, 0, 1, 0, 0))
    assert almost.forward(70, 40) == near(polar.forward(70, 40), 2e-4)


@pytest.mark.parametrize(
    ("code", "values", "point"),
    [
        (9809, (40, 10, 1, 0, 0), (-40, -170)),
        (9814, (40, 10, 0, 0), (-50, 10)),
        (9815, (40, 10, 90, 90, 1, 0, 0), (-50, 10)),
        (9812, (0, 10, 0, 0, 1, 0, 0), (0, 100)),
        (9813, (-19, 46, 19, 1, 0, 0), (-19, 130)),
        (9833, (0, 0, 0, 0), (85, 1)),
    ],
)
def test_a_point_without_an_image_is_nan(code, values, point):
    op = make(code, values, geoproof.Ellipsoid(a=6371000))
    assert np.isnan(op.forward(*point)).all()
    assert all(np.isnan(float(x)) for x in op.reference().forward(*point))


@pytest.mark.parametrize("lat", [46, 0, -46])
@pytest.mark.parametrize("azimuth", [0, 53, 90, 125, 180, 233, 270, 323, -90, 450])
def test_hotine_takes_any_azimuth(lat, azimuth):
    """Variant B keeps its centre, variant A is B shifted, and the line leaves the centre in the direction given."""
    a, b = (make(code, (lat, 10, azimuth, 20, 1, 0, 0)) for code in (9812, 9815))
    assert b.forward(lat, 10) == near((0, 0))
    assert np.subtract(a.forward(lat + 1, 12), a.forward(lat, 10)) == near(b.forward(lat + 1, 12))
    for op in (a, b):
        assert op.forward(lat + 1, 12) == near([float(x) for x in op.reference().forward(lat + 1, 12)])
    east, north = b.jacobian(lat, 10)[:, 0]
    assert (np.degrees(np.arctan2(east, north)) + azimuth - 20 + 180) % 360 == near(180, 1e-9)


@pytest.mark.parametrize(("start", "width"), [(-180, 6), (0, 6), (1.5, 3), (-7, 2)])
def test_a_zone_begins_on_its_western_boundary(start, width):
    op, count = make(9824, (0, start, width, 1, 500000, 0)), 360 // width
    steps = np.arange(-count, count + 1)
    edges = start + width * steps
    assert (op.forward(10, edges)[0] // 1e6 == steps % count + 1).all()
    assert (op.forward(10, edges - 1e-9)[0] // 1e6 == (steps - 1) % count + 1).all()
    rounded = np.round(op.forward(10, edges), 3)
    assert apart(op.reverse(*rounded), (10, edges)).max() < 1e-3


def test_a_zone_is_a_transverse_mercator_with_a_prefix():
    zoned = make(9824, UTM)
    east, north = make(9807, (0, -75, 0.9996, 500000, 0)).forward(40.5, -73.5)
    assert zoned.forward(40.5, -73.5) == near((18e6 + east, north))
    for easting in (east, 61e6 + east, 18.95e6):
        assert np.isnan(zoned.reverse(easting, north)).all()
    assert np.isnan(make(9824, (0, 0, 12, 1, 500000, 0)).forward(0, 0.5)).all()


def test_the_series_printed_for_the_south_orientated_method_is_within_a_micrometre():
    op, lat, dlon = make(9808, (0, 29, 1, 0, 0)), np.radians(np.arange(-35, -16.0)), np.radians(1)
    e2 = (2 - 1 / 297) / 297
    ep2, nu = e2 / (1 - e2), 6378388 / np.sqrt(1 - e2 * np.sin(lat) ** 2)
    A, T, C = dlon * np.cos(lat), np.tan(lat) ** 2, ep2 * np.cos(lat) ** 2
    x = nu * (A + (1 - T + C) * A**3 / 6 + (5 - 18 * T + T**2 + 72 * C - 58 * ep2) * A**5 / 120)
    terms = A**2 / 2 + (5 - T + 9 * C + 4 * C**2) * A**4 / 24 + (61 - 58 * T + T**2 + 600 * C - 330 * ep2) * A**6 / 720
    westing, southing = op.forward(np.degrees(lat), 30)
    assert westing == near(-x, 1e-6)
    assert southing - op.forward(np.degrees(lat), 29)[1] == near(-nu * np.tan(lat) * terms, 1e-6)


def test_cassini_near_a_pole():
    op = make(9806, (0, 0, 0, 0), geoproof.Ellipsoid(a=6371000))
    assert np.isnan(op.reverse(6762445, 6371000 * np.pi / 2 + np.array([-20, 0, 20]))).all()
    op, point = make(9806, (10, 0, 0, 0)), (np.array([89.1, 89.9, 89.999, -89.5]), np.array([-40, 28, 10, 44]))
    assert apart(op.reverse(*op.forward(*point)), point).max() < 1e-6


def test_the_tunisian_grid_changes_its_spacing_at_the_origin():
    op = make(9816, ("36.5964 grad", "7.83445 grad", "270 km", "360 km"))
    lat, _ = op.reverse(270e3, [358e3, 360e3, 362e3])
    assert lat / 0.9 == near([36.5964 - 0.02004, 36.5964, 36.5964 + 0.02003], 1e-12)


@pytest.mark.parametrize(
    ("code", "values", "ellipsoid", "cause"),
    [
        (9810, (71, 0, 1, 0, 0), "WGS 84", "90 or -90"),
        (9829, (0, 0, 0, 0), "WGS 84", "which pole"),
        (9830, (0, 0, 0, 0), "WGS 84", "which pole"),
        (9812, (90, 0, 10, 10, 1, 0, 0), "WGS 84", "pole"),
        (9813, (-90, 0, 10, 1, 0, 0), "WGS 84", "pole"),
        (9814, (90, 0, 0, 0), "WGS 84", "pole"),
        (1052, (90, 0, 0, 0, 0), "WGS 84", "pole"),
        (9824, (0, -180, 7, 1, 0, 0), "WGS 84", "divide 360"),
        (9824, (0, -180, 0, 1, 0, 0), "WGS 84", "positive"),
        (9811, (-40, 173, 0, 0), "International 1924", "41°S"),
        (9811, (-41, 173, 0, 0), "WGS 84", "International 1924"),
    ],
)
def test_parameters_without_a_meaning_are_refused(code, values, ellipsoid, cause):
    with pytest.raises(GeoproofError, match=cause):
        make(code, values, ellipsoid)


def test_laborde_with_no_azimuth_is_the_transverse_mercator_of_the_sphere():
    """PROJ's series is 23 mm from this point."""
    op, lat, dlon = make(9813, (-18.9, 46, 0, 1, 0, 0), geoproof.Ellipsoid(a=6371000)), *np.radians([-12, 4.5])
    east, north = np.arctanh(np.cos(lat) * np.sin(dlon)), np.arctan2(np.tan(lat), np.cos(dlon)) + np.radians(18.9)
    assert op.forward(-12, 50.5) == near((6371000 * east, 6371000 * north))
