"""Grids made from arrays, and what the methods do with them."""

import pickle
import subprocess
import sys

import numpy as np
import pytest

import geoproof
from geoproof import GeoproofError, Grid

pytestmark = pytest.mark.filterwarnings("ignore:EPSG has deprecated")

ROUGH = np.random.default_rng(3).uniform(-1, 1, (2, 6, 8))
BILINEAR, BIQUADRATIC, BICUBIC = SCHEMES = 9665, 1060, 1048


def surface(code, values, **place):
    op = geoproof.operation(code, {8666: Grid(values, **{"south": 10, "west": 20, "spacing": 1} | place)})
    return lambda lat, lon, **options: -op.forward(lat, lon, 0, **options)[2]


def shifts(values=ROUGH, **place):
    bands = {"latitude_offset": 5 + values[0], "longitude_offset": values[1] - 7}
    return Grid(bands, **{"south": 10, "west": 20, "spacing": 1} | place)


def test_weights_against_figures_worked_from_their_definitions():
    spike = np.zeros((6, 6))
    spike[2, 2] = 1
    lon = 22 + np.array([0.25, 0.75, 1.25, 1.75])
    assert surface(BILINEAR, spike)(12, lon) == pytest.approx([0.75, 0.25, 0, 0])
    assert surface(BIQUADRATIC, spike)(12, lon) == pytest.approx([15 / 16, 5 / 32, -3 / 32, 0])
    assert surface(BICUBIC, spike)(12, lon) == pytest.approx([111 / 128, 29 / 128, -9 / 128, -3 / 128])
    assert surface(BIQUADRATIC, spike)(12.5, 22) == pytest.approx(3 / 8)  # both windows agree here
    assert surface(BIQUADRATIC, spike)(13.5, 22) == 0  # a tie goes north, away from the spike


@pytest.mark.parametrize("code", [BIQUADRATIC, BICUBIC])
def test_a_quadratic_is_reproduced(code):
    def quadratic(y, x):
        return 3 + y * y * x - 2 * x * x + x * x * y * y / 7

    y, x = np.random.default_rng(1).uniform(*((0, 5) if code == BIQUADRATIC else (1, 4)), (2, 100))
    assert surface(code, quadratic(*np.mgrid[:6, :6]))(10 + y, 20 + x) == pytest.approx(quadratic(y, x), abs=1e-11)


def test_bicubic_repeats_the_edge():
    assert surface(BICUBIC, np.mgrid[:4, :4][1])(11, 20.5) == pytest.approx(9 / 16 - 2 / 16)


@pytest.mark.parametrize("code", SCHEMES)
def test_nodes_edges_and_corners(code):
    at, (rows, columns) = surface(code, ROUGH[0], spacing=(0.1, 1 / 3)), np.mgrid[:6, :8]
    assert at(10 + rows * 0.1, 20 + columns / 3) == pytest.approx(ROUGH[0], abs=1e-12)
    lat, lon = [10 - 1e-7, 10.5 + 1e-7, 10.2, 10.2, np.nan, 10.2, 10.2], [21, 21, 20 - 1e-7, 22.333334, 21, np.inf, 21]
    assert np.isnan(at(lat, lon)).tolist() == [True] * 6 + [False]
    with pytest.raises(GeoproofError, match="index 1 .* outside the grid"):
        at([10.2, 9], 21, errors="raise")


@pytest.mark.parametrize("code", SCHEMES)
def test_two_nodes_are_a_straight_line(code):
    assert surface(code, [[1, 2], [3, 8]])(10.25, 20.75) == pytest.approx(3)


