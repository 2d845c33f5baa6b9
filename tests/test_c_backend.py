"""`backend="c"`: it answers as NumPy does, and its cache and compiler fail with clear errors."""

import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np
import pytest

import geoproof
from geoproof import GeoproofError
from geoproof.runtime.compiler import find_compiler

UTM = {8801: 0, 8802: 3, 8805: "0.9996", 8806: 500000, 8807: 0}
EQUAL_EARTH = {8802: 150, 8806: 0, 8807: 0}
ANGLES = [0, -0.0, 3, 52, 90, -90, 90.001, 180, -180, -30, 543, -540, 1e15 + 3, 1e300, np.nan, np.inf]
LENGTHS = [0, 500000, -3e6, 8.39e6, 8.4e6, 1.3e7, 4e7, 1e300, np.nan, -np.inf]
equal = np.testing.assert_array_equal


def utm(**options):
    return geoproof.operation(9807, UTM, ellipsoid="WGS 84", **options)


def geocentric():
    return geoproof.operation(9602, ellipsoid="WGS 84", backend="c")


def message(call, *point):
    with pytest.raises(GeoproofError) as error:
        call(*point, errors="raise")
    return str(error.value)


@pytest.fixture
def op(compiler):
    return utm(backend="c")


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("GEOPROOF_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.mark.parametrize(("code", "parameters"), [(9807, UTM), (1078, EQUAL_EARTH)])
def test_results_failures_and_causes_are_numpys(compiler, code, parameters):
    ops = [geoproof.operation(code, parameters, ellipsoid="WGS 84", backend=x) for x in ("numpy", "c")]
    for direction, values, tolerance in (("forward", ANGLES, 1e-7), ("reverse", LENGTHS, 1e-11)):
        points, (plain, compiled) = np.array(list(product(values, values))), (getattr(x, direction) for x in ops)
        expected = plain(*points.T)
        np.testing.assert_allclose(compiled(*points.T), expected, rtol=0, atol=tolerance)
        assert 0 < (failed := np.isnan(expected[0])).sum() < len(points)
        for point in points[failed].tolist():
            assert message(compiled, *point) == message(plain, *point)


@pytest.mark.parametrize("pole", [90, -90])
def test_the_image_of_a_pole_reverses(compiler, pole):
    op = geoproof.operation(
        9831, {8801: 0, 8802: 0, 8806: 0, 8807: 0}, ellipsoid=geoproof.Ellipsoid(6371000), backend="c"
    )
    north = op.forward(pole, 0)[1] + np.arange(-4, 5) * 2.0**-29
    np.testing.assert_allclose(op.reverse(0, north), [[pole] * 9, [0] * 9], rtol=0, atol=1e-12)


def test_a_result_depends_on_its_point_alone(op):
    lat, lon = np.random.default_rng(1).uniform(-60, 60, (2, 300))
    lat[::7] = 100
    whole = np.array(op.forward(lat, lon))
    equal(np.transpose([op.forward(*point) for point in zip(lat, lon, strict=True)]), whole)
    equal(op.forward(lat[3:], lon[3:]), whole[:, 3:])
    equal(np.transpose([op.reverse(*point) for point in whole.T]), op.reverse(*whole))


def test_arrays_of_any_layout(op):
    lat, lon = np.arange(24.0).reshape(4, 6), np.arange(6)
    expected, unaligned = op.forward(lat, np.tile(lon * 1.0, (4, 1))), np.frombuffer(b" " + lat.tobytes(), offset=1)
    for same in (np.asfortranarray(lat), lat.astype(">f8"), lat.astype(np.float32), unaligned.reshape(4, 6)):
        equal(op.forward(same, lon), expected)
    equal(lat.ravel(), np.arange(24))
    assert [x.shape for x in op.forward(np.empty((0, 3)), 1)] == [(0, 3)] * 2
    assert op.forward(50, 2) == op.forward(50.0, 2.0)
    assert [type(x) for x in op.forward(50.0, 2.0) + op.forward(95.0, 2.0)] == [float] * 4


@pytest.mark.parametrize("threads", [2, 7])
def test_threads_change_nothing(op, threads):
    lat, threaded = np.linspace(-80, 80, 300_003).reshape(3, -1), utm(backend="c", threads=threads)
    lat[2, 90_000] = lat[1, 70_000] = 91
    equal(threaded.forward(lat, 5), op.forward(lat, 5))
    assert message(threaded.forward, lat, 5) == message(utm().forward, lat, 5)
    assert "index (1, 70000)" in message(threaded.forward, lat, 5)


def test_impossible_parameters_are_refused_as_by_numpy(compiler):
    cone, found = {8821: 0, 8822: 0, 8823: 30, 8824: -30, 8826: 0, 8827: 0}, set()
    for backend in ("numpy", "c"):
        with pytest.raises(GeoproofError, match="impossible parameters") as error:
            geoproof.operation(9802, cone, ellipsoid="WGS 84", backend=backend)
        found.add(str(error.value))
    assert len(found) == 1


def test_a_transformation_from_the_registry(compiler):
    pytest.importorskip("pyproj", reason="the proj extra is not installed")
    plain, compiled = (geoproof.from_operation(1314, always_xy=True, backend=x) for x in ("numpy", "c"))
    np.testing.assert_allclose(
        compiled.forward([-2, 0], [52, 95]), plain.forward([-2, 0], [52, 95]), atol=1e-13, rtol=0
    )
    assert message(compiled.forward, [-2, 0], [52, 95]) == message(plain.forward, [-2, 0], [52, 95])


@pytest.mark.parametrize(
    ("variable", "value", "words"),
    [
        ("CC", "no-such-compiler -O1", "CC names 'no-such-compiler', which is not found"),
        ("CC", f"{shlex.quote(sys.executable)} -c 'exit(3)'", "does not work as a C compiler: exit status 3"),
        ("CC", "'cc", "CC is not a command"),
        ("PATH", "", "none of cc, gcc and clang is found"),
    ],
)
def test_without_a_compiler(monkeypatch, variable, value, words):
    monkeypatch.delenv("CC", raising=False)
    monkeypatch.setenv(variable, value)
    with pytest.raises(GeoproofError, match=re.escape(words)):
        utm(backend="c")
    assert utm().forward(0, 3) == (500000, 0)


def test_fast_math_is_refused_and_leaves_no_library(compiler, cache, monkeypatch):
    monkeypatch.setenv("CC", f"{shlex.quote(compiler.command[0])} -ffast-math")
    with pytest.raises(GeoproofError, match="NaN marks the points that fail"):
        geocentric()
    assert [path.suffix for path in cache.iterdir()] == [".c"]


def test_each_compiler_has_its_own_library(compiler, cache, monkeypatch):
    expected = geocentric().forward(50, 2, 100)
    monkeypatch.setenv("CC", f"{shlex.quote(compiler.command[0])} -DANOTHER")
    assert find_compiler().identity != compiler.identity
    assert geocentric().forward(50, 2, 100) == pytest.approx(expected, abs=1e-8, rel=0)
    assert sorted(path.suffix for path in cache.iterdir()) == [".c", ".so", ".so"]


def test_a_cache_that_cannot_be_written(compiler, cache):
    cache.write_text("a file")
    with pytest.raises(GeoproofError, match="GEOPROOF_CACHE"):
        geocentric()


def test_a_damaged_cache_is_mended(compiler, cache, monkeypatch):
    expected, damaged = geocentric().forward(50, 2, 100), cache.with_name("damaged")
    damaged.mkdir()
    for path in cache.iterdir():
        (damaged / path.name).write_bytes(path.read_bytes()[:5000])
    monkeypatch.setenv("GEOPROOF_CACHE", str(damaged))
    assert geocentric().forward(50, 2, 100) == expected


def test_processes_share_a_cache_and_a_warm_one_needs_no_sympy(compiler, cache):
    code = "import geoproof, sys; op = geoproof.operation(9602, ellipsoid=7030, backend='c')\n"
    code += "print(op.forward(0, 0, 1)[0], 'sympy' in sys.modules)"

    def output(_=None):
        return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()

    geocentric()
    next(cache.glob("*.so")).unlink()
    with ThreadPoolExecutor(2) as pool:
        assert [x[0] for x in pool.map(output, range(2))] == ["6378138.0"] * 2
    before = {path: os.stat(path).st_mtime_ns for path in cache.iterdir()}
    assert output() == ["6378138.0", "False"]
    assert {path: os.stat(path).st_mtime_ns for path in cache.iterdir()} == before
    assert {path.suffix for path in before} == {".c", ".so"}


def test_a_grid_method_is_refused(cli, tmp_path):
    geoid = geoproof.Grid(np.ones((2, 2)), south=0, west=0, spacing=1)
    with pytest.raises(GeoproofError, match=r"\(9665\) reads a grid file, and so has no C code"):
        geoproof.operation(9665, {8666: geoid}, backend="c")
    status, _, err = cli("generate", 9602, 9665, "--target", "c", "--out", tmp_path)
    assert (status, "reads a grid file" in err, list(tmp_path.iterdir())) == (2, True, [])
