"""Reports, counterexamples and the paper's side claims on every kind of chain."""

import json
import re
from fractions import Fraction
from functools import cache

import labels_by_sage as labels
import numpy as np
import physics_by_hand as physics
from kinds import On, members, only_spin_half, only_untwisted, row
from physics_by_hand import near
from written_solutions import assert_names_the_chain

import sage_bethe_rc
from sage_bethe_rc import (
    ClaimVerdict,
    Counterexample,
    Report,
    Row,
    Tally,
    check_conjecture,
    evidence_for,
)

NO_REPORT = only_untwisted("a rule that reads the roots")
NO_EVIDENCE = only_spin_half("the evidence on the paper's claims")


@cache
def report_on(kind, **choice):
    return check_conjecture(kind.length, jobs=1, **kind.options, **choice)


def sizes(kind):
    return {kind.as_held(nu): len(words) for nu, words in labels.by_configuration(kind).items()}


@row(
    *("check_conjecture", "Report", "Tally", "Row"),
    *members("Report", "sector rules claims certificate holds"),
    *members("Tally", "rows total is_one_to_one differing_with_other_centres undecided"),
    *members("Row", "fermionic_count solutions reached agreeing is_one_to_one"),
    refused=NO_REPORT,
)
def test_the_rules_hold_on_a_small_chain(kind):
    report, count = report_on(kind), len(labels.words(kind))
    assert isinstance(report, Report) and report.sector == kind.sector()
    assert list(report.rules) == kind.rules and report.certificate is None
    assert bool(report.claims) == kind.is_spin_half
    for rule, tally in report.rules.items():
        assert isinstance(tally, Tally) and report.holds(rule) and tally.is_one_to_one()
        assert tally.rows == {nu: Row(*[size] * 4) for nu, size in sizes(kind).items()}
        total = tally.total()
        assert {total.fermionic_count, total.solutions, total.reached, total.agreeing} == {count}
        assert total.is_one_to_one()
        assert tally.differing_with_other_centres == tally.undecided == 0


@row("Report.holds", refused=[NO_REPORT, only_spin_half("the Kirillov-Sakamoto rule")])
def test_the_papers_rule_holds(kind):
    assert report_on(kind).holds("kirillov-sakamoto")


@row("check_conjecture", refused=[NO_REPORT, only_spin_half("the certificate of a whole sector")])
def test_a_certified_report(kind):
    assert report_on(kind, certify=True).certificate.count == len(labels.words(kind))


@row("Report.table", refused=NO_REPORT)
def test_table(kind):
    lines = re.findall(r"^(\(\S*) +(\d+) +(\d+) +(\d+) +(\d+) +yes", report_on(kind).table(), re.M)
    expected = {
        "/".join(f"({','.join(map(str, rows))})" for rows in nu): [str(len(words))] * 4
        for nu, words in labels.by_configuration(kind).items()
    }
    assert {name: numbers for name, *numbers in lines} == expected


@row("Report.as_dict", refused=NO_REPORT)
def test_as_dict(kind):
    found = json.loads(json.dumps(report_on(kind).as_dict()))
    assert found["solutions"] == len(labels.words(kind))
    assert_names_the_chain(kind, found)
    expected = sorted(json.loads(json.dumps(list(sizes(kind).items()))))
    for rule in kind.rules:
        lines = found["rules"][rule]["configurations"]
        assert sorted([line["configuration"], line["agreeing"]] for line in lines) == expected


def misread(kind):
    """Return a chain, a report on some of it, and the words that must be its counterexamples."""
    if not kind.misread:
        return kind, report_on(kind), []
    larger, word = kind.larger()
    nu = larger.as_given(labels.configuration(larger, word))
    return larger, report_on(larger, configuration=nu), [word]


@row(
    *("Report.counterexamples", "Counterexample"),
    *members("Counterexample", "answer solution as_dict"),
    *members("Tally", "counterexamples causes differing"),
    refused=NO_REPORT,
)
def test_counterexamples(kind):
    larger, report, words = misread(kind)
    cases, tally = report.counterexamples(), report.rules[kind.rules[0]]
    assert set(words) <= {case.word for case in cases} and report.holds() == (not words)
    assert cases == tally.counterexamples
    assert len(cases) == tally.differing == sum(tally.causes.values())
    assert len(cases) == tally.total().fermionic_count - tally.total().agreeing
    for case in cases:
        assert isinstance(case, Counterexample)
        label, record = labels.label(larger, case.word), case.as_dict()
        assert case.solution() == larger.solutions()(case.word)
        answer = (case.answer(),) if kind.is_spin_half else case.answer()
        assert answer != label
        levels = [record, *record.get("nested", ())]
        for name, expected in ("kkr", label), (case.rule, answer):
            assert tuple(tuple(map(tuple, level["riggings"][name])) for level in levels) == expected
        roots = [[complex(float(x), float(y)) for x, y in level["roots"]] for level in levels]
        numbers = list(map(near, physics.quantum_numbers(larger, roots)))
        assert [level["quantum_numbers"] for level in levels] == numbers


