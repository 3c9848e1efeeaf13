"""The Sage parent and element for other spins and ranks."""

import inspect
import pickle
import warnings
from contextlib import suppress
from fractions import Fraction

import pytest

import sage_bethe_rc.sage_library  # noqa: F401
from sage_bethe_rc import (
    BetheSolution,
    BetheSolutions,
    InputError,
    RuleError,
    RuleWarning,
    Sector,
    write_catalogue,
)
from sage_bethe_rc.pictures.scene import Line, Text

from sage.combinat.crystals.tensor_product import CrystalOfTableaux, TensorProductOfCrystals
from sage.combinat.rigged_configurations.rigged_configurations import RiggedConfigurations
from sage.combinat.sf.kfpoly import KostkaFoulkesPolynomial
from sage.misc.latex import latex
from sage.misc.sage_unittest import TestSuite as SageSuite
from sage.typeset.ascii_art import ascii_art

HALF = Fraction(1, 2)
CHAINS = [
    {"length": 4, "spin": 1},
    {"length": 5, "su": 3},
    {"length": 3, "su": 4, "spin": [1, HALF, 3 * HALF]},
    {"length": 3, "spin": [3 * HALF, HALF, HALF]},
]


@pytest.mark.parametrize(
    "arguments",
    [
        *CHAINS,
        {"length": 6, "su": 3, "shape": [2, 2, 2]},
        {"length": 6, "su": 3, "configuration": [[2, 1], [1]]},
    ],
)
def test_suite_passes(arguments):
    SageSuite(BetheSolutions(**arguments)).run(raise_on_failure=True, catch=False)


@pytest.mark.parametrize("chain", CHAINS)
def test_every_form_of_a_label_leads_back(chain):
    solutions = BetheSolutions(**chain)
    crystal = solutions[0].kkr_rigged_configuration().parent()
    assert BetheSolutions(crystal) is solutions
    assert {crystal(s) for s in solutions} == set(crystal.module_generators)
    for s in solutions:
        label = crystal(s)
        pairs = [list(zip(level, level.rigging)) for level in label]
        forms = [s.word(), s.tableau(), s.tableau().to_list(), s.crystal_path(), label, pairs]
        forms += [s.box_ball(), pickle.loads(pickle.dumps(s)), *pairs[: 3 - solutions.su() == 1]]
        assert [solutions(form) for form in forms] == [s] * len(forms)
        assert s.rigged_configuration() == label and s.shape() == s.tableau().shape()
        for level, rows in enumerate(label, 1):
            assert s.configuration(level=level) == list(rows)
            assert s.riggings(level=level) == pairs[level - 1]
            roots = s.roots(80, level=level)
            assert len(roots) == len(s.quantum_numbers(level=level)) == s.magnons(level=level)
            assert [z for string in s.strings(level=level) for z in string.roots(80)] == roots
            assert all(abs(s.baxter_q(80, level=level)(z)) < 1e-20 for z in roots)


def test_a_path_of_tableaux_names_a_solution():
    rows = [CrystalOfTableaux(["A", 2], shape=[size]) for size in (2, 1, 1)]
    paths = TensorProductOfCrystals(*rows).highest_weight_vectors()
    solutions = BetheSolutions(3, su=3, spin=[HALF, HALF, 1])
    assert sorted(map(solutions, paths)) == list(solutions)
    with pytest.raises(InputError, match="highest weight"):
        solutions(paths[0].f(1) or paths[0].f(2))


@pytest.mark.parametrize("chain", [*CHAINS, {"length": 4, "su": 3, "spin": 1}])
def test_the_roots_give_the_kostka_foulkes_polynomials(chain):
    whole = BetheSolutions(**chain)
    weight = sorted((int(2 * spin) for spin in whole.spins()), reverse=True)
    for shape in {s.shape() for s in whole}:
        ours = BetheSolutions(shape=shape, **chain).kostka_polynomial()
        assert ours == KostkaFoulkesPolynomial(shape, weight, ours.parent().gen())


