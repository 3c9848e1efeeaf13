r"""
Refining a few roots on a long chain

The Bethe equations are singular where a pair sits at `\pm i/2`, and nearly so where two
strings share their centre. A twist parts them, and `Q` is analytic in the twist; so there
`Q` is computed as its mean over a small circle of twists.

EXAMPLES::

    sage: from sage_bethe_rc.solver.dilute import DiluteRefiner
    sage: from flint import acb
    sage: from sage_bethe_rc import Chain
    sage: refiner = DiluteRefiner(Chain(100), [acb(1e-9r, 0.5r), acb(1e-9r, -0.5r)])
    sage: [abs(round(float(c), 15r)) for c in refiner.refined(60r)]
    [0.25, 0.0, 1.0]
"""

from __future__ import annotations

from contextlib import suppress
from itertools import combinations, permutations
from math import inf, log2

from flint import acb, acb_poly, arb

from .._support.progress import stage_if_slow
from ..equations.bethe import BetheEquations, sites_of
from ..equations.deviated import ladders_of, newton_step, rungs_of
from ..errors import PrecisionError
from ..model.chain import Chain
from ..numerics.balls import magnitude, relative_distance
from ..numerics.newton import newton
from ..numerics.precision import working_at
from .zeros import zeros_of

#: The circle of twists must be far wider than strings deviate, and they deviate more on
#: shorter chains than this.
MIN_DILUTE_LENGTH = 41

#: Binary logarithms of distances.
_NEARLY_SINGULAR, _SAME_ROOT = -16, -40
_GUARD_BITS = 96


class DiluteRefiner:
    r"""
    The solution that Newton's method reaches from ``seed``.

    If ``within`` is given, a root that moves further, relatively, is an error.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.dilute import DiluteRefiner
        sage: from flint import acb
        sage: from sage_bethe_rc import Chain
        sage: round(float(DiluteRefiner(Chain(100), [acb(0.499r)]).refined(60r)[0]), 15r)
        -0.5
    """

    def __init__(self, chain: Chain, seed: list[acb], within: float = inf) -> None:
        self._chain = chain
        self._roots = seed
        self._within = within
        self._known = 0.0
        #: The bits that nearly vanishing factors cost, or ``None`` while they need the twist.
        self._guard = None if needs_twist(seed) else 0
        self._q: list[arb] = []
        self._accuracy = -inf

    def refined(self, accuracy: int) -> list[arb]:
        """Return the coefficients of the monic `Q`, right to ``accuracy`` binary places."""
        if self._accuracy < accuracy:
            if self._guard is None and accuracy > 512:
                # A quarter of the bits may be enough to do without the twist.
                self.refined(accuracy // 4)
                self._try_without_twist()
            bits = accuracy + 8 + int(sum(log2(2 + abs(complex(root))) for root in self._roots))
            with working_at(bits + _GUARD_BITS):
                if self._guard is None:
                    q = self._mean_over_twists(bits, accuracy)
                else:
                    self._roots, self._known = self._solved(acb(0), bits, self._guard), bits
                    _check_distinct(self._roots, self._guard)
                    q = acb_poly.from_roots(self._roots).coeffs()
            if magnitude(value.imag for value in q) > -accuracy:
                raise PrecisionError("the roots are not their own conjugates")
            if magnitude(new.real - old for new, old in zip(q, self._q)) > 2 - self._accuracy:
                raise PrecisionError("more bits led to another solution")
            self._q, self._accuracy = [value.real.mid() for value in q], accuracy
        return self._q

    def _try_without_twist(self) -> None:
        """Go on from the zeros of `Q`, which is far cheaper, once they resolve every factor."""
        accuracy = int(self._accuracy)
        with suppress(PrecisionError), working_at(accuracy):
            roots = [root.mid() for root in zeros_of(self._q, accuracy, False, False)]
            lost = -_smallest_factor(roots)
            if 6 * lost + _GUARD_BITS < accuracy:
                self._roots, self._known, self._guard = roots, accuracy, 4 * max(int(lost), 0)

    def _mean_over_twists(self, bits: int, accuracy: int) -> list[acb]:
        """Return `Q` at the twist 0 by Cauchy's formula."""
        # A small circle needs few nodes, but long strings deviate too much for it to part them.
        with suppress(PrecisionError):
            return self._mean_over_circle(self._chain.length // 3, bits, accuracy)
        return self._mean_over_circle(max(self._chain.length // 8, 6), bits, accuracy)

    def _mean_over_circle(self, depth: int, bits: int, accuracy: int) -> list[acb]:
        """Return the mean of `Q` over the twists of modulus 2 to the minus ``depth``."""
        nodes = 2 * (bits // (depth - 3) // 2 + 2)
        sums = [acb_poly([])] * 3
        # Conjugate twists give conjugate polynomials, so the upper half of the circle will do.
        with stage_if_slow("parting the strings") as report:
            for node in range(1, nodes, 2):
                turn = (acb(node) / nodes).exp_pi_i().mid()
                q = acb_poly.from_roots(self._solved(turn * arb((1, -depth)), bits, 2 * depth))
                sums = [total + q * turn**power for power, total in enumerate(sums)]
                report((node + 1) / nodes)
        mean, *last_terms = ([2 * value.real / nodes for value in s.coeffs()] for s in sums)
        if max(map(magnitude, last_terms)) > -accuracy:
            raise PrecisionError("the roots do not depend smoothly on the twist")
        return [acb(value) for value in mean[:-1]] + [acb(1)]

    def _solved(self, twist: acb, bits: int, guard: int) -> list[acb]:
        """Return the roots at a twist, after a last relative change below 2 to the minus ``bits``."""
        equations = BetheEquations(sites_of(self._chain), (len(self._roots),), twist=[-twist])
        known, ladders = self._known, ladders_of(self._roots)

        def step(roots: list[acb]) -> tuple[list[acb], float]:
            nonlocal known
            reach = int(min(max(2 * known, 128), bits))
            with working_at(reach + guard + _GUARD_BITS):
                roots, change = newton_step(equations, ladders, roots)
            known = min(-2 * change, reach)
            # A step with too few bits may be small only for that reason.
            return roots, max(change, -reach)

        roots = newton(step, self._roots, -bits, allowed=0)
        if 2.0 ** relative_distance(roots, self._roots) > self._within:
            raise PrecisionError("Newton's method leads away from the end of the path")
        return roots


def needs_twist(roots: list[acb]) -> bool:
    """Return whether the Bethe equations are singular at these roots, or nearly."""
    return _smallest_factor(roots) <= _NEARLY_SINGULAR


def _smallest_factor(roots: list[acb]) -> float:
    """Return log2 of the smallest factor in the equations that is no ladder's deviation."""
    rungs = rungs_of(ladders_of(roots))
    factors = [root - acb(0, 0.5) for root in roots] + [
        roots[upper] - roots[lower] - acb(0, 1)
        for upper, lower in permutations(range(len(roots)), 2)
        if (upper, lower) not in rungs
    ]
    return min(magnitude([abs(factor.mid())]) for factor in factors)


def _check_distinct(roots: list[acb], guard: int) -> None:
    """The Bethe equations have solutions with a repeated root, and those are not physical."""
    if any(magnitude([abs(a - b)]) < _SAME_ROOT - guard for a, b in combinations(roots, 2)):
        raise PrecisionError("two roots are the same")
