"""The invented grids of the parameter sets, written as GeoTIFF files for PROJ to read."""

import hashlib
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import tifffile
from pyproj.exceptions import ProjError

from geoproof.grids.band import unit_of
from geoproof.grids.grid import Grid

FOLDER = tempfile.TemporaryDirectory()

_TYPES = {
    "latitude_offset": "HORIZONTAL_OFFSET",
    "geoid_undulation": "VERTICAL_OFFSET_GEOGRAPHIC_TO_VERTICAL",
    "hydroid_height": "VERTICAL_OFFSET_GEOGRAPHIC_TO_VERTICAL",
    "vertical_offset": "VERTICAL_OFFSET_VERTICAL_TO_VERTICAL",
    "x_translation": "GEOCENTRIC_TRANSLATION",
}


def _item(name: str, value: str, sample: int | None = None, role: str = "") -> str:
    attributes = f' sample="{sample}"' * (sample is not None) + f' role="{role}"' * bool(role)
    return f'<Item name="{name}"{attributes}>{value}</Item>'


def written(grid: Any) -> Path:
    """An image for each sub-grid. The name follows from the values, so a pipeline is the same on every run."""
    if not isinstance(grid, Grid) or grid.projected or grid.bands[0] not in _TYPES:
        raise ProjError("no such grid is written for PROJ")
    items = _item("TYPE", _TYPES[grid.bands[0]])
    for sample, band in enumerate(grid.bands):
        items += _item("DESCRIPTION", band, sample, "description")
        items += _item("UNITTYPE", unit_of(band).name, sample, "unittype")
    images = [
        (*x[0][:2], np.stack([values for *_, values in x])) for x in zip(*map(grid.nodes, grid.bands), strict=True)
    ]
    digest = hashlib.sha256(repr((items, [[x.tolist() for x in image] for image in images])).encode()).hexdigest()
    path = Path(FOLDER.name) / f"{digest[:8]}.tif"
    with tifffile.TiffWriter(path) as writer:
        for lats, lons, values in images:
            tags = [
                (33550, "d", 3, (lons[1] - lons[0], lats[1] - lats[0], 0)),
                (33922, "d", 6, (0, 0, 0, lons[0], lats[-1], 0)),
                (34735, "H", 12, (1, 1, 1, 2, 1024, 0, 1, 2, 1025, 0, 1, 2)),  # geographic, values at the nodes
                (42112, "s", 0, f"<GDALMetadata>{items}</GDALMetadata>"),
            ]
            planes = {"planarconfig": "separate"} if len(values) > 1 else {}
            image = values[:, ::-1].astype("f4").squeeze()
            writer.write(image, extratags=tags, photometric="minisblack", metadata=None, **planes)
    return path
