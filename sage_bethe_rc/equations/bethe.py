r"""
The Bethe equations

With `e_m(x) = (x + im/2)/(x - im/2)`, sites of `r_k` rows and `s_k` columns at the places
`\theta_k`, and a twist `\varphi`, a root `\lambda` of level `a` solves

.. MATH::

    e^{i(\varphi_a - \varphi_{a+1})} \prod_{r_k = a} e_{s_k}(\lambda - \theta_k)
    \prod_{\mu \text{ of } a \pm 1} e_1(\lambda - \mu)
    \prod_{\mu \ne \lambda \text{ of } a} e_2(\lambda - \mu)^{-1} = 1.

:func:`scatterers_of` lists these factors. The quantum numbers and the rules read that list too.

EXAMPLES::

    sage: from flint import acb, arb
    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.equations.bethe import BetheEquations
    sage: equations = BetheEquations.of(Chain(4), (1r,))
    sage: equations.products([acb(0.5r)]), equations.jacobian([arb(0.5r)])
    ([1.00000000000000], [[8.00000000000000]])
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import copysign, prod
from operator import add, sub
from typing import NamedTuple

import numpy as np
from flint import acb, arb, ctx
from numpy.typing import NDArray

from .._support.progress import tick
from ..model.chain import Chain
from ..model.reals import ZERO, Real
from ..model.words import Magnons, slices_of
from ..numerics.balls import product
from ..numerics.krawczyk import Vector

#: The indices of a root and of one that lies about `i` below it, in one level.
Rung = tuple[int, int]

_I, _ONE = acb(0, 1), acb(1)


class Scatterer(NamedTuple):
    """What a root scatters off: the factor is `e_m` with `m` = ``width``, to this ``power``."""

    width: int
    power: int
    #: The index of the level whose roots these are; ``None`` for ``power`` sites at one place.
    level: int | None = None
    place: Real | arb = ZERO
    #: Sites scatter the roots of this level, counted from 1.
    rows: int = 1


class Factor(NamedTuple):
    """``((gap + shift) / (gap - shift))^power``, where the power is positive."""

    #: The gap is the root with this index, less the ``other``, or less a point that is no unknown.
    root: int
    other: int | None
    gap: acb
    shift: acb
    power: int


@lru_cache(maxsize=256)
def sites_of(chain: Chain) -> tuple[Scatterer, ...]:
    """Return a scatterer for each kind of site."""
    kinds = chain.kinds.items()
    return tuple(Scatterer(s.columns, count, None, s.place, s.rows) for s, count in kinds)


def scatterers_of(sites: Sequence[Scatterer], levels: int, level: int) -> list[Scatterer]:
    """Return the scatterers for a root of the level with this index, on a chain with these sites."""
    neighbours = [Scatterer(1, 1, other) for other in (level - 1, level + 1) if 0 <= other < levels]
    return [
        *(site for site in sites if site.rows == level + 1),
        Scatterer(2, -1, level),
        *neighbours,
    ]


@dataclass(frozen=True)
class BetheEquations:
    """
    The equations of roots that are listed level after level, with ``counts`` in each.

    Real balls may stand for real roots, and then the logarithms and the Jacobian are real too.
    Where some ``rungs`` are named, the small factor of each is left out of both its equations.
    """

    sites: Sequence[Scatterer]
    counts: Magnons
    #: Further roots of level 1, which are no unknowns.
    fixed: Sequence[acb] = ()
    #: The difference of phases for each level, or for the first ones.
    twist: Sequence[Real | acb] = ()

    @classmethod
    def of(cls, chain: Chain, counts: Magnons, fixed: Sequence[acb] = ()) -> BetheEquations:
        """Return the equations of a chain."""
        return cls(sites_of(chain), counts, fixed, chain.gaps if chain.is_twisted else ())

    @cached_property
    def _levels(self) -> list[slice]:
        return slices_of(self.counts)

    @cached_property
    def _by_level(self) -> list[list[Scatterer]]:
        levels = len(self.counts)
        return [scatterers_of(self.sites, levels, level) for level in range(levels)]

    def _scatterers(self, roots: Vector) -> list[list[tuple[Scatterer, Vector, int]]]:
        """Return for each root its scatterers, each with its points and the index of the first."""
        points = [list(roots[columns]) for columns in self._levels]
        points[0] += self.fixed
        found = []
        for scatterers, count in zip(self._by_level, self.counts):
            placed = [
                (each, [_ball_of(each.place)], len(roots))
                if each.level is None
                else (each, points[each.level], self._levels[each.level].start)
                for each in scatterers
            ]
            found += [placed] * count
        return found

    def products(
        self, roots: Vector, rungs: Collection[Rung] = (), first: int | None = None
    ) -> list[acb]:
        """Return the left side of each equation, or of the ``first`` ones."""
        below, above = dict(rungs), {lower: upper for upper, lower in rungs}
        is_real, values = _are_real(roots), []
        for k, (root, scatterers) in enumerate(zip(roots[:first], self._scatterers(roots))):
            # Among those of its level a root meets itself, with the factor -1.
            value = -self._turn([k])
            for (width, power, level, _, _), points, start in scatterers:
                half = _half_of(width)
                raised, lowered = root + half, root - half
                ups = [raised - point for point in points]
                downs = [] if is_real else [lowered - point for point in points]
                if power < 0 and level is not None:
                    for factors, partners in (ups, above), (downs, below):
                        if k in partners:
                            factors[partners[k] - start] = _ONE
                up = product(ups or [_ONE])
                down = up.conjugate() if is_real else product(downs or [_ONE])
                factor = up / down if power > 0 else down / up
                value *= factor if abs(power) == 1 else factor ** abs(power)
            values.append(value)
            tick()
        return values

    def residual(self, roots: Vector, first: int | None = None) -> Vector:
        """Return `i` times the principal logarithm of each of the :meth:`products`."""
        values = self.products(roots, first=first)
        return [-z.arg() if _are_real(roots) else _I * z.log() for z in values]

    def jacobian(self, roots: Vector, rungs: Collection[Rung] = ()) -> list[Vector]:
        """Return the rows of the Jacobian of the :meth:`residual`, which is Gaudin's matrix."""
        below, above = dict(rungs), {lower: upper for upper, lower in rungs}
        rows, number = [], arb if _are_real(roots) else acb
        zero = number(0)
        for k, (root, scatterers) in enumerate(zip(roots, self._scatterers(roots))):
            row, total = [zero] * len(roots), zero
            for (width, power, level, _, _), points, start in scatterers:
                weight, square = number(-power * width), number(width**2 / 4)
                gaps = [root - point for point in points]
                slopes = [weight / (gap * gap + square) for gap in gaps]
                if level is not None:
                    if power < 0:
                        slopes[k - start] = zero
                        for turn, partners in (-_I, below), (_I, above):
                            if k in partners:
                                place = partners[k] - start
                                slopes[place] = _ONE / (_ONE + turn * gaps[place])
                    row[self._levels[level]] = slopes[: self.counts[level]]
                total = sum(slopes, total)
            row[k] = -total
            rows.append(row)
        return rows

    # The equations without denominators, which nearly vanish within a string.

    def _factors(self, roots: Vector, group: Collection[int]) -> list[Factor]:
        """Return the factors of a group's equations; those between two of its roots cancel."""
        found, scatterers = [], self._scatterers(roots)
        for k in group:
            for (width, power, level, _, _), points, start in scatterers[k]:
                shift = acb(0, copysign(width / 2, power))
                stop = start if level is None else self._levels[level].stop
                for index, point in enumerate(points, start):
                    if (other := index if index < stop else None) not in group:
                        found.append(Factor(k, other, roots[k] - point, shift, abs(power)))
        return found

    def _turn(self, group: Collection[int]) -> acb:
        """Return what the twist puts into the left side of a group's equations."""
        twists = [
            _ball_of(twist) * sum(own.start <= k < own.stop for k in group)
            for own, twist in zip(self._levels, self.twist)
        ]
        return (_I * sum(twists)).exp() if twists else _ONE

    def sides(self, roots: Vector, group: Collection[int]) -> tuple[acb, acb]:
        """Return the numerator and the denominator of the product of a group's equations."""
        return _sides(self._factors(roots, group), self._turn(group))

    def may_hold(self, roots: Vector, group: Collection[int], target: int = 1) -> bool:
        """Return whether the product of a group's equations may be ``target`` in the balls."""
        factors = self._factors(roots, group)
        left, right = _sides(factors, self._turn(group))
        if not left.overlaps(target * right):
            return False
        # Balls widen in a long product. The mean value theorem for its logarithm is far sharper.
        slopes = [acb(0)] * len(roots)
        for root, other, gap, shift, power in factors:
            slope = -2 * power * shift / (gap**2 - shift**2)
            slopes[root] += slope
            if other is not None:
                slopes[other] -= slope
        left, right = self.sides([root.mid() for root in roots], group)
        logarithm = (left / (target * right)).log()
        logarithm += sum(slope * (root - root.mid()) for slope, root in zip(slopes, roots))
        return bool(not logarithm.is_finite() or logarithm.contains(0))

    def linearised(self, roots: Vector, index: int) -> tuple[acb, list[acb]]:
        """Return the difference of the :meth:`sides` of one equation, and its gradient; no bounds."""
        factors, tiny = self._factors(roots, [index]), acb(arb((1, -ctx.prec)))
        difference, gradient = acb(0), [acb(0)] * len(roots)
        for combine, start in (add, self._turn([index])), (sub, -_ONE):
            bases = [combine(f.gap, f.shift).mid() for f in factors]
            bases = [tiny if base.is_zero() else base for base in bases]
            powers = (base if f.power == 1 else base**f.power for f, base in zip(factors, bases))
            side = prod(powers, start=start).mid()
            difference += side
            for factor, base in zip(factors, bases):
                slope = side / base if factor.power == 1 else factor.power * side / base
                gradient[index] += slope
                if factor.other is not None:
                    gradient[factor.other] -= slope
        return difference, gradient

    def may_hold_in_discs(
        self,
        centres: NDArray[np.complex128],
        radii: NDArray[np.float64],
        groupings: Iterable[NDArray[np.intp]],
        copies: Iterable[int] = (1,),
    ) -> list[int]:
        """
        Return those numbers of ``copies`` of the sites with which the equations may hold.

        This is :meth:`may_hold` in doubles, for many groups at once and with no ``fixed`` roots.
        A grouping numbers alike the roots whose equations are multiplied.
        """
        sites, twists = np.zeros((2, 4, len(centres)))
        between = np.zeros((4, len(centres), len(centres)))
        for own, twist in zip(self._levels, self.twist):
            twists[2, own] = complex(_ball_of(twist)).real
        for level, own in enumerate(self._levels):
            for scatterer in self._by_level[level]:
                if scatterer.level is None:
                    gaps = centres[own] - float(scatterer.place)
                    sites[:, own] += _logarithm(scatterer, gaps, radii[own])
                else:
                    other = self._levels[scatterer.level]
                    gaps = centres[own, None] - centres[other]
                    errors = radii[own, None] + radii[other]
                    between[:, own, other] = _logarithm(scatterer, gaps, errors)
        left = np.array(list(copies), int)
        for groups in groupings:
            outside = np.where(groups[:, None] != groups, between, 0).sum(axis=2) + twists
            each, once = (
                np.array([np.bincount(groups, row) for row in terms]) for terms in (sites, outside)
            )
            low, high, phase, slack = each[..., None] * left + once[..., None]
            off = abs((phase + np.pi) % (2 * np.pi) - np.pi)
            left = left[((low <= 0) & (high >= 0) & (off <= slack)).all(axis=0)]
        return list(left.tolist())


