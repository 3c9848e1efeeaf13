"""The regularisation of the pair ±i/2, against its definition in the paper."""

import csv
import os
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest

from sage_bethe_rc import BetheSolutions
from sage_bethe_rc.algebra import (
    apply_monodromy,
    bethe_vector,
    hamiltonian,
    is_physical_singular,
    nepomechie_wang_constant,
    regularized_roots,
    singular_energy,
    singular_quantum_numbers,
)
from sage_bethe_rc.errors import InputError

from sage.modules.free_module_element import vector
from sage.rings.complex_mpfr import ComplexField
from sage.rings.imaginary_unit import I
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ

PAIR = [I / 2, -I / 2]
#: The other roots are absent, real, imaginary on both sides of the cuts, and complex.
WORDS = ["1122", "112122", "111122112", "11112222", "111221211222", "111111222222"]


def solution(word):
    return BetheSolutions(len(word)).from_word(word)


def limit_vector(length, regularised):
    """The coefficient of epsilon^N, once the lower ones are seen to vanish."""
    state = [1] + [0] * (2**length - 1)
    for root in regularised:
        state = apply_monodromy("B", root, state)
    assert min(entry.valuation() for entry in state) == length
    return vector([entry[length] for entry in state])


def to_mpmath(number):
    parts = (part.exact_rational() for part in number)
    return mpmath.mpc(*(mpmath.mpf(int(x.numerator())) / int(x.denominator()) for x in parts))


def bethe_numbers_at_small_radius(length, others, theta):
    """The paper's formula for J_1 and J_2, with r = 1e-30 in place of the limit."""
    epsilon, i = mpmath.mpf(10) ** -30 * mpmath.expj(theta), mpmath.j
    c = 2 * i ** (length + 1) * mpmath.fprod((x + 1.5j) / (x - 0.5j) for x in others)
    first, second = i / 2 + epsilon + c * epsilon**length, -i / 2 + epsilon
    return [
        (length * mpmath.atan(2 * root) - sum(mpmath.atan(root - x) for x in [partner, *others]))
        / mpmath.pi
        for root, partner in ((first, second), (second, first))
    ]


@pytest.mark.parametrize("length, roots", [(4, PAIR), (6, PAIR), (6, [0, *PAIR])])
def test_the_limit_is_exactly_an_eigenvector(length, roots):
    limit = limit_vector(length, regularized_roots(length, roots, polygen(QQ, "e")))
    energy = singular_energy(length, roots, coupling=3)
    assert hamiltonian(length, coupling=3) * limit == energy * limit
    rounded = limit.change_ring(ComplexField(53))
    assert (bethe_vector(length, roots) - rounded / rounded.norm()).norm() < 1e-15


def test_the_limit_needs_the_constant_and_the_condition():
    e = polygen(QQ, "e")
    for length, roots in ((4, [I / 2 + e, -I / 2 + e]), (5, regularized_roots(5, PAIR, e))):
        limit = limit_vector(length, roots)
        assert hamiltonian(length) * limit != -limit


@pytest.mark.parametrize("word", WORDS)
def test_functions_of_the_roots_agree_with_the_solution(word):
    s, length = solution(word), len(word)
    roots = s.roots(prec=200)[::-1]
    assert is_physical_singular(length, roots) and is_physical_singular(length, s.roots())
    assert not is_physical_singular(length + 1, roots)
    assert abs(singular_energy(length, roots) - s.energy()) < 1e-14
    constant = s.nepomechie_wang_constant(150)
    assert abs(nepomechie_wang_constant(length, roots) / constant - 1) < 2.0**-148
    for theta in (0.4, 1e300):
        assert singular_quantum_numbers(length, theta, roots) == s.singular_quantum_numbers(theta)


def test_every_singular_solution_passes_in_doubles():
    singular = [s for s in BetheSolutions(12, 5) if s.is_singular()]
    assert len(singular) == 5
    assert all(is_physical_singular(12, s.roots()) for s in singular)


@pytest.mark.parametrize("word", WORDS)
def test_quantum_numbers_are_the_limit_of_the_papers_formula(word):
    s, length = solution(word), len(word)
    with mpmath.workdps(30 * length + 60):
        others = [to_mpmath(root) for root in s.roots(prec=300) if root not in PAIR]
        for theta in [0, 1e300, *np.random.default_rng(length).uniform(-7, 7, 12)]:
            expected = bethe_numbers_at_small_radius(length, others, theta)
            for found, value in zip(s.singular_quantum_numbers(theta), expected, strict=True):
                assert abs(float(found) - value) < 1e-20, theta


@pytest.mark.parametrize("word", WORDS)
def test_their_sum_is_constant_in_the_right_half_plane(word):
    numbers = [solution(word).singular_quantum_numbers(k / 10) for k in range(-15, 16)]
    assert len({first + second for first, second in numbers}) == 1
    assert len({first for first, _ in numbers}) > 1


