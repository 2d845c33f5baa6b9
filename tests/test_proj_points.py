"""PROJ's recorded output as outside evidence. The catalogue's own test runs the check on every method."""

import subprocess
import sys
import tomllib
from dataclasses import replace
from pathlib import Path

import pyproj
import pytest

import geoproof
from geoproof.findings import MethodFindings
from geoproof.formulas.catalogue import definition
from geoproof.verify import proj_points
from geoproof.verify.subject import Subject

FILES = {int(path.stem): path for path in sorted(proj_points.FOLDER.glob("*.toml"))}
KNOWN = tomllib.loads((Path(__file__).parent.parent / "tools/proj_differences.toml").read_text("utf-8"))["difference"]


def findings(code):
    method = definition(code)
    found = MethodFindings(code, method.name, "", checks=list(proj_points.agreement(Subject(method))))
    proj_points.credit(method, found)
    return found


def altered(monkeypatch, code, change):
    version, recordings = proj_points.load(FILES[code])
    monkeypatch.setattr(proj_points, "load", lambda path: (version, [change(x) for x in recordings]))
    return findings(code)


def test_agreement_is_evidence():
    found = findings(9802)
    assert [check.passed for check in found.checks] == [True]
    assert found.evidence[0].startswith("agreement with PROJ: ")


def test_two_millimetres_fail_and_are_no_evidence(monkeypatch):
    found = altered(monkeypatch, 9802, lambda x: replace(x, outputs=[[e + 0.002, n] for e, n in x.outputs]))
    assert [check.passed for check in found.checks] == [False] and not found.evidence


def test_a_known_difference_is_no_evidence():
    found = findings(9803)
    assert [(check.name, check.passed) for check in found.checks] == [("known difference from PROJ", True)]
    assert not found.evidence


def test_a_difference_that_is_none_fails(monkeypatch):
    found = altered(monkeypatch, 9802, lambda x: replace(x, difference="PROJ is wrong."))
    assert [check.passed for check in found.checks] == [False]


def test_every_reason_is_in_use():
    for known in KNOWN:
        for code in known["methods"]:
            assert " ".join(known["reason"].split()) in [x.difference for x in proj_points.load(FILES[code])[1]], code


# The parameters that must be zero, for the method or for PROJ.
FIXED = {1024: {8801}, 1026: {8801}, 9804: {8801}, 9808: {8806, 8807}}


@pytest.mark.parametrize("code", FILES)
def test_the_evidence_exercises_every_parameter(code):
    agreeing = [x.parameters for x in proj_points.load(FILES[code])[1] if not x.difference]
    if agreeing:
        idle = {
            int(key)
            for key in agreeing[0]
            if not any(float(x[key]) and list(x.values()).count(x[key]) == 1 for x in agreeing)
        }
        assert idle == FIXED.get(code, set()), geoproof.method(code)


def test_the_recorded_pipelines_give_the_recorded_points():
    assert len(FILES) > 60
    for path in FILES.values():
        version, recordings = proj_points.load(path)
        if version != pyproj.proj_version_str:
            pytest.skip(f"the points were recorded from PROJ {version}")
        for x in (x for x in recordings if "grids=" not in x.pipeline):
            point, wanted = x.inputs[0], x.outputs[0]
            if "helmert" in x.pipeline and "t_epoch" in x.pipeline and len(wanted) == 2:
                point = [*point[:2], 0, point[2]]
            given = pyproj.Transformer.from_pipeline(x.pipeline).transform(*[0, 0] * (len(point) == 1), *point)
            given = given[2:] if len(point) == 1 else given[: len(wanted)]
            assert given == pytest.approx(wanted, rel=1e-11, abs=1e-9, nan_ok=True), (path.name, x.name)


def test_the_check_needs_no_pyproj():
    script = (
        "import sys; sys.modules['pyproj'] = None;"
        "from geoproof.formulas.methods.lambert_conic import lambert_2sp as method;"
        "from geoproof.verify import proj_points, subject;"
        "assert [x.passed for x in proj_points.agreement(subject.Subject(method))] == [True]"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
