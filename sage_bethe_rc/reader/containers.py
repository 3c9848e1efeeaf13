"""From a file to its text or its records, by the library that was made for its format."""

from __future__ import annotations

import csv
import gzip
import io
import re
import warnings
import zipfile
from importlib import import_module
from typing import Any

import numpy as np

from ..errors import InputError, MissingDependencyError, TooLargeError
from .decoding import decoded
from .json_records import Records, cell_text, records_of

MAX_BYTES = 64 * 2**20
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
    try:
        if data.startswith(b"\x1f\x8b"):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
        _check_size(len(data))
        if data.startswith(b"\x93NUMPY"):
            return "a numpy array", _array(_loaded(data))
        if data.startswith(b"PK\x03\x04"):
            return _archive(data)
        if data.startswith(b"PAR1"):
            return "Parquet", _parquet(data)
    except (InputError, MissingDependencyError):
        raise
    except Exception as error:  # Each library has its own errors for a damaged file.
        kind = "workbook or archive" if data.startswith(b"PK") else "binary file"
        raise InputError(f"the file is a damaged {kind}: {str(error)!r}") from None
    for signature, advice in _REFUSED.items():
        if re.match(signature, data):
            raise InputError(f"the file is {advice} the roots as text or CSV")
    return "", decoded(data)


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
    return np.load(io.BytesIO(data), allow_pickle=False)


def _array(array: np.ndarray) -> str | Records:
    if names := array.dtype.names:
        return lambda: ((n, {name: row[name] for name in names}) for n, row in enumerate(array, 1))
    return "\n".join(map(cell_text, np.atleast_1d(array)))


def _parquet(data: bytes) -> Records:
    batches = (
        _library("pyarrow.parquet", "parquet").ParquetFile(io.BytesIO(data)).read().to_batches(1000)
    )
    return lambda: enumerate((row for batch in batches for row in batch.to_pylist()), 1)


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
    return "numpy arrays", lambda: enumerate(records_of(lists, is_alone=True), 1)


def _workbook(data: bytes) -> str:
    """Return the sheets one below another, but for those of mere notes."""
    load = _library("openpyxl", "xlsx").load_workbook
    with warnings.catch_warnings(action="ignore"):
        books = [load(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)]
        sheets = list(map(_sheet, *(book.worksheets for book in books)))
    return "\n".join([text for text in sheets if re.search(r"[\di][.,/]\d", text)] or sheets)


def _sheet(computed: Any, typed: Any) -> str:
    """Return a sheet with tabs between its cells; a formula without a value is no empty cell."""
    writer = csv.writer(text := io.StringIO(), delimiter="\t", lineterminator="\n")
    for values, formulas in zip(computed.values, typed.values):
        cells = (formula if value is None else value for value, formula in zip(values, formulas))
        writer.writerow(" ".join(cell_text(cell).split()) for cell in cells)
    return text.getvalue()
