"""``BetheSolution`` and ``BetheString`` on every kind of chain: labels, roots and numbers."""

import re
from fractions import Fraction
from functools import cache

import labels_by_sage as labels
import numpy as np
import physics_by_hand as physics
from kinds import (
    members,
    only_distinct_phases,
    only_multiplets,
    only_rows,
    only_spin_half,
    only_su2,
    only_symmetric,
    only_tableaux,
    only_uniform,
    only_untwisted,
    row,
)
from physics_by_hand import floats, near
from transfer_matrix import distance

from sage_bethe_rc import BetheString

from sage.dynamics.cellular_automata.solitons import (
    PeriodicSolitonCellularAutomata,
    SolitonCellularAutomata,
)
from sage.misc.persist import dumps, loads
from sage.rings.complex_mpfr import ComplexField
from sage.rings.qqbar import QQbar

NO_STRINGS = only_untwisted("strings()")
NO_PUBLISHED_RULE = [
    only_untwisted("a rule that reads the roots"),
    only_spin_half("the Kirillov-Sakamoto rule"),
]


@cache
def each(kind):
    """Return each word with its solution, which keeps its roots for the next row."""
    S = kind.solutions()
    return [(word, S(word)) for word in labels.words(kind)]


def roots_of(kind, s):
    return [list(map(complex, s.roots(level=a))) for a in kind.levels]


def each_string(kind):
    """Yield each string with its word, its level from 0, its place there, and its indices."""
    for word, s in each(kind):
        for a, expected in enumerate(physics.strings(kind, word)):
            for k, pair in enumerate(zip(s.strings(level=a + 1), expected, strict=True)):
                yield pair[0], word, a, k, pair[1]


@row(*members("BetheSolution", "word length magnons weight"))
def test_the_word(kind):
    for word, s in each(kind):
        assert (s.word(), s.length(), loads(dumps(s))) == (word, kind.length, s)
        assert s.weight() == list(labels.path(kind, word).classical_weight().to_vector())
        counts = labels.counts(kind, labels.shape(kind, word))
        assert tuple(s.magnons(level=a) for a in kind.levels) == counts


@row("BetheSolution.shape", refused=only_multiplets("shape()"))
def test_shape(kind):
    for word, s in each(kind):
        assert s.shape() == list(filter(None, labels.shape(kind, word)))


@row("BetheSolution.tableau", refused=only_tableaux("tableau()"))
def test_tableau(kind):
    for word, s in each(kind):
        assert s.tableau() == labels.tableaux(kind)[word]


@row(
    "BetheSolution.spin",
    refused=[only_multiplets("the total spin"), only_su2("the total spin is for SU(2)")],
)
def test_spin(kind):
    for word, s in each(kind):
        assert 2 * s.spin() == word.count("1") - word.count("2")


@row("BetheSolution.crystal_path", "BetheSolution.kkr_rigged_configuration")
def test_sages_labels(kind):
    for word, s in each(kind):
        assert s.crystal_path() == labels.path(kind, word)
        rigged = labels.rigged(kind, word)
        assert s.kkr_rigged_configuration() == s.crystal_path(labels.crystal(kind)) == rigged


def assert_operator(kind, ours, theirs):
    for word, s in each(kind):
        for i in range(kind.su):
            found, expected = ours(s, i), theirs(labels.rigged(kind, word), i)
            assert (found is None) == (expected is None)
            assert found is None or labels.rigged(kind, found.word()) == expected


@row("BetheSolution.e", refused=only_distinct_phases("e()"))
def test_e(kind):
    assert_operator(kind, lambda s, i: s.e(i), lambda rigged, i: rigged.e(i))


@row("BetheSolution.f", refused=only_distinct_phases("f()"))
def test_f(kind):
    assert_operator(kind, lambda s, i: s.f(i), lambda rigged, i: rigged.f(i))


@row("BetheSolution.promotion", refused=only_distinct_phases("promotion()"))
def test_promotion(kind):
    for word, s in each(kind):
        assert s.promotion().word() == labels.promoted(kind, word)


