r"""
The other choice of nearly tied centres

A string of odd length has a real root at its centre, and sometimes another real root would do
nearly as well. To see whether a counterexample hangs on that choice, the check of the conjecture
reads each solution a second time, with every such centre swapped. The rules themselves never do.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..equations.quantum_numbers import Phases
from .grouping import Arrangement, group, grouping_of_links
from .ladders import Linking, truest_links
from .reading import Reading
from .strings import Indices

#: Two roots are nearly tied for a centre if one is at most this many times as far as the other.
NEARLY_TIED = 3.0


def read_with_other_centres(phases: Phases) -> tuple[NDArray[np.intp], Reading]:
    r"""
    Return the same as :func:`.reading.read`, but swap centres wherever the numbers `I` allow it.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.centres import read_with_other_centres
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("1111112221222")
        sage: batch.strings.size.tolist(), read_with_other_centres(batch.phases)[0].tolist()
        ([[5, 5, 5, 5, 5, 1]], [[0, 1, 5, 3, 4, 2]])
    """
    arrangement = Arrangement.of(phases)
    phases = arrangement.phases
    below, other_below = truest_links(phases), _links_to_other_centres(phases)
    grouping, is_swapped = group(phases, below), other_below != below
    indices = np.flatnonzero(is_swapped.any(axis=1))
    others = grouping_of_links(phases.take(indices), other_below[indices], is_swapped[indices])
    sizes, other_sizes = np.sort(grouping.strings.size[indices]), np.sort(others.strings.size)
    is_allowed = others.fits & (sizes == other_sizes).all(axis=1)
    grouping.put(indices[is_allowed], others.take(is_allowed))
    permutation, grouping = arrangement.by_string(grouping)
    return permutation, Reading.of(phases, grouping)


def _links_to_other_centres(phases: Phases) -> Indices:
    linking = Linking(phases)
    for indices, root, target, gaps in linking.truest():
        each, is_real = np.arange(len(indices)), phases.roots.imag[indices] == 0
        rivals = np.where(is_real, gaps, np.inf)
        rivals[each, target] = np.inf
        is_tied = rivals.min(axis=1) <= NEARLY_TIED**2 * gaps[each, target]
        target = np.where(is_tied & is_real[each, target], rivals.argmin(axis=1), target)
        linking.link(indices, root, target)
    return linking.below
