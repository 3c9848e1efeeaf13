r"""
What the two rules make of a solution's roots, as numbers and in words

EXAMPLES::

    sage: from sage_bethe_rc.riggings.reading import local_rigged, working
    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: local_rigged(solve_spin_half("111122112").phases)
    ((2, 2), (1, 5))
    sage: batch = solve_spin_half("111122112")
    sage: print(working(batch.phases, batch.strings, {(2, 1): (28, 10)}))
    2-string: 0.50000000i, -0.50000000i
      J = none, none;  J(S) = 1/2;  P = 3
      Kirillov-Sakamoto: Re S = 0, so the rigging is P/2 = 3/2
      local: I = 1/2;  rigging 2
    1-string: 0.86602540
      J = 5/2;  J(S) = 5/2;  P = 5
      Kirillov-Sakamoto: Re S > 0;  J~ = 5/2 + Delta(2,1) = 5/2;  M = 5/2;  rigging P - (M - J~) = 5
      local: I = 5/2;  rigging 5
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from .._support.columns import Columns
from .._support.wording import Paragraphs, root_text
from ..equations.quantum_numbers import Phases
from ..errors import InputError
from . import published
from .couplings import Couplings
from .grouping import Arrangement, Grouping, group
from .ladders import truest_links
from .published import Maxima, published_riggings
from .strings import Quarters, Strings
from .takahashi import exact_numbers, riggings_of_numbers, split_numbers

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

    @classmethod
    def of(cls, phases: Phases, grouping: Grouping) -> Reading:
        """Return the reading of a grouping by the local rule."""
        strings, undecided = grouping.strings, grouping.undecided
        local = riggings_of_numbers(phases, strings, grouping.numbers)
        return cls(strings, local, undecided, np.zeros_like(local), np.zeros_like(undecided))

    def with_maxima(self, phases: Phases, maxima: Maxima) -> Reading:
        """Return the reading with the published rule applied."""
        riggings, known = published_riggings(phases, self.strings, maxima)
        return replace(self, published=riggings.astype(np.int32), has_published=known)

    def riggings(self, rule: str) -> Quarters:
        """Return four times the rigging that a rule gives, at each root."""
        return self.local if rule == LOCAL else self.published

    def answer(self, rule: str, index: int = 0) -> Answer | None:
        """Return what a rule gives one solution, valid or not; ``None`` if it was not applied."""
        if rule == PUBLISHED and not self.has_published[index]:
            return None
        tops = self.strings.take([index]).tops()[0]
        rows, quarters = self.strings.size[index, tops], self.riggings(rule)[index, tops]
        found = zip(rows.tolist(), map(from_quarters, quarters.tolist()))
        return tuple(sorted(found, reverse=True))


def read(phases: Phases) -> tuple[NDArray[np.intp], Reading]:
    r"""
    Return the permutation that sorts the roots into strings, and the reading of those.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.reading import read
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: reading = read(solve_spin_half("121122111222").phases)[1]
        sage: reading.answer("local"), reading.answer("kirillov-sakamoto")
        (((3, 0), (2, 0), (1, 0)), None)
    """
    arrangement = Arrangement.of(phases)
    grouping = group(arrangement.phases, truest_links(arrangement.phases))
    permutation, grouping = arrangement.by_string(grouping)
    return permutation, Reading.of(phases, grouping)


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


def working(phases: Phases, strings: Strings, maxima: Maxima | None = None) -> Paragraphs:
    r"""
    Return a paragraph for each string; without ``maxima`` the published rule stops before `M`.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.reading import working
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("1211")
        sage: print(working(batch.phases, batch.strings))
        1-string: -0.50000000
          J = -1;  J(S) = -1;  P = 2
          Kirillov-Sakamoto: Re S < 0, so in the flipped solution J~ = 1;  M is not computed
          local: I = -1;  rigging 0
    """
    if not strings.size.size:
        return Paragraphs("The vacuum has no strings.")
    unsplit, numbers = exact_numbers(phases, strings)[0], split_numbers(phases, strings)[0]
    local = riggings_of_numbers(phases, strings, numbers)[0]
    sums = published.string_numbers(phases, strings)[0]
    vacancies = Couplings.of(phases).vacancies(strings)[0]
    by_paper, lines = _published_lines(phases, strings, maxima or {}), []
    for top in np.flatnonzero(strings.tops()[0]).tolist():
        members = range(top, top + strings.size[0, top])
        each = ["none" if phases.singular[0, k] else _of(2 * phases.twice_j[0, k]) for k in members]
        moved = numbers[0, top] - unsplit[top]
        split = f"{_of(unsplit[top])} {'+-'[int(moved < 0)]} {_of(abs(moved))} (quartet) = "
        lines += [
            f"{len(members)}-string: " + ", ".join(root_text(phases.roots[0, k]) for k in members),
            f"  J = {', '.join(each)};  J(S) = {_of(sums[top])};  P = {vacancies[top]}",
            f"  Kirillov-Sakamoto: {by_paper[top]}",
            f"  local: I = {split if moved else ''}{_of(numbers[0, top])};  rigging {_of(local[top])}",
        ]
    return Paragraphs("\n".join(lines))


def _published_lines(phases: Phases, strings: Strings, maxima: Maxima) -> dict[int, str]:
    sides, size = published.sides(phases, strings)[0], strings.size[0]
    outward = sides * published.string_numbers(phases, strings)[0]
    corrected = published.corrected_numbers(phases, strings)[0]
    crossed = published.crossed(phases, strings)[:, :, 0]
    rows = published.rows_from_outside(phases, strings)[0]
    riggings, known = published_riggings(phases, strings, maxima)
    configuration, lines = strings.configurations()[0][0], {}
    for top in np.flatnonzero(strings.tops()[0]).tolist():
        if not sides[top]:
            half = _of(2 * Couplings.of(phases).vacancies(strings)[0, top])
            lines[top] = f"Re S = 0, so the rigging is P/2 = {half}"
            continue
        terms = "".join(
            f" {'+-'[int(other < size[top])]} Delta({other},{size[top]})"
            for other in size[crossed[:, top]]
        )
        line = "Re S > 0;  " if sides[top] > 0 else "Re S < 0, so in the flipped solution "
        line += f"J~ = {f'{_of(outward[top])}{terms} = ' if terms else ''}{_of(corrected[top])};  "
        if known[0]:
            formula = "P - (M - J~)" if sides[top] > 0 else "M - J~"
            line += f"M = {_of(maxima[configuration][rows[top]])};  "
            lines[top] = f"{line}rigging {formula} = {_of(riggings[0, top])}"
        else:
            lines[top] = f"{line}M is not computed"
    return lines


def _of(quarters: int) -> str:
    return str(from_quarters(int(quarters)))
