"""The Hamiltonian, the L-operator and the monodromy matrix, in exact arithmetic."""

import random
from fractions import Fraction
from functools import reduce

import mpmath
import numpy as np
import pytest

from sage_bethe_rc import Chain, sage_library  # noqa: F401
from sage_bethe_rc.algebra import (
    apply_monodromy,
    apply_transfer_matrix,
    hamiltonian,
    l_operator,
    magnon_basis,
    monodromy_matrix,
    r_matrix,
    raising_operator,
    transfer_matrix,
    translation,
)
from sage_bethe_rc.errors import InputError, TooLargeError

from sage.matrix.constructor import matrix
from sage.matrix.special import block_matrix, identity_matrix
from sage.modules.free_module_element import vector
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.imaginary_unit import I
from sage.rings.infinity import infinity
from sage.rings.polynomial.polynomial_ring import polygen, polygens
from sage.rings.rational_field import QQ

u, v = polygens(QQ, "u, v")
X, Y, Z = (matrix(I.parent(), 2, e) for e in ([0, 1, 1, 0], [0, -I, I, 0], [1, 0, 0, -1]))
ONE = identity_matrix(2)
SWAP = matrix(4, [1, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1])


def kron(*factors):
    return reduce(lambda a, b: a.tensor_product(b, subdivide=False), factors)


def on_site(operator, site, length):
    return kron(*(operator if k == site else ONE for k in range(1, length + 1)))


def indices(length, magnons):
    return [sum(2 ** (length - site) for site in down) for down in magnon_basis(length, magnons)]


