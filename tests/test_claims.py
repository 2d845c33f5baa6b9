"""Properties, series and relations: they hold, each kind can fail, and nothing false is proved."""

import inspect
from dataclasses import replace
from types import ModuleType

import pytest
from geographiclib.geodesic import Geodesic
from sympy import Rational, cos, pi, sin, sqrt

from geoproof import GeoproofError
from geoproof.derive import series
from geoproof.formulas import (
    CONFORMAL,
    EQUAL_AREA,
    Case,
    a,
    equals,
    equidistant_from,
    maps,
    method,
    quotes,
    true_scale,
    truncates,
    where,
    wrap,
)
from geoproof.formulas.catalogue import definition, definitions
from geoproof.formulas.geodesy import isometric_latitude
from geoproof.formulas.language.claims import Property
from geoproof.formulas.language.quoted import Truncation
from geoproof.formulas.parameters import FE, FN, k0, lat0, lon0
from geoproof.verify import exact_functions
from geoproof.verify.claims import Setting, claims_of
from geoproof.verify.proof import prover
from geoproof.verify.properties import claimed_properties, stated
from geoproof.verify.quoted_series import quoted_series
from geoproof.verify.relations import relations
from geoproof.verify.subject import Subject
from geoproof.verify.truncated_maps import errors, truncated_maps

N = series.N


def mutant(code, old, new):
    """The method, with the formula of an edited copy of its source."""
    sound = definition(code)
    source = inspect.getsource(inspect.getmodule(sound.definition))
    assert old in source
    module = ModuleType("edited")
    exec(source.replace(old, new, 1), vars(module))
    return Subject(sound, vars(module)[sound.definition.__name__].formula)


def failed(checks):
    return [x.name for x in checks if not x.passed]


def proved(subject, claim):
    settings = [(x, Setting.of(x, subject.formula).changed(claim.setting)) for x in subject.trials]
    witnesses = [(setting, setting.placed(claim, x.points[0])) for x, setting in settings]
    return prover.proved_form(claim, stated(claim, subject.formula)[0], witnesses)


def own(definition, claims=(), ellipsoid="WGS 84"):
    case = Case("the tropics", (110, "0.997", 3900000, 900000), ((-25, 25), (90, 130)), ellipsoid)
    return method("Mine", parameters=(lon0, k0, FE, FN), claims=claims, cases=[case])(definition)


def mercator(s, lat, lon):
    return FE + a * k0 * wrap(lon - lon0), FN + a * k0 * isometric_latitude(lat)


def test_every_projection_claims_a_property():
    projections = [x for x in definitions().values() if 8806 in {p.code for p in x.parameters} and not x.undefined]
    projections = [x for x in projections if " & " not in x.name]  # not those that follow a datum shift
    assert len(projections) > 30
    assert [x.code for x in projections if not claims_of(x, Property)] == []


@pytest.mark.parametrize(
    ("code", "old", "new", "name"),
    [
        (9802, "s.theta = s.n * wrap(dlon)", "s.theta = wrap(dlon)", "conformal"),
        (9802, "EF + s.r * sin(s.theta)", "EF - s.r * sin(s.theta)", "conformal"),
        (9802, "s.F = s.m1 /", "s.F = s.m2 /", "true scale at latitude lat1"),
        (9802, "NF + s.rF -", "NF - s.rF -", "(latF, lonF) maps to (EF, NF)"),
        (9835, "a * s.q / (2 * s.k0)", "a * s.q / 2", "equal-area"),
        (1078, '"0.243318"', '"0.243319"', "equal-area"),
        (9807, "s.eta = s.eta0 + across", "s.eta = s.eta0 - across", "conformal"),
        (1119, "s.r = a * s.G - s.M", "s.r = a * s.G - 2 * s.M", "true scale along meridians"),
    ],
)
def test_a_false_property_fails_and_is_not_proved(code, old, new, name):
    subject = mutant(code, old, new)
    assert name in failed(claimed_properties(subject))
    (claim,) = (x for x in claims_of(subject.method, Property) if x.name == name)
    assert proved(Subject(subject.method), claim) and not proved(subject, claim)


