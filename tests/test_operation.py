"""The Python interface, and what it does with bad input."""

import math
import pickle
import re
import subprocess
import sys

import mpmath
import numpy as np
import pytest

import geoproof
from geoproof import Ellipsoid, GeoproofError, GeoproofWarning
from geoproof.runtime.binding import find_parameter

AIRY = Ellipsoid(a="6377563.396", rf="299.3249646")
BRITISH = {8801: "49°N", 8802: -2, 8805: "0.9996012717", "False easting": 400000, "false_northing": "-100 km"}
HELMERT = dict(zip(range(8605, 8612), (1, 2, 3, 0.1, 0.2, 0.3, 4), strict=True))


@pytest.fixture(scope="module")
def grid():
    return geoproof.operation(9807, BRITISH, ellipsoid=AIRY)


def test_methods_are_found_by_code_or_name():
    assert geoproof.method("transverse MERCATOR") is geoproof.method(9807) is geoproof.method("EPSG:9807")
    assert [p.code for p in geoproof.method(9807).parameters] == [8801, 8802, 8805, 8806, 8807]
    assert geoproof.method(9807) in geoproof.methods()


def test_forward_and_both_reverses(grid):
    east, north = grid.forward(50.5, 0.5)
    assert (east, north) == pytest.approx((577274.98381, 69740.49227), abs=1e-5)  # PROJ 9.5.1
    assert grid.reverse(east, north) == pytest.approx((50.5, 0.5), abs=1e-13)
    assert grid.reverse(east, north, published=True) == pytest.approx((50.5, 0.5), abs=1e-10)


def test_arrays_broadcast_and_are_not_modified(grid):
    lat, lon = np.linspace(49, 60, 20000)[:, None], np.array([-3, 0.5], dtype=np.float32)
    before = lat.copy()
    east, north = grid.forward(lat, lon)
    assert east.shape == north.shape == (20000, 2)
    assert (east[-1, 1], north[-1, 1]) == grid.forward(60, 0.5)
    assert np.array_equal(lat, before)


def test_bad_points_are_nan_and_leave_the_others_alone(grid):
    east, north = grid.forward([50.5, math.nan, 91, 50, math.inf, 0], [0.5, 0, 0, -math.inf, 0, 120])
    assert (east[0], north[0]) == grid.forward(50.5, 0.5)
    assert np.isnan(east[1:]).all() and np.isnan(north[1:]).all()
    assert np.isnan(grid.jacobian([91], [0])).all()
    assert [x.shape for x in grid.reverse([], [])] == [(0,), (0,)]
    assert np.isnan(grid.forward(np.ma.array([50, 51], mask=[0, 1]), 0)[0]).tolist() == [False, True]


def test_raising_names_the_index_and_the_cause(grid):
    with pytest.raises(GeoproofError, match=r"index 9000 .*beyond a pole"):
        grid.forward(np.r_[np.full(9000, 50.0), 91], 0, errors="raise")
    with pytest.raises(GeoproofError, match=r"index \(1, 0\) .*90 degrees from the central meridian"):
        grid.forward([[50], [50]], [[0], [120]], errors="raise")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({8801: None}, r"missing Latitude of natural origin \(8801\)"),
        ({"False eastin": 1}, "no parameter 'False eastin'. Did you mean 'False easting'"),
        ({8806: 1}, r"False easting \(8806\) is given twice"),
        ({8801: 91}, "8801.*between -90 and 90"),
        ({8801: "49°E"}, "a latitude cannot be E"),
        ({8801: "49°61'"}, "below 60"),
        ({8801: "3 m"}, "8801.*expected a unit of angle"),
        ({"False easting": "3 metr"}, "not a known unit. Did you mean"),
        ({"False easting": "ftUS"}, "a unit without a number, such as '1 ftUS'"),
        ({"False easting": "400 000"}, "'400 000' is not a number"),
        ({8801: "44.87 sexagesimal DMS"}, "'44.87 sexagesimal DMS' minutes and seconds must be below 60"),
        ({8805: 0}, "8805.*must be positive"),
        ({8805: math.nan}, "8805.*finite"),
        ({8805: [1]}, "8805.*not list"),
    ],
)
def test_bad_parameters(change, message):
    parameters = {key: value for key, value in (BRITISH | change).items() if value is not None}
    with pytest.raises(GeoproofError, match=message):
        geoproof.operation(9807, parameters, ellipsoid=AIRY)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: geoproof.method("Transvers Mercator"), "Did you mean 'Transverse Mercator'"),
        (lambda: geoproof.method(9999), "nearest is"),
        (lambda: geoproof.operation(9807, BRITISH), "missing ellipsoid"),
        (lambda: geoproof.operation(9606, HELMERT, ellipsoid=7030), "missing target_ellipsoid"),
        (lambda: geoproof.operation(9807, BRITISH, ellipsoid="WGS 48"), "Did you mean 'WGS 84'"),
        (lambda: geoproof.operation(9624, dict.fromkeys(["A0", "A1", "A2", "B0", "B1", "B2"], 1)), "onto a line"),
        (lambda: geoproof.operation(1033, HELMERT).forward(1, 2), "takes 3 coordinates"),
        (lambda: geoproof.operation(1033, HELMERT).forward(1, 2, 3, epoch=2000), "takes no epoch"),
        (lambda: geoproof.operation(1033, HELMERT).forward([1, 2], [1, 2, 3], 3), "do not broadcast"),
        (lambda: geoproof.operation(1033, HELMERT).forward("x", 2, 3), "must be a real number"),
        (lambda: geoproof.operation(1033, HELMERT).distortion(1, 2, 3), "not a map projection"),
        (lambda: Ellipsoid(a=1, b=2), "must not exceed"),
        (lambda: Ellipsoid(a=1, rf=300, b=1), "not both"),
        (lambda: Ellipsoid(a=6378137, rf=0.003), "must exceed 1"),
    ],
)
def test_other_mistakes(call, message):
    with pytest.raises(GeoproofError, match=message):
        call()


