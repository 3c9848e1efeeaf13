r"""
Geometry of strings: which root hangs below which

A *link* joins a root `a` to a lower root `b`, and is the truer the smaller `|a - b - i|` is.
Links join the roots into *ladders*. A ladder is its own conjugate, and then nearly always a
string, or it has a conjugate ladder, and the two make two strings.

Links want the roots as :func:`from_the_top` sorts them.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..equations.quantum_numbers import Phases
from .couplings import Couplings
from .strings import Indices, Strings

#: A root below this height is nearer to the real axis than to the top of a 2-string.
_CENTRE_HEIGHT = 1 / 4


def from_the_top(phases: Phases) -> NDArray[np.intp]:
    r"""
    Return the permutation that sorts each level by height, so that conjugates are mirror columns.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.ladders import from_the_top
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: from_the_top(solve_spin_half("111122112").phases).tolist()
        [[0, 2, 1]]
    """
    heights = phases.roots.imag
    levels = np.broadcast_to(Couplings.of(phases).level, heights.shape)
    # Short integers would get a radix sort, which is slow on short rows.
    order = phases.order.astype(np.intp)
    return np.lexsort((np.where(heights < 0, -order, order), -heights, levels))


class Linking:
    """The links of some solutions, while they are being made."""

    def __init__(self, phases: Phases, barred: Indices | None = None) -> None:
        self._heights, self._conjugate = phases.roots.imag, _conjugates(phases)
        self._upper = np.flatnonzero((self._heights > 0).any(axis=0))
        self._gaps = _gaps(phases, self._upper, barred)
        #: The root below each, or -1.
        self.below: Indices = np.full(self._heights.shape, -1, np.int16)

    def truest(self) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]]:
        """
        Yield, round by round, the truest link that is still open in each solution.

        That is the indices of the solutions that have one, its upper and its lower root,
        and the squared deviation of every link that the upper root could make.
        """
        gaps, (count, magnons) = self._gaps, self.below.shape
        for _ in self._upper:
            all_gaps = gaps.reshape(count, -1)
            best = all_gaps.argmin(axis=1)
            indices = np.flatnonzero(all_gaps[np.arange(count), best] < np.inf)
            row, target = np.divmod(best[indices], magnons + 1)
            choices, gaps[indices, row] = gaps[indices, row, :-1], np.inf
            linked = target < magnons
            yield indices[linked], self._upper[row[linked]], target[linked], choices[linked]

    def link(self, indices: np.ndarray, root: np.ndarray, target: np.ndarray) -> None:
        """Hang ``target`` below ``root`` in these solutions, and make the conjugate link."""
        top, bottom = self._conjugate[indices, target], self._conjugate[indices, root]
        self.below[indices, root], self.below[indices, top] = target, bottom
        self._gaps[indices, :, target] = self._gaps[indices, :, bottom] = np.inf
        is_upper = self._heights[indices, top] > 0
        self._gaps[indices[is_upper], self._upper.searchsorted(top[is_upper])] = np.inf


def truest_links(phases: Phases, barred: Indices | None = None) -> Indices:
    r"""
    Link the roots, the truest link first, and return the root below each, or -1.

    No root is hung on the one that ``barred`` names for it.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.ladders import from_the_top, truest_links
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: phases = solve_spin_half("11111122211222").phases
        sage: phases = phases.permuted(from_the_top(phases))
        sage: phases.roots.imag.round(2r).tolist(), truest_links(phases).tolist()
        ([[1.4, 0.64, 0.36, -0.36, -0.64, -1.4]], [[2, 3, 4, 5, -1, -1]])
    """
    linking = Linking(phases, barred)
    for indices, root, target, _ in linking.truest():
        linking.link(indices, root, target)
    return linking.below


def ladders_of(below: Indices) -> Strings:
    r"""
    Return the ladders in which each root has the one ``below`` it.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.riggings.ladders import ladders_of
        sage: ladders_of(array([[1, 3, -1, -1]])).twice_height.tolist()
        [[2, 0, 0, -2]]
    """
    count, magnons = below.shape
    owner = np.tile(np.arange(magnons, dtype=np.int16), (count, 1))
    depth = np.zeros_like(owner)
    for column in range(magnons):
        indices = np.flatnonzero(below[:, column] >= 0)
        target = below[indices, column]
        owner[indices, target] = owner[indices, column]
        depth[indices, target] = depth[indices, column] + 1
    size = Strings(owner, depth, depth).sums(np.ones_like(owner)).astype(np.int16)
    return Strings(owner, size, size - 1 - 2 * depth)


def strings_of_ladders(phases: Phases, ladders: Strings) -> Strings:
    r"""
    Return the ladders, with each conjugate pair of them cut at the real axis and joined anew.

    The upper part of the higher ladder and its conjugate are the longer string. The other
    roots are the shorter one, which has at least two roots fewer.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings import ladders
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: phases = solve_spin_half("11111122211222").phases
        sage: phases = phases.permuted(ladders.from_the_top(phases))
        sage: found = ladders.ladders_of(ladders.truest_links(phases))
        sage: found.size.tolist(), ladders.strings_of_ladders(phases, found).size.tolist()
        ([[3, 3, 3, 3, 3, 3]], [[4, 2, 4, 4, 2, 4]])
    """
    heights = phases.roots.imag
    partner = np.take_along_axis(ladders.owner, _conjugates(phases), axis=1)
    # This is 1 on the higher ladder of a pair, -1 on the lower one, and else 0.
    side = np.sign(partner - ladders.owner) * (ladders.size > 1)
    longer = ladders.sums(np.where(abs(heights) < _CENTRE_HEIGHT, 1, 2 * (side * heights > 0)))
    shift = (side * np.maximum(longer - ladders.size, 1)).astype(np.int16)
    twice_height = ladders.twice_height + shift
    is_in_longer = np.where(twice_height == 0, heights > 0, twice_height * side > 0)
    size = ladders.size + np.where(is_in_longer, abs(shift), -abs(shift))
    owner = np.where(is_in_longer == (side > 0), ladders.owner, partner)
    owner = np.where(size == 1, np.arange(heights.shape[1]), owner)
    return Strings(owner.astype(np.int16), size, twice_height)


def _conjugates(phases: Phases) -> NDArray[np.intp]:
    mirror = Couplings.of(phases).mirror
    return np.where(phases.roots.imag == 0, np.arange(len(mirror)), mirror)


def _gaps(phases: Phases, upper: NDArray[np.intp], barred: Indices | None) -> NDArray[np.float64]:
    """Return the squared deviation of each link of an upper root, and last that of having none."""
    couplings, columns = Couplings.of(phases), np.arange(phases.roots.shape[1])
    x, y = phases.roots.real[:, None], phases.roots.imag[:, None]
    upper_x, upper_y = phases.roots.real[:, upper, None], phases.roots.imag[:, upper, None]
    # Of two conjugates, a root can hang only on that which is nearer to its ideal place.
    is_open = ((upper_y - 1) * y >= 0) & (y < upper_y) | (couplings.mirror[upper, None] == columns)
    is_open &= (upper_y > 0) & couplings.same_level[upper, :, 0]
    if barred is not None:
        is_open &= barred[:, upper, None] != columns
    links = np.where(is_open, (upper_x - x) ** 2 + (upper_y - 1 - y) ** 2, np.inf)
    return np.concatenate([links, np.where(upper_y > 0, (2 * upper_y) ** 2, np.inf)], axis=2)
