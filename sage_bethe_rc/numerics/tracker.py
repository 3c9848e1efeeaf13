r"""
Following the path of a homotopy, by prediction and correction

EXAMPLES:

The square root of `1 + 3t`, with the last point as the prediction::

    sage: from sage_bethe_rc.numerics.tracker import Homotopy, track
    sage: class SquareRoot(Homotopy):
    ....:     time, goal, bits, name, root = 0.0r, 1.0r, 53r, "the path", 1.0r
    ....:     def predictor(self):
    ....:         return 0.5r, lambda time: self.root
    ....:     def accept(self, x, time, halvings):
    ....:         for _ in range(9):
    ....:             x = (x + (1 + 3 * time) / x) / 2
    ....:         self.root, self.time = x, time
    ....:         return True
    ....:     def recover(self):
    ....:         return False
    sage: track(SquareRoot()).root
    2.0
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from math import copysign
from typing import Any, Generic, TypeVar

from flint import arb, arb_mat

from .._support.progress import Report, unreported
from ..errors import PrecisionError
from .precision import working_at

Point = TypeVar("Point")
#: The length of the next step, and the point that is expected at a time.
Predictor = tuple[float, Callable[[float], Point]]

_MAX_STEPS = 40_000
_MAX_HALVINGS = 6


class Homotopy(ABC, Generic[Point]):
    """A path while it is followed. It holds the last point that was accepted."""

    time: float
    goal: float
    #: The working precision of the next step.
    bits: int
    #: What to call the path if it is lost.
    name: str

    @abstractmethod
    def predictor(self) -> Predictor[Point]:
        """Return the predictor from the present point."""

    @abstractmethod
    def accept(self, predicted: Point, time: float, halvings: int) -> bool:
        """
        Correct a prediction and move there, or return ``False`` to have the step halved.

        A ``PrecisionError`` says that halving will not help.
        """

    @abstractmethod
    def recover(self) -> bool:
        """Get ready to try a failed step again, as with more bits; return whether that can help."""


Followed = TypeVar("Followed", bound=Homotopy[Any])


def track(homotopy: Followed, report: Report = unreported) -> Followed:
    """Return the homotopy at its goal, or raise a ``PrecisionError``."""
    start = homotopy.time
    for _ in range(_MAX_STEPS):
        try:
            with working_at(homotopy.bits):
                _step(homotopy)
        except PrecisionError:
            if not homotopy.recover():
                break
        report((homotopy.time - start) / (homotopy.goal - start))
        if homotopy.time == homotopy.goal:
            return homotopy
    raise PrecisionError(f"{homotopy.name} was lost")


def _step(homotopy: Homotopy[Point]) -> None:
    length, predict = homotopy.predictor()
    time, left = homotopy.time, homotopy.goal - homotopy.time
    for halvings in range(_MAX_HALVINGS):
        stride = min(length, abs(left)) / 2**halvings
        later = homotopy.goal if stride == abs(left) else time + copysign(stride, left)
        if later != time and homotopy.accept(predict(later), later, halvings):
            return
    raise PrecisionError("no step is short enough")


def taylor_predictor(
    series: list[list[arb]], time: float, size_of: Callable[[list[arb]], float], bits: int
) -> Predictor[list[arb]]:
    """
    Return the predictor that sums a Taylor series at ``time``.

    Its step is so long that the last two terms are 2 to minus ``bits``, where ``size_of`` gives
    the binary logarithm of a term's relative size.
    """
    orders, terms = range(len(series)), arb_mat(series)
    reach = min((-bits - size_of(series[order])) / order for order in orders[-2:])

    def predict(later: float) -> list[arb]:
        elapsed = arb(later) - time
        return list((arb_mat([[elapsed**order for order in orders]]) * terms).mid().entries())

    return 2.0 ** min(reach, 0), predict
