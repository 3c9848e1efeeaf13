r"""
What each root scatters off, as arrays

The local rule is one rule for every spin and rank, because the chain enters it only through the
factors of the Bethe equations, which :func:`.bethe.scatterers_of` lists. A scatterer at a distance
`x` adds `p \operatorname{Arctan}(2x/m)` to `\pi J`, where `p` is its power and `m` its width.

EXAMPLES::

    sage: from sage_bethe_rc.riggings.couplings import Couplings
    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.spectrum.parts import solve_word
    sage: Couplings.of(solve_word(Chain(3, su=3), "123").phases).powers[:, :, 0].tolist()
    [[-1, -1, 1], [-1, -1, 1], [1, 1, -1]]
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ..equations.bethe import scatterers_of, sites_of
from ..equations.quantum_numbers import Phases
from ..model.reals import Real
from .strings import Strings, pairs, total

if TYPE_CHECKING:
    from ..model.chain import Chain


@dataclass(frozen=True)
class Couplings:
    """The scatterers of roots whose columns hold the levels one after another."""

    #: The width of each kind of site, its power for the root of each column, and its place.
    sites: tuple[tuple[int, NDArray[np.int32], Real], ...]
    #: The index of each column's level.
    level: NDArray[np.intp]
    #: The column that is as far from the end of its level as this one from the start.
    mirror: NDArray[np.intp]
    #: These three are for pairs of roots, as :func:`.strings.pairs` has them.
    powers: NDArray[np.int16]
    widths: NDArray[np.int16]
    same_level: NDArray[np.bool_]

    @classmethod
    def of(cls, phases: Phases) -> Couplings:
        """Return the couplings of these solutions."""
        return _couplings(phases.chain, phases.counts)

    def vacancies(self, strings: Strings) -> NDArray[np.int32]:
        """Return, at each root, the vacancy number of its string."""
        size, depth = pairs(strings.size)[0], pairs(strings.depths())[1]
        # A string of length l has min(n, l) roots among its highest n.
        return np.asarray(self.room(strings) + total((depth < size) * (self.powers * self.widths)))

    def room(self, strings: Strings) -> NDArray[np.int32]:
        """Return, at each root, what the sites add to the vacancy number of its string."""
        terms = (power * np.minimum(strings.size, width) for width, power, _ in self.sites)
        return np.asarray(sum(terms))

    def rivals(self, strings: Strings) -> NDArray[np.bool_]:
        """Return which roots top another string of the same length and level."""
        (size, other_size), (owner, other_owner) = pairs(strings.size), pairs(strings.owner)
        are_alike = (size == other_size) & self.same_level
        return np.asarray(are_alike & (owner != other_owner) & pairs(strings.tops())[1])


@lru_cache(maxsize=64)
def _couplings(chain: Chain, counts: tuple[int, ...]) -> Couplings:
    level = np.repeat(np.arange(len(counts)), counts)
    mirror = (2 * np.cumsum(counts) - counts - 1)[level] - np.arange(len(level))
    sites, (powers, widths) = [], np.zeros((2, len(level), len(level), 1), np.int16)
    for own in range(len(counts)):
        for scatterer in scatterers_of(sites_of(chain), len(counts), own):
            if scatterer.level is None:
                power = scatterer.power * (level == own).astype(np.int32)
                sites.append((scatterer.width, power, Real.of(scatterer.place)))
            else:
                block = np.ix_(level == scatterer.level, level == own)
                powers[block], widths[block] = scatterer.power, scatterer.width
    same_level = (level[:, None] == level)[:, :, None]
    return Couplings(tuple(sites), level, mirror, powers, widths, same_level)
