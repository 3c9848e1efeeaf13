"""A root is given as exact only if it is, however near two strings at 0 come to each other."""

import random

import numpy as np
import pytest

from sage_bethe_rc import InputError, Sector
from sage_bethe_rc.equations.quantum_numbers import phases_of
from sage_bethe_rc.io.records import records_of
from sage_bethe_rc.model.chain import Chain
from sage_bethe_rc.solver.states import roots_of
from sage_bethe_rc.spectrum.parts import solve_word
from sage_bethe_rc.spectrum.solved import SolvedSector

#: Far past the point at which the solver believes that a number is 0.
BITS = 6000


def centred_strings(seed):
    """Return a chain, and the word of a long and a short string at 0."""
    choose = random.Random(seed)
    while True:
        boxes = choose.choice([2, 2, 3, 4, 6])
        chain = Chain(choose.randint(36 // boxes, 48 // boxes), spin=boxes / 2)
        rows = choose.randint(8, 20), choose.randint(1, 4)
        try:
            vacancies = [chain.vacancy_number(chain.checked_configuration(rows), r) for r in rows]
        except InputError:
            continue
        if not any(vacancy % 2 for vacancy in vacancies):
            return chain, chain.word_of([(r, p // 2) for r, p in zip(rows, vacancies)])


def assert_as_in_flint(line):
    roots = line.in_order(roots_of(line.chain, line.word(), BITS))
    sharp = phases_of(roots)
    for name in "singular", "twice_j", "order":
        assert np.array_equal(getattr(line.phases, name), getattr(sharp, name)), name
    for ball, root in zip(line.balls()[0].values, roots.values):
        assert ball.contains(root)


@pytest.mark.parametrize("seed", range(8))
def test_a_long_and_a_short_string_at_zero_are_as_in_python_flint(seed):
    chain, word = centred_strings(seed)
    assert chain.flip(word) == word
    assert_as_in_flint(solve_word(chain, word))


@pytest.mark.parametrize(
    "length, spin, rigged, gap",
    [
        (14, 1.5, [(11, 9), (1, 5)], ["0.000000000000001593", "0"]),
        (11, 2, [(18, 2), (2, 7)], ["0", "3.500000000014601891"]),
        (20, 1, [(12, 6), (2, 16)], ["0", "0.500000000000000911"]),
    ],
)
def test_nearly_singular_solutions_are_regular(length, spin, rigged, gap):
    chain = Chain(length, spin=spin)
    line = solve_word(chain, chain.word_of(rigged))
    (record,) = records_of(line, 18)
    assert gap in record["roots"] and not record["singular"]
    assert None not in record["quantum_numbers"]
    assert_as_in_flint(line)


@pytest.mark.parametrize("chain", [{"length": 7, "spin": 1}, {"length": 8, "su": 3}])
def test_every_root_on_the_imaginary_axis_stays_there_with_more_bits(chain):
    batches = SolvedSector(Sector.checked(**chain), 1).batches()
    lines = [x for b in batches for x in b.take((b.phases.order == 0).any(axis=1)).cut(1)]
    assert any(line.chain.flip(line.word()) != line.word() for line in lines)
    for line in lines:
        assert_as_in_flint(line)
