r"""
From roots to strings

Walking down from the highest root settles nearly every solution. It is doubted where its
quantum numbers fit no rigged configuration, or where a root would hang far better on another
string. Then many groupings are tried, and of those that fit, the most nearly ideal is taken:
in its rungs, and in how well Takahashi's equations for ideal strings hold.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..roots.phases import Phases
from .ladders import from_the_top, plausible_links, strings_of_links, walk_down
from .local import are_admissible
from .quartets import rung_deviations, split_numbers
from .strings import Strings, pairs
from .takahashi import exact_numbers, ideal_numbers

#: A rung is loose past this deviation, if another is four times as true.
_LOOSE = 0.25
#: What one unit of error in Takahashi's equations counts, beside the deviations of the rungs.
_MISFIT_WEIGHT = 0.5


def group(phases: Phases, second_choice: float = 0) -> tuple[NDArray[np.intp], Strings]:
    r"""
    Return a permutation of the roots, and the strings of the roots so permuted.

    Strings are longest first, those of one length from right to left, each from its top.
    With ``second_choice``, a centre gives way to a real root at most that many times as far.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.grouping import group
        sage: from sage_bethe_rc.spectrum.parts import solve_word
        sage: phases = solve_word("1111111111111111111221").phases
        sage: phases.roots.imag.tolist(), group(phases)[1].size.tolist()
        ([[0.0, 0.0]], [[2, 2]])
    """
    downwards = from_the_top(phases)
    phases = phases.permuted(downwards)
    strings = walk_down(phases.roots, second_choice)
    unfit = np.flatnonzero(~_fit(phases, strings))
    is_doubtful = _has_loose_rung(phases, strings)
    if len(unfit):
        collapsed = _with_collapsed(phases.take(unfit), strings.take(unfit))
        strings.put(unfit, collapsed)
        is_doubtful[unfit] |= ~_fit(phases.take(unfit), collapsed)
    for line in np.flatnonzero(is_doubtful):
        if (better := _searched(phases.take([line]))) is not None:
            strings.put([line], better)
    by_string = np.lexsort(
        (-strings.level, strings.owner, -strings.at_top(phases.order), -strings.size)
    )
    strings = strings.permuted(by_string)
    columns = np.arange(by_string.shape[1], dtype=np.int16)
    strings = replace(strings, owner=columns - (strings.size - 1 - strings.level) // 2)
    return np.take_along_axis(downwards, by_string, axis=1), strings


def _fit(phases: Phases, strings: Strings) -> NDArray[np.bool_]:
    return are_admissible(phases.length, strings, split_numbers(phases, strings)[0])


def _searched(phases: Phases) -> Strings | None:
    """Return the most nearly ideal grouping of one solution that fits, if there is any."""
    deviations, links = plausible_links(phases.roots[0].tolist())
    copies = phases.take(np.zeros(len(links), np.intp))
    candidates = _with_collapsed(copies, strings_of_links(links))
    numbers = split_numbers(copies, candidates)[0]
    misfits = abs(ideal_numbers(copies, candidates) - numbers / 4) * candidates.tops()
    scores = deviations + _MISFIT_WEIGHT * misfits.sum(axis=1)
    fitting = np.flatnonzero(are_admissible(phases.length, candidates, numbers))
    return candidates.take(fitting[[scores[fitting].argmin()]]) if len(fitting) else None


def _has_loose_rung(phases: Phases, strings: Strings) -> NDArray[np.bool_]:
    """Return in which solutions a root hangs far better on another string than on its own."""
    deviations, rungs = rung_deviations(phases, strings)
    own = rungs.sum(axis=0)
    return np.asarray(
        ((own > _LOOSE**2) & (deviations.min(axis=0, initial=9) < own / 16)).any(axis=0)
    )


def _with_collapsed(phases: Phases, strings: Strings) -> Strings:
    """Join two lone real roots with the same quantum number: they are a collapsed 2-string."""
    is_lone, is_other_lone = pairs((strings.size == 1) & (phases.roots.imag == 0))
    number, other_number = pairs(exact_numbers(phases, strings))
    distance, other_distance = pairs(abs(phases.order))
    twins = is_lone & is_other_lone & (number == other_number) & (distance != other_distance)
    is_single = twins.sum(axis=0) == 1
    twins &= is_single[None] & is_single[:, None]
    # The outer root counts as the top, so that the flip respects the choice.
    is_top = (twins & (distance > other_distance)).any(axis=0).T
    is_bottom = (twins & (distance < other_distance)).any(axis=0).T
    return Strings(
        np.where(is_bottom, twins.argmax(axis=0).T, strings.owner).astype(np.int16),
        strings.size + (is_top | is_bottom),
        strings.level + is_top - is_bottom,
    )
