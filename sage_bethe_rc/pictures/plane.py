r"""
The roots of a solution in the complex plane

EXAMPLES::

    sage: from sage_bethe_rc.pictures.card import cards_of
    sage: from sage_bethe_rc.pictures.plane import Window, plane
    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: cards = cards_of(solve_spin_half("111122112"))
    sage: shapes = plane(cards[0], Window.around(cards)).shapes
    sage: [shape.text for shape in shapes if hasattr(shape, "text")][-3:]
    ['singular', 'singular', '5/2']
"""

from __future__ import annotations

from cmath import rect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, floor, log10, pi, radians

from .card import Card, printed
from .placement import LABEL_HEIGHT, place_labels, spread
from .scene import FAINT, GREY, WHITE, Box, Dot, Line, Point, Scene, Shape, Text, tint, width_of

#: Past this many real roots, only some have their `J` written.
MAX_REAL_LABELS = 100

_FONT, _TICK_FONT = 8, 6.5
_LEFT, _BELOW = 23, 12
_SIDE_MARGIN, _END_MARGIN = 26, 13
#: Past this many real roots, their labels stand in two rows along the edges.
_MOST_FREE_LABELS = 9
_COMB_DEPTH = 58
_LEAST_REACH = 0.5
#: For the levels from 2: the number of corners, the direction of one, and its distance.
_OUTLINES = (
    (4, 45, 4.8),
    (3, -90, 5.4),
    (4, 0, 5.4),
    (3, 90, 5.4),
    (5, -90, 5),
    (3, 0, 5.4),
    (3, 180, 5.4),
)


@dataclass(frozen=True)
class Window:
    """A frame centred on 0, with ``unit`` points to the unit on both axes."""

    half_width: float
    half_height: float
    unit: float

    @classmethod
    def around(cls, cards: Sequence[Card], size: float = 58) -> Window:
        """Return one frame for all the solutions; ``size`` is how far few roots reach in it."""
        values = [root.value for card in cards for root in card.roots]
        across = max([_LEAST_REACH, *(abs(value.real) for value in values)])
        up = max([0.0, *(abs(value.imag) for value in values)])
        most = max(len(card.roots) for card in cards)
        wide, high = max(size, min(9 * most, 250)), max(size, min(16 * (most - 4), 260))
        unit = min(wide / across, high / max(up, _LEAST_REACH / 100))
        has_comb = max(map(_count_real, cards)) > _MOST_FREE_LABELS
        half_height = max(up * unit + _END_MARGIN, 20 if has_comb else 22 + 3 * min(most, 10))
        half_width = max(across * unit, 0.7 * wide) + _SIDE_MARGIN
        return cls(half_width, half_height + _COMB_DEPTH * has_comb, unit)

    def at(self, value: complex) -> complex:
        """Return where a number lies in the scene."""
        return complex(_LEFT + self.half_width, self.half_height) + self.unit * value.conjugate()


def plane(card: Card, window: Window, has_labels: bool = True) -> Scene:
    r"""
    Return the frame, the strings, the roots and their labels.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.card import cards_of
        sage: from sage_bethe_rc.pictures.plane import Window, plane
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: plane(cards_of(solve_spin_half("12"))[0], Window(50r, 30r, 40r)).height
        72
    """
    points = [window.at(root.value) for root in card.roots]
    scene = Scene(_LEFT + 2 * window.half_width, 2 * window.half_height + _BELOW)
    real = [k for k, root in enumerate(card.roots) if not root.value.imag]
    combed = sorted(real, key=lambda k: points[k].real) if len(real) > _MOST_FREE_LABELS else []
    stride = ceil(len(combed) / MAX_REAL_LABELS) or 1
    labels = [
        *_comb(card, points, combed[::stride], window),
        *_free_labels(card, points, combed, stride, window),
    ]
    if not has_labels:
        labels, stride = [], 1
    scene.shapes += [*_frame(window), *(shape for shape in labels if isinstance(shape, Line))]
    scene.shapes += [*_strings(card, points), *_dots(card, points, bool(combed))]
    scene.shapes += [shape for shape in labels if isinstance(shape, Text)]
    if stride > 1:
        scene.write(f"J is written for one real root in {stride}", _TICK_FONT, GREY)
    return scene


def mark(level: int, point: complex, colour: str) -> Shape:
    """Return the mark of a level: a disc for the first, and then outlines that fit around it."""
    if level == 1:
        return Dot(*_xy(point), 2.7, colour)
    corners, degrees, radius = _OUTLINES[level - 2]
    angles = (radians(degrees) + 2 * pi * k / corners for k in range(corners + 2))
    return Line([_xy(point + rect(radius, angle)) for angle in angles], colour, 1)


def _count_real(card: Card) -> int:
    return sum(not root.value.imag for root in card.roots)


def _xy(point: complex) -> Point:
    return point.real, point.imag


