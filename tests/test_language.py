"""The formula language and the derivation, on small methods made for the purpose."""

import pytest
from sympy import Rational, Symbol, cos, pi, sin, sqrt

from geoproof.codegen.numpy.module import module_source
from geoproof.derive import series
from geoproof.derive.explain import summary
from geoproof.formulas import Case, FormulaError, a, method, wrap
from geoproof.formulas.catalogue import definition
from geoproof.formulas.parameters import lon0
from geoproof.verify.run import verify_subject
from geoproof.verify.subject import Subject, as_module


def made(function):
    return method("Trial", parameters=(lon0,), cases=[Case("world", (10,), ((-80, 80), (-160, 180)), {"a": 6371000})])(
        function
    )


def test_an_implicit_step_is_reversed_differentiated_and_generated():
    @made
    def mollweide(s, lat, lon):
        with s.solve(theta=lat):
            s.equate(2 * s.theta + sin(2 * s.theta), pi * sin(lat))
        return sqrt(8) / pi * a * wrap(lon - lon0) * cos(s.theta), sqrt(2) * a * sin(s.theta)

    found = verify_subject(Subject(mollweide, module=as_module(module_source(mollweide))))
    assert [check for check in found.checks if not check.passed] == []
    assert (found.status, found.reverse) == ("self-consistent", "closed form")


@pytest.mark.parametrize(
    ("code", "how"),
    [
        (1033, "closed form"),
        (9602, "closed form"),
        (9819, "Newton on lat"),
        (1078, "Newton on theta and on lat"),
        (9606, "Newton on ht"),
    ],
)
def test_newton_is_used_only_where_needed(code, how):
    assert summary(definition(code)) == how


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda s, lat, lon: (0.5 * lat, lon), "holds the float 0.5"),
        (lambda s, lat, lon: (s.x, lon), "'x' is used before"),
        (lambda s, lat, lon: (lat,), "must return easting, northing"),
        (lambda s, lat, lon: (lat * Symbol("k"), lon), "uses k, not among its parameters"),
        (lambda s, lat, lon: (a * lat, a * sin(lat)), "Cannot solve for lon"),
    ],
)
def test_faults_in_a_definition_are_named(function, message):
    with pytest.raises(FormulaError, match=message):
        summary(made(function))


def test_series_have_their_known_leading_terms():
    """The second is the first coefficient of the footpoint latitude, as EPSG prints it."""
    n = series.N
    assert series.auxiliary_series("conformal", 2) == (-2 * n + Rational(2, 3) * n**2, Rational(5, 3) * n**2)
    assert series.auxiliary_series("rectifying", 3, True)[0] == Rational(3, 2) * n - Rational(27, 32) * n**3
