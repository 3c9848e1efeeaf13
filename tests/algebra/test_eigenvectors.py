"""
Bethe vectors, against operators that are written out here a second time.

Every solution is tested up to the length in BETHE_RC_VECTORS_UP_TO, by default 10.
"""

import json
import os
import random
from itertools import combinations
from math import comb
from pathlib import Path

import mpmath
import numpy as np
import pytest
from flint import ctx

from sage_bethe_rc import BetheSolutions, Chain
from sage_bethe_rc.algebra import (
    apply_monodromy,
    apply_transfer_matrix,
    bethe_vector,
    hamiltonian,
    regularized_roots,
)
from sage_bethe_rc.errors import InputError, PrecisionError, TooLargeError
from sage_bethe_rc.proof.certificates import certify_word

from sage.rings.complex_mpfr import ComplexField
from sage.rings.imaginary_unit import I
from sage.rings.rational_field import QQ

LONGEST = int(os.environ.get("BETHE_RC_VECTORS_UP_TO", 10))
TOLERANCE = 1e-12
HARD_CASES = (Path(__file__).parents[1] / "data" / "hard_cases.jsonl").read_text().splitlines()
HARD_WORDS = [json.loads(line)["word"] for line in HARD_CASES]
SINGULAR_OF_FIFTEEN = ["111111122111121", "112111112211111"]
#: Real roots, strings, a quartet, and singular solutions of an even and an odd length.
SAMPLE = ["1", "12", "1212", "121212", "11112222", "11212122", "11122122", "112122", "111122112"]


def solution(word):
    return BetheSolutions(len(word)).from_word(word)


def size_of(word):
    return comb(len(word), word.count("2"))


def states_of(length, magnons):
    return np.sort([sum(1 << k for k in down) for down in combinations(range(length), magnons)])


def assert_highest_weight_eigenvector(s, vector):
    length = len(s.word())
    states = states_of(length, s.word().count("2"))
    with_energy, raised = np.zeros_like(vector), np.zeros(2**length, complex)
    for site in range(length):
        here, there = states >> site & 1, states >> (site + 1) % length & 1
        swapped = states ^ (here ^ there) * (1 << site | 1 << (site + 1) % length)
        with_energy += (vector[np.searchsorted(states, swapped)] - vector) / 2
        raised[states[here == 1] ^ 1 << site] += vector[here == 1]
    moved = np.empty_like(vector)
    moved[np.searchsorted(states, states >> 1 | (states & 1) << (length - 1))] = vector
    phase = np.exp(2j * np.pi * int(s.momentum()) / length)
    assert abs(np.linalg.norm(vector) - 1) < TOLERANCE, s.word()
    assert np.linalg.norm(with_energy - float(s.energy()) * vector) < TOLERANCE, s.word()
    assert np.linalg.norm(moved - phase * vector) < TOLERANCE, s.word()
    assert np.linalg.norm(raised) < TOLERANCE, s.word()


def unit_product(length, roots):
    state = [1] + [0] * (2**length - 1)
    for root in roots:
        state = apply_monodromy("B", root, state)
    norm = sum(abs(ComplexField(400)(entry)) ** 2 for entry in state).sqrt()
    return [ComplexField(400)(entry) / norm for entry in state]


def distance(first, second):
    return max(abs(a - b) for a, b in zip(first, second, strict=True))


