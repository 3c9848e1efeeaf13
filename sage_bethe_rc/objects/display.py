r"""
How solutions and their sets are drawn and typeset, and how ``?`` shows the class of the sets

EXAMPLES::

    sage: from sage_bethe_rc import BetheSolutions
    sage: ascii_art(BetheSolutions(9).from_word("111122112"))
    111122112   N = 9,  E = -1.50000000,  momentum 6
    2-string   0.50000000i   singular
              -0.50000000i   singular
    1-string   0.86602540    J = 5/2
    Kirillov-Sakamoto rule (no rigged configuration):
      3[ ][ ]3/2
      5[ ]5
    local rule = KKR label:
      3[ ][ ]2
      5[ ]5
"""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import partial
from html import escape
from itertools import islice
from math import ceil, sqrt
from typing import Any

from .._support.wording import counted, true_signature
from ..model import features
from ..model.labels import count_labels
from ..model.sectors import Sector
from ..pictures import atlas, panels
from ..pictures.card import configuration_text
from ..pictures.panels import Window
from ..pictures.scene import Scene, grid
from ..spectrum.stream import Solutions

#: Showing a solution starts no computation that is estimated to take longer.
MAX_UNASKED_SECONDS = 2
#: All of 10 sites fits.
MAX_PANELS = 300

_MOST_LISTED_CONFIGURATIONS = 30


def energy_name(coupling: object) -> str:
    """Return what a picture calls its energies, which are those of the coupling 1."""
    return "E" if coupling == 1 else "E/coupling"


def scene_of(
    solved: Solutions,
    coupling: object,
    columns: int | None,
    shown: panels.Trimmings,
    jobs: int | None,
) -> Scene:
    """Return the pictures of all solutions on common axes, under a heading for each configuration."""
    chapters = atlas.chapters_of(solved, energy_name(coupling), jobs)
    columns = columns or min(5, ceil(sqrt(solved.sector.count()) - 0.6))
    window = Window.around([card for chapter in chapters for card in chapter.cards])
    blocks = []
    for chapter in chapters:
        heading = Scene()
        heading.write(chapter.heading(), 11)
        blocks += [heading, grid(panels.numbered_panels(chapter.cards, window, shown), columns)]
    return grid(blocks, 1)


def sector_latex(sector: Sector) -> str:
    """Return the name of a set of solutions, in the paper's notation if that covers the chain."""
    if not features.PAPER_NOTATION.serves(sector.chain):
        return rf"\mathrm{{Sol}}(\mbox{{{sector}}})"
    name = rf"\mathrm{{Sol}}_{{{sector.length}}}"
    if sector.configuration:
        return name + configuration_text(sector.configuration).replace("×", r" \times ")
    return name if sector.magnons is None else rf"{name}(\ell = {sector.magnons})"


def sector_lines(name: str, sector: Sector) -> list[str]:
    """Return the number of solutions, and of each configuration if there are few, as text."""
    counts = _counts(sector)
    width = 2 + max((len(count) for _, count in counts), default=0)
    rows = [f"{count:>{width}}  {nu.replace('×', 'x')}" for nu, count in counts]
    return [_title(name, sector), *rows]


def sector_html(name: str, sector: Sector) -> str:
    """Return :func:`sector_lines` for a notebook."""
    rows = "".join(f"<tr><td>{nu}<td>{count}" for nu, count in _counts(sector))
    table = f"<table><tr><th>ν<th>solutions{rows}</table>"
    return f"<p>{escape(_title(name, sector))}</p>" + table * bool(rows)


def _title(name: str, sector: Sector) -> str:
    return f"{name}: {counted(sector.count(), 'solution')}"


def _counts(sector: Sector) -> list[tuple[str, str]]:
    """Return each configuration with its number of solutions, if there are several but few."""
    if (
        sector.partitions is not None
        or not features.PAPER_NOTATION.serves(sector.chain)
        or sector.most_magnons() > 12
    ):
        return []
    found = list(islice(sector.all_partitions(), _MOST_LISTED_CONFIGURATIONS + 1))
    if len(found) > _MOST_LISTED_CONFIGURATIONS:
        return []
    paths = sector.chain.paths
    return [(configuration_text(nu[0]), f"{count_labels(paths, nu):,}") for nu in found]


class ClassOrInstance:
    """An attribute with one value on its class, which on an instance is a method or is missing."""

    def __init__(self, on_class: Any, method: Callable[..., object] | None = None) -> None:
        self.on_class, self._method = on_class, method

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        if instance is None:
            return self.on_class
        if self._method is None:
            raise AttributeError("only the class has this attribute")
        return self._method.__get__(instance)


def constructor(classcall: Callable[..., object]) -> Callable[..., object]:
    """Return something with the signature that the ``__classcall_private__`` of a parent gives it."""
    shown: Any = partial(classcall, None)
    # Further keywords are taken only to be refused.
    arguments = (a for a in inspect.signature(shown).parameters.values() if a.kind != a.VAR_KEYWORD)
    shown.__signature__ = inspect.Signature([a.replace(annotation=a.empty) for a in arguments])
    return true_signature(shown)
