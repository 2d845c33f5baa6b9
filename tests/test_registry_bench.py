"""A seeded sample of `make registry`, and faults that users of other software have met."""

import importlib.util
import random
from pathlib import Path

import pytest

from geoproof import from_crs

_spec = importlib.util.spec_from_file_location("bench", Path(__file__).parent.parent / "benchmarks/registry.py")
bench = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(bench)

SAMPLE = [
    (kind, method, random.Random(method).sample(codes, min(len(codes), 2)))
    for kind in ("crs", "operations", "others")
    for method, codes in bench.registered(kind).items()
]


@pytest.mark.parametrize(("kind", "method", "codes"), SAMPLE, ids=[f"{x[0]}-{x[1]}" for x in SAMPLE])
def test_sample(kind, method, codes):
    for code in codes:
        result = bench.examine(kind, code, 8)
        assert not bench.unexplained(method, result), code
        assert kind != "crs" or result.round_trip is not None


def test_the_bench_can_fail():
    belgium = bench.examine("crs", 31300, 8)
    assert not bench.unexplained(9803, belgium)
    assert set(bench.unexplained(9802, belgium)) == {"forward", "reverse"}


@pytest.mark.parametrize(("code", "point"), [(3112, (572328.774, -3402976.890)), (3577, (762760.051, -3287210.337))])
def test_southern_cones(code, point):
    assert from_crs(code).reverse(*point) == pytest.approx((-30, 140), abs=1e-8)


def test_both_edges_of_the_antimeridian():
    for side in (1, -1):
        assert from_crs(3857).forward(22, side * 180) == pytest.approx((side * 20037508.3428, 2511525.2348), abs=1e-4)


def test_no_short_series_in_the_reverse():
    op = from_crs(3035, always_xy=True)
    assert op.forward(*op.reverse(1562000, 1020000)) == pytest.approx((1562000, 1020000), abs=1e-7)


def test_an_ellipsoidal_method_is_not_spherical():
    found = from_crs(4087).forward(71.9993230521, -143.9999611505)
    assert found == pytest.approx((-16030002.350, 7992053.817), abs=1e-3)


def test_international_feet():
    assert from_crs(2256).forward(47, -110) == pytest.approx((1843816.781, 1002948.537), abs=1e-3)
