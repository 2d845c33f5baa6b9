"""From a cell to a number: decimal marks, thousands, units and sexagesimal angles."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from geoproof import units
from geoproof.errors import GeoproofError
from geoproof.registry.axes import Axis
from geoproof.runtime import quantities
from geoproof.units import Exact, Kind, Unit

_LOOKALIKES = str.maketrans("−–‒—‑‐－\u00a0\u202f\u2009˚‘´", "-------   °''")
_LOOKALIKES |= str.maketrans("０１２３４５６７８９．＋", "0123456789.+")
_NO_RESULT = re.compile(r"|\*+|[-+]?(?:nan|inf|infinity)|n/?a|#n/a|null|none", re.IGNORECASE)
_PLAIN = re.compile(r"[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?")
_NOT_PLAIN = re.compile(r"[^-+0-9.eE]")
_DIGIT_RUN = re.compile(r"[.,]?\d(?:[\d.,]*\d)?")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_SPACED = re.compile(r"[-+]?[1-9]\d{0,2}([ '’])\d{3}(?:\1\d{3})*(?![\d'’])")
_LOWER_CASE_LETTER = re.compile(r"""^[nsew](?=\s*\d)|(?<=["″”'′’°º])\s*s$|^[\d.:\s]+s$""")
_LARGEST = 1e100


class Number(NamedTuple):
    """Both are in the axis's unit."""

    value: Exact
    last_digit: float  # the size of one unit in the last place written


@dataclass(frozen=True)
class Marks:
    """How a table writes numbers, which matters only for those like 1,234 that can be read in two ways."""

    decimal: str | None = None
    thousands: str | None = None
    stated: bool = False  # by the user, so that the other mark is never a decimal one


@dataclass(frozen=True)
class Column:
    axis: Axis
    places: tuple[int, ...]  # from 0; several where an angle's fields or hemisphere have cells of their own
    unit: Unit | None = None  # as its header gives it
    sexagesimal: bool = False  # its header says so
    may_fail: bool = False

    @cached_property
    def kind(self) -> Kind:
        return self.axis.own_kind

    @property
    def angular(self) -> bool:
        """Whether no value can reach a thousand."""
        return self.kind.dimension == "angle" and float(self.unit.size if self.unit else self.kind.size) > 0.01

    def text(self, cells: Sequence[str]) -> str:
        return " ".join(cells[place] for place in self.places if place < len(cells)).strip()

    def size(self, reading: quantities.Reading) -> Exact:
        unit = reading.unit or self.unit
        if unit and unit.name == "foot" and "foot" in self.axis.unit:
            return units.ONE  # where the CRS is in some kind of foot, that is what people mean by "ft"
        return quantities.unit_size(replace(reading, unit=unit), self.kind)

    @cached_property
    def plain(self) -> bool:
        """Whether a bare decimal in one cell is the value itself."""
        bare = quantities.Reading(Fraction(1), Fraction(1))
        return len(self.places) == 1 and not self.sexagesimal and self.size(bare) == units.ONE


def read_number(text: str, column: Column, marks: Marks) -> Number | None:
    """None for a result that is marked as missing, where the column allows it."""
    if column.may_fail and _NO_RESULT.fullmatch(text):
        return None
    if not text:
        raise GeoproofError("the cell is empty")
    plain = _normal(text, column.angular, marks)
    if column.kind.dimension == "hemisphere" or any(map(str.isdigit, plain)):
        try:
            reading = quantities.read(plain)
        except GeoproofError as error:
            raise GeoproofError(str(error).replace(repr(plain), shown(text)).rstrip(".")) from None
    else:
        raise GeoproofError(f"{shown(text)} is not a number")
    if column.sexagesimal and reading.fields == 1 and reading.number and not re.search("[°ºd]", plain):
        raise GeoproofError(f"the header says sexagesimal, but {shown(text)} does not part degrees from minutes")
    if abs(reading.number) > _LARGEST or reading.last_digit > _LARGEST:
        raise GeoproofError(f"{shown(text)} is too large")
    if reading.hemisphere and reading.fields == 1 and column.angular and not re.search("[°ºa-z]", plain):
        # A hemisphere alone does not say degrees: the column may be in grads.
        reading = replace(reading, unit=column.unit or Unit(column.axis.unit, "angle", column.kind.size))
    size = column.size(reading)
    return Number(Exact(reading.number) * size, float(reading.last_digit) * float(size))


def plain_floats(texts: list[str], marks: Marks) -> list[float] | None:
    """The fast path: None unless all are bare decimals with the table's own mark."""
    joined = "".join(texts)
    if marks.decimal != "." and "." in joined:
        return None
    if marks.decimal == ",":
        texts, joined = [text.replace(",", ".") for text in texts], joined.replace(",", ".")
    try:
        values = [] if _NOT_PLAIN.search(joined) else list(map(float, texts))
    except ValueError:
        return None
    return values if values and max(values) <= _LARGEST and min(values) >= -_LARGEST else None


def is_number(text: str) -> bool:
    """Whether the cell could be a coordinate of some kind."""
    if not (any(map(str.isdigit, text)) and len(text) < 2000):
        return False
    if re.fullmatch(r"[NSEWnsew]\d+|\d+[A-DF-MO-RT-VX-Za-z]", text):
        return False  # a point's name, such as S12 or 12a
    try:
        quantities.read(_normal(text, False, Marks(".", ",")))
    except GeoproofError:
        return False
    return True


def as_plain(text: str, marks: Marks) -> str:
    """A decimal with a point, no thousands and the same digits. Any other text, or a doubtful number, as it is."""
    try:
        plain = _normal(text, False, marks)
    except GeoproofError:
        return text
    return plain if _PLAIN.fullmatch(plain) and not text.startswith("'") else text


def is_missing(text: str) -> bool:
    return bool(_NO_RESULT.fullmatch(text))


def find_marks(cells: Iterable[tuple[str, bool]]) -> set[tuple[str, str]]:
    """What numbers show beyond doubt: ("decimal", mark) and ("thousands", mark). Each comes with `Column.angular`."""
    found = set()
    for text, angular in cells:
        plain = _unspaced(text, angular)
        for run in _DIGIT_RUN.findall(plain):
            if _EITHER.fullmatch(run) and not angular and plain == text.translate(_LOOKALIKES):
                continue
            if not angular and (grouped := _GROUPED.fullmatch(run)) and not _EITHER.fullmatch(run):
                found |= {("thousands", grouped[1]), ("decimal", other_mark(grouped[1]))}
            elif run.count(",") + run.count(".") == 1:
                found.add(("decimal", "," if "," in run else "."))
    return found


def other_mark(mark: str) -> str:
    return "," if mark == "." else "."


def shown(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:37] + "...")


