"""Requests that could be misread get the right answer, a warning or a quick error."""

import pickle
import warnings
from dataclasses import replace
from fractions import Fraction
from itertools import count, product, repeat

import numpy as np
import pytest
import transfer_matrix

from sage_bethe_rc import (
    BetheSolutions,
    InputError,
    PrecisionError,
    Sector,
    TooLargeError,
    algebra,
    check_conjecture,
    crossing_table,
    word_of_roots,
)
from sage_bethe_rc.model.configurations import configurations, partitions
from sage_bethe_rc.sage_library import QQ, RIF, RR, ComplexField, RealBallField, RealField

from sage.combinat.crystals import catalog as crystals
from sage.combinat.root_system.root_system import RootSystem

HALF = Fraction(1, 2)


@pytest.mark.parametrize(
    ("boxes", "su"),
    [
        ((1,) * 6, 2),
        ((2,) * 4, 2),
        ((3,) * 3, 2),
        ((2, 1, 3, 1), 2),
        ((1,), 3),
        ((1,) * 5, 3),
        ((1,) * 4, 4),
        ((2,) * 3, 3),
        ((2, 1, 3), 4),
    ],
)
def test_the_eigenvalues_are_those_of_the_transfer_matrix(boxes, su):
    solutions = list(BetheSolutions(len(boxes), spin=[m * HALF for m in boxes], su=su))
    for shape in {s.shape() for s in solutions}:
        ours = [s.transfer_eigenvalue() for s in solutions if s.shape() == shape]
        assert {p.base_ring() for p in ours} == {RR if su == 2 else ComplexField(53)}
        for u in 0.7, 0.3 + 0.2j:
            values = [np.polyval([complex(c) for c in reversed(list(p))], u) for p in ours]
            theirs = transfer_matrix.eigenvalues(boxes, (*shape, *[0] * (su - len(shape))), u)
            assert transfer_matrix.distance(np.array(values), theirs) < 1e-9


def test_both_parts_of_an_eigenvalue_have_every_bit():
    field = ComplexField(200)
    assert list(BetheSolutions(1, su=3)[0].transfer_eigenvalue(200)) == [field(0, -0.5), 3]
    # At u = i/2 the transfer matrix is i^N times the translation.
    for s in BetheSolutions(5, su=3):
        expected = field(0, 1) ** 5 * field.zeta(5) ** s.momentum()
        assert abs(s.transfer_eigenvalue(200)(field(0, 0.5)) - expected) < 2.0**-190


@pytest.mark.parametrize("coupling", [2.0, RR(2), RealField(10)(2), np.float32(2), RIF(2), 2j])
def test_an_inexact_coupling_costs_no_bits(coupling):
    field = RealField(120) if coupling != 2j else ComplexField(120)
    expected = field(coupling) * -(5 + RealField(200)(13).sqrt()) / 2
    s, unit = (BetheSolutions(6, coupling=g)("121212") for g in (coupling, 1))
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        for energy in s.energy(ring=field), s.energy(120), unit.energy(120, coupling):
            assert energy.parent() is field and abs(energy - expected) < QQ(2) ** -115


def test_a_rounded_coupling_is_taken_as_stored_and_says_so():
    s, exact = BetheSolutions(4, coupling=0.1)("1212"), -3 * QQ(Fraction(0.1))
    for keywords in {"prec": 120}, {"ring": RealField(120)}, {"ring": RealBallField(120)}:
        with pytest.warns(UserWarning, match="rounded to 53 bits"):
            assert abs(s.energy(**keywords) - exact) < QQ(2) ** -115


def test_an_interval_gives_only_the_bits_that_it_has():
    s = BetheSolutions(4)("1212")
    assert 2 <= s.energy(120, RIF(1, 1.001)).prec() <= 11
    with pytest.raises(PrecisionError, match="120 bits"):
        s.energy(coupling=RIF(1, 1.001), ring=RealField(120))
    with pytest.raises(PrecisionError, match="single digit"):
        s.energy(coupling=RIF(-1, 1))


@pytest.mark.parametrize("word", ["1111", "1112"])
def test_a_certificate_of_mixed_spins_has_no_energy_and_no_momentum(word):
    certificate = BetheSolutions(3, spin=[HALF, 1, HALF])(word).certify(100)
    older = replace(certificate, energy_per_coupling=certificate.radius(), momentum=0)
    for each in certificate, pickle.loads(pickle.dumps(older)):
        assert (each.energy, each.energy_per_coupling, each.momentum) == (None, None, None)
        assert each.is_within(100) and "energy" not in repr(each) and "momentum" not in repr(each)


@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize(("su", "before", "after"), [(2, "1211", "1121"), (3, "12311", "11231")])
def test_an_automaton_stands_for_its_present_state(su, before, after, periodic):
    solutions = BetheSolutions(len(before), su=su)
    automaton = solutions(before).box_ball(periodic)
    automaton.evolve(carrier_capacity=2)
    assert solutions(automaton).word() == after
    automaton.evolve(carrier_capacity=2, number=2)
    with pytest.raises(InputError, match="highest weight" if periodic else "has left"):
        solutions(automaton)


