r"""
The singular pair `\pm i/2`, in ball arithmetic

Each function takes singular roots and works at python-flint's current precision.

EXAMPLES::

    sage: from sage_bethe_rc.equations.roots import Roots
    sage: from sage_bethe_rc.algebra import pair
    sage: from flint import acb
    sage: alone = (acb(0.5jr), acb(-0.5jr))
    sage: pair.constant(Roots(4r, alone)), pair.objection(Roots(4r, alone))
    (2.00000000000000j, None)
    sage: pair.objection(Roots(5r, alone))
    'they fail the Nepomechie-Wang condition'
    sage: pair.quantum_numbers(Roots(12r, alone), 0.0r)
    (Fraction(5, 2), Fraction(7, 2))
"""

from __future__ import annotations

from fractions import Fraction
from math import prod
from typing import NamedTuple

import numpy as np
from flint import acb, arb

from ..equations.deviated import clusters
from ..equations.roots import Roots
from ..errors import PrecisionError

_I = acb(0, 1)
_HALF = acb(0, 0.5)
_REACHES = (0, 1e-6, 1e-3, 0.1)


class _Ratio(NamedTuple):
    """`((x + shift) / (x - shift))^power`, where `x` is a root, or its difference from another."""

    root: int
    other: int | None
    shift: acb
    power: int

    def gap(self, values: list[acb]) -> acb:
        return values[self.root] - (0 if self.other is None else values[self.other])


def constant(roots: Roots) -> acb:
    r"""Return `c = 2 i^{N+1} \prod_j (\lambda_j + 3i/2) / (\lambda_j - i/2)`."""
    ratios = ((root + 3 * _HALF) / (root - _HALF) for root in roots.regular())
    return prod(ratios, start=2 * _I ** (roots.length + 1))


def objection(roots: Roots) -> str | None:
    r"""Return why the balls hold no physical solution, or ``None`` if they may."""
    length, rest = roots.length, roots.regular()
    if 2 * len(roots.values) > length:
        return "there are more of them than half the sites"
    if any(root.overlaps(other) for k, root in enumerate(rest) for other in _ends(rest[:k])):
        return "two of them coincide"
    turns = [_Ratio(k, None, _HALF, length) for k in range(len(rest))]
    if not _may_equal(turns, rest, (-1) ** length):
        return "they fail the Nepomechie-Wang condition"
    # Inside a nearly exact string the equations can read 0 = 0; their product places it.
    numberings = [np.arange(len(rest)), *(clusters(rest, reach) for reach in _REACHES)]
    groups = {frozenset(np.flatnonzero(n == k).tolist()) for n in numberings for k in n}
    if not all(_may_equal(_equations(length, len(rest), group), rest, 1) for group in groups):
        return "those other than the pair do not solve the Bethe equations"
    return None


def _equations(length: int, count: int, group: frozenset[int]) -> list[_Ratio]:
    """Return the product of the Bethe equations of a group, among ``count`` roots and the pair."""
    ratios = []
    for k in group:
        ratios += [_Ratio(k, None, _HALF, length - 1), _Ratio(k, None, -3 * _HALF, 1)]
        ratios += [_Ratio(k, other, -_I, 1) for other in range(count) if other not in group]
    return ratios


def _may_equal(ratios: list[_Ratio], values: list[acb], target: int) -> bool:
    """Return whether the product of ``ratios`` may be ``target`` somewhere in the balls."""

    # Without denominators, since those of a nearly exact string nearly vanish.
    def side(sign: int, points: list[acb]) -> acb:
        factors = ((ratio.gap(points) + sign * ratio.shift) ** ratio.power for ratio in ratios)
        return prod(factors, start=acb(1))

    if not side(1, values).overlaps(target * side(-1, values)):
        return False
    # Balls widen in a long product. The mean value theorem for its logarithm is far sharper.
    slopes = [acb(0)] * len(values)
    for ratio in ratios:
        slope = -2 * ratio.power * ratio.shift / (ratio.gap(values) ** 2 - ratio.shift**2)
        slopes[ratio.root] += slope
        if ratio.other is not None:
            slopes[ratio.other] -= slope
    centres = [value.mid() for value in values]
    logarithm = (target * side(1, centres) / side(-1, centres)).log()
    logarithm += sum(slope * (value - value.mid()) for slope, value in zip(slopes, values))
    return bool(not logarithm.is_finite() or logarithm.contains(0))


def _ends(values: list[acb]) -> list[acb]:
    return [*values, _HALF, -_HALF]


def quantum_numbers(roots: Roots, theta: float) -> tuple[Fraction, Fraction]:
    r"""
    Return `J_1(\theta)` and `J_2(\theta)` of a physical solution.

    As `\epsilon = r e^{i\theta} \to 0` the logarithms of `r` cancel, which leaves

    .. MATH::

        2\pi J_{1,2} = \pm N \operatorname{Arg}(\pm i\epsilon) \mp \operatorname{Arg}(i c \epsilon^N)
            - 2 \sum_{j \ge 3} \operatorname{Re} \operatorname{Arctan}(\pm i/2 + \epsilon - \lambda_j).
    """
    length, angle, quarter = roots.length, arb(theta), arb.pi() / 2
    # The roots are closed under conjugation, and that makes i c real.
    scale = (_I * constant(roots)).real
    if scale.contains(0):
        raise PrecisionError("the sign of the Nepomechie-Wang constant is not known")
    between = (scale * acb(0, length * angle).exp()).arg()
    side = 1 if angle.cos() > 0 else -1

    def number(sign: int) -> Fraction:
        total = sign * (length * acb(0, angle + sign * quarter).exp().arg() - between)
        for root in roots.regular():
            gap = sign * _HALF - root
            if root.real.mid() != 0:
                total -= 2 * gap.atan().real
            elif abs(gap.imag) > 1:
                total -= 2 * side * quarter
            elif not abs(gap.imag) < 1:
                raise PrecisionError("a root cannot be told from a branch point of Arctan")
        doubled = total / arb.pi()
        if not doubled.rad() < 0.25 or doubled.unique_fmpz() is None:
            raise PrecisionError("the quantum numbers of the singular pair are not decided")
        return Fraction(int(doubled.unique_fmpz()), 2)

    return number(1), number(-1)
