"""The compiled path of the roots, against the other paths, the flip, and the traces of H."""

import random
import signal

import numpy as np
import pytest

from sage_bethe_rc import SlowPathWarning
from sage_bethe_rc.equations.numbers import Numbers
from sage_bethe_rc.equations.quantum_numbers import phases_of
from sage_bethe_rc.model.chain import Chain
from sage_bethe_rc.model.sectors import Sector
from sage_bethe_rc.model.words import as_words
from sage_bethe_rc.numerics.precision import with_enough_bits
from sage_bethe_rc.solver import kernel, routes, states
from sage_bethe_rc.solver.kernel import roots_tree as ends
from sage_bethe_rc.solver.kernel.wronskian_tree import leaves, numbers_of
from sage_bethe_rc.spectrum import parts
from sage_bethe_rc.spectrum.parts import sharp_parts
from sage_bethe_rc.spectrum.solved import SolvedSector

pytestmark = pytest.mark.skipif(not kernel.name(), reason="needs the compiled path of the roots")


def ends_of(words, careful=False):
    return ends.ends_of(Chain(words.itemsize), words, careful)


def edge_words(length, magnons, count):
    """Words whose riggings are at, or next to, the least, the middle and the greatest."""
    chain, generator, words = Chain(length), random.Random(length + magnons), set()
    for _ in range(count):
        rows = generator.choice(list(chain.configurations(magnons)))
        pairs = []
        for row in rows:
            most = chain.vacancy_number(rows, row)
            rigging = generator.choice([0, most // 2, most]) + generator.choice([0, 0, 1, -1, 5])
            pairs.append((row, min(max(rigging, 0), most)))
        words.add(chain.word_of(pairs))
    return as_words(sorted(words))


def assert_same(first, second):
    first, second = (
        numbers.permuted(np.lexsort((numbers.phases.order, numbers.phases.roots.imag.round(9))))
        for numbers in (first, second)
    )
    error = first.error + second.error
    gaps = (first.phases.roots - second.phases.roots) + (first.roots_low - second.roots_low)
    assert (error < 1e-13).all() and (abs(gaps).max(axis=1) <= error).all()
    assert (
        abs((first.energy - second.energy) + (first.energy_low - second.energy_low)) <= error
    ).all()
    for name in "twice_j", "mean_quarters", "order", "singular":
        assert (getattr(first.phases, name) == getattr(second.phases, name)).all()


def in_flint(solution):
    def numbers_with(bits):
        roots = solution.roots(bits)
        return Numbers.of_roots(roots, phases_of(roots), "Wronskian path")

    return with_enough_bits(numbers_with, 160)


@pytest.mark.parametrize("length, magnons", [(2, 1), (4, 2), (12, 6), (14, 7), (19, 4)])
@pytest.mark.parametrize("careful", [False, True])
def test_whole_sectors_agree_with_the_wronskian_kernel(length, magnons, careful):
    words = Chain(length).words_below("", range(magnons, magnons + 1))[:: 1 + 6 * careful]
    ((_, nodes),) = leaves(Chain(words.itemsize), words)
    assert_same(ends_of(words, careful).numbers, numbers_of(Chain(length), nodes))


@pytest.mark.parametrize(
    "route, length, magnons",
    [
        (routes.WRONSKIAN, 34, 6),
        (routes.WRONSKIAN, 41, 4),
        (routes.DILUTE_ROOTS, 132, 4),
        (routes.DILUTE_ROOTS, 1000, 2),
    ],
)
def test_extreme_riggings_agree_with_the_paths_in_python_flint(route, length, magnons):
    words = edge_words(length, magnons, 2)
    expected = [in_flint(route.solution(Chain(length), w.decode(), False)) for w in words.tolist()]
    assert_same(ends_of(words).numbers, Numbers.joined(expected))


def test_a_long_string_agrees_with_the_wronskian_path():
    word = Chain(30).word_of([(11, 2), (1, 7)])
    expected = in_flint(routes.WRONSKIAN.solution(Chain(30), word, False))
    assert_same(ends_of(as_words([word])).numbers, expected)


@pytest.mark.parametrize("length", [41, 64, 99, 431, 1000])
@pytest.mark.parametrize("magnons", [3, 5, 8])
def test_the_path_of_the_flipped_word_ends_at_the_opposite_roots(length, magnons):
    chain, words = Chain(length), edge_words(length, magnons, 25)
    ours, flipped = (
        ends._followed(chain, some, ends._ATTEMPTS[0]).numbers
        for some in (words, chain.flips(words))
    )
    decided = ours.error + flipped.error < 1e-13
    assert decided.mean() > 0.8
    assert_same(ours.take(decided), flipped.take(decided).flipped())


@pytest.mark.parametrize("length, magnons", [(101, 2), (27, 3), (33, 3)])
def test_whole_sectors_have_the_traces_of_the_hamiltonian(length, magnons):
    batches = list(SolvedSector(Sector.checked(length, magnons), jobs=1).batches())
    energies = np.concatenate([batch.energy for batch in batches])
    exact = Chain(length).traces(magnons)
    found = len(energies), energies.sum(), (energies**2).sum()
    assert found == pytest.approx((exact.count, float(exact.first), float(exact.second)), rel=1e-13)
    assert not any(batch.are_presumed().any() for batch in batches)


def test_the_sign_of_a_deviation_below_the_least_double_is_decided():
    # These 2-strings deviate by about 10^-2000, in turn inwards and outwards.
    words = as_words(Chain(1000).word_of([(2, rigging)]) for rigging in (496, 497))
    numbers = ends_of(words).numbers
    assert_same(
        numbers,
        Numbers.joined([states.numbers_in_flint(Chain(1000), w.decode()) for w in words.tolist()]),
    )


@pytest.mark.parametrize("length", [39, 45])
def test_a_singular_solution_without_symmetry_is_left_to_python_flint(length):
    word = Chain(length).word_of([(2, (length - 5) // 2), (1, (5 * length - 15) // 6)])
    assert ends_of(as_words([word])).numbers.error[0] == np.inf
    batch = parts.solve_spin_half(word)
    assert batch.phases.singular.sum() == 2 and batch.energy[0] == -1.5


def test_a_path_that_ends_with_another_momentum_is_not_accepted(monkeypatch):
    other = ends.Blocks.of(as_words(["1" * 38 + "2212"]))
    monkeypatch.setattr(ends.Blocks, "of", lambda *_: other)
    found = ends_of(as_words(["1" * 20 + "222" + "1" * 19]))
    assert not found.reached[0] and found.numbers.error[0] == np.inf


def test_python_flint_alone_gives_the_same_state(monkeypatch):
    word = Chain(70).word_of([(2, 9), (1, 60)])
    compiled = parts.solve_spin_half(word)
    monkeypatch.setenv("SAGE_BETHE_RC_KERNEL", "0")
    monkeypatch.setattr(kernel, "extension", None)
    states.forget()
    assert_same(parts.solve_spin_half(word), compiled)


def test_an_interrupt_ends_a_long_call():
    words = as_words(["1122" * 15 + "1212", "111222" * 10 + "1122"] * 5000)
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 1)
    try:
        with pytest.raises(KeyboardInterrupt) as raised:
            ends_of(words)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
    assert raised.traceback[-1].name.endswith("track_roots")


def test_a_long_string_has_one_limit_at_every_precision():
    batch = parts.solve_spin_half(Chain(1000).word_of([(9, 500)]))
    energy = sharp_parts(batch, 0, 200)[-1]
    assert energy.rad() < 2.0**-200 and float(energy) == batch.energy[0]
    # An ideal 9-string at x has the energy -2n/(n^2 + 4x^2).
    assert batch.energy[0] == pytest.approx(-18 / (81 + 4 * batch.phases.roots[0, 4].real ** 2))


def test_a_module_that_does_not_load_shows_its_own_error(monkeypatch):
    def fail(*_):
        raise ImportError("undefined symbol: CMPLX")

    monkeypatch.setattr(kernel, "import_module", fail)
    with pytest.warns(SlowPathWarning, match="does not load .undefined symbol: CMPLX."):
        assert kernel.extension.__wrapped__() is None
