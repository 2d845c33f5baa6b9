"""Calling someone's Python function. Run as a script, it does so for `MODULE:FUNCTION` in a process of its own."""

import importlib
import importlib.util
import json
import math
import os
import sys
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np


def call(function: Callable[..., Any], points: list[list[float]], given: Mapping[str, Any], width: int) -> Any:
    """The results by point, and what the first point without one raised. Arrays are tried if no scalar will do."""
    rows, faults = [], []
    for point in points:
        try:
            rows.append([float(x) for x in _coordinates(function(*point, **given), width)])
        except (Exception, SystemExit) as error:
            rows.append([math.nan] * width)
            faults.append(f"At {tuple(point)} it raised {type(error).__name__}: {str(error)[:200]}")
    if len(faults) == len(points):
        try:
            results = _coordinates(function(*np.array(points).T.copy(), **given), width)
            return {"rows": np.array(results, float).reshape(width, len(points)).T.tolist(), "faults": []}
        except (Exception, SystemExit):
            pass
    return {"rows": rows, "faults": faults}


def _coordinates(results: Any, width: int) -> list[Any]:
    if results is None:
        return [math.nan] * width
    results = list(results) if isinstance(results, tuple | list) or np.ndim(results) > (width == 1) else [results]
    if len(results) < width:
        raise TypeError(f"{width} coordinates are expected as its result, not {len(results)}")
    return results[:width]


def _load(name: str) -> tuple[Callable[..., Any], str | None]:
    source, _, attributes = name.rpartition(":")
    if source.endswith(".py"):
        sys.path.insert(0, os.path.dirname(os.path.abspath(source)))
        spec = importlib.util.spec_from_file_location("audited", source)
        assert spec and spec.loader
        module = sys.modules["audited"] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
    else:
        sys.path.insert(0, os.getcwd())
        module = importlib.import_module(source)
    function: Any = module
    for attribute in attributes.split("."):
        function = getattr(function, attribute)
    if not callable(function):
        raise TypeError(f"{attributes} is not a function")
    return function, getattr(module, "__file__", None)


def _main() -> None:
    request, reply = json.load(sys.stdin), os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # what the function prints is not its answer
    try:
        function, file = _load(sys.argv[1])
    except (Exception, SystemExit) as error:
        answer = {"unusable": f"{type(error).__name__}: {error}"}
    else:
        answer = call(function, **request) | {"file": file}
    with reply:
        json.dump(answer, reply)


if __name__ == "__main__":
    _main()
