r"""
The verdicts on a whole file

EXAMPLES::

    sage: from sage_bethe_rc.io.reader import read_text
    sage: from sage_bethe_rc.identify.findings import Examiner
    sage: examiner = Examiner.of(4)
    sage: for finding in examiner.findings(examiner.reading_of(read_text("0.5\n-0.5\n0.2887 -0.2887"))):
    ....:     print(finding)
    line 1: physical: 1112
    line 2: physical: 1211
    line 3: physical: 1212
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice

from .._support.limits import MAX_LENGTH
from ..errors import ComputationError, InputError
from ..io.reader.entries import Entry, Problem
from ..io.reader.layouts import Interpretation, RootFile
from ..model.chain import Chain
from ..model.features import SPIN_HALF_ONLY
from ..model.sectors import Sector
from .search import prepare_tables
from .verdict import (
    AMBIGUOUS,
    NOT_A_SOLUTION,
    PHYSICAL,
    UNREADABLE,
    Question,
    Verdict,
    bare_verdict,
    too_many,
    verdict_with_hints,
)

_LOOKAHEAD = 512
_LISTS_TRIED = 8


@dataclass(frozen=True)
class Finding:
    """The verdict on the solution that starts on ``line``, or on the line that spoils it."""

    line: int
    verdict: Verdict

    def __str__(self) -> str:
        return f"line {self.line}: {self.verdict}"


@dataclass(frozen=True)
class Examiner:
    r"""
    Judges the solutions of a file, at one length or at those that the file states.

    EXAMPLES::

        sage: from sage_bethe_rc.io.reader import read_text
        sage: from sage_bethe_rc.identify.findings import Examiner
        sage: examiner = Examiner.of(None)
        sage: list(map(str, examiner.findings(examiner.reading_of(read_text("N,roots\n2,0\n4,0")))))
        ['line 2: physical: 12', 'line 3: physical: 1121']
    """

    question: Question
    uses_stated_length: bool
    #: The verdicts by which the layout was chosen.
    _tried: dict[Entry, Verdict] = field(default_factory=dict)

    @classmethod
    def of(cls, length: object, convention: object = "half", tolerance: object = None) -> Examiner:
        """Return the examiner for a user's arguments, or raise an ``InputError``."""
        question = Question.checked(1 if length is None else length, convention, tolerance)
        return cls(question, uses_stated_length=length is None)

    def reading_of(self, root_file: RootFile) -> Interpretation:
        """Return the file in the one layout that its form and the Bethe equations allow."""
        entries = [e for r in root_file.readings for e in r.first if isinstance(e, Entry)]
        if self.uses_stated_length and entries and not any(entry.length for entry in entries):
            raise InputError("the file does not state the number of sites: give it with --length")
        reading = root_file.reading(self._solves)
        LayoutCheck(reading, self._solves).check_file()
        return reading

    def findings(self, reading: Interpretation, jobs: int | None = None) -> Iterator[Finding]:
        """Yield the finding on each solution; a sector that many of them are in is solved whole."""
        entries, left = reading.entries(), reading.estimated_count()
        check = LayoutCheck(reading, self._solves)
        while ahead := list(islice(entries, _LOOKAHEAD)):
            counts, growth = Counter(map(self._sector_of, ahead)), max(left / len(ahead), 1)
            # One row says nothing of the rest.
            lists = {s: n * growth for s, n in counts.items() if s is not None and n > 1}
            prepare_tables(lists, jobs)
            for entry in ahead:
                found = self.finding(entry)
                yield replace(found, verdict=check.checked(entry, found.verdict, self.question))
            left -= len(ahead)

    def finding(self, entry: Entry | Problem) -> Finding:
        """Return the finding on one solution."""
        chain = self.question.chain
        if isinstance(entry, Problem):
            if 2 * entry.root_count > chain.length and not self.uses_stated_length:
                reason = too_many(entry.root_count, chain)
                return Finding(entry.line, Verdict(NOT_A_SOLUTION, reason))
            kind = AMBIGUOUS if entry.is_ambiguous else UNREADABLE
            return Finding(entry.line, Verdict(kind, entry.reason))
        verdict = self._tried.get(entry)
        if verdict is None or verdict.kind != PHYSICAL:
            verdict = self._verdict(entry, with_hints=True)
        # Some call the number of roots N, and the length of a string is no greater.
        is_stated = entry.length is not None and entry.length > len(entry.roots)
        if verdict.given and is_stated and entry.length != verdict.given.chain.length:
            raise InputError(
                f"line {entry.line} says {entry.length} sites, but --length is "
                f"{chain.length}: leave out --length, or mend the file"
            )
        return Finding(entry.line, verdict)

    def _sector_of(self, entry: Entry | Problem) -> Sector | None:
        with suppress(InputError):
            if isinstance(entry, Entry):
                chain = entry.length if self.uses_stated_length else self.question.chain
                return Sector.checked(chain, len(entry.roots))
        return None

    def _solves(self, entry: Entry) -> bool:
        if entry not in self._tried:
            self._tried[entry] = self._verdict(entry, with_hints=False)
        return self._tried[entry].is_solution()

    def _verdict(self, entry: Entry, with_hints: bool) -> Verdict:
        question = self.question
        if self.uses_stated_length:
            if entry.length is None:
                return Verdict(UNREADABLE, "the number of sites is not stated")
            try:
                question = replace(question, chain=Chain(entry.length))
            except InputError as error:
                return Verdict(UNREADABLE, str(error))
        try:
            if with_hints:
                return verdict_with_hints(entry.roots, question, entry.length)
            return bare_verdict(entry.roots, question)
        except ComputationError as error:
            return Verdict(AMBIGUOUS, f"the roots could not be judged: {error}")


class LayoutCheck:
    """
    Looks out for lists that solve the equations, but may not be meant as solutions.

    The root 0 and the empty list are solutions of many chains. They are also common as a deeper
    level of SU(n) and as mode numbers, which only the lists around them can show. So this takes
    the verdicts on a file in their order. Who names the layout is not asked again.
    """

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

    def checked(self, entry: Entry | Problem, verdict: Verdict, question: Question) -> Verdict:
        """Return the verdict, or an ambiguous one in place of a doubtful "physical"."""
        if self._reading.is_given or isinstance(entry, Problem):
            return verdict
        if self._levels and len(entry.roots) < len(self._levels[-1].roots):
            self._levels.append(entry)
        else:
            self._levels = [] if verdict.is_solution() else [entry]
        if verdict.given and (doubt := self._doubt(entry, verdict.given.chain, question)):
            return Verdict(
                AMBIGUOUS, f"{doubt}: if it is the solution {verdict.word}, {self._flag}"
            )
        return verdict

    def _doubt(self, entry: Entry, chain: Chain, question: Question) -> str:
        if not entry.roots:
            return "" if entry.is_vacuum else "an empty list may only mean that nothing was found"
        for first in self._levels[:-1]:
            if _may_be_first_level(first, entry, chain, question) and not self._solves(first):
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


def _may_be_first_level(first: Entry, later: Entry, chain: Chain, question: Question) -> bool:
    """On lines of their own, the momentum tells a first level from roots that are just wrong."""
    if first.line == later.line:
        return True
    with suppress(InputError):
        if first.length == later.length and len(first.roots) < MAX_LENGTH:
            return replace(question, chain=chain).strictest(first.roots).has_lattice_momentum()
    return False
