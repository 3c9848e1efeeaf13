r"""
More bits for a solution of a batch

EXAMPLES::

    sage: from sage_bethe_rc.spectrum.parts import solve_word
    sage: from sage_bethe_rc.spectrum.sharpening import sharp_parts
    sage: all(float(ball.rad()) < 2^-100 for ball in sharp_parts(solve_word("1112211222"), 0r, 100r))
    True
"""

from __future__ import annotations

from flint import arb

from ..batch import Batch
from ..numerics.balls import magnitude
from ..numerics.precision import MissingBitsError, with_enough_bits
from ..roots.enclosures import Roots
from ..roots.observables import energy
from ..solver.from_polynomial import deviation_bits
from ..solver.nested.level_solution import solution_of
from ..solver.states import roots_of


def sharp_parts(batch: Batch, line: int, bits: int, certified: bool = False) -> list[arb]:
    """
    Return the real and the imaginary part of each root and then the energy, as narrow balls.

    Their radii are below ``2^-bits``, and with ``certified`` they are proved.
    """
    chain, word = batch.chain, batch.word(line)

    def sharp_enough(working: int) -> Roots:
        roots = (
            roots_of(word, working) if chain.is_plain else solution_of(chain, word).roots(working)
        )
        # Near a singular pair the energy has fewer bits than the roots.
        if not (radius := energy(roots).rad()) < arb((1, -bits)):
            raise MissingBitsError("the energy is too rough", bits + magnitude([radius]))
        return roots

    if certified and not chain.is_plain:
        from ..proof.nested_system import certify_nested

        roots: Roots = certify_nested(batch.take([line]), bits).roots
    elif certified:
        from ..proof.certificates import certify_word

        roots = certify_word(word, bits).roots
    else:
        roots = with_enough_bits(sharp_enough, bits + 16, bits + deviation_bits(len(word)))
    return parts_of(batch.in_order(roots, line), energy(roots))


def parts_of(roots: Roots, energy: arb) -> list[arb]:
    """Return the real and the imaginary part of each root, and then the energy."""
    return [*(part for root in roots.values for part in (root.real, root.imag)), energy]
