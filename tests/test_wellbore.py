"""Whole paths, against every row of EPSG's two tables."""

import math
import pickle

import numpy as np
import pytest

import geoproof
from geoproof import GeoproofError, Wellbore

I = np.arange(501)
PATH = NORTH, EAST, DEPTH = 15.0 * I, 24.0 * I, 10.0 * I
SHORT = tuple(x[:20] * 25 for x in PATH)
WELLHEAD, ON_GRID = (9.0364081, -30.2713073), (800000, 1000000)
UTM = geoproof.operation(9807, {8801: 0, 8802: -33, 8805: "0.9996", 8806: 500000, 8807: 0}, ellipsoid="WGS 84")

# From the EPSG dataset, owned by IOGP. Row: rho, nu, latitude and longitude in radians.
LMP_TABLE = {
    1: (6337009.005, 6378663.709, 0.1577150739, -0.5283339813),
    2: (6337009.005, 6378663.709, 0.1577174409, -0.5283301714),
    3: (6337009.052, 6378663.724, 0.1577198080, -0.5283263616),
    4: (6337009.099, 6378663.740, 0.1577221751, -0.5283225517),
    5: (6337009.145, 6378663.756, 0.1577245421, -0.5283187419),
    497: (6337032.231, 6378671.502, 0.1588895878, -0.5264433944),
    498: (6337032.278, 6378671.517, 0.1588919567, -0.5264395808),
    499: (6337032.325, 6378671.533, 0.1588943256, -0.5264357673),
    500: (6337032.373, 6378671.549, 0.1588966945, -0.5264319538),
    501: (6337032.420, 6378671.565, 0.1588990634, -0.5264281403),
}
# Row: psf, dcf, then E and N for the flags (0, 0), (1, 0) and (2, 2).
GNL_TABLE = {
    1: (1.000714, 1.000000, 800000.00, 1000000.00, 800000.00, 1000000.00, 800000.00, 1000000.00),
    2: (1.000714, 1.000002, 800000.00, 1000000.00, 800000.00, 1000000.00, 800000.00, 1000000.00),
    3: (1.000714, 1.000003, 800024.00, 1000015.00, 800024.02, 1000015.01, 800024.02, 1000015.01),
    4: (1.000714, 1.000005, 800048.00, 1000030.00, 800048.03, 1000030.02, 800048.03, 1000030.02),
    5: (1.000715, 1.000006, 800072.00, 1000045.00, 800072.05, 1000045.03, 800072.05, 1000045.03),
    497: (1.000804, 1.000779, 811904.00, 1007440.00, 811912.50, 1007445.31, 811917.68, 1007448.55),
    498: (1.000804, 1.000781, 811928.00, 1007455.00, 811936.52, 1007460.32, 811941.72, 1007463.57),
    499: (1.000804, 1.000782, 811952.00, 1007470.00, 811960.53, 1007475.33, 811965.76, 1007478.60),
    500: (1.000804, 1.000784, 811976.00, 1007485.00, 811984.55, 1007490.34, 811989.79, 1007493.62),
    501: (1.000804, 1.000785, 812000.00, 1007500.00, 812008.57, 1007505.35, 812013.83, 1007508.65),
}
# Rows whose exact scale factor rounds one unit away from the printed one.
EXACT_PSF = {5: 1.000714, 500: 1.000805, 501: 1.000805}


def lmp(dcf=2, start=WELLHEAD, **options):
    return Wellbore(geoproof.operation(1076, {1060: dcf}, ellipsoid="WGS 84"), start, **options)


def gnl(psf, dcf, start=ON_GRID, scale=UTM):
    return Wellbore(geoproof.operation(1077, {1059: psf, 1060: dcf}), start, scale=scale if psf else None)


