"""The conic, polyconic and cylindrical projections at their edges, and beside PROJ."""

import math

import mpmath
import numpy as np
import pyproj
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational

import geoproof
from geoproof import Ellipsoid, GeoproofError
from geoproof.derive.series import N, auxiliary_series

pytestmark = pytest.mark.filterwarnings("ignore::geoproof.GeoproofWarning")

WGS84, SPHERE = Ellipsoid(a=6378137, rf="298.257223563"), Ellipsoid(a=6371000)
TWO_PARALLELS, ONE_PARALLEL, EQUATOR = (20, 150, 25, 50, 0, 0), (35, 150, 0, 0), (0, 150, 0, 0)
CONE = "+lat_0=20 +lat_1=25 +lat_2=50"
# Parameter values in the method's order, and the same map in PROJ. The central meridian is 150 degrees east.
MAPS = {
    9801: ((35, 150, "0.99", 0, 0), "lcc +lat_0=35 +lat_1=35 +k_0=0.99"),
    9826: ((35, 150, "0.99", 0, 0), "lcc +lat_0=35 +lat_1=35 +k_0=0.99 +axis=wnu"),
    1102: ((35, "0.99", 20, 150, 0, 0), "lcc +lat_0=20 +lat_1=35 +lat_2=35 +k_0=0.99"),
    9802: (TWO_PARALLELS, f"lcc {CONE}"),
    9803: (TWO_PARALLELS, None),
    1051: ((*TWO_PARALLELS, "1.1"), f"lcc {CONE} +k_0=1.1"),
    9817: ((35, 150, "0.99", 0, 0), "lcca +lat_0=35 +k_0=0.99"),
    9822: (TWO_PARALLELS, f"aea {CONE}"),
    1119: (TWO_PARALLELS, f"eqdc {CONE}"),
    9827: (ONE_PARALLEL, "bonne +lat_1=35"),
    9828: (ONE_PARALLEL, "bonne +lat_1=35 +axis=wsu"),
    9818: (ONE_PARALLEL, "poly +lat_0=35"),
    9804: ((0, 150, "0.99", 0, 0), "merc +k_0=0.99"),
    9805: (ONE_PARALLEL, "merc +lat_ts=35"),
    1108: ((35, 20, 150, 0, 0), None),
    1044: ((35, 20, 150, 0, 0), None),
    1026: (EQUATOR, "merc +R_C"),
    9841: ((0, 150, "0.99", 0, 0), "merc +R_C +k_0=0.99"),
    1024: (EQUATOR, "webmerc"),
    9835: (ONE_PARALLEL, "cea +lat_ts=35"),
    9834: (ONE_PARALLEL, "cea +lat_ts=35 +R_A"),
    1028: (ONE_PARALLEL, None),
    9842: (ONE_PARALLEL, None),
    1029: (ONE_PARALLEL, "eqc +lat_ts=35 +R_lat_g=35"),
    9823: (ONE_PARALLEL, "eqc +lat_ts=35 +R_lat_g=35"),
}
MERCATORS = 9804, 9805, 1108, 1044, 1026, 9841, 1024
LAMBERTS = 9801, 9826, 1102, 9802, 9803, 1051
EQUAL_AREAS = 9822, 9834, 9835
CUT_SERIES = {9834: 5e-3}  # metres from PROJ, whose authalic radius is a short series


def make(code, values=None, ellipsoid=WGS84, south=False, **options):
    """With `south`, every latitude among the parameters changes sign."""
    pairs = zip(geoproof.method(code).parameters, values or MAPS[code][0], strict=True)
    parameters = {p.code: -x if south and p.name.startswith("Latitude") else x for p, x in pairs}
    return geoproof.operation(code, parameters, ellipsoid=ellipsoid, **options)


def world(limit=89):
    return np.meshgrid(np.linspace(-limit, limit, 31), np.linspace(-179, 179, 29))


def round_trip(op, lat, lon):
    """The largest miss in metres; NaN if a point is lost."""
    back_lat, back_lon = op.reverse(*op.forward(lat, lon))
    across = ((back_lon - lon + 180) % 360 - 180) * np.cos(np.radians(lat))
    return 111e3 * np.max(np.hypot(back_lat - lat, across))


@pytest.mark.parametrize("code", [code for code, (_, text) in MAPS.items() if text])
def test_forward_agrees_with_proj(code):
    lat, lon = world(70)
    theirs = pyproj.Transformer.from_pipeline(f"+proj={MAPS[code][1]} +lon_0=150 +ellps=WGS84").transform(lon, lat)
    assert np.abs(np.subtract(make(code).forward(lat, lon), theirs)).max() < CUT_SERIES.get(code, 1e-6)


