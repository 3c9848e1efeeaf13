"""What the methods say, or refuse to say, with rectangles, places and twists."""

import re

import numpy as np
import pytest

from sage_bethe_rc import BetheSolutions
from sage_bethe_rc.errors import InputError

from sage.combinat.rigged_configurations.rigged_configurations import RiggedConfigurations
from sage.misc.sage_unittest import TestSuite as Suite
from sage.rings.complex_arb import CBF
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR

CHAINS = {
    "rectangles": {"su": 3, "sites": [(2, 1)] * 3},
    "places": {"length": 3, "inhomogeneities": [0, "1/5", "-1/10"]},
    "twisted": {"length": 3, "twist": "pi/3"},
    "partly twisted": {"su": 3, "sites": [(1, 1), (2, 1)], "twist": [1, 1, 0]},
}
#: For each method, the chains that refuse it.
REFUSED = {
    "shape": {"twisted", "partly twisted"},
    "strings": {"twisted", "partly twisted"},
    "spin": {"rectangles", "twisted", "partly twisted"},
    "tableau": {"rectangles", "twisted", "partly twisted"},
    "box_ball": {"rectangles", "partly twisted"},
    "flip": {"places", "twisted", "partly twisted"},
    "energy": {"places", "partly twisted"},
}


@pytest.mark.parametrize("name", CHAINS)
def test_a_method_is_refused_just_where_it_has_no_meaning(name):
    solutions = BetheSolutions(**CHAINS[name])
    s, refused = solutions[-1], set()
    for method in REFUSED:
        try:
            getattr(s, method)()
        except InputError:
            refused.add(method)
    assert refused == {method for method, names in REFUSED.items() if name in names}
    Suite(solutions).run(raise_on_failure=True)


def test_rectangles_have_a_shape_but_no_spins():
    solutions = BetheSolutions(**CHAINS["rectangles"])
    assert [s.shape() for s in solutions] == [[3, 3], [3, 2, 1], [3, 2, 1], [2, 2, 2]]
    with pytest.raises(InputError, match=r"unlike sites\(\)"):
        solutions.spins()


@pytest.mark.parametrize("name", ["twisted", "partly twisted"])
def test_under_a_twist_no_rule_can_be_named(name):
    solutions = BetheSolutions(**CHAINS[name])
    s = solutions[-1]
    for method in s.riggings, s.rigged_configuration, solutions.kostka_polynomial:
        assert method() == method("kkr")
        for rule in "local", "kirillov-sakamoto":
            with pytest.raises(InputError, match="KKR label is the answer"):
                method(rule)


def test_the_rule_gives_the_fermionic_formula_of_rectangles_backwards():
    # The three pairs of rectangles share 2, 1 and 1 boxes.
    crystal, shared = RiggedConfigurations(["A", 2, 1], [[2, 1], [2, 2], [1, 1]]), 4
    q, lattice = QQ["q"].gen(), crystal.weight_lattice_realization().classical()
    for a, b, c in {tuple(s.weight()) for s in BetheSolutions(crystal)}:
        weight = (a - b) * lattice.fundamental_weight(1) + (b - c) * lattice.fundamental_weight(2)
        sages = crystal.fermionic_formula(q, only_highest_weight=True, weight=weight)
        ours = BetheSolutions(crystal, weight=[a, b, c]).kostka_polynomial("local")
        assert ours == q**shared * sages(1 / q)


@pytest.mark.parametrize(
    ("phases", "angles", "is_real"),
    [
        ([1, -1], [1, -1], True),
        (["pi + 1", "pi - 1"], [np.pi + 1, np.pi - 1], True),
        ([1, 0], [1, 0], False),
        ([1, 1], [1, 1], False),
    ],
)
def test_the_eigenvalue_keeps_its_imaginary_part(phases, angles, is_real):
    solutions = BetheSolutions(3, twist=phases, inhomogeneities=[0, 1, -2], magnons=1)
    turns = np.exp(1j * np.array(angles))
    u, places = 0.25, np.array([0, 1, -2])
    for s in solutions:
        root, value = complex(s.roots()[0]), s.transfer_eigenvalue()
        terms = [(u - places + h).prod() * (u - root - 2 * h) / (u - root) for h in (0.5j, -0.5j)]
        assert abs(complex(value(u)) - np.dot(turns, terms)) < 1e-12
        assert (value.base_ring() is RR) == is_real


def test_a_coefficient_is_not_lost_for_being_as_small_as_the_phases():
    value = BetheSolutions(1, twist=["1e-60", "1e-60"])[0].transfer_eigenvalue()
    assert float(value[1].imag()) == pytest.approx(2e-60, rel=1e-14, abs=0)


@pytest.mark.parametrize("name", CHAINS)
def test_the_table_the_frame_and_the_balls_agree_with_the_solutions(name):
    pytest.importorskip("pandas")
    solutions = BetheSolutions(**CHAINS[name])
    lines = str(solutions.table()).splitlines()[2:]
    rows = solutions.dataframe().to_dict("records")
    for s, line, row in zip(solutions, lines, rows, strict=True):
        assert line.split()[0] == row["word"] == s.word()
        pairs = [s.riggings("kkr", level=k) for k in range(1, solutions.su())]
        label = "/".join(",".join(f"{a}:{b}" for a, b in level) for level in pairs)
        assert row["kkr"] == label and line.rstrip().endswith(label)
        assert np.allclose(row["roots"], np.array(s.roots(), complex))
        if not s.is_singular():
            assert np.allclose(row["roots"], np.array(s.roots(ring=CBF), complex))
        if solutions.su() > 2:
            weight = row["weight"] if "twisted" in name else (*row["shape"], 0, 0)[:3]
            assert list(weight) == s.weight()


def test_an_energy_that_cancels_is_zero_in_the_frame():
    pytest.importorskip("pandas")
    assert BetheSolutions(4, twist="pi/3", magnons=4).dataframe().energy.tolist() == [0]


def test_under_a_twist_the_text_has_every_root_and_only_the_label():
    s = BetheSolutions(**CHAINS["partly twisted"])("313")
    roots = [root for k in (1, 2) for root in s.roots(level=k)]
    for text in str(s._ascii_art_()), s._latex_():
        assert not re.search("string|rule|no rigged", text) and "KKR label" in text
        assert all(f"{float(root.real()):.8f}" in text for root in roots)
    assert str(RiggedConfigurations(["A", 2, 1], [[2, 1], [1, 1]])(s)[1]).strip() in str(
        s._ascii_art_()
    )
