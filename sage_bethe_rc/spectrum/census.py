r"""
The checks that need all solutions of a sector

Each path is checked by its momentum. The census adds that the solutions are as many as they
should be, that no two are the same, that their energies add up to the traces of `H` and `H^2`, and
their transfer eigenvalues to the trace of the transfer matrix. On the way it finds the maxima of
the published rule.

EXAMPLES::

    sage: from dataclasses import replace
    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.spectrum.census import Census, Summary
    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: census = Census(Sector.checked(4, 2))
    sage: for number, batch in enumerate(map(solve_spin_half, ["1122", "1212"])):
    ....:     census.add(number, Summary.of(replace(batch, energy=batch.energy * 0r - 2r)))
    sage: census.require_sound(None)
    Traceback (most recent call last):
    ...
    sage_bethe_rc.errors.SolveError: the solutions of length 4 with 2 magnons give tr H^2 = 8.0, not 10.0
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ..equations.transfer import probed_sum, probed_terms
from ..errors import SolveError
from ..model.sectors import Sector
from ..model.traces import Moments, traces
from ..model.words import Shape, Words
from ..riggings.published import Maxima, maxima_of, merged
from ..riggings.reading import PUBLISHED
from .batch import Batch, rules_of
from .distinct import Buckets, prints_of, require_distinct
from .parts import solve_again

# Twice what the rounding of each energy, of its square and of their sum can come to.
_TOLERANCE = 1e-15
# The terms of a transfer eigenvalue are products of many roots, and have poles that cancel.
_TRANSFER_TOLERANCE = 1e-12


class Summary(NamedTuple):
    """The little that the census needs to know of a batch."""

    shape: Shape
    maxima: Maxima
    #: ``None`` on a chain that has no energy.
    moments: Moments | None
    #: The sum of the transfer eigenvalues at one point, and the scale of its rounding error.
    transfer: NDArray[np.complex128]
    prints: NDArray[np.complex128]

    @classmethod
    def of(cls, batch: Batch) -> Summary:
        """Return the summary of a batch."""
        maxima = (
            maxima_of(batch.phases, batch.strings) if PUBLISHED in rules_of(batch.chain) else {}
        )
        moments = None if batch.energy is None else Moments.of(batch.energy)
        terms = probed_terms(batch.phases)
        sizes = abs(terms).sum(axis=1)
        transfer = np.array([terms.sum(), (sizes * (1 + sizes)).sum()])
        return cls(batch.shape, maxima, moments, transfer, prints_of(batch.phases))


class Shelf(Protocol):
    """Where solved parts wait, each by its number, until the census is over."""

    def summaries(self) -> Iterable[tuple[int, Summary]]:
        """Yield the summary of each batch, with the number of its part."""

    def batch(self, number: int, shape: Shape) -> Batch:
        """Return the batch of a part that has this shape."""

    def replace(self, number: int, batch: Batch) -> None:
        """Keep ``batch`` in place of the part's batch with the same shape."""


class Census:
    """The sums over the solutions of ``sector`` so far; see :class:`.Buckets` for ``directory``."""

    def __init__(self, sector: Sector, directory: Path | None = None) -> None:
        self.sector = sector
        self.maxima: Maxima = {}
        self.counts: Counter[Shape] = Counter()
        self.moments: dict[Shape, Moments] = {}
        self._transfer: dict[Shape, np.ndarray] = defaultdict(partial(np.zeros, 2, complex))
        self._buckets = Buckets(sector, directory)
        self._twins: list[tuple[Shape, np.ndarray]] | None = None

    def add(self, number: int, summary: Summary) -> None:
        """Count a batch of the part with this number."""
        self.maxima = merged([self.maxima, summary.maxima])
        self.counts[summary.shape] += len(summary.prints)
        self._transfer[summary.shape] += summary.transfer
        if summary.moments is not None:
            self.moments[summary.shape] = (
                self.moments.get(summary.shape, Moments()) + summary.moments
            )
        self._buckets.add(number, summary.shape, summary.prints)

    def twins(self) -> list[tuple[Shape, np.ndarray]]:
        """Return the solutions that coincide, as :meth:`.Buckets.twins` does, once all are added."""
        if self._twins is None:
            self._twins = list(self._buckets.twins())
        return self._twins

    def require_sound(self, batch_of: Callable[[int, Shape], Batch]) -> None:
        """Raise a ``SolveError`` unless all checks pass; ``batch_of`` is :meth:`Shelf.batch`."""
        for shape, entries in self.twins():
            require_distinct(_words_on(entries, shape, batch_of), entries["print"])
        for shape in self.sector.shapes():
            part, found = self.sector.of_shape(shape), self.counts[shape]
            if found != part.count():
                raise SolveError(f"{part} has {part.count()} solutions, but {found} were found")
            if part.partitions is None:
                self._require_traces(part, shape)

    def _require_traces(self, part: Sector, shape: Shape) -> None:
        if found := self.moments.get(shape):
            exact = traces(part.chain.paths, shape)
            for name, value, wanted in zip(("H", "H^2"), (found.first, found.second), exact):
                if abs(value - wanted) > _TOLERANCE * (abs(wanted) + found.count):
                    raise SolveError(
                        f"the solutions of {part} give tr {name} = {float(value)}, not {float(wanted)}"
                    )
        (total, scale), trace = self._transfer[shape], probed_sum(part.chain, shape)
        if not abs(total - trace) <= _TRANSFER_TOLERANCE * scale.real:
            raise SolveError(
                f"the transfer eigenvalues of {part} add up to {total:.12g}, not {trace:.12g}"
            )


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
        for shape, entries in census.twins():
            mended = solve_again(sector.chain, _words_on(entries, shape, shelf.batch))
            for number in np.unique(entries["part"]).tolist():
                batch, is_here = shelf.batch(number, shape), entries["part"] == number
                batch.put(entries["index"][is_here], mended.take(is_here))
                shelf.replace(number, batch)
        census = counted(shelf.summaries())
    census.require_sound(shelf.batch)
    return census


def _words_on(entries: np.ndarray, shape: Shape, batch_of: Callable[[int, Shape], Batch]) -> Words:
    places = entries[["part", "index"]].tolist()
    return np.array([batch_of(number, shape).words[index] for number, index in places])
