"""Every form in which Sage holds a label gives its own solution, and nothing else gives any."""

import gc
import random
import weakref

import numpy as np
import pytest

from sage_bethe_rc import BetheSolutions, Chain, check_conjecture
from sage_bethe_rc.errors import InputError
from sage_bethe_rc.identify import verdict_on
from sage_bethe_rc.objects.crystals import rigged_configurations

from sage.combinat.crystals import catalog as crystals
from sage.combinat.partition import Partition
from sage.combinat.rigged_configurations.rigged_configurations import RiggedConfigurations
from sage.combinat.tableau import Tableau
from sage.combinat.words.word import Word
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.rational_field import QQ

LETTERS = crystals.Letters(["A", 1])
BOXES = {
    "letters": LETTERS,
    "tableaux": crystals.Tableaux(["A", 1], shape=[1]),
    "KR crystals": crystals.KirillovReshetikhin(["A", 1, 1], 1, 1),
    "KR tableaux": crystals.KirillovReshetikhin(["A", 1, 1], 1, 1, model="KR"),
}


def path(boxes, letters):
    top = next(box for box in boxes if box.phi(1))
    factors = [top if letter == "1" else top.f(1) for letter in letters]
    return crystals.TensorProduct(*[boxes] * len(letters))(*factors)


def test_each_rigged_configuration_of_sage_goes_to_its_solution_and_back():
    solutions, crystal = BetheSolutions(8), rigged_configurations(Chain(8))
    paths = crystal.tensor_product_of_kirillov_reshetikhin_tableaux()
    for label in crystal.module_generators:
        s = solutions.from_riggings(label)
        assert s.rigged_configuration("local") == label == crystal(s)
        assert paths(s) == label.to_tensor_product_of_kirillov_reshetikhin_tableaux()
        assert s == solutions(label) == solutions(label[0]) == solutions.from_riggings(label[0])


def test_a_crystal_converts_whichever_parent_came_first_and_keeps_none_alive():
    crystal = RiggedConfigurations(["A", 1, 1], [[1, 1]] * 7)
    label = crystal(partition_list=[[2, 1]], rigging_list=[[1, 2]])
    assert label != 0 and crystal(label) is label
    for coupling in 101, 102:
        s = BetheSolutions(7, coupling=coupling)(label)
        assert label != s and crystal(s) == crystal.convert_map_from(s.parent())(s) == label
        with pytest.raises(TypeError, match="call the set"):
            s.parent().coerce(label)
    paths = crystals.TensorProduct(*[LETTERS] * 7)
    assert s.parent()(paths(s)) == s != paths(s) and paths(s) != s and s not in crystal
    parent = weakref.ref(s.parent())
    # Sage keeps its latest parents on purpose.
    for coupling in range(200, 500):
        s = BetheSolutions(7, coupling=coupling)(label)
    gc.collect()
    assert parent() is None


def test_no_class_of_sage_is_changed():
    for crystal in rigged_configurations(Chain(2)), crystals.TensorProduct(LETTERS, LETTERS):
        assert crystal(BetheSolutions(2)[1]).is_highest_weight([1])
        members = [member for base in type(crystal).__mro__ for member in vars(base).values()]
        assert not [m for m in members if "sage_bethe_rc" in str(getattr(m, "__module__", ""))]


def test_a_rigged_partition_is_a_label_only_where_there_is_one_level():
    solutions = BetheSolutions(3, spin=1)
    assert [solutions(s.kkr_rigged_configuration()[0]) for s in solutions] == list(solutions)
    solutions = BetheSolutions(3, su=3)
    for level in solutions("112").kkr_rigged_configuration():
        with pytest.raises(InputError, match="one level"):
            solutions(level)


@pytest.mark.parametrize("length", [2, 4, 8])
def test_riggings_tableaux_and_automata_lead_back(length):
    solutions = BetheSolutions(length)
    for s in solutions:
        labels = s.riggings(), s.riggings("local"), s.box_ball(), s.box_ball(periodic=True)
        labels += [list(row) for row in s.tableau()], list(s.tableau())
        assert [solutions(label) for label in labels] == [s] * 6


