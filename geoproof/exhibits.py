"""What a method's page shows beside its findings: plain data, made from the method's definition."""

from dataclasses import dataclass, field

import numpy as np


@dataclass
class Row:
    """One typeset step."""

    html: str
    remark: str
    depth: int


@dataclass
class Mathematics:
    title: str
    rows: list[Row]


@dataclass
class Graticule:
    """Curves on the map, each an array of (east, north) in metres."""

    lines: list[np.ndarray]
    ellipses: list[np.ndarray]


@dataclass
class ErrorField:
    """Errors in metres on the ground, over cells of equal size in latitude (rows) and longitude."""

    name: str
    caption: str
    area: tuple[tuple[float, float], tuple[float, float]]
    metres: np.ndarray


@dataclass
class Exhibit:
    introduction: list[str]
    parameters: list[tuple[int | None, str, str, str]]  # code, typeset symbol, name, unit
    mathematics: list[Mathematics]
    code: str = ""  # the generated module
    case: str = ""  # the parameter set that the figures show
    graticule: Graticule | None = None
    fields: list[ErrorField] = field(default_factory=list)
