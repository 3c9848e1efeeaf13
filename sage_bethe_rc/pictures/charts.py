r"""
The spectrum, the quantum numbers of a singular pair, and the box-ball system
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import groupby
from math import ceil, pi
from typing import Any

import numpy as np

from .. import sage_library  # noqa: F401
from ..model.configurations import Partition, listing_order
from ..spectrum.batch import Batch
from .card import configuration_text
from .graphics import with_options
from .scene import FAINT, GREY, Box, Dot, Line, Scene, Text

from sage.plot.graphics import Graphics
from sage.plot.line import line
from sage.plot.point import point

#: All of 18 sites fits.
MAX_SPECTRUM_SOLUTIONS = 50_000

_COLOURS = (
    *("#222222", "#0072b2", "#e69f00", "#009e73", "#cc79a7"),
    *("#d55e00", "#56b4e9", "#7b3fa0", "#8c6d31", "#9aad00"),
)
_MARKERS = "os^Dv*PX<>p"
_LEGEND_LINES = 24
_BOX, _MARGIN = 9, 26

Step = tuple[float, float, Any, Any]


def spectrum_chart(batches: Iterable[Batch], length: int, coupling: Any, **options: Any) -> Any:
    r"""
    Return energy against momentum, with a colour and a mark for each configuration of strings.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.charts import spectrum_chart
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: list(spectrum_chart([solve_spin_half("1122")], 4r, 3)[0])
        [(2.0, -3.0)]
    """
    try:
        factor, name = float(coupling), "energy"
    except (TypeError, ValueError):
        factor, name = 1.0, "energy / coupling"
    levels: dict[Partition, list[tuple[int, float]]] = {}
    for batch in batches:
        found, index = batch.strings.configurations()
        for k, momentum, energy in zip(index, batch.momenta().tolist(), batch.energies().tolist()):
            levels.setdefault(found[k], []).append((momentum, factor * energy))
    size = int(np.clip(900 / sum(map(len, levels.values())) ** 0.6, 6, 40))
    picture = Graphics()
    for k, nu in enumerate(sorted(levels, key=listing_order)):
        turn, colour = divmod(k, len(_COLOURS))
        style = {"color": _COLOURS[colour], "marker": _MARKERS[turn % len(_MARKERS)]}
        picture += point(levels[nu], size=size, legend_label=configuration_text(nu), **style)
    columns = ceil(len(levels) / _LEGEND_LINES)
    _put_legend_beside(picture, title="ν", ncol=columns)
    own = {
        "axes_labels": [f"momentum, in units of 2π/{length}", name],
        "ticks": [list(range(0, length, ceil(length / 18))), None],
        "figsize": (6.5 + 1.5 * columns, 5.5),
        "xmin": -0.4,
        "xmax": length - 0.6,
    }
    return _framed(picture, own | options)


def pair_steps(numbers: Callable[[float], tuple[Any, Any]], length: int) -> list[Step]:
    r"""
    Return the intervals of `-\pi < \theta < \pi`, each with its `J_1` and `J_2`.

    They jump only where `\epsilon^N` is real or `\epsilon` imaginary, so one value
    between each two multiples of `\pi/2N` gives the whole graph.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra import singular_quantum_numbers
        sage: from sage_bethe_rc.pictures.charts import pair_steps
        sage: steps = pair_steps(lambda theta: singular_quantum_numbers(4, theta), 4r)
        sage: [step[2:] for step in steps]
        [(-1/2, -3/2), (1/2, 3/2), (3/2, 1/2), (-3/2, -1/2)]
    """
    width, steps = pi / (2 * length), []
    for values, run in groupby(
        range(-2 * length, 2 * length), lambda k: numbers((k + 0.5) * width)
    ):
        cells = list(run)
        steps.append((cells[0] * width, (cells[-1] + 1) * width, *values))
    return steps


def pair_chart(steps: list[Step], **options: Any) -> Any:
    r"""
    Return the graphs of `J_1(\theta)`, `J_2(\theta)` and their sum.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.charts import pair_chart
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
    return _framed(picture, own | options)


def box_ball_scene(states: list[str]) -> Scene:
    r"""
    Return a row of boxes for each time.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.charts import box_ball_scene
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


def _put_legend_beside(picture: Any, **options: Any) -> None:
    plain = {"shadow": False, "fancybox": False, "font_size": "small", "handlelength": 1.5}
    # Sage asks for a medium weight, and matplotlib complains that its font has none.
    plain["font_weight"] = "normal"
    picture.set_legend_options(loc=(1.02, 0), numpoints=1, markerscale=1.2, **plain, **options)


def _framed(picture: Any, options: dict[str, Any]) -> Any:
    return with_options(picture, {"frame": True, "axes": False, "axes_labels_size": 1.1} | options)
