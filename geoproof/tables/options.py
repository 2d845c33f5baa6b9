"""What a caller asks of the reader, and what a user may settle for it."""

import codecs
from collections.abc import Sequence
from dataclasses import dataclass

from geoproof.errors import GeoproofError
from geoproof.registry.axes import Axis

SPACE = " "  # as a delimiter: any run of white space
DELIMITERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": SPACE}
_MARKS = {"point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}


@dataclass(frozen=True)
class Group:
    """Axes that a table holds together. Without a header, groups are in the order in which they are asked for.

    Where groups share an axis, a header such as `lat_in` or `target latitude` goes to the group named "input" or
    "output", and one that holds any other group's name goes to that group. Unmarked headers are taken in order.
    """

    name: str
    axes: Sequence[Axis]
    optional: bool = False  # the table may lack the whole group
    may_fail: bool = False  # an empty cell, `nan`, `inf` or `*` is read as NaN, and does not make a bad row


@dataclass(frozen=True)
class Options:
    """What is left as None is worked out from the table."""

    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    columns: Sequence[str | int] | None = None  # names or numbers from 1, in the order of the axes; `2+3+4` joins cells
    header: bool | None = None
    skip: int = 0  # lines at the top to ignore

    def __post_init__(self) -> None:
        if self.delimiter is not None:
            delimiter = (DELIMITERS | {"\\t": "\t", "spaces": SPACE}).get(str(self.delimiter).lower(), self.delimiter)
            if not isinstance(delimiter, str) or len(delimiter) != 1 or delimiter.isalnum() or delimiter in '"\r\n.+-':
                raise GeoproofError(f"--delimiter is {', '.join(DELIMITERS)} or one symbol, not {self.delimiter!r}.")
            object.__setattr__(self, "delimiter", delimiter)
        if self.decimal is not None:
            if str(self.decimal).lower() not in _MARKS:
                raise GeoproofError(f"--decimal is point or comma, not {self.decimal!r}.")
            object.__setattr__(self, "decimal", _MARKS[self.decimal.lower()])
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
                codecs.getincrementaldecoder(self.encoding)("replace").decode(b"")
            except (LookupError, ValueError, TypeError):
                raise GeoproofError(f"--encoding: {self.encoding!r} is not a known text encoding.") from None
        if isinstance(self.columns, str):
            object.__setattr__(self, "columns", self.columns.split(","))
        if not isinstance(self.skip, int) or self.skip < 0:
            raise GeoproofError(f"--skip is a number of lines, not {self.skip!r}.")
