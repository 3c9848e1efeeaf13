r"""
Following a solution while sites come in from infinity

To add `k` sites with the same letter to a chain of `n`, give `P` (letter ``1``) or
`Q` (letter ``2``) `k` more coefficients, all zero, and follow

.. MATH::

    W(Q, P) = u^n (1 - t - tu)^k

from `t = 0` to 1. Solutions never meet while the zeros of the right side are real,
so this ends where adding the sites one by one does.

EXAMPLES::

    sage: from sage_bethe_rc.solver.tracker import extend
    sage: from sage_bethe_rc.solver.wronskian import EMPTY_CHAIN, refined_pair
    sage: pair = refined_pair(extend(extend(EMPTY_CHAIN, "11"), "22"), 53r)
    sage: [abs(round(float(c), 9r)) for c in pair.q]
    [0.25, 0.0, 1.0]
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from math import comb, inf

from flint import arb, arb_mat, arb_poly

from ..errors import PrecisionError
from ..numerics.balls import coefficients, magnitude
from ..numerics.precision import working_at
from ..progress import Report, unreported
from .wronskian import Pair, Shifted, jacobian_columns, shifted, wronskian

_MAX_STEPS = 20_000
_MAX_RAISES = 8
_MAX_HALVINGS = 6
_MAX_STIFFNESS = 8
_MAX_CORRECTIONS = 8
#: Each Newton step must gain this many bits.
_LEAST_GAIN = 3


@dataclass(frozen=True)
class Care:
    """How closely a path is followed."""

    #: The degree of the Taylor predictor.
    order: int
    #: A step is so long that the predictor's last terms are 2 to minus this, relatively.
    predictor_bits: int

    def stiffened(self, stiffness: int) -> Care:
        """Return settings that take steps about as long, with a smaller error."""
        return Care(self.order + 2 * stiffness, self.predictor_bits + 5 * stiffness)


def care_for(length: int, careful: bool = False) -> Care:
    r"""
    Return the settings for a chain of ``length`` sites; ``careful`` takes far shorter steps.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.tracker import care_for
        sage: care_for(12r, careful=True).predictor_bits > care_for(12r).predictor_bits
        True
    """
    order = 8 + length // 6
    return Care(order, order * (4 if careful else 2))


def extend(pair: Pair, run: str, careful: bool = False, report: Report = unreported) -> Pair:
    r"""
    Return the solution whose word is that of ``pair`` followed by ``run``, of equal letters.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.tracker import extend
        sage: from sage_bethe_rc.solver.wronskian import EMPTY_CHAIN
        sage: extend(EMPTY_CHAIN, "111").length
        3
    """
    zeros = [arb(0)] * len(run)
    start = Pair(pair.q, pair.p + zeros) if run[0] == "1" else Pair(pair.q + zeros, pair.p)
    end = track(start, len(run), 0, careful, report)
    return Pair(end.q, [value.neg(exact=True) for value in end.p]) if len(run) % 2 else end


def track(
    pair: Pair, moving: int, start: int, careful: bool = False, report: Report = unreported
) -> Pair:
    r"""
    Follow ``pair`` from `t` = ``start``, 0 or 1, to the other end, with `k` = ``moving``.

    The precision rises by itself. Raise a :class:`~sage_bethe_rc.errors.PrecisionError`
    if the path is lost even so.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.tracker import track
        sage: from sage_bethe_rc.solver.wronskian import Pair
        sage: from flint import arb
        sage: end = track(Pair([arb(1r)], [arb(0r), arb(-1r), arb(0r)]), 1r, 0r)
        sage: round(float(end.p[2]), 9r)
        0.5
    """
    path = _Path(pair.length - moving, moving, len(pair.q), care_for(pair.length, careful))
    values, time, goal = pair.q + pair.p, float(start), 1.0 - start
    # Start with the bits that the last path needed; arb is fastest with up to two limbs.
    bits = max(128, 2 * path.care.predictor_bits + 64, *(value.bits() for value in values))
    point, raises, stiffness = None, 0, 0
    for _ in range(_MAX_STEPS):
        try:
            with working_at(bits):
                point = path.step(point, goal) if point else path.corrected(values, time, stiffness)
        except PrecisionError:
            point = None
        if point is not None:
            values, time, stiffness = point.values, point.time, point.stiffness
            report(abs(time - start))
            if time == goal:
                return Pair(values[: path.split], values[path.split :])
        elif raises < _MAX_RAISES:
            raises, bits = raises + 1, (bits * 5 // 4 // 64 + 1) * 64
            stiffness = max(stiffness, 1)
        else:
            break
    raise PrecisionError(f"the path was lost at site {path.fixed + 1}")


@dataclass(frozen=True)
class _Point:
    """The coefficients of `Q` and then of `P` at a time, with the inverse of the Jacobian."""

    values: list[arb]
    time: float
    inverse: arb_mat
    #: How often on this path Newton's method has failed or been slow.
    stiffness: int


@dataclass(frozen=True)
class _Path:
    """One homotopy, on which `Q` has ``split`` coefficients."""

    fixed: int
    moving: int
    split: int
    care: Care

    def step(self, point: _Point, goal: float) -> _Point | None:
        """Return a later point, or this one made more exact, or ``None`` if more bits are needed."""
        time, stiffness = point.time, point.stiffness
        care = self.care.stiffened(stiffness)
        series = self._taylor(point, care.order)
        reach = min(
            (-care.predictor_bits - self._size(series[order].entries(), point.values)) / order
            for order in (care.order - 1, care.order)
        )
        length = min(2.0 ** min(reach, 0), abs(goal - time))
        for halvings in range(_MAX_HALVINGS):
            later = goal if length == abs(goal - time) else time + (length if goal else -length)
            if later == time:
                break
            predicted, elapsed = series[-1], arb(later) - time
            for term in reversed(series[:-1]):
                predicted = predicted * elapsed + term
            if reached := self.corrected(
                predicted.mid().entries(), later, stiffness + (halvings > 0)
            ):
                return reached
            if not stiffness:
                return self.corrected(point.values, time, 1)
            length /= 2
        return None

    def corrected(self, values: list[arb], time: float, stiffness: int) -> _Point | None:
        """Return the solution at ``time``, if Newton's method goes straight to it."""
        bits = self.care.stiffened(stiffness).predictor_bits
        step = _solution(self._jacobian(values), self._residual(values, time))
        values, last = self._moved(values, step)
        if last > -bits / 2:
            return None
        last, residual = max(last, -bits), self._residual(values, time)
        # The inverse predates the last correction, and on a stiff path the Jacobian changes fast.
        enough = -2 * bits - 8 if stiffness else -1.5 * bits
        for count in range(_MAX_CORRECTIONS):
            inverse = _solution(self._jacobian(values), _identity(len(values)))
            values, size = self._moved(values, inverse * residual)
            if size > max(last - _LEAST_GAIN, enough):
                if last <= -2 * bits:
                    raise PrecisionError("the corrections are rounding errors")
                break
            last, residual = size, self._residual(values, time)
            if size <= enough and self._size((inverse * residual).entries(), values) <= -2 * bits:
                return _Point(values, time, inverse, min(stiffness + (count > 2), _MAX_STIFFNESS))
        return None

    def _moved(self, values: list[arb], step: arb_mat) -> tuple[list[arb], float]:
        """Return ``values`` less ``step``, and the size of that step."""
        changes = step.entries()
        return [(a - b).mid() for a, b in zip(values, changes)], self._size(changes, values)

    def _residual(self, values: list[arb], time: float) -> arb_mat:
        left = wronskian(arb_poly(values[: self.split]), arb_poly(values[self.split :]))
        return self._column(left - self._target(time, 0))

    def _taylor(self, point: _Point, degree: int) -> list[arb_mat]:
        """Return the Taylor coefficients of the path; `W` is bilinear, so one inverse serves all."""
        time, inverse = point.time, point.inverse
        series = [arb_mat(len(point.values), 1, point.values)]
        q_terms: list[Shifted] = []
        p_terms: list[Shifted] = []
        for order in range(1, degree + 1):
            known = arb_poly([])
            for (q_real, q_imag), (p_real, p_imag) in zip(q_terms, reversed(p_terms)):
                known += q_imag * p_real - q_real * p_imag
            series.append((inverse * self._column(self._target(time, order) - 2 * known)).mid())
            term = series[-1].entries()
            q_terms.append(shifted(term[: self.split]))
            p_terms.append(shifted(term[self.split :]))
        return series

    def _target(self, time: float, order: int) -> arb_poly:
        """Return a Taylor coefficient in `t` of the right side."""
        if order > self.moving:
            return arb_poly([])
        factor = arb_poly([1 - arb(time), -time]) ** (self.moving - order)
        slope = arb_poly([-1, -1]) ** order
        return (factor * slope * comb(self.moving, order)).left_shift(self.fixed)

    def _jacobian(self, point: list[arb]) -> arb_mat:
        """Return the Jacobian, with two rows that keep the changes of `Q` and `P` normal to `Q`."""
        q, p, zero = point[: self.split], point[self.split :], arb(0)
        gauge = [[value, zero] for value in q] + [[zero, value] for value in q]
        gauge += [[zero, zero]] * (len(p) - len(q))
        columns = [column + rows for column, rows in zip(jacobian_columns(q, p), gauge)]
        return arb_mat(columns).transpose()

    def _column(self, polynomial: arb_poly) -> arb_mat:
        """Return a right side for :meth:`_jacobian`."""
        rows = self.fixed + self.moving + 3
        return arb_mat(rows, 1, coefficients(polynomial, rows))

    def _size(self, change: list[arb], point: list[arb]) -> float:
        """Return the binary logarithm of the relative change of `Q` or `P`, whichever is larger."""
        if not change[0].is_finite():
            return inf
        parts = slice(self.split), slice(self.split, None)
        return max(magnitude(change[part]) - magnitude(point[part]) for part in parts)


def _solution(matrix: arb_mat, right: arb_mat) -> arb_mat:
    return matrix.solve(right, nonstop=True, algorithm="approx")


@cache
def _identity(size: int) -> arb_mat:
    return arb_mat([[int(row == column) for column in range(size)] for row in range(size)])
