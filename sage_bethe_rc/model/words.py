r"""
Words, one at a time and in arrays

A word lists the letters of a path; see :mod:`.paths`. If the sites are rows and there is no twist,
the path is also one semistandard tableau, which has an entry `k` in each row that site `k` names.

EXAMPLES::

    sage: from sage_bethe_rc.model.words import rows_of_word, shape_of_word
    sage: shape_of_word("111212", 2), rows_of_word((2, 2, 2), "111212")
    ((4, 2), [[1, 1, 2, 3], [2, 3]])
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

#: The number of boxes on each site, or in each row; a spin `s` has `2s`.
Boxes = tuple[int, ...]
#: The number of each of the `n` letters. With no twist this weight is a partition.
Shape = tuple[int, ...]
#: The number of roots at each level.
Magnons = tuple[int, ...]
#: Words of one length, as numpy byte strings.
Words = NDArray[np.bytes_]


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
    """Return the number of boxes below each row; on a chain of rows, that of the roots of a level."""
    return tuple(sum(shape[level:]) for level in range(1, len(shape)))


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
    Return the momentum that each solution must have, where all sites are like rows.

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
