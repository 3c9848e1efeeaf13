r"""
The local rule: Takahashi's quantum numbers, and the riggings that they give

The number `I(S)` of a string is `J(S)` with the jumps across the branch cuts taken out,
root by root. A root `a` of an `n`-string has an ideal height `y_a` between `(1-n)/2` and
`(n-1)/2`. With `w(y)` equal to `1/2` for `|y| > 1`, `1/4` for `|y| = 1` and otherwise 0,
each term `\pm \operatorname{Arctan}(2(a - b)/m)/\pi` of `J` loses

.. MATH::

    \pm w(2(y_a - y_b)/m) \operatorname{sgn} \operatorname{Re}(a - b).

A site is such a `b`, at its place and the height 0.

Sort the `m_n` strings of length `n` by `I`. The `k`-th, from `k = 0`, has the rigging
`I + (P_n + m_n - 1)/2 - k`. This needs one solution only. Two strings with the same `I`, such as
a root and its conjugate, both count as `k + 1/2`.

Two strings are *entangled* if a root `a` of one and a root `b` of the other make a truer link,
`a - b \approx i`, than either has in its own string. With their conjugates the two roots are a
*quartet*. The argument of the tiny `a - b - i` then winds freely, so the branch cuts fix only the
sum of the `I` of these strings and of those that lie between them. That sum is split so that the
riggings are whole numbers, and each `I` is as near as it can be to the number `T` of the ideal string.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..equations.quantum_numbers import Phases
from .axis import centred, leaning, leaning_right, sites_seen
from .couplings import Couplings
from .strings import Quarters, Strings, pairs, total

#: The split is a guess if two strings' errors differ by this much; at 1 another is as good.
_MAX_SPREAD = 0.8
#: Two roots that miss a link by this much are as near to another place in a string.
_NO_LINK = 1 / 2


def exact_numbers(phases: Phases, strings: Strings) -> Quarters:
    r"""
    Return `4 I(S)` at each root.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.takahashi import exact_numbers
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("111122112")
        sage: (exact_numbers(batch.phases, batch.strings) / 4r).tolist()
        [[0.5, 0.5, 2.5]]
    """
    couplings = Couplings.of(phases)
    height, other_height = pairs(strings.twice_height)
    order, other_order = pairs(phases.order)
    weights = cut_weight(height - other_height, couplings.widths) * couplings.powers
    # The terms within one string cancel in its sum, so they need not be left out.
    jumps = total(weights * np.sign(order - other_order))
    for site in sites_seen(phases):
        jumps += site.power * cut_weight(strings.twice_height, site.width) * site.sides
    return strings.sums(phases.mean_quarters - jumps)


def ideal_numbers(phases: Phases, strings: Strings) -> NDArray[np.float64]:
    r"""
    Return, at each root, the number that Takahashi's equations give its string.

    Those equations are for ideal strings. Each string is replaced by the ideal one at the
    mean of its real parts, so the result is only near a multiple of `1/2`.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.takahashi import ideal_numbers
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("111122112")
        sage: ideal_numbers(batch.phases, batch.strings).round(3r).tolist()
        [[0.5, 0.5, 2.5]]
    """
    phases, couplings = centred(phases), Couplings.of(phases)
    owner, other_owner = pairs(strings.owner)
    are_together = owner == other_owner
    centres = (are_together * pairs(phases.roots.real)[1]).sum(axis=0).T / strings.size
    centre, other_centre = pairs(centres)
    height, other_height = pairs(strings.twice_height)
    angles = _angle(centre - other_centre, couplings.widths + height - other_height)
    at_roots = (couplings.powers * angles).sum(axis=0).T
    for site in sites_seen(phases):
        at_roots += site.power * _angle(centres - site.offset, site.width + strings.twice_height)
    return np.asarray((are_together * pairs(at_roots)[1]).sum(axis=0).T / np.pi)


def cut_weight(twice_height: np.ndarray, width: int | np.ndarray) -> NDArray[np.int16]:
    r"""
    Return `4 w` for a root that is ideally so far above a scatterer of this width.

    EXAMPLES::

        sage: from numpy import arange
        sage: from sage_bethe_rc.riggings.takahashi import cut_weight
        sage: cut_weight(arange(5r), 2r).tolist()
        [0, 0, 1, 2, 2]
    """
    return np.asarray(np.sign(abs(twice_height) - width) + 1)


def riggings_of_numbers(phases: Phases, strings: Strings, numbers: Quarters) -> Quarters:
    r"""
    Return four times the rigging at each root, given `4 I(S)`.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.takahashi import exact_numbers, riggings_of_numbers
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("111122112")
        sage: numbers = exact_numbers(batch.phases, batch.strings)
        sage: (riggings_of_numbers(batch.phases, batch.strings, numbers) // 4r).tolist()
        [[2, 2, 5]]
    """
    couplings, (number, other) = Couplings.of(phases), pairs(numbers)
    above_less_below = total(couplings.rivals(strings) * np.sign(other - number))
    return np.asarray(numbers + 2 * (couplings.vacancies(strings) + above_less_below))


def are_admissible(phases: Phases, strings: Strings, numbers: Quarters) -> NDArray[np.bool_]:
    r"""
    Return, for each solution, whether its numbers `4 I(S)` are those of a rigged configuration.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.riggings.takahashi import are_admissible
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("1212").take([0, 0, 0])
        sage: numbers = array([[2, -2], [2, 2], [6, -2]], "int32")
        sage: are_admissible(batch.phases, batch.strings, numbers).tolist()
        [True, False, False]
    """
    couplings, riggings = Couplings.of(phases), riggings_of_numbers(phases, strings, numbers)
    is_allowed = (riggings % 4 == 0) & (riggings >= 0)
    is_allowed &= riggings <= 4 * couplings.vacancies(strings)
    (number, other), (rigging, other_rigging) = pairs(numbers), pairs(riggings)
    is_reversed = couplings.rivals(strings) & (number < other) & (rigging > other_rigging)
    return np.asarray(is_allowed.all(axis=1) & ~is_reversed.any(axis=(0, 1)))


def link_deviations(phases: Phases, strings: Strings) -> tuple[np.ndarray, np.ndarray]:
    r"""
    Return `|a - b - i|^2` for all pairs of roots, and the same with 0 unless `b` hangs on `a`.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.takahashi import link_deviations
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("1122")
        sage: link_deviations(batch.phases, batch.strings)[0][:, :, 0].tolist()
        [[1.0, 4.0], [0.0, 1.0]]
    """
    x, other_x = pairs(phases.roots.real)
    y, other_y = pairs(phases.roots.imag)
    owner, other_owner = pairs(strings.owner)
    height, other_height = pairs(strings.twice_height)
    deviations = (x - other_x) ** 2 + (y - other_y - 1) ** 2
    return deviations, deviations * ((owner == other_owner) & (height == other_height + 2))


def entangled(phases: Phases, strings: Strings) -> NDArray[np.bool_]:
    r"""
    Return which pairs of roots top entangled strings, laid out as :func:`.strings.pairs`.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.takahashi import entangled
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("11111122211222")
        sage: batch.phases.roots[0, [1, 4]].round(3r).tolist()
        [(0.493+0.361j), (0.493+0.639j)]
        sage: bool(entangled(batch.phases, batch.strings)[0, 4, 0])
        True
    """
    deviations, links = link_deviations(phases, strings)
    value, other_value = pairs(phases.roots)
    # A 1-string has no link to compare with, and is entangled only if that has made it complex.
    is_off_axis = pairs((strings.size == 1) & (phases.roots.imag != 0))[1]
    above_other = np.where(is_off_axis, np.inf, links.sum(axis=1)[:, None])
    # Deviations that doubles cannot see do not count.
    crosses = deviations < np.minimum(links.sum(axis=0)[None], above_other) - 1e-24
    # The difference of two conjugates cannot wind.
    crosses &= (deviations < _NO_LINK**2) & (value != other_value.conj())
    crosses &= Couplings.of(phases).same_level
    other, root, index = np.nonzero(crosses)
    found = np.zeros(crosses.shape, bool)
    found[strings.owner[index, other], strings.owner[index, root], index] = True
    return np.asarray(found | found.transpose(1, 0, 2))


def split_numbers(phases: Phases, strings: Strings) -> tuple[Quarters, NDArray[np.bool_]]:
    r"""
    Return `4 I(S)` at each root with the quartets split, and in which solutions that is a guess.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.takahashi import exact_numbers, split_numbers
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("11111122211222")
        sage: (exact_numbers(batch.phases, batch.strings) // 4r).tolist()
        [[0, 0, 0, 0, 3, 3]]
        sage: (split_numbers(batch.phases, batch.strings)[0] // 4r).tolist()
        [[1, 1, 1, 1, 2, 2]]
    """
    numbers, is_guess = exact_numbers(phases, strings), np.zeros(len(phases), bool)
    is_lone_real = (strings.size == 1) & (phases.roots.imag == 0)
    indices = np.flatnonzero((strings.tops() & ~is_lone_real).sum(axis=1) > 1)
    is_entangled = total(entangled(phases.take(indices), strings.take(indices))) > 0
    has_quartet = is_entangled.any(axis=1)
    indices, is_entangled = indices[has_quartet], is_entangled[has_quartet]
    if len(indices):
        (phases, side), strings = leaning_right(phases.take(indices)), strings.take(indices)
        is_sharing = _with_those_between(phases, strings, strings.at_top(is_entangled))
        nearest, is_guess[indices] = _nearest(phases, strings, side * numbers[indices], is_sharing)
        numbers[indices] = side * nearest
    return numbers, is_guess


def _angle(distance: np.ndarray, width: np.ndarray) -> NDArray[np.float64]:
    """Return arctan(2 distance / width), and 0 for no width; conjugates have the other half."""
    return np.asarray(np.sign(width) * np.arctan2(2 * distance, abs(width)))


def _with_those_between(
    phases: Phases, strings: Strings, is_entangled: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    """Return the roots of the strings that extend in between the entangled roots of their level."""
    order, other_order = pairs(phases.order)
    are_entangled = pairs(is_entangled)[1] & Couplings.of(phases).same_level
    on_left = total(are_entangled & (other_order <= order))
    on_right = total(are_entangled & (other_order >= order))
    return np.asarray(strings.sums(on_left * on_right) > 0)


def _nearest(
    phases: Phases, strings: Strings, numbers: Quarters, is_sharing: NDArray[np.bool_]
) -> tuple[Quarters, NDArray[np.bool_]]:
    """Return the allowed numbers nearest to `T` with the sum of ``numbers``, and the guesses."""
    ideal = np.where(is_sharing, 4 * ideal_numbers(phases, strings), numbers)
    excess = riggings_of_numbers(phases, strings, ideal) % 4
    floors = np.rint(ideal - excess).astype(np.int32)
    is_counted = is_sharing & strings.tops()
    missing, leftover = np.divmod(((numbers - floors) * is_counted).sum(axis=1), 4)
    # The missing units are dealt round, first to the strings that lost most in rounding down.
    turn = np.argsort(np.argsort(np.where(is_counted, -excess, 1), axis=1), axis=1)
    units = -((turn - missing[:, None]) // is_counted.sum(axis=1, keepdims=True))
    errors = np.where(is_counted, units - excess / 4, np.nan)
    spread = np.nanmax(errors, axis=1) - np.nanmin(errors, axis=1)
    # Symmetric roots have no side to break a tie to, so they keep their numbers.
    is_tied = (leaning(phases) == 0) & (np.isclose(spread, 1) | (leftover != 0))
    nearest = np.where(is_sharing & ~is_tied[:, None], floors + 4 * strings.at_top(units), numbers)
    return nearest.astype(np.int32), (spread > _MAX_SPREAD) | (leftover != 0)
