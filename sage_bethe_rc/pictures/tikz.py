r"""
A scene as TikZ

EXAMPLES::

    sage: from sage_bethe_rc.pictures.scene import Scene, Text
    sage: from sage_bethe_rc.pictures.tikz import tikz_of
    sage: print(tikz_of(Scene(20r, 10r, [Text(0r, 5r, "#1 −i")])))
    \begin{tikzpicture}[x=1pt, y=-1pt, inner sep=0pt]
    \definecolor{bethe222222}{HTML}{222222}
    \node[anchor=base west, text=bethe222222, font=\fontsize{8}{8}\selectfont] at (0,7.88) {\#1 $-$i};
    \end{tikzpicture}
"""

from __future__ import annotations

import re

from ..io.tables import latex_text
from .scene import BASELINE, Box, Dot, Line, Scene, Shape, Text

_ANCHORS = {0: "base west", 0.5: "base", 1: "base east"}
_SIGNS = {"−": "$-$", "–": "--", "…": r"\ldots{}", "×": r"$\times$", "∅": r"$\emptyset$", " ": " "}


def tikz_of(scene: Scene) -> str:
    """Return a ``tikzpicture`` in ASCII; it needs the package ``tikz`` and no library."""
    body = "\n".join(map(_command, scene.shapes))
    colours = sorted(set(re.findall(r"=bethe([0-9A-F]{6})", body)))
    return "\n".join(
        [
            r"\begin{tikzpicture}[x=1pt, y=-1pt, inner sep=0pt]",
            *(rf"\definecolor{{bethe{colour}}}{{HTML}}{{{colour}}}" for colour in colours),
            body,
            r"\end{tikzpicture}",
        ]
    )


def _command(shape: Shape) -> str:
    if isinstance(shape, Text):
        return _node(shape)
    if isinstance(shape, Line):
        path = " -- ".join(_point(*point) for point in shape.points)
        return rf"\path[{_paint('none', shape.colour, shape.width)}] {path};"
    start = rf"\path[{_paint(shape.fill, shape.rim, shape.width)}] {_point(shape.x, shape.y)}"
    if isinstance(shape, Dot):
        return f"{start} circle[radius={shape.radius:g}pt];"
    assert isinstance(shape, Box)
    return f"{start} rectangle +{_point(shape.across, shape.down)};"


def _node(shape: Text) -> str:
    drop = BASELINE * shape.size
    place = _point(shape.x + drop, shape.y) if shape.is_turned else _point(shape.x, shape.y + drop)
    style = f"anchor={_ANCHORS[shape.anchor]}, text={_colour(shape.colour)}"
    style += ", rotate=90" * shape.is_turned
    font = rf"\fontsize{{{shape.size:g}}}{{{shape.size:g}}}\selectfont"
    text = "".join(_SIGNS.get(letter) or latex_text(letter) for letter in shape.text)
    return rf"\node[{style}, font={font}] at {place} {{{text}}};"


def _paint(fill: str, stroke: str, width: float) -> str:
    return f"fill={_colour(fill)}, draw={_colour(stroke)}, line width={width:g}pt"


def _colour(colour: str) -> str:
    return colour if colour == "none" else f"bethe{colour[1:].upper()}"


def _point(x: float, y: float) -> str:
    return f"({round(x, 2):g},{round(y, 2):g})"
