"""Every method passes its checks, and is declared as EPSG declares it."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import geoproof
from geoproof import epsg
from geoproof.formulas.catalogue import definitions
from geoproof.reports import site

ROOT = Path(__file__).parent.parent
BORROWED = {1146: [1055, 1056, 1057]}  # the dataset lists no parameters for these, and the method's notes say so
BORROWED[9649] = [8617, 8618, 8696, *epsg.methods()[9645]["parameters"][6:]]


def test_every_method_passes_and_the_committed_summaries_are_fresh(tmp_path):
    done = subprocess.run(
        [sys.executable, "-m", "geoproof", "report", "--out", tmp_path], capture_output=True, text=True
    )
    assert (tmp_path / "report.json").exists(), done.stderr
    methods = json.loads((tmp_path / "report.json").read_text("utf-8"))["methods"]
    assert [x["code"] for x in methods] == sorted(epsg.methods())
    assert [(x["code"], check) for x in methods for check in x["checks"] if not check["passed"]] == []
    assert [(x["code"], value) for x in methods for value in x["values"] if value["verdict"] == "mismatch"] == []
    assert done.returncode == 0
    for name in site.SUMMARIES:
        fresh, committed = ((folder / name).read_text("utf-8").splitlines() for folder in (tmp_path, ROOT / "reports"))
        assert committed == fresh, f"reports/{name} is stale: run `make summaries`"
    assert done.stdout.splitlines()[0] in " ".join((ROOT / "README.md").read_text("utf-8").split())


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
    folders = "codegen", "formulas/language", "geoproof/derive", "geoproof/runtime", "geoproof/verify", "reports"
    sources = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    assert len(sources) > 30
    assert [path.name for path in sources if re.search(rf"(?<![\d.])({codes})(?![\d.])", path.read_text("utf-8"))] == []
