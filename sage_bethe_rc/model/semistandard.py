r"""
Semistandard tableaux, as words

Site `k` of a chain carries `m_k` boxes. A solution is named by a semistandard tableau
with `m_k` entries `k`. Its word lists the rows of those entries, site by site and rising
within a site. Shapes are padded with zeros to the rank of the chain.

EXAMPLES::

    sage: from sage_bethe_rc.model.semistandard import count_tableaux, unrank_tableau
    sage: [unrank_tableau((2, 2, 2), (4, 2), k) for k in range(count_tableaux((2, 2, 2), [(4, 2)]))]
    ['111122', '111212', '112211']
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

#: The number of boxes on each site, which is twice its spin.
Boxes = tuple[int, ...]
Shape = tuple[int, ...]


def slices_of(sizes: Sequence[int]) -> list[slice]:
    r"""
    Return where pieces of these sizes stand, such as the letters of each site in a word.

    EXAMPLES::

        sage: from sage_bethe_rc.model.semistandard import slices_of
        sage: ["112"[site] for site in slices_of((2, 1))]
        ['11', '2']
    """
    return [slice(*ends) for ends in pairwise(accumulate(sizes, initial=0))]


def shape_of_word(word: str, su: int) -> Shape:
    r"""
    Return the lengths of the ``su`` rows.

    EXAMPLES::

        sage: from sage_bethe_rc.model.semistandard import shape_of_word
        sage: shape_of_word("1121", 3)
        (3, 1, 0)
    """
    return tuple(word.count(str(row)) for row in range(1, su + 1))


@lru_cache(maxsize=1 << 16)
def strips(shape: Shape, size: int) -> tuple[tuple[str, Shape], ...]:
    r"""
    Return the letters of each horizontal strip that can be added, in order, and the new shape.

    EXAMPLES::

        sage: from sage_bethe_rc.model.semistandard import strips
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


