"""What the readers of text share. Memory follows the size of the file, never what its header says."""

import re
from collections.abc import Iterator

import numpy as np

from geoproof.errors import GeoproofError
from geoproof.grids.layout import Lattice
from geoproof.grids.source import Source

_MARK = b"\xef\xbb\xbf"
_LINE = re.compile(rb"[^\r\n]+")
_PIECE = 2**20
_SEPARATORS = bytes.maketrans(b',;"\x1a\0', b"     ")
_DECIMAL_COMMA = bytes.maketrans(b',;"\x1a\0', b".    ")
_SPARSEST, _ALWAYS_ROOM_FOR = 50, 2**20  # nodes for each one listed; nodes


def lines(source: Source, start: int = 0, head: bool = False) -> Iterator[tuple[bytes, int]]:
    """Each line that is not blank, stripped, with the offset of its end. With `head`, only the first few."""
    for found in _LINE.finditer(source.head if head else source.data, start or 3 * source.head.startswith(_MARK)):
        if line := found[0].strip(b" \t\x1a\0"):
            yield line, found.end()


def first_lines(source: Source, count: int) -> list[tuple[bytes, int]]:
    """Exactly `count` of them: any that are lacking are empty."""
    found = lines(source, head=True)
    return [next(found, (b"", source.size)) for _ in range(count)]


def fields(line: bytes, decimal_comma: bool = False) -> list[bytes]:
    return line.translate(_DECIMAL_COMMA if decimal_comma else _SEPARATORS).split()


def leading(line: bytes, decimal_comma: bool = False) -> list[float]:
    """The numbers with which a line begins."""
    found = []
    for field in fields(line, decimal_comma):
        try:
            found.append(float(field))
        except ValueError:
            break
    return found


def number(field: bytes | str) -> float:
    try:
        return float(field)
    except ValueError:
        shown = field.decode("latin-1") if isinstance(field, bytes) else field
        raise GeoproofError(f"it has {shown[:30]!r} where a number belongs") from None


def converted(found: list[bytes]) -> np.ndarray:
    try:
        return np.fromiter(map(float, found), np.float64, len(found))
    except ValueError:
        return np.array([number(field) for field in found])


def numbers(source: Source, start: int, width: int = 1, decimal_comma: bool = False) -> np.ndarray:
    """Every number from an offset on, in rows of `width`. Line breaks mean nothing."""
    start, pieces, rest = start or 3 * source.head.startswith(_MARK), [np.empty(0)], b""
    for offset in range(start, source.size, _PIECE):
        piece = rest + source.data[offset : offset + _PIECE]
        found = fields(piece, decimal_comma)
        unfinished = offset + _PIECE < source.size and fields(piece[-1:], decimal_comma) and len(found[-1]) < 100
        rest = found.pop() if unfinished else b""
        pieces.append(converted(found))
    values = np.concatenate(pieces)
    if len(values) % width:
        raise GeoproofError(f"it is cut short, or a line is damaged: its numbers do not come in rows of {width}")
    _check_ending(source.data[max(start, source.size - 4096) :], width, decimal_comma)
    return values.reshape(-1, width)


def _check_ending(tail: bytes, width: int, decimal_comma: bool) -> None:
    """A file written with a fixed number of decimals, but for its last number, was cut inside that number."""
    if tail[-1:].isdigit() or tail[-1:] == b".":
        *before, last = [field.partition(b".")[2] for field in fields(tail, decimal_comma)[::-width][:40][::-1]]
        sizes = {len(x) for x in before[1:]}
        if len(sizes) == 1 and len(last) < min(sizes) > 1 and any(x.endswith(b"0") for x in before[1:]):
            raise GeoproofError("it is cut short inside its last number")


def rows(values: np.ndarray, lattice: Lattice) -> np.ndarray:
    """One row of `values` for each node, as rows by columns by width."""
    if len(values) != lattice.rows * lattice.columns or min(lattice.rows, lattice.columns) < 1:
        raise GeoproofError(
            f"it is cut short, or its header is wrong: it has {len(values):,} nodes,"
            f" not {lattice.rows:,} x {lattice.columns:,}"
        )
    return values.reshape(lattice.rows, lattice.columns, -1)


def _axis(coordinates: np.ndarray) -> tuple[float, float, int]:
    distinct = np.unique(coordinates)
    gaps = np.diff(distinct)
    gaps = gaps[gaps > 1e-7]
    if not len(gaps) or not np.abs(distinct).max() < 1e9:
        raise GeoproofError("its points do not span an area")
    cells = int(np.rint(gaps / gaps[gaps < 1.5 * gaps.min()].mean()).sum())
    return float(distinct[0]), float(distinct[-1] - distinct[0]) / cells, cells + 1


def lattice_of(y: np.ndarray, x: np.ndarray, projected: bool = False) -> Lattice:
    """The lattice that these nodes lie on. It may cross 180 or, where longitudes run to 360, the prime meridian."""
    distinct = np.unique(x)
    if not projected and len(distinct) > 2 and (gaps := np.diff(distinct)).max() > 180:
        x = np.where(x <= distinct[gaps.argmax()], x + 360, x)
    (south, dy, count), (west, dx, columns) = _axis(y), _axis(x)
    return Lattice(south, west, dy, dx, count, columns)


def scatter(lattice: Lattice, y: np.ndarray, x: np.ndarray, values: np.ndarray, projected: bool = False) -> np.ndarray:
    """Values placed by their coordinates, as rows by columns by width. A node that is not listed is NaN."""
    if fault := lattice.fault(projected):
        raise GeoproofError(fault)
    if not projected:
        x = np.where(x < lattice.west - lattice.dx / 2, x + 360, x)
    exact = np.array([(y - lattice.south) / lattice.dy, (x - lattice.west) / lattice.dx])
    whole = np.rint(exact)
    fits = (np.abs(exact - whole) < 0.05) & (whole >= 0) & (whole < [[lattice.rows], [lattice.columns]])
    if not fits.all() or lattice.rows * lattice.columns > max(_SPARSEST * len(values), _ALWAYS_ROOM_FOR):
        raise GeoproofError("its points do not lie on evenly spaced rows and columns")
    nodes = np.full((lattice.rows, lattice.columns, values.shape[1]), np.nan)
    places = tuple(whole.astype(np.intp))
    nodes[places] = values
    if not np.array_equal(nodes[places], values, equal_nan=True):
        raise GeoproofError("it gives a node two different values")
    return nodes
