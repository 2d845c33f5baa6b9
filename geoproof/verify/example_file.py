"""Reading an example file: printed values as strings, and errata. docs/writing-a-method.md has the format."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from geoproof import formulas
from geoproof.errors import GeoproofError, suggestion
from geoproof.findings import Unchecked
from geoproof.formulas.language.method import Method
from geoproof.runtime.quantities import Reading, read

FORMAT = 1
FOLDER = Path(formulas.__file__).parent / "examples"
# Evidence that does not rest on our transcription.
BASES = ("self-contradiction", "PROJ", "later edition", "other source")
SECTIONS = ("ellipsoid", "target_ellipsoid", "parameters", "forward", "reverse")

_GROUPING = re.compile(r"(?<=\d)[ ,](?=\d{3}(?!\d))")


@dataclass(frozen=True)
class Printed:
    """A value as it stands in the source. `correct` is used instead when it is a misprinted input."""

    text: str
    correct: str | None = None

    @property
    def reading(self) -> Reading:
        return read_printed(self.correct or self.text)


def read_printed(text: str) -> Reading:
    """Thousands may be grouped by spaces or commas."""
    return read(_GROUPING.sub("", text))


@dataclass(frozen=True)
class Example:
    number: int
    source: str
    sections: Mapping[str, Mapping[str, list[Printed]]]
    rounded: frozenset[str]  # the inputs whose printed values are not the defining ones
    supplied: Mapping[str, Any]  # what the text leaves to be looked up: ellipsoids by name, parameters by symbol


@dataclass(frozen=True)
class Claim:
    """An erratum as recorded, before it is checked."""

    kind: str
    printed: str
    correct: str
    evidence: str
    basis: str
    source: str = "EPSG 2019"
    in_12057: bool | None = None
    where: str = ""
    values: list[str] = field(default_factory=list)  # kind example: [NUMBER.]SECTION.NAME, the cause first
    key: str | None = None  # kind formula: that of the `s.misprint` in the definition


@dataclass
class ExampleFile:
    examples: list[Example] = field(default_factory=list)
    errata: list[Claim] = field(default_factory=list)
    unchecked: list[Unchecked] = field(default_factory=list)


def path_of(method: Method) -> Path:
    return method.examples or FOLDER / f"{method.code}.toml"


def load(path: Path) -> ExampleFile:
    """The file's contents; nothing if there is no such file."""
    if not path.exists():
        return ExampleFile()
    try:
        data = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        _only(data, ("format", "example", "erratum", "unchecked"))
        if data.get("format") != FORMAT:
            raise GeoproofError(f"it must open with `format = {FORMAT}`, the format that this version reads.")
        return ExampleFile(
            [_example(number, table) for number, table in enumerate(data.get("example", []), 1)],
            [_claim(table) for table in data.get("erratum", [])],
            [Unchecked(**_only(table, ("printed", "reason"))) for table in data.get("unchecked", [])],
        )
    except (ValueError, TypeError, AttributeError, OSError) as error:
        raise GeoproofError(f"{path.name}: {error}") from None


def _only(table: dict[str, Any], keys: tuple[str, ...]) -> dict[str, Any]:
    for key in table:
        if key not in keys:
            raise GeoproofError(f"unknown key {key!r}.{suggestion(key, keys)}")
    return table


def _printed(name: str, entry: Any) -> list[Printed]:
    found = []
    for item in entry if isinstance(entry, list) else [entry]:
        value = (
            Printed(item["printed"], item["correct"])
            if isinstance(item, dict) and set(item) == {"printed", "correct"}
            else Printed(item)
        )
        if not isinstance(value.text, str):
            raise GeoproofError(f"{name} must be a string, just as it is printed, not {item!r}.")
        read_printed(value.correct or value.text)
        found.append(value)
    return found


def _example(number: int, table: dict[str, Any]) -> Example:
    _only(table, ("source", "rounded", "supplied", "grids", *SECTIONS))
    if not table.get("source"):
        raise GeoproofError(f"example {number} names no source.")
    sections = {key: {name: _printed(name, x) for name, x in table[key].items()} for key in SECTIONS if key in table}
    for symbol, grid in table.get("grids", {}).items():
        for name, rows in grid.items():
            entries = [x for row in rows for x in row] if rows and isinstance(rows[0], list) else rows
            sections.setdefault("grids", {})[f"{symbol}.{name}"] = _printed(name, entries)
    return Example(number, table["source"], sections, frozenset(table.get("rounded", ())), table.get("supplied", {}))


def _claim(table: dict[str, Any]) -> Claim:
    claim = Claim(**_only(table, tuple(Claim.__dataclass_fields__)))
    if claim.kind not in ("example", "formula") or claim.basis not in BASES or not claim.evidence.strip():
        raise GeoproofError(f"an erratum needs a kind (example or formula), evidence, and a basis among {BASES}.")
    if claim.source.startswith("EPSG") and claim.in_12057 is None:
        raise GeoproofError(f"the erratum {claim.printed!r} must say whether v12.057 has it (in_12057).")
    return claim
