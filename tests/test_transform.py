import csv
import io
import os
import subprocess
import sys

import mpmath
import numpy as np
import pytest

import geoproof
from geoproof import GeoproofError
from geoproof.registry.axes import method_axes
from geoproof.tables.job import title
from geoproof.tables.options import Group
from geoproof.tables.reader import open_table

PARAMETERS = {8801: 49, 8802: -2, 8805: "0.9996012717", 8806: 400000, 8807: -100000}
GRID = geoproof.operation(9807, PARAMETERS, ellipsoid="Airy 1830")
OPTIONS = ["--method", 9807, "--ellipsoid", 7001, *(f"--param={key}={x}" for key, x in PARAMETERS.items())]
CLEAN = "name,lat,lon,h\nCafé,50.5,0.5,-12.50\n007,52.25,-1.75,3\n"


def run(text, op=GRID, **options):
    out = io.StringIO()
    summary = geoproof.transform(op, io.StringIO(text), out, report=lambda message: None, **options)
    return list(csv.reader(io.StringIO(out.getvalue()))), summary


def numbers(cells):
    return [float(cell) for cell in cells]


@pytest.fixture
def points(tmp_path):
    (path := tmp_path / "points.csv").write_text(CLEAN, encoding="utf-8")
    return path


def test_results_replace_the_coordinates_and_lose_no_digit(cli, points):
    status, out, err = cli("transform", *OPTIONS, points)
    header, first, second = csv.reader(io.StringIO(out))
    assert (status, err, header) == (0, "", ["name", "easting", "northing", "h"])
    assert numbers(first[1:3]) == pytest.approx([577274.99, 69740.50], abs=0.01)  # EPSG's example
    assert numbers(second[1:3]) == [x[1] for x in GRID.forward([50.5, 52.25], [0.5, -1.75])]
    assert [first[::3], second[::3]] == [["Café", "-12.50"], ["007", "3"]]
    back, _ = run(out, reverse=True)
    assert back[0] == ["name", "latitude", "longitude", "h"]
    assert numbers(back[1][1:3]) == pytest.approx([50.5, 0.5], abs=1e-13)


def test_a_spreadsheets_file_gives_what_the_clean_one_gives(cli, points, monkeypatch):
    saved = "Survey;;;\r\nname;Lat;LONG;h\r\nCafé;50°30'N;0,5;−12,50\r\n;;;\r\n007;52,25;1 45 W;3\r\n".encode("utf-16")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(saved)))
    assert cli("transform", *OPTIONS) == cli("transform", *OPTIONS, points)


def test_results_are_in_the_operations_order_whatever_the_inputs_was():
    assert run("lon,id,lat\n-2,A,49")[0][0] == ["easting", "northing", "id"]
    assert numbers(run("49 -2")[0][0]) == pytest.approx([400000, -100000], abs=1e-8)
    assert run("lat,lon,Easting\n49,-2,1", keep_input=True)[0][0][2:] == [
        "Easting",
        "output easting",
        "output northing",
    ]


def test_rows_without_a_result_keep_their_place_and_set_the_status(cli, points):
    points.write_text("name,lat,lon\nA,95,0\nB,50,0\n")
    status, out, err = cli("transform", *OPTIONS, points)
    assert (status, out.splitlines()[1]) == (1, "A,,")
    assert err.startswith("geoproof: line 2: ") and "latitude" in err
    points.write_text("name,lat,lon\nA,95,0\nB,50,0\n\nC,5O,0\n")
    status, out, err = cli("transform", *OPTIONS, points)
    assert (status, out.splitlines()[3]) == (2, "C,,")
    assert "line 5: latitude (column 2)" in err and "of 3 rows, 1 could not be read and 1 had no result" in err


def test_a_formula_stays_text():
    rows, _ = run("=cmd,lat,lon,dh\n@A1,50,0,-0.5\n")
    assert [rows[0][0], rows[1][0], rows[1][3]] == ["'=cmd", "'@A1", "-0.5"]