@row("BetheSolution.configuration", "BetheSolution.riggings", "BetheSolution.rigged_configuration")
def test_the_rules_give_sages_kkr(kind):
    for word, s in each(kind):
        found = tuple(tuple(s.configuration(level=a)) for a in kind.levels)
        assert found == labels.configuration(kind, word)
        for rule in None, *kind.rules, "kkr":
            assert s.rigged_configuration(rule) == labels.rigged(kind, word)
            pairs = tuple(tuple(s.riggings(rule, level=a)) for a in kind.levels)
            assert pairs == labels.label(kind, word)


@row("BetheSolution.riggings", refused=only_untwisted("a rule that reads the roots"))
def test_the_local_riggings(kind):
    for word, s in each(kind):
        assert tuple(s.riggings("local")) == labels.label(kind, word)[0]


@row("BetheSolution.riggings", refused=NO_PUBLISHED_RULE)
def test_the_papers_riggings(kind):
    for word, s in each(kind):
        assert tuple(s.riggings("kirillov-sakamoto")) == labels.label(kind, word)[0]


@row("BetheSolution.rigged_configuration", refused=NO_PUBLISHED_RULE)
def test_the_papers_rigged_configuration(kind):
    for word, s in each(kind):
        assert s.rigged_configuration("kirillov-sakamoto") == labels.rigged(kind, word)


@row("BetheSolution.explain", refused=only_spin_half("explain()"))
def test_explain(kind):
    for word, s in each(kind):
        text, levels = str(s.explain()), physics.roots(kind, word)
        shown = [float(Fraction(number)) for number in re.findall(r"J\(S\) = ([-\d/]+)", text)]
        strings = physics.strings(kind, word)[0]
        assert shown == near([physics.string_number(kind, levels, 0, each) for each in strings])
        riggings = list(map(int, re.findall(r"local: .*rigging (\d+)", text)))
        assert riggings == labels.rigged(kind, word)[0].rigging


@row("BetheSolution.box_ball", refused=only_rows("the box-ball system"))
def test_box_ball(kind):
    automata = {False: SolitonCellularAutomata, True: PeriodicSolitonCellularAutomata}
    for word, s in each(kind):
        for periodic, automaton in automata.items():
            found = s.box_ball(periodic)
            assert type(found) is automaton
            assert found == automaton(labels.sites(kind, word)[::-1], kind.su)


@row("BetheSolution.flip", refused=only_symmetric("the flip"))
def test_flip(kind):
    for word, s in each(kind):
        assert s.flip().word() == labels.flipped(kind, word)
        for ours, theirs in zip(roots_of(kind, s.flip()), physics.roots(kind, word)):
            assert distance(ours, -np.array(theirs)) < 1e-12


@row("BetheSolution.roots")
def test_the_roots_give_each_eigenstate_once(kind):
    for prec in 53, 150:
        found = set()
        for word, s in each(kind):
            levels = [list(map(complex, s.roots(prec, level=a))) for a in kind.levels]
            found.add(physics.state_with(kind, word, levels).eigenvalue)
        assert len(found) == sum(len(physics.states(kind, shape)) for shape in labels.shapes(kind))


@row("BetheSolution.roots", refused=only_spin_half("an exact value"))
def test_exact_roots(kind):
    word = physics.hard_words(kind)[-1]
    roots = kind.solutions()(word).roots(ring=QQbar)
    assert [complex(ComplexField()(root)) for root in roots] == near(physics.roots(kind, word)[0])


@row("BetheSolution.quantum_numbers", "BetheSolution.is_singular")
def test_quantum_numbers(kind):
    for word, s in each(kind):
        expected = physics.quantum_numbers(kind, physics.roots(kind, word))
        assert [floats(s.quantum_numbers(level=a)) for a in kind.levels] == list(
            map(near, expected)
        )
        assert s.is_singular() == (word in physics.singular_words(kind))