@pytest.mark.parametrize(("code", "reach"), [(BILINEAR, 1), (BIQUADRATIC, 1.5), (BICUBIC, 2)])
def test_beside_a_gap(code, reach):
    values = np.ones((9, 9))
    values[4, 4] = -1
    lon = 24 + np.array([-reach - 0.01, -reach + 0.01, 0, reach - 0.01, reach + 0.01])
    for at in (surface(code, values, nodata=-1), surface(code, np.ma.masked_less(values, 0))):
        assert at(14.2, lon) == pytest.approx([1, np.nan, np.nan, np.nan, 1], nan_ok=True)
    with pytest.raises(GeoproofError, match="no value at a node"):
        at(14, 24, errors="raise")


@pytest.mark.parametrize("code", SCHEMES)
@pytest.mark.parametrize("repeated", [0, 1])
def test_a_world_grid_has_no_seam(code, repeated):
    def world(west):
        values = np.roll(ROUGH[0], -west // 45, axis=1)[:, np.arange(8 + repeated) % 8]
        return surface(code, values, south=-90, west=west, spacing=(36, 45))

    lon = np.array([-540, -180, -179, -170, -30, -1e-12, 0, 5, 170, 180, 181, 359.9, 360, 725])
    assert world(0)(17, lon) == pytest.approx(world(-180)(17, lon), abs=1e-12)
    assert world(0)(17, lon) == pytest.approx([world(90)(17, x) for x in lon], abs=1e-12)


@pytest.mark.parametrize("west", [176, -184])
def test_a_grid_across_180(west):
    op = geoproof.operation(9615, {8656: shifts(west=west)})
    lat, lon = op.forward(12, [179.5, -180, 180, -179.9995, -178, -176])
    assert np.isfinite(lon).tolist() == [True] * 5 + [False] and lon[1] == lon[2] and lon[3] > 179
    assert op.reverse(lat, lon)[1][[0, 3, 4]] == pytest.approx([179.5, -179.9995, -178], abs=1e-12)


@pytest.mark.parametrize("published", [False, True])
def test_edge_points_come_back_though_they_were_shifted_off_the_grid(published):
    op = geoproof.operation(9615, {8656: shifts()})
    lat, lon = np.array([10, 10, 15, 15, 15, 12.3]), np.array([20, 27, 20, 27, 23.4, 20])
    assert np.abs(np.subtract(op.reverse(*op.forward(lat, lon), published=published), (lat, lon))).max() < 1e-13
    assert np.isnan(op.reverse(10.0001, 23, published=published)).all()  # inside the grid, but its source is not


def test_a_reverse_that_starts_in_a_gap():
    values = ROUGH.copy()
    values[:, 4] = np.nan
    op = geoproof.operation(9615, {8656: shifts(values)})
    assert op.reverse(*op.forward(12.9999, 23.3)) == pytest.approx((12.9999, 23.3), abs=1e-13)


def test_a_reverse_that_crosses_into_another_sub_grid():
    inner = np.zeros((2, 5, 5))
    inner[:, 1:-1, 1:-1] = ROUGH[:, :3, :3]
    op = geoproof.operation(9615, {8656: shifts(0 * ROUGH, subgrids=[shifts(inner, south=12, west=22, spacing=0.25)])})
    lat, lon = np.array([11.9995, 12.9995, 13, 12.4, 12.4]), np.array([22.4, 22.4, 22.4, 22.001, 23.001])
    assert np.abs(np.subtract(op.reverse(*op.forward(lat, lon)), (lat, lon))).max() < 1e-13


def test_each_point_gets_the_innermost_sub_grid():
    generator = np.random.default_rng(5)
    boxes = [(0, 170, 20), *((3 * k + 0.37, 171.1 + 3 * k, 2.3) for k in range(6)), (9.5, 180.2, 0.003)]
    outer, *inner = ({"south": south, "west": west, "spacing": size} for south, west, size in boxes)
    at = surface(
        BILINEAR, np.zeros((2, 2)), **outer, subgrids=[Grid(np.full((2, 2), k), **x) for k, x in enumerate(inner, 1)]
    )
    around = [[[south], [west]] + size * generator.uniform(-0.1, 1.1, (2, 3000)) for south, west, size in boxes]
    lat, lon = np.concatenate(around, axis=1)
    expected = np.full(lat.shape, np.nan)
    for k, (south, west, size) in enumerate(boxes):
        expected[(south <= lat) & (lat <= south + size) & (west <= lon) & (lon <= west + size)] = k
    for turn in (0, -360):
        assert np.allclose(at(lat, lon + turn), expected, equal_nan=True)


def test_a_point_that_nothing_maps_to_is_nan():
    op = geoproof.operation(9615, {8656: shifts(0 * ROUGH, subgrids=[shifts(np.ones((2, 2, 2)), south=12, west=22)])})
    found = op.reverse(12 + np.array([4.5, 5.5, 6.5]) / 3600, 22.5)[0]
    assert (found - 12) * 3600 == pytest.approx([-0.5, np.nan, 0.5], nan_ok=True)


def test_sign_unit_and_interpolation_of_every_height_method():
    spike = np.zeros((6, 6))
    spike[2, 2] = 1
    grid, tried = Grid(spike, south=10, west=20, spacing=1), 0
    weights = dict.fromkeys((1060, 1126), 15 / 16) | dict.fromkeys((1048, 1083, 1099), 111 / 128)
    for info in geoproof.methods():
        codes = [parameter.code for parameter in info.parameters]
        if codes[:1] in ([8666], [8732], [1063]) and codes[1:] in ([], [1048]) and not info.undefined:
            value = weights.get(info.code, 0.75) * (0.3048 if "(CI)" in info.name else 1)
            expected = value - 100 if "Depth" in info.name else 100 + value if codes[0] == 8732 else 100 - value
            op, tried = geoproof.operation(info, {codes[0]: grid}), tried + 1
            assert op.forward(12, 22.25, 100) == pytest.approx((12, 22.25, expected), abs=1e-12), info
            assert op.reverse(12, 22.25, expected) == pytest.approx((12, 22.25, 100), abs=1e-12), info
    assert tried >= 64


def test_a_named_band_is_in_metres_whatever_the_method():
    assert surface(1050, {"geoid_undulation": np.ones((2, 2))})(10, 20) == 1


def test_a_grid_keeps_its_own_values_and_pickles():
    values = ROUGH[0].copy()
    op = geoproof.operation(9665, {8666: Grid(values, south="10°N", west=20, spacing="60'")})
    values[:] = 0
    (held,) = op.parameters.values()
    for again in (op, pickle.loads(pickle.dumps(op)), geoproof.operation(9658, {8732: held})):
        assert abs(again.forward(11, 21, 0)[2]) == abs(ROUGH[0, 1, 1])
    assert isinstance(held, Grid) and held.extent == (10, 20, 15, 27) and held.bands == ("value",)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"bands": [1, 2]}, "2-D"),
        ({"bands": [[1, 2], [3]]}, "2-D"),
        ({"bands": [[1, 2]]}, "2 x 2"),
        ({"bands": {}}, "mapping"),
        ({"bands": {"a": ROUGH[0], "b": ROUGH[0].T}}, "do not fit"),
        ({"spacing": -1}, "positive"),
        ({"spacing": (1, 2, 3)}, "two"),
        ({"south": 89}, "pole"),
        ({"west": np.nan}, "west"),
        ({"nodata": "none"}, "nodata"),
        ({"subgrids": [shifts()]}, "same axes and bands"),
    ],
)
def test_bad_arrays(change, message):
    with pytest.raises(GeoproofError, match=message):
        Grid(**{"bands": ROUGH[0], "south": 10, "west": 20, "spacing": 1} | change)


def test_a_grid_method_does_not_import_sympy():
    code = (
        "import sys, geoproof; grid = geoproof.Grid([[1, 1], [1, 1]], south=0, west=0, spacing=1);"
        "assert geoproof.operation(9665, {8666: grid}).forward(0, 0, 3)[2] == 2; assert 'sympy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