def test_the_geographic_table():
    # The table starts from the grid example's wellhead, whose printed degrees are rounded.
    start = UTM.reverse(*ON_GRID)
    assert start == pytest.approx(WELLHEAD, abs=5e-8)
    lat, lon = lmp(start=np.degrees(LMP_TABLE[1][2:])).forward(*PATH)
    step = geoproof.operation(1076, {1060: 2}, ellipsoid="WGS 84").reference(20)
    others = {"depth": 0, "previous_local_northing": 0, "previous_local_easting": 0, "previous_longitude": 0}
    for row, (rho, nu, *position) in LMP_TABLE.items():
        # Half a unit for the rounding of the start, and half for the row's own.
        assert np.radians([lat[row - 1], lon[row - 1]]) == pytest.approx(position, abs=1e-10, rel=0)
        steps = step.steps(0, 0, previous_latitude=float(lat[max(row - 2, 0)]), **others)
        assert (round(float(steps["rho"]), 3), round(float(steps["nu"]), 3)) == (rho, nu)


@pytest.mark.parametrize(("flags", "column"), [((0, 0), 2), ((1, 0), 4), ((2, 2), 6)])
def test_the_grid_table(flags, column):
    found = np.transpose(gnl(*flags).forward(*PATH)).round(2)
    for row, values in GNL_TABLE.items():
        station = row - 1 if 2 <= row <= 5 else row  # the erratum: these rows hold the station before
        assert tuple(found[station - 1]) == values[column : column + 2]


def test_the_factors_of_the_grid_table():
    east, north = gnl(2, 2).forward(*PATH)
    psf = UTM.distortion(*UTM.reverse(east, north)).parallel_scale
    dcf = np.diff(gnl(0, 2).forward(*PATH)[0], prepend=ON_GRID[0] - 24) / 24
    for row, values in GNL_TABLE.items():
        expected = EXACT_PSF.get(row, values[0])
        assert (round(psf[max(row - 2, 0)], 6), round(dcf[row - 1], 6)) == (expected, values[1])


def test_proj_confirms_the_scale_factors_that_differ():
    utm = pytest.importorskip("pyproj").Proj(32625)
    for row, correct in EXACT_PSF.items():
        previous = GNL_TABLE[row if row == 5 else row - 1][6:]
        assert round(utm.get_factors(*utm(*previous, inverse=True)).parallel_scale, 6) == correct


def test_the_inclination_of_the_examples():
    assert round(math.degrees(math.atan2(math.hypot(NORTH[-1], EAST[-1]), DEPTH[-1])), 5) == 70.54002


@pytest.mark.parametrize("published", [False, True])
@pytest.mark.parametrize("flags", [(0,), (2,), *((psf, dcf) for psf in (0, 1, 2) for dcf in (0, 2))])
def test_a_path_reverses(flags, published):
    well = lmp(*flags) if len(flags) == 1 else gnl(*flags)
    back = well.reverse(*well.forward(*SHORT), SHORT[2], published=published)
    assert np.abs(np.subtract(back, SHORT[:2])).max() < 2e-8


def test_each_flag_switches_its_own_factor():
    for psf, dcf, factor in ((0, 2, 6371 / 6366), (1, 2, 1.5 * 6371 / 6366), (2, 0, 1.5)):
        well = gnl(psf, dcf, (0, 0), lambda east, north: 1.5)
        assert well.forward(100, 200, 5000) == pytest.approx((200 * factor, 100 * factor), rel=1e-14)
    assert lmp(0).forward(100, 200, 5000) == lmp(0).forward(100, 200) == lmp(2).forward(100, 200, 0)


def test_a_path_crosses_the_antimeridian():
    well = lmp(start=("45°S", "179°57'E"))
    lat, lon = well.forward(*SHORT)
    assert lon[0] == 179.95 and -180 < lon[-1] < -179.9
    assert np.abs(np.subtract(well.reverse(lat, lon, SHORT[2]), SHORT[:2])).max() < 5e-8


