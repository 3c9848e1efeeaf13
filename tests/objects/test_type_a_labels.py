"""Every element of Sage's crystals of type A is the label of one solution, and back."""

import pickle
import pickletools
from itertools import product

import pytest

from sage_bethe_rc import BetheSolutions, Chain
from sage_bethe_rc.errors import InputError, TooLargeError
from sage_bethe_rc.model.parameters import OTHER_MODELS

from sage.combinat.crystals import catalog as crystals
from sage.combinat.rigged_configurations.rigged_configurations import RiggedConfigurations
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

#: The rank, and the factors in Sage's order.
CRYSTALS = [(1, [[1, 1], [1, 2], [1, 1]]), (2, [[2, 2], [1, 2]]), (3, [[1, 1], [2, 2]])]


def crystal_of(rank, factors):
    return RiggedConfigurations(["A", rank, 1], factors)


def distinct(rank):
    return list(range(rank, -1, -1))


def tableaux_of(path):
    return [factor.to_tableau().to_list() for factor in reversed(path)]


def pairs_of(label):
    return [list(zip(level, level.rigging)) for level in label]


def test_sages_first_example_is_one_set_however_it_is_asked_for():
    crystal = crystal_of(3, [[3, 2], [1, 2], [1, 1]])
    solutions = BetheSolutions(su=4, sites=[(1, 1), (1, 2), (3, 2)])
    assert solutions is BetheSolutions(crystal)
    assert solutions is BetheSolutions(crystal.tensor_product_of_kirillov_reshetikhin_tableaux())
    assert solutions is BetheSolutions(crystal.tensor_product_of_kirillov_reshetikhin_crystals())
    assert set(map(crystal, solutions)) == set(crystal.module_generators)
    assert BetheSolutions(crystal, twist=[3, 2, 1, 0]).cardinality() == 10 * 10 * 4


def test_the_accessors_are_exact_and_give_the_set_back():
    places, phases = [0.1, QQ(-1) / 3], [2, "1/2", -1]
    solutions = BetheSolutions(
        crystal_of(2, [[2, 1], [1, 3]]), inhomogeneities=places, twist=phases
    )
    assert solutions.sites() == [(1, 3), (2, 1)]
    assert solutions.inhomogeneities() == [QQ(1) / 10, QQ(-1) / 3]
    assert [phase.parent() for phase in solutions.twist()] == [QQ] * 3
    given = {
        name: getattr(solutions, name)() for name in ("su", "sites", "inhomogeneities", "twist")
    }
    assert BetheSolutions(**given) is solutions


def test_irrational_numbers_come_back_as_expressions():
    pi = pytest.importorskip("sage.symbolic.constants").pi
    solutions = BetheSolutions(2, twist=pi / 3, inhomogeneities=[ZZ(8).sqrt() - 1, pi])
    assert solutions.twist() == [pi / 6, -pi / 6]
    assert solutions.inhomogeneities() == [2 * ZZ(2).sqrt() - 1, pi]


def test_other_models_are_refused_and_a_misspelt_keyword_is_pythons_error():
    for name in OTHER_MODELS:
        with pytest.raises(InputError, match="closed and isotropic"):
            BetheSolutions(4, **{name: 1})
    with pytest.raises(TypeError, match="unexpected keyword argument 'twsit'"):
        BetheSolutions(4, twsit=1)
    with pytest.raises(InputError, match="a crystal fixes"):
        BetheSolutions(crystal_of(1, [[1, 1]]), sites=[(1, 1)])
    with pytest.raises(InputError, match="must be RiggedConfigurations"):
        BetheSolutions(RiggedConfigurations(["D", 4, 1], [[2, 1]]))


@pytest.mark.parametrize(("rank", "factors"), CRYSTALS)
def test_each_element_goes_to_its_solution_and_back_in_every_form(rank, factors):
    crystal = crystal_of(rank, factors)
    solutions, found = BetheSolutions(crystal, twist=distinct(rank)), []
    paths = crystal.tensor_product_of_kirillov_reshetikhin_tableaux()
    affine = crystal.tensor_product_of_kirillov_reshetikhin_crystals()
    parts = [crystals.Tableaux(["A", rank], shape=[s] * r) for r, s in factors]
    classical = crystals.TensorProduct(*parts)
    for path in paths:
        label, rows = path.to_rigged_configuration(), tableaux_of(path)
        in_affine = affine(*(factor.to_kirillov_reshetikhin_crystal() for factor in path))
        in_classical = classical(*(part(rows=own) for part, own in zip(parts, rows[::-1])))
        s = solutions(rows)
        assert s.word() == "".join(str(x) for site in rows for row in site for x in row)
        for form in label, path, in_affine, in_classical:
            assert solutions(form) == s and form.parent()(s) == form
        assert s == solutions.from_riggings(pairs_of(label)) == solutions(pairs_of(label))
        assert s.crystal_path() == path
        assert s.kkr_rigged_configuration() == s.rigged_configuration() == label
        assert [s.riggings(level=k + 1) for k in range(rank)] == pairs_of(label)
        assert [s.configuration(level=k + 1) for k in range(rank)] == list(map(list, label))
        assert s.weight() == list(path.classical_weight().to_vector())
        found.append(s)
    assert sorted(found) == list(solutions)


