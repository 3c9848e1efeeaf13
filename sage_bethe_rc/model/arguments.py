r"""
What a user may give for a shape, a word, a path, a tableau, rows or riggings

Each function returns the form that the model uses, or raises an ``InputError`` that names the cause.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.model.arguments import checked_shape
    sage: checked_shape([2, 1], Chain(3, su=3).paths), checked_shape([1, 2], Chain(3, twist=1).paths)
    ((2, 1, 0), (1, 2))
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import pairwise
from numbers import Integral, Rational
from operator import lt
from typing import Any

from .._support.limits import (
    MAX_LENGTH,
    checked_integer,
    checked_items,
    is_list,
)
from ..errors import InputError
from .configurations import Configuration, Partition, Rigged, vacancy_numbers
from .paths import Paths
from .words import Shape, slices_of, word_of_rows


def listed(value: Any, depth: int = 3, partitions: bool = True) -> Any:
    """Return lists in place of other sequences, of iterators, and of Sage's ``partitions``."""
    is_sequence = is_list(value) or (partitions and hasattr(value, "ferrers_diagram"))
    if not (depth and is_sequence):
        return value
    return [listed(item, depth - 1, partitions) for item in checked_items(value)]


def checked_shape(shape: Any, paths: Paths, name: str = "shape") -> Shape:
    """Return the weight of some path, with a number for each letter."""
    su, boxes = paths.su, sum(paths.boxes)
    if not is_list(shape := listed(shape)):
        items = "row lengths" if name == "shape" else "the numbers of each letter,"
        raise InputError(f"a {name} is a list of {items} such as [3, 2, 1], not {shape!r}")
    rows = [checked_integer(row, f"a row of the {name}", 0, 10**6) for row in shape]
    for row, (pair, is_wall) in enumerate(
        zip(pairwise(rows), [*paths.walls, *[True] * len(rows)]), 1
    ):
        if pair[0] < pair[1] and all(paths.walls):
            raise InputError(f"the rows of a {name} must not grow, and those of {rows} do")
        if pair[0] < pair[1] and is_wall and row < su:
            raise InputError(
                f"the phases {row} and {row + 1} are equal, so a {name} must not grow there, "
                f"and {rows} does"
            )
    while rows and not rows[-1]:
        rows.pop()
    if len(rows) > su:
        raise InputError(f"a {name} of SU({su}) has at most {su} rows, not {len(rows)}")
    if sum(rows) != boxes:
        raise InputError(f"the {name} has {sum(rows)} boxes, but the chain has {boxes}")
    padded = (*rows, *[0] * (su - len(rows)))
    if not paths.count([padded]):
        cause = "a site would fill a column twice" if paths.are_tableaux else "no path has it"
        raise InputError(f"no solution has the {name} {rows}: {cause}")
    return padded


def checked_word(word: Any, paths: Paths) -> str:
    r"""
    Return a string or a list of letters as the word of a path.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.model.arguments import checked_word
        sage: checked_word([1, 2, 1], Chain(3).paths)
        '121'
        sage: checked_word("1221", Chain(4).paths)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: the word is not ballot: its first 3 letters hold more 2s than 1s
    """
    boxes, su = paths.boxes, paths.su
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
    counts, walls = [total] + [0] * su, (True, True, *paths.walls)
    for number, ((_, columns), site) in enumerate(zip(paths.rectangles, slices_of(boxes)), 1):
        read = own = text[site]
        if len(own) > 1:
            rows = [own[start : start + columns] for start in range(0, len(own), columns)]
            if not _is_semistandard(rows):
                raise InputError(
                    f"the letters of a site must rise, but site {number} has {own}"
                    if len(rows) == 1
                    else f"the rows {', '.join(rows)} of site {number} are no semistandard tableau"
                )
            # The greatest letter of a row first, so that no box rests on one of its own row.
            read = "".join(row[::-1] for row in rows)
        for letter in map(int, read):
            counts[letter] += 1
            if walls[letter] and counts[letter] > counts[letter - 1]:
                raise InputError(_overhang(paths, own, number, letter))
    return text


def word_of_path(path: Any, paths: Paths) -> str:
    r"""
    Return the word of a path that is given as the rows of each site's tableau, site 1 first.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.model.arguments import word_of_path
        sage: word_of_path([[[1]], [[2], [3]]], Chain(su=3, sites=[(1, 1), (2, 1)]).paths)
        '123'
    """
    path = listed(path)
    if not (is_list(path) and all(is_list(site) and all(map(is_list, site)) for site in path)):
        raise InputError(
            "a path lists the rows of each site's tableau, such as [[[1]], [[2], [3]]]"
        )
    if len(path) != len(paths.rectangles):
        raise InputError(f"the path has {len(path)} sites, not {len(paths.rectangles)}")
    for number, (site, (rows, columns)) in enumerate(zip(path, paths.rectangles), 1):
        if list(map(len, site)) != [columns] * rows:
            raise InputError(f"site {number} is {rows}x{columns}, and the tableau {site} is not")
    return checked_word([letter for site in path for row in site for letter in row], paths)


def word_of_tableau(tableau: Any, paths: Paths) -> str:
    """Return the word of a list of rows."""
    boxes, su = paths.boxes, paths.su
    if not paths.are_tableaux:
        raise InputError(
            "with rectangles or a twist, one tableau does not name a solution: give a word or a path"
        )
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
    if not _is_semistandard(rows):
        raise InputError("the tableau must be semistandard: rows do not fall, and columns rise")
    return word_of_rows(rows)


def _is_semistandard(rows: Sequence[Sequence[Any]]) -> bool:
    return all(list(row) == sorted(row) for row in rows) and all(
        len(upper) >= len(lower) and all(map(lt, upper, lower)) for upper, lower in pairwise(rows)
    )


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


def checked_riggings(levels: list[list[list[Any]]], paths: Paths, rows: Configuration) -> Rigged:
    """Return pairs whose ``rows`` are admissible in decreasing order, if their riggings fit."""
    vacancies = vacancy_numbers(paths.factors, rows)

    def checked(level: int, row: int, rigging: Any) -> tuple[int, int]:
        name, least = f"the rigging of a row of length {row}", 0 if paths.walls[level] else -row
        if vacancies[level, row] < least:
            raise InputError(
                f"no label has these rows: one of length {row} has no room for a rigging"
            )
        return row, checked_integer(rigging, name, least, vacancies[level, row])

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


def _overhang(paths: Paths, letters: str, site: int, row: int) -> str:
    if not paths.are_tableaux:
        need = (
            "with no twist" if all(paths.walls) else f"as the phases {row - 1} and {row} are equal"
        )
        return f"the path must be highest for {row - 1}, {need}, but a {row} of site {site} has no {row - 1} before it"
    if max(paths.boxes) > 1:
        return (
            f"the word is no semistandard tableau: the boxes {letters} of site {site} "
            "do not all lie under those of earlier sites"
        )
    start = f"its first {site} letters hold more {row}s than {row - 1}s"
    return f"the word is not ballot: {start if site > 1 else f'it starts with {row}'}"
