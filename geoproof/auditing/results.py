"""An implementation's results in a file: a table, or a JSON file of vectors."""

import hashlib
import io
import json
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice
from typing import Any

import numpy as np

from geoproof.auditing.answers import written
from geoproof.auditing.evidence import Evidence, Leg
from geoproof.auditing.findings import FORWARD, REVERSE, ROUND_TRIP, Problem
from geoproof.auditing.points import OUTSIDE, keyword_inputs
from geoproof.auditing.vector_files import FORMAT, KIND, TITLE
from geoproof.errors import GeoproofError
from geoproof.registry.axes import method_axes
from geoproof.registry.route import Route
from geoproof.tables.lines import read_lines
from geoproof.tables.numbers import Column, Marks, Number, read_number
from geoproof.tables.options import Group, Options
from geoproof.tables.reader import Source, name_of, open_table

_JSON = re.compile(r"""\s*[{\[]\s*(?:["{}\[\]]|$)""")  # and not a title in brackets
_MOST_BAD_ROWS = 20  # that are reported one by one


@dataclass
class _Row:
    where: str
    outside: bool
    numbers: Mapping[str, Sequence[Number | None]]  # by group


@dataclass
class _Contents:
    rows: list[_Row] = field(default_factory=list)
    bad: list[str] = field(default_factory=list)
    count: int | None = None  # that the file says it has
    seed: int | None = None


@dataclass
class Results:
    name: str
    sha256: str
    seed: int | None
    judged: Evidence
    outside: Evidence


def read_results(
    source: Source,
    route: Route,
    given: Mapping[str, Any],
    backwards: bool,
    options: Options,
    note: Callable[[str], None],
) -> Results:
    """Each row has a point's inputs and outputs, and may have the `reverse` of those outputs and an epoch."""
    name, data = name_of(source), _bytes_of(source)
    groups = [Group("input", route.inputs, may_fail=backwards), Group("output", route.outputs, may_fail=not backwards)]
    groups += [] if backwards else [Group("reverse", route.inputs, optional=True, may_fail=True)]
    wanted = [axis for axis in method_axes(route.given) if given.get(axis.name) is None]
    groups += [Group(axis.name, [axis], optional=True) for axis in wanted]
    try:
        head = [text for _, text, _ in islice(read_lines(io.BytesIO(data), options.encoding, lambda _: None), 20)]
    except (GeoproofError, UnicodeError):
        head = []  # the reader will say why
    if _JSON.match("".join(head)) or f'"kind": "{KIND}"' in "".join(head):
        contents = _from_json(name, data, groups)
    else:
        contents = _from_table(name, data, head, groups, options, note)
    if not (contents.rows or contents.bad or contents.count):
        raise GeoproofError(f"{name} holds no points.")
    in_rows = [axis.name for axis in wanted if all(row.numbers.get(axis.name) for row in contents.rows)]
    constants = keyword_inputs(route, dict(given) | dict.fromkeys(in_rows, 0))
    constants = {key: x for key, x in constants.items() if key not in in_rows}
    judged, outside = (
        Evidence(_legs([row for row in contents.rows if row.outside == side], groups, constants, in_rows, backwards))
        for side in (False, True)
    )
    judged.problems = _problems(contents, REVERSE if backwards else FORWARD)
    return Results(name, hashlib.sha256(data).hexdigest(), contents.seed, judged, outside)


def _bytes_of(source: Source) -> bytes:
    try:
        if isinstance(source, str | os.PathLike):
            with open(source, "rb") as file:
                return file.read()
        if not hasattr(source, "read"):
            raise GeoproofError(f"Results are a path or an open file, not {type(source).__name__}.")
        data = source.read()
        return data.encode() if isinstance(data, str) else data
    except GeoproofError:
        raise
    except (OSError, ValueError) as error:
        raise GeoproofError(f"Cannot read {name_of(source)}: {getattr(error, 'strerror', error)}.") from None


def _check_format(name: str, version: Any) -> None:
    if str(version) != str(FORMAT):
        raise GeoproofError(f"{name} holds vectors of format {version}; this version of geoproof reads {FORMAT}.")


