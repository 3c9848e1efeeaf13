r"""
Following the roots of a word with few twos

The Wronskian equation has `N` unknowns however few the magnons are. Here only the
roots are followed. Each ``2``, and each run of ``1``, is a group of sites, and group
`g` sits at `\sinh gs`. For large `s` the groups are so far apart that the solution of
the word is known, and it is followed to `s = 0`. Solutions never meet while the sites
are real, so this ends where :mod:`.tracker` does.

EXAMPLES::

    sage: from sage_bethe_rc.solver.root_tracker import approach
    sage: [round(float(root.real), 5r) for root in approach("1112")]
    [0.5]
"""

from __future__ import annotations

import re
from collections import deque
from itertools import combinations
from math import log, prod

from flint import acb, acb_mat, arb

from ..errors import PrecisionError
from ..numerics.balls import relative_distance
from ..numerics.newton import newton
from ..numerics.precision import working_at
from ..progress import Report, stage_if_slow
from ..roots.rungs import ladders_of
from .bethe import Equations

#: The predictor extrapolates from this many points.
_POINTS = 9
_MAX_STEPS = 40_000
_CORRECTED_BITS = 40


def approach(word: str, careful: bool = False) -> list[acb]:
    r"""
    Return the roots of a ballot word to about six digits; ``careful`` takes far shorter steps.

    The last step is not corrected, since the Bethe equations may be singular there.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.root_tracker import approach
        sage: sorted(round(float(root.imag), 4r) for root in approach("1122"))
        [-0.5, 0.5]
    """
    with stage_if_slow("following the path") as report:
        return _followed(re.findall("1+|2", word), -32 if careful else -22, report)


def _followed(groups: list[str], tolerance: int, report: Report) -> list[acb]:
    position = farthest = log(2**12 * sum(map(len, groups)) ** 2)
    with working_at(_bits(groups, position)):
        start = _corrected(groups, position, _far_apart(groups, position), -8)
    if start is None:
        raise PrecisionError("the path of its roots has no start")
    history = deque([(position, start)], _POINTS)
    stride = 2.0**tolerance / len(groups)
    for _ in range(_MAX_STEPS):
        # Equal strides up to the end make the last, unchecked one as good as those before.
        position = history[-1][0] * (1 - 1 / (history[-1][0] // stride + 1))
        with working_at(_bits(groups, history[0][0])):
            predicted, estimate = _predicted(history, position, tolerance)
            if position == 0 and estimate <= tolerance + 4:
                return predicted
            roots = _corrected(groups, position, predicted, tolerance + 5) if position else None
            if roots is None:
                stride = 0.45 * (history[-1][0] - position)
                continue
            error = relative_distance(roots, predicted)
        if position == history[-1][0]:
            break
        stride = (history[-1][0] - position) * 2 ** min(0.7, (tolerance - error) / len(history) / 2)
        history.append((position, roots))
        report(1 - position / farthest)
    raise PrecisionError("the path of its roots was lost")


def _bits(groups: list[str], position: float) -> int:
    """Return a precision that tells the phase of the farthest root from 0."""
    return 192 + int(2 * len(groups) * position / log(2))


def _sites(groups: list[str], position: float) -> list[tuple[arb, int]]:
    return [
        ((index * arb(position)).sinh().mid(), len(group)) for index, group in enumerate(groups)
    ]


def _far_apart(groups: list[str], position: float) -> list[acb]:
    """Return the limit of the roots: each ``2`` has one between its site and all before it."""
    roots, excess = [], 0
    for group, (point, count) in zip(groups, _sites(groups, position)):
        if group == "2":
            roots.append(acb((point * excess / (excess + 1)).mid()))
        excess += -1 if group == "2" else count
    return roots


def _corrected(
    groups: list[str], position: float, roots: list[acb], allowed: float
) -> list[acb] | None:
    """Return the solution, if Newton's method goes straight to it with a small first step."""
    equations = Equations(_sites(groups, position), ladders_of(roots))
    try:
        return newton(equations.improved, roots, -_CORRECTED_BITS, allowed=allowed, gain=2, steps=8)
    except PrecisionError:
        return None


def _predicted(
    history: deque[tuple[float, list[acb]]], position: float, tolerance: float
) -> tuple[list[acb], float]:
    """Return the extrapolated roots, and log2 of an estimate of their relative error."""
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
