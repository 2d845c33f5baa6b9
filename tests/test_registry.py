"""from_crs and from_operation: axes, units, exact values, and all that an Operation offers."""

import json
import pickle
import subprocess
import sys
from fractions import Fraction

import mpmath
import numpy as np
import pyproj
import pytest
from pyproj.crs import CoordinateOperation

import geoproof
from geoproof import GeoproofError, from_crs, from_operation
from geoproof.registry import database, uniform, values
from geoproof.registry.uniform import route_of


def exact_values(op):
    binding = route_of(op).only_step.binding
    return {p.code: x.ratio for p, x in zip(binding.method.parameters, binding.values, strict=True)}


def numeric_jacobian(function, point, steps):
    columns = []
    for step in np.diag(steps):
        columns.append((np.array(function(*(point + step))) - function(*(point - step))) / (2 * step.sum()))
    return np.transpose(columns)


BRITISH = pyproj.CRS(27700)
FORMS = ["27700", "epsg:27700", np.int64(27700), BRITISH, BRITISH.to_json(), BRITISH.to_json_dict(), BRITISH.to_wkt()]


@pytest.mark.parametrize("form", FORMS, ids=lambda x: type(x).__name__)
def test_every_form_of_a_crs(form):
    assert from_crs(form).forward(50.5, 0.5) == from_crs(27700).forward(50.5, 0.5)
    assert from_crs(form).forward(50.5, 0.5) == pytest.approx((577274.98, 69740.49), abs=0.01)


def test_old_wkt_and_proj_strings():
    bound = "+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996012717 +x_0=4e5 +y_0=-1e5 +ellps=airy +towgs84=375,-111,431"
    for form in (BRITISH.to_wkt("WKT1_GDAL"), BRITISH.to_wkt("WKT1_ESRI"), bound):
        assert from_crs(form, always_xy=True).forward(0.5, 50.5) == from_crs(27700).forward(50.5, 0.5)


def test_every_form_of_an_operation():
    made = CoordinateOperation.from_epsg(1314)
    for form in ("EPSG:1314", "urn:ogc:def:coordinateOperation:EPSG::1314", made, made.to_wkt(), made.to_json_dict()):
        assert from_operation(form).forward(52, -1) == from_operation(1314).forward(52, -1)


# Northing first; feet; southing and westing from Ferro; grads from Paris; around a pole, in both orders; Clarke's feet.
@pytest.mark.parametrize("code", [2180, 2256, 2065, 27572, 3031, 32661, 2314])
@pytest.mark.parametrize("always_xy", [False, True])
def test_axes_are_those_of_pyproj(code, always_xy):
    op, crs = from_crs(code, always_xy=always_xy), pyproj.CRS(code)
    point = uniform.sample(op, 8)
    theirs = pyproj.Transformer.from_crs(crs.geodetic_crs, crs, always_xy=always_xy).transform(*point)
    np.testing.assert_allclose(op.forward(*point), theirs, rtol=0, atol=1e-4)
    assert uniform.distance(route_of(op).inputs, point, op.reverse(*op.forward(*point))).max() < 1e-7


def test_a_compound_crs_carries_its_height():
    op, heights = from_crs(7405), np.array([10.0, 20.0, np.nan])
    east, north, height = op.forward([50.5, 95, 50.5], 0.5, heights)
    assert (east[0], north[0], height[0]) == (*from_crs(27700).forward(50.5, 0.5), 10)
    assert np.isnan([east[1:], north[1:], height[1:]]).all() and heights[1] == 20
    assert op.jacobian(50.5, 0.5, 10)[2].tolist() == [0, 0, 1]
    assert op.reference(20).forward("50.5", "0.5", "10 ft")[2] == pytest.approx(3.048)


def test_values_are_exact():
    for form in (2314, pyproj.CRS(2314).to_wkt()):
        found = exact_values(from_crs(form))
        assert found[8802] == -Fraction(184, 3) and found[8806] == 283800 * Fraction("0.3047972654")
    assert exact_values(from_crs(2263))[8826] == Fraction("984250") * Fraction(1200, 3937)
    assert from_crs(2314).ellipsoid == geoproof.operation(9602, ellipsoid="Clarke 1858").ellipsoid
    assert exact_values(from_operation(5900))[1045] == Fraction("-0.000781")


