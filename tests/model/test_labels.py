"""Words, rigged configurations and sectors, against Sage's combinatorics."""

import random

import pytest

from sage_bethe_rc import BetheSolutions, Chain
from sage_bethe_rc.model.configurations import configurations, count_riggings
from sage_bethe_rc.model.sectors import Sector, words_with_momentum
from sage_bethe_rc.model.words import as_words
from sage_bethe_rc.objects.crystals import rigged_configuration_of, rigged_configurations


def random_words(length, count):
    rng, sector = random.Random(length), Sector.checked(length)
    return [sector.unrank(rng.randrange(sector.count())) for _ in range(count)]


@pytest.mark.parametrize("length", [1, 2, 7, 16, 31])
def test_kkr_is_sages_in_both_directions(length):
    chain = Chain(length)
    for s in map(BetheSolutions(length), random_words(length, 15)):
        ours = rigged_configuration_of(chain, chain.rigged(s.word()))
        assert ours == s.kkr_rigged_configuration()
        assert ours.to_tensor_product_of_kirillov_reshetikhin_tableaux() == s.crystal_path()
        assert chain.word_of(chain.rigged(s.word())) == s.word()


@pytest.mark.parametrize("length", range(1, 9))
def test_labels_are_sages_highest_weight_configurations(length):
    theirs = rigged_configurations(Chain(length)).module_generators
    assert {s.kkr_rigged_configuration() for s in BetheSolutions(length)} == set(theirs)
    for magnons in range(length // 2 + 1):
        for nu in configurations(((1,) * length,), [magnons]):
            assert count_riggings(((1,) * length,), nu) == sum(
                (tuple(rc[0]),) == nu for rc in theirs
            )


@pytest.mark.parametrize("length", [5, 12, 40])
def test_the_flip_of_a_word_is_sages_evacuation(length):
    words = random_words(length, 20)
    for s in map(BetheSolutions(length), words):
        assert s.flip().tableau() == s.tableau().evacuation()
    chain = Chain(length)
    assert chain.flips(as_words(words)).tolist() == [chain.flip(word).encode() for word in words]


@pytest.mark.parametrize("arguments", [(9,), (10, 5), (11, 0), (13, None, [2, 2, 1, 1])])
def test_ranks_words_and_parts_agree(arguments):
    sector = Sector.checked(*arguments)
    words = list(sector.words())
    assert len(set(words)) == sector.count()
    assert [sector.rank(word) for word in words] == list(range(len(words)))
    assert [sector.unrank(rank) for rank in range(len(words))] == words
    in_parts = [word.decode() for part in sector.parts(7) for word in part.words().tolist()]
    assert sorted(in_parts) == sorted(words)


@pytest.mark.parametrize(
    "chain", [Chain(11), Chain(12), Chain(8, su=3), Chain(7, su=4), Chain(4, spin=1)], ids=str
)
def test_the_words_of_a_momentum_are_those_that_a_filter_keeps(chain):
    for sector in Sector(chain).by_shape():
        words = as_words(sector.words())
        for momentum in range(chain.length):
            kept = words[chain.momenta(words) == momentum]
            assert words_with_momentum(sector, momentum).tolist() == kept.tolist()
