"""Auditing a file, a command, a function and pyproj; what goes wrong with each; and the report."""

import hashlib
import io
import json
import re
import shutil
import sys
import threading
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pyproj
import pytest

import geoproof
from geoproof.auditing import judge
from geoproof.auditing.sweep import sweep

SHIFT = "--method", 9656, "--param", "8728=10", "--param", "8729=-20", "--area", "0,0,1000,1000", "--count", 8
LARGE = dict(enumerate((1243.664, 422.935, 241.661, 16.007083114, -18.7400563071, 3.2832620357, -48.8214), 8605))


@pytest.fixture(scope="module")
def britain():
    return geoproof.from_crs(27700)


@pytest.fixture(scope="module")
def made(britain):
    return geoproof.vectors(britain, 30)


def of_text(op, text, **more):
    return geoproof.audit(op, results=io.StringIO(text), **more)


def table(*columns, form=".10f"):
    return "".join(",".join(f"{x:{form}}" for x in row) + "\n" for row in zip(*columns, strict=True))


def kinds(found):
    return [problem.kind for problem in found.problems]


LAT, LON = np.array([50.25, 52.5, 54.125, 57.0, 58.75]), np.array([-5.5, 1.25, -2.5, -6.0, -3.125])


@pytest.mark.parametrize("ending", ["csv", "json"])
def test_vectors_with_one_result_replaced(cli, tmp_path, made, ending):
    file = tmp_path / f"results.{ending}"
    made.write(file)
    status, out, _ = cli("audit", "--crs", 27700, "--results", file, "--json")
    found = json.loads(out)
    assert (status, found["format"], found["passed"], found["diagnosis"]) == (0, 1, True, [])
    assert found["provenance"]["sha256"] == {str(file): hashlib.sha256(file.read_bytes()).hexdigest()}
    east = made.points[-1].outputs[0]
    file.write_text(file.read_text().replace(east, f"{float(east) + 4.2:.9f}"))
    status, out, _ = cli("audit", "--crs", 27700, "--results", file, "--json")
    (forward,) = json.loads(out)["comparisons"]
    assert status == 1 and json.loads(out)["max_error_m"] == pytest.approx(4.2, abs=1e-8)
    assert forward["rms_error_m"] == pytest.approx(4.2 / forward["points"] ** 0.5)
    assert (forward["failed"], forward["worst"][0]["where"]) == (1, {"csv": "line 34", "json": "point 30"}[ending])
    assert cli("audit", "--crs", 27700, "--results", file, "--tolerance", "15 ft")[0] == 0


@pytest.mark.parametrize("format", ["csv", "json"])
def test_a_missing_row_and_a_later_format(britain, made, format):
    text = made.text(format)
    found = of_text(britain, re.sub(r".*north-east corner.*\n", "", text))
    assert not found.passed and kinds(found) == ["missing row"] and "had 30 points" in found.problems[0].detail
    with pytest.raises(geoproof.GeoproofError, match="of format 2"):
        of_text(britain, text.replace("format 1", "format 2").replace('"format": 1', '"format": 2'))


def test_bad_rows_and_empty_results_are_findings(britain, made):
    first, second = (",".join(point.outputs) for point in made.points[1:3])
    found = of_text(britain, made.text().replace(first, ",").replace(second, "1x2,3"))
    assert not found.passed and kinds(found) == ["bad row", "no result"]
    assert "line 7" in found.problems[0].detail and "line 6" in found.problems[1].detail


@pytest.mark.parametrize("cell", ["#DIV/0!", "#N/A", "#NAME?", "5\0"])
def test_a_spoilt_first_cell_does_not_hide_its_row(britain, cell):
    found = of_text(britain, f"lat,lon,E,N\n{cell},-2,1,1\n#NOTE! a comment\n49,-2,400000,-100000\n")
    assert kinds(found) == ["bad row"] and found.problems[0].detail.startswith("line 2")


def test_a_wrong_result_outside_the_area_is_shown_but_not_counted(britain, made):
    found = of_text(britain, made.text().replace("400000.000000000,-100000.0", "400007.000000000,-100000.0"))
    assert found.passed and "7 m off" in found.notes[-1]


