"""The EPSG registry as a test bench: every projected CRS and operation that pyproj knows, against pyproj.

    python benchmarks/registry.py [crs] [operations] [--points N] [--method CODE] [--deprecated] [--grids DIR]

It prints Markdown tables, and fails on whatever misses a limit without a reason in registry_differences.toml.
"""

import argparse
import sys
import tomllib
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pyproj

import geoproof
from geoproof import epsg
from geoproof.registry import database
from geoproof.registry.grid_files import MissingGrid
from geoproof.registry.uniform import distance, route_of, sample

ROUND_TRIP = 1e-7  # metres
AGREEMENT = 2e-3
CONDITIONED = 1  # more than this is a fold, not conditioning
EPOCH = 2020.0
CONCATENATED = 0  # in place of a method's code

_LISTS = {
    "crs": """SELECT c.method_code, p.code, p.deprecated FROM projected_crs p JOIN conversion_table c
        ON (c.auth_name, c.code) = (p.conversion_auth_name, p.conversion_code) WHERE p.auth_name = 'EPSG'""",
    "operations": " UNION ALL ".join(
        f"SELECT {method}, code, deprecated FROM {table} WHERE auth_name = 'EPSG'"
        for method, table in [
            ("method_code", "helmert_transformation_table"),
            ("method_code", "other_transformation"),
            (CONCATENATED, "concatenated_operation"),
        ]
    ),
    "others": " UNION ALL ".join(
        f"SELECT method_code, code, deprecated FROM {table} WHERE auth_name = 'EPSG'"
        for table in ("conversion_table", "grid_transformation")
    ),
}


@dataclass
class Result:
    """Metres, the largest over one CRS's or operation's points. None where there is nothing to compare."""

    code: int
    round_trip: float | None = None
    forward: float | None = None
    reverse: float | None = None  # the true inverse against PROJ's
    published: float | None = None  # EPSG's reverse against PROJ's
    notes: set[str] = field(default_factory=set)
    faults: dict[str, str] = field(default_factory=dict)


def registered(kind: str, deprecated: bool = False) -> dict[int, list[int]]:
    """Codes, by method."""
    found = defaultdict(list)
    rows = database.query(_LISTS[kind])
    if kind == "others":
        rows = list({*rows, *((x["method"], code, 0) for code, x in epsg.operations().items())})
    for method, code, is_deprecated in sorted((int(x), int(y), z) for x, y, z in rows):
        if deprecated or not is_deprecated:
            found[method].append(code)
    return found


@cache
def differences() -> list[dict[str, Any]]:
    return tomllib.loads(Path(__file__).with_name("registry_differences.toml").read_text("utf-8"))["difference"]


def unexplained(method: int, result: Result) -> dict[str, str]:
    def explains(known: dict[str, Any], what: str) -> bool:
        meant = method in known.get("methods", ()) or result.code in known.get("codes", ())
        return meant and what in known["in"] and (getattr(result, what, None) or 0) <= known.get("up_to", np.inf)

    return {what: text for what, text in result.faults.items() if not any(explains(x, what) for x in differences())}


def examine(kind: str, code: int, points: int, grids: str | None = None) -> Result:
    result = Result(code)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", geoproof.GeoproofWarning)
            op = _build(kind, code, grids)
        if kind != "others" and not _has_grid(op):
            _measure(op, _transformer(kind, code), sample(op, points, seed=code), result)
    except MissingGrid:
        result.notes.add("grid not at hand")
    except geoproof.GeoproofError as error:
        if " is undefined: " in str(error):
            result.notes.add("method undefined")
        else:
            result.faults["build"] = str(error)
    return result


def _build(kind: str, code: int, grids: str | None) -> geoproof.Operation:
    if kind == "crs":
        return geoproof.from_crs(code)
    try:
        return geoproof.from_operation(code, grids=grids)
    except geoproof.GeoproofError as error:
        if "Give ellipsoid=" not in str(error):
            raise
        return geoproof.from_operation(code, ellipsoid=(database.ellipsoids_used_with(code) or ["WGS 84"])[0])


def _has_grid(op: geoproof.Operation) -> bool:
    return any(p.unit == "path" for step in route_of(op).steps for p in step.binding.method.parameters)


def _transformer(kind: str, code: int) -> pyproj.Transformer | None:
    try:
        if kind == "crs":
            crs = pyproj.CRS.from_epsg(code)
            return pyproj.Transformer.from_crs(crs.geodetic_crs, crs)
        return pyproj.Transformer.from_pipeline(f"urn:ogc:def:coordinateOperation:EPSG::{code}")
    except pyproj.exceptions.ProjError:
        return None


def _by_proj(transformer: pyproj.Transformer, point: Sequence[Any], direction: str) -> Sequence[np.ndarray]:
    """PROJ always takes x, y, z and t; a lone height is its z. Between vertical CRSs, longitude comes first."""
    if transformer.definition.startswith("proj=vertoffset"):
        lon, lat, height = transformer.transform(point[1], point[0], point[2], direction=direction)
        return lat, lon, height
    zero = np.zeros_like(point[0])
    xyz = [zero, zero, *point] if len(point) == 1 else [*point, zero][:3]
    results = transformer.transform(*xyz, zero + EPOCH, direction=direction)
    return results[2:3] if len(point) == 1 else results[: len(point)]


