r"""
The verdict on the conjecture for one chain, as a report in text and in HTML

EXAMPLES::

    sage: from sage_bethe_rc import check_conjecture
    sage: report = check_conjecture(13)
    sage: report.holds(), report.holds(rule="local")
    (False, True)
"""

from __future__ import annotations

import os
from dataclasses import asdict, dataclass
from html import escape
from textwrap import fill
from typing import TYPE_CHECKING, Any

from .._support.limits import checked_jobs, checked_truth
from .._support.progress import Display, showing
from .._support.wording import Paragraphs, true_signature
from ..io.catalogue import Catalogue
from ..io.records import chain_fields
from ..model import features
from ..model.chain import Chain
from ..model.configurations import Configuration, Partition
from ..model.sectors import Sector
from ..riggings.reading import LOCAL, PUBLISHED, RULE_NAMES
from ..solver.costs import check_certifiable
from ..spectrum.batch import rule_for
from ..spectrum.solved import SolvedSector
from ..spectrum.stream import Selection, Solutions
from .evidence import Evidence, gather
from .side_claims import CLAIMS, ClaimVerdict
from .tally import Counterexample, Tally

if TYPE_CHECKING:
    from ..proof.completeness import SectorCertificate

_WIDTH = 100
_SHOWN = 2
_OTHER_CHAINS = (
    "This is computed, not proved. The paper's rule and its side claims are for SU(2), spin 1/2."
)
_HEADS = "reached", "as KKR", "1-1"


@dataclass(frozen=True, repr=False)
class Report:
    r"""
    What :func:`check_conjecture` found: ``rules`` has a :class:`Tally` for each rule,
    and ``claims`` a :class:`ClaimVerdict` for each side claim.
    """

    sector: Sector
    rules: dict[str, Tally]
    claims: dict[str, ClaimVerdict]
    certificate: SectorCertificate | None

    def holds(self, rule: str | None = None) -> bool:
        """Return whether the rule is one-to-one, which is the paper's conjecture."""
        return self.rules[rule_for(self.sector.chain, rule)].is_one_to_one()

    def __bool__(self) -> bool:
        raise TypeError("a report is neither true nor false: ask holds(), or holds(rule=...)")

    def counterexamples(self, rule: str | None = None) -> list[Counterexample]:
        """Return the solutions on which the rule differs from KKR."""
        return list(self.rules[rule_for(self.sector.chain, rule)].counterexamples)

    def table(self) -> Paragraphs:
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
        rows = [_heads(self), *_cells(self)]
        widths = [max(map(len, column)) for column in zip(*rows)]
        indent, span = sum(widths[:3]) + 6, sum(widths[3:6]) + 6
        lines = [
            " " * indent + "".join(RULE_NAMES[rule].ljust(span) for rule in self.rules).rstrip()
        ]
        for first, *middle, last in rows:
            numbers = (cell.rjust(width) for cell, width in zip(middle, widths[1:]))
            lines.append("  ".join([first.ljust(widths[0]), *numbers, last]).rstrip())
        return Paragraphs("\n".join([*lines, *_key(self)]))

    def as_dict(self) -> dict[str, Any]:
        """Return everything, ready for JSON."""
        certified, chain = self.certificate is not None, self.sector.chain
        spins = [size / 2 for size in chain.boxes] if features.SPINS.serves(chain) else None
        selection = {"magnons": self.sector.magnons, "configuration": self.sector.configuration}
        return {
            "length": self.sector.length,
            **({} if features.PAPER_NOTATION.serves(chain) else {"su": chain.su, "spins": spins}),
            **chain_fields(chain),
            **{name: value for name, value in selection.items() if value is not None},
            "solutions": self.sector.count(),
            "certified": certified,
            "certificate": repr(self.certificate).splitlines() if certified else None,
            "rules": {rule: _tally_dict(tally, certified) for rule, tally in self.rules.items()},
            "claims": {
                name: {"holds": verdict.holds(), **asdict(verdict)}
                for name, verdict in self.claims.items()
            },
        }

    def __repr__(self) -> str:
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
        lines = [f"L{str(self.sector)[1:]}: {self.sector.count():,} solutions"]
        for rule, tally in self.rules.items():
            lines += [f"{RULE_NAMES[rule]} rule: {tally!r}", *_details(self.sector.chain, tally)]
        if not self.claims:
            return "\n".join([*lines, _OTHER_CHAINS])
        lines += ["Side claims", *(f"  {verdict!r}" for verdict in self.claims.values())]
        return "\n".join([*lines, fill(_standing(self), _WIDTH)])

    def _repr_html_(self) -> str:
        r"""
        Return the summary for a notebook, with the table folded beneath it.

        EXAMPLES::

            sage: from sage_bethe_rc import check_conjecture
            sage: check_conjecture(4)._repr_html_().count("<tr>")
            6
        """
        names = "".join(
            f'<th colspan="3">{name}</th>' for name in ("", *map(RULE_NAMES.get, self.rules))
        )
        rows = [f"<tr>{names}</tr>"] + [
            "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"
            for tag, cells in [("th", _heads(self)), *(("td", cells) for cells in _cells(self))]
        ]
        return (
            f"<pre>{escape(repr(self))}</pre><details><summary>By configuration</summary>"
            f"<table>{''.join(rows)}</table><p>{'<br>'.join(map(escape, _key(self)))}</p></details>"
        )


