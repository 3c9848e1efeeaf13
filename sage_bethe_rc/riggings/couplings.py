r"""
What each root scatters off

The local rule is one rule for every spin and rank, because all of them enter it in one way.
A root feels a *source* at a distance `x` through `\operatorname{Arctan}(2x/m)`, where `m` is the
source's *reach*. A site of spin `m/2` is a source at 0 for the roots of the first level, a root of
a neighbouring level is one with `m = 1`, and a root of the same level one with `m = 2` and the
opposite sign.

The levels of the nested equations are called tiers here, as ``Strings.level`` is a height.

EXAMPLES::

    sage: from sage_bethe_rc.riggings.couplings import Couplings
    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.spectrum.parts import solve_word
    sage: Couplings.of(solve_word(Chain(3, su=3), "123").phases).signs[:, :, 0].tolist()
    [[-1, -1, 1], [-1, -1, 1], [1, 1, -1]]
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..equations.quantum_numbers import Phases
from .strings import Strings, pairs, total


@dataclass(frozen=True)
class Couplings:
    """The sources of roots whose columns hold the tiers one after another."""

    #: Each reach of a site, with how many such sites the root of each column feels.
    sites: tuple[tuple[int, NDArray[np.int32]], ...]
    tier: NDArray[np.intp]
    #: The column that is as far from the end of its tier as this one from the start.
    mirror: NDArray[np.intp]
    #: For pairs of roots, as :func:`.strings.pairs` has them: -1 within a tier, 1 between
    #: neighbouring tiers, and else 0.
    signs: NDArray[np.int16]

    @classmethod
    def of(cls, phases: Phases) -> Couplings:
        """Return the couplings of these solutions."""
        return cls._of_sites(phases.chain.boxes, phases.counts)

    @staticmethod
    @lru_cache(maxsize=64)
    def _of_sites(boxes: tuple[int, ...], magnons: tuple[int, ...]) -> Couplings:
        tier = np.repeat(np.arange(len(magnons)), magnons)
        ends = np.cumsum(magnons)
        mirror = (2 * ends - magnons - 1)[tier] - np.arange(len(tier))
        apart = abs(tier[:, None] - tier)[:, :, None]
        is_first = (tier == 0).astype(np.int32)
        sites = tuple((reach, count * is_first) for reach, count in Counter(boxes).items())
        return Couplings(sites, tier, mirror, (apart == 1).astype(np.int16) - (apart == 0))

    @property
    def same_tier(self) -> NDArray[np.bool_]:
        """Which pairs of roots are of one tier."""
        return np.asarray(self.signs < 0)

    @property
    def reaches(self) -> NDArray[np.int16]:
        """The reach of each root as a source for each other."""
        return np.asarray(self.same_tier + np.int16(1), np.int16)

    def vacancies(self, strings: Strings) -> NDArray[np.int32]:
        """Return, at each root, the vacancy number of its string."""
        size = pairs(strings.size)[0]
        # A string of length l has min(n, l) roots among its highest n.
        depth = pairs((strings.size - 1 - strings.level) // 2)[1]
        of_sites = sum(count * np.minimum(strings.size, reach) for reach, count in self.sites)
        return np.asarray(of_sites + total((depth < size) * (self.signs - self.same_tier)))

    def rivals(self, strings: Strings) -> NDArray[np.bool_]:
        """Return which roots top another string of the same length and tier."""
        return np.asarray(strings.rivals() & self.same_tier)
