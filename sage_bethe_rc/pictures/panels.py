r"""
The picture of one solution, and of many side by side

EXAMPLES::

    sage: from sage_bethe_rc.pictures.card import cards_of
    sage: from sage_bethe_rc.pictures.panels import young_diagram
    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: (card,) = cards_of(solve_spin_half("111122112"))
    sage: [shape.text for shape in young_diagram(card.diagrams[0]).shapes if hasattr(shape, "text")]
    ['3', '2', '5', '5', 'local rule', '= KKR label']
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import ceil
from typing import NamedTuple

from .card import Card, Diagram, DiagramRow, printed
from .plane import Window, mark, plane
from .scene import ALARM, GREY, INK, WHITE, Box, Scene, Text, grid, tint, width_of

#: How far the roots reach in the picture of a solution on its own.
SINGLE_SIZE = 85

_CELL, _WIDEST_ROW, _ROWS_PER_COLUMN = 10, 160, 24
_SMALL = 6.5


class Panel(NamedTuple):
    """A scene, and where its complex plane has the number 0."""

    scene: Scene
    origin: complex


class Trimmings(NamedTuple):
    """What a picture shows beside the roots: each `J`, the rigged diagrams, and the title."""

    labels: bool = True
    diagram: bool = True
    caption: bool = True


_EVERYTHING = Trimmings()


def panel(
    card: Card, window: Window, number: int | None = None, shown: Trimmings = _EVERYTHING
) -> Panel:
    r"""
    Return the roots under a title, with each different rigged diagram beside them.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.card import cards_of
        sage: from sage_bethe_rc.pictures.panels import panel
        sage: from sage_bethe_rc.pictures.plane import Window
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: cards = cards_of(solve_spin_half("112"))
        sage: panel(cards[0], Window.around(cards), 2).scene.shapes[0].text
        '#2  112'
    """
    scene = Scene()
    title = printed(card.short_word() if number is None else f"#{number}  {card.short_word()}")
    if shown.caption:
        scene.write(title, 9, ALARM if card.dissenters else INK)
        scene.write(printed(card.facts()), _SMALL, GREY)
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
    return Panel(scene, window.at(0) + 1j * top)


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


def _heading(level: int) -> list[Scene]:
    """Return the name of a level beside its mark, if there are several levels."""
    text = f"level {level}"
    if not level:
        return []
    return [Scene(15 + width_of(text, 8), 11, [mark(level, 6 + 6j, INK), Text(15, 6, text)])]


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
