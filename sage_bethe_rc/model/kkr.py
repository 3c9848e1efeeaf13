r"""
The Kerov--Kirillov--Reshetikhin bijection

It maps words to rigged configurations, exactly and without any roots. Kirillov, Schilling and
Shimozono extended it to rectangles, and Schilling to paths that are not highest. Sage has it too,
and the tests compare the two; this one lets the solver run without Sage.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.model.kkr import rigged_of_word, word_of_rigged
    sage: rigged_of_word(Chain(9).paths, "111122112"), rigged_of_word(Chain(4, twist=1).paths, "2211")
    ((((2, 2), (1, 5)),), (((2, -2),),))
    sage: rigged_of_word(Chain(6, su=3).paths, "112231")
    (((2, 0), (1, 2)), ((1, 0),))
    sage: word_of_rigged(Chain(6, su=3).paths, _)
    '112231'
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby, product

import numpy as np
from numpy.typing import NDArray

from .configurations import Rigged, RiggedPartition, configuration_of, vacancy_numbers
from .paths import Paths, Rectangles
from .words import Boxes, Words, letters_of, slices_of

Table = NDArray[np.int16]
#: The rows of a level, each with its corigging: how far the rigging is below the vacancy number.
_Gaps = list[tuple[int, int]]
#: The length of the row that a level does not change.
_NEVER = 2**30


def rigged_of_words(paths: Paths, words: Words) -> list[tuple[Table, Table]]:
    r"""
    Return, for each level, the rows and the riggings of words of one shape.

    Each array has a row for each word and a column for each root of the level. Pairs are in
    decreasing order, followed by zeros.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.model.kkr import rigged_of_words
        sage: from sage_bethe_rc.model.words import as_words
        sage: (rows, riggings), = rigged_of_words(Chain(3, spin=1).paths, as_words(["111122", "111212"]))
        sage: rows.tolist(), riggings.tolist()
        ([[2, 0], [2, 0]], [[2, 0], [1, 0]])
    """
    if paths.rows != paths.boxes:
        labels = [rigged_of_word(paths, word.decode()) for word in words.tolist()]
        return list(map(_as_tables, zip(*labels)))
    order, widths, filled = _growth_of_sites(paths.boxes)
    depths = letters_of(words).take(order, axis=1) - np.uint8(ord("1"))
    levels = [_Level(int((depths[0] >= a).sum()), len(words)) for a in range(1, paths.su)]
    # A letter 1 adds no cell, so only the others are visited.
    places = np.nonzero(depths)[1].reshape(len(words), -1)
    deeper, never = np.take_along_axis(depths, places, axis=1), np.int16(len(order))
    done = np.zeros(len(words), np.intp)
    for place, depth in zip(np.ascontiguousarray(places.T), np.ascontiguousarray(deeper.T)):
        levels[0].make_room(filled.take(place, axis=1) - filled.take(done, axis=1))
        lengths = [np.full(len(words), never)]
        for number, level in reversed(list(enumerate(levels, 1))):
            lengths.insert(0, np.where(depth >= number, level.longest_singular(lengths[0]), never))
        lengths.insert(0, widths[place])
        for number, level in enumerate(levels, 1):
            level.grow(depth >= number, *lengths[number - 1 : number + 2])
        done = place + 1
    levels[0].make_room(filled[:, -1:] - filled.take(done, axis=1))
    of_sites = np.cumsum([0, *filled[:, -1]]).take(levels[0].rows, mode="clip")
    rooms = [of_sites, *(upper.cells_in(lower) for lower, upper in zip(levels, levels[1:]))]
    for k, (lower, upper) in enumerate(zip(levels, levels[1:])):
        rooms[k] += lower.cells_in(upper)
    return [level.sorted(room) for level, room in zip(levels, rooms)]


def _as_tables(levels: Sequence[RiggedPartition]) -> tuple[Table, Table]:
    cells = sum(row for row, _ in levels[0])
    padded = [(*pairs, *[(0, 0)] * (cells - len(pairs))) for pairs in levels]
    table = np.array(padded, np.int16).reshape(len(levels), cells, 2)
    return table[..., 0], table[..., 1]


@lru_cache(maxsize=4096)
def rigged_of_word(paths: Paths, word: str) -> Rigged:
    r"""
    Return the KKR label of a word. For spins 1/2 it is read from the left, with ``2`` as the ball.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.model.kkr import rigged_of_word
        sage: rigged_of_word(Chain(12).paths, "121122111222")
        (((3, 0), (2, 0), (1, 0)),)
        sage: rigged_of_word(Chain(su=3, sites=[(1, 1), (2, 1)]).paths, "123")
        (((1, 0),), ((1, 0),))
    """
    # On one word, lists are several times as fast as the arrays of rigged_of_words.
    levels: list[_Gaps] = [[] for _ in range(1, paths.su)]
    for (_, columns), site in zip(paths.rectangles, slices_of(paths.boxes)):
        # A site grows from its last column, and each column from the top.
        for width in range(columns):
            for height, letter in enumerate(word[site][columns - 1 - width :: columns]):
                _add_box(levels, width, height, int(letter) - 1)
    rows = tuple(tuple(sorted((row for row, _ in pairs), reverse=True)) for pairs in levels)
    vacancy = vacancy_numbers(paths.factors, rows)
    return tuple(
        tuple(sorted(((row, vacancy[k, row] - gap) for row, gap in pairs), reverse=True))
        for k, pairs in enumerate(levels)
    )


def _add_box(levels: list[_Gaps], width: int, height: int, depth: int) -> None:
    """Add a box after so many columns and rows, and a cell to the levels from there to ``depth``."""
    grown = [_NEVER]
    for pairs in reversed(levels[height:depth]):
        grown.insert(0, max((row for row, gap in pairs if not gap and row <= grown[0]), default=0))
    if height:
        # The column leaves this level, as the next one may gain a cell.
        levels[height - 1][:] = [
            (row, gap - (row > width) + (row > grown[0])) for row, gap in levels[height - 1]
        ]
    neighbours = zip((width, *grown), grown, (*grown[1:], _NEVER))
    for pairs, (below, own, above) in zip(levels[height:], neighbours):
        if 0 < own < _NEVER:
            pairs.remove((own, 0))
        pairs[:] = [
            (row, gap + (row > below) - 2 * (row > own) + (row > above)) for row, gap in pairs
        ]
        if own < _NEVER:
            pairs.append((own + 1, 0))


def word_of_rigged(paths: Paths, rigged: Rigged) -> str:
    r"""
    Return the word whose KKR label is ``rigged``. No rigging may exceed its vacancy number.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.model.kkr import word_of_rigged
        sage: word_of_rigged(Chain(12).paths, (((3, 0), (2, 0), (1, 0)),))
        '121122111222'
        sage: word_of_rigged(Chain(4, spin=1, su=3).paths, (((3, 0), (1, 0)), ((1, 0),)))
        '11122312'
    """
    vacancy = vacancy_numbers(paths.factors, configuration_of(rigged))
    levels = [[(row, vacancy[k, row] - r) for row, r in pairs] for k, pairs in enumerate(rigged)]
    word = ""
    for (rows, columns), sites in reversed(_runs(paths.rectangles)):
        while sites:
            # Sites that make no row singular hold the highest tableau.
            own = levels[rows - 1]
            empty = min([sites, *(gap // min(row, columns) for row, gap in own)])
            if empty:
                own[:] = [(row, gap - empty * min(row, columns)) for row, gap in own]
                letters = "".join(str(row + 1) * columns for row in range(rows)) * empty
            else:
                boxes = product(range(columns, 0, -1), reversed(range(rows)))
                removed = "".join(_removed_box(levels, *box) for box in boxes)
                letters = "".join(removed[row::rows] for row in reversed(range(rows)))
            word, sites = letters + word, sites - max(empty, 1)
    return word


def _removed_box(levels: list[_Gaps], width: int, height: int) -> str:
    """Take a box from a site of this width, under ``height`` others; return its letter."""
    shortened = [width]
    for pairs in levels[height:]:
        singular = [row for row, gap in pairs if not gap and row >= shortened[-1]]
        shortened.append(min(singular, default=_NEVER))
    if height:
        levels[height - 1][:] = [
            (row, gap + (row >= width) - (row >= shortened[1])) for row, gap in levels[height - 1]
        ]
    neighbours = zip(shortened, shortened[1:], (*shortened[2:], _NEVER))
    for pairs, (below, own, above) in zip(levels[height:], neighbours):
        if own < _NEVER:
            pairs.remove((own, 0))
        pairs[:] = [
            (row, gap - (row >= below) + 2 * (row >= own) - (row >= above)) for row, gap in pairs
        ]
        if 1 < own < _NEVER:
            pairs.append((own - 1, 0))
    return str(height + sum(row < _NEVER for row in shortened))


@lru_cache(maxsize=64)
def _runs(rectangles: Rectangles) -> list[tuple[tuple[int, int], int]]:
    return [(size, len(list(sites))) for size, sites in groupby(rectangles)]


@lru_cache(maxsize=64)
def _growth_of_sites(boxes: Boxes) -> tuple[NDArray[np.intp], Table, Table]:
    """
    A site grows from its greatest letter. Return the letters in that order, the width of the site
    before each, and for each column how many boxes the sites have in it by then.
    """
    order = np.concatenate([np.arange(site.start, site.stop)[::-1] for site in slices_of(boxes)])
    widths = np.concatenate([np.arange(size, dtype=np.int16) for size in boxes])
    is_in_column = np.append(-1, widths) == np.arange(max(boxes))[:, None]
    return order, widths, is_in_column.cumsum(axis=1, dtype=np.int16)


class _Level:
    """The rows of one level for many words, and their coriggings."""

    def __init__(self, roots: int, count: int) -> None:
        # Words come last in these arrays, so that numpy's inner loops are the long ones.
        self.rows, self.gaps = np.zeros((2, roots, count), np.int16)

    def make_room(self, added: Table) -> None:
        """Let the level below gain cells in each of its columns."""
        for column, cells in enumerate(added):
            self.gaps += (self.rows > column) * cells

    def longest_singular(self, limit: Table) -> Table:
        allowed = (self.gaps == 0) & (self.rows <= limit)
        return np.asarray((self.rows * allowed).max(axis=0, initial=0))

    def grow(self, is_growing: NDArray[np.bool_], below: Table, own: Table, above: Table) -> None:
        """Add a cell to a singular row of length ``own``, as the neighbouring levels add theirs."""
        rows, gaps, words = self.rows, self.gaps, np.flatnonzero(is_growing)
        if not len(rows):
            return
        # The last of the singular rows is found by a maximum, which is quicker than argmax.
        numbers = np.arange(len(rows), dtype=np.int16)[:, None]
        chosen = (((rows == own) & (gaps == 0)) * numbers).max(axis=0)[words], words
        gaps += rows > below
        gaps += rows > above
        gaps -= (rows > own) * np.int16(2)
        gaps[chosen] = 0
        rows[chosen] += 1

    def cells_in(self, other: _Level) -> NDArray[np.int32]:
        """Return, for each row, the cells that ``other`` has in as many columns."""
        return np.asarray(np.minimum(self.rows, other.rows[:, None]).sum(axis=0, dtype=np.int32))

    def sorted(self, room: NDArray[np.int32]) -> tuple[Table, Table]:
        riggings = room - 2 * self.cells_in(self) - self.gaps
        keys = -np.sort(-((self.rows.T.astype(np.int32) << 16) + riggings.T), axis=1)
        # A negative rigging has borrowed from its row.
        return ((keys + 0x8000) >> 16).astype(np.int16), keys.astype(np.int16)
