"""Series 3200: the ellipsoids, CRSs and operations that the tests refer to."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from geoproof.errors import GeoproofError
from geoproof.gigs_suite.files import GigsFile
from geoproof.runtime.ellipsoid import Ellipsoid, find_ellipsoid

ELLIPSOIDS, DATUMS, GEODETIC, CONVERSIONS, PROJECTED, TRANSFORMATIONS = 3202, 3204, 3205, 3206, 3207, 3208
VERTICAL, VERTICAL_TRANSFORMATIONS = 3210, 3211


@dataclass(frozen=True)
class Record:
    """A row of definitions. The first cell is its code."""

    file: GigsFile
    cells: list[str]

    @property
    def code(self) -> str:
        return self.cells[0]

    def __getitem__(self, field: str) -> str:
        """The cell of the first field whose name matches a pattern."""
        if (place := self.file.place(field)) is None:
            raise GeoproofError(f"{self.file.path.name} has no field like {field!r}")
        return self.cells[place] if place < len(self.cells) and self.cells[place] != "NULL" else ""

    @property
    def parameters(self) -> dict[str, str]:
        """By name, each with its unit."""
        numbers = [x[1] for name in self.file.fields.values() if (x := re.fullmatch(r"Parameter (\d+) Name", name))]
        given = ([self[f"^Parameter {number} {part}$"] for part in ("Name", "Value", "Unit")] for number in numbers)
        return {name: _quantity(value, unit) for name, value, unit in given if name}


def _quantity(value: str, unit: str) -> str:
    return f"{value} {'sexagesimal DMS' if unit.lower().startswith('sexagesimal') else unit}".strip()


class Definitions:
    def __init__(self, files: Iterable[GigsFile]) -> None:
        self._records: dict[int, list[Record]] = defaultdict(list)
        for file in files:
            self._records[file.procedure] += [Record(file, cells) for _, cells in file.rows]

    def records(self, procedure: int) -> list[Record]:
        return self._records[procedure]

    def find(self, procedure: int, key: str) -> Record | None:
        """By code or by name."""
        return next((x for x in self._records[procedure] if key in (x.code, x["^GIGS .*Name"])), None)

    def get(self, procedure: int, key: str) -> Record:
        if not (record := self.find(procedure, key)):
            raise GeoproofError(f"no file of test procedure {procedure} defines {key}")
        return record

    def geodetic(self, key: str) -> Record:
        """A geocentric CRS that GIGS leaves undefined stands on the datum of its geographic namesake."""
        return self.find(GEODETIC, key) or self.get(GEODETIC, key.replace("geocenCRS", "geogCRS"))

    def datum(self, crs: str) -> str:
        """Of a geodetic or a vertical CRS. One that is not defined here, such as EPSG's own, is its own datum."""
        record = self.find(VERTICAL, crs) or self.find(GEODETIC, crs.replace("geocenCRS", "geogCRS"))
        return record["Datum Code"] if record else crs

    def ellipsoid(self, crs: str) -> Ellipsoid:
        name = self.get(DATUMS, self.geodetic(crs)["Datum Code"])["Ellipsoid Name"]
        if not (record := self.find(ELLIPSOIDS, name)):
            return find_ellipsoid(name)
        unit = record["^Unit Name"]
        rf, b = (x if x.strip("0.") else "" for x in (record["Inverse flattening"], record["Semi-minor axis"]))
        return Ellipsoid(f"{record['Semi-major axis']} {unit}", rf or None, f"{b} {unit}" if b and not rf else None)
