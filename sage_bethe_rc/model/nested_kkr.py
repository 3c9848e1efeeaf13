r"""
The Kerov--Kirillov--Reshetikhin bijection at every rank, for sites that are rows

A rigged configuration has one tuple of pairs ``(row, rigging)`` for each level
`1, \ldots, n-1`, in decreasing order.

EXAMPLES::

    sage: from sage_bethe_rc.model.nested_kkr import levels_of_word, word_of_levels
    sage: levels_of_word((1,) * 6, "112231", 3)
    (((2, 0), (1, 2)), ((1, 0),))
    sage: word_of_levels((1,) * 6, _)
    '112231'
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .configurations import vacancy_number
from .semistandard import Boxes, letters_of, slices_of

Levels = tuple[tuple[tuple[int, int], ...], ...]
Table = NDArray[np.int16]


def levels_of_words(boxes: Boxes, words: NDArray[np.bytes_], su: int) -> list[tuple[Table, Table]]:
    r"""
    Return, for each level, the rows and the riggings of words of one shape.

    Each array has one line for each word and one column for each root of the level.
    Pairs are in decreasing order, followed by zeros.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.model.nested_kkr import levels_of_words
        sage: rows, riggings = levels_of_words((2, 2, 2), array([b"111122", b"111212"]), 2)[0]
        sage: rows.tolist(), riggings.tolist()
        ([[2, 0], [2, 0]], [[2, 0], [1, 0]])
    """
    depths = np.ascontiguousarray(letters_of(words).T) - ord("1")
    levels = [_Level(int((depths[:, 0] >= a).sum()), len(words)) for a in range(1, su)]
    for site in slices_of(boxes):
        for width, depth in enumerate(depths[site][::-1]):
            # A site grows from its greatest letter, and counts as a row of level 0.
            grown, limit = [], np.full(len(words), len(depths), np.int16)
            for number, level in reversed(list(enumerate(levels, 1))):
                limit = np.where(depth >= number, level.longest_singular(limit), limit)
                grown.append(np.where(depth >= number, limit, np.int16(len(depths))))
            lengths: list[Any] = [np.int16(width), *reversed(grown), np.int16(len(depths))]
            for number, level in enumerate(levels, 1):
                level.grow(depth >= number, *lengths[number - 1 : number + 2])
    sites = np.array(boxes, np.int16)[:, None]
    partitions = [sites, *(level.rows for level in levels), sites[:0]]
    return [level.sorted(*partitions[k : k + 3 : 2]) for k, level in enumerate(levels)]


def levels_of_word(boxes: Boxes, word: str, su: int) -> Levels:
    r"""
    Return the KKR label of a word.

    EXAMPLES::

        sage: from sage_bethe_rc.model.nested_kkr import levels_of_word
        sage: levels_of_word((3, 1, 1), "11122", 2)
        (((2, 0),),)
    """
    return tuple(
        tuple(pair for pair in zip(rows[0].tolist(), riggings[0].tolist()) if pair[0])
        for rows, riggings in levels_of_words(boxes, np.array([word], np.bytes_), su)
    )


def word_of_levels(boxes: Boxes, levels: Levels) -> str:
    r"""
    Return the word whose KKR label is ``levels``.

    EXAMPLES::

        sage: from sage_bethe_rc.model.nested_kkr import word_of_levels
        sage: word_of_levels((2, 2, 2, 2), (((3, 0), (1, 0)), ((1, 0),)))
        '11122312'
    """
    rows = [boxes, *(tuple(row for row, _ in pairs) for pairs in levels), ()]
    # A row with its corigging: how far the rigging is below the vacancy number.
    strings = [
        [(row, vacancy_number(below + above, own, row) - rigging) for row, rigging in pairs]
        for pairs, below, own, above in zip(levels, rows, rows[1:], rows[2:])
    ]
    word, never = "", sum(boxes) + 1
    for size in reversed(boxes):
        letters = ""
        for width in range(size, 0, -1):
            shortened = [width]
            for pairs in strings:
                singular = [row for row, gap in pairs if not gap and row >= shortened[-1]]
                shortened.append(min(singular, default=never))
            letters += str(sum(row < never for row in shortened))
            for pairs, below, own, above in zip(
                strings, shortened, shortened[1:], (*shortened[2:], never)
            ):
                if own < never:
                    pairs.remove((own, 0))
                pairs[:] = [
                    (row, gap - (row >= below) + 2 * (row >= own) - (row >= above))
                    for row, gap in pairs
                ]
                if 1 < own < never:
                    pairs.append((own - 1, 0))
        word = letters + word
    return word


class _Level:
    """The rows of one level for many words, and how far each is from being singular."""

    def __init__(self, roots: int, count: int) -> None:
        # Words come last in these arrays, so that numpy's inner loops are the long ones.
        self.rows, self.gaps = np.zeros((2, roots, count), np.int16)

    def longest_singular(self, limit: Table) -> Table:
        allowed = (self.gaps == 0) & (self.rows <= limit)
        return np.asarray((self.rows * allowed).max(axis=0, initial=0))

    def grow(self, is_growing: NDArray[np.bool_], below: Table, own: Table, above: Table) -> None:
        """Add a cell to a singular row of length ``own``, as the neighbouring levels add theirs."""
        rows, gaps = self.rows, self.gaps
        chosen = (rows == own) & (gaps == 0)
        waiting = is_growing.copy()
        for line in chosen:
            line &= waiting
            waiting ^= line
        gaps += rows > below
        gaps += rows > above
        gaps -= (rows > own) * np.int16(2)
        gaps *= ~chosen
        rows += chosen

    def sorted(self, below: Table, above: Table) -> tuple[Table, Table]:
        rows = self.rows
        cells = [
            np.minimum(rows, other[:, None]).sum(axis=0, dtype=np.int32)
            for other in (below, rows, above)
        ]
        riggings = cells[0] - 2 * cells[1] + cells[2] - self.gaps
        keys = -np.sort(-((rows.T.astype(np.int32) << 16) + riggings.T), axis=1)
        return (keys >> 16).astype(np.int16), (keys & 0xFFFF).astype(np.int16)
