"""The azimuthal and topocentric methods at their edges, and against geographiclib and PROJ."""

import mpmath
import numpy as np
import pytest

import geoproof
from geoproof import GeoproofError

PROJECTIONS = 1027, 9831, 9832, 9840, 1125
ORIGINS = [(53, 24), (-19.5, 179.9), (0, 0), (90, 10), (-90, 0)]
EQUI7 = range(27701, 27708)


def projection(code, lat, lon, ellipsoid="WGS 84", false=(0, 0)):
    return geoproof.operation(code, {8801: lat, 8802: lon, 8806: false[0], 8807: false[1]}, ellipsoid=ellipsoid)


def topocentric(code, *values):
    keys = [parameter.code for parameter in geoproof.method(code).parameters]
    return geoproof.operation(code, dict(zip(keys, values, strict=True)), ellipsoid="WGS 84")


def metres(point, other):
    dlon = np.subtract(point[1], other[1])
    dlon = dlon - 360 * np.rint(dlon / 360)
    return 111700 * np.hypot(np.subtract(point[0], other[0]), dlon * np.cos(np.radians(point[0])))


def world(count):
    generator = np.random.default_rng(count)
    return np.degrees(np.arcsin(generator.uniform(-1, 1, count))), generator.uniform(-180, 180, count)


@pytest.fixture(scope="module")
def geodesic():
    return pytest.importorskip("geographiclib.geodesic").Geodesic


@pytest.mark.parametrize("ellipsoid", ["WGS 84", geoproof.Ellipsoid(a=6371000)], ids=["ellipsoid", "sphere"])
@pytest.mark.parametrize("origin", ORIGINS)
@pytest.mark.parametrize("code", PROJECTIONS)
def test_the_centre(code, origin, ellipsoid):
    op = projection(code, *origin, ellipsoid, (300, 700))
    assert op.forward(*origin) == pytest.approx((300, 700), abs=1e-8)
    assert metres(op.reverse(300, 700), origin) < 2e-8
    if code != 1027 and abs(origin[0]) < 90:
        for offset in (0, 1e-13, 1e-9):
            found = op.distortion(origin[0] + offset, origin[1] + offset)
            # Guam's meridian is the printed series, whose slope is not quite the radius of curvature.
            assert found.meridional_scale == pytest.approx(1, abs=1e-8 if code == 9831 else 1e-12)
            assert found.parallel_scale == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("origin", ORIGINS[:4])
@pytest.mark.parametrize("code", [9832, 9840, 1125])
def test_the_centre_in_the_reference(code, origin):
    reference = projection(code, *origin).reference(30)
    assert max(map(abs, reference.forward(*map(str, origin)))) < 1e-20
    assert abs(reference.reverse(0, 0)[0] - origin[0]) < 1e-25


@pytest.mark.parametrize("origin", ORIGINS)
@pytest.mark.parametrize("code", PROJECTIONS)
def test_a_result_is_right_or_nan(code, origin):
    """Over the whole world, and over a sheet that is larger than the map."""
    op, point = projection(code, *origin), world(3000)
    gaps = metres(point, op.reverse(*op.forward(*point)))
    assert np.isfinite(gaps).mean() > 0.45 and np.nanmax(gaps) < 1e-4 and np.nanmedian(gaps) < 1e-8
    sheet = np.random.default_rng(1).uniform(-2.5e7, 2.5e7, (2, 3000))
    found = op.reverse(*sheet)
    assert (np.hypot(*(op.forward(*found) - sheet))[np.isfinite(found[0])] < 1e-4).all()


@pytest.mark.parametrize("code", PROJECTIONS)
def test_the_hemispheres_mirror_and_the_antimeridian_is_no_edge(code):
    east, north = projection(code, 40, 0).forward(42, 3)
    assert projection(code, -40, 0).forward(-42, -3) == pytest.approx((-east, -north), abs=1e-8, rel=0)
    across = projection(code, 40, 179)
    assert across.forward(42, -178) == pytest.approx((east, north), abs=1e-8, rel=0)
    assert across.reverse(east, north) == pytest.approx((42, -178), abs=1e-12, rel=0)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("code", PROJECTIONS)
def test_a_pole_is_one_point(code, sign):
    op = projection(code, sign * 86, 20)
    east, north = op.forward(sign * 90, np.array([20, -160, 65, 180]))
    assert np.abs(east).max() < 1e-8 and np.ptp(north) < 1e-8
    assert op.reverse(east, north)[0] == pytest.approx(sign * 90, abs=1e-12, rel=0)
    assert float(op.reference(30).forward(sign * 90, 65)[1]) == pytest.approx(north[0], abs=1e-8, rel=0)


@pytest.mark.parametrize(
    ("code", "point", "cause"),
    [(1027, (-30, -170), "antipode"), (9840, (-30, 150), "horizon"), (9832, (-30, 150), "90 degrees or more")],
)
def test_the_far_side_has_no_image(code, point, cause):
    op = projection(code, 30, 10)
    assert np.isnan(op.forward(*point)).all() and mpmath.isnan(op.reference(20).forward(*point)[0])
    with pytest.raises(GeoproofError, match=cause):
        op.forward(*point, errors="raise")