@row("BetheSolution.energy", refused=only_uniform("the energy"))
def test_energy(kind):
    for word, s in each(kind):
        found = floats([s.energy(), s.energy(prec=150), s.energy(coupling=-3) / -3])
        assert found == near([physics.state(kind, word).energy] * 3)


@row("BetheSolution.momentum", refused=only_uniform("the momentum"))
def test_momentum(kind):
    for word, s in each(kind):
        assert s.momentum() == physics.state(kind, word).momentum


@row("BetheSolution.transfer_eigenvalue")
def test_transfer_eigenvalue(kind):
    found = {word: list(map(complex, s.transfer_eigenvalue()))[::-1] for word, s in each(kind)}
    for word, polynomial in found.items():
        assert np.polyval(polynomial, physics.POINT) == near(physics.state(kind, word).eigenvalue)
    for shape in labels.shapes(kind):
        ours = [np.polyval(found[word], 1 - 2j) for word in labels.words(kind, shape)]
        assert distance(ours, physics.diagonalised(kind, shape, 1 - 2j)[0]) < 1e-8


@row("BetheSolution.baxter_q")
def test_baxter_q(kind):
    for word, s in each(kind):
        for a, roots in enumerate(physics.roots(kind, word), 1):
            assert floats(s.baxter_q(level=a))[::-1] == near(np.atleast_1d(np.poly(roots)).tolist())


@row("BetheSolution.baxter_p", refused=only_spin_half("baxter_p()"))
def test_baxter_p(kind):
    up, down = physics.POINT + 0.5j, physics.POINT - 0.5j
    for word, s in each(kind):
        p = np.poly1d(floats(s.baxter_p())[::-1])
        q = np.poly1d(physics.roots(kind, word)[0], r=True)
        assert q(up) * p(down) - q(down) * p(up) == near(1j * physics.POINT**kind.length)
        assert p[q.order] == 0


@row("BetheSolution.route")
def test_the_route_follows_the_word(kind):
    for word, s in each(kind):
        assert "path" in s.route() or (s.route() == "vacuum" and word == labels.words(kind)[0])


@row(
    *("BetheSolution.strings", "BetheString", "BetheString.length", "BetheString.indices"),
    *("BetheString.roots", "BetheString.real_part"),
    *("BetheString.is_singular", "BetheString.is_self_conjugate"),
    refused=NO_STRINGS,
)
def test_strings(kind):
    for string, word, a, k, indices in each_string(kind):
        levels = physics.roots(kind, word)
        roots = [levels[a][j] for j in indices]
        assert isinstance(string, BetheString)
        assert string == dict(each(kind))[word].strings(level=a + 1)[k]
        assert (string.length(), string.indices()) == (len(indices), indices)
        assert list(map(complex, string.roots())) == near(roots)
        assert float(string.real_part()) == near(roots[0].real)
        assert string.is_self_conjugate() == (distance(roots, np.conj(roots)) < 1e-12)
        singular = [physics.is_singular_root(kind, levels, a, j) for j in indices]
        assert string.is_singular() == any(singular)


@row("BetheString.quantum_number", "BetheString.takahashi_number", refused=NO_STRINGS)
def test_the_numbers_of_strings(kind):
    for string, word, a, k, indices in each_string(kind):
        levels = physics.roots(kind, word)
        assert float(string.quantum_number()) == near(
            physics.string_number(kind, levels, a, indices)
        )
        expected = physics.takahashi_numbers(kind, word, levels)[a][k]
        assert float(string.takahashi_number()) == near(expected)


@row(
    "BetheString.ideal_takahashi_number",
    refused=[NO_STRINGS, only_spin_half("ideal_takahashi_number()")],
)
def test_ideal_takahashi_numbers(kind):
    for string, word, _, k, _ in each_string(kind):
        found = float(string.ideal_takahashi_number())
        assert found == near(physics.ideal_takahashi_numbers(kind, word)[k])