@pytest.mark.parametrize(("boxes", "su"), [((1,) * 4, 2), ((1,) * 4, 3), ((2, 1, 3), 3)])
def test_a_solution_goes_into_every_kind_of_path(boxes, su):
    solutions = BetheSolutions(len(boxes), spin=[m * HALF for m in boxes], su=su)
    classical, affine = ["A", su - 1], ["A", su - 1, 1]
    kinds = [
        lambda m: crystals.Tableaux(classical, shape=[m]) if m > 1 else crystals.Letters(classical),
        lambda m: crystals.Tableaux(classical, shape=[m]),
        lambda m: crystals.KirillovReshetikhin(affine, 1, m),
        lambda m: crystals.KirillovReshetikhin(affine, 1, m, model="KR"),
    ]
    for kind in kinds:
        first, *rest = map(kind, reversed(boxes))
        flat = crystals.TensorProduct(first, *rest)
        for paths in flat, crystals.TensorProduct(first, crystals.TensorProduct(*rest)):
            tops = {path for path in paths if path.is_highest_weight(list(range(1, su)))}
            assert {s.crystal_path(paths) for s in solutions} == tops
            assert all(
                solutions(s.crystal_path(paths)) == solutions(paths(s)) == s for s in solutions
            )
    for s in solutions:
        for label in s.kkr_rigged_configuration(), s.crystal_path():
            assert s.crystal_path(label.parent()) == label


def test_a_crystal_that_does_not_hold_the_label_is_refused():
    s, box, other = BetheSolutions(4)("1122"), *(crystals.Letters(["A", n]) for n in (1, 2))
    weight = RootSystem(["A", 1]).weight_lattice().fundamental_weight(1)
    row = crystals.Tableaux(["A", 1], shape=[2])
    wrong = [crystals.TensorProduct(*[box] * n) for n in (3, 5)]
    wrong += [crystals.TensorProduct(*[other] * 4), crystals.TensorProduct(row, box, box, box)]
    wrong += [crystals.TensorProduct(*[box] * 4, generators=[[box(1)] * 4])]
    for crystal in *wrong, crystals.RiggedConfigurations(4 * weight):
        for convert in crystal, lambda s, crystal=crystal: s.crystal_path(crystal):
            with pytest.raises(InputError):
                convert(s)
    for thing in box, crystals.infinity.Tableaux(["A", 1]), QQ, 4:
        with pytest.raises(InputError, match="tensor product"):
            s.crystal_path(thing)
    assert BetheSolutions(1)[0].crystal_path(box) == box(1)


@pytest.mark.parametrize("value", [2, 1, 0, "no", [4, 2]])
def test_a_switch_takes_only_a_truth_value(value):
    solutions = BetheSolutions(4)
    for call in lambda x: check_conjecture(4, x), lambda x: solutions.select(0, x):
        with pytest.raises(InputError, match="True or False"):
            call(value)
        assert call(np.False_) is not None


@pytest.mark.parametrize(
    "method", ["baxter_q", "baxter_p", "transfer_eigenvalue", "roots", "energy", "vector"]
)
def test_very_few_bits_get_a_warning(method):
    s = BetheSolutions(4)("1212")
    with pytest.warns(UserWarning, match="only 2 bits"):
        getattr(s, method)(2)
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        assert getattr(s, method)(10) and s.baxter_q(ring=RealField(4))


@pytest.mark.parametrize("su", [2, 3])
@pytest.mark.parametrize(
    "endless",
    [
        lambda: range(10**12),
        lambda: range(1, 10**30),
        lambda: repeat(1),
        lambda: repeat((2, 1)),
        lambda: [count(1)],
        lambda: [[repeat(1)]],
    ],
)
def test_a_huge_or_endless_list_is_refused(endless, su):
    solutions = BetheSolutions(4, su=su)
    calls = [solutions, solutions.from_word, solutions.from_riggings, solutions.rank]
    calls += [solutions.from_quantum_numbers, crossing_table]
    calls += [Sector.checked(4, su=su).chain.checked_word, Sector.checked(4, su=su).chain.word_of]
    calls += [lambda x: algebra.bethe_vector(4, x), lambda x: algebra.apply_monodromy("B", 1, x)]
    for make, name in product(
        (BetheSolutions, Sector.checked, check_conjecture), ("spin", "shape", "configuration")
    ):
        calls.append(lambda x, make=make, name=name: make(4, su=su, **{name: x}))
    for call in calls:
        with pytest.raises(InputError):
            call(endless())


def test_other_huge_requests_are_refused():
    with pytest.raises(TooLargeError, match="50,000 configurations"):
        BetheSolutions(24, su=9).configurations()
    with pytest.raises(TooLargeError, match="slice"):
        BetheSolutions(100)[5:]
    with pytest.raises(InputError, match="999 zeros"):
        BetheSolutions(12).from_roots(QQ["u"].gen() ** 999 - 1)


@pytest.mark.parametrize(("boxes", "su"), [((1,) * 7, 5), ((2, 1, 4, 2), 4), ((1,), 3)])
def test_the_search_for_configurations_misses_none(boxes, su):
    chain = Sector.checked(len(boxes), spin=[m * HALF for m in boxes], su=su).chain
    for counts in chain.magnon_range():
        admissible = [
            nu
            for nu in product(*map(partitions, counts))
            if all(chain.vacancy_number(nu, r, a) >= 0 for a in range(1, su) for r in nu[a - 1])
        ]
        assert list(configurations(chain.paths.factors, counts)) == admissible
        assert sum(map(chain.count_riggings, admissible)) == chain.count(counts)


def test_the_word_of_roots_needs_balls_of_spin_one_half():
    with pytest.raises(InputError, match="verdict_on"):
        word_of_roots([0.5])
    with pytest.raises(InputError, match="spins 1/2"):
        word_of_roots(BetheSolutions(3, su=3)("112").certify().roots)
