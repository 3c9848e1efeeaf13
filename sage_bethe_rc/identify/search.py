r"""
The physical solutions that fit rounded roots

A sector that is small, or that many lists of roots are in, is solved whole, and the roots are
looked up in its table. In a large one Newton's method finds one solution, which is taken for the
only one if the boxes are far smaller than the gaps between solutions.

EXAMPLES::

    sage: from sage_bethe_rc import Sector
    sage: from sage_bethe_rc.identify.rounded import RoundedRoots
    sage: from sage_bethe_rc.identify.search import prepare_tables, search, table_if_cheap
    sage: search(RoundedRoots.of_text("0.2887, -0.2887", 4))
    Found(fitting=['1212'], nearest='', is_complete=True)
    sage: table_if_cheap(Sector(4, 1)).words.tolist(), table_if_cheap(Sector(30, 15))
    ([b'1211', b'1121', b'1112'], None)
    sage: prepare_tables({Sector(17, 7): 1000r})
    sage: len(table_if_cheap(Sector(17, 7)).words)
    7072
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..model.chain import Chain
from ..model.sectors import Sector
from ..model.words import Words
from ..numerics.precision import Recent
from ..solver.costs import MAX_SECONDS, estimated_seconds, is_solvable, state_seconds
from ..solver.states import roots_of
from ..spectrum.solved import SolvedSector
from .naming import doubles_of, words_near
from .rounded import RoundedRoots, distance

#: Two solutions differ in some root near 0 by about 0.7/N at the least, in every sector
#: that was searched for it. A box may have a quarter of that as its radius.
_SAFE_RADIUS = 0.175
#: What solving the sector may cost if the boxes are too coarse for Newton's method.
_SECONDS_IF_COARSE = 10
_NEAR = 0.05
#: A sector that takes no longer is solved for a single list of roots.
QUICK_SECONDS = 0.25
#: Naming one list by Newton's method, as a multiple of solving one state alone.
_NEWTON_COST = 4
_MOST_SOLUTIONS = 1_000_000


@dataclass(frozen=True)
class Found:
    """The words that fit; failing those, one that comes near, if there is one."""

    fitting: list[str]
    nearest: str = ""
    #: Whether no other solution can fit.
    is_complete: bool = True


class RootTable:
    """The solutions of a sector, sorted by a number that does not depend on the order of the roots."""

    def __init__(self, solved: SolvedSector, found: list[tuple[Words, np.ndarray]]) -> None:
        self.solved = solved
        words, roots = (np.concatenate(columns) for columns in zip(*found))
        sums = _key(roots)
        order = np.argsort(sums)
        self.words, self.roots, self._sums = words[order], roots[order], sums[order]

    def close_to(self, given: RoundedRoots) -> NDArray[np.intp]:
        """Return, in the order of the words, the indices of those with a root in each box."""
        total, slack = _key(given.values), 2 * given.widths[:, 0].sum()
        first, last = np.searchsorted(self._sums, [total - slack, total + slack])
        are_close = (given.misfits(self.roots[first:last]).min(axis=2) <= 1).all(axis=1)
        close = first + np.flatnonzero(are_close)
        return close[np.argsort(self.words[close])]


_tables: Recent[RootTable] = Recent(64)


def search(given: RoundedRoots) -> Found:
    r"""
    Return the solutions that have a root in each box.

    EXAMPLES::

        sage: from sage_bethe_rc.identify.rounded import RoundedRoots
        sage: from sage_bethe_rc.identify.search import search
        sage: search(RoundedRoots.of_text("0.5010", 4)).nearest
        '1112'
    """
    if not given.numbers:
        return Found(["1" * sum(given.chain.boxes)])
    sector = given.sector
    if is_quick(sector):
        return _in_sector(given, table_of(sector))
    has_fine_boxes = is_fine(given)
    # Only a fit is taken from here, so that no reason depends on what else was asked.
    if has_fine_boxes and (table := table_if_cheap(sector)) and (fitting := _fitting(given, table)):
        return Found(fitting)
    if not given.may_solve():
        return Found([])
    if not has_fine_boxes and estimated_seconds(sector) < _SECONDS_IF_COARSE:
        return _in_sector(given, table_of(sector))
    return _by_newton(given)


def is_fine(given: RoundedRoots) -> bool:
    r"""
    Return whether the boxes are too small to hold two solutions.

    EXAMPLES::

        sage: from sage_bethe_rc.identify.rounded import RoundedRoots
        sage: from sage_bethe_rc.identify.search import is_fine
        sage: [is_fine(RoundedRoots.of_text(text, 30)) for text in ("0.29", "0.289")]
        [False, True]
    """
    radii = np.hypot(*given.errors.T)
    return bool((radii < _safe_radii(given.values, given.chain)).all())


def is_decisive(given: RoundedRoots) -> bool:
    r"""
    Return whether a search can single out a solution without solving a large sector.

    EXAMPLES::

        sage: from sage_bethe_rc.identify.rounded import RoundedRoots
        sage: from sage_bethe_rc.identify.search import is_decisive
        sage: is_decisive(RoundedRoots.of_text("0.29, 0.41, 0.52, 0.63", 60))
        False
    """
    return is_fine(given) or is_quick(given.sector)


def _safe_radii(roots: NDArray[np.complex128], chain: Chain) -> NDArray[np.float64]:
    """Roots far out, along either axis, lie further apart."""
    remoteness = roots.real**2 + np.maximum(abs(roots.imag) - 2, 0) ** 2
    return np.asarray(_SAFE_RADIUS * (1 + remoteness) / chain.length)


def _fitting(given: RoundedRoots, table: RootTable) -> list[str]:
    close = [(table.words[k].decode(), table.roots[k]) for k in table.close_to(given)]
    return [word for word, roots in close if _fits(given, word, roots)]


def _in_sector(given: RoundedRoots, table: RootTable) -> Found:
    if fitting := _fitting(given, table):
        return Found(fitting)
    distances = distance(given.values, table.roots)
    nearest = min(table.words[distances == distances.min()].tolist())
    return Found([], nearest.decode() if distances.min() < _NEAR else "")


def _by_newton(given: RoundedRoots) -> Found:
    for word in words_near(given):
        roots = doubles_of(given.chain, word)
        if _fits(given, word, roots):
            return Found([word], is_complete=is_fine(given))
        if distance(given.values, roots) * given.chain.length < _SAFE_RADIUS:
            return Found([], word, is_fine(given))
    return Found([], is_complete=False)


def _fits(given: RoundedRoots, word: str, roots: NDArray[np.complex128]) -> bool:
    if given.places(roots) is None:
        return False
    bits = given.bits_needed()
    return not bits or given.holds(roots_of(given.chain, word, bits).values)


def table_of(sector: Sector) -> RootTable:
    """Return the table of a sector, whatever that costs."""
    return _tables.get(sector) or _solve_tables(sector, jobs=1)[sector]


def _solve_tables(sector: Sector, jobs: int | None) -> dict[Sector, RootTable]:
    """Solve a sector, and keep a table for each of its shapes."""
    solved, found = SolvedSector(sector, jobs), defaultdict(list)
    for batch in solved.batches():
        found[sector.of_shape(batch.shape)].append((batch.words, batch.phases.roots))
    tables = {of_shape: RootTable(solved, pieces) for of_shape, pieces in found.items()}
    for of_shape, table in tables.items():
        _tables.put(of_shape, table)
    return tables


def is_quick(sector: Sector) -> bool:
    """Return whether a sector is so small that it is always solved."""
    return estimated_seconds(sector) < QUICK_SECONDS


def table_if_cheap(sector: Sector) -> RootTable | None:
    """Return the table of a sector that is small or solved already."""
    return _tables.get(sector) or (table_of(sector) if is_quick(sector) else None)


def prepare_tables(lists: Mapping[Sector, float], jobs: int | None = None) -> None:
    """Solve each sector now, if that is quicker than naming so many lists of roots one by one."""
    wanted: dict[Sector, list[Sector]] = defaultdict(list)
    for sector, count in lists.items():
        if _tables.get(sector) is None and _pays(sector, count):
            wanted[Sector(sector.chain)].append(sector)
    for whole, sectors in wanted.items():
        share = sum(sector.count() for sector in sectors) / whole.count()
        # The shapes share the beginnings of their paths.
        is_together = share > 2 / 3 and whole.count() <= _MOST_SOLUTIONS and is_solvable(whole)
        for sector in [whole] if is_together else sectors:
            _solve_tables(sector, jobs)


def _pays(sector: Sector, lists: float) -> bool:
    one_by_one = lists * _NEWTON_COST * state_seconds(sector)
    is_small = sector.count() <= _MOST_SOLUTIONS
    return is_small and estimated_seconds(sector) < min(one_by_one, MAX_SECONDS)


def _key(roots: np.ndarray) -> np.ndarray:
    """It changes by no more than the real parts do. Their sum itself is 0 for every singlet."""
    return np.asarray(np.sin(roots.real + 1).sum(axis=-1))
