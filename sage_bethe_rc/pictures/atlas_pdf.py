r"""
The atlas as a PDF on A4 pages

EXAMPLES::

    sage: import io
    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.pictures.atlas import chapters_of
    sage: from sage_bethe_rc.pictures.atlas_pdf import write_atlas
    sage: from sage_bethe_rc.spectrum.solved import SolvedSector
    sage: chapters = chapters_of(SolvedSector(Sector.checked(3)))
    sage: write_atlas(file := io.BytesIO(), "Three sites", chapters)
    sage: file.getvalue()[:5]
    b'%PDF-'
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from textwrap import wrap
from typing import Any, BinaryIO

from .. import __version__
from .._support.progress import Advance, stage
from .atlas import KEY, Chapter, summary
from .card import Card
from .painter import figure_of
from .panels import numbered_panels, root_table
from .scene import ALARM, FAINT, GREY, INK, Box, Scene, Text, grid

#: A4, in points. The pages are laid out a little larger, and printed at this scale.
_PAPER, _SCALE = (595.3, 841.9), 0.88
_MARGIN, _GAP, _PAD = 32, 6, 5
_WIDTH, _HEIGHT = (side / _SCALE - 2 * _MARGIN for side in _PAPER)
_LETTERS_PER_LINE = 112


@dataclass
class _Page:
    scene: Scene
    solutions: int = 0


def write_atlas(file: BinaryIO, title: str, chapters: Sequence[Chapter]) -> None:
    """Write the contents and the chapters."""
    from matplotlib import rc_context
    from matplotlib.backends.backend_pdf import PdfPages

    count = sum(len(chapter.cards) for chapter in chapters)
    with stage(count, "laying out") as advance:
        body, starts = _body(chapters, advance)
    front = len(_contents(title, chapters, starts))
    pages = _contents(title, chapters, [front + start for start in starts]) + body
    # Without a date, the same request gives the same bytes.
    facts = {"Title": title, "Creator": f"sage_bethe_rc {__version__}", "CreationDate": None}
    settings: Any = {"pdf.fonttype": 42, "pdf.use14corefonts": False, "savefig.bbox": "standard"}
    with (
        stage(count, "drawing") as advance,
        rc_context(settings),
        PdfPages(file, metadata=facts) as document,
    ):
        for number, page in enumerate(pages, 1):
            # One solution of a long chain can be larger than a page, and is then shrunk.
            excess = max(1, page.scene.width / _WIDTH, page.scene.height / _HEIGHT)
            sheet = Scene(_PAPER[0] / _SCALE * excess, _PAPER[1] / _SCALE * excess)
            sheet.place(page.scene, _MARGIN * excess, _MARGIN * excess)
            foot = (sheet.width / 2, sheet.height - _MARGIN * excess / 2)
            sheet.shapes.append(Text(*foot, str(number), 8 * excess, GREY, 0.5))
            document.savefig(figure_of(sheet, _SCALE / excess), facecolor="white")
            advance(page.solutions)


def _body(chapters: Sequence[Chapter], advance: Advance) -> tuple[list[_Page], list[int]]:
    """Return the pages, and the number among them of the first of each chapter."""
    pages, starts = [_Page(Scene())], []
    for chapter in chapters:
        for index, (row, count) in enumerate(_rows(chapter, advance)):
            heading = _paragraph(chapter.heading(), 10.5, _colour(chapter))
            used = pages[-1].scene.height
            if used and used + _GAP + row.height + (heading.height + 16) * (not index) > _HEIGHT:
                pages.append(_Page(Scene()))
            scene = pages[-1].scene
            if not index or not scene.height:
                scene.place(heading, 0, scene.height + 16 * bool(scene.height))
            if not index:
                starts.append(len(pages))
            scene.place(row, 0, scene.height + _GAP)
            pages[-1].solutions += count
    return pages, starts


def _rows(chapter: Chapter, advance: Advance) -> Iterator[tuple[Scene, int]]:
    cells = []
    for card, cell in zip(chapter.cards, numbered_panels(chapter.cards)):
        cell.place(root_table(card, max(2, int(cell.width // 125))), 0, cell.height + 2)
        cells.append(cell)
        advance(1)
    widest = max(cell.width for cell in cells) + 2 * _PAD
    columns = max(1, int((_WIDTH + _GAP) // (widest + _GAP)))
    width = max(widest, (_WIDTH + _GAP) / columns - _GAP - 1e-9)
    for start in range(0, len(cells), columns):
        row = list(zip(chapter.cards[start : start + columns], cells[start : start + columns]))
        height = max(cell.height for _, cell in row) + 2 * _PAD
        yield grid((_boxed(*pair, width, height) for pair in row), columns, _GAP), len(row)


def _boxed(card: Card, cell: Scene, width: float, height: float) -> Scene:
    rim, thickness = (ALARM, 1.5) if card.dissenters else (FAINT, 0.5)
    scene = Scene(width, height, [Box(0, 0, width, height, rim=rim, width=thickness)])
    scene.place(cell, _PAD, _PAD)
    return scene


def _contents(title: str, chapters: Sequence[Chapter], starts: list[int]) -> list[_Page]:
    opening = [_paragraph(title, 16), _paragraph(summary(chapters), 11)]
    pages = [_Page(grid([*opening, *(_paragraph(text, 9.5) for text in KEY)], 1))]
    pages[0].scene.height += 16
    for chapter, start in zip(chapters, starts):
        entry = Scene(shapes=[Text(52, 6.3, f"page {start}", 9, GREY, 1)])
        entry.place(_paragraph(chapter.heading(), 9, _colour(chapter)), 62, 0)
        if pages[-1].scene.height + entry.height + 2 > _HEIGHT:
            pages.append(_Page(Scene()))
        pages[-1].scene.place(entry, 0, pages[-1].scene.height + 2)
    return pages


def _colour(chapter: Chapter) -> str:
    return ALARM if any(card.dissenters for card in chapter.cards) else INK


def _paragraph(text: str, size: float, colour: str = INK) -> Scene:
    scene = Scene()
    for line in wrap(text, int(_LETTERS_PER_LINE * 9 / size)):
        scene.write(line, size, colour)
    return scene