def _from_table(
    name: str, data: bytes, head: Sequence[str], groups: Sequence[Group], options: Options, note: Callable[[str], None]
) -> _Contents:
    contents, stream = _Contents(), io.BytesIO(data)
    stream.name = name
    if title := next(filter(None, map(TITLE.search, head)), None):
        _check_format(name, int(title[1]))
        contents.count, contents.seed = (None if x is None else int(x) for x in title.groups()[1:])
    with open_table(stream, groups, options, note) as table:
        for row in (row for block in table.blocks() for row in block.rows):
            if row.problem:
                contents.bad.append(f"line {row.line}: {row.problem}")
                continue
            numbers = {group.name: found for group, found in zip(groups, table.exact(row), strict=True)}
            outside = OUTSIDE.strip() in " ".join(" ".join(row.cells).casefold().split())
            contents.rows.append(_Row(f"line {row.line}", outside, numbers))
    return contents


def _from_json(name: str, data: bytes, groups: Sequence[Group]) -> _Contents:
    try:
        text = data.decode(json.detect_encoding(data), "replace")
        whole = json.loads(text, parse_float=Decimal, parse_constant=lambda _: None)
    except (ValueError, RecursionError, ArithmeticError) as error:
        raise GeoproofError(f"{name} is not valid JSON: {error}.") from None
    if not isinstance(whole, dict) or not isinstance(whole.get("points"), list) or "format" not in whole:
        raise GeoproofError(f'{name} is not as `geoproof vectors` writes JSON, with a "format" and a list of "points".')
    _check_format(name, whole["format"])
    count, seed = (
        int(whole[key]) if re.fullmatch(r"[0-9]{1,20}", str(whole.get(key))) else None for key in ("count", "seed")
    )
    contents = _Contents(count=count, seed=seed)
    shared = whole["given"] if isinstance(whole.get("given"), dict) else {}
    for place, point in enumerate(whole["points"], 1):
        try:
            if not isinstance(point, dict):
                raise GeoproofError('it is not an object with "input" and "output"')
            numbers = {group.name: _numbers(shared | point, group) for group in groups}
            contents.rows.append(_Row(f"point {place}", str(point.get("place")).endswith(OUTSIDE), numbers))
        except GeoproofError as error:
            contents.bad.append(f"point {place}: {error}")
    return contents


def _numbers(point: Mapping[str, Any], group: Group) -> list[Number | None]:
    if group.optional and group.name not in point:
        return []
    cells = point.get(group.name)
    cells = [None] * len(group.axes) if cells is None else cells if isinstance(cells, list) else [cells]
    if len(cells) != len(group.axes):
        raise GeoproofError(f'"{group.name}" has {len(cells)} coordinates, not {len(group.axes)}')
    return [
        read_number("" if cell is None else str(cell), Column(axis, (0,), may_fail=group.may_fail), Marks("."))
        for axis, cell in zip(group.axes, cells, strict=True)
    ]


def _legs(
    rows: Sequence[_Row],
    groups: Sequence[Group],
    constants: Mapping[str, float],
    in_rows: Sequence[str],
    backwards: bool,
) -> list[Leg]:
    if not rows:
        return []
    read = {
        group.name: written([row.numbers[group.name] or [None] * len(group.axes) for row in rows], len(group.axes))
        for group in groups
        if any(row.numbers[group.name] for row in rows)
    }
    given = {name: np.full(len(rows), x) for name, x in constants.items()}
    given |= {name: read[name].values[0] for name in in_rows}
    where, inputs, outputs = np.array([row.where for row in rows]), read["input"], read["output"]
    if backwards:
        return [Leg(REVERSE, where, outputs.values, given, inputs, inputs.values, outputs.digits)]
    legs = [Leg(FORWARD, where, inputs.values, given, outputs, inputs.values, inputs.digits)]
    if (back := read.get("reverse")) and (index := np.flatnonzero(np.isfinite(outputs.values[0]))).size:
        legs.append(Leg(REVERSE, where, outputs.values, given, back, inputs.values, halfway=outputs).take(index))
        legs.append(Leg(ROUND_TRIP, where, inputs.values, given, back, inputs.values, halfway=outputs).take(index))
    return legs


def _problems(contents: _Contents, direction: str) -> list[Problem]:
    problems = [Problem("bad row", direction, f"{text}.") for text in contents.bad[:_MOST_BAD_ROWS]]
    if rest := contents.bad[_MOST_BAD_ROWS:]:
        places = ", ".join(text.partition(":")[0].split()[-1] for text in rest)
        problems.append(Problem("bad row", direction, f"{len(rest)} more, at {places}."))
    found = len(contents.rows) + len(contents.bad)
    if contents.count and found < contents.count:
        detail = f"The vectors had {contents.count} points, and the file has {found}."
        problems.append(Problem("missing row", direction, detail))
    return problems
