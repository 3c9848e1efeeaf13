r"""
Configurations and their riggings

A configuration `\nu` has a partition for each level `1, \ldots, n - 1`. A rigged configuration has
pairs ``(row, rigging)`` for each level, in decreasing order, with each rigging between 0 and the
vacancy number of its row. A site of `a` rows and `s` columns adds to the vacancy numbers of level
`a` what a row of length `s` in a neighbouring level would.

EXAMPLES::

    sage: from sage_bethe_rc.model.configurations import count_riggings, unrank_riggings
    sage: count_riggings(((1,) * 12,), ((3, 2, 1),))
    21
    sage: unrank_riggings(((1,) * 12,), ((3, 2, 1),), 10)
    (((3, 0), (2, 1), (1, 3)),)
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import groupby, pairwise
from math import comb, prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .words import Boxes

#: The lengths of the rows of one level, decreasing.
Partition = tuple[int, ...]
Configuration = tuple[Partition, ...]
#: The pairs ``(row, rigging)`` of one level.
RiggedPartition = tuple[tuple[int, int], ...]
Rigged = tuple[RiggedPartition, ...]
#: For each level `a`, the widths of the sites with `a` rows.
Factors = tuple[Boxes, ...]


class Block(NamedTuple):
    """The rows of one length at one level."""

    #: Counted from 0, as an index.
    level: int
    row: int
    copies: int
    vacancy: int

    @property
    def riggings(self) -> int:
        """The number of ways to rig the rows."""
        return comb(self.vacancy + self.copies, self.copies)


def configuration_of(rigged: Rigged) -> Configuration:
    """Return the rows without their riggings."""
    return tuple(tuple(row for row, _ in pairs) for pairs in rigged)


def vacancy_number(factors: Factors, configuration: Configuration, level: int, row: int) -> int:
    r"""
    Return the greatest rigging of a row of this length, at the level with this index.

    For spins 1/2 it is `P_k(\nu) = N - 2\sum_j \min(k, \nu_j)` with `k` = ``row``.

    EXAMPLES::

        sage: from sage_bethe_rc.model.configurations import vacancy_number
        sage: [vacancy_number(((1,) * 12,), ((3, 2, 1),), 0, row) for row in (3, 2, 1)]
        [0, 2, 6]
    """
    below, own, above = ((), *configuration, ())[level : level + 3]
    room = cells_within(factors[level], row) + cells_within(below, row) + cells_within(above, row)
    return room - 2 * cells_within(own, row)


def cocharge(rigged: Rigged) -> int:
    r"""
    Return Sage's ``cc()``: the overlaps of each level with itself, less those with the next one,
    plus the riggings.

    EXAMPLES::

        sage: from sage_bethe_rc.model.configurations import cocharge
        sage: cocharge((((2, 2), (1, 5)),))
        12
    """
    riggings = sum(rigging for pairs in rigged for _, rigging in pairs)
    return overlaps(configuration_of(rigged)) + riggings


def overlaps(configuration: Configuration) -> int:
    """Return the cocharge of a configuration whose riggings are all 0."""
    return sum(
        cells_within(rows, row) - cells_within(above, row)
        for rows, above in pairwise((*configuration, ()))
        for row in rows
    )


@lru_cache(maxsize=4096)
def cells_within(rows: tuple[int, ...], columns: int) -> int:
    """Return the number of cells in the first columns of some rows."""
    return sum(min(row, columns) for row in rows)


@lru_cache(maxsize=256)
def blocks_of(factors: Factors, configuration: Configuration) -> tuple[Block, ...]:
    """Return the blocks, level by level and the longest first."""
    return tuple(
        Block(level, row, copies, vacancy_number(factors, configuration, level, row))
        for level, rows in enumerate(configuration)
        for row, copies in Counter(rows).items()
    )


def vacancy_numbers(factors: Factors, configuration: Configuration) -> dict[tuple[int, int], int]:
    """Return the vacancy number of each pair ``(level, row)`` of a configuration."""
    return {(block.level, block.row): block.vacancy for block in blocks_of(factors, configuration)}


def partitions(cells: int, longest: int | None = None) -> Iterator[Partition]:
    r"""
    Yield the partitions of a number, in decreasing order.

    EXAMPLES::

        sage: from sage_bethe_rc.model.configurations import partitions
        sage: list(partitions(3))
        [(3,), (2, 1), (1, 1, 1)]
    """
    if cells == 0:
        yield ()
    for first in range(min(cells, longest or cells), 0, -1):
        for rest in partitions(cells - first, first):
            yield (first, *rest)


def configurations(factors: Factors, magnons: Sequence[int]) -> Iterator[Configuration]:
    r"""
    Yield the admissible configurations that have ``magnons`` cells at the levels.

    Let `Q_k` be the cells in the first `k` columns of a level, plus what the sites of later levels
    give it, each times its distance. No vacancy number is negative just if each `Q_k` is a convex
    function of the level that ends at 0. That bounds a level from both sides before the later ones
    are tried.

    EXAMPLES::

        sage: from sage_bethe_rc.model.configurations import configurations
        sage: list(configurations(((1,) * 6, ()), [3, 1]))
        [((2, 1), (1,)), ((1, 1, 1), (1,))]
    """
    if not any(magnons[1:]) and not any(factors[1:]):
        # A single level may have far too many partitions to list. Past the widest site, its
        # vacancy numbers only fall, and they end at that of the shape.
        rooms = [(k, cells_within(factors[0], k)) for k in range(1, max(factors[0]))]
        return (
            (rows, *[()] * (len(magnons) - 1))
            for rows in partitions(magnons[0])
            if all(2 * cells_within(rows, k) <= room for k, room in rooms)
        )
    columns = np.arange(1, max(*magnons, *(s for widths in factors for s in widths)) + 1)
    sites = [np.minimum.outer((0, *widths), columns).sum(axis=0) for widths in factors]
    of_sites = [
        sum((k * own for k, own in enumerate(sites[level:], 1)), 0 * columns)
        for level in range(len(sites) + 1)
    ]
    last = max(a for a, own in enumerate(zip(magnons, factors), 1) if any(own))
    lowest = np.minimum(columns, magnons[last - 1] if not any(factors[1:]) else 0)

    def above(least: np.ndarray, below: np.ndarray, level: int) -> Iterator[Configuration]:
        left = last - level
        if not left:
            # Q is 0 from here on.
            if (least <= 0).all():
                yield ((),) * (len(magnons) - last)
            return
        candidates, cells = _column_sums(magnons[level], len(columns))
        cells = cells + of_sites[level + 1]
        fits = (np.maximum(least, left * lowest) <= cells) & (cells <= left * below // (left + 1))
        for k in np.flatnonzero(fits.all(axis=1)).tolist():
            for rest in above(2 * cells[k] - below, cells[k], level + 1):
                yield (candidates[k], *rest)

    return above(0 * columns, of_sites[0], 0)


@cache
def _column_sums(cells: int, width: int) -> tuple[list[Partition], NDArray[np.int64]]:
    """Return the partitions of ``cells``, and what each has in its first 1 to ``width`` columns."""
    found, columns = list(partitions(cells)), np.arange(1, width + 1)
    return found, np.array([np.minimum.outer((0, *rows), columns).sum(axis=0) for rows in found])


def listing_order(rows: Partition) -> tuple[int, list[int]]:
    """Return a key that sorts by size, and then as :func:`partitions` lists them."""
    return sum(rows), [-row for row in rows]


def count_riggings(factors: Factors, configuration: Configuration) -> int:
    r"""
    Return the fermionic count `\prod_k \binom{P_k + m_k}{m_k}` of the riggings of `\nu`.

    EXAMPLES::

        sage: from sage_bethe_rc.model.configurations import count_riggings
        sage: count_riggings(((1,) * 12,), ((5, 1),))
        9
    """
    return prod(block.riggings for block in blocks_of(factors, configuration))


def rank_riggings(factors: Factors, rigged: Rigged) -> int:
    r"""
    Return the lexicographic position of ``rigged`` among the riggings of its configuration.

    EXAMPLES::

        sage: from sage_bethe_rc.model.configurations import rank_riggings
        sage: rank_riggings(((1,) * 12,), (((3, 0), (2, 1), (1, 3)),))
        10
    """
    rank = 0
    alike = (same for pairs in rigged for _, same in groupby(pairs, lambda pair: pair[0]))
    for block, pairs in zip(blocks_of(factors, configuration_of(rigged)), alike):
        rising = enumerate(sorted(rigging for _, rigging in pairs))
        rank = rank * block.riggings + sum(comb(value + k, k + 1) for k, value in rising)
    return rank


def unrank_riggings(factors: Factors, configuration: Configuration, rank: int) -> Rigged:
    r"""
    Return the rigged configuration at a position; the inverse of :func:`rank_riggings`.

    EXAMPLES::

        sage: from sage_bethe_rc.model.configurations import unrank_riggings
        sage: [unrank_riggings(((1,) * 5,), ((1, 1),), k)[0] for k in range(3)]
        [((1, 0), (1, 0)), ((1, 1), (1, 0)), ((1, 1), (1, 1))]
    """
    levels: list[list[tuple[int, int]]] = [[] for _ in configuration]
    for block in reversed(blocks_of(factors, configuration)):
        rank, within = divmod(rank, block.riggings)
        value = block.vacancy
        for k in reversed(range(block.copies)):
            while comb(value + k, k + 1) > within:
                value -= 1
            within -= comb(value + k, k + 1)
            levels[block.level].append((block.row, value))
    return tuple(tuple(sorted(pairs, reverse=True)) for pairs in levels)
