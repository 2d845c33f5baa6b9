"""The files here are made up, in the layout of IOGP's. Their numbers are EPSG's worked examples, or plain sums."""

import json
import shutil

import pytest

import geoproof
from geoproof import GeoproofError

TOLERANCES = [
    "Cartesian Tolerance: 0.03 metre",
    "Geographic Tolerance: 0.0000003 degree",
    "Round Trip Cartesian Tolerance: 0.006 metre",
    "Round Trip Geographic Tolerance: 0.00000006 degree",
]
PARAMETERS = [f"Parameter {number} {part}" for number in range(1, 6) for part in ("Name", "Value", "Unit")]
BETWEEN = [
    "GIGS Transformation Code",
    "GIGS Source CRS Code",
    "GIGS Target CRS Code",
    "EPSG Transformation Method Name",
]


def write(path, procedure, fields, rows, facts=()):
    head = [f"File: {path.stem}", f"GIGS Test Procedure: {procedure}", *facts, "", "Fields:"]
    head += [f"[{place}]: {field}" for place, field in enumerate(fields)]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes("".join([f"# {x}\t\t\r\n" for x in head] + [x.replace("|", "\t") + "\r\n" for x in rows]).encode())


def columns(crs, unit, *labels, epsg="No direct EPSG equivalent"):
    return [f"{x} (GIGS CRS Code {crs}; GIGS CRS; Made up (x); {unit}; {epsg})" for x in labels]


def geographic(crs, unit="decimal degree", **more):
    return columns(crs, unit, "Latitude", "Longitude", **more)


@pytest.fixture
def suite(tmp_path):
    """Writes a test file beside a set of definitions."""
    definitions = {
        3202: (
            ["GIGS Ellipsoid Code", "GIGS Ellipsoid Name", "Semi-major axis (a)", "Unit Name"]
            + ["Inverse flattening (1/f)", "Semi-minor axis (b)"],
            ["1|oval|6377.563396|kilometre|299.3249646|0"],
        ),
        3204: (["GIGS Datum Code", "GIGS Datum Name", "GIGS/EPSG Ellipsoid Name"], ["11|a|oval", "12|b|WGS 84"]),
        3205: (["GIGS CRS Code", "GIGS CRS Name", "GIGS Datum Code"], ["21|a|11", "22|b|12", "23|b geocentric|12"]),
        3206: (
            ["GIGS Conversion Code", "GIGS Conversion Name", "Conversion Method Name", *PARAMETERS],
            [
                "31|c|Transverse Mercator|Latitude of natural origin|49|degree|Longitude of natural origin|-2.0000|"
                "sexagesimal DMS|Scale factor at natural origin|0.9996012717|Unity|False easting|400|kilometre|"
                "False northing|-100000|metre"
            ],
        ),
        3207: (["GIGS Projected CRS Code", "GIGS Projected CRS Name", "Conversion Code"], ["41|p|31"]),
        3208: (BETWEEN + PARAMETERS, ["51|21|22|Longitude rotation|Longitude offset|-0.5406|sexagesimal degree|NULL"]),
        3210: (["GIGS CRS Code", "GIGS CRS Name", "GIGS Vertical Datum Code"], ["61|h|1", "62|d|2"]),
        3211: (BETWEEN + PARAMETERS, ["71|61|62|Vertical offset|Vertical offset|-5|metre"]),
    }
    for procedure, (fields, rows) in definitions.items():
        write(tmp_path / "user defined" / "ASCII" / f"{procedure}.txt", procedure, fields, rows)
    (tmp_path / "notes.txt").write_bytes(b"\x1f\x8b not GIGS")

    def add(fields, rows, note="Test", procedure=5101, name="any output", facts=TOLERANCES):
        fields = ["Point", *fields, "Conversion Direction", "Value outside tfm grid; should fail"]
        write(tmp_path / "tests" / f"{name}.txt", procedure, fields, rows, [f"Note 1: {note}", *facts])
        return tmp_path

    return add


PROJECTED = geographic(21) + columns(41, "metre", "Northing", "Easting")
EXAMPLE = "50.5|0.5|69740.49|577274.98"


def statuses(folder, **options):
    return [x.status for x in geoproof.gigs(folder, **options).files[0].results]


def test_a_projection_in_the_axis_order_of_the_header(suite, cli):
    folder = suite(PROJECTED, [f"A|{EXAMPLE}|FORWARD", f"B|{EXAMPLE}|REVERSE"])
    status, out, _ = cli("gigs", folder, "--json", "--cycles", 3)
    report = json.loads(out)
    assert (status, report["format"], report["passed"]) == (0, 1, True)
    assert (
        report["files"][0].items() >= {"file": "tests/any output.txt", "points": 2, "failed": 0, "skipped": 0}.items()
    )


def test_each_point_is_judged_in_its_direction_by_the_files_tolerance(suite, cli):
    off = "50.5|0.5|69740.49|577275.008"  # 0.024 m, but 0.00000035 degree
    rows = [f"A|{off}|FORWARD", f"B|{off}|REVERSE", "C|50.5|0.5|69740.53|577274.98|FORWARD", "D|50.5|x|1|2|FORWARD"]
    folder = suite(PROJECTED, [*rows, f"E|{EXAMPLE}|SIDEWAYS", f"F|{EXAMPLE}|FORWARD|TRUE", "G|95|0|||FORWARD|TRUE"])
    assert statuses(folder) == ["passed", "failed", "failed", "failed", "failed", "failed", "passed"]
    status, out, _ = cli("gigs", folder)
    assert status == 1 and "C (line 19): the northing is 0.0377 metre off, where 0.03 is allowed" in out


