r"""
The local rule

Sort the `m` strings of length `n` by Takahashi's number `I`. The `k`-th, from `k = 0`,
has the rigging `I + (P_n + m - 1)/2 - k`. This needs one solution only.
Two strings with the same `I`, such as a root and its conjugate, both count as `k + 1/2`.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .strings import Quarters, Strings, pairs, total


def riggings_of_numbers(length: int, strings: Strings, numbers: Quarters) -> Quarters:
    r"""
    Return four times the rigging at each root, given `4 I(S)`.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.local import riggings_of_numbers
        sage: from sage_bethe_rc.riggings.takahashi import exact_numbers
        sage: from sage_bethe_rc.spectrum.parts import solve_word
        sage: batch = solve_word("111122112")
        sage: numbers = exact_numbers(batch.phases, batch.strings)
        sage: (riggings_of_numbers(9r, batch.strings, numbers) // 4r).tolist()
        [[2, 2, 5]]
    """
    number, other = pairs(numbers)
    above_less_below = total(strings.rivals() * np.sign(other - number))
    return np.asarray(numbers + 2 * (strings.vacancies(length) + above_less_below))


def are_admissible(length: int, strings: Strings, numbers: Quarters) -> NDArray[np.bool_]:
    r"""
    Return, for each solution, whether its numbers `4 I(S)` are those of a rigged configuration.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.riggings.local import are_admissible
        sage: from sage_bethe_rc.spectrum.parts import solve_word
        sage: strings = solve_word("1212").strings.take([0, 0, 0])
        sage: are_admissible(4r, strings, array([[2, -2], [2, 2], [6, -2]], "int32")).tolist()
        [True, False, False]
    """
    riggings = riggings_of_numbers(length, strings, numbers)
    is_allowed = (riggings % 4 == 0) & (riggings >= 0) & (riggings <= 4 * strings.vacancies(length))
    (number, other), (rigging, other_rigging) = pairs(numbers), pairs(riggings)
    is_reversed = strings.rivals() & (number < other) & (rigging > other_rigging)
    return np.asarray(is_allowed.all(axis=1) & ~is_reversed.any(axis=(0, 1)))
