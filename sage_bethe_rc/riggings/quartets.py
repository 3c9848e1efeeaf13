r"""
Quartets: strings that are entangled

Two strings `S` and `S'` are entangled if a root `a` of one and a root `b` of the other make a
truer link, `a - b \approx i`, than either has in its own string. With their conjugates the
two roots are a quartet. The argument of the tiny `a - b - i` then winds freely, so the
branch cuts fix only the sum of the `I` of these strings and of those that lie between them.
That sum is split so that the riggings are whole numbers, and each `I` is as near as it can be
to the number `T` of the ideal string.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..equations.quantum_numbers import Phases
from .couplings import Couplings
from .local import riggings_of_numbers
from .mirror import leaning, leaning_right
from .strings import Quarters, Strings, pairs, total
from .takahashi import exact_numbers, ideal_numbers

#: The split is a guess if two strings' errors differ by this much; at 1 another is as good.
_MAX_SPREAD = 0.8
#: Two roots that miss a link by this much are as near to another place in a string.
_NO_LINK = 1 / 2


def rung_deviations(phases: Phases, strings: Strings) -> tuple[np.ndarray, np.ndarray]:
    r"""
    Return `|a - b - i|^2` for all pairs of roots, and the same with 0 unless `b` hangs on `a`.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.quartets import rung_deviations
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("1122")
        sage: rung_deviations(batch.phases, batch.strings)[0][:, :, 0].tolist()
        [[1.0, 4.0], [0.0, 1.0]]
    """
    x, other_x = pairs(phases.roots.real)
    y, other_y = pairs(phases.roots.imag)
    owner, other_owner = pairs(strings.owner)
    level, other_level = pairs(strings.level)
    deviations = (x - other_x) ** 2 + (y - other_y - 1) ** 2
    return deviations, deviations * ((owner == other_owner) & (level == other_level + 2))


def entangled(phases: Phases, strings: Strings) -> NDArray[np.bool_]:
    r"""
    Return which pairs of roots top entangled strings, laid out as :func:`.strings.pairs`.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.quartets import entangled
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("11111122211222")
        sage: batch.phases.roots[0, [1, 4]].round(3r).tolist()
        [(0.493+0.361j), (0.493+0.639j)]
        sage: bool(entangled(batch.phases, batch.strings)[0, 4, 0])
        True
    """
    deviations, rungs = rung_deviations(phases, strings)
    value, other_value = pairs(phases.roots)
    # A 1-string has no link to compare with, and is entangled only if that has made it complex.
    is_off_axis = pairs((strings.size == 1) & (phases.roots.imag != 0))[1]
    above_other = np.where(is_off_axis, np.inf, rungs.sum(axis=1)[:, None])
    # Deviations that doubles cannot see do not count.
    crosses = deviations < np.minimum(rungs.sum(axis=0)[None], above_other) - 1e-24
    # The difference of two conjugates cannot wind.
    crosses &= (deviations < _NO_LINK**2) & (value != other_value.conj())
    crosses &= Couplings.of(phases).same_tier
    other, root, line = np.nonzero(crosses)
    found = np.zeros(crosses.shape, bool)
    found[strings.owner[line, other], strings.owner[line, root], line] = True
    return np.asarray(found | found.transpose(1, 0, 2))


def split_numbers(phases: Phases, strings: Strings) -> tuple[Quarters, NDArray[np.bool_]]:
    r"""
    Return `4 I(S)` at each root with the quartets split, and in which solutions that is a guess.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.quartets import split_numbers
        sage: from sage_bethe_rc.riggings.takahashi import exact_numbers
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("11111122211222")
        sage: (exact_numbers(batch.phases, batch.strings) // 4r).tolist()
        [[0, 0, 0, 0, 3, 3]]
        sage: (split_numbers(batch.phases, batch.strings)[0] // 4r).tolist()
        [[1, 1, 1, 1, 2, 2]]
    """
    numbers, is_guess = exact_numbers(phases, strings), np.zeros(len(phases), bool)
    is_lone_real = (strings.size == 1) & (phases.roots.imag == 0)
    lines = np.flatnonzero((strings.tops() & ~is_lone_real).sum(axis=1) > 1)
    is_entangled = total(entangled(phases.take(lines), strings.take(lines))) > 0
    has_quartet = is_entangled.any(axis=1)
    lines, is_entangled = lines[has_quartet], is_entangled[has_quartet]
    if len(lines):
        (phases, side), strings = leaning_right(phases.take(lines)), strings.take(lines)
        is_tangled = _with_those_between(phases, strings, strings.at_top(is_entangled))
        nearest, is_guess[lines] = _nearest(phases, strings, side * numbers[lines], is_tangled)
        numbers[lines] = side * nearest
    return numbers, is_guess


def _with_those_between(
    phases: Phases, strings: Strings, is_entangled: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    """Return the roots of the strings that reach in between the entangled roots of their tier."""
    order, other_order = pairs(phases.order)
    are_entangled = pairs(is_entangled)[1] & Couplings.of(phases).same_tier
    on_left = total(are_entangled & (other_order <= order))
    on_right = total(are_entangled & (other_order >= order))
    return np.asarray(strings.sums(on_left * on_right) > 0)


def _nearest(
    phases: Phases, strings: Strings, numbers: Quarters, is_tangled: NDArray[np.bool_]
) -> tuple[Quarters, NDArray[np.bool_]]:
    """Return the allowed numbers nearest to `T` with the sum of ``numbers``, and the guesses."""
    ideal = np.where(is_tangled, 4 * ideal_numbers(phases, strings), numbers)
    excess = riggings_of_numbers(phases, strings, ideal) % 4
    floors = np.rint(ideal - excess).astype(np.int32)
    is_counted = is_tangled & strings.tops()
    missing, leftover = np.divmod(((numbers - floors) * is_counted).sum(axis=1), 4)
    # The missing units are dealt round, first to the strings that lost most in rounding down.
    turn = np.argsort(np.argsort(np.where(is_counted, -excess, 1), axis=1), axis=1)
    units = -((turn - missing[:, None]) // is_counted.sum(axis=1, keepdims=True))
    errors = np.where(is_counted, units - excess / 4, np.nan)
    spread = np.nanmax(errors, axis=1) - np.nanmin(errors, axis=1)
    # Symmetric roots have no side to break a tie to, so they keep their numbers.
    is_tied = (leaning(phases) == 0) & (np.isclose(spread, 1) | (leftover != 0))
    nearest = np.where(is_tangled & ~is_tied[:, None], floors + 4 * strings.at_top(units), numbers)
    return nearest.astype(np.int32), (spread > _MAX_SPREAD) | (leftover != 0)
