"""Planted faults: a seeded sample of the catalogue, and that the measurement is neither blind nor flattering."""

import json
import random
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from sympy import Symbol, cos, sin, sqrt

from geoproof import GeoproofError
from geoproof.derive.solver import DerivationError
from geoproof.findings import MISMATCH, MethodFindings
from geoproof.formulas import COEFFICIENT, LENGTH, PLANE, PLANE_TARGET, Case, equals, exactly, maps, method, parameter
from geoproof.formulas.catalogue import definition, definitions
from geoproof.verify.mutation import run
from geoproof.verify.mutation.faults import exchangeable, faults
from geoproof.verify.mutation.mutants import Mutant, mutants
from geoproof.verify.run import check_examples, verify
from geoproof.verify.subject import Subject

p, q, k = parameter("p", "p", LENGTH), parameter("q", "q", LENGTH), parameter("k", "k", COEFFICIENT)
PLANAR = {
    "parameters": (p, q, k),
    "source": PLANE,
    "target": PLANE_TARGET,
    "cases": [Case("a square", (3, 5, 7), ((1, 9), (1, 9)))],
}
# It leaves q at zero, and so says nothing of how q enters.
WEAK = """format = 1
[[example]]
source = "a test"
parameters = { p = "2", q = "0", k = "3" }
forward = { XS = "5.0000", YS = "7.0000", XT = "17.0000", YT = "7.0000" }
"""
STRONG = WEAK.replace('q = "0"', 'q = "11"').replace('YT = "7.0000"', 'YT = "18.0000"')


def plain(s, XS, YS):
    return k * XS + p, YS + q


def toy(tmp_path, example="", definition=plain, **declaration):
    path = tmp_path / f"{len(list(tmp_path.iterdir()))}.toml"
    path.write_text(example or "format = 1")
    return method(f"Toy {path.stem}", examples=path, **PLANAR | declaration)(definition)


def judged(subject, status="verified", sample=None):
    found = MethodFindings(subject.code, subject.name, status)
    run.enter(subject, found, run.mutate(subject, sample))
    return found


def steps(mutation):
    return {x.step for x in mutation.survivors}


def test_every_kind_of_fault_is_planted():
    x = Symbol("x")
    expr = p * sin(x) ** 2 / 3 + q
    planted = {fault.planted(expr) for fault in faults(expr, exchangeable((p, q, k)))}
    wanted = [
        p * sin(x) ** 2 / 3 - q,
        p * cos(x) ** 2 / 3 + q,
        2 * p * sin(x) ** 2 / 3 + q,
        p * sin(x) ** 3 / 3 + q,
        q * sin(x) ** 2 / 3 + p,
    ]
    assert planted >= set(wanted) and not any(y.has(k) for y in planted)


def test_each_branch_has_its_own_mutants():
    formula = definition(9810).formula
    assert {x.site.branch.name for x in mutants(formula)} == {x.name for x in formula.branches}


def test_a_weak_example_fails_and_a_strong_one_passes(tmp_path):
    weak = judged(toy(tmp_path, WEAK))
    assert weak.status == "failed" and steps(weak.mutation) == {"YT"}
    assert {x.change: x.effect_m for x in weak.mutation.survivors} == {"q made -q": 10, "q made 2*q": 5}
    strong = judged(toy(tmp_path, STRONG))
    assert (strong.status, strong.mutation.score) == ("verified", 1)


@pytest.mark.parametrize(("size", "status"), [("0.0004", "verified"), ("0.0006", "failed")])
def test_the_limit_is_a_millimetre(tmp_path, size, status):
    found = judged(toy(tmp_path, WEAK, cases=[Case("a small q", (3, size, 7), ((1, 9), (1, 9)))]))
    assert found.status == status and found.mutation.survivors[0].effect_m == 2 * float(size)


@pytest.mark.parametrize(
    ("example", "names", "words"),
    [(WEAK, "YT", ""), (WEAK, "XT", "also survive in YT"), (STRONG, "YT", "pins down YT"), ("", "?T", "no outside")],
)
def test_unconfirmed_must_be_exact(tmp_path, example, names, words):
    found = judged(toy(tmp_path, example, unconfirmed=(names, "The example has q = 0.")), "self-consistent")
    assert found.status == ("failed" if words else "self-consistent") and words in found.checks[0].detail


def test_unconfirmed_lowers_the_status_without_mutate():
    found = verify(replace(definition(9616), unconfirmed=("XT", "A note.")))
    assert (found.status, found.unconfirmed) == ("self-consistent", "A note.") and found.evidence


@pytest.mark.parametrize("declared", ["YT", ("YT",), ("", "A note."), ("YT", ""), ([1], "A note.")])
def test_unconfirmed_needs_steps_and_a_note(tmp_path, declared):
    with pytest.raises(GeoproofError, match="names of steps and a note"):
        toy(tmp_path, unconfirmed=declared)


