"""The two rules: where they hold, where they fail, and that they see roots only."""

import ast
import json
import random
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

import sage_bethe_rc
from sage_bethe_rc import Chain, check_conjecture
from sage_bethe_rc.conjecture import side_claims
from sage_bethe_rc.conjecture.evidence import evidence_for
from sage_bethe_rc.model.sectors import Sector
from sage_bethe_rc.riggings.reading import LOCAL, PUBLISHED, read
from sage_bethe_rc.spectrum.parts import solve_spin_half
from sage_bethe_rc.spectrum.solved import SolvedSector

from sage.misc.persist import loads

HARD_CASES = [
    json.loads(line) for line in (Path(__file__).parents[1] / "data/hard_cases.jsonl").open()
]
PACKAGE = Path(sage_bethe_rc.__file__).parent


def test_the_rules_import_nothing_that_knows_a_word():
    allowed = {"_support", "errors", "numerics", "equations"}
    for path in (PACKAGE / "riggings").glob("*.py"):
        # The chain may be named as a type, since it is a field of the phases.
        source = path.read_text().replace(
            "if TYPE_CHECKING:\n    from ..model.chain import Chain", ""
        )
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.ImportFrom):
                assert "sage" not in (module := node.module or "")
                is_allowed = module == "model.reals" or module.split(".")[0] in allowed
                assert node.level < 2 or is_allowed, path


@pytest.mark.parametrize(
    "length, differing",
    [
        *((n, 0) for n in (*range(1, 9), 10, 11, 12)),
        (9, 2),
        (13, 30),
        (14, 95),
        (15, 276),
        (16, 1075),
    ],
)
def test_how_often_each_rule_differs_from_kkr(length, differing):
    report = check_conjecture(length)
    assert report.rules[PUBLISHED].differing == len(report.counterexamples()) == differing
    assert report.holds() == (not differing)
    assert report.holds(LOCAL) and not report.counterexamples(LOCAL)
    assert report.claims["quantum_numbers_are_odd"].holds()


@pytest.mark.parametrize("length", [17, 18])
def test_the_local_rule_holds_further(length):
    tally = check_conjecture(length).rules[LOCAL]
    assert (tally.differing, tally.undecided) == (0, 0)


@pytest.mark.parametrize("case", HARD_CASES, ids=lambda case: case["word"])
def test_the_local_rule_on_the_hard_cases(case):
    reading = solve_spin_half(case["word"]).reading
    assert [list(pair) for pair in reading.answer(LOCAL)] == case["kkr"]
    assert not reading.undecided[0]


@pytest.mark.parametrize(
    "word",
    [
        "11122122",  # a centre and a 1-string with the same J
        "11111222112212122",  # a quartet whose split is off by three
        "111111122221112222",  # a 5-string and a 3-string, entangled
        "111111222112121222",  # a quartet beside a real root that looks like a centre
        "111221212121211222",  # two 1-strings that are conjugates
    ],
)
def test_the_local_rule_on_awkward_groupings(word):
    assert solve_spin_half(word).reading.answer(LOCAL) == Chain(len(word)).label(word)


def test_an_answer_that_fits_no_rigged_configuration_is_undecided():
    phases = solve_spin_half("1112").phases
    phases.mean_quarters[0, 0] += 4
    reading = read(phases)[1]
    assert reading.undecided[0] and reading.answer(LOCAL) == ((1, 3),)


def test_the_order_of_the_roots_does_not_matter():
    rng = np.random.default_rng(5)
    for batch in SolvedSector(Sector.checked(14, 7), jobs=1).batches():
        shuffled = batch.phases.permuted(rng.random(batch.phases.roots.shape).argsort(axis=1))
        permutation, reading = read(shuffled)
        assert (shuffled.permuted(permutation).roots == batch.phases.roots).all()
        assert (reading.local == batch.reading.local).all()


def test_reached_counts_the_different_valid_answers():
    answers = set()
    for batch in SolvedSector(Sector.checked(14), jobs=1).batches():
        answers |= {batch.reading.answer(PUBLISHED, index) for index in range(len(batch))}
    valid = answers & set(map(Chain(14).label, Sector.checked(14).words()))
    for nu, row in check_conjecture(14).rules[PUBLISHED].rows.items():
        assert row.reached == sum(tuple(size for size, _ in answer) == nu for answer in valid)


def test_the_counterexamples_of_lengths_9_and_13():
    for case in check_conjecture(9).counterexamples():
        assert case.answer()[0] == (2, Fraction(3, 2)) and case.cause == "odd vacancy number"
    cases = check_conjecture(13).counterexamples()
    seen = {(case.answer()[0][0], case.cause, case.survives_other_centre) for case in cases}
    assert seen == {
        (4, "crossing", True),
        (5, "interleaved strings", False),
        (5, "shifted maximum", False),
    }


@pytest.mark.parametrize("length, differing", [(9, 2), (13, 10), (14, 95), (17, 2138)])
def test_how_often_the_published_rule_differs_with_the_other_centres(length, differing):
    assert check_conjecture(length).rules[PUBLISHED].differing_with_other_centres == differing


@pytest.mark.skipif(not find_spec("numpy._core"), reason="this numpy reads no arrays of numpy 2")
@pytest.mark.filterwarnings("ignore:.*has moved:DeprecationWarning")
@pytest.mark.parametrize("name", ["results_v1.sobj", "results_v2.sobj"])
def test_released_evidence_gives_the_verdicts_of_fresh_evidence(name):
    old = loads((Path(__file__).parents[1] / "data" / name).read_bytes())["evidence"]
    new = evidence_for(old.sector.length)
    assert old.measurements.keys() == old.places.keys() == set(new.sector.shapes())
    for claim in side_claims.CLAIMS:
        assert claim(old) == claim(new)


def test_the_formulas_for_the_maxima():
    for length in range(2, 16):
        evidence = evidence_for(length)
        assert side_claims.longest_row_maximum(evidence).holds() == (length <= 12)
        assert all(len(nu) > 2 for nu in side_claims.shortest_row_maximum(evidence).configurations)
        assert side_claims.amended_shortest_row_maximum(evidence).holds()


def test_the_flip_claim_can_fail():
    evidence = evidence_for(6)
    (measured,) = evidence.measurements[3, 3] = list(evidence.measurements[3, 3])
    measured.signature[0] += 1e-6
    assert side_claims.quantum_numbers_are_odd(evidence).failed == 1


def test_a_counterexample_to_the_ordering_is_one():
    verdict = side_claims.ordering_by_longest_string(evidence_for(12))
    assert verdict.failed
    for case in random.Random(0).sample(verdict.counterexamples, 3):
        first, second = case["words"]
        assert Chain(len(first)).label(first)[0] == Chain(len(second)).label(second)[0]
        assert Chain(len(first)).label(first) < Chain(len(second)).label(second)
        assert (
            solve_spin_half(first).phases.roots[0, 0].real
            < solve_spin_half(second).phases.roots[0, 0].real
        )
