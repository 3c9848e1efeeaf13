r"""
The Kostka--Foulkes polynomial of the labels, by the fermionic formula

EXAMPLES::

    sage: from sage_bethe_rc import Sector
    sage: from sage_bethe_rc.objects.fermionic import polynomial_of_labels
    sage: polynomial_of_labels(Sector.checked(4, 2))
    q^4 + q^2
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from .. import sage_library  # noqa: F401
from ..model.sectors import Sector
from .picking import listed_configurations

from sage.combinat.q_analogues import q_binomial
from sage.rings.integer_ring import ZZ


def polynomial_of_labels(sector: Sector) -> Any:
    """Return the sum of `q^{n - cc}` over the KKR labels; for spin 1/2, `n = N(N-1)/2`."""
    chain, q = sector.chain, ZZ["q"].gen()
    top, total = chain.greatest_cocharge(), q.parent().zero()
    for configuration in listed_configurations(sector):
        levels = [chain.boxes, *chain.by_level(configuration), ()]
        cocharge = sum(
            _overlap(rows, rows) - _overlap(rows, up) for rows, up in pairwise(levels[1:])
        )
        term = q.parent().one()
        for below, rows, above in zip(levels, levels[1:], levels[2:]):
            for row, copies in Counter(rows).items():
                vacancy = _overlap([row], (*below, *above)) - 2 * _overlap([row], rows)
                term *= q_binomial(vacancy + copies, copies, q)
        # The binomials are palindromes, so they read the same in 1/q.
        total += term.shift(top - cocharge - term.degree())
    return total


def _overlap(first: Sequence[int], second: Sequence[int]) -> int:
    return sum(min(a, b) for a in first for b in second)