def test_the_orthographic_horizon():
    op = projection(9840, 30, 10)
    assert metres(op.reverse(*op.forward(-60, 10)), (-60, 10)) < 0.5  # the root of float64's resolution
    assert np.isnan(op.forward(-60.001, 10)).all()
    assert np.isnan(op.reverse(6378138, op.forward(0, 100)[1])).all()


@pytest.mark.parametrize("origin", ORIGINS)
def test_the_published_orthographic_reverse_stays_on_the_near_side(origin):
    op, point = projection(9840, *origin), world(3000)
    gaps = metres(point, op.reverse(*op.forward(*point), published=True))
    assert np.isfinite(gaps).mean() > 0.45 and np.nanmax(gaps) < 1e-3
    assert metres(op.reverse(0, 0, published=True), origin) < 1e-8


@pytest.mark.parametrize(
    ("code", "proj", "reach", "limit"),
    [
        (1027, "laea +R_A", 30, 1e-3),  # PROJ's authalic radius is a series
        (9831, "aeqd +guam", 1, 1e-3),  # PROJ's meridian is not cut at e^6
        (9840, "ortho", 30, 1e-8),
        (1125, "aeqd", 40, 2e-8),
    ],
)
def test_against_proj(code, proj, reach, limit):
    pyproj = pytest.importorskip("pyproj")
    lat, lon = np.random.default_rng(code).uniform(-reach, reach, (2, 200)) + [[-35], [140]]
    theirs = pyproj.Proj(f"+proj={proj} +lat_0=-35 +lon_0=140 +ellps=WGS84")(lon, lat)
    assert np.hypot(*np.subtract(projection(code, -35, 140).forward(lat, lon), theirs)).max() < limit


def test_the_modified_equidistant_keeps_distances_but_not_azimuths():
    """Its azimuth is that of the normal section. PROJ puts the geodesic in its place."""
    lat, lon = np.random.default_rng(3).uniform(-3, 3, (2, 200)) + [[-35], [140]]
    modified, true = (np.array(projection(code, -35, 140).forward(lat, lon)) for code in (9832, 1125))
    assert np.abs(np.hypot(*modified) - np.hypot(*true)).max() < 1e-4
    assert 0.3 < np.hypot(*(modified - true)).max() < 0.8


@pytest.mark.parametrize("rf", ["298.257223563", "128"])
@pytest.mark.parametrize("origin", ORIGINS)
def test_the_geodesic_against_geographiclib(geodesic, origin, rf):
    """Their direct problem, along the line that we find and at the same length as their shortest one."""
    op, theirs = projection(1125, *origin, geoproof.Ellipsoid(a=6378137, rf=rf)), geodesic(6378137, 1 / float(rf))
    near_antipode = np.random.default_rng(2).uniform(-1.5, 1.5, (2, 40)) + [[-origin[0]], [origin[1] - 180]]
    lat, lon = np.hstack([world(60), near_antipode[:, np.abs(near_antipode[0]) < 90], [[0, 0, 90], [1, 170, 5]]])
    east, north = op.forward(lat, lon)
    assert np.isnan(east).sum() == (origin[0] == -90)
    for *point, x, y in np.transpose([lat, lon, east, north])[np.isfinite(east)]:
        shortest = theirs.Inverse(*origin, *point)
        limit = 3e-8 + 2e-10 / np.radians(180 - shortest["a12"])  # the loss near the antipode
        assert abs(shortest["s12"] - np.hypot(x, y)) < limit
        end = theirs.Direct(*origin, np.degrees(np.arctan2(x, y)), np.hypot(x, y))
        assert metres(point, (end["lat2"], end["lon2"])) < limit
        assert metres(op.reverse(x, y), (end["lat2"], end["lon2"])) < 3e-8


def test_the_geodesic_reaches_any_precision():
    """The two integrals in Bessel's other form, by quadrature: nothing is shared with the series."""
    mp = mpmath.MPContext()
    mp.dps = 130
    a, f, alpha, arc = 6378137, 1 / mp.mpf("298.257223563"), mp.mpf(1), mp.mpf(2)
    beta = mp.atan((1 - f) * mp.tan(mp.radians(-20)))
    sin0, start = mp.sin(alpha) * mp.cos(beta), mp.atan2(mp.sin(beta), mp.cos(alpha) * mp.cos(beta))
    k2, ends = f * (2 - f) / (1 - f) ** 2 * (1 - sin0**2), [start, start + arc]
    length = a * (1 - f) * (mp.ellipe(ends[1], -k2) - mp.ellipe(ends[0], -k2))
    lag = f * sin0 * mp.quad(lambda t: (2 - f) / (1 + (1 - f) * mp.sqrt(1 + k2 * mp.sin(t) ** 2)), ends)
    omega = [mp.atan2(sin0 * mp.sin(t), mp.cos(t)) for t in ends]
    lat = mp.degrees(mp.atan(mp.tan(mp.asin(mp.sqrt(1 - sin0**2) * mp.sin(ends[1]))) / (1 - f)))
    east, north = projection(1125, -20, 0).reference(125).forward(lat, mp.degrees(omega[1] - omega[0] - lag))
    assert mp.hypot(length * mp.sin(alpha) - east, length * mp.cos(alpha) - north) < 1e-115


