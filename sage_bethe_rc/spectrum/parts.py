r"""
From words to batches

EXAMPLES::

    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.spectrum.parts import solve_part
    sage: [batch.energy.round(9r).tolist() for batch in solve_part(next(Sector.checked(4).parts(9)))]
    [[0.0], [-1.0, -2.0, -1.0], [-1.0, -3.0]]
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..equations.numbers import Numbers
from ..model.chain import Chain
from ..model.sectors import Part
from ..model.words import Words, as_words, letters_of, words_of_letters
from ..solver.states import numbers_in_flint, numbers_of_word, numbers_of_words
from .batch import Batch
from .distinct import coinciding, fingerprints, require_distinct


def solve_word(chain: Chain, word: str) -> Batch:
    r"""
    Return the batch of one word.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.spectrum.parts import solve_word
        sage: solve_word(Chain(4), "1212").phases.twice_j.tolist()
        [[1, -1]]
    """
    word = chain.checked_word(word)
    return Batch.of(as_words([word]), numbers_of_word(chain, word))


def solve_spin_half(word: str) -> Batch:
    """Return the batch of a word of the paper's chain. This is shorthand for examples and tests."""
    return solve_word(Chain(len(word)), word)


def solve_part(part: Part, by_flip: bool = False) -> list[Batch]:
    r"""
    Return the solutions of a part, in its order: a batch for each shape.

    With ``by_flip``, return those that do not come after their flips, and then the flips,
    which cost no path. All parts of a sector still give each solution once.

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.spectrum.parts import solve_part
        sage: part = next(Sector.checked(4, 1).parts(9))
        sage: solve_part(part, by_flip=True)[0].words.tolist()
        [b'1112', b'1121', b'1211']
    """
    chain, words = part.sector.chain, part.words()
    if by_flip:
        words = words[_comes_before_flip(words, chain.flips(words))]
    batches = []
    for positions, numbers in numbers_of_words(part.sector, words):
        some_words = words[positions]
        if len(twins := coinciding(fingerprints(numbers.phases.roots))):
            numbers.put(twins, solve_again(chain, some_words[twins]))
            require_distinct(some_words, fingerprints(numbers.phases.roots))
        if by_flip:
            flips = chain.flips(some_words)
            is_new = flips != some_words
            some_words = np.concatenate([some_words, flips[is_new]])
            numbers = Numbers.joined([numbers, numbers.take(is_new).flipped()])
        batches.append(Batch.of(some_words, numbers))
    return batches


def solve_again(chain: Chain, words: Words) -> Batch:
    r"""
    Return words of one shape, whose solutions coincided, solved with every care.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import as_words
        sage: from sage_bethe_rc.spectrum.parts import solve_again
        sage: from sage_bethe_rc import Chain
        sage: solve_again(Chain(4), as_words(["1122", "1122"]))
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.SolveError: the paths of the words 1122 and 1122 end at the same solution
    """
    texts = [chain.checked_word(word.decode()) for word in words.tolist()]
    numbers = Numbers.joined([numbers_in_flint(chain, word, careful=True) for word in texts])
    require_distinct(words, fingerprints(numbers.phases.roots))
    return Batch.of(words, numbers)


def _comes_before_flip(words: Words, flips: Words) -> NDArray[np.bool_]:
    """
    Choose one word of each pair of a word and its flip, so that those chosen share long prefixes.

    The flip reverses the places where a letter is followed by a greater one. Compared from the
    middle outwards, these mostly decide long before the last letter.
    """

    def key(some: Words) -> Words:
        letters = letters_of(some)
        outwards = letters[:, some.itemsize // 2 :: -1]
        rises = (ord("0") + (outwards[:, 1:] < outwards[:, :-1])).astype(np.uint8)
        return words_of_letters(np.hstack([rises, letters]))

    return np.asarray(key(words) <= key(flips))
