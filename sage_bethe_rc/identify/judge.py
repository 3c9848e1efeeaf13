r"""
The verdict on one list of numbers, for one length and one convention

EXAMPLES::

    sage: from sage_bethe_rc.io.reader.values import numbers_of
    sage: from sage_bethe_rc.identify.judge import Question, judge
    sage: print(judge(numbers_of("±i/2"), Question.checked(5)))
    unphysical: the roots are a singular solution that fails the Nepomechie-Wang condition
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._support.limits import checked_length
from ..errors import InputError
from ..io.reader.entries import Number
from ..solver.routes import MAX_DILUTE_MAGNONS
from ..solver.wronskian_path import MAX_FOLLOWED_LENGTH
from .accuracy import allowances, checked_tolerance
from .conventions import Convention, checked_convention
from .naming import doubles_of, is_within_reach
from .rough import RoughRoots, matching
from .search import Found, is_fine, search
from .unphysical import fits_unphysical
from .verdict import AMBIGUOUS, NOT_A_SOLUTION, PHYSICAL, UNPHYSICAL, Verdict

_WORDS_SHOWN = 3


@dataclass(frozen=True)
class Question:
    """The terms on which roots are judged."""

    length: int
    convention: Convention
    tolerance: float | None = None

    @classmethod
    def checked(cls, length: Any, convention: Any = "half", tolerance: Any = None) -> Question:
        """Return the question that a user's arguments ask, or raise an ``InputError``."""
        return cls(
            checked_length(length), checked_convention(convention), checked_tolerance(tolerance)
        )


def judge(numbers: tuple[Number, ...], question: Question) -> Verdict:
    r"""
    Return the verdict, by the strictest understanding of the digits under which anything fits.

    EXAMPLES::

        sage: from sage_bethe_rc.io.reader.values import numbers_of
        sage: from sage_bethe_rc.identify.judge import Question, judge
        sage: print(judge(numbers_of("0.28"), Question.checked(3)))
        physical: 112
        sage: print(judge(numbers_of("0.2800"), Question.checked(3)))
        not a solution: the nearest solution, 112, is 0.0087 from root 1, where 0.0001 is allowed
    """
    length = question.length
    if 2 * len(numbers) > length:
        return Verdict(NOT_A_SOLUTION, too_many(len(numbers), length))
    failure = None
    for allowance in allowances(numbers, question.tolerance):
        try:
            rough = RoughRoots.of(numbers, question.convention, allowance.errors)
        except InputError as error:
            return Verdict(NOT_A_SOLUTION, str(error))
        verdict = _verdict(rough, length)
        if verdict.kind == NOT_A_SOLUTION:
            failure = failure if allowance.is_vague and failure is not None else verdict
        elif allowance.is_vague and verdict.is_solution():
            fit = f"the solution {verdict.word}" if verdict.word else "an unphysical solution"
            reason = (
                f"the roots fit {fit}, but only to one decimal: give more digits or a tolerance"
            )
            return Verdict(AMBIGUOUS, reason)
        elif verdict.is_undecided and failure is not None and not allowance.is_vague:
            # A few short numbers leave room for doubt, but nothing was found to fit them.
            break
        else:
            return verdict
    assert failure is not None
    return failure


def too_many(count: int, length: int) -> str:
    """Return the reason why so many roots are no solution."""
    return f"there are {count} roots, but {length} sites allow at most {length // 2}"


def _verdict(rough: RoughRoots, length: int) -> Verdict:
    found = search(rough, length)
    can_polish = is_within_reach(length, len(rough.values))
    is_unphysical = can_polish and fits_unphysical(rough, length)
    if len(found.fitting) + is_unphysical > 1:
        return Verdict(AMBIGUOUS, _several(found.fitting, is_unphysical))
    if is_unphysical and (found.is_complete or is_fine(rough, length)):
        reason = "the roots are a singular solution that fails the Nepomechie-Wang condition"
        return Verdict(UNPHYSICAL, reason)
    if not found.is_complete:
        return Verdict(AMBIGUOUS, _undecided(found, rough, length), is_undecided=not found.fitting)
    if found.fitting:
        return Verdict(PHYSICAL, word=found.fitting[0], rough=rough)
    return Verdict(NOT_A_SOLUTION, _miss(found.nearest, rough, length))


def _several(words: list[str], is_unphysical: bool) -> str:
    names = words[:_WORDS_SHOWN] + ["others"] * (len(words) > _WORDS_SHOWN)
    names += ["an unphysical singular one"] * is_unphysical
    return (
        f"the roots fit {len(words) + is_unphysical} solutions, {', '.join(names[:-1])} and "
        f"{names[-1]}: give more digits or a smaller tolerance"
    )


def _undecided(found: Found, rough: RoughRoots, length: int) -> str:
    if not is_fine(rough, length):
        example = f", though {found.fitting[0]} fits" if found.fitting else ""
        return (
            f"the roots are too rough to single out a solution of {length} sites{example}: "
            "give more digits or a smaller tolerance"
        )
    if not is_within_reach(length, len(rough.values)):
        return (
            f"past {MAX_FOLLOWED_LENGTH} sites, solutions with strings can be identified only "
            f"if they have at most {MAX_DILUTE_MAGNONS} roots"
        )
    twins = np.argwhere(np.triu(rough.misfits(rough.values) < 1, 1)) + 1
    if len(twins):
        return (
            f"roots {twins[0, 0]} and {twins[0, 1]} coincide, and no solution was found near them"
        )
    return "no solution was found near the roots, but their digits do not rule one out"


def _miss(word: str, rough: RoughRoots, length: int) -> str:
    """Say which root keeps the nearest solution from fitting, in the convention of the roots."""
    allowed = rough.written_errors
    if word:
        roots = doubles_of(word)
        gaps = abs(rough.values[:, None] - roots)
        partners = matching(gaps, np.ones_like(gaps, bool))
        offsets = rough.convention.gaps(roots[partners], rough.values)
        misses = abs(np.column_stack([offsets.real, offsets.imag]))
        worst = np.unravel_index((misses / allowed).argmax(), misses.shape)
        if np.inf > misses[worst] > allowed[worst] + (rough.widths - rough.errors).max():
            return (
                f"the nearest solution, {word}, is {misses[worst]:.2g} from root {worst[0] + 1}, "
                f"where {allowed[worst]:.2g} is allowed"
            )
        return f"the nearest solution, {word}, is just outside the tolerance"
    if lonely := _without_conjugate(rough):
        return f"root {lonely} lacks its complex conjugate"
    return f"no solution of {length} sites is within {allowed.max():.2g} of the roots"


def _without_conjugate(rough: RoughRoots) -> int:
    """Return the position, from 1, of a root whose conjugate is in no box, or 0."""
    is_lonely = rough.misfits(rough.values.conj()).min(axis=1) > 100
    return int(is_lonely.argmax()) + 1 if is_lonely.any() else 0
