r"""
The paper's side claims, each with a verdict and its counterexamples

EXAMPLES::

    sage: from sage_bethe_rc import evidence_for, longest_row_maximum, shortest_row_maximum
    sage: evidence = evidence_for(12)
    sage: longest_row_maximum(evidence).holds()
    True
    sage: shortest_row_maximum(evidence).counterexamples[0]
    {'M': '7/2', 'configuration': [2, 1, 1], 'formula': '3'}
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from ..model.chain import Chain
from ..model.configurations import Partition, listing_order
from ..model.sectors import Sector
from ..model.words import Words
from ..riggings.published import NO_MAXIMUM
from .comparison import ROW
from .evidence import Evidence, Measurements, Places

_MAX_LISTED = 1000
# Far above the rounding of doubles, and far below any gap between solutions.
_TOLERANCE = 1e-10


@dataclass(frozen=True, repr=False)
class ClaimVerdict:
    """A claim, tested on ``tested`` cases. The first counterexamples are listed."""

    claim: str
    tested: int
    #: What a case is, in the plural.
    cases: str
    failed: int
    counterexamples: list[dict[str, Any]]
    #: The configurations in which it fails.
    configurations: list[Partition]
    remark: str = ""

    def holds(self) -> bool:
        """Return whether there is no counterexample."""
        return not self.failed

    def __bool__(self) -> bool:
        return self.holds()

    def __repr__(self) -> str:
        if not self.tested:
            return f"{self.claim}: nothing to test"
        outcome = f"fails for {self.failed:,} of" if self.failed else "holds for all"
        return f"{self.claim}: {outcome} {self.tested:,} {self.cases}{self.remark}"


def longest_row_maximum(evidence: Evidence) -> ClaimVerdict:
    r"""
    Test that `M_{\nu_1,1} = (N - \nu'_1 - \max(1, \nu'_2))\nu_1/2` if `\nu_2 < 3`.

    EXAMPLES::

        sage: from sage_bethe_rc import evidence_for, longest_row_maximum
        sage: longest_row_maximum(evidence_for(13)).holds()
        False
    """

    def formula(nu: Partition) -> int | None:
        long_rows = max(1, sum(row > 1 for row in nu))
        is_covered = len(nu) == 1 or nu[1] < 3
        return (evidence.sector.length - len(nu) - long_rows) * nu[0] if is_covered else None

    return _formula_verdict("The formula for M of the longest row", evidence, formula, row=0)


def shortest_row_maximum(evidence: Evidence) -> ClaimVerdict:
    r"""
    Test that `M_{1,1} = (N + \nu_1 + \nu_2 - 2\nu'_1 - 3)/2` if `\nu_1 > 1` and `\nu_2 = 1`.

    EXAMPLES::

        sage: from sage_bethe_rc import evidence_for, shortest_row_maximum
        sage: shortest_row_maximum(evidence_for(8)).configurations
        [(2, 1, 1)]
    """

    def formula(nu: Partition) -> int | None:
        return evidence.sector.length + nu[0] - 2 * len(nu) - 2 if _is_hook(nu) else None

    return _formula_verdict("The formula for M of a row of length 1", evidence, formula, row=1)


def amended_shortest_row_maximum(evidence: Evidence) -> ClaimVerdict:
    r"""
    Test `M_{1,1} = (N + \nu_1 - \nu'_1 - 4)/2`, which is not the paper's, on the same cases.

    EXAMPLES::

        sage: from sage_bethe_rc import evidence_for, amended_shortest_row_maximum
        sage: amended_shortest_row_maximum(evidence_for(12))
        That formula, amended: holds for all 10 configurations
    """

    def formula(nu: Partition) -> int | None:
        return evidence.sector.length + nu[0] - len(nu) - 4 if _is_hook(nu) else None

    return _formula_verdict("That formula, amended", evidence, formula, row=1)


def ordering_by_longest_string(evidence: Evidence) -> ClaimVerdict:
    r"""
    Test that with at most three strings the place of the longest one gives all riggings.

    The reading that is tested: take the solutions with one configuration and one KKR rigging of
    the top row. As the real part of the longest string falls (of the rightmost, if there are
    several), the other rows' riggings rise in lexicographic order, equal rows taken larger
    rigging first. Equal real parts may come in any order. A counterexample is two words that
    are neighbours in that order, of which the second lies further right.

    EXAMPLES::

        sage: from sage_bethe_rc import evidence_for, ordering_by_longest_string
        sage: failing = ordering_by_longest_string(evidence_for(12)).configurations
        sage: (5, 1) in failing, (3, 2, 1) in failing
        (False, False)
    """
    tested, found = 0, []
    for pieces in evidence.places.values():
        places = Places.joined(pieces)
        for rows in np.unique(places.labels // ROW, axis=0)[::-1] if places.labels.size else ():
            some = places.take((places.labels // ROW == rows).all(axis=1))
            some = some.take(np.lexsort((*some.labels.T[:0:-1], -some.labels[:, 0])))
            same_top = np.diff(some.labels[:, 0]) == 0
            rises = np.flatnonzero(same_top & (np.diff(some.real_part) > _TOLERANCE))
            tested += 1
            if len(rises):
                words = [word.decode() for word in some.words[rises[0] : rises[0] + 2].tolist()]
                found.append({"configuration": rows[rows > 0].tolist(), "words": words})
    return _verdict("The longest string orders the riggings", tested, "configurations", found)


def quantum_numbers_are_odd(evidence: Evidence) -> ClaimVerdict:
    r"""
    Test that the flipped word has the roots `-\lambda`, each with the quantum number `-J`.

    Both solutions were followed from their own words.

    EXAMPLES::

        sage: from sage_bethe_rc import evidence_for, quantum_numbers_are_odd
        sage: quantum_numbers_are_odd(evidence_for(9))
        J is odd under the flip: holds for all 126 solutions
    """
    chain, found = evidence.sector.chain, []
    for pieces in evidence.measurements.values():
        measured = Measurements.joined(list(pieces))
        order = np.argsort(measured.words)
        places = np.searchsorted(measured.words, chain.flips(measured.words), sorter=order)
        flips = measured.signature[order[places]]
        is_off = abs(flips - measured.flipped_signature) > _TOLERANCE * (1 + abs(flips))
        found += _cases_of(chain, np.sort(measured.words[is_off]))
    return _verdict("J is odd under the flip", evidence.sector.count(), "solutions", found)


def takahashi_numbers_round(evidence: Evidence) -> ClaimVerdict:
    r"""
    Test that Takahashi's numbers of the ideal strings round to the exact numbers `I`.

    Those are half-integers one apart, so it fails where one is off by `1/2` or more.

    EXAMPLES::

        sage: from sage_bethe_rc import evidence_for, takahashi_numbers_round
        sage: takahashi_numbers_round(evidence_for(8))
        Takahashi's ideal numbers round to I: ... 70 solutions (median error ..., worst ...)
    """
    found, errors = [], []
    for pieces in evidence.measurements.values():
        measured = Measurements.joined(list(pieces))
        errors.append(measured.takahashi_error)
        far = measured.take(measured.takahashi_error >= 0.5 - 1e-6)
        cases, worst = _cases_of(evidence.sector.chain, far.words), far.takahashi_error.tolist()
        found += [case | {"error": round(error, 3)} for case, error in zip(cases, worst)]
    found.sort(key=lambda case: (-case["error"], case["word"]))
    every = np.concatenate(errors)
    verdict = _verdict("Takahashi's ideal numbers round to I", len(every), "solutions", found)
    return replace(
        verdict, remark=f" (median error {np.median(every):.2f}, worst {every.max():.2f})"
    )


CLAIMS = (
    longest_row_maximum,
    shortest_row_maximum,
    amended_shortest_row_maximum,
    ordering_by_longest_string,
    quantum_numbers_are_odd,
    takahashi_numbers_round,
)


def _formula_verdict(
    claim: str, evidence: Evidence, twice: Callable[[Partition], int | None], row: int
) -> ClaimVerdict:
    """Compare a formula for `2M` with the maxima, wherever both are defined."""
    tested, found = 0, []
    for nu in sorted(filter(None, evidence.maxima), key=listing_order):
        expected = twice(nu)
        if not evidence.sector.includes(Sector(evidence.sector.chain, partitions=(nu,))):
            continue
        if expected is not None and (quarters := evidence.maxima[nu][row]) != NO_MAXIMUM:
            tested += 1
            if quarters != 2 * expected:
                values = {"M": str(Fraction(quarters, 4)), "formula": str(Fraction(expected, 2))}
                found.append({"configuration": list(nu), **values})
    return _verdict(claim, tested, "configurations", found)


def _verdict(claim: str, tested: int, cases: str, found: list[dict[str, Any]]) -> ClaimVerdict:
    failing = list(dict.fromkeys(tuple(case["configuration"]) for case in found))
    return ClaimVerdict(claim, tested, cases, len(found), found[:_MAX_LISTED], failing)


def _is_hook(nu: Partition) -> bool:
    return len(nu) > 1 and nu[0] > nu[1] == 1


def _cases_of(chain: Chain, words: Words) -> list[dict[str, Any]]:
    """Return words with equally many twos, each with the configuration of its label."""
    if not len(words):
        return []
    return [
        {"configuration": list(filter(None, rows)), "word": word.decode()}
        for word, rows in zip(words.tolist(), chain.labels(words)[0].tolist())
    ]
