r"""
Takahashi's quantum numbers

The number `I(S)` of a string is `J(S)` with the jumps across the branch cuts taken out,
root by root. A root `a` of an `n`-string has an ideal height `y_a` between `(1-n)/2` and
`(n-1)/2`. With `w(y)` equal to `1/2` for `|y| > 1`, `1/4` for `|y| = 1` and otherwise 0,

.. MATH::

    I(S) = J(S) - N \sum_{a \in S} w(2 y_a) \operatorname{sgn} \operatorname{Re} a
           + \sum_{a \in S} \sum_{b \notin S} w(y_a - y_b) \operatorname{sgn} \operatorname{Re}(a - b).
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..roots.phases import Phases
from .strings import Quarters, Strings, pairs, total


def exact_numbers(phases: Phases, strings: Strings) -> Quarters:
    r"""
    Return `4 I(S)` at each root.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.takahashi import exact_numbers
        sage: from sage_bethe_rc.spectrum.parts import solve_word
        sage: batch = solve_word("111122112")
        sage: (exact_numbers(batch.phases, batch.strings) / 4r).tolist()
        [[0.5, 0.5, 2.5]]
    """
    level, other_level = pairs(strings.level)
    order, other_order = pairs(phases.order)
    # The terms within one string cancel in its sum, so they need not be left out.
    crossings = total(_weight(level - other_level) * np.sign(order - other_order))
    own = phases.length * (_weight(2 * strings.level) * np.sign(phases.order)).astype(np.int32)
    return strings.sums(phases.mean_quarters - own + crossings)


def ideal_numbers(phases: Phases, strings: Strings) -> NDArray[np.float64]:
    r"""
    Return, at each root, the number that Takahashi's equations give its string.

    Those equations are for ideal strings. Each string is replaced by the ideal one at the
    mean of its real parts, so the result is only near a multiple of `1/2`.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.takahashi import ideal_numbers
        sage: from sage_bethe_rc.spectrum.parts import solve_word
        sage: batch = solve_word("111122112")
        sage: ideal_numbers(batch.phases, batch.strings).round(3r).tolist()
        [[0.5, 0.5, 2.5]]
    """
    owner, other_owner = pairs(strings.owner)
    real_parts = pairs(phases.roots.real)[1]
    centres = ((owner == other_owner) * real_parts).sum(axis=0).T / strings.size
    centre, other_centre = pairs(centres)
    size, other_level = pairs(strings.size)[0], pairs(strings.level)[1]
    # An n-string scatters off one root at height y as off a pair of widths n + 1 - 2y, n - 1 - 2y.
    gap, scattering = 2 * (centre - other_centre), 0.0
    for width in (size + 1 + other_level, size - 1 + other_level):
        scattering = scattering + np.sign(width) * np.arctan2(gap, abs(width))
    free = phases.length * np.arctan(2 * centres / strings.size)
    return np.asarray((free - np.sum(scattering, axis=0).T) / np.pi)


def _weight(twice_height: NDArray[np.int16]) -> NDArray[np.int16]:
    """Return `4 w`."""
    return np.clip(abs(twice_height) - np.int16(1), 0, 2)
