"""Letting an operation's methods take Dask arrays, lazily, and xarray objects. Neither library is imported first."""

import dataclasses
import math
import re
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial, wraps
from operator import getitem
from typing import Any, TypeVar, cast

import numpy as np

from geoproof.errors import GeoproofError
from geoproof.runtime.execute import as_arrays

F = TypeVar("F", bound=Callable[..., Any])

_PLAIN = frozenset((np.ndarray, float, int, list, str, bool, type(None), np.float64))


def _is(value: Any, module: str, *names: str) -> bool:
    return isinstance(value, tuple(getattr(sys.modules.get(module), name, ()) for name in names))


def _is_lazy(value: Any) -> bool:
    return _is(value, "dask.array", "Array")


def _is_labelled(value: Any) -> bool:
    return _is(value, "xarray", "DataArray", "Variable")


def pointwise(*dimensions: str, matrix_first: bool = False) -> Callable[[F], F]:
    """Decorate a method that treats each point alone, and returns an array, a tuple of them or a dataclass of them.

    `dimensions` name the axes that its result has beyond those of the points. With `matrix_first`, its first argument
    is a matrix for each point.
    """

    def decorate(method: F) -> F:
        @wraps(method)
        def call(self: Any, *args: Any, **keywords: Any) -> Any:
            for value in (*args, *keywords.values()):
                if type(value) not in _PLAIN and (_is_lazy(value) or _is_labelled(value)):
                    return _spread(self, method.__name__, args, keywords, dimensions, matrix_first)
            return method(self, *args, **keywords)

        return cast(F, call)

    return decorate


@dataclasses.dataclass(frozen=True)
class _Call:
    """A call with its arrays left out. It can be pickled, and takes them as one flat list."""

    operation: Any
    name: str
    options: dict[str, Any]
    keywords: tuple[str, ...]  # of the last arrays
    matrix: tuple[int, ...]  # the shape of the matrix whose entries are the first arrays, if there is one

    def result(self, *arrays: Any) -> Any:
        last = len(arrays) - len(self.keywords)
        args = list(arrays[:last])
        if self.matrix:
            entries = np.stack(np.broadcast_arrays(*args[: math.prod(self.matrix)]), axis=-1)
            args[: math.prod(self.matrix)] = [entries.reshape(*entries.shape[:-1], *self.matrix)]
        given = dict(zip(self.keywords, arrays[last:], strict=True))
        return getattr(self.operation, self.name)(*args, **self.options, **given)

    def chunk(self, *arrays: Any, block_info: Any = None) -> tuple[np.ndarray, ...]:
        try:
            return tuple(map(np.asarray, _parts(self.result(*arrays))))
        except GeoproofError as error:
            corner = [start for start, _ in block_info[None]["array-location"]] if block_info else []
            raise GeoproofError(re.sub(r"(?<=index )(\d+|\([\d, ]+\))", partial(_moved, corner), str(error))) from None


def _moved(corner: Sequence[float], index: re.Match[str]) -> str:
    """From an index in a chunk to that in the whole array."""
    if not corner or math.isnan(sum(corner)):
        return index[0] + " of its chunk" * bool(corner)
    places = tuple(int(x) + int(start) for x, start in zip(re.findall(r"\d+", index[0]), corner, strict=True))
    return str(places if len(places) > 1 else places[0])


def _parts(result: Any) -> tuple[Any, ...]:
    if dataclasses.is_dataclass(result):
        return tuple(getattr(result, field.name) for field in dataclasses.fields(result))
    return result if isinstance(result, tuple) else (result,)


def _spread(
    operation: Any, name: str, args: Sequence[Any], keywords: dict[str, Any], dims: Sequence[str], matrix_first: bool
) -> Any:
    options = {key: x for key, x in keywords.items() if x is None or key in ("errors", "published")}
    given = {key: x for key, x in keywords.items() if key not in options}
    arrays, shape = [*args, *given.values()], ()
    if matrix_first:
        matrix = _array(arrays[0])
        if len(shape := matrix.shape[-2:]) < 2:
            raise GeoproofError(f"{name} needs a matrix, or an array of them, not shape {matrix.shape}.")
        corners = [matrix[(..., *index)] for index in np.ndindex(shape)]
        arrays[:1] = [x.drop_vars(matrix.dims[-2:], errors="ignore") if hasattr(x, "coords") else x for x in corners]
    arrays = list(map(_array, arrays))
    call = _Call(operation, name, options, tuple(given), shape)
    # A call with no points refuses bad arguments now, and shows the form of the result.
    empty = call.result(*(np.empty(0, x.dtype) if _is_lazy(x) or _is_labelled(x) else x.flat[:1] for x in arrays))
    apply = _labelled if any(map(_is_labelled, arrays)) else _unlabelled
    try:
        parts = apply(call, _parts(empty), dims, *arrays)
    except GeoproofError:
        raise
    except ValueError as error:
        raise GeoproofError(f"The coordinates do not fit together: {str(error).splitlines()[0]}") from None
    return parts if isinstance(empty, tuple) else parts[0] if isinstance(empty, np.ndarray) else type(empty)(*parts)


def _array(value: Any) -> Any:
    if _is_lazy(value) or _is_labelled(value):
        return value
    with suppress(ValueError):
        if (array := np.asarray(value)).dtype.kind == "U":  # text, such as a hemisphere, is for the method to read
            return array
    return as_arrays([value], ["a coordinate"])[0]


def _unlabelled(call: _Call, empty: Sequence[np.ndarray], dims: Sequence[str], *arrays: Any) -> tuple[Any, ...]:
    if not any(map(_is_lazy, arrays)):
        return call.chunk(*arrays)
    import dask.array as da

    lazy = [da.asarray(x) for x in arrays]
    if not any(math.isnan(size) for x in lazy for size in x.shape):
        lazy = da.broadcast_arrays(*lazy)
    ndim = max(x.ndim for x in lazy)
    tuples = da.map_blocks(call.chunk, *lazy, meta=np.empty((0,) * ndim), token=f"geoproof-{call.name}")
    return tuple(
        tuples.map_blocks(
            getitem,
            place,
            chunks=(*tuples.chunks, *((size,) for size in part.shape[1:])),
            new_axis=list(range(ndim, ndim + len(dims))),
            meta=np.empty((0,) * (ndim + len(dims))),
        )
        for place, part in enumerate(empty)
    )


def _labelled(call: _Call, empty: Sequence[np.ndarray], dims: Sequence[str], *arrays: Any) -> tuple[Any, ...]:
    """Dimensions and coordinates are kept. The inputs' names and attributes, such as their units, are not."""
    import xarray

    def function(*data: Any) -> Any:
        parts = _unlabelled(call, empty, dims, *data)
        return parts if len(parts) > 1 else parts[0]

    found = xarray.apply_ufunc(function, *arrays, output_core_dims=[dims] * len(empty), dask="allowed", keep_attrs=True)
    for part in _parts(found):
        part.attrs = {}
        if hasattr(part, "coords"):
            part.name = None
    return _parts(found)
