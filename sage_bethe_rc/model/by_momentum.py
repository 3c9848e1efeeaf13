r"""
The words of a sector that have one momentum

EXAMPLES::

    sage: from sage_bethe_rc import Sector
    sage: from sage_bethe_rc.model.by_momentum import words_with_momentum
    sage: words_with_momentum(Sector.checked(6, 3), 3r).tolist()
    [b'111222', b'121212']
"""

from __future__ import annotations

import numpy as np

from .sectors import Sector
from .words import Words, momenta_of, twos_of

_WORDS_AT_A_TIME = 8192


def words_with_momentum(level: Sector, momentum: int) -> Words:
    """Return, in order, those words of a sector with one number of magnons."""
    chain = level.chain
    if chain.is_plain and level.configuration is None and level.magnons:
        # With few magnons this passes over N times fewer words than a filter does.
        parts = Sector(chain, level.magnons - 1).parts(_WORDS_AT_A_TIME)
        return np.sort(np.concatenate([_completed(part.words(), momentum) for part in parts]))
    lists = (part.words() for part in level.parts(_WORDS_AT_A_TIME))
    return np.concatenate([words[chain.momenta(words) == momentum] for words in lists])


def _completed(words: Words, momentum: int) -> Words:
    """Return the words with this momentum that come from these by one more two, the last."""
    twos = twos_of(words)
    length = twos.shape[1]
    end = (twos * np.arange(1, length + 1, dtype=np.int16)).max(axis=1)
    # A two lowers the momentum by the number of letters before it, unless it follows a two.
    excess = (momenta_of(words) - momentum) % length
    place = np.where(excess == 0, end, excess)
    fits = ((excess == 0) | (excess > end)) & (2 * twos.sum(axis=1) < place) & (place < length)
    letters = ord("1") + twos[fits].astype(np.uint8)
    letters[np.arange(len(letters)), place[fits]] = ord("2")
    return letters.view(words.dtype).ravel()
