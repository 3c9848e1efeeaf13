r"""
States whose roots are all real

Their rows all have length 1, and they solve the logarithmic Bethe equations. A Jacobian
in doubles and residuals in balls gain some forty bits at each step.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.solver.real_roots import RealSolution
    sage: roots = RealSolution(Chain(4), ((1r, 0r), (1r, 0r))).roots(100r)
    sage: roots.values[1].real.str(25r, radius=False)
    '0.2886751345948128822545744'
"""

from __future__ import annotations

import numpy as np
from flint import acb, arb

from ..equations.bethe import BetheEquations
from ..equations.ideal_equations import centres, linearised, takahashi_numbers
from ..equations.roots import Roots
from ..model.chain import Chain
from ..model.configurations import RiggedPartition
from ..numerics.balls import magnitude
from ..numerics.newton import newton
from ..numerics.precision import working_at

_GUARD_BITS = 48
#: Each step must gain this many bits, and gains at most the other number.
_LEAST_GAIN, _MOST_GAIN = 8, 64

#: Roots, and the binary places to which they are right.
_Estimate = tuple[list[arb], float]


def refining_work(bits: float) -> float:
    """Return what it costs to reach so many bits, if a bit costs 1 while numbers are short."""
    return bits * (1 + (bits / 2400) ** 1.5)


class RealSolution:
    r"""
    The real solution with the quantum numbers that the riggings give.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.solver.real_roots import RealSolution
        sage: RealSolution(Chain(6), ((1r, 0r),) * 3r).roots(64r).values[1]
        0
    """

    def __init__(self, chain: Chain, rigged: RiggedPartition) -> None:
        self._chain, self._equations = chain, BetheEquations.of(chain, (len(rigged),))
        points = centres(chain, rigged)[::-1]
        numbers = takahashi_numbers(chain, rigged)[::-1]
        self._twice_numbers = [int(2 * number) for number in numbers]
        self._symmetric = bool((numbers == -numbers[::-1]).all())
        self._inverse = np.linalg.inv(linearised(chain, np.ones(len(points), int), points)[1])
        self._points = [arb(point) for point in self._mirrored(points).tolist()]
        self._accuracy = 0.0

    def roots(self, bits: int) -> Roots:
        """Return the roots from left to right, with radii below 2 to the minus ``bits``."""
        if self._accuracy < bits + 4:
            self._points, self._accuracy = newton(
                self._step,
                (self._points, self._accuracy),
                -bits - 4,
                allowed=-self._accuracy - _LEAST_GAIN,
                gain=_LEAST_GAIN,
                steps=bits,
                on="the logarithmic equations",
                work=refining_work,
            )
        error = arb(0, (1, -bits - 2))
        with working_at(bits + _GUARD_BITS):
            values = [
                acb(0) if self._symmetric and not number else acb(point + error)
                for point, number in zip(self._points, self._twice_numbers)
            ]
        return Roots(self._chain, tuple(values))

    def _mirrored(self, values: np.ndarray) -> np.ndarray:
        """Return ``values`` made exactly odd, if the solution is symmetric."""
        return (values - values[::-1]) / 2 if self._symmetric else values

    def _step(self, state: _Estimate) -> tuple[_Estimate, float]:
        """Take one step, and claim as the accuracy the size of that step."""
        points, accuracy = state
        count, reach = len(points), int(accuracy) + 2 * _MOST_GAIN
        with working_at(reach + _GUARD_BITS):
            residuals = self._equations.residual(points, count // 2 if self._symmetric else count)
            residuals = [value.mid() for value in residuals]
            if self._symmetric:
                residuals += [arb(0)] * (count % 2) + [-value for value in reversed(residuals)]
            scale = arb((1, int(max(magnitude(residuals), -reach))))
            step = self._inverse @ np.array([float(value / scale) for value in residuals])
            changes = [scale * change for change in self._mirrored(step).tolist()]
            points = [(point - change).mid() for point, change in zip(points, changes)]
        accuracy = min(-magnitude(changes), reach)
        return (points, accuracy), -accuracy
