r"""
Roots, energies and quantum numbers of many solutions, each value as two doubles
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from .._support.columns import Columns
from ..model import features
from ..model.chain import Chain
from ..model.words import Magnons, Words
from ..numerics.balls import ball_of_doubles
from ..numerics.precision import working_at
from .quantum_numbers import Phases
from .roots import Roots, energy_if_any

Floats = NDArray[np.float64]

#: This route starts from the riggings, so nothing shows that it ends at the word's solution.
SHORTCUT = "real roots"
#: A batch stores a route as its position here, so new names go to the end.
ROUTE_NAMES = (
    *("Wronskian path", "careful Wronskian path"),
    *("path of the roots", "careful path of the roots"),
    *(SHORTCUT, "vacuum", "path of the difference operator"),
)

#: What two doubles lose of a value, relatively.
ROUNDING = 2.0**-104
#: The error that a solution may have, so that its doubles are right.
MAX_ERROR = 1e-17


@dataclass(frozen=True)
class Numbers(Columns):
    r"""
    The numerical part of solutions. A value is its double plus its ``low`` part.

    EXAMPLES::

        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: numbers = solve_spin_half("1112")
        sage: numbers.phases.twice_j.tolist(), numbers.momenta().tolist()
        ([[2]], [1])
        sage: numbers.flipped().momenta().tolist()
        [3]
    """

    phases: Phases
    roots_low: NDArray[np.complex128]
    #: Both are ``None`` on a chain that has no energy.
    energy: Floats | None
    energy_low: Floats | None
    #: An estimate of the largest error in a root or the energy; infinite if undecided.
    error: Floats
    #: The position in ``ROUTE_NAMES`` of the way by which the solution was reached.
    route: NDArray[np.uint8]

    @staticmethod
    def blank(chain: Chain, counts: Magnons, solutions: int, route: str) -> Numbers:
        """Return undecided zeros, to be filled in."""
        shape = solutions, sum(counts)
        roots, low = np.zeros((2, *shape), np.complex128)
        twice_j, mean_quarters = np.zeros((2, *shape), np.int32)
        singular, order = np.zeros(shape, bool), np.zeros(shape, np.int16)
        energies = np.zeros((2, solutions)) if features.ENERGY.serves(chain) else (None, None)
        phases = Phases(chain, roots, singular, twice_j, mean_quarters, order, counts)
        error, routes = np.full(solutions, np.inf), route_codes(route, solutions)
        return Numbers(phases, low, energies[0], energies[1], error, routes)

    @staticmethod
    def of_roots(roots: Roots, phases: Phases, route: str) -> Numbers:
        """Return one solution."""
        count, energy = len(roots.values), energy_if_any(roots)
        balls = [*roots.values, acb(0 if energy is None else energy)]
        high = np.array([[complex(ball) for ball in balls]])
        with working_at(128):
            low = np.array([[complex(ball - complex(ball)) for ball in balls]])
            error = 2 * max(float(ball.rad()) for ball in balls) + ROUNDING * abs(high).max()
        energies = (None, None) if energy is None else (high[:, count].real, low[:, count].real)
        errors, routes = np.array([error]), route_codes(route, 1)
        return Numbers(phases, low[:, :count], energies[0], energies[1], errors, routes)

    @property
    def chain(self) -> Chain:
        """The chain of the solutions."""
        return self.phases.chain

    def energies(self) -> Floats:
        """Return the energies in doubles, or refuse a chain that has none."""
        features.ENERGY.require(self.chain, "the energy")
        return np.asarray(self.energy)

    def balls(self, index: int = 0) -> tuple[Roots, arb | None]:
        """Return the balls in which the roots and the energy of one solution are said to lie."""
        phases, error, values = self.phases, float(self.error[index]), []
        columns = phases.roots, self.roots_low, phases.singular, phases.order
        for high, low, is_singular, order in zip(*(column[index].tolist() for column in columns)):
            # A real part may have underflowed, but a height of 0 means a real root.
            real = ball_of_doubles(high.real, low.real, error if order else 0)
            is_exact = not high.imag or (is_singular and not low.imag and 2 * high.imag % 1 == 0)
            imag = ball_of_doubles(high.imag, low.imag, 0 if is_exact else error)
            values.append(acb(real, imag))
        roots = Roots(phases.chain, values, counts=phases.counts)
        if self.energy is None or self.energy_low is None:
            return roots, None
        return roots, ball_of_doubles(
            float(self.energy[index]), float(self.energy_low[index]), error
        )

    def flipped(self) -> Numbers:
        r"""Return the solutions with the roots `-\lambda`."""
        old = self.phases
        signed = {name: 0 - getattr(old, name) for name in ("twice_j", "mean_quarters", "order")}
        # 0 - x, unlike -x, leaves a zero without a sign.
        new = replace(old, roots=0 - old.roots, **signed)
        return Numbers(
            new, 0 - self.roots_low, self.energy, self.energy_low, self.error, self.route
        )

    def momenta(self) -> NDArray[np.int64]:
        r"""
        Return the momentum in units of `2\pi/N`.

        A root that scatters off the sites adds `N/2`, or `3N/4` at `\pm is`, and each root takes its
        `J` away.
        """
        features.ENERGY.require(self.chain, "the momentum")
        phases, length, (rows, width, place) = self.phases, self.chain.length, self.chain.sites[0]
        own, count = phases.levels()[rows - 1], phases.counts[rows - 1]
        quarters = 2 * count * length - phases.mean_quarters.sum(axis=1, dtype=np.int64)
        solutions, columns = np.nonzero(phases.singular[:, own])
        is_end = phases.roots[:, own][solutions, columns] == complex(float(place), width / 2)
        np.add.at(quarters, solutions[is_end], 2 * length)
        return np.asarray(quarters // 4 % length)

    def failures(self, words: Words) -> NDArray[np.intp]:
        """Return which solutions are undecided, or have another momentum than their words."""
        is_good = self.error <= MAX_ERROR
        if features.ENERGY.serves(self.chain):
            is_good &= self.momenta() == self.chain.momenta(words)
        return np.flatnonzero(~is_good)

    def are_presumed(self) -> NDArray[np.bool_]:
        """Return which solutions were reached without following their words."""
        return np.asarray(self.route == ROUTE_NAMES.index(SHORTCUT))


def route_codes(route: str, count: int) -> NDArray[np.uint8]:
    """Return the column ``route`` of solutions that were all reached in one way."""
    return np.full(count, ROUTE_NAMES.index(route), np.uint8)
