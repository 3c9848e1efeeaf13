r"""
Takahashi's quantum numbers

The number `I(S)` of a string is `J(S)` with the jumps across the branch cuts taken out,
root by root. A root `a` of an `n`-string has an ideal height `y_a` between `(1-n)/2` and
`(n-1)/2`. With `w(y)` equal to `1/2` for `|y| > 1`, `1/4` for `|y| = 1` and otherwise 0,
each term `\pm \operatorname{Arctan}(2(a - b)/m)/\pi` of `J` loses

.. MATH::

    \pm w(2(y_a - y_b)/m) \operatorname{sgn} \operatorname{Re}(a - b).
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..equations.quantum_numbers import Phases
from .couplings import Couplings
from .strings import Quarters, Strings, pairs, total


def exact_numbers(phases: Phases, strings: Strings) -> Quarters:
    r"""
    Return `4 I(S)` at each root.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.takahashi import exact_numbers
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("111122112")
        sage: (exact_numbers(batch.phases, batch.strings) / 4r).tolist()
        [[0.5, 0.5, 2.5]]
    """
    couplings = Couplings.of(phases)
    level, other_level = pairs(strings.level)
    order, other_order = pairs(phases.order)
    weights = cut_weight(level - other_level, couplings.reaches) * couplings.signs
    # The terms within one string cancel in its sum, so they need not be left out.
    jumps = total(weights * np.sign(order - other_order))
    for reach, count in couplings.sites:
        jumps += count * cut_weight(strings.level, reach) * np.sign(phases.order)
    return strings.sums(phases.mean_quarters - jumps)


def ideal_numbers(phases: Phases, strings: Strings) -> NDArray[np.float64]:
    r"""
    Return, at each root, the number that Takahashi's equations give its string.

    Those equations are for ideal strings. Each string is replaced by the ideal one at the
    mean of its real parts, so the result is only near a multiple of `1/2`.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.takahashi import ideal_numbers
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("111122112")
        sage: ideal_numbers(batch.phases, batch.strings).round(3r).tolist()
        [[0.5, 0.5, 2.5]]
    """
    couplings = Couplings.of(phases)
    owner, other_owner = pairs(strings.owner)
    are_together = owner == other_owner
    centres = (are_together * pairs(phases.roots.real)[1]).sum(axis=0).T / strings.size
    centre, other_centre = pairs(centres)
    level, other_level = pairs(strings.level)
    angles = _angle(centre - other_centre, couplings.reaches + level - other_level)
    at_roots = (couplings.signs * angles).sum(axis=0).T
    for reach, count in couplings.sites:
        at_roots += count * _angle(centres, reach + strings.level)
    return np.asarray((are_together * pairs(at_roots)[1]).sum(axis=0).T / np.pi)


def cut_weight(twice_height: np.ndarray, reach: int | np.ndarray) -> NDArray[np.int16]:
    r"""
    Return `4 w` for a root that is ideally so far above a source of this reach.

    EXAMPLES::

        sage: from numpy import arange
        sage: from sage_bethe_rc.riggings.takahashi import cut_weight
        sage: cut_weight(arange(5r), 2r).tolist()
        [0, 0, 1, 2, 2]
    """
    return np.asarray(np.sign(abs(twice_height) - reach) + 1)


def _angle(distance: np.ndarray, width: np.ndarray) -> NDArray[np.float64]:
    """Return arctan(2 distance / width), and 0 for no width; conjugates have the other half."""
    return np.asarray(np.sign(width) * np.arctan2(2 * distance, abs(width)))
