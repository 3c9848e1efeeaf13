r"""
The Kerov--Kirillov--Reshetikhin bijection

It maps ballot words to rigged configurations, exactly and without any roots. Sage
has it too, and the tests compare the two; this one lets the solver run without Sage.

EXAMPLES::

    sage: from sage_bethe_rc.model.kkr import rigged_of_word, word_of_rigged
    sage: rigged_of_word("111122112")
    ((2, 2), (1, 5))
    sage: word_of_rigged(9, _)
    '111122112'
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .configurations import Rigged
from .words import Words, as_words, twos_of


def rigged_of_words(words: Words) -> tuple[NDArray[np.int16], NDArray[np.int16]]:
    r"""
    Return the rows and the riggings of words with equally many twos.

    Each array has one line for each word and one column for each magnon. Pairs are
    in decreasing order, followed by zeros.

    EXAMPLES::

        sage: from sage_bethe_rc.model.kkr import rigged_of_words
        sage: from sage_bethe_rc.model.words import as_words
        sage: [part.tolist() for part in rigged_of_words(as_words(["11122", "11212"]))]
        [[[2, 0], [1, 1]], [[1, 0], [1, 1]]]
    """
    count, length = len(words), words.itemsize
    sites = np.nonzero(twos_of(words))[1].reshape(count, -1).T.astype(np.int16)
    # Magnons come first in these arrays, so that numpy's inner loops are the long ones.
    rows, riggings, taken = np.zeros((3, *sites.shape), np.int16)
    each = np.arange(count)
    for added, site in enumerate(sites):
        # Row number `added` is still empty: it grows if no row is singular.
        singular = riggings == site - 2 * taken
        longest = np.where(singular, rows, 0).max(axis=0)
        grown = np.where(longest > 0, (singular & (rows == longest)).argmax(axis=0), added)
        rows[grown, each] = longest + 1
        taken += rows > longest
        taken[grown, each] = np.minimum(rows, longest + 1).sum(axis=0)
        riggings[grown, each] = site + 1 - 2 * taken[grown, each]
    keys = -np.sort(-(rows.T.astype(np.int32) * length + riggings.T), axis=1)
    return (keys // length).astype(np.int16), (keys % length).astype(np.int16)


def rigged_of_word(word: str) -> Rigged:
    r"""
    Return the KKR label of a ballot word, read from the left with ``2`` as the ball.

    EXAMPLES::

        sage: from sage_bethe_rc.model.kkr import rigged_of_word
        sage: rigged_of_word("121122111222")
        ((3, 0), (2, 0), (1, 0))
    """
    rows, riggings = rigged_of_words(as_words([word]))
    return tuple(pair for pair in zip(rows[0].tolist(), riggings[0].tolist()) if pair[0])


def word_of_rigged(length: int, rigged: Rigged) -> str:
    r"""
    Return the ballot word whose KKR label is ``rigged``.

    EXAMPLES::

        sage: from sage_bethe_rc.model.kkr import word_of_rigged
        sage: word_of_rigged(12, ((3, 0), (2, 0), (1, 0)))
        '121122111222'
    """
    rows = [row for row, _ in rigged]
    # The number of sites at which each row is singular, that is, rigging = vacancy number.
    due = [rigging + 2 * sum(min(row, other) for other in rows) for row, rigging in rigged]
    letters = ["1"] * length
    while rows:
        site = max(due)
        size, index = min((row, index) for index, row in enumerate(rows) if due[index] == site)
        letters[site - 1] = "2"
        due = [when - 2 * (row >= size) for when, row in zip(due, rows)]
        rows[index], due[index] = size - 1, site - 1
        if size == 1:
            del rows[index], due[index]
    return "".join(letters)
