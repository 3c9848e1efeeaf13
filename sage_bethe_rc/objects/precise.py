r"""
The roots and the energy of a solution as Sage's floating-point numbers

EXAMPLES::

    sage: from sage_bethe_rc.objects.precise import numbers_to
    sage: from sage_bethe_rc.spectrum.parts import solve_word
    sage: numbers_to(solve_word("112"), 100r)
    ([0.28867513459481288225457439025], -1.5000000000000000000000000000)
    sage: numbers_to(solve_word("1122"), 20r)
    ([0.50000*I, -0.50000*I], -1.0000)
"""

from __future__ import annotations

from typing import Any

from flint import arb

from .. import sage_library  # noqa: F401
from ..algebra.sage_numbers import real_number
from ..batch import Batch
from ..numerics.balls import SPARE_BITS
from ..numerics.precision import MissingBitsError, with_enough_bits
from ..solver.from_polynomial import deviation_bits
from ..spectrum.sharpening import parts_of, sharp_parts

from sage.rings.complex_mpfr import ComplexField


def numbers_to(line: Batch, prec: int) -> tuple[list[Any], Any]:
    """Return the roots and the energy; each real and imaginary part has ``prec`` bits."""
    most = 2 * (prec + deviation_bits(line.chain.length))

    def are_good(balls: list[arb]) -> bool:
        return all(ball.rel_accuracy_bits() >= prec + SPARE_BITS for ball in balls)

    def sharper(bits: int) -> list[arb]:
        balls = sharp_parts(line, 0, bits)
        # A part that is zero without a symmetry to say so never gains relative accuracy.
        if bits < most and not are_good(balls):
            raise MissingBitsError("a part of a root is too small to be seen")
        return balls

    balls = parts_of(*line.balls())
    if line.magnons and not are_good(balls):
        balls = with_enough_bits(sharper, prec + 32, most, MissingBitsError)
    parts = [real_number(arb(0) if ball.contains(0) else ball, prec) for ball in balls]
    field = ComplexField(prec)
    return [field(x, y) for x, y in zip(parts[0:-1:2], parts[1:-1:2])], parts[-1]
