r"""
The verdict on one list of numbers, and what roots that fail may have been meant as

EXAMPLES::

    sage: from sage_bethe_rc.io.reader.values import numbers_of
    sage: from sage_bethe_rc.identify.verdict import AMBIGUOUS, Question, Verdict, bare_verdict, verdict_with_hints
    sage: print(Verdict(AMBIGUOUS, "two solutions fit"))
    ambiguous: two solutions fit
    sage: print(bare_verdict(numbers_of("±i/2"), Question.checked(5)))
    unphysical: the roots are a singular solution that fails the Nepomechie-Wang condition
    sage: print(verdict_with_hints(numbers_of("±0.57735"), Question.checked(4)))
    not a solution: no solution of 4 sites is within 1e-05 of the roots; they fit the convention 'double' (shifts of i)
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from .._support.limits import MAX_LENGTH
from ..errors import ComputationError, InputError
from ..io.reader.entries import Number
from ..model import features
from ..model.chain import Chain
from ..solver.routes import MAX_DILUTE_MAGNONS
from ..solver.wronskian_path import MAX_FOLLOWED_LENGTH
from .naming import doubles_of, is_within_reach
from .notation import CONVENTIONS, Convention, allowances, checked_convention, checked_tolerance
from .polish import fits_unphysical
from .rounded import RoundedRoots, infinite_roots, matching
from .search import Found, is_decisive, is_fine, search

PHYSICAL = "physical"
UNPHYSICAL = "unphysical"
NOT_A_SOLUTION = "not a solution"
AMBIGUOUS = "ambiguous"
UNREADABLE = "unreadable"

_WORDS_SHOWN = 3
_LENGTHS_TRIED = 3
#: One or two rounded roots fit some very long chain by chance.
_FEW_ROOTS, _USUAL_LENGTH = 2, 64


@dataclass(frozen=True)
class Verdict:
    """A physical verdict has the ``word`` and the roots that it fits; any other a ``reason``."""

    kind: str
    reason: str = ""
    word: str = ""
    #: Older pickles lack it, and get this default.
    given: RoundedRoots | None = field(default=None, compare=False, repr=False)
    #: Whether nothing was found to fit, and yet nothing rules a solution out.
    is_undecided: bool = False

    def is_solution(self) -> bool:
        """Return whether the roots solve the Bethe equations, physically or not."""
        return self.kind in (PHYSICAL, UNPHYSICAL)

    def __bool__(self) -> bool:
        raise TypeError("a verdict is neither true nor false: ask for its kind")

    def __str__(self) -> str:
        return f"{self.kind}: {self.reason or self.word}"


@dataclass(frozen=True)
class Question:
    """The terms on which roots are judged."""

    chain: Chain
    convention: Convention
    tolerance: float | None = None

    @classmethod
    def checked(
        cls, length: object, convention: object = "half", tolerance: object = None
    ) -> Question:
        """Return the question that a user's arguments ask, or raise an ``InputError``."""
        chain = Chain.of(length)
        features.NAMING.require(chain, "the verdict on given roots")
        return cls(chain, checked_convention(convention), checked_tolerance(tolerance))

    def strictest(self, numbers: tuple[Number, ...]) -> RoundedRoots:
        """Return the roots in the narrowest boxes; one at infinity is an ``InputError``."""
        errors = allowances(numbers, self.tolerance)[0].errors
        return RoundedRoots.of(self.chain, numbers, self.convention, errors)


def bare_verdict(numbers: tuple[Number, ...], question: Question) -> Verdict:
    r"""
    Return the verdict, by the strictest understanding of the digits under which anything fits.

    EXAMPLES::

        sage: from sage_bethe_rc.io.reader.values import numbers_of
        sage: from sage_bethe_rc.identify.verdict import Question, bare_verdict
        sage: print(bare_verdict(numbers_of("0.28"), Question.checked(3)))
        physical: 112
        sage: print(bare_verdict(numbers_of("0.2800"), Question.checked(3)))
        not a solution: the nearest solution, 112, is 0.0087 from root 1, where 0.0001 is allowed
    """
    chain = question.chain
    if 2 * len(numbers) > chain.length:
        return Verdict(NOT_A_SOLUTION, too_many(len(numbers), chain))
    failure = None
    for allowance in allowances(numbers, question.tolerance):
        try:
            given = RoundedRoots.of(chain, numbers, question.convention, allowance.errors)
        except InputError as error:
            return Verdict(NOT_A_SOLUTION, str(error))
        verdict = _verdict(given)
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


def too_many(count: int, chain: Chain) -> str:
    """Return the reason why so many roots are no solution."""
    return f"there are {count} roots, but {chain.length} sites allow at most {chain.length // 2}"


def _verdict(given: RoundedRoots) -> Verdict:
    found = search(given)
    is_unphysical = is_within_reach(given) and fits_unphysical(given)
    if len(found.fitting) + is_unphysical > 1:
        return Verdict(AMBIGUOUS, _several(found.fitting, is_unphysical))
    if is_unphysical and (found.is_complete or is_fine(given)):
        reason = "the roots are a singular solution that fails the Nepomechie-Wang condition"
        return Verdict(UNPHYSICAL, reason)
    if not found.is_complete:
        return Verdict(AMBIGUOUS, _undecided(found, given), is_undecided=not found.fitting)
    if found.fitting:
        return Verdict(PHYSICAL, word=found.fitting[0], given=given)
    return Verdict(NOT_A_SOLUTION, _miss(found.nearest, given))


