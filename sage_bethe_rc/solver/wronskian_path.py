r"""
Following a solution while sites come in from infinity

To add `k` sites with the same letter to a chain of `n`, give `P` (letter ``1``) or
`Q` (letter ``2``) `k` more coefficients, all zero, and follow

.. MATH::

    W(Q, P) = u^n (1 - t - tu)^k

from `t = 0` to 1. Solutions never meet while the zeros of the right side are real,
so this ends where adding the sites one by one does.

The kernel goes as far as it can, and python-flint does the rest. The ends of recent paths are
kept, so words in lexicographic order share their prefixes.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.solver.wronskian_path import WronskianRefiner
    sage: [abs(round(float(c), 9r)) for c in WronskianRefiner(Chain(4), "1122").refined(53r)]
    [0.25, 0.0, 1.0]
"""

from __future__ import annotations

from functools import cache, partial
from itertools import groupby
from math import comb, inf

from flint import arb, arb_mat, arb_poly

from .._support.progress import Report, stage_if_slow, unreported
from ..equations.wronskian import (
    EMPTY_CHAIN,
    Pair,
    Shifted,
    jacobian_columns,
    refined_pair,
    shifted,
    wronskian,
)
from ..errors import PrecisionError
from ..model.chain import Chain
from ..numerics.balls import coefficients, magnitude, sums_of_doubles
from ..numerics.precision import Recent
from ..numerics.tracker import Homotopy, Predictor, taylor_predictor, track
from .kernel.wronskian_tree import follow

#: Past this, one path of the Wronskian equation takes many minutes.
MAX_FOLLOWED_LENGTH = 64

known_prefixes: Recent[Pair] = Recent(512)

_MAX_RAISES = 8
_MAX_STIFFNESS = 8
_MAX_CORRECTIONS = 8
#: Each Newton step must gain this many bits.
_LEAST_GAIN = 3


class WronskianRefiner:
    """The end of the path of a word, refined on the Wronskian equation."""

    def __init__(self, chain: Chain, word: str, careful: bool = False) -> None:
        self._pair = pair_of(chain, word, careful)

    def refined(self, accuracy: int) -> list[arb]:
        """Return the coefficients of the monic `Q`, right to ``accuracy`` binary places."""
        self._pair = refined_pair(self._pair, accuracy)
        return self._pair.q


def pair_of(chain: Chain, word: str, careful: bool = False) -> Pair:
    r"""
    Return `Q` and `P` for a ballot word, near enough for Newton's method.

    With ``careful``, use neither the kernel nor earlier paths, and take far shorter steps.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.solver.wronskian_path import pair_of
        sage: q = pair_of(Chain(4), "1112", careful=True).q
        sage: round(float(-q[0] / q[1]), 9r)
        0.5
    """
    pair = EMPTY_CHAIN if careful else _longest_known(chain, word)
    runs = ["".join(run) for _, run in groupby(word[pair.length :])]
    with stage_if_slow("following the path") as report:
        for done, run in enumerate(runs):
            pair = extend(pair, run, careful, partial(_report_run, report, done, len(runs)))
            if not careful:
                known_prefixes.put((chain.head(pair.length), word[: pair.length]), pair)
    return pair


def _report_run(report: Report, done: int, runs: int, time: float) -> None:
    # Later runs cost more, since their polynomials are longer.
    report(((done + time) / runs) ** 2)


def _longest_known(chain: Chain, word: str) -> Pair:
    """Return the pair of the longest prefix that the kernel or an earlier path supplies."""
    node = follow(chain, word)
    for end in range(len(word), node.length, -1):
        if pair := known_prefixes.get((chain.head(end), word[:end])):
            return pair
    values = sums_of_doubles(node.high[0], node.low[0])
    return Pair(values[: node.magnons + 1], values[node.magnons + 1 :])


def extend(pair: Pair, run: str, careful: bool = False, report: Report = unreported) -> Pair:
    r"""
    Return the solution whose word is that of ``pair`` followed by ``run``, of equal letters.

    EXAMPLES::

        sage: from sage_bethe_rc.equations.wronskian import EMPTY_CHAIN
        sage: from sage_bethe_rc.solver.wronskian_path import extend
        sage: extend(EMPTY_CHAIN, "111").length
        3
    """
    zeros = [arb(0)] * len(run)
    start = Pair(pair.q, pair.p + zeros) if run[0] == "1" else Pair(pair.q + zeros, pair.p)
    end = track(WronskianHomotopy(start, len(run), 0, careful), report).pair()
    return Pair(end.q, [value.neg(exact=True) for value in end.p]) if len(run) % 2 else end