def test_a_file_as_a_spreadsheet_saves_it(britain, made):
    text = made.text().replace(",", ";").replace(".", ",").replace("\n", "\r\n").replace("-", "−")
    found = geoproof.audit(britain, results=io.BytesIO(text.encode("utf-16")))
    assert found.passed and found.comparisons == of_text(britain, made.text()).comparisons


def test_the_digits_of_a_file_are_allowed_for_but_no_more(britain):
    east, north = britain.forward(LAT, LON)
    rows = "{},{},{:{form}},{:{form}}\n".format

    def audit(form, error=0.0):
        return of_text(britain, "".join(rows(*x, form=form) for x in zip(LAT, LON, east + error, north, strict=True)))

    assert audit(".2f").passed and audit(".7g").passed and "too few digits" in audit(".2f").notes[-1]
    assert not audit(".2f", 0.02).passed and not audit(".4f", 0.0015).passed
    # A dropped zero does not loosen its row, and whole degrees do not excuse a missing datum shift.
    assert not of_text(britain, "49,-2,400000.3,-100000\n" + table(LAT, LON, east, north)).passed
    assert not of_text(geoproof.from_operation(1314), "52,-1,52,-1\n53,-2,53,-2\n").passed


def test_a_file_of_reverse_results(britain):
    east, north = np.rint(britain.forward(LAT, LON))
    lat, lon = np.round(britain.reverse(east, north), 7)
    text = "".join(f"{a:.7f},{b:.7f},{x:.4f},{y:.4f}\n" for a, b, x, y in zip(lat, lon, east, north, strict=True))
    assert of_text(britain, text, reverse=True).passed
    assert of_text(britain, text).causes == ["rounded inputs"]


def test_a_file_with_the_way_back(britain):
    header = "lat,lon,E,N,reverse lat,reverse lon\n"
    found = of_text(britain, header + table(LAT, LON, *britain.forward(LAT, LON), LAT + 1e-6, LON))
    assert [(x.name, x.passed) for x in found.comparisons] == [
        ("forward", True),
        ("reverse", False),
        ("round trip", False),
    ]
    assert found.max_error_m == pytest.approx(0.1113, abs=1e-4)


def test_a_file_with_an_epoch_in_each_row():
    op, epochs = geoproof.from_operation(8049), np.array([1995.0, 2020.5, 2031.25])
    xyz = np.array([[-4052051.0], [4212836.0], [-2545106.0]]) + epochs
    text = "X,Y,Z,target X,target Y,target Z,epoch\n" + table(*xyz, *op.forward(*xyz, epoch=epochs), epochs)
    assert of_text(op, text).passed and not of_text(op, text, epoch=2020.5).passed


def test_the_worst_points_of_a_long_file_are_judged_by_the_reference(britain, monkeypatch):
    monkeypatch.setattr(judge, "BY_REFERENCE", 2)
    east, north = britain.forward(LAT, LON)
    worst = of_text(britain, table(LAT, LON, east + [0, 0, 0, 1, 0], north)).comparisons[0].worst[0]
    assert worst.expected == [float(x) for x in britain.reference().forward(LAT[3], LON[3])]


def test_either_reverse_passes_and_is_named():
    op = geoproof.operation(1033, LARGE)
    exact = geoproof.audit(op, python=op.forward, reverse_python=op.reverse, count=12)
    assert exact.passed and exact.reverse_follows == "exact"
    found = geoproof.audit(op, python=op.forward, reverse_python=lambda *x: op.reverse(*x, published=True), count=12)
    assert found.passed and found.reverse_follows == "published" and found.comparisons[2].closure_m > 0.05
    assert geoproof.audit(op, pyproj=True, count=12).reverse_follows == "neither"


