r"""
What a user may give for the spins, a shape, a word, a tableau, rows or riggings

Each function returns the form that the model uses, or raises an ``InputError`` that names the cause.

EXAMPLES::

    sage: from sage_bethe_rc.model.arguments import checked_boxes
    sage: checked_boxes(3r, [1, 1/2, 1.5])
    (2, 1, 3)
    sage: checked_boxes(3r, 0.3)
    Traceback (most recent call last):
    ...
    sage_bethe_rc.errors.InputError: a spin must be one of 1/2, 1, 3/2, ..., 5, not 0.3...
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from itertools import pairwise
from numbers import Integral, Rational
from typing import Any

from .._support.limits import MAX_LENGTH, MAX_SPIN, checked_integer, checked_items, is_list
from ..errors import InputError
from .configurations import Configuration, Partition, Rigged, blocks_of
from .words import Boxes, Shape, slices_of, word_of_rows


def listed(value: Any, depth: int = 3, partitions: bool = True) -> Any:
    """Return lists in place of other sequences, of iterators, and of Sage's ``partitions``."""
    is_sequence = is_list(value) or (partitions and hasattr(value, "ferrers_diagram"))
    if not (depth and is_sequence):
        return value
    return [listed(item, depth - 1, partitions) for item in checked_items(value)]


def checked_boxes(length: int, spin: Any) -> Boxes:
    """Return twice the spin of each site, given one spin or a list of them."""
    if not is_list(spin := listed(spin)):
        return (_twice(spin),) * length
    if len(spin) != length:
        raise InputError(
            f"there must be one spin, or one for each of {length} sites, not {len(spin)}"
        )
    return tuple(map(_twice, spin))


def checked_shape(shape: Any, boxes: Boxes, su: int) -> Shape:
    """Return a partition that is the shape of some tableau, padded to ``su`` rows."""
    if not is_list(shape := listed(shape)):
        raise InputError(f"a shape is a list of row lengths such as [3, 2, 1], not {shape!r}")
    rows = [checked_integer(row, "a row of the shape", 0, 10**6) for row in shape]
    if any(upper < lower for upper, lower in pairwise(rows)):
        raise InputError(f"the rows of a shape must not grow, and those of {rows} do")
    rows = list(filter(None, rows))
    if len(rows) > su:
        raise InputError(f"a shape of SU({su}) has at most {su} rows, not {len(rows)}")
    if sum(rows) != sum(boxes):
        raise InputError(f"the shape has {sum(rows)} boxes, but the chain has {sum(boxes)}")
    widest = sorted(boxes, reverse=True)
    if any(sum(rows[:k]) < sum(widest[:k]) for k in range(1, su)):
        raise InputError(f"no solution has the shape {rows}: a site would fill a column twice")
    return (*rows, *[0] * (su - len(rows)))


def checked_word(word: Any, boxes: Boxes, su: int) -> str:
    r"""
    Return a string or a list of letters as the word of a semistandard tableau.

    EXAMPLES::

        sage: from sage_bethe_rc.model.arguments import checked_word
        sage: checked_word([1, 2, 1], (1, 1, 1), 2)
        '121'
        sage: checked_word("1221", (1, 1, 1, 1), 2)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: the word is not ballot: its first 3 letters hold more 2s than 1s
    """
    if not (is_list(word) or isinstance(word, (str, Integral))):
        raise InputError(f"a word is a string or a list of letters, not {type(word).__name__}")
    given, span = checked_items(word) if is_list(word) else str(word), _span(su)
    if not (isinstance(given, str) or all(isinstance(x, (str, Rational)) for x in given)):
        raise InputError(f"the letters of a word are the whole numbers {span}, or those digits")
    letters = [letter for letter in map(str, given) if not letter.isspace()]
    if foreign := set(letters) - set(map(str, range(1, su + 1))):
        first = next(letter for letter in letters if letter in foreign)
        raise InputError(f"a word has only the letters {span}, not {first!r}")
    total, text = sum(boxes), "".join(letters)
    if len(text) != total:
        wanted = f"the length is {total}" if total == len(boxes) else f"the chain has {total} boxes"
        raise InputError(f"the word has {len(text)} letters, but {wanted}")
    rows = [total] + [0] * su
    for number, site in enumerate(slices_of(boxes), 1):
        own = text[site]
        if len(own) > 1 and list(own) != sorted(own):
            raise InputError(f"the letters of a site must rise, but site {number} has {own}")
        # The greatest letter first, so that no box rests on one of its own site.
        for row in map(int, reversed(own)):
            rows[row] += 1
            if rows[row] > rows[row - 1]:
                raise InputError(_overhang(own, number, row, total == len(boxes)))
    return text


