r"""
What a picture says about one solution

EXAMPLES::

    sage: from sage_bethe_rc.pictures.card import cards_of
    sage: from sage_bethe_rc.spectrum.parts import solve_word
    sage: (card,) = cards_of(solve_word("111122112").with_maxima({(2, 1): (28, 10)}))
    sage: [(root.text, root.number) for root in card.roots]
    [('0.50000000i', None), ('-0.50000000i', None), ('0.86602540', '5/2')]
    sage: [(diagram.sources, diagram.fault) for diagram in card.diagrams]
    [(('Kirillov-Sakamoto rule',), 'no rigged configuration'), (('local rule', 'KKR label'), '')]
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from ..batch import Batch
from ..formats.records import Record, records_of
from ..model.configurations import Configuration, vacancy_number
from ..riggings.reading import PUBLISHED, RULE_NAMES, RULES
from ..wording import PLACES, complex_text, fraction_text
from .scene import INK

LABEL = "KKR label"

_COLOURS = ("#0068b0", "#c26a00", "#00875f", "#9a4fb0", "#7a5230", "#1595b5", "#6f7d00")
_LONGEST_WORD = 40
_MOST_SEPARATE_ROWS = 10


class Root(NamedTuple):
    """A root, its digits, and its `J` unless it is one of the singular pair."""

    value: complex
    text: str
    number: str | None
    colour: str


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


@dataclass(frozen=True)
class Card:
    """One solution. Its roots come string by string, the longest first."""

    word: str
    roots: tuple[Root, ...]
    strings: tuple[tuple[int, ...], ...]
    #: That of the label, under which the solution is filed.
    configuration: Configuration
    #: One for each different answer among the rules and the label.
    diagrams: tuple[Diagram, ...]
    #: The rules whose answer is not the label.
    dissenters: tuple[str, ...]
    is_undecided: bool
    has_published: bool
    is_presumed: bool
    energy: str
    momentum: int
    energy_name: str = "E"

    def short_word(self) -> str:
        """Return the word, without its middle if it is long."""
        word = self.word
        return word if len(word) <= _LONGEST_WORD else f"{word[:12]}...{word[-12:]}"

    def facts(self) -> str:
        """Return the length, the energy and the momentum."""
        energy = f"{self.energy_name} = {self.energy}"
        return f"N = {len(self.word)},  {energy},  momentum {self.momentum}"

    def remarks(self) -> list[str]:
        """Return what the diagrams leave unsaid."""
        missing = [f"{RULE_NAMES[PUBLISHED]} rule not computed"] * (not self.has_published)
        return missing + ["label presumed"] * self.is_presumed

    def places(self) -> list[float]:
        """Return the real part of each string, which is that of its top root."""
        return [self.roots[string[0]].value.real for string in self.strings]


def cards_of(batch: Batch, energy_name: str = "E") -> list[Card]:
    r"""
    Return a card for each solution.

    EXAMPLES::

        sage: from sage_bethe_rc.pictures.card import cards_of
        sage: from sage_bethe_rc.spectrum.parts import solve_word
        sage: (card,) = cards_of(solve_word("112"))
        sage: card.facts(), card.remarks()
        ('N = 3,  E = -1.50000000,  momentum 1', ['Kirillov-Sakamoto rule not computed'])
    """
    records = records_of(batch, PLACES)
    return [_card(batch, line, record, energy_name) for line, record in enumerate(records)]


def configuration_text(configuration: Configuration) -> str:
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


def _card(batch: Batch, line: int, record: Record, energy_name: str) -> Card:
    strings, length = record["strings"], record["length"]
    colours = [
        _COLOURS[index % len(_COLOURS)] if len(string) > 1 else INK
        for index, string in enumerate(strings)
        for _ in string
    ]
    values = batch.phases.roots[line].tolist()
    numbers = [fraction_text(number) or None for number in record["quantum_numbers"]]
    answers: dict[str, list[DiagramRow]] = {}
    for rule in RULES:
        if record["riggings"][rule] is not None:
            quarters = batch.reading.riggings(rule)[line].tolist()
            name = f"{RULE_NAMES[rule]} rule" + " (a guess)" * (rule in record.get("undecided", ()))
            found = [(len(s), Fraction(quarters[s[0]], 4), colours[s[0]]) for s in strings]
            answers[name] = _rows(length, found)
    label = record["riggings"]["kkr"]
    answers[LABEL] = _rows(length, [(row, Fraction(rigging), None) for row, rigging in label])
    return Card(
        word=record["word"],
        roots=tuple(map(Root, values, map(_digits, values, record["roots"]), numbers, colours)),
        strings=tuple(map(tuple, strings)),
        configuration=tuple(row for row, _ in label),
        diagrams=tuple(_diagrams(answers)),
        dissenters=tuple(rule for rule in RULES if record["riggings"][rule] not in (None, label)),
        is_undecided="undecided" in record,
        has_published=record["riggings"][PUBLISHED] is not None,
        is_presumed="label" in record,
        energy=_padded(record["energy"]),
        momentum=record["momentum"],
        energy_name=energy_name,
    )


def _rows(length: int, found: list[tuple[int, Fraction, str | None]]) -> list[DiagramRow]:
    shape = [row for row, _, _ in found]
    vacancies = {row: vacancy_number(length, shape, row) for row in set(shape)}
    rows = [DiagramRow(row, rigging, vacancies[row], colour) for row, rigging, colour in found]
    return sorted(rows, key=lambda row: (row.length, row.rigging), reverse=True)


def _diagrams(answers: dict[str, list[DiagramRow]]) -> Iterable[Diagram]:
    givers: dict[tuple[tuple[int, Fraction], ...], list[str]] = {}
    for name, rows in answers.items():
        givers.setdefault(tuple((row.length, row.rigging) for row in rows), []).append(name)
    for names in givers.values():
        rows = answers[names[0]]
        fault = "" if LABEL in names else f"differs from the {LABEL}"
        if any(row.rigging.denominator > 1 or not 0 <= row.rigging <= row.vacancy for row in rows):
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
