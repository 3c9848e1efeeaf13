r"""
The Bethe equations

With `e_m(x) = (x + im/2)/(x - im/2)`, sites of `m_k` boxes at the places `\theta_k` and a twist
`\varphi`, a root `\lambda` of level `a` solves

.. MATH::

    [a = 1] \, e^{-i\varphi} \prod_k e_{m_k}(\lambda - \theta_k)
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

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from flint import acb, arb

from .._support.lazy import cached_property
from .._support.progress import tick
from ..model.chain import Chain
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
    place: arb = arb(0)


@lru_cache(maxsize=256)
def sites_of(chain: Chain) -> tuple[Scatterer, ...]:
    """Return a scatterer for each kind of site."""
    return tuple(Scatterer(size, count) for size, count in Counter(chain.boxes).items())


def scatterers_of(sites: Sequence[Scatterer], levels: int, level: int) -> list[Scatterer]:
    """Return the scatterers for a root of the level with this index, on a chain with these sites."""
    neighbours = [Scatterer(1, 1, other) for other in (level - 1, level + 1) if 0 <= other < levels]
    return [*(() if level else sites), Scatterer(2, -1, level), *neighbours]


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
    twist: acb = field(default_factory=acb)

    @classmethod
    def of(cls, chain: Chain, counts: Magnons, fixed: Sequence[acb] = ()) -> BetheEquations:
        """Return the equations of a chain."""
        return cls(sites_of(chain), counts, fixed)

    @cached_property
    def _levels(self) -> list[slice]:
        return slices_of(self.counts)

    def _scatterers(self, roots: Vector) -> list[list[tuple[Scatterer, Vector, int]]]:
        """Return for each root its scatterers, each with its points and the index of the first."""

        def placed(scatterer: Scatterer) -> tuple[Scatterer, Vector, int]:
            if scatterer.level is None:
                return scatterer, [scatterer.place], len(roots)
            columns = self._levels[scatterer.level]
            return (
                scatterer,
                [*roots[columns], *(() if scatterer.level else self.fixed)],
                columns.start,
            )

        found = []
        for level, count in enumerate(self.counts):
            found += [list(map(placed, scatterers_of(self.sites, len(self.counts), level)))] * count
        return found

    def products(
        self, roots: Vector, rungs: Collection[Rung] = (), first: int | None = None
    ) -> list[acb]:
        """Return the left side of each equation, or of the ``first`` ones."""
        below, above = dict(rungs), {lower: upper for upper, lower in rungs}
        is_real, values = _are_real(roots), []
        for k, (root, scatterers) in enumerate(zip(roots[:first], self._scatterers(roots))):
            # Among those of its level the root meets itself, with the factor -1.
            value = -(-_I * self.twist).exp() if k < self.counts[0] else -_ONE
            for scatterer, points, start in scatterers:
                half = acb(0, scatterer.width / 2)
                raised, lowered = root + half, root - half
                ups = [raised - point for point in points] + [_ONE]
                downs = [] if is_real else [lowered - point for point in points] + [_ONE]
                for factors, partner in (ups, above.get(k)), (downs, below.get(k)):
                    if scatterer.power < 0 and scatterer.level is not None and partner is not None:
                        factors[partner - start] = _ONE
                up = product(ups)
                down = up.conjugate() if is_real else product(downs)
                value *= (up / down if scatterer.power > 0 else down / up) ** abs(scatterer.power)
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
        rows = []
        for k, (root, scatterers) in enumerate(zip(roots, self._scatterers(roots))):
            row, total = [0 * root] * len(roots), 0
            for scatterer, points, start in scatterers:
                weight, square = -scatterer.power * scatterer.width, scatterer.width**2 / 4
                gaps = [root - point for point in points]
                slopes = [weight / (gap * gap + square) for gap in gaps]
                if scatterer.level is not None:
                    if scatterer.power < 0:
                        slopes[k - start] = 0
                        for sign, partner in (1, below.get(k)), (-1, above.get(k)):
                            if partner is not None:
                                slopes[partner - start] = 1 / (
                                    1 - sign * _I * gaps[partner - start]
                                )
                    row[self._levels[scatterer.level]] = slopes[: self.counts[scatterer.level]]
                total += sum(slopes)
            row[k] = -total
            rows.append(row)
        return rows


def _are_real(roots: Vector) -> bool:
    return isinstance(roots[0], arb)
