"""Each cause is named for an implementation that has that fault, and none for one that is right.

Where it can be, the wrong implementation is PROJ, set up wrongly: it shares no code with the diagnosis.
"""

import io
import math

import numpy as np
import pytest
from pyproj import Proj, Transformer

import geoproof
from geoproof.auditing.coding_faults import _MERIDIANS
from geoproof.registry.database import query

BRITAIN = "+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996012717 +x_0=400000 +y_0=-100000"
AIRY = f"{BRITAIN} +ellps=airy"
MONTANA = "+proj=lcc +lat_0=44.25 +lon_0=-109.5 +lat_1=49 +lat_2=45 +ellps=GRS80"
BORNEO = "+proj=omerc +lat_0=4 +lonc=115 +alpha=53.31582047222222 +gamma=53.13010236111111 +k=0.99984 +ellps=evrstSS"
ZONE_II = "+proj=lcc +lat_1=46.8 +lat_0=46.8 +k_0=0.99987742 +x_0=600000 +y_0=2200000 +a=6378249.2 +b=6356515"
OSGB = "+x=446.448 +y=-125.157 +z=542.06 +rx=0.15 +ry=0.247 +rz=0.842 +s=-20.489"


def projection(text, scale=1.0):
    proj = Proj(text, preserve_units=True)
    return lambda lat, lon: proj(lon * scale, lat * scale)


def helmert(text):
    steps = f"+proj=pipeline +step +proj=cart +ellps=airy +step +proj=helmert {text} +step +inv +proj=cart +ellps=WGS84"
    transformer = Transformer.from_pipeline(steps)
    return lambda lat, lon: transformer.transform(lon, lat, 0)[1::-1]


def audit(op, function=None, **more):
    op = geoproof.from_crs(op) if isinstance(op, int) else op
    return geoproof.audit(op, python=function, count=24, **more)


RIGHT = projection(AIRY)


@pytest.mark.parametrize(
    ("crs", "wrong", "cause", "words"),
    [
        (2256, projection(f"{MONTANA} +x_0=599999.9999976 +units=us-ft"), "foot", "in US survey feet, not in inter"),
        (2256, projection(f"{MONTANA} +x_0={1968503.937 * 1200 / 3937} +units=us-ft"), "foot", "parameters too"),
        (2256, projection(f"{MONTANA} +x_0={1968503.937 * 1200 / 3937} +units=ft"), "foot", "takes the parameters"),
        (2256, projection(f"{MONTANA} +x_0=599999.9999976"), "length unit", "in metres, not in international feet"),
        (27700, lambda lat, lon: RIGHT(lat, lon)[::-1], "swapped axes", "two target coordinates"),
        (3857, Proj("+proj=webmerc +ellps=WGS84"), "swapped axes", "two source coordinates"),
        (2256, Proj(f"{MONTANA} +x_0=600000"), "swapped axes", "beyond a pole"),
        (27700, lambda lat, lon: RIGHT(lat, -lon), "reversed axis", "longitude"),
        (27700, projection(AIRY, 0.9), "angle unit", "in grads, not in degrees"),
        (27572, projection(ZONE_II), "angle unit", "in degrees, not in grads"),
        (27700, projection(f"{BRITAIN} +ellps=intl"), "ellipsoid", "uses International 1924"),
        (27700, projection(f"{BRITAIN} +ellps=GRS80"), "ellipsoid", "uses GRS 1980"),
        (27700, projection(f"{BRITAIN} +a=6377000 +rf=295"), "ellipsoid", "a = 6377000 m, 1/f = 295 "),
        (27700, projection(f"{BRITAIN} +R=6377563.396"), "sphere", "the semi-major axis"),
        (27700, projection(f"{BRITAIN} +R=6372795"), "sphere", "R = 6372795 m"),
        (27572, projection(f"{ZONE_II} +lon_0=2.33722917", 0.9), "prime meridian", "from Greenwich, not from Paris"),
        (27700, lambda lat, lon: RIGHT(lat, lon + 2.33722917), "prime meridian", "from Paris, not from Greenwich"),
        (29873, projection(f"{BORNEO} +x_0=590476.87 +y_0=442857.65 +no_uoff"), "sibling variant", "(variant A)"),
        (3857, projection("+proj=merc +ellps=WGS84"), "sibling variant", "Mercator"),
        (27700, lambda lat, lon: np.float32(RIGHT(lat, lon)), "single precision", "its results"),
        (27700, lambda lat, lon: RIGHT(*np.float32([lat, lon]).tolist()), "single precision", "that it is given"),
        (27700, projection(AIRY.replace("0.9996012717", "0.9996")), "parameter", "(8805) fits as 0.9996,"),
        (27700, projection(AIRY.replace("400000", "400004.2")), "parameter", "(8806) fits as 400004.2 metre"),
        (27700, projection(AIRY.replace("lon_0=-2", "lon_0=2")), "parameter", "(8802) fits as 2 degree"),
        (2256, projection(f"{MONTANA.replace('=45', '=43')} +x_0=599999.9999976 +units=ft"), "parameter", "as 43 deg"),
    ],
)
def test_a_wrong_projection(crs, wrong, cause, words):
    found = audit(crs, wrong)
    assert not found.passed and found.causes == [cause], found.diagnosis
    assert words in found.diagnosis[0] and "leaves" not in found.diagnosis[0]


