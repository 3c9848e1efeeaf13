r"""
Which roots at multiples of `i/2` are proved to be there

No precision shows that a number is 0. But if a solution is its own mirror image, the polynomial
`Q_a` of each level has a parity, and so has its partner `P_a` in

.. MATH::

    Q_a(u + i/2) P_a(u - i/2) - Q_a(u - i/2) P_a(u + i/2) = Q_{a-1}(u) Q_{a+1}(u).

Here `Q_0` has an exact string for each site. An odd polynomial vanishes at 0. Where two of the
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

from ...equations.casoratians import casoratian
from ...equations.numbers import Numbers
from ...model import features
from ...model.chain import Chain
from ...numerics.precision import working_at

#: A polynomial is clearly nonzero above this share of its terms: far above their error.
_NONZERO = 1e-12
#: Whether it is a partner, the level, and twice the height.
_Factor = tuple[bool, int, int]


def proved_zeros(chain: Chain, word: str, polynomials: list[arb_poly]) -> list[list[int]]:
    """Return twice the heights of the proved zeros of each level, for a word that is its flip."""
    boxes = chain.boxes
    levels, parts = range(1, len(polynomials)), {}
    with working_at(128):
        for a in levels:
            for is_partner in False, True:
                values = casoratian(
                    [polynomials[a - is_partner], *polynomials[a + 1 :]], chain.twist[a:]
                )
                parts[is_partner, a] = [v * ((len(values) - k) % 2) for k, v in enumerate(values)]
    zeros = {(*name, 0) for name, values in parts.items() if len(values) % 2 == 0}
    zeros |= {(False, 0, height) for size in boxes for height in range(size - 1, -1, -2)}
    # With a parity, Q(is)/Q(-is) is (-1)^magnons unless both vanish, so the momentum decides.
    sign = chain.length * ((len(parts[False, 1]) - 1) % 2)
    if features.ENERGY.serves(chain) and 2 * chain.momentum(word) != sign:
        zeros.add((False, 1, boxes[0]))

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
        for h in range(max(boxes) + len(polynomials)):
            terms = [[(False, a, abs(h + k)), (True, a, abs(h - k))] for k in (1, -1)]
            # At 0 the two terms on the left are equal, or else they cancel and say nothing.
            if h or (len(parts[False, a]) + len(parts[True, a])) % 2:
                equations.append([*terms[: 1 + bool(h)], [(False, a - 1, h), (False, a + 1, h)]])
    known = 0
    while known < len(zeros):
        known = len(zeros)
        for terms in equations:
            left = [term for term in terms if zeros.isdisjoint(term)]
            if len(left) == 1 and len(factors := list(filter(may_vanish, left[0]))) == 1:
                zeros.update(factors)
    return [_with_images(zeros, a, len(parts[False, a]) - 1) for a in levels]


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
    if boxes == {2} and not higher:
        return np.asarray(is_alone & (abs(phases.length + numbers.energies()) > _NONZERO))
    if boxes == {1} and higher == 1:
        return np.asarray(is_alone & (roots[:, -1] == 0) & (abs(numbers.energies()) > _NONZERO))
    return np.zeros(len(roots), bool)


def _with_images(zeros: set[_Factor], level: int, degree: int) -> list[int]:
    """The mirror image of a zero is one too, and an even polynomial has 0 twice."""
    heights = [height for *name, height in zeros if name == [False, level]]
    return sorted(heights + [-height for height in heights if height or degree % 2 == 0])
