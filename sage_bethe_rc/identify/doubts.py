"""
Lists in a file that solve the equations, but may not be meant as solutions

The root 0 and the empty list are solutions of many chains. They are also common as a deeper
level of SU(n) and as mode numbers, which only the lists around them can show.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from contextlib import suppress

from .._support.limits import MAX_LENGTH
from ..errors import InputError
from ..io.reader.choice import Interpretation
from ..io.reader.entries import Entry, Problem
from ..model.features import SPIN_HALF_ONLY
from .accuracy import allowances
from .judge import Question
from .rough import RoughRoots
from .screen import has_lattice_momentum
from .verdict import AMBIGUOUS, PHYSICAL, Verdict

_LISTS_TRIED = 8


class Doubts:
    """Takes the verdicts on a file in their order. Who names the layout is not asked again."""

    def __init__(self, reading: Interpretation, solves: Callable[[Entry], bool]) -> None:
        self._reading, self._solves = reading, solves
        self._flag = f"give --layout {reading.layout.name}"
        #: The latest list that was no solution, and the ever shorter ones after it.
        self._levels: list[Entry] = []
        self._lists_on = Counter(entry.line for entry in reading.first)
        self._exact = [e for e in reading.first if isinstance(e, Entry) and self._is_like_modes(e)]

    def check_file(self) -> None:
        """Raise an ``InputError`` if half of the lists may be mode numbers beside the roots."""
        lines = [entry.line for entry in self._exact if self._lists_on[entry.line] > 1]
        others = (entry for entry in self._reading.sample() if not self._is_like_modes(entry))
        is_half = 2 * len(lines) >= len(self._reading.first)
        if is_half and not self._reading.is_given and any(map(self._solves, others)):
            raise InputError(
                f"line {lines[0]} has lists that may be mode numbers: name the roots with "
                f"--columns, or if every list holds roots, {self._flag}"
            )

    def weighed(self, entry: Entry | Problem, verdict: Verdict, question: Question) -> Verdict:
        """Return the verdict, or an ambiguous one in place of a doubtful "physical"."""
        if self._reading.is_given or isinstance(entry, Problem):
            return verdict
        if self._levels and len(entry.roots) < len(self._levels[-1].roots):
            self._levels.append(entry)
        else:
            self._levels = [] if verdict.is_solution() else [entry]
        if verdict.kind == PHYSICAL and (doubt := self._doubt(entry, len(verdict.word), question)):
            return Verdict(
                AMBIGUOUS, f"{doubt}: if it is the solution {verdict.word}, {self._flag}"
            )
        return verdict

    def _doubt(self, entry: Entry, length: int, question: Question) -> str:
        if not entry.roots:
            return "" if entry.is_vacuum else "an empty list may only mean that nothing was found"
        for first in self._levels[:-1]:
            if _may_be_first_level(first, entry, length, question) and not self._solves(first):
                return (
                    f"the list may be one of several levels that start on line {first.line}, "
                    f"but identify {SPIN_HALF_ONLY}"
                )
        if self._is_like_modes(entry) and (
            self._lists_on[entry.line] > 1 or not all(map(self._solves, self._exact[:_LISTS_TRIED]))
        ):
            return "the list may hold mode numbers"
        return ""

    def _is_like_modes(self, entry: Entry) -> bool:
        """Return whether a list has only whole and half numbers, and no heading calls it roots."""
        if self._reading.source.label_names and not self._reading.source.is_guess:
            return False
        return all(
            z.imag is None and z.real.places < 2 and z.real.value.denominator <= 2
            for z in entry.roots
        )


def _may_be_first_level(first: Entry, later: Entry, length: int, question: Question) -> bool:
    """On lines of their own, the momentum tells a first level from roots that are just wrong."""
    if first.line == later.line:
        return True
    with suppress(InputError):
        if first.length == later.length and len(first.roots) < MAX_LENGTH:
            errors = allowances(first.roots, question.tolerance)[0].errors
            rough = RoughRoots.of(first.roots, question.convention, errors)
            return has_lattice_momentum(rough, length)
    return False
