r"""
The published rule for one solution

That rule compares a solution with all others of its configuration, so those are solved
too. The maxima of recent sectors are kept.

EXAMPLES::

    sage: from sage_bethe_rc.spectrum.maxima import maxima_for
    sage: from sage_bethe_rc.spectrum.parts import solve_word
    sage: batch = solve_word("111122112")
    sage: batch.with_maxima(maxima_for(batch)).reading.answer("kirillov-sakamoto")
    ((2, Fraction(3, 2)), (1, 5))
    sage: maxima_for(solve_word("121122111222"))
    {(3, 2, 1): (42, 32, 14)}
"""

from __future__ import annotations

from ..batch import Batch
from ..costs import MAX_SECONDS, check_solvable, estimated_seconds
from ..errors import TooLargeError
from ..model.sectors import Sector
from ..recent import Recent
from ..riggings.published import Maxima
from ..wording import count_text
from .solved import SolvedSector

_known: Recent[Maxima] = Recent(256)


def maxima_for(batch: Batch, jobs: int | None = None, patience: float = MAX_SECONDS) -> Maxima:
    """
    Return the maxima that the published rule needs for one solution.

    It is a ``TooLargeError`` if they would take one core more than ``patience`` seconds.
    """
    batch.chain.require_plain("the Kirillov-Sakamoto rule")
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
