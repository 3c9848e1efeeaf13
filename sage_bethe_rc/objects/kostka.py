r"""
Kostka--Foulkes polynomials from the roots

The cocharge of a rigged configuration is `\sum_{i,j} \min(\nu_i, \nu_j)` plus the sum of its
riggings. It is Sage's ``cc()``, and minus the momentum modulo `N`. With more levels, the
overlaps of neighbouring ones are taken away.
"""

from __future__ import annotations

import warnings
from collections import Counter
from functools import partial
from typing import Any

import numpy as np

from .. import sage_library  # noqa: F401
from .._support.wording import levels_text
from ..conjecture.comparison import compare
from ..errors import RuleError, RuleWarning
from ..riggings.reading import PUBLISHED, RULE_NAMES
from ..spectrum.batch import Batch
from ..spectrum.stream import Solutions

from sage.rings.integer_ring import ZZ

_ADVICE = {PUBLISHED: '; there is also rule="local"'}


def kostka_polynomial_of(solutions: Solutions, rule: str, jobs: int | None = None) -> Any:
    r"""
    Return the sum of `q^{N(N-1)/2 - cc}` over what a rule makes of the solutions.

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.objects.kostka import kostka_polynomial_of
        sage: from sage_bethe_rc.spectrum.solved import SolvedSector
        sage: kostka_polynomial_of(SolvedSector(Sector.checked(4, 2)), "local")
        q^4 + q^2
    """
    exponents: Counter[int] = Counter()
    wrong: list[str] = []
    for some_exponents, some_wrong in solutions.map(partial(_exponents, rule=rule), jobs):
        exponents += some_exponents
        wrong += some_wrong
    if wrong:
        message = f"the {RULE_NAMES[rule]} rule differs from KKR on {len(wrong)} of the solutions"
        message += f", first on {wrong[0]}{_ADVICE.get(rule, '')}"
        warnings.warn(message, RuleWarning, stacklevel=3)
    return ZZ["q"](dict(exponents))


def _exponents(batch: Batch, rule: str) -> tuple[Counter[int], list[str]]:
    comparison, chain, strings = compare(batch, rule), batch.chain, batch.strings
    if not comparison.is_valid.all():
        line = int(comparison.is_valid.argmin())
        answer = levels_text(batch.answer(rule, line), "nothing")
        raise RuleError(
            f"the {RULE_NAMES[rule]} rule gives {answer} for the word "
            f"{batch.word(line)}, which is no rigged configuration{_ADVICE.get(rule, '')}"
        )
    # What the sites add to a vacancy number, less that number, is twice the row's cocharge.
    sites = np.minimum.outer(strings.size, chain.boxes).sum(axis=2) * (
        batch.phases.level_numbers() == 1
    )
    quarters = 2 * (sites - batch.vacancies()) + batch.reading.riggings(rule)
    cocharges = (quarters * strings.tops()).sum(axis=1) // 4
    wrong = [word.decode() for word in batch.words[~comparison.agrees].tolist()]
    return Counter((chain.greatest_cocharge() - cocharges).tolist()), wrong
