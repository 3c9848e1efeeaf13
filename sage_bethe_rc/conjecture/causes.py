r"""
Why a rule missed the label

The published `\tilde J` differs from the local rule's `I` by a constant of the row, unless
one of a few things happens to the string itself. If none does, its `M` is off. That counts as
a crossing if the true jump of `J(S)` would change the rigging, and else as a shifted maximum.

EXAMPLES::

    sage: from sage_bethe_rc import check_conjecture
    sage: check_conjecture(13).rules["kirillov-sakamoto"].causes
    {'crossing': 10, 'interleaved strings': 2, 'shifted maximum': 18}
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..riggings.published import Maxima, published_riggings, sides
from ..riggings.quartets import entangled, split_numbers
from ..riggings.reading import LOCAL, PUBLISHED
from ..riggings.takahashi import exact_numbers
from ..spectrum.batch import Batch, rules_of
from .comparison import ROW, compare

GROUPING = "grouping"
#: On other chains: the strings are right, and their numbers are not.
RIGGINGS = "riggings"
ODD_VACANCY = "odd vacancy number"
QUARTET = "quartet"
INTERLEAVED = "interleaved strings"
CROSSING = "crossing"
SHIFTED_MAXIMUM = "shifted maximum"


def true_jump(length: np.ndarray, other: np.ndarray) -> np.ndarray:
    r"""
    Return `ln - 2\min(l, n)`, by which `J(S)` changes when two strings cross.

    EXAMPLES::

        sage: from sage_bethe_rc.conjecture.causes import true_jump
        sage: int(true_jump(4r, 2r))
        4
    """
    return np.asarray(length * other - 2 * np.minimum(length, other))


def causes_of(batch: Batch, rule: str, true_maxima: Maxima) -> list[str]:
    r"""
    Return the first cause that applies to each solution of a batch of counterexamples.

    The ``true_maxima`` are those that :func:`true_jump` would give.

    EXAMPLES::

        sage: from sage_bethe_rc.conjecture.causes import causes_of
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: maxima = {(2, 1): (28, 10)}
        sage: causes_of(solve_spin_half("111122112").with_maxima(maxima), "kirillov-sakamoto", maxima)
        ['odd vacancy number']
    """
    phases, strings, local = batch.phases, batch.strings, compare(batch, LOCAL)
    sizes = strings.size * strings.tops()
    rows = np.hstack([-np.sort(-sizes[:, level], axis=1) for level in phases.levels()])
    tests = {GROUPING: (rows != local.labels // ROW).any(axis=1)}
    if PUBLISHED not in rules_of(batch.chain):
        return [GROUPING if is_wrong else RIGGINGS for is_wrong in tests[GROUPING].tolist()]
    if rule == LOCAL:
        tests[QUARTET] = entangled(phases, strings).any(axis=(0, 1))
        return list(np.select(list(tests.values()), list(tests), GROUPING).tolist())
    # Where the local rule has the label, it shows which strings the published rule got wrong.
    is_wrong = (batch.reading.published != batch.reading.local) | ~local.agrees[:, None]
    numbers = exact_numbers(phases, strings)
    at_roots = {
        ODD_VACANCY: (sides(phases, strings) == 0) & (batch.vacancies() % 2 == 1),
        QUARTET: split_numbers(phases, strings)[0] != numbers,
        INTERLEAVED: exact_numbers(replace(phases, order=strings.at_top(phases.order)), strings)
        != numbers,
        CROSSING: published_riggings(phases, strings, true_maxima, true_jump)[0]
        != batch.reading.published,
    }
    tests |= {cause: (found & is_wrong).any(axis=1) for cause, found in at_roots.items()}
    return list(np.select(list(tests.values()), list(tests), SHIFTED_MAXIMUM).tolist())
