r"""
Other people's roots: are they a solution, and which?

Nothing here imports Sage.

EXAMPLES::

    sage: from sage_bethe_rc.identify import word_of_values
    sage: word_of_values([0.57378, 0.29092, -0.03605], 12)
    '111112112121'
"""

from __future__ import annotations

from typing import Any

from ..errors import InputError
from ..io.reader.values import numbers_of
from .verdict import PHYSICAL, UNREADABLE, Question, Verdict, verdict_with_hints


def verdict_on(
    values: Any, length: Any, convention: str = "half", tolerance: Any = None
) -> Verdict:
    r"""
    Return the verdict on the roots of one supposed solution.

    INPUT:

    - ``values`` -- the roots in any order: numbers of Sage, Python, numpy or mpmath,
      strings or pairs (Re, Im); or one string that holds them all
    - ``length`` -- the number of sites
    - ``convention`` -- ``"half"``, ``"double"``, ``"imaginary"`` or ``"momentum"``
    - ``tolerance`` -- how far each real and imaginary part may be from the truth; by
      default a unit of the last digit given, but no less than `10^{-7}`

    EXAMPLES::

        sage: from sage_bethe_rc import verdict_on
        sage: print(verdict_on([I, -I, sqrt(3.0)], 9, convention="double"))
        physical: 111122112
        sage: print(verdict_on([0.25], 4, tolerance=0.3))
        ambiguous: the roots fit 2 solutions, 1112 and 1121: give more digits or a smaller tolerance
    """
    question = Question.checked(length, convention, tolerance)
    try:
        numbers = numbers_of(values)
    except InputError as error:
        return Verdict(UNREADABLE, str(error))
    return verdict_with_hints(numbers, question)


def word_of_values(
    values: Any, length: Any, convention: str = "half", tolerance: Any = None
) -> str:
    r"""
    Return the ballot word of the one physical solution that fits ``values``.

    The arguments are those of :func:`verdict_on`. Any other verdict is an
    :class:`~sage_bethe_rc.errors.InputError`.

    EXAMPLES::

        sage: from sage_bethe_rc.identify import word_of_values
        sage: word_of_values("±i/2", 4)
        '1122'
        sage: word_of_values("±i/2", 5)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: unphysical: the roots are a singular solution that fails the Nepomechie-Wang condition
    """
    verdict = verdict_on(values, length, convention, tolerance)
    if verdict.kind != PHYSICAL:
        raise InputError(str(verdict))
    return verdict.word
