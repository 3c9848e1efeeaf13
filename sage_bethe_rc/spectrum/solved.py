r"""
All solutions of a sector

EXAMPLES::

    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.spectrum.sector import SolvedSector
    sage: solved = SolvedSector(Sector.checked(12, configuration=[3, 2, 1]))
    sage: [quarters / 4 for quarters in solved.maxima[3, 2, 1]]
    [21/2, 8, 7/2]
    sage: next(solved.batches()).reading.answer("kirillov-sakamoto", 10)
    ((3, 0), (2, 1), (1, 3))
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..errors import RuleWarning, SolveError
from ..model.sectors import Part, Sector
from ..model.words import Words
from ..parallel import Progress, ordered_map
from ..riggings.published import Maxima, maxima_of, merged
from .batch import Batch
from .cost import check_solvable
from .distinct import coinciding, fingerprints
from .solve import require_distinct, solve_again, solve_part, uses_tree
from .store import Store

Result = TypeVar("Result")

LINES_PER_BATCH = 2048


class Solutions(Protocol):
    """A solved sector, in memory or on disk."""

    sector: Sector
    #: The paper's `M`, over the whole sector.
    maxima: Maxima

    def map(self, function: Callable[[Batch], Result], jobs: int | None = None) -> Iterator[Result]:
        """Yield ``function`` of each batch, with both rules applied, computed on many cores."""

    def line(self, word: str) -> Batch:
        """Return the batch of one word, with both rules applied."""

    def batches(self) -> Iterator[Batch]:
        """Yield the batches in the order of :meth:`map`, with both rules applied."""
        return self.map(lambda batch: batch, jobs=1)


class SolvedSector(Solutions):
    r"""
    Every solution of ``sector``, solved when this is made, and checked to be distinct.

    INPUT:

    - ``jobs`` -- the number of processes; by default one for each core
    - ``progress`` -- called with the number of solutions that were just solved
    - ``by_flip`` -- whether to follow only one of a solution and its flip

    A configuration selects words by their label. Those whose strings give another
    configuration are listed in ``strays``, and then the published rule gives no answers.
    """

    def __init__(
        self,
        sector: Sector,
        jobs: int | None = None,
        progress: Progress | None = None,
        by_flip: bool = True,
    ) -> None:
        check_solvable(sector)
        self.sector = sector
        self.maxima: Maxima = {}
        self.strays: list[str] = []
        by_flip = by_flip and sector.configuration is None and sector.length <= 64
        self._levels = {
            magnons: _Level(Sector(sector.length, magnons, sector.configuration), by_flip)
            for magnons in sector.magnon_range()
        }
        parts = list(sector.parts(part_size(sector)))
        for results in ordered_map(partial(_solve, by_flip=by_flip), parts, jobs):
            for batch, maxima, prints in results:
                self._levels[batch.magnons].add(batch, prints)
                self._note(batch, maxima)
                if progress is not None:
                    progress(len(batch))
        for level in self._levels.values():
            if (mended := level.finish()) is not None:
                self._note(mended, maxima_of(mended.phases, mended.strings))
        if self.strays:
            self.maxima = {}
            warnings.warn(self.report_of_strays(), RuleWarning, stacklevel=2)

    def map(
        self,
        function: Callable[[Batch], Result],
        jobs: int | None = None,
        lines: int = LINES_PER_BATCH,
    ) -> Iterator[Result]:
        """Yield ``function`` of each batch of at most ``lines`` solutions, in order."""
        blocks = [
            (level.store, level.order[start : start + lines])
            for level in self._levels.values()
            for start in range(0, len(level.order), lines)
        ]
        if lines == LINES_PER_BATCH and self.sector.count() <= 2 * lines:
            jobs = 1
        return ordered_map(
            lambda block: function(block[0].take(block[1]).with_maxima(self.maxima)), blocks, jobs
        )

    def line(self, word: str) -> Batch:
        """Return the batch of one word of the sector, with both rules applied."""
        level = self._levels[word.count("2")]
        return level.store.take([level.order[level.sector.rank(word)]]).with_maxima(self.maxima)

    def report_of_strays(self) -> str:
        """Return a sentence on the solutions whose strings contradict their label."""
        return (
            f"the strings of {len(self.strays)} of the solutions of {self.sector} give another "
            f"configuration, first those of the word {self.strays[0]}, so the maxima of the "
            "Kirillov-Sakamoto rule are not known"
        )

    def _note(self, batch: Batch, maxima: Maxima) -> None:
        self.maxima = merged([self.maxima, maxima])
        wanted = self.sector.configuration
        if wanted is not None and set(maxima) != {wanted}:
            found, index = batch.strings.configurations()
            is_stray = np.array([nu != wanted for nu in found])[index]
            self.strays += [word.decode() for word in batch.words[is_stray].tolist()]


def part_size(sector: Sector) -> int:
    r"""
    Return the most solutions in one unit of work; it does not depend on the number of jobs.

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.spectrum.sector import part_size
        sage: part_size(Sector.checked(100, 2))
        32
    """
    if not uses_tree(sector.length):
        return 32
    return 512 if sector.length > 28 else 4096 if sector.count() < 10**5 else 8192


def _solve(part: Part, by_flip: bool) -> list[tuple[Batch, Maxima, NDArray[np.complex128]]]:
    return [
        (batch, maxima_of(batch.phases, batch.strings), fingerprints(batch.phases.roots))
        for batch in solve_part(part, by_flip)
    ]


class _Level:
    """The solutions with one number of magnons, as they arrive."""

    def __init__(self, sector: Sector, is_shuffled: bool) -> None:
        self.sector, self.store = sector, Store(sector.count())
        self._prints: list[NDArray[np.complex128]] = []
        self._words: list[Words] | None = [] if is_shuffled else None

    def add(self, batch: Batch, prints: NDArray[np.complex128]) -> None:
        self.store.append(batch)
        self._prints.append(prints)
        if self._words is not None:
            self._words.append(batch.words)

    def finish(self) -> Batch | None:
        """Settle the order and check the whole level; return what had to be solved again."""
        if self.store.filled != self.sector.count():
            raise SolveError(f"{self.store.filled} solutions were found for {self.sector}")
        self.order = np.arange(self.store.filled)
        if self._words is not None:
            self.order = np.argsort(np.concatenate(self._words), kind="stable")
        prints = np.concatenate(self._prints)
        self._words, self._prints = None, []
        twins = coinciding(prints)
        if not len(twins):
            return None
        mended = solve_again(self.store.take(twins).words)
        for line, position in enumerate(twins.tolist()):
            self.store.put(position, mended.take([line]))
        prints[twins] = fingerprints(mended.phases.roots)
        twins = coinciding(prints)
        if len(twins):
            require_distinct(self.store.take(twins).words, prints[twins])
        return mended
