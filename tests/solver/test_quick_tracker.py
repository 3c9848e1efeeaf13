"""The tracker in plain doubles against the one in double-doubles, path by path."""

import random

import numpy as np
import pytest

from sage_bethe_rc import Chain
from sage_bethe_rc.model.sectors import Sector
from sage_bethe_rc.model.words import as_words
from sage_bethe_rc.solver import kernel
from sage_bethe_rc.solver.kernel import wronskian_tree as tree
from sage_bethe_rc.solver.routes import GENERAL, WRONSKIAN, batch_route_for
from sage_bethe_rc.spectrum.parts import _comes_before_flip

pytestmark = pytest.mark.skipif(kernel.name() is None, reason="needs the kernel")

QUICK, *SLOWER = tree.ATTEMPTS


def all_words(length, magnons=None):
    sector = Sector.checked(length, magnons)
    return next(sector.parts(sector.count())).words()


def random_words(length, magnons, count):
    rng, sector = random.Random(length), Sector.checked(length, magnons)
    return as_words(sorted({sector.unrank(rng.randrange(sector.count())) for _ in range(count)}))


def flip_words(words):
    return Chain(words.itemsize).flips(words)


def numbers_of(words, nodes):
    return tree.numbers_of(Chain(words.itemsize), nodes)


def ends(words, attempts, monkeypatch):
    monkeypatch.setattr(tree, "ATTEMPTS", attempts)
    ((_, nodes),) = tree.leaves(Chain(words.itemsize), words)
    return nodes


# Far roots pass each other in narrow bends, where a long step comes out on another path.
@pytest.mark.parametrize(
    "words",
    [all_words(22, 1), all_words(20, 2), all_words(16, 3), random_words(20, 9, 150)],
    ids=["one magnon", "two", "three", "dense"],
)
def test_quick_paths_end_where_the_slower_ones_do(words, monkeypatch):
    expected = numbers_of(words, ends(words, SLOWER, monkeypatch))
    for build in kernel.extension().VARIANTS:
        monkeypatch.setenv(kernel.SWITCH, build)
        nodes = ends(words, [QUICK], monkeypatch)
        assert nodes.arrived.mean() > 0.9
        ours, theirs = numbers_of(words, nodes).take(nodes.arrived), expected.take(nodes.arrived)
        gaps = (ours.energy - theirs.energy) + (ours.energy_low - theirs.energy_low)
        assert (abs(gaps) <= ours.error + theirs.error).all()
        assert np.median(ours.error) < 1e-24
        assert np.array_equal(ours.momenta(), theirs.momenta())


def test_no_path_depends_on_its_neighbours(monkeypatch):
    words = random_words(18, 8, 60)
    together = ends(words, tree.ATTEMPTS, monkeypatch)
    for lines in (slice(1, None, 3), slice(7, 8)):
        apart = ends(words[lines], tree.ATTEMPTS, monkeypatch)
        for mine, theirs in zip(apart.arrays(), together.take(lines).arrays()):
            assert np.array_equal(mine, theirs)


@pytest.mark.parametrize("length", [1, 2, 7, 14])
def test_one_word_of_each_pair_is_followed(length):
    words = all_words(length)
    flips = flip_words(words)
    first, second = _comes_before_flip(words, flips), _comes_before_flip(flips, words)
    assert (first | second).all() and np.array_equal(first & second, words == flips)


def test_symmetric_solutions_are_symmetric_to_the_last_bit():
    words = all_words(14, 6)
    for some in words[words == flip_words(words)], as_words(["1211111211212212222112"]):
        ((_, nodes),) = tree.leaves(Chain(some.itemsize), some)
        numbers = numbers_of(some, nodes)
        for parts in numbers.phases.roots, numbers.roots_low:
            assert np.array_equal(np.sort(parts), np.sort(-parts))


@pytest.mark.parametrize(
    "chain",
    [
        Chain(9, twist=3),
        Chain(12, twist=0.7),
        Chain(9, twist=-1, inhomogeneities=[0, 1, -2, 0.5, 2, 0, "1/3", 1, -1]),
        Chain(10, inhomogeneities=[7, 8, 5, 7.5, 9, 7, "22/3", 8, 6, 10]),
    ],
    ids=str,
)
def test_a_twist_and_places_end_where_the_general_route_does(chain, monkeypatch):
    sector = Sector.checked(chain, chain.length // 2)
    words = next(sector.parts(sector.count())).words()
    ((_, theirs),) = GENERAL.numbers(chain, words)
    assert batch_route_for(sector) is WRONSKIAN
    for build in kernel.extension().VARIANTS:
        monkeypatch.setenv(kernel.SWITCH, build)
        ((_, ours),) = WRONSKIAN.numbers(chain, words)
        assert (ours.route != theirs.route).mean() > 0.8
        gaps = (ours.phases.roots - theirs.phases.roots) + (ours.roots_low - theirs.roots_low)
        assert (abs(gaps).max(axis=1) <= ours.error + theirs.error).all()
        assert np.array_equal(ours.phases.twice_j, theirs.phases.twice_j)
