"""
Between numpy's arrays and Arrow's

Both ways go through the buffers, since pyarrow's own conversions import pandas where
it is installed, which costs each worker more than a small catalogue does.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ...model.words import Words
from .extras import arrow


def column(values: ArrayLike, dtype: DTypeLike, nulls: NDArray[np.bool_] | None = None) -> Any:
    """Return all of ``values``, line after line, as an Arrow array."""
    pa = arrow()
    flat = np.ascontiguousarray(values, dtype).ravel()
    data = _bits(flat) if flat.dtype == bool else pa.py_buffer(flat)
    return pa.Array.from_buffers(pa.from_numpy_dtype(flat.dtype), len(flat), [_valid(nulls), data])


def lists(items: Any, lengths: np.ndarray, nulls: NDArray[np.bool_] | None = None) -> Any:
    """Return the Arrow array ``items``, cut into lists of these lengths."""
    pa = arrow()
    buffers = [_valid(nulls), _offsets(lengths)]
    return pa.Array.from_buffers(pa.list_(items.type), len(lengths), buffers, children=[items])


def texts(words: Words) -> Any:
    """Return words as an Arrow array of strings."""
    pa = arrow()
    buffers = [None, _offsets(np.full(len(words), words.itemsize)), pa.py_buffer(words.tobytes())]
    return pa.Array.from_buffers(pa.string(), len(words), buffers)


def values_of(array: Any, dtype: DTypeLike) -> np.ndarray:
    """Return a copy of an Arrow array of this type; the value at a null means nothing."""
    if not len(array):
        return np.empty(0, dtype)
    data = array.buffers()[1]
    values = (
        _flags(data) if dtype is bool else np.frombuffer(data, dtype, array.offset + len(array))
    )
    return values[array.offset : array.offset + len(array)].copy()


def nulls_of(array: Any) -> NDArray[np.bool_]:
    """Return which entries of an Arrow array are null."""
    if not array.null_count:
        return np.zeros(len(array), bool)
    return ~_flags(array.buffers()[0])[array.offset : array.offset + len(array)]


def items_of(array: Any) -> Any:
    """Return the items of all lists of an Arrow array, one after another."""
    offsets = values_of(array.offsets, np.int32)
    return array.values[int(offsets[0]) : int(offsets[-1])]


def words_of(array: Any, length: int) -> Words:
    """Return an Arrow array of strings of one length as words."""
    words = np.frombuffer(array.buffers()[2], f"S{length}", array.offset + len(array))
    return words[array.offset :].copy()


def _offsets(lengths: np.ndarray) -> Any:
    return arrow().py_buffer(np.concatenate([[0], np.cumsum(lengths)]).astype(np.int32))


def _valid(nulls: NDArray[np.bool_] | None) -> Any:
    return None if nulls is None else _bits(~nulls.ravel())


def _bits(flags: np.ndarray) -> Any:
    return arrow().py_buffer(np.packbits(flags, bitorder="little"))


def _flags(bits: Any) -> NDArray[np.bool_]:
    return np.unpackbits(np.frombuffer(bits, np.uint8), bitorder="little").view(bool)
