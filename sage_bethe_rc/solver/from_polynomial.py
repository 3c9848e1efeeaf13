r"""
The roots of a word's polynomial `Q`, at any precision

EXAMPLES::

    sage: from sage_bethe_rc.solver.paths import WronskianRefiner
    sage: from sage_bethe_rc.solver.from_polynomial import PolynomialSolution
    sage: solution = PolynomialSolution("111122112", WronskianRefiner("111122112"))
    sage: solution.roots(100r).singular_pair()
    (0, 2)
"""

from __future__ import annotations

from typing import Protocol

from flint import acb, arb, arb_poly

from ..errors import PrecisionError
from ..model.chain import Chain
from ..numerics.balls import magnitude
from ..numerics.precision import MissingBitsError, with_enough_bits, working_at
from ..roots.enclosures import Roots
from .zeros import in_order, zeros_of


class Solution(Protocol):
    """A solution whose roots can be made as accurate as is asked."""

    def roots(self, bits: int) -> Roots:
        """Return the roots, with radii below 2 to the minus ``bits``."""


class Refiner(Protocol):
    """A polynomial `Q` that can be made as accurate as is asked."""

    def refined(self, accuracy: int) -> list[arb]:
        """Return the coefficients of the monic `Q`, right to ``accuracy`` binary places."""


def deviation_bits(length: int) -> int:
    r"""
    Return a number of bits well past the deviation of any string.

    A 2-string at `x` deviates by about `x^N`, and where a 2-string and a 4-string share
    the centre 0, `x` itself is about `2^{-N/2}`.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.from_polynomial import deviation_bits
        sage: deviation_bits(200r)
        47424
    """
    return _coincidence_bits(length) + length**2


def _coincidence_bits(length: int) -> int:
    """Return a number of bits well past the distance from `i/2` of any root that is not there."""
    return 1024 + 4 * length * length.bit_length()


class PolynomialSolution:
    r"""
    The zeros of the `Q` of ``refiner``, with the exact values that ``word`` implies.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.paths import WronskianRefiner
        sage: from sage_bethe_rc.solver.from_polynomial import PolynomialSolution
        sage: PolynomialSolution("1121", WronskianRefiner("1121")).roots(60r).values
        (0,)
    """

    def __init__(self, word: str, refiner: Refiner) -> None:
        self._refiner = refiner
        chain = Chain(len(word))
        self._length, self._magnons = chain.length, chain.magnons(word)
        self._symmetric, self._momentum = chain.flip(word) == word, chain.momentum(word)

    def roots(self, bits: int) -> Roots:
        """Return the roots, with radii below 2 to the minus ``bits``."""

        def roots_with(accuracy: int) -> Roots:
            q = self._refiner.refined(accuracy + 4)
            if self._symmetric and magnitude(q[-2::-2]) > -accuracy:
                raise PrecisionError("the solution reached lacks the symmetry of the word")
            zeros = zeros_of(q, accuracy, self._symmetric, self._is_singular(accuracy))
            if (missing := bits + magnitude(root.rad() for root in zeros)) >= 0:
                raise MissingBitsError("its roots are too rough", missing)
            return Roots(self._length, in_order(zeros))

        accuracy = bits + 16 + 2 * self._magnons
        return with_enough_bits(roots_with, accuracy, 128 * accuracy, MissingBitsError)

    def _is_singular(self, accuracy: int) -> bool:
        r"""
        Return whether `Q(i/2) = 0`.

        With a parity, `Q(-i/2)/Q(i/2) = (-1)^\ell` unless both vanish, so the momentum decides.
        Without one a zero is a coincidence, and is believed only to very many places.
        """
        if self._symmetric:
            singular = 2 * self._momentum != self._length * (self._magnons % 2)
            if singular and not self._vanishes_at_half(accuracy):
                raise PrecisionError("the solution reached is not singular, as that of the word is")
            return singular
        convincing = _coincidence_bits(self._length)
        return self._vanishes_at_half(accuracy) and self._vanishes_at_half(convincing)

    def _vanishes_at_half(self, accuracy: int) -> bool:
        """Return whether `Q(i/2)` is zero to ``accuracy`` binary places."""
        q = self._refiner.refined(accuracy + 4)
        with working_at(accuracy + int(magnitude(q)) + 32):
            return bool(abs(arb_poly(q)(acb(0, 0.5))) < arb((1, -accuracy)))
