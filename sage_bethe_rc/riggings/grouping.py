r"""
From roots to strings

The roots are linked into ladders (:mod:`.ladders`). Where links are slack, the modes of the
roots overrule them (:mod:`.crowds`). Strings that break the exclusion principle are then
regrouped (:mod:`.exclusion`). A link that is still in doubt gives way to one that makes its string
longer, and symmetric roots get symmetric numbers (:mod:`.mirror`); such answers are undecided.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from .._support.columns import Columns
from ..equations.quantum_numbers import Phases
from .couplings import Couplings
from .crowds import gather_crowds
from .exclusion import part_twins
from .ladders import from_the_top, ladders_of, strings_of_ladders, truest_links
from .local import are_admissible
from .mirror import join_lopsided, leaning_right
from .quartets import rung_deviations, split_numbers
from .strings import Indices, Quarters, Strings


@dataclass(frozen=True)
class Grouping(Columns):
    """The strings of solutions, with their numbers `4 I(S)`."""

    strings: Strings
    numbers: Quarters
    #: Whether the numbers are those of a rigged configuration.
    fits: NDArray[np.bool_]
    #: Whether the root's link is loose, and the modes say nothing for it.
    is_unsettled: NDArray[np.bool_]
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
    from its top. With ``second_choice``, a real centre gives way to another at most that many
    times as far, where the numbers allow it.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.grouping import group
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: phases = solve_spin_half("1111111111111111111221").phases
        sage: phases.roots.imag.tolist(), group(phases)[1].strings.size.tolist()
        ([[0.0, 0.0]], [[2, 2]])
    """
    phases, side = leaning_right(phases)
    downwards = from_the_top(phases)
    phases = phases.permuted(downwards)
    below = truest_links(phases)
    grouping = _grouping_of(phases, below)
    _try_other_links(phases, below, grouping)
    if len(lines := join_lopsided(phases, grouping.strings, grouping.numbers)):
        grouping.numbers[lines] = split_numbers(phases.take(lines), grouping.strings.take(lines))[0]
        grouping.is_guess[lines] = True
    if second_choice:
        _take_second_centres(phases, below, grouping, second_choice)
    strings, order = grouping.strings, side * phases.order
    grouping.numbers[:] *= side
    # One key, as np.lexsort is slow on short lines. No digit reaches half of this base.
    key, base = Couplings.of(phases).tier.astype(np.int64), 2 * downwards.shape[1] + 2
    for digit in -strings.size, -strings.at_top(order), strings.owner, -strings.level:
        key = key * base + digit
    by_string = np.argsort(key, axis=1)
    grouping = grouping.permuted(by_string)
    strings, columns = grouping.strings, np.arange(by_string.shape[1], dtype=np.int16)
    strings = replace(strings, owner=columns - (strings.size - 1 - strings.level) // 2)
    return np.take_along_axis(downwards, by_string, axis=1), replace(grouping, strings=strings)


def _grouping_of(phases: Phases, below: Indices, is_imposed: np.ndarray | bool = False) -> Grouping:
    """Return the grouping that these links give; the modes do not question an imposed link."""
    strings = strings_of_ladders(phases, ladders_of(below))
    is_unsettled, is_guess = gather_crowds(phases, np.where(is_imposed, -1, below), strings)
    numbers, is_split_guessed = part_twins(phases, strings)
    fits = are_admissible(phases, strings, numbers)
    return Grouping(strings, numbers, fits, is_unsettled, is_guess | is_split_guessed)


def _try_other_links(phases: Phases, below: Indices, grouping: Grouping) -> None:
    """Bar each doubtful link in turn, and take as a guess what fits and lengthens its string."""
    is_doubtful = (below >= 0) & (grouping.is_unsettled | ~grouping.fits[:, None])
    lines, columns = np.nonzero(is_doubtful & (phases.roots.imag > 0))
    if not len(lines):
        return
    copies = phases.take(lines)
    barred = np.where(columns[:, None] == np.arange(below.shape[1]), below[lines], -1)
    others = _grouping_of(copies, truest_links(copies, barred=barred))
    others.is_guess[:] = True
    sizes = others.strings.size[np.arange(len(lines)), columns]
    is_longer = sizes > grouping.strings.size[lines, columns]
    better = np.flatnonzero(others.fits & (is_longer | ~grouping.fits[lines]))
    deviations = np.sqrt(rung_deviations(copies.take(better), others.strings.take(better))[1])
    # The truest of each solution comes last, and so stays.
    for k in better[np.argsort(-deviations.sum(axis=(0, 1)), kind="stable")]:
        grouping.put([lines[k]], others.take([k]))


def _take_second_centres(phases: Phases, below: Indices, grouping: Grouping, factor: float) -> None:
    second = truest_links(phases, factor)
    lines = np.flatnonzero((second != below).any(axis=1))
    others = _grouping_of(phases.take(lines), second[lines], second[lines] != below[lines])
    is_alike = (np.sort(others.strings.size) == np.sort(grouping.strings.size[lines])).all(axis=1)
    grouping.put(lines[others.fits & is_alike], others.take(others.fits & is_alike))
