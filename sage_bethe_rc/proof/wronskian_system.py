r"""
Certificates from the Wronskian equation

With `Q` monic and no term `u^\ell` in `P`, the equation `W(Q, P) = u^N` is `N + 1` real
equations in `N + 1` real unknowns, and a solution is a single point.

The flip `u \to -u` permutes the solutions. If it maps an enclosure of one into a box that holds
no other, then `Q` and `P` each have a parity. For even `N` the two parities are opposite, so
that `W(Q, P)(0) = 0` reads `Q(i/2) P(i/2) = 0`, and `P(i/2) \ne 0` proves that `\pm i/2` are roots.

EXAMPLES::

    sage: from sage_bethe_rc.proof.wronskian_system import enclose_by_wronskian
    sage: from flint import acb
    sage: from sage_bethe_rc import Roots
    sage: enclose_by_wronskian(Roots(6, [acb(0.5jr + 1e-15r), acb(1e-15r), acb(-0.5jr)]), 48r)
    (0.500000000000000j, 0, -0.500000000000000j)
"""

from __future__ import annotations

from dataclasses import dataclass

from flint import acb, acb_poly, arb, arb_poly

from ..equations.roots import SINGULAR_PAIR, Roots
from ..equations.wronskian import jacobian_columns, lost_bits, partner, wronskian
from ..errors import CertificationError
from ..numerics.balls import coefficients, zero_near
from ..numerics.krawczyk import isolate
from ..numerics.precision import working_at
from .symmetry import sharpened


@dataclass(frozen=True)
class _System:
    """The unknowns are the free coefficients of `Q` and then of `P`, from the constant term up."""

    length: int
    magnons: int

    def unknowns(self, q: list, p: list) -> list:
        return q[:-1] + p[: self.magnons] + p[self.magnons + 1 :]

    def polynomials(self, unknowns: list[arb]) -> tuple[list[arb], list[arb]]:
        q, p = unknowns[: self.magnons], unknowns[self.magnons :]
        return [*q, arb(1)], [*p[: self.magnons], arb(0), *p[self.magnons :]]

    def residual(self, unknowns: list[arb]) -> list[arb]:
        q, p = self.polynomials(unknowns)
        difference = wronskian(arb_poly(q), arb_poly(p)) - arb_poly([1]).left_shift(self.length)
        return coefficients(difference, self.length + 1)

    def jacobian(self, unknowns: list[arb]) -> list[list[arb]]:
        columns = jacobian_columns(*self.polynomials(unknowns))
        kept = self.unknowns(columns[: self.magnons + 1], columns[self.magnons + 1 :])
        return list(map(list, zip(*kept)))

    def flipped(self, unknowns: list[arb]) -> list[arb]:
        q, p = (
            [value if (len(values) - power) % 2 else -value for power, value in enumerate(values)]
            for values in self.polynomials(unknowns)
        )
        return self.unknowns(q, p)


def enclose_by_wronskian(candidate: Roots, accuracy: int) -> tuple[acb, ...]:
    r"""
    Return proved enclosures of the roots of a solution near the centres of these.

    The enclosures are meant to be well below ``2^-accuracy``, the error of the centres.
    Singular solutions are recognised only if they are symmetric.

    EXAMPLES::

        sage: from flint import acb
        sage: from sage_bethe_rc.proof.wronskian_system import enclose_by_wronskian
        sage: from sage_bethe_rc import Roots
        sage: root, = enclose_by_wronskian(Roots(3, [acb(0.288675134594813r)]), 48r)
        sage: root.real.str(20r, radius=False), root.imag
        ('0.28867513459481288225', 0)
    """
    length, centres = candidate.length, [root.mid() for root in candidate.values]
    system = _System(length, len(centres))
    guard = lost_bits(length) + 24
    with working_at(accuracy + 3 * guard):
        q = [value.real.mid() for value in acb_poly.from_roots(centres).coeffs()]
        p = coefficients(partner(arb_poly(q), length), length - len(centres) + 2)
        start = system.unknowns(q, [value.mid() for value in p])
        zero = isolate(system.residual, system.jacobian, start, accuracy + guard, 2 * guard)
        q, p = system.polynomials(zero.tight)
        symmetric = zero.holds(system.flipped(zero.tight))
        singular = symmetric and length % 2 == 0 and not acb_poly(p)(SINGULAR_PAIR[0]).contains(0)
        return sharpened(_root_balls(acb_poly(q), centres), symmetric, singular)


def _root_balls(q: acb_poly, centres: list[acb]) -> list[acb]:
    """Return, near each centre, a ball that holds a root of every polynomial in ``q``."""
    discs = (zero_near(q, centre, 2) for centre in centres)
    balls = [centre + acb(arb(0, radius), arb(0, radius)) for centre, radius in discs]
    if not all(ball.is_finite() for ball in balls):
        raise CertificationError("the roots are not proved to be distinct")
    return balls
