r"""
Ballot words

A solution on `N` sites with `\ell` magnons is named by a word of `N` letters, of
which `\ell` are ``2`` and the rest ``1``, and in which no prefix has more twos
than ones. Letter `k` is the row of `k` in a standard tableau of two rows.

EXAMPLES::

    sage: from sage_bethe_rc.model.words import count_words, unrank_word
    sage: [unrank_word(4, 2, k) for k in range(count_words(4, 2))]
    ['1122', '1212']
"""

from __future__ import annotations

from collections.abc import Iterable
from math import comb
from numbers import Integral, Rational
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..limits import checked_items, is_list
from .semistandard import letters_of

#: Words of one length, as numpy byte strings.
Words = NDArray[np.bytes_]


def checked_word(word: Any, length: int) -> str:
    r"""
    Return ``word``, a string or a sequence of letters, as a ballot word on ``length`` sites.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import checked_word
        sage: checked_word([1, 2, 1], 3)
        '121'
        sage: checked_word("1221", 4)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: the word is not ballot: its first 3 letters hold more 2s than 1s
    """
    if not (is_list(word) or isinstance(word, (str, Integral))):
        raise InputError(f"a word is a string or a list of letters, not {type(word).__name__}")
    given = checked_items(word) if is_list(word) else list(str(word))
    if not all(isinstance(letter, (str, Rational)) for letter in given):
        raise InputError("the letters of a word are the whole numbers 1 and 2, or those digits")
    letters = [letter for letter in map(str, given) if not letter.isspace()]
    for letter in letters:
        if letter not in ("1", "2"):
            raise InputError(f"a word has only the letters 1 and 2, not {letter!r}")
    if len(letters) != length:
        raise InputError(f"the word has {len(letters)} letters, but the length is {length}")
    twos = 0
    for position, letter in enumerate(letters, 1):
        twos += letter == "2"
        if 2 * twos > position:
            start = f"its first {position} letters hold more 2s than 1s"
            raise InputError(
                f"the word is not ballot: {start if position > 1 else 'it starts with 2'}"
            )
    return "".join(letters)


def magnons_of(word: str) -> int:
    """Return the number of twos."""
    return word.count("2")


def count_words(length: int, magnons: int, prefix: str = "") -> int:
    r"""
    Return the number of ballot words with ``magnons`` twos that start with ``prefix``.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import count_words
        sage: count_words(12, 6), count_words(12, 6, "12"), count_words(12, 6, "122")
        (132, 42, 0)
    """
    free = length - len(prefix)
    twos = magnons - magnons_of(prefix)
    lead = len(prefix) - 2 * magnons_of(prefix)
    if twos < 0 or lead < 0 or 2 * magnons > length:
        return 0
    return comb(free, twos) - (comb(free, twos - lead - 1) if twos > lead else 0)


def rank_word(word: str) -> int:
    r"""
    Return the lexicographic position of ``word`` among those with as many of each letter.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import rank_word
        sage: rank_word("121212")
        4
    """
    magnons = magnons_of(word)
    return sum(
        count_words(len(word), magnons, word[:site] + "1")
        for site, letter in enumerate(word)
        if letter == "2"
    )


def unrank_word(length: int, magnons: int, rank: int) -> str:
    r"""
    Return the word at a position; the inverse of :func:`rank_word`.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import unrank_word
        sage: unrank_word(6, 3, 4)
        '121212'
    """
    word = ""
    for _ in range(length):
        with_one = count_words(length, magnons, word + "1")
        if rank < with_one:
            word += "1"
        else:
            word += "2"
            rank -= with_one
    return word


def words_below(prefix: str, length: int, magnons: range) -> Words:
    r"""
    Return, in lexicographic order, the ballot words that start with ``prefix``
    and whose number of twos is in ``magnons``.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import words_below
        sage: words_below("12", 4, range(3)).tolist()
        [b'1211', b'1212']
    """
    letters = np.frombuffer(prefix.ljust(length, "1").encode(), np.uint8)[None, :]
    twos = np.array([magnons_of(prefix)])
    for site in range(len(prefix), length):
        children = twos[:, None] + np.arange(2)
        viable = (children <= min(magnons[-1], (site + 1) // 2)) & (
            children + (length - site - 1) >= magnons[0]
        )
        parent, is_two = np.nonzero(viable)
        letters, twos = letters[parent], children[viable]
        letters[:, site] = ord("1") + is_two
    return letters.view(f"S{length}").ravel()


def as_words(words: Iterable[str]) -> Words:
    r"""
    Return words of one length as an array.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import as_words
        sage: as_words(["11", "12"]).tolist()
        [b'11', b'12']
    """
    return np.array(list(words), dtype=np.bytes_)


def twos_of(words: Words) -> NDArray[np.bool_]:
    r"""
    Return, for each word and each site, whether the letter is ``2``.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import as_words, twos_of
        sage: twos_of(as_words(["121"])).tolist()
        [[False, True, False]]
    """
    return np.asarray(letters_of(words) == ord("2"))


def momenta_of(words: Words) -> NDArray[np.int64]:
    r"""
    Return the momentum that the solution of each word must have, in units of `2\pi/N`.

    It is minus the major index, the sum of the positions of each ``1`` before a ``2``.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import as_words, momenta_of
        sage: momenta_of(as_words(["111122112"])).tolist()
        [6]
    """
    twos = twos_of(words)
    length = twos.shape[1]
    descents = ~twos[:, :-1] & twos[:, 1:]
    return np.asarray(-(descents @ np.arange(1, length)) % length)


def flip_word(word: str) -> str:
    r"""
    Return the word of the solution whose roots are the negatives of those of ``word``.

    This is the evacuation of the tableau: pair each ``2`` with a ``1`` before it as
    brackets, and mirror the word with its brackets.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import flip_word
        sage: flip_word("1211"), flip_word("1122")
        ('1112', '1122')
    """
    return str(flip_words(as_words([word]))[0].decode())


def flip_words(words: Words) -> Words:
    r"""
    Return :func:`flip_word` of each word.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import as_words, flip_words
        sage: flip_words(as_words(["1211", "1122"])).tolist()
        [b'1112', b'1122']
    """
    twos = twos_of(words)
    mirrored = np.empty(twos.shape, np.uint8)
    unpaired = np.zeros(len(words), np.int16)
    for site, is_two in enumerate(twos.T[::-1]):
        is_paired = ~is_two & (unpaired > 0)
        mirrored[:, site] = ord("1") + is_paired
        unpaired += is_two
        unpaired -= is_paired
    return mirrored.view(words.dtype).ravel()
