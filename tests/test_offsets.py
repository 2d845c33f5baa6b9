"""Offsets, heights, axes and units."""

import numpy as np
import pytest
from pyproj import Transformer

import geoproof
from geoproof import GeoproofError, GeoproofWarning

SLOPE = {8617: -17, 8618: 179, 8603: 0.4, 8730: "0.3 arcsec", 8731: "-0.5 arcsec"}


@pytest.mark.parametrize(
    ("code", "values", "point", "expected"),
    [
        (9601, {8602: "106°30'E"}, (90, 100), (90, -153.5)),
        (9601, {8602: 0}, (0, -180), (0, -180)),
        (9619, {8601: -0.5, 8602: -0.25}, (-10, -180), (-10.5, 179.75)),
        (9660, {8601: 0.5, 8602: 0.25, 8603: "10 ft"}, (1, 2, 3), (1.5, 2.25, 6.048)),
        (9618, {8601: 0.5, 8602: 0.25, 8604: 27}, (1, 2, 3), (1.5, 2.25, 30)),
        (1131, {8604: 27}, (1, 2, 30), (1, 2, 3)),
        (1136, {8604: 27}, (1, 2, 30), (1, 2, 3)),
        (9656, {8728: "50 km", 8729: -500000}, (100, 600000), (50100, 100000)),
        (9616, {8603: -0.4}, (2,), (1.6,)),
        (1068, {}, (-300,), (300,)),
        (1104, {"source_unit": "1 m", "target_unit": "1 ftUS"}, (1200,), (3937,)),
        (9843, {}, (500000, 6000000), (6000000, 500000)),
        (9844, {}, (170, -40, 5), (-40, 170, 5)),
    ],
)
def test_forward_and_both_reverses(code, values, point, expected):
    op = geoproof.operation(code, values)
    assert op.forward(*point) == pytest.approx(expected, abs=1e-12, rel=1e-15)
    for published in (False, True):
        back = op.reverse(*expected, published=published)
        assert op.forward(*back) == pytest.approx(expected, abs=1e-12, rel=1e-15)


def test_an_offset_past_a_pole_has_no_result():
    lat, lon = geoproof.operation(9619, {8601: 1, 8602: 1}).forward([89.5, 89, 91], 0)
    assert np.isnan(lat).tolist() == np.isnan(lon).tolist() == [True, False, True]


def test_results_are_not_the_callers_arrays():
    first, second = np.arange(3.0), np.arange(3.0) + 5
    assert not any(
        np.shares_memory(x, y) for x in geoproof.operation(9843).forward(first, second) for y in (first, second)
    )


def test_the_slope_agrees_with_proj_across_the_antimeridian():
    op = geoproof.operation(1046, SLOPE | {1037: 4326}, ellipsoid="WGS 84")
    step = "+proj=vertoffset +ellps=WGS84 +lat_0=-17 +lon_0=179 +dh=0.4 +slope_lat=0.3 +slope_lon=-0.5"
    lat, lon, height = [-15, -19, -19], [177, -178, 182], [5, 5, 5]
    theirs = Transformer.from_pipeline(step).transform(lon, lat, height)[2]
    assert op.forward(lat, lon, height)[2] == pytest.approx(theirs, abs=1e-12)
    assert op.parameter_jacobian(-15, 177, 5).shape == (3, 5)


def test_deprecated_methods_name_their_successors():
    with pytest.warns(GeoproofWarning, match="successor is 1046"):
        geoproof.operation(9657, SLOPE, ellipsoid="GRS 1980")
    with pytest.warns(GeoproofWarning, match="successor is 1104"):
        assert geoproof.operation(1069, {1051: "0.3048"}).forward(1000) == pytest.approx((304.8,), abs=1e-12)


def test_a_unit_of_no_length_is_refused():
    with pytest.raises(GeoproofError, match="must be positive"):
        geoproof.operation(1104, {"source_unit": 1, "target_unit": 0})


def test_a_dropped_height_comes_back_only_by_convention():
    op = geoproof.operation(9659)
    assert op.forward(50, 10, 300) == (50, 10)
    assert op.reverse(50, 10, published=True) == (50, 10, 0)
    with pytest.raises(GeoproofError, match="height is lost"):
        op.reverse(50, 10)
