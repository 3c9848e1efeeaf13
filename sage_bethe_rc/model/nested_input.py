r"""
What a user may give for the spins, the rank, a shape, a word or a tableau of another chain

Each function returns the plain form, or raises an ``InputError`` that names the cause.

EXAMPLES::

    sage: from sage_bethe_rc.model.nested_input import checked_boxes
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
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import Any

from ..errors import InputError
from ..limits import MAX_SPIN, checked_integer, checked_items, is_list
from .semistandard import Boxes, Shape, shape_of_word, slices_of, strips, word_of_rows


def listed(value: Any, depth: int = 3) -> Any:
    """Return lists in place of other sequences, iterators and Sage's partitions."""
    is_sequence = is_list(value) or hasattr(value, "ferrers_diagram")
    if not (depth and is_sequence):
        return value
    return [listed(item, depth - 1) for item in checked_items(value)]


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


def checked_nested_word(word: Any, boxes: Boxes, su: int) -> str:
    """Return a string or a list of letters as the word of a semistandard tableau."""
    if isinstance(word, Mapping) or (isinstance(word, Iterable) and not isinstance(word, str)):
        if not is_list(word):
            raise InputError(
                f"a word is a string or a list of letters, not a {type(word).__name__}"
            )
        letters = [str(letter) for letter in checked_items(word)]
    else:
        letters = [letter for letter in str(word) if not letter.isspace()]
    for letter in letters:
        if letter not in map(str, range(1, su + 1)):
            raise InputError(f"a word of SU({su}) has only the letters 1 to {su}, not {letter!r}")
    if len(letters) != sum(boxes):
        raise InputError(
            f"the word has {len(letters)} letters, but the chain has {sum(boxes)} boxes"
        )
    text = "".join(letters)
    for number, site in enumerate(slices_of(boxes), 1):
        if list(text[site]) != sorted(text[site]):
            raise InputError(f"the letters of a site must rise, but site {number} has {text[site]}")
        if text[site] not in dict(strips(shape_of_word(text[: site.start], su), len(text[site]))):
            raise InputError(
                f"the word is no semistandard tableau: the boxes {text[site]} of site {number} "
                "do not all lie under those of earlier sites"
            )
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
