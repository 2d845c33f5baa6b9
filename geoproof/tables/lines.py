"""From bytes to numbered lines of text, whatever the encoding and the line ends."""

import codecs
import io
import re
from collections.abc import Callable, Iterator
from typing import IO, Any

from geoproof.errors import GeoproofError

LONGEST_LINE = 65536  # characters

Line = tuple[int, str, str]  # its number from 1, its text, and why it cannot be read, if so

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or a zip archive: save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook: save the sheet as CSV",
    b"\x1f\x8b": "compressed: unpack it, or pipe it through zcat",
    b"%PDF-": "a PDF document, not a table",
}
_UNDECODED = re.compile("[\udc00-\udcff]")


def _keep_bytes(error: UnicodeError) -> tuple[str, int]:
    """As `surrogateescape`, which refuses the bytes below 128 that a broken UTF-16 unit may hold."""
    assert isinstance(error, UnicodeDecodeError)
    return "".join(chr(0xDC00 + byte) for byte in error.object[error.start : error.end]), error.end


codecs.register_error("geoproof.keep", _keep_bytes)


class _Rewound(io.RawIOBase):
    """A stream with its first bytes put back. Closing it leaves the stream open."""

    def __init__(self, start: bytes, rest: IO[bytes]) -> None:
        self._start, self._rest = io.BytesIO(start), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._start.read(len(buffer)) or self._rest.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    for magic, what in _NOT_TEXT.items():
        if start.startswith(magic):
            raise GeoproofError(f"the file is {what}.")
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 16:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def read_lines(stream: IO[Any], encoding: str | None, note: Callable[[str], None]) -> Iterator[Line]:
    """With no encoding given or marked, the first line that is not ASCII decides between UTF-8 and Windows-1252."""
    text: IO[str] = stream
    undecided = legacy = False
    if isinstance(stream.read(0), bytes):
        start = stream.read(1024)
        encoding = encoding or _marked_encoding(start)
        undecided = encoding is None
        text = io.TextIOWrapper(io.BufferedReader(_Rewound(start, stream)), encoding or "utf-8", "geoproof.keep")
    number = 0
    while line := text.readline(LONGEST_LINE + 1):
        number += 1
        if len(line) > LONGEST_LINE and line[-1] != "\n":
            while line and line[-1] != "\n":
                line = text.readline(LONGEST_LINE)
            yield number, "", f"the line is longer than {LONGEST_LINE:,} characters"
            continue
        line, problem = line.rstrip("\r\n\x1a"), ""
        if not line.isascii():
            # A line with some valid UTF-8 is UTF-8, whatever else it holds: other text is hardly ever so by chance.
            foreign = _UNDECODED.sub("", line).isascii()
            if undecided and (legacy := foreign):
                note(f"line {number} is not UTF-8, so the file is read as Windows-1252; --encoding names another")
            undecided = False
            if legacy and _UNDECODED.search(line):
                line = line.encode("utf-8", "surrogateescape").decode("cp1252", "geoproof.keep")
            if _UNDECODED.search(line):
                expected = "Windows-1252" if legacy else encoding or "UTF-8"
                problem = f"the line is not valid {expected}; name the file's encoding with --encoding"
                line = _UNDECODED.sub("\ufffd", line)
            line = line.lstrip("\ufeff")
        if "\0" in line:
            line, problem = "", "the line holds NUL bytes, so it is not text, or needs --encoding"
        yield number, line, problem
