r"""
Krawczyk's test

Let `X` be a box with centre `x`, `Y` any matrix, and `F'(X)` a matrix of balls that holds the
Jacobian of `F` at every point of `X`. If

.. MATH::

    K = x - Y F(x) + (1 - Y F'(X)) (X - x)

lies in the interior of `X`, then `F` has exactly one zero in `X`, and that zero lies in `K`.
How `x` and `Y` were found is of no importance to the proof.

EXAMPLES::

    sage: from sage_bethe_rc.numerics.krawczyk import isolate
    sage: from flint import arb
    sage: zero = isolate(lambda x: [x[0] * x[0] - 2r], lambda x: [[2r * x[0]]], [arb(1.41r)], 30r, 53r)
    sage: zero.tight[0].overlaps(arb(2r).sqrt()), bool(zero.tight[0].rad() < 1e-10r)
    (True, True)
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from flint import acb, acb_mat, arb, arb_mat

from .._support.progress import stage_if_slow
from ..errors import CertificationError, PrecisionError
from .balls import magnitude
from .newton import newton
from .precision import working_at

#: All real or all complex.
Vector: TypeAlias = list[arb | acb]
Matrix: TypeAlias = arb_mat | acb_mat

_MAX_CENTRING_STEPS = 24
# Larger matrices are multiplied in pieces, so that Ctrl-C is heard, and inverted by numpy.
_BLOCK_ROWS = 48


@dataclass(frozen=True)
class IsolatedZero:
    r"""
    The only zero of a system in ``box``. It lies in the smaller box ``tight``.

    EXAMPLES::

        sage: from flint import arb
        sage: from sage_bethe_rc.numerics.krawczyk import IsolatedZero
        sage: zero = IsolatedZero([arb(0r, 1r)], [arb(0.25r, 0.25r)])
        sage: zero.holds([-zero.tight[0]]), zero.holds([zero.tight[0] + 1r])
        (True, False)
    """

    box: Vector
    tight: Vector

    def holds(self, balls: Vector) -> bool:
        """Return whether ``balls`` lie in the box, so that any zero in them is this one."""
        return all(side.contains(ball) for side, ball in zip(self.box, balls, strict=True))


def isolate(
    residual: Callable[[Vector], Vector],
    jacobian: Callable[[Vector], list[Vector]],
    start: Vector,
    box_bits: int,
    slope_bits: int,
) -> IsolatedZero:
    r"""
    Prove that a system has exactly one zero in a small box, or raise a ``CertificationError``.

    The box is centred by Newton's method, so the caller must check that it is still where
    the zero was claimed to be.

    INPUT:

    - ``residual``, ``jacobian`` -- enclosures of `F` and of the rows of `F'`; a complex `F`
      must be holomorphic wherever they are finite
    - ``start`` -- exact balls near the zero
    - ``box_bits`` -- the box has the radius ``2^-box_bits``
    - ``slope_bits`` -- the precision of the matrices; `F` is taken at the current precision

    EXAMPLES:

    A double zero is not isolated::

        sage: from flint import arb
        sage: from sage_bethe_rc.numerics.krawczyk import isolate
        sage: isolate(lambda x: [x[0] * x[0]], lambda x: [[2r * x[0]]], [arb(1e-12r)], 30r, 53r)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.CertificationError: Krawczyk's test fails, so these roots are not proved to be a solution
    """
    is_real = isinstance(start[0], arb)
    matrix = arb_mat if is_real else acb_mat
    radius = arb((1, -box_bits))
    with working_at(slope_bits):
        inverse = _rough_inverse(matrix(jacobian(start)))

    def centring(state: tuple[Vector, Vector]) -> tuple[tuple[Vector, Vector], float]:
        """Take the step that was found last, and find the next."""
        centre = [(value - change).mid() for value, change in zip(*state)]
        step = _applied(inverse, residual(centre))
        return (centre, step), magnitude(change.abs_upper() for change in step)

    try:
        at_rest = (start, [0] * len(start))
        centre, step = newton(centring, at_rest, -box_bits - 2, steps=_MAX_CENTRING_STEPS)
    except PrecisionError:
        raise CertificationError("Newton's method finds no solution at these roots") from None

    margin = arb(0, radius) if is_real else acb(arb(0, radius), arb(0, radius))
    box = [value + margin for value in centre]
    with working_at(slope_bits):
        offsets = [side - value for side, value in zip(box, centre)]
        spread = _contracted(inverse, matrix(jacobian(box)), offsets)
    tight = [value - change - rest for value, change, rest in zip(centre, step, spread)]
    if not all(ball.is_finite() and side.contains_interior(ball) for side, ball in zip(box, tight)):
        raise CertificationError(
            "Krawczyk's test fails, so these roots are not proved to be a solution"
        )
    return IsolatedZero(box, tight)


def _rough_inverse(slopes: Matrix) -> Matrix:
    """Return an exact matrix near the inverse."""
    size, matrix = slopes.nrows(), type(slopes)
    if all(entry.is_finite() for entry in slopes.entries()):
        if matrix is arb_mat and size > _BLOCK_ROWS:
            doubles = np.array(list(map(float, slopes.entries()))).reshape(size, size)
            if np.isfinite(doubles).all():
                return arb_mat(np.linalg.pinv(doubles).tolist())
        inverse = slopes.solve(matrix(size, size, 1), nonstop=True, algorithm="approx").mid()
        if all(entry.is_finite() for entry in inverse.entries()):
            return inverse
    raise CertificationError("the equations are degenerate at these roots")


def _applied(matrix: Matrix, vector: Vector) -> Vector:
    return (matrix * type(matrix)(len(vector), 1, vector)).entries()


def _contracted(inverse: Matrix, slopes: Matrix, offsets: Vector) -> Vector:
    """Return `(Y F'(X) - 1)(X - x)`."""
    rows = inverse.tolist()
    spread = []
    with stage_if_slow("Krawczyk's test") as report:
        for first in range(0, len(rows), _BLOCK_ROWS):
            block = type(inverse)(rows[first : first + _BLOCK_ROWS]) * slopes
            for row in range(block.nrows()):
                block[row, first + row] -= 1
            spread += _applied(block, offsets)
            report(len(spread) / len(rows))
    return spread
