r"""
Geometry of strings: which root hangs below which

A string is a ladder of roots, one unit apart. Its upper half determines it: the lowest
rung either pairs with its own conjugate or stands on a centre. Everything here wants
the roots from the top down, as :func:`from_the_top` sorts them.
"""

from __future__ import annotations

from collections.abc import Iterator
from heapq import nsmallest

import numpy as np
from numpy.typing import NDArray

from ..roots.phases import Phases
from .strings import Indices, Strings

#: A root this near the real axis is a centre, if a ladder reaches it, and not a rung.
_CENTRE_HEIGHT = 0.25
_BEAM_WIDTH = 200


def from_the_top(phases: Phases) -> NDArray[np.intp]:
    r"""
    Return the permutation that sorts roots by height, so that conjugates are mirror columns.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.ladders import from_the_top
        sage: from sage_bethe_rc.spectrum.parts import solve_word
        sage: from_the_top(solve_word("111122112").phases).tolist()
        [[0, 2, 1]]
    """
    heights = phases.roots.imag
    return np.lexsort((np.where(heights < 0, -phases.order, phases.order), -heights))


def walk_down(roots: NDArray[np.complex128], second_choice: float = 0) -> Strings:
    r"""
    Hang each root, from the top down, on the free root nearest to one unit below it.

    With ``second_choice``, a centre gives way to a real root that is at most that many
    times as far.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.riggings.ladders import walk_down
        sage: walk_down(array([[0.1 + 1.0jr, -0.7, 0.1, 0.1 - 1.0jr]], complex)).size.tolist()
        [[3, 1, 3, 3]]
    """
    x, y = np.ascontiguousarray(roots.real.T), np.ascontiguousarray(roots.imag.T)
    magnons, each = len(x), np.arange(len(roots))
    below = np.full(x.shape, -1, np.int16)
    free, is_centre = y >= 0, np.zeros(x.shape, bool)
    is_low = abs(y) < _CENTRE_HEIGHT
    for k in range(int((y > 0).sum(axis=0).max(initial=0))):
        mirror, rest = magnons - 1 - k, slice(k + 1, magnons - k)
        drop = y[k] - 1
        # A complex centre may as well be the conjugate of the one that is taken.
        gaps = (x[rest] - x[k]) ** 2 + (abs(y[rest]) - np.where(is_low[rest], abs(drop), drop)) ** 2
        gaps[~free[rest]] = np.inf
        gaps[-1] = (2 * y[k] - 1) ** 2
        nearest = gaps.argmin(axis=0)
        if second_choice:
            rivals = np.where(y[rest] == 0, gaps, np.inf)
            rivals[nearest, each] = np.inf
            is_tied = rivals.min(axis=0) <= second_choice**2 * gaps[nearest, each]
            nearest = np.where(
                is_tied & is_low[rest][nearest, each], rivals.argmin(axis=0), nearest
            )
        lines = np.flatnonzero((y[k] > 0) & ~is_centre[k])
        target = below[k, lines] = nearest[lines] + k + 1
        free[target, lines] = False
        ends = is_low[target, lines] & (target != mirror)
        target, lines = target[ends], lines[ends]
        is_centre[target, lines] = True
        is_split = y[target, lines] > 0
        free[magnons - 1 - target[is_split], lines[is_split]] = True
    return strings_of_links(below.T)


def strings_of_links(below: Indices) -> Strings:
    r"""
    Return the strings in which each upper root has the root ``below`` it; the others have -1.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.riggings.ladders import strings_of_links
        sage: strings_of_links(array([[1, 2, -1, -1]])).level.tolist()
        [[3, 1, -1, -3]]
    """
    count, magnons = below.shape
    each, below = np.arange(count), below.T
    owner = np.repeat(np.arange(magnons, dtype=np.int16)[:, None], count, axis=1)
    level = np.zeros_like(owner)
    links = [(k, np.flatnonzero(below[k] >= 0)) for k in np.flatnonzero((below >= 0).any(axis=1))]
    for k, lines in links:
        owner[below[k, lines], lines] = owner[magnons - 1 - k, lines] = owner[k, lines]
    for k, lines in reversed(links):
        target = below[k, lines]
        level[k, lines] = np.where(target == magnons - 1 - k, 1, level[target, lines] + 2)
        level[magnons - 1 - k, lines] = -level[k, lines]
    return Strings(*(np.ascontiguousarray(a.T) for a in (owner, level[owner, each] + 1, level)))


def plausible_links(roots: list[complex]) -> tuple[NDArray[np.float64], Indices]:
    r"""
    Return many ways to hang the roots of one solution, each with the sum of its deviations.

    EXAMPLES::

        sage: from sage_bethe_rc.riggings.ladders import plausible_links
        sage: deviations, links = plausible_links([0.8jr, 0r, -0.8jr])
        sage: deviations.round(9r).tolist(), links.tolist()
        ([0.2, 0.6], [[1, -1, -1], [2, -1, -1]])
    """
    beam: list[tuple[float, tuple[int, ...]]] = [(0.0, ())]
    for _ in range(sum(root.imag > 0 for root in roots)):
        beam = nsmallest(
            _BEAM_WIDTH,
            (
                (cost + extra, (*links, target))
                for cost, links in beam
                for extra, target in _next_links(roots, links)
            ),
        )
    padded = [(*links, *[-1] * (len(roots) - len(links))) for _, links in beam]
    return np.array([cost for cost, _ in beam]), np.array(padded, np.int16)


def _next_links(roots: list[complex], links: tuple[int, ...]) -> Iterator[tuple[float, int]]:
    """Yield the cost and the target of each choice for the first root that has no link yet."""
    k, last = len(links), len(roots) - 1
    if roots[k].imag < 0.5:
        yield 2 * roots[k].imag, -1
    if last - k in links:
        return
    for j in range(k + 1, last + 1):
        # A lower root can be a centre, unless its conjugate is a rung.
        is_centre = roots[j].imag > -0.5 and (
            last - j > k or links[last - j : last - j + 1] == (-1,)
        )
        if j not in links and (roots[j].imag >= 0 or j == last - k or is_centre):
            yield abs(roots[k] - 1j - roots[j]), j
