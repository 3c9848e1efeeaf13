r"""
What a sector costs, and which sectors are too large to ask for

EXAMPLES::

    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.spectrum.cost import check_solvable
    sage: check_solvable(Sector.checked(60, 1))
    sage: check_solvable(Sector.checked(60))
    Traceback (most recent call last):
    ...
    sage_bethe_rc.errors.TooLargeError: length 60 has 118,264,581,564,861,424 solutions, too many to solve in one run: ask for few magnons, one configuration or one state
"""

from __future__ import annotations

from decimal import Decimal

from .errors import TooLargeError
from .model.sectors import Sector
from .spectrum import state
from .spectrum.solve import uses_tree

#: All of 24 sites fits.
MAX_SOLUTIONS = 3_000_000
#: On one core.
MAX_SECONDS = 4 * 3600
#: A catalogue is for sectors that a cluster can finish; all of 32 sites fits.
MAX_CATALOGUE_SOLUTIONS = 10**9
MAX_CATALOGUE_LENGTH = 40


def estimated_seconds(sector: Sector, digits: int = 15) -> float:
    r"""
    Return roughly how long one core takes to solve a sector.

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.spectrum.cost import estimated_seconds
        sage: 1 < estimated_seconds(Sector.checked(20)) < estimated_seconds(Sector.checked(22))
        True
    """
    length, magnons = sector.length, sector.magnon_range()[-1]
    rows = sector.configuration
    alone = state.estimated_seconds(length, magnons, None if rows is None else len(rows) == magnons)
    if not uses_tree(length):
        each = alone
    else:
        # Words of one configuration share few prefixes, and long chains lose more paths.
        each = 1e-4 * (length / 20) ** 3 * (1 if rows is None else 4)
        each += alone * (max(0, length - 24) / 8) ** 4
    if digits > 18:
        each += alone * (1 + (digits / 300) ** 1.6)
    return min(sector.count(), 10**100) * each


def check_solvable(sector: Sector, digits: int = 15) -> None:
    r"""
    Raise a ``TooLargeError`` if a sector cannot be finished in one run.

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.spectrum.cost import check_solvable
        sage: check_solvable(Sector.checked(26))
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.TooLargeError: length 26 has 10,400,600 solutions, too many to solve in one run: write a catalogue, or ask for few magnons, one configuration or one state
    """
    count = sector.count()
    if count > MAX_SOLUTIONS or (count > 1 and estimated_seconds(sector, digits) > MAX_SECONDS):
        advice = "ask for few magnons, one configuration or one state"
        if count <= MAX_SOLUTIONS and estimated_seconds(sector) <= MAX_SECONDS:
            advice = "ask for fewer digits, few magnons, one configuration or one state"
        elif (
            count <= MAX_CATALOGUE_SOLUTIONS
            and sector.length <= MAX_CATALOGUE_LENGTH
            and not sector.configuration
        ):
            advice = f"write a catalogue, or {advice}"
        shown = f"{count:,}" if count < 10**21 else f"{Decimal(count):.2e}"
        raise TooLargeError(
            f"{sector} has {shown} solutions, too many to solve in one run: {advice}"
        )
    state.check_reachable(sector.unrank(count - 1))
