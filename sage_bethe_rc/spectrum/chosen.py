r"""
Some solutions of a sector: those of one momentum, or those of lowest energy

EXAMPLES::

    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.spectrum.chosen import lowest_of, solve_momentum
    sage: some = solve_momentum(Sector.checked(6), 3r); some.words()
    ['111211', '111221', '111222', '121212']
    sage: lowest_of(some, 2r).words()
    ['121212', '111211']
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from flint import arb
from numpy.typing import NDArray

from ..batch import Batch
from ..costs import MAX_SECONDS, estimated_seconds, part_size, smaller_requests
from ..errors import TooLargeError
from ..limits import checked_integer
from ..model.by_momentum import words_with_momentum
from ..model.sectors import Part, Sector
from ..model.words import Words
from ..parallel import ordered_map
from ..progress import stage
from ..riggings.published import Maxima
from ..solver.routes import check_reachable
from ..wording import counted
from .distinct import fingerprints, require_distinct
from .parts import solve_part
from .sharpening import sharp_parts
from .stream import Piece, Solutions

#: They are held in memory. One momentum of 26 sites fits.
MAX_CHOSEN = 500_000
#: Energies that agree to this many binary places are taken for one level.
LEVEL_BITS = 200

# Far above the error of an energy's double, relatively.
_NEAR = 1e-13


class Chosen(Solutions):
    """Solutions of ``sector``, in the order of ``batches``. No count or trace has checked them."""

    def __init__(self, sector: Sector, batches: Iterable[Batch], maxima: Maxima) -> None:
        self.sector, self.maxima = sector, maxima
        self._batches = [batch for batch in batches if len(batch)]

    def words(self) -> list[str]:
        """Return the words, in order."""
        return [word.decode() for batch in self._batches for word in batch.words.tolist()]

    def first(self, count: int) -> Chosen:
        """Return the first solutions."""
        lines = (line for batch in self._batches for line in batch.cut(1))
        return Chosen(self.sector, islice(lines, count), self.maxima)

    def pieces(self, lines: int) -> list[Piece]:
        cut = (some for batch in self._batches for some in batch.cut(lines))
        return [Piece(len(some), partial(list, [some])) for some in cut]

    def line(self, word: str) -> Batch:
        found = (batch.take(batch.words == word.encode()) for batch in self._batches)
        return next(filter(len, found)).with_maxima(self.maxima)


@dataclass(frozen=True, kw_only=True)
class _ListedPart(Part):
    listed: Words

    def words(self) -> Words:
        return self.listed


def checked_momentum(sector: Sector, momentum: Any) -> int:
    r"""Return a momentum, given in units of `2\pi/N`, between 0 and `N - 1`."""
    sector.chain.require_uniform("the momentum")
    length = sector.length
    return checked_integer(momentum, "the momentum, in units of 2 pi/N,", -length, length) % length


def checked_count(sector: Sector, count: Any) -> int:
    """Return how many of the lowest solutions are wanted; it may be more than there are."""
    sector.chain.require_uniform("the energy")
    return checked_integer(count, "the number of lowest solutions", 0, MAX_CHOSEN)


def check_momentum_solvable(sector: Sector, digits: int = 15) -> None:
    """Raise a ``TooLargeError`` if one momentum of a sector cannot be finished in one run."""
    share = sector.count() // sector.length
    if share > MAX_CHOSEN or estimated_seconds(sector, digits) > MAX_SECONDS * sector.length:
        raise TooLargeError(
            f"{sector} has {counted(sector.count(), 'solution')}, too many to solve even one "
            f"momentum in one run: ask for {smaller_requests(sector)}"
        )
    if sector.chain.is_plain:
        check_reachable(sector.unrank(sector.count() - 1))


def solve_momentum(sector: Sector, momentum: int, jobs: int | None = None) -> Chosen:
    """Follow only the words that have this momentum, and check that their solutions differ."""
    check_momentum_solvable(sector)
    parts = []
    for level in sector.levels():
        words, size = words_with_momentum(level, momentum), part_size(level)
        lists = (words[start : start + size] for start in range(0, len(words), size))
        parts += [_ListedPart(level, len(some), listed=some) for some in lists]
    by_magnons: dict[Any, list[Batch]] = {}
    with stage(sum(part.count for part in parts), "solving") as advance:
        for number, batches in enumerate(ordered_map(solve_part, parts, jobs)):
            for batch in batches:
                by_magnons.setdefault(batch.magnons, []).append(batch)
            advance(parts[number].count)
    levels = [Batch.joined(by_magnons.pop(magnons)) for magnons in list(by_magnons)]
    for batch in levels:
        require_distinct(batch.words, fingerprints(batch.phases.roots))
    return Chosen(sector, levels, {})


def filtered(solutions: Solutions, is_wanted: Callable[[Batch], NDArray[np.bool_]]) -> Chosen:
    """Return the solutions that pass a test."""
    batches = (batch.take(is_wanted(batch)) for batch in solutions.batches())
    return Chosen(solutions.sector, batches, solutions.maxima)


def lowest_of(solutions: Solutions, count: int, sign: int = 1, ties: bool = False) -> Chosen:
    """
    Return the first ``count`` solutions as ``sign`` times the energy rises.

    Those of one level keep their order. With ``ties``, the last level is given whole.
    """
    energies = np.concatenate([[], *(sign * batch.energy for batch in solutions.batches())])
    bound = np.sort(energies)[:count].max(initial=-1e300)
    near = filtered(solutions, lambda batch: sign * batch.energy <= bound + 2 * _reach(bound))
    lines = [line for batch in near.batches() for line in batch.cut(1)]
    found: list[Batch] = []
    for run in _runs(range(len(lines)), lambda k: _rough(sign * float(lines[k].energy[0]))):
        for level in _levels(lines, run, sign):
            if len(found) < count:
                found += [lines[k] for k in level]
    return Chosen(solutions.sector, found if ties else found[:count], solutions.maxima)


def _levels(lines: list[Batch], run: list[int], sign: int) -> list[list[int]]:
    """Return the levels among lines whose energies are one in doubles."""
    first = lines[run[0]]
    # A solution and its flip have exactly one energy.
    twins = {first.word(), first.chain.flip(first.word())}
    if not sign or all(lines[k].word() in twins for k in run):
        return [run]

    def sharp(k: int) -> arb:
        energy = sharp_parts(lines[k], 0, LEVEL_BITS + 8)[-1]
        middle = energy.mid() if sign > 0 else energy.mid().neg(exact=True)
        return arb(middle, (1, -LEVEL_BITS - 1))

    return _runs(run, sharp)


def _runs(items: Iterable[int], ball_of: Callable[[int], arb]) -> list[list[int]]:
    """Return the items by rising balls, in sorted groups of those whose balls overlap."""
    runs: list[list[int]] = []
    previous = None
    for ball, item in sorted(((ball_of(k), k) for k in items), key=lambda pair: pair[0].mid()):
        if previous is None or not previous.overlaps(ball):
            runs.append([])
        runs[-1].append(item)
        previous = ball
    return [sorted(run) for run in runs]


def _rough(energy: float) -> arb:
    return arb(energy, _reach(energy) / 2)


def _reach(energy: float) -> float:
    return _NEAR * (1 + abs(energy))
