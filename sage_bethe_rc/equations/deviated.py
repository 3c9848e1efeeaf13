r"""
Newton's method on the Bethe equations, in a form that strings do not upset

Roots that lie about `i` apart are put in a ladder. Multiplying the equations of its top
`m` roots cancels every small factor but the deviation `\lambda_m - \lambda_{m+1} - i`,
which is then given outright; multiplying all of them leaves none. This is the idea of
the deviated-string equations of Hagemans and Caux (J. Phys. A 40, 14605).

The ladders are numerical geometry only: the strings that the rules read are those of ``riggings/``.

EXAMPLES::

    sage: from sage_bethe_rc.equations.deviated import clusters, ladders_of
    sage: roots = [0.1r, 0r, 1jr, -1jr]
    sage: ladders_of(roots), clusters(roots, 0.2r).tolist()
    ([[0], [2, 1, 3]], [2, 2, 2, 2])
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from math import inf

import numpy as np
from flint import acb, acb_mat
from numpy.typing import NDArray

from ..numerics.balls import relative_distance
from .bethe import BetheEquations, Rung

_I = acb(0, 1)
_LARGEST_DEVIATION = 0.25


def newton_step(
    equations: BetheEquations, ladders: list[list[int]], roots: list[acb]
) -> tuple[list[acb], float]:
    r"""
    Return the roots after one step, and the binary logarithm of their largest relative change.

    EXAMPLES::

        sage: from flint import acb
        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.equations.bethe import BetheEquations
        sage: from sage_bethe_rc.equations.deviated import newton_step
        sage: roots, equations = [acb(0.4r, 0.5r), acb(0.4r, -0.5r)], BetheEquations.of(Chain(5), (2r,))
        sage: for _ in range(6):
        ....:     roots, change = newton_step(equations, [[0r, 1r]], roots)
        sage: round(float(roots[0].real), 9r), change < -40
        (0.317018839, True)
    """
    rungs = rungs_of(ladders)
    values, slopes = equations.products(roots, rungs), equations.jacobian(roots, rungs)
    rows, residuals = [], []
    for ladder in ladders:
        product, gradient = acb(-1), [acb(0)] * len(roots)
        for upper, lower in zip(ladder, [*ladder[1:], None]):
            product = (-product * values[upper]).mid()
            gradient = [a + b for a, b in zip(gradient, slopes[upper])]
            if lower is None:
                rows.append(gradient)
                residuals.append(_I * product.log())
            else:
                deviation = 1 / product
                turned = -_I * deviation
                rows.append([turned * entry for entry in gradient])
                rows[-1][upper] += 1
                rows[-1][lower] -= 1
                residuals.append(roots[upper] - roots[lower] - _I - deviation)
    matrix, right = acb_mat(rows), acb_mat(len(roots), 1, residuals)
    if not all(entry.is_finite() for entry in matrix.entries() + residuals):
        return roots, inf
    steps = matrix.solve(right, nonstop=True, algorithm="approx").entries()
    moved = [(root - step).mid() for root, step in zip(roots, steps)]
    return moved, relative_distance(moved, roots)


def rungs_of(ladders: list[list[int]]) -> set[Rung]:
    """Return the pairs of neighbours on the ladders."""
    return {pair for ladder in ladders for pair in pairwise(ladder)}


def ladders_of(roots: Sequence[acb | complex]) -> list[list[int]]:
    """Split the indices into lists that step down by about `i`; the tightest steps go first."""
    below: dict[int, int] = {}
    for _, upper, lower in sorted(_rungs(roots, _LARGEST_DEVIATION)):
        if upper not in below and lower not in below.values():
            below[upper] = lower
    ladders = [[top] for top in range(len(roots)) if top not in below.values()]
    for ladder in ladders:
        while ladder[-1] in below:
            ladder.append(below[ladder[-1]])
    return ladders


def clusters(roots: Sequence[acb | complex], reach: float) -> NDArray[np.intp]:
    """Number alike the roots that are joined by differences within ``reach`` of `i`."""
    numbers = np.arange(len(roots))
    for _, upper, lower in _rungs(roots, reach):
        numbers[numbers == numbers[lower]] = numbers[upper]
    return numbers


def _rungs(roots: Sequence[acb | complex], reach: float) -> list[tuple[float, int, int]]:
    """Return each deviation that may be within ``reach``, with its upper and its lower root."""
    balls = [acb(root) for root in roots]
    rough = np.array([complex(ball) for ball in balls], complex)
    slack = np.array([float(ball.rad()) for ball in balls]) + 1e-15 * (1 + abs(rough))
    # Doubles only rule pairs out, and not those that overflow.
    with np.errstate(invalid="ignore"):
        are_apart = abs(rough[:, None] - rough - 1j) > reach + slack[:, None] + slack
    pairs = np.argwhere(~are_apart & ~np.eye(len(balls), dtype=bool)).tolist()
    deviations = [(balls[j] - balls[k] - 1j, j, k) for j, k in pairs]
    return [(abs(complex(gap)), j, k) for gap, j, k in deviations if gap.abs_lower() <= reach]
