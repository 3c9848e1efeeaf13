"""The parent and its elements, against Sage's KKR, Kostka-Foulkes and box-ball code."""

import io
import pickle
import random
import re
import subprocess
import sys
from contextlib import redirect_stdout
from fractions import Fraction
from pathlib import Path

import flint
import mpmath
import numpy as np
import pytest

from sage_bethe_rc import BetheSolutions, Chain
from sage_bethe_rc.errors import InputError, RuleError, RuleWarning, TooLargeError
from sage_bethe_rc.objects import solution as solution_module
from sage_bethe_rc.objects.box_ball import phase_shift, quantum_number_jump
from sage_bethe_rc.objects.crystals import rigged_configurations

from sage.combinat.sf.kfpoly import KostkaFoulkesPolynomial
from sage.misc.persist import loads
from sage.misc.randstate import set_random_seed
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer_ring import ZZ
from sage.rings.real_mpfr import RR


def sample(length, count, magnons=None):
    solutions, rng = BetheSolutions(length, magnons), random.Random(length)
    return [solutions[rng.randrange(solutions.cardinality())] for _ in range(count)]


def test_the_published_rule_is_sages_kkr_on_all_of_length_12(monkeypatch):
    # Iteration must use the shared tree, not one path for each solution.
    monkeypatch.setattr(solution_module, "solve_word", None)
    solutions = list(BetheSolutions(12))
    assert len(solutions) == 924
    for s in solutions:
        assert (
            s.rigged_configuration()
            == s.rigged_configuration("local")
            == s.kkr_rigged_configuration()
        )


def test_every_label_leads_back_to_its_solution():
    solutions = BetheSolutions(11)
    for s in sample(11, 30):
        labels = s.kkr_rigged_configuration(), s.tableau(), s.crystal_path(), s.word(), s
        assert [solutions(label) for label in labels] == [s] * 5


def test_unsorted_riggings_name_the_same_solution():
    crystal, solutions = rigged_configurations(Chain(8)), BetheSolutions(8)
    found = {
        solutions(crystal(partition_list=[[1, 1]], rigging_list=[x])) for x in ([0, 3], [3, 0])
    }
    assert found == {solutions.from_riggings([(1, 0), (1, 3)])}


def test_the_flip_is_sages_complement_of_the_riggings():
    solutions = BetheSolutions(10)
    for s in sample(10, 40):
        complement = s.rigged_configuration().complement_rigging()
        other = solutions(complement)
        assert other == s.flip() and other.rigged_configuration() == complement
        assert set(other.roots()) == {-root for root in s.roots()}


