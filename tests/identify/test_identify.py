"""Verdicts on rounded roots."""

import cmath
import csv
import os
import pickle
import random
from itertools import permutations

import mpmath
import numpy as np
import pytest
from flint import ctx
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from sage_bethe_rc import Chain
from sage_bethe_rc.cli import main
from sage_bethe_rc.errors import InputError
from sage_bethe_rc.identify import naming, search, verdict, verdict_on, word_of_values
from sage_bethe_rc.identify.findings import Examiner
from sage_bethe_rc.identify.rounded import RoundedRoots, distance, matching
from sage_bethe_rc.io.reader import read_file, read_text
from sage_bethe_rc.model.sectors import Sector
from sage_bethe_rc.solver import kernel

seeded = settings(
    max_examples=40,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
needs_kernel = pytest.mark.skipif(not kernel.name(), reason="slow without the kernel")

VARIABLES = {
    "half": lambda z: z,
    "double": lambda z: 2 * z,
    "imaginary": lambda z: 1j * z,
    "momentum": lambda z: -1j * cmath.log((z + 0.5j) / (z - 0.5j)),
}


def findings_in(root_file, length=None, convention="half"):
    examiner = Examiner.of(length, convention)
    return examiner.findings(examiner.reading_of(root_file))


def doubles_of(word):
    return naming.doubles_of(Chain(len(word)), word)


def rounded(roots, places):
    return [f"{z.real:.{places}f}{z.imag:+.{places}f}i" for z in map(complex, roots)]


@st.composite
def words(draw, shortest, longest):
    length = draw(st.integers(shortest, longest))
    sector = Sector(length, draw(st.integers(1, length // 2)))
    return sector.unrank(draw(st.integers(0, sector.count() - 1)))


@seeded
@given(words(2, 22 if kernel.name() else 10), st.integers(4, 12), st.data())
def test_rounded_roots_in_any_order_give_their_word(word, places, data):
    given_roots = data.draw(st.permutations(rounded(doubles_of(word), places)))
    assert word_of_values(given_roots, len(word)) == word


@seeded
@given(words(4, 18 if kernel.name() else 10), st.sampled_from([3e-5, 3e-4j, -2e-3]))
def test_a_root_that_is_off_by_more_than_its_digits_is_not_snapped(word, shift):
    roots = doubles_of(word)
    roots[-1] += shift
    assert verdict_on(rounded(roots, 6), len(word)).kind == "not a solution"
    assert word_of_values(rounded(roots, 6), len(word), tolerance=1.1 * abs(shift)) == word


@seeded
@given(words(2, 20 if kernel.name() else 10), st.integers(2, 9))
def test_the_quick_test_never_rules_out_a_solution(word, places):
    roots = RoundedRoots.of_text(", ".join(rounded(doubles_of(word), places)), len(word))
    assert roots.may_solve() and roots.has_lattice_momentum()
    assert roots.possible_lengths([len(word)]) == [len(word)]


def test_newton_names_a_whole_sector_as_the_search_does(monkeypatch):
    monkeypatch.setattr(search, "is_quick", lambda sector: False)
    monkeypatch.setattr(search, "table_if_cheap", lambda sector: None)
    for word in Sector(9, 3).words():
        assert word_of_values(rounded(doubles_of(word), 4), 9) == word


@pytest.mark.parametrize("proposal", [None, ((2, 0), (1, 0))])
def test_the_word_does_not_rest_on_the_local_rule(monkeypatch, proposal):
    monkeypatch.setattr(search, "is_quick", lambda sector: False)
    monkeypatch.setattr(search, "table_if_cheap", lambda sector: None)
    monkeypatch.setattr(naming, "local_rigged", lambda phases: proposal)
    monkeypatch.setattr(naming, "guessed_word", lambda roots: None)
    assert word_of_values("±i/2, 0.8660", 9) == "111122112"


@needs_kernel
@pytest.mark.parametrize(
    "word",
    [
        "1" * 15 + "2" * 15,
        "111211111221112122211221111211",
        "1111111111111111111221",
        "12" * 100,
        Chain(200).word_of(((2, 97),)),
        Chain(100).word_of(((3, 20), (2, 50), (1, 7))),
        Chain(100).word_of(((4, 44), (2, 46))),
    ],
    ids=[
        "one string",
        "nearly equal roots",
        "collapsed",
        "real",
        "string near 0",
        "dilute",
        "one centre",
    ],
)
def test_long_chains_are_not_enumerated(monkeypatch, word):
    monkeypatch.setattr(search, "is_quick", lambda sector: False)
    monkeypatch.setattr(search, "table_if_cheap", lambda sector: None)
    monkeypatch.setattr(search, "table_of", None)
    assert word_of_values(rounded(doubles_of(word), 4), len(word)) == word


@pytest.mark.parametrize("name", VARIABLES)
def test_conventions_are_read_and_suggested(name):
    word = "11211222"
    values = rounded(map(VARIABLES[name], doubles_of(word)), 5)
    assert word_of_values(values, 8, name) == word
    other = verdict_on(values, 8, "double" if name == "half" else "half")
    assert other.kind == "not a solution" and f"convention {name!r}" in other.reason


@pytest.mark.parametrize("name", VARIABLES)
def test_a_finding_is_saved_in_every_convention(name):
    text = ", ".join(rounded(map(VARIABLES[name], doubles_of("11211222")), 5))
    (finding,) = findings_in(read_text(f"[{text}]"), Chain(8), name)
    again = pickle.loads(pickle.dumps(finding))
    assert again == finding and again.verdict.word == "11211222"
    assert again.verdict.given.convention is finding.verdict.given.convention


def test_one_magnon_has_the_momentum_of_a_plane_wave():
    word = word_of_values([2 * np.pi * 3 / 7], 7, "momentum")
    assert doubles_of(word) == pytest.approx([0.5 / np.tan(3 * np.pi / 7)])
    assert word_of_values([-2 * np.pi * 4 / 7], 7, "momentum") == word
    assert "infinity" in verdict_on([0], 7, "momentum").reason


@pytest.mark.parametrize("asked", [6, 10])
def test_another_length_is_suggested(asked):
    assert verdict_on(rounded(doubles_of("11211222"), 5), asked).reason.endswith("fit N = 8")


@pytest.mark.parametrize(
    "values, length, tolerance, kind, cause",
    [
        ("±i/2", 5, None, "unphysical", "Nepomechie-Wang"),
        ("±i/2", 101, None, "unphysical", "Nepomechie-Wang"),
        ("0.25", 4, 0.3, "ambiguous", "2 solutions, 1112 and 1121"),
        ("±i/2", 5, 0.33, "ambiguous", "an unphysical singular one"),
        ("0.3", 3, None, "ambiguous", "one decimal"),
        ("0.10, 0.21, 0.33, 0.45, 0.61", 200, None, "ambiguous", "too rough"),
        ("0.5, 0.5", 4, None, "not a solution", "no solution"),
        ("0.3170+0.5025i, 0.3170+0.5025i", 5, None, "not a solution", "conjugate"),
        ("0.5, 0, -0.5", 4, None, "not a solution", "at most 2"),
        ("0.28867", 3, 1e-7, "not a solution", "nearest solution, 112"),
        ("0.288675334", 3, None, "not a solution", "1e-07 is allowed"),
        ("0.5, x", 4, None, "unreadable", "'x'"),
    ],
)
def test_what_is_not_physical_says_why(values, length, tolerance, kind, cause):
    with pytest.raises(InputError, match=f"^{kind}: .*{cause}"):
        word_of_values(values, length, tolerance=tolerance)


def test_no_more_than_seven_places_are_asked_by_default():
    assert word_of_values(["0.28867518888888"], 3) == "112"


def test_lost_zeros_and_mixed_accuracy():
    assert word_of_values("0.4368854, -0.045", 5) == word_of_values("0.44, -0.0450286", 5)


def test_a_small_root_does_not_make_a_round_one_rough():
    assert word_of_values([-0.0157 + 0.5j, -0.0157 - 0.5j], 200) == Chain(200).word_of(((2, 97),))


def test_a_fine_tolerance_looks_at_every_digit():
    with mpmath.workdps(60):
        root = 1 / mpmath.sqrt(12)
        assert word_of_values([root], 3, tolerance=1e-50) == "112"
        assert verdict_on([root + mpmath.mpf("1e-45")], 3, tolerance=1e-50).kind == "not a solution"


def test_the_vacuum_and_the_global_precision():
    before = ctx.prec, mpmath.mp.prec
    assert word_of_values([], 3) == "111"
    assert word_of_values(np.array([0.5j, -0.5j], np.complex64), 40).count("2") == 2
    assert (ctx.prec, mpmath.mp.prec) == before


@pytest.mark.parametrize(
    "arguments", [(0,), (4, "k"), (4, "half", 0), (4, "half", "x"), (4, "half", float("nan"))]
)
def test_bad_arguments(arguments):
    with pytest.raises(InputError, match="must be"):
        verdict_on([0.5], *arguments)


@pytest.mark.parametrize(
    "text, length, expected",
    [
        ("0.43689\n-0.04503", 5, [(1, "physical")]),
        ("0.68819\n0.33333\n0.16246", 5, [(1, "physical"), (2, "not a solution"), (3, "physical")]),
        ("0.41234\n0.91234", 4, [(1, "not a solution")]),
        ("-0.52501 -0.12947 0.12947\n0.52501", 8, [(1, "physical")]),
    ],
)
def test_the_equations_decide_between_layouts(text, length, expected):
    found = findings_in(read_text(text), length)
    assert [(finding.line, finding.verdict.kind) for finding in found] == expected


@seeded
@given(st.lists(st.booleans(), min_size=16, max_size=16), st.randoms(use_true_random=False))
def test_matching_agrees_with_trying_every_permutation(cells, random):
    allowed = np.array(cells).reshape(4, 4)
    found = matching(np.array([random.random() for _ in cells]).reshape(4, 4), allowed)
    possible = [list(p) for p in permutations(range(4)) if allowed[range(4), p].all()]
    assert found in possible if possible else found is None


@needs_kernel
@pytest.mark.parametrize("length, magnons", [(12, 5), (12, 6), (14, 6), (22, 2)])
def test_solutions_lie_further_apart_than_fine_boxes_are_wide(length, magnons):
    roots = search.table_of(Sector(length, magnons)).roots
    for index, solution in enumerate(roots):
        others = np.delete(roots, index, axis=0)
        others = others[distance(solution, others) < 1]
        radii = search._safe_radii(solution, Chain(length))[:, None]
        gaps = abs(others[:, None, :] - solution[:, None]) / radii
        assert (np.maximum(gaps.min(axis=1), gaps.min(axis=2)).max(axis=1) > 2).all()


@needs_kernel
@pytest.mark.skipif("BETHE_RC_PUBLIC_TABLE" not in os.environ, reason="needs the public table")
def test_every_row_of_the_public_table():
    path = os.environ["BETHE_RC_PUBLIC_TABLE"]
    with open(path, encoding="utf-8") as file:
        kinds = [row["kind"] for row in csv.DictReader(x for x in file if not x.startswith("#"))]
    verdicts = [finding.verdict for finding in findings_in(read_file(path))]
    right = {"unphysical": "unphysical", "spurious": "not a solution"}
    assert [found.kind for found in verdicts] == [right.get(kind, "physical") for kind in kinds]
    every_word = [word for n in range(2, 13) for word in Sector(n).words() if "2" in word]
    assert sorted(found.word for found in verdicts if found.word) == sorted(every_word)


@needs_kernel
def test_a_long_file_gets_the_records_that_its_rows_get_alone(tmp_path, capsys, monkeypatch):
    sector, generator = Sector(17, 7), random.Random(0)
    words = [sector.unrank(generator.randrange(sector.count())) for _ in range(40)]
    rows = [", ".join(rounded(doubles_of(word), 6)) for word in words]
    (tmp_path / "roots").write_text("\n".join([*rows, "0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.712345"]))

    def output(solves_sector):
        monkeypatch.setattr(search, "_tables", search.Recent(9))
        monkeypatch.setattr(search, "_NEWTON_COST", 1000 * solves_sector)
        monkeypatch.setattr(search, "QUICK_SECONDS", 0)
        assert main(["identify", str(tmp_path / "roots"), "--length", "17", "--format", "csv"]) == 1
        assert bool(search.table_if_cheap(sector)) == solves_sector
        return capsys.readouterr().out

    assert output(True) == output(False) != ""


def test_a_file_with_most_numbers_of_magnons_has_its_chain_solved_once(monkeypatch):
    monkeypatch.setattr(search, "_tables", search.Recent(9))
    sectors = Sector(11).by_shape()
    search.prepare_tables(dict.fromkeys(sectors[3:], 1000))
    tables = list(map(search.table_if_cheap, sectors))
    assert {table.solved.sector for table in tables} == {Sector(11)}
    for sector, table in zip(sectors[1:], tables[1:]):
        assert sorted(table.words.astype(str)) == list(sector.words())
        assert distance(doubles_of(table.words[-1].decode()), table.roots[-1]) < 1e-12


def test_a_matching_is_found_whenever_there_is_one():
    generator = np.random.default_rng(0)
    for _ in range(300):
        costs = generator.random((3, 4))
        allowed = costs < generator.random()
        possible = [list(p) for p in permutations(range(4), 3) if allowed[range(3), p].all()]
        assert matching(costs, allowed) in (possible or [None])


def test_no_other_length_is_tried_for_a_repeated_root(monkeypatch):
    bare, lengths = verdict.bare_verdict, set()
    monkeypatch.setattr(
        verdict, "bare_verdict", lambda z, asked: lengths.add(asked.chain.length) or bare(z, asked)
    )
    assert verdict_on("0.125, 0.125, 0.125", 8).kind == "not a solution"
    assert lengths == {8}