def test_every_sexagesimal_angle_of_the_registry_is_recovered():
    selects = (f"SELECT param{i}_value FROM conversion_table WHERE param{i}_uom_code = 9110" for i in range(1, 8))
    angles, degree = database.query(" UNION ".join(selects)), values.unit_of("degree")
    assert len(angles) > 500
    for (packed,) in angles:
        whole, digits = f"{abs(packed):.11f}".split(".")
        angle = int(whole) + Fraction(digits[:2]) / 60 + Fraction(f"{digits[2:4]}.{digits[4:]}") / 3600
        assert values.number(float(f"{float(angle):.15g}"), degree) == angle
    assert values.number(12.3456789012345, degree) == Fraction("12.3456789012345")


@pytest.mark.parametrize("code", [2065, 2256, 27572])
def test_derivatives_are_in_the_units_of_the_crs(code):
    op = from_crs(code, always_xy=True)
    point = np.array(uniform.sample(op, 6))[:, -1]
    jacobian = op.jacobian(*point)
    np.testing.assert_allclose(jacobian, numeric_jacobian(op.forward, point, [1e-4, 1e-4]), rtol=1e-6)
    np.testing.assert_allclose(op.propagate(np.diag([1, 4]), *point), jacobian @ np.diag([1, 4]) @ jacobian.T)
    for column, (parameter, value) in enumerate(op.parameters.items()):
        low, high = (uniform.changed(op, {parameter.code: value + x}).forward(*point) for x in (-1e-4, 1e-4))
        slope = np.subtract(high, low) / 2e-4
        np.testing.assert_allclose(op.parameter_jacobian(*point)[:, column], slope, rtol=1e-5, atol=1e-3)
    reference = op.reference(30)
    for name in ("jacobian", "parameter_jacobian"):
        exact = np.array(getattr(reference, name)(*point).tolist(), float)
        np.testing.assert_allclose(getattr(op, name)(*point), exact, rtol=1e-8, atol=1e-8)


def test_distortion_does_not_depend_on_units():
    in_feet, in_metres = from_crs(2263, always_xy=True).distortion(-73, 41), from_crs(32118).distortion(41, -73)
    assert in_feet == in_metres and in_feet.areal_scale == pytest.approx(1, abs=1e-4)
    assert from_crs(27572).distortion(52, 0).parallel_scale == pytest.approx(0.99987742, abs=1e-12)


def test_the_reference_reads_the_units_of_the_crs():
    reference = from_crs(27572).reference(50)
    assert reference.forward("52", "0") == reference.forward("46.8°N", "0 rad") == (600000, 2200000)
    back = reference.reverse(*reference.forward("50.1", "-2.3"))
    assert [mpmath.nstr(x, 45) for x in back] == ["50.1", "-2.3"]
    assert float(reference.steps("52", "0")["n"]) == pytest.approx(np.sin(np.radians(46.8)))
    assert all(map(mpmath.isnan, reference.forward(101, 0)))
    with pytest.raises(GeoproofError, match="digits"):
        from_crs(27572).reference(0)


def test_the_published_reverse_is_offered():
    op = from_operation(1314)
    exact, published = op.reverse(52, -1), op.reverse(52, -1, published=True)
    assert 1e-3 < uniform.distance(route_of(op).inputs, exact, published) < 0.1


def test_epochs_broadcast():
    op, point = from_operation(5900), (3.9e6, 3e5, 5e6)
    theirs = pyproj.Transformer.from_pipeline("EPSG:5900").transform(*point, 2020)
    assert np.array(op.forward(*point, epoch=[2000, 2020]))[:, 1] == pytest.approx(theirs[:3], abs=1e-6)
    with pytest.raises(GeoproofError, match="needs epoch="):
        op.forward(*point)
    with pytest.raises(GeoproofError, match="takes no epoch="):
        from_operation(1314).forward(52, -1, epoch=2000)


def test_a_conversion_takes_its_ellipsoid_from_the_user_or_its_only_use():
    assert from_operation(19916).forward(50.5, 0.5) == from_crs(27700).forward(50.5, 0.5)
    assert from_operation(16031, ellipsoid="WGS 84").forward(50, 2) == from_crs(32631).forward(50, 2)
    with pytest.raises(GeoproofError, match="Give ellipsoid="):
        from_operation(16031)