@pytest.mark.parametrize(
    "length, rule",
    [(8, "kirillov-sakamoto"), (10, "kirillov-sakamoto"), (9, "local"), (14, "local")],
)
def test_kostka_foulkes_polynomials(length, rule):
    for magnons in range(1, min(length // 2, 5) + 1):
        ours = BetheSolutions(length, magnons).kostka_polynomial(rule)
        shape = [length - magnons, magnons]
        assert ours == KostkaFoulkesPolynomial(shape, [1] * length, ours.parent().gen())


def test_kostka_polynomials_do_not_hide_a_failing_rule():
    with pytest.raises(RuleError, match="2:3/2"):
        BetheSolutions(9, 3).kostka_polynomial()
    with pytest.raises(RuleError, match="4:-1,2:0"):
        BetheSolutions(13, configuration=[4, 2]).kostka_polynomial()
    solutions = BetheSolutions(13, configuration=[5, 1])
    with pytest.warns(RuleWarning, match="on 20 of"):
        assert solutions.kostka_polynomial()(1) == solutions.cardinality()


def test_momentum_is_minus_the_cocharge():
    for s in sample(13, 40):
        assert (s.momentum() + s.rigged_configuration("local").cc()) % 13 == 0


def word_at(automaton, time):
    with redirect_stdout(io.StringIO()) as printed:
        automaton.print_state(time, vacuum_letter="1")
    return "".join(printed.getvalue().split())[::-1]


def test_solitons_are_the_strings():
    for s in sample(12, 6, magnons=5):
        solitons = re.findall("2+", word_at(s.box_ball(), 14))
        assert [len(soliton) for soliton in reversed(solitons)] == list(s.configuration())


def test_energies_of_the_carriers_give_the_configuration():
    for s in sample(12, 5, magnons=6):
        for capacity in (1, 2, 3):
            automaton = s.box_ball()
            automaton.evolve(carrier_capacity=capacity)
            loads = [
                list(carrier).count(carrier.parent().letters(2))
                for carrier in automaton.state_evolution(0)
            ]
            # The energy is the number of balls that the carrier picks up.
            energy = sum(after > before for after, before in zip(loads, loads[1:]))
            assert energy == sum(min(capacity, row) for row in s.configuration())


def test_time_evolution_moves_the_riggings_linearly():
    for s in sample(10, 5, magnons=4):
        automaton = s.box_ball()
        for time in (1, 2, 3):
            word = word_at(automaton, time)
            later = BetheSolutions(len(word)).from_word(word).kkr_rigged_configuration()[0]
            moved = sorted((row, rigging + time * row) for row, rigging in s.riggings())
            assert sorted(zip(later, later.rigging)) == moved


@pytest.mark.parametrize("longer, shorter", [(2, 1), (4, 1), (3, 2), (4, 2), (4, 3), (5, 2)])
def test_the_jump_at_a_crossing_and_the_phase_shift(longer, shorter):
    assert phase_shift(longer, shorter) == 2 * shorter
    assert quantum_number_jump(longer, shorter) == longer * shorter - 2 * shorter


def test_a_wrong_answer_is_returned_with_a_warning():
    s = BetheSolutions(13).from_word("1111112221222")
    with pytest.warns(RuleWarning, match="gives 5:1,1:6 .* label is 5:1,1:7"):
        assert list(s.rigged_configuration()[0].rigging) == [1, 6]


def test_the_published_rule_refuses_a_large_sector():
    s = BetheSolutions(40).from_riggings([(2, 3), *((1, k) for k in range(7))])
    with pytest.raises(TooLargeError, match='rule="local".*force=True'):
        s.rigged_configuration()
    assert "M is not computed" in s.explain()
    assert s.riggings("local") == list(Chain(s.length()).label(s.word()))


def test_the_published_rule_takes_on_a_small_sector_of_a_long_chain():
    s = BetheSolutions(200).ground_state()
    assert s.rigged_configuration() == s.kkr_rigged_configuration()


@pytest.mark.filterwarnings("ignore:the result has only 2 bits")
@pytest.mark.parametrize("prec", [2, 24, 53, 90, 300])
def test_each_part_of_each_root_has_its_bits(prec):
    for s in list(BetheSolutions(12, configuration=[3, 2, 1]))[8:12]:
        for root, sharper in zip(s.roots(prec), s.roots(prec + 200)):
            assert root.parent() is ComplexField(prec) and root == ComplexField(prec)(sharper)
        assert s.energy(prec) == s.energy(prec + 200).n(prec)


def test_global_precisions_are_left_alone():
    before = flint.ctx.prec, mpmath.mp.prec
    s = BetheSolutions(10).from_word("1112122122")
    s.roots(400), s.energy(500), s.explain(), s.certify(), s.vector(100)
    assert (flint.ctx.prec, mpmath.mp.prec) == before


def test_numbers_of_every_kind_are_accepted():
    for twelve in (ZZ(12), ZZ(24) / 2, RR(12), 12.0, np.int8(12), mpmath.mpf(12), Fraction(12)):
        assert BetheSolutions(twelve, configuration=np.array([1, 2, 3])) is BetheSolutions(
            12, 6, [3, 2, 1]
        )
    for half in (0.5, ZZ(1) / 2, Fraction(1, 2), mpmath.mpf(0.5)):
        assert BetheSolutions(4, coupling=half).ground_state().energy() == -1.5


@pytest.mark.parametrize(
    "request_, cause",
    [
        (lambda: BetheSolutions(0), "length must be between 1"),
        (lambda: BetheSolutions("twelve"), "whole number"),
        (lambda: BetheSolutions(6, 4), "between 0 and 3"),
        (lambda: BetheSolutions(6, configuration=[2, 2]), "admits at most 3"),
        (lambda: BetheSolutions(6, 2, [2, 1]), "3 cells, not 2"),
        (lambda: BetheSolutions(6, coupling=float("nan")), "coupling"),
        (lambda: BetheSolutions(4)("1221"), "not ballot"),
        (lambda: BetheSolutions(4)("112"), "3 letters"),
        (lambda: BetheSolutions(4)([[2, 1], [3, 4]]), "standard"),
        (lambda: BetheSolutions(4)(rigged_configurations(Chain(5)).module_generators[0]), r"\* 4"),
        (
            lambda: BetheSolutions(4)(rigged_configurations(Chain(4)).module_generators[0].f(1)),
            "rigging",
        ),
        (lambda: BetheSolutions(4)[0].roots(0), "precision"),
        (lambda: BetheSolutions(4)[0].rigged_configuration("best"), "rule must be"),
        (lambda: BetheSolutions(60).list(), "too many to list"),
        (lambda: BetheSolutions(60).kostka_polynomial(), "118,264,581,564,861,424 solutions"),
        (lambda: BetheSolutions(100).from_word("1122" * 25).roots(), "out of reach"),
    ],
)
def test_bad_input_names_its_cause(request_, cause):
    with pytest.raises(InputError, match=cause):
        request_()


def test_random_elements_obey_the_seed_and_reach_everything():
    solutions, draws = BetheSolutions(5), []
    for _ in range(2):
        set_random_seed(3)
        draws.append([solutions.random_element() for _ in range(100)])
    assert draws[0] == draws[1] and set(draws[0]) == set(solutions)


def test_the_ground_state_is_the_lowest():
    for solutions in map(BetheSolutions, (7, 8, 9, 9, 10), (None, None, 2, 3, 3)):
        assert solutions.ground_state().energy() == min(s.energy() for s in solutions)


def test_pickles_rest_on_the_word():
    s = BetheSolutions(12, configuration=[3, 2, 1], coupling=2)[5]
    size = len(pickle.dumps(s))
    s.roots(1000)
    copy = pickle.loads(pickle.dumps(s))
    assert len(pickle.dumps(s)) == size and copy == s and copy.parent() is s.parent()


def test_pickles_of_the_first_release_open():
    parent, s = loads((Path(__file__).parents[1] / "data/solutions_v1.sobj").read_bytes())
    assert parent is BetheSolutions(12, configuration=[3, 2, 1]) and s == parent[5]


def test_the_import_works_as_the_first_line(tmp_path):
    script = "from sage_bethe_rc import BetheSolutions\nprint(BetheSolutions(4)[5].configuration())"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, cwd=tmp_path)
    assert (done.stdout, done.stderr) == (b"[1, 1]\n", b"")
