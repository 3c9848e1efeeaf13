r"""
Everything that the rules make of one solution's roots

EXAMPLES::

    sage: from sage_bethe_rc.riggings.reading import local_rigged
    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: local_rigged(solve_spin_half("111122112").phases)
    ((2, 2), (1, 5))
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from .._support.columns import Columns
from ..equations.quantum_numbers import Phases
from ..errors import InputError
from .grouping import group
from .local import riggings_of_numbers
from .published import Maxima, published_riggings
from .strings import Quarters, Strings

PUBLISHED, LOCAL = RULES = ("kirillov-sakamoto", "local")
RULE_NAMES = {PUBLISHED: "Kirillov-Sakamoto", LOCAL: "local"}

#: Pairs of a row and what a rule gave it, in decreasing order.
Answer = tuple[tuple[int, int | Fraction], ...]


@dataclass(frozen=True)
class Reading(Columns):
    """The strings of solutions, and the riggings that the two rules give them."""

    strings: Strings
    local: Quarters
    #: Whether the local rule's answer is only its best guess.
    undecided: NDArray[np.bool_]
    published: Quarters
    #: The published rule has an answer only once the maxima `M` are known.
    has_published: NDArray[np.bool_]

    def with_maxima(self, phases: Phases, maxima: Maxima) -> Reading:
        """Return the reading with the published rule applied."""
        riggings, known = published_riggings(phases, self.strings, maxima)
        return replace(self, published=riggings.astype(np.int32), has_published=known)

    def riggings(self, rule: str) -> Quarters:
        """Return four times the rigging that a rule gives, at each root."""
        return self.local if rule == LOCAL else self.published

    def answer(self, rule: str, line: int = 0) -> Answer | None:
        """Return what a rule gives one solution, valid or not; ``None`` if it was not applied."""
        if rule == PUBLISHED and not self.has_published[line]:
            return None
        tops = self.strings.take([line]).tops()[0]
        rows, quarters = self.strings.size[line, tops], self.riggings(rule)[line, tops]
        found = zip(rows.tolist(), map(from_quarters, quarters.tolist()))
        return tuple(sorted(found, reverse=True))


def read(phases: Phases, second_choice: float = 0) -> tuple[NDArray[np.intp], Reading]:
    r"""
    Return the permutation that sorts the roots into strings, and the reading of those.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.reading import read
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: reading = read(solve_spin_half("121122111222").phases)[1]
        sage: reading.answer("local"), reading.answer("kirillov-sakamoto")
        (((3, 0), (2, 0), (1, 0)), None)
    """
    permutation, grouping = group(phases, second_choice)
    strings, undecided = grouping.strings, grouping.undecided
    local = riggings_of_numbers(phases, strings, grouping.numbers)
    nothing = np.zeros_like(local), np.zeros_like(undecided)
    return permutation, Reading(strings, local, undecided, *nothing)


def local_rigged(phases: Phases) -> Answer | None:
    r"""
    Return the local rule's answer for one solution, or ``None`` if it is undecided.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.reading import local_rigged
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: local_rigged(solve_spin_half("1212").phases)
        ((1, 0), (1, 0))
    """
    reading = read(phases)[1]
    return None if reading.undecided[0] else reading.answer(LOCAL)


def checked_rule(rule: object) -> str:
    r"""
    Return the name of a rule, or raise an ``InputError``.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.reading import checked_rule
        sage: checked_rule("KKR")
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: the rule must be "kirillov-sakamoto" or "local", not 'KKR'
    """
    if not isinstance(rule, str) or rule not in RULES:
        raise InputError(f'the rule must be "{PUBLISHED}" or "{LOCAL}", not {rule!r}')
    return rule


def from_quarters(quarters: int) -> int | Fraction:
    r"""
    Return a quarter of an integer, exactly.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.reading import from_quarters
        sage: from_quarters(8r), from_quarters(6r)
        (2, Fraction(3, 2))
    """
    return Fraction(quarters, 4) if quarters % 4 else quarters // 4
