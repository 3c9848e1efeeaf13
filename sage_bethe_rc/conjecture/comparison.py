r"""
A rule's answers beside the KKR labels

EXAMPLES::

    sage: from sage_bethe_rc.conjecture.comparison import compare
    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: batch = solve_spin_half("111122112").with_maxima({(2, 1): (28, 10)})
    sage: [compare(batch, rule).agrees.tolist() for rule in ("kirillov-sakamoto", "local")]
    [[False], [True]]
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._support.wording import Paragraphs, levels_text
from ..riggings.published import Maxima
from ..riggings.reading import LOCAL, PUBLISHED, RULE_NAMES, RULES
from ..riggings.working import working
from ..spectrum.batch import Batch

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
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: [divmod(code, ROW) for code in label_codes(solve_spin_half("111122112"))[0].tolist()]
        [(2, 8), (1, 20), (0, 0)]
    """
    rows, riggings = batch.labels()
    return np.ascontiguousarray(rows.astype(np.int32) * ROW + 4 * riggings)


def compare(batch: Batch, rule: str) -> Comparison:
    r"""
    Return what a rule gave the solutions of a batch, beside their labels.

    EXAMPLES::

        sage: from sage_bethe_rc.conjecture.comparison import compare
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: compare(solve_spin_half("1212"), "local").is_valid.tolist()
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


def doubt_about(batch: Batch, rule: str) -> str:
    r"""
    Return a sentence if a rule's answer for one solution is not its label or is undecided.

    EXAMPLES::

        sage: from sage_bethe_rc.conjecture.comparison import doubt_about
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: doubt_about(solve_spin_half("1212"), "local")
        ''
        sage: doubt_about(solve_spin_half("1111111111222221112222"), "local")
        'the local rule gives ..., but only as its best guess: it is undecided'
    """
    chain, word, answer = batch.chain, batch.word(), batch.answer(rule)
    label, doubts = chain.rigged(word), []
    if rule == LOCAL and batch.reading.undecided[0]:
        doubts.append("only as its best guess: it is undecided")
    if None not in answer and answer != label:
        doubts.append(f"its KKR label is {levels_text(label)}")
    gives = f"the {RULE_NAMES[rule]} rule gives {levels_text(answer)} for the word {word}"
    return f"{gives}, but {', and '.join(doubts)}" if doubts else ""


def explanation(batch: Batch, maxima: Maxima) -> Paragraphs:
    r"""
    Return the working of both rules for one solution, and then any doubt about their answers.

    EXAMPLES::

        sage: from sage_bethe_rc.conjecture.comparison import explanation
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: explanation(solve_spin_half("111122112"), {(2, 1): (28, 10)})
        2-string: ...
        Warning: the Kirillov-Sakamoto rule gives 2:3/2,1:5 for the word 111122112, but its KKR label is 2:2,1:5.
    """
    batch = batch.with_maxima(maxima)
    lines = [f"Warning: {doubt}." for rule in RULES if (doubt := doubt_about(batch, rule))]
    return Paragraphs("\n".join([working(batch.phases, batch.strings, maxima), *lines]))
