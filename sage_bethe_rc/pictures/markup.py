r"""
A scene as text in another language: SVG or TikZ

EXAMPLES::

    sage: from sage_bethe_rc.pictures.scene import Scene, Text
    sage: from sage_bethe_rc.pictures.markup import svg_of, tikz_of
    sage: print(svg_of(Scene(20r, 10r, [Text(0r, 5r, "a<b")]), "A test"))
    <svg ... aria-label="A test" ...><text x="0" y="7.9" font-size="8" fill="#222222">a&lt;b</text></svg>
    sage: print(tikz_of(Scene(20r, 10r, [Text(0r, 5r, "#1 −i")])))
    \begin{tikzpicture}[x=1pt, y=-1pt, inner sep=0pt]
    \definecolor{bethe222222}{HTML}{222222}
    \node[anchor=base west, text=bethe222222, font=\fontsize{8}{8}\selectfont] at (0,7.88) {\#1 $-$i};
    \end{tikzpicture}
"""

from __future__ import annotations

import re
from html import escape

from ..io.tables import latex_text
from .scene import BASELINE, Dot, Line, Scene, Shape, Text

_PIXELS_PER_POINT = 1.5
_PAD = 3
_SVG_ANCHORS = {0: "", 0.5: ' text-anchor="middle"', 1: ' text-anchor="end"'}
_TIKZ_ANCHORS = {0: "base west", 0.5: "base", 1: "base east"}
_TIKZ_SIGNS = {
    "−": "$-$",
    "–": "--",
    "…": r"\ldots{}",
    "×": r"$\times$",
    "∅": r"$\emptyset$",
    " ": " ",
}


def svg_of(scene: Scene, description: str) -> str:
    r"""
    Return an element that can stand in a page, and shrinks to fit it.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.scene import Dot, Scene
        sage: from sage_bethe_rc.pictures.markup import svg_of
        sage: svg_of(Scene(4r, 4r, [Dot(2r, 2r, 1r)]), "A dot").count("<circle")
        1
    """
    width, height = scene.width + 2 * _PAD, scene.height + 2 * _PAD
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="{escape(description)}" '
        f'viewBox="{-_PAD} {-_PAD} {_short(width)} {_short(height)}" '
        f'width="{round(width * _PIXELS_PER_POINT)}" font-family="DejaVu Sans,Verdana,sans-serif" '
        'style="max-width:100%;background:#fff;white-space:pre">'
        f"{''.join(map(_element, scene.shapes))}</svg>"
    )


def _element(shape: Shape) -> str:
    if isinstance(shape, Line):
        path = " ".join(f"{_short(x)},{_short(y)}" for x, y in shape.points)
        return f'<path d="M{path}" {_attributes("none", shape.colour, shape.width)}/>'
    if isinstance(shape, Text):
        return _text(shape)
    x, y, paint = _short(shape.x), _short(shape.y), _attributes(shape.fill, shape.rim, shape.width)
    if isinstance(shape, Dot):
        return f'<circle cx="{x}" cy="{y}" r="{_short(shape.radius)}" {paint}/>'
    size = f'width="{_short(shape.across)}" height="{_short(shape.down)}"'
    return f'<rect x="{x}" y="{y}" {size} {paint}/>'


def _text(shape: Text) -> str:
    x, baseline = _short(shape.x), _short(shape.y + BASELINE * shape.size)
    turn = f' transform="rotate(-90 {x} {_short(shape.y)})"' * shape.is_turned
    style = f'font-size="{shape.size}" fill="{shape.colour}"{_SVG_ANCHORS[shape.anchor]}{turn}'
    return f'<text x="{x}" y="{baseline}" {style}>{escape(shape.text)}</text>'


def _attributes(fill: str, stroke: str, width: float) -> str:
    return f'fill="{fill}" stroke="{stroke}" stroke-width="{_short(width)}"'


def _short(length: float) -> str:
    return f"{round(length, 1):g}"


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
        return rf"\path[{_options('none', shape.colour, shape.width)}] {path};"
    start = rf"\path[{_options(shape.fill, shape.rim, shape.width)}] {_point(shape.x, shape.y)}"
    if isinstance(shape, Dot):
        return f"{start} circle[radius={shape.radius:g}pt];"
    return f"{start} rectangle +{_point(shape.across, shape.down)};"


def _node(shape: Text) -> str:
    drop = BASELINE * shape.size
    place = _point(shape.x + drop, shape.y) if shape.is_turned else _point(shape.x, shape.y + drop)
    style = f"anchor={_TIKZ_ANCHORS[shape.anchor]}, text={_colour(shape.colour)}"
    style += ", rotate=90" * shape.is_turned
    font = rf"\fontsize{{{shape.size:g}}}{{{shape.size:g}}}\selectfont"
    text = "".join(_TIKZ_SIGNS.get(letter) or latex_text(letter) for letter in shape.text)
    return rf"\node[{style}, font={font}] at {place} {{{text}}};"


def _options(fill: str, stroke: str, width: float) -> str:
    return f"fill={_colour(fill)}, draw={_colour(stroke)}, line width={width:g}pt"


def _colour(colour: str) -> str:
    return colour if colour == "none" else f"bethe{colour[1:].upper()}"


def _point(x: float, y: float) -> str:
    return f"({round(x, 2):g},{round(y, 2):g})"