def test_equidistance_and_a_bound_can_fail():
    assert failed(claimed_properties(Subject(own(mercator, equidistant_from(FE, FN)))))
    tight = replace(definition(1024), claims=CONFORMAL.within("0.005", "Too little."))
    (check,) = claimed_properties(Subject(tight))
    assert not check.passed and 0.005 < check.measured < 0.0068 and check.basis == "sampled"


def test_a_claim_that_no_case_reaches_fails():
    assert failed(claimed_properties(Subject(own(mercator, CONFORMAL.when(k0 > 2)))))


def test_what_holds_only_over_the_cases_is_sampled():
    def stretched_in_the_north(s, lat, lon):
        E, N = mercator(s, lat, lon)
        return where(lat > pi / 3, 2 * E, E), N

    def true_only_where_the_cosine_is_positive(s, lat, lon):
        s.c = sqrt(1 - sin(lon - lon0) ** 2) / cos(lon - lon0)
        E, N = mercator(s, lat, lon)
        return E, N * s.c

    for formula in stretched_in_the_north, true_only_where_the_cosine_is_positive:
        (check,) = claimed_properties(Subject(own(formula, CONFORMAL)))
        assert (check.passed, check.basis) == (True, "sampled")
    (check,) = claimed_properties(Subject(own(mercator, CONFORMAL)))
    assert (check.passed, check.basis) == (True, "proved")


def test_a_proof_is_bounded_by_work(monkeypatch):
    monkeypatch.setattr(prover, "WORK", 20)
    (check,) = claimed_properties(Subject(own(mercator, CONFORMAL)))
    assert (check.passed, check.basis) == (True, "sampled")


def test_a_proof_passes_through_an_implicit_step():
    def mollweide(s, lat, lon):
        with s.solve(theta=lat):
            s.equate(2 * s.theta + sin(2 * s.theta), pi * sin(lat))
        return FE + a * sqrt(2) * 2 / pi * wrap(lon - lon0) * cos(s.theta), FN + a * sqrt(2) * sin(s.theta)

    (check,) = claimed_properties(Subject(own(mollweide, EQUAL_AREA.on_a_sphere())))
    assert (check.passed, check.basis) == (True, "proved")


@pytest.mark.parametrize("inverse", [False, True])
def test_kruger_beyond_the_printed_order_meets_the_exact_latitudes(inverse):
    ends = [exact_functions.auxiliary(name, 37.5) for name in ("conformal", "rectifying")]
    start, end = ends[:: -1 if inverse else 1]
    mp, n = start.context, exact_functions.F / (2 - exact_functions.F)
    terms = (
        mp.polyval([mp.mpf(x.p) / x.q for x in c.as_poly(N).all_coeffs()], n) * mp.sin(2 * k * start)
        for k, c in enumerate(series.kruger_series(8, inverse), 1)
    )
    assert abs(start + sum(terms) - end) < 1e-23  # n^9 is 1e-25


def test_series_in_the_eccentricity():
    assert series.in_eccentricity(series.rectifying_radius_series(2), 2) == 1 - N / 4 - Rational(3, 64) * N**2


def test_the_exact_cassini_follows_a_geodesic():
    lat, lon, x, _ = map(float, exact_functions.MAPS["Cassini-Soldner"](50, 300))
    end = Geodesic.WGS84.Direct(50, 0, 90, x)
    assert [end["lat2"], end["lon2"]] == pytest.approx([float(v * 180 / pi) for v in (lat, lon)], abs=1e-12)


