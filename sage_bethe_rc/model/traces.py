r"""
The traces of `H` and `H^2`, which the energies of a complete set of solutions add up to

On the states with `\ell` down spins, for `N \geq 3`,

.. MATH::

    \operatorname{tr} H = -N \binom{N-2}{\ell-1}, \qquad
    \operatorname{tr} H^2 = \frac{3N}{2} \binom{N-2}{\ell-1} + N (N-3) \binom{N-4}{\ell-2},

since a state with `d` bonds between opposite spins adds `-d/2` and `(d^2 + d)/4`.
Subtracting the same for `\ell - 1` leaves the highest-weight states.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import comb, fsum

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Moments:
    r"""
    The number of some states, and the sums of their energies and of the squares.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.model.traces import Moments, traces
        sage: Moments.of(array([-1.0r])) + Moments.of(array([-3.0r])) == traces(4r, 2r)
        True
    """

    count: int = 0
    first: Fraction = Fraction(0)
    second: Fraction = Fraction(0)

    @classmethod
    def of(cls, energies: NDArray[np.float64]) -> Moments:
        """Return the moments of these energies."""
        sums = (Fraction(fsum((energies**power).tolist())) for power in (1, 2))
        return cls(len(energies), *sums)

    def __add__(self, other: Moments) -> Moments:
        return Moments(
            self.count + other.count, self.first + other.first, self.second + other.second
        )


def traces(length: int, magnons: int) -> Moments:
    r"""
    Return the traces of `1`, `H` and `H^2` over the highest-weight states, for the coupling 1.

    EXAMPLES::

        sage: from sage_bethe_rc.model.traces import traces
        sage: traces(12r, 6r)
        Moments(count=132, first=Fraction(-504, 1), second=Fraction(2268, 1))
    """

    def new_states(sites: int, down: int) -> int:
        return _binomial(sites, down) - _binomial(sites, down - 1)

    one_bond, two_bonds = new_states(length - 2, magnons - 1), new_states(length - 4, magnons - 2)
    # On two sites both bonds lead to the same state.
    weight = 2 if length == 2 else Fraction(3, 2)
    second = Fraction(weight * length * one_bond + length * (length - 3) * two_bonds)
    return Moments(new_states(length, magnons), Fraction(-length * one_bond), second)


def _binomial(n: int, k: int) -> int:
    return comb(n, k) if 0 <= k <= n else 0