@pytest.mark.parametrize(
    "length, magnons", [(n, m) for n in range(1, LONGEST + 1) for m in range(n // 2 + 1)]
)
def test_a_sector_is_an_orthonormal_basis_of_highest_weight_eigenvectors(length, magnons):
    vectors = []
    for s in BetheSolutions(length, magnons):
        vectors.append(s.numpy_vector("magnons"))
        assert_highest_weight_eigenvector(s, vectors[-1])
    count = comb(length, magnons) - (comb(length, magnons - 1) if magnons else 0)
    overlaps = np.conj(vectors) @ np.transpose(vectors)
    assert overlaps.shape == (count, count)
    assert np.abs(overlaps - np.eye(count)).max() < TOLERANCE


@pytest.mark.parametrize(
    "word", [word for word in HARD_WORDS if size_of(word) < 10**8] + SINGULAR_OF_FIFTEEN
)
def test_hard_cases(word):
    s = solution(word)
    assert_highest_weight_eigenvector(s, s.numpy_vector("magnons"))


@pytest.mark.parametrize("word", ["1" * 15 + "2" * 15, "12" * 500])
def test_a_vector_past_the_memory_is_refused_with_its_size(word):
    for method in (solution(word).vector, solution(word).numpy_vector):
        with pytest.raises(TooLargeError, match=r"has (155,117,520|about 2.70e\+299) entries"):
            method(basis="magnons")


def test_few_magnons_on_a_long_chain_fit_on_their_own_basis_only():
    s = solution("1" * 50 + "2" + "1" * 9)
    with pytest.raises(TooLargeError, match="full basis has 1,152,921,504,606,846,976 entries"):
        s.vector()
    vector = s.vector(basis="magnons")
    assert (hamiltonian(60, 1) * vector - s.energy() * vector).norm() < 1e-15
    assert abs(vector.norm() - 1) < 1e-14


@pytest.mark.parametrize("word", SAMPLE)
def test_the_vector_is_the_product_of_b_operators_with_its_phase(word):
    s, length = solution(word), len(word)
    roots = s.roots(prec=2400 if s.is_singular() else 400)
    if s.is_singular():
        roots = regularized_roots(length, roots, ComplexField(2400)(2) ** -220)
    assert distance(s.vector(prec=200), unit_product(length, roots)) < 2.0**-198


def test_doubles_would_not_do():
    s = solution("111121221122")
    state = np.zeros(2**12)
    state[0] = 1
    for root in s.roots():
        state = apply_monodromy("B", root, state)
    assert np.linalg.norm(state / np.linalg.norm(state) - s.numpy_vector()) > 1e-6
    assert_highest_weight_eigenvector(s, s.numpy_vector("magnons"))


@pytest.mark.parametrize("word", SAMPLE)
@pytest.mark.parametrize("prec", [2, 20, 53, 130])
def test_every_bit_of_every_entry_is_right(word, prec):
    found, better = (solution(word).vector(bits, "magnons") for bits in (prec, 400))
    assert found.base_ring() is ComplexField(prec)
    for entry, truth in zip(found, better, strict=True):
        for part, true_part in zip(entry, truth):
            error = abs(part.exact_rational() - true_part.exact_rational())
            assert error <= abs(true_part) * 2.0 ** (1 - prec)


@pytest.mark.parametrize("word", SAMPLE)
def test_all_forms_of_the_vector_agree(word):
    s, states = solution(word), states_of(len(word), word.count("2"))
    full = s.numpy_vector()
    assert full.shape == (2 ** len(word),) and not np.delete(full, states).any()
    assert full[states].tolist() == s.numpy_vector("magnons").tolist()
    assert full.tolist() == [complex(entry) for entry in s.vector()]
    assert full[states].tolist() == [complex(entry) for entry in s.vector(basis="magnons")]


@pytest.mark.parametrize("word", SAMPLE)
def test_baxter_polynomials_and_the_transfer_matrix(word):
    s, length, magnons, field = solution(word), len(word), word.count("2"), ComplexField(200)
    q, p, eigenvalue = s.baxter_q(200), s.baxter_p(200), s.transfer_eigenvalue(200)
    assert (q.degree(), p.degree()) == (magnons, length - magnons + 1)
    assert q.is_monic() and p[magnons] == 0
    assert all(abs(q(root)) < 1e-55 for root in s.roots(prec=200))
    u, half = field["u"].gen(), field(0, 0.5)
    wronskian = q(u + half) * p(u - half) - q(u - half) * p(u + half)
    assert all(abs(value) < 1e-55 for value in wronskian - 2 * half * u**length)
    point, vector = field(0.3, -0.7), s.vector(200)
    assert distance(apply_transfer_matrix(point, vector), eigenvalue(point) * vector) < 1e-55


@pytest.mark.parametrize("seed", range(12))
def test_any_roots_give_the_product_of_b_operators(seed):
    generator = random.Random(seed)
    length = generator.randint(1, 6)
    grid = [QQ((x, 2)) + I * QQ((y, 2)) for x in (0, 1) for y in (-3, -1, 0, 2, 3)]
    roots = generator.sample(grid, generator.randint(0, (length + 1) // 2))
    assert distance(bethe_vector(length, roots, 100), unit_product(length, roots)) < 2.0**-98


def test_rounded_roots_give_the_vector_or_an_error():
    real, strung = solution("12121212"), solution("111121221122")
    assert distance(bethe_vector(8, real.roots()), real.vector()) < 1e-14
    with pytest.raises(PrecisionError, match="give them with more bits"):
        bethe_vector(12, strung.roots())
    assert distance(bethe_vector(12, strung.roots(prec=300)), strung.vector()) < 1e-16


@pytest.mark.parametrize("word", SAMPLE)
def test_certified_roots_give_the_vector(word):
    balls = certify_word(Chain(len(word)), word, 200).roots.values
    assert distance(bethe_vector(len(word), balls), solution(word).vector()) < 1e-15


def test_global_precisions_are_left_alone():
    s = solution("111122112")
    with ctx.workprec(20), mpmath.workprec(21):
        results = s.vector(100), s.baxter_p(100), s.nepomechie_wang_constant(100)
        assert (ctx.prec, mpmath.mp.prec) == (20, 21)
    assert results == (s.vector(100), s.baxter_p(100), s.nepomechie_wang_constant(100))


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: solution("12").vector(prec=0), "precision"),
        (lambda: solution("12").vector(prec=10**9), "precision"),
        (lambda: solution("12").baxter_q(prec="high"), "precision"),
        (lambda: solution("12").numpy_vector("sector"), "basis"),
        (lambda: bethe_vector(4, 0.5), "list of numbers"),
        (lambda: bethe_vector(4, ["0.5"]), "finite number"),
        (lambda: bethe_vector(4, [float("inf")]), "finite number"),
        (lambda: bethe_vector(4, [complex(0, float("nan"))]), "finite number"),
        (lambda: bethe_vector(4, [QQ["x"].gen()]), "complex number"),
        (lambda: bethe_vector(4, [0.5, QQ((1, 2))]), "coincide"),
        (lambda: bethe_vector(2, [1, 2, 3]), "too many"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
