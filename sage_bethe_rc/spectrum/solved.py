r"""
All solutions of a sector, solved now

EXAMPLES::

    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.spectrum.solved import SolvedSector
    sage: solved = SolvedSector(Sector.checked(12, configuration=[3, 2, 1]))
    sage: [quarters / 4 for quarters in solved.maxima[3, 2, 1]]
    [21/2, 8, 7/2]
    sage: next(solved.batches()).reading.answer("kirillov-sakamoto", 10)
    ((3, 0), (2, 1), (1, 3))
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np

from ..batch import Batch
from ..costs import MAX_SECONDS, check_solvable, is_solvable, part_size
from ..errors import RuleWarning
from ..model.sectors import Part, Sector
from ..model.words import Words
from ..parallel import ordered_map
from ..progress import stage
from ..riggings.published import Maxima
from ..store import MOST_IN_MEMORY, Store
from .census import Summary, take_census
from .parts import solve_part
from .stream import Piece, Solutions


class SolvedSector(Solutions):
    r"""
    Every solution of ``sector``, solved and checked when this is made.

    INPUT:

    - ``jobs`` -- the number of processes; by default one for each core
    - ``by_flip`` -- whether to follow only one of a solution and its flip
    - ``patience`` -- the seconds of one core that the maxima may cost beyond the sector

    A configuration selects words by their label, but `M` is taken over the solutions whose
    strings give it. Where the two differ, `M` comes from all solutions with these magnons.
    """

    def __init__(
        self,
        sector: Sector,
        jobs: int | None = None,
        by_flip: bool = True,
        patience: float = MAX_SECONDS,
    ) -> None:
        check_solvable(sector)
        self.sector = sector
        by_flip = by_flip and sector.configuration is None and sector.length <= 64
        by_flip &= sector.chain.is_uniform
        self._shelf = _Shelf(sector, keeps_words=by_flip)
        self.maxima = take_census(sector, self._shelf, self._solving(jobs, by_flip)).maxima
        self._orders = self._shelf.orders()
        wanted = sector.configuration
        if sector.chain.is_plain and wanted is not None and set(self.maxima) != {wanted}:
            self.maxima = self._maxima_of_level(jobs, patience)

    def pieces(self, lines: int) -> list[Piece]:
        return [
            Piece(len(positions), partial(self._batches_at, magnons, positions))
            for magnons, order in self._orders.items()
            for positions in np.split(order, range(lines, len(order), lines))
        ]

    def line(self, word: str) -> Batch:
        return self.lines([word]).with_maxima(self.maxima)

    def lines(self, words: list[str]) -> Batch:
        """Return the batch of some words with equal magnons, without the published rule."""
        magnons = self.sector.chain.magnons(words[0])
        ranks = list(map(self.sector.level(magnons).rank, words))
        return self._shelf.stores[magnons].take(self._orders[magnons][ranks])

    def _batches_at(self, magnons: int, positions: np.ndarray) -> list[Batch]:
        return [self._shelf.stores[magnons].take(positions)]

    def _solving(self, jobs: int | None, by_flip: bool) -> Iterator[tuple[int, Summary]]:
        """Solve each part and put it on the shelf; the workers make the summaries too."""

        def solve(part: Part) -> list[tuple[Batch, Summary]]:
            return [(batch, Summary.of(batch)) for batch in solve_part(part, by_flip)]

        parts = list(self.sector.parts(part_size(self.sector)))
        with stage(self.sector.count(), "solving") as advance:
            for number, results in enumerate(ordered_map(solve, parts, jobs)):
                for batch, summary in results:
                    self._shelf.add(number, batch)
                    yield number, summary
                    advance(len(batch))

    def _maxima_of_level(self, jobs: int | None, patience: float) -> Maxima:
        level = Sector(self.sector.chain, self.sector.magnons)
        if is_solvable(level, seconds=patience):
            return SolvedSector(level, jobs).maxima
        warnings.warn(
            f"the strings of some solutions of {self.sector} give another configuration, so the "
            f"maxima of the Kirillov-Sakamoto rule need all of {level}, which takes too long",
            RuleWarning,
            stacklevel=3,
        )
        return {}


class _Shelf:
    """A store for each number of magnons, in which the parts lie as they came."""

    def __init__(self, sector: Sector, keeps_words: bool) -> None:
        in_memory = sector.count() <= MOST_IN_MEMORY
        self.stores = {magnons: Store[Batch](in_memory) for magnons in sector.magnon_range()}
        self._places: dict[tuple[int, int], range] = {}
        self._words: dict[int, list[Words]] = {magnons: [] for magnons in self.stores}
        self._keeps_words = keeps_words

    def add(self, number: int, batch: Batch) -> None:
        self._places[number, batch.magnons] = self.stores[batch.magnons].append(batch)
        if self._keeps_words:
            self._words[batch.magnons].append(batch.words)

    def summaries(self) -> Iterator[tuple[int, Summary]]:
        return ((place[0], Summary.of(self.batch(*place))) for place in self._places)

    def batch(self, number: int, magnons: int) -> Batch:
        return self.stores[magnons].take(self._places[number, magnons])

    def replace(self, number: int, batch: Batch) -> None:
        self.stores[batch.magnons].put(self._places[number, batch.magnons].start, batch)

    def orders(self) -> dict[int, np.ndarray]:
        """Return the positions in each store by rank, since the flips came out of order."""
        orders = {}
        for magnons, store in self.stores.items():
            words = self._words.pop(magnons)
            order = (
                np.argsort(np.concatenate(words), kind="stable") if words else np.arange(len(store))
            )
            orders[magnons] = order.astype(np.int32)
        return orders