@pytest.mark.parametrize("lat0", [0, -19.5, 53, 80])
def test_newton_converges_right_beside_the_cut(lat0):
    op, generator = projection(1125, lat0, 0), np.random.default_rng(4)
    beside = generator.choice([-1, 1], 2000) * 10 ** generator.uniform(-4.2, -1, 2000)  # from 7 m to 11 km
    point = beside - lat0, generator.uniform(179, 181, 2000)
    assert metres(point, op.reverse(*op.forward(*point))).max() < 3e-5


def test_the_series_of_the_geodesic_are_shown(cli):
    status, out, _ = cli("show", 1125)
    assert status == 0 and "The mean along the arc" in out and "the derivative of distance_series(" in out


def test_where_two_geodesics_are_shortest_there_is_no_image():
    op = projection(1125, 30, 0)
    assert np.isnan(projection(1125, 90, 0).forward(-90, np.array([0, 180]))).all()
    assert np.isfinite(projection(1125, 90, 0).forward(-89.9, np.array([0, 180, -180]))).all()
    assert np.isnan(op.forward(-30, np.array([180, -180, 179.9, -179.6]))).all()
    assert np.isfinite(op.forward(np.array([-30, -29.999, -30.001]), np.array([179.4, 180, 179.9]))).all()
    assert np.isnan(op.reverse(0, 20004000)).all() and np.isnan(op.reverse(20000000, 0)).all()
    with pytest.raises(GeoproofError, match="flattening must be at most"):
        projection(1125, 30, 0, geoproof.Ellipsoid(a=1, rf=100))


@pytest.mark.parametrize("code", EQUI7)
def test_equi7_closes_over_its_area(code):
    west, south, east, north = pytest.importorskip("pyproj").CRS(code).area_of_use.bounds
    point = np.meshgrid(np.linspace(south, north, 61), np.linspace(west, east + 360 * (east < west), 61))
    op = geoproof.from_crs(code)
    image = op.forward(*point)
    back = op.reverse(*image)
    assert metres(point, back).max() < 1e-7
    assert np.hypot(*np.subtract(op.forward(*back), image)).max() < 1e-7


def test_the_two_topocentric_methods_and_proj_agree():
    pyproj = pytest.importorskip("pyproj")
    geocentric, point = geoproof.operation(9602, ellipsoid="WGS 84"), (*world(200), np.linspace(-100, 9000, 200))
    ours = topocentric(9837, -41, 175, 30).forward(*point)
    position = geocentric.forward(*point)
    assert (
        np.abs(np.subtract(topocentric(9836, *geocentric.forward(-41, 175, 30)).forward(*position), ours)).max() < 2e-8
    )
    theirs = pyproj.Transformer.from_pipeline("+proj=topocentric +lat_0=-41 +lon_0=175 +h_0=30 +ellps=WGS84")
    assert np.abs(np.subtract(theirs.transform(*position), ours)).max() < 2e-8


def test_a_topocentric_origin_on_the_axis_or_at_the_centre():
    op = topocentric(9836, 0, 0, 6356752)
    assert op.forward(1, 2, 6356755) == pytest.approx((2, -1, 3), abs=1e-12)
    assert op.reverse(2, -1, 3) == pytest.approx((1, 2, 6356755), abs=1e-9, rel=0)
    assert [float(x) for x in op.reference(20).forward(1, 2, 6356755)] == pytest.approx((2, -1, 3), abs=1e-12)
    with pytest.raises(GeoproofError, match="too near the centre"):
        topocentric(9836, 0, 0, 0)


@pytest.mark.parametrize(("code", "values"), [(9838, (55, 5, 200, 5900000)), (9839, (55, 5))])
def test_a_perspective_says_why_it_has_no_reverse(code, values):
    op = topocentric(code, *values)
    for reverse in (op.reverse, op.reference(20).reverse):
        with pytest.raises(GeoproofError, match="no reverse: every point of a line of sight"):
            reverse(0, 0)


def test_a_perspective_shows_what_the_viewpoint_sees():
    # In the equator's plane, from a height of a: the horizon is 60 degrees away, and 10 degrees past it a
    # point must stand a (1 / cos 10 - 1) = 98.4 km high.
    op = topocentric(9838, 0, 0, 0, 6378137)
    lon, h = [59.99, 60.01, 70, 70, 180, 0, 10], [0, 0, 99000, 98000, 0, 6378138, -400]
    assert np.isfinite(op.forward(0, lon, h)[0]).tolist() == [True, False, True, False, False, False, True]
    lon, h = [90, 90.01, 100, 100, 180], [0, 0, 99000, 98000, 1e6]
    assert np.isfinite(topocentric(9839, 0, 0).forward(0, lon, h)[0]).tolist() == [True, False, True, False, False]
    with pytest.raises(GeoproofError, match="viewpoint height must be positive"):
        topocentric(9838, 0, 0, 0, 0)
