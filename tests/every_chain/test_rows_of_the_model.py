"""``Chain`` and ``Sector`` on every kind of chain."""

from dataclasses import replace
from itertools import pairwise

import labels_by_sage as labels
import numpy as np
import physics_by_hand as physics
import pytest
from kinds import KINDS, On, members, only_spin_half, only_su2, only_symmetric, only_uniform, row
from physics_by_hand import near

from sage_bethe_rc import Chain, InputError, Sector


def sectors(kind):
    """Yield the magnons, the shape and the words of each sector."""
    for shape in labels.shapes(kind):
        yield labels.magnons(kind, shape), shape, labels.words(kind, shape)


def as_array(words):
    return np.array([word.encode() for word in words])


@row("Chain", *members("Chain", "of length su boxes is_plain is_uniform"))
def test_the_chain(kind):
    chain = kind.chain
    assert isinstance(chain, Chain) and Chain.of(kind.length_or_chain) == chain
    assert (chain.length, chain.su, chain.boxes) == (kind.length, kind.su, kind.boxes)
    assert (chain.is_plain, chain.is_uniform) == (kind.is_spin_half, kind.is_uniform)
    assert (chain == Chain(kind.length)) == kind.is_spin_half


@row(*members("Chain", "sites kinds places twist gaps head with_twist"))
def test_the_sites_and_the_twist(kind):
    chain = kind.chain
    assert chain.sites == tuple((*size, x) for size, x in zip(kind.rectangles, kind.places))
    assert chain.kinds == {site: chain.sites.count(site) for site in chain.sites}
    assert (list(chain.places), list(chain.twist)) == (kind.places, kind.phases)
    assert list(chain.gaps) == [upper - lower for upper, lower in pairwise(kind.phases)]
    first = {"sites": kind.rectangles[:-1], "inhomogeneities": kind.places[:-1]}
    assert chain.head(kind.length - 1) == Chain(su=kind.su, twist=kind.phases, **first)
    assert replace(kind, twist="").chain.with_twist(chain.twist) == chain


@row(
    *members("Chain", "is_spin_half is_of_spins is_symmetric is_twisted has_rectangles"),
    "Chain.weight_name",
)
def test_what_the_chain_is(kind):
    chain = kind.chain
    assert (chain.is_spin_half, chain.is_of_spins) == (kind.is_spin_half, kind.is_of_spins)
    assert (chain.is_symmetric, chain.has_rectangles) == (kind.is_symmetric, kind.has_rectangles)
    assert chain.is_twisted == bool(kind.twist)
    assert chain.weight_name == ("weight" if kind.twist else "shape")
    assert [other for other in KINDS if other.chain == chain or str(other.chain) == str(chain)] == [
        kind
    ]


@row("Chain.paths")
def test_the_paths(kind):
    for word in labels.words(kind):
        assert kind.chain.paths.tableaux(word) == labels.site_tableaux(kind, word)


@row(*members("Chain", "shapes shape_of rigged admissible unwrapped"))
def test_the_levels_of_labels(kind):
    chain = kind.chain
    assert list(chain.shapes()) == list(labels.shapes(kind))
    for word in labels.words(kind):
        nu = labels.configuration(kind, word)
        assert chain.shape_of(word) == labels.shape(kind, word)
        assert chain.rigged(word) == labels.label(kind, word)
        assert chain.admissible(kind.as_given(nu)) == nu and chain.unwrapped(nu) == kind.as_held(nu)


@row("Chain.require_plain", refused=only_spin_half("this"))
def test_require_plain(kind):
    assert kind.chain.require_plain("this") is None


@row("Chain.require_uniform", refused=only_uniform("this"))
def test_require_uniform(kind):
    assert kind.chain.require_uniform("this") is None


@row(*members("Chain", "magnon_range counts magnons_of_counts shape magnons_of_shape magnons"))
def test_magnons(kind):
    chain = kind.chain
    assert list(chain.magnon_range()) == [magnons for magnons, _, _ in sectors(kind)]
    for magnons, shape, words in sectors(kind):
        assert (chain.counts(magnons), chain.shape(magnons)) == (labels.counts(kind, shape), shape)
        assert chain.magnons_of_counts(labels.counts(kind, shape)) == magnons
        assert chain.magnons_of_shape(shape) == magnons
        assert {chain.magnons(word) for word in words} == {magnons}


@row("Chain.checked_magnons", refused=only_su2("magnons are for SU(2)"))
def test_checked_magnons(kind):
    for magnons, _, _ in sectors(kind):
        assert kind.chain.checked_magnons(magnons) == magnons
    with pytest.raises(InputError, match="number of magnons"):
        kind.chain.checked_magnons(magnons + 1)


