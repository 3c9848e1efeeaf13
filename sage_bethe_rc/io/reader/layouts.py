"""Which numbers make a root, and which roots a solution: the layouts that a file may have."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest

from .entries import Entry, FileRow, Item, Number, Problem, Rows, Value, real_part, whole_number
from .nesting import joined

LAYOUTS = {
    "rows": "a solution to each row or list",
    "blocks": "a solution to each block of rows",
    "pair-rows": "a solution to each row, as Re Im Re Im",
    "pair-blocks": "a solution to each block of rows, as Re Im",
    "halves": "a solution to each row, as Re Re Im Im",
    "two-lines": "a line of real parts, then a line of imaginary parts",
    "columns": "a solution to each column",
}


@dataclass(frozen=True)
class FileLayout:
    """One way to read every row of a file."""

    name: str
    #: How many whole numbers at the start of each row are labels.
    skipped: int = 0
    #: The labels that tell the blocks apart; without any, blank lines do.
    key: tuple[int, ...] = ()
    #: Whether (x, y) is a root even where it stands alone.
    has_couples: bool = False
    #: Whether the key counts the roots of each solution, so that a block ends where it starts anew.
    is_counted: bool = False

    def entries(self, rows: Rows) -> Iterator[Entry | Problem]:
        """Yield the solutions, or for each that cannot be read, its first problem."""
        trimmed = (row and self._trimmed(row) for row in rows)
        if self.name == "two-lines":
            filled = filter(None, trimmed)
            yield from (_entry([_stacked(*two)]) for two in zip_longest(filled, filled))
        elif self.name == "columns":
            for block in self._blocks(trimmed):
                for column in zip(*(row.values for row in block)):
                    is_square = len({len(row.values) for row in block}) == 1
                    misfit = _misfit(block[0], "the rows of this block are not equally long")
                    yield _entry([FileRow(block[0].line, list(column)) if is_square else misfit])
        elif self.name.endswith("blocks"):
            yield from (_entry([*map(self._paired, block)]) for block in self._blocks(trimmed))
        else:
            yield from (_entry([self._paired(row)]) for row in trimmed if row)

    def _trimmed(self, row: FileRow) -> FileRow:
        if self.has_couples and row.form == "couple" and (root := joined(row)):
            return replace(row, values=[root])
        if not self.skipped or _problem(row.values):
            return row
        labels = [whole_number(value) for value in row.values[: self.skipped]]
        values = row.values[self.skipped :]
        if not values or None in labels:
            return _misfit(row, "the row lacks the labels that the others start with")
        return replace(row, values=values, labels=row.labels or tuple(map(str, labels)))

    def _blocks(self, rows: Rows) -> Iterator[list[FileRow]]:
        block: list[FileRow] = []
        name: list[str] = []
        start: list[str] = []
        for row in rows:
            labels = [row.labels[k] for k in self.key if k < len(row.labels)] if row else []
            # A label that is left empty is that of the row above.
            labels = [new or old for new, old in zip_longest(labels, name, fillvalue="")]
            is_new = labels != name if self.key else row is None
            if self.is_counted:
                is_new = row is not None and labels == start
            if block and is_new:
                yield block
                block = []
            name, start = labels, start or labels
            block += [row] if row else []
        yield from [block] if block else []

    def _paired(self, row: FileRow) -> FileRow:
        if self.name in ("rows", "blocks") or _problem(row.values):
            return row
        values, half = row.values, len(row.values) // 2
        if self.name == "halves":
            return _zipped(row, values[:half], values[half:])
        if self.name == "pair-blocks" and len(values) == 1 and real_part(values[0]):
            return row
        return _zipped(row, values[::2], values[1::2])


def _stacked(real: FileRow, imag: FileRow | None) -> FileRow:
    if imag is None:
        return _misfit(real, "no line of imaginary parts follows")
    if problem := _problem(real.values + imag.values):
        return replace(real, values=[problem])
    is_numbered = (
        len(real.values) == len(imag.values) + 1 and whole_number(real.values[0]) is not None
    )
    return _zipped(real, real.values[is_numbered:], imag.values)


def _zipped(row: FileRow, reals: list[Value], imags: list[Value]) -> FileRow:
    roots = [joined(FileRow(row.line, [x, y])) for x, y in zip(reals, imags)]
    if len(reals) != len(imags):
        return _misfit(row, f"there are {len(reals)} real and {len(imags)} imaginary parts")
    if not all(roots):
        return _misfit(row, "a complex number stands where a real or an imaginary part should")
    return replace(row, values=[root for root in roots if root])


def _misfit(row: FileRow, reason: str) -> FileRow:
    return replace(row, values=[Problem(row.line, reason, is_misfit=True)])


def _problem(values: list[Value]) -> Problem | None:
    return next((value for value in values if isinstance(value, Problem)), None)


def _entry(rows: list[FileRow]) -> Entry | Problem:
    values = [value for row in rows for value in row.values]
    roots: list[Number] = [z for value in values if isinstance(value, Item) for z in value.numbers]
    length = max((row.length for row in rows if row.length is not None), default=None)
    return _problem(values) or Entry(rows[0].line, tuple(roots), length, rows[0].is_vacuum)
