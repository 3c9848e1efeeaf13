r"""
What roots that fail may have been meant as

EXAMPLES::

    sage: from sage_bethe_rc.io.reader.values import numbers_of
    sage: from sage_bethe_rc.identify.hints import judge_with_hints
    sage: from sage_bethe_rc.identify.judge import Question
    sage: print(judge_with_hints(numbers_of("±0.57735"), Question.checked(4)))
    not a solution: no solution of 4 sites is within 1e-05 of the roots; they fit the convention 'double' (shifts of i)
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from .._support.limits import MAX_LENGTH
from ..errors import ComputationError, InputError
from ..io.reader.entries import Number
from .accuracy import allowances
from .conventions import CONVENTIONS
from .judge import Question, judge
from .rough import RoughRoots, infinite_roots
from .screen import possible_lengths
from .search import is_decisive
from .verdict import NOT_A_SOLUTION, PHYSICAL, Verdict

_LENGTHS_TRIED = 3
#: One or two rounded roots fit some very long chain by chance.
_FEW_ROOTS, _USUAL_LENGTH = 2, 64


def judge_with_hints(
    numbers: tuple[Number, ...], question: Question, stated_length: int | None = None
) -> Verdict:
    r"""
    Return the verdict; if it is negative, its reason names a convention or length that fits.

    EXAMPLES::

        sage: from sage_bethe_rc.io.reader.values import numbers_of
        sage: from sage_bethe_rc.identify.hints import judge_with_hints
        sage: from sage_bethe_rc.identify.judge import Question
        sage: judge_with_hints(numbers_of("0.43689, -0.04503"), Question.checked(6)).reason
        'no solution of 6 sites is within 1e-05 of the roots; they fit N = 5'
    """
    verdict = judge(numbers, question)
    if stated_length not in (None, question.length) and verdict.kind != PHYSICAL:
        hints = [f"the file gives them for N = {stated_length}"]
    elif (verdict.kind == NOT_A_SOLUTION or verdict.is_undecided) and 2 * len(
        numbers
    ) <= MAX_LENGTH:
        ways = (list(way(numbers, question)) for way in (_parent, _conventions, _length))
        hints = next(filter(None, ways), [])
    else:
        hints = []
    return replace(verdict, reason="; ".join([verdict.reason, *hints]))


def _parent(numbers: tuple[Number, ...], question: Question) -> Iterator[str]:
    """Name the solution of which roots at infinity make a descendant."""
    errors = allowances(numbers, question.tolerance)[0].errors
    is_infinite = infinite_roots(numbers, question.convention, errors)
    finite = tuple(number for number, is_far in zip(numbers, is_infinite) if not is_far)
    if 0 < (steps := sum(is_infinite)) <= question.length - 2 * len(finite):
        with suppress(ComputationError):
            if word := judge(finite, question).word:
                times = "once" if steps == 1 else f"{steps} times"
                yield f"they fit the solution {word}, lowered {times}"


def _conventions(numbers: tuple[Number, ...], question: Question) -> Iterator[str]:
    for convention in CONVENTIONS.values():
        other = replace(question, convention=convention)
        is_possible = other != question and _screened(numbers, other, [other.length])
        if is_possible and _is_physical(numbers, other):
            yield f"they fit the convention {convention.name!r} ({convention.meaning})"


def _length(numbers: tuple[Number, ...], question: Question) -> Iterator[str]:
    # A repeated root passes the screen at many lengths, and each takes seconds to rule out.
    if len(set(map(complex, numbers))) < len(numbers):
        return
    longest = MAX_LENGTH if len(numbers) > _FEW_ROOTS else max(_USUAL_LENGTH, 2 * question.length)
    lengths = [
        n for n in range(2 * len(numbers), min(longest, MAX_LENGTH) + 1) if n != question.length
    ]
    possible = _screened(numbers, question, lengths)
    if len(possible) > _LENGTHS_TRIED:
        # The screen says little here, and long chains are slow to try.
        nearest = min(possible, key=lambda length: abs(length - question.length))
        possible = [nearest, *(n for n in possible if n <= _USUAL_LENGTH and n != nearest)]
    tried = sorted(possible[:_LENGTHS_TRIED])
    if fitting := [n for n in tried if _is_physical(numbers, replace(question, length=n))]:
        yield f"they fit N = {' and '.join(map(str, fitting))}"


def _screened(numbers: tuple[Number, ...], question: Question, lengths: list[int]) -> list[int]:
    errors = allowances(numbers, question.tolerance)[0].errors
    try:
        rough = RoughRoots.of(numbers, question.convention, errors)
    except InputError:
        return []
    possible = possible_lengths(rough, lengths)
    return [
        length for length in possible if 2 * len(numbers) <= length and is_decisive(rough, length)
    ]


def _is_physical(numbers: tuple[Number, ...], question: Question) -> bool:
    with suppress(ComputationError):
        return judge(numbers, question).kind == PHYSICAL
    return False