@pytest.mark.parametrize(
    ("code", "old", "new", "fault"),
    [
        (9807, "49561, 161280", "49562, 161280", "should have 49561/161280"),
        (9807, "- Rational(37, 840) * n**4", "", "has 0, and should have 37/840"),
        (9807, "n**4 / 64", "n**4 / 32", "n**4 has"),
        (9817, "55 * n**5", "56 * n**5", "n**5*sin(2*x)"),
        (1028, "correct=6459601", "correct=6845701", "should have 6459601/860160"),
        (9807, "sin(2 * k * xi) * cosh", "cos(2 * k * xi) * cosh", "cos(2*x) has"),
    ],
)
def test_a_wrong_coefficient_is_named(code, old, new, fault):
    assert not failed(quoted_series(Subject(definition(code))))
    assert fault in " ".join(x.detail for x in quoted_series(mutant(code, old, new)) if not x.passed)


def test_a_truncation_can_fail():
    wrong = mutant(9807, "s.n = f / (2 - f)", "s.n = f / (2 + f)")
    assert "Krüger forward: truncation" in failed(quoted_series(wrong))
    assert len(failed(truncated_maps(wrong))) == 4


@pytest.mark.parametrize("code", [9806, 9807])
def test_the_stated_reach_is_nearly_all_there_is(code):
    subject = Subject(definition(code))
    for claim in claims_of(subject.method, Truncation):
        for limit, distance in claim.reach:
            within, beyond = (max(errors(subject, claim, distance * x))[0] for x in (1, 1.1))
            assert within <= limit < beyond


@pytest.mark.parametrize(
    ("code", "old", "new"), [(9814, "EC + s.R", "EC - s.R"), (9815, "s.B = sphere_exponent(latC)", "s.B = 1")]
)
def test_both_methods_check_a_relation_on_their_own_formula(code, old, new):
    def swiss_is_hotine(subject):
        (check,) = (x for x in relations(subject) if x.related == 9814 + 9815 - code)
        return check

    sound = swiss_is_hotine(Subject(definition(code)))
    assert sound.passed and not sound.by_construction and sound.group == "relation"
    assert not swiss_is_hotine(mutant(code, old, new)).passed


def test_a_relation_by_construction_says_so():
    (check,) = (x for x in relations(Subject(definition(1032))) if x.related == 1033)
    assert check.passed and check.by_construction and "no outside evidence" in check.detail


def test_a_relation_of_ones_own_leaves_the_catalogue_alone():
    mine = own(mercator, [equals(9804, "as printed", {lat0: 0}), equals(9804, "wrongly", {lat0: 0, k0: 1})])
    assert [x.passed for x in relations(Subject(mine))] == [True, False]
    assert not any("Mine" in x.name for x in relations(Subject(definition(9804))))


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        (lambda: "conformal", "is not a claim"),
        (lambda: true_scale(0.9), "float"),
        (lambda: true_scale(along="rivers"), "meridians"),
        (lambda: true_scale(lat=lat0), "lat0, which is not among"),
        (lambda: CONFORMAL.within("wide", ""), "positive number"),
        (lambda: CONFORMAL.given({lat0: 0}), "sets lat0"),
        (lambda: maps((0, 0, 0), (0, 0)), "more inputs"),
        (lambda: maps((0, 0), (0, 0, 0)), "more results"),
        (lambda: equals(9804, "x"), "no value for lat0"),
        (lambda: equals(9804, "x", {"nothing": 0}), "sets nothing"),
        (lambda: equals(1, "x"), "No formula"),
        (lambda: equals(9804, "x", {lat0: 0}, inputs=lambda lat: lat), "change of coordinates"),
        (lambda: quotes("Fourier", "x", of="y", to=("e", 2), bound="1"), "No series"),
        (lambda: quotes("meridian arc", "M", of="lat", to=("e", 2), bound="1"), "lacks the steps"),
        (lambda: truncates("Cassini-Soldner", (0, lon0), reach={"1": 1}, published=True), "no published reverse"),
    ],
)
def test_a_faulty_claim_is_one_clear_error(claim, message):
    with pytest.raises(GeoproofError, match=message):
        subject = Subject(own(mercator, claim()))
        for checks in claimed_properties, quoted_series, truncated_maps, relations:
            list(checks(subject))
