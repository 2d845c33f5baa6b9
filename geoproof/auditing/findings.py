"""What an audit finds: plain data, in the shape of its JSON."""

from __future__ import annotations

import os
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from geoproof.findings import plain

FORMAT = 1
FORWARD, REVERSE, ROUND_TRIP = "forward", "reverse", "round trip"
EXACT, PUBLISHED, EITHER, NEITHER = "exact", "published", "either", "neither"


@dataclass
class PointError:
    where: str  # a line of the file, or the name of a place
    given: list[float]
    expected: list[float]
    got: list[float]
    error_m: float  # infinite where only one of the two has a result
    limit_m: float


@dataclass
class Comparison:
    """One direction. The sizes are over the points that have a result."""

    name: str
    passed: bool
    points: int
    failed: int
    max_error_m: float | None
    rms_error_m: float | None
    allowance_m: float  # the most that a point is allowed, above the tolerance, for the digits it is written with
    worst: list[PointError]
    closure_m: float | None = None  # of a round trip: how far from its start it ends, whatever reverse is followed


@dataclass
class Problem:
    kind: str  # crash, hang, missing row, extra row, bad row, no result, result outside the domain
    direction: str
    detail: str


@dataclass
class ErrorMap:
    name: str
    labels: tuple[str, str]
    x: list[float]
    y: list[float]
    metres: list[float]


class _Report:
    def as_json(self) -> dict[str, Any]:
        raise NotImplementedError

    def write(self, folder: str | os.PathLike[str]) -> None:
        """The conformance report: index.html, report.json and junit.xml."""
        from geoproof.reports.audit_site import files
        from geoproof.reports.folder import Folder

        Folder(Path(folder)).replace(files(self))  # type: ignore[arg-type]

    def __str__(self) -> str:
        from geoproof.reports.audit_text import render

        return render(self)  # type: ignore[arg-type]


@dataclass
class Audit(_Report):
    """Made by `geoproof.audit`."""

    title: str
    implementation: str
    passed: bool
    max_error_m: float | None
    rms_error_m: float | None  # of the direction with the largest error
    tolerance_m: float
    diagnosis: list[str]
    causes: list[str]  # for programs, a fixed word or two for each line of the diagnosis
    reverse_follows: str | None  # exact, published, either or neither; None if no reverse was tested
    problems: list[Problem]
    comparisons: list[Comparison] = field(repr=False)
    notes: list[str] = field(repr=False)
    operation: dict[str, Any] = field(repr=False)
    provenance: dict[str, Any] = field(repr=False)
    maps: list[ErrorMap] = field(repr=False)

    def as_json(self) -> dict[str, Any]:
        return {"format": FORMAT, **plain({key: x for key, x in asdict(self).items() if key != "maps"})}


@dataclass
class Skipped:
    code: int | None
    name: str
    reason: str


@dataclass
class Sweep(_Report):
    """Made by `geoproof.audit(pyproj=True)`: audits of every method that PROJ has."""

    audits: list[Audit] = field(repr=False)
    skipped: list[Skipped] = field(repr=False)
    provenance: dict[str, Any] = field(repr=False)

    @property
    def passed(self) -> bool:
        return all(audit.passed for audit in self.audits)

    @property
    def max_error_m(self) -> float | None:
        return max((x.max_error_m for x in self.audits if x.max_error_m is not None), default=None)

    @property
    def diagnosis(self) -> list[str]:
        return [f"{audit.title}: {line}" for audit in self.audits for line in audit.diagnosis]

    def as_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "passed": self.passed,
            "max_error_m": self.max_error_m,
            "diagnosis": self.diagnosis,
            "provenance": self.provenance,
            "audits": [audit.as_json() for audit in self.audits],
            "skipped": [asdict(x) for x in self.skipped],
        }
