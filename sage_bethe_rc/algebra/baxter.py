r"""
Baxter's polynomials in ball arithmetic

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.algebra import baxter
    sage: from sage_bethe_rc.solver.states import roots_of
    sage: for polynomial in (baxter.q_of, baxter.p_of):
    ....:     found = baxter.settled_coefficients(polynomial, lambda bits: roots_of(Chain(2), "12", bits), Chain(2), 53r)
    ....:     print([float(real) for real, _ in found])
    [0.0, 1.0]
    [-0.25, 0.0, -1.0]
"""

from __future__ import annotations

from collections.abc import Callable

from flint import acb_poly, arb, arb_poly

from ..equations.roots import Roots, RootSource
from ..equations.wronskian import partner
from ..model.chain import Chain
from ..numerics.balls import settled
from ..numerics.precision import with_enough_bits, working_at

Polynomial = Callable[[Roots], arb_poly | acb_poly]


def q_of(roots: Roots, level: int = 0) -> arb_poly:
    r"""Return `Q(u) = \prod_j (u - \lambda_j)`, over the level with this index."""
    q = acb_poly.from_roots(list(roots.levels()[level]))
    return arb_poly([value.real for value in q.coeffs()])


def p_of(roots: Roots) -> arb_poly:
    r"""Return the `P` with `W(Q, P) = u^N` that has no term `u^\ell`."""
    return partner(q_of(roots), roots.length)


def settled_coefficients(
    polynomial: Polynomial, source: RootSource, chain: Chain, prec: int
) -> list[tuple[arb, arb]]:
    r"""
    Return the real and imaginary parts of the coefficients from the constant term up.

    Each is good to ``prec`` bits. One below `2^{-\mathrm{prec} - 64 - 2N}` is given as 0; the
    `2N` is there because coefficients of the size of `2^{-N}` are usual.
    """
    spare = 64 + 2 * sum(chain.boxes)
    tiny = arb((1, -prec - spare))

    def attempt(bits: int) -> list[tuple[arb, arb]]:
        with working_at(bits):
            found = polynomial(source(bits)).coeffs()
            return [(settled(z.real, prec, tiny), settled(z.imag, prec, tiny)) for z in found]

    return with_enough_bits(attempt, prec + 2 * spare)
