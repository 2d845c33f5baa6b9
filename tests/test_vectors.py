"""Reference points: where they lie, how they are rounded, and the files that hold them."""

import csv
import json
import re
import shutil
import subprocess
import sys
from decimal import Decimal

import mpmath
import numpy as np
import pytest

import geoproof
from geoproof import GeoproofError
from geoproof.auditing.vector_set import rounded

UTM = {8801: 0, 8802: 3, 8805: "0.9996", 8806: 500000, 8807: 0}


def places(made):
    return {point.place: point for point in made}


def test_results_are_correctly_rounded():
    """Against the sphere's Mercator, written out here."""
    made = geoproof.vectors(geoproof.from_crs(3857), 40, decimals=20)
    with mpmath.workdps(60):
        for point in made:
            lat, lon = (mpmath.radians(mpmath.mpf(x)) for x in point.inputs)
            for text, right in zip(
                point.outputs, (6378137 * lon, 6378137 * mpmath.asinh(mpmath.tan(lat))), strict=True
            ):
                assert len(text.partition(".")[2]) == 20
                assert abs(mpmath.mpf(text) - right) <= mpmath.mpf("0.5e-20")


def test_a_tie_goes_to_the_even_digit_and_zero_has_no_sign():
    with mpmath.workdps(50):
        assert [rounded(mpmath.mpf(x), 2) for x in ("0.125", "0.135", "1.005", "-1e-30")] == [
            "0.12",
            "0.14",
            "1.00",
            "0.00",
        ]


def test_a_seed_gives_the_same_points_for_ever():
    op = geoproof.from_crs(27700)
    first, again, other = (geoproof.vectors(op, 30, seed=seed) for seed in (0, 0, 1))
    assert first.text() == again.text() and first.points != other.points
    assert next(x for x in first if x.place == "seeded").inputs == ("59.258190048", "-0.65734248")
    assert [len(geoproof.vectors(op, count)) for count in (1, 7, 30)] == [1, 7, 30]


def test_the_hard_places_are_there_if_they_have_an_image():
    britain = places(geoproof.vectors(geoproof.from_crs(27700), 40))
    assert britain["origin (outside the area)"].outputs == ("400000.000000000", "-100000.000000000")
    assert britain["south-west corner"].inputs == ("49.75", "-9.01")
    assert {"meridian of the origin", "north edge", "north pole (outside the area)"} <= set(britain)
    assert [Decimal(x) for x in places(geoproof.vectors(geoproof.from_crs(3031), 40))["south pole"].outputs] == [0, 0]
    world = geoproof.vectors(geoproof.from_crs(3857), 40)
    assert [x.outputs[0][:13] for x in world if x.place == "antimeridian"] == ["20037508.3427", "-20037508.342"]
    assert not any("pole" in name for name in places(world))


def test_an_area_may_cross_the_antimeridian():
    made = geoproof.vectors(geoproof.from_crs(3460), 40, area="177,-20,-178,-16")
    lat, lon = np.array([x.inputs for x in made if x.place == "seeded"], float).T
    assert (abs(lat + 18) <= 2).all() and (abs(lon) >= 177).all() and lon.min() < 0 < lon.max()


@pytest.mark.parametrize(
    ("method", "parameters", "bounds"),
    [
        (9807, UTM, [-3, -84, 9, 84]),
        (9810, {8801: -90, 8802: 0, 8805: "0.994", 8806: 0, 8807: 0}, [-180, -90, 180, -81.5]),
        (9802, {8821: 90, 8822: 4, 8823: 49, 8824: 51, 8826: 0, 8827: 0}, [-26, 44, 34, 56]),
        (9602, {}, [-180, -90, 180, 90]),
    ],
)
def test_an_area_is_chosen_from_the_parameters(method, parameters, bounds):
    made = geoproof.vectors(geoproof.operation(method, parameters, ellipsoid="WGS 84"), 2)
    assert made.area == {"bounds": bounds, "source": "chosen from the parameters"}