def test_digits_come_from_the_reference_with_exact_inputs():
    rows, summary = run("lat,lon\n50.1,0°20'E\n95,0", digits=30)
    expected = GRID.reference(50).forward("50.1", "0°20'E")
    assert rows[1] == [mpmath.nstr(x, 30, strip_zeros=False) for x in expected]
    assert (rows[2], summary.failed) == (["", ""], 1)
    back, _ = run(",".join(rows[1]), digits=25, reverse=True)
    assert back == [["50.1" + "0" * 22, "0." + "3" * 25]]


def test_the_published_reverse():
    values = dict(zip(range(8605, 8612), [1243.664, 422.935, 241.661, 16, -18, 3, -48.8], strict=True))
    helmert, point = geoproof.operation(1033, values), (4240000, 878000, 4668000)
    published, exact = (
        numbers(run("4240000 878000 4668000", helmert, reverse=True, published=x)[0][0]) for x in (1, 0)
    )
    assert published == list(helmert.reverse(*point, published=True))
    assert np.abs(np.subtract(published, exact)).max() > 0.01


@pytest.mark.parametrize(("text", "reverse"), [("lat,lon\n49,-2", False), ("E,N\n400000,-100000", True)])
def test_scale_and_convergence(text, reverse):
    (header, row), _ = run(text, reverse=reverse, scale=True, convergence=True)
    assert header[2:] == ["meridional scale", "parallel scale", "convergence"]
    assert row[2:] == ["0.9996012717", "0.9996012717", "0"]


def test_uncertainty_is_in_metres_and_comes_back():
    (header, row), _ = run("lat,lon\n49,-2", sigma="1,2 cm")
    assert header[2:] == ["sigma easting", "sigma northing", "correlation"]
    assert numbers(row[2:]) == pytest.approx([0.02 * 0.9996012717, 0.9996012717, 0], rel=1e-5)
    rows, _ = run("sd_lon,lat,lon,sigma_lat (mm)\n0.3,60,4,100", uncertainty=True)
    assert abs(float(rows[1][4])) > 0.1
    back, _ = run("\n".join(map(",".join, rows)), uncertainty=True, reverse=True)
    assert back[0] == ["latitude", "longitude", "sigma latitude", "sigma longitude", "correlation"]
    assert numbers(back[1]) == pytest.approx([60, 4, 0.1, 0.3, 0], abs=1e-5)
    _, summary = run("lat,lon,sd lat,sd lon,correlation\n50,0,-1,1,0\n50,0,1,1,1.5\n50,0,0,0,0", uncertainty=True)
    assert (summary.bad, summary.failed) == (2, 0)


@pytest.mark.parametrize("digits", [None, 12])
def test_an_epoch_for_each_point_or_for_all(digits):
    values = {p.code: 0 for p in geoproof.method(1053).parameters} | {1040: 1, 1047: 2000}
    drift = geoproof.operation(1053, values)
    rows, _ = run("Epoch,X,Y,Z\n2010,100,0,0\n2020.5,100,0,0", drift, digits=digits)
    assert [numbers(row[:2]) for row in rows[1:]] == [[2010, 110], [2020.5, 120.5]]
    rows, summary = run("Epoch,X,Y,Z\n2010,100,0,0", drift, epoch=2001, digits=digits)
    assert (float(rows[1][1]), len(summary.messages)) == (101, 1)
    with pytest.raises(GeoproofError, match="line 1.*epoch.*--epoch"):
        run("X,Y,Z\n100,0,0", drift)


def test_every_methods_output_header_is_read_again():
    for axes in {x for method in geoproof.methods() for x in (method.inputs, method.outputs) if x}:
        axes = method_axes(axes)
        text = ",".join(["name", *map(title, axes[::-1])]) + "\nA" + ",1" * len(axes)
        with open_table(io.StringIO(text), [Group("point", axes)]) as table:
            assert [x.places for x in table.layout.columns[0]] == [(x,) for x in range(len(axes), 0, -1)], text


