r"""
The paths of a crystal that name solutions, counted and listed as words

A path has a semistandard tableau on each site, in the shape of its rectangle. Its word lists the
letters site by site, and row by row from the top. The path names a solution if it is highest for
each `i` at which the phases `i` and `i + 1` of the twist are equal; such an `i` is a *wall*. For
spins 1/2 with no twist that is a ballot word: no prefix has more twos than ones.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: Chain(4).paths.words([(2r, 2r)]).tolist()
    [b'1122', b'1212']
    sage: Chain(3, twist=1).paths.words([(1r, 2r)]).tolist()
    [b'122', b'212', b'221']
    sage: Chain(su=3, sites=[(1, 1), (2, 1)]).paths.shapes
    ((2, 1, 0), (1, 1, 1))
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, partial
from itertools import accumulate, combinations, pairwise, permutations
from math import comb, prod
from operator import lt

import numpy as np

from .words import (
    Boxes,
    Magnons,
    Shape,
    Words,
    as_words,
    letters_of,
    magnons_of,
    shape_of_word,
    slices_of,
    words_of_letters,
)

#: The rows and the columns of each site.
Rectangles = tuple[tuple[int, int], ...]
#: For each `i` from 1, whether the phases `i` and `i + 1` are equal.
Walls = tuple[bool, ...]
#: Letters that can be added, in order, each with the weight that they make.
Additions = tuple[tuple[str, Shape], ...]

#: Longer chains have too many shapes for a table of them.
_MOST_TABLED_SITES = 32


@dataclass(frozen=True)
class Paths:
    """The paths with these ``rectangles`` that are highest at these ``walls``."""

    rectangles: Rectangles
    walls: Walls

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.rectangles, self.walls))

    @property
    def su(self) -> int:
        """The number of letters."""
        return len(self.walls) + 1

    @cached_property
    def boxes(self) -> Boxes:
        """The number of letters on each site."""
        return tuple(rows * columns for rows, columns in self.rectangles)

    @cached_property
    def rows(self) -> Boxes:
        """The number of letters in each row of each site."""
        return tuple(columns for rows, columns in self.rectangles for _ in range(rows))

    @cached_property
    def factors(self) -> tuple[Boxes, ...]:
        """For each level `a`, the widths of the sites with `a` rows."""
        levels = range(1, self.su)
        return tuple(tuple(s for r, s in self.rectangles if r == level) for level in levels)

    @cached_property
    def are_tableaux(self) -> bool:
        """Whether each path is one semistandard tableau: sites are rows, and there is no twist."""
        return all(self.walls) and self.rows == self.boxes

    @cached_property
    def vacuum(self) -> Shape:
        """The weight of the path without roots."""
        return tuple(sum(map(sum, self.factors[row:])) for row in range(self.su))

    def magnons_of(self, shape: Shape) -> Magnons:
        """Return the number of roots at each level: the letters past it, less the vacuum's."""
        return magnons_of(tuple(own - least for own, least in zip(shape, self.vacuum)))

    def shape_of(self, magnons: Sequence[int]) -> Shape:
        """Return the weight with these :meth:`magnons_of`."""
        return tuple(row + a - b for row, (a, b) in zip(self.vacuum, pairwise((0, *magnons, 0))))

    def after(self, shape: Shape, site: int) -> Additions:
        """Return what the site with this index can add to the weight of those before it."""
        rows, columns = self.rectangles[site]
        return additions(shape, (columns,) * rows, self.walls)

    @cached_property
    def shapes(self) -> tuple[Shape, ...]:
        """The weights that occur, in decreasing order."""
        if self.are_tableaux:
            return tuple(_dominating(self.boxes, self.su))
        layer = {(0,) * self.su}
        for site in range(len(self.rectangles)):
            layer = {grown for shape in layer for _, grown in self.after(shape, site)}
        return tuple(sorted(layer, reverse=True))

    def count(self, shapes: Sequence[Shape], prefix: str = "") -> int:
        r"""
        Return the sum of the Kostka numbers, or how many words start with some whole sites.

        EXAMPLES::

            sage: from sage_bethe_rc import Chain
            sage: [Chain(9, su=3).paths.count([(3, 3, 3)], prefix) for prefix in ("", "123")]
            [42, 5]
            sage: [Chain(40).paths.count([(20r, 20r)], prefix) for prefix in ("", "12")]
            [6564120420, 1767263190]
        """
        return completions(self, *shapes)(shape_of_word(prefix, self.su))

    def rank(self, word: str) -> int:
        r"""
        Return the lexicographic position of ``word`` among those of its weight.

        EXAMPLES::

            sage: from sage_bethe_rc import Chain
            sage: Chain(6).paths.rank("121212"), Chain(3, spin=1).paths.rank("112211")
            (4, 2)
        """
        ways, inner, rank = completions(self, shape_of_word(word, self.su)), (0,) * self.su, 0
        for site, own in enumerate(slices_of(self.boxes)):
            for letters, grown in self.after(inner, site):
                if letters == word[own]:
                    break
                rank += ways(grown)
            inner = grown
        return rank

    def unrank(self, shape: Shape, rank: int) -> str:
        r"""
        Return the word at a position; the inverse of :meth:`rank`.

        EXAMPLES::

            sage: from sage_bethe_rc import Chain
            sage: Chain(6).paths.unrank((3, 3), 4), Chain(6, su=3).paths.unrank((2, 2, 2), 4)
            ('121212', '123123')
        """
        ways, inner, word = completions(self, shape), (0,) * self.su, ""
        for site in range(len(self.rectangles)):
            for letters, grown in self.after(inner, site):
                if rank < ways(grown):
                    word, inner = word + letters, grown
                    break
                rank -= ways(grown)
        return word

    def words(self, shapes: Sequence[Shape], prefix: str = "") -> Words:
        r"""
        Return, in lexicographic order, the words of ``shapes`` that start with some whole sites.

        EXAMPLES::

            sage: from sage_bethe_rc import Chain
            sage: Chain(4).paths.words([(3, 1), (2, 2)], "12").tolist()
            [b'1211', b'1212']
            sage: Chain(3, spin=[1, 1/2, 1/2], su=3).paths.words([(3, 1, 0), (2, 1, 1)]).tolist()
            [b'1112', b'1121', b'1123']
        """
        ways, layer = completions(self, *shapes), [shape_of_word(prefix, self.su)]
        letters = np.empty((sum(self.boxes), ways(layer[0])), np.uint8)
        letters[: len(prefix)] = np.frombuffer(prefix.encode(), np.uint8)[:, None]
        # Each word is led down the tree by its position among the words below its node.
        node, rank = np.zeros(letters.shape[1], np.intp), np.arange(letters.shape[1])
        for site, own in enumerate(slices_of(self.boxes)):
            if own.start < len(prefix) or not len(rank):
                continue
            children = [[new for new in self.after(inner, site) if ways(new[1])] for inner in layer]
            texts, grown = zip(*(child for siblings in children for child in siblings))
            starts = np.array([0, *accumulate(map(ways, grown))])
            rank += starts[[0, *accumulate(map(len, children))]][node]
            child = starts.searchsorted(rank, "right") - 1
            rank -= starts[child]
            letters[own] = letters_of(as_words(texts)).T.take(child, axis=1)
            places = {shape: k for k, shape in enumerate(dict.fromkeys(grown))}
            node, layer = np.array([places[shape] for shape in grown])[child], list(places)
        return words_of_letters(letters.T)

    def tableaux(self, word: str) -> list[list[list[int]]]:
        r"""
        Return the rows of the tableau on each site.

        EXAMPLES::

            sage: from sage_bethe_rc import Chain
            sage: Chain(su=3, sites=[(1, 2), (2, 1)]).paths.tableaux("1123")
            [[[1, 1]], [[2], [3]]]
        """
        rows = (list(map(int, word[own])) for own in slices_of(self.rows))
        return [[next(rows) for _ in range(height)] for height, _ in self.rectangles]