def test_an_ellipsoid_that_has_no_effect_is_reported():
    with pytest.warns(GeoproofWarning, match="takes no ellipsoid"):
        geoproof.operation(1033, HELMERT, ellipsoid=7030)


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("49°30'N", 49.5),
        ("S 49 30", -49.5),
        ("-49:30:36", -49.51),
        ("49d30m36s", 49.51),
        ("52 grad", 46.8),
        ("−0°30'", -0.5),
    ],
)
def test_ways_of_writing_an_angle(text, degrees):
    op = geoproof.operation(9807, BRITISH | {8801: text}, ellipsoid=AIRY)
    assert op.parameters[op.method.parameters[0]] == degrees


@pytest.mark.parametrize(
    ("value", "degrees"),
    [
        ("49.3 sexagesimal DMS", 49.5),
        ("-0.07300036 sexagesimal DMS", -0.125001),
        ("90 sexagesimal DMS", 90),
        ("49.075 sexagesimal DM", 49.125),
        (np.array(49.5), 49.5),
    ],
)
def test_angles_as_tables_hold_them(value, degrees):
    op = geoproof.operation(9807, BRITISH | {8801: value}, ellipsoid=AIRY)
    assert next(iter(op.parameters.values())) == degrees


def test_every_parameter_is_found_by_its_code_and_its_name():
    for method in geoproof.methods():
        for parameter in filter(lambda x: x.code, method.parameters):
            snake = re.sub(r"\W+", "_", parameter.name.lower()).strip("_")
            for key in (parameter.code, f"EPSG:{parameter.code}", parameter.name.upper(), snake):
                assert find_parameter(method, key) is parameter


def test_time_dependent_methods_take_an_epoch():
    rates = dict.fromkeys(range(1040, 1047), 0) | {1040: "10 mm/yr", 1047: 2000}
    op = geoproof.operation(1053, dict.fromkeys(range(8605, 8612), 0) | rates)
    assert op.forward(0, 0, 0, epoch=[2000, 2010])[0] == pytest.approx([0, 0.1])
    with pytest.raises(GeoproofError, match="needs epoch="):
        op.forward(0, 0, 0)


def test_jacobians_are_in_the_units_of_forward(grid):
    step, (east, north) = 1e-6, grid.forward([50.5, 50.5 + 1e-6], 0.5)
    assert grid.jacobian(50.5, 0.5)[:, 0] == pytest.approx(
        [np.diff(east)[0] / step, np.diff(north)[0] / step], abs=0.01
    )
    by_parameter = grid.parameter_jacobian([50.5] * 3, 0.5)
    assert by_parameter.shape == (3, 2, 5)
    assert by_parameter[0, :, 3:].tolist() == [[1, 0], [0, 1]]
    assert geoproof.operation(1033, HELMERT).parameter_jacobian(1e6, 0, 0)[0, 6] == pytest.approx(1)  # a ppm


def test_distortion_and_propagation(grid):
    found = grid.distortion(50.5, 0.5)
    assert found.meridional_scale == pytest.approx(found.parallel_scale, rel=1e-14)
    assert found.areal_scale == pytest.approx(found.meridional_scale**2, rel=1e-14)
    assert found.angular_distortion == pytest.approx(0, abs=1e-11)
    assert found.convergence == pytest.approx(2.5 * math.sin(math.radians(50.5)), abs=1e-3)
    assert grid.distortion(90, -2).parallel_scale == pytest.approx(0.9996012717)
    jacobian = grid.jacobian(50.5, 0.5)
    assert grid.propagate(np.eye(2), 50.5, 0.5) == pytest.approx(jacobian @ jacobian.T)


def test_reference_keeps_its_digits(grid):
    digits = mpmath.mp.dps
    reference = grid.reference(digits=80)
    east, north = reference.forward("50.1", "0°30'E")
    lat, _ = reference.reverse(east, north)
    assert isinstance(lat, mpmath.mpf) and mpmath.mp.dps == digits
    with mpmath.workdps(100):
        assert abs(lat - mpmath.mpf("50.1")) < 1e-75
    assert float(reference.jacobian(50.5, 0.5)[0, 1]) == pytest.approx(grid.jacobian(50.5, 0.5)[0, 1])
    assert float(reference.steps("50.5", "0.5")["eta0"]) == pytest.approx(0.0278629616, abs=1e-10)
    assert mpmath.isnan(reference.forward(91, 0)[0])


def test_operations_can_be_pickled(grid):
    assert pickle.loads(pickle.dumps(grid)).forward(50.5, 0.5) == grid.forward(50.5, 0.5)


def test_transforming_does_not_import_sympy():
    code = "import geoproof, sys; geoproof.operation(9602, ellipsoid=7030).reverse(1e6, 2e6, 6e6); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "numpy" in loaded and not {"sympy", "mpmath", "jinja2", "pyproj"} & set(loaded)
