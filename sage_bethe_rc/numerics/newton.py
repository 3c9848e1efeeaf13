r"""
Newton's method

EXAMPLES::

    sage: from sage_bethe_rc.numerics.newton import newton
    sage: from math import log2
    sage: def step(x):
    ....:     change = (x * x - 2) / (2 * x)
    ....:     return x - change, log2(abs(change))
    sage: RR(newton(step, 1, -40))
    1.41421356237310
    sage: newton(step, 100, -40, allowed=0, on="x^2 = 2")
    Traceback (most recent call last):
    ...
    sage_bethe_rc.errors.PrecisionError: Newton's method does not converge on x^2 = 2
"""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from typing import TypeVar

from .._support.progress import stage_if_slow
from ..errors import PrecisionError

Point = TypeVar("Point")


def _doubling_work(bits: float) -> float:
    return bits**1.6


def newton(
    step: Callable[[Point], tuple[Point, float]],
    point: Point,
    goal: float,
    *,
    allowed: float = inf,
    gain: float = -inf,
    steps: int = 40,
    on: str = "the Bethe equations",
    work: Callable[[float], float] = _doubling_work,
) -> Point:
    """
    Return the point after the first step that is as small as ``goal``.

    ``step`` returns the next point and the size of the change. Sizes are binary logarithms.
    It is a ``PrecisionError`` if a step is larger than ``allowed``, or is not smaller by
    ``gain`` bits than the one before, or if ``steps`` of them do not suffice.
    ``work`` says how the time grows with the bits reached, for the display of progress.
    """
    with stage_if_slow("refining") as report:
        for _ in range(steps):
            point, size = step(point)
            if not size <= allowed or size == inf:
                break
            if size <= goal:
                return point
            allowed = min(allowed, size - gain)
            report(work(max(-size, 0)) / work(max(-goal, 1)))
    raise PrecisionError(f"Newton's method does not converge on {on}")
