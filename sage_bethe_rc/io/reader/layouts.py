"""
Which numbers make a root, and which roots a solution: the layout of a file

The first rows are read in every layout that their form allows: real numbers are parts only if
the roots so made come with their conjugates. If several are left, the Bethe equations decide.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, pairwise, product, zip_longest

from ...errors import InputError
from .entries import (
    HEAD_ROWS,
    Entry,
    FileRow,
    Item,
    Problem,
    Rows,
    Source,
    Value,
    conjugate_share,
    real_part,
    whole_number,
)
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
_SAMPLE, _TITLES_SHOWN, _KEYS_TRIED = 4, 8, 8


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
                is_square = len({len(row.values) for row in block}) == 1
                misfit = _misfit(block[0], "the rows of this block are not equally long")
                for column in zip(*(row.values for row in block)):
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
    roots = [z for value in values if isinstance(value, Item) for z in value.numbers]
    length = max((row.length for row in rows if row.length is not None), default=None)
    return _problem(values) or Entry(rows[0].line, tuple(roots), length, rows[0].is_vacuum)


@dataclass(frozen=True)
class Interpretation:
    """A file, read in one layout; ``head`` has its first rows."""

    source: Source
    layout: FileLayout
    head: list[FileRow | None]
    #: Whether the user named the layout.
    is_given: bool = False

    def entries(self) -> Iterator[Entry | Problem]:
        """Yield the solutions of the whole file, reading it as they are asked for."""
        return self.layout.entries(chain(self.head, self.source.tail()))

    @cached_property
    def first(self) -> list[Entry | Problem]:
        """The solutions that are whole in the first rows."""
        entries = list(self.layout.entries(self.head))
        return entries if len(self.head) < HEAD_ROWS else entries[:-1] or entries

    def estimated_count(self) -> int:
        """Return the number of solutions, which for a long file is an estimate."""
        growth = self.source.lines / self.first[-1].line if len(self.head) == HEAD_ROWS else 1
        return round(len(self.first) * max(growth, 1))

    def sample(self) -> list[Entry]:
        """Return the solutions that are put to the equations."""
        sound = [entry for entry in self.first if isinstance(entry, Entry) and entry.roots]
        return sound[:_SAMPLE] + sound[_SAMPLE:][-_SAMPLE:]

    def size(self) -> int:
        """Return how many values the first rows hold."""
        return sum(len(row.values) for row in self.head if row)

    def share(self, measure: Callable[[Entry], float], entries: list[Entry]) -> float:
        """Return the mean of a measure, lessened by the share of rows that do not fit."""
        misfits = sum(isinstance(entry, Problem) and entry.is_misfit for entry in self.first)
        fit = 1 - misfits / max(len(self.first), 1)
        return fit * sum(map(measure, entries)) / max(len(entries), 1)

    def __str__(self) -> str:
        name, names = self.layout.name, self.source.label_names
        key = ", ".join(repr(names[k]) if names else f"column {k + 1}" for k in self.layout.key)
        text = f"{self.source.description}, {LAYOUTS[name]} (--layout {name})"
        text += f", labelled up to column {self.layout.skipped}" * bool(self.layout.skipped)
        return text + f", grouped by {key}" * bool(key)

    def summary(self) -> str:
        """Return one line that says how the file is read."""
        titles = [str(line) for line in sorted(self.source.titles)]
        shown = ", ".join(titles[:_TITLES_SHOWN] + ["..."] * (len(titles) > _TITLES_SHOWN))
        passed = f"; passed over as text: line{'s' * (len(titles) > 1)} {shown}"
        return f"read as {self}" + passed * bool(titles)


class RootFile:
    """The ``readings`` that the form of a file allows, the likeliest first."""

    def __init__(self, sources: list[Source], layout: str | None) -> None:
        self.readings: list[Interpretation] = []
        self._unlikely: list[Interpretation] = []
        self._is_free = layout is None
        for source in sources:
            for rank, reading in sorted(_ranked(source, layout), key=lambda pair: -pair[0]):
                if all(reading.first != other.first for other in self.readings + self._unlikely):
                    (self.readings if rank else self._unlikely).append(reading)

    def entries(self) -> list[Entry | Problem]:
        """Return the solutions as the form alone suggests them."""
        return list(self.readings[0].entries())

    def reading(self, solves: Callable[[Entry], bool]) -> Interpretation:
        """Return the one reading that fits; if two do, or none, raise an ``InputError``."""
        usual = self.readings[0]
        found = [entry for reading in self.readings for entry in reading.first]
        bad = [entry for entry in found if isinstance(entry, Problem) and not entry.root_count]
        if bad and len(bad) == len(found):
            cause = f"no solution can be read (line {bad[0].line}: {bad[0].reason})"
            raise InputError(f"{cause}: mend the file, or give --columns or --layout")
        if len(self.readings) == 1 and any(map(solves, usual.sample())):
            return usual
        shares = [reading.share(solves, reading.sample()) for reading in self.readings]
        most = max(shares)
        best = self.readings[shares.index(most)]
        for rival, share in zip(self.readings, shares):
            is_close = share > 0.5 or share == most or rival is usual
            differs = is_close and any(solves(e) and e not in best.first for e in rival.sample())
            # Labels may part a solution into levels, and a short level may solve by chance.
            is_weak = 0.25 < most <= 0.5 or (0.5 < most < 1 and rival.layout.skipped)
            is_apart = all(r.source is not rival.source for r, s in zip(self.readings, shares) if s)
            if most and is_apart and rival.size() > best.size():
                raise InputError(
                    f"{rival.source.description} has more roots than {best.source.description}, "
                    "as if they were several levels: choose with --columns"
                )
            if differs or (rival is usual is not best and is_weak):
                flag = "--layout" if rival.layout.name != best.layout.name else "--columns"
                raise InputError(f"the file fits both {rival}, and {best}: choose with {flag}")
        if most > 0.5 or shares[0] == most > 0:
            return best
        failure = f"no solution is found in {usual}"
        for other in [*self._unlikely, *_narrowed(usual)] if self._is_free else []:
            if other.sample() and all(map(solves, other.sample())):
                raise InputError(f"{failure}; if it is {other}, give that flag")
        if usual.source.is_guess and self._is_free:
            raise InputError(f"{failure}, and no heading names roots: give --columns")
        return usual


def _ranked(source: Source, name: str | None) -> Iterator[tuple[float, Interpretation]]:
    """Yield the readings, each with how much its form speaks for it, from 0 to 1."""
    head = source.head()
    rows = [r for r in head if r and not any(isinstance(value, Problem) for value in r.values)]
    has_couples = any(row.form == "couples" for row in rows)
    labels = 0 if source.label_names else _label_count(rows)
    for order, skipped in enumerate(dict.fromkeys([labels, 0] if len(rows) > 1 else [0, labels])):
        width = max((len(row.values) - skipped for row in rows), default=0)
        is_column = width == 1 and all(row.form != "list" for row in rows)
        names = ["blocks", "rows"] if is_column else ["rows", "blocks"]
        if source.has_parts is not False:
            pairs = ["pair-blocks", "pair-rows"] if width == 2 else ["pair-rows", "pair-blocks"]
            names += [*pairs, "halves"] * (width > 1) + ["two-lines"]
        names = ["blocks"] if is_column and source.has_vectors else names
        keys = _keys(source, rows, skipped)
        is_keyed_column = is_column and source.key and not name
        for own in [name] if name else [*names, "columns"]:
            for key, is_counted in keys if own.endswith("blocks") else [((), False)]:
                layout = FileLayout(own, skipped, key, has_couples, is_counted)
                reading = Interpretation(source, layout, head, bool(name))
                rank = 0.5 if name or own in ("rows", "blocks") else _as_parts(reading)
                is_overruled = is_keyed_column and own in ("rows", "two-lines")
                yield 0 if is_overruled else rank / (1 + order), reading


def _as_parts(reading: Interpretation) -> float:
    """Return how well the numbers pair up as Re and Im: over 0.5, or else 0."""
    # Zeros fit any layout, and so speak for none.
    entries = [e for e in reading.first[:99] if isinstance(e, Entry) and any(map(complex, e.roots))]
    share = reading.share(lambda entry: conjugate_share(map(complex, entry.roots)), entries)
    if reading.source.has_parts and reading.layout.name.startswith("pair") and reading.sample():
        return max(share, 0.51)
    return share if share > 0.5 and reading.layout.name != "columns" else 0


def _label_count(rows: list[FileRow]) -> int:
    """Return how many of the first columns hold whole numbers; only zeros can well be roots."""
    count = 0
    for position in range(min((len(row.values) for row in rows), default=0) - 1):
        numbers = [whole_number(row.values[position]) for row in rows]
        if any(number is None or number < 0 for number in numbers):
            break
        count = position + 1 if any(numbers) else count
    return count


def _keys(source: Source, rows: list[FileRow], skipped: int) -> list[tuple[tuple[int, ...], bool]]:
    """Return the labels that may part the blocks, and whether they count roots or name solutions."""
    if source.key:
        return [(source.key, False)]
    labels = (row.labels or [str(whole_number(v)) for v in row.values[:skipped]] for row in rows)
    keys: list[tuple[tuple[int, ...], bool]] = [((), False)]
    for k, column in enumerate(zip(*labels)):
        steps = [(a, b) for a, b in pairwise(column) if b != column[0]]
        if steps and any(b in (a, "") for a, b in pairwise(column)):
            keys.append(((k,), False))
        if steps and all(a.isdecimal() and b == str(int(a[:9]) + 1) for a, b in steps):
            keys.append(((k,), True))
    return keys[:_KEYS_TRIED]


def _narrowed(reading: Interpretation) -> Iterator[Interpretation]:
    """Yield the readings without some first or last numbers, which may be energies or the like."""
    rows = [row for row in reading.head[:40] if row]
    width = max((len(row.values) for row in rows), default=0)
    for first, last in product(range(4), repeat=2) if len(rows) > 1 else []:
        if 0 < first + last < width - 1 and not reading.source.label_names:
            flag = f"--columns {first + 1}-{width - last if last else ''}"
            source = replace(reading.source, description=f"a table with {flag}")
            head = [r and replace(r, values=r.values[first : -last or None]) for r in reading.head]
            for name in "rows", "pair-rows", "pair-blocks", "halves", "two-lines":
                yield Interpretation(source, FileLayout(name), head[:40])
