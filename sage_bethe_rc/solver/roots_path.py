r"""
Following the roots of a word with few twos

The Wronskian equation has `N` unknowns however few the magnons are. Here only the
roots are followed. Each ``2``, and each run of ``1``, is a group of sites, and group
`g` sits at `\sinh gs`. For large `s` the groups are so far apart that the solution of
the word is known, and it is followed to `s = 0`. Solutions never meet while the sites
are real, so this ends where :mod:`.wronskian_path` does.

EXAMPLES::

    sage: from sage_bethe_rc.solver.roots_path import approach
    sage: [round(float(root.real), 5r) for root in approach("1112")]
    [0.5]
"""

from __future__ import annotations

import re
from collections import deque
from functools import partial
from itertools import combinations
from math import log, prod

from flint import acb, acb_mat, arb

from .._support.progress import stage_if_slow
from ..equations.bethe import BetheEquations, Scatterer
from ..equations.deviated import ladders_of, newton_step
from ..errors import PrecisionError
from ..numerics.balls import relative_distance
from ..numerics.newton import newton
from ..numerics.precision import working_at
from ..numerics.tracker import Homotopy, Predictor, track

#: Roots, and the binary logarithm of an estimate of their relative error.
_Prediction = tuple[list[acb], float]

#: The predictor extrapolates from this many points.
_POINTS = 9
_CORRECTED_BITS = 40


def approach(word: str, careful: bool = False) -> list[acb]:
    r"""
    Return the roots of a ballot word to about six digits; ``careful`` takes far shorter steps.

    The last step is not corrected, since the Bethe equations may be singular there.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.roots_path import approach
        sage: sorted(round(float(root.imag), 4r) for root in approach("1122"))
        [-0.5, 0.5]
    """
    with stage_if_slow("following the path") as report:
        return track(_RootsHomotopy(word, -32 if careful else -22), report).history[-1][1]


class _RootsHomotopy(Homotopy[_Prediction]):
    """The time is `s`. The predictor's error is held near 2 to the ``tolerance``."""

    goal, name = 0.0, "the path of its roots"

    def __init__(self, word: str, tolerance: int) -> None:
        self._groups, self._tolerance = re.findall("1+|2", word), tolerance
        self.time = log(2**12 * len(word) ** 2)
        self.bits, self._stride = self._bits_at(self.time), 2.0**tolerance / len(self._groups)
        with working_at(self.bits):
            start = self._corrected(self._far_apart(), self.time, -8)
        if start is None:
            raise PrecisionError("the path of its roots has no start")
        self.history = deque([(self.time, start)], _POINTS)

    def predictor(self) -> Predictor[_Prediction]:
        # Equal strides up to the end make the last, unchecked one as good as those before.
        stride = self.time / (self.time // self._stride + 1)
        return stride, partial(_predicted, self.history, tolerance=self._tolerance)

    def accept(self, predicted: _Prediction, time: float, halvings: int) -> bool:
        guess, estimate = predicted
        if time:
            roots = self._corrected(guess, time, self._tolerance + 5)
        else:
            roots = guess if estimate <= self._tolerance + 4 else None
        if roots is None:
            return False
        gain = (self._tolerance - relative_distance(roots, guess)) / len(self.history) / 2
        self._stride = (self.time - time) * 2 ** min(0.7, gain)
        self.history.append((time, roots))
        self.time, self.bits = time, self._bits_at(self.history[0][0])
        return True

    def recover(self) -> bool:
        self._stride = min(self._stride, self.time) / 64
        return self.time - self._stride < self.time

    def _bits_at(self, time: float) -> int:
        """Return a precision that tells the phase of the farthest root from 0."""
        return 192 + int(2 * len(self._groups) * time / log(2))

    def _sites(self, time: float) -> list[Scatterer]:
        return [
            Scatterer(1, len(group), place=(index * arb(time)).sinh().mid())
            for index, group in enumerate(self._groups)
        ]

    def _far_apart(self) -> list[acb]:
        """Return the limit of the roots: each ``2`` has one between its site and all before it."""
        roots, excess = [], 0
        for group, sites in zip(self._groups, self._sites(self.time)):
            if group == "2":
                roots.append(acb((arb(sites.place) * excess / (excess + 1)).mid()))
            excess += -1 if group == "2" else len(group)
        return roots

    def _corrected(self, roots: list[acb], time: float, allowed: float) -> list[acb] | None:
        """Return the solution, if Newton's method goes straight to it with a small first step."""
        equations = BetheEquations(self._sites(time), (len(roots),))
        step = partial(newton_step, equations, ladders_of(roots))
        try:
            return newton(step, roots, -_CORRECTED_BITS, allowed=allowed, gain=2, steps=8)
        except PrecisionError:
            return None


def _predicted(
    history: deque[tuple[float, list[acb]]], position: float, tolerance: float
) -> _Prediction:
    """Return the extrapolated roots."""
    weights = _weights([node for node, _ in history], position)
    paths = [roots for _, roots in history]
    roots, rougher = (weights * acb_mat(paths)).mid().tolist()
    for first, second in _neighbours(paths[-1]):
        own = relative_distance([roots[first], roots[second]], [rougher[first], rougher[second]])
        if own > tolerance:
            # Where two roots collide they are not smooth, but their sum and squared gap are.
            smooth = [[z[first] + z[second], (z[first] - z[second]) ** 2] for z in paths]
            gap = paths[-1][first] - paths[-1][second]
            fine, rough = (_split(row, gap) for row in (weights * acb_mat(smooth)).mid().tolist())
            if relative_distance(fine, rough) < own:
                (roots[first], roots[second]), (rougher[first], rougher[second]) = fine, rough
    return roots, relative_distance(roots, rougher)


def _weights(nodes: list[float], position: float) -> acb_mat:
    """Return Lagrange's weights for all the nodes, and under them those without the oldest."""
    points = [arb(node) for node in nodes]
    weights = [
        prod(((position - b) / (a - b) for b in points if b is not a), start=arb(1)) for a in points
    ]
    fewer = [w * (a - points[0]) / (position - points[0]) for w, a in zip(weights, points)]
    return acb_mat([weights, fewer])


def _neighbours(roots: list[acb]) -> list[tuple[int, int]]:
    """Return disjoint pairs of indices, the closest roots first."""
    near = [complex(root) for root in roots]
    pairs: list[tuple[int, int]] = []
    for pair in sorted(
        combinations(range(len(near)), 2), key=lambda p: abs(near[p[0]] - near[p[1]])
    ):
        if not any(index in other for index in pair for other in pairs):
            pairs.append(pair)
    return pairs


def _split(smooth: list[acb], old_gap: acb) -> list[acb]:
    """Return two roots from their sum and squared gap, in the order of ``old_gap``."""
    total, squared_gap = smooth
    gap = squared_gap.sqrt().mid()
    if (gap * old_gap.conjugate()).real.mid() < 0:
        gap = -gap
    return [((total + gap) / 2).mid(), ((total - gap) / 2).mid()]
