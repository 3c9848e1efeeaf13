r"""
The state with real roots that has given quantum numbers

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.spectrum.real_states import word_of_quantum_numbers
    sage: word_of_quantum_numbers(Chain(6), [-1, 0, 1]), word_of_quantum_numbers(Chain(5), ["3/2"])
    ('121212', '11112')
"""

from __future__ import annotations

import re
from contextlib import suppress
from fractions import Fraction
from typing import Any

from ..errors import InputError, SolveError
from ..limits import checked_integer, is_list
from ..model.chain import Chain
from .parts import solve_word


def word_of_quantum_numbers(chain: Chain, numbers: Any) -> str:
    """Return the word of the solution whose 1-strings have these `J`, as its roots confirm."""
    chain.require_plain("asking by quantum numbers")
    if not is_list(numbers):
        raise InputError(f"the quantum numbers must be a list, not {numbers!r}")
    twice = sorted(map(_twice, numbers))
    magnons = chain.checked_magnons(len(twice))
    if len(set(twice)) < magnons:
        raise InputError("the quantum numbers of 1-strings must all differ")
    top = chain.vacancy_number((1,) * magnons, 1) + magnons - 1
    for number in twice:
        if abs(number) > top or (number - top) % 2:
            raise InputError(
                f"with {magnons} of them on {chain.length} sites, the quantum numbers of 1-strings "
                f"run from {Fraction(-top, 2)} to {Fraction(top, 2)} in steps of 1, "
                f"and {Fraction(number, 2)} is not among those"
            )
    word = chain.word_of([(1, (number + top) // 2 - k) for k, number in enumerate(twice)])
    phases = solve_word(word, chain).phases
    if phases.roots.imag.any() or sorted(phases.twice_j[0].tolist()) != twice:
        raise SolveError(f"the word {word} should have these quantum numbers, but has others")
    return word


def _twice(number: Any) -> int:
    is_text = isinstance(number, str)
    with suppress(TypeError, ValueError, ZeroDivisionError):
        if not isinstance(number, bool) and (not is_text or re.fullmatch(r"[-+ \d./]+", number)):
            return checked_integer(2 * (Fraction(number) if is_text else number), "", -9999, 9999)
    raise InputError(f"a quantum number is a whole number or half of one, not {number!r:.40}")