@pytest.mark.skipif(not shutil.which("cs2cs"), reason="PROJ's cs2cs is not installed")
def test_the_real_cs2cs(cli):
    def audit(forward, *more):
        status, out, _ = cli("audit", "--crs", 27700, "--count", 30, "--json", "--command", forward, *more)
        return status, json.loads(out)

    both = "EPSG:4277 EPSG:27700"
    status, found = audit(f"cs2cs -f %.6f {both}", "--reverse-command", f"cs2cs -I -f %.12f {both}")
    assert status == 0 and found["max_error_m"] < 1e-5 and len(found["comparisons"]) == 3
    assert audit(f"cs2cs {both}", "--reverse-command", f"cs2cs -I {both}")[0] == 0  # centimetres, and 52d39'27.253"N
    status, found = audit("cs2cs -r -f %.6f +proj=longlat +ellps=airy +to +proj=utm +zone=30 +ellps=airy")
    assert status == 1 and found["max_error_m"] > 1e6


def program(folder, body):
    (file := folder / "my program.py").write_text(
        f"import os, sys, time\nrows = [x.split() for x in sys.stdin]\n{body}"
    )
    return f"'{sys.executable}' -I -S '{file}'"


@pytest.mark.parametrize(
    ("body", "kind", "words"),
    [
        ("for x, y in rows: print(float(x) + 10, float(y) - 20, 0)", None, ""),
        ("print('N;E')\nfor x, y in rows: print(float(y) - 20, float(x) + 10, sep=';')", None, ""),
        ("print('N\\tE')\nfor x, y in rows: print(float(y) - 20, float(x) + 10, sep='\\t')", None, ""),
        ("sys.exit('no licence')", "crash", "status 1. Its last message: no licence"),
        ("os.kill(os.getpid(), 9)", "crash", "signal 9"),
        ("time.sleep(600)", "hang", "after 3 s"),
        ("while True: print('1 2\\n' * 100000)", "hang", "wrote more than"),
        ("for x, y in rows[1:]: print(x, y)", "missing row", "7 rows for 8 points"),
        ("pass", "missing row", "0 rows"),
        ("for x, y in rows + rows: print(x, y)", "extra row", "16 rows"),
        ("for x, y in rows: print('* * inf')", "no result", "8 of 8"),
        ("print('usage: read the manual')", "missing row", "read the manual"),
    ],
)
def test_commands(cli, tmp_path, body, kind, words):
    limit = 3 if "sleep" in body else 60
    status, out, _ = cli("audit", *SHIFT, "--command", program(tmp_path, body), "--timeout", limit, "--json")
    problems = json.loads(out)["problems"]
    assert (status, [x["kind"] for x in problems]) == ((1, [kind]) if kind else (0, []))
    assert all(words in x["detail"] for x in problems)


def test_no_shell_reads_a_command(cli, tmp_path):
    status, out, _ = cli("audit", *SHIFT, "--command", program(tmp_path, "sys.exit(sys.argv[1])") + " $HOME*")
    assert status == 1 and "Its last message: $HOME*" in out


@pytest.mark.parametrize(
    ("body", "kind"),
    [
        ("print('noise'); return x + 10, y - 20", None),
        ("return x.copy() + 10, y[:] - 20", None),  # arrays only
        ("return x + 10, y - 20 + 0 / x", "crash"),
        ("return x", "crash"),
        ("__import__('os')._exit(0)", "crash"),
        ("while True: pass", "hang"),
    ],
)
def test_functions_by_name(cli, tmp_path, monkeypatch, body, kind):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(f"def shift(x, y):\n    {body}\n")
    status, out, _ = cli("audit", *SHIFT, "--python", "mine:shift", "--timeout", 3 if kind == "hang" else 60, "--json")
    found = json.loads(out)
    assert (status, [x["kind"] for x in found["problems"]]) == ((1, [kind]) if kind else (0, []))
    assert kind or str(tmp_path / "mine.py") in found["provenance"]["sha256"]


