r"""
A solution's three routes to a rigged configuration

EXAMPLES::

    sage: from sage_bethe_rc import BetheSolutions
    sage: all(s.rigged_configuration() == s.kkr_rigged_configuration() for s in BetheSolutions(8))
    True
"""

from __future__ import annotations

import warnings
from typing import Any

from .. import sage_library  # noqa: F401
from .._support.limits import checked_jobs
from .._support.wording import Paragraphs, levels_text
from ..conjecture.comparison import doubt_about, explanation
from ..errors import InputError, RuleError, RuleWarning, TooLargeError
from ..model.chain import Chain
from ..riggings.reading import LOCAL, PUBLISHED, RULE_NAMES
from ..solver.costs import MAX_SECONDS
from ..spectrum.batch import Batch, rule_for
from .base import SolutionBase
from .crystals import path_of_word, rigged_configuration_of

from sage.combinat.partition import Partition
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

#: The published rule solves a whole sector, and refuses if that would take longer.
MAX_UNFORCED_SECONDS = 180
#: The label under the name of a rule. It reads no root, so it is never a default.
KKR = "kkr"


class RuleMethods(SolutionBase):
    """The methods of a solution that lead to rigged configurations."""

    def configuration(self, *, level: Any = 1) -> Any:
        r"""
        Return the lengths of the strings, as a partition. If the label has others, warn.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(12).from_word("121122111222").configuration()
            [3, 2, 1]
        """
        rows = self._level_line(level).strings.configurations()[0][0]
        label = self._chain.by_level(self._chain.configuration(self._word))[self._level(level)]
        if rows != label:
            _warn(f"the strings of {self._word} are {list(rows)}, but its label has {list(label)}")
        return Partition(rows)

    def riggings(
        self, rule: str | None = None, force: bool = False, *, level: Any = 1
    ) -> list[tuple[Any, Any]]:
        r"""
        Return the pairs ``(row, rigging)`` exactly as a rule gives them, valid or not.

        An answer that is not the KKR label, or is undecided, comes with a ``RuleWarning``.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: s = BetheSolutions(9).from_word("111122112")
            sage: s.riggings(rule="local")
            [(2, 2), (1, 5)]
            sage: s.riggings()
            doctest:...RuleWarning: the Kirillov-Sakamoto rule gives 2:3/2,1:5 for the word 111122112, but its KKR label is 2:2,1:5
            [(2, 3/2), (1, 5)]
        """
        index, rule = self._level(level), rule_or_label(self._chain, rule)
        answer: Any
        if rule == KKR:
            answer = self._chain.rigged(self._word)
        else:
            line = self._read_by(rule, force)
            answer = line.answer(rule)
            if doubt := doubt_about(line, rule):
                _warn(doubt)
        pairs = answer[index]
        return [(Integer(row), QQ(rigging)) for row, rigging in pairs]

    def rigged_configuration(self, rule: str | None = None, force: bool = False) -> Any:
        r"""
        Return the rigged configuration that a rule reads from the roots.

        INPUT:

        - ``rule`` -- ``"kirillov-sakamoto"`` (the default) or ``"local"``, which is the only one for
          other spins and ranks; ``"kkr"`` gives the label, and reads no root
        - ``force`` -- the first rule solves every state with this configuration; whether
          to do so even if that takes more than a few minutes

        An answer that is not the KKR label, or is undecided, comes with a ``RuleWarning``.
        One that is no rigged configuration is a ``RuleError``.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: s = BetheSolutions(9).from_word("111122112")
            sage: s.rigged_configuration(rule="local")
            <BLANKLINE>
            3[ ][ ]2
            5[ ]5
            <BLANKLINE>
            sage: s.rigged_configuration()
            Traceback (most recent call last):
            ...
            sage_bethe_rc.errors.RuleError: the Kirillov-Sakamoto rule gives 2:3/2,1:5 for the word 111122112, which is no rigged configuration
        """
        chain, word, rule = self._chain, self._word, rule_or_label(self._chain, rule)
        if rule == KKR:
            return self.kkr_rigged_configuration()
        line = self._read_by(rule, force)
        answer = line.answer(rule)
        try:
            chain.word_of(answer)
        except InputError:
            raise RuleError(
                f"the {RULE_NAMES[rule]} rule gives {levels_text(answer)} for the word {word}, "
                "which is no rigged configuration"
            ) from None
        if doubt := doubt_about(line, rule):
            _warn(doubt)
        return rigged_configuration_of(chain, chain.unwrapped(answer))

    def kkr_rigged_configuration(self) -> Any:
        r"""
        Return the label of the solution: what Sage's KKR bijection makes of its word.

        No root is computed. Calling the parent on the result gives the solution back.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: S = BetheSolutions(6)
            sage: S.from_word("112212").kkr_rigged_configuration()
            <BLANKLINE>
            0[ ][ ]0
            2[ ]2
            <BLANKLINE>
            sage: S(_).word()
            '112212'
        """
        return path_of_word(self._word, self._chain).to_rigged_configuration()

    def explain(self, force: bool = False) -> Paragraphs:
        r"""
        Return the working of both rules, string by string.

        If `M` would take more than a few minutes, it is left out unless ``force`` is true.
        A warning below it says if a rule's answer is not the KKR label, or is undecided.

        EXAMPLES:

        The paper's solution #9::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(12, configuration=[3, 2, 1])[8].explain()
            3-string: 0.06007063 + 0.99927337i, 0.05972627, 0.06007063 - 0.99927337i
              J = ...;  J(S) = 25/2;  P = 0
              Kirillov-Sakamoto: Re S > 0;  J~ = 25/2 - Delta(2,3) = 21/2;  M = 21/2;  rigging P - (M - J~) = 0
              local: I = 0;  rigging 0
            2-string: 0.10847310 + 0.50000000i, 0.10847310 - 0.50000000i
              J = ...;  J(S) = 5;  P = 2
              Kirillov-Sakamoto: Re S > 0;  J~ = 5 + Delta(3,2) = 7;  M = 8;  rigging P - (M - J~) = 1
              local: I = 0;  rigging 1
            1-string: -0.39681373
              ...
        """
        line = self._line()
        try:
            return explanation(line, self._maxima(_patience(force)))
        except TooLargeError as error:
            return Paragraphs(f"{explanation(line, {})}\nM is missing because {error}.")

    def _read_by(self, rule: str, force: bool) -> Batch:
        line = self._line()
        if rule == PUBLISHED:
            line = line.with_maxima(self._maxima(_patience(force)))
            if not line.reading.has_published[0]:
                raise RuleError(f"the maxima M are not known for the word {self._word}")
        return line


def rule_or_label(chain: Chain, rule: Any) -> str:
    """Return the name of a rule that a chain has, or that of the label."""
    if rule not in (None, *RULE_NAMES, KKR):
        raise InputError(f'the rule must be "{PUBLISHED}", "{LOCAL}" or "{KKR}", not {rule!r}')
    return KKR if rule == KKR else rule_for(chain, rule)


def _patience(force: bool) -> float:
    return MAX_SECONDS if force else min(MAX_UNFORCED_SECONDS * checked_jobs(), MAX_SECONDS / 2)


def _warn(message: str) -> None:
    warnings.warn(message, RuleWarning, stacklevel=3)
