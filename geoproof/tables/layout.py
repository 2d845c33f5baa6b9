"""Working out a table's layout from its first lines."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from geoproof.errors import GeoproofError
from geoproof.tables import columns as finding
from geoproof.tables import headers
from geoproof.tables.lines import Line
from geoproof.tables.numbers import (
    Column,
    Marks,
    TwoReadings,
    find_marks,
    is_missing,
    is_number,
    other_mark,
    read_number,
    shown,
)
from geoproof.tables.options import DELIMITERS, SPACE, Group, Options
from geoproof.tables.rows import Row, is_comment, split, split_rows

_NAMES = {delimiter: name for name, delimiter in DELIMITERS.items()}


@dataclass(frozen=True)
class Layout:
    delimiter: str
    header: list[str] | None
    start: int  # the first line that may hold a point
    width: int  # cells in a row
    columns: list[list[Column]]  # of each group; empty for an optional one that is absent
    numeric: frozenset[int]  # the places of all columns of numbers
    marks: Marks


@dataclass(frozen=True)
class _Attempt:
    """The first lines as one delimiter splits them."""

    delimiter: str
    rows: list[Row]
    points: list[Row]  # the rows with enough numbers
    header: Row | None  # the row that names most axes


def has_angles(groups: Sequence[Group]) -> bool:
    return any(axis.kind.dimension == "angle" for group in groups for axis in group.axes)


@contextmanager
def _at(line: int) -> Iterator[None]:
    try:
        yield
    except GeoproofError as error:
        raise GeoproofError(f"line {line}: {error}" + "." * (not str(error).endswith("?"))) from None


def find_layout(head: Sequence[Line], groups: Sequence[Group], options: Options, note: Callable[[str], None]) -> Layout:
    if head and (declared := re.fullmatch(r'"?sep=([^\w".+-])"?', head[0][1].strip(" "), re.IGNORECASE)):
        head, options = head[1:], replace(options, delimiter=options.delimiter or declared[1])
    attempt = _best_attempt(head, groups, options)
    header, rows = _header_and_rows(attempt, groups, options)
    points = [row for row in attempt.points if not header or row.line > header.line] or rows
    cells = header.cells if header else None
    while cells and not cells[-1] and not any(any(row.cells[len(cells) - 1 :]) for row in rows):
        cells = cells[:-1]
    numeric = frozenset(finding.numeric_places(points))
    # Between spaces, a name of two words moves the names after it to the wrong columns.
    overlong = bool(cells and points and attempt.delimiter == SPACE and len(cells) > _usual_width(points))
    if overlong and header:
        text = next(text for number, text, _ in head if number == header.line)
        if len(aligned := re.split(r"\s{2,}|\t", text.strip())) == _usual_width(points):
            cells, overlong = aligned, False
    with _at((header or points[0]).line):
        if options.columns is not None:
            places = finding.as_stated(options.columns, cells, groups)
        elif cells:
            places = finding.by_header(cells, groups)
        else:
            places = finding.by_position(points, groups, note)
        used = [place for group in places.values() for place in group]
        if overlong and any(0 < place < max(used) for place in numeric - set(used)):
            raise GeoproofError(
                f"the header has more words than the rows have cells; settle it with --skip {header and header.line} "
                "and the columns' numbers in --columns"
            )
        width = len(cells) if cells else _usual_width(points)
        if options.columns is not None and max(used) >= width:
            raise GeoproofError(f"--columns names column {max(used) + 1}, but the table has {width}")
        start = header.line + 1 if header else rows[0].line
        if cells and rows and _holds_units(rows[0], used):
            labels = ([] if _is_rule(rows[0].cells) else rows[0].cells) + [""] * width
            cells = [f"{x} ({y.strip('()[]')})" if y else x for x, y in zip(cells, labels, strict=False)]
            start, rows = rows[0].line + 1, rows[1:]
        columns = finding.make_columns(places, groups, cells, points, options.columns is not None)
    if header:
        _refuse_points_above(header, attempt, used)
    elif options.header is None:
        start = _after_titles(rows, points[0], used, groups, note)
    flat = [column for group in columns for column in group]
    marks = _marks([row for row in rows if row.line >= start], flat, numeric, attempt.delimiter, options)
    return Layout(attempt.delimiter, cells, start, max(width, max(used) + 1), columns, numeric, marks)


def _filled(row: Row) -> int:
    return max((place + 1 for place, cell in enumerate(row.cells) if cell), default=0)


def _usual_width(rows: Sequence[Row]) -> int:
    """Empty cells at the end of every row do not count."""
    usual = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    return max(_filled(row) for row in rows if len(row.cells) == usual)


def _attempt(head: Sequence[Line], delimiter: str, groups: Sequence[Group], options: Options) -> _Attempt:
    axes = [groups[g].axes[a] for g, a in finding.required(groups) if not groups[g].may_fail]
    angles, needed = has_angles(groups), sum(axis.kind.dimension != "hemisphere" for axis in axes)
    rows = list(split_rows(head, delimiter, angles))
    if not needed:  # every cell may be a mark of failure
        points = [row for row in rows if any(x and (is_number(x) or is_missing(x)) for x in row.cells)]
    else:
        points = [row for row in rows if sum(map(is_number, row.cells[:1000])) >= needed]
    lines = {row.line for row in points}
    candidates = [row for row in rows if row.line not in lines and not row.problem]
    # A header may be written as the last comment above the points.
    above = [(number, text) for number, text, _ in head if points and number < points[0].line and text.strip()]
    if above and is_comment(above[-1][1]):
        cells = split(above[-1][1].lstrip().lstrip("#/"), delimiter, angles) or []
        if len(cells) == len(points[0].cells):
            candidates.append(Row(above[-1][0], cells))
    stated = {part.strip().casefold() for x in options.columns or () for part in (str(x), *str(x).split("+"))}

    def named(row: Row) -> int:
        count = sum(
            (cell.casefold() in stated and not cell.isdigit()) or headers.names_an_axis(cell, groups)
            for cell in row.cells[:1000]
        )
        return min(count, len(finding.required(groups)))

    def merit(row: Row) -> tuple[int, bool, int]:
        """A title may name axes too, but is seldom as wide as the rows and directly above them."""
        below = next((x for x in points if x.line > row.line), None)
        first = not points or row.line < points[0].line
        return named(row), not below or len(below.cells) == len(row.cells), row.line if first and points else -row.line

    header = max(candidates, key=merit, default=None) if options.header is not False else None
    if header:
        count, fits, _ = merit(header)
        prose = delimiter == SPACE and ("and" in header.cells or (count < 2 and not fits))
        if prose or not (count == len(finding.required(groups)) or (count > 1 and fits)):
            header = None
    return _Attempt(delimiter, rows, points, header)


def _best_attempt(head: Sequence[Line], groups: Sequence[Group], options: Options) -> _Attempt:
    present = [x for x in DELIMITERS.values() if x == SPACE or any(x in text for _, text, _ in head)]
    attempts = [_attempt(head, x, groups, options) for x in ([options.delimiter] if options.delimiter else present)]
    if not attempts[0].rows:
        raise GeoproofError("the table is empty.")
    most = max(len(x.points) for x in attempts)
    fitting = [x for x in attempts if 2 * len(x.points) > most or not most]
    if headed := [x for x in fitting if x.header] or [x for x in attempts if x.header and x.delimiter != SPACE]:
        return headed[0]
    if not most:
        # No row will do. The message is clearest with the delimiter that the first row seems to have.
        return next((x for x in attempts if len(x.rows[0].cells) > 1), attempts[-1])
    if [x.delimiter for x in fitting] != [",", SPACE]:
        return fitting[0]
    commas, spaces = fitting
    if not any("," in cell and is_number(cell) for row in spaces.points for cell in row.cells):
        return commas
    needed = len(finding.required(groups))
    counts = [len(finding.numeric_places(x.points)) for x in fitting]
    # In `50,5 0,5` every comma is inside a number; in `50 30 15,0 30 0` only the commas give two numbers.
    if all(len(row.cells) > 1 and sum("," in x and is_number(x) for x in row.cells) > 1 for row in spaces.points[:1]):
        if counts[0] != needed or counts[1] == needed:
            return spaces
    elif counts[0] == needed != counts[1] or options.decimal == ".":
        return commas
    if options.decimal is not None:
        return spaces if options.decimal == "," else commas
    raise GeoproofError(
        f"line {spaces.points[0].line}: a comma may part the cells or be a decimal mark; "
        "settle it with --delimiter comma or --delimiter space."
    )


def _header_and_rows(attempt: _Attempt, groups: Sequence[Group], options: Options) -> tuple[Row | None, list[Row]]:
    rows, header = attempt.rows, attempt.header
    if header is None and options.header is not False:
        first = attempt.points[0] if attempt.points else None
        above = [row for row in rows if not first or row.line < first.line]
        if options.header:
            header = above[-1] if first and above else rows[0]
        elif above and not (last := above[-1] if first else above[0]).problem:
            numbers = sum(map(is_number, last.cells))
            words = [cell for cell in last.cells if cell and not is_number(cell)]
            as_wide = not first or (_filled(last) >= min(_filled(first), 2) and len(last.cells) == len(first.cells))
            if attempt.delimiter != SPACE and first and len(words) >= max(2, len(finding.required(groups))):
                as_wide = as_wide or any(headers.names_an_axis(cell, groups) for cell in words)
            if as_wide and not numbers and not all(map(is_missing, words)):
                header = last
            elif as_wide and first and any(headers.names_an_axis(cell, groups) and len(cell) > 2 for cell in words):
                raise GeoproofError(
                    f"line {last.line}: this may be a header or a point; settle it with --header or --no-header."
                )
    if header is None and not attempt.points and options.columns is None:
        needed, row = len(finding.required(groups)), rows[0]
        cause = row.problem or (
            f"no row here has the {needed} numbers that a point needs, with cells parted by "
            f"{_NAMES.get(attempt.delimiter, repr(attempt.delimiter))} ({', '.join(map(shown, row.cells[:6]))}); "
            "see --delimiter, --columns and --skip"
        )
        raise GeoproofError(f"line {row.line}: {cause}.")
    return header, [row for row in rows if not header or row.line > header.line]


def _holds_units(row: Row, used: Sequence[int]) -> bool:
    """A row of units under the header, or a rule of dashes."""
    cells = [row.cells[place] if place < len(row.cells) else "" for place in used]
    return not row.problem and (_is_rule(row.cells) or all(map(headers.unit_named, cells)))


def _is_rule(cells: Sequence[str]) -> bool:
    return not "".join(cells).strip("-=_:+ ")


def _refuse_points_above(header: Row, attempt: _Attempt, used: Sequence[int]) -> None:
    for row in attempt.points:
        if row.line < header.line and all(x < len(row.cells) and is_number(row.cells[x]) for x in used):
            raise GeoproofError(
                f"line {row.line}: this may be a point or a title, since the header is on line {header.line}; "
                f"settle it with --skip {header.line - 1} or --no-header."
            )


def _after_titles(
    rows: Sequence[Row], first: Row, used: Sequence[int], groups: Sequence[Group], note: Callable[[str], None]
) -> int:
    """Without a header, a row above the first point is a title unless it has something of a point."""
    for row in rows:
        cells = [row.cells[place] for place in used if place < len(row.cells)]
        if row.line >= first.line or row.problem or any(map(is_number, cells)):
            return row.line
        if len(cells) == len(used) and all(cell and is_missing(cell) for cell in cells):
            return row.line
        if sum(headers.names_an_axis(cell, groups) for cell in row.cells) > 1:
            raise GeoproofError(
                f"line {row.line}: this may be a header that does not fit the rows, or a title; "
                f"settle it with --skip {row.line} and --columns."
            )
        note(f"line {row.line} is taken as a title; --no-header makes it a row")
    return first.line


def _marks(
    rows: Sequence[Row], columns: Sequence[Column], numeric: frozenset[int], delimiter: str, options: Options
) -> Marks:
    if options.decimal:
        return Marks(options.decimal, other_mark(options.decimal), stated=True)
    cells = [(row.line, text, x) for row in rows for x in columns if is_number(text := x.text(row.cells))]
    seen = find_marks((text, column.angular) for _, text, column in cells)
    others = numeric - {place for column in columns for place in column.places}
    seen = seen or find_marks((row.cells[x], False) for row in rows for x in others if x < len(row.cells))
    decimal, thousands = ([mark for what, mark in seen if what == kind] for kind in ("decimal", "thousands"))
    if len(decimal) == 1:
        marks = Marks(decimal[0], thousands[0] if thousands else None)
    else:
        # Semicolons come from places that write 400.000 for four hundred thousand.
        marks = Marks(None if delimiter == ";" or decimal else ".")
    for line, text, column in cells:
        try:
            read_number(text, column, marks)
        except TwoReadings as error:
            raise GeoproofError(f"line {line}: {error}.") from None
        except GeoproofError:
            continue  # a bad row, which is reported when it is reached
    return marks
