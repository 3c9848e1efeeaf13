r"""
More bits for a solution of a batch

EXAMPLES::

    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: from sage_bethe_rc.spectrum.sharpening import sharp_parts
    sage: all(float(ball.rad()) < 2^-100 for ball in sharp_parts(solve_spin_half("1112211222"), 0r, 100r))
    True
"""

from __future__ import annotations

from flint import arb

from ..equations.observables import energy_if_any
from ..equations.roots import Roots
from ..numerics.balls import magnitude
from ..numerics.precision import MissingBitsError, with_enough_bits
from ..solver.refining import deviation_bits
from ..solver.states import roots_of
from .batch import Batch


def sharp_parts(batch: Batch, index: int, bits: int, certified: bool = False) -> list[arb]:
    """
    Return the real and the imaginary part of each root and then any energy, as narrow balls.

    Their radii are below ``2^-bits``, and with ``certified`` they are proved.
    """
    chain, word = batch.chain, batch.word(index)

    def sharp_enough(working: int) -> Roots:
        roots = roots_of(chain, word, working)
        # Near a singular pair the energy has fewer bits than the roots.
        if (energy := energy_if_any(roots)) is not None and not energy.rad() < arb((1, -bits)):
            raise MissingBitsError("the energy is too rough", bits + magnitude([energy.rad()]))
        return roots

    if certified:
        from ..proof.certificates import certify_word

        roots = certify_word(chain, word, bits).roots
    else:
        roots = with_enough_bits(sharp_enough, bits + 16, bits + deviation_bits(chain))
    return parts_of(batch.in_order(roots, index), energy_if_any(roots))


def parts_of(roots: Roots, energy: arb | None) -> list[arb]:
    """Return the real and the imaginary part of each root, and then the energy if there is one."""
    parts = [part for root in roots.values for part in (root.real, root.imag)]
    return parts if energy is None else [*parts, energy]
