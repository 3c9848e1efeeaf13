r"""
Records as a table to read, as CSV and as LaTeX

A record without roots, which ``identify`` writes for a line that it turns down, has
a ``reason`` in their place.

EXAMPLES::

    sage: from sage_bethe_rc.formats.records import records_of
    sage: from sage_bethe_rc.formats.tables import TABLES
    sage: from sage_bethe_rc.spectrum.parts import solve_word
    sage: print(TABLES["table"]().rows(records_of(solve_word("111122112"), 6r)))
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

from ..riggings.reading import RULE_NAMES
from ..solver.routes import MAX_LENGTH_WITHOUT_SHORTCUT
from ..wording import complex_text, fraction_text, rigged_text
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

    With ``verdicts``, each record also has a ``line`` and a ``verdict``.
    """

    def __init__(self, verdicts: bool = False, longest: int = 0) -> None:
        self.verdicts, self.longest = verdicts, longest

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


class PlainTable(Format):
    """A paragraph for each solution, with a line for each root."""

    def row(self, record: Record) -> str:
        lines = []
        if self.verdicts:
            reason = f": {record['reason']}" if "reason" in record else ""
            lines.append(f"line {record['line']}: {record['verdict']}{reason}")
        if "word" in record:
            lines += [self._title(record), *self._roots(record), *self._riggings(record)]
        return "".join(f"{line.rstrip()}\n" for line in lines) + "\n"

    def _title(self, record: Record) -> str:
        facts = [f"energy {record['energy']}", f"momentum {record['momentum']}"]
        return "   ".join([record["word"], *facts, *_marks(record)])

    def _roots(self, record: Record) -> list[str]:
        roots = [complex_text(root, " ") for root in record["roots"]]
        roots = [root if root.startswith("-") else f" {root}" for root in roots]
        width = max(map(len, roots), default=0)
        lines = []
        for string in record["strings"]:
            for k in string:
                name = f"{len(string)}-string" if k == string[0] else ""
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

    def head(self) -> str:
        return self._line(self._columns())

    def row(self, record: Record) -> str:
        cells = {name: record.get(name, "") for name in self._columns()}
        if "reason" in record:
            reason = record["reason"]
            cells["reason"] = "'" * (reason.lstrip()[:1] in ("=", "+", "-", "@")) + reason
        if "word" in record:
            numbers = (fraction_text(number, "none") for number in record["quantum_numbers"])
            cells |= {
                "roots": _bracketed(f"{x}{'+' * (y[0] != '-')}{y}i" for x, y in record["roots"]),
                "quantum_numbers": _bracketed(numbers),
                "configuration": _bracketed(record["configuration"]),
                "undecided": " ".join(record.get("undecided", ())),
                "moved": _bracketed(record.get("moved", ())),
                **{name: json.dumps(record[name]) for name in ("singular", "certified")},
            }
            for rule, pairs in record["riggings"].items():
                cells[rule] = "" if pairs is None else f"[{rigged_text(pairs)}]"
        return self._line([cells[name] for name in self._columns()])

    def _columns(self) -> tuple[str, ...]:
        label = ("label",) * (self.longest > MAX_LENGTH_WITHOUT_SHORTCUT)
        if self.verdicts:
            return ("line", "verdict", *self._COLUMNS, "moved", "reason", *label)
        return (*self._COLUMNS, *label)

    def _line(self, cells: Iterable[Any]) -> str:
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
            title += [f"\\texttt{{{record['word']}}}", f"$E = {record['energy']}$"]
            title += [f"momentum {record['momentum']}", *_marks(record)]
            answers = _answers(record) if record["roots"] else {}
            lines = self._roots(record) + [
                self._across(f"{name}: {text.replace(',', ', ')}") for name, text in answers.items()
            ]
        return " \\\\*\n".join([self._across(", ".join(title)), *lines]) + " \\\\\n\\hline\n"

    def foot(self) -> str:
        return "\\end{longtable}\n"

    def _across(self, text: str) -> str:
        return f"\\multicolumn{{3}}{{p{{0.95\\linewidth}}}}{{\\raggedright {text}}}"

    def _roots(self, record: Record) -> list[str]:
        return [
            f"{len(string) if k == string[0] else ''} & ${complex_text(record['roots'][k], ' ')}$"
            f" & ${fraction_text(record['quantum_numbers'][k], '-')}$"
            for string in record["strings"]
            for k in string
        ]


TABLES = {"table": PlainTable, "jsonl": Format, "csv": CsvTable, "latex": LatexTable}


def latex_text(text: str) -> str:
    r"""
    Return any text so that LaTeX prints it and does not obey it.

    EXAMPLES::

        sage: from sage_bethe_rc.formats.tables import latex_text
        sage: print(latex_text(r"50% of \x_1"))
        50\% of \textbackslash{}x\_1
    """
    printable = " ".join(text.split()).encode("unicode_escape").decode().replace("\\\\", "\\")
    return printable.translate(_LATEX_ESCAPES)


def _marks(record: Record) -> list[str]:
    marks = [mark for mark in ("singular", "certified") if record[mark]]
    return marks + ["label presumed"] * ("label" in record)


def _answers(record: Record) -> dict[str, str]:
    """Return, under each rule's name, its riggings and any doubt about them."""
    riggings, answers = record["riggings"], {}
    for rule, name in _RULE_NAMES.items():
        notes = ["undecided"] * (rule in record.get("undecided", ()))
        notes += ["differs from KKR"] * (riggings[rule] not in (None, riggings["kkr"]))
        remark = f"   ({', '.join(notes)})" if notes else ""
        answers[name] = rigged_text(riggings[rule], "not computed") + remark
    return answers


def _bracketed(items: Iterable[Any]) -> str:
    return f"[{' '.join(map(str, items))}]"