def test_a_carrier_moves_each_soliton_by_its_length():
    s = BetheSolutions(4, su=3, spin=1)("11122312")
    automaton = s.box_ball()
    automaton.evolve(carrier_capacity=3)
    before, after = s.kkr_rigged_configuration(), automaton._states[-1].to_rigged_configuration()
    assert list(after[0].rigging) == [j + row for row, j in zip(before[0], before[0].rigging)]
    assert list(map(list, after)) == list(map(list, before))


def test_one_word_on_two_chains_is_two_solutions():
    plain, other = BetheSolutions(4)("1122"), BetheSolutions(2, spin=1)("1122")
    assert plain != other and other not in plain.parent() and plain not in other.parent()
    assert BetheSolutions(4, su=3)("1122") != plain
    with pytest.raises(InputError, match="is of length 2, spin 1"):
        plain.parent()(other)
    with pytest.raises(InputError, match="must belong"):
        plain.kkr_rigged_configuration().parent()(other)
    assert BetheSolutions(4, spin=HALF, su=2, shape=[2, 2]) is BetheSolutions(4, 2)


def test_what_is_for_spin_one_half_says_so():
    solutions = BetheSolutions(4, su=3)
    s = solutions("1122")
    calls = [s.vector, s.baxter_p, s.explain, s.plot_box_ball, solutions.maxima, solutions.certify]
    calls += [solutions.ground_state, lambda: solutions.from_roots([0.5, -0.5])]
    calls += [lambda: s.riggings("kirillov-sakamoto"), s.strings()[0].ideal_takahashi_number]
    for call in calls:
        with pytest.raises(InputError, match=r"only for the SU\(2\) chain of spins 1/2"):
            call()
    for method in "energy", "momentum":
        with pytest.raises(InputError, match="equal spins"):
            getattr(BetheSolutions(2, spin=[1, HALF])[1], method)()
    with pytest.raises(InputError, match="between 1 and 2"):
        s.roots(level=3)
    with pytest.raises(InputError, match="the crystal must be"):
        BetheSolutions(RiggedConfigurations(["C", 2, 1], [[2, 1], [1, 1]]))
    assert list(inspect.signature(BetheSolution.vector).parameters)[:2] == ["self", "prec"]


def test_a_disagreement_is_never_silent():
    for s in BetheSolutions(4, spin=3 * HALF, magnons=3):
        with warnings.catch_warnings(), suppress(RuleError, RuleWarning):
            warnings.simplefilter("error", RuleWarning)
            assert s.rigged_configuration() == s.kkr_rigged_configuration()


def test_a_picture_has_a_mark_and_a_diagram_for_each_level():
    s = BetheSolutions(8, su=4)([[1, 2, 5], [3, 6], [4, 8], [7]])
    shapes = s.plot()[0].scene.shapes
    outlines = [
        len(shape.points) - 2 for shape in shapes if isinstance(shape, Line) and shape.width == 1
    ]
    assert sorted(outlines) == [3] * (1 + 1) + [4] * (3 + 1)
    assert "level 3" in [shape.text for shape in shapes if isinstance(shape, Text)]
    assert "level 3" in str(ascii_art(s)) and "level 3" in latex(s)
    mixed = BetheSolutions(2, spin=[1, HALF])[1]
    assert "momentum" not in str(ascii_art(mixed)) + latex(mixed) + latex(mixed.parent())


def test_solutions_are_read_from_a_catalogue(tmp_path):
    write_catalogue(Sector.checked(6, su=3), tmp_path, jobs=1, part_size=8)
    stored = BetheSolutions(6, su=3, configuration=[[2, 1], [1]], catalogue=tmp_path)
    solved = BetheSolutions(6, su=3, configuration=[[2, 1], [1]])
    assert [s.roots(level=2) for s in stored] == [s.roots(level=2) for s in solved]
    assert stored.kostka_polynomial() == solved.kostka_polynomial()
