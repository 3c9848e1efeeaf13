r"""
The working of both rules for one solution, in words

EXAMPLES::

    sage: from sage_bethe_rc.riggings.working import working
    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: batch = solve_spin_half("111122112")
    sage: print(working(batch.phases, batch.strings, {(2, 1): (28, 10)}))
    2-string: 0.50000000i, -0.50000000i
      J = none, none;  J(S) = 1/2;  P = 3
      Kirillov-Sakamoto: Re S = 0, so the rigging is P/2 = 3/2
      local: I = 1/2;  rigging 2
    1-string: 0.86602540
      J = 5/2;  J(S) = 5/2;  P = 5
      Kirillov-Sakamoto: Re S > 0;  J~ = 5/2 + Delta(2,1) = 5/2;  M = 5/2;  rigging P - (M - J~) = 5
      local: I = 5/2;  rigging 5
"""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from .._support.wording import Paragraphs, root_text
from ..equations.quantum_numbers import Phases
from . import published
from .couplings import Couplings
from .local import riggings_of_numbers
from .quartets import split_numbers
from .strings import Strings
from .takahashi import exact_numbers


def working(phases: Phases, strings: Strings, maxima: published.Maxima | None = None) -> Paragraphs:
    r"""
    Return a paragraph for each string; without ``maxima`` the published rule stops before `M`.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.working import working
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("1211")
        sage: print(working(batch.phases, batch.strings))
        1-string: -0.50000000
          J = -1;  J(S) = -1;  P = 2
          Kirillov-Sakamoto: Re S < 0, so in the flipped solution J~ = 1;  M is not computed
          local: I = -1;  rigging 0
    """
    if not strings.size.size:
        return Paragraphs("The vacuum has no strings.")
    unsplit, numbers = exact_numbers(phases, strings)[0], split_numbers(phases, strings)[0]
    local = riggings_of_numbers(phases, strings, numbers)[0]
    sums, vacancies = (
        published.string_numbers(phases, strings)[0],
        Couplings.of(phases).vacancies(strings),
    )
    by_paper, lines = _published_lines(phases, strings, maxima or {}), []
    for top in np.flatnonzero(strings.tops()[0]).tolist():
        members = range(top, top + strings.size[0, top])
        each = ["none" if phases.singular[0, k] else _of(2 * phases.twice_j[0, k]) for k in members]
        moved = numbers[0, top] - unsplit[top]
        split = f"{_of(unsplit[top])} {'+-'[int(moved < 0)]} {_of(abs(moved))} (quartet) = "
        lines += [
            f"{len(members)}-string: " + ", ".join(root_text(phases.roots[0, k]) for k in members),
            f"  J = {', '.join(each)};  J(S) = {_of(sums[top])};  P = {vacancies[0, top]}",
            f"  Kirillov-Sakamoto: {by_paper[top]}",
            f"  local: I = {split if moved else ''}{_of(numbers[0, top])};  rigging {_of(local[top])}",
        ]
    return Paragraphs("\n".join(lines))


def _published_lines(phases: Phases, strings: Strings, maxima: published.Maxima) -> dict[int, str]:
    sides, size = published.sides(phases, strings)[0], strings.size[0]
    outward = sides * published.string_numbers(phases, strings)[0]
    corrected = published.corrected_numbers(phases, strings)[0]
    crossed = published.crossed(phases, strings)[:, :, 0]
    rows = published.rows_from_outside(phases, strings)[0]
    riggings, known = published.published_riggings(phases, strings, maxima)
    configuration, lines = strings.configurations()[0][0], {}
    for top in np.flatnonzero(strings.tops()[0]).tolist():
        if not sides[top]:
            half = _of(2 * Couplings.of(phases).vacancies(strings)[0, top])
            lines[top] = f"Re S = 0, so the rigging is P/2 = {half}"
            continue
        terms = "".join(
            f" {'+-'[int(other < size[top])]} Delta({other},{size[top]})"
            for other in size[crossed[:, top]]
        )
        line = "Re S > 0;  " if sides[top] > 0 else "Re S < 0, so in the flipped solution "
        line += f"J~ = {f'{_of(outward[top])}{terms} = ' if terms else ''}{_of(corrected[top])};  "
        if known[0]:
            formula = "P - (M - J~)" if sides[top] > 0 else "M - J~"
            line += f"M = {_of(maxima[configuration][rows[top]])};  "
            lines[top] = f"{line}rigging {formula} = {_of(riggings[0, top])}"
        else:
            lines[top] = f"{line}M is not computed"
    return lines


def _of(quarters: int) -> str:
    return str(Fraction(int(quarters), 4))
