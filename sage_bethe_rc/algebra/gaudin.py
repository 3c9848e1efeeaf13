r"""
The squared length of a Bethe vector by Gaudin's determinant, in ball arithmetic

With `K(x) = 2/(x^2 + 1)`, a solution has

.. MATH::

    \|B(\lambda_1) \cdots B(\lambda_\ell)|0\rangle\|^2 = \prod_j (\lambda_j^2 + 1/4)^N
        \prod_{j < k} \Bigl(1 + \frac{1}{\lambda_{jk}^2}\Bigr) \det G, \qquad
    G_{jk} = \delta_{jk} \Bigl(\frac{N}{\lambda_j^2 + 1/4} - \sum_m K(\lambda_{jm})\Bigr) + K(\lambda_{jk}).

For a regularised pair the first product has the factor `\epsilon^{2N}`, which is divided out.
The pole of the pair's own `K` meets the zero of its factor in the second product, and leaves 2.
The pair's two rows of `G` are then added, and so are its columns; there the poles of
`N/(\lambda^2 + 1/4)` cancel, and leave `2N`.

EXAMPLES::

    sage: from sage_bethe_rc.algebra.gaudin import squared_norm
    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.solver.states import roots_of
    sage: float(squared_norm(roots_of(Chain(4), "1122", 53)))
    16.0
"""

from __future__ import annotations

from itertools import combinations

from flint import acb, acb_mat, arb, arb_mat

from ..equations.roots import SINGULAR_PAIR, Roots
from ..numerics.balls import product


def squared_norm(roots: Roots) -> arb:
    """Return the squared length, at python-flint's current precision."""
    length, regular = roots.length, roots.regular()
    groups: list[tuple[acb, ...]] = [(root,) for root in regular]
    own = [length / (root * root + 0.25) for root in regular]
    factors = [acb(1), *((root * root + 0.25) ** length for root in regular)]
    if roots.singular_pair():
        groups.append(SINGULAR_PAIR)
        own.append(acb(2 * length))
        factors.append(acb(2))
    gaudin = [[acb(0)] * len(groups) for _ in groups]
    for j, k in combinations(range(len(groups)), 2):
        squares = [(a - b) * (a - b) for a in groups[j] for b in groups[k]]
        gaudin[j][k] = gaudin[k][j] = sum(2 / (square + 1) for square in squares)
        factors += [1 + 1 / square for square in squares]
    for j, row in enumerate(gaudin):
        row[j] = own[j] - sum(row)
    return (product(factors) * _determinant(gaudin)).real


def _determinant(rows: list[list[acb]]) -> arb | acb:
    if all(entry.imag.is_zero() for row in rows for entry in row):
        return arb_mat([[entry.real for entry in row] for row in rows]).det() if rows else arb(1)
    return acb_mat(rows).det()