def _frame(window: Window) -> Iterator[Shape]:
    x0, y0 = _xy(window.at(0))
    right, bottom = _LEFT + 2 * window.half_width, 2 * window.half_height
    yield Line([(_LEFT, y0), (right, y0)], FAINT)
    yield Line([(x0, 0), (x0, bottom)], FAINT)
    yield Box(_LEFT, 0, right - _LEFT, bottom, rim=GREY)
    power = 10.0 ** floor(log10(26 / window.unit))
    step = next(k * power for k in (1, 2, 5, 10) if k * power * window.unit >= 26)
    for reach, is_real in ((window.half_width - 6, True), (window.half_height - 4, False)):
        count = int(reach / window.unit / step)
        for k in range(-count, count + 1):
            x, y = _xy(window.at(k * step * (1 if is_real else 1j)))
            text = printed(f"{k * step:g}")
            if is_real:
                yield Line([(x, bottom), (x, bottom + 2)], GREY)
                yield Text(x, bottom + 7, text, _TICK_FONT, GREY, 0.5)
            else:
                yield Line([(_LEFT - 2, y), (_LEFT, y)], GREY)
                yield Text(_LEFT - 3, y, _imaginary(text), _TICK_FONT, GREY, 1)


def _imaginary(text: str) -> str:
    return {"0": "0", "1": "i", "−1": "−i"}.get(text, f"{text}i")


def _strings(card: Card, points: list[complex]) -> Iterator[Shape]:
    joined = [string for string in card.strings if len(string) > 1]
    for index, string in enumerate(joined):
        # A string is drawn wider for each that will be painted over it.
        place = points[string[len(string) // 2 - 1]].real
        covers = sum(abs(points[other[0]].real - place) < 3 for other in joined[index + 1 :])
        colour = tint(card.roots[string[0]].colour, 0.35 if covers else 0.85)
        yield Line([_xy(points[k]) for k in string], colour, 1.3 + 2.2 * min(covers, 3))


def _dots(card: Card, points: list[complex], are_many: bool) -> Iterator[Shape]:
    discs = sum(root.level == 1 for root in card.roots)
    for k, (root, point) in enumerate(zip(card.roots, points)):
        if root.level > 1:
            yield mark(root.level, point, root.colour)
            continue
        if are_many and not root.value.imag and len(points) > 2 * _MOST_FREE_LABELS:
            yield Dot(*_xy(point), 1.5, root.colour, root.colour, 0.1)
            continue
        covers = sum(abs(other - point) < 1.8 for other in points[k + 1 : discs])
        radius = 2.7 + 1.7 * min(covers, 2)
        if root.number is None:
            yield Dot(*_xy(point), radius, WHITE, root.colour, 1.3)
        else:
            yield Dot(*_xy(point), radius, root.colour)


def _label(card: Card, k: int) -> str:
    return printed(card.roots[k].number or "singular")


def _teeth(
    points: list[complex], combed: list[int], window: Window
) -> Iterator[tuple[int, complex]]:
    """Yield each root with the foot of its label, by turns above and below."""
    low, high = _LEFT + 6, _LEFT + 2 * window.half_width - 6
    for side, row in ((-1, combed[0::2]), (1, combed[1::2])):
        y = window.half_height + side * (window.half_height - _COMB_DEPTH + 20)
        for k, x in zip(row, spread([points[k].real for k in row], LABEL_HEIGHT, low, high)):
            yield k, complex(x, y)


def _comb(card: Card, points: list[complex], combed: list[int], window: Window) -> Iterator[Shape]:
    for k, foot in _teeth(points, combed, window):
        colour, is_below = card.roots[k].colour, foot.imag > window.half_height
        yield Line([_xy(points[k]), _xy(foot)], tint(colour, 0.35), 0.4)
        y = foot.imag + (4 if is_below else -4)
        yield Text(foot.real, y, _label(card, k), _FONT, colour, int(is_below), True)


def _free_labels(
    card: Card, points: list[complex], combed: list[int], stride: int, window: Window
) -> Iterator[Shape]:
    widths = {k: width_of(_label(card, k), _FONT) for k in range(len(points)) if k not in combed}
    centre = window.at(0)
    half = complex(window.half_width, window.half_height - (_COMB_DEPTH - 20) * bool(combed))
    strokes = [(centre - half.real, centre + half.real, 9.0)]
    strokes += [(centre - 1j * half.imag, centre + 1j * half.imag, 3.0)]
    strokes += [(points[k], foot, 12.0) for k, foot in _teeth(points, combed[::stride], window)]
    strokes += [(points[a], points[b], 45.0) for s in card.strings for a, b in pairwise(s)]
    for k, spot in place_labels(points, widths, strokes, (centre - half, centre + half)).items():
        colour = card.roots[k].colour
        if spot.leader is not None:
            yield Line([_xy(points[k]), _xy(spot.leader)], colour, 0.4)
        yield Text(*_xy(spot.centre), _label(card, k), _FONT, colour, 0.5)