def test_units_and_axis_order_of_a_crs():
    pytest.importorskip("pyproj")
    rows, _ = run("lat,lon\n47,-110", geoproof.from_crs(2256))
    assert rows[0] == ["easting (foot)", "northing (foot)"]
    assert numbers(rows[1]) == pytest.approx([1843816.781, 1002948.537], abs=1e-3)
    survey_feet = geoproof.from_crs(2263)
    assert (
        run("E (ft),N (ft)\n1e6,2e5", survey_feet, reverse=True)[0]
        == run("E (ftUS),N\n1e6,2e5", survey_feet, reverse=True)[0]
    )
    paris = geoproof.from_crs(27572)
    for text in ("lat,lon\n52,0", "lat (deg),lon (deg)\n46.8,0", "lat,lon\n46°48'N,0", "lat,lon\n52 N,0 E"):
        assert numbers(run(text, paris)[0][1]) == pytest.approx([600000, 2200000], abs=1e-6)


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_the_input_is_never_written_over(cli, points, link):
    out = points.with_name("link.csv") if link else points
    if link:
        link(points, out)
    status, _, err = cli("transform", *OPTIONS, points, "--out", out)
    assert status == 2 and "also an input" in err
    with points.open("rb") as opened, pytest.raises(GeoproofError, match="also an input"):
        geoproof.transform(GRID, opened, out)
    with out.open("a") as appended, pytest.raises(GeoproofError, match="also an input"):
        geoproof.transform(GRID, points, appended)
    assert points.read_text(encoding="utf-8") == CLEAN


def test_an_interrupted_run_leaves_the_old_output(cli, points):
    (out := points.with_name("out.csv")).write_text("old")

    def interrupt(message):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        geoproof.transform(GRID, io.StringIO("50,0\n" * 5000 + "x,0"), out, report=interrupt)
    assert out.read_text() == "old"
    assert sorted(os.listdir(out.parent)) == ["out.csv", "points.csv"]
    assert cli("transform", *OPTIONS, points, "--out", out) == (0, "", "")
    assert out.read_text(encoding="utf-8") == cli("transform", *OPTIONS, points)[1]


def test_rows_are_written_before_the_table_ends():
    source, positions = io.BytesIO(b"50.5,0.5\n" * 20000), []

    class Watcher(io.StringIO):
        def write(self, text):
            positions.append(source.tell())

    assert geoproof.transform(GRID, source, Watcher()).rows == 20000
    assert max(np.diff([0, *positions])) < source.tell() / 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--published"], "--reverse"),
        (["--digits", 0], "--digits"),
        (["--sigma", "1,2,3"], "--sigma"),
        (["--sigma", "-1"], "negative"),
        (["--uncertainty"], "sigma latitude"),
        (["--target-epoch", 2020], "takes no target epoch"),
        (["--reverse"], "easting"),
        (["--columns", "lat"], "--columns"),
        (["--columns", "lat,9"], "column 9"),
        (["--columns", "lat,lonn"], "Did you mean 'lon'"),
        (["--encoding", "hex"], "--encoding"),
        (["--delimiter", "ab"], "--delimiter"),
        (["--decimal", ";"], "--decimal"),
        (["--out", "."], "Cannot write"),
    ],
)
def test_bad_usage(cli, points, arguments, message):
    status, out, err = cli("transform", *OPTIONS, points, *arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_transforming_loads_neither_sympy_nor_the_reader_before_its_time():
    code = """
import io, sys, geoproof
assert "geoproof.tables" not in sys.modules
import geoproof.cli.transform
geoproof.transform(geoproof.operation(9601, {8602: 1}), io.StringIO("1,2"))
assert "sympy" not in sys.modules
"""
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "1.0,3.0\n"
    )


def test_other_columns_of_numbers_take_the_decimal_point():
    rows, _ = run("lat;lon;h;note\n50,5;0;1.234,50;1,5 or so\n50,5;0;1\u00a0234,5;x\n50,5;0;1.234;y")
    assert [row[2:] for row in rows[1:]] == [["1234.50", "1,5 or so"], ["1234.5", "x"], ["1.234", "y"]]