def test_a_reverse_that_gives_radians():
    proj = Proj(AIRY)
    found = audit(27700, RIGHT, reverse_python=lambda east, north: proj(east, north, inverse=True, radians=True)[::-1])
    assert [x.passed for x in found.comparisons] == [True, False, False]
    assert found.causes == ["angle unit"] and "in radians, not in degrees" in found.diagnosis[0]


def test_degrees_fed_to_formulas_that_take_radians():
    op = geoproof.operation(9602, ellipsoid=geoproof.Ellipsoid(6371000))

    def wrong(lat, lon, h):
        return (6371000 + h) * np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])

    assert "in radians, not in degrees" in audit(op, wrong).diagnosis[0]


def test_coordinate_frame_for_position_vector():
    op = geoproof.from_operation(1314)
    assert audit(op, helmert(f"{OSGB} +convention=position_vector")).diagnosis == []
    found = audit(op, helmert(f"{OSGB} +convention=coordinate_frame"))
    assert found.causes == ["rotation convention"] and "Position vector against coordinate frame" in found.diagnosis[0]


@pytest.mark.parametrize("code", [1074, 6889])
def test_a_helmert_reverse_of_a_third_kind(code):
    op = geoproof.from_operation(code)
    found = geoproof.audit(op, pyproj=True, count=12, tolerance="0.5 mm")
    assert found.reverse_follows == "neither" and found.causes == ["another reverse"] and found.comparisons[0].passed


def test_one_wrong_rotation():
    found = audit(
        geoproof.from_operation(1314), helmert(f"{OSGB.replace('0.247', '0.274')} +convention=position_vector")
    )
    assert found.causes == ["parameter"] and "Y-axis rotation (8609) fits as 0.274 arc-second" in found.diagnosis[0]


def test_a_wrong_parameter_in_the_reverse_alone():
    proj = Proj(AIRY.replace("0.9996012717", "0.9996"))
    found = audit(27700, reverse_python=lambda east, north: proj(east, north, inverse=True)[::-1])
    assert "fits as 0.9996," in found.diagnosis[0] and "the reverse errors" in found.diagnosis[0]


def test_two_parameters_that_fit_alike_are_both_named():
    first, second = audit(27700, projection(AIRY.replace("lat_0=49", "lat_0=48"))).diagnosis
    assert "(8801) fits as 48 degree" in first and second.startswith("Or, equally: False northing")


def test_arithmetic_in_single_precision():
    def mercator(lat, lon):
        lat, lon, a = np.radians(np.float32(lat)), np.radians(np.float32(lon)), np.float32(6378137)
        return a * lon, a * np.log(np.tan(np.float32(np.pi / 4) + lat / 2))

    op = geoproof.from_crs(3857)
    assert audit(op, mercator).causes == ["single precision"]
    points = [tuple(map(float, x.inputs)) for x in geoproof.vectors(op, 30)]
    table = "".join("{} {} {:.3f} {:.3f}\n".format(*point, *mercator(*point)) for point in points)
    assert geoproof.audit(op, results=io.StringIO(table)).causes == ["single precision"]


def test_a_southern_cone_reversed_as_the_2019_text_prints_it():
    """Without the change of sign, the angle about the apex is half a turn out."""
    op = geoproof.from_crs(3112)
    n = float(op.reference().steps(-30, 140)["n"])

    def wrong(east, north):
        lat, lon = op.reverse(east, north)
        theta = math.radians(n * (lon - 134))
        return lat, 134 + math.degrees(math.atan2(-math.sin(theta), -math.cos(theta))) / n

    found = audit(op, reverse_python=wrong)
    assert found.causes == ["erratum"] and "both arguments change sign" in found.diagnosis[0]


def test_an_erratum_in_a_forward_formula():
    from geoproof.formulas.catalogue import definition
    from geoproof.verify.reference import Reference

    values = {8605: "84.87", 8606: "96.49", 8607: "116.95", 8654: 251, 8655: "1.41927e-5"}
    op = geoproof.operation(9605, values, ellipsoid="WGS 84")
    found = audit(op, Reference(op._binding, 20, definition(9605).as_printed("9605 sign of da")).forward)
    assert found.causes == ["erratum"] and "Abridged Molodensky" in found.diagnosis[0]


@pytest.mark.parametrize(
    "error",
    [
        lambda lat, lon: (0.3 * math.sin(997 * lat), 0.3 * math.cos(991 * lon)),
        lambda lat, lon: (3.0, -5.0),  # two wrong parameters
        lambda lat, lon: (4.2 * (lat == 55.38), 0),
        lambda lat, lon: (0.002 * math.sin(lat), 0),
    ],
)
def test_if_nothing_fits_it_says_so(error):
    found = audit(27700, lambda *point: np.add(RIGHT(*point), error(*point)))
    assert found.causes == ["unknown"] and found.diagnosis[0].startswith("Nothing fits")


def test_a_cause_that_leaves_something_says_how_much():
    found = audit(27700, projection(AIRY.replace("400000", "500000").replace("-100000", "-100002")))
    assert "(8806)" in found.diagnosis[0] and "leaves up to 2 m" in found.diagnosis[0]


@pytest.mark.parametrize("crs", [27700, 2256, 27572, 29873, 3112, 3031])
def test_a_right_one_gets_no_diagnosis(crs):
    found = audit(crs, pyproj=True)
    assert found.passed and found.diagnosis == [] and found.max_error_m < 1e-4


def test_every_prime_meridian_of_the_dataset_is_known():
    assert {name for (name,) in query("SELECT name FROM prime_meridian WHERE auth_name = 'EPSG'")} <= set(_MERIDIANS)
