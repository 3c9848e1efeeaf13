r"""
A solution in LaTeX and in ASCII

The LaTeX is for math mode, as Sage's always is. It needs no package, and MathJax reads it too.

EXAMPLES::

    sage: from sage_bethe_rc.pictures.card import cards_of
    sage: from sage_bethe_rc.pictures.typeset import lines_of
    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: lines_of(cards_of(solve_spin_half("112"))[0])[:2]
    ['112   N = 3,  E = -1.50000000,  momentum 1', '1-string   0.28867513   J = 1/2']
"""

from __future__ import annotations

from ..model import features
from .card import Card, Diagram

_CELL = r"\fbox{$\phantom{0}$}"


def latex_of(card: Card) -> str:
    r"""
    Return a table of the roots and their `J`, above the rigged diagrams.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.card import cards_of
        sage: from sage_bethe_rc.pictures.typeset import latex_of
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: r"1 & 0.28867513 & 1/2" in latex_of(cards_of(solve_spin_half("112"))[0])
        True
    """
    word = card.short_word().replace("...", r"\ldots ")
    energy = card.energy_name.replace("coupling", r"\mbox{coupling}")
    chain = card.chain
    facts = f"N = {chain.length}" if features.PAPER_NOTATION.serves(chain) else _words(str(chain))
    if card.energy:
        facts += rf",\quad {energy} = {card.energy},\quad \mbox{{momentum }} {card.momentum}"
    lines = [rf"\mathtt{{{word}}}", facts]
    if card.roots:
        lines.append(_latex_strings(card) if card.strings else _latex_roots(card))
    lines.append("\n\\quad\n".join(map(_latex_diagram, card.diagrams)))
    return _array("c", [*lines, *map(_words, card.remarks())], gap=True)


def lines_of(card: Card) -> list[str]:
    r"""
    Return the same in ASCII, with the diagrams as Sage prints them.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.card import cards_of
        sage: from sage_bethe_rc.pictures.typeset import lines_of
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: lines_of(cards_of(solve_spin_half("112"))[0])[2:]
        ['local rule = KKR label:', '  1[ ]1', 'Kirillov-Sakamoto rule not computed']
    """
    lines = [f"{card.short_word()}   {card.facts()}"]
    digits = [" " * (root.text[0] != "-") + root.text for root in card.roots]
    width = max(map(len, digits), default=0)
    indent = len(f"{max(map(len, card.strings))}-string") if card.strings else 0
    for text, (root, length) in zip(digits, card.listing()):
        name = f"{length}-string" if length else ""
        number = "singular" if root.number is None else f"J = {root.number}"
        number += f"   level {root.level}" * (card.chain.su > 2)
        lines.append(f"{name:{indent}}  {text:{width}}   {number}")
    for diagram in card.diagrams:
        lines.append(
            f"level {diagram.level}, " * bool(diagram.level)
            + " = ".join(diagram.sources)
            + f" ({diagram.fault})" * bool(diagram.fault)
            + ":"
        )
        indent = 2 + max((len(str(row.vacancy)) for row in diagram.rows), default=0)
        lines += [
            f"{row.vacancy:{indent}}{'[ ]' * row.length}{row.rigging}"
            + f"  ({row.copies} rows)" * (row.copies > 1)
            for row in diagram.rows
        ] or ["  empty"]
    return lines + card.remarks()


def _latex_roots(card: Card) -> str:
    """Return the table of roots that form no strings."""
    lines, previous = [r"\mbox{level} & \lambda & J"], 0
    for root in card.roots:
        start, previous = rf"\hline {root.level}" * (root.level > previous), root.level
        lines.append(f"{start} & {root.text} & {root.number or _words('singular')}")
    return _array("c|r|r", lines)


def _latex_strings(card: Card) -> str:
    lines, previous = [r"\mbox{string} & \lambda & J"], 0
    for string in card.strings:
        rule, previous = "" if previous == 1 else r"\hline ", len(string)
        for k in string:
            root, start = card.roots[k], f"{rule}{len(string)}" if k == string[0] else ""
            start += _words(f" (level {root.level})") * (card.chain.su > 2 and k == string[0])
            lines.append(f"{start} & {root.text} & {root.number or _words('singular')}")
    return _array("c|r|r", lines)


def _latex_diagram(diagram: Diagram) -> str:
    rows = [
        rf"{{\scriptstyle {row.vacancy}}} & \!\!{_cells(row.length)}\;{{{row.rigging}}}"
        + _words(f" ({row.copies} rows)") * (row.copies > 1)
        for row in diagram.rows
    ]
    captions = [_words("= " * (k > 0) + source) for k, source in enumerate(diagram.sources)]
    captions += [_words(f"level {diagram.level}")] * bool(diagram.level)
    captions += [rf"\textbf{{{diagram.fault}}}"] * bool(diagram.fault)
    return _array("l", [_array("rl", rows) if rows else r"\emptyset", *captions])


def _cells(count: int) -> str:
    # Neighbours share a wall.
    return r"\kern-0.4pt".join([_CELL] * count)


def _words(text: str) -> str:
    return rf"\mbox{{{text.replace('-', '--')}}}"


def _array(columns: str, lines: list[str], gap: bool = False) -> str:
    # Space after a row is lost in a tall one, so a gap is a short row of its own.
    body = (" \\\\" + " \\\\[-1.5ex]" * gap + "\n").join(lines)
    return f"\\begin{{array}}{'' if gap else '[t]'}{{{columns}}}\n{body}\n\\end{{array}}"
