"""`geoproof.vectors`: reference points with correctly rounded results."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import ROUND_HALF_EVEN, Context, Decimal
from typing import Any, NamedTuple

import mpmath

from geoproof.auditing import vector_files
from geoproof.auditing.points import (
    COUNT,
    checked_operation,
    choose_points,
    decimals_of,
    keyword_inputs,
    whole_number,
)
from geoproof.auditing.region import region_of
from geoproof.errors import GeoproofError
from geoproof.runtime.operation import Operation
from geoproof.tables.writer import output_file

DIGITS = 50
DECIMALS, _MOST_DECIMALS = 9, 25


class Vector(NamedTuple):
    """Coordinates are decimal strings. The inputs are exact."""

    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    place: str


@dataclass(frozen=True)
class Vectors:
    """Made by `geoproof.vectors`. Iterating gives each Vector."""

    operation: Operation
    points: tuple[Vector, ...] = field(repr=False)
    seed: int
    area: dict[str, Any]
    given: dict[str, float]

    def __iter__(self) -> Any:
        return iter(self.points)

    def __len__(self) -> int:
        return len(self.points)

    def text(self, format: str = "csv") -> str:
        """As csv, json or gie."""
        return vector_files.writer(format)(self)

    def write(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """By default in the format that the file's ending names, or else as CSV."""
        text = self.text(format or vector_files.format_of(path))
        with output_file(path) as stream:
            stream.write(text)


def vectors(
    operation: Operation,
    count: int = COUNT,
    *,
    seed: int = 0,
    area: str | Sequence[float] | None = None,
    decimals: int = DECIMALS,
    **given: Any,
) -> Vectors:
    """Reference points: the hard places, then seeded points over the area of use or `area` (west, south, east, north).

    Results are computed at 50 digits and rounded to `decimals` of a length, and to as fine a part of an angle.
    Further keywords, such as `epoch`, go to the operation.
    """
    route = checked_operation(operation)
    decimals = whole_number("number of decimals", decimals, 0, _MOST_DECIMALS)
    keywords, region = keyword_inputs(route, given), region_of(operation, area)
    reference, exact = operation.reference(DIGITS), {name: repr(x) for name, x in keywords.items()}
    places = [decimals_of(axis, decimals) for axis in route.outputs]
    found = []
    for point in choose_points(operation, region, count, seed, keywords):
        results = reference.forward(*point.inputs, **exact)
        if not all(map(mpmath.isfinite, results)):
            raise GeoproofError(f"The reference has no result at ({', '.join(point.inputs)}): give another --area.")
        found.append(Vector(point.inputs, tuple(map(rounded, results, places)), point.place))
    return Vectors(operation, tuple(found), int(seed), region.describe(), keywords)


def rounded(value: Any, decimals: int) -> str:
    """Half to even. The last five of the 50 digits are dropped first, so that an exact tie is seen as one."""
    near = Decimal(mpmath.nstr(value, DIGITS - 5))
    result = near.quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_EVEN, Context(prec=400))
    return f"{result if result else result.copy_abs():f}"