def test_a_round_trip_can_fail(suite):
    facts = [*TOLERANCES[:3], "Round Trip Geographic Tolerance: 1e-30 degree"]
    rows = [f"A|{50.5 + x * 1e-9}|0.5|69740.49|577274.98|FORWARD" for x in range(20)]
    assert any("round trip" in x.reason for x in geoproof.gigs(suite(PROJECTED, rows, facts=facts)).files[0].results)


def test_a_transformation_against_its_definition_and_in_grads(suite):
    fields = geographic(22, "gradians") + geographic(21)
    rows = ["A|50|10|45|9.9016666667|FORWARD", "B|50|198.9981481481|45|-180|REVERSE"]
    assert statuses(suite(fields, rows, "utilising EPSG Coordinate Operation Method 9601", 5208)) == ["passed"] * 2


def test_geocentric_and_vertical_columns(suite):
    fields = columns(23, "metre", "Geocentric X", "Geocentric Y", "Geocentric Z")
    fields += geographic(22) + columns(22, "metre", "Ellipsoidal height")
    assert statuses(suite(fields, ["A|0|6378147|0|0|90|10|FORWARD"], procedure=5201)) == ["passed"]
    fields = geographic(21) + columns(62, "foot", "Depth") + columns(61, "metre", "Height")
    assert statuses(suite(fields, ["A|0|0|-100|25.48|FORWARD", "B|0|0|-100|25.48|REVERSE"])) == ["passed"] * 2


def test_usgs_files_are_apart_and_input_files_are_not_run(suite):
    suite(PROJECTED, [f"A|{EXAMPLE}|FORWARD"], "outputs based on JHS formulas see separate file for USGS formulas")
    suite(PROJECTED, ["A|50.5|0.5|NULL|NULL|FORWARD"], name="input", facts=[])
    result = geoproof.gigs(suite(PROJECTED, ["A|50.5|0.5|1|2|FORWARD"], "based on USGS formulas", name="other"))
    assert (result.passed, len(result.files), [x.failed for x in result.apart]) == (True, 1, [1])


def test_a_point_without_its_grid_is_skipped_even_if_it_should_fail(suite):
    pytest.importorskip("pyproj")
    fields = geographic(21, epsg="EPSG CRS code 4267") + geographic(22, epsg="EPSG CRS code 4269")
    result = geoproof.gigs(suite(fields, ["A|50|-99|50|-99|FORWARD", "B|0|0|||FORWARD|TRUE"], "Method 9615", 5207))
    assert (result.files[0].skipped, result.passed) == (2, False)
    assert "NTv2_0.gsb" in result.files[0].results[0].reason


def test_an_explanation_holds_only_if_the_run_confirms_it(suite):
    fields, note = geographic(21) + geographic(22), "Method 9601"
    for longitude, status in (("-179.0954", "explained"), ("-179.0", "failed")):
        rows = [f"GIGS-5213-14|0|{longitude}|0|179.9970667|FORWARD"]
        assert statuses(suite(fields, rows, note, 5213)) == [status]


def test_what_cannot_be_run_says_why(suite, cli, tmp_path):
    with pytest.raises(GeoproofError, match="not a folder"):
        geoproof.gigs(tmp_path / "absent")
    with pytest.raises(GeoproofError, match="no output file"):
        geoproof.gigs(tmp_path)
    suite(PROJECTED, [f"A|{EXAMPLE}|FORWARD"])
    with pytest.raises(GeoproofError, match="--definitions"):
        geoproof.gigs(tmp_path / "tests")
    assert geoproof.gigs(tmp_path / "tests", definitions=tmp_path).passed
    suite(geographic(21) + columns(49, "metre", "Easting", "Northing"), [f"A|{EXAMPLE}|FORWARD"], name="output 2")
    suite(PROJECTED, [f"A|{EXAMPLE}|FORWARD"], name="output 3", facts=[])
    status, out, _ = cli("gigs", tmp_path)
    assert status == 2 and "3207 defines 49" in out and "no cartesian tolerance" in out and "1 passed" in out


def test_the_real_files(shared):
    pytest.importorskip("pyproj")
    pytest.importorskip("tifffile")
    result = geoproof.gigs(shared / "gigs", grids=shared / "grids")
    assert result.passed
    assert {x.procedure for x in result.files} == {*range(5101, 5114), 5201, *range(5203, 5214)}
    points = [x for file in result.files for x in file.results]
    explained = "5204-01 5204-07 5204-08 5204-14 5206-16 5207-09 5212-27 5213-14"
    assert [x.point.removeprefix("GIGS-") for x in points if x.status == "explained"] == explained.split()
    assert [x.point for x in points if x.status == "skipped"] == [f"GIGS-5207-{x}" for x in range(23, 64)]
    assert [("USGS" in x.file, x.failed > 0) for x in result.apart] == [(True, True)] * 3


def test_one_grid_of_two_and_no_bin_grid(shared, tmp_path):
    pytest.importorskip("pyproj")
    for path in (*(shared / "gigs").rglob("*520[69]*output.txt"), *(shared / "grids").glob("conus.l?s")):
        shutil.copy(path, tmp_path)
    nadcon, bins = geoproof.gigs(tmp_path, grids=tmp_path, definitions=shared / "gigs" / "definitions").files
    assert (nadcon.passed, nadcon.skipped, bins.skipped) == (24, 25, 8)
