r"""
A sector that is solved only as far as it is asked for

Neighbours are solved together when the first of them is needed. Once all solutions with one
shape have been, they go through the census.

EXAMPLES::

    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.spectrum.on_demand import batches_on_demand
    sage: word, batch = list(batches_on_demand(Sector.checked(4, 1)))[2]
    sage: word, batch().words.tolist()
    ('1211', [b'1211'])
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from ..model.sectors import Part, Sector
from ..numerics.precision import one_at_a_time
from ..solver.costs import MAX_SOLUTIONS, neighbours
from .batch import Batch
from .census import Census, Summary
from .parts import solve_part


def batches_on_demand(sector: Sector) -> Iterator[tuple[str, Callable[[], Batch]]]:
    """Yield each word of ``sector`` in order, with a function that gives its batch."""
    for some in sector.by_shape():
        tally = _Tally(some)
        for part in some.parts(neighbours(some)):
            shared = _SharedPart(part, tally)
            for position, word in enumerate(part.words().tolist()):
                yield word.decode(), partial(shared.batch_at, position)


class _Tally:
    """The census of one shape, unless nobody could ask for all its solutions."""

    def __init__(self, sector: Sector) -> None:
        self._missing = sector.count()
        self._census = Census(sector) if self._missing <= MAX_SOLUTIONS else None
        self._parts: list[Part] = []

    def add(self, part: Part, batch: Batch) -> None:
        if self._census is not None:
            self._census.add(len(self._parts), Summary.of(batch))
            self._parts.append(part)
            self._missing -= len(batch)

    def check_if_whole(self) -> None:
        if self._census is not None and not self._missing:
            self._census.require_sound(lambda number, _: solve_part(self._parts[number])[0])
            self._census = None


@dataclass
class _SharedPart:
    part: Part
    tally: _Tally
    batch: Batch | None = None

    def batch_at(self, position: int) -> Batch:
        with one_at_a_time:
            if self.batch is None:
                (self.batch,) = solve_part(self.part)
                self.tally.add(self.part, self.batch)
            self.tally.check_if_whole()
        return self.batch.take([position])
