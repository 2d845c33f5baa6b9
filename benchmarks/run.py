"""geoproof beside pyproj, in one run. Speeds are multiples of pyproj's. Run it with `make bench` on an idle machine."""

import argparse
import math
import os
import platform
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
from cases import Case, others, projections

from geoproof import GeoproofError

POINTS, CHECKED = 10**6, 40
FEATURES = np._core._multiarray_umath.__cpu_features__
AVX512 = [x for x in np._core._multiarray_umath.__cpu_dispatch__ if x.startswith("AVX512") or x == "X86_V4"]


def seconds(call: Callable[[], Any], rounds: int = 5, repeats: int = 1) -> float:
    best = math.inf
    for _ in range(rounds):
        start = time.perf_counter()
        for _ in range(repeats):
            call()
        best = min(best, (time.perf_counter() - start) / repeats)
    return best


def ground_error(op: Any, points: Sequence[np.ndarray]) -> float:
    """The largest error against the reference, forward and reverse, in nanometres on the ground."""
    reference, worst = op.reference(30), 0.0
    for point in zip(*(x[:CHECKED].tolist() for x in points), strict=True):
        image = op.forward(*point)
        metres = np.array([111320, 111320 * math.cos(math.radians(point[0])), 1][: len(point)])
        on_map = [float(x - y) for x, y in zip(reference.forward(*point), image, strict=True)]
        back = [float(x - y) for x, y in zip(reference.reverse(*image), op.reverse(*image), strict=True)]
        for error in (np.linalg.solve(op.jacobian(*point), on_map), back):
            worst = max(worst, float(np.linalg.norm(error * metres)))
    return worst * 1e9


def row(*cells: Any) -> None:
    print("| " + " | ".join(f"{x:.1f}" if isinstance(x, float) else str(x) for x in cells) + " |", flush=True)


def heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    print("|---" * len(columns) + "|")


