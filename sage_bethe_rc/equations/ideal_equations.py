r"""
Ideal strings of spins 1/2, from the Bethe--Takahashi equations in doubles

With `\theta_n(x) = 2 \arctan(2x/n)`, the centres `x_a` of strings of lengths `n_a` solve

.. MATH::

    N \theta_{n_a}(x_a) - \sum_b \Theta_{n_a n_b}(x_a - x_b) = 2 \pi I_a.

For real roots these are the Bethe equations. For longer strings they are an
approximation, good on long chains with few magnons.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.equations.ideal_equations import centres
    sage: [round(x, 9r) for x in centres(Chain(4), ((1r, 2r),)).tolist()]
    [0.5]
"""

from __future__ import annotations

from collections import Counter
from math import log2

import numpy as np
from numpy.typing import NDArray

from ..model.chain import Chain
from ..model.configurations import RiggedPartition, vacancy_number
from ..numerics.newton import newton

Reals = NDArray[np.float64]

_MAX_STEPS = 200


def takahashi_numbers(chain: Chain, rigged: RiggedPartition) -> Reals:
    r"""
    Return `I` for each row: those of one length are distinct, and symmetric in range about 0.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.equations.ideal_equations import takahashi_numbers
        sage: takahashi_numbers(Chain(5), ((1r, 1r), (1r, 0r))).tolist()
        [1.0, -1.0]
    """
    rows = tuple(row for row, _ in rigged)
    left = Counter(rows)
    middle = {
        row: (vacancy_number(chain.paths.factors, (rows,), 0, row) + count - 1) / 2
        for row, count in left.items()
    }
    numbers = []
    for row, rigging in rigged:
        left[row] -= 1
        numbers.append(rigging + left[row] - middle[row])
    return np.array(numbers)


def linearised(chain: Chain, rows: NDArray[np.int64], points: Reals) -> tuple[Reals, Reals]:
    r"""
    Return the left sides of the equations at the centres ``points``, and their Jacobian.

    EXAMPLES::

        sage: import numpy as np
        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.equations.ideal_equations import linearised
        sage: [part.tolist() for part in linearised(Chain(4), np.array([1r]), np.zeros(1r))]
        [[0.0], [[16.0]]]
    """
    gaps = points[:, None] - points
    least, most = abs(rows[:, None] - rows), rows[:, None] + rows
    phases, slopes = np.zeros((2, *gaps.shape))
    for width in range(1, most.max() + 1):
        inside = (least <= width) & (width <= most) & ((most - width) % 2 == 0)
        weight = inside * (2 - (width == least) - (width == most))
        phases += weight * 2 * np.arctan(2 * gaps / width)
        slopes += weight * 4 * width / (width**2 + 4 * gaps**2)
    own = chain.length * 4 * rows / (rows**2 + 4 * points**2)
    sides = chain.length * 2 * np.arctan(2 * points / rows) - phases.sum(axis=1)
    return sides, slopes + np.diag(own - slopes.sum(axis=1))


def centres(chain: Chain, rigged: RiggedPartition) -> Reals:
    r"""
    Return the centre of each row's ideal string.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.equations.ideal_equations import centres
        sage: [round(x, 6r) for x in centres(Chain(4), ((1r, 0r), (1r, 0r))).tolist()]
        [0.288675, -0.288675]
    """
    rows = np.array([row for row, _ in rigged])
    targets = 2 * np.pi * takahashi_numbers(chain, rigged)

    # In the angles the equations are nearly linear, even for the outermost root.
    def step(angles: Reals) -> tuple[Reals, float]:
        sides, jacobian = linearised(chain, rows, rows / 2 * np.tan(angles))
        change = np.linalg.solve(jacobian, targets - sides) * 2 / rows * np.cos(angles) ** 2
        room = np.pi / 2 - angles * np.sign(change)
        return angles + change / max(1, (2 * abs(change) / room).max()), log2(
            abs(change).max() + 1e-99
        )

    start = targets / (2 * chain.length)
    angles = newton(step, start, -37, steps=_MAX_STEPS, on="the equations of ideal strings")
    return np.asarray(rows / 2 * np.tan(angles))
