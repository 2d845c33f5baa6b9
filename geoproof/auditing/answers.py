"""What an implementation gives for some points. Arrays of points have a row for each axis."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from geoproof.registry.axes import Axis
from geoproof.tables.numbers import Number


@dataclass
class Answer:
    values: np.ndarray  # NaN where there is no result
    digits: np.ndarray  # one unit of the last digit that each value is written with; 0 for a binary number
    remark: str = ""  # why some points have no result, if that is known


class Breakdown(Exception):
    """The implementation gave nothing that can be judged."""

    def __init__(self, kind: str, detail: str) -> None:
        super().__init__(detail)
        self.kind = kind


# Takes points, their keyword inputs, and the axes of the results.
Runner = Callable[[np.ndarray, Mapping[str, Any], Sequence[Axis]], Answer]


@dataclass
class Implementation:
    name: str
    forward: Runner | None
    reverse: Runner | None
    hashes: dict[str, str] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)


def binary(values: Any, remark: str = "") -> Answer:
    array = np.array(values, float)
    array[:, ~np.isfinite(array).all(axis=0)] = np.nan
    return Answer(array, np.zeros_like(array), remark)


def written(rows: Sequence[Sequence[Number | None]], width: int) -> Answer:
    pairs = [[(float(x.value), x.last_digit) if x else (np.nan, np.nan) for x in row] for row in rows]
    values, digits = np.array(pairs, float).reshape(len(rows), width, 2).T
    values = binary(values).values
    return Answer(values, np.array([_as_rounded(*pair) for pair in zip(values, digits, strict=True)]))


def _as_rounded(values: np.ndarray, digits: np.ndarray) -> np.ndarray:
    """Writers drop trailing zeros, so a column is held to the most decimals, and significant digits, that it shows."""
    good = np.isfinite(values)
    if not good.any():
        return np.zeros_like(values)
    with np.errstate(all="ignore"):
        magnitudes = 10 ** np.floor(np.log10(np.abs(values)))
        finest = np.min((digits / magnitudes)[good])
        return np.where(good, np.maximum(digits[good].min(), np.fmin(digits, np.nan_to_num(magnitudes * finest))), 0)
