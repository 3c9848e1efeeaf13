r"""
Strings that have come apart

Where the scattering is weak, as far out on a long chain, the roots are nearly free magnons. Each
has a whole number of wavelengths round the ring, its *mode*, and the roots of a string need not
lie near each other. Then the strings are those of Gordon's identities: the longest is the
largest *cluster* of roots in two neighbouring modes. It takes these two modes away with it, and
the rest is grouped likewise.

A tight link winds freely and so changes the modes of its roots. Therefore a cluster has to
contain a root that no tight link holds, and takes nothing from a ladder that has wound.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from math import fsum
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

from ..equations.quantum_numbers import Phases
from .axis import are_sideless
from .couplings import Couplings
from .strings import Indices, Strings, pairs, total
from .takahashi import cut_weight

#: A link is loose, and two conjugates are stretched, past this deviation from the ideal string.
SLACK = 1 / 4


def modes_of(phases: Phases, strings: Strings) -> NDArray[np.float64]:
    r"""
    Return the mode of each root, counted from the right; ``nan`` where it has none.

    Two conjugates have the mean of their modes. Only the strings of other levels matter.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.modes import modes_of
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("1" * 15 + "222112")
        sage: modes_of(batch.phases, batch.strings).tolist()
        [[1.0, 2.5, 1.0, 2.5]]
    """
    couplings, (order, other_order) = Couplings.of(phases), pairs(phases.order)
    are_neighbours = couplings.powers > 0
    weights = are_neighbours * cut_weight(pairs(strings.twice_height)[1], couplings.widths)
    weights = weights - 2 * couplings.same_level
    scatterers = total(are_neighbours & pairs(strings.tops())[1])
    scatterers += sum(power for _, power, _ in couplings.sites)
    modes = (
        2 * scatterers - phases.mean_quarters + total(weights * np.sign(order - other_order))
    ) / 4
    return np.where(~are_sideless(phases) & (modes >= 1) & (modes <= scatterers - 1), modes, np.nan)


def gather_clusters(
    phases: Phases, below: Indices, strings: Strings
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    r"""
    Regroup ``strings``, which come from the links ``below``, where the modes overrule them.

    Return which roots have a loose link that the modes neither confirm nor undo, and in which
    solutions modes and links are at odds: an uneven string has a loose link but cannot fall
    apart, a cluster cuts a tight link, or an even, stretched string is kept from starting one.

    EXAMPLES:

    A real root far from a pair makes a 3-string with it::

        sage: from sage_bethe_rc.riggings import ladders, modes
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: phases = solve_spin_half("1" * 40 + "22211").phases
        sage: phases = phases.permuted(ladders.from_the_top(phases))
        sage: phases.roots.round(1r).tolist()
        [[(3.7+0.7j), (5.5+0j), (3.7-0.7j)]]
        sage: below = ladders.truest_links(phases)
        sage: strings = ladders.ladders_of(below)
        sage: strings.size.tolist()
        [[2, 1, 2]]
        sage: modes.gather_clusters(phases, below, strings)[1].tolist()
        [False]
        sage: strings.size.tolist()
        [[3, 3, 3]]
    """
    is_loose = (below >= 0) & (abs(phases.roots - _beneath(phases.roots, below) - 1j) > SLACK)
    is_stretched = (strings.twice_height > 0) & (
        2 * phases.roots.imag - strings.twice_height > SLACK
    )
    indices = np.flatnonzero((is_loose | is_stretched).any(axis=1))
    is_unsettled, is_guess = is_loose.copy(), np.zeros(len(phases), bool)
    if not len(indices):
        return is_unsettled, is_guess
    phases, before, below = phases.take(indices), strings.take(indices), below[indices]
    is_loose, is_stretched = is_loose[indices], is_stretched[indices]
    is_tight = (below >= 0) & ~is_loose

    modes = modes_of(phases, before)
    (mode, other_mode), (owner, other_owner) = pairs(modes), pairs(before.owner)
    is_even = before.sums(total((owner == other_owner) & ~(abs(mode - other_mode) <= 1))) == 0
    is_amiss = ~is_even & (before.sums(np.isnan(modes)) == 0) & (before.sums(is_loose) > 0)
    is_free = is_amiss & (before.sums(is_tight) == 0)
    # The shorter string of two conjugate ladders is stretched because it hangs on the longer.
    hangs_on_longer = (below >= 0) & (_beneath(before.size, below) > before.size)
    is_seed = is_free | is_even & is_stretched & (before.sums(hangs_on_longer) == 0)
    after = _regrouped(phases, before, np.where(is_even | is_free, modes, np.nan), is_free, is_seed)
    strings.put(indices, after)

    was_whole, is_whole = (_beneath(s.owner, below) == s.owner for s in (before, after))
    doubts = (
        is_amiss & ~is_free,
        is_tight & (before.size > 2) & was_whole & ~is_whole,
        is_stretched & hangs_on_longer & is_even & _beneath(is_even, below),
    )
    is_guess[indices] = np.any(doubts, axis=(0, 2))
    is_unsettled[indices] &= ~is_even & ~is_free
    return is_unsettled, is_guess


def _beneath(values: np.ndarray, below: Indices) -> np.ndarray:
    """Return, at each root that has a link, the value at the root below it."""
    return np.take_along_axis(values, below, axis=1)


def _regrouped(
    phases: Phases,
    strings: Strings,
    modes: NDArray[np.float64],
    is_free: NDArray[np.bool_],
    is_seed: NDArray[np.bool_],
) -> Strings:
    """Return the strings after the clusters have formed; only roots with ``modes`` can join one."""
    couplings, regrouped = Couplings.of(phases), strings.take(np.arange(len(strings)))
    (mode, other_mode), (owner, other_owner) = pairs(modes), pairs(strings.owner)
    # A seed alone in its modes stays so, unless other strings take the modes between with them.
    reach = 2 + 2 * (np.isnan(modes) & strings.tops() & (strings.size > 1)).sum(axis=1)
    are_near = (owner != other_owner) & couplings.same_level & (abs(mode - other_mode) < reach)
    indices, columns = np.nonzero(is_free | is_seed & (total(are_near) > 0))
    for index, level in set(zip(indices.tolist(), couplings.level[columns].tolist())):
        groups: dict[int, list[_Root]] = {}
        for column in np.flatnonzero(couplings.level == level).tolist():
            at = index, column
            root = _Root(column, complex(phases.roots[at]), float(modes[at]), bool(is_seed[at]))
            groups.setdefault(column if is_free[at] else strings.owner[at], []).append(root)
        for string in _longest_first(list(groups.values())):
            regrouped.join(index, [root.column for root in string])
    return regrouped


@dataclass(eq=False)
class _Root:
    column: int
    value: complex
    #: ``nan`` if no cluster may take the root.
    mode: float
    is_seed: bool


def _longest_first(groups: list[list[_Root]]) -> Iterator[list[_Root]]:
    """Yield the strings that these groups of roots give, each from its top."""
    left = [root for group in groups for root in group]
    # Modes are counted from the nearer end of the axis, so that the flip respects every tie.
    side = 1 if sum(root.value.real for root in left if root.is_seed) >= 0 else -1
    for root in left:
        root.mode = side * root.mode - np.sign(root.value.imag) * (root.mode % 1)
    while seeds := sorted({root.mode for root in left if root.is_seed}):
        group = max(groups, key=len)
        cluster = max(
            (
                [root for root in left if 0 <= root.mode - lowest <= 1]
                for mode in seeds
                for lowest in (mode - 1, mode)
            ),
            key=lambda cluster: (len(cluster), -abs(fsum(root.value.imag for root in cluster))),
        )
        if len(cluster) > len(group):
            string, last = _from_its_top(cluster), max(root.mode for root in cluster)
            beyond = [root for root in left if root.mode > last]
        else:
            string, place = group, fmean(root.value.real for root in group)
            beyond = [root for root in left if side * (place - root.value.real) > 0]
        yield string
        for root in beyond:
            root.mode -= 2
        left, *groups = ([root for root in some if root not in string] for some in (left, *groups))
    yield from filter(None, groups)


def _from_its_top(cluster: list[_Root]) -> list[_Root]:
    """Order a cluster: its conjugate pairs by height, and the other roots in the middle."""
    values = [root.value for root in cluster]
    paired = [root for root in cluster if root.value.imag and root.value.conjugate() in values]
    paired.sort(key=lambda root: root.column)
    middle = [root for root in cluster if root not in paired]
    middle.sort(key=lambda root: (root.value.imag == 0, -abs(root.value.real)))
    return paired[: len(paired) // 2] + middle + paired[len(paired) // 2 :]