@pytest.mark.parametrize("boxes", BOXES.values(), ids=list(BOXES))
def test_tensor_products_are_read_as_sage_reads_them(boxes):
    solutions = BetheSolutions(6)
    for s in solutions:
        element = path(boxes, s.word()[::-1])
        assert element.is_highest_weight([1]) and solutions(element) == s
        if (lower := element.f(1)) is not None:
            with pytest.raises(InputError, match="not of highest weight"):
                solutions(lower)


def test_plain_words_and_pairs_may_come_in_any_container():
    solutions = BetheSolutions(5)
    s, letters = solutions.from_word("11212"), [1, 1, 2, 1, 2]
    words = 11212, tuple(letters), iter(letters), np.array(letters), Word(letters), vector(letters)
    assert [solutions(word) for word in words] == [s] * 6
    pairs = s.riggings()
    for given in np.array(pairs, int), matrix(pairs), zip(*zip(*pairs)):
        assert solutions.from_riggings(given) == s


@pytest.mark.parametrize(
    "request_",
    [
        lambda S: S(Partition([1, 1, 1, 1])),
        lambda S: S(QQ["u"]([1, 2, 1, 2])),
        lambda S: S(list(path(LETTERS, "1121"))),
        lambda S: S(path(crystals.Letters(["A", 2]), "1111")),
        lambda S: S(path(LETTERS, "111")),
        lambda S: S(crystals.Tableaux(["A", 1], shape=[4])[0]),
        lambda S: S(b"1212"),
        lambda S: S(None),
        lambda S: S(BetheSolutions(5)[1].kkr_rigged_configuration()[0]),
        lambda S: S.from_word(path(LETTERS, "1121")),
        lambda S: S.from_riggings(Tableau([[1, 2]])),
        lambda S: S.from_riggings([Partition([1, 1])]),
        lambda S: S.from_riggings({1: 0}),
        lambda S: S.from_roots(QQ["u, v"].gen(0) * QQ["u, v"].gen(1)),
        lambda S: S.from_roots(QQ["u"](0)),
        lambda S: S.from_roots(QQ["u"]([0, 0, 1])),
        lambda S: S.from_roots(QQ["u"]([QQ(1) / 2, 0, 1])),
        lambda S: BetheSolutions(8, configuration={2: 2}),
        lambda S: rigged_configurations(Chain(5))(S[3]),
        lambda S: RiggedConfigurations(["A", 2, 1], [[1, 1]] * 4)(S[3]),
    ],
)
def test_what_is_no_label_is_refused(request_):
    with pytest.raises(InputError):
        request_(BetheSolutions(4))


def test_a_polynomial_stands_for_its_zeros():
    solutions = BetheSolutions(8)
    for s in solutions:
        assert solutions.from_roots(s.baxter_q()) == s == solutions.from_roots(3 * s.baxter_q(24))
    for q in QQ["u"]([-1, 0, 12]), np.poly1d([12, 0, -1]), np.polynomial.Polynomial([-1, 0, 12]):
        assert BetheSolutions(4).from_roots(q).word() == "1212"


@pytest.mark.parametrize("sector", [{}, {"magnons": 3}, {"configuration": [2, 1]}], ids=str)
def test_sorting_follows_the_parent(sector):
    listed = list(BetheSolutions(8, **sector))
    assert sorted(random.Random(0).sample(listed, len(listed))) == listed
    assert max(listed) == listed[-1] and listed[0] <= listed[0] < listed[1]


def test_reports_and_verdicts_have_no_silent_truth_value():
    report = check_conjecture(9)
    for value in report, report.rules["local"], verdict_on([0.3], 4):
        with pytest.raises(TypeError, match="neither true nor false"):
            bool(value)
