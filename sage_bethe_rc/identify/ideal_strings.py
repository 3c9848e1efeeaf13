r"""
A guess at the word, from Takahashi's equations for ideal strings

It needs no polishing, so it serves hundreds of real roots, and strings with one centre,
whose roots no table tells apart.

EXAMPLES::

    sage: from sage_bethe_rc.identify.ideal_strings import guessed_word
    sage: guessed_word([0.5jr, 0.866r, -0.5jr], 9r)
    '111122112'
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from ..equations.deviated import ladders_of
from ..equations.ideal_equations import linearised, takahashi_numbers
from ..errors import InputError
from ..model.chain import Chain

#: How far the top of a string may be from its ideal height.
_LARGEST_DEVIATION = 0.2


def guessed_word(roots: Iterable[complex], length: int) -> str | None:
    r"""
    Return the word whose riggings the strings have, or ``None`` if they are far from ideal.

    EXAMPLES::

        sage: from sage_bethe_rc.identify.ideal_strings import guessed_word
        sage: guessed_word([0.25jr, -0.25jr], 9r) is None
        True
    """
    values = np.array(list(roots), complex)
    ladders = [values[ladder] for ladder in ladders_of(values.tolist())]
    if not ladders or any(abs(z[0].imag - (len(z) - 1) / 2) > _LARGEST_DEVIATION for z in ladders):
        return None
    rows, centres = zip(*sorted(((len(z), z.real.mean()) for z in ladders), reverse=True))
    chain = Chain(length)
    numbers = linearised(chain, np.array(rows), np.array(centres))[0] / (2 * np.pi)
    lowest = takahashi_numbers(chain, tuple((row, 0) for row in rows))
    rigged = tuple(zip(rows, np.rint(numbers - lowest).astype(int).tolist()))
    with suppress(InputError):
        if list(rigged) == sorted(rigged, reverse=True):
            return chain.word_of(rigged)
    return None
