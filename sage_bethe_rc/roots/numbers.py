r"""
Roots, energies and quantum numbers of many solutions, each value as two doubles
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from ..columns import Columns
from ..numerics.balls import ball_of_doubles
from ..numerics.precision import working_at
from .enclosures import Roots
from .level_roots import LevelRoots
from .observables import energy
from .phases import Phases

#: This route starts from the riggings, so nothing shows that it ends at the word's solution.
SHORTCUT = "real roots"
NESTED_PATH = "path of the difference operator"
#: A batch stores a route as its position here.
ROUTE_NAMES = (
    *("Wronskian path", "careful Wronskian path"),
    *("path of the roots", "careful path of the roots"),
    *(SHORTCUT, "vacuum", NESTED_PATH),
)

#: What two doubles lose of a value, relatively.
ROUNDING = 2.0**-104


@dataclass(frozen=True)
class Numbers(Columns):
    r"""
    The numerical part of solutions. A value is its double plus its ``low`` part.

    EXAMPLES::

        sage: from sage_bethe_rc.spectrum.parts import solve_word
        sage: numbers = solve_word("1112")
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
    def of_roots(roots: Roots, phases: Phases, route: str) -> Numbers:
        """Return one solution."""
        balls = [*roots.values, acb(energy(roots))]
        high = np.array([[complex(ball) for ball in balls]])
        with working_at(128):
            low = np.array([[complex(ball - complex(ball)) for ball in balls]])
            error = 2 * max(float(ball.rad()) for ball in balls) + ROUNDING * abs(high).max()
        return Numbers(
            phases,
            low[:, :-1],
            high[:, -1].real,
            low[:, -1].real,
            np.array([error]),
            route_codes(route, 1),
        )

    def balls(self, line: int = 0) -> tuple[Roots, arb]:
        """Return the balls in which the roots and the energy of one solution are said to lie."""
        phases, error, values = self.phases, float(self.error[line]), []
        columns = phases.roots, self.roots_low, phases.singular, phases.order
        for high, low, is_singular, order in zip(*(column[line].tolist() for column in columns)):
            # A real part may have underflowed, but a height of 0 means a real root.
            real = ball_of_doubles(high.real, low.real, error if order else 0)
            is_exact = not high.imag or (is_singular and not low.imag and 2 * high.imag % 1 == 0)
            imag = ball_of_doubles(high.imag, low.imag, 0 if is_exact else error)
            values.append(acb(real, imag))
        energy = ball_of_doubles(
            float(self.energy[line]), float(self.energy_low[line]), error * phases.chain.is_uniform
        )
        if phases.counts:
            return LevelRoots.of(phases.chain, [values[level] for level in phases.levels()]), energy
        return Roots(phases.length, tuple(values)), energy

    def flipped(self) -> Numbers:
        r"""Return the solutions with the roots `-\lambda`."""
        old = self.phases
        # 0 - x, unlike -x, leaves a zero without a sign.
        new = Phases(
            old.chain,
            0 - old.roots,
            old.singular,
            -old.twice_j,
            -old.mean_quarters,
            -old.order,
            old.counts,
        )
        return Numbers(
            new, 0 - self.roots_low, self.energy, self.energy_low, self.error, self.route
        )

    def momenta(self) -> NDArray[np.int64]:
        r"""Return the momentum in units of `2\pi/N`: each root adds `N/2 - J`."""
        phases = self.phases
        if phases.counts:
            return self._momenta_by_angles()
        quarters = phases.length * (2 + phases.singular) - phases.mean_quarters
        return np.asarray(quarters.sum(axis=1, dtype=np.int64) // 4 % phases.length)

    def _momenta_by_angles(self) -> NDArray[np.int64]:
        """Return -1 where the roots give no momentum, and 0 where there is none."""
        chain, first = self.phases.chain, self.phases.levels()[0]
        if not chain.is_uniform:
            return np.zeros(len(self), np.int64)
        # The conjugate of a numerator is the denominator of the conjugate root.
        factors = (self.phases.roots[:, first] + 0.5j * chain.boxes[0]) + self.roots_low[:, first]
        turns = np.angle(np.where(factors == 0, 1, factors)).sum(axis=1) * chain.length / np.pi
        whole = np.rint(np.nan_to_num(turns)).astype(np.int64)
        poles = (factors == 0).sum(axis=1)
        is_string = (poles == 0) | ((poles == 1) & (factors == 1j).any(axis=1))
        return np.where(is_string & (abs(turns - whole) < 1e-6), whole % chain.length, -1)

    def are_presumed(self) -> NDArray[np.bool_]:
        """Return which solutions were reached without following their words."""
        return np.asarray(self.route == ROUTE_NAMES.index(SHORTCUT))


def route_codes(route: str, count: int) -> NDArray[np.uint8]:
    """Return the column ``route`` of solutions that were all reached in one way."""
    return np.full(count, ROUTE_NAMES.index(route), np.uint8)