def shapes_of_chain(boxes: Boxes, su: int) -> list[Shape]:
    r"""
    Return the shapes that have a tableau, in decreasing order.

    EXAMPLES::

        sage: from sage_bethe_rc.model.semistandard import shapes_of_chain
        sage: shapes_of_chain((3, 1, 1), 2)
        [(5, 0), (4, 1), (3, 2)]
    """
    least = [*accumulate(sorted(boxes, reverse=True)), *[sum(boxes)] * su]

    def below(rows: Shape) -> Iterator[Shape]:
        left, free = sum(boxes) - sum(rows), su - len(rows)
        if not free:
            yield rows
            return
        # A shape has a tableau if and only if it dominates the boxes.
        narrowest = max(-(-left // free), least[len(rows)] - sum(rows))
        for width in range(min((left, *rows)), narrowest - 1, -1):
            yield from below((*rows, width))

    return list(below(()))


def count_tableaux(boxes: Boxes, shapes: Sequence[Shape], prefix: str = "") -> int:
    r"""
    Return the sum of the Kostka numbers, or how many tableaux start with some whole sites.

    EXAMPLES::

        sage: from sage_bethe_rc.model.semistandard import count_tableaux
        sage: count_tableaux((1,) * 9, [(3, 3, 3)]), count_tableaux((1,) * 9, [(3, 3, 3)], "123")
        (42, 5)
    """
    return completions(boxes, *shapes).get(shape_of_word(prefix, len(shapes[0])), 0)


def rank_tableau(boxes: Boxes, word: str, su: int) -> int:
    r"""
    Return the lexicographic position of ``word`` among those of its shape.

    EXAMPLES::

        sage: from sage_bethe_rc.model.semistandard import rank_tableau
        sage: rank_tableau((2, 2, 2), "112211", 2)
        2
    """
    ways = completions(boxes, shape_of_word(word, su))
    return sum(
        ways.get(grown, 0)
        for size, site in zip(boxes, slices_of(boxes))
        for letters, grown in strips(shape_of_word(word[: site.start], su), size)
        if letters < word[site]
    )


def unrank_tableau(boxes: Boxes, shape: Shape, rank: int) -> str:
    r"""
    Return the word at a position; the inverse of :func:`rank_tableau`.

    EXAMPLES::

        sage: from sage_bethe_rc.model.semistandard import unrank_tableau
        sage: unrank_tableau((1,) * 6, (2, 2, 2), 4)
        '123123'
    """
    ways, word = completions(boxes, shape), ""
    for size in boxes:
        for letters, grown in strips(shape_of_word(word, len(shape)), size):
            if rank < ways.get(grown, 0):
                word += letters
                break
            rank -= ways.get(grown, 0)
    return word


def tableaux_below(boxes: Boxes, shapes: Sequence[Shape], prefix: str = "") -> NDArray[np.bytes_]:
    r"""
    Return, in lexicographic order, the words of ``shapes`` that start with some whole sites.

    EXAMPLES::

        sage: from sage_bethe_rc.model.semistandard import tableaux_below
        sage: tableaux_below((2, 1, 1), [(3, 1, 0), (2, 1, 1)]).tolist()
        [b'1112', b'1121', b'1123']
    """
    viable = completions(boxes, *shapes)
    start = shape_of_word(prefix, len(shapes[0]))
    words = {start: np.frombuffer(prefix.ljust(sum(boxes)).encode(), np.uint8)[None, :]}
    for size, site in zip(boxes, slices_of(boxes)):
        if site.start < len(prefix):
            continue
        children: dict[Shape, list[NDArray[np.uint8]]] = {}
        for inner, lines in words.items():
            for letters, grown in strips(inner, size):
                if grown in viable:
                    children.setdefault(grown, []).append(child := lines.copy())
                    child[:, site] = list(letters.encode())
        words = {grown: np.concatenate(parts) for grown, parts in children.items()}
    found = [lines for shape, lines in words.items() if shape in viable]
    return np.sort(words_of_letters(np.concatenate([np.zeros((0, sum(boxes)), np.uint8), *found])))


def letters_of(words: NDArray[np.bytes_]) -> NDArray[np.uint8]:
    r"""
    Return the character codes of words, a line for each.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.model.semistandard import letters_of
        sage: letters_of(array([b"12"])).tolist()
        [[49, 50]]
    """
    return np.ascontiguousarray(words).view(np.uint8).reshape(len(words), words.itemsize)


def words_of_letters(letters: NDArray[np.uint8]) -> NDArray[np.bytes_]:
    r"""
    Return the words with these character codes; the inverse of :func:`letters_of`.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.model.semistandard import words_of_letters
        sage: words_of_letters(array([[49, 50]])).tolist()
        [b'12']
    """
    return np.ascontiguousarray(letters, np.uint8).view(f"S{letters.shape[1]}").ravel()


def growth_of(boxes: Boxes, words: NDArray[np.bytes_], su: int) -> NDArray[np.int16]:
    r"""
    Return the shapes after 0, 1, ... sites, indexed by site, row and word.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.model.semistandard import growth_of
        sage: growth_of((2, 2), array([b"1112"]), 2)[:, :, 0].tolist()
        [[0, 0], [2, 0], [3, 1]]
    """
    rows = np.arange(ord("1"), ord("1") + int(su), dtype=np.uint8)[:, None]
    letters = np.ascontiguousarray(letters_of(words).T)
    shapes = np.zeros((len(boxes) + 1, su, len(words)), np.int16)
    for done, site in enumerate(slices_of(boxes)):
        shapes[done + 1] = shapes[done] + (letters[site, None] == rows).sum(axis=0, dtype=np.int16)
    return shapes


def evacuated(boxes: Boxes, words: NDArray[np.bytes_], su: int) -> NDArray[np.bytes_]:
    r"""
    Return the words of the evacuated tableaux, where all sites are alike.

    They name the solutions whose roots are the negatives of those of ``words``.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.model.semistandard import evacuated
        sage: evacuated((2, 2, 2), array([b"111122", b"111212"]), 2).tolist()
        [b'112211', b'111212']
    """
    shapes = growth_of(boxes, words, su)
    for last in range(len(boxes) - 1, 0, -1):
        for site in range(1, last + 1):
            # Bender and Knuth's involution reflects each row in the interval that it may have.
            least, most = shapes[site - 1].copy(), shapes[site + 1].copy()
            np.maximum(least[:-1], shapes[site + 1, 1:], out=least[:-1])
            np.minimum(most[1:], shapes[site - 1, :-1], out=most[1:])
            shapes[site] = least + most - shapes[site]
    ends = np.diff(shapes, axis=0).cumsum(axis=1, dtype=np.int16)
    letters = [(ends[site] <= box).sum(axis=0) for site, m in enumerate(boxes) for box in range(m)]
    return words_of_letters(np.array(letters).T + ord("1"))


def momenta_of_tableaux(boxes: Boxes, words: NDArray[np.bytes_]) -> NDArray[np.int64]:
    r"""
    Return the momentum that each solution must have, where all sites are alike.

    It is `-\sum_k k H_k` modulo `N`, where `H_k` is the largest number of letters of site `k`
    that can be paired with greater ones of the next site.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.model.semistandard import momenta_of_tableaux
        sage: momenta_of_tableaux((2, 2, 2), array([b"111122", b"111212"])).tolist()
        [2, 0]
    """
    sites = letters_of(words).T.reshape(len(boxes), boxes[0], len(words))
    paired = np.zeros((len(boxes) - 1, len(words)), np.intp)
    for box in range(boxes[0]):
        smallest_free = np.take_along_axis(sites[:-1], paired[:, None], axis=1)[:, 0]
        paired += smallest_free < sites[1:, box]
    return np.asarray(-(np.arange(1, len(boxes)) @ paired) % len(boxes))


def rows_of_word(boxes: Boxes, word: str) -> list[list[int]]:
    r"""
    Return the rows of the tableau.

    EXAMPLES::

        sage: from sage_bethe_rc.model.semistandard import rows_of_word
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

        sage: from sage_bethe_rc.model.semistandard import word_of_rows
        sage: word_of_rows([[1, 1, 2], [2, 3, 3]])
        '111222'
    """
    cells = sorted((entry, number) for number, row in enumerate(rows, 1) for entry in row)
    return "".join(str(number) for _, number in cells)


@lru_cache(maxsize=1024)
def completions(boxes: Boxes, *shapes: Shape) -> dict[Shape, int]:
    """Return, for each shape that some first sites can have, its number of ways to ``shapes``."""
    layer = dict.fromkeys(shapes, 1)
    ways = dict(layer)
    for size in reversed(boxes):
        inner_layer: dict[Shape, int] = {}
        for outer, count in layer.items():
            for inner in _without_strip(outer, size):
                inner_layer[inner] = inner_layer.get(inner, 0) + count
        layer = inner_layer
        ways |= layer
    return ways


@lru_cache(maxsize=1 << 16)
def _without_strip(shape: Shape, size: int) -> tuple[Shape, ...]:
    # Taking a strip away is adding one to the negative shape, upside down.
    negative = tuple(-width for width in reversed(shape))
    grown = (rows for _, rows in strips(negative, size) if rows[0] <= 0)
    return tuple(tuple(-width for width in reversed(rows)) for rows in grown)
