r"""
The verdict on the conjecture for one length

EXAMPLES::

    sage: from sage_bethe_rc import check_conjecture
    sage: report = check_conjecture(13)
    sage: report.holds(), report.holds(rule="local")
    (False, True)
"""

from __future__ import annotations

import os
from dataclasses import asdict
from typing import Any

from .._support.limits import checked_jobs, checked_truth
from .._support.progress import Display, showing
from .._support.wording import true_signature
from ..io.catalogue import Catalogue
from ..model import features
from ..model.sectors import Sector
from ..model.words import magnons_of
from ..riggings.reading import LOCAL, PUBLISHED, RULES
from ..solver.costs import check_certifiable
from ..spectrum.batch import rule_for, rules_of
from ..spectrum.solved import SolvedSector
from ..spectrum.stream import Selection, Solutions
from .evidence import Evidence, gather, local_count
from .results import Counterexample, Results, Tally
from .side_claims import CLAIMS
from .summary import html_of, summary_of, table_of


class Report(Results):
    r"""
    What :func:`check_conjecture` found: ``rules`` has a :class:`Tally` for each rule,
    and ``claims`` a :class:`ClaimVerdict` for each side claim.
    """

    def __bool__(self) -> bool:
        raise TypeError("a report is neither true nor false: ask holds(), or holds(rule=...)")

    def counterexamples(self, rule: str | None = None) -> list[Counterexample]:
        """Return the solutions on which the rule differs from KKR."""
        return list(self.rules[rule_for(self.sector.chain, rule)].counterexamples)

    def table(self) -> str:
        """Return the counts and verdicts of every configuration, as text."""
        return table_of(self)

    def as_dict(self) -> dict[str, Any]:
        """Return everything, ready for JSON."""
        certified, chain = self.certificate is not None, self.sector.chain
        spins = [size / 2 for size in chain.boxes]
        selection = {"magnons": self.sector.magnons, "configuration": self.sector.configuration}
        return {
            "length": self.sector.length,
            **({} if features.PAPER_NOTATION.serves(chain) else {"su": chain.su, "spins": spins}),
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
        return summary_of(self)

    def _repr_html_(self) -> str:
        return html_of(self)


@true_signature
def check_conjecture(
    length: Any,
    certify: bool = False,
    jobs: Any = None,
    catalogue: str | os.PathLike[str] | None = None,
    *,
    stage: Display | None = None,
    magnons: Any = None,
    configuration: Any = None,
    spin: Any = None,
    su: Any = None,
    shape: Any = None,
) -> Report:
    r"""
    Test both rigging rules and the paper's side claims on every solution of a chain.

    INPUT:

    - ``length`` -- the number `N` of sites
    - ``certify`` -- ``True`` or ``False``: whether to prove in ball arithmetic all that the rules read
    - ``jobs`` -- the number of processes; by default one for each core
    - ``catalogue`` -- (optional) a directory that ``bethe-rc catalogue`` wrote, to read from
    - ``magnons``, ``configuration`` -- (optional) test only these solutions; a configuration
      chooses by the label, and so misses solutions of other labels whose strings give it
    - ``spin``, ``su``, ``shape`` -- as for :class:`BetheSolutions`; on other spins and ranks only
      the local rule is tested
    - ``stage`` -- (optional) opens a progress bar

    EXAMPLES::

        sage: from sage_bethe_rc import check_conjecture
        sage: check_conjecture(12)
        Length 12: 924 solutions
        Kirillov-Sakamoto rule: agrees with KKR on 924 of 924, reaches 924, is one-to-one
        local rule: agrees with KKR on 924 of 924, reaches 924, is one-to-one
        ...
    """
    sector = Sector.checked(length, magnons, configuration, spin=spin, su=su, shape=shape)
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
        if PUBLISHED not in rules_of(sector.chain):
            evidence = Evidence(sector, {}, {LOCAL: local_count(solutions, jobs)})
            return Report(sector, {LOCAL: _tally(evidence, LOCAL)}, {}, None)
        evidence = gather(solutions, jobs)
    claims = {name: claim(evidence) for name, claim in CLAIMS.items()}
    return Report(sector, {rule: _tally(evidence, rule) for rule in RULES}, claims, certificate)


def _tally(evidence: Evidence, rule: str) -> Tally:
    count, chain = evidence.counts[rule], evidence.sector.chain
    cases = [
        Counterexample(rule, some, line, evidence.maxima)
        for some in count.listed
        for line in range(len(some))
    ]
    return Tally(
        {chain.unwrapped(nu): row for nu, row in count.rows(evidence.sector).items()},
        dict(sorted(count.causes.items(), key=lambda item: (-item[1], item[0]))),
        count.differing_otherwise,
        0 if rule == PUBLISHED else count.undecided,
        sorted(cases, key=lambda case: (magnons_of(chain.shape_of(case.word)), case.word)),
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
