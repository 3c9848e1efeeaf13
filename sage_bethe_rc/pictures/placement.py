r"""
Where the labels of points go

Points are complex numbers here, in the coordinates of a scene.

EXAMPLES:

The labels of two points that all but coincide go to the sides on which the points lie::

    sage: from sage_bethe_rc.pictures.placement import place_labels
    sage: points = [50r + 50jr, 50.001r + 50jr]
    sage: left, right = place_labels(points, {0r: 20r, 1r: 20r}, [], (0jr, 100r + 100jr)).values()
    sage: left.centre.real < 40 < 60 < right.centre.real
    True
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

LABEL_HEIGHT = 9.0

Points = NDArray[np.complex128]

_GAPS = np.array([4.5, 12, 20, 30, 42, 56, 72])
_TURNS = np.exp(2j * np.pi * np.arange(24) / 24)
_DIRECTION, _GAP = (values.ravel() for values in np.meshgrid(_TURNS, _GAPS))
#: The points on the edge of the square from -1 - i to 1 + i in these directions.
_EDGE = _DIRECTION / np.maximum(abs(_DIRECTION.real), abs(_DIRECTION.imag))
_ALONG = np.linspace(0.25, 1, 8)
_DOT = 3.5
#: Points nearer than this share their surroundings, so a label needs a line to say whose it is.
_CLOSE = 9.0
_FORBIDDEN = 1000


class Spot(NamedTuple):
    """The centre of a label, and the end of a line that leads to it if one is needed."""

    centre: complex
    leader: complex | None


def place_labels(
    points: Sequence[complex],
    widths: dict[int, float],
    strokes: Sequence[tuple[complex, complex, float]],
    corners: tuple[complex, complex],
) -> dict[int, Spot]:
    r"""
    Return a spot for the label of each point that has a width, those with the closest neighbours first.

    Labels stay between the ``corners``, and off the points and each other. Each of the
    ``strokes`` has two ends and the cost of covering it.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.placement import place_labels
        sage: place_labels([70r + 50jr], {0r: 20r}, [], (0jr, 100r + 100jr))
        {0: Spot(centre=(84.5+50j), leader=None)}
    """
    dots = np.array(points, complex)
    offsets = dots[:, None] - dots
    distances = abs(offsets) + np.diag(np.full(len(dots), np.inf))
    samples, costs = _sampled(strokes)
    middle = sum(corners) / 2
    centres, halves = np.zeros(0, complex), np.zeros(0, complex)
    spots = {}
    for k in sorted(widths, key=lambda k: -(1 / (distances[k] + _CLOSE) ** 2).sum()):
        half, others = complex(widths[k], LABEL_HEIGHT) / 2, np.delete(dots, k)
        ends = dots[k] + _GAP * _DIRECTION
        tried = ends + (_EDGE.real * half.real + 1j * _EDGE.imag * half.imag)
        clearance = _clearances(tried, half, others).min(axis=1, initial=np.inf)
        is_led = _GAPS[0] < _GAP
        cost = 0.8 * _GAP + 4 * is_led
        # A horizontal line beside a number would read as a minus sign.
        cost += _FORBIDDEN * (is_led & (abs(_DIRECTION.imag) < 0.4))
        cost += _FORBIDDEN * (clearance < _DOT + 0.5) + 4 * (clearance < _CLOSE)
        cost += _FORBIDDEN * ~_within(tried - middle, (corners[1] - corners[0]) / 2 - half - 1 - 1j)
        cost += _FORBIDDEN * _within(tried[:, None] - centres, halves + half + 3 + 0.5j).sum(axis=1)
        cost += (_within(tried[:, None] - samples, half + 1 + 1j) * costs).max(axis=1, initial=0)
        cost += 60 * (~is_led & (clearance < _GAP + 2.5))
        path = (dots[k] + np.outer(ends - dots[k], _ALONG))[:, :, None]
        cost += 80 * _within(path - centres, halves + 1 + 1j).any(axis=(1, 2))
        apart = others[abs(others - dots[k]) > _DOT]
        cost += 40 * (abs(path - apart) < _DOT).any(axis=(1, 2))
        if distances[k].min() < _CLOSE:
            away = offsets[k, distances[k].argmin()]
            cost += 60 * ~is_led + 40 * (1 - (_DIRECTION * np.exp(-1j * np.angle(away))).real)
        else:
            cost += 1 - _DIRECTION.real * (1 if dots[k].real >= middle.real else -1)
        best = cost.argmin()
        spots[k] = Spot(complex(tried[best]), complex(ends[best]) if is_led[best] else None)
        centres, halves = np.append(centres, tried[best]), np.append(halves, half)
        if is_led[best]:
            samples = np.append(samples, path[best])
            costs = np.append(costs, np.full(len(_ALONG), 80))
    return dict(sorted(spots.items()))


def spread(wanted: Sequence[float], step: float, low: float, high: float) -> list[float]:
    r"""
    Return places ``step`` apart or more, between two bounds and near the increasing ``wanted``.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.placement import spread
        sage: spread([10r, 50r, 52r], 10r, 0r, 100r)
        [10.0, 46.0, 56.0]
    """
    # With the steps taken out the places need only not fall: pool the neighbours that do.
    pools: list[list[float]] = []
    for k, place in enumerate(wanted):
        pools.append([place - k * step])
        while len(pools) > 1 and np.mean(pools[-2]) > np.mean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    means = [np.mean(pool) for pool in pools for _ in pool]
    starts = np.clip(means, low, high - step * (len(wanted) - 1))
    return (starts + step * np.arange(len(wanted))).tolist()


def _sampled(
    strokes: Sequence[tuple[complex, complex, float]],
) -> tuple[Points, NDArray[np.float64]]:
    runs = [np.linspace(start, end, 2 + int(abs(end - start) / 8)) for start, end, _ in strokes]
    costs = [np.full(len(run), stroke[2]) for run, stroke in zip(runs, strokes)]
    return np.concatenate([np.zeros(0, complex), *runs]), np.concatenate([np.zeros(0), *costs])


def _within(offsets: Points, half: complex | Points) -> NDArray[np.bool_]:
    return (abs(offsets.real) < half.real) & (abs(offsets.imag) < half.imag)


def _clearances(centres: Points, half: complex, dots: Points) -> NDArray[np.float64]:
    offsets = centres[:, None] - dots
    across, down = abs(offsets.real) - half.real, abs(offsets.imag) - half.imag
    return np.hypot(across.clip(0), down.clip(0))
