"""``BetheSolutions`` on every kind of chain."""

import labels_by_sage as labels
import physics_by_hand as physics
import pytest
from kinds import members, only_rows, only_spin_half, only_uniform, row
from physics_by_hand import near

from sage_bethe_rc import BetheSolution, BetheSolutions

from sage.combinat.sf.kfpoly import KostkaFoulkesPolynomial
from sage.misc.persist import dumps, loads
from sage.misc.randstate import seed
from sage.rings.integer_ring import ZZ


def words_of(solutions):
    return [s.word() for s in solutions]


@row("BetheSolutions", "BetheSolutions.cardinality", "BetheSolutions.Element", "BetheSolution")
def test_the_solutions_are_the_tableaux(kind):
    S = kind.solutions()
    assert words_of(S) == labels.words(kind) and S.cardinality() == len(labels.words(kind))
    assert S.Element is BetheSolution and isinstance(S[0], BetheSolution)
    given = {name: kind.options.get(name) for name in ("inhomogeneities", "twist")}
    assert BetheSolutions(labels.crystal(kind), **given) is S is loads(dumps(S))
    for shape in labels.shapes(kind):
        some = kind.solutions(weight=shape)
        assert words_of(some) == labels.words(kind, shape)
        assert some.cardinality() == len(physics.states(kind, shape))


@row(*members("BetheSolutions", "length su coupling sites inhomogeneities twist"))
def test_the_chain(kind):
    S = kind.solutions(coupling=3)
    assert (S.length(), S.su(), S.coupling()) == (kind.length, kind.su, 3)
    assert S.sites() == kind.rectangles
    for found, expected in (S.inhomogeneities(), kind.places), (S.twist(), kind.phases):
        assert list(map(str, found)) == list(map(str, expected))


@row("BetheSolutions.spins", refused=only_rows("spins(), unlike sites(),"))
def test_spins(kind):
    assert tuple(2 * spin for spin in kind.solutions().spins()) == kind.boxes


@row("BetheSolutions.rank", "BetheSolutions.unrank", "BetheSolutions.next", "BetheSolutions.last")
def test_positions(kind):
    S, words = kind.solutions(), labels.words(kind)
    assert [S.rank(word) for word in words] == list(range(len(words)))
    assert words_of(map(S.unrank, range(len(words)))) == words
    assert words_of(map(S.next, words[:-1])) == words[1:]
    assert S.last().word() == words[-1] and S.next(words[-1]) is None


@row("BetheSolutions.random_element")
def test_every_solution_is_drawn(kind):
    S, words = kind.solutions(), labels.words(kind)
    with seed(0):
        assert {S.random_element().word() for _ in range(15 * len(words))} == set(words)


@row("BetheSolutions.from_word", "BetheSolutions.from_riggings")
def test_each_label_names_its_solution(kind):
    S = kind.solutions()
    for word in labels.words(kind):
        rigged, pairs = labels.rigged(kind, word), kind.as_given(labels.label(kind, word))
        found = [S.from_word(word), S.from_riggings(pairs), S.from_riggings(rigged)]
        found += [S(rigged), S(labels.path(kind, word)), S(labels.site_tableaux(kind, word))]
        found += [S(labels.tableaux(kind)[word])] if kind.has_tableaux else []
        assert set(words_of(found)) == {word}


@row("BetheSolutions.configurations")
def test_configurations(kind):
    expected = labels.by_configuration(kind)
    listed = kind.solutions().configurations()
    found = [tuple(map(tuple, [nu] if kind.su == 2 else nu)) for nu in listed]
    assert sorted(found) == sorted(expected)
    for nu, words in expected.items():
        assert words_of(kind.solutions(configuration=kind.as_given(nu))) == words


@row("BetheSolutions.kostka_polynomial")
def test_kostka_polynomials(kind):
    weight, q = sorted(kind.boxes, reverse=True), ZZ["q"].gen()
    for shape in labels.shapes(kind):
        cocharges = (labels.rigged(kind, word).cc() for word in labels.words(kind, shape))
        expected = sum(q ** (labels.greatest_cocharge(kind) - cc) for cc in cocharges)
        if kind.has_tableaux:
            assert expected == KostkaFoulkesPolynomial(list(filter(None, shape)), weight, q)
        for rule in None, "kkr", *kind.rules:
            assert kind.solutions(shape=shape).kostka_polynomial(rule) == expected


