"""Small operations on python-flint's balls."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import inf
from operator import mul, sub

import numpy as np
from flint import acb, acb_poly, arb, arb_poly
from numpy.typing import NDArray

from ..errors import PrecisionError
from .precision import working_at

#: Bits beyond those asked for, so that rounding to nearest is almost always correct.
SPARE_BITS = 8

_ZERO = arb(0)


def midpoint(ball: arb) -> Fraction:
    r"""
    Return the midpoint of a real ball, exactly.

    EXAMPLES::

        sage: from flint import arb
        sage: from sage_bethe_rc.numerics.balls import midpoint
        sage: midpoint(arb(0.75r, 1r))
        Fraction(3, 4)
    """
    mantissa, exponent = ball.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def magnitude(values: Iterable[arb]) -> float:
    r"""
    Return `\log_2` of the largest midpoint, rounded up; unlike a double, it cannot overflow.

    EXAMPLES::

        sage: from sage_bethe_rc.numerics.balls import magnitude
        sage: from flint import arb
        sage: magnitude([arb(3r), arb(-100r)]), magnitude([arb(0r)])
        (7, -inf)
    """
    sizes = [abs(value.mid()) for value in values]
    if not all(map(arb.is_finite, sizes)):
        return inf
    largest = max(sizes, default=_ZERO)
    mantissa, exponent = largest.mid().man_exp()
    return int(mantissa.bit_length() + exponent) if mantissa else -inf


def coefficients(polynomial: arb_poly, count: int) -> list[arb]:
    r"""
    Return the lowest ``count`` coefficients, with zeros past the degree.

    EXAMPLES::

        sage: from sage_bethe_rc.numerics.balls import coefficients
        sage: from flint import arb_poly
        sage: coefficients(arb_poly([]), 2r)
        [0, 0]
    """
    known = polynomial.coeffs()[:count]
    return known + [arb(0)] * (count - len(known))


def relative_distance(first: list[acb], second: list[acb]) -> float:
    r"""
    Return `\log_2` of the largest `|a - b| / (1 + |b|)` over corresponding roots.

    EXAMPLES::

        sage: from sage_bethe_rc.numerics.balls import relative_distance
        sage: from flint import acb
        sage: relative_distance([acb(1.1r)], [acb(1r)])
        -4
    """
    if not all(root.is_finite() for root in first + second):
        return inf
    return magnitude((a - b).abs_upper() / (1 + b.abs_upper()) for a, b in zip(first, second))


def product(factors: list[acb]) -> acb:
    """Multiply in a tree and not in a row, since each complex product widens a rectangle."""
    while len(factors) > 1:
        odd_one = factors[-1:] if len(factors) % 2 else []
        factors = [*map(mul, factors[::2], factors[1::2]), *odd_one]
    return factors[0]


def settled(ball: arb, prec: int, negligible: arb) -> arb:
    r"""
    Return 0 if ``ball`` is below ``negligible``, and otherwise a ball good to ``prec`` bits.

    No precision tells a true zero from a small number, and a ball around zero has no
    digit worth printing.

    EXAMPLES::

        sage: from flint import arb
        sage: from sage_bethe_rc.numerics.balls import settled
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


def ball_of_doubles(high: float, low: float, radius: float) -> arb:
    """Return the ball around the exact sum of two doubles."""
    # Any two doubles add exactly in this many bits.
    with working_at(2200):
        return arb(high, radius) + low


def sums_of_doubles(high: Iterable[float], low: Iterable[float]) -> list[arb]:
    """Return double-doubles as exact balls of 128 bits."""
    with working_at(128):
        return [(arb(float(first)) + float(second)).mid() for first, second in zip(high, low)]


def in_doubles(values: Iterable[arb], count: int = 2) -> NDArray[np.float64]:
    """Return a row for each ball, with so many doubles that add up to its midpoint."""
    rests, columns = list(values), []
    with working_at(64 * count):
        for _ in range(count):
            columns.append(list(map(float, rests)))
            rests = list(map(sub, rests, columns[-1]))
    return np.ascontiguousarray(np.transpose(columns), float)


def zero_near(polynomial: arb_poly | acb_poly, point: acb, steps: int) -> tuple[acb, arb]:
    r"""
    Return ``point`` after some Newton steps, and a radius within which a zero lies.

    As `Q'/Q` is the sum of the `1/(z - \lambda_j)`, some zero is within `\deg Q\,|Q/Q'|` of `z`.
    That holds for every polynomial in the ball.
    """
    slope = polynomial.derivative()
    for _ in range(steps):
        point = (point - polynomial(point).mid() / slope(point).mid()).mid()
    return point, (polynomial.degree() * polynomial(point) / slope(point)).abs_upper()
