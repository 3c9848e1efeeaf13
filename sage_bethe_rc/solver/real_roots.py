r"""
States whose roots are all real

Their rows all have length 1, and they solve the logarithmic Bethe equations. A Jacobian
in doubles and residuals in balls gain some forty bits at each step.

EXAMPLES::

    sage: from sage_bethe_rc.solver.real_roots import RealSolution
    sage: roots = RealSolution(4r, ((1r, 0r), (1r, 0r))).roots(100r)
    sage: roots.values[1].real.str(25r, radius=False)
    '0.2886751345948128822545744'
"""

from __future__ import annotations

from math import inf, prod

import numpy as np
from flint import acb, arb

from ..balls import Roots
from ..errors import PrecisionError
from ..labels.configurations import Rigged
from ..numerics.precision import working_at
from .takahashi import centres, linearised, takahashi_numbers
from .wronskian import magnitude

_GUARD_BITS = 48
#: Each step must gain this many bits, and gains at most the other number.
_LEAST_GAIN, _MOST_GAIN = 8, 64


class RealSolution:
    r"""
    The real solution with the quantum numbers that the riggings give.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.real_roots import RealSolution
        sage: RealSolution(6r, ((1r, 0r),) * 3r).roots(64r).values[1]
        0
    """

    def __init__(self, length: int, rigged: Rigged) -> None:
        self._length = length
        points = centres(length, rigged)[::-1]
        numbers = takahashi_numbers(length, rigged)[::-1]
        self._twice_numbers = [int(2 * number) for number in numbers]
        self._symmetric = bool((numbers == -numbers[::-1]).all())
        self._inverse = np.linalg.inv(linearised(length, np.ones(len(points), int), points)[1])
        self._points = [arb(point) for point in self._mirrored(points).tolist()]
        self._accuracy = 0.0

    def roots(self, bits: int) -> Roots:
        """Return the roots from left to right, with radii below 2 to the minus ``bits``."""
        while self._accuracy < bits + 4:
            self._improve()
        error = arb(0, (1, -bits - 2))
        with working_at(bits + _GUARD_BITS):
            values = [
                acb(0) if self._symmetric and not number else acb(point + error)
                for point, number in zip(self._points, self._twice_numbers)
            ]
        return Roots(self._length, tuple(values))

    def _mirrored(self, values: np.ndarray) -> np.ndarray:
        """Return ``values`` made exactly odd, if the solution is symmetric."""
        return (values - values[::-1]) / 2 if self._symmetric else values

    def _improve(self) -> None:
        """Take one step, and claim as the accuracy the size of that step."""
        reach = int(self._accuracy) + 2 * _MOST_GAIN
        with working_at(reach + _GUARD_BITS):
            count = len(self._points)
            residuals = [self._residual(k) for k in range(count // 2 if self._symmetric else count)]
            if self._symmetric:
                residuals += [arb(0)] * (count % 2) + [-value for value in reversed(residuals)]
            scale = arb((1, int(max(magnitude(residuals), -reach))))
            step = self._inverse @ np.array([float(value / scale) for value in residuals])
            changes = [scale * change for change in self._mirrored(step).tolist()]
            self._points = [(point - change).mid() for point, change in zip(self._points, changes)]
        accuracy = min(-magnitude(changes), reach)
        if not self._accuracy + _LEAST_GAIN <= accuracy < inf:
            raise PrecisionError("Newton's method does not converge on the logarithmic equations")
        self._accuracy = accuracy

    def _residual(self, index: int) -> arb:
        r"""Return the error of one equation; it is small, so it is needed only modulo `2\pi`."""
        point = self._points[index]
        raised = acb(1, point)
        scattering = prod([raised - acb(0, other) for other in self._points], start=acb(1)).mid()
        turn = acb(1, 2 * point) ** self._length / scattering
        turn = turn.mid() * (-1j) ** (self._twice_numbers[index] % 4)
        return 2 * (turn.imag / turn.real).atan().mid()
