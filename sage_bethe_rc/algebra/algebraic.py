r"""
An exact solution as Sage's algebraic numbers

Each number is a polynomial with an interval that is proved to hold just one of its zeros.
Building them needs no PARI; Sage does need it to compare them.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.algebra.algebraic import algebraic_energy, algebraic_q
    sage: from sage_bethe_rc.algebra.number_field import exact_solution
    sage: found = exact_solution(Chain(4), "1212")
    sage: algebraic_energy(found), algebraic_q(found)
    (-3, u^2 - 1/12)
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from flint import acb, acb_poly, arb, fmpq, fmpq_poly

from .. import sage_library  # noqa: F401
from ..errors import CertificationError, PrecisionError
from ..numerics.balls import midpoint, zero_near
from ..numerics.portable import portable
from ..numerics.precision import with_enough_bits, working_at
from ..proof.symmetry import sharpened
from ..roots.enclosures import RootSource
from .number_field import ExactSolution, real_zeros

from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalField

_LEAST_BITS = 128


def algebraic_energy(solution: ExactSolution) -> Any:
    """Return the energy for the coupling 1, as a zero of its minimal polynomial."""
    orbit = solution.orbit
    return _real_zero(orbit.energy_polynomial, lambda bits: solution.value(orbit.energy, bits))


@lru_cache(maxsize=64)
def algebraic_q(solution: ExactSolution) -> Any:
    """Return `Q`. Its coefficients are polynomials in one number, so Sage sees one field."""
    t = _real_zero(solution.orbit.modulus, lambda bits: solution.value(fmpq_poly([0, 1]), bits))
    coefficients = [AA(_over_qq(element)(t)) for element in solution.orbit.q]
    for coefficient in coefficients:
        # Sage prints only the digits that it has computed so far.
        coefficient.interval_diameter(QQ(2) ** -_LEAST_BITS)
    return AA["u"](coefficients)


def algebraic_roots(solution: ExactSolution, source: RootSource) -> list[Any]:
    """Return the zeros of `Q` in ``QQbar``, in the order of the roots that ``source`` gives."""
    orbit, q = solution.orbit, algebraic_q(solution)

    def attempt(bits: int) -> list[Any]:
        polynomial = [solution.value(element, 2 * bits) for element in orbit.q]
        with working_at(2 * bits):
            # Sage's own Newton steps want room around the zero.
            room, balls = arb((1, -bits // 2)), []
            for root in source(bits).values:
                centre, radius = zero_near(acb_poly(polynomial), root.mid(), 0)
                balls.append(centre + acb(arb(0, radius + room), arb(0, radius + room)))
            proved = sharpened(balls, orbit.is_symmetric, orbit.is_singular)
        return [_zero_in(q, ball, 2 * bits) for ball in proved]

    return with_enough_bits(attempt, 2 * _LEAST_BITS, failure=CertificationError)


def _zero_in(q: Any, ball: acb, bits: int) -> Any:
    if ball.is_exact():
        return QQ(midpoint(ball.real)) + QQ(midpoint(ball.imag)) * QQbar.gen()
    if q.degree() == 1:
        return QQbar(-q[0])
    box = ComplexIntervalField(bits)(portable(ball))
    if ball.imag.is_zero():
        return QQbar(AA.polynomial_root(q, box.real()))
    if ball.real.is_zero():
        # Here Q has a parity, so Q(iy) is a real polynomial but for a factor.
        turned = q.parent()([(-1) ** (k // 2) * value for k, value in enumerate(q)])
        return QQbar.gen() * AA.polynomial_root(turned, box.imag())
    return QQbar.polynomial_root(q, box)


def _real_zero(polynomial: fmpq_poly, enclose: Callable[[int], arb]) -> Any:
    """Return the zero of an irreducible polynomial that ``enclose`` gives to any places."""
    if polynomial.degree() == 1:
        return AA(_rational(-polynomial[0] / polynomial[1]))

    def attempt(bits: int) -> Any:
        ball = enclose(bits)
        with working_at(bits):
            zeros = real_zeros(polynomial)
        intervals = [RealIntervalField(bits + 64)(portable(zero)) for zero in zeros]
        met = [interval for interval, zero in zip(intervals, zeros) if zero.overlaps(ball)]
        if len(met) != 1 or sum(map(met[0].overlaps, intervals)) != 1:
            raise PrecisionError("two conjugates cannot be told apart")
        return AA.polynomial_root(_over_qq(polynomial), met[0])

    return with_enough_bits(attempt, _LEAST_BITS)


def _over_qq(polynomial: fmpq_poly) -> Any:
    return QQ["x"]([_rational(value) for value in polynomial.coeffs()])


def _rational(value: fmpq) -> Any:
    return QQ(int(value.p)) / int(value.q)