def test_a_function_object_that_hangs(britain):
    release = threading.Event()
    found = geoproof.audit(britain, python=lambda lat, lon: release.wait(), timeout=0.05, count=3)
    release.set()
    assert not found.passed and kinds(found) == ["hang"] and found.max_error_m is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--crs 27700", "exactly one of --results"),
        ("--crs 27700 --pyproj --command cat", "exactly one of --results"),
        ("--command cat", "Name an operation"),
        ("--pyproj --always-xy", "exactly one of --crs"),
        ("--crs 27700 --pyproj --tolerance 0", "positive"),
        ("--crs 27700 --pyproj --tolerance 1deg", "is a length"),
        ("--crs 27700 --pyproj --timeout nan", "positive"),
        ("--crs 27700 --pyproj --reverse", "goes with --results"),
        ("--crs 27700 --pyproj --delimiter tab", "reading a table"),
        ("--crs 27700 --results absent.csv", "Cannot read absent.csv"),
        ("--crs 27700 --results absent.csv --seed 3", "has its own"),
        ("--crs 27700 --command ./absent", "Cannot run ./absent"),
        ("--crs 27700 --command 'cat", "cannot be split"),
        ("--crs 27700 --python math", "MODULE:FUNCTION"),
        ("--crs 27700 --python math:absent", "Cannot load math:absent"),
        ("--crs 22700 --pyproj", "cannot run Deir ez Zor"),
        ("--method 9839 --param 8834=5 --param 8835=5 --ellipsoid WGS84 --reverse-command cat", "has no reverse"),
    ],
)
def test_bad_usage(cli, arguments, message):
    status, out, err = cli("audit", *arguments.split())
    assert (status, out) == (2, "") and message in err


def test_the_report(cli, tmp_path):
    command = program(tmp_path, "sys.exit('<script>\\x01&')")
    arguments = "audit", *SHIFT, "--seed", 7, "--command", "cat", "--reverse-command", command, "--out", tmp_path / "r"
    assert cli(*arguments)[0] == 1
    files = {x.name: x.read_bytes() for x in (tmp_path / "r").iterdir()}
    page, found = files["index.html"].decode(), json.loads(files["report.json"])
    assert files["errors-forward.png"].startswith(b"\x89PNG") and 'src="errors-forward.png"' in page
    assert "&lt;script&gt;" in page and "<script>" not in page and "22.4 m" in page
    record = found["provenance"]
    assert (record["seed"], record["count"], record["area"]["bounds"]) == (7, 8, [0, 0, 1000, 1000])
    assert record["versions"]["geoproof"] == geoproof.__version__ and record["sha256"]["points"] in page
    assert [x["value"] for x in found["operation"]["steps"][0]["parameters"]] == [10, -20]
    failures = ElementTree.fromstring(files["junit.xml"]).findall(".//failure")
    assert len(failures) == 2 and "<script>" in failures[1].get("message")
    cli(*arguments)
    assert files == {x.name: x.read_bytes() for x in (tmp_path / "r").iterdir()}


def test_a_report_is_not_written_over_its_input(cli, tmp_path, made):
    made.write(tmp_path / "report.json")
    assert cli("audit", "--crs", 27700, "--results", tmp_path / "report.json", "--out", tmp_path)[0] == 2
    assert (tmp_path / "report.json").read_text() == made.text("json")


def test_the_sweep_finds_what_proj_is_known_for(tmp_path):
    found = sweep(1e-3, 16, codes=[1024, 1028, 1046, 9813, 9817, 9615])
    audits = {x.operation["code"]: x for x in found.audits}
    assert audits[3857].passed and audits[4651].passed and audits[8441].comparisons[2].closure_m > 0.02
    if tuple(map(int, pyproj.proj_version_str.split(".")[:2])) < (9, 8):
        assert audits[4087].causes == ["sphere"] and audits[4087].max_error_m > 20e3
    assert [(x.code, x.reason) for x in found.skipped][-1] == (9615, "no grid file for it is at hand (--grids)")
    found.audits[:] = audits[3857], audits[8441]
    found.write(tmp_path)
    assert json.loads((tmp_path / "report.json").read_text())["passed"] is False
    (link,) = re.findall(r'href="(audit-[^"]+)"', (tmp_path / "index.html").read_text())
    assert "Laborde" in (tmp_path / link).read_text()


def test_the_sweep_takes_the_grids_at_hand(shared):
    found = sweep(1e-3, 8, grids=shared / "grids", codes=[9615])
    assert found.audits and all(x.comparisons[0].passed for x in found.audits)
    assert (
        geoproof.audit(geoproof.from_operation(9890, grids=shared / "grids"), pyproj=True, count=8)
        .comparisons[0]
        .passed
    )
