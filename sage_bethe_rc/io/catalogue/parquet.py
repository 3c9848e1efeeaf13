"""
Between numpy's arrays, Arrow's, and the bytes of a Parquet file

Arrays go both ways through their buffers, since pyarrow's own conversions import pandas where
it is installed, which costs each worker more than a small catalogue does.
"""

from __future__ import annotations

from functools import cache
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ...errors import MissingDependencyError
from ...model.words import Words

if TYPE_CHECKING:
    from pyarrow import Array, Buffer, Table

# A dictionary of their values would be as long as they are.
_ALL_DIFFERENT = ("word", "energy", "error", "roots")


@cache
def arrow() -> ModuleType:
    """Return ``pyarrow``, with ``pyarrow.parquet`` loaded."""
    try:
        import_module("pyarrow.parquet")
    except ImportError as error:
        need = f"a catalogue needs pyarrow ({error})"
        raise MissingDependencyError.of(need, "catalogue") from None
    return import_module("pyarrow")


def parquet_of(table: Table, metadata: dict[str, str] | None = None) -> bytes:
    """Return the file that holds an Arrow table."""
    pa = arrow()
    repetitive = [
        f"{name}{'.list.element' * depth}"
        for name in table.column_names
        for depth in range(4)
        if not name.startswith(_ALL_DIFFERENT)
    ]
    file = pa.BufferOutputStream()
    table = table.combine_chunks().replace_schema_metadata(metadata)
    pa.parquet.write_table(table, file, use_dictionary=repetitive, compression="snappy")
    return bytes(file.getvalue())


def table_in(data: bytes) -> Table:
    """Return the Arrow table that a file holds."""
    pa = arrow()
    return pa.parquet.ParquetFile(pa.BufferReader(data)).read(use_threads=False).combine_chunks()


def column(values: ArrayLike, dtype: DTypeLike, nulls: NDArray[np.bool_] | None = None) -> Array:
    """Return all of ``values``, row after row, as an Arrow array."""
    pa = arrow()
    flat = np.ascontiguousarray(values, dtype).ravel()
    data = _bits(flat) if flat.dtype == bool else pa.py_buffer(flat)
    return pa.Array.from_buffers(pa.from_numpy_dtype(flat.dtype), len(flat), [_valid(nulls), data])


def lists(items: Array, lengths: np.ndarray, nulls: NDArray[np.bool_] | None = None) -> Array:
    """Return the Arrow array ``items``, cut into lists of these lengths."""
    pa = arrow()
    buffers = [_valid(nulls), _offsets(lengths)]
    return pa.Array.from_buffers(pa.list_(items.type), len(lengths), buffers, children=[items])


def texts(words: Words) -> Array:
    """Return words as an Arrow array of strings."""
    pa = arrow()
    buffers = [None, _offsets(np.full(len(words), words.itemsize)), pa.py_buffer(words.tobytes())]
    return pa.Array.from_buffers(pa.string(), len(words), buffers)


def repeated(row: list[str], count: int) -> Array:
    """Return the Arrow array that has one list of strings ``count`` times."""
    pa = arrow()
    offsets = _offsets(np.tile(list(map(len, row)), count))
    buffers = [None, offsets, pa.py_buffer("".join(row).encode() * count)]
    items = pa.Array.from_buffers(pa.string(), count * len(row), buffers)
    return lists(items, np.full(count, len(row)))


def values_of(array: Array, dtype: DTypeLike) -> np.ndarray:
    """Return a copy of an Arrow array of this type; the value at a null means nothing."""
    if not len(array):
        return np.empty(0, dtype)
    data, end = array.buffers()[1], array.offset + len(array)
    values = _flags(data) if dtype is bool else np.frombuffer(data, dtype, end)
    return values[array.offset : end].copy()


def nulls_of(array: Array) -> NDArray[np.bool_]:
    """Return which entries of an Arrow array are null."""
    if not array.null_count:
        return np.zeros(len(array), bool)
    return ~_flags(array.buffers()[0])[array.offset : array.offset + len(array)]


def items_of(array: Array) -> Array:
    """Return the items of all lists of an Arrow array, one after another."""
    offsets = values_of(array.offsets, np.int32)
    return array.values[int(offsets[0]) : int(offsets[-1])]


def words_of(array: Array, length: int) -> Words:
    """Return an Arrow array of strings of one length as words."""
    words = np.frombuffer(array.buffers()[2], f"S{length}", array.offset + len(array))
    return words[array.offset :].copy()


def _offsets(lengths: np.ndarray) -> Buffer:
    return arrow().py_buffer(np.concatenate([[0], np.cumsum(lengths)]).astype(np.int32))


def _valid(nulls: NDArray[np.bool_] | None) -> Buffer | None:
    return None if nulls is None else _bits(~nulls.ravel())


def _bits(flags: np.ndarray) -> Buffer:
    return arrow().py_buffer(np.packbits(flags, bitorder="little"))


def _flags(bits: Buffer) -> NDArray[np.bool_]:
    return np.unpackbits(np.frombuffer(bits, np.uint8), bitorder="little").view(bool)
