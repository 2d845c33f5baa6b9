"""The report's files, and its folder."""

import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
import sympy

import geoproof
from geoproof.derive.mathml import typeset
from geoproof.findings import Erratum, MethodFindings, Value
from geoproof.reports import digits, site, wording
from geoproof.reports.folder import Folder
from geoproof.verify.provenance import provenance


def contents(folder):
    return {str(x.relative_to(folder)): x.read_bytes() for x in folder.rglob("*") if x.is_file()}


def test_two_runs_give_the_same_report(tmp_path):
    for seed in "12":
        command = [sys.executable, "-m", "geoproof", "report", "9624", "9806", "--out", tmp_path / seed]
        subprocess.run(command, check=True, env=os.environ | {"PYTHONHASHSEED": seed})
    assert contents(tmp_path / "1") == contents(tmp_path / "2")
    report = json.loads((tmp_path / "1" / "report.json").read_text("utf-8"))
    assert (report["provenance"]["digits"], len(report["methods"])) == (50, 2)
    assert "does not endorse" in (tmp_path / "1" / "index.html").read_text("utf-8")
    assert len(ElementTree.parse(tmp_path / "1" / "junit.xml").findall("testsuite")) == 2


def test_only_its_own_stale_files_are_removed(cli, tmp_path):
    (tmp_path / "methods").mkdir()
    (tmp_path / "methods" / "notes.html").write_text("mine")
    assert cli("report", 9624, "--out", tmp_path)[0] == cli("report", 1033, "--out", tmp_path)[0] == 0
    assert sorted(x.name for x in (tmp_path / "methods").iterdir()) == ["1033.html", "notes.html"]


@pytest.mark.parametrize("name", ["index.html", "methods", "methods/9624.html"])
def test_someone_elses_file_is_not_overwritten(cli, tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    status, _, err = cli("report", 9624, "--out", tmp_path)
    assert status == 2 and "--out" in err and contents(tmp_path) == {name: b"mine"}


def test_a_manifest_cannot_name_a_file_outside_the_folder(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "precious").write_text("mine")
    (tmp_path / "out" / ".geoproof-files.json").write_text('{"format": 1, "files": ["../precious"]}')
    Folder(tmp_path / "out").replace({"a": "1"})
    assert (tmp_path / "precious").read_text() == "mine"


@pytest.mark.parametrize(("during", "left"), [("write_bytes", b"old"), ("replace", b"new")])
def test_an_interrupted_run_leaves_a_whole_report(tmp_path, monkeypatch, during, left):
    Folder(tmp_path).replace({"a": "old", "b": "old"})
    real = getattr(Path, during)
    monkeypatch.setattr(Path, during, lambda *x: (real(*x), signal.raise_signal(signal.SIGINT))[0])
    with pytest.raises(KeyboardInterrupt):
        Folder(tmp_path).replace({"a": "new", "b": "new"})
    assert {name: x for name, x in contents(tmp_path).items() if name != ".geoproof-files.json"} == {
        "a": left,
        "b": left,
    }


@pytest.mark.parametrize(
    ("printed", "computed", "marked"),
    [
        ('2.543"', '2.74261"', ('2.<mark>543</mark>"', '2.<mark>742</mark>61"')),
        ("3771 793.97m", "3771783.9676", ("3771 7<mark>93.97</mark>m", "37717<mark>83.96</mark>76")),
        ("02 deg 07 min 51.4 sec", "2°07'51.68", ("02 deg 07 min 51.<mark>4</mark> sec", "2°07'51.<mark>6</mark>8")),
        ("1.25e-3", "0.0012712", ("1.2<mark>5</mark>e-3", "0.0012<mark>7</mark>12")),
        ("1.25", "-1.2501", ("<mark>1.25</mark>", "<mark>-1.2501</mark>")),
    ],
)
def test_the_digits_that_differ_are_marked(printed, computed, marked):
    found = digits.compared(Value("forward", "x", "", printed, computed, "erratum", "step", 1, 20))
    assert tuple(str(x).replace("&#34;", '"').replace("&#39;", "'") for x in found) == marked


def test_errata_come_largest_first_with_slips_apart():
    def erratum(name, **fields):
        return Erratum("example", name, "", "", "PROJ", "EPSG 2019", True, reproduced=True, **fields)

    errata = [erratum("small", effect_m=1), erratum("slip", effect_m=5, last_digit=True), erratum("large", effect_m=9)]
    lists = wording.errata_lists([MethodFindings(1, "", "verified", errata=errata)])
    assert [[x.printed for _, x in each.entries] for each in lists] == [["large", "small"], ["slip"]]


def test_a_name_stays_text():
    files = site.top_files([MethodFindings(None, "<b>|../x", "failed")], provenance())
    assert "<b>|" not in files["index.html"] and 'href="methods/b-x.html"' in files["index.html"]
    assert r"\<b>\|../x" in files["conformance.md"]


@pytest.mark.parametrize(
    ("expression", "reads"),
    [
        ("-lon0 + lon", "λ−λ0"),
        ("a - (b + c)*d", "a−d(b+c)"),
        ("(x + y)**2", "(x+y)2"),
        ("(x**2)**y", "(x2)y"),
        ("x*(-y - 1)", "x(−1−y)"),
        ("1 - 3*e**4/64 - e**2/4", "1−e24−3e464"),
        ("theta_p*tF", "tFθ′"),
    ],
)
def test_typesetting_keeps_signs_and_brackets(expression, reads):
    html = typeset(sympy.sympify(expression))
    ElementTree.fromstring(f"<p>{html.replace('<wbr>', '')}</p>")
    assert re.sub("<.*?>", "", html) == reads


def test_a_notebook_shows_a_method_typeset():
    html = geoproof.method(9802)._repr_html_()
    assert "<mfrac>" in html and "Derived reverse" in html and "isometric" in html.partition("Functions used")[2]
