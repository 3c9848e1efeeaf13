r"""
How one rule fares on a whole sector

EXAMPLES::

    sage: from sage_bethe_rc import check_conjecture
    sage: tally = check_conjecture(9).rules["kirillov-sakamoto"]
    sage: tally.differing, tally.is_one_to_one(), tally.rows[2, 1]
    (2, False, Row(fermionic_count=24, solutions=24, reached=22, agreeing=22))
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from .._support.columns import Columns
from ..model.configurations import Configuration, count_riggings
from ..model.sectors import Sector
from ..model.words import Shape, magnons_of, slices_of
from ..riggings.published import Maxima
from ..spectrum.batch import Batch
from .causes import causes_of
from .comparison import ROW, Codes, compare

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
        count.undecided = int(batch.reading.undecided.sum())
        wrong, otherwise = ~comparison.agrees, ~compare(other, rule).agrees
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
            keys = np.intersect1d(missed, given)
            for key in keys.tolist():
                levels = slices_of(magnons_of(shape))
                rows = tuple(tuple(filter(None, key[::2][level])) for level in levels)
                regained[rows] += 1
        counts = {nu: count_riggings(sector.chain.boxes, nu) for nu in sector.all_partitions()}
        # Strings may give one that is not admissible.
        counts |= dict.fromkeys(sorted(self.solutions.keys() - counts.keys()), 0)
        return {
            nu: Row(
                count,
                self.solutions[nu],
                self.agreeing[nu] + regained[nu],
                self.agreeing[nu],
            )
            for nu, count in counts.items()
        }


def _keys(codes: Codes) -> Keys:
    pairs = np.stack([codes // ROW, codes % ROW // 4], axis=2).astype(np.uint8)
    return pairs.reshape(len(codes), 2 * codes.shape[1]).view(f"S{2 * codes.shape[1]}").ravel()
