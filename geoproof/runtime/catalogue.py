"""The table of methods that the generator writes: all that is known of a method without sympy."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, field
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

from geoproof import generated
from geoproof.errors import GeoproofError, suggestion
from geoproof.units import KINDS, Kind

TABLE = "methods.jsonl"


@dataclass(frozen=True)
class ParameterInfo:
    code: int | None
    name: str
    symbol: str
    kind: Kind = field(repr=False)
    options: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)

    @property
    def unit(self) -> str:
        """The unit of a bare number."""
        return self.kind.unit

    def __str__(self) -> str:
        return f"{self.name} ({self.code})" if self.code else self.name


@dataclass(frozen=True)
class AxisInfo:
    symbol: str
    name: str
    kind: Kind = field(repr=False)


@dataclass(frozen=True)
class MethodInfo:
    """A coordinate operation method."""

    code: int | None
    name: str
    deprecated: bool
    parameters: tuple[ParameterInfo, ...] = field(repr=False)
    inputs: tuple[AxisInfo, ...] = field(repr=False)
    outputs: tuple[AxisInfo, ...] = field(repr=False)
    given: tuple[AxisInfo, ...] = field(repr=False)  # passed by keyword in both directions, like `epoch`
    ellipsoids: int = field(repr=False)  # 0, 1, or 2 with a target ellipsoid
    former_name: str | None = field(repr=False)
    successor: int | None = field(repr=False)
    undefined: str | None = field(repr=False)  # why it has no formula
    irreversible: str | None = field(repr=False)  # why it has no inverse
    has_published_reverse: bool = field(repr=False)
    module: str | None = field(repr=False)
    formula_hash: str | None = field(repr=False)

    def __str__(self) -> str:
        return f"{self.name} ({self.code})" if self.code else self.name

    def _repr_html_(self) -> str:
        """Typeset mathematics, in a notebook. This loads sympy."""
        from geoproof.formulas.catalogue import definition

        return definition(self.code)._repr_html_() if self.code else escape(str(self))

    @staticmethod
    def from_record(record: dict[str, Any]) -> MethodInfo:
        def typed(cls: Any, key: str) -> dict[str, Any]:
            return {key: tuple(cls(**item | {"kind": KINDS[item["kind"]]}) for item in record[key])}

        axes = typed(AxisInfo, "inputs") | typed(AxisInfo, "outputs") | typed(AxisInfo, "given")
        return MethodInfo(**record | typed(ParameterInfo, "parameters") | axes)


@cache
def _lines() -> dict[int, str]:
    """Each method's line, left unparsed until it is wanted. A line opens with its code."""
    text = (Path(generated.__file__).parent / TABLE).read_text(encoding="utf-8")
    return {int(line[len('{"code": ') : line.index(",")]): line for line in text.splitlines()}


@cache
def _by_code(code: int) -> MethodInfo:
    return MethodInfo.from_record(json.loads(_lines()[code]))


def methods() -> list[MethodInfo]:
    """Every method, in the order of their EPSG codes."""
    return [_by_code(code) for code in sorted(_lines())]


def method(key: int | str | MethodInfo) -> MethodInfo:
    """The method with this EPSG code or name, in any letter case."""
    if isinstance(key, MethodInfo):
        return key
    text = " ".join(str(key).split())
    if found := re.fullmatch(r"(?:EPSG:+)?([0-9]{1,9})", text, re.IGNORECASE):
        code = int(found[1])
        if code in _lines():
            return _by_code(code)
        nearest = _by_code(min(_lines(), key=lambda known: abs(known - code)))
        raise GeoproofError(f"Unknown method code {code}. The nearest is {nearest}.")
    # EPSG has reused names: a method in force wins over a deprecated one, and today's name over a former one.
    ordered = sorted(methods(), key=lambda info: info.deprecated)
    names = [(info.name, info) for info in ordered] + [(info.former_name, info) for info in ordered]
    for name, info in names:
        if name and name.casefold() == text.casefold():
            return info
    raise GeoproofError(f"Unknown method {text!r}.{suggestion(text, (info.name for info in ordered))}")
