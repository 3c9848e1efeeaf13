r"""
From roots to strings

The roots are linked into ladders (:mod:`.ladders`). Where links are slack, the modes of the
roots overrule them (:mod:`.crowds`). Strings that break the exclusion principle are then
regrouped (:mod:`.exclusion`). What still is no rigged configuration is undecided.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..columns import Columns
from ..roots.phases import Phases
from .couplings import Couplings
from .crowds import gather_crowds
from .exclusion import part_twins
from .ladders import from_the_top, ladders_of, strings_of_ladders, truest_links
from .local import are_admissible
from .quartets import rung_deviations, split_numbers
from .strings import Indices, Quarters, Strings


@dataclass(frozen=True)
class Grouping(Columns):
    """The strings of solutions, with their numbers `4 I(S)`."""

    strings: Strings
    numbers: Quarters
    #: Whether the numbers are those of a rigged configuration.
    fits: NDArray[np.bool_]
    #: Whether the strings or the numbers are only a guess.
    is_guess: NDArray[np.bool_]

    @property
    def undecided(self) -> NDArray[np.bool_]:
        """Whether the rule has no sure answer."""
        return self.is_guess | ~self.fits


def group(phases: Phases, second_choice: float = 0) -> tuple[NDArray[np.intp], Grouping]:
    r"""
    Return a permutation of the roots, and the grouping of the roots so permuted.

    In each tier the strings are longest first, those of one length from right to left, each
    from its top. With ``second_choice``, a centre gives way to a real root at most that many
    times as far, where the numbers allow it.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.grouping import group
        sage: from sage_bethe_rc.spectrum.parts import solve_word
        sage: phases = solve_word("1111111111111111111221").phases
        sage: phases.roots.imag.tolist(), group(phases)[1].strings.size.tolist()
        ([[0.0, 0.0]], [[2, 2]])
    """
    downwards = from_the_top(phases)
    phases = phases.permuted(downwards)
    grouping = _grouping_of(phases, truest_links(phases, second_choice))
    if second_choice and not grouping.fits.all():
        unfit = phases.take(~grouping.fits)
        grouping.put(~grouping.fits, _grouping_of(unfit, truest_links(unfit)))
    for line in np.flatnonzero(~grouping.fits):
        if (guess := _best_guess(phases.take([line]))) is not None:
            grouping.put([line], guess)
    strings = grouping.strings
    tiers = np.broadcast_to(Couplings.of(phases).tier, downwards.shape)
    by_string = np.lexsort(
        (-strings.level, strings.owner, -strings.at_top(phases.order), -strings.size, tiers)
    )
    grouping = grouping.permuted(by_string)
    strings, columns = grouping.strings, np.arange(by_string.shape[1], dtype=np.int16)
    strings = replace(strings, owner=columns - (strings.size - 1 - strings.level) // 2)
    return np.take_along_axis(downwards, by_string, axis=1), replace(grouping, strings=strings)


def _grouping_of(phases: Phases, below: Indices) -> Grouping:
    strings = strings_of_ladders(phases, ladders_of(below))
    is_guess = gather_crowds(phases, below, strings)
    grouping = _without_twins(phases, strings)
    return replace(grouping, is_guess=grouping.is_guess | is_guess)


def _without_twins(phases: Phases, strings: Strings) -> Grouping:
    numbers, is_guess = split_numbers(phases, strings)
    grouping = Grouping(strings, numbers, are_admissible(phases, strings, numbers), is_guess)
    # This ends, as parting twins raises the sum of the squares of the lengths.
    if len(lines := part_twins(phases, strings, numbers)):
        grouping.put(lines, _without_twins(phases.take(lines), strings.take(lines)))
    return grouping


def _best_guess(phases: Phases) -> Grouping | None:
    """Return the truest grouping of one solution that fits once one link is barred, if any."""
    below = truest_links(phases)[0]
    upper = np.flatnonzero((below >= 0) & (phases.roots[0].imag > 0))
    if not len(upper):
        return None
    copies = phases.take(np.zeros_like(upper))
    barred = np.where(upper[:, None] == np.arange(len(below)), below, -1)
    guesses = _grouping_of(copies, truest_links(copies, barred=barred))
    fitting = np.flatnonzero(guesses.fits)
    if not len(fitting):
        return None
    deviations = np.sqrt(rung_deviations(copies, guesses.strings)[1]).sum(axis=(0, 1))
    best = guesses.take(fitting[[deviations[fitting].argmin()]])
    return replace(best, is_guess=np.ones(1, bool))
