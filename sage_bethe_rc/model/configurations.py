r"""
Configurations and their riggings

A configuration `\nu` is a tuple of row lengths in decreasing order. A rigged
configuration is a tuple of pairs ``(row, rigging)``, also in decreasing order,
with each rigging between 0 and the vacancy number of its row.

EXAMPLES::

    sage: from sage_bethe_rc.model.configurations import count_riggings, unrank_riggings
    sage: count_riggings(12, (3, 2, 1))
    21
    sage: unrank_riggings(12, (3, 2, 1), 10)
    ((3, 0), (2, 1), (1, 3))
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from functools import cache
from math import comb, prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..limits import MAX_LENGTH, checked_integer, checked_items, is_list

Configuration = tuple[int, ...]
Rigged = tuple[tuple[int, int], ...]
#: The number of spins 1/2; on other chains, the rows of the two levels beside this one.
Sites = int | tuple[int, ...]


def vacancy_number(length: Sites, configuration: Iterable[int], row: int) -> int:
    r"""
    Return `P_k(\nu) = N - 2\sum_j \min(k, \nu_j)` for `k` = ``row``.

    EXAMPLES::

        sage: from sage_bethe_rc.model.configurations import vacancy_number
        sage: [vacancy_number(12, (3, 2, 1), row) for row in (3, 2, 1)]
        [0, 2, 6]
    """
    room = sum(min(row, other) for other in length) if isinstance(length, tuple) else length
    return room - 2 * sum(min(row, other) for other in configuration)


def checked_configuration(rows: Any, length: int) -> Configuration:
    r"""
    Return ``rows``, in any order, as a configuration that is admissible on ``length`` sites.

    EXAMPLES::

        sage: from sage_bethe_rc.model.configurations import checked_configuration
        sage: checked_configuration([1, 3, 2], 12)
        (3, 2, 1)
        sage: checked_configuration([4, 3], 12)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: the configuration has 7 cells, but length 12 admits at most 6
    """
    checked = checked_rows(rows)
    if 2 * sum(checked) > length:
        raise InputError(
            f"the configuration has {sum(checked)} cells, "
            f"but length {length} admits at most {length // 2}"
        )
    return checked


def checked_rows(rows: Any) -> Configuration:
    """Return ``rows``, in any order, as a partition."""
    if isinstance(rows, (str, bytes, Mapping)) or not isinstance(rows, Iterable):
        raise InputError(
            f"a configuration is a list of row lengths such as [3, 2, 1], not {rows!r}"
        )
    name = "a row of the configuration"
    checked = [checked_integer(row, name, 1, MAX_LENGTH) for row in checked_items(rows)]
    return tuple(sorted(checked, reverse=True))


def checked_rigged(pairs: Iterable[Sequence[Any]], length: int) -> Rigged:
    r"""
    Return pairs ``(row, rigging)``, in any order, as a valid rigged configuration.

    EXAMPLES::

        sage: from sage_bethe_rc.model.configurations import checked_rigged
        sage: checked_rigged([(1, 5), (2, 2)], 9)
        ((2, 2), (1, 5))
        sage: checked_rigged([(1, 5), (2, 4)], 9)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: the rigging of a row of length 2 must be between 0 and 3, not 4
    """
    given = checked_pairs(pairs)
    return checked_riggings(given, length, checked_configuration([row for row, _ in given], length))


def checked_pairs(pairs: Any) -> list[Sequence[Any]]:
    """Return ``pairs`` as a list, if they are pairs."""
    items = checked_items(pairs) if is_list(pairs) or isinstance(pairs, Set) else [()]
    given: list[Sequence[Any]] = [checked_items(pair) if is_list(pair) else () for pair in items]
    if any(len(pair) != 2 for pair in given):
        raise InputError("a rigged configuration is a list of pairs (row, rigging)")
    return given


def checked_riggings(
    given: list[Sequence[Any]], length: Sites, configuration: Configuration
) -> Rigged:
    """Return pairs whose rows are an admissible ``configuration``, if their riggings fit."""
    vacancies = {row: vacancy_number(length, configuration, row) for row in set(configuration)}
    checked = []
    for row, rigging in given:
        name = f"the rigging of a row of length {int(row)}"
        checked.append((int(row), checked_integer(rigging, name, 0, vacancies[int(row)])))
    return tuple(sorted(checked, reverse=True))


def configurations(magnons: int, longest: int | None = None) -> Iterator[Configuration]:
    r"""
    Yield the partitions of ``magnons``; all are admissible when `2\ell \le N`.

    EXAMPLES::

        sage: from sage_bethe_rc.model.configurations import configurations
        sage: list(configurations(3))
        [(3,), (2, 1), (1, 1, 1)]
    """
    if magnons == 0:
        yield ()
    for first in range(min(magnons, longest or magnons), 0, -1):
        for rest in configurations(magnons - first, first):
            yield (first, *rest)


def nested_configurations(
    boxes: Sequence[int], counts: Sequence[int]
) -> Iterator[tuple[Configuration, ...]]:
    r"""
    Yield the admissible configurations that have ``counts`` cells at the levels.

    Let `Q_k` be the cells in the first `k` columns of a level. No vacancy number is negative
    just if each `Q_k` is a convex function of the level that ends at 0. That bounds a level
    from both sides before the later ones are tried.

    EXAMPLES::

        sage: from sage_bethe_rc.model.configurations import nested_configurations
        sage: list(nested_configurations([1] * 6, [3, 1]))
        [((2, 1), (1,)), ((1, 1, 1), (1,))]
    """
    columns, filled = np.arange(1, sum(boxes) + 1), list(filter(None, counts))

    def above(least: Any, below: Any, left: int) -> Iterator[tuple[Configuration, ...]]:
        if not left:
            yield ((),) * (len(counts) - len(filled))
            return
        partitions, cells = _column_sums(filled[-left], len(columns))
        least = np.maximum(least, left * np.minimum(columns, filled[-1]))
        fits = (least <= cells) & (cells <= left * below // (left + 1))
        for k in np.flatnonzero(fits.all(axis=1)).tolist():
            for rest in above(2 * cells[k] - below, cells[k], left - 1):
                yield (partitions[k], *rest)

    return above(0, np.minimum.outer(boxes, columns).sum(axis=0), len(filled))


@cache
def _column_sums(cells: int, width: int) -> tuple[list[Configuration], NDArray[np.int64]]:
    """Return the partitions of ``cells``, and what each has in its first 1 to ``width`` columns."""
    partitions, columns = list(configurations(cells)), np.arange(1, width + 1)
    return partitions, np.array([np.minimum.outer(nu, columns).sum(axis=0) for nu in partitions])


def listing_order(configuration: Configuration) -> tuple[int, list[int]]:
    """Return a key that sorts by magnons, and then as :func:`configurations` lists them."""
    return sum(configuration), [-row for row in configuration]


def count_riggings(length: Sites, configuration: Configuration) -> int:
    r"""
    Return the fermionic count `\prod_k \binom{P_k + m_k}{m_k}` of the riggings of `\nu`.

    EXAMPLES::

        sage: from sage_bethe_rc.model.configurations import count_riggings
        sage: count_riggings(12, (5, 1))
        9
    """
    return prod(choices for _, _, choices in _blocks(length, configuration))


def rank_riggings(length: Sites, rigged: Rigged) -> int:
    r"""
    Return the lexicographic position of ``rigged`` among the riggings of its configuration.

    EXAMPLES::

        sage: from sage_bethe_rc.model.configurations import rank_riggings
        sage: rank_riggings(12, ((3, 0), (2, 1), (1, 3)))
        10
    """
    rank = 0
    for row, _, choices in _blocks(length, tuple(row for row, _ in rigged)):
        rising = sorted(rigging for other, rigging in rigged if other == row)
        rank = rank * choices + sum(comb(value + k, k + 1) for k, value in enumerate(rising))
    return rank


def unrank_riggings(length: Sites, configuration: Configuration, rank: int) -> Rigged:
    r"""
    Return the rigged configuration at a position; the inverse of :func:`rank_riggings`.

    EXAMPLES::

        sage: from sage_bethe_rc.model.configurations import unrank_riggings
        sage: [unrank_riggings(5, (1, 1), k) for k in range(3)]
        [((1, 0), (1, 0)), ((1, 1), (1, 0)), ((1, 1), (1, 1))]
    """
    pairs = []
    for row, multiplicity, choices in reversed(_blocks(length, configuration)):
        rank, within = divmod(rank, choices)
        value = vacancy_number(length, configuration, row)
        for k in reversed(range(multiplicity)):
            while comb(value + k, k + 1) > within:
                value -= 1
            within -= comb(value + k, k + 1)
            pairs.append((row, value))
    return tuple(sorted(pairs, reverse=True))


def _blocks(length: Sites, configuration: Configuration) -> list[tuple[int, int, int]]:
    """Return each row length, longest first, with its multiplicity and number of riggings."""
    return [
        (row, count, comb(vacancy_number(length, configuration, row) + count, count))
        for row, count in Counter(configuration).items()
    ]
