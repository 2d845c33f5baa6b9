"""The layout that all GIGS text files share: `# Key: value` lines, numbered fields, and rows parted by tabs."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from geoproof import units
from geoproof.errors import GeoproofError
from geoproof.tables.lines import Line, read_lines
from geoproof.units import Unit

_PROCEDURE = re.compile(r"GIGS Test Procedures?\s*:\s*(\d{4})", re.IGNORECASE)
_UNITS = {"decimal degree": "degree", "gradians": "grad", "gradian": "grad", "second": "arc-second"}


@dataclass(frozen=True)
class GigsFile:
    path: Path
    procedure: int
    facts: dict[str, str]  # the header's lines, by key in lower case
    fields: dict[int, str]
    rows: list[tuple[int, list[str]]]  # each with its line number

    @property
    def subject(self) -> str:
        """The first note, which says what is tested."""
        return self.facts.get("note") or self.facts.get("note 1", "")

    def place(self, pattern: str) -> int | None:
        return next((place for place, name in self.fields.items() if re.search(pattern, name, re.IGNORECASE)), None)


def lines_of(path: Path) -> Iterator[Line]:
    try:
        with open(path, "rb") as stream:
            yield from read_lines(stream, None, lambda message: None)
    except OSError as error:
        raise GeoproofError(f"Cannot read {path}: {error.strerror}.") from None


def find(folder: Path, suffixes: tuple[str, ...]) -> list[Path]:
    def refuse(error: OSError) -> None:
        raise GeoproofError(f"Cannot read {error.filename}: {error.strerror}.")

    found, seen = [], set()
    for root, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        if (real := os.path.realpath(root)) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        found += [Path(root, x) for x in sorted(names) if x.lower().endswith(suffixes) and not x.startswith(".")]
    return [path for path in found if path.is_file()]


def read(path: Path) -> GigsFile | None:
    """None if the header does not name a GIGS test procedure."""
    procedure, facts, fields, rows = 0, {}, {}, []
    try:
        for number, text, _ in lines_of(path):
            cells = [cell.strip().strip('"').strip() for cell in text.split("\t")]
            if not any(cells):
                continue
            if not cells[0].startswith("#"):
                if not procedure:
                    return None
                rows.append((number, cells))
            elif found := re.fullmatch(r"#\s*\[(\d{1,3})\]\s*:\s*(.*)", cells[0]):
                fields[int(found[1])] = found[2]
            elif found := _PROCEDURE.match(cells[0].lstrip("# ")):
                procedure = int(found[1])
            elif ":" in cells[0]:
                key, _, value = cells[0].lstrip("# ").partition(":")
                facts[" ".join(key.lower().split())] = value.strip()
    except GeoproofError:
        if procedure or not os.access(path, os.R_OK):
            raise
    return GigsFile(path, procedure, facts, fields, rows) if procedure else None


def unit_named(name: str) -> Unit | None:
    return units.unit(_UNITS.get(name.strip().lower(), name))
