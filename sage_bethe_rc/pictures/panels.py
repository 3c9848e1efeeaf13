r"""
The picture of one solution, and of many side by side

A panel has the roots in the complex plane, each with its `J`, and beside them the rigged diagrams.

EXAMPLES::

    sage: from sage_bethe_rc.pictures.card import cards_of
    sage: from sage_bethe_rc.pictures.panels import Window, plane, young_diagram
    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: (card,) = cards_of(solve_spin_half("111122112"))
    sage: [shape.text for shape in young_diagram(card.diagrams[0]).shapes if hasattr(shape, "text")]
    ['3', '2', '5', '5', 'local rule', '= KKR label']
    sage: cards = cards_of(solve_spin_half("111122112"))
    sage: shapes = plane(cards[0], Window.around(cards)).shapes
    sage: [shape.text for shape in shapes if hasattr(shape, "text")][-3:]
    ['singular', 'singular', '5/2']
"""

from __future__ import annotations

from cmath import rect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from math import ceil, floor, log10, pi, radians
from textwrap import wrap
from typing import NamedTuple

from .card import Card, Diagram, DiagramRow, printed
from .placement import LABEL_HEIGHT, place_labels, spread
from .scene import (
    ALARM,
    FAINT,
    GREY,
    INK,
    WHITE,
    Box,
    Dot,
    Line,
    Point,
    Scene,
    Shape,
    Text,
    grid,
    tint,
    width_of,
)

#: How far the roots reach in the picture of a solution on its own.
SINGLE_SIZE = 85
#: Past this many real roots, only some have their `J` written.
MAX_REAL_LABELS = 100

_CELL, _WIDEST_ROW, _ROWS_PER_COLUMN = 10, 160, 24
_FONT, _SMALL = 8, 6.5
_LEFT, _BELOW = 23, 12
_SIDE_MARGIN, _END_MARGIN = 26, 13
#: Past this many real roots, their labels stand in two rows along the edges.
_MOST_FREE_LABELS = 9
_COMB_DEPTH = 58
_LEAST_REACH = 0.5
_LONGEST_CAPTION = 100
_SITE_COLOUR = "#b59a5a"
_IMAGINARY_TICKS = {"0": "0", "1": "i", "−1": "−i"}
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
        values += [complex(place) for card in cards for place in card.site_places()]
        across = max([_LEAST_REACH, *(abs(value.real) for value in values)])
        up = max([0.0, *(abs(value.imag) for value in values)])
        most = max(len(card.roots) for card in cards)
        wide, high = max(size, min(9 * most, 250)), max(size, min(16 * (most - 4), 260))
        unit = min(wide / across, high / max(up, _LEAST_REACH / 100))
        has_comb = max(map(_count_real, cards)) > _MOST_FREE_LABELS
        half_height = max(up * unit + _END_MARGIN, 20 if has_comb else 22 + 3 * min(most, 10))
        half_width = max(across * unit, 0.7 * wide) + _SIDE_MARGIN
        return cls(half_width, half_height + _COMB_DEPTH * has_comb, unit)

    def tick_power(self) -> int:
        """Return the power of ten that ticks leave out: a small twist sends roots far away."""
        reach = max(self.half_width, self.half_height) / self.unit
        return floor(log10(reach)) if reach >= 1000 else 0

    def at(self, value: complex) -> complex:
        """Return where a number lies in the scene."""
        return complex(_LEFT + self.half_width, self.half_height) + self.unit * value.conjugate()


class Panel(NamedTuple):
    """A scene, where its complex plane has the number 0, and how many points make a unit."""

    scene: Scene
    origin: complex
    unit: float


class Trimmings(NamedTuple):
    """What a picture shows beside the roots: each `J`, the rigged diagrams, and the title."""

    labels: bool = True
    diagram: bool = True
    caption: bool = True


_EVERYTHING = Trimmings()


