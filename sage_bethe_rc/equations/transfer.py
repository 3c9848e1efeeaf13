r"""
The eigenvalue of the transfer matrix, and its sum over a sector

The transfer matrix is `\operatorname{tr} \prod_k (u - i m_k/2 + i \sum E_{ab} \otimes e^{(k)}_{ba})`,
where `e_{ba}` is the generator of `\mathfrak{gl}_n` on the symmetric power. With `Q_a` the monic
polynomial of the roots of level `a`, `Q_0 = Q_n = 1` and `A_\pm = \prod_k (u \pm i m_k/2)`,

.. MATH::

    \Lambda(u) = \sum_{a=1}^n A_\pm(u) \frac{Q_{a-1}(u + ia/2)}{Q_{a-1}(u + i(a-2)/2)}
                 \frac{Q_a(u + i(a-3)/2)}{Q_a(u + i(a-1)/2)},

where only the first term has `A_+`.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.equations.transfer import transfer_polynomial
    sage: from sage_bethe_rc.solver.states import roots_of
    sage: singlet = roots_of(Chain(2, spin=1), "1122", 60r)
    sage: [round(float(c.real), 9r) for c in transfer_polynomial(singlet).coeffs()]
    [4.0, 0.0, 2.0]
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from functools import cache
from itertools import product
from math import prod
from operator import le
from typing import TypeVar

import numpy as np
from flint import acb, acb_poly
from numpy.typing import NDArray

from ..model.chain import Chain
from ..model.words import Shape, strips
from ..numerics.precision import working_at
from .bethe import sites_of
from .quantum_numbers import Phases
from .roots import Roots

Ring = TypeVar("Ring", acb_poly, np.ndarray)

#: Where sums are compared: between the heights of strings, and off every symmetry.
PROBE = 0.5772156649015329 + 0.2357022603955158j
#: The terms of Weyl's sum cancel, by far fewer bits than these.
_SUM_BITS = 256


def transfer_polynomial(roots: Roots) -> acb_poly:
    r"""Return `\Lambda(u)`, at python-flint's current precision."""

    def q(level: int, halves: int) -> acb_poly:
        zeros = ((), *roots.levels(), ())[level]
        return acb_poly.from_roots([zero - acb(0, halves / 2) for zero in zeros])

    above, below = (
        prod(acb_poly([acb(0, sign * m / 2), 1]) ** count for m, count, *_ in sites_of(roots.chain))
        for sign in (1, -1)
    )
    terms, denominator = _fraction(roots.chain.su, q, above, below)
    return sum(terms) // denominator


def probed_terms(phases: Phases) -> NDArray[np.complex128]:
    r"""
    Return the `n` terms of `\Lambda/A_+` at :data:`PROBE`, in doubles, with a row for each solution.

    EXAMPLES::

        sage: from sage_bethe_rc.equations.transfer import probed_sum, probed_terms
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("12")
        sage: bool(abs(probed_terms(batch.phases).sum() - probed_sum(batch.chain, (1r, 1r))) < 1e-14)
        True
    """
    columns = np.ascontiguousarray(phases.roots.T)
    levels = [columns[:0], *(columns[level] for level in phases.levels()), columns[:0]]

    def q(level: int, halves: int) -> np.ndarray:
        return np.asarray((PROBE + 0.5j * halves - levels[level]).prod(axis=0))

    sites = sites_of(phases.chain)
    below = prod(((PROBE - 0.5j * m) / (PROBE + 0.5j * m)) ** count for m, count, *_ in sites)
    terms, denominator = _fraction(phases.chain.su, q, np.array(1), np.array(below))
    return np.asarray(np.column_stack(terms) / denominator[:, None])


def _fraction(
    su: int, q: Callable[[int, int], Ring], above: Ring, below: Ring
) -> tuple[list[Ring], Ring]:
    r"""Return the terms of `\Lambda` over their common denominator; ``q(a, k)`` is `Q_a(u + ik/2)`."""
    poles = [q(level, level - 1) for level in range(1, su)]
    terms = []
    for a in range(1, su + 1):
        others = (pole for level, pole in enumerate(poles, 1) if level not in (a - 1, a))
        terms.append(prod(others, start=(above if a == 1 else below) * q(a - 1, a) * q(a, a - 3)))
    return terms, prod(poles[1:], start=poles[0])


def probed_sum(chain: Chain, shape: Shape) -> complex:
    r"""
    Return the sum of `\Lambda/A_+` at :data:`PROBE` over the solutions of a shape, without them.

    On a weight space, the trace is a coefficient of
    `\sum_a \prod_k \sum_\mu z^\mu (u - i m_k/2 + i\mu_a)`, over the weights `\mu` of each site.
    Weyl's alternating sum cuts that to the highest weights. Expanded along `z_a`, it is a signed
    sum of coefficients of Schur functions in the other `n - 1` variables, which Pieri's rule gives.
    """
    total = acb(0)
    with working_at(_SUM_BITS):
        for a in range(chain.su):
            outer = (*(width + 1 for width in shape[:a]), *shape[a + 1 :])
            found = _schur_coefficients(chain, outer)
            for strip in product((0, 1), repeat=chain.su - 1):
                inner = tuple(width - box for width, box in zip(outer, strip))
                total += (-1) ** (a + sum(strip)) * found.get(inner, 0)
    return complex(total)


def _schur_coefficients(chain: Chain, outer: Shape) -> dict[Shape, acb]:
    """Return those of the shapes that lie within ``outer``, with at most one box less in a row."""

    @cache
    def weight(size: int, others: int) -> acb:
        return 1 - acb(0, others) / (acb(PROBE) + acb(0, size / 2))

    found, left = {(0,) * len(outer): acb(1)}, sum(chain.boxes)
    least = sum(outer) - len(outer)
    for size in chain.boxes:
        before, found, left = found, defaultdict(acb), left - size
        for inner, value in before.items():
            for others in range(max(0, least - left - sum(inner)), size + 1):
                for _, grown in strips(inner, others):
                    if all(map(le, grown, outer)):
                        found[grown] += value * weight(size, others)
    return found
