r"""
How one rule fares on a whole sector, and its counterexamples

EXAMPLES::

    sage: from sage_bethe_rc import check_conjecture
    sage: tally = check_conjecture(9).rules["kirillov-sakamoto"]
    sage: tally.differing, tally.is_one_to_one(), tally.rows[2, 1]
    (2, False, Row(fermionic_count=24, solutions=24, reached=22, agreeing=22))
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

import sage_bethe_rc

from .._support.columns import Columns
from .._support.wording import levels_text
from ..io.records import records_of
from ..model import features
from ..model.configurations import Configuration, Partition, count_riggings
from ..model.sectors import Sector
from ..model.words import Shape, slices_of
from ..riggings.published import Maxima
from ..riggings.reading import LOCAL, RULE_NAMES
from ..spectrum.batch import Batch
from .comparison import ROW, Codes, causes_of, compare, explanation

#: Past this, counterexamples are counted with their causes, but not listed.
MAX_LISTED = 20_000

#: Rigged configurations, with a byte for each row and each rigging.
Keys = NDArray[np.bytes_]


@dataclass(frozen=True)
class Cases(Columns):
    """Solutions on which a rule differs from KKR."""

    batch: Batch
    causes: NDArray[np.object_]
    survives_other_centre: NDArray[np.bool_]


@dataclass(frozen=True)
class Row:
    """The counts of one rule for one configuration."""

    #: The number of rigged configurations.
    fermionic_count: int
    #: The number of solutions whose strings give the configuration.
    solutions: int
    #: The number of different rigged configurations that the rule gave them.
    reached: int
    #: The number of them that the rule gave their KKR label.
    agreeing: int

    def is_one_to_one(self) -> bool:
        """Return whether the rule maps these solutions one to one onto the riggings."""
        return self.fermionic_count == self.solutions == self.reached


@dataclass
class Count:
    """What a rule did on some solutions; such counts add up."""

    solutions: Counter[Configuration] = field(default_factory=Counter)
    agreeing: Counter[Configuration] = field(default_factory=Counter)
    causes: Counter[str] = field(default_factory=Counter)
    undecided: int = 0
    #: The number that differ from KKR if every nearly tied centre is swapped.
    differing_otherwise: int = 0
    #: Of the solutions that differ from KKR, by shape: the labels, and the valid answers.
    misses: dict[Shape, list[tuple[Keys, Keys]]] = field(default_factory=dict)
    listed: list[Cases] = field(default_factory=list)

    @classmethod
    def of(cls, batch: Batch, other: Batch, rule: str, true_maxima: Maxima) -> Count:
        """Return the count of one batch; ``other`` is the same with the other centres."""
        comparison, count = compare(batch, rule), cls()
        found, index = batch.configurations()
        count.solutions.update(dict(zip(found, np.bincount(index).tolist())))
        count.agreeing.update(dict(zip(found, np.bincount(index[comparison.agrees]).tolist())))
        count.undecided = int(batch.read().undecided.sum())
        wrong, otherwise = ~comparison.agrees, ~compare(other, rule, comparison.labels).agrees
        count.differing_otherwise = int(otherwise.sum())
        if wrong.any():
            given = comparison.answers[wrong & comparison.is_valid]
            count.misses[batch.shape] = [(_keys(comparison.labels[wrong]), _keys(given))]
            causes = causes_of(batch.take(wrong), rule, true_maxima)
            count.causes.update(causes)
            count.listed = [Cases(batch.take(wrong), np.array(causes, object), otherwise[wrong])]
        return count

    def add(self, other: Count) -> None:
        """Add the count of other solutions."""
        if (room := MAX_LISTED - self.causes.total()) > 0:
            self.listed += [cases.take(slice(room)) for cases in other.listed]
        self.solutions += other.solutions
        self.agreeing += other.agreeing
        self.causes += other.causes
        self.undecided += other.undecided
        self.differing_otherwise += other.differing_otherwise
        for shape, misses in other.misses.items():
            self.misses.setdefault(shape, []).extend(misses)

    def rows(self, sector: Sector) -> dict[Configuration, Row]:
        """Return the table by configuration, once every solution of the sector is counted."""
        regained: Counter[Configuration] = Counter()
        for shape, misses in self.misses.items():
            # A wrong answer is new only if it is the label of a solution that missed its own.
            missed, given = map(np.concatenate, zip(*misses))
            levels = slices_of(sector.chain.paths.magnons_of(shape))
            for key in np.intersect1d(missed, given).tolist():
                regained[tuple(tuple(filter(None, key[::2][level])) for level in levels)] += 1
        counts = {
            nu: count_riggings(sector.chain.paths.factors, nu) for nu in sector.all_partitions()
        }
        # Strings may give one that is not admissible.
        counts |= dict.fromkeys(sorted(self.solutions.keys() - counts.keys()), 0)
        return {
            nu: Row(count, self.solutions[nu], self.agreeing[nu] + regained[nu], self.agreeing[nu])
            for nu, count in counts.items()
        }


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

    def __init__(self, rule: str, cases: Cases, index: int, maxima: Maxima) -> None:
        self.rule, self.cause, self.word = rule, cases.causes[index], cases.batch.word(index)
        self.survives_other_centre = bool(cases.survives_other_centre[index])
        self._batch, self._index, self._maxima = cases.batch, index, maxima

    def __setstate__(self, state: dict[str, object]) -> None:
        if "_line" in state:  # its name in older pickles
            state["_index"] = state.pop("_line")
        vars(self).update(state)

    def __repr__(self) -> str:
        batch, index = self._batch, self._index
        answer, label = batch.answer(self.rule, index), batch.chain.rigged(self.word)
        doubt = ", undecided" if self.rule == LOCAL and batch.read().undecided[index] else ""
        return (
            f"{self.word}: the {RULE_NAMES[self.rule]} rule gives {levels_text(answer)}, "
            f"KKR gives {levels_text(label)} ({self.cause}{doubt})"
        )

    def answer(self) -> Any:
        """Return the pairs ``(row, rigging)`` that the rule gave; on other chains, those of each level."""
        return self._batch.chain.unwrapped(self._batch.answer(self.rule, self._index))

    def solution(self) -> Any:
        """Return the solution as a Sage object."""
        # Through the front door, since nothing else in a report needs Sage.
        return sage_bethe_rc.BetheSolutions(self._batch.chain).from_word(self.word)

    def working(self) -> str:
        """Return the working of both rules."""
        features.WORKING.require(self._batch.chain, "the working of the rules")
        return explanation(self._batch.take([self._index]), self._maxima)

    def as_dict(self, certified: bool = False) -> dict[str, Any]:
        """Return the record of the solution, with the cause and the working."""
        return records_of(self._batch.take([self._index]), certified=certified)[0] | {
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
    #: At most :data:`MAX_LISTED` of them.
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


def _keys(codes: Codes) -> Keys:
    pairs = np.stack([codes // ROW, codes % ROW // 4], axis=2).astype(np.uint8)
    return pairs.reshape(len(codes), 2 * codes.shape[1]).view(f"S{2 * codes.shape[1]}").ravel()
