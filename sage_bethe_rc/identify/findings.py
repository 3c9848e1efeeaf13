r"""
The verdicts on a whole file

EXAMPLES::

    sage: from sage_bethe_rc.io.reader import read_text
    sage: from sage_bethe_rc.identify.findings import findings_in
    sage: for finding in findings_in(read_text("0.5\n-0.5\n0.2887 -0.2887"), 4):
    ....:     print(finding)
    line 1: physical: 1112
    line 2: physical: 1211
    line 3: physical: 1212
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

from .._support.limits import checked_length
from ..errors import ComputationError, InputError
from ..io.reader.choice import Interpretation, RootFile
from ..io.reader.entries import Entry, Problem
from ..model.sectors import Sector
from .at_hand import expect
from .doubts import Doubts
from .hints import judge_with_hints
from .judge import Question, judge, too_many
from .verdict import AMBIGUOUS, NOT_A_SOLUTION, PHYSICAL, UNREADABLE, Verdict

_LOOKAHEAD = 512


@dataclass(frozen=True)
class Finding:
    """The verdict on the solution that starts on ``line``, or on the line that spoils it."""

    line: int
    verdict: Verdict

    def __str__(self) -> str:
        return f"line {self.line}: {self.verdict}"


def findings_in(
    root_file: RootFile, length: Any = None, convention: Any = "half", tolerance: Any = None
) -> Iterator[Finding]:
    r"""
    Return an iterator over the findings, one for each solution in the file, in order.

    Without ``length``, each solution is judged at the length that its row or record states.

    EXAMPLES::

        sage: from sage_bethe_rc.io.reader import read_text
        sage: from sage_bethe_rc.identify.findings import findings_in
        sage: [str(finding) for finding in findings_in(read_text("N,roots\n2,0\n4,0"))]
        ['line 2: physical: 12', 'line 3: physical: 1121']
    """
    examiner = Examiner.of(length, convention, tolerance)
    return examiner.findings(examiner.reading_of(root_file))


@dataclass(frozen=True)
class Examiner:
    """Judges the solutions of a file, at one length or at those that the file states."""

    question: Question
    uses_stated_length: bool
    #: The verdicts by which the layout was chosen.
    _tried: dict[Entry, Verdict] = field(default_factory=dict)

    @classmethod
    def of(cls, length: Any, convention: Any, tolerance: Any) -> Examiner:
        """Return the examiner for a user's arguments, or raise an ``InputError``."""
        question = Question.checked(1 if length is None else length, convention, tolerance)
        return cls(question, uses_stated_length=length is None)

    def reading_of(self, root_file: RootFile) -> Interpretation:
        """Return the file in the one layout that its form and the Bethe equations allow."""
        entries = [e for r in root_file.readings for e in r.first if isinstance(e, Entry)]
        if self.uses_stated_length and entries and not any(entry.length for entry in entries):
            raise InputError("the file does not state the number of sites: give it with --length")
        reading = root_file.reading(self._solves)
        Doubts(reading, self._solves).check_file()
        return reading

    def findings(self, reading: Interpretation, jobs: int | None = None) -> Iterator[Finding]:
        """Yield the finding on each solution; a sector that many of them are in is solved whole."""
        entries, left = reading.entries(), reading.rough_count()
        doubts = Doubts(reading, self._solves)
        while ahead := list(islice(entries, _LOOKAHEAD)):
            counts, growth = Counter(map(self._sector_of, ahead)), max(left / len(ahead), 1)
            # One row says nothing of the rest.
            expect({s: n * growth for s, n in counts.items() if s is not None and n > 1}, jobs)
            for entry in ahead:
                found = self.finding(entry)
                yield replace(found, verdict=doubts.weighed(entry, found.verdict, self.question))
            left -= len(ahead)

    def finding(self, entry: Entry | Problem) -> Finding:
        """Return the finding on one solution."""
        if isinstance(entry, Problem):
            if 2 * entry.crowd > self.question.length and not self.uses_stated_length:
                reason = too_many(entry.crowd, self.question.length)
                return Finding(entry.line, Verdict(NOT_A_SOLUTION, reason))
            kind = AMBIGUOUS if entry.is_ambiguous else UNREADABLE
            return Finding(entry.line, Verdict(kind, entry.reason))
        verdict = self._tried.get(entry)
        if verdict is None or verdict.kind != PHYSICAL:
            verdict = self._verdict(entry, with_hints=True)
        # Some call the number of roots N, and the length of a string is no greater.
        is_stated = entry.length is not None and entry.length > len(entry.roots)
        if verdict.word and is_stated and entry.length != len(verdict.word):
            raise InputError(
                f"line {entry.line} says {entry.length} sites, but --length is "
                f"{self.question.length}: leave out --length, or mend the file"
            )
        return Finding(entry.line, verdict)

    def _sector_of(self, entry: Entry | Problem) -> Sector | None:
        with suppress(InputError):
            if isinstance(entry, Entry):
                length = entry.length if self.uses_stated_length else self.question.length
                return Sector.checked(length, len(entry.roots))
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
                question = replace(question, length=checked_length(entry.length))
            except InputError as error:
                return Verdict(UNREADABLE, str(error))
        try:
            if with_hints:
                return judge_with_hints(entry.roots, question, entry.length)
            return judge(entry.roots, question)
        except ComputationError as error:
            return Verdict(AMBIGUOUS, f"the roots could not be judged: {error}")
