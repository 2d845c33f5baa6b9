"""Points of the GIGS Test Dataset 2.1 that cannot be met as they are written, and why.

Each explanation is put to the test: a point that fails is `explained` only if it passes, to the file's own tolerance,
once the cells named here are changed. It is never counted as passed.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from geoproof.gigs_suite.files import GigsFile


@dataclass(frozen=True)
class Departure:
    procedure: int
    row: str  # the first cell of a point or of a definition
    changes: dict[str, str]  # cells as they are written, and as they are tried
    reason: str

    def applied(self, files: Sequence[GigsFile]) -> list[GigsFile]:
        def changed(cells: list[str]) -> list[str]:
            return [self.changes.get(cell, cell) for cell in cells] if cells[0] == self.row else cells

        return [replace(file, rows=[(line, changed(cells)) for line, cells in file.rows]) for file in files]


_LOST_SIGN = "the file's longitude lacks its minus sign, which the same point has in the concatenated method's file"

DEPARTURES = (
    Departure(
        5204,
        "15929",
        {"-0.3366": "-0.337", "-1.8422": "-1.842"},
        'the file follows rotations rounded to 0.001", not those that series 3200 and EPSG define',
    ),
    Departure(
        5206,
        "GIGS-5206-16",
        {"-128": "-127.99999999"},
        "the point is exactly on the grid's east edge, which GIGS counts as outside and geoproof as inside",
    ),
    Departure(
        5207,
        "GIGS-5207-09",
        {"REVERSE": "FORWARD"},
        "the answer is a corner of the grid, and the given point's rounding puts it 1 cm outside; forward it passes",
    ),
    Departure(5212, "GIGS-5212-27", {"179.9970667": "-179.9970667"}, _LOST_SIGN),
    Departure(5213, "GIGS-5213-14", {"179.9970667": "-179.9970667"}, _LOST_SIGN),
)
