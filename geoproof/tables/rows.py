"""From lines to rows of cells: delimiters, quotes and comments."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache

from geoproof.tables.lines import LONGEST_LINE, Line
from geoproof.tables.options import SPACE

# A spreadsheet's error value, such as #DIV/0!, is a cell and begins no comment.
_COMMENT = re.compile(
    r"\s*(?://|#(?!(?:N/A|NV|(?:DIV/0|NULL|NUM|REF|VALUE|SPILL|CALC|WERT|ZAHL|BEZUG)!|NAME\?)(?:[,;|\s]|$)))"
)
MOST_LINES_IN_A_ROW = 100

_QUOTED = r'"((?:[^"]|"")*+)"'
_FIELD = r"\d+(?:[.,]\d+)?"
# Between spaces, these are one cell each: a quoted text, an angle with its marks, and a name with a bracketed unit.
_WORD = re.compile(
    rf"""{_QUOTED}(?!\S)
    | ( (?:[NSEW]\s?(?=\d+[°º]))?[-+−]?\d+[°º]\s*{_FIELD}['′’](?:\s*{_FIELD}(?:["″”]|''))?[NSEW]?(?!\S)
      | [^\W\d]\S*\s[(\[][^()\[\]]*[)\]](?!\S)
      | \S+ )""",
    re.VERBOSE,
)
_LETTER = re.compile(r"(?<![^\W\d])[NS](?![^\W\d])")
_NOT_PLAIN = re.compile(r"""["°º(\[#]""")


@dataclass(slots=True)
class Row:
    line: int  # the number of its first line, from 1
    cells: list[str]
    problem: str = ""  # why it is a bad row, if it is one


def is_comment(text: str) -> bool:
    return bool(_COMMENT.match(text))


def split_rows(
    lines: Iterable[Line], delimiter: str, angles: bool, comment: Callable[[int, str], None] | None = None
) -> Iterator[Row]:
    """Leaves out empty rows and comments. With `angles`, `50 30 N 1 15 W` is two cells even between spaces."""
    source, ahead = iter(lines), deque[Line]()
    while line := ahead.popleft() if ahead else next(source, None):
        number, text, problem = line
        if is_comment(text):
            if comment:
                comment(number, text)
            continue
        cells = split(text, delimiter, angles)
        if cells is None:
            # A quoted cell may hold line ends. If it never closes, only this line is bad.
            joined, taken = text, 0
            while cells is None and taken < MOST_LINES_IN_A_ROW - 1 and len(joined) <= LONGEST_LINE:
                if taken == len(ahead):
                    if not (following := next(source, None)):
                        break
                    ahead.append(following)
                _, more, fault = ahead[taken]
                joined, taken = f"{joined}\n{more}", taken + 1
                if fault:
                    break
                if '"' in more:
                    cells = split(joined, delimiter, angles, strict=True)
            if cells is None:
                cells, problem = text.split(delimiter), "a quotation mark opens a cell and none closes it"
            else:
                for _ in range(taken):
                    ahead.popleft()
        if problem or any(cells):
            yield Row(number, cells, problem)


def split(text: str, delimiter: str, angles: bool, strict: bool = False) -> list[str] | None:
    """None if a quoted cell is left open. A quotation mark inside a cell, as in 15.2", is an ordinary character."""
    if delimiter == SPACE:
        return _words(text, angles)
    if '"' not in text:
        return [cell.strip() for cell in text.split(delimiter)]
    quoted, opened = _quoting(delimiter)
    cells, start = [], 0
    while start <= len(text):
        if found := quoted.match(text, start):
            cell, end = found[1].replace('""', '"'), found.end()
        else:
            end = stop if (stop := text.find(delimiter, start)) >= 0 else len(text)
            cell = text[start:end].strip()
            if opened.match(text, start) or (strict and cell.startswith('"')):
                return None
        cells.append(cell.strip())
        start = end + 1
    return cells


@cache
def _quoting(delimiter: str) -> tuple[re.Pattern[str], re.Pattern[str]]:
    mark = re.escape(delimiter)
    blank = rf"[^\S{mark}]*"
    return re.compile(rf"{blank}{_QUOTED}{blank}(?={mark}|\Z)"), re.compile(rf'{blank}"(?:[^"]|"")*+\Z')


def _words(text: str, angles: bool) -> list[str]:
    if angles and _LETTER.search(text) and (found := _lettered_pair(text)):
        return [*_words(text[: found.start()], False), found[1], found[2], *_words(text[found.end() :], angles)]
    if not _NOT_PLAIN.search(text):
        return text.split()
    cells: list[str] = []
    for found in _WORD.finditer(text):
        if found[2] == "#":
            break
        cells.append(found[2] or found[1].replace('""', '"').strip())
    return cells


@cache
def _pairs(fields: int) -> tuple[re.Pattern[str], re.Pattern[str]]:
    angle = rf"""(?:\d+[°º'′’]?\s+){{{fields - 1}}}\d[\d.,:°º'′’"″”]*"""
    after, before = rf"({angle}\s*[NSEW])", rf"([NSEW]\s*{angle})"
    return re.compile(rf"(?<!\S){after}\s+{after}(?!\S)"), re.compile(rf"(?<!\S){before}\s+{before}(?!\S)")


def _lettered_pair(text: str) -> re.Match[str] | None:
    """Two angles of as many fields, each with its hemisphere. None for `1 N 50 E 2`, which reads both ways."""
    for fields in (3, 2, 1):
        after, before = (pattern.search(text) for pattern in _pairs(fields))
        if after and before:
            return None if after[1][:-1].replace(" ", "").isdigit() else after
        if after or before:
            return after or before
    return None
