"""Properties of the generated code across the catalogue, on each method's declared cases."""

import warnings
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import geoproof
from geoproof import units
from geoproof.formulas.catalogue import definitions
from geoproof.registry.uniform import changed, distance, route_of
from geoproof.runtime.distortion import is_projection
from geoproof.verify.subject import bind_values

LIMIT = 1e-7  # metres
# Where six points lie in each range of a case's area. Hypothesis favours the ends, which are poles and edges.
SHARES = arrays(np.float64, (8, 6), elements=st.integers(0, 10**6).map(lambda x: x / 10**6), fill=st.nothing())
few = settings(max_examples=3)

METHODS = [
    info
    for info in geoproof.methods()
    if not info.undefined
    and all(axis.kind == units.EPOCH for axis in info.given)  # a wellbore is a path, not points
    and all(parameter.kind.numeric or parameter.kind == units.CRS_CODE for parameter in info.parameters)
    and all(axis.kind in (units.LATITUDE, units.LONGITUDE, units.LENGTH, units.ORDINATE) for axis in info.inputs)
    and not any(axis.kind.dimension == "hemisphere" for axis in info.outputs)
]


def across(wanted):
    return pytest.mark.parametrize("code", [info.code for info in METHODS if wanted(info)])


@cache
def cases(code):
    info, declared = geoproof.method(code), definitions()[code].cases
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", geoproof.GeoproofWarning)
        return [
            (x, geoproof.Operation(bind_values(info, x.values, (x.ellipsoid, x.target_ellipsoid)))) for x in declared
        ]


def trials(code, shares):
    """Each case's name and operation, with points and keyword inputs in its area."""
    for case, op in cases(code):
        values = [low * (1 - x) + high * x for (low, high), x in zip(np.array(case.area, float), shares, strict=False)]
        if op.method.inputs[0].name == "geocentric X":
            values[:3] = geoproof.operation(9602, ellipsoid="WGS 84").forward(*values[:3])
        count = len(op.method.inputs)
        yield (
            case.name,
            op,
            values[:count],
            {axis.name: x for axis, x in zip(op.method.given, values[count:], strict=True)},
        )


@across(lambda info: not info.irreversible)
@few
@given(SHARES)
def test_round_trip(code, shares):
    for name, op, point, epochs in trials(code, shares):
        route, image = route_of(op), op.forward(*point, **epochs)
        back = op.reverse(*image, **epochs)
        # Where the map flattens the ground, as at a pole of a world map, many points have one float64 image.
        same_image = distance(route.outputs, image, op.forward(*back, **epochs)) < LIMIT / 5
        gaps = distance(route.inputs, point, back)
        assert np.all((gaps < LIMIT) | (same_image & (gaps < 1))), name


@across(lambda info: any(axis.kind == units.LONGITUDE for axis in info.inputs))
@few
@given(SHARES, st.sampled_from([-720, -360, 360, 720]))
def test_longitude_wraps(code, shares, turns):
    for name, op, point, epochs in trials(code, 0.001 + 0.998 * shares):  # the antimeridian itself has two images
        point[1] = point[1] + turns - turns  # so that adding the turns rounds nothing
        turned = [point[0], point[1] + turns, *point[2:]]
        gaps = distance(route_of(op).outputs, op.forward(*point, **epochs), op.forward(*turned, **epochs))
        assert gaps.max() < LIMIT, name


# What changes sign when the earth is mirrored in its equator, besides latitudes: the translation and evaluation point
# along Z, the rotations about X and Y, the rates of those, and a latitude offset.
MIRRORED = {8607, 8667, 8608, 8609, 1042, 1043, 1044, 8601}
NOT_SYMMETRIC = {
    9803: "its rotation has one sense",
    9811: "its coefficients are New Zealand's",
    9816: "its constants are Tunisia's",
    **dict.fromkeys((1041, 1042, 1043, 9819), "the cone's axis lies north of the centre"),
}


def symmetric(info):
    shift = any(parameter.code in (8607, 8601) for parameter in info.parameters) and len(info.parameters) < 16
    return (is_projection(info) or shift) and info.code not in NOT_SYMMETRIC


def mirrored(op):
    values = {p: x for p, x in op.parameters.items() if p.kind.numeric}
    negated = {p.code: -x for p, x in values.items() if p.kind == units.LATITUDE or p.code in MIRRORED}
    half_turn = 0 if op.method.code == 1130 else 180  # there the azimuth is that of the grid's own north
    return changed(op, negated | {p.code: half_turn - x for p, x in values.items() if p.code in (8813, 8814)})


@across(symmetric)
@few
@given(SHARES)
def test_hemispheres_mirror_each_other(code, shares):
    def flipped(axes, point):
        return [-x if axis.role in ("latitude", "northing", "Z") else x for axis, x in zip(axes, point, strict=True)]

    for name, op, point, epochs in trials(code, 0.001 + 0.998 * shares):
        route = route_of(op)
        image = np.array(flipped(route.outputs, op.forward(*point, **epochs)))
        other = np.array(mirrored(op).forward(*flipped(route.inputs, point), **epochs))
        for north in (i for i, axis in enumerate(route.outputs) if axis.role == "northing"):  # but for a false northing
            other[north] += image[north, 0] - other[north, 0]
        assert distance(route.outputs, image, other).max() < 10 * LIMIT, name
