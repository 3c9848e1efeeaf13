r"""
Kostka--Foulkes polynomials, from the labels and from the roots

The cocharge of a rigged configuration is `\sum_{i,j} \min(\nu_i, \nu_j)` plus the sum of its
riggings. It is Sage's ``cc()``, and minus the momentum modulo `N`. With more levels, the
overlaps of neighbouring ones are taken away.

EXAMPLES::

    sage: from sage_bethe_rc import Sector
    sage: from sage_bethe_rc.objects.kostka import polynomial_of_labels
    sage: polynomial_of_labels(Sector.checked(4, 2))
    q^4 + q^2
"""

from __future__ import annotations

import warnings
from collections import Counter
from functools import partial
from itertools import islice
from typing import Any

from .. import sage_library  # noqa: F401
from ..conjecture.comparison import RULE_ADVICE, kostka_exponents
from ..errors import RuleWarning, TooLargeError
from ..model import features
from ..model.configurations import Configuration, blocks_of, cocharge, overlaps
from ..model.labels import MAX_LISTED_WORDS
from ..model.sectors import Sector
from ..riggings.reading import RULE_NAMES
from ..spectrum.stream import Solutions

from sage.combinat.q_analogues import q_binomial
from sage.rings.integer_ring import ZZ

#: All of 64 sites fits.
MAX_CONFIGURATIONS = 50_000


def listed_configurations(sector: Sector) -> list[Configuration]:
    """Return the configurations of a sector, unless they are too many to list."""
    found = list(islice(sector.all_partitions(), MAX_CONFIGURATIONS + 1))
    if len(found) > MAX_CONFIGURATIONS:
        raise TooLargeError(f"{sector} has over {MAX_CONFIGURATIONS:,} configurations")
    return found


def polynomial_of_labels(sector: Sector) -> Any:
    """Return the fermionic sum of `q^{n - cc}` over the labels; for spin 1/2, `n = N(N-1)/2`."""
    chain, q = sector.chain, ZZ["q"].gen()
    top, total = chain.greatest_cocharge(), q.parent().zero()
    if not features.MULTIPLETS.serves(chain):
        # The lower bounds of the riggings depend on one another, so there are no binomials.
        if sector.count() > MAX_LISTED_WORDS:
            raise TooLargeError(f"{sector} has over {MAX_LISTED_WORDS:,} labels to sum one by one")
        return q.parent()(Counter(top - cocharge(chain.rigged(word)) for word in sector.words()))
    for configuration in listed_configurations(sector):
        term = q.parent().one()
        for block in blocks_of(chain.paths.factors, configuration):
            term *= q_binomial(block.vacancy + block.copies, block.copies, q)
        # The binomials are palindromes, so they read the same in 1/q.
        total += term.shift(top - overlaps(configuration) - term.degree())
    return total


def polynomial_of_roots(solutions: Solutions, rule: str, jobs: int | None = None) -> Any:
    r"""
    Return the sum of `q^{N(N-1)/2 - cc}` over what a rule makes of the solutions.

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.objects.kostka import polynomial_of_roots
        sage: from sage_bethe_rc.spectrum.solved import SolvedSector
        sage: polynomial_of_roots(SolvedSector(Sector.checked(4, 2)), "local")
        q^4 + q^2
    """
    exponents: Counter[int] = Counter()
    wrong: list[str] = []
    for some_exponents, some_wrong in solutions.map(partial(kostka_exponents, rule=rule), jobs):
        exponents += some_exponents
        wrong += some_wrong
    if wrong:
        message = f"the {RULE_NAMES[rule]} rule differs from KKR on {len(wrong)} of the solutions"
        message += f", first on {wrong[0]}{RULE_ADVICE.get(rule, '')}"
        warnings.warn(message, RuleWarning, stacklevel=3)
    return ZZ["q"](dict(exponents))
