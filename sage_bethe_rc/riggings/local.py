r"""
The local rule

Sort the `m` strings of length `n` by Takahashi's number `I`. The `k`-th, from `k = 0`,
has the rigging `I + (P_n + m - 1)/2 - k`. This needs one solution only.
Two strings with the same `I`, such as a root and its conjugate, both count as `k + 1/2`.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..equations.quantum_numbers import Phases
from .couplings import Couplings
from .strings import Quarters, Strings, pairs, total


def riggings_of_numbers(phases: Phases, strings: Strings, numbers: Quarters) -> Quarters:
    r"""
    Return four times the rigging at each root, given `4 I(S)`.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.local import riggings_of_numbers
        sage: from sage_bethe_rc.riggings.takahashi import exact_numbers
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("111122112")
        sage: numbers = exact_numbers(batch.phases, batch.strings)
        sage: (riggings_of_numbers(batch.phases, batch.strings, numbers) // 4r).tolist()
        [[2, 2, 5]]
    """
    couplings, (number, other) = Couplings.of(phases), pairs(numbers)
    above_less_below = total(couplings.rivals(strings) * np.sign(other - number))
    return np.asarray(numbers + 2 * (couplings.vacancies(strings) + above_less_below))


def are_admissible(phases: Phases, strings: Strings, numbers: Quarters) -> NDArray[np.bool_]:
    r"""
    Return, for each solution, whether its numbers `4 I(S)` are those of a rigged configuration.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.riggings.local import are_admissible
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("1212").take([0, 0, 0])
        sage: numbers = array([[2, -2], [2, 2], [6, -2]], "int32")
        sage: are_admissible(batch.phases, batch.strings, numbers).tolist()
        [True, False, False]
    """
    couplings, riggings = Couplings.of(phases), riggings_of_numbers(phases, strings, numbers)
    is_allowed = (riggings % 4 == 0) & (riggings >= 0)
    is_allowed &= riggings <= 4 * couplings.vacancies(strings)
    (number, other), (rigging, other_rigging) = pairs(numbers), pairs(riggings)
    is_reversed = couplings.rivals(strings) & (number < other) & (rigging > other_rigging)
    return np.asarray(is_allowed.all(axis=1) & ~is_reversed.any(axis=(0, 1)))
