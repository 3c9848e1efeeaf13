"""
From the bytes of a file to its text or its records

A binary format is opened by the library that was made for it. Records have named fields, and
come from JSON in its usual shapes, from Parquet, or from numpy.
"""

from __future__ import annotations

import codecs
import csv
import gzip
import io
import json
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np

from ...errors import InputError, MissingDependencyError, TooLargeError
from .entries import MAX_NESTING, Problem, conjugate_share
from .headings import column_named
from .tokens import split_comment

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet

Record = dict[str, Any]
#: Reads the records from the top, each with its line.
Records = Callable[[], Iterator[tuple[int, Record | Problem]]]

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
_SAMPLE_BYTES = 4096
_LINE_END = re.compile("\r*\n|[\r\x85\u2028\u2029]")
JSON_START = re.compile(r'^[ \t]*\[?\s{0,80}\{\s{0,80}"[^"\n]*"\s*:', re.MULTILINE)
_BETWEEN = re.compile(r"[^\s,\[\]]")
# Numbers stay text, so that no digit is lost.
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)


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


def _library(module: str, extra: str) -> ModuleType:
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
            rows = (row for batch in file.iter_batches(1000) for row in batch.to_pylist())
            yield from enumerate(rows, 1)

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
    records = _records_of(lists, is_alone=True)
    return "numpy arrays", lambda: enumerate(records, 1)


def _workbook(data: bytes) -> str:
    """Return the sheets one below another, but for those of mere notes."""
    load = _library("openpyxl", "xlsx").load_workbook
    with warnings.catch_warnings(action="ignore"):
        books = [load(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)]
        sheets = list(map(_sheet, *(book.worksheets for book in books)))
    return "\n".join([text for text in sheets if re.search(r"[\di][.,/]\d", text)] or sheets)


def _sheet(computed: Worksheet, typed: Worksheet) -> str:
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


def decoded(data: bytes) -> str:
    r"""
    Return the text of a file, with ``\n`` for every kind of line end.

    A line that is not UTF-8 is read as Windows-1252, which has `\pm` and the dashes
    where the other Windows code pages have them.
    """
    if encoding := _wide_encoding(data):
        text = data.decode(encoding, errors="replace")
    elif data.isascii():
        text = data.decode()
    else:
        text = "".join(map(_narrow_line, data.splitlines(keepends=True)))
    if text.rstrip("\0").count("\0", 0, _SAMPLE_BYTES) > 2:
        raise InputError("the file is not text: save the roots as text or CSV")
    text = text.rstrip("\0\x1a").replace("\ufeff", "")
    return text if text.isascii() and "\r" not in text else _LINE_END.sub("\n", text)


def _wide_encoding(data: bytes) -> str | None:
    """Recognise UTF-16 or UTF-32 by its mark, or UTF-16 by the zero bytes of ASCII."""
    # The mark of UTF-32 begins with that of UTF-16, so it comes first.
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = data[0:_SAMPLE_BYTES:2], data[1:_SAMPLE_BYTES:2]
    for high, low, encoding in (odd, even, "utf-16-le"), (even, odd, "utf-16-be"):
        if 2 * high.count(0) > len(high) and 8 * low.count(0) < len(low):
            return encoding
    return None


def _narrow_line(line: bytes) -> str:
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace")


def records_in(text: str) -> Iterator[tuple[int, Record | Problem]]:
    """Yield the records of each object, on one line or many; a broken line spoils only itself."""
    line, start, end = 1, 0, 0
    while found := _BETWEEN.search(text, end):
        is_first = end == 0
        line, start = line + text.count("\n", start, found.start()), found.start()
        end = text.find("\n", start) % (len(text) + 1)
        if split_comment(text[start : start + 20])[0] and found[0] != "`":
            try:
                if found[0] != "{":
                    raise ValueError
                document, end = _DECODER.raw_decode(text, start)
                if _is_too_deep(document):
                    raise RecursionError
                is_alone = is_first and not _BETWEEN.search(text, end)
                yield from ((line, record) for record in _records_of(document, is_alone))
            except RecursionError:
                yield line, Problem(line, f"brackets are nested more than {MAX_NESTING} deep")
            except ValueError:
                yield line, Problem(line, "this is not a complete JSON object")


