r"""
Roots, energies and quantum numbers of many solutions, each value as two doubles
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from flint import acb
from numpy.typing import NDArray

from ..balls import Roots
from ..columns import Columns
from ..numerics.precision import working_at
from ..riggings.phases import Phases
from ..riggings.quantum_numbers import phases_of
from ..solver.observables import energy
from ..solver.routes import ROUTE_NAMES, SHORTCUT

#: What two doubles lose of a value, relatively.
ROUNDING = 2.0**-104


@dataclass(frozen=True)
class Numbers(Columns):
    r"""
    The numerical part of solutions. A value is its double plus its ``low`` part.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.numbers import Numbers
        sage: from sage_bethe_rc.spectrum.state import roots_of
        sage: numbers = Numbers.of_roots(roots_of("1112", 128), "Wronskian path")
        sage: numbers.phases.twice_j.tolist(), numbers.momenta().tolist()
        ([[2]], [1])
        sage: numbers.flipped().momenta().tolist()
        [3]
    """

    phases: Phases
    roots_low: NDArray[np.complex128]
    energy: NDArray[np.float64]
    energy_low: NDArray[np.float64]
    #: An estimate of the largest error in a root or the energy; infinite if undecided.
    error: NDArray[np.float64]
    #: The position in ``ROUTE_NAMES`` of the way by which the solution was reached.
    route: NDArray[np.uint8]

    @staticmethod
    def of_roots(roots: Roots, route: str) -> Numbers:
        """Return one solution, or raise a ``PrecisionError`` if its balls are too wide."""
        balls = [*roots.values, acb(energy(roots))]
        high = np.array([[complex(ball) for ball in balls]])
        with working_at(128):
            low = np.array([[complex(ball - complex(ball)) for ball in balls]])
            error = 2 * max(float(ball.rad()) for ball in balls) + ROUNDING * abs(high).max()
        return Numbers(
            phases_of(roots),
            low[:, :-1],
            high[:, -1].real,
            low[:, -1].real,
            np.array([error]),
            route_codes(route, 1),
        )

    def flipped(self) -> Numbers:
        r"""Return the solutions with the roots `-\lambda`."""
        old = self.phases
        # 0 - x, unlike -x, leaves a zero without a sign.
        new = Phases(
            old.length, 0 - old.roots, old.singular, -old.twice_j, -old.mean_quarters, -old.order
        )
        return Numbers(
            new, 0 - self.roots_low, self.energy, self.energy_low, self.error, self.route
        )

    def momenta(self) -> NDArray[np.int64]:
        r"""Return the momentum in units of `2\pi/N`: each root adds `N/2 - J`."""
        phases = self.phases
        quarters = phases.length * (2 + phases.singular) - phases.mean_quarters
        return np.asarray(quarters.sum(axis=1, dtype=np.int64) // 4 % phases.length)

    def are_presumed(self) -> NDArray[np.bool_]:
        """Return which solutions were reached without following their words."""
        return np.asarray(self.route == ROUTE_NAMES.index(SHORTCUT))


def route_codes(route: str, count: int) -> NDArray[np.uint8]:
    """Return the column ``route`` of solutions that were all reached in one way."""
    return np.full(count, ROUTE_NAMES.index(route), np.uint8)
