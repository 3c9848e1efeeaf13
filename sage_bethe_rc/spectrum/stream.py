r"""
A sector inside a larger one that is already solved, such as a catalogue

EXAMPLES::

    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.spectrum.sector import SolvedSector
    sage: from sage_bethe_rc.spectrum.selection import Selection
    sage: some = Selection(SolvedSector(Sector.checked(8)), Sector.checked(8, configuration=[2, 1]))
    sage: sum(some.map(len))
    15
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeVar

from ..errors import InputError
from ..model.kkr import rigged_of_words
from ..model.sectors import Sector
from .batch import Batch
from .sector import Solutions

Result = TypeVar("Result")


class Selection(Solutions):
    """The solutions of ``whole`` that belong to ``sector``; the maxima stay those of the whole."""

    def __init__(self, whole: Solutions, sector: Sector) -> None:
        outer = whole.sector
        if (
            outer.length != sector.length
            or outer.magnons not in (None, sector.magnons)
            or outer.configuration not in (None, sector.configuration)
        ):
            raise InputError(f"the catalogue is of {outer}, not of {sector}")
        self._whole, self.sector, self.maxima = whole, sector, whole.maxima

    def map(self, function: Callable[[Batch], Result], jobs: int | None = None) -> Iterator[Result]:
        """Yield ``function`` of each batch."""

        def on_selected(batch: Batch) -> list[Result]:
            if batch.magnons not in self.sector.magnon_range():
                return []
            if rows := self.sector.configuration:
                labels = rigged_of_words(batch.words)[0]
                batch = batch.take((labels[:, : len(rows)] == rows).all(axis=1))
            return [function(batch)] if len(batch) else []

        for results in self._whole.map(on_selected, jobs):
            yield from results

    def line(self, word: str) -> Batch:
        """Return the batch of one word."""
        return self._whole.line(word)
