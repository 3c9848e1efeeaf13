r"""
The atlas: a sector's solutions, by configuration and in the paper's order

It is written here as one HTML file that loads nothing, and in :mod:`.atlas_pdf` with matplotlib.

EXAMPLES::

    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.pictures.atlas import chapters_of, html_parts
    sage: from sage_bethe_rc.spectrum.solved import SolvedSector
    sage: [chapter.heading() for chapter in chapters_of(SolvedSector(Sector.checked(9, 3)))]
    ['ν = (3): 4 solutions', 'ν = (2, 1): 24 solutions; the Kirillov–Sakamoto rule differs from KKR on 2', 'ν = (1, 1, 1): 20 solutions']
    sage: chapters = chapters_of(SolvedSector(Sector.checked(4)))
    sage: "".join(html_parts("Four sites", chapters)).count("<figure")
    6
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from html import escape
from typing import BinaryIO, NamedTuple

from .._support.progress import stage
from .._support.wording import PLACES, counted
from ..errors import TooLargeError
from ..model.configurations import Partition, listing_order
from ..model.sectors import Sector
from ..riggings.reading import LOCAL, PUBLISHED, RULE_NAMES
from ..solver.costs import check_solvable, is_solvable
from ..spectrum.stream import Solutions
from .card import Card, cards_of, configuration_text, printed
from .markup import svg_of
from .panels import numbered_panels
from .scene import ALARM, FAINT, GREY, INK, Scene

#: All of 16 sites fits.
MAX_ATLAS_SOLUTIONS = 13_000
#: Of solving, on one core.
_MAX_SOLVING_SECONDS = 1800

KEY = (
    "Solutions are filed under the configuration ν of their KKR label. Within it they share their "
    "axes, and are numbered as the real part of the longest string falls.",
    "Each root has its quantum number J. The roots of a string are joined and share a colour, and "
    "1-strings are black. A singular pair ±i/2 is drawn hollow, and has no J.",
    "A diagram has its vacancy numbers on the left and its riggings on the right, and under it "
    "stands what gave it. The two rules see the roots alone; the KKR label comes from the word. "
    "A rule's answer that is not the label has its own diagram, in red.",
    f"Roots and energies are rounded to {PLACES} places. Momentum is in units of 2π/N.",
)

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

_FILTERS = {
    "": "all solutions",
    "differs": "where a rule differs from KKR",
    PUBLISHED: "where the Kirillov–Sakamoto rule differs",
    LOCAL: "where the local rule differs",
    "guess": "where the local rule only guesses",
    "singular": "singular solutions",
}


class Chapter(NamedTuple):
    """The solutions with one configuration."""

    configuration: Partition
    cards: list[Card]

    def name(self) -> str:
        """Return the configuration."""
        return f"ν = {configuration_text(self.configuration)}"

    def heading(self) -> str:
        """Return the configuration, and how the rules fare on it."""
        return f"{self.name()}: {tally(self.cards)}"


def chapters_of(
    solved: Solutions, energy_name: str = "E", jobs: int | None = None
) -> list[Chapter]:
    r"""
    Return the chapters by magnons. In each, the real part of the longest string falls.

    Of equally long strings the rightmost counts, and ties go to the next string.

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.pictures.atlas import chapters_of
        sage: from sage_bethe_rc.spectrum.solved import SolvedSector
        sage: [card.places() for card in chapters_of(SolvedSector(Sector.checked(4)))[1].cards]
        [[0.5], [0.0], [-0.5]]
    """
    found: dict[Partition, list[Card]] = {}
    for cards in solved.map(partial(cards_of, energy_name=energy_name), jobs, doing="reading"):
        for card in cards:
            found.setdefault(card.configuration, []).append(card)
    return [
        Chapter(nu, sorted(found[nu], key=Card.places, reverse=True))
        for nu in sorted(found, key=listing_order)
    ]


def tally(cards: Sequence[Card]) -> str:
    r"""
    Return the number of solutions, and of those on which a rule fails, guesses or is missing.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.atlas import tally
        sage: from sage_bethe_rc.pictures.card import cards_of
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: tally(cards_of(solve_spin_half("12")))
        '1 solution; the Kirillov–Sakamoto rule is not computed on 1'
    """
    counts = {
        f"the {name} rule differs from KKR": sum(rule in card.dissenters for card in cards)
        for rule, name in RULE_NAMES.items()
    }
    counts["the local rule only guesses"] = sum(card.is_undecided for card in cards)
    counts["the Kirillov-Sakamoto rule is not computed"] = sum(not c.has_published for c in cards)
    notes = [f"; {what} on {count:,}" for what, count in counts.items() if count]
    return printed(counted(len(cards), "solution") + "".join(notes))


def summary(chapters: Sequence[Chapter]) -> str:
    r"""
    Return the tally of all chapters, which also says so if all is well.

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.pictures.atlas import chapters_of, summary
        sage: from sage_bethe_rc.spectrum.solved import SolvedSector
        sage: summary(chapters_of(SolvedSector(Sector.checked(4))))
        '6 solutions; both rules give the KKR label on all.'
    """
    cards = [card for chapter in chapters for card in chapter.cards]
    agree = all(card.has_published and not card.dissenters for card in cards)
    return tally(cards) + "; both rules give the KKR label on all" * agree + "."


def most_pictures(sector: Sector, most: int = MAX_ATLAS_SOLUTIONS) -> int:
    r"""
    Return a limit on solutions that is lower where each has more than 8 roots to draw.

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.pictures.atlas import most_pictures
        sage: most_pictures(Sector.checked(16)), most_pictures(Sector.checked(200, 100))
        (13000, 1040)
    """
    return most * 8 // max(8, sector.most_magnons())


def check_drawable(sector: Sector, most: int, advice: str = "", is_solved: bool = False) -> None:
    r"""
    Raise a ``TooLargeError`` if a sector has more than ``most`` solutions, or is slow to solve.

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.pictures.atlas import check_drawable
        sage: check_drawable(Sector.checked(17), 13000r)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.TooLargeError: length 17 has 24,310 solutions, and at most 13,000 are drawn: ask for few magnons or one configuration
    """
    has = f"{sector} has {counted(sector.count(), 'solution')}"
    smaller = "one" if sector.partitions is None else "a smaller"
    advice = f"ask for few magnons or {smaller} configuration{advice}"
    if sector.count() > most:
        raise TooLargeError(f"{has}, and at most {most:,} are drawn: {advice}")
    if not is_solved:
        if not is_solvable(sector, seconds=_MAX_SOLVING_SECONDS):
            raise TooLargeError(f"{has}, which would take over half an hour to solve: {advice}")
        check_solvable(sector)


def write_atlas(file: BinaryIO, title: str, chapters: Sequence[Chapter]) -> None:
    """Write the HTML page."""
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
        f'{_menu("Show", "mark", _FILTERS)}<output name="shown"></output></form>\n'
        '<p id="none" hidden>No solution fits both choices.</p>\n'
    )
    for chapter in chapters:
        yield f'<section id="{_identifier(chapter)}"><h2>{escape(chapter.heading())}</h2>\n'
        yield '<div class="cards">\n'
        for card, scene in zip(chapter.cards, numbered_panels(chapter.cards)):
            yield f'<figure id="{card.word}" class="{_classes(card)}">{card_html(card, scene)}</figure>\n'
        yield "</div></section>\n"
    yield f"<script>{_SCRIPT}</script>\n</html>\n"


def card_html(card: Card, scene: Scene) -> str:
    r"""
    Return the picture of a solution above a table of its roots. It needs no style sheet.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.atlas import card_html
        sage: from sage_bethe_rc.pictures.card import cards_of
        sage: from sage_bethe_rc.pictures.scene import Scene
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: "<td>0.28867513<td>1/2" in card_html(cards_of(solve_spin_half("112"))[0], Scene())
        True
    """
    # The minus signs stay ASCII, so that a root can be pasted into a program.
    rows = "".join(
        f'<tr style="color:{root.colour}"><td>{(length or "") if card.strings else root.level}'
        f"<td>{root.text}<td>{root.number or 'singular'}"
        for root, length in card.listing()
    )
    first = "string" if card.strings else "level"
    table = (
        '<table style="font:12px monospace;text-align:right;border-spacing:1.2em 0;'
        'background:#fff">'
        f'<tr style="color:{GREY}"><td>{first}<td>root<td>J{rows}</table>'
    )
    description = printed(f"The roots and riggings of {card.short_word()}")
    return svg_of(scene, description) + table * bool(rows)


def _identifier(chapter: Chapter) -> str:
    return "-".join(["nu", *map(str, chapter.configuration)])


def _classes(card: Card) -> str:
    classes = ["differs"] * bool(card.dissenters) + list(card.dissenters)
    classes += ["guess"] * card.is_undecided
    return " ".join(classes + ["singular"] * any(root.number is None for root in card.roots))


def _menu(label: str, name: str, choices: dict[str, str]) -> str:
    options = (f'<option value="{key}">{escape(text)}</option>' for key, text in choices.items())
    return f'<label>{label} <select name="{name}">{"".join(options)}</select></label>\n'