@row(
    "Counterexample.working",
    refused=[
        NO_REPORT,
        On(
            lambda kind: kind.misread and not kind.is_spin_half,
            only_spin_half("the working of the rules").text,
        ),
    ],
)
def test_working(kind):
    larger, report, words = misread(kind)
    assert bool(report.counterexamples()) == bool(words)
    for case in report.counterexamples():
        shown = re.findall(r"J\(S\) = ([-\d/]+)", case.working())
        levels = [list(map(complex, case.solution().roots()))]
        strings = physics.strings(larger, case.word)[0]
        expected = [physics.string_number(larger, levels, 0, string) for string in strings]
        assert [float(Fraction(number)) for number in shown] == near(expected)


@cache
def evidence(kind):
    return evidence_for(kind.length_or_chain, jobs=1)


def assert_formula(kind, name, row, twice):
    """Assert the verdict on a formula for 2M, which gives None where it claims nothing."""
    verdict = getattr(sage_bethe_rc, name)(evidence(kind))
    maxima = {nu: M[row] for nu, M in physics.maxima(kind).items() if nu and twice(nu) is not None}
    tested = {nu: m for nu, m in maxima.items() if m is not None}
    assert verdict.tested == len(tested) > 0
    assert verdict.configurations == [nu for nu, m in tested.items() if 2 * m != near(twice(nu))]


def is_hook(nu):
    return len(nu) > 1 and nu[0] > nu[1] == 1


@row("evidence_for", "longest_row_maximum", refused=NO_EVIDENCE)
def test_longest_row_maximum(kind):
    def twice(nu):
        return (kind.length - len(nu) - max(1, sum(n > 1 for n in nu))) * nu[0]

    assert_formula(kind, "longest_row_maximum", 0, twice)


@row("shortest_row_maximum", refused=NO_EVIDENCE)
def test_shortest_row_maximum(kind):
    def twice(nu):
        return kind.length + nu[0] + nu[1] - 2 * len(nu) - 3 if is_hook(nu) else None

    assert_formula(kind, "shortest_row_maximum", 1, twice)


@row("amended_shortest_row_maximum", refused=NO_EVIDENCE)
def test_amended_shortest_row_maximum(kind):
    def twice(nu):
        return kind.length + nu[0] - len(nu) - 4 if is_hook(nu) else None

    assert_formula(kind, "amended_shortest_row_maximum", 1, twice)


@row("ordering_by_longest_string", refused=NO_EVIDENCE)
def test_ordering_by_longest_string(kind):
    verdict = sage_bethe_rc.ordering_by_longest_string(evidence(kind))
    few = {nu: words for (nu,), words in labels.by_configuration(kind).items() if 0 < len(nu) < 4}

    def is_out_of_order(first, second):
        same_top = labels.label(kind, first)[0][0] == labels.label(kind, second)[0][0]
        rise = physics.roots(kind, second)[0][0] - physics.roots(kind, first)[0][0]
        return same_top and rise.real > physics.TINY

    failing = {nu for nu, words in few.items() if any(map(is_out_of_order, words, words[1:]))}
    assert (verdict.tested, set(verdict.configurations)) == (len(few), failing)


@row(
    *("quantum_numbers_are_odd", "ClaimVerdict"),
    *members("ClaimVerdict", "claim tested cases failed counterexamples configurations holds"),
    refused=NO_EVIDENCE,
)
def test_quantum_numbers_are_odd(kind):
    verdict = sage_bethe_rc.quantum_numbers_are_odd(evidence(kind))

    def numbers(word, sign):
        (level,) = physics.quantum_numbers(kind, physics.roots(kind, word))
        return sorted(sign * j for j in level if j is not None)

    words = labels.words(kind)
    failing = [w for w in words if numbers(w, -1) != near(numbers(labels.flipped(kind, w), 1))]
    assert isinstance(verdict, ClaimVerdict) and "odd" in verdict.claim
    assert (verdict.tested, verdict.cases) == (len(words), "solutions")
    assert [case["word"] for case in verdict.counterexamples] == failing
    assert verdict.failed == len(failing)
    assert verdict.holds() == (not failing) == (not verdict.configurations)


@row("takahashi_numbers_round", "ClaimVerdict.remark", refused=NO_EVIDENCE)
def test_takahashi_numbers_round(kind):
    verdict, errors = sage_bethe_rc.takahashi_numbers_round(evidence(kind)), []
    for word in labels.words(kind):
        (exact,) = physics.takahashi_numbers(kind, word, physics.roots(kind, word))
        errors.append(abs(np.subtract(exact, physics.ideal_takahashi_numbers(kind, word))))
    worst = [error.max(initial=0) for error in errors]
    assert (verdict.tested, verdict.failed) == (len(worst), sum(error >= 0.5 for error in worst))
    assert f"worst {max(worst):.2f}" in verdict.remark
