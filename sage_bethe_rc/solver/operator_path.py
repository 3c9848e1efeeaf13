r"""
The path of the difference operator for one word, leg by leg

The kernel goes as far as it can, and python-flint does the rest. The ends of recent legs
are kept, so words in lexicographic order share their prefixes.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.solver.operator_path import end_of_path, refined_point
    sage: chain = Chain(2, spin=1)
    sage: q = refined_point(chain, end_of_path(chain, "1122"), 80r).polynomials[1]
    sage: round(float(q[0] / q[2]), 9r)
    0.333333333
"""

from __future__ import annotations

from dataclasses import replace
from math import comb

from flint import arb, arb_mat

from .._support.progress import stage_if_slow
from ..equations.difference_operator import Layout, Leg, closing_leg, has_waiting_sites, leg_of_site
from ..errors import PrecisionError
from ..model.chain import Chain
from ..model.words import Boxes, as_words, slices_of
from ..numerics.newton import newton
from ..numerics.precision import Recent, with_enough_bits, working_at
from ..numerics.tracker import Homotopy, Predictor, taylor_predictor, track
from . import kernel
from .kernel.operator_tree import share_done, stages
from .least_squares import Linearisation, Point, applied

_ORDER = 16
_SPREAD_BITS = 128
_LEAST_BITS, _MAX_BITS = 192, 1536

known_legs: Recent[Point] = Recent(512)


def end_of_path(chain: Chain, word: str, careful: bool = False) -> Point:
    """Return the point of a word; with ``careful``, in short steps and with python-flint alone."""
    empty = Layout(0, (0,) * chain.su)
    points = [Point(empty, list(map(arb, empty.vacuum())))]
    points += [] if careful else _by_kernel(chain, word)
    for site, letters in list(enumerate(slices_of(chain.boxes), 1))[len(points) - 1 :]:
        prefix = word[: letters.stop]
        key, leg = (chain.head(site), prefix), leg_of_site(chain, site, chain.shape_of(prefix))
        points.append((not careful and known_legs.get(key)) or _followed(leg, points[-1], careful))
        known_legs.put(key, points[-1])
    if has_waiting_sites(chain) and len(points) == chain.length + 1:
        return _followed(closing_leg(chain, chain.shape_of(word)), points[-1], careful, chain.boxes)
    return points[-1]


def refined_point(chain: Chain, point: Point, accuracy: int) -> Point:
    """Return the end of a path with a relative error below ``2^-accuracy``."""
    leg = closing_leg(chain, point.layout.shape)
    strings = chain.boxes if has_waiting_sites(chain) else ()

    def refined(guard: int) -> Point:
        with working_at(accuracy + guard):
            return _corrected(_with_given(point, leg, 1, 0), strings, 12, accuracy, guard)

    return with_enough_bits(refined, _LEAST_BITS, _MAX_BITS)


def _by_kernel(chain: Chain, word: str) -> list[Point]:
    """Return the ends of the legs that the kernel finishes."""
    points: list[Point] = []
    if kernel.name():
        with stage_if_slow("following the path") as report:
            for ((ends, _, _),) in stages(chain, as_words([word]), careful=True):
                if not ends.arrived[0]:
                    break
                points.append(Point(ends.layout, ends.values(0)))
                report(share_done(len(points), chain))
    return points


def _followed(leg: Leg, previous: Point, careful: bool, boxes: Boxes = ()) -> Point:
    with stage_if_slow(f"following site {leg.layout.sites}") as report:
        return track(_LegHomotopy(leg, previous, careful, boxes), report).point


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


class _LegHomotopy(Homotopy[list[arb]]):
    """One leg. With ``boxes`` it is the closing one, whose end needs their string conditions."""

    goal = 1.0

    def __init__(self, leg: Leg, previous: Point, careful: bool, boxes: Boxes) -> None:
        self.time, self.bits, self.name = 0.0, _LEAST_BITS, f"the path at site {leg.layout.sites}"
        self._leg, self._careful, self._boxes = leg, careful, boxes
        self.point = Point(leg.layout, [arb(0)] * sum(leg.layout.lengths))
        for old, new in previous.layout.places_in(leg.layout):
            self.point.values[new] = previous.values[old]

    def _closeness(self) -> int:
        """Return the bits to which a prediction is right; more precision makes for shorter steps."""
        return (32 if self._careful else 12) + self.bits // 16

    def predictor(self) -> Predictor[list[arb]]:
        # The equations are bilinear, so one inverse serves every order.
        series = [_with_given(self.point, self._leg, self.time, 0)]
        slopes = Linearisation(series[0])
        zero = Point(self._leg.layout, [arb(0)] * len(self.point.values))
        for order in range(1, _ORDER + 1):
            is_given = order < len(self._leg.given)
            given = _with_given(zero, self._leg, self.time, order) if is_given else zero
            known = applied(zip([*series[1:], given], reversed(series)))
            series.append(given.moved(slopes.cancelling(known)))
        terms = [term.values for term in series]
        return taylor_predictor(terms, self.time, self.point.size_of, self._closeness())

    def accept(self, predicted: list[arb], time: float, halvings: int) -> bool:
        point = _with_given(Point(self._leg.layout, predicted), self._leg, time, 0)
        boxes, closeness = self._boxes if time == 1 else (), self._closeness()
        try:
            self.point = _corrected(point, boxes, closeness // 2, 2 * closeness + 16, self.bits)
        except PrecisionError:
            return False
        self.time = time
        return True

    def recover(self) -> bool:
        self.bits *= 2
        return self.bits <= _MAX_BITS
