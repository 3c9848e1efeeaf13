r"""
A sector's solutions, by configuration and in the paper's order

EXAMPLES::

    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.pictures.atlas import chapters_of
    sage: from sage_bethe_rc.spectrum.solved import SolvedSector
    sage: [chapter.heading() for chapter in chapters_of(SolvedSector(Sector.checked(9, 3)))]
    ['ν = (3): 4 solutions', 'ν = (2, 1): 24 solutions; the Kirillov–Sakamoto rule differs from KKR on 2', 'ν = (1, 1, 1): 20 solutions']
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from .._support.wording import PLACES, counted
from ..errors import TooLargeError
from ..model.configurations import Partition, listing_order
from ..model.sectors import Sector
from ..riggings.reading import RULE_NAMES
from ..solver.costs import check_solvable, is_solvable
from ..spectrum.stream import Solutions
from .card import Card, cards_of, configuration_text, printed

#: All of 16 sites fits.
MAX_ATLAS_SOLUTIONS = 13_000
#: Of solving, on one core.
_MAX_SOLVING_SECONDS = 1800

KEY = (
    "Solutions are filed under the configuration ν of their KKR label. Within it they share their "
    "axes, and are numbered as the real part of the longest string falls.",
    "Each root has its quantum number J. The roots of a string are joined and share a colour, and "
    "1-strings are black. A singular pair ±i/2 is drawn hollow, and has no J.",
    "A diagram has its vacancy numbers on the left and its riggings on the right, and under it "
    "stands what gave it. The two rules see the roots alone; the KKR label comes from the word. "
    "A rule's answer that is not the label has its own diagram, in red.",
    f"Roots and energies are rounded to {PLACES} places. Momentum is in units of 2π/N.",
)


class Chapter(NamedTuple):
    """The solutions with one configuration."""

    configuration: Partition
    cards: list[Card]

    def name(self) -> str:
        """Return the configuration."""
        return f"ν = {configuration_text(self.configuration)}"

    def heading(self) -> str:
        """Return the configuration, and how the rules fare on it."""
        return f"{self.name()}: {tally(self.cards)}"


def chapters_of(
    solved: Solutions, energy_name: str = "E", jobs: int | None = None
) -> list[Chapter]:
    r"""
    Return the chapters by magnons. In each, the real part of the longest string falls.

    Of equally long strings the rightmost counts, and ties go to the next string.

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.pictures.atlas import chapters_of
        sage: from sage_bethe_rc.spectrum.solved import SolvedSector
        sage: [card.places() for card in chapters_of(SolvedSector(Sector.checked(4)))[1].cards]
        [[0.5], [0.0], [-0.5]]
    """
    found: dict[Partition, list[Card]] = {}
    for cards in solved.map(partial(cards_of, energy_name=energy_name), jobs, doing="reading"):
        for card in cards:
            found.setdefault(card.configuration, []).append(card)
    return [
        Chapter(nu, sorted(found[nu], key=Card.places, reverse=True))
        for nu in sorted(found, key=listing_order)
    ]


def tally(cards: Sequence[Card]) -> str:
    r"""
    Return the number of solutions, and of those on which a rule fails, guesses or is missing.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.atlas import tally
        sage: from sage_bethe_rc.pictures.card import cards_of
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: tally(cards_of(solve_spin_half("12")))
        '1 solution; the Kirillov–Sakamoto rule is not computed on 1'
    """
    counts = {
        f"the {name} rule differs from KKR": sum(rule in card.dissenters for card in cards)
        for rule, name in RULE_NAMES.items()
    }
    counts["the local rule only guesses"] = sum(card.is_undecided for card in cards)
    counts["the Kirillov-Sakamoto rule is not computed"] = sum(not c.has_published for c in cards)
    notes = [f"; {what} on {count:,}" for what, count in counts.items() if count]
    return printed(counted(len(cards), "solution") + "".join(notes))


def summary(chapters: Sequence[Chapter]) -> str:
    r"""
    Return the tally of all chapters, which also says so if all is well.

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.pictures.atlas import chapters_of, summary
        sage: from sage_bethe_rc.spectrum.solved import SolvedSector
        sage: summary(chapters_of(SolvedSector(Sector.checked(4))))
        '6 solutions; both rules give the KKR label on all.'
    """
    cards = [card for chapter in chapters for card in chapter.cards]
    agree = all(card.has_published and not card.dissenters for card in cards)
    return tally(cards) + "; both rules give the KKR label on all" * agree + "."


def most_pictures(sector: Sector, most: int = MAX_ATLAS_SOLUTIONS) -> int:
    r"""
    Return a limit on solutions that is lower where each has more than 8 roots to draw.

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.pictures.atlas import most_pictures
        sage: most_pictures(Sector.checked(16)), most_pictures(Sector.checked(200, 100))
        (13000, 1040)
    """
    return most * 8 // max(8, sector.magnon_range()[-1])


def check_drawable(sector: Sector, most: int, advice: str = "", is_solved: bool = False) -> None:
    r"""
    Raise a ``TooLargeError`` if a sector has more than ``most`` solutions, or is slow to solve.

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.pictures.atlas import check_drawable
        sage: check_drawable(Sector.checked(17), 13000r)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.TooLargeError: length 17 has 24,310 solutions, and at most 13,000 are drawn: ask for few magnons or one configuration
    """
    has = f"{sector} has {counted(sector.count(), 'solution')}"
    smaller = "one" if sector.configuration is None else "a smaller"
    advice = f"ask for few magnons or {smaller} configuration{advice}"
    if sector.count() > most:
        raise TooLargeError(f"{has}, and at most {most:,} are drawn: {advice}")
    if not is_solved:
        if not is_solvable(sector, seconds=_MAX_SOLVING_SECONDS):
            raise TooLargeError(f"{has}, which would take over half an hour to solve: {advice}")
        check_solvable(sector)