def backends(with_c: bool) -> dict[str, dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {"NumPy": {}}
    return found | {"C": {"backend": "c"}, "C, 2 threads": {"backend": "c", "threads": 2}} if with_c else found


def ratios(case: Case, count: int, options: dict[str, dict[str, Any]]) -> dict[str, tuple[float, float]]:
    """For each backend, forward and reverse."""
    points: list[Any] = case.points(count) if count > 1 else [float(x[0]) for x in case.points(1)]
    images, repeats, rounds = case.ours().forward(*points), max(1, min(200, 10**5 // count)), 2 if count > POINTS else 7
    pairs = {"": (case.theirs.transform, partial(case.theirs.transform, direction="INVERSE"))}
    for name, keywords in options.items():
        if not (keywords and case.reads_grid):
            op = case.ours(**keywords)
            pairs[name] = op.forward, op.reverse
    calls = [partial(call, *x) for pair in pairs.values() for call, x in zip(pair, (points, images), strict=True)]
    # They take turns, so that a busy spell of the machine falls on all alike.
    theirs, *ours = np.min([[seconds(x, 1, repeats) for x in calls] for _ in range(rounds)], axis=0).reshape(-1, 2)
    return {name: tuple(theirs / x) for name, x in zip(list(pairs)[1:], ours, strict=True)}


def speed_table(title: str, cases: list[Case], options: dict[str, dict[str, Any]], summary: bool) -> None:
    checked = [name for name, keywords in options.items() if "threads" not in keywords]
    columns = [f"{name}, {direction}" for name in options for direction in ("forward", "reverse")]
    heading(title, "Case", *columns, *(f"{name} error, nm" for name in checked))
    table = []
    for case in cases:
        table.append(found := ratios(case, POINTS, options))
        errors = [ground_error(case.ours(**options[x]), case.points(CHECKED)) if x in found else "" for x in checked]
        row(case.name, *(x for name in options for x in found.get(name, ("", ""))), *errors)
    for name in options if summary else ():
        speeds = [x for found in table for x in found[name]]
        print(f"\n{name}: geometric mean {math.exp(np.mean(np.log(speeds))):.1f}, slowest {min(speeds):.1f}", end="")
    print()


def size_table(case: Case, options: dict[str, dict[str, Any]]) -> None:
    columns = [f"{name}, {direction}" for name in options for direction in ("forward", "reverse")]
    heading(f"{case.name} at other sizes", "Points", *columns)
    for count in (1, 1000, 10**6, 10**7):
        row(f"{count:,}", *(f"{x:.2f}" for pair in ratios(case, count, options).values() for x in pair))
    for name, keywords in options.items():
        op, points = case.ours(**keywords), case.points(10**7)
        small = seconds(partial(op.forward, *(x[:POINTS] for x in points)))
        growth = seconds(partial(op.forward, *points), 2) / small
        tracemalloc.start()
        results = op.forward(*points)
        extra = (tracemalloc.get_traced_memory()[1] - sum(x.nbytes for x in results)) / 1e6
        tracemalloc.stop()
        print(f"\n{name} at 10^7 points: {growth:.1f} times as long as at 10^6, {extra:.1f} MB beyond input and output")


def thread_gains(case: Case, count: int, rounds: int) -> list[tuple[float, float]]:
    """Forward and reverse: what two threads gain on one, and what two calls that share nothing gain on one."""
    one, two, points = case.ours(backend="c"), case.ours(backend="c", threads=2), case.points(count)
    gains = []
    with ThreadPoolExecutor(1) as pool:

        def twice(call: Callable[[], Any]) -> Any:
            other = pool.submit(call)
            return call(), other.result()

        for direction, x in (("forward", points), ("reverse", one.forward(*points))):
            single, double = (partial(getattr(op, direction), *x) for op in (one, two))
            calls = single, double, partial(twice, single)
            alone, shared, apart = np.min([[seconds(call, 1) for call in calls] for _ in range(rounds)], axis=0)
            gains.append((alone / shared, 2 * alone / apart))
    return gains


def thread_table(cases: list[Case]) -> None:
    columns = "Two threads, geometric mean", "Two threads, least", "Two separate calls at once, geometric mean"
    heading("C on two cores, in multiples of one", "Points", *columns)
    for count, rounds in ((10**6, 50), (10**7, 7)):
        gains = np.array([pair for case in cases for pair in thread_gains(case, count, rounds)])
        shared, apart = np.exp(np.log(gains).mean(axis=0))
        row(f"{count:,}", *(f"{x:.2f}" for x in (shared, gains[:, 0].min(), apart)))


def start_up() -> None:
    first = (
        "op = geoproof.operation(9807, {8801: 0, 8802: 3, 8805: 1, 8806: 0, 8807: 0}, ellipsoid=7030); op.forward(1, 2)"
    )
    with tempfile.TemporaryDirectory() as folder:  # with bytecode cached, as it is once installed
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder}
        ours, bare = (
            seconds(partial(subprocess.run, [sys.executable, "-c", code], check=True, env=environment), rounds=10)
            for code in (f"import geoproof; {first}", "import numpy")
        )
    print(f"\nA new process that imports geoproof and transforms a point: {ours:.2f} s ({bare:.2f} s for NumPy alone)")


def processor() -> str:
    info = Path("/proc/cpuinfo")
    names = [x for x in info.read_text().splitlines() if x.startswith("model name")] if info.exists() else []
    vectors = [x for x in ("SSE42", "AVX2", "FMA3", "AVX512F", "AVX512_SKX", "NEON", "SVE") if FEATURES.get(x)]
    return f"{names[0].partition(': ')[2] if names else platform.machine()} ({', '.join(vectors)})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--numpy-only", action="store_true", help="just the twelve projections, in NumPy")
    cases = projections()
    if parser.parse_args().numpy_only:
        disabled = os.environ.get("NPY_DISABLE_CPU_FEATURES")
        speed_table(f"NumPy{f' without {disabled}' if disabled else ''}", cases, backends(False), summary=True)
        return
    print(f"{processor()}, NumPy {np.__version__}, pyproj {pyproj.__version__}, PROJ {pyproj.proj_version_str}")
    try:
        cases[0].ours(backend="c")
        options = backends(True)
    except GeoproofError as error:
        print(f"Without the C backend: {error}")
        options = backends(False)
    speed_table("Projections, 10^6 points", cases, options, summary=True)
    with tempfile.TemporaryDirectory() as folder:
        speed_table("Other operations, 10^6 points", others(Path(folder)), options, summary=False)
    size_table(cases[0], options)
    if "C" in options:
        thread_table(cases)
    start_up()
    if FEATURES.get("AVX512F"):
        environment = os.environ | {"NPY_DISABLE_CPU_FEATURES": " ".join(AVX512)}
        subprocess.run([sys.executable, __file__, "--numpy-only"], env=environment, check=True)


if __name__ == "__main__":
    main()
