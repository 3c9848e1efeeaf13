r"""
Newton's method on the Bethe equations, in a form that strings do not upset

With sites at the real points `\theta_s` and a twist `\varphi`, the equations are

.. MATH::

    e^{-i\varphi} \prod_s \frac{\lambda_j - \theta_s + i/2}{\lambda_j - \theta_s - i/2}
    \prod_{k \ne j} \frac{\lambda_j - \lambda_k - i}{\lambda_j - \lambda_k + i} = 1.

Roots that lie about `i` apart are put in a ladder. Multiplying the equations of its top
`m` roots cancels every small factor but the deviation `\lambda_m - \lambda_{m+1} - i`,
which is then given outright; multiplying all of them leaves none. This is the idea of
the deviated-string equations of Hagemans and Caux (J. Phys. A 40, 14605).

EXAMPLES::

    sage: from sage_bethe_rc.solver.bethe import Equations
    sage: from sage_bethe_rc.roots.rungs import ladders_of
    sage: from flint import acb, arb
    sage: roots = [acb(0.4r, 0.5r), acb(0.4r, -0.5r)]
    sage: equations = Equations([(arb(0r), 5r)], ladders_of(roots))
    sage: for _ in range(6):
    ....:     roots, change = equations.improved(roots)
    sage: round(float(roots[0].real), 9r), change < -40
    (0.317018839, True)
"""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import combinations, pairwise
from math import inf

from flint import acb, acb_mat, arb

from ..numerics.balls import relative_distance

_I, _HALF_I = acb(0, 1), acb(0, 0.5)


@dataclass(frozen=True)
class Equations:
    r"""
    The Bethe equations for ``sites``, which lists points with their numbers of sites.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.bethe import Equations
        sage: from flint import acb, arb
        sage: roots, _ = Equations([(arb(0r), 4r)], [[0r]]).improved([acb(0.501r)])
        sage: round(float(roots[0].real), 5r)
        0.5
    """

    sites: list[tuple[arb, int]]
    ladders: list[list[int]]
    twist: acb = field(default_factory=acb)

    def improved(self, roots: list[acb]) -> tuple[list[acb], float]:
        """Return the roots after one Newton step, and log2 of their largest relative change."""
        values, gradients = self._open_products(roots)
        rows, residuals = [], []
        for ladder in self.ladders:
            product, gradient = acb(-1), [acb(0)] * len(roots)
            for upper, lower in zip(ladder, [*ladder[1:], None]):
                product *= -values[upper]
                gradient = [a + b for a, b in zip(gradient, gradients[upper])]
                if lower is None:
                    rows.append(gradient)
                    residuals.append(product.mid().log())
                else:
                    deviation = 1 / product.mid()
                    rows.append([deviation * entry for entry in gradient])
                    rows[-1][upper] += 1
                    rows[-1][lower] -= 1
                    residuals.append(roots[upper] - roots[lower] - _I - deviation)
        matrix, right = acb_mat(rows), acb_mat(len(roots), 1, residuals)
        if not all(entry.is_finite() for entry in matrix.entries() + residuals):
            return roots, inf
        steps = matrix.solve(right, nonstop=True, algorithm="approx").entries()
        moved = [(root - step).mid() for root, step in zip(roots, steps)]
        return moved, relative_distance(moved, roots)

    def _open_products(self, roots: list[acb]) -> tuple[list[acb], list[list[acb]]]:
        """Return each left side without the deviations of ladders, and its logarithm's gradient."""
        rungs = {pair for ladder in self.ladders for pair in pairwise(ladder)}
        values, gradients = [], [[acb(0)] * len(roots) for _ in roots]
        untwist = (-_I * self.twist).exp()
        for index, root in enumerate(roots):
            value, slope = untwist, acb(0)
            above, below = root + _HALF_I, root - _HALF_I
            for point, count in self.sites:
                numerator, inverse = above - point, 1 / (below - point)
                value *= (numerator * inverse) ** count
                slope += count * inverse / numerator
            values.append(value.mid())
            gradients[index][index] = -_I * slope
        for first, second in combinations(range(len(roots)), 2):
            for upper, lower in (first, second), (second, first):
                if (upper, lower) not in rungs:
                    factor = (roots[upper] - roots[lower] - _I).mid()
                    inverse = 1 / factor
                    values[upper] *= factor
                    values[lower] *= -inverse
                    gradients[upper][upper] += inverse
                    gradients[upper][lower] -= inverse
                    gradients[lower][upper] -= inverse
                    gradients[lower][lower] += inverse
        return values, gradients
