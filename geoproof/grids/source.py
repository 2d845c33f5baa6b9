"""The bytes of a grid file. Every read is checked against its size before anything is allocated."""

import gzip
import math
import mmap
import os
import stat
import struct
import tempfile
import zlib
from pathlib import Path
from typing import IO, Any

import numpy as np

from geoproof.errors import GeoproofError

MAPPED_FROM = 2**23  # bytes; a smaller file is read whole, and can then be moved or rewritten without harm
_LARGEST_UNPACKED = 2**30  # the 1' EGM2008 grid takes 0.87 of this
_MOST_PADDING = 4096
_HEAD = 2**14


class Source:
    def __init__(self, path: Any) -> None:
        if not isinstance(path, str | os.PathLike):
            raise GeoproofError(f"expected the path of a grid file, not {path!r:.60}")
        try:
            self.path = Path(os.path.expanduser(os.fsdecode(path))).absolute()
            if not stat.S_ISREG(self.path.stat().st_mode):
                raise OSError("it is not a file")
            with self.path.open("rb") as file:
                self.data = _unpacked(file) if file.read(3) == b"\x1f\x8b\x08" else _loaded(file)
        except (OSError, ValueError, EOFError, zlib.error) as error:
            raise GeoproofError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from None
        self.size = len(self.data)
        self.head = self.data[:_HEAD]
        self._bytes = np.frombuffer(self.data, np.uint8)

    def need(self, size: int) -> None:
        if size > self.size:
            raise GeoproofError(
                f"it is cut short, or its header is wrong: it needs {size:,} bytes and has {self.size:,}"
            )

    def last_array(self, dtype: Any, offset: int, *shape: int) -> np.ndarray:
        """Rows by columns that fill the rest of the file, so that its size confirms its header.

        Blank padding may follow, or anything too short to be another row or column.
        """
        array = self.array(dtype, offset, *shape)
        end = offset + array.nbytes
        if self.size - end >= array.nbytes // max(shape[:2]) and (
            self.size - end > _MOST_PADDING or self.data[end:].strip(b"\0\x1a \r\n")
        ):
            raise GeoproofError(f"its header accounts for {end:,} bytes, but it has {self.size:,}")
        return array

    def unpack(self, layout: str, offset: int = 0) -> tuple[Any, ...]:
        self.need(offset + struct.calcsize(layout))
        return struct.unpack_from(layout, self.data, offset)

    def byte_order(self, offset: int, *values: int) -> str | None:
        """`<` or `>`: the order in which the int32 at an offset is one of the values."""
        if offset + 4 > self.size:
            return None
        return next((order for order in "<>" if self.unpack(f"{order}i", offset)[0] in values), None)

    def array(self, dtype: Any, offset: int, *shape: int) -> np.ndarray:
        """A view of the file, not a copy."""
        if min(shape) < 1 or offset < 0:
            raise GeoproofError(f"its header gives an impossible size, {' x '.join(map(str, shape))}")
        end = offset + math.prod(shape) * np.dtype(dtype).itemsize
        self.need(end)
        return self._bytes[offset:end].view(dtype).reshape(shape)


def _loaded(file: IO[bytes]) -> bytes | mmap.mmap:
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    return file.read() if size < MAPPED_FROM else mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


def _unpacked(file: IO[bytes]) -> bytes | mmap.mmap:
    file.seek(0)
    with gzip.open(file) as packed, tempfile.TemporaryFile() as plain:
        while piece := packed.read(2**20):
            if plain.tell() + plain.write(piece) > _LARGEST_UNPACKED:
                raise OSError("it unpacks to more than 1 GiB; unpack it first")
        return _loaded(plain)
