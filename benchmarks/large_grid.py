"""Ten points on an invented geoid the size of EGM2008 at 2.5': time and peak memory of a whole new process.

Linux only. The files are in the page cache, having just been written.
"""

import resource
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import tifffile

ROWS, COLUMNS, SPACING = 4321, 8640, 1 / 24
JOB = """
import sys, numpy as np, geoproof
op = geoproof.operation(1025, {8666: sys.argv[1]})
heights = op.forward(np.linspace(-80, 80, 10), np.linspace(-170, 170, 10), 0)[2]
assert np.isfinite(heights).all()
print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))
"""


def files(folder: Path) -> Iterator[tuple[str, Path]]:
    lat, lon = (np.radians(SPACING * np.arange(count, dtype="f4")) for count in (ROWS, COLUMNS))
    geoid = (50 * np.sin(3 * lat)[:, None] * np.cos(5 * lon)).astype("f4")
    path = folder / "geoid"
    with path.open("wb") as file:
        marker = struct.pack("<i", 4 * COLUMNS)
        file.writelines(marker + row.astype("<f4").tobytes() + marker for row in geoid)
    yield "EGM2008", path
    path.write_bytes(struct.pack(">4d2i", -90, 0, SPACING, SPACING, ROWS, COLUMNS) + geoid.astype(">f4").tobytes())
    yield "GTX", path
    tags = [
        (33550, "d", 3, (SPACING, SPACING, 0)),
        (33922, "d", 6, (0, 0, 0, 0, 90, 0)),
        (34735, "H", 12, (1, 1, 1, 2, 1024, 0, 1, 2, 1025, 0, 1, 2)),
    ]
    tifffile.imwrite(path, geoid, tile=(256, 256), compression="zlib", predictor=3, extratags=tags, metadata=None)
    yield "Geodetic TIFF, Deflate tiles", path


def processor_seconds() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def main() -> None:
    print("| Format | File, MB | Wall, s | CPU, s | Peak memory, MB |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name, path in files(Path(folder)):
            start, used = time.perf_counter(), processor_seconds()
            kilobytes = int(subprocess.check_output([sys.executable, "-c", JOB, path]))
            wall, cpu = time.perf_counter() - start, processor_seconds() - used
            print(f"| {name} | {path.stat().st_size / 1e6:.0f} | {wall:.2f} | {cpu:.2f} | {kilobytes * 1024e-6:.0f} |")


if __name__ == "__main__":
    main()