def test_failures_name_the_point_as_it_was_given():
    op = from_crs(27572, always_xy=True, errors="raise")
    for call in (op.forward, op.jacobian, op.distortion, pickle.loads(pickle.dumps(op)).forward):
        with pytest.raises(GeoproofError, match=r"index \(0, 1\) \(2.0, 101.0\): the latitude is beyond a pole"):
            call(2, [[50, 101]])
    assert np.isnan(op.forward(2, [50, 101], errors="nan")[0]).tolist() == [False, True]


def test_shapes_and_types():
    op = from_crs(2256)
    assert isinstance(op, geoproof.Operation) and op.method.code == 9802
    assert [type(x) for x in op.reverse(1843816, 1002948)] == [float, float]
    assert op.reverse(np.float32([1843816]), 1002948)[1] == op.reverse(1843816, 1002948)[1]
    assert op.forward([], [])[0].shape == (0,) and op.jacobian(np.full((3, 1), 47), [-110, -111]).shape == (3, 2, 2, 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: from_crs(4326), r"WGS 84 \(4326\): it is a geographic CRS"),
        (lambda: from_crs(1314), "use from_operation"),
        (lambda: from_operation(27700), "use from_crs"),
        (lambda: from_crs(999999), r"EPSG dataset \(v.*has no CRS EPSG:999999"),
        (lambda: from_crs("PROJCRS["), "defines no CRS"),
        (lambda: from_crs(None), "defines no CRS"),
        (lambda: from_crs({"type": "ProjectedCRS"}), "defines no CRS"),
        (lambda: from_operation(""), "defines no operation"),
        (lambda: from_operation(BRITISH), "defines no operation"),
        (lambda: from_crs("ESRI:102473"), "must be positive, not -1.0"),
        (lambda: from_crs("ESRI:54030"), "Robinson, is not among"),
        (lambda: from_crs(27700, grids="no such folder"), "must be a folder"),
        (lambda: from_crs(27700, backend="fortran"), "backend"),
        (lambda: from_crs(27700).forward(1, 2, 3), "takes 2 coordinates"),
        (lambda: from_crs(27700).forward(1, 2, errors="ignore"), "errors must be"),
        (lambda: from_operation(1314, ellipsoid=7030), "takes no other"),
        (lambda: from_operation(1314).distortion(52, 0), "not a map projection"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(GeoproofError, match=message):
        call()


def test_without_pyproj_the_extra_is_named(monkeypatch):
    stored = pickle.dumps(from_crs(27700))
    monkeypatch.setitem(sys.modules, "pyproj", None)
    for make in (from_crs, from_operation):
        with pytest.raises(GeoproofError, match=r"geoproof\[proj\]"):
            make(27700)
    assert pickle.loads(stored).forward(49, -2) == pytest.approx((400000, -100000))


def test_imports_stay_light():
    script = (
        "import sys, geoproof; assert 'pyproj' not in sys.modules;"
        "geoproof.from_crs(27700).forward(50, 0); assert 'sympy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_one_interface_to_both_kinds():
    registered = from_operation(1314)
    parameters = {p.code: x for p, x in registered.parameters.items()}
    plain = geoproof.operation(9606, parameters, ellipsoid=7001, target_ellipsoid=7030)
    first, second = (json.loads(json.dumps(route_of(op).describe())) for op in (registered, plain))
    assert first["steps"] == second["steps"] and first["inputs"][0]["unit"] == second["inputs"][0]["unit"] == "degree"
    assert first["area"]["west"] < -2 < first["area"]["east"] and second["area"] is None
    moved = geoproof.operation(9606, parameters | {8605: 1}, ellipsoid=7004, target_ellipsoid=7030)
    for op in (registered, plain):
        assert uniform.changed(op, {"tX": 1}, ellipsoid=7004).forward(52, 0) == moved.forward(52, 0)
        assert uniform.with_east_first(op).forward(0, 52) == plain.forward(52, 0)[::-1]


def test_a_sibling_method_keeps_the_axes():
    cassini = uniform.changed(from_crs(2180), method=9806)
    own = {p.code: x for p, x in cassini.parameters.items()}
    assert cassini.forward(52, 20) == geoproof.operation(9806, own, ellipsoid="GRS 1980").forward(52, 20)[::-1]
    with pytest.raises(GeoproofError, match="works on geocentric X"):
        uniform.changed(from_operation(1314), method=1033)
