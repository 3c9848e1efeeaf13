r"""
A report as text and as HTML
"""

from __future__ import annotations

from html import escape
from textwrap import fill
from typing import Any

from .._support.wording import Paragraphs
from ..riggings.reading import LOCAL, RULE_NAMES
from .results import Results, Tally

_WIDTH = 100
_SHOWN = 2
_OTHER_CHAINS = (
    "This is computed, not proved. The paper's rule and its side claims are for SU(2), spin 1/2."
)
_HEADS = "reached", "as KKR", "1-1"


def summary_of(report: Results) -> str:
    r"""
    Return the report on one screen.

    EXAMPLES::

        sage: from sage_bethe_rc import check_conjecture
        sage: check_conjecture(9, certify=True)
        Length 9: 126 solutions
        Kirillov-Sakamoto rule: agrees with KKR on 124 of 126, reaches 124, is not one-to-one
          configurations that fail: (2,1)
          causes: odd vacancy number 2; with the other choice of tied centres 2 differ
          111122112: ...
        Theorem, by ball arithmetic: for length 9 the Kirillov-Sakamoto rule is not one-to-one...
    """
    lines = [f"L{str(report.sector)[1:]}: {report.sector.count():,} solutions"]
    for rule, tally in report.rules.items():
        lines += [f"{RULE_NAMES[rule]} rule: {tally!r}", *_details(tally)]
    if not report.claims:
        return "\n".join([*lines, _OTHER_CHAINS])
    lines += ["Side claims", *(f"  {verdict!r}" for verdict in report.claims.values())]
    return "\n".join([*lines, fill(_standing(report), _WIDTH)])


def table_of(report: Results) -> Paragraphs:
    r"""
    Return a line for each configuration, with the numbers of the side claims that fail in it.

    EXAMPLES::

        sage: from sage_bethe_rc import check_conjecture
        sage: check_conjecture(4).table()
                                            Kirillov-Sakamoto     local
        configuration  riggings  solutions  reached  as KKR  1-1  reached  as KKR  1-1  fails
        ()                    1          1        1       1  yes        1       1  yes
        (1)                   3          3        3       3  yes        3       3  yes
        (2)                   1          1        1       1  yes        1       1  yes
        (1,1)                 1          1        1       1  yes        1       1  yes
        ...
    """
    rows = [_heads(report), *_cells(report)]
    widths = [max(map(len, column)) for column in zip(*rows)]
    indent, span = sum(widths[:3]) + 6, sum(widths[3:6]) + 6
    lines = [" " * indent + "".join(RULE_NAMES[rule].ljust(span) for rule in report.rules).rstrip()]
    for first, *middle, last in rows:
        numbers = (cell.rjust(width) for cell, width in zip(middle, widths[1:]))
        lines.append("  ".join([first.ljust(widths[0]), *numbers, last]).rstrip())
    return Paragraphs("\n".join([*lines, *_key(report)]))


def html_of(report: Results) -> str:
    r"""
    Return the summary for a notebook, with the table folded beneath it.

    EXAMPLES::

        sage: from sage_bethe_rc import check_conjecture
        sage: check_conjecture(4)._repr_html_().count("<tr>")
        6
    """
    names = "".join(
        f'<th colspan="3">{name}</th>' for name in ("", *map(RULE_NAMES.get, report.rules))
    )
    rows = [f"<tr>{names}</tr>"] + [
        "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"
        for tag, cells in [("th", _heads(report)), *(("td", cells) for cells in _cells(report))]
    ]
    return (
        f"<pre>{escape(summary_of(report))}</pre><details><summary>By configuration</summary>"
        f"<table>{''.join(rows)}</table><p>{'<br>'.join(map(escape, _key(report)))}</p></details>"
    )


def _details(tally: Tally) -> list[str]:
    lines = [f"  {tally.undecided:,} answers are only a best guess"] if tally.undecided else []
    if not tally.differing:
        return lines
    failing = [_name(nu) for nu, row in tally.rows.items() if row.agreeing < row.fermionic_count]
    more = f" and {len(failing) - 6} more" if len(failing) > 6 else ""
    causes = ", ".join(f"{cause} {count:,}" for cause, count in tally.causes.items())
    otherwise = (
        f"with the other choice of tied centres {tally.differing_with_other_centres:,} differ"
    )
    firsts = list({case.cause: case for case in reversed(tally.counterexamples)}.values())
    return [
        *lines,
        f"  configurations that fail: {' '.join(failing[:6])}{more}",
        fill(
            f"causes: {causes}; {otherwise}", _WIDTH, initial_indent="  ", subsequent_indent="    "
        ),
        *(f"  {case!r}" for case in sorted(firsts, key=lambda case: len(repr(case)))[:_SHOWN]),
    ]


def _standing(report: Results) -> str:
    if report.certificate is None:
        return "This is computed, not proved: certifying proves all that the rules read."
    if not report.certificate.complete:
        return (
            "Each of these solutions is certified, with every J and sign. They were chosen by "
            "their labels, so it is not proved that no other has this configuration."
        )
    verb = "is" if report.holds() else "is not"
    return (
        f"Theorem, by ball arithmetic: for {report.sector} the Kirillov-Sakamoto "
        f"rule {verb} one-to-one, with the roots grouped into strings as they are here. The "
        "certificate covers every solution, J and sign, and that no solution is missing. It does "
        "not cover the word that a path was given, so agreement with KKR is only computed."
    )


def _heads(report: Results) -> tuple[str, ...]:
    fails = "fails" if report.claims else ""
    return ("configuration", "riggings", "solutions", *_HEADS * len(report.rules), fails)


def _cells(report: Results) -> list[tuple[str, ...]]:
    rows = []
    for nu, row in report.rules[LOCAL].rows.items():
        cells = [_name(nu), str(row.fermionic_count), str(row.solutions)]
        for tally in report.rules.values():
            own = tally.rows[nu]
            cells += [str(own.reached), str(own.agreeing), "yes" if own.is_one_to_one() else "no"]
        verdicts = enumerate(report.claims.values(), 1)
        rows.append((*cells, " ".join(str(k) for k, v in verdicts if nu in v.configurations)))
    return rows


def _key(report: Results) -> list[str]:
    return [f"{k}: {verdict.claim}" for k, verdict in enumerate(report.claims.values(), 1)]


def _name(configuration: tuple[Any, ...]) -> str:
    if configuration and isinstance(configuration[0], tuple):
        return "/".join(map(_name, configuration))
    return f"({','.join(map(str, configuration))})"