@row(*members("Chain", "checked_word count rank unrank"))
def test_words(kind):
    chain = kind.chain
    for magnons, _, words in sectors(kind):
        assert chain.count(magnons) == len(words)
        assert [chain.checked_word(list(map(int, word))) for word in words] == words
        assert [chain.rank(word) for word in words] == list(range(len(words)))
        assert [chain.unrank(magnons, k) for k in range(len(words))] == words
    words = labels.words(kind)
    changed = {word[:k] + c + word[k + 1 :] for word in words[::4] for k in (0, 1) for c in "125"}
    for word in changed - set(words):
        with pytest.raises(InputError, match="ballot|tableau|highest|letter"):
            chain.checked_word(word)


@row(*members("Chain", "count_below words_below extensions"))
def test_the_tree_of_words(kind):
    chain, words = kind.chain, labels.words(kind)
    for site, size in enumerate(kind.boxes[1:], 1):
        start = sum(kind.boxes[:site])
        for prefix in {word[:start] for word in words}:
            below = [word for word in words if word.startswith(prefix)]
            assert chain.count_below(prefix, chain.magnon_range()) == len(below)
            found = chain.words_below(prefix, chain.magnon_range()).tolist()
            assert sorted(found) == sorted(word.encode() for word in below)
            # An extension may be one that no word has.
            expected = sorted({word[: start + size] for word in below})
            assert [longer for longer in chain.extensions(prefix) if longer in expected] == expected


@row("Chain.flip", "Chain.flips", refused=only_symmetric("the flip"))
def test_flips(kind):
    for _, _, words in sectors(kind):
        expected = [labels.flipped(kind, word) for word in words]
        assert list(map(kind.chain.flip, words)) == expected
        assert kind.chain.flips(as_array(words)).tolist() == as_array(expected).tolist()
        if set(kind.boxes) == {1}:
            assert expected == [
                labels.word_of(labels.tableaux(kind)[w].evacuation()) for w in words
            ]


@row("Chain.ground_word", refused=only_spin_half("asking for the ground state"))
def test_ground_word(kind):
    for magnons, shape, _ in sectors(kind):
        found = physics.state(kind, kind.chain.ground_word(magnons)).energy
        assert found == near(min(state.energy for state in physics.states(kind, shape)))


@row(*members("Chain", "label configuration word_of by_level label_text vacancy_number"))
def test_kkr(kind):
    chain = kind.chain
    for word in labels.words(kind):
        label, rows = labels.label(kind, word), labels.configuration(kind, word)
        held, held_rows = kind.as_held(label), kind.as_held(rows)
        assert (chain.label(word), chain.configuration(word)) == (held, held_rows)
        assert chain.word_of(held) == chain.word_of(kind.as_given(label)) == word
        assert chain.by_level(held) == label
        assert chain.label_text(held) == labels.label_text(kind, word)
        for a, level in enumerate(labels.rigged(kind, word), 1):
            found = [chain.vacancy_number(held_rows, n, *[a] * (a > 1)) for n in level[:]]
            assert found == level.vacancy_numbers


@row("Chain.label_text")
def test_the_text_of_sages_numbers(kind):
    word = labels.words(kind)[-1]
    pairs = [kind.solutions()(word).riggings(level=a) for a in kind.levels]
    assert kind.chain.label_text(kind.as_held(pairs)) == labels.label_text(kind, word)


@row("Chain.labels")
def test_kkr_of_many(kind):
    for _, shape, words in sectors(kind):
        for word, *found in zip(words, *kind.chain.labels(as_array(words)), strict=True):
            expected = []
            for pairs, count in zip(labels.label(kind, word), labels.counts(kind, shape)):
                expected += [*pairs, *[(0, 0)] * (count - len(pairs))]
            assert list(zip(*found)) == expected


@row(
    *members("Chain", "configurations checked_configuration count_riggings"),
    *members("Chain", "rank_by_riggings unrank_by_riggings"),
)
def test_configurations(kind):
    chain = kind.chain
    for magnons, _, words in sectors(kind):
        expected = {kind.as_held(labels.configuration(kind, word)) for word in words}
        assert sorted(chain.configurations(magnons)) == sorted(expected)
    for nu, words in labels.by_configuration(kind).items():
        held = kind.as_held(nu)
        assert chain.checked_configuration(kind.as_given([rows[::-1] for rows in nu])) == held
        assert chain.count_riggings(held) == len(words)
        assert list(map(chain.rank_by_riggings, words)) == list(range(len(words)))
        assert [chain.unrank_by_riggings(held, k) for k in range(len(words))] == words


@row("Chain.greatest_cocharge")
def test_greatest_cocharge(kind):
    assert kind.chain.greatest_cocharge() == labels.greatest_cocharge(kind)
    if not kind.has_rectangles:
        # The one tableau of a single row has the cocharge 0.
        weight = sorted(kind.boxes, reverse=True)
        single_row = labels.SemistandardTableaux([sum(weight)], weight)[0]
        assert kind.chain.greatest_cocharge() == single_row.charge()