def _measure(op: geoproof.Operation, theirs: pyproj.Transformer | None, point: list[Any], result: Result) -> None:
    route = route_of(op)
    given = {axis.name: EPOCH for axis in route.given}
    inside = ~np.isnan(op.forward(*point, **given)[0])
    if not inside.all():
        try:
            op.forward(*point, errors="raise", **given)
        except geoproof.GeoproofError as error:
            result.faults["domain"] = str(error)
        if not inside.any():
            return
        point = [x[inside] for x in point]
    image = op.forward(*point, **given)
    back = op.reverse(*image, **given)
    gaps = distance(route.inputs, point, back)
    # Where the map flattens the ground, as at a pole of a world map, many points have one float64 image.
    same_image = distance(route.outputs, image, op.forward(*back, **given)) <= ROUND_TRIP / 5
    conditioned = same_image & (gaps > ROUND_TRIP) & (gaps < CONDITIONED)
    if conditioned.any():
        result.notes.add(f"conditioning allows {gaps[conditioned].max():.1g} m")
    result.round_trip = float(np.where(conditioned, 0, gaps).max())
    if theirs is None:
        result.notes.add("PROJ cannot run")
    else:
        result.forward = float(distance(route.outputs, image, _by_proj(theirs, point, "FORWARD")).max())
        their_back = _by_proj(theirs, image, "INVERSE")
        result.reverse = float(np.where(conditioned, 0, distance(route.inputs, back, their_back)).max())
        if route.origin == "operation" and all(x.binding.method.has_published_reverse for x in route.stated):
            published = op.reverse(*image, published=True, **given)
            result.published = float(distance(route.inputs, published, their_back).max())
    for what, limit in (("round_trip", ROUND_TRIP), ("forward", AGREEMENT), ("reverse", AGREEMENT)):
        if (getattr(result, what) or 0) > limit:
            result.faults[what] = f"{getattr(result, what):.3g} m"


def _largest(results: Iterable[Result], what: str) -> str:
    sizes = [(size, x.code) for x in results if (size := getattr(x, what)) is not None]
    if not sizes:
        return ""
    size, code = max(sizes)
    return f"**{size:.2g}** ({code})" if size > (ROUND_TRIP if what == "round_trip" else AGREEMENT) else f"{size:.1e}"


def row(method: int, results: Sequence[Result], columns: Sequence[str]) -> str:
    notes = Counter(note for x in results for note in x.notes)
    notes.update(
        {"build": "refused", "domain": "partly NaN"}[y] for x in results for y in x.faults if y in ("build", "domain")
    )
    name = epsg.methods()[method]["name"] if method in epsg.methods() else "concatenated"
    cells = [f"{method or ''} {name}".strip(), str(len(results)), *(_largest(results, what) for what in columns)]
    return "| " + " | ".join([*cells, ", ".join(f"{note}: {n}" for note, n in sorted(notes.items()))]) + " |"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("kinds", nargs="*", help="crs, operations, others (conversions and grids: only built)")
    parser.add_argument("--points", type=int, default=25, help="the area's corners and centre, then seeded points")
    parser.add_argument("--method", type=int, action="append", help="only this method; 0 is concatenated")
    parser.add_argument("--deprecated", action="store_true", help="deprecated CRSs and operations too")
    parser.add_argument("--grids", help="a folder of grid files")
    options, failures = parser.parse_args(), []
    if unknown := set(options.kinds) - set(_LISTS):
        parser.error(f"{unknown.pop()} is none of {', '.join(_LISTS)}")
    print(f"PROJ {pyproj.proj_version_str}, EPSG {database.epsg_version()}, {options.points} points each; metres")
    for kind in options.kinds or _LISTS:
        columns = {"crs": ["round_trip", "forward", "reverse"], "others": []}.get(
            kind, ["round_trip", "forward", "reverse", "published"]
        )
        print("\n| " + " | ".join(["Method", kind, *columns, "notes"]) + " |\n|" + "---|" * (len(columns) + 3))
        everything = []
        for method, codes in registered(kind, options.deprecated).items():
            if not options.method or method in options.method:
                results = [examine(kind, code, options.points, options.grids) for code in codes]
                print(row(method, results, columns), flush=True)
                everything += results
                failures += [(method, x.code, *fault) for x in results for fault in unexplained(method, x).items()]
        counts = Counter(y for x in everything for y in (*x.notes, *x.faults))
        print(f"\n{len(everything)} in all. Beyond a limit, or noted: {dict(sorted(counts.items()))}")
    shown: Counter[tuple[int, str]] = Counter()
    for method, code, what, text in failures:
        shown[method, what] += 1
        if shown[method, what] <= (50 if options.method else 3):
            print(f"unexplained: method {method}, code {code}, {what}: {text}", file=sys.stderr)
    print(f"\n{len(failures)} unexplained.")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())