def panel(
    card: Card,
    window: Window | None = None,
    number: int | None = None,
    shown: Trimmings = _EVERYTHING,
) -> Panel:
    r"""
    Return the roots under a title, with each different rigged diagram beside them.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.card import cards_of
        sage: from sage_bethe_rc.pictures.panels import Window, panel
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: cards = cards_of(solve_spin_half("112"))
        sage: panel(cards[0], Window.around(cards), 2).scene.shapes[0].text
        '#2  112'
    """
    scene, window = Scene(), window or Window.around([card], SINGLE_SIZE)
    title = printed(card.short_word() if number is None else f"#{number}  {card.short_word()}")
    if shown.caption:
        scene.write(title, 9, ALARM if card.dissenters else INK)
        for line in wrap(printed(card.facts()), _LONGEST_CAPTION):
            scene.write(line, _SMALL, GREY)
    top, roots = scene.height + 4, plane(card, window, shown.labels)
    levels = groupby(card.diagrams, key=lambda diagram: diagram.level)
    columns = [[*_heading(level), *map(young_diagram, diagrams)] for level, diagrams in levels]
    side = grid([grid(column, 1, 7) for column in columns], min(len(columns), 3))
    for remark in card.remarks():
        side.height += 4
        for line in printed(remark).replace(" rule ", " rule\n").splitlines():
            side.write(line, _SMALL, GREY)
    scene.place(roots, 0, top)
    if shown.diagram:
        scene.place(side, roots.width + 8, top)
    return Panel(scene, window.at(0) + 1j * top, window.unit)


def young_diagram(diagram: Diagram) -> Scene:
    r"""
    Return a diagram with its vacancy numbers on the left, its riggings on the right, and its sources.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.card import Diagram
        sage: from sage_bethe_rc.pictures.panels import young_diagram
        sage: [shape.text for shape in young_diagram(Diagram((), ("KKR label",), "")).shapes]
        ['∅', 'KKR label']
    """
    rows, colour = diagram.rows, ALARM if diagram.fault else INK
    starts = range(0, len(rows), _ROWS_PER_COLUMN)
    scene = grid([_rows(rows[k : k + _ROWS_PER_COLUMN], colour) for k in starts], len(starts) or 1)
    if not rows:
        scene.write("∅", 11)
    scene.height += 3
    for k, source in enumerate(diagram.sources):
        scene.write("= " * (k > 0) + printed(source), _SMALL, colour)
    if diagram.fault:
        scene.write(diagram.fault, _SMALL, ALARM)
    return scene


def numbered_panels(
    cards: Sequence[Card], window: Window | None = None, shown: Trimmings = _EVERYTHING
) -> Iterator[Scene]:
    r"""
    Yield the pictures of some solutions on common axes, numbered from 1.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.card import cards_of
        sage: from sage_bethe_rc.pictures.panels import numbered_panels
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: [scene.shapes[0].text for scene in numbered_panels(cards_of(solve_spin_half("12")))]
        ['#1  12']
    """
    window = window or Window.around(cards)
    return (panel(card, window, k + 1, shown).scene for k, card in enumerate(cards))


def root_table(card: Card, columns: int = 2) -> Scene:
    r"""
    Return the digits of the roots, and their `J`, in the colours of the strings.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.card import cards_of
        sage: from sage_bethe_rc.pictures.panels import root_table
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: [shape.text for shape in root_table(cards_of(solve_spin_half("112"))[0]).shapes]
        ['root', 'J', '0.28867513', '1/2']
    """
    lines = [(printed(r.text), printed(r.number or "singular"), r.colour) for r in card.roots]
    depth = ceil(len(lines) / columns) or 1
    blocks = []
    for start in range(0, len(lines), depth):
        block = [("root", "J", GREY), *lines[start : start + depth]]
        first, second = (max(width_of(line[k], _SMALL) for line in block) for k in (0, 1))
        scene = Scene(first + 6 + second, 9 * len(block))
        for k, (digits, number, colour) in enumerate(block):
            scene.shapes.append(Text(first, 9 * k + 4.5, digits, _SMALL, colour, 1))
            scene.shapes.append(Text(scene.width, 9 * k + 4.5, number, _SMALL, colour, 1))
        blocks.append(scene)
    return grid(blocks, columns, 14)


