r"""
An exact solution as Sage's algebraic numbers

The energy and each root is a minimal polynomial, with a box proved to hold just one of its zeros.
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

from functools import lru_cache
from typing import Any

from flint import acb, acb_poly, arb, fmpq, fmpq_poly

from .. import sage_library  # noqa: F401
from ..equations.roots import RootSource
from ..errors import CertificationError
from ..numerics.balls import midpoint, zero_near
from ..numerics.portable import flint_ball, portable
from ..numerics.precision import with_enough_bits, working_at
from ..proof.symmetry import sharpened
from .number_field import ExactSolution

from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

_LEAST_BITS = 128


def algebraic_energy(solution: ExactSolution) -> Any:
    """Return the energy for the coupling 1."""
    return _real_number(solution, solution.orbit.energy, solution.orbit.energy_polynomial)


@lru_cache(maxsize=64)
def algebraic_q(solution: ExactSolution) -> Any:
    """Return `Q`. Its coefficients are polynomials in one number, so Sage sees one field."""
    t = _real_number(solution, fmpq_poly([0, 1]), solution.orbit.modulus)
    coefficients = [AA(_over_qq(element)(t)) for element in solution.orbit.q]
    for coefficient in coefficients:
        # Sage prints only the digits that it has computed so far.
        coefficient.interval_diameter(QQ(2) ** -_LEAST_BITS)
    return AA["u"](coefficients)


def algebraic_roots(solution: ExactSolution, source: RootSource) -> list[Any]:
    """Return the zeros of `Q`, in the order of the roots that ``source`` gives."""
    orbit = solution.orbit

    def attempt(bits: int) -> list[Any]:
        polynomial = [solution.value(element, 2 * bits) for element in orbit.q]
        with working_at(2 * bits):
            balls = []
            for root in source(2 * bits).values:
                centre, radius = zero_near(acb_poly(polynomial), root.mid(), 0)
                blur = arb(0, radius + arb((1, -bits)))
                balls.append(centre + acb(blur, blur))
            proved = sharpened(balls, orbit.is_symmetric, orbit.is_singular)
            return [_zero_in(ball, orbit.root_polynomials, 2 * bits) for ball in proved]

    return with_enough_bits(attempt, _LEAST_BITS, failure=CertificationError)


def _real_number(solution: ExactSolution, element: fmpq_poly, minimal: fmpq_poly) -> Any:
    def attempt(bits: int) -> Any:
        value = solution.value(element, bits)
        with working_at(2 * bits):
            return AA(_zero_in(acb(value + arb(0, (1, -bits))), [minimal], 2 * bits))

    return with_enough_bits(attempt, _LEAST_BITS, failure=CertificationError)


def _zero_in(ball: acb, polynomials: list[fmpq_poly], bits: int) -> Any:
    """Return the number in a ball that is known to hold a zero of some irreducible polynomials."""
    if ball.is_exact():
        return QQ(midpoint(ball.real)) + QQ(midpoint(ball.imag)) * QQbar.gen()
    box = ComplexIntervalField(bits)(portable(ball))
    around = flint_ball(box)
    own = [f for f in polynomials if acb_poly(f)(around).contains(0)]
    # In a convex set where its slopes keep to a half plane, a function takes no value twice.
    if len(own) != 1 or acb_poly(own[0].derivative())(around).contains(0):
        raise CertificationError("two conjugate numbers cannot be told apart")
    minimal = _over_qq(own[0])
    if minimal.degree() == 1:
        return -minimal[0] / minimal[1]
    if ball.imag.is_zero():
        return AA.polynomial_root(minimal, box.real())
    if ball.real.is_zero():
        # The polynomial is then even, and so real on the imaginary axis.
        turned = minimal.parent()([(-1) ** (k // 2) * value for k, value in enumerate(minimal)])
        return QQbar.gen() * AA.polynomial_root(turned, box.imag())
    return QQbar.polynomial_root(minimal, box)


def _over_qq(polynomial: fmpq_poly) -> Any:
    return QQ["x"]([_rational(value) for value in polynomial.coeffs()])


def _rational(value: fmpq) -> Any:
    return QQ(int(value.p)) / int(value.q)
