r"""
The verdict on the conjecture for one length

EXAMPLES::

    sage: from sage_bethe_rc import check_conjecture
    sage: report = check_conjecture(13)
    sage: report.holds(), report.holds(rule="local")
    (False, True)
"""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from ..files.records import records_of
from ..files.tables import rigged_text
from ..labels.configurations import Configuration
from ..labels.kkr import rigged_of_word
from ..labels.sectors import Sector
from ..limits import checked_jobs
from ..parallel import Progress
from ..riggings.explain import working
from ..riggings.published import Maxima
from ..riggings.reading import PUBLISHED, RULE_NAMES, RULES, Answer, checked_rule
from ..spectrum.batch import Batch
from ..spectrum.cost import check_solvable
from ..spectrum.sector import Solutions, SolvedSector
from ..spectrum.selection import Selection
from .claims import CLAIMS, Verdict
from .evidence import Evidence, gather
from .tally import Row

if TYPE_CHECKING:
    from ..spectrum.proof import SectorCertificate

#: Given the number of steps and what is being done, gives a function that counts steps.
Stage = Callable[[int, str], AbstractContextManager[Progress | None]]


class Counterexample:
    r"""
    A solution to which a rule does not give its KKR label.

    ``survives_other_centre`` says whether that stays so when, in all solutions, every centre
    of a string that is nearly tied with another real root gives way to it.

    EXAMPLES::

        sage: from sage_bethe_rc import check_conjecture
        sage: case = check_conjecture(9).counterexamples()[0]; case
        111122112: the Kirillov-Sakamoto rule gives 2:3/2,1:5, KKR gives 2:2,1:5 (odd vacancy number)
        sage: case.solution().roots()
        [0.500000000000000*I, -0.500000000000000*I, 0.866025403784439]
        sage: case.survives_other_centre, case.working().splitlines()[2]
        (True, '  Kirillov-Sakamoto: Re S = 0, so the rigging is P/2 = 3/2')
    """

    def __init__(self, rule: str, batch: Batch, line: int, cause: str, evidence: Evidence) -> None:
        self.rule, self.cause, self.word = rule, cause, batch.words[line].decode()
        self.survives_other_centre = batch.words[line] in evidence.differing_otherwise[rule]
        self._batch, self._line = batch, line
        self._maxima: Maxima = evidence.maxima

    def __repr__(self) -> str:
        return (
            f"{self.word}: the {RULE_NAMES[self.rule]} rule gives {rigged_text(self.answer())}, "
            f"KKR gives {rigged_text(rigged_of_word(self.word))} ({self.cause})"
        )

    def answer(self) -> Answer | None:
        """Return the pairs ``(row, rigging)`` that the rule gave."""
        return self._batch.reading.answer(self.rule, self._line)

    def solution(self) -> Any:
        """Return the solution as a Sage object."""
        from .. import BetheSolutions

        return BetheSolutions(len(self.word)).from_word(self.word)

    def working(self) -> str:
        """Return the working of both rules."""
        line = self._batch.take([self._line])
        return working(line.phases, line.strings, self._maxima)

    def as_dict(self, certified: bool = False) -> dict[str, Any]:
        """Return the record of the solution, with the cause and the working."""
        return records_of(self._batch.take([self._line]), certified=certified)[0] | {
            "cause": self.cause,
            "survives_other_centre": self.survives_other_centre,
            "working": self.working(),
        }


@dataclass(frozen=True, repr=False)
class Tally:
    """How one rule fared."""

    rows: dict[Configuration, Row]
    #: The number of solutions that differ from KKR, for each cause.
    causes: dict[str, int]
    #: The number that differ if every nearly tied centre is swapped.
    differing_with_other_centres: int
    #: The number of answers that are only a best guess.
    undecided: int
    #: At most :data:`.tally.MAX_LISTED` of them.
    counterexamples: list[Counterexample]

    @property
    def differing(self) -> int:
        """The number of solutions whose answer is not their KKR label."""
        return sum(self.causes.values())

    def __bool__(self) -> bool:
        raise TypeError("a tally is neither true nor false: ask is_one_to_one()")

    def total(self) -> Row:
        """Return the sum of the rows."""
        return Row(*map(sum, zip(*(vars(row).values() for row in self.rows.values()))))

    def is_one_to_one(self) -> bool:
        """Return whether the rule is a bijection onto the rigged configurations."""
        return all(row.is_one_to_one() for row in self.rows.values())

    def __repr__(self) -> str:
        total = self.total()
        return (
            f"agrees with KKR on {total.agreeing:,} of {total.solutions:,}, reaches "
            f"{total.reached:,}, {'is' if self.is_one_to_one() else 'is not'} one-to-one"
        )


