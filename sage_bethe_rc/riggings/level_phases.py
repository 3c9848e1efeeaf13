r"""
Bethe's quantum numbers at every level, in ball arithmetic

A root `\lambda` of level `a` has

.. MATH::

    \pi J = [a = 1] \sum_k \operatorname{Arctan} \frac{2\lambda}{m_k}
          + \sum_{\mu \text{ of } a \pm 1} \operatorname{Arctan} 2(\lambda - \mu)
          - \sum_{\mu \text{ of } a} \operatorname{Arctan} (\lambda - \mu).

A root is singular if one of these arguments is exactly `\pm i`. Such a term has a limit, which
the rest of the root's equation fixes.

EXAMPLES::

    sage: from sage_bethe_rc.riggings.level_phases import level_phases_of
    sage: from sage_bethe_rc.model.nested_chain import chain_of
    sage: from sage_bethe_rc.solver.nested.level_solution import solution_of
    sage: level_phases_of(solution_of(chain_of(3, su=3), "123").roots(60r)).twice_j.tolist()
    [[-1, 1, 0]]
"""

from __future__ import annotations

from collections import Counter
from itertools import combinations, pairwise

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from ..errors import PrecisionError
from ..numerics.balls import midpoint
from ..numerics.precision import working_at
from ..roots.level_roots import LevelRoots, is_nought
from ..roots.phases import Phases

_ANGLE_BITS = 64
_ANGLE_ERROR = 1e-6


def level_phases_of(roots: LevelRoots) -> Phases:
    """Return the phases of one solution, or raise a ``PrecisionError`` if its balls are too wide."""
    values = roots.values
    levels = [level for level, count in enumerate(roots.counts, 1) for _ in range(count)]
    with working_at(_ANGLE_BITS + max((root.bits() for root in values), default=0)):
        order, sums = _order(roots), _Sums(roots)
        for k, root in enumerate(values):
            for size, sites in Counter(roots.chain.boxes if levels[k] == 1 else ()).items():
                sums.add(k, None, sites, root, size / 2, order[k] == 0)
        for k, j in combinations(range(len(values)), 2):
            if (step := levels[j] - levels[k]) <= 1:
                sign, reach = (1, 0.5) if step else (-1, 1)
                sums.add(k, j, sign, values[k] - values[j], reach, order[k] == order[j])
    singular, mean_quarters = sums.singular, sums.settled()
    twice_j = np.where(singular, 0, mean_quarters // 2 + sums.cuts)
    return Phases(
        roots.chain,
        roots.doubles()[None],
        singular[None],
        twice_j.astype(np.int32)[None],
        mean_quarters[None],
        np.array([order], np.int16),
        roots.counts,
    )


def _order(roots: LevelRoots) -> list[int]:
    # The last entry marks the real part 0.
    values = (*roots.values, acb(0))
    rising = sorted(range(len(values)), key=lambda k: midpoint(values[k].real))
    ranks = [0] * len(values)
    for left, right in pairwise(rising):
        a, b = values[left], values[right]
        are_conjugate = a.real.mid() == b.real.mid() and (a.imag.mid() + b.imag.mid()).is_zero()
        is_tie = (are_conjugate and a.imag != 0) or is_nought(b.real - a.real, roots.chain.boxes)
        ranks[right] = ranks[left] + (not is_tie)
    return [rank - ranks[-1] for rank in ranks[:-1]]


class _Sums:
    """The terms of `4J` of each root, with Re Arctan taken as 0 on the imaginary axis."""

    def __init__(self, roots: LevelRoots) -> None:
        self._roots, count = roots, len(roots.values)
        self._quarters = [arb(0)] * count
        #: What the cuts add to `2J`.
        self.cuts = np.zeros(count, int)
        self.singular = np.zeros(count, bool)
        #: The pairs whose term is a limit, and how many limits each root has with the sites too.
        self._links: list[tuple[int, int]] = []
        self._limits = np.zeros(count, int)

    def add(
        self, k: int, j: int | None, times: int, z: acb, reach: float, is_upright: bool
    ) -> None:
        """Add ``times`` Arctan(z/reach) for the root ``k``, and take it away for ``j``."""
        below, above, quarters, cut = reach - z.imag, reach + z.imag, arb(0), 0
        ends = [k] if j is None else [k, j]
        if not is_upright:
            with working_at(_ANGLE_BITS):
                quarters = 2 * (arb.atan2(z.real, below) + arb.atan2(z.real, above)) / arb.pi()
        elif is_nought(below, self._roots.chain.boxes) or is_nought(above, self._roots.chain.boxes):
            self.singular[ends] = True
            # Between conjugates the limit is taken along the imaginary axis.
            if j is None or not (self._roots.values[k] + self._roots.values[j]).imag.contains(0):
                self._limits[ends] += abs(times)
                self._links += [] if j is None else [(k, j)]
        else:
            cut = int(below < 0) - int(above < 0)
        for end, sign in zip(ends, (times, -times)):
            self._quarters[end] += sign * quarters
            self.cuts[end] += sign * cut

    def settled(self) -> NDArray[np.int32]:
        """
        Return the sums with the limits put in.

        The mean of a limit's two sides is below one quarter, and each side adds one quarter.
        So a root with one open limit has the nearest sum of the right parity.
        """
        if not all(value.rad() < _ANGLE_ERROR for value in self._quarters):
            raise PrecisionError("the ball of J does not single out one value")
        quarters, links = np.array([float(value) for value in self._quarters]), list(self._links)
        while links:
            degrees = Counter(end for link in links for end in link)
            link = min(links, key=lambda link: min(degrees[end] for end in link))
            links.remove(link)
            leaf, other = sorted(link, key=degrees.__getitem__)
            if abs(quarters[leaf] - round(quarters[leaf])) > _ANGLE_ERROR:
                parity = self._limits[leaf] % 2
                limit = 2 * round((quarters[leaf] - parity) / 2) + parity - quarters[leaf]
                quarters[leaf] += limit
                quarters[other] -= limit
        whole = np.rint(quarters)
        if (abs(quarters - whole) > 100 * _ANGLE_ERROR)[~self.singular].any():
            raise PrecisionError("a quantum number is no multiple of 1/2")
        return whole.astype(np.int32)