@lru_cache(maxsize=1 << 16)
def additions(shape: Shape, rows: Boxes, walls: Walls) -> Additions:
    r"""
    Return the tableaux with these ``rows`` that keep a path of weight ``shape`` highest.

    EXAMPLES::

        sage: from sage_bethe_rc.model.paths import additions
        sage: additions((1, 0), (2,), (True,))
        (('11', (3, 0)), ('12', (2, 1)))
        sage: [letters for letters, _ in additions((0, 0, 0), (2, 1), (True, False))]
        ['112', '113', '132', '133']
    """
    if len(rows) == 1:
        return _strips(shape, rows[0], walls)
    return tuple(
        (upper + lowest, grown)
        for upper, inner in additions(shape, rows[:-1], walls)
        for lowest, grown in additions(inner, rows[-1:], walls)
        if all(map(lt, upper[len(upper) - rows[-2] :], lowest))
    )


def _strips(shape: Shape, size: int, walls: Walls) -> Additions:
    """At a wall, no box of a row may rest on another of it."""
    rooms = (a - b if is_wall else size for (a, b), is_wall in zip(pairwise(shape), walls))
    found: list[tuple[str, Shape]] = [("", ())]
    for row, (room, width) in enumerate(zip((size, *rooms), shape), 1):
        found = [
            (letters + str(row) * added, (*rows, width + added))
            for letters, rows in found
            for added in range(min(room, size - len(letters)), -1, -1)
        ]
    return tuple(strip for strip in found if len(strip[0]) == size)


