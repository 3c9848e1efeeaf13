r"""
Which roots at multiples of `i/2` are proved to be there

No precision shows that a number is 0. But if a solution is its own mirror image, the polynomial
`Q_a` of each level has a parity, and so has its partner `P_a` in

.. MATH::

    Q_a(u + i/2) P_a(u - i/2) - Q_a(u - i/2) P_a(u + i/2) = Q_{a-1}(u) Q_{a+1}(u) S_a(u).

Here all sites are at 0, and `S_a` has an exact string for each site of `a` rows.
 An odd polynomial vanishes at 0. Where two of the
three terms vanish the third does, and so does the only factor of it that is not clearly nonzero.

EXAMPLES::

    sage: from sage_bethe_rc.solver.kernel.exact_zeros import proved_zeros
    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.solver.operator_path import end_of_path
    sage: chain = Chain(4, spin=1)
    sage: proved_zeros(chain, "11121222", end_of_path(chain, "11121222").polynomials)
    [[-2, 0, 0, 2]]
"""

from __future__ import annotations

from functools import cache

import numpy as np
from flint import acb, arb_poly
from numpy.typing import NDArray

from ...equations.casoratians import baxter_polynomial
from ...equations.numbers import Numbers
from ...model import features
from ...model.chain import Chain
from ...numerics.precision import working_at

#: A polynomial is clearly nonzero above this share of its terms: far above their error.
_NONZERO = 1e-12
#: The letter of a polynomial, its level, and twice a height.
_Factor = tuple[str, int, int]


def proved_zeros(chain: Chain, word: str, polynomials: list[arb_poly]) -> list[list[int]]:
    """Return twice the heights of the proved zeros of each level, for a word that is its flip."""
    levels, parts = range(1, len(polynomials)), {}
    with working_at(128):
        for a in levels:
            for name, first in ("Q", a), ("P", a - 1):
                own = [*polynomials[:a], polynomials[first], *polynomials[a + 1 :]]
                values = baxter_polynomial(chain, own, a).coeffs()
                parts[name, a] = [v * ((len(values) - k) % 2) for k, v in enumerate(values)]
    zeros = {(*name, 0) for name, values in parts.items() if len(values) % 2 == 0}
    zeros |= {("S", r, height) for r, s, _ in chain.sites for height in range(s - 1, -1, -2)}
    # With a parity, Q(is)/Q(-is) is (-1)^magnons unless both vanish, so the momentum decides.
    rows, columns, _ = chain.sites[0]
    sign = chain.length * ((len(parts["Q", rows]) - 1) % 2)
    if features.ENERGY.serves(chain) and 2 * chain.momentum(word) != sign:
        zeros.add(("Q", rows, columns))

    @cache
    def may_vanish(factor: _Factor) -> bool:
        values, height = parts.get(factor[:2]), factor[2] / 2
        if values is None:
            return False
        with working_at(128):
            terms = arb_poly(list(map(abs, values)))(max(height, 0.5))
            return not abs(arb_poly(values)(acb(0, height))) > _NONZERO * terms

    equations = []
    for a in levels:
        for h in range(max(chain.paths.rows) + len(polynomials)):
            terms = [[("Q", a, abs(h + k)), ("P", a, abs(h - k))] for k in (1, -1)]
            # At 0 the two terms on the left are equal, or else they cancel and say nothing.
            if h or (len(parts["Q", a]) + len(parts["P", a])) % 2:
                right = [("Q", a - 1, h), ("Q", a + 1, h), ("S", a, h)]
                equations.append([*terms[: 1 + bool(h)], right])
    known = 0
    while known < len(zeros):
        known = len(zeros)
        for terms in equations:
            left = [term for term in terms if zeros.isdisjoint(term)]
            if len(left) == 1 and len(factors := list(filter(may_vanish, left[0]))) == 1:
                zeros.update(factors)
    return [_with_images(zeros, a, len(parts["Q", a]) - 1) for a in levels]


def has_zero_by_momentum(numbers: Numbers) -> NDArray[np.bool_]:
    r"""
    Return in which solutions the only root on the imaginary axis is proved to be 0.

    The equation of a root of spin 1, and that of a lone root of level 2 beside single boxes,
    holds `Q_1` only as `Q_1(\lambda + is)/Q_1(\lambda - is)`. At 0 that is exactly a root of unity,
    so a simple zero next to 0 is 0. The slope there is `N + E`, or `E`.
    """
    phases = numbers.phases
    roots, boxes, higher = phases.roots, set(phases.chain.boxes), sum(phases.counts[1:])
    is_alone = (roots.real == 0).sum(axis=1) == 1
    if not phases.chain.is_of_spins:
        return np.zeros(len(roots), bool)
    if boxes == {2} and not higher:
        return np.asarray(is_alone & (abs(phases.length + numbers.energies()) > _NONZERO))
    if boxes == {1} and higher == 1:
        return np.asarray(is_alone & (roots[:, -1] == 0) & (abs(numbers.energies()) > _NONZERO))
    return np.zeros(len(roots), bool)


def _with_images(zeros: set[_Factor], level: int, degree: int) -> list[int]:
    """The mirror image of a zero is one too, and an even polynomial has 0 twice."""
    heights = [height for *name, height in zeros if name == ["Q", level]]
    return sorted(heights + [-height for height in heights if height or degree % 2 == 0])
