"""An implementation that is a command: points go to its standard input, a line each, and come back as a table."""

import io
import os
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from geoproof.auditing.answers import Answer, Breakdown, Runner, written
from geoproof.auditing.process import run_program
from geoproof.errors import GeoproofError
from geoproof.registry.axes import Axis
from geoproof.tables.numbers import Number
from geoproof.tables.options import Group, Options
from geoproof.tables.reader import open_table

Command = str | Sequence[str]


def words_of(command: Command) -> list[str]:
    try:
        if not isinstance(command, str):
            words = [os.fspath(word) for word in command]
        else:
            words = shlex.split(command.replace("\\", "\\\\") if os.name == "nt" else command)
    except (ValueError, TypeError) as error:
        raise GeoproofError(f"The command {command!r} cannot be split into words: {error}.") from None
    if not words:
        raise GeoproofError("The command is empty.")
    if isinstance(command, str) and (marks := [word for word in words if word in ("|", "<", ">", "&&", ";")]):
        raise GeoproofError(f"The command is run without a shell, so {marks[0]} means nothing: put it in a script.")
    return words


def command_runner(command: Command, timeout: float, options: Options) -> Runner:
    words = words_of(command)

    def run(points: np.ndarray, given: Mapping[str, Any], axes: Sequence[Axis]) -> Answer:
        lines = [" ".join(np.format_float_positional(x, trim="-") for x in point) + "\n" for point in points.T]
        output = run_program(words, "".join(lines), timeout)
        rows, bad = _read(output, axes, options) if output.strip() else ([], [])
        if output.strip() and not rows:
            raise Breakdown("missing row", f"It wrote no points, but {output.decode(errors='replace').strip()!r:.200}.")
        if len(rows) != len(lines):
            detail = f"It wrote {len(rows)} rows for {len(lines)} points, so they cannot be matched."
            raise Breakdown("missing row" if len(rows) < len(lines) else "extra row", " ".join([detail, *bad[:1]]))
        return replace(written(rows, len(axes)), remark=" ".join(bad[:1]))

    return run


def _read(output: bytes, axes: Sequence[Axis], options: Options) -> tuple[list[list[Number | None]], list[str]]:
    """By its header if it has one; otherwise the first columns. cs2cs parts one row by both a tab and a space."""
    if options.delimiter is None and b"\0" not in output and not any(x.isalpha() for x in output[:200].split()[:1]):
        output = output.replace(b"\t", b" ")
    first = replace(options, columns=options.columns or range(1, len(axes) + 1))
    faults = []
    for attempt in (options, first):
        rows: list[list[Number | None]] = []
        bad = []
        try:
            with open_table(io.BytesIO(output), [Group("output", axes, may_fail=True)], attempt) as table:
                for row in (row for block in table.blocks() for row in block.rows):
                    rows.append([None] * len(axes) if row.problem else table.exact(row)[0])
                    bad += [f"Line {row.line} of its output: {row.problem}."] if row.problem else []
            return rows, bad
        except GeoproofError as error:
            faults.append(str(error).removeprefix("the input: "))
    raise Breakdown("bad row", f"Its output cannot be read: {faults[0]}")
