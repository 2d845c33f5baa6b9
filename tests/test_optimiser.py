"""Each pass of the optimiser gives the value of what was written, in fewer or cheaper operations."""

from fractions import Fraction

import numpy as np
import pytest
from sympy import (
    Rational,
    asin,
    asinh,
    atan,
    atan2,
    atanh,
    cos,
    cosh,
    exp,
    log,
    pi,
    sin,
    sinh,
)

import geoproof
from geoproof.codegen.numpy.module import module_source, support_source
from geoproof.codegen.plan import variants
from geoproof.codegen.schedule import reachable
from geoproof.formulas import COEFFICIENT, PLANE, PLANE_TARGET, geodesy, method, parameter, tan, where
from geoproof.units import Exact
from geoproof.verify.machine import Machine
from geoproof.verify.subject import as_module

c = parameter("Constant", "c", COEFFICIENT)
CIRCULAR = {"sin", "cos", "tan", "atan", "atan2", "asin"}
HYPERBOLIC = {"sinh", "cosh", "asinh", "atanh", "exp", "log", "pow"}


def trial(function, irreversible="not asked for"):
    def definition(s, x, y):
        results = function(x, y)
        return results if isinstance(results, tuple) else (results, y)

    return method("Trial", parameters=(c,), source=PLANE, target=PLANE_TARGET, irreversible=irreversible)(definition)


def calls(made, name="forward"):
    """The costly operations of the first variant."""
    nodes = reachable(variants(made, name)[0].results)
    return sorted(x.op for x in nodes if x.op in CIRCULAR | HYPERBOLIC | {"loop"})


def assert_equivalent(made, name, constant):
    module = as_module(module_source(made))
    points = np.random.default_rng(5).uniform(0.05, 0.95, (2, 20))
    with np.errstate(all="ignore"):
        found, _ = getattr(module, name)(np.longdouble(constant.p) / constant.q)(*points)
    machine = Machine(made.formula, [Exact(Fraction(constant.p, constant.q))], 30)
    exact = np.array([machine.run(name, point) for point in points.T.tolist()], dtype=float).T
    np.testing.assert_allclose(found, exact, rtol=2e-15, atol=1e-15)


def complex_series(x, y):
    real = sum(c**k * sin(2 * k * x) * cosh(2 * k * y) for k in (1, 2, 3))
    return x + real, y + sum(c**k * cos(2 * k * x) * sinh(2 * k * y) for k in (1, 2, 3))


FORWARD = {
    "inverse pairs": (lambda x, y: cos(atan2(y, x) + 2 * atan(x) - asin(y) + c), []),
    "hyperbolic pairs": (lambda x, y: cosh(2 * asinh(x) - atanh(y)), []),
    "one tangent": (lambda x, y: sin(x) + y * cos(x) + c, ["tan"]),
    "powers through exp and log": (lambda x, y: exp(-x) ** c, ["exp"]),
    "the Mercator logarithm": (lambda x, y: log(tan(pi / 4 + atan2(x, y + 1) / 2)), ["asinh"]),
    "sine series": (lambda x, y: sum(c**k * sin(2 * k * x) for k in range(1, 6)), ["tan"]),
    "cosine series": (lambda x, y: sum(c**k * cos(2 * k * x) for k in range(1, 6)), ["tan"]),
    "complex series": (complex_series, ["sinh", "tan"]),
    "polynomial": (lambda x, y: x * (1 + x**2 / 3) ** 3 + x**5, []),
    "conformal latitude": (lambda x, y: sinh(geodesy.isometric(atan(x), c)), []),
    "authalic latitude": (lambda x, y: sin(geodesy.authalic(atan(x), c)), []),
    "the parameter's branch": (lambda x, y: where(c > 0, x, sin(x)), []),
}


@pytest.mark.parametrize("name", FORWARD)
def test_forward_pass(name):
    function, expected = FORWARD[name]
    made = trial(function)
    assert calls(made) == expected
    for constant in (Rational(85, 1000), Rational(3, 10)):  # as eccentricities: the last with a series, and one without
        assert_equivalent(made, "forward", constant)


REVERSE = {
    "sine series": (lambda x, y: x + c / 30 * sin(2 * x) + c**2 / 900 * sin(4 * x), False),
    "conformal latitude": (lambda x, y: geodesy.isometric(x, c), False),
    "authalic latitude": (lambda x, y: geodesy.authalic(x, c), False),
    "chord passes": (lambda x, y: x * (1 + c * x**2), True),
    "chord passes in a pair": (lambda x, y: (x * (1 + c * y**2), y * (1 + c * x * y)), True),
}


@pytest.mark.parametrize("name", REVERSE)
def test_reverse_pass(name):
    function, iterates = REVERSE[name]
    made = trial(function, irreversible=None)
    assert ("loop" in calls(made, "reverse")) == iterates
    for constant in (Rational(85, 1000), Rational(3, 10)):
        assert_equivalent(made, "reverse", constant)


def test_a_pole_reverses_where_the_library_rounds_a_tangent_to_one(monkeypatch):
    real = np.tan
    monkeypatch.setattr(np, "tan", lambda x: np.where(np.abs(x) == np.pi / 4, np.sign(x), real(x)))
    monkeypatch.setattr("geoproof.generated.epsg_9806.tangent", as_module(support_source()).tangent)
    op = geoproof.operation(9806, {8801: 0, 8802: 0, 8806: 0, 8807: 0}, ellipsoid=geoproof.Ellipsoid(6371000))
    assert op.reverse(*op.forward(90, 0)) == (90, 0)


def test_a_loop_goes_on_with_the_unsettled_points_alone():
    goals, sizes = np.array([1, 1, 1, 1, 1, 1e4, -1]), []
    loop = as_module(support_source()).Iteration((np.float64(1),), 40, 1e-9, (1,), reads=(goals,))
    for root, goal in loop:
        sizes.append(goal.size)
        loop.advance((root + np.abs(goal) / root) / 2 + (goal < 0) * len(sizes))
    assert sizes[:2] == [7, 2] and sizes[-1] == 1 and len(sizes) == 40
    np.testing.assert_array_equal(loop.result[0], [1, 1, 1, 1, 1, 100, np.nan])


@pytest.mark.parametrize("code", [9806, 9818, 9833])
def test_an_iterated_result_does_not_depend_on_its_neighbours(code):
    op = geoproof.operation(code, {8801: 10, 8802: 0, 8806: 0, 8807: 0}, ellipsoid="WGS 84")
    east, north = np.random.default_rng(3).normal(size=(2, 200)) * np.logspace(0, 7.3, 200)
    alone = [op.reverse(*point) for point in zip(east, north, strict=True)]
    np.testing.assert_array_equal(np.transpose(op.reverse(east, north)), alone)
