r"""
Sage's ``Graphics``

Any scene can be shown as one. The charts of the spectrum and of a singular pair are made of Sage's
own points and lines instead.

EXAMPLES::

    sage: from sage_bethe_rc.pictures.graphics import graphics_of
    sage: from sage_bethe_rc.pictures.scene import Scene
    sage: graphics_of(Scene(40r, 20r), origin=10r + 10jr, unit=10r).get_minmax_data()
    {'xmax': 3.0, 'xmin': -1.0, 'ymax': 1.0, 'ymin': -1.0}
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import groupby
from math import ceil, pi
from typing import Any

import numpy as np

from .. import sage_library  # noqa: F401
from ..errors import InputError
from ..model.chain import Chain
from ..model.configurations import Partition, listing_order
from ..spectrum.batch import Batch
from .card import configuration_text
from .scene import FAINT, GREY, Box, Dot, Line, Scene, Text

from sage.plot.graphics import Graphics
from sage.plot.line import line
from sage.plot.point import point
from sage.plot.primitive import GraphicPrimitive

#: All of 18 sites fits.
MAX_SPECTRUM_SOLUTIONS = 50_000

_COLOURS = (
    *("#222222", "#0072b2", "#e69f00", "#009e73", "#cc79a7"),
    *("#d55e00", "#56b4e9", "#7b3fa0", "#8c6d31", "#9aad00"),
)
_MARKERS = "os^Dv*PX<>p"
_ZOOM, _WIDEST_INCHES = 1.7, 16
_LEGEND_LINES = 24
_FRAMED = {"frame": True, "axes": False, "axes_labels_size": 1.1}
_BOX, _MARGIN = 9, 26

Step = tuple[float, float, Any, Any]


class ScenePrimitive(GraphicPrimitive):
    """A scene whose point ``origin`` is drawn at (0, 0), with ``unit`` points to the unit."""

    def __init__(self, scene: Scene, origin: complex, unit: float) -> None:
        self.scene, self._origin, self._unit = scene, origin, unit
        GraphicPrimitive.__init__(self, {})

    def _repr_(self) -> str:
        return f"Scene of {len(self.scene.shapes)} shapes"

    def get_minmax_data(self) -> dict[str, float]:
        """Return the bounds of the scene."""
        x, y = self._origin.real, self._origin.imag
        bounds = {
            "xmin": -x,
            "xmax": self.scene.width - x,
            "ymin": y - self.scene.height,
            "ymax": y,
        }
        return {name: bound / self._unit for name, bound in bounds.items()}

    def _render_on_subplot(self, subplot: Any) -> None:
        from .painter import Affine2D, SceneArtist

        to_data = Affine2D().translate(-self._origin.real, -self._origin.imag)
        to_data.scale(1 / self._unit, -1 / self._unit)
        subplot.add_artist(SceneArtist(self.scene, to_data + subplot.transData))


def graphics_of(scene: Scene, origin: complex = 0j, unit: float = 1, **options: Any) -> Graphics:
    r"""
    Return a picture of the scene; ``options`` are those of ``show``.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.graphics import graphics_of
        sage: from sage_bethe_rc.pictures.scene import Dot, Scene
        sage: list(graphics_of(Scene(40r, 20r, [Dot(9r, 9r, 3r)]), figsize=2))
        [Scene of 1 shapes]
    """
    picture = Graphics()
    picture.add_primitive(ScenePrimitive(scene, origin, unit))
    inches = min(_ZOOM / 72, _WIDEST_INCHES / scene.width)
    size = (inches * scene.width + 0.3, inches * scene.height + 0.3)
    own = {"axes": False, "aspect_ratio": 1, "figsize": size, "axes_pad": 0.004}
    picture.set_aspect_ratio(1)
    return with_options(picture, own | options)


def with_options(picture: Graphics, options: dict[str, Any]) -> Graphics:
    r"""
    Return a picture that remembers options of ``show``; any other option is an error now.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.graphics import with_options
        sage: with_options(Graphics(), {"size": 3})
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: size is not an option of this plot, or of show()
    """
    for name in options.keys() - Graphics.SHOW_OPTIONS.keys() - {"xmin", "xmax", "ymin", "ymax"}:
        raise InputError(f"{name} is not an option of this plot, or of show()")
    picture._set_extra_kwds(options)
    return picture


def spectrum_chart(
    batches: Iterable[Batch], chain: Chain, coupling: Any, **options: Any
) -> Graphics:
    r"""
    Return energy against momentum, with a colour and a marker for each configuration of strings.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.graphics import spectrum_chart
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: batch = solve_spin_half("1122")
        sage: list(spectrum_chart([batch], batch.chain, 3)[0])
        [(2.0, -3.0)]
    """
    try:
        factor, name = float(coupling), "energy"
    except (TypeError, ValueError):
        factor, name = 1.0, "energy / coupling"
    points: dict[Partition, list[tuple[int, float]]] = {}
    for batch in batches:
        found, index = batch.strings.configurations()
        for k, momentum, energy in zip(index, batch.momenta().tolist(), batch.energies().tolist()):
            points.setdefault(found[k], []).append((momentum, factor * energy))
    size = int(np.clip(900 / sum(map(len, points.values())) ** 0.6, 6, 40))
    picture = Graphics()
    for k, nu in enumerate(sorted(points, key=listing_order)):
        turn, colour = divmod(k, len(_COLOURS))
        style = {"color": _COLOURS[colour], "marker": _MARKERS[turn % len(_MARKERS)]}
        picture += point(points[nu], size=size, legend_label=configuration_text(nu), **style)
    length, columns = chain.length, ceil(len(points) / _LEGEND_LINES)
    _put_legend_beside(picture, title="ν", ncol=columns)
    own = {
        "axes_labels": [f"momentum, in units of 2π/{length}", name],
        "ticks": [list(range(0, length, ceil(length / 18))), None],
        "figsize": (6.5 + 1.5 * columns, 5.5),
        "xmin": -0.4,
        "xmax": length - 0.6,
    }
    return with_options(picture, _FRAMED | own | options)


def pair_steps(numbers: Callable[[float], tuple[Any, Any]], chain: Chain) -> list[Step]:
    r"""
    Return the intervals of `-\pi < \theta < \pi`, each with its `J_1` and `J_2`.

    They jump only where `\epsilon^N` is real or `\epsilon` imaginary, so one value
    between each two multiples of `\pi/2N` gives the whole graph.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.algebra import singular_quantum_numbers
        sage: from sage_bethe_rc.pictures.graphics import pair_steps
        sage: steps = pair_steps(lambda theta: singular_quantum_numbers(4, theta), Chain(4))
        sage: [step[2:] for step in steps]
        [(-1/2, -3/2), (1/2, 3/2), (3/2, 1/2), (-3/2, -1/2)]
    """
    half_turn, steps = 2 * chain.length, []
    width = pi / half_turn
    for values, run in groupby(range(-half_turn, half_turn), lambda k: numbers((k + 0.5) * width)):
        cells = list(run)
        steps.append((cells[0] * width, (cells[-1] + 1) * width, *values))
    return steps


def pair_chart(steps: list[Step], **options: Any) -> Graphics:
    r"""
    Return the graphs of `J_1(\theta)`, `J_2(\theta)` and their sum.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.graphics import pair_chart
        sage: [list(graph) for graph in pair_chart([(0, 1, 5/2, 7/2)])]
        [[(0.0, 2.5), (1.0, 2.5)], [(0.0, 3.5), (1.0, 3.5)], [(0.0, 6.0), (1.0, 6.0)]]
    """
    graphs = (
        ("$J_1$", (1, 0), {"color": _COLOURS[1], "thickness": 3.5}),
        ("$J_2$", (0, 1), {"color": _COLOURS[2], "thickness": 1.8}),
        ("$J_1 + J_2$", (1, 1), {"color": GREY, "linestyle": "--"}),
    )
    picture = Graphics()
    for name, (a, b), style in graphs:
        corners = [(theta, a * j1 + b * j2) for *ends, j1, j2 in steps for theta in ends]
        picture += line(corners, legend_label=name, **style)
    _put_legend_beside(picture)
    own = {
        "axes_labels": ["θ", "quantum number"],
        "ticks": [[k * pi / 2 for k in range(-2, 3)], None],
        "tick_formatter": [[r"$-\pi$", r"$-\pi/2$", "$0$", r"$\pi/2$", r"$\pi$"], None],
        "gridlines": True,
        "figsize": (8, 4.5),
    }
    return with_options(picture, _FRAMED | own | options)


def box_ball_scene(states: list[str]) -> Scene:
    r"""
    Return a row of boxes for each time.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.graphics import box_ball_scene
        sage: box_ball_scene(["12", "21"]).height
        18
    """
    across, down = _BOX * len(states[0]), _BOX * len(states)
    scene = Scene(_MARGIN + across, down)
    for x in range(_MARGIN, _MARGIN + across, _BOX):
        scene.shapes.append(Line([(x, 0), (x, down)], FAINT))
    for time, state in enumerate(states):
        top, middle = _BOX * time, _BOX * (time + 0.5)
        scene.shapes.append(Line([(_MARGIN, top), (scene.width, top)], FAINT))
        scene.shapes.append(
            Text(_MARGIN - 3, middle, "t = " * (not time) + str(time), 6.5, GREY, 1)
        )
        balls = (site + 0.5 for site, letter in enumerate(state) if letter == "2")
        scene.shapes += [Dot(_MARGIN + _BOX * x, middle, 3.5, _COLOURS[1]) for x in balls]
    scene.shapes.append(Box(_MARGIN, 0, across, down, rim=GREY))
    return scene


def _put_legend_beside(picture: Graphics, **options: Any) -> None:
    style = {"shadow": False, "fancybox": False, "font_size": "small", "handlelength": 1.5}
    # Sage asks for a medium weight, and matplotlib complains that its font has none.
    style["font_weight"] = "normal"
    picture.set_legend_options(loc=(1.02, 0), numpoints=1, markerscale=1.2, **style, **options)
