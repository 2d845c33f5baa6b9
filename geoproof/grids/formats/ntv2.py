"""NTv2, and the two formats that borrow its container: AUSGeoid v2 and NRCan's NTv2_Vel.

Records are read by position, since agencies spell the keys differently. Longitudes are positive west, and rows
start in the east.
"""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from geoproof.errors import GeoproofError
from geoproof.grids.band import SHIFTS, VELOCITIES, Band
from geoproof.grids.contents import Contents
from geoproof.grids.formats.common import NO_HEIGHT, between
from geoproof.grids.layout import Lattice, Layout
from geoproof.grids.source import Source

NAME = "NTv2"
FILE_HEADER, GRID_HEADER = "iiissssdddd", "ssssddddddi"  # each record's type: integer, string or double
_SECONDS = {"SECONDS": 1, "MINUTES": 60, "DEGREES": 3600}
_VERTICAL = re.compile("AHD|AGQG|AVWS|GEOID")


class Part(NamedTuple):
    """One sub-grid: the values of its header's records, and its nodes as stored, one to a row."""

    header: Sequence[Any]
    nodes: np.ndarray


def recognises(source: Source) -> bool:
    return source.head[:8].upper() == b"NUM_OREC" and source.byte_order(8, 11) is not None


def read(source: Source) -> Contents:
    order = source.byte_order(8, 11)
    second = source.head.upper().find(b"NUM_SREC", 12, 32)
    width, integer_width = {12: (16, 12), 24: (24, 24)}.get(second, (16, 16))
    position = 0

    def records(types: str) -> list[Any]:
        nonlocal position
        values = []
        for kind in types:
            (value,) = source.unpack(f"{order}{'8s' if kind == 's' else kind}", position + 8)
            values.append(value.split(b"\0")[0].decode("latin-1").strip() if kind == "s" else value)
            position += integer_width if kind == "i" else width
        return values

    header, parts = records(FILE_HEADER), []
    for _ in range(header[2]):
        own = records(GRID_HEADER)
        parts.append(Part(own, source.array(f"{order}f4", position, own[-1], width // 4)))
        position += parts[-1].nodes.nbytes
    if source.data[position : position + 8].upper() == b"SUB_NAME":
        raise GeoproofError(f"it holds more than the {header[2]} grids that its header counts")
    return assemble(NAME, header, parts)


def _lattice(part: Part, seconds: int) -> Lattice:
    south, north, east, west, dy, dx = (x * seconds / 3600 for x in part.header[4:10])
    lattice = between(south, north, -west, -east, dy, dx)
    if lattice.rows * lattice.columns != len(part.nodes):
        raise GeoproofError(
            f"grid {part.header[0]!r} has {len(part.nodes):,} nodes, and limits for {lattice.rows} x {lattice.columns}"
        )
    return lattice


def _depths(parts: Sequence[Part]) -> list[int] | None:
    """From the names of the parents; None if those do not make a tree."""
    parents = {part.header[0]: part.header[1] for part in parts}
    depths = []
    for part in parts:
        depth, parent = 0, part.header[1]
        while parent.upper() != "NONE":
            if parent not in parents or depth > 64:
                return None
            depth, parent = depth + 1, parents[parent]
        depths.append(depth)
    return depths if len(parents) == len(parts) else None


def assemble(format: str, header: Sequence[Any], parts: Sequence[Part]) -> Contents:
    if not parts:
        raise GeoproofError("it holds no grid")
    if not (seconds := _SECONDS.get(header[3].upper())):
        raise GeoproofError(f"its unit (GS_TYPE) is {header[3]!r}, not SECONDS, MINUTES or DEGREES")
    layout = Layout([_lattice(part, seconds) for part in parts], depths=_depths(parts))
    arrays = [
        part.nodes.reshape(x.rows, x.columns, -1)[:, ::-1] for part, x in zip(parts, layout.lattices, strict=True)
    ]

    def band(place: int, scale: float = 1, **coding: Any) -> Band:
        return Band(layout, [array[..., place] for array in arrays], scale, **coding)

    if arrays[0].shape[2] == 6:
        return Contents("NTv2_Vel", {name: band(place) for place, name in enumerate(VELOCITIES)})
    if _VERTICAL.search(header[6].upper()):
        return Contents("AUSGeoid v2", {"geoid_undulation": band(0, limit=NO_HEIGHT)})
    bands = {SHIFTS[0]: band(0, seconds, nodata=[-999]), SHIFTS[1]: band(1, -seconds, nodata=[-999])}
    doubt = f"its header names no height datum (it goes to {header[6]!r}); its first value is taken as a height"
    return Contents(format, bands, {"geoid_undulation": (SHIFTS[0], 1 / seconds)}, {"geoid_undulation": doubt})
