"""Codes, names and figures from the EPSG dataset v12.057, owned by IOGP (see NOTICE)."""

import csv
import json
from functools import cache
from pathlib import Path
from typing import Any

VERSION = "12.057"
_FOLDER = Path(__file__).parent


@cache
def methods() -> dict[int, dict[str, Any]]:
    lines = (_FOLDER / "methods.jsonl").read_text(encoding="utf-8").splitlines()
    return {record["code"]: record for record in map(json.loads, lines)}


@cache
def operations() -> dict[int, dict[str, Any]]:
    """Those that pyproj does not supply in full. Each of `values` is a parameter's code, its value and its unit."""
    lines = (_FOLDER / "operations.jsonl").read_text(encoding="utf-8").splitlines()
    return {record["code"]: record for record in map(json.loads, lines)}


def definition(code: int, *, of_crs: bool) -> dict[str, Any] | None:
    """PROJJSON from v12.029, of a CRS or an operation that neither `operations` nor the oldest pyproj has."""
    lines = (_FOLDER / "definitions.jsonl").read_text(encoding="utf-8").splitlines()
    return next((x for x in map(json.loads, lines) if x["id"]["code"] == code and ("method" not in x) == of_crs), None)


@cache
def parameter_names() -> dict[int, str]:
    names = json.loads((_FOLDER / "parameters.json").read_text(encoding="utf-8"))
    return {int(code): name for code, name in names.items()}


@cache
def table(name: str) -> list[dict[str, str]]:
    """The rows of `units` or `ellipsoids`."""
    with (_FOLDER / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