@pytest.mark.parametrize("ellipsoid", [WGS84, SPHERE], ids=["ellipsoid", "sphere"])
@pytest.mark.parametrize("south", [False, True], ids=["north", "south"])
@pytest.mark.parametrize("code", MAPS)
def test_the_whole_world_reverses(code, south, ellipsoid):
    limit = 80 if code in EQUAL_AREAS else 89.99  # those maps flatten the polar caps beyond what float64 can undo
    assert round_trip(make(code, ellipsoid=ellipsoid, south=south), *world(limit)) < 1e-7


@pytest.mark.parametrize("code", MAPS)
def test_the_hemispheres_mirror_each_other_and_longitudes_wrap(code):
    north, south = make(code), make(code, south=True)
    turn = -1 if code == 9803 else 1  # its fixed rotation is symmetric about a point, not a line

    @given(st.floats(-80, 80), st.floats(-179, 179), st.sampled_from([-360, 0, 360]))
    def check(lat, dlon, turns):
        x, y = north.forward(lat, 150 + dlon)
        assert south.forward(-lat, 150 + turn * dlon + turns) == pytest.approx((turn * x, -y), abs=1e-6)

    check()


@pytest.mark.parametrize("code", MAPS)
def test_both_edges_of_the_map_reverse_and_beyond_them_is_nothing(code):
    op = make(code)
    west, east = op.forward(40, -30), op.forward(40, 330)
    assert abs(west[0] - east[0]) > 1e6
    assert round_trip(op, 40, np.array([-30, 330])) < 1e-7
    inside = op.forward(40, 329.99)
    assert np.isnan(op.reverse(2 * east[0] - inside[0], 2 * east[1] - inside[1])).all()


@pytest.mark.parametrize("code", MAPS)
def test_a_pole_reverses_unless_it_is_at_infinity(code):
    op, lon = make(code), np.linspace(-179, 179, 29)
    for pole in 90, -90:
        if code in MERCATORS or (code in LAMBERTS and pole < 0):
            assert np.isnan(op.forward(pole, lon)).all()
        else:
            assert round_trip(op, pole, lon) < (0.5 if code in EQUAL_AREAS else 1e-7)


@pytest.mark.parametrize("parallel", [1, 5, -5, -27])
def test_the_pole_is_the_apex_of_even_a_slender_cone(parallel):
    op, pole = make(9801, (parallel, 0, 1, 0, 0)), math.copysign(90, parallel)
    phi = math.radians(parallel)
    apex = 6378137 / math.sqrt(1 - 0.0066943799901413165 * math.sin(phi) ** 2) / math.tan(phi)
    assert op.forward(pole, 100) == pytest.approx((0, apex), abs=1e-6)
    assert op.reverse(*op.forward(pole, 100)) == (pole, 0)


@pytest.mark.parametrize(
    ("code", "values"),
    [
        (9822, (90, 0, 90, 90, 0, 0)),
        (9822, (-90, 0, -40, -90, 0, 0)),
        (1119, (90, 0, 90, 90, 0, 0)),
        (9827, (90, 0, 0, 0)),
        (9827, (-90, 0, 0, 0)),
        (9818, (-90, 0, 0, 0)),
    ],
)
def test_a_pole_as_parameter(code, values):
    op, pole = make(code, values), values[0]
    assert op.forward(pole, 30) == pytest.approx((0, 0), abs=1e-8)
    assert round_trip(op, pole * np.array([1, 0.999999, 0.5, -0.5]), 30) < 1e-7


@pytest.mark.parametrize("code", [9822, 1119])
def test_equal_parallels_are_the_limit_of_close_ones(code):
    equal, close = make(code, (20, 0, 40, 40, 0, 0)), make(code, (20, 0, "39.999", "40.001", 0, 0))
    assert equal.forward(30, 10) == pytest.approx(close.forward(30, 10), abs=1e-3)


@pytest.mark.parametrize(
    ("code", "values", "message"),
    [
        (9801, (0, 0, 1, 0, 0), "equator"),
        (9817, (90, 0, 1, 0, 0), "is a pole"),
        (9826, (40, 0, 0, 0, 0), "scale factor"),
        (1102, (40, 1, -90, 0, 0, 0), "pole opposite"),
        (1051, (*TWO_PARALLELS, 0), "scaling factor"),
        (9822, (0, 0, 30, -30, 0, 0), "opposite"),
        (1119, (0, 0, 0, 0, 0, 0), "opposite"),
        (9804, (-41, 100, 1, 0, 0), "must be zero"),
        (1024, (10, 0, 0, 0), "must be zero"),
        (9805, (90, 0, 0, 0), "is a pole"),
        (1108, (0, 90, 0, 0, 0), "is a pole"),
        (9835, (-90, 0, 0, 0), "is a pole"),
        (1028, (90, 0, 0, 0), "is a pole"),
    ],
)
def test_impossible_parameters_are_refused(code, values, message):
    with pytest.raises(GeoproofError, match=f"(?i){message}"):
        make(code, values)


