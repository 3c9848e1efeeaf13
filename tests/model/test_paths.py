"""Paths with rectangles and twists, against Sage's crystals; and the numbers that name a chain."""

import pickle
import random
from fractions import Fraction

import numpy as np
import pytest

import sage_bethe_rc.sage_library  # noqa: F401
from sage_bethe_rc import Chain, Sector
from sage_bethe_rc.errors import InputError, TooLargeError
from sage_bethe_rc.model.configurations import cocharge
from sage_bethe_rc.model.reals import Real
from sage_bethe_rc.model.words import as_words

from sage.combinat.rigged_configurations.rigged_configurations import RiggedConfigurations
from sage.rings.real_mpfr import RR, RealField


@pytest.mark.parametrize(
    ("su", "sites"),
    [
        (2, [(1, 1), (1, 2), (1, 1), (1, 3)]),
        (3, [(2, 2), (1, 1), (2, 1)]),
        (3, [(1, 2), (1, 1), (1, 2)]),
        (4, [(2, 2), (2, 1)]),
        (4, [(1, 1), (1, 2), (3, 2)]),
    ],
)
def test_words_and_labels_are_sages_at_every_kind_of_twist(su, sites):
    crystal = RiggedConfigurations(["A", su - 1, 1], [list(site) for site in sites[::-1]])
    paths = crystal.tensor_product_of_kirillov_reshetikhin_tableaux()
    labelled = [(path, path.to_rigged_configuration()) for path in paths]
    for twist in [0] * su, list(range(su, 0, -1)), [1] + [0] * (su - 1), [1] * (su - 1) + [0]:
        walls = [i for i in range(1, su) if twist[i - 1] == twist[i]]
        theirs = {
            "".join(str(x) for site in list(path)[::-1] for row in site.to_array() for x in row): rc
            for path, rc in labelled
            if path.is_highest_weight(walls)
        }
        chain = Chain(su=su, sites=sites, twist=twist)
        sector = Sector(chain)
        words = list(sector.words())
        assert sorted(words) == sorted(theirs) and sector.count() == len(words)
        for rank, word in enumerate(words):
            rigged = tuple(tuple(sorted(zip(nu, nu.rigging), reverse=True)) for nu in theirs[word])
            assert chain.rigged(word) == rigged and chain.word_of(rigged) == word
            assert cocharge(rigged) == theirs[word].cc()
            assert (sector.rank(word), sector.unrank(rank)) == (rank, word)
            (rows,), (riggings,) = chain.labels(as_words([word]))
            assert [pair for pair in zip(rows, riggings) if pair[0]] == list(sum(rigged, ()))
        by_labels = [Sector(chain, partitions=nu).words() for nu in sector.all_partitions()]
        assert sorted(word for some in by_labels for word in some) == sorted(words)


def test_only_labels_have_a_word():
    chain, generator = (
        Chain(su=3, sites=[(1, 1), (2, 1), (1, 2)], twist=[2, 1, 0]),
        random.Random(1),
    )
    labels, met = set(map(chain.rigged, Sector(chain).words())), set()
    for _ in range(2000):
        sizes = [generator.randint(0, 2) for _ in range(2)]
        pairs = [
            [(generator.randint(1, 3), generator.randint(-3, 1)) for _ in range(k)] for k in sizes
        ]
        rigged = tuple(tuple(sorted(level, reverse=True)) for level in pairs)
        met.add(rigged in labels)
        if rigged in labels:
            assert chain.rigged(chain.word_of(pairs)) == rigged
        else:
            with pytest.raises(InputError):
                chain.word_of(pairs)
    assert met == {True, False}


@pytest.mark.parametrize(
    ("given", "text"),
    [
        (0.1, "0.1"),
        (np.float64(1e-6), "0.000001"),
        (RR(1) / 3, "0.3333333333333333"),
        (RealField(80)(0.5), "0.5"),
        (Fraction(-7, 6), "-7/6"),
        (2 + 0j, "2"),
        ("2pi/6 + 1/2", "pi/3 + 0.5"),
        ("-π", "-pi"),
        ("sqrt(1/8)", "sqrt(2)/4"),
        ("10^-3", "0.001"),
    ],
)
def test_a_number_is_kept_exactly_and_reads_back(given, text):
    number = Real.of(given)
    assert str(number) == text and Real.of(text) == number == pickle.loads(pickle.dumps(number))


def test_numbers_are_ordered_however_near():
    digits = "3.14159265358979323846264338327950288419716939937510"
    assert Real.of(digits) < Real.of("pi") < Real.of(digits + "6")


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({"twist": 1j}, InputError, "must be real"),
        ({"inhomogeneities": [0, "1+2*I"]}, InputError, "must be real"),
        ({"inhomogeneities": [0]}, InputError, "list of 2 numbers"),
        ({"inhomogeneities": [0, 1001]}, TooLargeError, "between -1000 and 1000"),
        *(
            ({"twist": value}, InputError, "sum of fractions")
            for value in ("x", "", "pi*pi", "1/0", "9**9**9", "1e999999", float("nan"), True)
        ),
        ({"twist": 1e-12}, TooLargeError, "at least 1e-08 apart"),
        ({"twist": 2 * np.pi}, TooLargeError, "give them exactly"),
        ({"su": 3, "twist": 1}, InputError, "list of 3 phases"),
        ({"su": 3, "twist": [0, 1, 0]}, InputError, "in the order 2, 1, 3"),
        ({"sites": [(1, 1)]}, InputError, "length is 2"),
        ({"sites": [(1, 1)] * 2, "spin": 1}, InputError, "not both"),
        ({"su": 9, "sites": [(4, 3)] * 2, "twist": [1] + [0] * 8}, TooLargeError, "weights"),
        ({"length": 33, "twist": 1}, TooLargeError, "at most 32 sites"),
        ({"length": None, "su": 3, "sites": [(2, 1)] * 17}, TooLargeError, "at most 32 rows"),
    ],
)
def test_a_bad_chain_is_refused_with_its_cause(arguments, error, cause):
    with pytest.raises(error, match=cause):
        Chain(**{"length": 2, **arguments})


def test_a_twist_of_whole_turns_is_none():
    assert Chain(4, twist=0) == Chain(4, twist="4*pi") == Chain(sites=[(1, 1)] * 4) == Chain(4)
    assert Sector(Chain(4, twist="2*pi")).count() == 6 and Chain(4, twist="2*pi") != Chain(4)
    assert Chain(4, twist=-1).gaps == Chain(4, twist="2*pi - 1").gaps
