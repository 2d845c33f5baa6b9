"""Invented grids for the parameter sets that grid methods are checked with."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from geoproof.formulas.language.method import Case
from geoproof.grids.grid import Grid


@dataclass(frozen=True)
class Place:
    """Where a grid lies, and a sub-grid in it."""

    name: str
    south: float
    west: float
    spacing: tuple[float, float]
    shape: tuple[int, int]
    inner: "Place | None" = None
    projected: bool = False
    within: tuple[tuple[float, float], ...] | None = None  # the area to try, if the inputs are not the grid's axes

    @property
    def area(self) -> tuple[tuple[float, float], ...]:
        """By default the whole grid, to its corners."""
        sides = zip((self.south, self.west), self.spacing, self.shape, strict=True)
        return self.within or tuple((low, low + spacing * (count - 1)) for low, spacing, count in sides)

    def grid(self, bands: Mapping[str, tuple[float, float]]) -> Grid:
        """Each band is given as (mean, variation). Its nodes are rough, so that no wrong weight goes unseen."""
        rows, columns = map(range, self.shape)
        values = {
            name: [
                [mean + size * ((3 * j * j + 7 * i * i + 5 * i * j + i + 11 * k) % 17 - 8) / 8 for i in columns]
                for j in rows
            ]
            for k, (name, (mean, size)) in enumerate(bands.items())
        }
        inner = [self.inner.grid(bands)] if self.inner else []
        return Grid(
            values, south=self.south, west=self.west, spacing=self.spacing, projected=self.projected, subgrids=inner
        )


PLACES = (
    Place("a grid with a sub-grid", 45, -3, (0.5, 0.75), (7, 9), Place("", 45.5, -2.25, (0.25, 0.25), (9, 16))),
    Place("a southern grid across 180", -48, 176, (1.5, 1), (6, 10)),
)
# The same with a margin, for methods that enter the grid somewhere near the point that they are given.
INLAND = tuple(replace(x, within=tuple((low + 0.3, high - 0.3) for low, high in x.area)) for x in PLACES)


def grid_cases(
    *grids: Mapping[str, tuple[float, float]],
    others: Sequence[Any] = (),
    ranges: Sequence[tuple[float, float]] = (),
    places: Sequence[Place] = PLACES,
    **ellipsoids: Any,
) -> list[Case]:
    """A case at each place: a grid for each mapping of bands, then the other values. `ranges` are those of the
    inputs that follow latitude and longitude."""
    return [Case(x.name, (*map(x.grid, grids), *others), (*x.area, *ranges), **ellipsoids) for x in places]
