r"""
The flip `\lambda \to -\lambda`

The grouping meets ties, and has to break them to one side. So a solution and its flip are both
read as the one that leans to the right. A solution that is its own flip leans to neither side.
If its numbers `I` come out lopsided, the mirror image of the grouping is as good and gives
another answer. Then neither is taken, but the shortest strings that contain both.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..equations.quantum_numbers import Phases
from .couplings import Couplings
from .strings import Indices, Quarters, Strings, pairs, total


def leaning_right(phases: Phases) -> tuple[Phases, Indices]:
    r"""
    Return the solutions, mirrored if they lean to the left, and a column of -1 for those, else 1.

    The mirror is `\lambda \to -\bar\lambda`, which keeps the heights. ``twice_j`` is left as it is.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.mirror import leaning_right
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: phases, side = leaning_right(solve_spin_half("1211").phases)
        sage: phases.roots.real.tolist(), side.tolist()
        ([[0.5]], [[-1]])
    """
    side = np.where(leaning(phases) < 0, -1, 1).astype(np.int16)[:, None]
    roots, quarters = phases.roots.copy(), side * phases.mean_quarters
    roots.real *= side
    return replace(phases, roots=roots, mean_quarters=quarters, order=side * phases.order), side


def leaning(phases: Phases) -> NDArray[np.float64]:
    r"""
    Return the sign of `\sum x |x|` over the real parts; 0 is taken to mean symmetric roots.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.mirror import leaning
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: [int(leaning(solve_spin_half(word).phases)[0]) for word in ("1211", "1121", "1112")]
        [-1, 0, 1]
    """
    # The plain sum is a conserved charge, which can vanish for other reasons.
    x = phases.roots.real
    moment, scale = np.einsum("ij,ij->i", x, abs(x)), np.einsum("ij,ij->i", x, x)
    return np.asarray(np.sign(moment) * (abs(moment) > 1e-13 * scale))


def join_lopsided(phases: Phases, strings: Strings, numbers: Quarters) -> NDArray[np.intp]:
    r"""
    Regroup ``strings`` where the roots are symmetric and the ``numbers`` not; return those lines.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.spectrum.parts import solve_word
        sage: batch = solve_word(Chain(7, spin=2), "1111" + "1112" * 6)
        sage: batch.phases.roots.real.round(1r).tolist(), batch.strings.size.tolist()
        ([[2.2, 0.7, -0.7, -2.2, 0.3, -0.3]], [[4, 4, 4, 4, 2, 2]])
    """
    lines = np.flatnonzero(leaning(phases) == 0)
    couplings, (size, other_size) = Couplings.of(phases), pairs(strings.size[lines])
    are_alike, (number, other) = couplings.same_tier & (size == other_size), pairs(numbers[lines])
    is_lopsided = total(are_alike & (number == other)) != total(are_alike & (number == -other))
    lines = lines[is_lopsided.any(axis=1)]
    for line in lines:
        heights, order, owner = phases.roots[line].imag, phases.order[line], strings.owner[line]
        rising, merged = np.lexsort((heights, order, couplings.tier)), owner.copy()
        opposite = rising[couplings.mirror][np.argsort(rising)]
        for root, top in zip(opposite, opposite[owner]):
            merged[merged == merged[root]] = merged[top]
        # The flip reverses this order exactly, even if rounding has parted two equal heights.
        downwards = np.lexsort((-order, heights[opposite] - heights))
        for top in set(merged.tolist()):
            strings.join(line, downwards[merged[downwards] == top].tolist())
    return lines
