"""From the cells of a table to rows of values: which columns hold the roots."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Container, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice, zip_longest

from ...errors import InputError
from ...model.features import SPIN_HALF_ONLY
from .containers import Records, cell_text
from .delimited import Cells, Table
from .entries import HEAD_ROWS, FileRow, Item, Number, Problem, Source, Value, quoted
from .headings import column_named
from .lines import DECIMAL
from .values import real_parts_in, values_in

_UNIT = re.compile(
    r"(?i)|[\[(](?:1|1?[^\d\])]+)[\])]|-+|a\.?u\.?|rad|dimensionless|unitless|none|1/\w+"
)
_IN_PARENTHESES = re.compile(r"\((?=.*[1-9])\d*\.\d+\)")


def table_of(records: Records) -> Table:
    """Return records as a table, whose columns are the fields of the first ones."""
    head = (record for _, record in islice(records(), HEAD_ROWS) if isinstance(record, dict))
    names = list(dict.fromkeys(name for record in head for name in record)) or ["roots"]

    def cells() -> Iterator[Cells]:
        for line, record in records():
            if isinstance(record, Problem):
                yield line, record
                continue
            _refuse_other_chain(record)
            if late := [n for n in record.keys() - names if column_named(n).holds_roots()]:
                yield line, Problem(line, f"the first records have no field {quoted(min(late))}")
            else:
                texts = [cell_text(record.get(name)) for name in names]
                yield line, texts if any(texts) else Problem(line, "the record has no roots")

    return Table(names, cells)


def sources_in(table: Table, wanted: list[str]) -> list[Source]:
    """Return a source for each set of columns that may hold the roots, or for those ``wanted``."""
    names, filled = table.names, table.numeric
    _refuse_other_chain(names)
    _refuse_levels(table)
    choices = [_positions(wanted, names)] if wanted else _families(names, filled)
    is_guess = not choices
    if is_guess:
        choices = [[k for k in sorted(filled) if not column_named(names[k]).role]]
        if not choices[0]:
            raise InputError(
                f"the file holds no roots under its headings {_listed(names)}: "
                "if one of these columns does, name it with --columns"
            )
    columns = [column_named(name) for name in names]
    sources = []
    for chosen in choices:
        titles = set(table.titles)
        shown = _listed([names[k] or str(k + 1) for k in chosen])
        description = f"a table with the roots in column{'s' * (len(chosen) > 1)} {shown}"
        source = Source(partial(_rows, table, chosen, not wanted, titles), description, titles)
        source.label_names, source.is_guess = tuple(names), is_guess
        if any(column.role == "solution" for column in columns):
            keys = ("solution", "length", "magnons")
            source.key = tuple(k for k, column in enumerate(columns) if column.role in keys)
        is_single = all(re.search(r"\d", names[k]) and columns[k].holds_roots() for k in chosen)
        source.has_parts = False if is_single or columns[chosen[0]].role in ("re", "im") else None
        sources.append(source)
    return sources


def _refuse_other_chain(names: Container[str]) -> None:
    """Level 1 of our own records of another chain could pass for a solution of spin 1/2."""
    if "su" in names and "spins" in names:
        raise InputError(f"the file has the fields su and spins, but identify {SPIN_HALF_ONLY}")


def _refuse_levels(table: Table) -> None:
    """The roots of a deeper level could pass for a solution of their own."""
    for k, name in enumerate(table.names):
        if column_named(name).role == "level":
            rows = (cells for _, cells in table.cells() if isinstance(cells, list))
            levels = {cells[k] for cells in rows if len(cells) > k} - {"", name}
            if len(levels) > 1 or levels - {"0", "1", "1.0"}:
                raise InputError(
                    f"the file holds several levels of roots, by its column {quoted(name)}, but "
                    f"identify {SPIN_HALF_ONLY}: if the column means something else, rename it"
                )


def _listed(names: list[str]) -> str:
    shown = names if len(names) < 7 else [*names[:3], "...", names[-1]]
    return ", ".join(quoted(name)[1:-1] for name in shown)


def _positions(wanted: list[str], names: list[str]) -> list[int]:
    """Return the columns that a user gives by name, by number from 1, or as ``2-5`` or ``2-``."""
    positions: list[int] = []
    for word in wanted:
        same = [k for k, name in enumerate(names) if name == word]
        same = same or [k for k, name in enumerate(names) if name.lower() == word.lower()]
        if span := re.fullmatch(r"([0-9]{1,6})(-([0-9]{0,6}))?", word):
            first, last = int(span[1]), int(span[3] or len(names) if span[2] else span[1])
            same = list(range(first - 1, last)) if first > 0 and last <= len(names) else []
        if not same:
            known = _listed(names) if any(names) else f"1 to {len(names)}"
            raise InputError(f"--columns: there is no column {quoted(word)}, only {known}")
        positions += same
    if len(set(positions)) < len(positions):
        raise InputError("--columns names a column twice")
    return positions


def _families(names: list[str], filled: set[int]) -> list[list[int]]:
    """Return the sets of columns that are named as roots; whole numbers are rather labels."""
    families: dict[tuple[int, str], list[int]] = defaultdict(list)
    family = None
    for position, name in enumerate(names):
        column = column_named(name)
        if column.holds_roots():
            family = families[column.rank, column.stem]
            family.append(position)
        elif not name and family and position in filled and not family[0] < position - len(family):
            family.append(position)
    ranked = [
        ((filled.isdisjoint(family), rank), family)
        for (rank, _), family in families.items()
        if (roles := [column_named(names[k]).role for k in family]).count("re") == roles.count("im")
    ]
    return [family for rank, family in ranked if rank == min(ranked)[0]]


def _rows(
    table: Table, chosen: list[int], follows_headings: bool, titles: set[int]
) -> Iterator[FileRow | None]:
    names, is_first = table.names, True
    for line, cells in table.cells():
        if isinstance(cells, Problem):
            yield FileRow(line, [cells])
            continue
        count, cells = len(cells), cells + [""] * (len(names) - len(cells))
        has_digits = any(re.search(r"[02-9]|1\.", cell) for cell in cells)
        if not any(cells) or cells == names:
            yield None
        elif follows_headings and _is_heading(cells) and len(found := _families(cells, set())) == 1:
            names, chosen = cells[:count], found[0]
            yield None
        elif is_first and not has_digits and _are_units([cells[k] for k in chosen]):
            titles.add(line)
        elif count < len(names) and _may_slide(names, chosen, table.numeric):
            reason = f"the row has {count} cells, but the heading {len(names)}"
            yield FileRow(line, [Problem(line, reason)])
        else:
            try:
                values, length = _values(line, names, cells, chosen), _length(names, cells)
            except InputError as error:
                values, length = [Problem(line, str(error))], None
            is_list = any(cells[k][:1] in ("[", "{") for k in chosen) or not values
            taken = set(chosen)
            labels = tuple("" if k in taken else cell for k, cell in enumerate(cells))
            form = "list" if is_list else "line"
            yield FileRow(line, values, form, labels, length, _is_vacuum(names, cells))
            is_first = False


def _are_units(cells: list[str]) -> bool:
    # No solution has the root 1 twice.
    return all(map(_UNIT.fullmatch, cells)) or (len(cells) > 1 and set(cells) == {"1"})


def _may_slide(names: list[str], chosen: list[int], numeric: set[int]) -> bool:
    """Return whether other numbers would move into the place of roots that a row leaves out."""
    roles = [column_named(name).role for name in names]
    is_in_halves = [roles[k] for k in chosen[:2]] in (["re", "re"], ["im", "im"])
    return is_in_halves or any(roles[k] or k in numeric for k in range(chosen[-1] + 1, len(names)))


def _is_heading(cells: list[str]) -> bool:
    is_text = not any(DECIMAL.search(cell) or cell.isdecimal() for cell in cells)
    return is_text and any(c.holds_roots() and c.rank < 2 for c in map(column_named, cells))


def _values(line: int, names: list[str], cells: list[str], chosen: list[int]) -> list[Value]:
    roles = [column_named(names[k]).role for k in chosen]
    texts = [cells[k] for k in chosen]
    if any(extra := cells[len(names) :]):
        if chosen[-1] < len(names) - 1 or roles[-1] == "im" or re.search(r"\d", names[-1]):
            raise InputError(f"the row has more cells than the {len(names)} of the heading")
        texts += extra
    if not any(texts) and not _is_vacuum(names, cells):
        raise InputError("the row has nothing in the columns of the roots")
    if owed := next(filter(_IN_PARENTHESES.fullmatch, texts), None):
        raise InputError(f"{quoted(owed)} may be a spreadsheet's negative number: write its sign")
    if not 0 < roles.count("re") == roles.count("im") == len(roles) / 2:
        return [value for text in texts if text for value in values_in(text, line)]
    values: list[Value] = []
    parts = ([text for text, role in zip(texts, roles) if role == part] for part in ("re", "im"))
    for real, imag in zip(*parts):
        reals, imags = (real_parts_in(text) if text else [] for text in (real, imag))
        if len(reals) == 1 and len(imags) == 2 and re.match(r"\W?(?:±|∓|\\pm|\+/-)", imag):
            values.append(Item(line, tuple(Number(reals[0], y) for y in imags)))
        elif len(reals) == len(imags) or (len(reals), len(imags)) == (1, 0):
            values += [Item(line, (Number(x, y),)) for x, y in zip_longest(reals, imags)]
        else:
            raise InputError(f"there are {len(reals)} real and {len(imags)} imaginary parts")
    return values


def _is_vacuum(names: list[str], cells: list[str]) -> bool:
    zeros = (name for name, cell in zip(names, cells) if cell in ("0", "0.0"))
    return any(column_named(name).role == "magnons" for name in zeros)


def _length(names: list[str], cells: list[str]) -> int | None:
    """Return the number of sites; of N and L, the smaller is the number of magnons."""
    stated = (cell for name, cell in zip(names, cells) if column_named(name).role == "length")
    return max((_count(cell) for cell in stated if cell), default=None)


def _count(text: str) -> int:
    with suppress(ValueError):
        if (number := float(text.replace(",", "."))).is_integer():
            return int(number)
    raise InputError(f"the count {quoted(text)} is not a whole number")
