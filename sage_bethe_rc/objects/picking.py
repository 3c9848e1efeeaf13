r"""
Ways to pick solutions from their set

EXAMPLES::

    sage: from sage_bethe_rc import BetheSolutions
    sage: [s.energy(prec=20) for s in BetheSolutions(8).lowest(3, momentum=0)]
    [-5.6511, -3.8019, -3.0000]
"""

from __future__ import annotations

from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any

from .. import sage_library  # noqa: F401
from .._support.limits import checked_truth
from ..algebra.sage_numbers import ball_around
from ..errors import InputError, TooLargeError
from ..model.sectors import Sector
from ..spectrum.chosen import (
    checked_count,
    checked_momentum,
    filtered,
    lowest_of,
    solve_momentum,
    word_of_quantum_numbers,
)
from ..spectrum.stream import LINES_PER_BATCH, Solutions
from .crystals import plain

from sage.combinat.partition import Partition

#: All of 64 sites fits.
MAX_CONFIGURATIONS = 50_000


class PickingMethods:
    """The methods of a set of solutions that give some of them."""

    if TYPE_CHECKING:
        _sector: Sector
        _catalogue: Any
        element_class: Any

        def coupling(self) -> Any: ...

        def from_word(self, word: Any) -> Any: ...

        def _solved(self, jobs: Any = None) -> Solutions: ...

    def select(self, momentum: Any = None, singular: Any = None, jobs: Any = None) -> list[Any]:
        r"""
        Return the list of the solutions that have the given properties.

        INPUT:

        - ``momentum`` -- (optional) in units of `2\pi/N`; only words that have it are followed
        - ``singular`` -- (optional) ``True`` or ``False``
        - ``jobs`` -- (optional) the number of processes that solve

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(6).select(momentum=3, singular=True)
            [Bethe solution 111221]
        """
        singular = None if singular is None else checked_truth(singular, "singular")
        solutions = self._with_momentum(momentum, jobs)
        if singular is not None:
            solutions = filtered(solutions, lambda b: b.phases.singular.any(axis=1) == singular)
        return self._elements(solutions)

    def lowest(
        self, count: Any, momentum: Any = None, ties: bool = False, jobs: Any = None
    ) -> list[Any]:
        r"""
        Return the ``count`` solutions of lowest energy, with the coupling of the set.

        Nothing is guessed: every solution is solved, or the request is refused. A multiplet is
        one solution. Those of one level come in the order of the set; energies that agree
        to 60 places count as one level.

        INPUT:

        - ``momentum``, ``jobs`` -- as for :meth:`select`
        - ``ties`` -- whether to go on to the end of the last level, and not cut it at ``count``

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(5).lowest(1), BetheSolutions(5).lowest(1, ties=True)
            ([Bethe solution 11212], [Bethe solution 11212, Bethe solution 12121])
            sage: BetheSolutions(5, coupling=-1).lowest(1)
            [Bethe solution 11111]
        """
        count, sign = checked_count(self._sector, count), _sign_of(self.coupling())
        return self._elements(lowest_of(self._with_momentum(momentum, jobs), count, sign, ties))

    def configurations(self) -> list[Any]:
        r"""
        Return the configurations of the labels, as partitions; nothing is solved.

        Past SU(2), each is a list with the partition of each level.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(6).configurations()
            [[], [1], [2], [1, 1], [3], [2, 1], [1, 1, 1]]
        """
        chain = self._sector.chain
        found = listed_configurations(self._sector)
        levels = [list(map(Partition, chain.by_level(nu))) for nu in found]
        return levels if chain.su > 2 else [only for (only,) in levels]

    def from_quantum_numbers(self, numbers: Any) -> Any:
        r"""
        Return the solution whose roots are all 1-strings, with these quantum numbers `J`.

        They come in any order, all differ, and run from `-(N - \ell - 1)/2` to `(N - \ell - 1)/2`
        in steps of 1.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(6).from_quantum_numbers([-1, 0, 1])
            Bethe solution 121212
            sage: BetheSolutions(100).from_quantum_numbers([-5/2, 41/2]).quantum_numbers()
            [41/2, -5/2]
        """
        return self.from_word(word_of_quantum_numbers(self._sector.chain, plain(numbers)))

    def _with_momentum(self, momentum: Any, jobs: Any) -> Solutions:
        if momentum is None:
            return self._solved(jobs)
        momentum = checked_momentum(self._sector, momentum)
        if self._catalogue is None:
            return solve_momentum(self._sector, momentum, jobs)
        return filtered(self._catalogue, lambda batch: batch.momentum == momentum)

    def _elements(self, solutions: Solutions) -> list[Any]:
        return [
            self.element_class(self, batch.word(line), partial(batch.take, [line]))
            for piece in solutions.pieces(LINES_PER_BATCH)
            for batch in piece.batches()
            for line in range(len(batch))
        ]


def listed_configurations(sector: Sector) -> list[Any]:
    """Return the configurations of a sector, unless they are too many to list."""
    found = list(islice(sector.configurations(), MAX_CONFIGURATIONS + 1))
    if len(found) > MAX_CONFIGURATIONS:
        raise TooLargeError(f"{sector} has over {MAX_CONFIGURATIONS:,} configurations")
    return found


def _sign_of(coupling: Any) -> int:
    ball = ball_around(coupling, 256)
    if ball is not None and ball.imag.is_zero():
        if ball.is_zero():
            return 0
        if not ball.contains(0):
            return 1 if ball > 0 else -1
    raise InputError(f"the coupling {coupling} has no known sign, so no energy is the lowest")
