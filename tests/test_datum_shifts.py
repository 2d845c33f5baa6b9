"""Datum shifts and point motion: against PROJ, and where implementations go wrong."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Transformer

import geoproof
from geoproof import GeoproofError
from geoproof.formulas.catalogue import definition
from geoproof.verify.consistency import published_reverse
from geoproof.verify.subject import Subject

# No two values are equal, so that exchanging two shows. The keys are PROJ's.
VALUES = {
    **{8605: ("x", 1243.664), 8606: ("y", -422.935), 8607: ("z", 241.661), 8611: ("s", -48.8214)},
    **{8608: ("rx", 16.007), 8609: ("ry", -18.74), 8610: ("rz", 3.283)},
    **{8617: ("px", 2464351.59), 8618: ("py", -5783466.61), 8667: ("pz", 974809.81)},
    **{1040: ("dx", 0.01), 1041: ("dy", -0.02), 1042: ("dz", 0.03), 1046: ("ds", 0.004)},
    **{1043: ("drx", 0.005), 1044: ("dry", -0.006), 1045: ("drz", 0.007), 1047: ("t_epoch", 1994)},
    1049: ("t_epoch", 2010),
}
PV, CF = "+convention=position_vector", "+convention=coordinate_frame"
FAMILIES = {
    (1031, 1035, 9603): "helmert",
    (1033, 1037, 9606, 1053, 1055, 1054, 1065): f"helmert {PV}",
    (1032, 1038, 9607, 1149, 1056, 1058, 1057, 1066): f"helmert {CF}",
    (1132, 1140, 1133): f"helmert {CF} +exact",
    (1061, 1062, 1063): f"molobadekas {PV}",
    (1034, 1039, 9636): f"molobadekas {CF}",
}
IN_PROJ = {code: name for codes, name in FAMILIES.items() for code in codes}
GEOGRAPHIC = [code for code in IN_PROJ if geoproof.method(code).ellipsoids]
MOLODENSKY = {8605: -134, 8606: -48, 8607: 149, 8654: -23, 8655: "-1.2e-5"}
NEU = {1055: 0.3, 1056: -0.2, 1057: 0.1}
EPOCHS = {"epoch": 1997.0, "target_epoch": 2017.0}
LAT, LON, HEIGHT = np.array([[53.8, -37.8, 0, -16, 71], [2.1, 145, -66, 179.999, -180], [73, 2500, -90, 0, 10]])


def shift(code):
    """The operation, and the keywords of a call."""
    method = geoproof.method(code)
    shapes = {"ellipsoid": "International 1924", "target_ellipsoid": "GRS 1980"} if method.ellipsoids else {}
    op = geoproof.operation(code, {p.code: VALUES[p.code][1] for p in method.parameters}, **shapes)
    return op, {"epoch": 2013.9} if method.given else {}


def position(lat, lon, h=0.0):
    return np.array(geoproof.operation(9602, ellipsoid="GRS 1980").forward(lat, lon, h))


def apart(one, other):
    """Metres between geographic positions, which also holds at the poles and the antimeridian."""
    return np.linalg.norm(position(*one) - position(*other), axis=0).max()


@pytest.mark.parametrize("code", IN_PROJ)
def test_geocentric_shifts_agree_with_proj(code):
    op, when = shift(code)
    step = f"+proj={IN_PROJ[code]} " + " ".join("+{}={}".format(*VALUES[p.code]) for p in op.method.parameters)
    count, epochs = len(op.method.inputs), np.full(5, 2013.9)
    if code in GEOGRAPHIC:
        steps = f"+proj=pipeline +step +proj=cart +ellps=intl +step {step} +step +inv +proj=cart +ellps=GRS80"
        lon, lat, h, _ = Transformer.from_pipeline(steps).transform(LON, LAT, HEIGHT * (count == 3), epochs)
        assert apart(op.forward(*(LAT, LON, HEIGHT)[:count], **when), (lat, lon, h)[:count]) < 1e-6
    else:
        point = position(LAT, LON, HEIGHT)
        theirs = Transformer.from_pipeline(step).transform(*point, epochs)[:3]
        assert np.array(op.forward(*point, **when)) == pytest.approx(np.array(theirs), abs=1e-8, rel=0)


@pytest.mark.parametrize("code", GEOGRAPHIC)
def test_poles_and_antimeridian_come_back(code):
    op, when = shift(code)
    point = ([90, -90, 89.9999, 0, 0, -16], [0, 77, -10, 180, -180, 540], [0, 10, 100, -50, 0, 5])
    point = point[: len(op.method.inputs)]
    there = op.forward(*point, **when)
    assert np.abs(there[1]).max() <= 180
    assert apart(op.reverse(*there, **when), point) < 2e-8


def test_sign_reversal_is_not_the_inverse():
    values = 1243.664, 422.935, 241.661, 16.007083114, -18.7400563071, 3.2832620357, -48.8214
    op, start = geoproof.operation(1033, dict(zip(range(8605, 8612), values, strict=True))), (4240000, 878000, 4668000)
    assert op.reverse(*op.forward(*start)) == pytest.approx(start, abs=5e-9, rel=0)
    assert np.linalg.norm(np.subtract(op.reverse(*op.forward(*start), published=True), start)) > 0.05


@pytest.mark.parametrize(
    "code", [9602, 9603, 1033, 1037, 9606, 1032, 1038, 9607, 1149, 1133, 1034, 1039, 9636, 1061, 1062, 1063, 9604, 9605]
)
def test_the_bound_on_an_approximate_reverse_is_tight(code):
    (check,) = published_reverse(Subject(definition(code)))
    assert 0.93 * check.limit < check.measured <= check.limit


@pytest.mark.parametrize("code", [1033, 1132, 1034, 1066, 9607])
def test_a_scale_that_collapses_space_is_refused(code):
    op, _ = shift(code)
    values = {p.code: x for p, x in op.parameters.items()} | {8611: -1e6}
    with pytest.raises(GeoproofError, match="scale difference must be above"):
        geoproof.operation(code, values, ellipsoid=op.ellipsoid, target_ellipsoid=op.target_ellipsoid)


@pytest.mark.parametrize(("code", "flag"), [(9604, ""), (9605, "+abridged")])
def test_molodensky_agrees_with_proj(code, flag):
    op = geoproof.operation(code, MOLODENSKY, ellipsoid="International 1924")
    step = f"+proj=molodensky +ellps=intl +dx=-134 +dy=-48 +dz=149 +da=-23 +df=-1.2e-5 {flag}"
    lon, lat, h = Transformer.from_pipeline(step).transform(LON, LAT, HEIGHT)
    assert apart(op.forward(LAT, LON, HEIGHT), (lat, lon, h)) < 1e-8


@pytest.mark.parametrize("code", [9604, 9605])
def test_molodensky_has_no_result_where_it_folds(code):
    op = geoproof.operation(code, MOLODENSKY, ellipsoid="WGS 84")
    assert np.isnan(op.forward([90, -90, 89.999, 89.99], 20, 0)[0]).tolist() == [True, True, True, False]
    lon = np.arange(-180, 181, 15)
    assert apart(op.reverse(*op.forward(89.99, lon, 0)), (89.99, lon, 0)) < 2e-8
    with pytest.raises(GeoproofError, match="a \\+ da, must be positive"):
        geoproof.operation(code, MOLODENSKY | {8654: -7e6}, ellipsoid="WGS 84")


@given(st.sampled_from([1035, 9604, 9605]), st.floats(-89, 89), st.floats(-180, 180), st.floats(-5000, 9000))
def test_a_translation_is_mirrored_in_the_equator(code, lat, lon, h):
    keys = [p.code for p in geoproof.method(code).parameters]
    shapes = {"ellipsoid": "WGS 84"} | ({"target_ellipsoid": "Airy 1830"} if code == 1035 else {})
    north, south = (
        geoproof.operation(code, {key: (MOLODENSKY | {8607: tZ})[key] for key in keys}, **shapes) for tZ in (149, -149)
    )
    lat_t, lon_t, h_t = north.forward(lat, lon, h)
    assert apart(south.forward(-lat, lon, h), (-lat_t, lon_t, h_t)) < 2e-8
    assert apart(north.reverse(lat_t, lon_t, h_t), (lat, lon, h)) < 2e-8


def test_point_motion_is_the_same_in_both_domains():
    """Over 7 m the arc of the one and the straight line of the other part by micrometres."""
    curved, straight = (geoproof.operation(code, NEU, ellipsoid="GRS 1980") for code in (1067, 1146))
    start = position(LAT, LON, HEIGHT)
    moved = np.array(straight.forward(*start, **EPOCHS))
    assert np.linalg.norm(moved - start, axis=0) == pytest.approx(20 * 0.14**0.5, abs=1e-8)
    assert np.abs(position(*curved.forward(LAT, LON, HEIGHT, **EPOCHS)) - moved).max() < 3e-5
    assert np.abs(straight.reverse(*moved, **EPOCHS) - start).max() < 1e-8
    assert np.isfinite(straight.jacobian(*start, **EPOCHS)).all()


def test_point_motion_needs_both_epochs_and_a_north():
    curved, straight = (geoproof.operation(code, NEU, ellipsoid="GRS 1980") for code in (1067, 1146))
    with pytest.raises(GeoproofError, match="needs target_epoch="):
        curved.forward(50, 10, 0, epoch=2000)
    assert np.isnan(curved.forward([90, -90], 0, 0, **EPOCHS)).all()
    assert np.isnan(straight.forward(0, 0, 6356752, **EPOCHS)).all()
    assert curved.forward(50, 10, 5, epoch=2000, target_epoch=[2000, 2010])[2].tolist() == [5, 6]


def registered(code, lat, lon):
    if code == 1149:  # PROJ makes nothing of this null translation, and so misses the change of ellipsoid: 0.1 mm
        point = Transformer.from_pipeline("+proj=cart +ellps=GRS80").transform(lon, lat, 0 * lat)
        lon, lat, _ = Transformer.from_pipeline("+proj=cart +ellps=WGS84").transform(*point, direction="INVERSE")
        return lat, lon
    return Transformer.from_pipeline(f"EPSG:{code}").transform(lat, lon)


@pytest.mark.parametrize(("north", "steps"), [(8047, (1147, 1146)), (1588, (1588,)), (8569, (1588, 1149))])
def test_norway_passes_from_one_operation_to_the_other(north, steps):
    target = "GRS 1980" if north == 1588 else "WGS 84"
    op = geoproof.operation(9620, {8659: north, 8660: "EPSG:8046"}, ellipsoid=7022, target_ellipsoid=target)
    lat, lon = np.array([61, 62, 63, 65, 66.0]), np.full(5, 3.0)
    northern = lat, lon
    for step in steps:
        northern = registered(step, *northern)
    ours = np.array(op.forward(lat, lon))
    assert apart(ours[:, 3:], np.array(northern)[:, 3:]) < 1e-5
    assert 1 < apart(ours[:, 1], np.array(northern)[:, 1]) < 5
    assert apart(op.reverse(*ours), (lat, lon)) < 2e-8


def test_norway_in_the_south_follows_the_polynomial_example():
    """EPSG's example for ED50 to ED87 (1), under method 9651, gives 52°30'29.9887"N, 2°00'00.0353"E."""
    op = geoproof.operation(9620, {8659: 8047, 8660: 8046}, ellipsoid=7022, target_ellipsoid="WGS 84")
    expected = registered(1146, 52.5 + 29.9887 / 3600, 2 + 0.0353 / 3600)
    assert apart(op.forward(52.5 + 30 / 3600, 2), expected) < 0.02


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({8659: 1314, 8660: 8046}, "northern operation must be"),
        ({8659: 8047, 8660: 8047}, "southern operation must be"),
        ({8659: 8047.2, 8660: 8046}, "expected an EPSG code"),
        ({8659: 8047}, "missing"),
    ],
)
def test_norway_refuses_operations_that_it_does_not_know(values, message):
    with pytest.raises(GeoproofError, match=message):
        geoproof.operation(9620, values, ellipsoid=7022, target_ellipsoid="WGS 84")


@pytest.mark.parametrize("code", [1036, 1040, 9634])
def test_an_unpublished_method_says_why(code):
    with pytest.raises(GeoproofError, match=r"is undefined: .*program"):
        geoproof.operation(code)