@true_signature
def check_conjecture(
    length: object = None,
    certify: bool = False,
    jobs: object = None,
    catalogue: str | os.PathLike[str] | None = None,
    *,
    stage: Display | None = None,
    magnons: object = None,
    configuration: object = None,
    spin: object = None,
    su: object = None,
    shape: object = None,
    sites: object = None,
    inhomogeneities: object = None,
    twist: object = None,
    weight: object = None,
) -> Report:
    r"""
    Test both rigging rules and the paper's side claims on every solution of a chain.

    INPUT:

    - ``length`` -- the number `N` of sites; it may be left out with ``sites``
    - ``certify`` -- ``True`` or ``False``: whether to prove in ball arithmetic all that the rules read
    - ``jobs`` -- the number of processes; by default one for each core
    - ``catalogue`` -- (optional) a directory that ``bethe-rc catalogue`` wrote, to read from
    - ``magnons``, ``configuration`` -- (optional) test only these solutions; a configuration
      chooses by the label, and so misses solutions of other labels whose strings give it
    - ``spin``, ``su``, ``sites``, ``inhomogeneities``, ``shape``, ``weight`` -- as for
      :class:`BetheSolutions`; on any other chain than the paper's only the local rule is tested
    - ``twist`` -- refused unless all its phases are equal: the rules have no meaning under a twist
    - ``stage`` -- (optional) opens a progress bar

    EXAMPLES::

        sage: from sage_bethe_rc import check_conjecture
        sage: check_conjecture(12)
        Length 12: 924 solutions
        Kirillov-Sakamoto rule: agrees with KKR on 924 of 924, reaches 924, is one-to-one
        local rule: agrees with KKR on 924 of 924, reaches 924, is one-to-one
        ...
        sage: check_conjecture(su=4, sites=[(1, 1), (1, 2), (3, 2)])
        Length 3, SU(4), sites (1x1, 1x2, 3x2): 7 solutions
        local rule: agrees with KKR on 7 of 7, reaches 7, is one-to-one
        ...
    """
    chain = Chain.of(length, spin, su, sites=sites, inhomogeneities=inhomogeneities, twist=twist)
    features.RULES.require(chain, "a rule that reads the roots")
    sector = Sector.checked(chain, magnons, configuration, shape=shape, weight=weight)
    jobs = checked_jobs(jobs)
    if checked_truth(certify, "certify, the second argument,"):
        check_certifiable(sector)
    with showing(stage):
        solutions: Solutions
        if catalogue is None:
            solutions = SolvedSector(sector, jobs, by_flip=False)
        else:
            solutions = Selection(Catalogue(catalogue), sector)
        certificate = solutions.certify(jobs=jobs) if certify else None
        evidence = gather(solutions, jobs)
    tallies = {rule: _tally(evidence, rule) for rule in evidence.counts}
    claims = CLAIMS if features.PUBLISHED_RULE.serves(sector.chain) else ()
    verdicts = {claim.__name__: claim(evidence) for claim in claims}
    return Report(sector, tallies, verdicts, certificate)


def _tally(evidence: Evidence, rule: str) -> Tally:
    count, chain = evidence.counts[rule], evidence.sector.chain
    cases = [
        Counterexample(rule, some, index, evidence.maxima)
        for some in count.listed
        for index in range(len(some))
    ]
    return Tally(
        {chain.unwrapped(nu): row for nu, row in count.rows(evidence.sector).items()},
        dict(sorted(count.causes.items(), key=lambda item: (-item[1], item[0]))),
        count.differing_otherwise,
        0 if rule == PUBLISHED else count.undecided,
        sorted(
            cases, key=lambda case: (chain.paths.magnons_of(chain.shape_of(case.word)), case.word)
        ),
    )


def _tally_dict(tally: Tally, certified: bool) -> dict[str, Any]:
    return {
        **asdict(tally.total()),
        "one_to_one": tally.is_one_to_one(),
        "differing": tally.differing,
        "differing_with_other_centres": tally.differing_with_other_centres,
        "undecided": tally.undecided,
        "causes": tally.causes,
        "configurations": [
            {"configuration": list(nu), **asdict(row), "one_to_one": row.is_one_to_one()}
            for nu, row in tally.rows.items()
        ],
        "counterexamples": [case.as_dict(certified) for case in tally.counterexamples],
    }


def _details(chain: Chain, tally: Tally) -> list[str]:
    lines = [f"  {tally.undecided:,} answers are only a best guess"] if tally.undecided else []
    if not tally.differing:
        return lines
    rows = tally.rows.items()
    failing = [_name(chain, nu) for nu, row in rows if row.agreeing < row.fermionic_count]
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


def _standing(report: Report) -> str:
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


def _heads(report: Report) -> tuple[str, ...]:
    fails = "fails" if report.claims else ""
    return ("configuration", "riggings", "solutions", *_HEADS * len(report.rules), fails)


def _cells(report: Report) -> list[tuple[str, ...]]:
    rows = []
    for nu, row in report.rules[LOCAL].rows.items():
        cells = [_name(report.sector.chain, nu), str(row.fermionic_count), str(row.solutions)]
        for tally in report.rules.values():
            own = tally.rows[nu]
            cells += [str(own.reached), str(own.agreeing), "yes" if own.is_one_to_one() else "no"]
        verdicts = enumerate(report.claims.values(), 1)
        rows.append((*cells, " ".join(str(k) for k, v in verdicts if nu in v.configurations)))
    return rows


def _key(report: Report) -> list[str]:
    return [f"{k}: {verdict.claim}" for k, verdict in enumerate(report.claims.values(), 1)]


def _name(chain: Chain, configuration: Configuration | Partition) -> str:
    return "/".join(f"({','.join(map(str, rows))})" for rows in chain.by_level(configuration))
