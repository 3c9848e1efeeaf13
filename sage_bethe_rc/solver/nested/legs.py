r"""
The path of one tableau, leg by leg

The kernel goes as far as it can, and python-flint does the rest. The ends of recent legs
are kept, so words in lexicographic order share their prefixes.

EXAMPLES::

    sage: from sage_bethe_rc.solver.nested.legs import end_of_path, refined_point
    sage: q = refined_point(end_of_path((2r, 2r), "1122", 2r), (2r, 2r), 80r).polynomials[1]
    sage: round(float(q[0] / q[2]), 9r)
    0.333333333
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from math import comb

import numpy as np
from flint import arb, arb_mat

from ...errors import PrecisionError
from ...model.semistandard import Boxes, shape_of_word, slices_of
from ...numerics.newton import newton
from ...numerics.precision import with_enough_bits, working_at
from ...progress import stage_if_slow
from ...recent import Recent
from . import branches
from .difference_equation import Layout, Leg, closing_leg, has_waiting_sites, leg_of_site
from .least_squares import Linearisation, Point, applied

_ORDER = 16
_MAX_STEPS = 2000
_MAX_HALVINGS = 5
_SPREAD_BITS = 128
_LEAST_BITS, _MAX_BITS = 192, 1536

_known_prefixes: Recent[Point] = Recent(512)


def end_of_path(boxes: Boxes, word: str, su: int, careful: bool = False) -> Point:
    """Return the point of a word; with ``careful``, in short steps and with python-flint alone."""
    prefixes = [word[: site.stop] for site in slices_of(boxes)]
    legs = [leg_of_site(boxes, k, shape_of_word(p, su)) for k, p in enumerate(prefixes, 1)]
    keys = [(su, boxes[:k], prefix) for k, prefix in enumerate(prefixes, 1)]
    empty = Layout(0, (0,) * su)
    points = [Point(empty, list(map(arb, empty.vacuum())))]
    if not careful:
        points += _by_kernel(boxes, word, su)
    point = points[min(len(points) - 1, len(legs))]
    for leg, key in list(zip(legs, keys))[len(points) - 1 :]:
        point = (not careful and _known_prefixes.get(key)) or _Walk(leg, careful).end(point)
        _known_prefixes.put(key, point)
    if not has_waiting_sites(boxes):
        return point
    if len(points) == len(legs) + 2:
        return points[-1]
    return _Walk(closing_leg(boxes, point.layout.shape), careful, boxes).end(point)


def refined_point(point: Point, boxes: Boxes, accuracy: int) -> Point:
    """Return the end of a path with a relative error below ``2^-accuracy``."""
    leg = closing_leg(boxes, point.layout.shape)
    strings = boxes if has_waiting_sites(boxes) else ()

    def refined(guard: int) -> Point:
        with working_at(accuracy + guard):
            return _corrected(_with_given(point, leg, 1, 0), strings, 12, accuracy, guard)

    return with_enough_bits(refined, _LEAST_BITS, _MAX_BITS)


def point_of(forks: branches.Forks, line: int) -> Point:
    """Return one of the kernel's points."""
    pairs = zip(forks.high[line].tolist(), forks.low[line].tolist())
    with working_at(128):
        return Point(forks.layout, [(arb(high) + low).mid() for high, low in pairs])


def _by_kernel(boxes: Boxes, word: str, su: int) -> list[Point]:
    """Return the ends of the legs that the kernel finishes."""
    points: list[Point] = []
    if branches.is_on():
        with stage_if_slow("following the path") as report:
            for ((forks, _, _),) in branches.stages(boxes, np.array([word], np.bytes_), su, True):
                if not forks.arrived[0]:
                    break
                points.append(point_of(forks, 0))
                report(branches.share_done(len(points), boxes))
    return points


def _with_given(point: Point, leg: Leg, time: float, order: int) -> Point:
    """Return the point with the given coefficients set to a Taylor coefficient of theirs."""
    powers = [comb(k, order) * arb(time) ** max(k - order, 0) for k in range(len(leg.given))]
    given = (arb_mat([powers]) * arb_mat(leg.given)).mid().entries()
    slices, su = leg.layout.slices, leg.layout.su
    values = list(point.values)
    for k, part in enumerate(slices[su:]):
        for place in range(part.start, part.stop)[-1 if k >= 2 else 0 :]:
            values[place] = given[place - slices[su].start]
    return Point(leg.layout, values)


