"""The C source: it passes the checks against the reference, and users can build it on its own."""

import re
import subprocess
from pathlib import Path
from types import ModuleType

import numpy as np
import pytest
from sympy import Abs, Ne, Rational, acosh, cbrt, cos, floor, sign, sin, tanh

import geoproof
from geoproof import generated
from geoproof.codegen.c import printer, source
from geoproof.codegen.numpy.module import module_source
from geoproof.formulas import COEFFICIENT, PLANE, PLANE_TARGET, Case, method, parameter, where
from geoproof.formulas.catalogue import definition
from geoproof.runtime import compiled
from geoproof.runtime.backends import c_kernel, numpy_kernel
from geoproof.runtime.execute import run
from geoproof.verify.generated_code import c_code
from geoproof.verify.subject import Subject

PROGRAM = r"""
#include <stdio.h>
#include "epsg_9602.h"

int main(void)
{
    epsg_9602_parameters wgs84 = {.a = 6378137, .f = 1 / 298.257223563L}, flat = {.a = 6378137, .f = 1};
    epsg_9602_forward_state state;
    double x[] = {53.8, 91}, y[] = {2.1, 0}, z[] = {73, 0};
    const double *in[] = {x, y, z};
    double *out[] = {x, y, z};
    int causes[2];
    if (epsg_9602_forward_init(&state, &wgs84)) return 1;
    printf("%d\n", (int)epsg_9602_forward(&state, 2, in, out, causes));
    printf("%.9f %.9f %.9f %d\n%s\n", x[0], y[0], z[0], x[1] != x[1], epsg_9602_cause(causes[1]));
    puts(epsg_9602_forward_init(&state, &flat));
    printf("%d\n", (int)epsg_9602_forward(&state, 2, in, out, NULL));
    return 0;
}
"""


# Between them: Newton's method, a published reverse, an epoch, and no ellipsoid.
@pytest.mark.parametrize("code", [9806, 1053])
def test_the_checks_against_the_reference(compiler, code):
    checks = list(c_code(Subject(definition(code))))
    assert {"C forward", "C reverse", "C jacobian", "C parameter jacobian"} <= {check.name for check in checks}
    assert [check for check in checks if not check.passed] == []


def test_verify_checks_the_c_code_and_can_fail(compiler, cli, monkeypatch):
    status, out, _ = cli("verify", 9602, "--backend", "c")
    assert (status, bool(re.search(r"passed +C reverse", out))) == (0, True)
    right = source.library_source
    monkeypatch.setattr(source, "library_source", lambda *x: right(*x).replace("57.29577951308232", "57.295779513"))
    compiled._library.cache_clear()
    try:
        status, out, _ = cli("verify", 9602, "--backend", "c")
    finally:
        compiled._library.cache_clear()
    assert (status, bool(re.search(r"(?i)failed +C reverse", out))) == (1, True)


def test_generated_files_build_as_strict_c99(compiler, cli, tmp_path):
    assert cli("generate", 9602, "--target", "c", "--out", tmp_path)[0] == 0
    assert sorted(x.name for x in tmp_path.iterdir()) == ["epsg_9602.c", "epsg_9602.h", "geoproof_support.h"]
    assert cli("generate", 9602, "--target", "c", "--out", tmp_path, "--check")[0] == 0
    (tmp_path / "main.c").write_text(PROGRAM)
    strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]
    subprocess.run(
        [compiler.command[0], *strict, "main.c", "epsg_9602.c", "-lm", "-o", "main"], cwd=tmp_path, check=True
    )
    lines = subprocess.run([tmp_path / "main"], capture_output=True, text=True, check=True).stdout.splitlines()
    expected = geoproof.operation(9602, ellipsoid="WGS 84").forward(53.8, 2.1, 73)
    assert list(map(float, lines.pop(1).split())) == pytest.approx([*expected, 1], abs=5e-9, rel=0)
    assert lines == ["1", "the latitude is beyond a pole", "f must be at least 0 and less than 1", "2"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("generate", 9602, "--target", "c"), "needs --out"),
        (("generate", 9602, "--target", "rust"), "numpy or c"),
        (("verify", 9602, "--backend", "rust"), "'numpy' or 'c'"),
    ],
)
def test_bad_usage(cli, arguments, words):
    status, _, err = cli(*arguments)
    assert (status, words in err) == (2, True)


def test_every_function_that_the_numpy_kernels_call_has_a_c_form():
    text = "".join(path.read_text() for path in Path(generated.__file__).parent.glob("epsg_*.py"))
    called = {name.replace("arc", "a") for name in re.findall(r"(?<![\w.])(?:np\.)?([a-z]\w*)\(", text)}
    called -= {name.replace("arc", "a") for name in re.findall(r"def (\w+)", text)}
    structure = {"tangent", "all", "choose", "floats", "ratio", "where", "logical_not", "power"}
    assert called - structure <= {*printer.LIBM, *printer.SUPPORT, *printer.SETUP_SUPPORT, *printer.IN_PLACE}


def test_rare_operations_nested_loops_and_awkward_names(compiler, monkeypatch):
    c = parameter("A */ constant", "int", COEFFICIENT)
    case = Case("any", ("0.3",), ((-2, 2), (-2, 2)))

    @method("2 trials", parameters=(c,), source=PLANE, target=PLANE_TARGET, cases=[case], irreversible="not asked for")
    def trial(s, x, y):
        s.require(Ne(floor(x), -2) | (y > 1), 'a "quoted" cause??! at 90°')
        with s.solve(root=c):
            s.equate(s.root, cos(s.root) + sign(c))
        s.i = where((x > 0) & ~(y > c), cbrt(Abs(x)), tanh(y) * sign(x))
        s["φ"] = acosh(2 + s.i**2) + s.root
        with s.iterate(count=s["φ"], times=3):
            with s.solve(lanes=y):
                s.equate(s.lanes + sin(s.lanes) / 3, s.count)
            s.count = s.lanes + Rational(1, 2)
        with s.iterate(out=x):
            s.out = y * cos(s.out)
        return s.count, s.out

    monkeypatch.setattr("geoproof.codegen.numpy.module.routine_names", lambda _: ["forward"])
    module = ModuleType("trial")
    exec(module_source(trial), vars(module))
    binding, points = Subject(trial).trials[0].binding, list(np.random.default_rng(2).uniform(-2, 2, (2, 500)))
    plain, made = numpy_kernel(binding, "forward", module), c_kernel(binding, "forward", definition=trial)
    np.testing.assert_allclose(run(made, points, 2, "nan"), run(plain, points, 2, "nan"), rtol=0, atol=1e-13)
    assert {why for _, why in made(*points)[1]} == {'a "quoted" cause??! at 90°', "the iteration did not converge"}
