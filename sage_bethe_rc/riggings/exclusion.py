r"""
The exclusion principle

Two strings of one length cannot have the same number `I`. Two that seem to are a string with
one root more and a string with one root less. So two real roots with the same `I` are a
collapsed 2-string. Longer twins are cut and joined anew, as two conjugate ladders are.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..equations.quantum_numbers import Phases
from .couplings import Couplings
from .quartets import split_numbers
from .strings import Quarters, Strings, pairs, total


def part_twins(phases: Phases, strings: Strings) -> tuple[Quarters, NDArray[np.bool_]]:
    r"""
    Regroup ``strings`` until no twins are left, and return their :func:`.quartets.split_numbers`.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings import exclusion, ladders, takahashi
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: phases = solve_spin_half("1" * 19 + "221").phases
        sage: strings = ladders.ladders_of(ladders.truest_links(phases))
        sage: strings.size.tolist(), (takahashi.exact_numbers(phases, strings) / 4r).tolist()
        ([[1, 1]], [[9.5, 9.5]])
        sage: numbers = exclusion.part_twins(phases, strings)[0]
        sage: strings.size.tolist(), (numbers / 4r).tolist()
        ([[2, 2]], [[8.0, 8.0]])
    """
    numbers, is_guess = split_numbers(phases, strings)
    are_twins = _twins(phases, strings, numbers)
    lines = np.flatnonzero(are_twins.any(axis=(0, 1)))
    if len(lines):
        phases, parted = phases.take(lines), strings.take(lines)
        for k, line in enumerate(lines):
            _part_longest(phases, parted, k, are_twins[:, :, line])
        # This ends, as each step raises the sum of the squares of the lengths.
        numbers[lines], is_guess[lines] = part_twins(phases, parted)
        strings.put(lines, parted)
    return numbers, is_guess


def _twins(phases: Phases, strings: Strings, numbers: Quarters) -> NDArray[np.bool_]:
    """Return which pairs of roots top twins."""
    couplings, (number, other_number) = Couplings.of(phases), pairs(numbers)
    rivals = couplings.rivals(strings)
    # Two conjugates show the mean of their numbers: if that is no allowed value, they differ.
    is_allowed = (numbers + 2 * (couplings.vacancies(strings) + total(rivals))) % 4 == 0
    return np.asarray(rivals & (number == other_number) & pairs(strings.tops() & is_allowed)[0])


def _part_longest(
    phases: Phases, strings: Strings, line: int, are_twins: NDArray[np.bool_]
) -> None:
    size, distance, height = strings.size[line], abs(phases.order[line]), phases.roots[line].imag
    # The outermost are taken first, so that the flip respects the choice.
    first = max(np.nonzero(are_twins)[0], key=lambda top: (size[top], distance[top]))
    second = max(np.flatnonzero(are_twins[first]), key=lambda top: distance[top])
    tops = sorted((first, second), key=lambda top: (height[top] != 0, height[top], distance[top]))
    lower, higher = (strings.members(line, int(top)) for top in tops)
    half = (len(lower) + 1) // 2
    strings.join(line, higher[:half] + lower[half - 1 :])
    strings.join(line, lower[: half - 1] + higher[half:])
