r"""
Roots that lie about `i` apart

The equations of such roots have small factors, which cancel in their product. This is
numerical geometry only: the strings that the rules read are those of ``riggings/``.

EXAMPLES::

    sage: from sage_bethe_rc.roots.rungs import clusters, ladders_of
    sage: roots = [0.1r, 0r, 1jr, -1jr]
    sage: ladders_of(roots), clusters(roots, 0.2r).tolist()
    ([[0], [2, 1, 3]], [2, 2, 2, 2])
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import acb
from numpy.typing import NDArray

_LARGEST_DEVIATION = 0.25


def ladders_of(roots: Sequence[Any]) -> list[list[int]]:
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


def clusters(roots: Sequence[Any], reach: float) -> NDArray[np.intp]:
    """Number alike the roots that are joined by differences within ``reach`` of `i`."""
    numbers = np.arange(len(roots))
    for _, upper, lower in _rungs(roots, reach):
        numbers[numbers == numbers[lower]] = numbers[upper]
    return numbers


def _rungs(roots: Sequence[Any], reach: float) -> list[tuple[float, int, int]]:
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
