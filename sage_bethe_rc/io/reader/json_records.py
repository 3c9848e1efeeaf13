"""Records with named fields, from JSON in its usual shapes, and their fields as cells."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from .entries import MAX_NESTING, Problem, conjugate_share
from .headings import column_named
from .spelling import split_comment

Record = dict[str, Any]
#: Reads the records from the top, each with its line.
Records = Callable[[], Iterator[tuple[int, Record | Problem]]]

JSON_START = re.compile(r'^[ \t]*\[?\s{0,80}\{\s{0,80}"[^"\n]*"\s*:', re.MULTILINE)
_BETWEEN = re.compile(r"[^\s,\[\]]")
# Numbers stay text, so that no digit is lost.
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)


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
                yield from ((line, record) for record in records_of(document, is_alone))
            except RecursionError:
                yield line, Problem(line, f"brackets are nested more than {MAX_NESTING} deep")
            except ValueError:
                yield line, Problem(line, "this is not a complete JSON object")


def records_of(document: Record, is_alone: bool = False) -> list[Record]:
    """Return the records in an object; one that is alone in its file may be a table by columns."""
    facts = {k: v for k, v in document.items() if not isinstance(v, list | dict)}
    names, rows = document.get("columns"), document.get("rows", document.get("data"))
    if isinstance(names, list) and _all_are(rows, list):
        names = [str(name.get("name") if isinstance(name, dict) else name) for name in names]
        return [facts | dict(zip(names, row, strict=True)) for row in rows or []]
    for value in document.values():
        inner = list(value.values()) if isinstance(value, dict) else []
        if _all_are(inner, dict) and any(column_named(key).holds_roots() for key in inner[0]):
            return [found for own in inner for found in records_of(facts | own)]
    record = _flattened(document)
    roots = [value for name, value in record.items() if column_named(name).holds_roots()]
    if is_alone and _all_are(list(document.values()), dict):
        if any(column_named(name).holds_roots() for name in document):
            keys = dict.fromkeys(key for column in document.values() for key in column)
            if not any(column_named(key).holds_roots() for key in keys):
                return [{name: cells.get(key) for name, cells in document.items()} for key in keys]
        else:
            return [record for inner in document.values() for record in records_of(inner)]
    for name, value in record.items():
        is_solutions = name.lower() == "solutions" and isinstance(value, list)
        is_records = _all_are(value, dict) and not any(isinstance(r, list) for r in roots)
        if is_solutions or is_records and name != "schema fields":
            listed = (own if isinstance(own, dict) else {"roots": own} for own in value)
            return [found for own in listed for found in records_of(facts | own)]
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
        nested = (value if _all_are(value, list) else [value] for value in lists.values())
        if len(lists) > 1:
            nested = ([value] for value in lists.values())
        return [facts | {"values": own} for group in nested for own in group]
    return [record]


def cell_text(value: Any) -> str:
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
    level: list[Any] = [document]
    for _ in range(MAX_NESTING):
        inner = (v for own in level for v in (own.values() if isinstance(own, dict) else own))
        if not (level := [value for value in inner if isinstance(value, list | dict)]):
            return False
    return True


def _all_are(values: Any, kind: type) -> bool:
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
