r"""
What a rule reads from the roots of one solution, with a warning where that is in doubt

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.objects.rules import riggings_by
    sage: from sage_bethe_rc.spectrum.parts import solve_word
    sage: riggings_by("local", solve_word(Chain(9), "111122112"), 0r)
    [(2, 2), (1, 5)]
"""

from __future__ import annotations

import warnings
from typing import Any

from .. import sage_library  # noqa: F401
from .._support.limits import checked_jobs
from .._support.wording import levels_text
from ..conjecture.comparison import doubt_about
from ..errors import InputError, RuleError, RuleWarning
from ..model import features
from ..model.chain import Chain
from ..model.configurations import Partition, configuration_of
from ..riggings.reading import LOCAL, PUBLISHED, RULE_NAMES, Answer
from ..solver.costs import MAX_SECONDS
from ..spectrum.batch import Batch, rule_for
from .crystals import rigged_configuration_of

from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

#: The published rule solves a whole sector, and refuses if that would take longer.
MAX_UNFORCED_SECONDS = 180
#: The label under the name of a rule. It reads no root, so it is the default only under a twist.
KKR = "kkr"


def rule_or_label(chain: Chain, rule: object) -> str:
    """Return the name of a rule that a chain has, or that of the label."""
    if rule not in (None, *RULE_NAMES, KKR):
        raise InputError(f'the rule must be "{PUBLISHED}", "{LOCAL}" or "{KKR}", not {rule!r}')
    is_label = rule == KKR or (rule is None and not features.RULES.serves(chain))
    return KKR if is_label else rule_for(chain, rule)


def patience(force: bool) -> float:
    """Return the seconds that the published rule may spend on its sector."""
    return MAX_SECONDS if force else min(MAX_UNFORCED_SECONDS * checked_jobs(), MAX_SECONDS / 2)


def string_lengths(batch: Batch, index: int) -> Partition:
    """Return the lengths of the strings of a level."""
    rows, word = batch.levels()[index].strings.configurations()[0][0], batch.word()
    label = configuration_of(batch.chain.rigged(word))[index]
    if rows != label:
        _warn(f"the strings of {word} are {list(rows)}, but its label has {list(label)}")
    return rows


def riggings_by(rule: str, batch: Batch, index: int) -> list[tuple[Integer, Rational]]:
    """Return the pairs ``(row, rigging)`` that a rule gives a level, valid or not."""
    pairs = _answer(rule, batch)[index]
    if doubt := doubt_about(batch, rule):
        _warn(doubt)
    return [(Integer(row), QQ(rigging)) for row, rigging in pairs]


def rigged_configuration_by(rule: str, batch: Batch) -> Any:
    """Return the answer of a rule as Sage's rigged configuration, if it is one."""
    answer = _answer(rule, batch)
    if doubt := doubt_about(batch, rule):
        try:
            batch.chain.word_of(answer)
        except InputError:
            raise RuleError(
                f"the {RULE_NAMES[rule]} rule gives {levels_text(answer)} for the word "
                f"{batch.word()}, which is no rigged configuration"
            ) from None
        _warn(doubt)
    return rigged_configuration_of(batch.chain, answer)


def _answer(rule: str, batch: Batch) -> list[Answer]:
    levels = [pairs for pairs in batch.answer(rule) if pairs is not None]
    if len(levels) < batch.chain.su - 1:
        raise RuleError(f"the maxima M are not known for the word {batch.word()}")
    return levels


def _warn(doubt: str) -> None:
    """Warn at the line that called the method of the solution."""
    warnings.warn(doubt, RuleWarning, stacklevel=4)