@row("BetheSolutions.select")
def test_select_the_singular(kind):
    assert words_of(kind.solutions().select(singular=True)) == physics.singular_words(kind)
    assert words_of(kind.solutions().select(singular=False)) == physics.regular_words(kind)


@row("BetheSolutions.select", refused=only_uniform("the momentum"))
def test_select_a_momentum(kind):
    for m in range(kind.length):
        expected = [w for w in labels.words(kind) if physics.state(kind, w).momentum == m]
        assert words_of(kind.solutions().select(momentum=m)) == expected


@row("BetheSolutions.lowest", refused=only_uniform("the energy"))
def test_lowest(kind):
    found = [physics.state(kind, s.word()).energy for s in kind.solutions().lowest(5)]
    assert found == near(physics.lowest_energies(kind)[:5])


@row("BetheSolutions.ground_state", refused=only_spin_half("ground_state()"))
def test_ground_state(kind):
    word = kind.solutions().ground_state().word()
    assert physics.state(kind, word).energy == near(physics.lowest_energies(kind)[0])


@row("BetheSolutions.from_roots", refused=only_spin_half("from_roots()"))
def test_from_roots(kind):
    for word in labels.words(kind):
        assert kind.solutions().from_roots(physics.roots(kind, word)[0][::-1]).word() == word


@row("BetheSolutions.from_quantum_numbers", refused=only_spin_half("from_quantum_numbers()"))
def test_from_quantum_numbers(kind):
    for word in physics.real_words(kind):
        numbers = physics.quantum_numbers(kind, physics.roots(kind, word))[0]
        given = [ZZ(round(2 * number)) / 2 for number in numbers]
        assert kind.solutions().from_quantum_numbers(given).word() == word


@row("BetheSolutions.maxima", refused=only_spin_half("maxima()"))
def test_maxima(kind):
    found = {tuple(nu): [m and float(m) for m in M] for nu, M in kind.solutions().maxima().items()}
    assert found == {nu: near(M) for nu, M in physics.maxima(kind).items()}


def assert_common_columns(kind, line):
    word = line["word"]
    state = physics.state_with(kind, word, physics.roots(kind, word))
    energy = None if line.get("energy") is None else float(line["energy"]) / 2
    assert (energy, line.get("momentum")) == near((state.energy, state.momentum))
    assert {line[rule] for rule in [*kind.rules, "kkr"]} == {labels.label_text(kind, word)}


@row("BetheSolutions.table")
def test_table(kind):
    # Sage's tables have no method that gives their cells.
    heads, *lines = kind.solutions(coupling=2).table(prec=53, roots=True)._rows
    assert [line[0] for line in lines] == labels.words(kind)
    for line in (dict(zip(heads, line)) for line in lines):
        assert_common_columns(kind, line)
        levels = physics.roots(kind, line["word"])
        assert list(map(complex, line["roots"])) == near(levels[0])
        assert physics.floats(line["J"]) == near(physics.quantum_numbers(kind, levels)[0])


@row("BetheSolutions.dataframe")
def test_dataframe(kind):
    pytest.importorskip("pandas")
    lines = kind.solutions(coupling=2).dataframe().to_dict("records")
    assert [line["word"] for line in lines] == labels.words(kind)
    ends = ["", *(f"_{a}" for a in kind.levels[1:])]
    for line in lines:
        assert_common_columns(kind, line)
        word, levels = line["word"], [line[f"roots{end}"] for end in ends]
        physics.state_with(kind, word, levels)
        numbers = [list(line[f"quantum_numbers{end}"]) for end in ends]
        assert numbers == list(map(near, physics.quantum_numbers(kind, levels)))
        assert tuple(line[f"configuration{e}"] for e in ends) == labels.configuration(kind, word)
        assert (line["singular"], line["differs"]) == (physics.is_singular(kind, word), ())
