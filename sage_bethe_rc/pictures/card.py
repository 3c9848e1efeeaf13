r"""
What a picture says about one solution

EXAMPLES::

    sage: from sage_bethe_rc.pictures.card import cards_of
    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: (card,) = cards_of(solve_spin_half("111122112").with_maxima({(2, 1): (28, 10)}))
    sage: [(root.text, root.number) for root in card.roots]
    [('0.50000000i', None), ('-0.50000000i', None), ('0.86602540', '5/2')]
    sage: [(diagram.sources, diagram.fault) for diagram in card.diagrams]
    [(('Kirillov-Sakamoto rule',), 'no rigged configuration'), (('local rule', 'KKR label'), '')]
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from .._support.wording import PLACES, complex_text, fraction_text
from ..io.records import Record, records_of
from ..io.tables import differs
from ..model import features
from ..model.chain import Chain
from ..model.configurations import Partition, vacancy_number
from ..riggings.reading import PUBLISHED, RULE_NAMES
from ..spectrum.batch import Batch, rules_of
from .scene import INK

LABEL = "KKR label"

_COLOURS = ("#0068b0", "#c26a00", "#00875f", "#9a4fb0", "#7a5230", "#1595b5", "#6f7d00")
_LONGEST_WORD = 40
_MOST_SEPARATE_ROWS = 10
#: A row, its rigging, and the colour of its string.
Found = tuple[int, Fraction, str | None]


class Root(NamedTuple):
    """A root, its digits, and its `J` unless it is one of the singular pair."""

    value: complex
    text: str
    number: str | None
    colour: str
    level: int = 1


class DiagramRow(NamedTuple):
    """``copies`` equal rows of a diagram, with the colour of their strings if they have any."""

    length: int
    rigging: Fraction
    vacancy: int
    colour: str | None
    copies: int = 1


class Diagram(NamedTuple):
    """A rigged Young diagram, everything that gave it, and what is wrong with it."""

    rows: tuple[DiagramRow, ...]
    sources: tuple[str, ...]
    fault: str
    #: From 1; it is 0 if the chain has only one.
    level: int = 0


@dataclass(frozen=True)
class Card:
    """One solution. Its roots come level by level and string by string, the longest first."""

    word: str
    roots: tuple[Root, ...]
    #: Under a twist there are none, and the roots of a level come from the right.
    strings: tuple[tuple[int, ...], ...]
    #: That of the label at level 1, under which the solution is filed.
    configuration: Partition
    #: One for each different answer among the rules and the label.
    diagrams: tuple[Diagram, ...]
    #: The rules whose answer is not the label.
    dissenters: tuple[str, ...]
    is_undecided: bool
    #: Whether the published rule was applied, or the chain has none.
    has_published: bool
    is_presumed: bool
    #: Empty on a chain that has none.
    energy: str
    momentum: int | None
    chain: Chain
    energy_name: str = "E"

    def short_word(self) -> str:
        """Return the word, without its middle if it is long."""
        word = self.word
        return word if len(word) <= _LONGEST_WORD else f"{word[:12]}...{word[-12:]}"

    def facts(self) -> str:
        """Return the length, the energy and the momentum."""
        chain = str(self.chain).replace("length", "N =")
        if not self.energy:
            return chain
        return f"{chain},  {self.energy_name} = {self.energy},  momentum {self.momentum}"

    def remarks(self) -> list[str]:
        """Return what the diagrams leave unsaid."""
        missing = [f"{RULE_NAMES[PUBLISHED]} rule not computed"] * (not self.has_published)
        return missing + ["label presumed"] * self.is_presumed

    def listing(self) -> Iterator[tuple[Root, int]]:
        """Yield each root, with the length of the string that it begins, or else 0."""
        lengths = {string[0]: len(string) for string in self.strings}
        return ((root, lengths.get(k, 0)) for k, root in enumerate(self.roots))

    def site_places(self) -> list[float]:
        """Return the different places of the sites, unless all are 0."""
        places = self.chain.places
        return sorted(map(float, set(places))) if any(places) else []

    def places(self) -> list[float]:
        """Return the real part of each string, which is that of its top root."""
        return [self.roots[string[0]].value.real for string in self.strings]


def cards_of(batch: Batch, energy_name: str = "E") -> list[Card]:
    r"""
    Return a card for each solution.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.card import cards_of
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: (card,) = cards_of(solve_spin_half("112"))
        sage: card.facts(), card.remarks()
        ('N = 3,  E = -1.50000000,  momentum 1', ['Kirillov-Sakamoto rule not computed'])
    """
    records = records_of(batch, PLACES)
    return [_card(batch, index, record, energy_name) for index, record in enumerate(records)]


def configuration_text(configuration: Partition) -> str:
    r"""
    Return a partition in brackets; the many equal rows of a long one are counted.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.card import configuration_text
        sage: configuration_text((3, 2, 1)), configuration_text((2,) + (1,) * 30)
        ('(3, 2, 1)', '(2, 1×30)')
    """
    parts = list(map(str, configuration))
    if len(parts) > _MOST_SEPARATE_ROWS:
        runs = [(part, len(list(run))) for part, run in groupby(parts)]
        parts = [part if count == 1 else f"{part}×{count}" for part, count in runs]
    return f"({', '.join(parts)})"


def printed(text: str) -> str:
    r"""
    Return a text with the dashes, minus signs and dots of print.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.card import printed
        sage: printed("Kirillov-Sakamoto: -1/2")
        'Kirillov–Sakamoto: −1/2'
    """
    return text.replace("-S", "–S").replace("-", "−").replace("...", "…")


def _card(batch: Batch, index: int, record: Record, energy_name: str) -> Card:
    chain, levels = batch.chain, [record, *record.get("nested", ())]
    rules, values = rules_of(chain), batch.phases.roots[index].tolist()
    roots: list[Root] = []
    strings: list[tuple[int, ...]] = []
    for number, level in enumerate(levels, 1):
        for string in level["strings"] or [[k] for k in range(len(level["roots"]))]:
            colour = _COLOURS[len(strings) % len(_COLOURS)] if len(string) > 1 else INK
            strings.append(tuple(range(len(roots), len(roots) + len(string))))
            for k in string:
                value, j = values[len(roots)], fraction_text(level["quantum_numbers"][k]) or None
                roots.append(Root(value, _digits(value, level["roots"][k]), j, colour, number))
    answers: dict[str, list[list[DiagramRow]]] = {}
    for rule in rules:
        if record["riggings"][rule] is not None:
            quarters = batch.read().riggings(rule)[index].tolist()
            name = f"{RULE_NAMES[rule]} rule" + " (a guess)" * (rule in record.get("undecided", ()))
            found: list[list[Found]] = [[] for _ in levels]
            for string in strings:
                top = roots[string[0]]
                found[top.level - 1].append(
                    (len(string), Fraction(quarters[string[0]], 4), top.colour)
                )
            answers[name] = _rows(chain, found)
    given = [level["riggings"] for level in levels]
    label: list[list[Found]] = [[(row, Fraction(j), None) for row, j in by["kkr"]] for by in given]
    answers[LABEL] = _rows(chain, label)
    diagrams = [
        diagram._replace(level=(k + 1) * (len(levels) > 1))
        for k in range(len(levels))
        if not k or levels[k]["roots"]
        for diagram in _diagrams({name: rows[k] for name, rows in answers.items()})
    ]
    return Card(
        word=record["word"],
        roots=tuple(roots),
        strings=tuple(strings) if features.RULES.serves(chain) else (),
        configuration=tuple(row for row, _, _ in label[0]),
        diagrams=tuple(diagrams),
        dissenters=tuple(rule for rule in rules if differs(rule, *levels)),
        is_undecided="undecided" in record,
        has_published=record["riggings"][PUBLISHED] is not None or PUBLISHED not in rules,
        is_presumed="label" in record,
        energy=_padded(record["energy"]) if features.ENERGY.serves(chain) else "",
        momentum=record["momentum"],
        chain=chain,
        energy_name=energy_name,
    )


def _rows(chain: Chain, found: list[list[Found]]) -> list[list[DiagramRow]]:
    """Return the rows of each level, with their vacancy numbers."""
    nu, levels = tuple(tuple(row for row, _, _ in level) for level in found), []
    for level, own in enumerate(found):
        vacancies = {
            row: vacancy_number(chain.paths.factors, nu, level, row) for row in set(nu[level])
        }
        rows = [DiagramRow(row, rigging, vacancies[row], colour) for row, rigging, colour in own]
        levels.append(sorted(rows, key=lambda row: (row.length, row.rigging), reverse=True))
    return levels


def _diagrams(answers: dict[str, list[DiagramRow]]) -> Iterable[Diagram]:
    givers: dict[tuple[tuple[int, Fraction], ...], list[str]] = {}
    for name, rows in answers.items():
        givers.setdefault(tuple((row.length, row.rigging) for row in rows), []).append(name)
    for names in givers.values():
        rows = answers[names[0]]
        fault = "" if LABEL in names else f"differs from the {LABEL}"
        if fault and any(
            r.rigging.denominator > 1 or not 0 <= r.rigging <= r.vacancy for r in rows
        ):
            fault = "no rigged configuration"
        if len(rows) > _MOST_SEPARATE_ROWS:
            rows = [row._replace(copies=len(list(run))) for row, run in groupby(rows)]
        yield Diagram(tuple(rows), tuple(names), fault)


def _digits(value: complex, decimals: list[str]) -> str:
    """Return a root in which a part is left out only if it is zero, not if it rounds to zero."""
    parts = [
        "-" * (part < 0) + _padded(text.lstrip("-")) if part else "0"
        for part, text in zip((value.real, value.imag), decimals)
    ]
    return complex_text(parts, " ")


def _padded(decimal: str) -> str:
    whole, _, fraction = decimal.partition(".")
    return f"{whole}.{fraction:0<{PLACES}}"
