r"""
Records as a table to read, as CSV and as LaTeX

A record without roots, which ``identify`` writes for a line that it turns down, has
a ``reason`` in their place.

EXAMPLES::

    sage: from sage_bethe_rc.io.records import records_of
    sage: from sage_bethe_rc.io.tables import TABLES
    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: print(TABLES["table"]().rows(records_of(solve_spin_half("111122112"), 6r)))
    111122112   energy -1.5   momentum 6   singular
       2-string   0.5i       J = none
                 -0.5i       J = none
       1-string   0.866025   J = 5/2
      Kirillov-Sakamoto  not computed
      local              2:2,1:5
      KKR                2:2,1:5
"""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Iterable
from typing import Any

from .._support.wording import complex_text, fraction_text, rigged_text
from ..model import features
from ..model.chain import Chain
from ..riggings.reading import RULE_NAMES
from ..solver.routes import MAX_LENGTH_WITHOUT_SHORTCUT
from .records import Record

_RULE_NAMES = {**RULE_NAMES, "kkr": "KKR"}
_LATEX_ESCAPES = str.maketrans(
    {
        **{symbol: "\\" + symbol for symbol in "#$%&_{}"},
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


class Format:
    """
    A format for chains of up to ``longest`` sites.

    With ``verdicts``, each record also has a ``line`` and a ``verdict``. Records of
    any but the paper's chain are all of one ``chain``.
    """

    def __init__(
        self, verdicts: bool = False, longest: int = 0, chain: Chain | None = None
    ) -> None:
        self.verdicts, self.longest, self.chain = verdicts, longest, chain

    def head(self) -> str:
        """Return what comes before the first record."""
        return ""

    def rows(self, records: Iterable[Record]) -> str:
        """Return the text of some records."""
        return "".join(map(self.row, records))

    def row(self, record: Record) -> str:
        """Return the text of one record."""
        return json.dumps(record) + "\n"

    def foot(self) -> str:
        """Return what comes after the last record."""
        return ""


class TextTable(Format):
    """A paragraph for each solution, with a line for each root."""

    def row(self, record: Record) -> str:
        lines = []
        if self.verdicts:
            reason = f": {record['reason']}" if "reason" in record else ""
            lines.append(f"line {record['line']}: {record['verdict']}{reason}")
        if "word" in record:
            lines.append(self._title(record))
            for heading, level in _levels(record):
                lines += [f" {heading}"] if heading else []
                lines += self._roots(level) + self._riggings(level)
        return "".join(f"{line.rstrip()}\n" for line in lines) + "\n"

    def _title(self, record: Record) -> str:
        facts = [
            f"{name} {record[name]}" for name in ("energy", "momentum") if record[name] is not None
        ]
        return "   ".join([record["word"], *_filling(record, ","), *facts, *_marks(record)])

    def _roots(self, record: Record) -> list[str]:
        roots = [complex_text(root, " ") for root in record["roots"]]
        roots = [root if root.startswith("-") else f" {root}" for root in roots]
        width = max(map(len, roots), default=0)
        lines = []
        for k, size in _listing(record):
            name = f"{size}-string" if size else ""
            number = fraction_text(record["quantum_numbers"][k], "none")
            moved = f"moved {record['moved'][k]}" if "moved" in record else ""
            lines.append(f"  {name:>9}  {roots[k]:{width}}   J = {number:7} {moved}")
        return lines

    def _riggings(self, record: Record) -> list[str]:
        if not record["roots"]:
            return ["  the vacuum"]
        return [f"  {name:17}  {text}" for name, text in _answers(record).items()]


class CsvTable(Format):
    """A line for each solution; lists are in brackets, so that no cell looks like a formula."""

    _COLUMNS = (
        *("length", "magnons", "word", "roots", "quantum_numbers", "configuration"),
        *_RULE_NAMES,
        *("undecided", "energy", "momentum", "singular", "certified"),
    )
    _LISTS = ("tableau", "sites", "inhomogeneities", "twist", "path")

    def head(self) -> str:
        return self._line(self._columns())

    def row(self, record: Record) -> str:
        cells = {name: record.get(name, "") for name in self._columns()}
        if "reason" in record:
            reason = record["reason"]
            cells["reason"] = "'" * (reason.lstrip()[:1] in ("=", "+", "-", "@")) + reason
        if "word" in record:
            cells |= self._level_cells(record) | {
                "undecided": " ".join(record.get("undecided", ())),
                "moved": _bracketed(record.get("moved", ())),
                **{name: json.dumps(record[name]) for name in ("singular", "certified")},
            }
        if "nested" in record:
            cells["spins"] = record["spins"] and _bracketed(map(fraction_text, record["spins"]))
            cells |= {name: _cell(record.get(name)) for name in self._LISTS}
            for number, level in enumerate(record["nested"], 2):
                for name, cell in self._level_cells(level).items():
                    cells[f"{name}_{number}"] = cell
        return self._line([cells[name] for name in self._columns()])

    def _level_cells(self, level: Record) -> dict[str, str]:
        numbers = (fraction_text(number, "none") for number in level["quantum_numbers"])
        return {
            "roots": _bracketed(f"{x}{'+' * (y[0] != '-')}{y}i" for x, y in level["roots"]),
            "quantum_numbers": _bracketed(numbers),
            "configuration": _bracketed(level["configuration"]),
            **{
                rule: "" if pairs is None else f"[{rigged_text(pairs)}]"
                for rule, pairs in level["riggings"].items()
            },
        }

    def _columns(self) -> tuple[str, ...]:
        if self.chain is not None and not features.PAPER_NOTATION.serves(self.chain):
            names = "roots", "quantum_numbers", "configuration", "local", "kkr"
            nested = (f"{name}_{level}" for level in range(2, self.chain.su) for name in names)
            last = () if features.SPIN_NOTATION.serves(self.chain) else self._LISTS[1:]
            return (*self._COLUMNS, "su", "spins", "tableau", *nested, *last)
        label = ("label",) * (self.longest > MAX_LENGTH_WITHOUT_SHORTCUT)
        if self.verdicts:
            return ("line", "verdict", *self._COLUMNS, "moved", "reason", *label)
        return (*self._COLUMNS, *label)

    def _line(self, cells: Iterable[object]) -> str:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerow(cells)
        return text.getvalue()


class LatexTable(Format):
    """A ``longtable`` with a line for each root, and one for each rule's riggings."""

    def head(self) -> str:
        return (
            "% Needs \\usepackage{longtable}. Riggings are given as row:rigging.\n"
            "\\begin{longtable}{rlr}\n\\hline\nstring & root & $J$ \\\\\n\\hline\n\\endhead\n"
        )

    def row(self, record: Record) -> str:
        title, lines = [], []
        if self.verdicts:
            title.append(f"line {record['line']}: {record['verdict']}")
            title += [latex_text(record["reason"])] if "reason" in record else []
        if "word" in record:
            title += [f"\\texttt{{{record['word']}}}", *_filling(record, ", ")]
            if record["energy"] is not None:
                title += [f"$E = {record['energy']}$", f"momentum {record['momentum']}"]
            title += _marks(record)
            for heading, level in _levels(record):
                answers = _answers(level) if level["roots"] else {}
                lines += [self._across(heading)] * bool(heading) + self._roots(level)
                for name, text in answers.items():
                    lines.append(self._across(f"{name}: {text.replace(',', ', ')}"))
        return " \\\\*\n".join([self._across(", ".join(title)), *lines]) + " \\\\\n\\hline\n"

    def foot(self) -> str:
        return "\\end{longtable}\n"

    def _across(self, text: str) -> str:
        return f"\\multicolumn{{3}}{{p{{0.95\\linewidth}}}}{{\\raggedright {text}}}"

    def _roots(self, record: Record) -> list[str]:
        return [
            f"{size or ''} & ${complex_text(record['roots'][k], ' ')}$"
            f" & ${fraction_text(record['quantum_numbers'][k], '-')}$"
            for k, size in _listing(record)
        ]


TABLES = {"table": TextTable, "jsonl": Format, "csv": CsvTable, "latex": LatexTable}


def latex_text(text: str) -> str:
    r"""
    Return any text so that LaTeX prints it and does not obey it.

    EXAMPLES::

        sage: from sage_bethe_rc.io.tables import latex_text
        sage: print(latex_text(r"50% of \x_1"))
        50\% of \textbackslash{}x\_1
    """
    printable = " ".join(text.split()).encode("unicode_escape").decode().replace("\\\\", "\\")
    return printable.translate(_LATEX_ESCAPES)


def differs(rule: str, *levels: Record) -> bool:
    """Return whether a rule was applied and, at one of these levels, did not give the label."""
    return any(level["riggings"][rule] not in (None, level["riggings"]["kkr"]) for level in levels)


def rule_mark(rule: str, record: Record, *nested: Record) -> str:
    r"""
    Return what must be said beside a rule's answer, if anything.

    EXAMPLES::

        sage: from sage_bethe_rc.io.tables import rule_mark
        sage: rule_mark("local", {"riggings": {"local": [[2, 0]], "kkr": [[2, 1]]}})
        '(differs from KKR)'
    """
    notes = ["undecided"] * (rule in record.get("undecided", ()))
    notes += ["differs from KKR"] * differs(rule, record, *nested)
    return f"({', '.join(notes)})" if notes else ""


def _levels(record: Record) -> list[tuple[str, Record]]:
    """Return the record as each level that has roots sees it, under a heading past SU(2)."""
    if not record.get("nested"):
        return [("", record)]
    levels = enumerate([record, *(record | level for level in record["nested"])], 1)
    return [(f"level {k}", level) for k, level in levels if level["roots"]] or [("", record)]


def _listing(level: Record) -> list[tuple[int, int]]:
    """Return the index of each root, with the length of the string that it begins, or else 0."""
    if level["strings"] is None:
        return [(k, 0) for k in range(len(level["roots"]))]
    return [(k, len(string) * (k == string[0])) for string in level["strings"] for k in string]


def _filling(record: Record, comma: str) -> list[str]:
    """Return the tableau or else the path, as ``state`` takes it, unless the word says all."""
    if record.get("tableau"):
        return ["tableau " + "/".join(",".join(map(str, row)) for row in record["tableau"])]
    if "path" in record and len(record["word"]) > record["length"]:
        return ["path " + json.dumps(record["path"], separators=(comma, ":"))]
    return []


def _marks(record: Record) -> list[str]:
    marks = [mark for mark in ("singular", "certified") if record[mark]]
    return marks + ["label presumed"] * ("label" in record)


def _answers(record: Record) -> dict[str, str]:
    """Return, under each rule's name, its riggings and any doubt about them."""
    riggings, answers = record["riggings"], {}
    for rule, name in _RULE_NAMES.items():
        if riggings[rule] is None and "nested" in record:
            continue
        mark = rule_mark(rule, record)
        answers[name] = rigged_text(riggings[rule], "not computed") + f"   {mark}" * bool(mark)
    return answers


def _cell(value: Any) -> str:
    """Return lists of any depth. Spaces part the items, so a number such as ``pi - 1`` has none."""
    if isinstance(value, list):
        return _bracketed(map(_cell, value))
    return "" if value is None else str(value).replace(" ", "")


def _bracketed(items: Iterable[object]) -> str:
    return f"[{' '.join(map(str, items))}]"