@pytest.mark.parametrize(
    "roots",
    [
        [0.5j, -0.5j, 0],
        np.array([0, -0.5j, 0.5j]),
        (mpmath.mpc(0, 0.5), mpmath.mpc(0, -0.5), mpmath.mpf(0)),
        [ComplexField(100)(0, 0.5), -I / 2, Fraction(0)],
        {0.5j, -0.5j, 0.0},
        vector([*PAIR, 0]),
    ],
)
def test_every_kind_of_number_is_a_root(roots):
    assert is_physical_singular(6, roots) and not is_physical_singular(7, roots)
    assert singular_energy(6, roots) == -3
    assert nepomechie_wang_constant(6, roots) == 6 * I


def test_short_floats_are_judged_by_their_own_bits():
    for root, is_physical in ((3**0.5 / 2, True), (0.84, False)):
        assert is_physical_singular(9, [*PAIR, ComplexField(10)(root)]) == is_physical
    assert is_physical_singular(9, [*PAIR, np.float32(0.866026)])
    assert not is_physical_singular(9, [*PAIR, np.float64(0.866026)])


@pytest.mark.parametrize("length", [9, 99, 999])
def test_the_tolerance_is_how_far_a_root_may_be_off(length):
    for offset in (-1.1e-6, -0.9e-6, 0.9e-6, 1.1e-6):
        roots = [*PAIR, 3**0.5 / 2 + offset]
        assert is_physical_singular(length, roots, tolerance=1e-6) == (abs(offset) < 1e-6)


@pytest.mark.skipif("BETHE_RC_PUBLIC_TABLE" not in os.environ, reason="needs the public table")
def test_singular_rows_of_the_public_table():
    lines = Path(os.environ["BETHE_RC_PUBLIC_TABLE"]).read_text().splitlines()
    verdicts = {"singular": [], "unphysical": []}
    for row in csv.DictReader(line for line in lines if not line.startswith("#")):
        if row["kind"] in verdicts:
            parts = (map(float, row[name].split()) for name in ("real_parts", "imaginary_parts"))
            # The table's pair is rounded too.
            others = sorted(map(complex, *parts), key=lambda root: abs(root**2 + 0.25))[2:]
            is_physical = is_physical_singular(int(row["length"]), [0.5j, -0.5j, *others], 1e-7)
            verdicts[row["kind"]].append(is_physical)
    assert verdicts == {"singular": [True] * 42, "unphysical": [False] * 902}


def test_an_exact_string_must_be_in_the_right_place():
    # Each centre passes the condition, and the string's own equations read 0 = 0 in doubles.
    def is_physical(step):
        centre = 1.5 / np.tan(np.pi * step / 40)
        return is_physical_singular(40, [*PAIR, centre + 1j, centre, centre - 1j])

    assert [step for step in range(15, 26) if is_physical(step)] == [20]


def test_mpmath_roots_keep_their_digits():
    with mpmath.workdps(60):
        root = mpmath.sqrt(3) / 2
        nearly = root + mpmath.mpf(10) ** -20
    assert is_physical_singular(9, [*PAIR, root])
    assert not is_physical_singular(9, [*PAIR, nearly])


@pytest.mark.parametrize(
    "length, roots, cause",
    [
        (5, PAIR, "Nepomechie-Wang condition"),
        (8, [*PAIR, 1], "Nepomechie-Wang condition"),
        (8, [*PAIR, QQ((1, 2))], "do not solve the Bethe equations"),
        (4, [*PAIR, 0], "more of them than half the sites"),
        (8, [*PAIR, 0, 0], "coincide"),
    ],
)
def test_an_unphysical_solution_is_refused_with_the_reason(length, roots, cause):
    assert not is_physical_singular(length, roots)
    for refuse in (bethe_vector, singular_energy, lambda n, r: singular_quantum_numbers(n, 0, r)):
        with pytest.raises(InputError, match=cause):
            refuse(length, roots)


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: is_physical_singular(4, [0.5j]), "must include"),
        (lambda: is_physical_singular(4, [0.5000001j, -0.5j]), "must include"),
        (lambda: is_physical_singular(6, [0.5j, 0.5j, -0.5j]), "once each"),
        (lambda: is_physical_singular(4, PAIR, tolerance=-1), "tolerance"),
        (lambda: singular_quantum_numbers(4, 1j), "real number"),
        (lambda: singular_quantum_numbers(4, np.complex128(1 + 1j)), "real number"),
        (lambda: singular_quantum_numbers(4, float("nan")), "theta"),
        (lambda: solution("1212").singular_quantum_numbers(), "not singular"),
        (lambda: solution("1212").nepomechie_wang_constant(), "not singular"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
