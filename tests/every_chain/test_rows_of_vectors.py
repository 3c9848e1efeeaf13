"""Eigenvectors, operators and singular pairs on every kind of chain."""

from functools import cache
from itertools import combinations
from math import pi, prod

import labels_by_sage as labels
import numpy as np
import physics_by_hand as physics
import pytest
from kinds import Kind, On, only_spin_half, row
from other_diagonalisation import WeightSpace, site, transfer_matrix
from physics_by_hand import POINT, floats, near

from sage_bethe_rc import algebra

from sage.rings.complex_mpfr import ComplexField

FINE = ComplexField(400)
#: Small enough to be the limit, to the places that are compared.
EPSILON = FINE(10) ** -12
RAISING = np.array([[0, 1], [0, 0]])


def array(thing):
    """Return a vector or a matrix of Sage's as complex doubles."""
    if hasattr(thing, "nrows"):
        result = np.zeros(thing.dimensions(), complex)
        for place, entry in thing.dict().items():
            result[place] = complex(entry)
        return result
    return np.array(list(map(complex, thing)))


def on_site(kind, k, operator):
    return np.kron(np.kron(np.eye(2**k), operator), np.eye(2 ** (kind.length - k - 1)))


def lax(u, i=1j):
    """Return the blocks of u + (i/2) sigma . sigma, in the ring of the arguments."""
    blocks = [[[[u + i / 2, 0], [0, u - i / 2]], [[0, 0], [i, 0]]]]
    blocks += [[[[0, i], [0, 0]], [[u - i / 2, 0], [0, u + i / 2]]]]
    return np.array(blocks, complex if isinstance(i, complex) else object)


def monodromy(kind, u, i=1j):
    blocks = one = lax(u, i)
    for _ in range(kind.length - 1):
        blocks = [
            [sum(np.kron(blocks[c][b], one[a][c]) for c in (0, 1)) for b in (0, 1)] for a in (0, 1)
        ]
    return dict(zip("ABCD", [*blocks[0], *blocks[1]]))


def constant(kind, others, i=1j):
    return 2 * i ** (kind.length + 1) * prod((x + 3 * i / 2) / (x - i / 2) for x in others)


def other_roots(kind, word):
    """Return the roots beside the singular pair."""
    return [x for x in physics.roots(kind, word)[0] if abs(x * x + 0.25) > physics.TINY]


def regularised(kind, word, epsilon):
    i, others = FINE.gen(), list(map(FINE, other_roots(kind, word)))
    top = i / 2 + epsilon + constant(kind, others, i) * epsilon**kind.length
    return [top, -i / 2 + epsilon, *others]


@cache
def product_of_b(kind, word):
    """Return B ... B|0>, or its regularised limit."""
    roots, i, scale = physics.roots(kind, word)[0], 1j, 1
    if physics.is_singular(kind, word):
        roots, i, scale = regularised(kind, word, EPSILON), FINE.gen(), EPSILON**kind.length
    vector = np.eye(2**kind.length, dtype=int)[0]
    for root in roots:
        vector = monodromy(kind, root, i)["B"] @ vector
    return np.array([complex(entry / scale) for entry in vector])


def unit(vector):
    return vector / np.linalg.norm(vector)


def pair_numbers(kind, word, theta):
    roots = regularised(kind, word, EPSILON * FINE(0, theta).exp())
    angles = (
        kind.length * (2 * x).arctan() - sum((x - y).arctan() for y in roots) for x in roots[:2]
    )
    return [float(angle.real()) / pi for angle in angles]


def singular_cases(kind):
    return [(word, physics.roots(kind, word)[0]) for word in physics.hard_words(kind)]


def weight_spaces(kind):
    """Yield the magnons and the referee's states, which it lists in the other order."""
    for shape in labels.shapes(kind):
        yield shape[1], WeightSpace(kind.length, kind.sizes[0], shape)


