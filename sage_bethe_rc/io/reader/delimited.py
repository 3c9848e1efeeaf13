"""From the text of a table to its heading and its cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice

from .entries import HEAD_ROWS, Problem
from .headings import column_named
from .lines import DECIMAL, RULE, SECTION
from .tokens import normalized, split_comment

Cells = tuple[int, list[str] | Problem]
_DELIMITERS = "\t;&,| "
#: A heading is among so many of the first or the last lines above the numbers.
_LINES_SEARCHED = 100
# A cell that is a mere "#" heads the numbers of the rows, and starts no comment.
_NUMBER_SIGN = re.compile(r"(?<=[|,;&\t]) *\\?# *(?=[|,;&\t])")
_NO_ROW = re.compile(r"(?i)```\w*|(?:solution|state) #?\d+:? *")
# A cell between spaces: a quotation, or a number such as "1 + 2 I", or a name such as "Re u".
_SPACED_CELL = re.compile(
    r'"[^"]*"|(?i:re|im|bethe) (?i:u|λ|\\?lambda|roots)\S*|\S+(?: +[-+±] +\S+| [iI](?!\S))*'
)


@dataclass(frozen=True)
class Table:
    """The names of the columns, and a function that reads the cells below them, row by row."""

    names: list[str]
    cells: Callable[[], Iterator[Cells]]
    titles: tuple[int, ...] = ()

    @cached_property
    def numeric(self) -> set[int]:
        """The columns in whose first rows there are numbers that are not whole."""
        filled = (cells for _, cells in self.cells() if isinstance(cells, list) and any(cells))
        rows = (enumerate(cells[: len(self.names)]) for cells in islice(filled, HEAD_ROWS))
        return {k for row in rows for k, cell in row if re.search(r"\d(?:[.,/]/?\d|e-)", cell)}


def table_in(lines: list[str], wanted: list[str]) -> Table | None:
    """Return the table that a heading announces, or in which columns are ``wanted`` by number."""
    titles: list[int] = []
    above: list[tuple[int, str]] = []
    for index, line in enumerate(lines):
        if not line:
            continue
        written, comment = split_comment(_NUMBER_SIGN.sub("no", line[:10_000]))
        text = normalized(written if written.strip() else comment).strip(" \v")
        if not text.strip(_DELIMITERS) or RULE.fullmatch(text):
            continue
        if not DECIMAL.search(text) and re.search(r"[^\W\d]", text):
            above.append((index, text))
            titles += [index + 1] * bool(written.strip())
        elif written.strip():
            break
    else:
        index = len(lines) - 1
    del above[_LINES_SEARCHED:-_LINES_SEARCHED]
    tables = [
        table
        for start, text in reversed(above)
        for delimiter in _DELIMITERS
        if (table := _under(text, lines, start + 1, delimiter, titles, wanted))
    ]
    named = (t for t in tables if any(column_named(name).holds_roots() for name in t.names))
    if table := next(named, tables[0] if tables else None):
        return table
    if not wanted:
        return None
    row = normalized(lines[index])
    delimiter = next((d for d in "\t;&|" if d in row), "," if re.search(r",.*\.", row) else " ")
    if len(_rejoined(row.split(delimiter), delimiter)) == 1:
        delimiter = " "
    cells = partial(_cells, lines, index, delimiter, 0)
    width = max((len(row) for _, row in islice(cells(), HEAD_ROWS)), default=0)
    return Table([""] * width, cells, tuple(titles))


def _under(
    heading: str, lines: list[str], start: int, delimiter: str, titles: list[int], wanted: list[str]
) -> Table | None:
    """Return the table below a line, if that is its heading and not a title."""
    if delimiter not in heading or re.search(r"=|> |: *[-\d\[]|:$|\[[-\d]{2}", heading):
        return None
    names = next(_cells([heading], 0, delimiter, 0), (0, []))[1]
    rows = (cells for _, cells in _cells(lines, start, delimiter, len(names)) if any(cells))
    below = [cells for cells in islice(rows, 20) if re.search(r"\d|\[\]", "".join(cells))]
    if len(names) < 2 or not below or len(below[0]) < 2:
        return None
    width = max(map(len, below))
    runs_on = column_named(names[-1]).role == "root" and not re.search(r"\d", names[-1])
    # R and pandas print no name above the numbers of the rows.
    if width == len(names) + 1 and not runs_on and all(cells[0].isdecimal() for cells in below):
        names = ["", *names]
    known = [
        column_named(name).role and column_named(name).rank < 3 or name in wanted for name in names
    ]
    roots = sum(column_named(name).holds_roots() for name in names)
    # "Our roots" or "Roots, twelve sites" over two numbers is a title, and must not hide one.
    hides = any(
        not is_known and DECIMAL.search(cell) and (delimiter == " " or " " in name)
        for name, is_known, cell in zip(names, known, below[0])
    )
    is_listed = any(re.search(r"[\[{]|\d,? +-?\d", cell) for cell in below[0])
    is_numbered = re.search(r"[a-zλ]_?\d", heading)
    if hides and not is_listed and not is_numbered and sum(map(bool, known)) == 1:
        return None
    fits = width == len(names) or (runs_on and width > len(names)) or (roots > 1 and all(known))
    if not (fits and any(known) if delimiter == " " else fits or any(known)):
        return None
    passed = tuple(line for line in titles if line < start)
    return Table(names, partial(_cells, lines, start, delimiter, len(names)), passed)


def _cells(
    lines: list[str], index: int, delimiter: str, width: int
) -> Iterator[tuple[int, list[str]]]:
    """Yield the rows from ``index`` on, without comments and rules."""
    while index < len(lines):
        line, index = lines[index], index + 1
        number = index
        if not line and index > 1 and not lines[index - 2]:
            continue
        # "#6,0.5" is a row named #6, but "# 6,0.5" and "#0.5,6" are rows that were taken out.
        is_named = re.match(r"#(?!\d+[.,]\d+[;\t]|\d+\.)\w", line) and DECIMAL.search(line)
        is_comment = line.strip() and not split_comment(line[:50])[0].strip()
        if (is_comment and not (is_named and delimiter in line)) or _NO_ROW.fullmatch(line):
            yield from [(number, [])] if SECTION.match(line) else []
            continue
        if delimiter in "&| ":
            text = normalized(
                line if delimiter == "|" else re.split(r"\s[#!]\s|(?<![\\\d])%", line)[0]
            )
            rows = [row for row in text.split("\v") if row.strip()]
            split = [
                _SPACED_CELL.findall(r) if delimiter == " " else r.split(delimiter) for r in rows
            ]
            if line.strip() and (not rows or RULE.fullmatch(text)):
                continue
        elif '"' in line:
            csv.field_size_limit(max(csv.field_size_limit(), len(line)))
            following = (lines[k].rstrip(" ") + "\n" for k in range(index - 1, len(lines)))
            reader = csv.reader(following, delimiter=delimiter, skipinitialspace=True, strict=True)
            try:
                split = [next(reader)]
                index += reader.line_num - 1
            except csv.Error:
                split = [line.split(delimiter)]
        else:
            split = [line.split(delimiter)]
        for cells in split or [[]]:
            if (len(cells) > width or delimiter == " ") and re.search(r"[(\[{]", "".join(cells)):
                cells = _rejoined(cells, delimiter)
            yield number, [cell.strip().strip('"') for cell in cells]


def _rejoined(cells: list[str], delimiter: str) -> list[str]:
    """Put together the lists that were cut at their own commas or spaces."""
    runs: list[list[str]] = []
    depth = 0
    for cell in cells:
        if depth <= 0:
            runs.append([])
            depth = 0
        runs[-1].append(cell)
        depth += sum(map(cell.count, "([{")) - sum(map(cell.count, ")]}"))
    return cells if depth > 0 else [delimiter.join(run) for run in runs]
