r"""
A scene in matplotlib

The whole scene is one artist. That is many times faster than an artist for each shape, and lets
the letters grow with the figure, so that labels which were apart stay apart at any size.

EXAMPLES::

    sage: import io
    sage: from sage_bethe_rc.pictures.painter import figure_of
    sage: from sage_bethe_rc.pictures.scene import Dot, Scene
    sage: figure_of(Scene(72r, 72r, [Dot(36r, 36r, 9r)])).savefig(file := io.BytesIO(), format="png")
    sage: file.getvalue()[1:4]
    b'PNG'
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from ..errors import MissingDependencyError
from .scene import BASELINE, Dot, Line, Scene, Shape, Text

try:
    from matplotlib.artist import Artist
    from matplotlib.backend_bases import GraphicsContextBase, RendererBase
    from matplotlib.colors import to_rgba
    from matplotlib.figure import Figure
    from matplotlib.font_manager import FontProperties
    from matplotlib.path import Path
    from matplotlib.transforms import Affine2D, Transform
except ImportError as error:
    raise MissingDependencyError.of(
        f"a PDF, unlike FILE.html, needs matplotlib ({error})", "atlas"
    ) from None


class SceneArtist(Artist):
    """Paints ``scene``, whose points ``transform`` takes to the canvas."""

    def __init__(self, scene: Scene, transform: Transform) -> None:
        super().__init__()
        self._scene = scene
        self.set_transform(transform)

    def draw(self, renderer: RendererBase) -> None:
        """Paint the shapes."""
        brush = _Brush(renderer, self.get_transform())
        for shape in self._scene.shapes:
            brush.paint(shape)


def figure_of(scene: Scene, zoom: float = 1) -> Figure:
    r"""
    Return a figure that the scene fills.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.painter import figure_of
        sage: from sage_bethe_rc.pictures.scene import Scene
        sage: figure_of(Scene(72r, 36r), 2r).get_size_inches().tolist()
        [2.0, 1.0]
    """
    figure = Figure((zoom * scene.width / 72, zoom * scene.height / 72))
    to_unit_square = Affine2D().scale(1 / scene.width, -1 / scene.height).translate(0, 1)
    figure.add_artist(SceneArtist(scene, to_unit_square + figure.transFigure))
    return figure


class _Brush:
    def __init__(self, renderer: Any, transform: Transform) -> None:
        self._renderer, self._matrix = renderer, transform.get_affine().get_matrix()
        self._transform = Affine2D(self._matrix)
        #: Pixels, and points of the canvas, for a point of the scene.
        self._pixels = float(min(abs(self._matrix[0, 0]), abs(self._matrix[1, 1])))
        self._zoom = self._pixels / renderer.points_to_pixels(1.0)
        self._widths: dict[tuple[str, float], float] = {}

    def paint(self, shape: Shape) -> None:
        pen = self._renderer.new_gc()
        if isinstance(shape, Text):
            self._write(pen, shape)
        elif isinstance(shape, Line):
            self._stroke(pen, Path(shape.points), shape.colour, shape.width, "none")
        else:
            if isinstance(shape, Dot):
                unit, size = Path.unit_circle(), (shape.radius, shape.radius)
            else:
                unit, size = Path.unit_rectangle(), (shape.across, shape.down)
            path = Path(np.multiply(unit.vertices, size) + (shape.x, shape.y), unit.codes)
            self._stroke(pen, path, shape.rim, shape.width, shape.fill)
        pen.restore()

    def _stroke(
        self, pen: GraphicsContextBase, path: Path, colour: str, width: float, fill: str
    ) -> None:
        pen.set_foreground(colour)
        pen.set_linewidth(width * self._zoom)
        inside = None if fill == "none" else to_rgba(fill)
        self._renderer.draw_path(pen, path, self._transform, inside)

    def _write(self, pen: GraphicsContextBase, text: Text) -> None:
        renderer, font = self._renderer, _font(text.size * self._zoom)
        if text.anchor and (text.text, text.size) not in self._widths:
            measures = renderer.get_text_width_height_descent(text.text, font, False)
            self._widths[text.text, text.size] = measures[0]
        back = text.anchor * self._widths.get((text.text, text.size), 0)
        down = BASELINE * text.size * self._pixels
        x, y, _ = self._matrix @ (text.x, text.y, 1)
        x, y = (x + down, y - back) if text.is_turned else (x - back, y - down)
        if renderer.flipy():
            y = renderer.get_canvas_width_height()[1] - y
        pen.set_foreground(text.colour)
        renderer.draw_text(pen, x, y, text.text, font, 90 * text.is_turned)


@lru_cache(maxsize=64)
def _font(size: float) -> FontProperties:
    return FontProperties(family=["DejaVu Sans"], size=size)