@row("BetheSolution.vector", refused=only_spin_half("vector()"))
def test_vector(kind):
    for s in kind.solutions():
        found, expected = array(s.vector(basis="magnons")), physics.state(kind, s.word()).vector
        assert abs(np.vdot(found[::-1], expected)) == near(1) == np.linalg.norm(found)


@row("BetheSolution.numpy_vector", refused=only_spin_half("numpy_vector()"))
def test_numpy_vector(kind):
    for s in kind.solutions():
        assert s.numpy_vector() == near(unit(product_of_b(kind, s.word())))


@row("BetheSolution.gaudin_norm", refused=only_spin_half("gaudin_norm()"))
def test_gaudin_norm(kind):
    for s in kind.solutions():
        assert float(s.gaudin_norm()) / np.linalg.norm(product_of_b(kind, s.word())) ** 2 == near(1)


@row("BetheSolution.nepomechie_wang_constant", refused=only_spin_half("nepomechie_wang_constant()"))
def test_the_constant_of_a_solution(kind):
    for word in physics.hard_words(kind):
        found = complex(kind.solutions()(word).nepomechie_wang_constant())
        assert found == near(constant(kind, other_roots(kind, word)))


@row("BetheSolution.singular_quantum_numbers", refused=only_spin_half("singular_quantum_numbers()"))
def test_the_numbers_of_a_solutions_pair(kind):
    for word in physics.hard_words(kind):
        for theta in -1.3, 0.3, 2.5:
            found = kind.solutions()(word).singular_quantum_numbers(theta)
            assert floats(found) == near(pair_numbers(kind, word, theta))


@row(
    "BetheSolution.plot_singular_quantum_numbers",
    refused=only_spin_half("plot_singular_quantum_numbers()"),
)
def test_the_graphs_of_the_pair(kind):
    pytest.importorskip("matplotlib")
    word = physics.hard_words(kind)[0]
    graphs = kind.solutions()(word).plot_singular_quantum_numbers()
    for theta in -1.3, 0.3, 2.5:
        first, second, total = (np.interp(theta, graph.xdata, graph.ydata) for graph in graphs)
        assert [first, second] == near(pair_numbers(kind, word, theta)) and total == first + second


@row("algebra.magnon_basis", refused=only_spin_half("magnon_basis()"))
def test_magnon_basis(kind):
    expected = list(combinations(range(1, kind.length + 1), 2))[::-1]
    assert algebra.magnon_basis(kind.length_or_chain, 2) == expected


@row("algebra.hamiltonian", refused=only_spin_half("hamiltonian()"))
def test_hamiltonian(kind):
    for magnons, space in weight_spaces(kind):
        found = array(algebra.hamiltonian(kind.length_or_chain, magnons, 3))
        assert found[::-1, ::-1] == near(3 * space.hamiltonian().toarray())


@row("algebra.translation", refused=only_spin_half("translation()"))
def test_translation(kind):
    for magnons, space in weight_spaces(kind):
        found = array(algebra.translation(kind.length_or_chain, magnons))[::-1, ::-1]
        moved = space.index(np.roll(space.states, 1, axis=1))
        assert found == near(np.eye(len(moved))[:, moved])


@row("algebra.raising_operator", refused=only_spin_half("raising_operator()"))
def test_raising_operator(kind):
    found = array(algebra.raising_operator(kind.length_or_chain))
    assert found == near(sum(on_site(kind, k, RAISING) for k in range(kind.length)))


@row("algebra.l_operator", refused=only_spin_half("l_operator()"))
def test_l_operator(kind):
    found = array(algebra.l_operator(POINT, kind.length_or_chain, 2))
    assert found == near(np.block([[on_site(kind, 1, b) for b in line] for line in lax(POINT)]))


@row("algebra.monodromy_matrix", refused=only_spin_half("monodromy_matrix()"))
def test_monodromy_matrix(kind):
    found = algebra.monodromy_matrix(kind.length_or_chain, POINT)
    assert np.allclose(list(map(array, found)), list(monodromy(kind, POINT).values()), 0, 1e-12)


