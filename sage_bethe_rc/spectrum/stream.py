r"""
The stream of checked batches, which every consumer of a whole sector reads

EXAMPLES::

    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.spectrum.solved import SolvedSector
    sage: from sage_bethe_rc.spectrum.stream import Selection
    sage: some = Selection(SolvedSector(Sector.checked(8)), Sector.checked(8, configuration=[2, 1]))
    sage: sum(some.map(len))
    15
    sage: SolvedSector(Sector.checked(6)).certify()
    Certificate for length 6: 20 solutions
    Proved: each is a physical solution, and no two are the same.
    Proved: their roots, energies, momenta, every J and the order of the real parts.
    Proved: none is missing, by the count of Mukhin, Tarasov and Varchenko.
    Not covered: the word that each solution was given, and so its KKR label.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import partial
from math import ceil, log10
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from .._support.progress import stage
from ..errors import InputError
from ..model import features
from ..model.sectors import Sector
from ..riggings.published import Maxima
from ..solver.costs import affordable_size
from ..solver.kernel.proofs import is_in_reach
from .batch import Batch
from .workers import ordered_map

if TYPE_CHECKING:
    from ..proof.completeness import SectorCertificate

Result = TypeVar("Result")

BATCH_SIZE = 2048


def batch_size_in_balls(sector: Sector, digits: int = 0) -> int:
    """Return how many solutions make a unit of work if each goes through ball arithmetic."""
    # On longer chains the kernel leaves many of them to python-flint.
    if sector.length <= 26 and is_in_reach(sector.chain, digits):
        return 512
    return affordable_size(sector, 16, digits)


class Piece(NamedTuple):
    """A unit of work for a consumer: ``solutions`` of them, and how to get their batches."""

    solutions: int
    batches: Callable[[], list[Batch]]
    #: Whether another process can read them from a file. If not, a pickle takes them along.
    is_on_disk: bool = False

    def __reduce__(self) -> tuple[object, ...]:
        batches = self.batches if self.is_on_disk else partial(list, self.batches())
        return Piece, (self.solutions, batches, self.is_on_disk)


class Solutions(ABC):
    """A sector that has passed the census, in memory or on disk."""

    sector: Sector
    #: The paper's `M`.
    maxima: Maxima

    @abstractmethod
    def pieces(self, lines: int) -> list[Piece]:
        """Return the solutions in order, ``lines`` at a time if the storage allows that."""

    @abstractmethod
    def line(self, word: str) -> Batch:
        """Return the batch of one word, with both rules applied."""

    def map(
        self,
        function: Callable[[Batch], Result],
        jobs: int | None = None,
        lines: int = BATCH_SIZE,
        doing: str = "",
    ) -> Iterator[Result]:
        """
        Yield ``function`` of each batch, in order, computed by ``jobs`` processes.

        A batch has at most ``lines`` solutions, with both rules applied. The progress is shown
        under the name ``doing``.
        """
        results_of = partial(_results_of, function, self.maxima, lines)
        pieces = self.pieces(lines)
        total = sum(piece.solutions for piece in pieces)
        if lines == BATCH_SIZE and total <= 2 * lines:
            jobs = 1
        with stage(total, doing) as advance:
            for number, results in enumerate(ordered_map(results_of, pieces, jobs)):
                yield from results
                advance(pieces[number].solutions)

    def batches(self) -> Iterator[Batch]:
        """Yield the batches in order, with both rules applied."""
        return self.map(lambda batch: batch, jobs=1)

    def certify(self, bits: int = 53, jobs: int | None = None) -> SectorCertificate:
        """Prove that these are distinct physical solutions, and that none is missing."""
        from ..proof.completeness import conclude
        from .certifying import boxes_of

        features.FULL_CERTIFICATES.require(self.sector.chain, "the certificate of a whole sector")
        prove = partial(boxes_of, sector=self.sector, bits=bits)
        size = batch_size_in_balls(self.sector, ceil(bits * log10(2)))
        return conclude(self.sector, self.map(prove, jobs, size, "certifying"))


def _results_of(
    function: Callable[[Batch], Result], maxima: Maxima, size: int, piece: Piece
) -> list[Result]:
    batches = (batch.with_maxima(maxima) for batch in piece.batches())
    return [function(some) for batch in batches for some in batch.cut(size)]


class Selection(Solutions):
    """The solutions of ``whole`` that belong to ``sector``; the maxima stay those of the whole."""

    def __init__(self, whole: Solutions, sector: Sector) -> None:
        if not whole.sector.includes(sector):
            raise InputError(f"the catalogue is of {whole.sector}, not of {sector}")
        self._whole, self.sector, self.maxima = whole, sector, whole.maxima

    def pieces(self, lines: int) -> list[Piece]:
        pieces = self._whole.pieces(lines)
        return [piece._replace(batches=partial(_selected, self.sector, piece)) for piece in pieces]

    def line(self, word: str) -> Batch:
        return self._whole.line(word)


def _selected(sector: Sector, piece: Piece) -> list[Batch]:
    batches = [b for b in piece.batches() if b.shape in sector.shapes()]
    if (levels := sector.partitions) is not None:
        padded = [row for rows in levels for row in (*rows, *[0] * (sum(rows) - len(rows)))]
        return [b.take((b.labels()[0] == padded).all(axis=1)) for b in batches]
    return batches