@dataclass(frozen=True, repr=False)
class Report:
    r"""
    What :func:`check_conjecture` found: ``rules`` has a :class:`Tally` for each rule,
    and ``claims`` a :class:`~.claims.Verdict` for each side claim.
    """

    sector: Sector
    rules: dict[str, Tally]
    claims: dict[str, Verdict]
    certificate: SectorCertificate | None

    def __bool__(self) -> bool:
        raise TypeError("a report is neither true nor false: ask holds(), or holds(rule=...)")

    def holds(self, rule: str = PUBLISHED) -> bool:
        """Return whether the rule is one-to-one, which is the paper's conjecture."""
        return self.rules[checked_rule(rule)].is_one_to_one()

    def counterexamples(self, rule: str = PUBLISHED) -> list[Counterexample]:
        """Return the solutions on which the rule differs from KKR."""
        return list(self.rules[checked_rule(rule)].counterexamples)

    def table(self) -> str:
        """Return the counts and verdicts of every configuration, as text."""
        from .summary import table_of

        return table_of(self)

    def as_dict(self) -> dict[str, Any]:
        """Return everything, ready for JSON."""
        certified = self.certificate is not None
        return {
            "length": self.sector.length,
            "solutions": self.sector.count(),
            "certified": certified,
            "certificate": repr(self.certificate).splitlines() if certified else None,
            "rules": {rule: _tally_dict(tally, certified) for rule, tally in self.rules.items()},
            "claims": {
                name: {"holds": verdict.holds(), **asdict(verdict)}
                for name, verdict in self.claims.items()
            },
        }

    def __repr__(self) -> str:
        from .summary import summary_of

        return summary_of(self)

    def _repr_html_(self) -> str:
        from .summary import html_of

        return html_of(self)


def check_conjecture(
    length: Any,
    certify: bool = False,
    jobs: Any = None,
    catalogue: str | os.PathLike[str] | None = None,
    *,
    stage: Stage = lambda total, doing: nullcontext(),
) -> Report:
    r"""
    Test both rigging rules and the paper's side claims on every solution of a chain.

    INPUT:

    - ``length`` -- the number `N` of sites
    - ``certify`` -- whether to prove in ball arithmetic all that the rules read
    - ``jobs`` -- the number of processes; by default one for each core
    - ``catalogue`` -- (optional) a directory that ``bethe-rc catalogue`` wrote, to read from
    - ``stage`` -- (optional) opens a progress bar

    EXAMPLES::

        sage: from sage_bethe_rc import check_conjecture
        sage: check_conjecture(12)
        Length 12: 924 solutions
        Kirillov-Sakamoto rule: agrees with KKR on 924 of 924, reaches 924, is one-to-one
        local rule: agrees with KKR on 924 of 924, reaches 924, is one-to-one
        ...
    """
    sector, jobs, certificate = Sector.checked(length), checked_jobs(jobs), None
    if certify:
        from ..spectrum.proof import certify_sector, check_certifiable

        check_certifiable(sector)
    solutions: Solutions
    if catalogue is None:
        check_solvable(sector)
        with stage(sector.count(), "solving") as progress:
            solutions = SolvedSector(sector, jobs, progress, by_flip=False)
    else:
        from ..catalogue import Catalogue

        solutions = Selection(Catalogue(catalogue), sector)
    if certify:
        with stage(sector.count(), "certifying") as progress:
            certificate = certify_sector(sector, jobs, progress, solutions.batches())
    with stage(2 * sector.count(), "checking") as progress:
        evidence = gather(solutions, jobs, progress)
    claims = {name: claim(evidence) for name, claim in CLAIMS.items()}
    return Report(sector, {rule: _tally(evidence, rule) for rule in RULES}, claims, certificate)


def _tally(evidence: Evidence, rule: str) -> Tally:
    count = evidence.counts[rule]
    cases = [
        Counterexample(rule, batch, line, cause, evidence)
        for batch, causes in count.listed
        for line, cause in enumerate(causes)
    ]
    return Tally(
        count.rows(evidence.sector),
        dict(sorted(count.causes.items(), key=lambda item: (-item[1], item[0]))),
        len(evidence.differing_otherwise[rule]),
        0 if rule == PUBLISHED else count.undecided,
        sorted(cases, key=lambda case: (case.word.count("2"), case.word)),
    )


def _tally_dict(tally: Tally, certified: bool) -> dict[str, Any]:
    return {
        **asdict(tally.total()),
        "one_to_one": tally.is_one_to_one(),
        "differing": tally.differing,
        "differing_with_other_centres": tally.differing_with_other_centres,
        "undecided": tally.undecided,
        "causes": tally.causes,
        "configurations": [
            {"configuration": list(nu), **asdict(row), "one_to_one": row.is_one_to_one()}
            for nu, row in tally.rows.items()
        ],
        "counterexamples": [case.as_dict(certified) for case in tally.counterexamples],
    }
