"""From a file to its text or its records, by the library that was made for its format."""

from __future__ import annotations

import csv
import gzip
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import numpy as np

from ...errors import InputError, MissingDependencyError, TooLargeError
from .decoding import decoded
from .json_records import Record, Records, cell_text, records_of

MAX_BYTES = 64 * 2**20
_LAST_ROW = 2**20
_UNSAFE = "which is never loaded since that can run code: load it yourself, and save"
_REFUSED = {
    rb"\x80[\x02-\x05]|\(lp\d+\n|\(dp\d+\n": f"a Python pickle, {_UNSAFE}",
    rb"x[\x01\x9c\xda]": f"a Sage object (.sobj), {_UNSAFE}",
    rb"\xd0\xcf\x11\xe0": "an old Office document: save",
    rb"\x89HDF|HDF5-based Julia": "in HDF5 format: save",
    rb"MATLAB \d\.\d MAT-file": "a MAT-file: save",
    rb"%PDF-": "a PDF document: save",
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": "compressed, but not with gzip: unpack it, or save",
}


def unpacked(data: bytes) -> tuple[str, str | Records]:
    """Return the name of the format, which is empty for text, and the text or the records."""
    with _if_sound("workbook or archive" if data.startswith(b"PK") else "binary file"):
        if data.startswith(b"\x1f\x8b"):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
        _check_size(len(data))
        if data.startswith(b"\x93NUMPY"):
            return "a numpy array", _array(_loaded(data))
        if data.startswith(b"PK\x03\x04"):
            return _archive(data)
        if data.startswith(b"PAR1"):
            return "Parquet", _parquet(data)
    for signature, advice in _REFUSED.items():
        if re.match(signature, data):
            raise InputError(f"the file is {advice} the roots as text or CSV")
    return "", decoded(data)


@contextmanager
def _if_sound(kind: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MissingDependencyError):
        raise
    except Exception as error:  # Each library has its own errors for a damaged file.
        raise InputError(f"the file is a damaged {kind}: {str(error)!r}") from None


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise TooLargeError(f"the file is larger than {MAX_BYTES // 2**20} MiB: split it")


def _library(module: str, extra: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise MissingDependencyError.of(f"this file needs {module.split('.')[0]}", extra) from None


def _loaded(data: bytes) -> np.ndarray:
    if b"'|O'" in data.partition(b"\n")[0]:
        raise InputError(f"the file is a pickle in an array, {_UNSAFE} the roots as text or CSV")
    with warnings.catch_warnings(action="ignore"):
        array = np.load(io.BytesIO(data), allow_pickle=False)
    # What takes no bytes may still claim any number of rows.
    if names := [name for name in array.dtype.names or () if array.dtype[name].itemsize]:
        array = array[names]
    return array if array.nbytes else np.empty(0)


def _array(array: np.ndarray) -> str | Records:
    if names := array.dtype.names:
        rows = np.atleast_1d(array)
        return lambda: ((n, {name: row[name] for name in names}) for n, row in enumerate(rows, 1))
    return "\n".join(map(cell_text, np.atleast_1d(array)))


def _parquet(data: bytes) -> Records:
    file = _library("pyarrow.parquet", "parquet").ParquetFile(io.BytesIO(data))
    groups = map(file.metadata.row_group, range(file.num_row_groups))
    columns = (group.column(k) for group in groups for k in range(group.num_columns))
    # A run of equal values takes next to no bytes until it is read.
    _check_size(sum(max(own.total_uncompressed_size, own.num_values) for own in columns))

    def records() -> Iterator[tuple[int, Record]]:
        with _if_sound("Parquet file"):
            yield from enumerate(
                (r for rows in file.iter_batches(1000) for r in rows.to_pylist()), 1
            )

    return records


def _archive(data: bytes) -> tuple[str, str | Records]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    names = archive.namelist()
    _check_size(sum(member.file_size for member in archive.infolist()))
    if "xl/workbook.xml" in names:
        return "a workbook", _workbook(data)
    if not all(name.endswith(".npy") for name in names):
        raise InputError("the file is a zip archive, but not .xlsx or .npz: save the roots as CSV")
    arrays = {name[:-4]: _loaded(archive.read(name)) for name in names}
    if names == ["arr_0.npy"]:
        return "a numpy array", _array(arrays["arr_0"])
    lists = {name: array.tolist() for name, array in arrays.items()}
    records = records_of(lists, is_alone=True)
    return "numpy arrays", lambda: enumerate(records, 1)


def _workbook(data: bytes) -> str:
    """Return the sheets one below another, but for those of mere notes."""
    load = _library("openpyxl", "xlsx").load_workbook
    with warnings.catch_warnings(action="ignore"):
        books = [load(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)]
        sheets = list(map(_sheet, *(book.worksheets for book in books)))
    return "\n".join([text for text in sheets if re.search(r"[\di][.,/]\d", text)] or sheets)


def _sheet(computed: Any, typed: Any) -> str:
    """Return a sheet with tabs between its cells; a formula without a value is no empty cell."""
    # The size that a sheet declares may be too small, or vast for one formatted cell.
    computed.reset_dimensions()
    typed.reset_dimensions()
    rows: dict[int, dict[int, str]] = {}
    for number, (values, formulas) in enumerate(zip(computed.values, typed.values)):
        if number >= _LAST_ROW:
            raise ValueError(f"a sheet has more than {_LAST_ROW} rows")
        if formulas.count(None) < len(formulas):
            rows[number] = {
                k: " ".join(cell_text(formula if values[k] is None else values[k]).split())
                for k, formula in enumerate(formulas)
                if formula is not None
            }
    width = max(map(max, rows.values()), default=0) + 1
    _check_size(
        width * len(rows) + sum(len(cell) for row in rows.values() for cell in row.values())
    )
    writer = csv.writer(text := io.StringIO(), delimiter="\t", lineterminator="\n")
    for number in range(max(rows, default=-1) + 1):
        writer.writerow([rows[number].get(k, "") for k in range(width)] if number in rows else [])
    return text.getvalue()