def test_plane_coordinates_take_a_range_each():
    made = geoproof.vectors(geoproof.operation(9656, {8728: "1.5", 8729: -2}), 20, area=(10, 100, 20, 200))
    assert places(made)["high corner"].outputs == ("21.500000000", "198.000000000")


def test_csv_and_json_hold_the_same_digits(cli, tmp_path):
    status, text, _ = cli("vectors", "--crs", 2256, "--count", 12, "--seed", 5)
    assert status == 0 and text.startswith("# geoproof vectors format 1 with 12 points and seed 5\n")
    header, *rows = csv.reader(line for line in text.splitlines() if not line.startswith("#"))
    assert header == ["latitude (degree)", "longitude (degree)", "easting (foot)", "northing (foot)", "place"]
    assert cli("vectors", "--crs", 2256, "--count", 12, "--seed", 5, "--out", tmp_path / "v.json")[:2] == (0, "")
    whole = json.loads((tmp_path / "v.json").read_text(), parse_float=str, parse_int=str)
    assert (whole["format"], whole["operation"]["code"]) == ("1", "2256")
    assert [[*x["input"], *x["output"], x["place"]] for x in whole["points"]] == rows


@pytest.mark.skipif(not shutil.which("gie"), reason="PROJ's gie is not installed")
@pytest.mark.parametrize(
    "operation",
    [
        "--crs 27700",
        "--crs 27572",  # grads, from Paris
        "--crs 2256 --always-xy",  # feet
        "--crs 2065",  # southing, westing
        "--operation 1314",
        "--operation 8049 --epoch 2005.5",
        "--method 9807 --ellipsoid WGS84 " + " ".join(f"--param {key}={x}" for key, x in UTM.items()),
    ],
)
def test_gie_passes_the_vectors_and_fails_each_that_is_moved_a_centimetre(cli, tmp_path, operation):
    def gie(text):
        (tmp_path / "v.gie").write_text(text)
        done = subprocess.run(["gie", tmp_path / "v.gie"], capture_output=True, text=True, timeout=60)
        return [
            int(x)
            for x in re.search(r"total: *(\d+) tests? succeeded.* (\d+) tests? (?i:failed)", done.stdout).groups()
        ]

    def moved(found):
        x = Decimal(found[2])
        return f"expect {found[1]} {x + Decimal('1e-7' if abs(x) <= 90 and abs(float(found[1])) <= 180 else '0.01')}"

    text = cli("vectors", *operation.split(), "--count", 8, "--format", "gie")[1]
    assert gie(text) == [16, 0]
    assert gie(re.sub(r"(?m)^expect (\S+) (\S+)", moved, text)) == [0, 16]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--crs 27700 --count 0", "count must be"),
        ("--crs 27700 --seed -1", "seed must be"),
        ("--crs 27700 --format xml", "csv, json or gie"),
        ("--crs 27700 --area 1,2,3", "4 numbers"),
        ("--crs 27700 --area 0,60,1,50", "not on the Earth"),
        ("--crs 3857 --area 0,90,1,90", "almost no point"),
        ("--crs 27700 --given count=3", "takes no count"),
        ("--operation 8049", "needs epoch"),
        ("--count 3", "exactly one of"),
    ],
)
def test_bad_usage(cli, arguments, message):
    status, out, err = cli("vectors", *arguments.split())
    assert (status, out) == (2, "") and message in err


def test_it_takes_an_operation():
    with pytest.raises(GeoproofError, match="Expected an operation"):
        geoproof.vectors(27700)


def test_the_functions_load_late_and_no_module_hides_them():
    script = """if True:
        import sys, geoproof
        assert not {"sympy", "geoproof.auditing"} & set(sys.modules)
        import geoproof.auditing.run, geoproof.cli.audit, geoproof.cli.vectors
        from geoproof import audit, vectors
        assert callable(audit) and callable(vectors)"""
    subprocess.run([sys.executable, "-c", script], check=True)
