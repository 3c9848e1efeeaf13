r"""
Semistandard tableaux, as words

Site `k` of a chain carries `m_k` boxes. A solution is named by a semistandard tableau with `m_k`
entries `k`. Its word lists the rows of those entries, site by site and rising within a site.
For spins 1/2 that is a ballot word: no prefix has more twos than ones.

EXAMPLES::

    sage: from sage_bethe_rc.model.words import count_words, unrank_word
    sage: [unrank_word((1,) * 4, (2, 2), k) for k in range(count_words((1,) * 4, [(2, 2)]))]
    ['1122', '1212']
    sage: [unrank_word((2, 2, 2), (4, 2), k) for k in range(count_words((2, 2, 2), [(4, 2)]))]
    ['111122', '111212', '112211']
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, lru_cache, partial
from itertools import accumulate, combinations, pairwise, permutations
from math import comb, prod

import numpy as np
from numpy.typing import NDArray

#: The number of boxes on each site, which is twice its spin.
Boxes = tuple[int, ...]
#: A highest weight, padded with zeros to the `n` rows of SU(n).
Shape = tuple[int, ...]
#: The number of roots at each level.
Magnons = tuple[int, ...]
#: Words of one length, as numpy byte strings.
Words = NDArray[np.bytes_]

#: Longer chains have too many shapes for a table of them.
_MOST_TABLED_SITES = 32


def slices_of(sizes: Sequence[int]) -> list[slice]:
    r"""
    Return where pieces of these sizes stand, such as the letters of each site in a word.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import slices_of
        sage: ["112"[site] for site in slices_of((2, 1))]
        ['11', '2']
    """
    return [slice(*ends) for ends in pairwise(accumulate(sizes, initial=0))]


# Shapes


def shape_of_word(word: str, su: int) -> Shape:
    r"""
    Return the lengths of the ``su`` rows.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import shape_of_word
        sage: shape_of_word("1121", 3)
        (3, 1, 0)
    """
    return tuple(word.count(str(row)) for row in range(1, su + 1))


def magnons_of(shape: Shape) -> Magnons:
    """Return the number of roots at each level, which is that of the boxes below each row."""
    return tuple(sum(shape[level:]) for level in range(1, len(shape)))


def shape_of_magnons(boxes: Boxes, magnons: Sequence[int]) -> Shape:
    """Return the shape with these :func:`magnons_of`."""
    return tuple(a - b for a, b in pairwise((sum(boxes), *magnons, 0)))


@lru_cache(maxsize=1 << 16)
def strips(shape: Shape, size: int) -> tuple[tuple[str, Shape], ...]:
    r"""
    Return the letters of each horizontal strip that can be added, in order, and the new shape.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import strips
        sage: strips((1, 0), 2)
        (('11', (3, 0)), ('12', (2, 1)))
    """
    found: list[tuple[str, Shape]] = [("", ())]
    for row, (room, width) in enumerate(zip((shape[0] + size, *shape), shape), 1):
        found = [
            (letters + str(row) * added, (*rows, width + added))
            for letters, rows in found
            for added in range(min(room - width, size - len(letters)), -1, -1)
        ]
    return tuple(strip for strip in found if len(strip[0]) == size)


@lru_cache(maxsize=256)
def shapes_of_chain(boxes: Boxes, su: int) -> tuple[Shape, ...]:
    r"""
    Return the shapes that have a tableau, in decreasing order.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import shapes_of_chain
        sage: shapes_of_chain((3, 1, 1), 2)
        ((5, 0), (4, 1), (3, 2))
    """
    total = sum(boxes)
    least = [*accumulate(sorted(boxes, reverse=True)), *[total] * su]

    def below(rows: Shape) -> Iterator[Shape]:
        left, free = total - sum(rows), su - len(rows)
        if not free:
            yield rows
            return
        # A shape has a tableau if and only if it dominates the boxes.
        narrowest = max(-(-left // free), least[len(rows)] - sum(rows))
        for width in range(min((left, *rows)), narrowest - 1, -1):
            yield from below((*rows, width))

    return tuple(below(()))


# Counting and listing


@lru_cache(maxsize=1024)
def completions(boxes: Boxes, *shapes: Shape) -> Callable[[Shape], int]:
    """Return a function that counts the ways from the shape of some first sites to ``shapes``."""
    if len(boxes) > _MOST_TABLED_SITES and max(boxes) == 1:
        return lru_cache(maxsize=4096)(partial(_skew_tableaux, shapes))
    layer = Counter(dict.fromkeys(shapes, 1))
    ways = layer.copy()
    for size in reversed(boxes):
        outer_layer, layer = layer, Counter()
        for outer, count in outer_layer.items():
            for inner in _without_strip(outer, size):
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
def _without_strip(shape: Shape, size: int) -> tuple[Shape, ...]:
    # Taking a strip away is adding one to the negative shape, upside down.
    negative = tuple(-width for width in reversed(shape))
    grown = (rows for _, rows in strips(negative, size) if rows[0] <= 0)
    return tuple(tuple(-width for width in reversed(rows)) for rows in grown)


def count_words(boxes: Boxes, shapes: Sequence[Shape], prefix: str = "") -> int:
    r"""
    Return the sum of the Kostka numbers, or how many tableaux start with some whole sites.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import count_words
        sage: count_words((1,) * 9, [(3, 3, 3)]), count_words((1,) * 9, [(3, 3, 3)], "123")
        (42, 5)
        sage: [count_words((1r,) * 40, [(20r, 20r)], prefix) for prefix in ("", "12")]
        [6564120420, 1767263190]
    """
    return completions(boxes, *shapes)(shape_of_word(prefix, len(shapes[0])))


def rank_word(boxes: Boxes, word: str, su: int) -> int:
    r"""
    Return the lexicographic position of ``word`` among those of its shape.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import rank_word
        sage: rank_word((1,) * 6, "121212", 2), rank_word((2, 2, 2), "112211", 2)
        (4, 2)
    """
    ways, inner, rank = completions(boxes, shape_of_word(word, su)), (0,) * su, 0
    for size, site in zip(boxes, slices_of(boxes)):
        for letters, grown in strips(inner, size):
            if letters == word[site]:
                break
            rank += ways(grown)
        inner = grown
    return rank


def unrank_word(boxes: Boxes, shape: Shape, rank: int) -> str:
    r"""
    Return the word at a position; the inverse of :func:`rank_word`.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import unrank_word
        sage: unrank_word((1,) * 6, (3, 3), 4), unrank_word((1,) * 6, (2, 2, 2), 4)
        ('121212', '123123')
    """
    ways, inner, word = completions(boxes, shape), (0,) * len(shape), ""
    for size in boxes:
        for letters, grown in strips(inner, size):
            if rank < ways(grown):
                word, inner = word + letters, grown
                break
            rank -= ways(grown)
    return word


def words_below(boxes: Boxes, shapes: Sequence[Shape], prefix: str = "") -> Words:
    r"""
    Return, in lexicographic order, the words of ``shapes`` that start with some whole sites.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import words_below
        sage: words_below((1,) * 4, [(3, 1), (2, 2)], "12").tolist()
        [b'1211', b'1212']
        sage: words_below((2, 1, 1), [(3, 1, 0), (2, 1, 1)]).tolist()
        [b'1112', b'1121', b'1123']
    """
    ways, layer = completions(boxes, *shapes), [shape_of_word(prefix, len(shapes[0]))]
    letters = np.empty((sum(boxes), ways(layer[0])), np.uint8)
    letters[: len(prefix)] = np.frombuffer(prefix.encode(), np.uint8)[:, None]
    # Each word is led down the tree by its position among the words below its node.
    node, rank = np.zeros(letters.shape[1], np.intp), np.arange(letters.shape[1])
    for size, site in zip(boxes, slices_of(boxes)):
        if site.start < len(prefix) or not len(rank):
            continue
        children = [[strip for strip in strips(inner, size) if ways(strip[1])] for inner in layer]
        texts, grown = zip(*(strip for siblings in children for strip in siblings))
        starts = np.array([0, *accumulate(map(ways, grown))])
        rank += starts[[0, *accumulate(map(len, children))]][node]
        child = starts.searchsorted(rank, "right") - 1
        rank -= starts[child]
        letters[site] = letters_of(as_words(texts)).T.take(child, axis=1)
        places = {shape: k for k, shape in enumerate(dict.fromkeys(grown))}
        node, layer = np.array([places[shape] for shape in grown])[child], list(places)
    return words_of_letters(letters.T)


# Many words at once


def as_words(words: Iterable[str]) -> Words:
    r"""
    Return words of one length as an array.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import as_words
        sage: as_words(["11", "12"]).tolist()
        [b'11', b'12']
    """
    return np.array(list(words), dtype=np.bytes_)


def letters_of(words: Words) -> NDArray[np.uint8]:
    r"""
    Return the character codes of words, a row for each.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import as_words, letters_of
        sage: letters_of(as_words(["12"])).tolist()
        [[49, 50]]
    """
    return np.ascontiguousarray(words).view(np.uint8).reshape(len(words), words.itemsize)


def words_of_letters(letters: NDArray[np.uint8]) -> Words:
    r"""
    Return the words with these character codes; the inverse of :func:`letters_of`.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.model.words import words_of_letters
        sage: words_of_letters(array([[49, 50]])).tolist()
        [b'12']
    """
    return np.ascontiguousarray(letters, np.uint8).view(f"S{letters.shape[1]}").ravel()


def growth_of(boxes: Boxes, words: Words, su: int) -> NDArray[np.int16]:
    r"""
    Return the shapes after 0, 1, ... sites, indexed by site, row and word.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import as_words, growth_of
        sage: growth_of((2, 2), as_words(["1112"]), 2)[:, :, 0].tolist()
        [[0, 0], [2, 0], [3, 1]]
    """
    rows = np.arange(ord("1"), ord("1") + int(su), dtype=np.uint8)[:, None]
    letters = np.ascontiguousarray(letters_of(words).T)
    shapes = np.zeros((len(boxes) + 1, su, len(words)), np.int16)
    for done, site in enumerate(slices_of(boxes)):
        shapes[done + 1] = shapes[done] + (letters[site, None] == rows).sum(axis=0, dtype=np.int16)
    return shapes


def evacuated(boxes: Boxes, words: Words, su: int) -> Words:
    r"""
    Return the words of the evacuated tableaux, where all sites are alike.

    They name the solutions whose roots are the negatives of those of ``words``. A word is read
    backwards with its letters turned over, and the crystal operators raise that to the top.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import as_words, evacuated
        sage: evacuated((1r,) * 4, as_words(["1211", "1122"]), 2r).tolist()
        [b'1112', b'1122']
        sage: evacuated((2r,) * 3, as_words(["111122", "111212"]), 2r).tolist()
        [b'112211', b'111212']
    """
    by_site = len(boxes), boxes[0], len(words)
    # Within a site the letters now fall, as the brackets need them.
    letters = ord("1") + ord(str(su)) - np.ascontiguousarray(letters_of(words).T)
    letters = letters.reshape(by_site)[::-1].reshape(letters.shape)
    for top in range(ord("2"), ord(str(su)) + 1):
        for letter in range(top, ord("1"), -1):
            steps = (letters == letter).view(np.int8) - (letters == letter - 1).view(np.int8)
            unpaired = np.maximum.accumulate(steps.cumsum(axis=0, dtype=np.int16).clip(0))
            letters -= np.diff(unpaired, axis=0, prepend=np.int16(0)) > 0
    return words_of_letters(letters.reshape(by_site)[:, ::-1].reshape(letters.shape).T)


def momenta_of(boxes: Boxes, words: Words) -> NDArray[np.int64]:
    r"""
    Return the momentum that each solution must have, where all sites are alike.

    It is `-\sum_k k H_k` modulo `N`, where `H_k` is the largest number of letters of site `k`
    that can be paired with greater ones of the next site. For single boxes that sum is the
    major index.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import as_words, momenta_of
        sage: momenta_of((1r,) * 9, as_words(["111122112"])).tolist()
        [6]
        sage: momenta_of((2r,) * 3, as_words(["111122", "111212"])).tolist()
        [2, 0]
    """
    sites = letters_of(words).reshape(len(words), len(boxes), boxes[0])
    total = np.zeros(len(words), np.int64)
    for paired in range(1, boxes[0] + 1):
        are_paired = (sites[:, :-1, :paired] < sites[:, 1:, -paired:]).all(axis=2)
        total += are_paired @ np.arange(1, len(boxes))
    return -total % len(boxes)


# Tableaux


def rows_of_word(boxes: Boxes, word: str) -> list[list[int]]:
    r"""
    Return the rows of the tableau.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import rows_of_word
        sage: rows_of_word((2, 2, 2), "111222")
        [[1, 1, 2], [2, 3, 3]]
    """
    rows: list[list[int]] = [[] for _ in range(int(max(word)))]
    for entry, site in enumerate(slices_of(boxes), 1):
        for letter in word[site]:
            rows[int(letter) - 1].append(entry)
    return rows


def word_of_rows(rows: Sequence[Sequence[int]]) -> str:
    r"""
    Return the word of a tableau; the inverse of :func:`rows_of_word`.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import word_of_rows
        sage: word_of_rows([[1, 1, 2], [2, 3, 3]])
        '111222'
    """
    cells = sorted((entry, number) for number, row in enumerate(rows, 1) for entry in row)
    return "".join(str(number) for _, number in cells)