@pytest.mark.parametrize("code", [9835, 9834, 1028, 1029, 9827, 9818, 9822, 1119])
def test_beyond_a_pole_is_nothing(code):
    op = make(code)
    assert np.isnan(op.reverse(0, op.forward(-90, 150)[1] - 1000)).all()


@pytest.mark.parametrize("published", [False, True])
def test_southern_cones(published):
    albers = geoproof.from_crs(3577)
    assert albers.reverse(762760.051, -3287210.337, published=published) == pytest.approx((-30, 140), abs=3e-8)
    bonne = make(9827, (-60, 0, 0, 0))
    assert bonne.forward(-40, 20) == pytest.approx((1684255.12, 1979739.36), abs=0.005)
    assert bonne.reverse(1684255.12, 1979739.36, published=published) == pytest.approx((-40, 20), abs=1e-7)


def test_pseudo_mercator_keeps_each_side_of_the_antimeridian():
    op = make(1024, (0, 0, 0, 0))
    assert op.forward(22, 180) == pytest.approx((20037508.3428, 2511525.2348), abs=1e-4)
    assert op.forward(22, -180) == pytest.approx((-20037508.3428, 2511525.2348), abs=1e-4)


def test_equidistant_cylindrical_is_ellipsoidal():
    found = make(1028, (0, 0, 0, 0)).forward(71.9993230521, -143.9999611505)
    assert found == pytest.approx((-16030002.350, 7992053.817), abs=1e-3)


@pytest.mark.parametrize("rf", ["298.257223563", "275", "170", "10", "2"])
def test_the_meridian_arc_is_the_integral_at_any_flattening(rf):
    op = make(1028, ellipsoid=Ellipsoid(a=6378137, rf=rf))
    with mpmath.workdps(50):
        e2 = 1 - (1 - 1 / mpmath.mpf(rf)) ** 2
        for lat in -90, 23, 71:
            arc = (
                6378137
                * (1 - e2)
                * mpmath.quad(lambda x, m=e2: (1 - m * mpmath.sin(x) ** 2) ** -1.5, [0, mpmath.radians(lat)])
            )
            assert abs(op.reference(digits=50).forward(lat, 0)[1] - arc) < 1e-40
            assert op.forward(lat, 0)[1] == pytest.approx(float(arc), abs=1e-8)
            assert op.reverse(0, float(arc))[0] == pytest.approx(lat, abs=2e-13)


def test_the_note_on_the_last_coefficient_of_the_published_reverse():
    assert auxiliary_series("rectifying", 7, inverse=True)[-1] == Rational(6459601, 860160) * N**7


@pytest.mark.parametrize("lat", [0, 1e-300, -1e-12, 1e-5])
def test_polyconic_keeps_its_digits_at_the_equator(lat):
    op = make(9818)
    exact = op.reference().forward(lat, 174)
    assert op.forward(lat, 174) == pytest.approx(tuple(map(float, exact)), abs=1e-8)
    assert round_trip(op, lat, 174) < 1e-8


def test_polyconic_has_a_jacobian_and_a_published_reverse_on_the_equator():
    op = make(9818, (0, 0, 0, 0))
    assert op.jacobian(0, 24) == pytest.approx(op.jacobian(1e-7, 24), abs=1e-2)
    assert op.reverse(*op.forward(0, 24), published=True) == pytest.approx((0, 24), abs=1e-13)


def test_polyconic_reverses_up_to_the_pole():
    assert round_trip(make(9818), 90 - np.logspace(-12, 0, 49)[:, None], np.linspace(-179, 179, 29)) < 2e-8


def test_bonne_on_the_equator_is_sinusoidal():
    theirs = pyproj.Proj("+proj=sinu +ellps=WGS84")(100, -50)
    assert make(9827, (0, 0, 0, 0)).forward(-50, 100) == pytest.approx(theirs, abs=1e-7)


def test_pseudo_plate_carree_only_exchanges_the_axes():
    op = geoproof.operation(9825, {})
    assert op.forward(12.3, 200) == (-160, 12.3)
    assert op.reverse(-45.6, 12.3) == (12.3, -45.6)
    assert np.isnan(op.reverse(0, 91)).all()
