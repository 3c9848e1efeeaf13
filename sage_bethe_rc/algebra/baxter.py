r"""
Baxter's polynomials in ball arithmetic

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.algebra import baxter
    sage: from sage_bethe_rc.objects.quantum_state import polynomial
    sage: for of_roots in (baxter.q_of, baxter.p_of):
    ....:     print([float(value) for value in polynomial(of_roots, Chain(2), "12", 53r)])
    [0.0, 1.0]
    [-0.25, 0.0, -1.0]
"""

from __future__ import annotations

from flint import acb_poly, arb_poly

from ..equations.roots import Roots
from ..equations.wronskian import partner


def q_of(roots: Roots, level: int = 0) -> arb_poly:
    r"""Return `Q(u) = \prod_j (u - \lambda_j)`, over the level with this index."""
    q = acb_poly.from_roots(list(roots.levels()[level]))
    return arb_poly([value.real for value in q.coeffs()])


def p_of(roots: Roots) -> arb_poly:
    r"""Return the `P` with `W(Q, P) = u^N` that has no term `u^\ell`."""
    return partner(q_of(roots), roots.length)
