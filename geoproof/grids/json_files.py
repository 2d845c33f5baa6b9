"""What the readers of PROJ's JSON formats share: the document, and its members with their types checked."""

import json
import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from geoproof.errors import GeoproofError
from geoproof.grids.source import Source

T = TypeVar("T")
Json = Mapping[str, Any]

_KINDS: dict[Any, str] = {Mapping: "an object", list: "a list", str: "text"}


def is_json(source: Source) -> bool:
    return source.head.lstrip(b"\xef\xbb\xbf \t\r\n")[:1] == b"{"


def read(given: Source | Json, file_type: str, build: Callable[[Json, Path | None], T]) -> T:
    """`build` makes the result from the document and its path. Its errors are given the file's name."""
    path = given.path if isinstance(given, Source) else None
    try:
        document = _parsed(given) if isinstance(given, Source) else given
        choice(document, "file_type", file_type)
        version = str(document.get("format_version", "1"))
        if version.partition(".")[0] != "1":
            raise GeoproofError(f"its format_version is {version!r:.20}, and only version 1 is known")
        with np.errstate(all="ignore"):
            return build(document, path)
    except GeoproofError as error:
        raise GeoproofError(f"{path or 'the mapping'} is not a usable {file_type}: {error}") from None


def _parsed(source: Source) -> Json:
    if not is_json(source):
        raise GeoproofError("it is not JSON" if source.size else "it is empty")
    try:
        return dict(json.loads(source.data[:].decode("utf-8-sig", "replace"), strict=False))
    except (ValueError, RecursionError) as error:
        raise GeoproofError(f"it is cut short or damaged ({error})") from None


def _present(owner: Any, name: str) -> Any:
    if not isinstance(owner, Mapping) or name not in owner:
        raise GeoproofError(f"{name} is missing")
    return owner[name]


def member(owner: Any, name: str, kind: Any) -> Any:
    value = _present(owner, name)
    if not isinstance(value, (list, tuple, np.ndarray) if kind is list else kind):
        raise GeoproofError(f"{name} must be {_KINDS[kind]}, not {value!r:.40}")
    return value


def choice(owner: Any, name: str, *allowed: str) -> str:
    if (value := member(owner, name, str)) not in allowed:
        raise GeoproofError(f"{name} is {value!r:.40}, where {' or '.join(allowed)} is expected")
    return str(value)


def number(owner: Any, name: str) -> float:
    value = _present(owner, name)
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e100 or math.isnan(value):
        raise GeoproofError(f"{name} must be a number, not {value!r:.40}")
    return float(value)
