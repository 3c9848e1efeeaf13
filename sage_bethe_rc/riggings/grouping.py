r"""
From roots to strings

These are the five steps of the manual. The roots are linked into ladders (:mod:`.ladders`). Where
links are loose, the modes of the roots overrule them (:mod:`.modes`). Strings with repeated numbers
`I` are then joined anew. A link that is still in doubt gives way to one that makes its string
longer, and symmetric roots get symmetric numbers; an answer from these last two steps is undecided.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._support.columns import Columns
from ..equations.quantum_numbers import Phases
from .axis import Centred, leaning, leaning_right
from .couplings import Couplings
from .ladders import from_the_top, ladders_of, strings_of_ladders, truest_links
from .modes import gather_clusters
from .strings import Indices, Quarters, Strings, pairs, total
from .takahashi import are_admissible, link_deviations, split_numbers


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


@dataclass(frozen=True)
class Arrangement:
    """Solutions as the grouping wants them: centred, leaning right, each level from the top."""

    phases: Phases
    #: A column with -1 for each solution that was mirrored, and else 1.
    side: Indices
    #: The column that each root had before.
    permutation: NDArray[np.intp]

    @classmethod
    def of(cls, phases: Phases) -> Arrangement:
        """Return the arrangement of these solutions."""
        phases, side = leaning_right(phases)
        permutation = from_the_top(phases)
        return cls(phases.permuted(permutation), side, permutation)

    def by_string(self, grouping: Grouping) -> tuple[NDArray[np.intp], Grouping]:
        """
        Return a permutation of the roots as they were given, and the grouping of those.

        In each level the strings are longest first, those of one length from right to left, each
        from its top.
        """
        strings, order = grouping.strings, self.side * self.phases.order
        # One key, as np.lexsort is slow on short rows. No digit reaches half of this base.
        key, base = Couplings.of(self.phases).level.astype(np.int64), 2 * order.shape[1] + 2
        for digit in -strings.size, -strings.at_top(order), strings.owner, -strings.twice_height:
            key = key * base + digit
        by_string = np.argsort(key, axis=1)
        grouping = grouping.permuted(by_string)
        grouping.numbers[:] *= self.side
        if isinstance(self.phases, Centred):
            grouping.is_guess[self.phases.is_unsure] = True
        grouping.strings.owner[:] = np.arange(order.shape[1]) - grouping.strings.depths()
        return np.take_along_axis(self.permutation, by_string, axis=1), grouping


def group(phases: Phases, below: Indices) -> Grouping:
    r"""
    Return the grouping of solutions in their :class:`Arrangement`, given their truest links.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings import grouping, ladders
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: phases = grouping.Arrangement.of(solve_spin_half("1" * 19 + "221").phases).phases
        sage: strings = grouping.group(phases, ladders.truest_links(phases)).strings
        sage: phases.roots.imag.tolist(), strings.size.tolist()
        ([[0.0, 0.0]], [[2, 2]])
    """
    grouping = grouping_of_links(phases, below)
    _try_other_links(phases, below, grouping)
    if len(indices := join_lopsided(phases, grouping.strings, grouping.numbers)):
        joined = grouping.strings.take(indices)
        grouping.numbers[indices] = split_numbers(phases.take(indices), joined)[0]
        grouping.is_guess[indices] = True
    return grouping


def grouping_of_links(
    phases: Phases, below: Indices, is_imposed: np.ndarray | bool = False
) -> Grouping:
    """Return the grouping that these links give; the modes do not question an imposed link."""
    strings = strings_of_ladders(phases, ladders_of(below))
    is_unsettled, is_guess = gather_clusters(phases, np.where(is_imposed, -1, below), strings)
    numbers, is_split_guessed = resolve_repeats(phases, strings)
    fits = are_admissible(phases, strings, numbers)
    return Grouping(strings, numbers, fits, is_unsettled, is_guess | is_split_guessed)


def _try_other_links(phases: Phases, below: Indices, grouping: Grouping) -> None:
    """Bar each doubtful link in turn, and take as a guess what fits and lengthens its string."""
    is_doubtful = (below >= 0) & (grouping.is_unsettled | ~grouping.fits[:, None])
    indices, columns = np.nonzero(is_doubtful & (phases.roots.imag > 0))
    if not len(indices):
        return
    copies = phases.take(indices)
    barred = np.where(columns[:, None] == np.arange(below.shape[1]), below[indices], -1)
    others = grouping_of_links(copies, truest_links(copies, barred=barred))
    others.is_guess[:] = True
    sizes = others.strings.size[np.arange(len(indices)), columns]
    is_longer = sizes > grouping.strings.size[indices, columns]
    better = np.flatnonzero(others.fits & (is_longer | ~grouping.fits[indices]))
    deviations = np.sqrt(link_deviations(copies.take(better), others.strings.take(better))[1])
    # The truest of each solution comes last, and so stays.
    for k in better[np.argsort(-deviations.sum(axis=(0, 1)), kind="stable")]:
        grouping.put([indices[k]], others.take([k]))


def resolve_repeats(phases: Phases, strings: Strings) -> tuple[Quarters, NDArray[np.bool_]]:
    r"""
    Regroup ``strings`` until no number is repeated, and return their ``split_numbers``.

    Two strings of one length cannot have the same number `I`. Two that seem to are a string with
    one root more and a string with one root less. So two real roots with the same `I` are a
    collapsed 2-string. Longer strings are cut and joined anew, as two conjugate ladders are.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings import grouping, ladders, takahashi
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: phases = solve_spin_half("1" * 19 + "221").phases
        sage: strings = ladders.ladders_of(ladders.truest_links(phases))
        sage: strings.size.tolist(), (takahashi.exact_numbers(phases, strings) / 4r).tolist()
        ([[1, 1]], [[9.5, 9.5]])
        sage: numbers = grouping.resolve_repeats(phases, strings)[0]
        sage: strings.size.tolist(), (numbers / 4r).tolist()
        ([[2, 2]], [[8.0, 8.0]])
    """
    numbers, is_guess = split_numbers(phases, strings)
    are_repeats = _repeats(phases, strings, numbers)
    indices = np.flatnonzero(are_repeats.any(axis=(0, 1)))
    if len(indices):
        phases, rejoined = phases.take(indices), strings.take(indices)
        for k, index in enumerate(indices):
            _rejoin_longest(phases, rejoined, k, are_repeats[:, :, index])
        # This ends, as each step raises the sum of the squares of the lengths.
        numbers[indices], is_guess[indices] = resolve_repeats(phases, rejoined)
        strings.put(indices, rejoined)
    return numbers, is_guess


def _repeats(phases: Phases, strings: Strings, numbers: Quarters) -> NDArray[np.bool_]:
    """Return which pairs of roots top two strings of one length with the same allowed number."""
    couplings, (number, other_number) = Couplings.of(phases), pairs(numbers)
    rivals = couplings.rivals(strings)
    # Two conjugates show the mean of their numbers: if that is no allowed value, they differ.
    is_allowed = (numbers + 2 * (couplings.vacancies(strings) + total(rivals))) % 4 == 0
    return np.asarray(rivals & (number == other_number) & pairs(strings.tops() & is_allowed)[0])


def _rejoin_longest(
    phases: Phases, strings: Strings, index: int, are_repeats: NDArray[np.bool_]
) -> None:
    size, distance, height = strings.size[index], abs(phases.order[index]), phases.roots[index].imag
    # The outermost are taken first, so that the flip respects the choice.
    first = max(np.nonzero(are_repeats)[0], key=lambda top: (size[top], distance[top]))
    second = max(np.flatnonzero(are_repeats[first]), key=lambda top: distance[top])
    tops = sorted((first, second), key=lambda top: (height[top] != 0, height[top], distance[top]))
    lower, higher = (strings.members(index, int(top)) for top in tops)
    half = (len(lower) + 1) // 2
    strings.join(index, higher[:half] + lower[half - 1 :])
    strings.join(index, lower[: half - 1] + higher[half:])


def join_lopsided(phases: Phases, strings: Strings, numbers: Quarters) -> NDArray[np.intp]:
    r"""
    Regroup ``strings`` of symmetric roots with lopsided ``numbers``; return the indices of those.

    A solution that is its own flip leans to neither side. If its numbers `I` come out lopsided, the
    mirror image of the grouping is as good and gives another answer. Then neither is taken, but
    the shortest strings that contain both.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.spectrum.parts import solve_word
        sage: batch = solve_word(Chain(7, spin=2), "1111" + "1112" * 6)
        sage: batch.phases.roots.real.round(1r).tolist(), batch.strings.size.tolist()
        ([[2.2, 0.7, -0.7, -2.2, 0.3, -0.3]], [[4, 4, 4, 4, 2, 2]])
    """
    indices = np.flatnonzero(leaning(phases) == 0)
    couplings, (size, other_size) = Couplings.of(phases), pairs(strings.size[indices])
    are_alike = couplings.same_level & (size == other_size)
    number, other = pairs(numbers[indices])
    is_lopsided = total(are_alike & (number == other)) != total(are_alike & (number == -other))
    indices = indices[is_lopsided.any(axis=1)]
    for index in indices:
        heights, order, owner = phases.roots[index].imag, phases.order[index], strings.owner[index]
        rising, merged = np.lexsort((heights, order, couplings.level)), owner.copy()
        opposite = rising[couplings.mirror][np.argsort(rising)]
        for root, top in zip(opposite, opposite[owner]):
            merged[merged == merged[root]] = merged[top]
        # The flip reverses this order exactly, even if rounding has parted two equal heights.
        downwards = np.lexsort((-order, heights[opposite] - heights))
        for top in set(merged.tolist()):
            strings.join(index, downwards[merged[downwards] == top].tolist())
    return indices
