r"""
A rule's answers beside the KKR labels, and why they differ

EXAMPLES::

    sage: from sage_bethe_rc.conjecture.comparison import compare
    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: batch = solve_spin_half("111122112").with_maxima({(2, 1): (28, 10)})
    sage: [compare(batch, rule).agrees.tolist() for rule in ("kirillov-sakamoto", "local")]
    [[False], [True]]
    sage: from sage_bethe_rc import check_conjecture
    sage: check_conjecture(13).rules["kirillov-sakamoto"].causes
    {'crossing': 10, 'interleaved strings': 2, 'shifted maximum': 18}
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from .._support.wording import Paragraphs, levels_text
from ..errors import RuleError
from ..model import features
from ..model.configurations import Rigged
from ..riggings.couplings import Couplings
from ..riggings.published import Maxima, published_riggings, sides
from ..riggings.reading import LOCAL, PUBLISHED, RULE_NAMES, RULES, working
from ..riggings.takahashi import entangled, exact_numbers, split_numbers
from ..spectrum.batch import Batch

#: A pair (row, rigging) is the one integer ``row * ROW + 4 * rigging``.
ROW = 2**20
RULE_ADVICE = {PUBLISHED: '; there is also rule="local"'}

Codes = NDArray[np.int32]

# The causes of a difference.
GROUPING = "grouping"
#: On other chains: the strings are right, and their numbers are not.
RIGGINGS = "riggings"
ODD_VACANCY = "odd vacancy number"
QUARTET = "quartet"
INTERLEAVED = "interleaved strings"
CROSSING = "crossing"
SHIFTED_MAXIMUM = "shifted maximum"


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


def compare(batch: Batch, rule: str, labels: Codes | None = None) -> Comparison:
    r"""
    Return what a rule gave the solutions of a batch, beside their ``labels``, which may be given.

    EXAMPLES::

        sage: from sage_bethe_rc.conjecture.comparison import compare
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: compare(solve_spin_half("1212"), "local").is_valid.tolist()
        [True]
    """
    strings, quarters = batch.strings, batch.read().riggings(rule)
    vacancies = batch.vacancies()
    is_valid = ((quarters % 4 == 0) & (quarters >= 0) & (quarters <= 4 * vacancies)).all(axis=1)
    if rule == PUBLISHED:
        is_valid &= batch.read().has_published
    answers = _decreasing(batch, strings.size.astype(np.int32) * ROW + quarters)
    labels = label_codes(batch) if labels is None else labels
    return Comparison(answers, labels, is_valid, is_valid & (answers == labels).all(axis=1))


def doubt_about(batch: Batch, rule: str, label: Rigged | None = None) -> str:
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
    word, answer, doubts = batch.word(), batch.answer(rule), []
    label = label or batch.chain.rigged(word)
    if rule == LOCAL and batch.read().undecided[0]:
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
    batch, label = batch.with_maxima(maxima), batch.chain.rigged(batch.word())
    lines = [f"Warning: {doubt}." for rule in RULES if (doubt := doubt_about(batch, rule, label))]
    return Paragraphs("\n".join([working(batch.phases, batch.strings, maxima), *lines]))


def true_jump(length: np.ndarray, other: np.ndarray) -> np.ndarray:
    r"""
    Return `ln - 2\min(l, n)`, by which `J(S)` changes when two strings cross.

    EXAMPLES::

        sage: from sage_bethe_rc.conjecture.comparison import true_jump
        sage: int(true_jump(4r, 2r))
        4
    """
    return np.asarray(length * other - 2 * np.minimum(length, other))


def causes_of(batch: Batch, rule: str, true_maxima: Maxima) -> list[str]:
    r"""
    Return the first cause that applies to each solution of a batch of counterexamples.

    The published `\tilde J` differs from the local rule's `I` by a constant of the row, unless
    one of a few things happens to the string itself. If none does, its `M` is off. That counts as
    a crossing if the true jump of `J(S)` would change the rigging, and else as a shifted maximum.
    The ``true_maxima`` are those that :func:`true_jump` would give.

    EXAMPLES::

        sage: from sage_bethe_rc.conjecture.comparison import causes_of
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: maxima = {(2, 1): (28, 10)}
        sage: causes_of(solve_spin_half("111122112").with_maxima(maxima), "kirillov-sakamoto", maxima)
        ['odd vacancy number']
    """
    phases, strings, local = batch.phases, batch.strings, compare(batch, LOCAL)
    rows = _decreasing(batch, strings.size)
    tests = {GROUPING: (rows != local.labels // ROW).any(axis=1)}
    if not features.PUBLISHED_RULE.serves(batch.chain):
        return [GROUPING if is_wrong else RIGGINGS for is_wrong in tests[GROUPING].tolist()]
    if rule == LOCAL:
        tests[QUARTET] = entangled(phases, strings).any(axis=(0, 1))
        return list(np.select(list(tests.values()), list(tests), GROUPING).tolist())
    # Where the local rule has the label, it shows which strings the published rule got wrong.
    is_wrong = (batch.read().published != batch.read().local) | ~local.agrees[:, None]
    numbers = exact_numbers(phases, strings)
    at_roots = {
        ODD_VACANCY: (sides(phases, strings) == 0) & (batch.vacancies() % 2 == 1),
        QUARTET: split_numbers(phases, strings)[0] != numbers,
        INTERLEAVED: exact_numbers(replace(phases, order=strings.at_top(phases.order)), strings)
        != numbers,
        CROSSING: published_riggings(phases, strings, true_maxima, true_jump)[0]
        != batch.read().published,
    }
    tests |= {cause: (found & is_wrong).any(axis=1) for cause, found in at_roots.items()}
    return list(np.select(list(tests.values()), list(tests), SHIFTED_MAXIMUM).tolist())


def _decreasing(batch: Batch, values: np.ndarray) -> np.ndarray:
    """Return, level by level, the values of the strings in decreasing order and then zeros."""
    values = values * batch.strings.tops()
    return np.hstack([-np.sort(-values[:, level], axis=1) for level in batch.phases.levels()])


def kostka_exponents(batch: Batch, rule: str) -> tuple[Counter[int], list[str]]:
    """Return how often a rule gives each power of `q`, and the words where it differs from KKR."""
    comparison, chain, strings = compare(batch, rule), batch.chain, batch.strings
    if not comparison.is_valid.all():
        index = int(comparison.is_valid.argmin())
        answer = levels_text(batch.answer(rule, index), "nothing")
        raise RuleError(
            f"the {RULE_NAMES[rule]} rule gives {answer} for the word "
            f"{batch.word(index)}, which is no rigged configuration{RULE_ADVICE.get(rule, '')}"
        )
    # What the sites add to a vacancy number, less that number, is twice the row's cocharge.
    sites = Couplings.of(batch.phases).room(strings)
    quarters = 2 * (sites - batch.vacancies()) + batch.read().riggings(rule)
    cocharges = (quarters * strings.tops()).sum(axis=1) // 4
    wrong = [word.decode() for word in batch.words[~comparison.agrees].tolist()]
    return Counter((chain.greatest_cocharge() - cocharges).tolist()), wrong
