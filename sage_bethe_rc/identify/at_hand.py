r"""
Sectors that are solved whole, so that many lists of roots are looked up in them

EXAMPLES::

    sage: from sage_bethe_rc import Sector
    sage: from sage_bethe_rc.identify.at_hand import at_hand, expect
    sage: at_hand(Sector(4, 1)).solved.line("1121").energy.tolist(), at_hand(Sector(30, 15))
    ([-2.0], None)
    sage: expect({Sector(17, 7): 1000r})
    sage: len(at_hand(Sector(17, 7)).words)
    7072
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ..model.sectors import Sector
from ..model.words import Words
from ..numerics.recent import Recent
from ..solver.costs import MAX_SECONDS, estimated_seconds, is_solvable, state_seconds
from ..spectrum.solved import SolvedSector
from .rough import RoughRoots

#: A sector that takes no longer is solved for a single list of roots.
QUICK_SECONDS = 0.25
#: Naming one list by Newton's method, as a multiple of solving one state alone.
_NEWTON_COST = 4
_MOST_SOLUTIONS = 1_000_000


class Index:
    """The solutions of a sector, sorted by a number that does not depend on the order of the roots."""

    def __init__(self, solved: SolvedSector, found: list[tuple[Words, np.ndarray]]) -> None:
        self.solved = solved
        words, roots = (np.concatenate(columns) for columns in zip(*found))
        sums = _key(roots)
        order = np.argsort(sums)
        self.words, self.roots, self._sums = words[order], roots[order], sums[order]

    def close_to(self, rough: RoughRoots) -> NDArray[np.intp]:
        """Return, in the order of the words, the positions of those with a root in each box."""
        total, slack = _key(rough.values), 2 * rough.widths[:, 0].sum()
        first, last = np.searchsorted(self._sums, [total - slack, total + slack])
        are_close = (rough.misfits(self.roots[first:last]).min(axis=2) <= 1).all(axis=1)
        close = first + np.flatnonzero(are_close)
        return close[np.argsort(self.words[close])]


_indices: Recent[Index] = Recent(64)


def index_of(sector: Sector) -> Index:
    """Return the index of a sector, whatever that costs."""
    return _indices.get(sector) or _index_levels(sector, jobs=1)[sector]


def _index_levels(sector: Sector, jobs: int | None) -> dict[Sector, Index]:
    """Solve a sector, and keep an index for each of its numbers of magnons."""
    solved, found = SolvedSector(sector, jobs), defaultdict(list)
    for batch in solved.batches():
        found[sector.level(batch.magnons)].append((batch.words, batch.phases.roots))
    indices = {level: Index(solved, pieces) for level, pieces in found.items()}
    for level, index in indices.items():
        _indices.put(level, index)
    return indices


def is_quick(sector: Sector) -> bool:
    """Return whether a sector is so small that it is always solved."""
    return estimated_seconds(sector) < QUICK_SECONDS


def at_hand(sector: Sector) -> Index | None:
    """Return the index of a sector that is small or solved already."""
    return _indices.get(sector) or (index_of(sector) if is_quick(sector) else None)


def expect(lists: Mapping[Sector, float], jobs: int | None = None) -> None:
    """Solve each sector now, if that is quicker than naming so many lists of roots one by one."""
    wanted: dict[Sector, list[Sector]] = defaultdict(list)
    for sector, count in lists.items():
        if _indices.get(sector) is None and _pays(sector, count):
            wanted[Sector(sector.chain)].append(sector)
    for whole, levels in wanted.items():
        share = sum(level.count() for level in levels) / whole.count()
        # The numbers of magnons share the beginnings of their paths.
        is_together = share > 2 / 3 and whole.count() <= _MOST_SOLUTIONS and is_solvable(whole)
        for sector in [whole] if is_together else levels:
            _index_levels(sector, jobs)


def _pays(sector: Sector, lists: float) -> bool:
    one_by_one = lists * _NEWTON_COST * state_seconds(sector)
    is_small = sector.count() <= _MOST_SOLUTIONS
    return is_small and estimated_seconds(sector) < min(one_by_one, MAX_SECONDS)


def _key(roots: np.ndarray) -> np.ndarray:
    """It changes by no more than the real parts do. Their plain sum is 0 for every singlet."""
    return np.asarray(np.sin(roots.real + 1).sum(axis=-1))
