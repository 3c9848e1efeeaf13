"""The eigenvalue of the transfer matrix from the roots, for any spins and rank."""

from __future__ import annotations

from math import prod

from flint import acb, acb_poly

from ..numerics.precision import working_at
from .level_roots import LevelRoots
from .observables import working_bits


def transfer_coefficients(roots: LevelRoots) -> list[acb]:
    r"""
    Return the eigenvalue of `\operatorname{tr} \prod_k (u - i m_k/2 + i \sum E_{ab} \otimes e^{(k)}_{ba})`.

    Here `e_{ba}` is the generator of `\mathfrak{gl}_n` on the symmetric power. The coefficients
    are listed from the constant term up.

    EXAMPLES::

        sage: from sage_bethe_rc.model.nested_chain import chain_of
        sage: from sage_bethe_rc.roots.transfer import transfer_coefficients
        sage: from sage_bethe_rc.solver.nested.level_solution import solution_of
        sage: singlet = solution_of(chain_of(2, spin=1), "1122").roots(60r)
        sage: [round(float(c.real), 9r) for c in transfer_coefficients(singlet)]
        [4.0, 0.0, 2.0]
    """

    def shifted(level: int, halves: int) -> acb_poly:
        zeros = ((), *roots.levels(), ())[level]
        return acb_poly.from_roots([zero - acb(0, halves / 2) for zero in zeros])

    su = roots.chain.su
    with working_at(working_bits(roots)):
        above, below = (
            acb_poly.from_roots([acb(0, sign * size / 2) for size in roots.chain.boxes])
            for sign in (-1, 1)
        )
        total = acb_poly([])
        for a in range(1, su + 1):
            others = (shifted(b, b - 1) for b in range(1, su) if b not in (a - 1, a))
            term = shifted(a - 1, a) * shifted(a, a - 3) * prod(others, start=acb_poly([1]))
            total += (above if a == 1 else below) * term
        quotient = total // prod(shifted(b, b - 1) for b in range(1, su))
        return list(quotient.coeffs())
