"""A check that cannot fail is worth nothing: plant faults, and see each one caught."""

import inspect
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from geoproof import GeoproofError, generated
from geoproof.formulas.catalogue import definition
from geoproof.formulas.methods import lambert_conic
from geoproof.verify import example_file
from geoproof.verify.run import verify, verify_subject
from geoproof.verify.subject import Subject, as_module


def edited(source, old, new):
    assert old in source
    return source.replace(old, new, 1)


def with_example(tmp_path, code, old, new):
    path = tmp_path / "edited.toml"
    path.write_text(edited(example_file.path_of(definition(code)).read_text("utf-8"), old, new), "utf-8")
    return verify(replace(definition(code), examples=path))


def failed_checks(found):
    return {check.name for check in found.checks if not check.passed}


def test_a_changed_sign_in_a_formula():
    source = inspect.getsource(lambert_conic)
    found = verify(as_module(edited(source, "- s.r * cos(s.theta)", "+ s.r * cos(s.theta)")).lambert_2sp)
    assert found.status == "failed"
    assert {"published reverse", "generated code is of this formula"} <= failed_checks(found)
    assert {x.symbol for x in found.values if x.verdict == "mismatch" and x.direction == "forward"} == {"N"}


@pytest.mark.parametrize(
    ("old", "new", "symbol"), [("1.000425395", "1.000425396", "D"), ("3962799.45", "3962799.46", "E")]
)
def test_a_changed_last_digit_in_an_example(tmp_path, old, new, symbol):
    found = with_example(tmp_path, 9820, old, new)
    assert found.status == "failed"
    assert symbol in {x.symbol for x in found.values if x.verdict == "mismatch"}


def test_an_erratum_fails_when_the_value_agrees(tmp_path):
    assert "errata hold" in failed_checks(with_example(tmp_path, 1078, 'E = "-2390749.042', 'E = "-2390749.043'))


def test_an_erratum_fails_when_its_correction_is_wrong(tmp_path):
    assert "errata hold" in failed_checks(
        with_example(tmp_path, 1078, 'correct = "-2390749.043', 'correct = "-2390749.047')
    )


def test_a_defining_value_cannot_be_called_rounded(tmp_path):
    with pytest.raises(GeoproofError, match="defining value"):
        with_example(tmp_path, 9820, 'rounded = ["rf"]', 'rounded = ["lat"]')


def test_a_hand_edit_in_generated_code(tmp_path, cli, monkeypatch):
    folder = shutil.copytree(Path(generated.__file__).parent, tmp_path / "generated")
    monkeypatch.setattr(generated, "__file__", str(folder / "__init__.py"))
    assert cli("generate", 9624, "--check")[0] == 0
    path = folder / "epsg_9624.py"
    path.write_text(edited(path.read_text("utf-8"), "    def kernel(", "    A0 += 1e-7\n\n    def kernel("), "utf-8")
    status, out, _ = cli("generate", 9624, "--check")
    assert status == 1 and "epsg_9624.py" in out
    found = verify_subject(Subject(definition(9624), module=as_module(path.read_text("utf-8"))))
    assert failed_checks(found) == {"generated forward"}