class TwoReadings(GeoproofError):
    """A number whose mark may be a decimal one or may part thousands."""


def _unspaced(text: str, angular: bool) -> str:
    text = text.translate(_LOOKALIKES)
    if not angular and (found := _SPACED.match(text)):
        return found[0].replace(found[1], "") + text[found.end() :]
    return text


def _normal(text: str, angular: bool, marks: Marks) -> str:
    def with_point(found: re.Match[str]) -> str:
        run = found[0]
        grouped = None if angular else _GROUPED.fullmatch(run)
        if grouped and _EITHER.fullmatch(run):
            if grouped[1] == marks.decimal:
                grouped = None
            elif grouped[1] != marks.thousands:
                raise TwoReadings(
                    f"{shown(text)} may be {run.replace(',', '.')} or {run.replace(grouped[1], '')}; "
                    "settle it with --decimal comma or --decimal point"
                )
        if grouped and not (marks.stated and grouped[1] == marks.decimal):
            run = run.replace(grouped[1], "")
        if marks.stated and str(marks.thousands) in run:
            raise GeoproofError(f"{shown(text)} does not have the decimal mark that --decimal names")
        return run.replace(",", ".")

    # A spreadsheet's way of keeping a number as text is an apostrophe before it.
    plain = _unspaced(text.removeprefix("'"), angular)
    plain = _LOWER_CASE_LETTER.sub(lambda found: found[0].upper(), plain)
    return _DIGIT_RUN.sub(with_point, plain)