def _several(words: list[str], is_unphysical: bool) -> str:
    names = words[:_WORDS_SHOWN] + ["others"] * (len(words) > _WORDS_SHOWN)
    names += ["an unphysical singular one"] * is_unphysical
    return (
        f"the roots fit {len(words) + is_unphysical} solutions, {', '.join(names[:-1])} and "
        f"{names[-1]}: give more digits or a smaller tolerance"
    )


def _undecided(found: Found, given: RoundedRoots) -> str:
    if not is_fine(given):
        example = f", though {found.fitting[0]} fits" if found.fitting else ""
        return (
            f"the roots are too rough to single out a solution of {given.chain.length} "
            f"sites{example}: give more digits or a smaller tolerance"
        )
    if not is_within_reach(given):
        return (
            f"past {MAX_FOLLOWED_LENGTH} sites, solutions with strings can be identified only "
            f"if they have at most {MAX_DILUTE_MAGNONS} roots"
        )
    twins = np.argwhere(np.triu(given.misfits(given.values) < 1, 1)) + 1
    if len(twins):
        first, second = twins[0]
        return f"roots {first} and {second} coincide, and no solution was found near them"
    return "no solution was found near the roots, but their digits do not rule one out"


def _miss(word: str, given: RoundedRoots) -> str:
    """Say which root keeps the nearest solution from fitting, in the convention of the roots."""
    allowed = given.written_errors
    if word:
        roots = doubles_of(given.chain, word)
        gaps = abs(given.values[:, None] - roots)
        partners = matching(gaps)
        offsets = given.convention.gaps(roots[partners], given.values)
        misses = abs(np.column_stack([offsets.real, offsets.imag]))
        worst = np.unravel_index((misses / allowed).argmax(), misses.shape)
        if np.inf > misses[worst] > allowed[worst] + (given.widths - given.errors).max():
            return (
                f"the nearest solution, {word}, is {misses[worst]:.2g} from root {worst[0] + 1}, "
                f"where {allowed[worst]:.2g} is allowed"
            )
        return f"the nearest solution, {word}, is just outside the tolerance"
    is_unpaired = given.misfits(given.values.conj()).min(axis=1) > 100
    if is_unpaired.any():
        return f"root {is_unpaired.argmax() + 1} lacks its complex conjugate"
    return f"no solution of {given.chain.length} sites is within {allowed.max():.2g} of the roots"


def verdict_with_hints(
    numbers: tuple[Number, ...], question: Question, stated_length: int | None = None
) -> Verdict:
    r"""
    Return the verdict; if it is negative, its reason names a convention or length that fits.

    EXAMPLES::

        sage: from sage_bethe_rc.io.reader.values import numbers_of
        sage: from sage_bethe_rc.identify.verdict import Question, verdict_with_hints
        sage: verdict_with_hints(numbers_of("0.43689, -0.04503"), Question.checked(6)).reason
        'no solution of 6 sites is within 1e-05 of the roots; they fit N = 5'
    """
    verdict = bare_verdict(numbers, question)
    has_failed = verdict.kind == NOT_A_SOLUTION or verdict.is_undecided
    if stated_length not in (None, question.chain.length) and verdict.kind != PHYSICAL:
        hints = [f"the file gives them for N = {stated_length}"]
    elif has_failed and 2 * len(numbers) <= MAX_LENGTH:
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
    if 0 < (steps := sum(is_infinite)) <= question.chain.length - 2 * len(finite):
        with suppress(ComputationError):
            if word := bare_verdict(finite, question).word:
                times = "once" if steps == 1 else f"{steps} times"
                yield f"they fit the solution {word}, lowered {times}"


def _conventions(numbers: tuple[Number, ...], question: Question) -> Iterator[str]:
    if 2 * len(numbers) > question.chain.length:
        return
    for convention in CONVENTIONS.values():
        other = replace(question, convention=convention)
        given = _strictest_if_finite(numbers, other) if other != question else None
        if given and given.may_solve() and is_decisive(given) and _is_physical(numbers, other):
            yield f"they fit the convention {convention.name!r} ({convention.meaning})"


def _length(numbers: tuple[Number, ...], question: Question) -> Iterator[str]:
    given, asked = _strictest_if_finite(numbers, question), question.chain.length
    # A repeated root passes the quick test at many lengths, and each takes seconds to rule out.
    if given is None or len(set(map(complex, numbers))) < len(numbers):
        return

    def decisive(lengths: Iterable[int], most: int) -> list[Chain]:
        chains = map(Chain, lengths)
        return list(islice((c for c in chains if is_decisive(replace(given, chain=c))), most))

    longest = MAX_LENGTH if len(numbers) > _FEW_ROOTS else max(_USUAL_LENGTH, 2 * asked)
    lengths = range(2 * len(numbers), min(longest, MAX_LENGTH) + 1)
    possible = given.possible_lengths(n for n in lengths if n != asked)
    tried = decisive(possible, _LENGTHS_TRIED + 1)
    if len(tried) > _LENGTHS_TRIED:
        # The test says little here, and long chains are slow to try.
        (nearest,) = decisive(sorted(possible, key=lambda n: abs(n - asked)), 1)
        short = [chain for chain in tried if chain.length <= _USUAL_LENGTH and chain != nearest]
        tried = [nearest, *short][:_LENGTHS_TRIED]
    fitting = [c.length for c in tried if _is_physical(numbers, replace(question, chain=c))]
    if fitting:
        yield f"they fit N = {' and '.join(map(str, sorted(fitting)))}"


def _strictest_if_finite(numbers: tuple[Number, ...], question: Question) -> RoundedRoots | None:
    with suppress(InputError):
        return question.strictest(numbers)
    return None


def _is_physical(numbers: tuple[Number, ...], question: Question) -> bool:
    with suppress(ComputationError):
        return bare_verdict(numbers, question).kind == PHYSICAL
    return False
