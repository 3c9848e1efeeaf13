r"""
From words to batches, and to more bits than a batch holds

EXAMPLES::

    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.spectrum.parts import solve_part
    sage: [batch.energy.round(9r).tolist() for batch in solve_part(next(Sector.checked(4).parts(9)))]
    [[0.0], [-1.0, -2.0, -1.0], [-1.0, -3.0]]
"""

from __future__ import annotations

import numpy as np
from flint import arb
from numpy.typing import NDArray

from ..equations.numbers import Numbers
from ..equations.roots import Roots, energy_if_any
from ..model.chain import Chain
from ..model.sectors import Part
from ..model.words import Words, as_words, letters_of, words_of_letters
from ..numerics.balls import magnitude
from ..numerics.precision import MissingBitsError, with_enough_bits
from ..solver.refining import deviation_bits
from ..solver.states import numbers_in_flint, numbers_of_word, numbers_of_words, roots_of
from .batch import Batch
from .distinct import coinciding, prints_of, require_distinct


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
        if len(twins := coinciding(prints_of(numbers.phases))):
            numbers.put(twins, solve_again(chain, some_words[twins]))
            require_distinct(some_words, prints_of(numbers.phases))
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
    require_distinct(words, prints_of(numbers.phases))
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


def sharp_parts(batch: Batch, index: int, bits: int, certified: bool = False) -> list[arb]:
    """
    Return the real and the imaginary part of each root and then any energy, as narrow balls.

    Their radii are below ``2^-bits``, and with ``certified`` they are proved.

    EXAMPLES::

        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: from sage_bethe_rc.spectrum.parts import sharp_parts
        sage: all(float(ball.rad()) < 2^-100 for ball in sharp_parts(solve_spin_half("1112211222"), 0r, 100r))
        True
    """
    chain, word = batch.chain, batch.word(index)

    def sharp_enough(working: int) -> Roots:
        roots = roots_of(chain, word, working)
        # Near a singular pair the energy has fewer bits than the roots.
        if (energy := energy_if_any(roots)) is not None and not energy.rad() < arb((1, -bits)):
            raise MissingBitsError("the energy is too rough", bits + magnitude([energy.rad()]))
        return roots

    if certified:
        from ..proof.certificates import certify_word

        roots = certify_word(chain, word, bits).roots
    else:
        roots = with_enough_bits(sharp_enough, bits + 16, bits + deviation_bits(chain))
    return parts_of(batch.in_order(roots, index), energy_if_any(roots))


def parts_of(roots: Roots, energy: arb | None) -> list[arb]:
    """Return the real and the imaginary part of each root, and then the energy if there is one."""
    parts = [part for root in roots.values for part in (root.real, root.imag)]
    return parts if energy is None else [*parts, energy]
