"""NADCON (.las, .los) and VERTCON (.94): little-endian records, of which the first is the header.

Nothing inside a NADCON file says which shift it holds, so the parameter that it is given for decides. A name that
says otherwise is refused.
"""

import numpy as np

from geoproof.grids.band import ANY_VALUE, SHIFTS, Band
from geoproof.grids.contents import Contents
from geoproof.grids.layout import Lattice, Layout
from geoproof.grids.source import Source

NAME = "NADCON"
_HEADER = 96
_BY_SUFFIX = {".las": SHIFTS[0], ".laa": SHIFTS[0], ".los": SHIFTS[1], ".loa": SHIFTS[1]}


def _meant(stored: float) -> float:
    """The whole arc-seconds, or else the short decimal, that a float32 of the header was made from."""
    seconds = float(np.rint(stored * 3600)) / 3600
    return seconds if np.float32(seconds) == np.float32(stored) else float(str(np.float32(stored)))


def _lattice(source: Source) -> Lattice | None:
    columns, rows, layers, west, dx, south, dy, angle = source.unpack("<3i5f", 64)
    lattice = Lattice(_meant(south), _meant(west), _meant(dy), _meant(dx), rows, columns)
    return lattice if layers == 1 and angle == 0 and not lattice.fault() else None


def recognises(source: Source) -> bool:
    return source.size >= _HEADER and _lattice(source) is not None


def read(source: Source) -> Contents:
    lattice = _lattice(source)
    assert lattice is not None
    record = 4 * (lattice.columns + 1)
    start = max(record, _HEADER)
    values = source.last_array("<f4", start, lattice.rows, lattice.columns + 1)
    return assemble(NAME, source, lattice, values[:, 1:])


def _is_mirrored(lattice: Lattice) -> bool:
    """The grids of American Samoa are stored as if it lay north of the equator."""
    return 12 <= lattice.south < 14.3 < lattice.north <= 16.5 and lattice.west >= -174 and lattice.east <= -164


def assemble(format: str, source: Source, lattice: Lattice, values: np.ndarray) -> Contents:
    suffix = source.path.suffix.lower()
    if b"vertc" in source.head[:64].lower() or suffix == ".94":
        return Contents("VERTCON", {"vertical_offset": Band(Layout([lattice]), [values], 1e-3, limit=9999)})
    signs = {SHIFTS[0]: 1.0, SHIFTS[1]: -1.0}
    if _is_mirrored(lattice):
        lattice, values, signs[SHIFTS[0]] = lattice._replace(south=-lattice.north), values[::-1], -1.0
    band = Band(Layout([lattice]), [values])
    if name := _BY_SUFFIX.get(suffix):
        return Contents(format, {name: band.scaled(signs[name])})
    readings = {name: (ANY_VALUE, sign) for name, sign in signs.items()}
    doubt = "its header does not name VERTCON; its values are taken as millimetres, as VERTCON's are"
    return Contents(
        format, {ANY_VALUE: band}, readings | {"vertical_offset": (ANY_VALUE, 1e-3)}, {"vertical_offset": doubt}
    )
