"""Geodetic TIFF, the format of PROJ's grid collection: what its tags say about each image."""

from __future__ import annotations

from typing import Any, NamedTuple
from xml.etree import ElementTree

import numpy as np

from geoproof import units
from geoproof.errors import GeoproofError
from geoproof.grids.band import ANY_HEIGHT, SHIFTS, TRANSLATIONS, VELOCITIES, Band, unit_of
from geoproof.grids.contents import Contents
from geoproof.grids.formats import text, tiff
from geoproof.grids.formats.common import HEIGHTS
from geoproof.grids.layout import Lattice, Layout
from geoproof.grids.source import Source

NAME = "Geodetic TIFF"
_SCALE, _TIE_POINT, _MATRIX, _GEO_KEYS, _METADATA, _NODATA = 33550, 33922, 34264, 34735, 42112, 42113
_MODEL, _RASTER, _ANGULAR_UNIT, _LINEAR_UNIT = 1024, 1025, 2054, 3076
# The samples of each TYPE, where the file does not describe them.
_USUAL = {
    "HORIZONTAL_OFFSET": SHIFTS,
    "GEOGRAPHIC_3D_OFFSET": (*SHIFTS, "ellipsoidal_height_offset"),
    "ELLIPSOIDAL_HEIGHT_OFFSET": ("ellipsoidal_height_offset",),
    "VERTICAL_OFFSET_GEOGRAPHIC_TO_VERTICAL": ("geoid_undulation",),
    "VERTICAL_OFFSET_VERTICAL_TO_VERTICAL": ("vertical_offset",),
    "GEOCENTRIC_TRANSLATION": TRANSLATIONS,
    "VELOCITY": VELOCITIES,
}
_AS_ANGLES = {"north_offset": SHIFTS[0], "east_offset": SHIFTS[1]}

Items = dict[tuple[str, int | None], str]  # by name and sample


class _Sample(NamedTuple):
    lattice: Lattice
    projected: bool
    values: np.ndarray
    coding: tuple[float, float, tuple[float, ...]]  # scale, offset, no-data
    image: tiff.Image


def recognises(source: Source) -> bool:
    return source.head[:4] in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


def read(source: Source) -> Contents:
    samples: dict[str, list[_Sample]] = {}
    first: Items = {}
    for image in tiff.images(source):
        items = _items(image)
        first = first or items
        if items.get(("TYPE", None)) in (None, first.get(("TYPE", None))):  # a sub-grid need not repeat them
            items = {key: x for key, x in first.items() if key[0] not in ("SCALE", "OFFSET")} | items
        lattice, projected, upward = _placed(image)
        for place, values in enumerate(image.samples):
            if found := _described(items, place, len(image.samples)):
                name, scale, offset = found
                nodata = (text.number(str(image.tags[_NODATA])),) if _NODATA in image.tags else ()
                sample = _Sample(lattice, projected, values[:: 1 if upward else -1], (scale, offset, nodata), image)
                samples.setdefault(name, []).append(sample)
    if not samples:
        raise GeoproofError("it does not say what its samples are")
    layouts: dict[tuple[Lattice, ...], Layout] = {}
    bands = {name: _band(found, layouts) for name, found in samples.items()}
    readings = dict.fromkeys(HEIGHTS, (ANY_HEIGHT, 1.0)) if ANY_HEIGHT in bands else {}
    return Contents(NAME, bands, readings, unit_stated=("UNITTYPE", 0) in first)


def _band(samples: list[_Sample], layouts: dict[tuple[Lattice, ...], Layout]) -> Band:
    key, first = tuple(x.lattice for x in samples), samples[0]
    if key not in layouts:
        layouts[key] = Layout(key, first.projected)
    if len(samples) == 1:
        return Band(layouts[key], [first.values], *first.coding, fetch=first.image.fetch)
    return Band(layouts[key], [_band([x], layouts).nodes(0) for x in samples])


def _items(image: tiff.Image) -> Items:
    try:
        root = ElementTree.fromstring(str(image.tags.get(_METADATA, "<GDALMetadata/>")))
        return {
            (x.get("name", ""), int(x.attrib["sample"]) if "sample" in x.attrib else None): (x.text or "").strip()
            for x in root.iter("Item")
        }
    except (ElementTree.ParseError, ValueError) as error:
        raise GeoproofError(f"its metadata are damaged ({error})") from None


def _described(items: Items, place: int, count: int) -> tuple[str, float, float] | None:
    """A sample's name, and the scale and offset that take it to that name's unit. None if it is of no use."""
    usual = _USUAL.get(items.get(("TYPE", None), ""), (ANY_HEIGHT,) * (count == 1))
    name = items.get(("DESCRIPTION", place)) or (usual[place] if place < len(usual) else "")
    if not name or name.endswith(("_accuracy", "_uncertainty")):
        return None
    stated = items.get(("UNITTYPE", place))
    unit = units.unit(stated) if stated else unit_of(name)
    if unit and unit.dimension == "angle":
        name = _AS_ANGLES.get(name, name)
    if unit is None or unit.dimension != unit_of(name).dimension:
        raise GeoproofError(f"its {name} is in {stated!r}, which cannot be converted to {unit_of(name).name}")
    sense = items.get(("positive_value", place), "east")
    if name == SHIFTS[1] and sense not in ("east", "west"):
        raise GeoproofError(f"its longitude offsets are positive {sense!r}, neither east nor west")
    factor = float(unit.size / unit_of(name).size) * (-1 if sense in ("west", "south") else 1)
    scale, offset, constant = (
        text.number(items.get((key, place), default))
        for key, default in (("SCALE", "1"), ("OFFSET", "0"), ("constant_offset", "0"))
    )
    return name, factor * scale, factor * (offset + constant)


def _numbers(image: tiff.Image, tag: int) -> list[Any]:
    value = image.tags.get(tag, ())
    return np.asarray(value).tolist() if isinstance(value, tuple | np.ndarray) else []


def _placed(image: tiff.Image) -> tuple[Lattice, bool, bool]:
    """The lattice, whether it is projected, and whether the image's rows run northward."""
    directory, tie, size, matrix = (_numbers(image, tag) for tag in (_GEO_KEYS, _TIE_POINT, _SCALE, _MATRIX))
    keys = dict(zip(directory[4::4], directory[7::4], strict=False))
    if len(matrix) == 16 and matrix[1] == matrix[4] == 0:
        west, top, dx, down = matrix[3], matrix[7], matrix[0], -matrix[5]
    elif len(tie) == 6 and len(size) >= 2:
        west, top, dx, down = tie[3] - tie[0] * size[0], tie[4] + tie[1] * size[1], size[0], size[1]
    else:
        raise GeoproofError("it has no tie point and spacing to place it")
    if keys.get(_MODEL) not in (1, 2) or keys.get(_RASTER) not in (1, 2):
        raise GeoproofError("its GeoKeys do not say what its axes are, and whether it is tied by a node or a corner")
    projected = keys[_MODEL] == 1
    if keys.get(_LINEAR_UNIT, 9001) != 9001 if projected else keys.get(_ANGULAR_UNIT, 9102) not in (9102, 9122):
        raise GeoproofError("its axes are in neither degrees nor metres")
    if keys[_RASTER] == 1:
        west, top = west + dx / 2, top - down / 2
    rows, columns = image.samples[0].shape
    return Lattice(min(top, top - down * (rows - 1)), west, abs(down), dx, rows, columns), projected, down < 0