def test_the_two_scales_of_a_map_that_is_not_conformal():
    geodesic = pytest.importorskip("geographiclib.geodesic").Geodesic.WGS84
    laea = geoproof.operation(9820, {8801: 52, 8802: 10, 8806: 0, 8807: 0}, ellipsoid="WGS 84")
    start = np.array([2.0e6, 1.0e6])
    on_grid = np.subtract(gnl(1, 0, start, laea).forward(1, 1), start)
    ground = [geodesic.Inverse(*laea.reverse(*start - d), *laea.reverse(*start + d))["s12"] for d in np.eye(2) * 50]
    assert on_grid == pytest.approx(100 / np.array(ground), abs=1e-9)
    assert abs(on_grid[0] - on_grid[1]) > 0.01


def test_a_crs_as_the_scale():
    pytest.importorskip("pyproj")
    assert gnl(1, 0, scale=geoproof.from_crs(32625)).forward(100, 200) == gnl(1, 0).forward(100, 200)
    north_first, east_first = (geoproof.from_crs(31467, always_xy=xy) for xy in (False, True))
    wells = [gnl(1, 0, (3600000, 5500000), scale) for scale in (north_first, east_first)]
    assert wells[0].forward(100, 200) == wells[1].forward(100, 200)
    with pytest.raises(GeoproofError, match="in metres"):
        gnl(1, 0, scale=geoproof.from_crs(2256))


def test_many_wells_at_once():
    starts = np.array([[800000, 400000, 500000], [1000000, 2000000, 3000000]])
    together = np.array(gnl(2, 2, starts).forward(*SHORT))
    assert together.shape == (2, 3, 20)
    assert together[:, 1] == pytest.approx(np.array(gnl(2, 2, starts[:, 1]).forward(*SHORT)), abs=1e-8, rel=0)
    assert lmp().forward([], [], [])[0].shape == (0,)
    assert pickle.loads(pickle.dumps(gnl(1, 0, (0, 0), (2, 3)))).forward(1, 1) == (2, 3)


def test_a_failed_station_ends_its_own_well_only():
    depth = np.array([[10, 20, 30], [10, 7e6, 30]])
    lat, lon = lmp().forward([1, 2, 3], [1, 2, 3], depth)
    assert np.isnan(lat).tolist() == np.isnan(lon).tolist() == [[False] * 3, [False, True, True]]
    with pytest.raises(GeoproofError, match="Station at index 1 of well 1: the depth reaches"):
        lmp().forward([1, 2, 3], [1, 2, 3], depth, errors="raise")
    with pytest.raises(GeoproofError, match="Station at index 0: north has no direction"):
        lmp(start=(90, 0)).forward([1], [1], [1], errors="raise")


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: lmp(1), r"\(dcf\) flag must be 0 or 2"),
        (lambda: gnl(3, 0), r"\(psf\) flag must be 0, 1 or 2"),
        (lambda: gnl(0, 1), r"\(dcf\) flag must be 0 or 2"),
        (lambda: gnl(1, 0, scale=None), "needs scale="),
        (lambda: gnl(2, 2, scale=1.0007), "must be the projection or a function"),
        (lambda: gnl(1, 0, scale=-1), "must be positive"),
        (lambda: gnl(1, 0, scale=(1, 1, 1)), "one factor, or a tuple"),
        (lambda: gnl(1, 0, scale=geoproof.operation(9602, ellipsoid="WGS 84")), "must be a map projection"),
        (lambda: lmp(scale=1), "takes no scale="),
        (lambda: lmp(start=9), "latitude and longitude"),
        (lambda: lmp(start=([1, 2], [1, 2])).forward(np.ones((3, 4)), 1, 1), "does not fit"),
        (lambda: lmp().forward([1], [1]), "needs the depth"),
        (lambda: lmp().forward([1, 2], [1, 2, 3], 1), "do not broadcast"),
        (lambda: Wellbore(UTM, ON_GRID), "a wellbore method"),
        (lambda: Wellbore(1076, WELLHEAD), "a wellbore method"),
    ],
)
def test_a_mistake_gets_one_clear_error(mistake, message):
    with pytest.raises(GeoproofError, match=message):
        mistake()