@pytest.mark.parametrize(("twist", "walls"), [(None, [1, 2]), ([1, 1, 0], [1]), ([1, 0, 0], [2])])
def test_a_label_that_is_not_highest_is_sent_to_a_twist(twist, walls):
    crystal = crystal_of(2, [[2, 1], [1, 2]])
    solutions = BetheSolutions(crystal, twist=twist)
    for label in crystal:
        path = label.to_tensor_product_of_kirillov_reshetikhin_tableaux()
        for form in label, path, pairs_of(label), tableaux_of(path):
            if path.is_highest_weight(walls):
                assert crystal(solutions(form)) == label
            else:
                with pytest.raises(InputError, match="a twist with distinct phases would reach"):
                    solutions(form)


def test_only_the_riggings_of_sages_elements_are_taken():
    crystal = crystal_of(1, [[1, 1]] * 4)
    solutions, taken = BetheSolutions(crystal, twist=1), set()
    for pairs in product(product(range(1, 4), range(-4, 3)), repeat=2):
        try:
            taken.add(crystal(solutions(pairs)))
        except InputError as error:
            assert "would reach" not in str(error)
    assert taken == {label for label in crystal if len(label[0]) == 2}


def test_a_path_of_other_rectangles_is_refused():
    solutions = BetheSolutions(crystal_of(2, [[2, 1], [1, 2]]), twist=distinct(2))
    other = crystal_of(2, [[1, 2], [2, 1]])
    paths = other.tensor_product_of_kirillov_reshetikhin_tableaux()
    for label in other.module_generators[0], paths[0], tableaux_of(paths[0]), [[[1, 1]]]:
        with pytest.raises(InputError):
            solutions(label)
    for crystal in other, paths:
        with pytest.raises(InputError, match=r"\[\[2, 1\], \[1, 2\]\]"):
            crystal(solutions[0])


@pytest.mark.parametrize(("rank", "factors"), CRYSTALS[:2])
def test_the_operators_are_those_of_sages_rigged_configurations(rank, factors):
    crystal = crystal_of(rank, factors)
    solutions = BetheSolutions(crystal, twist=distinct(rank))
    for s, i, name in product(solutions, range(rank + 1), "ef"):
        ours, theirs = getattr(s, name)(i), getattr(crystal(s), name)(i)
        assert (ours and crystal(ours)) == theirs
        assert (ours and ours.promotion()) == getattr(s.promotion(), name)((i + 1) % (rank + 1))


def test_an_operator_leaves_its_sector_for_the_whole_chain_and_keeps_the_coupling():
    sector, whole = (
        BetheSolutions(3, su=3, twist=[2, 1, 0], coupling=2, weight=w) for w in ([1, 1, 1], None)
    )
    s = sector("123")
    assert s.promotion().parent() is sector
    assert sector("213").f(1).parent() is whole and sector("213").f(1).e(1) in sector
    for index in -1, 3, 0.5:
        with pytest.raises(InputError, match="index of an operator"):
            s.e(index)


@pytest.mark.parametrize("twist", [None, [1, 1, 0], [1, 1, 1]])
def test_the_operators_need_distinct_phases(twist):
    s = BetheSolutions(2, su=3, twist=twist)("12")
    assert s.weight() == [1, 1, 0]
    for request in lambda: s.e(2), lambda: s.f(2), s.promotion:
        with pytest.raises(InputError, match="distinct phases"):
            request()


@pytest.mark.parametrize("is_twisted", [False, True])
def test_the_kostka_polynomial_of_labels_is_sages_fermionic_formula_backwards(is_twisted):
    # The three pairs of rectangles share 2, 2 and 1 boxes.
    crystal, shared = crystal_of(2, [[2, 2], [1, 2], [2, 1]]), 5
    twist, q = distinct(2) if is_twisted else None, QQ["q"].gen()
    formula = crystal.fermionic_formula(q, only_highest_weight=not is_twisted)
    weights = {tuple(s.weight()) for s in BetheSolutions(crystal, twist=twist)}
    assert len(weights) == len(formula)
    for a, b, c in weights:
        solutions = BetheSolutions(crystal, twist=twist, weight=[a, b, c])
        lattice = formula.parent().basis().keys()
        sages = formula[
            (a - b) * lattice.fundamental_weight(1) + (b - c) * lattice.fundamental_weight(2)
        ]
        assert solutions.kostka_polynomial("kkr") == q**shared * sages(1 / q)
    with pytest.raises(TooLargeError, match="labels"):
        BetheSolutions(20, twist=1).kostka_polynomial()


def test_a_pickle_names_the_whole_chain_by_public_calls():
    keywords = [
        {},
        {"twist": "pi/3"},
        {"twist": 1},
        {"twist": [1, 1]},
        {"inhomogeneities": [0, 0.1]},
    ]
    sets = [BetheSolutions(2, **given) for given in keywords]
    sets.append(BetheSolutions(2, twist="sqrt(2)", configuration=[1], coupling=2))
    sets += [BetheSolutions(su=3, sites=sites) for sites in ([(2, 1)], [(1, 1)] * 2)]
    assert len({solutions("12") for solutions in sets}) == len(sets)
    for solutions in sets:
        stored = pickle.dumps(solutions("12"))
        assert pickle.loads(stored).parent() is solutions
        texts = [text for _, text, _ in pickletools.genops(stored) if isinstance(text, str)]
        assert not [text for text in texts if text.startswith("sage_bethe_rc.model")]
    assert BetheSolutions(Chain(2, twist=1)) is sets[2]
    with pytest.raises(InputError, match="is of length 2, twist 1"):
        sets[1](sets[2]("12"))
