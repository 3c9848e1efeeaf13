"""What a check of the conjecture found, before it is put into words."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import sage_bethe_rc

from .._support.wording import levels_text
from ..io.records import records_of
from ..model import features
from ..model.configurations import Configuration, Partition
from ..model.sectors import Sector
from ..riggings.published import Maxima
from ..riggings.reading import LOCAL, RULE_NAMES
from ..spectrum.batch import rule_for
from .comparison import explanation
from .side_claims import ClaimVerdict
from .tally import Cases, Row

if TYPE_CHECKING:
    from ..proof.completeness import SectorCertificate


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

    def __init__(self, rule: str, cases: Cases, line: int, maxima: Maxima) -> None:
        self.rule, self.cause, self.word = rule, cases.causes[line], cases.batch.word(line)
        self.survives_other_centre = bool(cases.survives_other_centre[line])
        self._batch, self._line, self._maxima = cases.batch, line, maxima

    def __repr__(self) -> str:
        chain = self._batch.chain
        mark = ", undecided" * bool(
            self.rule == LOCAL and self._batch.reading.undecided[self._line]
        )
        return (
            f"{self.word}: the {RULE_NAMES[self.rule]} rule gives {levels_text(self._batch.answer(self.rule, self._line))}, "
            f"KKR gives {levels_text(chain.rigged(self.word))} ({self.cause}{mark})"
        )

    def answer(self) -> Any:
        """Return the pairs ``(row, rigging)`` that the rule gave; on other chains, those of each level."""
        return self._batch.chain.unwrapped(self._batch.answer(self.rule, self._line))

    def solution(self) -> Any:
        """Return the solution as a Sage object."""
        # Through the front door, since nothing else in a report needs Sage.
        return sage_bethe_rc.BetheSolutions(self._batch.chain).from_word(self.word)

    def working(self) -> str:
        """Return the working of both rules."""
        features.WORKING.require(self._batch.chain, "the working of the rules")
        return explanation(self._batch.take([self._line]), self._maxima)

    def as_dict(self, certified: bool = False) -> dict[str, Any]:
        """Return the record of the solution, with the cause and the working."""
        return records_of(self._batch.take([self._line]), certified=certified)[0] | {
            "cause": self.cause,
            "survives_other_centre": self.survives_other_centre,
            "working": self.working() if features.WORKING.serves(self._batch.chain) else None,
        }


@dataclass(frozen=True, repr=False)
class Tally:
    """How one rule fared."""

    #: By configuration; that of spins 1/2 is one partition.
    rows: dict[Configuration | Partition, Row]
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
class Results:
    """The tally of each rule, the verdict on each side claim, and the certificate if any."""

    sector: Sector
    rules: dict[str, Tally]
    claims: dict[str, ClaimVerdict]
    certificate: SectorCertificate | None

    def holds(self, rule: str | None = None) -> bool:
        """Return whether the rule is one-to-one, which is the paper's conjecture."""
        return self.rules[rule_for(self.sector.chain, rule)].is_one_to_one()