def word_of_tableau(tableau: Any, boxes: Boxes, su: int) -> str:
    """Return the word of a list of rows."""
    if not (is_list(tableau := listed(tableau)) and all(map(is_list, tableau))):
        raise InputError("a tableau is a list of rows, such as [[1, 2, 6], [3, 4], [5]]")
    name = "an entry of the tableau"
    rows = [[checked_integer(k, name, 1, len(boxes)) for k in row] for row in tableau]
    while rows and not rows[-1]:
        rows.pop()
    if len(rows) > su:
        raise InputError(f"a tableau of SU({su}) has at most {su} rows, not {len(rows)}")
    found = Counter(entry for row in rows for entry in row)
    for site, size in enumerate(boxes, 1):
        if found[site] != size:
            raise InputError(f"the tableau must have {size} of the entry {site}, not {found[site]}")
    rise = all(a <= b for row in rows for a, b in pairwise(row))
    stack = all(
        len(upper) >= len(lower) and all(a < b for a, b in zip(upper, lower))
        for upper, lower in pairwise(rows)
    )
    if not (rise and stack):
        raise InputError("the tableau must be semistandard: rows do not fall, and columns rise")
    return word_of_rows(rows)


def checked_rows(rows: Any, su: int) -> Configuration:
    """Return the rows of each level, in any order, as partitions."""
    rows = listed(rows)
    is_flat = not (is_list(rows) and any(map(is_list, rows)))
    return tuple(map(_partition, _levels(rows, is_flat, su, "rows", "[[2, 1], [1]]")))


def checked_pairs(pairs: Any, su: int) -> list[list[list[Any]]]:
    """Return the pairs ``(row, rigging)`` of each level as lists, if they are pairs."""
    pairs = listed(pairs, partitions=False)
    is_flat = not is_list(pairs) or all(not is_list(p) or p and not is_list(p[0]) for p in pairs)
    given = _levels(pairs, is_flat, su, "pairs (row, rigging)", "[[(2, 0), (1, 2)], [(1, 0)]]")
    levels = [listed(checked_items(level)) if isinstance(level, Set) else level for level in given]
    if not all(is_list(x) and all(is_list(p) and len(p) == 2 for p in x) for x in levels):
        raise InputError("a rigged configuration is a list of pairs (row, rigging)")
    return levels


def checked_riggings(levels: list[list[list[Any]]], boxes: Boxes, rows: Configuration) -> Rigged:
    """Return pairs whose ``rows`` are admissible in decreasing order, if their riggings fit."""
    vacancies = {(block.level, block.row): block.vacancy for block in blocks_of(boxes, rows)}

    def checked(level: int, row: int, rigging: Any) -> tuple[int, int]:
        name = f"the rigging of a row of length {row}"
        return row, checked_integer(rigging, name, 0, vacancies[level, row])

    return tuple(
        tuple(sorted((checked(level, int(row), rigging) for row, rigging in pairs), reverse=True))
        for level, pairs in enumerate(levels)
    )


def _levels(given: Any, is_flat: bool, su: int, items: str, example: str) -> list[Any]:
    """Return a list for each level; those at the end may be left out, and SU(2) has one."""
    if is_flat and (su == 2 or given == []):
        given = [given]
    elif is_flat or len(given) >= su:
        raise InputError(
            f"SU({su}) needs a list of {items} for each of its {su - 1} levels, such as {example}"
            if su > 2
            else f"SU(2) needs one list of {items}"
        )
    return [*given, *[[]] * (su - 1 - len(given))]


def _partition(rows: Any) -> Partition:
    if isinstance(rows, (str, bytes, Mapping)) or not isinstance(rows, Iterable):
        raise InputError(
            f"a configuration is a list of row lengths such as [3, 2, 1], not {rows!r}"
        )
    name = "a row of the configuration"
    checked = [checked_integer(row, name, 1, MAX_LENGTH) for row in checked_items(rows)]
    return tuple(sorted(checked, reverse=True))


def _span(su: int) -> str:
    return "1 and 2" if su == 2 else f"1 to {su}"


def _overhang(letters: str, site: int, row: int, has_single_boxes: bool) -> str:
    if not has_single_boxes:
        return (
            f"the word is no semistandard tableau: the boxes {letters} of site {site} "
            "do not all lie under those of earlier sites"
        )
    start = f"its first {site} letters hold more {row}s than {row - 1}s"
    return f"the word is not ballot: {start if site > 1 else f'it starts with {row}'}"


def _twice(spin: Any) -> int:
    try:
        is_typed = isinstance(spin, str) and re.fullmatch(r"[\d./ ]{1,20}", spin)
        twice = 2 * (Fraction(spin) if is_typed else spin)
        if not isinstance(spin, bool) and twice == int(twice) and 1 <= twice <= 2 * MAX_SPIN:
            return int(twice)
    except (TypeError, ValueError, ArithmeticError):
        pass
    shown = spin if isinstance(spin, str) and spin.isprintable() and spin else repr(spin)
    raise InputError(f"a spin must be one of 1/2, 1, 3/2, ..., {MAX_SPIN}, not {shown[:40]}")
