r"""
All that the verdicts need to know of a solved sector

EXAMPLES::

    sage: from sage_bethe_rc import evidence_for
    sage: evidence_for(9).counts["kirillov-sakamoto"].causes
    Counter({'odd vacancy number': 2})
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._support.columns import MOST_IN_MEMORY, Columns, Store
from ..model import features
from ..model.sectors import Sector
from ..model.words import Shape, Words
from ..riggings.published import Maxima, maxima_of, merged
from ..riggings.quartets import split_numbers
from ..riggings.reading import LOCAL, RULES
from ..riggings.takahashi import ideal_numbers
from ..spectrum.batch import Batch
from ..spectrum.distinct import fingerprints
from ..spectrum.solved import SolvedSector
from ..spectrum.stream import Solutions
from .causes import true_jump
from .comparison import Codes, label_codes
from .tally import Count

#: Two roots are nearly tied for a centre if one is at most this many times as far as the other.
NEARLY_TIED = 3.0
#: The paper's remark on ordering is about this many strings at most.
FEW_STRINGS = 3


@dataclass(frozen=True)
class Marks(Columns):
    """A few numbers for each solution with one shape."""

    words: Words
    #: Fingerprints of the roots with their `J`, and of the negatives of both.
    signature: NDArray[np.complex128]
    flipped_signature: NDArray[np.complex128]
    #: The largest distance of an ideal string's Takahashi number from the exact one.
    takahashi_error: NDArray[np.float32]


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
    counts: dict[str, Count] = field(default_factory=lambda: {rule: Count() for rule in RULES})
    #: By shape; those of a long chain wait on disk.
    marks: dict[Shape, Store[Marks]] = field(default_factory=dict)
    places: dict[Shape, list[Places]] = field(default_factory=dict)


def evidence_for(length: Any, jobs: Any = None) -> Evidence:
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
    Return the evidence of solved solutions.

    EXAMPLES::

        sage: from sage_bethe_rc.conjecture.evidence import gather
        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.spectrum.solved import SolvedSector
        sage: gather(SolvedSector(Sector.checked(6, 2))).counts["local"].agreeing.total()
        9
    """
    sector, evidence = solutions.sector, Evidence(solutions.sector, solutions.maxima)
    for shape in sector.shapes():
        evidence.marks[shape] = Store(in_memory=sector.count() <= MOST_IN_MEMORY)
    other_maxima: Maxima = {}
    true_maxima: Maxima = {}
    for shape, marks, places, other, true in solutions.map(_look_at, jobs, doing="reading"):
        evidence.marks[shape].append(marks)
        evidence.places.setdefault(shape, []).append(places)
        other_maxima, true_maxima = merged([other_maxima, other]), merged([true_maxima, true])
    for counts in solutions.map(partial(_judge, other_maxima, true_maxima), jobs, doing="checking"):
        for rule, count in counts.items():
            evidence.counts[rule].add(count)
    return evidence


def local_count(solutions: Solutions, jobs: int | None = None) -> Count:
    """Return how the local rule fares, which is all that other spins and ranks are tested for."""
    total = Count()
    for count in solutions.map(_judge_local, jobs, doing="checking"):
        total.add(count)
    return total


def _look_at(batch: Batch) -> tuple[Shape, Marks, Places, Maxima, Maxima]:
    phases, strings = batch.phases, batch.strings
    # The offset lets a root count whose J is 0.
    signature, flipped = (
        fingerprints(sign * phases.roots, sign * phases.twice_j + 0.5) for sign in (1, -1)
    )
    errors = abs(ideal_numbers(phases, strings) - split_numbers(phases, strings)[0] / 4)
    marks = Marks(batch.words, signature, flipped, errors.max(axis=1, initial=0).astype(np.float32))
    labels = label_codes(batch)
    few = (labels != 0).sum(axis=1) <= FEW_STRINGS
    places = Places(batch.words[few], labels[few], phases.roots[few, :1].real.sum(axis=1))
    other = _with_other_centres(batch)
    maxima = maxima_of(other.phases, other.strings), maxima_of(phases, strings, true_jump)
    return batch.shape, marks, places, *maxima


def _judge(other_maxima: Maxima, true_maxima: Maxima, batch: Batch) -> dict[str, Count]:
    other = _with_other_centres(batch).with_maxima(other_maxima)
    return {rule: Count.of(batch, other, rule, true_maxima) for rule in RULES}


def _judge_local(batch: Batch) -> Count:
    return Count.of(batch, _with_other_centres(batch), LOCAL, {})


def _with_other_centres(batch: Batch) -> Batch:
    return Batch.of(batch.words, batch, NEARLY_TIED)
