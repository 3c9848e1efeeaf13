r"""
Strings and the local rule at every level, for any spins and rank

Each level is grouped by walking down from its highest root. With `w` as for spin 1/2 and
`t(z, y) = \operatorname{Re} \operatorname{Arctan}(z)/\pi - w(y) \operatorname{sgn} \operatorname{Re} z`,
the number `I(S)` is the sum over `S` of `J` with each Arctan replaced by `t`, where `y` is what
the argument's imaginary part would be for ideal strings.

EXAMPLES::

    sage: from sage_bethe_rc.model.nested_chain import chain_of
    sage: from sage_bethe_rc.spectrum.parts import solve_word
    sage: [level.reading.answer("local") for level in solve_word("112231", chain_of(6, su=3)).levels()]
    [((2, 0), (1, 2)), ((1, 0),)]
"""

from __future__ import annotations

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from ..roots.phases import Phases
from .ladders import from_the_top, walk_down
from .strings import Quarters, Strings, pairs, total


def read_levels(
    phases: Phases, second_choice: float = 0
) -> tuple[NDArray[np.intp], Strings, Quarters, NDArray[np.bool_]]:
    """Return the permutation into strings, those, four times the riggings, and which are guesses."""
    permutation = np.zeros(phases.roots.shape, np.intp)
    size, level = np.zeros((2, *phases.roots.shape), np.int16)
    for columns in phases.levels():
        if columns.stop > columns.start:
            own, strings = _grouped(phases.columns(columns), second_choice)
            permutation[:, columns] = own + columns.start
            size[:, columns], level[:, columns] = strings.size, strings.level
    owner = np.arange(size.shape[1], dtype=np.int16) - (size - 1 - level) // 2
    phases, strings = phases.permuted(permutation), Strings(owner, size, level)
    numbers, vacancies = level_numbers(phases, strings), level_vacancies(phases, strings)
    rivals, (number, other) = strings.rivals() & (_steps(phases) == 0), pairs(numbers)
    riggings = numbers + 2 * (vacancies + total(rivals * np.sign(other - number)))
    is_allowed = (riggings % 4 == 0) & (riggings >= 0) & (riggings <= 4 * vacancies)
    rigging, other_rigging = pairs(riggings)
    is_reversed = rivals & (number < other) & (rigging > other_rigging)
    return permutation, strings, riggings, ~is_allowed.all(axis=1) | is_reversed.any(axis=(0, 1))


def level_numbers(phases: Phases, strings: Strings) -> Quarters:
    """Return `4 I(S)` at each root."""
    (level, other_level), (order, other_order) = pairs(strings.level), pairs(phases.order)
    steps = _steps(phases)
    # Twice the ideal height at which a term has its pole, and the sign of the term.
    reach, sign = (2 - steps).astype(np.int16), (steps == 0) - (steps == 1).astype(np.int16)
    weights = sign * (1 + np.sign(abs(level - other_level) - reach))
    quarters = phases.mean_quarters + total(weights * np.sign(order - other_order))
    first = phases.levels()[0]
    for size, sites in Counter(phases.chain.boxes).items():
        weight = 1 + np.sign(abs(strings.level[:, first]) - size)
        quarters[:, first] -= sites * weight * np.sign(phases.order[:, first])
    return strings.sums(quarters)


def level_vacancies(phases: Phases, strings: Strings) -> NDArray[np.int32]:
    """Return, at each root, the vacancy number of its string."""
    steps, first = _steps(phases), phases.levels()[0]
    # A string of length l has min(n, l) roots among its highest n.
    is_counted = pairs((strings.size - 1 - strings.level) // 2)[1] < pairs(strings.size)[0]
    vacancies = total(((steps == 1) - 2 * (steps == 0)).astype(np.int8) * is_counted)
    for size, sites in Counter(phases.chain.boxes).items():
        vacancies[:, first] += sites * np.minimum(strings.size[:, first], size)
    return vacancies


def _steps(phases: Phases) -> NDArray[np.intp]:
    """Return how many levels lie between two roots, laid out as :func:`.strings.pairs`."""
    level, other = pairs(phases.level_numbers()[None])
    return np.asarray(abs(level - other))


def _grouped(phases: Phases, second_choice: float) -> tuple[NDArray[np.intp], Strings]:
    downwards = from_the_top(phases)
    phases = phases.permuted(downwards)
    strings = walk_down(phases.roots, second_choice)
    by_string = np.lexsort(
        (-strings.level, strings.owner, -strings.at_top(phases.order), -strings.size)
    )
    return np.take_along_axis(downwards, by_string, axis=1), strings.permuted(by_string)
