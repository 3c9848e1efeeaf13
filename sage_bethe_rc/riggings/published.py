r"""
The rule of Kirillov and Sakamoto, as printed

For a string `S` of length `n` to the right of the imaginary axis,

.. MATH::

    \tilde J(S) = J(S) - \sum_{l < n, \text{ to its right}} \Delta(l, n)
                       + \sum_{l > n, \text{ to its left}} \Delta(l, n),
    \qquad \Delta(l, n) = l + n - 3.

If `S` is the `k`-th `n`-string from the right, its rigging is `P_n - (M_{n,k} - \tilde J(S))`,
where `M_{n,k}` is the largest such `\tilde J` among all solutions with that configuration.
A string to the left is read in the flipped solution, and one on the axis has `P_n/2`.

Everything here wants the roots in the order that :func:`.reading.read` gives them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from ..equations.quantum_numbers import Phases
from .couplings import Couplings
from .strings import Quarters, Strings, pairs, total

#: For each configuration, `4M` of each of its rows, or ``NO_MAXIMUM``.
Maxima = dict[tuple[int, ...], tuple[int, ...]]

#: A formula for Delta. One that is not the paper's serves only to explain where the rule fails.
Jump = Callable[[np.ndarray, np.ndarray], np.ndarray]

#: Stands for `M` of a row whose strings never lie to the right of the axis.
NO_MAXIMUM = -(2**30)


def sides(phases: Phases, strings: Strings) -> NDArray[np.int16]:
    r"""
    Return the sign of `\operatorname{Re} S`, the real part of the top root, at each root.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.published import sides
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("111122112")
        sage: sides(batch.phases, batch.strings).tolist()
        [[0, 0, 1]]
    """
    return np.sign(strings.at_top(phases.order))


def string_numbers(phases: Phases, strings: Strings) -> Quarters:
    r"""
    Return `4 J(S)` at each root; a singular string takes the mean across each cut.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.published import string_numbers
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("121122111222")
        sage: (string_numbers(batch.phases, batch.strings) / 4r).tolist()
        [[10.5, 10.5, 10.5, -6.0, -6.0, -2.5]]
    """
    is_singular = strings.sums(phases.singular) > 0
    return strings.sums(np.where(is_singular, phases.mean_quarters, 2 * phases.twice_j))


def crossed(phases: Phases, strings: Strings) -> NDArray[np.bool_]:
    r"""
    Return which roots top a string that counts in `\tilde J`, laid out as :func:`.strings.pairs`.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.published import crossed
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("112211122212")
        sage: crossed(batch.phases, batch.strings)[:, 0, 0].tolist()
        [False, False, False, False, False, True]
    """
    size, other_size = pairs(strings.size)
    place, other_place = pairs(strings.at_top(phases.order))
    inward = np.sign(place - other_place) * np.sign(place)
    return np.asarray((np.sign(other_size - size) * inward > 0) & pairs(strings.tops())[1])


def printed_jump(length: np.ndarray, other: np.ndarray) -> np.ndarray:
    r"""
    Return the paper's `\Delta(l, n)`.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.published import printed_jump
        sage: printed_jump(4, 2)
        3
    """
    return length + other - 3


def corrected_numbers(phases: Phases, strings: Strings, jump: Jump = printed_jump) -> Quarters:
    r"""
    Return `4 \tilde J(S)` at each root; for a string to the left, that of its flip.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.published import corrected_numbers
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("112211122212")
        sage: (corrected_numbers(batch.phases, batch.strings) / 4r).tolist()
        [[10.5, 10.5, 10.5, 8.0, 8.0, 3.5]]
    """
    outward = sides(phases, strings) * string_numbers(phases, strings)
    size, other_size = pairs(strings.size)
    jumps = np.sign(other_size - size) * jump(size, other_size)
    return np.asarray(outward + 4 * total(crossed(phases, strings) * jumps))


def rows_from_outside(phases: Phases, strings: Strings) -> NDArray[np.int32]:
    r"""
    Return, at each root, the row of the configuration whose `M` its string is compared with.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.published import rows_from_outside
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("12121212")
        sage: rows_from_outside(batch.phases, batch.strings).tolist()
        [[0, 1, 1, 0]]
    """
    size, other_size = pairs(strings.size)
    owner, other_owner = pairs(strings.owner)
    is_left = pairs(sides(phases, strings) < 0)[0]
    is_further_out = Couplings.of(phases).rivals(strings) & ((other_owner > owner) == is_left)
    return total(is_further_out | ((other_size > size) & pairs(strings.tops())[1]))


def maxima_of(phases: Phases, strings: Strings, jump: Jump = printed_jump) -> Maxima:
    r"""
    Return the largest `4 \tilde J` of each row of each configuration among these solutions.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.published import maxima_of
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("112211122212")
        sage: maxima_of(batch.phases, batch.strings)
        {(3, 2, 1): (42, 32, 14)}
    """
    configurations, index = strings.configurations()
    counted = strings.tops() & (sides(phases, strings) != 0)
    table = np.full((len(configurations), counted.shape[1]), NO_MAXIMUM, np.int32)
    cells = index[:, None] * table.shape[1] + rows_from_outside(phases, strings)
    np.maximum.at(table.ravel(), cells[counted], corrected_numbers(phases, strings, jump)[counted])
    return {nu: tuple(values[: len(nu)]) for nu, values in zip(configurations, table.tolist())}


def merged(all_maxima: Iterable[Maxima]) -> Maxima:
    r"""
    Return the maxima over several sets of solutions.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.published import merged
        sage: merged([{(2, 1): (8, 2)}, {(2, 1): (4, 6), (3,): (1,)}])
        {(2, 1): (8, 6), (3,): (1,)}
    """
    result: Maxima = {}
    for maxima in all_maxima:
        for nu, values in maxima.items():
            result[nu] = tuple(map(max, values, result.get(nu, values)))
    return result


def published_riggings(
    phases: Phases, strings: Strings, maxima: Maxima, jump: Jump = printed_jump
) -> tuple[Quarters, NDArray[np.bool_]]:
    r"""
    Return four times the rigging at each root, and for which solutions ``maxima`` sufficed.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.published import published_riggings
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("121122111222")
        sage: riggings, known = published_riggings(batch.phases, batch.strings, {(3, 2, 1): (42, 32, 14)})
        sage: riggings.tolist(), known.tolist()
        ([[0, 0, 0, 0, 0, 0]], [True])
    """
    configurations, index = strings.configurations()
    table = np.full((len(configurations), strings.size.shape[1]), NO_MAXIMUM, np.int32)
    for values, nu in zip(table, configurations):
        values[: len(nu)] = maxima.get(nu, NO_MAXIMUM)
    maximum = table[index[:, None], rows_from_outside(phases, strings)]
    side, vacancies = sides(phases, strings), Couplings.of(phases).vacancies(strings)
    shortfall = maximum - corrected_numbers(phases, strings, jump)
    riggings = 2 * vacancies + side * (2 * vacancies - shortfall)
    is_known = np.array([nu in maxima for nu in configurations])[index]
    return riggings, is_known & ((maximum != NO_MAXIMUM) | (side == 0)).all(axis=1)
