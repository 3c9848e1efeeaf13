r"""
All that the verdicts need to know of a solved sector

EXAMPLES::

    sage: from sage_bethe_rc import evidence_for
    sage: evidence_for(9).counts["kirillov-sakamoto"].causes
    Counter({'odd vacancy number': 2})
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._support.columns import MOST_IN_MEMORY, Columns, Store
from ..model import features
from ..model.sectors import Sector
from ..model.words import Shape, Words
from ..riggings.centres import read_with_other_centres
from ..riggings.published import Maxima, maxima_of, merged
from ..riggings.takahashi import ideal_numbers, split_numbers
from ..spectrum.batch import Batch, rules_of
from ..spectrum.distinct import fingerprints
from ..spectrum.solved import SolvedSector
from ..spectrum.stream import Solutions
from .comparison import Codes, label_codes, true_jump
from .tally import Count

#: The paper's remark on ordering is about this many strings at most.
FEW_STRINGS = 3


@dataclass(frozen=True)
class Measurements(Columns):
    """A few numbers for each solution with one shape."""

    words: Words
    #: Fingerprints of the roots with their `J`, and of the negatives of both.
    signature: NDArray[np.complex128]
    flipped_signature: NDArray[np.complex128]
    #: The largest distance of an ideal string's Takahashi number from the exact one.
    takahashi_error: NDArray[np.float32]


#: Its name in older pickles.
Marks = Measurements


@dataclass(frozen=True)
class Places(Columns):
    """The solutions with few strings: their labels, and where the longest string lies."""

    words: Words
    labels: Codes
    real_part: NDArray[np.float64]


@dataclass
class Evidence:
    """What was seen of all solutions of ``sector``."""

    sector: Sector
    maxima: Maxima
    counts: dict[str, Count]
    #: By shape; those of a long chain wait on disk.
    measurements: dict[Shape, Store[Measurements]] = field(default_factory=dict)
    places: dict[Shape, list[Places]] = field(default_factory=dict)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "marks" in state:  # older pickles, whose keys are numbers of magnons
            shape = state["sector"].chain.shape
            for old, new in ("marks", "measurements"), ("places", "places"):
                state[new] = {shape(magnons): pieces for magnons, pieces in state.pop(old).items()}
        vars(self).update(state)


def evidence_for(length: object, jobs: Any = None) -> Evidence:
    r"""
    Solve a chain, following every word and not just one of each flipped pair, and look at it.

    EXAMPLES::

        sage: from sage_bethe_rc import evidence_for
        sage: evidence_for(12).maxima[3, 2, 1]
        (42, 32, 14)
    """
    sector = Sector.checked(length)
    features.PUBLISHED_RULE.require(sector.chain, "the evidence on the paper's claims")
    return gather(SolvedSector(sector, jobs, by_flip=False), jobs)


def gather(solutions: Solutions, jobs: int | None = None) -> Evidence:
    r"""
    Return the evidence of solved solutions; without the paper's rule, only the counts.

    EXAMPLES::

        sage: from sage_bethe_rc.conjecture.evidence import gather
        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.spectrum.solved import SolvedSector
        sage: gather(SolvedSector(Sector.checked(6, 2))).counts["local"].agreeing.total()
        9
    """
    sector = solutions.sector
    evidence = Evidence(
        sector, solutions.maxima, {rule: Count() for rule in rules_of(sector.chain)}
    )
    other_maxima: Maxima = {}
    true_maxima: Maxima = {}
    if features.PUBLISHED_RULE.serves(sector.chain):
        for shape in sector.shapes():
            evidence.measurements[shape] = Store(in_memory=sector.count() <= MOST_IN_MEMORY)
        for shape, measured, places, other, true in solutions.map(_look_at, jobs, doing="reading"):
            evidence.measurements[shape].append(measured)
            evidence.places.setdefault(shape, []).append(places)
            other_maxima, true_maxima = merged([other_maxima, other]), merged([true_maxima, true])
    for counts in solutions.map(partial(_judge, other_maxima, true_maxima), jobs, doing="checking"):
        for rule, count in counts.items():
            evidence.counts[rule].add(count)
    return evidence


def _look_at(batch: Batch) -> tuple[Shape, Measurements, Places, Maxima, Maxima]:
    phases, strings = batch.phases, batch.strings
    # The offset lets a root count whose J is 0.
    signature, flipped = (
        fingerprints(sign * phases.roots, sign * phases.twice_j + 0.5) for sign in (1, -1)
    )
    errors = abs(ideal_numbers(phases, strings) - split_numbers(phases, strings)[0] / 4)
    worst = errors.max(axis=1, initial=0).astype(np.float32)
    measured = Measurements(batch.words, signature, flipped, worst)
    labels = label_codes(batch)
    few = (labels != 0).sum(axis=1) <= FEW_STRINGS
    places = Places(batch.words[few], labels[few], phases.roots[few, :1].real.sum(axis=1))
    other = _with_other_centres(batch)
    maxima = maxima_of(other.phases, other.strings), maxima_of(phases, strings, true_jump)
    return batch.shape, measured, places, *maxima


def _judge(other_maxima: Maxima, true_maxima: Maxima, batch: Batch) -> dict[str, Count]:
    other = _with_other_centres(batch).with_maxima(other_maxima)
    return {rule: Count.of(batch, other, rule, true_maxima) for rule in rules_of(batch.chain)}


def _with_other_centres(batch: Batch) -> Batch:
    permutation, reading = read_with_other_centres(batch.phases)
    return replace(batch.permuted(permutation), reading=reading)
