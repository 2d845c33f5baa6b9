"""The images of a TIFF file, through tifffile. A large one is mapped, or unpacked a tile at a time as it is needed."""

from __future__ import annotations

import io
import logging
import math
import mmap
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from geoproof.errors import GeoproofError
from geoproof.grids.source import Source

_UNPACKED_AT_ONCE = 2**22  # nodes
_MOST_PACKED = 1100  # Deflate cannot pack more bytes than this into one
_ALWAYS_ROOM_FOR = 2**24  # bytes
_OVERVIEW_OR_MASK = 0b101


@dataclass
class Image:
    tags: dict[int, Any]
    samples: list[np.ndarray]
    fetch: Callable[[np.ndarray], None] | None  # to be called with places in the samples' buffer before they are read


@contextmanager
def _guarded(subject: str = "it") -> Iterator[None]:
    """tifffile raises errors of many kinds on a damaged file, and logs those that it can step over."""
    logger, thread = logging.getLogger("tifffile"), threading.get_ident()

    def stop(record: logging.LogRecord) -> bool:
        if threading.get_ident() == thread and record.levelno >= logging.ERROR:
            logged.append(record.getMessage())
        return threading.get_ident() != thread

    logged: list[str] = []
    logger.addFilter(stop)
    try:
        yield
    except GeoproofError:
        raise
    except Exception as error:
        logged.append(str(error) or type(error).__name__)
    finally:
        logger.removeFilter(stop)
    if logged:
        raise GeoproofError(f"{subject} is cut short or damaged ({logged[0][:200]})")


def images(source: Source) -> list[Image]:
    try:
        import tifffile
    except ImportError:
        raise GeoproofError("reading it needs tifffile and imagecodecs: install geoproof[grids]") from None
    stream: Any = io.BytesIO(source.data) if isinstance(source.data, bytes) else source.data
    with _guarded(), tifffile.TiffFile(stream) as file:
        by_offset = {}
        for page in file.pages:
            if page.offset in by_offset:
                raise GeoproofError("it is damaged: its list of images runs in a circle")
            by_offset[page.offset] = page.aspage()
        if source.unpack(file.tiff.offsetformat, file.pages.next_page_offset)[0]:
            raise GeoproofError("it is cut short or damaged: its list of images has no end")
        pages = [page for page in by_offset.values() if not page.subfiletype & _OVERVIEW_OR_MASK]
        if sum(map(_unpacked_size, pages)) > max(_MOST_PACKED * source.size, _ALWAYS_ROOM_FOR):
            raise GeoproofError(f"its header promises more values than {source.size:,} bytes can hold")
        return [_image(source, page, file.byteorder, alone=len(pages) == 1) for page in pages]


def _unpacked_size(page: Any) -> int:
    return math.prod(page.chunked) * math.prod(page.chunks) * page.dtype.itemsize


def _image(source: Source, page: Any, order: str, alone: bool) -> Image:
    planes, depth, rows, columns, interleaved = page.shaped
    if depth != 1 or page.dtype.kind not in "fiu" or min(page.shaped) < 1:
        raise GeoproofError("it is not a flat image of real numbers")
    if not len(page.dataoffsets) == len(page.databytecounts) == math.prod(page.chunked):
        raise GeoproofError("its strips or tiles do not cover the size that its header gives")
    source.need(max(map(sum, zip(page.dataoffsets, page.databytecounts, strict=True))))
    fetch, shape = None, (planes, rows, columns, interleaved)
    if page.is_final and sum(page.databytecounts) >= page.nbytes:
        values = source.array(page.dtype.newbyteorder(order), page.dataoffsets[0], *shape)
    else:
        tiles = _Tiles(source, page, shape)
        values = tiles.values
        if alone and rows * columns > _UNPACKED_AT_ONCE:
            fetch = tiles.fetch
        else:
            tiles.unpack(range(len(page.dataoffsets)))
    samples = [values[plane, :, :, k] for plane in range(planes) for k in range(interleaved)]
    return Image({tag.code: tag.value for tag in page.tags if tag.code > 33000}, samples, fetch)


class _Tiles:
    """An image's buffer, which takes up memory only where its tiles or strips have been unpacked."""

    def __init__(self, source: Source, page: Any, shape: tuple[int, ...]) -> None:
        self._source, self._decode, self._nodata = source, page.decode, page.nodata if 42113 in page.tags else None
        self._spans = list(zip(page.dataoffsets, page.databytecounts, strict=True))
        self._tile = (page.tilelength, page.tilewidth) if page.is_tiled else (page.rowsperstrip, shape[2])
        self._waiting = np.ones((shape[0], -(-shape[1] // self._tile[0]), -(-shape[2] // self._tile[1])), bool)
        size = math.prod(shape) * page.dtype.itemsize
        buffer = mmap.mmap(-1, size) if size > _ALWAYS_ROOM_FOR else bytearray(size)
        self.values = np.frombuffer(buffer, page.dtype).reshape(shape)

    def fetch(self, places: np.ndarray) -> None:
        if self._waiting.any():
            plane, row, column, _ = np.unravel_index(places.reshape(-1), self.values.shape)
            tiles = np.ravel_multi_index((plane, row // self._tile[0], column // self._tile[1]), self._waiting.shape)
            with _guarded(str(self._source.path)):
                self.unpack(np.unique(tiles[self._waiting.take(tiles)]).tolist())

    def unpack(self, tiles: Any) -> None:
        for tile in tiles:
            start, size = self._spans[tile]
            if not size and self._nodata is None:
                raise GeoproofError("a part of its image is missing")
            found, (plane, _, row, column, _), shape = self._decode(
                self._source.data[start : start + size] or None, tile
            )
            target = self.values[plane, row : row + shape[1], column : column + shape[2]]
            target[:] = self._nodata if found is None else found[0, : target.shape[0], : target.shape[1]]
            self._waiting.flat[tile] = False
