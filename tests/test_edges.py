"""Every method at the edges of its domain and beyond: a right number or NaN, and no warning from NumPy."""

from functools import cache

import numpy as np
import pytest

import geoproof
from geoproof.formulas.catalogue import definition
from geoproof.runtime.distortion import is_projection
from geoproof.runtime.operation import Operation
from geoproof.verify.subject import Trial, bind_values

pytestmark = pytest.mark.filterwarnings("error")


def starts_with(axes, *names):
    return tuple(axis.name for axis in axes[: len(names)]) == names


def is_geographic(axes):
    return starts_with(axes, "latitude", "longitude")


METHODS = list({x.formula_hash: x for x in geoproof.methods() if not x.undefined}.values())
ON_THE_GLOBE = [
    x
    for x in METHODS
    if not x.irreversible
    and (is_geographic(x.inputs) or starts_with(x.inputs, "geocentric X"))
    and not any(axis.kind.discrete for axis in x.outputs)
    and x.outputs[0].kind.name != "longitude"
]


def each(methods):
    return pytest.mark.parametrize("method", methods, ids=lambda x: str(x.code))


@cache
def trials(method):
    """For each parameter set: the operation, a point inside its area, and that point's keyword inputs."""
    found, count = [], len(method.inputs)
    for case in (declared := definition(method.code)).cases:
        binding = bind_values(method, case.values, (case.ellipsoid, case.target_ellipsoid))
        point = Trial(case, binding, declared).points[0]  # the declaration has the axes, and needs no tracing
        given = dict(zip(method.given, point[count:], strict=True))
        found.append((Operation(binding), point[:count], {axis.name: given[axis] for axis in binding.given}))
    return found


def angles(op, kind):
    return [value for parameter, value in op.parameters.items() if parameter.kind.name == kind]


def position(lat, lon):
    lat, lon = np.radians(lat), np.radians(lon)
    return [6.4e6 * x for x in (np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat))]


def apart(axes, one, other):
    if is_geographic(axes):
        one, other = ([*position(*x[:2]), *x[2:]] for x in (one, other))
    return np.linalg.norm(np.subtract(one, other), axis=0)


def globe(op, axes, point):
    """With the poles, the antimeridian, and the parameters' own parallels and meridians and their opposites."""
    lats = [*range(-90, 91, 10), *(sense * x for x in angles(op, "latitude") for sense in (1, -1))]
    lons = [*range(-180, 181, 20), *(x + turn for x in angles(op, "longitude") for turn in (0, 90, 179.999, 180.001))]
    lat, lon = (np.append(x, near) for x, near in zip(np.meshgrid(lats, lons), point[:2], strict=True))
    if is_geographic(axes):
        return [lat, lon, *(np.full(lat.size, x) for x in point[2:])]
    return [np.append(x, near) for x, near in zip(position(lat[:-1], lon[:-1]), point, strict=True)]


@each(ON_THE_GLOBE)
def test_the_whole_globe_closes_or_is_nan(method):
    for op, point, given in trials(method):
        points = globe(op, method.inputs, point)
        misses = apart(method.inputs, points, op.reverse(*op.forward(*points, **given), **given))
        assert misses[-1] < 1e-6
        assert np.nanmax(misses) < 0.5  # on an outline or a polar arc, a nanometre of the map is decimetres


@each(ON_THE_GLOBE)
def test_a_point_off_the_map_is_nan_or_maps_back(method):
    random = np.random.default_rng(7301)
    for op, point, given in trials(method):
        image = op.forward(*point, **given)
        if is_geographic(method.outputs):
            far = globe(op, method.outputs, image)
        else:
            far = [x + random.normal(size=400) * np.logspace(0, 7.1, 400) for x in image]
        sources = op.reverse(*far, **given)
        found = ~np.isnan(sources[0])
        assert found.any()
        if is_geographic(method.inputs):
            found &= np.abs(sources[0]) != 90  # a pole's image may be a line
        assert apart(method.outputs, far, op.forward(*sources, **given))[found].max() < 1e-3


