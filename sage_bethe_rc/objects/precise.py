r"""
The roots and the energy of a solution as Sage's floating-point numbers

EXAMPLES::

    sage: from sage_bethe_rc.objects.precise import numbers_to
    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: numbers_to(solve_spin_half("112"), 100r)
    ([0.28867513459481288225457439025], -1.5000000000000000000000000000)
    sage: numbers_to(solve_spin_half("1122"), 20r)
    ([0.50000*I, -0.50000*I], -1.0000)
"""

from __future__ import annotations

import warnings
from typing import Any

from flint import acb, arb

from .. import sage_library  # noqa: F401
from .._support.limits import checked_bits
from ..algebra.sage_numbers import ball_around, precision_of, real_number
from ..errors import PrecisionError
from ..numerics.balls import SPARE_BITS
from ..numerics.precision import MissingBitsError, with_enough_bits
from ..solver.refining import deviation_bits
from ..spectrum.batch import Batch
from ..spectrum.sharpening import parts_of, sharp_parts

from sage.rings.complex_mpfr import ComplexField

#: Fewer bits than these, three digits, are seldom meant.
_FEW_BITS = 10


def checked_prec(prec: Any) -> int:
    """Return the precision that a user gave, with a warning if it looks like something else."""
    if (bits := checked_bits(prec)) < _FEW_BITS:
        warnings.warn(
            f"the result has only {bits} bits: the first argument is the precision, "
            "not a level, a coupling or a value of u",
            stacklevel=3,
        )
    return bits


def warn_if_rounded(coupling: Any, prec: int) -> None:
    """Warn if ``prec`` bits would show that a coupling such as 0.1 is not the decimal it prints."""
    own, ball = precision_of(coupling) or prec, ball_around(coupling, 53)
    is_point = ball is not None and not hasattr(coupling, "overlaps")
    if own < prec and is_point and 2 * acb(ball).bits() > own:
        warnings.warn(
            f"the coupling {coupling} is rounded to {own} bits, and is taken as it is stored: "
            f"for {prec} bits give it exactly, as 1/10 in place of 0.1",
            stacklevel=3,
        )


def energy_to(line: Batch, coupling: Any, prec: int) -> Any:
    """Return the energy to ``prec`` bits, or to as many as a coupling that is an interval has."""
    ball = None if coupling == 1 else ball_around(coupling, 2 * prec + 256)
    if ball is None:
        return numbers_to(line, prec)[1] * (1 if coupling == 1 else coupling)
    if (known := min(prec, acb(ball).rel_accuracy_bits())) < 2:
        raise PrecisionError(f"the coupling {coupling} is not known to a single digit")
    real, imag = (real_number(part, prec + 16) for part in (ball.real, ball.imag))
    factor = ComplexField(prec + 16)(real, imag) if imag else real
    return (factor * numbers_to(line, prec + 16)[1]).n(known)


def numbers_to(line: Batch, prec: int) -> tuple[list[Any], Any]:
    """Return the roots and the energy; each real and imaginary part has ``prec`` bits."""
    most = 2 * (prec + deviation_bits(line.chain))

    def are_good(balls: list[arb]) -> bool:
        return all(ball.rel_accuracy_bits() >= prec + SPARE_BITS for ball in balls)

    def sharper(bits: int) -> list[arb]:
        balls = sharp_parts(line, 0, bits)
        # A part that is zero without a symmetry to say so never gains relative accuracy.
        if bits < most and not are_good(balls):
            raise MissingBitsError("a part of a root is too small to be seen")
        return balls

    balls = parts_of(*line.balls())
    if line.phases.roots.size and not are_good(balls):
        balls = with_enough_bits(sharper, prec + 32, most, MissingBitsError)
    parts = [real_number(arb(0) if ball.contains(0) else ball, prec) for ball in balls]
    field = ComplexField(prec)
    count = 2 * line.phases.roots.size
    roots = [field(x, y) for x, y in zip(parts[0:count:2], parts[1:count:2])]
    return roots, None if line.energy is None else parts[count]
