r"""
One solution, with the published rule

That rule compares a solution with all others of its configuration, so those are solved
too. A few recent sectors are kept.

EXAMPLES::

    sage: from sage_bethe_rc.spectrum.single import maxima_for
    sage: from sage_bethe_rc.spectrum.solve import solve_word
    sage: batch = solve_word("111122112")
    sage: batch.with_maxima(maxima_for(batch)).reading.answer("kirillov-sakamoto")
    ((2, Fraction(3, 2)), (1, 5))
"""

from __future__ import annotations

import warnings

from ..errors import RuleError, RuleWarning
from ..model.configurations import Configuration
from ..model.kkr import configuration_of_word
from ..model.sectors import Sector
from ..parallel import Progress
from ..riggings.published import Maxima
from ..solver.recent import Recent
from .batch import Batch
from .sector import SolvedSector

_known: Recent[Maxima] = Recent(256)


def sector_around(batch: Batch) -> Sector:
    r"""
    Return the sector over which the published rule takes its maxima for one solution.

    The label chooses the words of that sector. If this solution's strings contradict its
    label the choice is unsound, and that is a ``RuleError``.

    EXAMPLES::

        sage: from sage_bethe_rc.spectrum.single import sector_around
        sage: from sage_bethe_rc.spectrum.solve import solve_word
        sage: print(sector_around(solve_word("111122112")))
        length 9 with configuration [2, 1]
    """
    word = batch.words[0].decode()
    strings: Configuration = batch.strings.configurations()[0][0]
    label = configuration_of_word(word)
    if strings != label:
        raise RuleError(
            f"the strings of the word {word} give the configuration {list(strings)} but its label "
            f"has {list(label)}, so the maxima of the Kirillov-Sakamoto rule are not known"
        )
    return Sector(len(word), batch.magnons, strings)


def is_known(sector: Sector) -> bool:
    r"""
    Return whether the maxima of a sector would cost nothing.

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.spectrum.single import is_known
        sage: is_known(Sector.checked(40, configuration=[5, 4]))
        False
    """
    return _known.get(str(sector)) is not None


def maxima_for(batch: Batch, jobs: int | None = None, progress: Progress | None = None) -> Maxima:
    r"""
    Return the maxima that the published rule needs for one solution, or raise a ``RuleError``.

    EXAMPLES::

        sage: from sage_bethe_rc.spectrum.single import maxima_for
        sage: from sage_bethe_rc.spectrum.solve import solve_word
        sage: maxima_for(solve_word("121122111222"))
        {(3, 2, 1): (42, 32, 14)}
    """
    sector = sector_around(batch)
    maxima = _known.get(str(sector))
    if maxima is None:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuleWarning)
            solved = SolvedSector(sector, jobs, progress)
        if solved.strays:
            raise RuleError(solved.report_of_strays())
        _known.put(str(sector), maxima := solved.maxima)
    return maxima