def _dominating(boxes: Boxes, su: int) -> Iterator[Shape]:
    """Yield the shapes that have a tableau, which are those that dominate the boxes."""
    total = sum(boxes)
    least = [*accumulate(sorted(boxes, reverse=True)), *[total] * su]

    def below(rows: Shape) -> Iterator[Shape]:
        left, free = total - sum(rows), su - len(rows)
        if not free:
            yield rows
            return
        narrowest = max(-(-left // free), least[len(rows)] - sum(rows))
        for width in range(min((left, *rows)), narrowest - 1, -1):
            yield from below((*rows, width))

    return below(())


@lru_cache(maxsize=1024)
def completions(paths: Paths, *shapes: Shape) -> Callable[[Shape], int]:
    """Return a function that counts the ways from the weight of some first sites to ``shapes``."""
    if len(paths.boxes) > _MOST_TABLED_SITES and paths.are_tableaux and max(paths.boxes) == 1:
        return lru_cache(maxsize=4096)(partial(_skew_tableaux, shapes))
    layer = Counter(dict.fromkeys(shapes, 1))
    ways = layer.copy()
    for rows, columns in reversed(paths.rectangles):
        outer_layer, layer = layer, Counter()
        for outer, count in outer_layer.items():
            for inner in _without(outer, (columns,) * rows, paths.walls):
                layer[inner] += count
        ways.update(layer)
    return ways.__getitem__


def _skew_tableaux(shapes: Sequence[Shape], inner: Shape) -> int:
    """Count the standard tableaux between ``inner`` and ``shapes``, by Aitken's determinant."""
    total = 0
    for outer in shapes:
        for sign, order in signed_permutations(len(inner)):
            parts = [outer[i] - i - inner[j] + j for i, j in enumerate(order)]
            if min(parts) >= 0:
                total += sign * prod(map(comb, accumulate(parts), parts))
    return total


@cache
def signed_permutations(size: int) -> list[tuple[int, tuple[int, ...]]]:
    """Return each permutation of 0, 1, ... after its sign."""
    orders = permutations(range(size))
    return [((-1) ** sum(a > b for a, b in combinations(order, 2)), order) for order in orders]


@lru_cache(maxsize=1 << 16)
def _without(shape: Shape, rows: Boxes, walls: Walls) -> tuple[Shape, ...]:
    # Taking a rectangle away is adding one to the negative weight, upside down.
    negative = tuple(-width for width in reversed(shape))
    grown = (new for _, new in additions(negative, rows, walls[::-1]) if max(new) <= 0)
    return tuple(tuple(-width for width in reversed(new)) for new in grown)
