"""What a run of the GIGS files finds."""

from dataclasses import asdict, dataclass, field
from typing import Any

PASSED, FAILED, SKIPPED = "passed", "failed", "skipped"
EXPLAINED = "explained"  # not met, for a known cause that the run confirms


@dataclass(frozen=True)
class PointResult:
    point: str
    line: int
    status: str
    reason: str = ""
    operation: str = ""  # that which it was judged by
    share: float | None = None  # its largest error, as a share of the tolerance


@dataclass
class FileResult:
    file: str  # from the folder that was searched
    procedure: int
    results: list[PointResult] = field(default_factory=list, repr=False)
    reverse: str = "exact"  # or "published", if the file's values follow EPSG's approximate reverse
    error: str = ""  # why the file could not be run

    @property
    def points(self) -> int:
        return len(self.results)

    @property
    def failed(self) -> int:
        return sum(x.status == FAILED for x in self.results)

    @property
    def skipped(self) -> int:
        return sum(x.status == SKIPPED for x in self.results)

    @property
    def explained(self) -> int:
        return sum(x.status == EXPLAINED for x in self.results)

    @property
    def passed(self) -> int:
        return sum(x.status == PASSED for x in self.results)

    @property
    def worst(self) -> float | None:
        """The largest error, as a share of its tolerance. Explained points are left out."""
        return max((x.share for x in self.results if x.share is not None and x.status != EXPLAINED), default=None)

    def as_json(self) -> dict[str, Any]:
        names = "file", "procedure", "points", "passed", "explained", "failed", "skipped", "worst", "reverse", "error"
        return {name: getattr(self, name) for name in names} | {"results": [asdict(x) for x in self.results]}


@dataclass
class GigsResult:
    files: list[FileResult]
    apart: list[FileResult]  # made with the USGS series, which is not the formula here; they do not decide `passed`

    @property
    def passed(self) -> bool:
        """Whether something was tested, and nothing failed or was unreadable. Points may be skipped or explained."""
        tested = any(x.points > x.skipped for x in (*self.files, *self.apart))
        return tested and not any(x.failed or x.error for x in self.files)

    def as_json(self) -> dict[str, Any]:
        files, apart = ([x.as_json() for x in group] for group in (self.files, self.apart))
        return {"format": 1, "passed": self.passed, "files": files, "apart": apart}
