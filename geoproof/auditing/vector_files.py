"""The files that hold vectors: CSV and JSON, which `audit` reads back, and PROJ's gie."""

from __future__ import annotations

import io
import json
import os
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from geoproof._version import VERSION
from geoproof.auditing import gie
from geoproof.errors import GeoproofError
from geoproof.registry.route import Route
from geoproof.registry.uniform import route_of
from geoproof.tables.writer import write_rows

if TYPE_CHECKING:
    from geoproof.auditing.vector_set import Vectors

FORMAT = 1
KIND = "geoproof vectors"
TITLE = re.compile(rf"{KIND} format (\d{{1,9}})(?: with (\d{{1,9}}) point)?(?:s? and seed (\d{{1,20}}))?")


def headings(route: Route) -> tuple[list[str], list[str]]:
    """Of the inputs' columns and the outputs'."""
    names = [[axis.name.removeprefix("geodetic ") for axis in axes] for axes in (route.inputs, route.outputs)]
    words = [{word for name in side for word in name.split()} for side in names]
    marks = ("input ", "output ") if words[0] & words[1] else ("", "")
    inputs, outputs = (
        [
            f"{mark}{name}" + f" ({axis.unit})" * (axis.kind.dimension in ("angle", "length"))
            for name, axis in zip(side, axes, strict=True)
        ]
        for mark, side, axes in zip(marks, names, (route.inputs, route.outputs), strict=True)
    )
    return inputs, outputs


def _remarks(vectors: Vectors) -> list[str]:
    """They hold no commas or quotes, so that a spreadsheet saves them as they are."""
    route, area = route_of(vectors.operation), vectors.area
    lines = [
        f"{KIND} format {FORMAT} with {len(vectors)} points and seed {vectors.seed}",
        f"{route} by geoproof {VERSION}",
        f"area {' '.join(f'{x:.12g}' for x in area['bounds'])} ({area['source']})",
        *(f"{name} {value!r}" for name, value in vectors.given.items()),
    ]
    return ["# " + " ".join(re.sub(r'[,;"<>]', " ", line).split()) for line in lines]


def _csv(vectors: Vectors) -> str:
    text, (inputs, outputs) = io.StringIO(), headings(route_of(vectors.operation))
    text.write("\n".join(_remarks(vectors)) + "\n")
    write_rows(text, [[*inputs, *outputs, "place"], *([*x.inputs, *x.outputs, x.place] for x in vectors)])
    return text.getvalue()


def _json(vectors: Vectors) -> str:
    """A point a line. Its numbers are written with all their digits, which a float would lose."""
    head: dict[str, Any] = {
        "format": FORMAT,
        "kind": KIND,
        "geoproof": VERSION,
        "operation": route_of(vectors.operation).describe(),
        "area": vectors.area,
        "given": vectors.given,
        "seed": vectors.seed,
        "count": len(vectors),
    }
    points = ",\n".join(
        f'  {{"input": [{", ".join(x.inputs)}], "output": [{", ".join(x.outputs)}], "place": {json.dumps(x.place)}}}'
        for x in vectors
    )
    return json.dumps(head, indent=1).removesuffix("\n}") + f',\n "points": [\n{points}\n ]\n}}\n'


def _gie(vectors: Vectors) -> str:
    return "\n".join([*_remarks(vectors), *gie.lines(vectors)]) + "\n"


_WRITERS = {"csv": _csv, "json": _json, "gie": _gie}


def writer(format: str) -> Callable[[Vectors], str]:
    if str(format).lower() not in _WRITERS:
        raise GeoproofError(f"The format is csv, json or gie, not {format!r}.")
    return _WRITERS[format.lower()]


def format_of(path: str | os.PathLike[str]) -> str:
    ending = os.path.splitext(path)[1][1:].lower()
    return ending if ending in _WRITERS else "csv"