class WronskianHomotopy(Homotopy[list[arb]]):
    r"""
    The path of ``pair`` from `t` = ``start``, 0 or 1, to the other end, with `k` = ``moving``.

    A point has the coefficients of `Q` and then of `P`. ``careful`` takes far shorter steps.

    EXAMPLES::

        sage: from flint import arb
        sage: from sage_bethe_rc.equations.wronskian import Pair
        sage: from sage_bethe_rc.numerics.tracker import track
        sage: from sage_bethe_rc.solver.wronskian_path import WronskianHomotopy
        sage: start = Pair([arb(1r)], [arb(0r), arb(-1r), arb(0r)])
        sage: round(float(track(WronskianHomotopy(start, 1r, 0r)).pair().p[2]), 9r)
        0.5
    """

    def __init__(self, pair: Pair, moving: int, start: int, careful: bool = False) -> None:
        self.time, self.goal = float(start), 1.0 - start
        self._fixed, self._moving, self._split = pair.length - moving, moving, len(pair.q)
        self.name, self._values = f"the path at site {self._fixed + 1}", pair.q + pair.p
        #: The degree of the predictor, and to how many bits it is to be right.
        self._order = 8 + pair.length // 6
        self._closeness = self._order * (4 if careful else 2)
        # Start with the bits that the last path needed; arb is fastest with up to two limbs.
        self.bits = max(128, 2 * self._closeness + 64, *(value.bits() for value in self._values))
        #: That of the Jacobian, once the point has been corrected at this precision.
        self._inverse: arb_mat | None = None
        #: How often Newton's method has failed or been slow. Steps stay as long, with less error.
        self._stiffness = self._raises = 0
        self._failed_at: float | None = None

    def pair(self) -> Pair:
        """Return the present point."""
        return Pair(self._values[: self._split], self._values[self._split :])

    def predictor(self) -> Predictor[list[arb]]:
        if self._inverse is None and not self._corrects(self._values, self.time, self._stiffness):
            raise PrecisionError("the start of a step is no solution")
        series = self._taylor(self._order + 2 * self._stiffness)
        size_of = partial(self._size, point=self._values)
        return taylor_predictor(series, self.time, size_of, self._closeness + 5 * self._stiffness)

    def accept(self, predicted: list[arb], time: float, halvings: int) -> bool:
        if self._corrects(predicted, time, self._stiffness + (halvings > 0)):
            return True
        if not self._stiffness:
            raise PrecisionError("the start of the step must first be made more exact")
        return False

    def recover(self) -> bool:
        if self._stiffness or self._inverse is None:
            self._raises, self.bits = self._raises + 1, (self.bits * 5 // 4 // 64 + 1) * 64
        # Where more bits have not helped, the point is not close enough for Newton's method.
        self._stiffness += not self._stiffness or self._failed_at == self.time
        self._inverse, self._failed_at = None, self.time if self._raises else None
        return self._raises <= _MAX_RAISES

    def _corrects(self, values: list[arb], time: float, stiffness: int) -> bool:
        """Move to the solution at ``time``, if Newton's method goes straight to it."""
        bits = self._closeness + 5 * stiffness
        step = _solution(self._jacobian(values), self._residual(values, time))
        values, last = self._moved(values, step)
        if last > -bits / 2:
            return False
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
                self._values, self.time, self._inverse = values, time, inverse
                self._stiffness = max(self._stiffness, min(stiffness + (count > 2), _MAX_STIFFNESS))
                return True
        return False

    def _moved(self, values: list[arb], step: arb_mat) -> tuple[list[arb], float]:
        """Return ``values`` less ``step``, and the size of that step."""
        changes = step.entries()
        return [(a - b).mid() for a, b in zip(values, changes)], self._size(changes, values)

    def _residual(self, values: list[arb], time: float) -> arb_mat:
        left = wronskian(arb_poly(values[: self._split]), arb_poly(values[self._split :]))
        return self._column(left - self._target(time, 0))

    def _taylor(self, degree: int) -> list[list[arb]]:
        """Return the Taylor coefficients of the path; `W` is bilinear, so one inverse serves all."""
        series = [self._values]
        q_terms: list[Shifted] = []
        p_terms: list[Shifted] = []
        for order in range(1, degree + 1):
            known = arb_poly([])
            for (q_real, q_imag), (p_real, p_imag) in zip(q_terms, reversed(p_terms)):
                known += q_imag * p_real - q_real * p_imag
            right = self._column(self._target(self.time, order) - 2 * known)
            series.append((self._inverse * right).mid().entries())
            q_terms.append(shifted(series[-1][: self._split]))
            p_terms.append(shifted(series[-1][self._split :]))
        return series

    def _target(self, time: float, order: int) -> arb_poly:
        """Return a Taylor coefficient in `t` of the right side."""
        if order > self._moving:
            return arb_poly([])
        factor = arb_poly([1 - arb(time), -time]) ** (self._moving - order)
        slope = arb_poly([-1, -1]) ** order
        return (factor * slope * comb(self._moving, order)).left_shift(self._fixed)

    def _jacobian(self, point: list[arb]) -> arb_mat:
        """Return the Jacobian, with two rows that keep the changes of `Q` and `P` normal to `Q`."""
        q, p, zero = point[: self._split], point[self._split :], arb(0)
        gauge = [[value, zero] for value in q] + [[zero, value] for value in q]
        gauge += [[zero, zero]] * (len(p) - len(q))
        columns = [column + rows for column, rows in zip(jacobian_columns(q, p), gauge)]
        return arb_mat(columns).transpose()

    def _column(self, polynomial: arb_poly) -> arb_mat:
        """Return a right side for :meth:`_jacobian`."""
        rows = self._fixed + self._moving + 3
        return arb_mat(rows, 1, coefficients(polynomial, rows))

    def _size(self, change: list[arb], point: list[arb]) -> float:
        """Return the binary logarithm of the relative change of `Q` or `P`, whichever is larger."""
        if not change[0].is_finite():
            return inf
        parts = slice(self._split), slice(self._split, None)
        return max(magnitude(change[part]) - magnitude(point[part]) for part in parts)


def _solution(matrix: arb_mat, right: arb_mat) -> arb_mat:
    return matrix.solve(right, nonstop=True, algorithm="approx")


@cache
def _identity(size: int) -> arb_mat:
    return arb_mat([[int(row == column) for column in range(size)] for row in range(size)])
