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

from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import log2

from flint import arb

from .._support.progress import stage_if_slow
from ..equations.legs import Leg, leg_of, legs_of, origin_of
from ..equations.moves import moves_of
from ..errors import PrecisionError, SolveError
from ..model.chain import Chain
from ..model.words import as_words
from ..numerics.newton import newton
from ..numerics.precision import MissingBitsError, Recent, with_enough_bits, working_at
from ..numerics.tracker import Homotopy, Predictor, taylor_predictor, track
from . import kernel
from .kernel.operator_tree import share_done, stages
from .least_squares import Linearisation, Point, System
from .refining import spread_bits

_ORDER = 16
_MARGIN_BITS = 16
_NEAR_THE_END = 1 / 8
_SPREAD_BITS = 128
_LEAST_BITS, _MAX_BITS = 192, 1536

known_legs: Recent[Point] = Recent(512)


def end_of_path(chain: Chain, word: str, careful: bool = False) -> Point:
    """Return the point of a word; with ``careful``, in short steps and with python-flint alone."""
    legs, points = legs_of(chain, word, careful), [] if careful else _by_kernel(chain, word)
    if len(points) == len(legs):
        with suppress(SolveError):
            is_sure = not legs[-1].move.is_delicate
            return points[-1] if is_sure else refined_point(chain, points[-1], _LEAST_BITS)
    points = [point for point, leg in zip(points, legs) if not leg.move.is_delicate]
    points.insert(0, Point(*origin_of(chain, careful)))
    for leg in legs[len(points) - 1 :]:
        key = leg.move, word[: leg.move.letters]
        known = None if careful else known_legs.get(key)
        points.append(known or _followed(chain, leg, points[-1], careful))
        known_legs.put(key, points[-1])
    return points[-1]


def refined_point(chain: Chain, point: Point, accuracy: int) -> Point:
    """Return the end of a path with a relative error below ``2^-accuracy``."""
    leg = leg_of(chain, moves_of(chain)[-1], point.layout.shape)
    closed = chain if leg.move.closes else None

    def refined(guard: int) -> Point:
        with working_at(accuracy + guard):
            return _corrected(System(leg, 1), point, closed, 12, accuracy, guard)

    try:
        return with_enough_bits(refined, _LEAST_BITS, _most_bits(chain))
    except PrecisionError as error:
        # No caller should try again with more bits.
        raise SolveError(f"the end of the path is no solution: {error}") from None


def _most_bits(chain: Chain) -> int:
    return _MAX_BITS + 4 * spread_bits(chain)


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


def _followed(chain: Chain, leg: Leg, previous: Point, careful: bool) -> Point:
    with stage_if_slow(f"following site {leg.layout.sites}") as report:
        return track(_LegHomotopy(chain, leg, previous, careful), report).point


def _corrected(
    system: System, point: Point, closed: Chain | None, trusted: int, accuracy: int, slope_bits: int
) -> Point:
    """Return the solution, if Newton's method goes straight to it from within ``2^-trusted``."""

    def linearised(point: Point, known: float) -> Linearisation:
        with working_at(slope_bits + int(known)):
            # A copy, since a point keeps its images at the precision that first asks for them.
            return Linearisation(system, replace(point), closed)

    point = system.with_given(point)
    slopes = linearised(point, 0)
    sizes: list[float] = []
    # Slopes that are off by more than this can make a step look smaller than the error.
    needed = slopes.condition + _MARGIN_BITS

    def step(point: Point) -> tuple[Point, float]:
        nonlocal slopes
        # The same slopes serve for as long as they would finish in a few rounds.
        if sizes and not 8 * (-sizes[0] - needed) > max(accuracy + sizes[-1], 0):
            slopes = linearised(point, max(-sizes[-1], 0))
            sizes.clear()
        change = slopes.correction(point)
        sizes.append(system.size_of(point, change))
        return point.moved(change), sizes[-1]

    goal = -max(accuracy, needed)
    point = newton(step, point, goal, allowed=-trusted, gain=2, on="the difference operator")
    # The accuracy is that of the largest coefficients, and a row may hold only far smaller ones.
    if not slopes.misfit(point) < min(0, _SPREAD_BITS - accuracy):
        raise PrecisionError("the point of least squares is no solution")
    return point


class _LegHomotopy(Homotopy[list[arb]]):
    """One leg. Where unequal sites meet at its end, that needs their string conditions."""

    goal = 1.0

    def __init__(self, chain: Chain, leg: Leg, previous: Point, careful: bool) -> None:
        self.time, self.bits, self.name = 0.0, _LEAST_BITS, f"the path at site {leg.layout.sites}"
        self._chain, self._leg, self._careful = chain, leg, careful
        self.point = Point(leg.layout, [arb(0)] * sum(leg.layout.lengths))
        for old, new in previous.layout.places_in(leg.layout):
            self.point.values[new] = previous.values[old]

    def _closeness(self) -> int:
        """Return the bits to which a prediction is right; more precision makes for more."""
        least = max(12, 4 + int(log2(self._leg.move.resolution))) + 20 * self._careful
        is_stiff = self._leg.move.is_delicate and self.bits > _LEAST_BITS
        return least + (self.bits // 4 if is_stiff else min(self.bits, _MAX_BITS) // 16)

    def predictor(self) -> Predictor[list[arb]]:
        system = System(self._leg, self.time)
        terms = [
            term.values for term in system.series(self.point, max(_ORDER, self._closeness() // 4))
        ]
        size_of = partial(system.size_of, self.point)
        return taylor_predictor(terms, self.time, size_of, self._closeness())

    def accept(self, predicted: list[arb], time: float, halvings: int) -> bool:
        system, point = System(self._leg, time), Point(self._leg.layout, predicted)
        closed = self._chain if time == 1 and self._leg.move.closes else None
        bits = self._closeness()
        try:
            self.point = _corrected(system, point, closed, bits // 2, 2 * bits + 16, self.bits)
        except MissingBitsError:
            raise
        except PrecisionError:
            # Near a singular end, only a better prediction helps.
            is_near = self._leg.move.is_delicate and self.time > 1 - _NEAR_THE_END
            if is_near and (closed or halvings > 1):
                raise
            return False
        self.time = time
        return True

    def recover(self) -> bool:
        self.bits *= 2
        return self.bits <= _most_bits(self._chain)
