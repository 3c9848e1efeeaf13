r"""
A solution that can be refined, and the one that a polynomial `Q` gives

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.solver.refining import PolynomialSolution
    sage: from sage_bethe_rc.solver.wronskian_path import WronskianRefiner
    sage: def roots(word):
    ....:     chain = Chain(len(word))
    ....:     return PolynomialSolution(chain, word, WronskianRefiner(chain, word)).roots(100r)
    sage: roots("111122112").singular_pair(), roots("1121").values
    ((0, 2), (0,))
"""

from __future__ import annotations

from functools import lru_cache
from math import ceil, log2
from typing import Protocol

from flint import acb, arb, arb_poly

from ..equations.moves import centred_sites, least_gap, setting_of
from ..equations.numbers import MAX_ERROR, ROUNDING, Numbers
from ..equations.quantum_numbers import phases_of
from ..equations.roots import Roots, RootSource
from ..errors import PrecisionError
from ..model.chain import Chain
from ..numerics.balls import magnitude
from ..numerics.precision import MissingBitsError, with_enough_bits, working_at
from .zeros import in_order, zeros_of


class Solution(Protocol):
    """A solution whose roots can be made as accurate as is asked."""

    def roots(self, bits: int) -> Roots:
        """Return the roots, with radii below 2 to the minus ``bits``."""


class Refiner(Protocol):
    """A polynomial `Q` that can be made as accurate as is asked."""

    def refined(self, accuracy: int) -> list[arb]:
        """Return the coefficients of the monic `Q`, right to ``accuracy`` binary places."""


def deviation_bits(chain: Chain) -> int:
    r"""
    Return a number of bits well past the deviation of any string.

    A 2-string at `x` deviates by about `x^N`, and where a 2-string and a 4-string share
    the centre 0, `x` itself is about `2^{-N/2}`.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.refining import deviation_bits
        sage: from sage_bethe_rc import Chain
        sage: deviation_bits(Chain(200))
        47424
    """
    return _coincidence_bits(chain) + sum(chain.boxes) ** 2 + chain.length * spread_bits(chain)


@lru_cache(maxsize=64)
def reach_of(chain: Chain) -> float:
    """Return how many times as far out as among sites at 0 the roots may lie."""
    places = (abs(float(site.place)) for site in set(centred_sites(chain)))
    return max(1, 1 / least_gap(setting_of(chain).phases), *places)


@lru_cache(maxsize=64)
def spread_bits(chain: Chain) -> int:
    """Return the bits that far places, a small twist, and numbers of many digits may cost."""
    height = max(number.height() for number in {*chain.places, *chain.gaps})
    return ceil(sum(chain.boxes) * log2(reach_of(chain)) + 3 * log2(height))


def _coincidence_bits(chain: Chain) -> int:
    """Return a number of bits well past the distance from `i/2` of any root that is not there."""
    boxes = sum(chain.boxes)
    return 1024 + 4 * boxes * boxes.bit_length()


def numbers_from(source: RootSource, chain: Chain, route: str) -> Numbers:
    """Return one solution, with as many bits as its quantum numbers and its energy need."""

    def numbers_with(bits: int) -> Numbers:
        roots = source(bits)
        numbers = Numbers.of_roots(roots, phases_of(roots), route)
        rounding = ROUNDING * abs(numbers.phases.roots).max(initial=0)
        if not numbers.error[0] <= MAX_ERROR**1.5 + rounding:
            raise PrecisionError("its energy is too rough")
        return numbers

    return with_enough_bits(numbers_with, 128, max(2 * deviation_bits(chain), 4096))


class PolynomialSolution:
    """The zeros of the `Q` of ``refiner``, with the exact values that a word of spins 1/2 implies."""

    def __init__(self, chain: Chain, word: str, refiner: Refiner) -> None:
        self._refiner, self._chain, self._magnons = refiner, chain, chain.shape_of(word)[1]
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
            return Roots(self._chain, in_order(zeros))

        accuracy = bits + 16 + 2 * self._magnons
        return with_enough_bits(roots_with, accuracy, 128 * accuracy, MissingBitsError)

    def _is_singular(self, accuracy: int) -> bool:
        r"""
        Return whether `Q(i/2) = 0`.

        With a parity, `Q(-i/2)/Q(i/2) = (-1)^\ell` unless both vanish, so the momentum decides.
        Without one a zero is a coincidence, and is believed only to very many places.
        """
        if self._symmetric:
            singular = 2 * self._momentum != self._chain.length * (self._magnons % 2)
            if singular and not self._vanishes_at_half(accuracy):
                raise PrecisionError("the solution reached is not singular, as that of the word is")
            return singular
        convincing = _coincidence_bits(self._chain)
        return self._vanishes_at_half(accuracy) and self._vanishes_at_half(convincing)

    def _vanishes_at_half(self, accuracy: int) -> bool:
        """Return whether `Q(i/2)` is zero to ``accuracy`` binary places."""
        q = self._refiner.refined(accuracy + 4)
        with working_at(accuracy + int(magnitude(q)) + 32):
            return bool(abs(arb_poly(q)(acb(0, 0.5))) < arb((1, -accuracy)))