@row("Chain.momentum", refused=only_uniform("the momentum"))
def test_momentum(kind):
    for word in labels.words(kind):
        assert kind.chain.momentum(word) == physics.state(kind, word).momentum


@row("Chain.momenta", refused=only_uniform("the momentum"))
def test_momenta(kind):
    for _, _, words in sectors(kind):
        found = kind.chain.momenta(as_array(words))
        expected = [physics.state(kind, word).momentum for word in words]
        assert found.tolist() == expected


@row("Chain.energy", refused=only_uniform("the energy"))
def test_energy(kind):
    for word in labels.words(kind):
        roots, (_, columns) = (
            physics.roots(kind, word)[physics.sites_level(kind)],
            kind.rectangles[0],
        )
        regular = [x for x in roots if abs(4 * x * x + columns**2) > physics.TINY]
        found = kind.chain.energy(regular, regular != roots)
        assert found == near(physics.state(kind, word).energy)


NO_SECOND_TRACE = On(lambda kind: kind.has_rectangles, "no formula for the trace of H^2")


@row("Chain.traces", refused=[only_uniform("the trace of H"), NO_SECOND_TRACE])
def test_traces(kind):
    for magnons, shape, words in sectors(kind):
        found = kind.chain.traces(magnons)
        energies = np.array([state.energy for state in physics.states(kind, shape)])
        expected = [len(words), energies.sum(), energies @ energies]
        assert physics.floats([found.count, found.first, found.second]) == near(expected)


def choices(kind):
    """Yield sectors of all three sorts, each with its words."""
    yield kind.sector(), labels.words(kind)
    for _, shape, words in sectors(kind):
        yield kind.sector(**{"weight" if kind.twist else "shape": shape}), words
    for nu, words in labels.by_configuration(kind).items():
        yield kind.sector(configuration=kind.as_given(nu)), words


@row("Sector", *members("Sector", "checked around chain length magnons configuration"))
def test_the_sector_of_a_word(kind):
    for word in labels.words(kind):
        sector, nu = Sector.around(kind.chain, word), labels.configuration(kind, word)
        assert sector == Sector.checked(kind.length, None, kind.as_given(nu), **kind.options)
        assert (sector.chain, sector.length) == (kind.chain, kind.length)
        assert sector.magnons == labels.magnons(kind, labels.shape(kind, word))
        assert sector.configuration == kind.as_held(nu)


@row(*members("Sector", "count words holds rank unrank parts"))
def test_the_words_of_a_sector(kind):
    for sector, words in choices(kind):
        assert (sector.count(), list(sector.words())) == (len(words), words)
        assert set(filter(sector.holds, labels.words(kind))) == set(words)
        assert list(map(sector.rank, words)) == list(range(len(words)))
        assert list(map(sector.unrank, range(len(words)))) == words
        parts = [part.words().tolist() for part in sector.parts(4)]
        assert sorted(sum(parts, [])) == sorted(word.encode() for word in words)
        assert max(map(len, parts)) <= 4


@row(*members("Sector", "magnon_range level levels configurations includes"))
def test_the_sectors_in_a_sector(kind):
    whole = kind.sector()
    for sector, words in choices(kind):
        magnons = {labels.magnons(kind, labels.shape(kind, word)) for word in words}
        assert list(sector.magnon_range()) == sorted(magnons)
        assert sector.levels() == [sector.level(each) for each in sorted(magnons)]
        assert [word for level in sector.levels() for word in level.words()] == words
        expected = {kind.as_held(labels.configuration(kind, word)) for word in words}
        assert sorted(sector.configurations()) == sorted(expected)
        assert whole.includes(sector) and sector.includes(whole) == (words == labels.words(kind))
    assert Sector(kind.length).includes(whole) == kind.is_spin_half


@row(*members("Sector", "shape partitions shapes of_shape by_shape most_magnons all_partitions"))
def test_the_levels_of_a_sector(kind):
    for sector, words in choices(kind):
        shapes = list(dict.fromkeys(labels.shape(kind, word) for word in words))
        configurations = {labels.configuration(kind, word) for word in words}
        assert list(sector.shapes()) == shapes and sector.shape in (None, *shapes)
        assert sector.by_shape() == list(map(sector.of_shape, shapes))
        assert sector.most_magnons() == max(labels.counts(kind, shape)[0] for shape in shapes)
        assert set(sector.all_partitions()) == configurations
        assert sector.partitions is None or {sector.partitions} == configurations


@row("Sector.includes")
def test_one_sector_includes_another(kind):
    pairs = list(choices(kind))
    for sector, words in pairs:
        for other, other_words in pairs:
            assert sector.includes(other) == (set(other_words) <= set(words))