@row("algebra.transfer_matrix", refused=only_spin_half("transfer_matrix()"))
def test_transfer_matrix(kind):
    found = array(algebra.transfer_matrix(kind.length_or_chain, POINT))
    for magnons, space in weight_spaces(kind):
        # The referee multiplies the sites in the other order, so site 1 is its last digit.
        places = (1 - space.states) @ 2 ** np.arange(kind.length)
        expected = transfer_matrix(kind.boxes, (kind.length - magnons, magnons), POINT)
        assert found[np.ix_(places, places)] == near(expected)


@row("algebra.bethe_vector", refused=only_spin_half("bethe_vector()"))
def test_bethe_vector(kind):
    for word in labels.words(kind):
        found = algebra.bethe_vector(kind.length_or_chain, physics.roots(kind, word)[0], prec=36)
        assert array(found) == near(unit(product_of_b(kind, word)))


@row("algebra.is_physical_singular", refused=only_spin_half("is_physical_singular()"))
def test_is_physical_singular(kind):
    for _, roots in singular_cases(kind):
        assert algebra.is_physical_singular(kind.length_or_chain, roots)
    assert not algebra.is_physical_singular(kind.length_or_chain, [0.5j, -0.5j, 0.3])


@row("algebra.nepomechie_wang_constant", refused=only_spin_half("nepomechie_wang_constant()"))
def test_the_constant_of_roots(kind):
    for word, roots in singular_cases(kind):
        found = complex(algebra.nepomechie_wang_constant(kind.length_or_chain, roots))
        assert found == near(constant(kind, other_roots(kind, word)))


@row("algebra.regularized_roots", refused=only_spin_half("regularized_roots()"))
def test_regularized_roots(kind):
    for word, roots in singular_cases(kind):
        found = array(algebra.regularized_roots(kind.length_or_chain, roots, 0.25))
        assert found == near(array(regularised(kind, word, FINE(0.25))))


@row("algebra.singular_energy", refused=only_spin_half("singular_energy()"))
def test_singular_energy(kind):
    for word, roots in singular_cases(kind):
        found = complex(algebra.singular_energy(kind.length_or_chain, roots))
        assert found == near(physics.state(kind, word).energy)


@row("algebra.singular_quantum_numbers", refused=only_spin_half("singular_quantum_numbers()"))
def test_the_numbers_of_a_pair(kind):
    for word, roots in singular_cases(kind):
        found = algebra.singular_quantum_numbers(kind.length_or_chain, 0.3, roots)
        assert floats(found) == near(pair_numbers(kind, word, 0.3))


def some_state(kind):
    """Return a vector of the chain's dimension, which is all that these functions learn of it."""
    return np.cos(np.arange(prod(len(site(size, kind.su)[0]) for size in kind.sizes))) + 0j


#: A state of four spins 3/2 has 2^8 entries, and cannot be told from one of eight spins 1/2.
NO_POWER_OF_TWO = On(lambda kind: len(some_state(kind)).bit_count() > 1, "2^N")


def qubits(state):
    return Kind("", 2, (1,) * (len(state).bit_length() - 1))


@row("algebra.apply_monodromy", refused=NO_POWER_OF_TWO)
def test_apply_monodromy(kind):
    state = some_state(kind)
    found = [algebra.apply_monodromy(name, POINT, state) for name in "ABCD"]
    assert np.allclose(
        found, [m @ state for m in monodromy(qubits(state), POINT).values()], 0, 1e-12
    )


@row("algebra.apply_transfer_matrix", refused=NO_POWER_OF_TWO)
def test_apply_transfer_matrix(kind):
    state = some_state(kind)
    found, blocks = algebra.apply_transfer_matrix(POINT, state), monodromy(qubits(state), POINT)
    assert found == near((blocks["A"] + blocks["D"]) @ state)
