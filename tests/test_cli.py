import json

import pytest


def test_list(cli):
    status, out, _ = cli("list")
    assert status == 0 and "9807  Transverse Mercator\n" in out


def test_show_says_how_each_step_was_solved(cli):
    status, out, _ = cli("show", "lambert conic conformal (2SP)")
    assert status == 0
    for phrase in ("radius r and angle theta", "step r: undo the product, exp", "Newton on lat", "dE_dlon ="):
        assert phrase in out


def test_verify_json(cli):
    status, out, _ = cli("verify", 9624, "--json")
    report = json.loads(out)
    (method,) = report["methods"]
    assert (status, report["format"], method["code"], method["status"]) == (0, 1, 9624, "verified")
    assert {"direction", "symbol", "source", "printed", "computed", "verdict"} <= set(method["values"][0])
    assert next(x for x in method["checks"] if x["name"] == "round trip")["limit"] == 1e-40


@pytest.mark.parametrize(
    "arguments", [("show", "Krovack"), ("verify", 1), ("generate", "--target", "fortran"), ("nonsense",)]
)
def test_mistakes_exit_with_2(cli, arguments):
    status, out, err = cli(*arguments)
    assert (status, out) == (2, "") and err and "Traceback" not in err