@each(METHODS)
def test_any_array_is_taken_and_left_as_it_was(method):
    op, point, given = trials(method)[0]
    calls = [(op.forward, point, {})]
    image = op.forward(*point, **given)
    calls += [(op.reverse, image, {})] * (not method.irreversible)
    calls += [(op.reverse, image, {"published": True})] * method.has_published_reverse
    for call, (first, *rest), options in calls:
        keywords = given | options
        expected = call(first, *rest, **keywords)
        assert np.isfinite(expected).all()
        assert call(np.array(first), *rest, **keywords) == expected
        strided = np.repeat([first, np.nan, np.inf, -np.inf], 2)[::2]
        strided.flags.writeable = False
        results = np.array(call(strided, *(np.full((2, 1), x) for x in rest), **keywords)).reshape(len(expected), -1, 4)
        np.testing.assert_allclose(results[:, -1, 0], expected, rtol=1e-13, atol=1e-8)
        assert np.isnan(results[..., 1:]).all()
        assert np.shape(call([], *rest, **keywords)) == (len(expected), 0)
        for narrow in (np.float32([first]), np.int32([first])):
            np.testing.assert_array_equal(
                call(narrow, *rest, **keywords), call(narrow.astype(float), *rest, **keywords)
            )
    bad = [np.nan, np.inf, 91, -91] if is_geographic(method.inputs) else [np.nan, np.inf]
    assert np.isnan(op.forward(bad, *point[1:], **given)).all()
    assert np.isnan(op.jacobian(bad, *point[1:], **given)).all()


@each([x for x in ON_THE_GLOBE if is_projection(x) and all(p.kind.numeric for p in x.parameters)])
def test_the_origin_of_a_projection_is_no_singularity(method):
    for op, point, _ in trials(method):
        origin = [*angles(op, "latitude"), point[0]][0], [*angles(op, "longitude"), point[1]][0], *point[2:]
        if abs(origin[0]) == 90:
            continue
        image = op.forward(*origin)
        assert np.isfinite(op.jacobian(*origin)).all() and op.distortion(*origin).areal_scale > 0
        assert apart(method.inputs, origin, op.reverse(*image)) < 1e-6
        if method.has_published_reverse:
            assert np.isfinite(op.reverse(*image, published=True)).all()


@pytest.mark.parametrize("code", [9812, 9815])
def test_hotine_has_a_bounded_slope_at_the_poles(code):
    for op, _, _ in trials(geoproof.method(code)):
        assert np.abs(op.jacobian([90, -90], angles(op, "longitude")[0])).max() < 1e6


def test_transverse_mercator_on_the_moon():
    values = {8801: 0, 8802: 0, 8805: "0.999", 8806: 250000, 8807: 0}
    op = geoproof.operation(9807, values, ellipsoid=geoproof.Ellipsoid(1737400))
    assert op.forward(0, -4) == pytest.approx((128729.3419, 0), abs=5e-5)
    assert op.reverse(*op.forward(0, -4)) == pytest.approx((0, -4), abs=1e-13)


def test_the_centre_of_an_oblique_equal_area_map():
    op = geoproof.operation(9820, {8801: 22, 8802: 146, 8806: 0, 8807: 0}, ellipsoid="WGS 84")
    assert op.reverse(0, 0) == pytest.approx((22, 146), abs=1e-13)


@pytest.mark.parametrize(("code", "metres"), [(9806, 2e-6), (9833, 2e-8)])
def test_newton_does_not_stop_early_beside_a_pole(code, metres):
    op = geoproof.operation(code, {8801: 60, 8802: 0, 8806: 0, 8807: 0}, ellipsoid="WGS 84")
    point = 90 - np.logspace(-9, 0, 2000), np.random.default_rng(1).uniform(-40, 40, 2000)
    assert apart(op.method.inputs, point, op.reverse(*op.forward(*point))).max() < metres