def test_our_own_checks_and_a_reverse_by_signs_kill_nothing(tmp_path):
    def shifted(s, XS, YS):
        return XS + p, YS + q

    mutation = run.mutate(toy(tmp_path, definition=shifted, reverse_signs=(p, q)))
    assert (mutation.killed, mutation.score) == (0, 0) and mutation.survivors


def test_a_published_reverse_does_not_witness_what_it_shares(tmp_path):
    def bulge(x):
        return sqrt(1 + 2 * sin(x) ** 2)

    def forward(s, XS, YS):
        s.c = k**2
        s.w = bulge(YS)
        return s.c * XS * s.w + p, YS

    subject = toy(tmp_path, definition=forward)
    subject.published_reverse(lambda s, XT, YT: ((XT - p) / (s.c * bulge(YT)), YT))
    mutation = run.mutate(subject)
    assert steps(mutation) >= {"c", "w"} and "XT" not in steps(mutation)
    planted = [x for x in mutants(subject.formula) if x.site.name in ("c", "w")]
    assert len([x for x in mutation.survivors if x.step in ("c", "w")]) == len(planted)


def test_a_working_form_neither_kills_nor_mends(tmp_path):
    def forward(s, XS, YS):
        return exactly(sqrt(XS**2 + 2 * XS + 1), XS + 1), YS

    mutation = run.mutate(toy(tmp_path, definition=forward))
    assert not mutation.killed and float("inf") in [x.effect_m for x in mutation.survivors]


def test_a_mutant_with_no_effect_is_counted_apart(tmp_path):
    def forward(s, XS, YS):
        s.unused = XS * p
        return plain(s, XS, YS)

    mutation = run.mutate(toy(tmp_path, STRONG, forward))
    assert (mutation.equivalent, mutation.score) == (3, 1) and mutation.mutants == mutation.killed + 3


def test_a_crash_of_our_derivation_is_no_kill(tmp_path, monkeypatch):
    def crash(_):
        raise DerivationError("lost")

    monkeypatch.setattr(Mutant, "runnable", property(crash))
    mutation = run.mutate(toy(tmp_path, STRONG))
    assert (mutation.killed, mutation.unrunnable) == (0, mutation.mutants)


def test_a_property_closes_a_gap(tmp_path):
    found = judged(toy(tmp_path, WEAK, claims=maps((0, 0), (p, q))))
    assert found.status == "verified" and found.mutation.killed_by["property"] == 2


@pytest.mark.parametrize(("example", "status"), [(WEAK, "failed"), (STRONG, "verified")])
def test_a_method_with_the_same_steps_vouches_only_if_it_is_pinned_down(tmp_path, example, status):
    twin = toy(tmp_path, example)
    assert judged(toy(tmp_path, WEAK, claims=equals(twin, "with the same parameters"))).status == status


def test_the_quick_reading_of_an_example_agrees_with_its_verdicts():
    subject = Subject(definition(9801))
    examples = run.Jury(subject.method).examples
    killed = [x for x in mutants(subject.formula) if any(y.plainly_notices(x) for y in examples)]
    for mutant in random.Random(1).sample(killed, 5):
        found = MethodFindings(9801, "", "")
        check_examples(subject.with_formula(mutant.formula), found)
        assert any(x.verdict == MISMATCH and x.direction == "forward" for x in found.values), str(mutant.fault)


FORMULAS = [code for code, x in definitions().items() if not (x.undefined or x.parent or x.unconfirmed)]


@pytest.mark.parametrize("code", random.Random(7).sample(FORMULAS, 12))
def test_a_sample_of_the_catalogue(code):
    mutation = run.mutate(definition(code), sample=15)
    assert mutation.mutants and not mutation.unrunnable
    assert not mutation.anchored or not [x for x in mutation.survivors if x.effect_m > run.LIMIT]


def test_verify_json_and_the_terminal(cli):
    status, out, _ = cli("verify", 9665, 1025, 9617, "--mutate", "--json")
    gtx, same, madrid = json.loads(out)["methods"]
    assert status == 0 and gtx["mutation"] == same["mutation"] and gtx["mutation"]["score"] == 1
    assert madrid["status"] == "self-consistent" and madrid["mutation"]["survivors"][0]["effect_m"] > 1
    assert "in H_t, H made -H" in cli("verify", 9617, "--mutate")[1]


def test_a_gap_fails_the_command(cli, monkeypatch):
    monkeypatch.setattr(definition(9617), "unconfirmed", None)
    status, out, _ = cli("verify", 9617, "--mutate")
    assert status == 1 and "does not pin down dLon" in out


def test_the_report(cli, tmp_path):
    assert cli("report", 9617, "--mutate", "--out", tmp_path)[0] == 0
    assert "H made -H" in ElementTree.parse(tmp_path / "junit.xml").findtext("testsuite/system-out")
    page = (tmp_path / "methods/9617.html").read_text("utf-8")
    assert "H made -H" in page and "Unconfirmed:" in page
    assert "Largest survivor" in (tmp_path / "index.html").read_text("utf-8")