def _corrected(point: Point, boxes: Boxes, trusted: int, accuracy: int, slope_bits: int) -> Point:
    """Return the solution, if Newton's method goes straight to it from within ``2^-trusted``."""
    sizes: list[float] = []
    slopes: list[Linearisation] = []

    def step(point: Point) -> tuple[Point, float]:
        # The same slopes serve for as long as they would finish in a few rounds.
        if len(sizes) < 2 or 8 * (sizes[-2] - sizes[-1]) < accuracy + sizes[-1]:
            with working_at(slope_bits - int(min(sizes, default=0))):
                # A copy, since a point keeps its images at the precision that first asks for them.
                slopes[:] = [Linearisation(replace(point), boxes)]
        change = slopes[0].correction(point)
        sizes.append(point.size_of(change))
        return point.moved(change), sizes[-1]

    point = newton(step, point, -accuracy, allowed=-trusted, gain=2, on="the difference operator")
    # The accuracy is that of the largest coefficients, and a row may hold only far smaller ones.
    if not slopes[0].misfit(point) < min(0, _SPREAD_BITS - accuracy):
        raise PrecisionError("the point of least squares is no solution")
    return point


@dataclass(frozen=True)
class _Walk:
    """One leg. With ``boxes`` it is the closing one, whose end needs their string conditions."""

    leg: Leg
    careful: bool
    boxes: Boxes = ()

    def end(self, previous: Point) -> Point:
        values = [arb(0)] * sum(self.leg.layout.lengths)
        for old, new in previous.layout.places_in(self.leg.layout):
            values[new] = previous.values[old]
        point, time, bits = Point(self.leg.layout, values), 0.0, _LEAST_BITS
        with stage_if_slow(f"following site {self.leg.layout.sites}") as report:
            for _ in range(_MAX_STEPS):
                step = partial(self._step, point, time)
                point, time, bits = with_enough_bits(step, bits, _MAX_BITS)
                if time == 1:
                    return point
                report(time)
        raise PrecisionError(f"the path takes too many steps at site {self.leg.layout.sites}")

    def _step(self, point: Point, time: float, bits: int) -> tuple[Point, float, int]:
        """Return a later point with its time, and the bits. More bits make for shorter steps."""
        closeness = (32 if self.careful else 12) + bits // 16
        with working_at(bits):
            series = self._taylor(_with_given(point, self.leg, time, 0), time)
            last = (_ORDER - 1, _ORDER)
            length = 2.0 ** min(
                0, *((-closeness - point.size_of(series[k].values)) / k for k in last)
            )
            terms = arb_mat([term.values for term in series])
            for halvings in range(_MAX_HALVINGS):
                later = (
                    1.0
                    if length >= 1 - time and not halvings
                    else time + min(length, 1 - time) / 2**halvings
                )
                powers = arb_mat([[(arb(later) - time) ** k for k in range(_ORDER + 1)]])
                predicted = Point(point.layout, (powers * terms).mid().entries())
                predicted = _with_given(predicted, self.leg, later, 0)
                boxes = self.boxes if later == 1 else ()
                with suppress(PrecisionError):
                    found = _corrected(predicted, boxes, closeness // 2, 2 * closeness + 16, bits)
                    return found, later, bits
        raise PrecisionError(f"the path was lost at site {self.leg.layout.sites}")

    def _taylor(self, point: Point, time: float) -> list[Point]:
        """The equations are bilinear, so one inverse serves every order."""
        slopes, series = Linearisation(point), [point]
        zero = Point(point.layout, [arb(0)] * len(point.values))
        for order in range(1, _ORDER + 1):
            given = (
                _with_given(zero, self.leg, time, order) if order < len(self.leg.given) else zero
            )
            known = applied(zip([*series[1:], given], reversed(series)))
            series.append(given.moved(slopes.cancelling(known)))
        return series
