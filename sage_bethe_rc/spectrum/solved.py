r"""
All solutions of a sector, solved now

The published rule compares a solution with all others of its configuration, so for one solution
those are solved too. The maxima of recent sectors are kept.

EXAMPLES::

    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.spectrum.solved import SolvedSector
    sage: solved = SolvedSector(Sector.checked(12, configuration=[3, 2, 1]))
    sage: [quarters / 4 for quarters in solved.maxima[3, 2, 1]]
    [21/2, 8, 7/2]
    sage: next(solved.batches()).reading.answer("kirillov-sakamoto", 10)
    ((3, 0), (2, 1), (1, 3))
    sage: from sage_bethe_rc.spectrum.solved import maxima_for
    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: batch = solve_spin_half("111122112")
    sage: batch.with_maxima(maxima_for(batch)).reading.answer("kirillov-sakamoto")
    ((2, Fraction(3, 2)), (1, 5))
    sage: maxima_for(solve_spin_half("121122111222"))
    {(3, 2, 1): (42, 32, 14)}
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np

from .._support.columns import MOST_IN_MEMORY, Store
from .._support.progress import stage
from .._support.wording import count_text
from ..errors import RuleWarning, TooLargeError
from ..model import features
from ..model.sectors import Part, Sector
from ..model.words import Shape, Words
from ..numerics.precision import Recent
from ..riggings.published import Maxima
from ..riggings.reading import PUBLISHED
from ..solver.costs import MAX_SECONDS, check_solvable, estimated_seconds, is_solvable, part_size
from .batch import Batch, rules_of
from .census import Summary, take_census
from .parts import solve_part
from .stream import Piece, Solutions
from .workers import ordered_map


class SolvedSector(Solutions):
    r"""
    Every solution of ``sector``, solved and checked when this is made.

    INPUT:

    - ``jobs`` -- the number of processes; by default one for each core
    - ``by_flip`` -- whether to follow only one of a solution and its flip
    - ``patience`` -- the seconds of one core that the maxima may cost beyond the sector

    A configuration selects words by their label, but `M` is taken over the solutions whose
    strings give it. Where the two differ, `M` comes from all solutions with this shape.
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
        by_flip = by_flip and sector.partitions is None and sector.length <= 64
        by_flip &= sector.chain.is_uniform and features.FLIP.serves(sector.chain)
        self._shelf = _Shelf(sector, keeps_words=by_flip)
        self.maxima = take_census(sector, self._shelf, self._solving(jobs, by_flip)).maxima
        self._orders = self._shelf.orders()
        wanted = sector.partitions
        if PUBLISHED in rules_of(sector.chain) and wanted and tuple(self.maxima) != wanted:
            self.maxima = self._maxima_of_shape(jobs, patience)

    def pieces(self, lines: int) -> list[Piece]:
        return [
            Piece(len(positions), partial(self._batches_at, shape, positions))
            for shape, order in self._orders.items()
            for positions in np.split(order, range(lines, len(order), lines))
        ]

    def line(self, word: str) -> Batch:
        return self.batch_of([word]).with_maxima(self.maxima)

    def batch_of(self, words: list[str]) -> Batch:
        """Return the batch of some words of one shape, without the published rule."""
        shape = self.sector.chain.shape_of(words[0])
        ranks = list(map(self.sector.of_shape(shape).rank, words))
        return self._shelf.stores[shape].take(self._orders[shape][ranks])

    def _batches_at(self, shape: Shape, positions: np.ndarray) -> list[Batch]:
        return [self._shelf.stores[shape].take(positions)]

    def _solving(self, jobs: int | None, by_flip: bool) -> Iterator[tuple[int, Summary]]:
        """Solve each part and put it on the shelf; the workers make the summaries too."""
        solve = partial(_solve_and_sum_up, by_flip=by_flip)
        parts = list(self.sector.parts(part_size(self.sector)))
        with stage(self.sector.count(), "solving") as advance:
            for number, results in enumerate(ordered_map(solve, parts, jobs)):
                for batch, summary in results:
                    self._shelf.add(number, batch)
                    yield number, summary
                    advance(len(batch))

    def _maxima_of_shape(self, jobs: int | None, patience: float) -> Maxima:
        wider = Sector(self.sector.chain, shape=self.sector.shape)
        if is_solvable(wider, seconds=patience):
            return SolvedSector(wider, jobs).maxima
        warnings.warn(
            f"the strings of some solutions of {self.sector} give another configuration, so the "
            f"maxima of the Kirillov-Sakamoto rule need all of {wider}, which takes too long",
            RuleWarning,
            stacklevel=3,
        )
        return {}


def _solve_and_sum_up(part: Part, by_flip: bool) -> list[tuple[Batch, Summary]]:
    return [(batch, Summary.of(batch)) for batch in solve_part(part, by_flip)]


class _Shelf:
    """A store for each shape, in which the parts lie as they came."""

    def __init__(self, sector: Sector, keeps_words: bool) -> None:
        in_memory = sector.count() <= MOST_IN_MEMORY
        self.stores = {shape: Store[Batch](in_memory) for shape in sector.shapes()}
        self._places: dict[tuple[int, Shape], range] = {}
        self._words: dict[Shape, list[Words]] = {shape: [] for shape in self.stores}
        self._keeps_words = keeps_words

    def add(self, number: int, batch: Batch) -> None:
        self._places[number, batch.shape] = self.stores[batch.shape].append(batch)
        if self._keeps_words:
            self._words[batch.shape].append(batch.words)

    def summaries(self) -> Iterator[tuple[int, Summary]]:
        return ((place[0], Summary.of(self.batch(*place))) for place in self._places)

    def batch(self, number: int, shape: Shape) -> Batch:
        return self.stores[shape].take(self._places[number, shape])

    def replace(self, number: int, batch: Batch) -> None:
        self.stores[batch.shape].put(self._places[number, batch.shape].start, batch)

    def orders(self) -> dict[Shape, np.ndarray]:
        """Return the positions in each store by rank, since the flips came out of order."""
        orders = {}
        for shape, store in self.stores.items():
            words = self._words.pop(shape)
            order = (
                np.argsort(np.concatenate(words), kind="stable") if words else np.arange(len(store))
            )
            orders[shape] = order.astype(np.int32)
        return orders


_known: Recent[Maxima] = Recent(256)


def maxima_for(batch: Batch, jobs: int | None = None, patience: float = MAX_SECONDS) -> Maxima:
    """
    Return the maxima that the published rule needs for one solution.

    It is a ``TooLargeError`` if they would take one core more than ``patience`` seconds.
    """
    features.PUBLISHED_RULE.require(batch.chain, "the Kirillov-Sakamoto rule")
    sector = Sector.around(batch.chain, batch.word())
    if not (maxima := _known.get(sector) or {}):
        if patience >= MAX_SECONDS:
            check_solvable(sector)
        elif sector.count() > 1 and estimated_seconds(sector) > patience:
            raise TooLargeError(
                f"the Kirillov-Sakamoto rule needs all {count_text(sector.count())} solutions of "
                f'{sector}, which takes more than a few minutes: use rule="local", or pass force=True'
            )
        if maxima := SolvedSector(sector, jobs, patience=patience).maxima:
            _known.put(sector, maxima)
    return maxima
