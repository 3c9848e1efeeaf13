r"""
How solutions and their sets are drawn and typeset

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

from contextlib import suppress
from html import escape
from itertools import islice
from math import ceil, sqrt
from typing import TYPE_CHECKING, Any

from .. import sage_library  # noqa: F401
from .._support.limits import checked_integer
from .._support.wording import Paragraphs, counted
from ..errors import TooLargeError
from ..model.sectors import Sector
from ..pictures import atlas, panels, typeset
from ..pictures.atlas_html import card_html
from ..pictures.card import Card, cards_of, configuration_text
from ..pictures.plane import Window
from ..pictures.scene import Scene, grid
from ..pictures.tikz import tikz_of
from ..solver.costs import MAX_SECONDS, is_quick
from ..spectrum.stream import Solutions
from .base import SolutionBase
from .box_ball import MAX_STEPS, box_ball_states

from sage.typeset.ascii_art import AsciiArt

#: Showing a solution starts no computation that is estimated to take longer.
MAX_UNASKED_SECONDS = 2
#: All of 10 sites fits.
MAX_PANELS = 300

_MOST_LISTED_CONFIGURATIONS = 30


class SolutionDisplay(SolutionBase):
    """The methods of a solution that show it."""

    def plot(
        self,
        force: bool = False,
        *,
        labels: bool = True,
        diagram: bool = True,
        caption: bool = True,
        **options: Any,
    ) -> Any:
        r"""
        Return the roots in the complex plane, each with its `J`, beside the rigged diagram.

        There is a diagram for each different answer among the two rules and the KKR label.
        Past SU(2) each level has its own mark and diagrams.
        The coordinates are those of the roots, so other graphics can be added.

        INPUT:

        - ``force`` -- whether to apply the Kirillov--Sakamoto rule even if solving its
          sector takes more than a few seconds; otherwise it is marked as not computed
        - ``labels``, ``diagram``, ``caption`` -- whether to show the `J` of each root, the rigged
          diagrams, and the title
        - ``options`` -- those of ``show``, such as ``figsize``

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(9).from_word("111122112").plot() + circle((0, 0), 1/2)
            Graphics object consisting of 2 graphics primitives
        """
        from ..pictures.graphics import graphics_of

        panel, window = self._panel(force, panels.Trimmings(labels, diagram, caption))
        return graphics_of(*panel, window.unit, **options)

    def tikz(
        self,
        force: bool = False,
        *,
        labels: bool = True,
        diagram: bool = True,
        caption: bool = True,
    ) -> Paragraphs:
        r"""
        Return the picture of :meth:`plot` as the text of a ``tikzpicture``, in the document's font.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(4).ground_state().tikz(caption=False)
            \begin{tikzpicture}...
            \end{tikzpicture}
        """
        panel, _ = self._panel(force, panels.Trimmings(labels, diagram, caption))
        return Paragraphs(tikz_of(panel.scene))

    def plot_singular_quantum_numbers(self, **options: Any) -> Any:
        r"""
        Return the graphs of `J_1(\theta)` and `J_2(\theta)` of the pair `\pm i/2`, and their sum.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(4).from_word("1122").plot_singular_quantum_numbers()
            Graphics object consisting of 3 graphics primitives
        """
        from ..pictures.charts import pair_chart, pair_steps

        return pair_chart(pair_steps(self.singular_quantum_numbers, self._chain.length), **options)

    def plot_box_ball(self, steps: Any = 8, periodic: bool = False, **options: Any) -> Any:
        r"""
        Return the evolution of the word's box-ball system, on a line or on a ring of `N` boxes.

        The first row is the word, with a ball for each ``2``, and the balls move right:
        the mirror image of what Sage's automaton prints.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(8).from_word("11221211").plot_box_ball(3)
            Graphics object consisting of 1 graphics primitive
        """
        from ..pictures.charts import box_ball_scene
        from ..pictures.graphics import graphics_of

        steps = checked_integer(steps, "the number of steps", 0, MAX_STEPS)
        return graphics_of(box_ball_scene(box_ball_states(self._word, steps, periodic)), **options)

    def _latex_(self) -> str:
        return typeset.latex_of(self._card())

    def _ascii_art_(self) -> Any:
        return AsciiArt(typeset.lines_of(self._card()))

    def _repr_html_(self) -> str | None:
        """Return the picture for a notebook; a state that is slow to solve just shows its name."""
        from sage.repl.rich_output import get_display_manager

        # Sage's prompt asks for HTML too, and throws it away.
        if get_display_manager().is_in_terminal():
            return None
        is_at_hand = self._solved is not None or self.parent()._catalogue is not None
        if not (is_at_hand or is_quick(self._chain, self._word, MAX_UNASKED_SECONDS)):
            return None
        card = self._card()
        return card_html(card, panels.panel(card, Window.around([card], panels.SINGLE_SIZE)).scene)

    def _repr_latex_(self) -> None:
        """Keep a notebook from asking for the LaTeX as well, which would solve any state."""

    def _panel(self, force: bool, shown: panels.Trimmings) -> tuple[panels.Panel, Window]:
        card = self._card(force)
        window = Window.around([card], panels.SINGLE_SIZE)
        return panels.panel(card, window, shown=shown), window

    def _card(self, force: bool = False) -> Card:
        line = self._line()
        # Without maxima the card says that the rule is not computed.
        with suppress(TooLargeError):
            line = line.with_maxima(self._maxima(MAX_SECONDS if force else MAX_UNASKED_SECONDS))
        return cards_of(line, _energy_name(self.parent()))[0]


class SolutionsDisplay:
    """The methods of a set of solutions that show it. Only the plots solve anything."""

    if TYPE_CHECKING:
        _sector: Sector
        _catalogue: Any

        def coupling(self) -> Any: ...

        def _solved(self, jobs: Any = None) -> Solutions: ...

    def plot(
        self,
        columns: Any = None,
        jobs: Any = None,
        *,
        labels: bool = True,
        diagram: bool = True,
        caption: bool = True,
        **options: Any,
    ) -> Any:
        r"""
        Return all solutions on common axes, as the real part of the longest string falls.

        Each configuration has its own heading and numbers.

        INPUT:

        - ``columns`` -- (optional) the number of solutions in a row
        - ``jobs`` -- (optional) the number of processes that solve
        - ``labels``, ``diagram``, ``caption`` -- as for the plot of one solution
        - ``options`` -- those of ``show``, such as ``figsize``

        EXAMPLES:

        The paper's first figure::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(12, configuration=[5, 1]).plot()
            Graphics object consisting of 1 graphics primitive
        """
        from ..pictures.graphics import graphics_of

        if columns is not None:
            columns = checked_integer(columns, "the number of columns", 1, MAX_PANELS)
        most = atlas.most_pictures(self._sector, MAX_PANELS)
        self._check_drawable(most, ", or use the command bethe-rc atlas")
        chapters = atlas.chapters_of(self._solved(jobs), _energy_name(self), jobs)
        columns = columns or min(5, ceil(sqrt(self._sector.count()) - 0.6))
        window = Window.around([card for chapter in chapters for card in chapter.cards])
        blocks, shown = [], panels.Trimmings(labels, diagram, caption)
        for chapter in chapters:
            heading = Scene()
            heading.write(chapter.heading(), 11)
            blocks += [heading, grid(panels.numbered_panels(chapter.cards, window, shown), columns)]
        return graphics_of(grid(blocks, 1), **options)

    def plot_spectrum(self, jobs: Any = None, **options: Any) -> Any:
        r"""
        Return energy against momentum, coloured by the configuration of the strings.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(6).plot_spectrum()
            Graphics object consisting of 7 graphics primitives
        """
        from ..pictures.charts import MAX_SPECTRUM_SOLUTIONS, spectrum_chart

        self._check_drawable(MAX_SPECTRUM_SOLUTIONS)
        batches = self._solved(jobs).batches()
        return spectrum_chart(batches, self._sector.length, self.coupling(), **options)

    def _latex_(self) -> str:
        r"""
        Return the paper's notation, with the length.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: latex(BetheSolutions(12, configuration=[3, 2, 1])), latex(BetheSolutions(99, 40))
            (\mathrm{Sol}_{12}(3, 2, 1), \mathrm{Sol}_{99}(\ell = 40))
        """
        sector = self._sector
        if not sector.chain.is_plain:
            return rf"\mathrm{{Sol}}(\mbox{{{sector}}})"
        name = rf"\mathrm{{Sol}}_{{{sector.length}}}"
        if sector.configuration:
            return name + configuration_text(sector.configuration).replace("×", r" \times ")
        return name if sector.magnons is None else rf"{name}(\ell = {sector.magnons})"

    def _ascii_art_(self) -> Any:
        r"""
        Return the number of solutions, and of each configuration if there are few.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: ascii_art(BetheSolutions(9, 3))
            Bethe solutions of length 9 with 3 magnons: 48 solutions
               4  (3)
              24  (2, 1)
              20  (1, 1, 1)
        """
        counts = self._counts()
        width = 2 + max((len(count) for _, count in counts), default=0)
        rows = [f"{count:>{width}}  {name.replace('×', 'x')}" for name, count in counts]
        return AsciiArt([self._title(), *rows])

    def _repr_html_(self) -> str:
        rows = "".join(f"<tr><td>{name}<td>{count}" for name, count in self._counts())
        table = f"<table><tr><th>ν<th>solutions{rows}</table>"
        return f"<p>{escape(self._title())}</p>" + table * bool(rows)

    def _title(self) -> str:
        return f"{self}: {counted(self._sector.count(), 'solution')}"

    def _counts(self) -> list[tuple[str, str]]:
        """Return each configuration with its number of solutions, if there are several but few."""
        sector = self._sector
        if (
            sector.configuration is not None
            or not sector.chain.is_plain
            or sector.magnon_range()[-1] > 12
        ):
            return []
        found = list(islice(sector.configurations(), _MOST_LISTED_CONFIGURATIONS + 1))
        if len(found) > _MOST_LISTED_CONFIGURATIONS:
            return []
        return [(configuration_text(nu), f"{sector.chain.count_riggings(nu):,}") for nu in found]

    def _check_drawable(self, most: int, advice: str = "") -> None:
        atlas.check_drawable(self._sector, most, advice, self._catalogue is not None)


def _energy_name(parent: Any) -> str:
    return "E" if parent.coupling() == 1 else "E/coupling"
