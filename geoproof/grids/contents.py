"""What a reader finds in a file."""

from dataclasses import dataclass, field

from geoproof.grids.band import Band


@dataclass
class Contents:
    format: str
    bands: dict[str, Band]
    # Where the format does not say what a band holds: each quantity that it may be, as (band, factor).
    # With `doubt`, taking it so gives that warning.
    readings: dict[str, tuple[str, float]] = field(default_factory=dict)
    doubt: str = ""