def exchange_relation_holds(operator, r):
    """R_12 T_1(u) T_2(v) = T_2(v) T_1(u) R_12, for T with the auxiliary space in front."""
    rest = identity_matrix(operator(u).nrows() // 2)
    swap, r = kron(SWAP, rest), kron(r, rest)
    first, second = swap * kron(ONE, operator(u)) * swap, kron(ONE, operator(v))
    return r * first * second == second * first * r


def whole_monodromy(length, parameter):
    return block_matrix(2, 2, list(monodromy_matrix(length, parameter)), subdivide=False)


@pytest.mark.parametrize("length", [1, 2, 3, 4, 5])
def test_hamiltonian_is_the_sum_over_pauli_matrices(length):
    bonds = sum(
        on_site(pauli, k, length) * on_site(pauli, k % length + 1, length)
        for k in range(1, length + 1)
        for pauli in (X, Y, Z)
    )
    # On one site the formula is a constant, and that is left out: the vacuum has E = 0.
    expected = (bonds - (3 if length == 1 else length)) * QQ((-3, 7)) / 4
    found = hamiltonian(length, coupling=Fraction(-3, 7))
    assert found.is_sparse() and found == expected


@pytest.mark.parametrize("length", [1, 2, 3, 6])
def test_operators_of_a_sector_are_blocks_of_the_whole(length):
    raising = sum(on_site((X + I * Y) / 2, k, length) for k in range(1, length + 1))
    assert raising_operator(length) == raising
    for magnons in range(length + 1):
        here = indices(length, magnons)
        assert here == [k for k in range(2**length) if bin(k).count("1") == magnons]
        assert hamiltonian(length, magnons) == hamiltonian(length)[here, here]
        assert translation(length, magnons) == translation(length)[here, here]
        if magnons:
            above = indices(length, magnons - 1)
            assert raising_operator(length, magnons) == raising[above, here]


def test_translation_moves_each_site_to_the_next():
    shift = translation(4)
    for site in range(1, 5):
        assert shift * on_site(Z, site, 4) == on_site(Z, site % 4 + 1, 4) * shift


@pytest.mark.parametrize("site", [1, 2, 3])
def test_l_operator_is_the_papers(site):
    x, y, z = (on_site(pauli, site, 3) for pauli in (X, Y, Z))
    blocks = [u + I / 2 * z, I / 2 * (x - I * y), I / 2 * (x + I * y), u - I / 2 * z]
    assert l_operator(u, 3, site) == block_matrix(2, 2, blocks)


def test_yang_baxter_equation():
    r12, r23 = kron(r_matrix(u - v), ONE), kron(ONE, r_matrix(v))
    r13 = kron(ONE, SWAP) * kron(r_matrix(u), ONE) * kron(ONE, SWAP)
    assert r12 * r13 * r23 == r23 * r13 * r12
    assert r12 * r13 != r13 * r12


@pytest.mark.parametrize(
    "operator",
    [l_operator, lambda x: l_operator(x, 2, 2), lambda x: whole_monodromy(3, x)],
    ids=["RLL", "RLL on a chain", "RTT"],
)
def test_exchange_relation(operator):
    assert exchange_relation_holds(operator, r_matrix(u - v))
    assert not exchange_relation_holds(operator, r_matrix(v - u))


@pytest.mark.parametrize("length", [1, 2, 4])
def test_monodromy_matrix_is_the_ordered_product(length):
    factors = [l_operator(None, length, site) for site in range(length, 0, -1)]
    assert whole_monodromy(length, None) == reduce(lambda a, b: a * b, factors)


@pytest.mark.parametrize("length", [2, 3, 4, 5])
def test_b_operators_commute_and_so_do_transfer_matrices(length):
    first, second = monodromy_matrix(length, u), monodromy_matrix(length, v)
    assert first.B * second.B == second.B * first.B != 0
    assert first.A * second.B != second.B * first.A
    assert transfer_matrix(length, u).commutator(transfer_matrix(length, v)) == 0


@pytest.mark.parametrize("length", [2, 3, 5])
def test_hamiltonian_is_the_logarithmic_derivative_of_the_transfer_matrix(length):
    slope = transfer_matrix(length).apply_map(lambda entry: entry.derivative()(I / 2))
    at_shift = transfer_matrix(length, I / 2)
    assert at_shift == I**length * translation(length)
    assert I * slope == (2 * hamiltonian(length) + length) * at_shift


@pytest.mark.parametrize("length", [1, 2, 5])
@pytest.mark.parametrize("parameter", [polygen(QQ, "u"), QQ((2, 3)) + I], ids=str)
def test_applying_an_operator_is_multiplying_by_its_matrix(length, parameter):
    generator = random.Random(length)
    state = vector([generator.randint(-9, 9) for _ in range(2**length)])
    for name, operator in monodromy_matrix(length, parameter)._asdict().items():
        assert apply_monodromy(name, parameter, state) == operator * state
    assert apply_transfer_matrix(parameter, state) == transfer_matrix(length, parameter) * state


@pytest.mark.parametrize(
    "parameter", [0.25 + 1j, np.complex128(0.25 + 1j), mpmath.mpc(0.25, 1), QQ((1, 4)) + I]
)
def test_arrays_take_every_kind_of_number(parameter):
    state = np.arange(16)
    exact = monodromy_matrix(4, QQ((1, 4)) + I).B * vector(range(16))
    assert apply_monodromy("B", parameter, state).tolist() == [complex(x) for x in exact]
    assert state.tolist() == list(range(16))


def test_transfer_matrices_commute_where_no_matrix_fits():
    state = np.random.default_rng(0).normal(size=2**16)
    one = apply_transfer_matrix(0.3, apply_transfer_matrix(0.1 - 0.2j, state))
    other = apply_transfer_matrix(0.1 - 0.2j, apply_transfer_matrix(0.3, state))
    assert np.linalg.norm(one - other) < 1e-13 * np.linalg.norm(one)


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: hamiltonian(0), "length"),
        (lambda: hamiltonian(4, 5), "magnons"),
        (lambda: hamiltonian(4, coupling="J"), "coupling"),
        (lambda: hamiltonian(4, coupling=float("nan")), "coupling"),
        (lambda: hamiltonian(4, coupling=infinity), "coupling"),
        (lambda: r_matrix(-infinity), "finite number"),
        (lambda: hamiltonian(4, coupling=Zmod(4)(1)), "coupling"),
        (lambda: l_operator(u, 3, 4), "site"),
        (lambda: r_matrix("u"), "spectral parameter"),
        (lambda: r_matrix(Zmod(7)(1)), "has no i"),
        (lambda: apply_monodromy("E", 1, [1, 0]), "operator"),
        (lambda: apply_monodromy("B", 1, [1, 0, 0]), "2\\^N entries"),
        (lambda: apply_monodromy("B", 1, np.eye(2)), "2 by 2"),
        (lambda: apply_monodromy("B", 1, None), "state"),
        (lambda: apply_monodromy("B", 1, ["up", "down"]), "state"),
        (lambda: apply_monodromy("B", u, np.ones(2)), "must be a number"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@pytest.mark.parametrize(
    "build", [hamiltonian, translation, raising_operator, monodromy_matrix, transfer_matrix]
)
@pytest.mark.parametrize("length", [50, 1000])
def test_a_matrix_past_the_memory_is_refused_with_its_size(build, length):
    with pytest.raises(TooLargeError, match="entries and needs about .* GiB"):
        build(length)


def test_a_small_sector_of_a_long_chain_is_not_refused():
    assert hamiltonian(1000, 1).trace() == -1000


@pytest.mark.parametrize(
    "build", [hamiltonian, translation, raising_operator, monodromy_matrix, transfer_matrix]
)
def test_a_chain_of_spins_one_half_stands_for_its_length(build):
    assert build(Chain(3)) == build(3)