def plane(card: Card, window: Window, has_labels: bool = True) -> Scene:
    r"""
    Return the frame, the strings, the roots and their labels.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.card import cards_of
        sage: from sage_bethe_rc.pictures.panels import Window, plane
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
    sites = _sites(card, window)
    scene.shapes += [
        *_frame(window),
        *sites,
        *(shape for shape in labels if isinstance(shape, Line)),
    ]
    scene.shapes += [*_strings(card, points), *_dots(card, points, bool(combed))]
    scene.shapes += [shape for shape in labels if isinstance(shape, Text)]
    if sites:
        text = "places of the sites"
        key: list[Shape] = [_bar(_LEFT + 3, 7.5), Text(_LEFT + 9, 5, text, _SMALL, GREY)]
        scene.place(Scene(_LEFT + 9 + width_of(text, _SMALL), 10, key), 0, scene.height)
    if power := window.tick_power():
        scene.write(f"both axes are in units of {10**power:,}", _SMALL, GREY)
    if stride > 1:
        scene.write(f"J is written for one real root in {stride}", _SMALL, GREY)
    return scene


def marker(level: int, point: complex, colour: str) -> Shape:
    """Return the marker of a level: a disc for the first, and then outlines that fit around it."""
    if level == 1:
        return Dot(*_xy(point), 2.7, colour)
    corners, degrees, radius = _OUTLINES[level - 2]
    angles = (radians(degrees) + 2 * pi * k / corners for k in range(corners + 2))
    return Line([_xy(point + rect(radius, angle)) for angle in angles], colour, 1)


def _heading(level: int) -> list[Scene]:
    """Return the name of a level beside its marker, if there are several levels."""
    text = f"level {level}"
    if not level:
        return []
    return [Scene(15 + width_of(text, 8), 11, [marker(level, 6 + 6j, INK), Text(15, 6, text)])]


def _rows(rows: Sequence[DiagramRow], colour: str) -> Scene:
    indent = max(width_of(printed(str(row.vacancy)), _SMALL) for row in rows) + 3
    across = min(_CELL, _WIDEST_ROW / rows[0].length)
    scene = Scene()
    for row in rows:
        rigging = printed(str(row.rigging)) + f"  ({row.copies} rows)" * (row.copies > 1)
        end = indent + across * row.length + 3
        fill = WHITE if row.colour is None else tint(row.colour, 0.35)
        line = Scene(end + width_of(rigging, 8), _CELL)
        line.shapes += [Box(indent + k * across, 0, across, _CELL, fill) for k in range(row.length)]
        line.shapes.append(Text(indent - 3, _CELL / 2, printed(str(row.vacancy)), _SMALL, GREY, 1))
        line.shapes.append(Text(end, _CELL / 2, rigging, 8, colour))
        scene.place(line, 0, scene.height)
    return scene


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
            text = printed(f"{k * step / 10 ** window.tick_power():g}")
            if is_real:
                yield Line([(x, bottom), (x, bottom + 2)], GREY)
                yield Text(x, bottom + 7, text, _SMALL, GREY, 0.5)
            else:
                yield Line([(_LEFT - 2, y), (_LEFT, y)], GREY)
                yield Text(_LEFT - 3, y, _IMAGINARY_TICKS.get(text, f"{text}i"), _SMALL, GREY, 1)


def _sites(card: Card, window: Window) -> list[Shape]:
    """Return a line through the frame at the place of each site, with a bar at its foot."""
    bottom, shapes = 2 * window.half_height, list[Shape]()
    for place in card.site_places():
        x = window.at(place).real
        shapes += [Line([(x, 0), (x, bottom)], tint(_SITE_COLOUR, 0.4)), _bar(x, bottom)]
    return shapes


def _bar(x: float, y: float) -> Line:
    return Line([(x, y), (x, y - 5)], _SITE_COLOUR, 2)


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
            yield marker(root.level, point, root.colour)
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
