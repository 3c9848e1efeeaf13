r"""
The other vectors of a multiplet

EXAMPLES::

    sage: from numpy import array
    sage: from sage_bethe_rc.algebra.descendants import descendant
    sage: descendant(array([1r]), 4r, 0r, 2r).tolist()
    [2, 2, 2, 2, 2, 2]
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .basis import basis_states


def descendant(entries: NDArray[np.object_], length: int, magnons: int, steps: int) -> np.ndarray:
    """Return a positive multiple of `(S^-)^k v`, for a highest-weight `v` on its magnon basis."""
    mirror = length - 2 * magnons - steps
    if mirror < steps:
        # Past the equator it is the vector for -S^z with every spin turned, up to a known sign.
        return (-1) ** magnons * descendant(entries, length, magnons, mirror)[::-1]
    for count in range(magnons, magnons + steps):
        places = {state: k for k, state in enumerate(basis_states(length, count))}
        sources = np.array(
            [
                [places[state ^ 1 << site] for site in range(length) if state >> site & 1]
                for state in basis_states(length, count + 1)
            ]
        )
        entries = entries[sources].sum(axis=1)
    return entries
