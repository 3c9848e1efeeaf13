r"""
The atlas as one HTML file that loads nothing

EXAMPLES::

    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.pictures.atlas import chapters_of
    sage: from sage_bethe_rc.pictures.atlas_html import html_parts
    sage: from sage_bethe_rc.spectrum.solved import SolvedSector
    sage: chapters = chapters_of(SolvedSector(Sector.checked(4)))
    sage: "".join(html_parts("Four sites", chapters)).count("<figure")
    6
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from html import escape
from typing import BinaryIO

from .._support.progress import stage
from ..riggings.reading import LOCAL, PUBLISHED
from .atlas import KEY, Chapter, summary
from .card import Card, printed
from .panels import numbered_panels
from .scene import ALARM, FAINT, GREY, INK, Scene
from .svg import svg_of

_STYLE = f"""
body {{ margin: 0; color: {INK}; background: #fff; font: 15px/1.45 system-ui, sans-serif }}
header, section, form, #none {{ padding: 0 1.2rem }}
header p {{ max-width: 52rem; margin: .5rem 0 }}
h1 {{ font-size: 1.5rem }}
h2 {{ font-size: 1.1rem; margin: 1.6rem 0 .6rem }}
form {{ position: sticky; top: 0; z-index: 1; display: flex; flex-wrap: wrap; gap: .4rem 1.5rem;
  margin-top: 1rem; padding-block: .6rem; background: #f3f4f6; border-block: 1px solid {FAINT} }}
select {{ font: inherit; max-width: 80vw }}
.cards {{ display: flex; flex-wrap: wrap; gap: .7rem }}
figure {{ margin: 0; padding: .5rem; box-sizing: border-box; max-width: 100%;
  border: 1px solid {FAINT}; border-radius: 4px; break-inside: avoid }}
figure.differs {{ border-color: {ALARM}; box-shadow: 0 0 0 1px {ALARM} }}
figure svg {{ display: block; content-visibility: auto }}
[hidden] {{ display: none !important }}
"""

_SCRIPT = """
const form = document.querySelector("form");
function filter() {
  const nu = form.elements.configuration.value, mark = form.elements.mark.value;
  let shown = 0;
  for (const section of document.querySelectorAll("section")) {
    const before = shown, isChosen = nu === "" || nu === section.id;
    for (const figure of section.querySelectorAll("figure")) {
      figure.hidden = !isChosen || (mark !== "" && !figure.classList.contains(mark));
      shown += !figure.hidden;
    }
    section.hidden = shown === before;
  }
  const all = document.querySelectorAll("figure").length;
  form.elements.shown.value = `${shown.toLocaleString("en")} of ${all.toLocaleString("en")} shown`;
  document.getElementById("none").hidden = shown > 0;
}
form.addEventListener("change", () => { filter(); scrollTo(0, 0); });
// A browser restores the choices on reload without an event.
addEventListener("pageshow", filter);
"""

_MARKS = {
    "": "all solutions",
    "differs": "where a rule differs from KKR",
    PUBLISHED: "where the Kirillov–Sakamoto rule differs",
    LOCAL: "where the local rule differs",
    "guess": "where the local rule only guesses",
    "singular": "singular solutions",
}


def write_atlas(file: BinaryIO, title: str, chapters: Sequence[Chapter]) -> None:
    """Write the page."""
    with stage(sum(len(chapter.cards) for chapter in chapters), "drawing") as advance:
        for part in html_parts(title, chapters):
            file.write(part.encode())
            advance(int(part.startswith("<figure")))


def html_parts(title: str, chapters: Sequence[Chapter]) -> Iterator[str]:
    """Yield the page piece by piece."""
    names = {"": "all", **{_identifier(chapter): chapter.name() for chapter in chapters}}
    yield (
        '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n<style>{_STYLE}</style>\n"
        f"<header><h1>{escape(title)}</h1>\n<p><b>{escape(summary(chapters))}</b></p>\n"
        "<details><summary>How to read the pictures</summary>\n"
        + "".join(f"<p>{escape(paragraph)}</p>\n" for paragraph in KEY)
        + f"</details></header>\n<form>{_menu('Configuration', 'configuration', names)}"
        f'{_menu("Show", "mark", _MARKS)}<output name="shown"></output></form>\n'
        '<p id="none" hidden>No solution fits both choices.</p>\n'
    )
    for chapter in chapters:
        yield f'<section id="{_identifier(chapter)}"><h2>{escape(chapter.heading())}</h2>\n'
        yield '<div class="cards">\n'
        for card, scene in zip(chapter.cards, numbered_panels(chapter.cards)):
            yield f'<figure id="{card.word}" class="{_marks(card)}">{card_html(card, scene)}</figure>\n'
        yield "</div></section>\n"
    yield f"<script>{_SCRIPT}</script>\n</html>\n"


def card_html(card: Card, scene: Scene) -> str:
    r"""
    Return the picture of a solution above a table of its roots. It needs no style sheet.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.atlas_html import card_html
        sage: from sage_bethe_rc.pictures.card import cards_of
        sage: from sage_bethe_rc.pictures.scene import Scene
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: "<td>0.28867513<td>1/2" in card_html(cards_of(solve_spin_half("112"))[0], Scene())
        True
    """
    # The minus signs stay ASCII, so that a root can be pasted into a program.
    rows = "".join(
        f'<tr style="color:{card.roots[k].colour}"><td>{len(string) if k == string[0] else ""}'
        f"<td>{card.roots[k].text}<td>{card.roots[k].number or 'singular'}"
        for string in card.strings
        for k in string
    )
    table = (
        '<table style="font:12px monospace;text-align:right;border-spacing:1.2em 0;'
        'background:#fff">'
        f'<tr style="color:{GREY}"><td>string<td>root<td>J{rows}</table>'
    )
    description = printed(f"The roots and riggings of {card.short_word()}")
    return svg_of(scene, description) + table * bool(rows)


def _identifier(chapter: Chapter) -> str:
    return "-".join(["nu", *map(str, chapter.configuration)])


def _marks(card: Card) -> str:
    marks = ["differs"] * bool(card.dissenters) + list(card.dissenters)
    marks += ["guess"] * card.is_undecided
    return " ".join(marks + ["singular"] * any(root.number is None for root in card.roots))


def _menu(label: str, name: str, choices: dict[str, str]) -> str:
    options = (f'<option value="{key}">{escape(text)}</option>' for key, text in choices.items())
    return f'<label>{label} <select name="{name}">{"".join(options)}</select></label>\n'