def _sides(factors: list[Factor], turn: acb) -> tuple[acb, acb]:
    left = prod(((f.gap + f.shift) ** f.power for f in factors), start=turn)
    return left, prod(((f.gap - f.shift) ** f.power for f in factors), start=_ONE)


def _logarithm(
    scatterer: Scatterer, gaps: NDArray[np.complex128], radii: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Return the least and the greatest log-modulus of a factor, its phase, and that one's error."""
    shift = 1j * copysign(scatterer.width / 2, scatterer.power)
    above, below = gaps + shift, gaps - shift
    sizes = np.array([abs(above), abs(below)])
    with np.errstate(divide="ignore"):
        least, most = np.log(np.maximum(sizes - radii, 0)), np.log(sizes + radii)
    slack = np.where(sizes > radii, np.arcsin(radii / np.maximum(sizes, radii)), np.pi)
    phase = np.angle(above) - np.angle(below)
    bounds = np.array([least[0] - most[1], most[0] - least[1], phase, slack.sum(axis=0)])
    return bounds * abs(scatterer.power)


def _ball_of(number: Real | arb | acb) -> arb | acb:
    return number.ball() if isinstance(number, Real) else number


@lru_cache(maxsize=64)
def _half_of(width: int) -> acb:
    return acb(0, width / 2)


def _are_real(roots: Vector) -> bool:
    return all(isinstance(root, arb) for root in roots[:1])
