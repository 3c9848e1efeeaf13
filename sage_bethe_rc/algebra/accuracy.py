r"""
Raising the working precision until every number of a result is known
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from flint import arb

from ..balls import Roots
from ..errors import PrecisionError

Result = TypeVar("Result")

#: Gives the same roots, in the same order, to any number of binary places.
RootSource = Callable[[int], Roots]

#: Bits beyond those asked for, so that rounding to nearest is almost always correct.
SPARE_BITS = 8

_MOST_EXTRA_BITS = 2**14


def refined(compute: Callable[[int], Result], bits: int) -> Result:
    r"""
    Return ``compute(bits)``, with more bits as long as it raises a ``PrecisionError``.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra.accuracy import refined
        sage: from sage_bethe_rc.errors import PrecisionError
        sage: def demanding(bits):
        ....:     if bits < 300:
        ....:         raise PrecisionError("too few bits")
        ....:     return bits
        sage: refined(demanding, 100r)
        356
    """
    extra = 0
    while True:
        try:
            return compute(bits + extra)
        except PrecisionError as error:
            if extra >= _MOST_EXTRA_BITS:
                raise PrecisionError(f"{error}, even with {bits + extra} bits") from None
        extra = 2 * extra or 128


def settled(ball: arb, prec: int, negligible: arb) -> arb:
    r"""
    Return 0 if ``ball`` is below ``negligible``, and otherwise a ball good to ``prec`` bits.

    No precision tells a true zero from a small number, and a ball around zero has no
    digit worth printing.

    EXAMPLES::

        sage: from flint import arb
        sage: from sage_bethe_rc.algebra.accuracy import settled
        sage: settled(arb(1e-40r, 1e-39r), 53r, arb(1e-30r))
        0
        sage: settled(arb(1r, 1e-10r), 53r, arb(1e-30r))
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.PrecisionError: the result is not known to 53 bits
    """
    if abs(ball) < negligible:
        return _ZERO
    if ball.rel_accuracy_bits() < prec + SPARE_BITS or not ball.is_finite():
        raise PrecisionError(f"the result is not known to {prec} bits")
    return ball


_ZERO = arb(0)
