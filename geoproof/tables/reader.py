"""The one reader of tables of points. Its memory does not grow with the table.

    with open_table(path, [Group("input", route.inputs), Group("output", route.outputs, may_fail=True)]) as table:
        for block in table.blocks():
            (lat, lon), (east, north) = block.values      # arrays, NaN throughout a bad row
            for row in block.rows:                        # .line, .cells, .problem
                if not row.problem:
                    inputs, outputs = table.exact(row)    # each a Number: .value (Exact) and .last_digit

What spoils the whole table, such as an ambiguous layout, raises GeoproofError. A bad row never does.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import chain, islice
from typing import IO, Any

import numpy as np

from geoproof.errors import GeoproofError
from geoproof.tables.layout import find_layout, has_angles
from geoproof.tables.lines import Line, read_lines
from geoproof.tables.numbers import Column, Number, is_number, plain_floats, read_number
from geoproof.tables.options import SPACE, Group, Options
from geoproof.tables.rows import Row, is_comment, split, split_rows

BLOCK_ROWS = 4096
HEAD_ROWS = 100  # the layout is worked out from this many rows
_HEAD_CHARACTERS = 2**22
_TOTALS = {case(word) for word in ("total", "totals", "sum", "grand total") for case in (str, str.upper, str.title)}

Source = str | os.PathLike[str] | IO[bytes] | IO[str]


@dataclass(frozen=True)
class Block:
    rows: list[Row]
    values: list[list[np.ndarray]]  # for each group, an array for each axis in its unit; none for an absent group


class Table:
    """Made by `open_table`. It can be read once."""

    def __init__(
        self, lines: Iterator[Line], groups: Sequence[Group], options: Options, note: Callable[[str], None]
    ) -> None:
        head = _head(line for line in lines if line[0] > options.skip)
        self.layout = find_layout(head, groups, options, note)
        self._columns = [column for group in self.layout.columns for column in group]
        self._last = max(place for column in self._columns for place in column.places)
        self._note, self._angles, self._noted_comment = note, has_angles(groups), False
        body = chain((line for line in head if line[0] >= self.layout.start), lines)
        self._rows = split_rows(body, self.layout.delimiter, self._angles, self._comment)

    def blocks(self, size: int = BLOCK_ROWS) -> Iterator[Block]:
        """Every row in order, bad ones too. Each has `layout.width` cells, or more if that is its problem."""
        header, width = self.layout.header, self.layout.width
        while rows := list(islice(self._rows, size)):
            for row in rows:
                if len(row.cells) != width:
                    self._fit(row)
                if row.cells[0] in _TOTALS:
                    self._note(f"line {row.line} is read as a point, though {row.cells[0]!r} suggests a row of sums")
            if not (rows := [row for row in rows if row.cells != header]):  # joined files repeat their header
                continue
            values = [[self._floats(rows, column) for column in group] for group in self.layout.columns]
            if bad := [place for place, row in enumerate(rows) if row.problem]:
                for array in chain(*values):
                    array[bad] = np.nan
            yield Block(rows, values)

    def exact(self, row: Row) -> list[list[Number | None]]:
        """The numbers of a good row as they are written, by group. None where `Group.may_fail` lets one be missing."""
        return [[read_number(x.text(row.cells), x, self.layout.marks) for x in group] for group in self.layout.columns]

    def _floats(self, rows: list[Row], column: Column) -> np.ndarray:
        marks, place = self.layout.marks, column.places[0]
        if column.plain and (values := plain_floats([row.cells[place] for row in rows], marks)):
            return np.array(values)
        array = np.full(len(rows), np.nan)
        for index, row in enumerate(rows):
            if row.problem:
                continue
            if column.plain and (values := plain_floats([row.cells[place]], marks)):
                array[index] = values[0]
                continue
            try:
                if number := read_number(column.text(row.cells), column, marks):
                    array[index] = float(number.value)
            except GeoproofError as error:
                row.problem = f"{column.axis.name} (column {place + 1}): {error}"
        return array

    def _fit(self, row: Row) -> None:
        """A row of another width is good only if its cells cannot have moved to other columns."""
        cells, layout = row.cells, self.layout
        count, width, spaced = len(cells), layout.width, layout.delimiter == SPACE
        if count < width:
            good = count > self._last and not (spaced and any(place >= count for place in layout.numeric))
            cells += [""] * (width - count)
        elif good := not any(cells[width:]):
            del cells[width:]
        elif good := spaced and width - 1 > self._last and not is_number(cells[width - 1]):
            cells[width - 1 :] = [" ".join(cells[width - 1 :])]  # a remark of several words
        if not (good or row.problem):
            model = "the header has" if layout.header else "the other rows have"
            row.problem = f"the row has {count} cell{'s' * (count != 1)} where {model} {width}"

    def _comment(self, line: int, text: str) -> None:
        if self._noted_comment:
            return
        cells = split(text, self.layout.delimiter, self._angles) or []
        if len(cells) == self.layout.width and all(is_number(column.text(cells)) for column in self._columns):
            self._noted_comment = True
            self._note(f"line {line} and any like it are comments; if it is a point, put its first cell in quotes")


def _head(lines: Iterator[Line]) -> list[Line]:
    head: list[Line] = []
    rows = size = 0
    for line in lines:
        text = line[1].strip(" \t,;")
        if line[2] or (text and not is_comment(text)):
            rows += 1
        elif not rows:  # of what is above the first row, only the last comment matters
            head, size = [line] if text else head, 0
            continue
        head.append(line)
        size += len(line[1]) + 100
        if rows == HEAD_ROWS or size > _HEAD_CHARACTERS:
            break
    return head


def name_of(source: Source) -> str:
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return "standard input" if name == "<stdin>" else name if isinstance(name, str) else "the input"


@contextmanager
def open_table(
    source: Source,
    groups: Sequence[Group],
    options: Options | None = None,
    note: Callable[[str], None] = lambda message: None,
) -> Iterator[Table]:
    """`source` is a path or an open file. `note` is told of each choice that a user may want to overrule."""
    options, name = options or Options(), name_of(source)

    def lines(stream: IO[Any]) -> Iterator[Line]:
        try:
            yield from read_lines(stream, options.encoding, note)
        except (OSError, UnicodeError) as error:
            raise GeoproofError(f"reading failed: {getattr(error, 'strerror', None) or error}.") from None

    with ExitStack() as stack:
        if isinstance(source, str | os.PathLike):
            try:
                source = stack.enter_context(open(source, "rb"))
            except (OSError, ValueError) as error:
                raise GeoproofError(f"Cannot read {name}: {getattr(error, 'strerror', error)}.") from None
        elif not hasattr(source, "readline"):
            raise GeoproofError(f"A table is a path or an open file, not {type(source).__name__}.")
        try:
            table = Table(lines(source), groups, options, note)
        except GeoproofError as error:
            raise GeoproofError(f"{name}: {error}") from None
        yield table
