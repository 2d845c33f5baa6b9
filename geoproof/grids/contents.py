"""What a reader finds in a file."""

from dataclasses import dataclass, field

from geoproof.grids.band import Band


@dataclass
class Contents:
    format: str
    bands: dict[str, Band]
    # Where the format does not say what a band holds: each quantity that it may be, as (band, factor).
    readings: dict[str, tuple[str, float]] = field(default_factory=dict)
    doubts: dict[str, str] = field(default_factory=dict)  # for some readings, a warning to give
    unit_stated: bool = False  # otherwise a method may say what unit an unlabelled band is in
