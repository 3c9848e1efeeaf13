r"""
From the polynomial `Q` to its zeros, with what is exact kept exact

EXAMPLES::

    sage: from sage_bethe_rc.solver.zeros import zeros_of
    sage: from flint import arb
    sage: zeros_of([arb(0r), arb(0.25r), arb(0r), arb(1r)], 60r, symmetric=True, singular=True)
    [0.500000000000000j, -0.500000000000000j, 0]
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations

from flint import acb, arb, arb_poly, fmpz_poly

from ..equations.roots import SINGULAR_PAIR
from ..numerics.balls import magnitude, midpoint, zero_near
from ..numerics.precision import MissingBitsError, working_at

_ISOLATING_BITS = 64


def zeros_of(q: list[arb], accuracy: int, symmetric: bool, singular: bool) -> list[acb]:
    r"""
    Return disjoint balls around the zeros of a monic real polynomial.

    INPUT:

    - ``q`` -- its coefficients, from the constant term up
    - ``accuracy`` -- the number of binary places to which they are right
    - ``symmetric`` -- whether the polynomial is known to be even or odd
    - ``singular`` -- whether it is known to vanish at `\pm i/2`

    Raise a :class:`~sage_bethe_rc.errors.PrecisionError` if the accuracy does not separate them.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.zeros import zeros_of
        sage: from flint import arb
        sage: [complex(z) for z in zeros_of([arb(4r), arb(0r), arb(1r)], 60r, True, False)]
        [2j, -2j]
    """
    with working_at(accuracy + int(magnitude(q)) + 32):
        error = arb(0, (1, -accuracy))
        polynomial = arb_poly([value + error for value in q[:-1]] + [1])
        exact: list[acb] = []
        if singular:
            polynomial //= arb_poly([0.25, 0, 1])
            exact += SINGULAR_PAIR
        if not symmetric:
            return exact + with_conjugates(_upper_zeros(polynomial, accuracy))
        odd = polynomial.degree() % 2
        upper = [acb(0)] * odd
        for square in _upper_zeros(arb_poly(polynomial.coeffs()[odd::2]), accuracy):
            if square.contains(0):
                raise MissingBitsError("a pair of opposite roots is not told from zero")
            if square.imag.is_zero() and square.real < 0:
                upper.append(acb(0, (-square.real).sqrt()))
            else:
                root = square.sqrt()
                upper += [root, acb(root.real.neg(exact=True), root.imag)]
        return exact + with_conjugates(upper)


def with_conjugates(upper: list[acb]) -> list[acb]:
    r"""
    Return the roots and, to the last bit, the conjugates of those that are not real.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.zeros import with_conjugates
        sage: from flint import acb
        sage: [complex(z) for z in with_conjugates([acb(1r), acb(2r, 3r)])]
        [(1+0j), (2+3j), (2-3j)]
    """
    return upper + [
        acb(root.real, root.imag.neg(exact=True)) for root in upper if not root.imag.is_zero()
    ]


def in_order(roots: Iterable[acb]) -> tuple[acb, ...]:
    r"""
    Return the roots from the top down, and from left to right at one height.

    Heights are compared to nine places only, so that the order does not depend on
    whether the precision resolves the deviations of strings.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.zeros import in_order
        sage: from flint import acb
        sage: [complex(z) for z in in_order([acb(1r), acb(-1r), acb(2r, 3r)])]
        [(2+3j), (-1+0j), (1+0j)]
    """
    return tuple(
        sorted(
            roots,
            key=lambda root: (
                -round(float(root.imag), 9),
                midpoint(root.real),
                -midpoint(root.imag),
            ),
        )
    )


def _upper_zeros(polynomial: arb_poly, accuracy: int) -> list[acb]:
    """Return the real zeros and those above the axis, for all polynomials in a ball."""
    scale = arb((1, accuracy))
    whole = fmpz_poly(
        [(value.mid() * scale).floor().unique_fmpz() for value in polynomial.coeffs()]
    )
    with working_at(_ISOLATING_BITS):
        found = [root.mid() for root, _ in whole.complex_roots()]
    upper = []
    for root in found:
        if root.imag >= 0:
            # A disc of this radius holds a zero, and disjoint discs hold one each.
            root, radius = zero_near(
                polynomial, root, (accuracy // _ISOLATING_BITS).bit_length() + 1
            )
            error = arb(0, radius)
            upper.append(root + (error if root.imag.is_zero() else acb(error, error)))
    zeros = with_conjugates(upper)
    discs = [acb(root.real, arb(root.imag.mid(), root.real.rad())) for root in zeros]
    if len(zeros) != polynomial.degree() or any(a.overlaps(b) for a, b in combinations(discs, 2)):
        raise MissingBitsError("two roots are not told apart")
    if not all(root.is_finite() for root in zeros):
        raise MissingBitsError("a root is not enclosed")
    return upper
