r"""
The checks that need all solutions of a sector

Each path is checked by its momentum. The census adds that the solutions are as many as they
should be, that no two are the same, and that their energies add up to the traces of `H` and
`H^2`. On the way it finds the maxima of the published rule.

EXAMPLES::

    sage: from dataclasses import replace
    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.spectrum.census import Census, Summary
    sage: from sage_bethe_rc.spectrum.parts import solve_word
    sage: census = Census(Sector.checked(4, 2))
    sage: for number, batch in enumerate(map(solve_word, ["1122", "1212"])):
    ....:     census.add(number, Summary.of(replace(batch, energy=batch.energy * 0r - 2r)))
    sage: census.require_sound(None)
    Traceback (most recent call last):
    ...
    sage_bethe_rc.errors.SolveError: the solutions of length 4 with 2 magnons give tr H^2 = 8.0, not 10.0
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ..batch import Batch
from ..errors import SolveError
from ..model.sectors import Sector
from ..model.traces import Moments
from ..model.words import Words
from ..riggings.published import Maxima, maxima_of, merged
from .distinct import fingerprints, require_distinct
from .parts import solve_again
from .piles import Piles

# Twice what the rounding of each energy, of its square and of their sum can come to.
_TOLERANCE = 1e-15


class Summary(NamedTuple):
    """The little that the census needs to know of a batch."""

    magnons: int
    maxima: Maxima
    moments: Moments
    prints: NDArray[np.complex128]

    @classmethod
    def of(cls, batch: Batch) -> Summary:
        """Return the summary of a batch."""
        maxima = maxima_of(batch.phases, batch.strings) if batch.chain.is_plain else {}
        prints = fingerprints(batch.phases.roots)
        return cls(batch.magnons, maxima, Moments.of(batch.energy), prints)


class Shelf(Protocol):
    """Where solved parts wait, each by its number, until the census is over."""

    def summaries(self) -> Iterable[tuple[int, Summary]]:
        """Yield the summary of each batch, with the number of its part."""

    def batch(self, number: int, magnons: int) -> Batch:
        """Return the batch of a part that has these magnons."""

    def replace(self, number: int, batch: Batch) -> None:
        """Keep ``batch`` in place of the part's batch with the same magnons."""


class Census:
    """The sums over the solutions of ``sector`` so far; see :class:`.Piles` for ``directory``."""

    def __init__(self, sector: Sector, directory: Path | None = None) -> None:
        self.sector = sector
        self.maxima: Maxima = {}
        self.moments: dict[int, Moments] = defaultdict(Moments)
        self._piles = Piles(sector, directory)
        self._twins: list[tuple[int, np.ndarray]] | None = None

    def add(self, number: int, summary: Summary) -> None:
        """Count a batch of the part with this number."""
        self.maxima = merged([self.maxima, summary.maxima])
        self.moments[summary.magnons] += summary.moments
        self._piles.add(number, summary.magnons, summary.prints)

    def twins(self) -> list[tuple[int, np.ndarray]]:
        """Return the solutions that coincide, as :meth:`.Piles.twins` does, once all are added."""
        if self._twins is None:
            self._twins = list(self._piles.twins())
        return self._twins

    def require_sound(self, batch_of: Callable[[int, int], Batch]) -> None:
        """Raise a ``SolveError`` unless all checks pass; ``batch_of`` is :meth:`Shelf.batch`."""
        for magnons, cards in self.twins():
            require_distinct(_words_on(cards, magnons, batch_of), cards["print"])
        for level in self.sector.levels():
            found = self.moments[level.magnon_range()[0]]
            if found.count != level.count():
                raise SolveError(
                    f"{level} has {level.count()} solutions, but {found.count} were found"
                )
            if level.configuration is None:
                _require_traces(level, found)


def take_census(
    sector: Sector,
    shelf: Shelf,
    summaries: Iterable[tuple[int, Summary]] | None = None,
    directory: Path | None = None,
) -> Census:
    """
    Return the census of the solutions on ``shelf``, or raise a ``SolveError``.

    Solutions that coincide are first solved again. ``summaries`` may spare reading the shelf.
    """

    def counted(summaries: Iterable[tuple[int, Summary]]) -> Census:
        census = Census(sector, directory)
        for number, summary in summaries:
            census.add(number, summary)
        return census

    census = counted(summaries or shelf.summaries())
    if census.twins():
        for magnons, cards in census.twins():
            mended = solve_again(_words_on(cards, magnons, shelf.batch), sector.chain)
            for number in np.unique(cards["part"]).tolist():
                batch, is_here = shelf.batch(number, magnons), cards["part"] == number
                batch.put(cards["line"][is_here], mended.take(is_here))
                shelf.replace(number, batch)
        census = counted(shelf.summaries())
    census.require_sound(shelf.batch)
    return census


def _words_on(cards: np.ndarray, magnons: int, batch_of: Callable[[int, int], Batch]) -> Words:
    places = cards[["part", "line"]].tolist()
    return np.array([batch_of(number, magnons).words[line] for number, line in places])


def _require_traces(level: Sector, found: Moments) -> None:
    exact = level.chain.traces(level.magnon_range()[0])
    for name, value, wanted in ("H", found.first, exact.first), ("H^2", found.second, exact.second):
        if abs(value - wanted) > _TOLERANCE * (abs(wanted) + exact.count):
            raise SolveError(
                f"the solutions of {level} give tr {name} = {float(value)}, not {float(wanted)}"
            )
