r"""
The eigenvalue of the transfer matrix, and its sum over a sector

The transfer matrix is `\operatorname{tr} K \prod_k (u - \theta_k - i(s_k + 1 - r_k)/2 + i \sum E_{ab} \otimes e^{(k)}_{ba})`,
where `e_{ba}` is the generator of `\mathfrak{gl}_n` on a site of `r_k` rows and `s_k` columns, and
`K` has the `e^{i\varphi_a}` on its diagonal. With `Q_a` the monic polynomial of the roots of
level `a`, and `Q_0 = Q_n = 1`,

.. MATH::

    \Lambda(u) = \sum_{a=1}^n e^{i\varphi_a} A_a(u) \frac{Q_{a-1}(u + ia/2)}{Q_{a-1}(u + i(a-2)/2)}
                 \frac{Q_a(u + i(a-3)/2)}{Q_a(u + i(a-1)/2)}.

A site gives `A_a` the factor `u - \theta_k + i(r_k - 1 \pm s_k)/2`, with the plus if `a \le r_k`.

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
from functools import lru_cache
from itertools import accumulate, pairwise, product
from math import prod
from operator import le
from typing import TypeVar

import numpy as np
from flint import acb, acb_poly
from numpy.typing import NDArray

from ..model.chain import Chain, Site
from ..model.paths import Walls, additions
from ..model.words import Shape
from ..numerics.precision import working_at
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

    u = acb_poly([0, 1])
    terms, denominator = _fraction(
        q, _vacuum_terms(roots.chain, lambda site, boxes: u + _offset(site, boxes))
    )
    return sum(terms) // denominator


def _offset(site: Site, boxes: int) -> acb:
    """Return the diagonal entry of a site's `L(0)` for a colour of which it has so many boxes."""
    return acb(-site.place.ball(), (site.rows - 1 - site.columns) / 2 + boxes)


def _vacuum_terms(chain: Chain, factor: Callable[[Site, int], Ring]) -> list[Ring]:
    r"""Return each `e^{i\varphi_a} A_a`, given the ``factor`` of a site with so many boxes of `a`."""
    kinds = chain.kinds.items()
    return [
        prod(
            (factor(site, site.columns * (a < site.rows)) ** count for site, count in kinds),
            start=acb(0, phase.ball()).exp(),
        )
        for a, phase in enumerate(chain.twist)
    ]


@lru_cache(maxsize=4096)
def _probed_factor(site: Site, boxes: int) -> acb:
    with working_at(_SUM_BITS):
        return (acb(PROBE) + _offset(site, boxes)) / (acb(PROBE) + _offset(site, site.columns))


def probed_terms(phases: Phases) -> NDArray[np.complex128]:
    r"""
    Return the `n` terms of `\Lambda/A_1` at :data:`PROBE`, in doubles, with a row for each solution.

    EXAMPLES::

        sage: from sage_bethe_rc.equations.transfer import probed_sum, probed_terms
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("12")
        sage: bool(abs(probed_terms(batch.phases).sum() - probed_sum(batch.chain, (1r, 1r))) < 1e-14)
        True
    """
    columns = np.ascontiguousarray(phases.roots.T)
    levels = [columns[:0], *(columns[level] for level in phases.levels()), columns[:0]]

    # Far roots would overflow, and each level has as many factors above as below.
    scales = [1 / (1 + abs(level)) if phases.chain.is_twisted else 1 for level in levels]

    def q(level: int, halves: int) -> np.ndarray:
        return np.asarray(((PROBE + 0.5j * halves - levels[level]) * scales[level]).prod(axis=0))

    with working_at(_SUM_BITS):
        vacuum = [np.array(complex(term)) for term in _vacuum_terms(phases.chain, _probed_factor)]
    terms, denominator = _fraction(q, vacuum)
    return np.asarray(np.column_stack(terms) / denominator[:, None])


def _fraction(q: Callable[[int, int], Ring], vacuum: list[Ring]) -> tuple[list[Ring], Ring]:
    r"""Return the terms of `\Lambda` over their common denominator; ``q(a, k)`` is `Q_a(u + ik/2)`."""
    poles = [q(level, level - 1) for level in range(1, len(vacuum))]
    terms = []
    for a, own in enumerate(vacuum, 1):
        others = (pole for level, pole in enumerate(poles, 1) if level not in (a - 1, a))
        terms.append(prod(others, start=own * q(a - 1, a) * q(a, a - 3)))
    return terms, prod(poles[1:], start=poles[0])


def probed_sum(chain: Chain, shape: Shape) -> complex:
    r"""
    Return the sum of `\Lambda/A_1` at :data:`PROBE` over the solutions of a shape, without them.

    On a weight space, the trace is a coefficient of
    `\sum_a e^{i\varphi_a} \prod_k \sum_\mu z^\mu L_{aa}(\mu)`, over the weights `\mu` of each site.
    Weyl's alternating sum, within each run of equal phases, cuts that to the highest weights.
    Expanded along `z_a`, it is a signed sum of coefficients of Schur functions in the other `n - 1`
    variables, which the rule of Littlewood and Richardson gives.
    """
    total, runs = acb(0), list(accumulate((not wall for wall in chain.paths.walls), initial=0))
    with working_at(_SUM_BITS):
        for a, phase in enumerate(chain.twist):
            others = [b for b in range(chain.su) if b != a]
            outer = tuple(shape[b] + (b < a and runs[b] == runs[a]) for b in others)
            walls = tuple(runs[b] == runs[c] for b, c in pairwise(others))
            found, turn = _schur_coefficients(chain, outer, walls), acb(0, phase.ball()).exp()
            for strip in product(*(range(1 + (runs[b] == runs[a])) for b in others)):
                inner = tuple(width - box for width, box in zip(outer, strip))
                sign = (-1) ** (a - runs.index(runs[a]) + sum(strip))
                total += sign * turn * found.get(inner, 0)
    return complex(total)


def _schur_coefficients(chain: Chain, outer: Shape, walls: Walls) -> dict[Shape, acb]:
    """Return those of the weights that lie within ``outer``, with at most one box less in a row."""
    found, left = {(0,) * len(outer): acb(1)}, sum(chain.boxes)
    least = sum(outer) - len(outer)
    for site, size in zip(chain.sites, chain.boxes):
        before, found, left = found, defaultdict(acb), left - size
        # Without one colour, a rectangle has lost some boxes of its last row.
        for own in range(site.columns + 1):
            rows = (*[site.columns] * (site.rows - 1), site.columns - own)
            factor = _probed_factor(site, own)
            for inner, value in before.items():
                if sum(inner) + size - own + left >= least:
                    for _, grown in additions(inner, rows, walls):
                        if all(map(le, grown, outer)):
                            found[grown] += value * factor
    return found
