"""What is timed: the same operation in geoproof and in pyproj, and points inside its area of use."""

import struct
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyproj

import geoproof

CRS_CODES = 32631, 2154, 3035, 3857, 5070, 28992, 5514, 29873, 3031, 8857, 5880, 3377


@dataclass
class Case:
    name: str
    ours: Callable[..., Any]  # takes backend= and threads=
    theirs: pyproj.Transformer
    ranges: list[tuple[float, float]]
    reads_grid: bool = False

    def points(self, count: int) -> list[np.ndarray]:
        generator = np.random.default_rng(1)
        return [generator.uniform(low, high, count) for low, high in self.ranges]


def _ranges(area: Any) -> list[tuple[float, float]]:
    return [(area.south, area.north), (area.west, area.east)]


def projections() -> list[Case]:
    return [
        Case(
            f"EPSG:{crs.to_epsg()}",
            partial(geoproof.from_crs, crs),
            pyproj.Transformer.from_crs(crs.geodetic_crs, crs),
            _ranges(crs.area_of_use),
        )
        for crs in map(pyproj.CRS.from_epsg, CRS_CODES)
    ]


def _surface(rows: int, columns: int) -> np.ndarray:
    return np.sin(np.arange(rows)[:, None] / 9) + np.cos(np.arange(columns) / 13)


def _ntv2(path: Path, subgrids: int = 0) -> Path:
    """Invented shifts from 41 to 52 N and 5 W to 10 E, every 6 minutes. Sub-grids of a degree lie along a diagonal."""

    def records(**fields: Any) -> bytes:
        formats = {int: "<i4x", float: "<d", str: "8s"}
        return b"".join(
            key.ljust(8).encode() + struct.pack(formats[type(x)], x.ljust(8).encode() if isinstance(x, str) else x)
            for key, x in fields.items()
        )

    def grid(name: str, parent: str, south: int, west: int, rows: int, columns: int, step: float) -> bytes:
        """The bumps vanish on whole degrees, so that a sub-grid meets its parent without a jump."""
        lat, lon = np.mgrid[:rows, columns - 1 : -1 : -1] * step / 3600 + np.array([south, west])[:, None, None]
        bumps = np.sin(np.pi * lat) * np.sin(np.pi * lon) / 10
        nodes = np.stack([lat / 20 + bumps, 2 - lon / 10 - bumps, 0 * lat, 0 * lat], axis=-1).astype("<f4")
        return (
            records(SUB_NAME=name, PARENT=parent, CREATED="", UPDATED="")
            + records(S_LAT=south * 3600.0, N_LAT=south * 3600 + step * (rows - 1))
            + records(E_LONG=-west * 3600 - step * (columns - 1), W_LONG=-west * 3600.0)
            + records(LAT_INC=step, LONG_INC=step, GS_COUNT=rows * columns)
            + nodes.tobytes()
        )

    axes = {"MAJOR_F": 6378137.0, "MINOR_F": 6356752.314, "MAJOR_T": 6378137.0, "MINOR_T": 6356752.314}
    path.write_bytes(
        records(NUM_OREC=11, NUM_SREC=11, NUM_FILE=1 + subgrids, GS_TYPE="SECONDS", VERSION="1")
        + records(SYSTEM_F="A", SYSTEM_T="B", **axes)
        + grid("ALL", "NONE", 41, -5, 111, 151, 360.0)
        + b"".join(grid(f"SUB{k}", "ALL", 41 + k, k - 3, 61, 61, 60.0) for k in range(subgrids))
        + records(END=0.0)
    )
    return path


def _gtx(path: Path) -> Path:
    """An invented geoid over the same area, every minute."""
    rows, columns = 661, 901
    header = struct.pack(">4d2i", 41, -5, 1 / 60, 1 / 60, rows, columns)
    path.write_bytes(header + (45 + _surface(rows, columns)).astype(">f4").tobytes())
    return path


def _from_degrees(steps: str, back: bool = True) -> pyproj.Transformer:
    swap, convert = "+step +proj=axisswap +order=2,1", "+step +proj=unitconvert +xy_in={} +xy_out={}"
    tail = f"{convert.format('rad', 'deg')} {swap}" if back else ""
    return pyproj.Transformer.from_pipeline(
        f"+proj=pipeline {swap} {convert.format('deg', 'rad')} +step {steps} {tail}"
    )


def others(folder: Path) -> list[Case]:
    ntv2, nested, gtx = _ntv2(folder / "shifts.gsb"), _ntv2(folder / "nested.gsb", 10), _gtx(folder / "geoid.gtx")
    helmert, france = pyproj.Transformer.from_pipeline("EPSG:1314"), [(41.1, 51.9), (-4.9, 9.9)]
    return [
        Case(
            "method 9602",
            partial(geoproof.operation, 9602, ellipsoid="WGS 84"),
            _from_degrees("+proj=cart +ellps=WGS84", back=False),
            [(-90, 90), (-180, 180), (-100, 9000)],
        ),
        Case("operation 1314", partial(geoproof.from_operation, 1314), helmert, _ranges(helmert.area_of_use)),
        Case(
            "NTv2 grid",
            partial(geoproof.operation, 9615, {8656: ntv2}),
            _from_degrees(f"+proj=hgridshift +grids={ntv2}"),
            france,
            reads_grid=True,
        ),
        Case(
            "NTv2 grid with 10 sub-grids",
            partial(geoproof.operation, 9615, {8656: nested}),
            _from_degrees(f"+proj=hgridshift +grids={nested}"),
            france,
            reads_grid=True,
        ),
        Case(
            "GTX grid",
            partial(geoproof.operation, 9665, {8666: gtx}),
            _from_degrees(f"+proj=vgridshift +grids={gtx}"),
            [*france, (0, 3000)],
            reads_grid=True,
        ),
    ]
