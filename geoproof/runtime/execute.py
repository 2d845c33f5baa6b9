"""Running a kernel over arrays of any shape, in blocks that stay in the processor's cache."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from geoproof.errors import GeoproofError
from geoproof.runtime.threads import Failure, deal

BLOCK = 15360  # 120 kB an array: just below the size at which malloc asks the system for each
_PAGE = 2**18  # numbers in a huge page of memory

NOT_FINITE = "a coordinate is not a finite number"
OUTSIDE = "the point is outside the method's domain"

# A kernel takes one 1-D array per input. It returns the results, and (mask of good points, cause) pairs.
Kernel = Callable[..., tuple[Sequence[Any], Sequence[tuple[Any, str]]]]


class WritingKernel(ABC):
    """A kernel that makes its own checks and writes its results in place, without holding the interpreter's lock."""

    count: int  # of results
    threads: int

    @abstractmethod
    def write(self, block: Sequence[np.ndarray], pieces: Sequence[np.ndarray], codes: np.ndarray | None = None) -> int:
        """Fill `pieces` from `block`, all contiguous float64 of one length. Returns how many points failed.

        `codes`, of C ints, receives 0 for each good point and the code of a cause for the others.
        """

    @abstractmethod
    def point(self, coordinates: Sequence[float]) -> tuple[float, ...] | None:
        """The results at one point, without the cost of arrays; None if it fails."""

    @abstractmethod
    def cause(self, code: int) -> str: ...

    def __call__(self, *block: np.ndarray) -> tuple[Sequence[Any], Sequence[tuple[Any, str]]]:
        """As any other kernel, so that it can be one step of a larger one."""
        arrays = [_block(array, 0, array.size) for array in np.broadcast_arrays(*block)]
        pieces, codes = [np.empty(arrays[0].size) for _ in range(self.count)], np.empty(arrays[0].size, np.intc)
        found = np.unique(codes).tolist() if self.write(arrays, pieces, codes) else []
        return pieces, [(codes != code, self.cause(code)) for code in found if code]


def as_arrays(values: Sequence[Any], names: Sequence[str]) -> list[np.ndarray]:
    """Numeric arrays of one shape. They are views, so nothing is copied and nothing may be written."""
    arrays = [_as_array(value, name) for value, name in zip(values, names, strict=True)]
    if all(array.shape == arrays[0].shape for array in arrays):
        return arrays
    try:
        return list(np.broadcast_arrays(*arrays))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in zip(names, arrays, strict=True))
        raise GeoproofError(f"The coordinates' shapes do not broadcast: {shapes}.") from None


def signs(value: Any, letters: str) -> Any:
    """Hemispheres with the first of two letters as 1 and the second as -1. Numbers, and all else, stay as they are."""
    try:
        array = np.asarray(value)
    except ValueError:
        return value
    if array.dtype.kind not in "OUS":
        return value
    text = np.char.upper(np.char.strip(array.astype(str)))
    found = np.where(text == letters[0], "1", np.where(text == letters[1], "-1", text))
    if others := [str(x) for x in np.unique(found) if x.isalpha() and x != "NAN"]:
        raise GeoproofError(f"A hemisphere must be {letters[0]}, {letters[1]}, 1 or -1 here, not {others[0]!r:.60}.")
    return found


def _as_array(value: Any, name: str) -> np.ndarray:
    try:
        if hasattr(value, "mask") and isinstance(value, np.ma.MaskedArray):
            return np.ma.filled(value.astype(np.float64), np.nan)
        array = np.asarray(value)
        if array.dtype.kind in "OUS":
            array = array.astype(np.float64)
        if array.dtype.kind in "fiu":
            return array
    except (TypeError, ValueError, OverflowError):
        pass
    raise GeoproofError(f"{name} must be a real number or an array of them, not {value!r:.60}.")


def _block(array: np.ndarray, start: int, stop: int) -> np.ndarray:
    flat = array.reshape(-1) if array.ndim <= 1 or array.flags.c_contiguous else array.flat
    block = np.ascontiguousarray(flat[start:stop], dtype=np.float64)
    return block if block.flags.aligned else block.copy()


def _empty(size: int) -> np.ndarray:
    """A large array lies on whole huge pages. Ragged ends would be fetched 4 kB at a time, which holds up threads."""
    if size < 2 * _PAGE:  # NumPy asks for no huge pages below this
        return np.empty(size)
    room = np.empty(size + -size % _PAGE + _PAGE)
    start = -(room.ctypes.data // room.itemsize) % _PAGE
    return room[start : start + size]


def check_errors(errors: str) -> None:
    if errors not in ("nan", "raise"):
        raise GeoproofError(f"errors must be 'nan' or 'raise', not {errors!r}.")


def run(kernel: Kernel, arrays: Sequence[np.ndarray], count: int, errors: str, whole: bool = True) -> list[np.ndarray]:
    """The kernel's `count` results. A point that fails is NaN in all of them.

    Without `whole`, a result that is not finite does not condemn the point's other results.
    """
    check_errors(errors)
    outputs = [_empty(arrays[0].size) for _ in range(count)]
    if isinstance(kernel, WritingKernel):
        failure = _run_writing(kernel, arrays, outputs, errors == "raise")
    else:
        with np.errstate(all="ignore"):
            failure = _run_returning(kernel, arrays, outputs, errors == "raise", whole)
    if failure:
        raise _error(arrays, *failure)
    return [output.reshape(arrays[0].shape) for output in outputs]


def _run_returning(
    kernel: Kernel, arrays: Sequence[np.ndarray], outputs: Sequence[np.ndarray], stop: bool, whole: bool
) -> Failure | None:
    for start in range(0, arrays[0].size, BLOCK):
        block = [_block(array, start, start + BLOCK) for array in arrays]
        results, checks = kernel(*block)
        pieces = [output[start : start + BLOCK] for output in outputs]
        for piece, result in zip(pieces, results, strict=True):
            piece[:] = result
        checks = [(np.isfinite(x), NOT_FINITE) for x in block] + list(checks)
        if whole:
            checks += [(np.isfinite(piece), OUTSIDE) for piece in pieces]
        good = checks[0][0].copy()
        for mask, _ in checks[1:]:
            good &= mask
        if good.all():
            continue
        if stop:
            place = int(np.argmin(good))
            return start + place, next(why for mask, why in checks if not np.broadcast_to(mask, good.shape)[place])
        for piece in pieces:
            piece[~good] = np.nan
    return None


def _run_writing(
    kernel: WritingKernel, arrays: Sequence[np.ndarray], outputs: Sequence[np.ndarray], stop: bool
) -> Failure | None:
    def work(start: int, end: int) -> Failure | None:
        block, pieces = [_block(array, start, end) for array in arrays], [x[start:end] for x in outputs]
        if not (kernel.write(block, pieces) and stop):
            return None
        kernel.write(block, pieces, codes := np.empty(end - start, np.intc))
        place = int(np.argmax(codes != 0))
        return start + place, kernel.cause(int(codes[place]))

    return deal(work, arrays[0].size, kernel.threads)


def _error(arrays: Sequence[np.ndarray], place: int, cause: str) -> GeoproofError:
    shape = arrays[0].shape
    index = tuple(map(int, np.unravel_index(place, shape))) if len(shape) > 1 else place
    point = ", ".join(repr(float(x.flat[place])) for x in arrays)
    return GeoproofError(f"Point at index {index} ({point}): {cause}.")
