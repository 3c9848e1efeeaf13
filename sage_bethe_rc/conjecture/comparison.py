r"""
A rule's answers beside the KKR labels

EXAMPLES::

    sage: from sage_bethe_rc.conjecture.comparison import compare
    sage: from sage_bethe_rc.spectrum.parts import solve_word
    sage: batch = solve_word("111122112").with_maxima({(2, 1): (28, 10)})
    sage: [compare(batch, rule).agrees.tolist() for rule in ("kirillov-sakamoto", "local")]
    [[False], [True]]
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..batch import Batch
from ..riggings.reading import PUBLISHED

#: A pair (row, rigging) is the one integer ``row * ROW + 4 * rigging``.
ROW = 2**20

Codes = NDArray[np.int32]


@dataclass(frozen=True)
class Comparison:
    """For each solution, the pairs of the answer and of the label, decreasing, then zeros, by level."""

    answers: Codes
    labels: Codes
    #: Whether the answer is a rigged configuration at all.
    is_valid: NDArray[np.bool_]
    agrees: NDArray[np.bool_]


def label_codes(batch: Batch) -> Codes:
    r"""
    Return the KKR label of each solution, as integers.

    EXAMPLES::

        sage: from sage_bethe_rc.conjecture.comparison import ROW, label_codes
        sage: from sage_bethe_rc.spectrum.parts import solve_word
        sage: [divmod(code, ROW) for code in label_codes(solve_word("111122112"))[0].tolist()]
        [(2, 8), (1, 20), (0, 0)]
    """
    rows, riggings = batch.labels()
    return np.ascontiguousarray(rows.astype(np.int32) * ROW + 4 * riggings)


def compare(batch: Batch, rule: str) -> Comparison:
    r"""
    Return what a rule gave the solutions of a batch, beside their labels.

    EXAMPLES::

        sage: from sage_bethe_rc.conjecture.comparison import compare
        sage: from sage_bethe_rc.spectrum.parts import solve_word
        sage: compare(solve_word("1212"), "local").is_valid.tolist()
        [True]
    """
    strings, quarters = batch.strings, batch.reading.riggings(rule)
    vacancies = batch.vacancies()
    is_valid = ((quarters % 4 == 0) & (quarters >= 0) & (quarters <= 4 * vacancies)).all(axis=1)
    if rule == PUBLISHED:
        is_valid &= batch.reading.has_published
    codes = (strings.size.astype(np.int32) * ROW + quarters) * strings.tops()
    answers = np.hstack([-np.sort(-codes[:, level], axis=1) for level in batch.phases.levels()])
    labels = label_codes(batch)
    return Comparison(answers, labels, is_valid, is_valid & (answers == labels).all(axis=1))
