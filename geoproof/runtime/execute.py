"""Running a kernel over arrays of any shape, in blocks that stay in the processor's cache."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from geoproof.errors import GeoproofError

BLOCK = 15360  # 120 kB an array: just below the size at which malloc asks the system for each

# A kernel takes one 1-D array per input. It returns the results, and (mask of good points, cause) pairs.
Kernel = Callable[..., tuple[Sequence[Any], Sequence[tuple[Any, str]]]]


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


def _blocks(array: np.ndarray) -> Iterator[np.ndarray]:
    flat = array.reshape(-1) if array.ndim <= 1 or array.flags.c_contiguous else array.flat
    for start in range(0, array.size, BLOCK):
        yield np.ascontiguousarray(flat[start : start + BLOCK], dtype=np.float64)


def run(kernel: Kernel, arrays: Sequence[np.ndarray], count: int, errors: str, whole: bool = True) -> list[np.ndarray]:
    """The kernel's `count` results. A point that fails is NaN in all of them.

    Without `whole`, a result that is not finite does not condemn the point's other results.
    """
    if errors not in ("nan", "raise"):
        raise GeoproofError(f"errors must be 'nan' or 'raise', not {errors!r}.")
    shape, size = arrays[0].shape, arrays[0].size
    outputs = [np.empty(size) for _ in range(count)]
    with np.errstate(all="ignore"):
        for start, block in zip(range(0, size, BLOCK), zip(*map(_blocks, arrays), strict=True), strict=True):
            results, checks = kernel(*block)
            pieces = [output[start : start + BLOCK] for output in outputs]
            for piece, result in zip(pieces, results, strict=True):
                piece[:] = result
            checks = [(np.isfinite(x), "a coordinate is not a finite number") for x in block] + list(checks)
            if whole:
                checks += [(np.isfinite(piece), "the point is outside the method's domain") for piece in pieces]
            good = checks[0][0].copy()
            for mask, _ in checks[1:]:
                good &= mask
            if good.all():
                continue
            if errors == "raise":
                raise _failure(checks, block, int(np.argmin(good)), start, shape)
            for piece in pieces:
                piece[~good] = np.nan
    return [output.reshape(shape) for output in outputs]


def _failure(
    checks: Sequence[tuple[Any, str]], block: Sequence[np.ndarray], place: int, start: int, shape: tuple[int, ...]
) -> GeoproofError:
    cause = next(cause for mask, cause in checks if not np.broadcast_to(mask, block[0].shape)[place])
    index = tuple(map(int, np.unravel_index(start + place, shape))) if len(shape) > 1 else start + place
    point = ", ".join(repr(float(x[place])) for x in block)
    return GeoproofError(f"Point at index {index} ({point}): {cause}.")
