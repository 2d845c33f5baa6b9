"""Affine transformations, bin grids and polynomials: real operations, degenerate parameters, and the ground."""

import csv
import re
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest

import geoproof
from geoproof import GeoproofError, units
from geoproof.formulas.catalogue import definitions
from geoproof.verify import generated_code
from geoproof.verify.subject import Subject

pytestmark = pytest.mark.filterwarnings("ignore:EPSG has deprecated")

GENERAL = 9625, 9626, 9627, 9645, 9646, 9647, 9648
REVERSIBLE = 9628, 9629, 9630, 9649, 9650, 9651, 9654


def from_case(code, place=0, **changes):
    method = definitions()[code]
    values = dict(zip((p.name for p in method.parameters), method.cases[place].values, strict=True))
    return geoproof.operation(code, values | changes)


def sparse(code, **values):
    unit = {p.symbol: int(p.kind == units.SCALE) for p in geoproof.method(code).parameters}
    return geoproof.operation(code, unit | values)


@pytest.fixture(scope="module")
def dataset(shared):
    """The operations by code, with the numbers as they stand and zero for the coefficients left out."""
    rows = defaultdict(list)
    with (shared / "epsg" / "operation-values-12.057.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            rows[int(row["COORD_OP_CODE"])].append(row)

    def make(code):
        method = geoproof.method(int(rows[code][0]["COORD_OP_METHOD_CODE"]))
        given = {int(row["PARAMETER_CODE"]): row["PARAMETER_VALUE"] for row in rows[code]}
        return geoproof.operation(method, {p.code: 0 for p in method.parameters} | given)

    return make


def test_the_similarity_example_agrees_to_the_millimetre_with_the_unrounded_scale():
    op = from_case(9621, M="1.0000015504")
    assert op.forward(300000, 4500000) == pytest.approx((299905.060, 4499796.515), abs=0.0005)


def test_the_geometric_affine_agrees_with_proj():
    pyproj = pytest.importorskip("pyproj")
    x, y = np.radians([20, 35])
    mx, my = 0.99984 * 0.3048, 0.99984 * 1.25
    matrix = f"+s11={mx * np.cos(x)} +s12={my * np.sin(y)} +s21={-mx * np.sin(x)} +s22={my * np.cos(y)}"
    proj = pyproj.Transformer.from_pipeline(f"+proj=affine +xoff=456781 +yoff=5836723 {matrix}")
    point = 460000, 5840000
    assert from_case(9623).reverse(*point) == pytest.approx(proj.transform(*point, direction="INVERSE"), abs=1e-8)


@pytest.mark.parametrize(
    ("code", "changes", "cause"),
    [
        (9623, {"thetaX": 110, "thetaY": 20}, "parallel"),
        (9623, {"thetaX": "0.1", "thetaY": "270.1"}, "parallel"),
        (9621, {"M": 0}, "positive"),
        (9666, {"MX": 0}, "bin width"),
        (1049, {"IncSY": 0}, "increment"),
        (9645, {"mT": 0}, "positive"),
        (9651, {"m": 0}, "positive"),
    ],
)
def test_parameters_that_collapse_the_plane_are_refused(code, changes, cause):
    with pytest.raises(GeoproofError, match=cause):
        from_case(code, **changes)


@pytest.mark.parametrize(("code", "bearing"), [(9666, 225), (1049, 45)])
def test_one_increment_is_one_bin_along_each_axis(code, bearing):
    op = from_case(code, 2)
    origin = complex(*op.forward(100, 2001)[::-1])
    assert origin == pytest.approx(7000000 + 500000j, abs=1e-9)
    for bins, width, direction in (((102, 2001), 18.75, bearing), ((100, 1997), 25, 135)):
        step = complex(*op.forward(*bins)[::-1]) - origin
        assert step == pytest.approx(1.0003 * width * np.exp(1j * np.radians(direction)), abs=1e-8)


@pytest.mark.parametrize("code", GENERAL + REVERSIBLE)
def test_each_coefficient_multiplies_its_own_term(code):
    printed = ["00", "10", "01", "20", "11", "02", "30", "21", "12", "03", "40", "31", "22", "13", "04"]
    op = sparse(code)
    for parameter, column in zip(op.method.parameters, op.parameter_jacobian(2, 3).T, strict=True):
        if parameter.kind == units.COEFFICIENT:
            m, n = map(int, re.findall(r"[uv](\d)", parameter.name) or printed[int(parameter.name[1:])])
            assert column.tolist() == [2**m * 3**n * (parameter.name[0] == letter) for letter in "AB"]


def test_the_scaling_factors_are_not_confused():
    op = sparse(9645, XS0=1, YS0=2, XT0=100, YT0=200, mS="0.5", mT=4, Au2v0=8, Bu1v1=2)
    assert op.forward(5, 8) == (4 + 100 + 8 * 2**2 / 4, 6 + 200 + 2 * 2 * 3 / 4)
    op = sparse(9649, X0=1, Y0=2, m="0.5", Au2v0=8, Bu1v1=2)
    assert op.forward(5, 8) == (5 + 8 * 2**2 / 0.5, 8 + 2 * 2 * 3 / 0.5)


@pytest.mark.parametrize("code", [9645, 9649])
def test_a_point_that_nothing_maps_to_is_nan(code):
    op = sparse(code, Au2v0=1)  # x + x^2 is never below -1/4
    x, _ = op.reverse([-1, 2], 0)
    assert np.isnan(x[0]) and x[1] == pytest.approx(1, abs=1e-15)
    assert np.isnan(float(op.reference().reverse(-1, 0)[0]))


@pytest.mark.parametrize("code", [9645, 9648, 9652, 9653])
def test_the_evaluation_point_reverses(code):
    op = from_case(code, 1)
    centre = list(op.parameters.values())[:2]
    assert op.reverse(*op.forward(*centre)) == pytest.approx(centre, abs=1e-8)


def test_the_derived_reverse_agrees_with_the_dataset_s_own_reverse_operation(dataset):
    point = 707155.557, 5819663.128
    assert dataset(1044).reverse(*point) == pytest.approx(dataset(6303).forward(*point), abs=0.005)


def test_the_operations_that_the_notes_warn_of(dataset):
    def scales(code):
        op = dataset(code)
        return np.linalg.svd(op.jacobian(*list(op.parameters.values())[:2]))[1]

    assert scales(1050) == pytest.approx([2, 2], abs=0.01)
    assert scales(6304).max() < 0.04 and scales(6306).max() < 0.04
    assert scales(15950) == pytest.approx([1.8, 0.2], abs=0.01) and scales(15951) == pytest.approx([1.8, 0.2], abs=0.01)
    assert dataset(6305).forward(*dataset(1048).forward(200000, 100000))[1] > 5e6
    assert dataset(1052).forward(52, 10)[0] < 2


def test_the_rescaled_polynomial_of_degree_13_is_near_the_mean_shift_from_ed50():
    pyproj = pytest.importorskip("pyproj")
    mean = pyproj.Transformer.from_pipeline("EPSG:1133")  # ED50 to WGS 84 (1), good to 10 m
    for point in ((52, 10), (46.7, 13.9), (48, 2), (57, 10)):
        assert from_case(9654).forward(*point) == pytest.approx(mean.transform(*point), abs=10 / 111000)


@pytest.mark.parametrize("code", GENERAL + REVERSIBLE)
def test_polynomials_on_degrees_are_judged_on_the_ground(code):
    trial = Subject(definitions()[code]).trials[0]
    assert trial.target_distance((60, 0), (60, 1e-9)) == pytest.approx(5.566e-5, rel=1e-3)
    assert trial.source_distance((60, 0), (60 + 1e-9, 0)) == pytest.approx(1.113e-4, rel=1e-3)


def test_a_kernel_that_is_off_by_a_tenth_of_a_millimetre_in_degrees_fails():
    def spoiled(binding, name):
        kernel = generated_code.numpy_kernel(binding, name)
        return lambda *point: ([x + 1e-9 for x in kernel(*point)[0]], [])

    method = definitions()[9651]
    check = next(generated_code.against_reference(Subject(replace(method, cases=method.cases[:1])), spoiled, "spoiled"))
    assert not check.passed and check.measured > 1e-4


def test_madrid_uses_the_height_and_wraps_the_longitude():
    op = from_case(9617)
    low, high = op.forward(42, 3, 0), op.forward(42, 3, 1000)
    assert np.subtract(high, low) == pytest.approx([0.0379 / 3600, -0.0038 / 3600, 1000], abs=1e-13)
    assert op.forward(42, -357, 0) == pytest.approx(low, abs=1e-13)
    assert op.reverse(low[0], low[1] + 360, 0) == pytest.approx((42, 3, 0), abs=1e-13)
    assert op.forward(42, -179, 0)[1] > 177
    assert op.reverse(*op.forward(42, -179, 0)) == pytest.approx((42, -179, 0), abs=1e-13)
    assert np.isnan(op.forward(-90, 0, -1e7)).all()
