"""The grouping commutes with the flip, whether or not it gives the label."""

from dataclasses import replace

import numpy as np
import pytest

from sage_bethe_rc.conjecture.comparison import compare
from sage_bethe_rc.model.chain import Chain
from sage_bethe_rc.model.sectors import Sector
from sage_bethe_rc.riggings.reading import LOCAL
from sage_bethe_rc.riggings.takahashi import split_numbers
from sage_bethe_rc.spectrum.batch import Batch
from sage_bethe_rc.spectrum.parts import solve_part, solve_word


def strings_of(batch, index, side=1):
    """Return each string as its level and its roots, which ``side=-1`` mirrors."""
    roots, levels = batch.phases.roots[index], batch.phases.level_numbers()
    places = np.column_stack([levels, side * roots.real, abs(roots.imag)])
    owner = batch.strings.owner[index]
    return sorted(sorted(places[owner == top].tolist()) for top in set(owner.tolist()))


def check_flip(batch, rng):
    flipped = batch.flipped()
    shuffled = [
        np.concatenate(
            [level.start + rng.permutation(level.stop - level.start) for level in levels]
        )
        for levels in [batch.phases.levels()] * len(batch)
    ]
    other = Batch.of(batch.chain.flips(batch.words), flipped.permuted(np.array(shuffled)))
    complement = replace(other.reading, local=4 * other.vacancies() - other.reading.local)
    answers = compare(replace(other, reading=complement), LOCAL).answers
    assert (answers == compare(batch, LOCAL).answers).all()
    assert (other.reading.undecided == batch.reading.undecided).all()
    # In its own flip a string may have to take one of two mirror images, such as a real centre.
    for index in np.flatnonzero(batch.words != other.words):
        assert strings_of(other, index, -1) == strings_of(batch, index)
    # What explain() and takahashi_number() show is worked out again from the strings.
    numbers = [np.sort(split_numbers(b.phases, b.strings)[0]) for b in (batch, other)]
    assert (numbers[0] == -numbers[1][:, ::-1]).all()


@pytest.mark.parametrize(
    "length, options",
    [
        (14, {}),
        (7, {"spin": 1.5}),
        (7, {"spin": 2}),
        (4, {"spin": 4}),
        (3, {"spin": 5}),
        (5, {"spin": [1.5, 0.5, 2, 1, 1.5]}),
        (9, {"su": 4}),
        (5, {"su": 3, "spin": 1.5}),
        (4, {"su": 4, "spin": 1.5}),
    ],
)
def test_the_flip_complements_every_answer(length, options):
    rng = np.random.default_rng(length)
    for part in Sector.checked(length, **options).parts(10_000):
        for batch in solve_part(part, by_flip=True):
            if batch.phases.roots.size:
                check_flip(batch, rng)


@pytest.mark.parametrize(
    "length, options, label",
    [
        (9, {"spin": 1.5}, [[(4, 4), (2, 1), (2, 1), (2, 1)]]),
        (13, {"su": 3}, [[(3, 1), (2, 0), (1, 5), (1, 4), (1, 1)], [(3, 0), (1, 0)]]),
        (10, {"su": 4}, [[(3, 0), (2, 1), (2, 0)], [(3, 0), (1, 0)], [(1, 0)]]),
    ],
)
def test_ties_are_not_broken_to_a_fixed_side(length, options, label):
    chain = Chain(length, **options)
    check_flip(solve_word(chain, chain.word_of(label)), np.random.default_rng(length))
