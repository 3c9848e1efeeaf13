"""
From tokens to rows of complex numbers

An innermost list is a row as a line is, and a list of lists is a block as a paragraph is.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from .entries import (
    HEAD_ROWS,
    MAX_NESTING,
    Component,
    FileRow,
    Item,
    Number,
    Problem,
    Value,
    conjugate_share,
    real_part,
    whole_number,
)
from .tokens import COMPLEX_TYPE, Mark, Term, Token

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_Node = Value | FileRow | None
_SIGNS = {"": (1,), "+": (1,), "-": (-1,), "±": (1, -1), "∓": (-1, 1)}


@dataclass
class _Bracket:
    mark: Mark
    nodes: list[_Node] = field(default_factory=list)
    #: Where semicolons end the rows of a matrix, as in Julia.
    cuts: list[int] = field(default_factory=list)


class Nesting:
    """Takes the tokens of line after line, and gives each row when its brackets are closed."""

    def __init__(self) -> None:
        self._open = [_Bracket(Mark(0, ""))]
        self._terms: list[Term] = []

    def is_open(self) -> bool:
        """Return whether a bracket waits for its partner."""
        return len(self._open) > 1

    def feed(self, tokens: list[Token]) -> Iterator[FileRow | None]:
        """Yield the rows that a further line completes."""
        depth = len(self._open)
        for token in tokens:
            if isinstance(token, Term):
                self._terms.append(token)
                continue
            top = self._with_terms()
            if isinstance(token, Problem):
                top.nodes.append(token)
            elif token.symbol in _CLOSING:
                self._open.append(_Bracket(token))
                if len(self._open) > MAX_NESTING + depth:
                    del self._open[depth:]
                    reason = f"brackets are nested more than {MAX_NESTING} deep"
                    self._open[-1].nodes.append(Problem(token.line, reason))
                    break
            elif token.symbol == _CLOSING.get(top.mark.symbol):
                self._open.pop()
                self._open[-1].nodes += _closed(top)
            elif token.symbol in _CLOSING.values():
                top.nodes.append(
                    Problem(token.line, f"the bracket {token.symbol!r} closes nothing")
                )
            elif token.symbol == ";":
                top.cuts.append(len(top.nodes))
        top = self._with_terms()
        if not self.is_open():
            yield from _rows(top.nodes, is_line=True)
            top.nodes, top.cuts = [], []
        elif len(top.nodes) > HEAD_ROWS and isinstance(top.nodes[-1], FileRow | None):
            # A long list of lists is handed on before its end.
            for bracket in self._open:
                yield from (node for node in bracket.nodes if isinstance(node, FileRow | None))
                bracket.nodes = [None, *(n for n in bracket.nodes if isinstance(n, Value))]

    def finish(self) -> Iterator[FileRow | None]:
        """Yield what is left. A bracket without a partner spoils only its own line."""
        yield from _rows(self._open[0].nodes, is_line=True)
        for bracket in self._open[1:]:
            line, symbol, _ = bracket.mark
            yield FileRow(line, [Problem(line, f"the bracket {symbol!r} is never closed")])
            kept = [n for n in bracket.nodes if not (isinstance(n, Value) and n.line == line)]
            for _, nodes in groupby(kept, key=lambda node: node and node.line):
                yield from _rows(list(nodes), is_line=True)

    def _with_terms(self) -> _Bracket:
        if self._terms:
            self._open[-1].nodes += items_of(self._terms)
            self._terms = []
        return self._open[-1]


def joined(row: FileRow) -> Item | None:
    """Return a row of two real numbers as the root with these parts."""
    if len(row.values) != 2 or not (real := real_part(row.values[0])):
        return None
    imag = row.values[1]
    if isinstance(imag, Problem) or any(number.imag for number in imag.numbers):
        return None
    return Item(row.line, tuple(Number(real, number.real) for number in imag.numbers))


def _closed(bracket: _Bracket) -> list[_Node]:
    (line, symbol, name), nodes = bracket.mark, bracket.nodes
    values = [node for node in nodes if isinstance(node, Value)]
    if len(values) < len(nodes):
        couples = [node for node in nodes if isinstance(node, FileRow) and node.form == "couple"]
        # Sage lists the zeros of a polynomial as (root, 1).
        if len(couples) == len(nodes) and all(whole_number(c.values[1]) == 1 for c in couples):
            return [FileRow(line, [couple.values[0] for couple in couples], "list")]
        rows = _rows(nodes, is_line=False)
        return [*rows] if len(rows) == 1 and (values or symbol == "(") else [None, *rows, None]
    problems = [value for value in values if isinstance(value, Problem)]
    if symbol == "(" and (len(values) == 1 or (problems and len(values) < 4)):
        return [(problems or values)[0]]
    row = FileRow(line, values, "couple" if symbol == "(" and len(values) == 2 else "list")
    is_complex = re.fullmatch(COMPLEX_TYPE, name.lower()) and (symbol == "(" or name == "Complex")
    if is_complex and (root := joined(row)):
        return [root]
    runs = [values[a:b] for a, b in zip([0, *bracket.cuts], [*bracket.cuts, len(values)]) if a < b]
    if len(values) > len(runs) > 1:
        return [None, *(FileRow(run[0].line, run, "list") for run in runs), None]
    return [row]


def _rows(nodes: list[_Node], is_line: bool) -> list[FileRow | None]:
    """Return the rows of a line, or of a bracket that holds lists."""
    loose = [node for node in nodes if isinstance(node, Value)]
    lists = [node for node in nodes if isinstance(node, FileRow | None)]
    if not lists:
        return [FileRow(loose[0].line, loose)] if loose else []
    if loose or (is_line and len(lists) > 1):
        roots = [joined(n) if isinstance(n, FileRow) and n.form == "couple" else n for n in nodes]
        values = [root for root in roots if isinstance(root, Value)]
        if len(values) == len(nodes):
            return [FileRow(values[0].line, values, "couples")]
    if not loose or (loose == nodes[:1] and whole_number(loose[0]) is not None):
        return [None, *lists, None] if is_line and len(lists) > 1 else lists
    reason = "numbers stand beside a list, so it is unclear which are the roots"
    problems = {value.line: Problem(value.line, reason, is_ambiguous=True) for value in loose}
    problems |= {value.line: value for value in reversed(loose) if isinstance(value, Problem)}
    spoilt = [FileRow(line, [problem]) for line, problem in problems.items()]
    return [*spoilt, *(row for row in lists if not is_line)]


def items_of(terms: Sequence[Term]) -> list[Value]:
    """
    Return the values of terms that have no separator between them.

    ``1 -2i`` is one number to numpy and two in a list with spaces. Roots come with their
    conjugates, which tells the two apart.
    """
    groups = _grouped(terms, join_loose=True)
    loose = [group for group in groups if len(group) == 2 and _is_loose(group[1])]
    all_complete = all(len(group) == 2 for group in groups)
    for real, imag in loose:
        if imag.sign in "±∓" and (not all_complete or len(_SIGNS[real.sign]) == 2):
            reason = "a ± may join the number before it or start a new root: use commas"
            return [Problem(imag.line, reason, is_ambiguous=True)]
    joined = _items(groups)
    if loose and not all_complete:
        apart = _items(_grouped(terms, join_loose=False))
        if _share(apart) == 1 > _share(joined):
            return apart
    return joined


def _share(items: list[Value]) -> float:
    return conjugate_share(
        complex(number) for item in items if isinstance(item, Item) for number in item.numbers
    )


def _is_loose(term: Term) -> bool:
    """Return whether the sign leans on its own number, away from the one before."""
    return term.space_before and not term.space_after_sign


def _grouped(terms: Sequence[Term], join_loose: bool) -> list[list[Term]]:
    groups: list[list[Term]] = []
    for term in terms:
        last = groups[-1] if groups else []
        joins = len(last) == 1 and term.sign and last[0].is_imaginary != term.is_imaginary
        if joins and (not _is_loose(term) or (join_loose and term.is_imaginary)):
            last.append(term)
        else:
            groups.append([term])
    return groups


def _items(groups: list[list[Term]]) -> list[Value]:
    items: list[Value] = []
    for group in groups:
        first = group[0]
        starts_pair = first.sign in ("±", "∓") and first.is_imaginary and first.space_before
        if items and not (_is_loose(first) or starts_pair):
            reason = "two numbers are joined by a sign, and sums are not evaluated: use commas"
            items.append(Problem(first.line, reason, is_ambiguous=True))
        items.append(Item(first.line, _numbers(group)))
    return items


def _numbers(group: list[Term]) -> tuple[Number, ...]:
    reals: list[Component] = [Component()]
    imags: list[Component | None] = [None]
    for term in group:
        parts = [term.part if sign > 0 else -term.part for sign in _SIGNS[term.sign]]
        if term.is_imaginary:
            imags = [*parts]
        else:
            reals = parts
    if {term.sign for term in group} == {"±", "∓"}:
        return tuple(map(Number, reals, imags))
    return tuple(Number(real, imag) for real in reals for imag in imags)