def _records_of(document: Record, is_alone: bool = False) -> list[Record]:
    """Return the records in an object; one that is alone in its file may be a table by columns."""
    facts = {k: v for k, v in document.items() if not isinstance(v, list | dict)}
    names, rows = document.get("columns"), document.get("rows", document.get("data"))
    if isinstance(names, list) and _all_are(rows, list):
        names = [str(name.get("name") if isinstance(name, dict) else name) for name in names]
        return [facts | dict(zip(names, row, strict=True)) for row in rows or []]
    for value in document.values():
        inner = list(value.values()) if isinstance(value, dict) else []
        if _all_are(inner, dict) and any(column_named(key).holds_roots() for key in inner[0]):
            return [found for own in inner for found in _records_of(facts | own)]
    record = _flattened(document)
    roots = [value for name, value in record.items() if column_named(name).holds_roots()]
    if is_alone and _all_are(list(document.values()), dict):
        if any(column_named(name).holds_roots() for name in document):
            keys = dict.fromkeys(key for column in document.values() for key in column)
            if not any(column_named(key).holds_roots() for key in keys):
                return [{name: cells.get(key) for name, cells in document.items()} for key in keys]
        else:
            return [record for inner in document.values() for record in _records_of(inner)]
    for name, value in record.items():
        is_solutions = name.lower() == "solutions" and isinstance(value, list)
        is_records = _all_are(value, dict) and not any(isinstance(r, list) for r in roots)
        if is_solutions or is_records and name != "schema fields":
            listed = (own if isinstance(own, dict) else {"roots": own} for own in value)
            return [found for own in listed for found in _records_of(facts | own)]
    numbered = [name for name in record if column_named(name).role == "root"]
    has_many_lists = len(numbered) > 1 and _all_are(roots, list) and set(map(len, roots)) != {2}
    if is_alone and has_many_lists and re.search(r"(?i)s\W?_?\d", numbered[0]):
        # roots0, roots1, ... are solutions, where u1, u2, ... are the columns of a table.
        return [facts | {"roots": record[name]} for name in numbered]
    is_by_columns = has_many_lists and len(set(map(len, roots))) == 1
    if is_alone and (is_by_columns or roots and _all_are(roots[0], list) and not _is_pairs(roots)):
        count = len(roots[0])
        columns = {k: v for k, v in record.items() if isinstance(v, list) and len(v) == count}
        return [facts | dict(zip(columns, row)) for row in zip(*columns.values())]
    lists = {k: v for k, v in record.items() if isinstance(v, list) and not column_named(k).role}
    if is_alone and lists and not roots:
        is_only = len(lists) == 1
        nested = (own if is_only and _all_are(own, list) else [own] for own in lists.values())
        return [facts | {"values": own} for group in nested for own in group]
    return [record]


def cell_text(value: object) -> str:
    """Return a field as a cell of a table. A missing value, as at the end of a list, is empty."""
    if isinstance(value, dict):
        parts = {str(key).lower()[:2]: part for key, part in value.items()}
        if parts.keys() == {"re", "im"}:
            return f"complex({cell_text(parts['re'])}, {cell_text(parts['im'])})"
    if isinstance(value, list | np.ndarray):
        cells = [cell_text(inner) for inner in value]
        while any(cells) and not cells[-1]:
            cells.pop()
        return f"[{', '.join(cell or 'null' for cell in cells)}]"
    return "" if value is None or value != value else str(value)


def _is_too_deep(document: Record) -> bool:
    layer: list[Any] = [document]
    for _ in range(MAX_NESTING):
        inner = (v for own in layer for v in (own.values() if isinstance(own, dict) else own))
        if not (layer := [value for value in inner if isinstance(value, list | dict)]):
            return False
    return True


def _all_are(values: object, kind: type) -> bool:
    return isinstance(values, list) and bool(values) and all(isinstance(v, kind) for v in values)


def _flattened(document: Record, prefix: str = "") -> Record:
    record: Record = {}
    for name, value in document.items():
        is_nested = isinstance(value, dict)
        record |= _flattened(value, f"{prefix}{name} ") if is_nested else {prefix + name: value}
    return record


def _is_pairs(roots: list[Any]) -> bool:
    """Return whether the one list of lists holds the (Re, Im) of a solution, and not solutions."""
    with suppress(TypeError, ValueError):
        numbers = [complex(float(x), float(y)) for x, y in roots[0]]
        return len(roots) == 1 and (len(numbers) < 3 or conjugate_share(numbers) > 0)
    return False
