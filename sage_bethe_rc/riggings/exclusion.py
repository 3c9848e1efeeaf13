r"""
The exclusion principle

Two strings of one length cannot have the same number `I`. Two that seem to are a string with
one root more and a string with one root less. So two real roots with the same `I` are a
collapsed 2-string.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..roots.phases import Phases
from .couplings import Couplings
from .local import lattice_offsets
from .strings import Quarters, Strings, pairs


def part_twins(phases: Phases, strings: Strings, numbers: Quarters) -> NDArray[np.intp]:
    r"""
    Regroup the longest pair of twins of each solution, and return the lines that had one.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings import exclusion, ladders, takahashi
        sage: from sage_bethe_rc.spectrum.parts import solve_word
        sage: phases = solve_word("1" * 19 + "221").phases
        sage: strings = ladders.ladders_of(ladders.truest_links(phases))
        sage: numbers = takahashi.exact_numbers(phases, strings)
        sage: strings.size.tolist(), (numbers / 4r).tolist()
        ([[1, 1]], [[9.5, 9.5]])
        sage: exclusion.part_twins(phases, strings, numbers).tolist(), strings.size.tolist()
        ([0], [[2, 2]])
    """
    number, other_number = pairs(numbers)
    are_twins = Couplings.of(phases).rivals(strings) & (number == other_number)
    # Two conjugates show the mean of their numbers: if that is no allowed value, they differ.
    are_twins &= pairs(strings.tops() & (lattice_offsets(phases, strings, numbers) == 0))[0]
    lines = np.flatnonzero(are_twins.any(axis=(0, 1)))
    for line in lines.tolist():
        size, order, heights = strings.size[line], phases.order[line], phases.roots[line].imag
        # The outermost are taken first, so that the flip respects the choice.
        first = max(np.nonzero(are_twins[:, :, line])[0], key=lambda k: (size[k], abs(order[k])))
        second = max(np.flatnonzero(are_twins[:, first, line]), key=lambda k: abs(order[k]))
        tops = sorted((first, second), key=lambda k: (heights[k] != 0, heights[k], abs(order[k])))
        giver, taker = (strings.members(line, top) for top in tops)
        taker.insert((len(taker) + 1) // 2, giver.pop((len(giver) - 1) // 2))
        strings.join(line, giver)
        strings.join(line, taker)
    return lines
