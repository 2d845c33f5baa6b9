"""Every method passes its checks, and is declared as EPSG declares it."""

import re
from pathlib import Path

import pytest

import geoproof
from geoproof import epsg
from geoproof.formulas.catalogue import definitions
from geoproof.reports import terminal
from geoproof.verify.run import verify

ROOT = Path(__file__).parent.parent
BORROWED = {1146: [1055, 1056, 1057]}  # the dataset lists no parameters for these, and the method's notes say so
BORROWED[9649] = [8617, 8618, 8696, *epsg.methods()[9645]["parameters"][6:]]


@pytest.mark.parametrize("code", definitions())
def test_method_passes(code):
    found = verify(definitions()[code])
    assert found.status != "failed", terminal.render([found], detailed=False)


@pytest.mark.parametrize("code", definitions())
def test_declaration_matches_the_dataset(code):
    method, row = definitions()[code], epsg.methods()[code]
    assert geoproof.method(code).name == row["name"]
    if not method.undefined:
        assert sorted(p.code for p in method.parameters if p.code) == sorted(
            row["parameters"] or BORROWED.get(code, [])
        )


def test_the_engine_names_no_method_code():
    codes = "|".join(str(code) for code in epsg.methods() if code > 9000)
    folders = "codegen", "formulas/language", "geoproof/derive", "geoproof/runtime", "geoproof/verify"
    sources = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    assert len(sources) > 30
    assert [path.name for path in sources if re.search(rf"(?<![\d.])({codes})(?![\d.])", path.read_text("utf-8"))] == []
