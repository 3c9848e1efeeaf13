r"""
A guess at the word, from Takahashi's equations for ideal strings

It needs no polishing, so it serves hundreds of real roots, and strings with one centre,
whose roots no table tells apart.

EXAMPLES::

    sage: from sage_bethe_rc.identify.ideal_strings import guessed_word
    sage: guessed_word([0.5jr, 0.866r, -0.5jr], 9r)
    '111122112'
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ..model.configurations import vacancy_number
from ..model.kkr import word_of_rigged
from ..solver.ideal_equations import linearised, takahashi_numbers

_LARGEST_DEVIATION = 0.2


def guessed_word(roots: Iterable[complex], length: int) -> str | None:
    r"""
    Return the word whose riggings the strings have, or ``None`` if they are far from ideal.

    EXAMPLES::

        sage: from sage_bethe_rc.identify.ideal_strings import guessed_word
        sage: guessed_word([0.25jr, -0.25jr], 9r) is None
        True
    """
    strings = _strings(list(roots))
    if not strings:
        return None
    rows, centres = zip(*sorted(strings, reverse=True))
    numbers = linearised(length, np.array(rows), np.array(centres))[0] / (2 * np.pi)
    lowest = takahashi_numbers(length, tuple((row, 0) for row in rows))
    rigged = tuple(zip(rows, np.rint(numbers - lowest).astype(int).tolist()))
    vacancies = {row: vacancy_number(length, rows, row) for row in set(rows)}
    is_valid = all(0 <= rigging <= vacancies[row] for row, rigging in rigged)
    return word_of_rigged(length, rigged) if is_valid and _is_sorted(rigged) else None


def _is_sorted(rigged: tuple[tuple[int, int], ...]) -> bool:
    return list(rigged) == sorted(rigged, reverse=True)


def _strings(roots: list[complex]) -> list[tuple[int, float]]:
    """Return the length and the centre of each string, or nothing if a root is astray."""
    strings = []
    while roots:
        top = max(roots, key=lambda root: root.imag)
        row = round(2 * top.imag) + 1
        if not 1 <= row <= len(roots):
            return []
        members = []
        for rung in range(row):
            gaps = abs(np.array(roots) - complex(top.real, (row - 1) / 2 - rung))
            if gaps.min() > _LARGEST_DEVIATION:
                return []
            members.append(roots.pop(int(gaps.argmin())).real)
        strings.append((row, sum(members) / row))
    return strings
