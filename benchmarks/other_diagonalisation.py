"""Exact diagonalisation for other spins and ranks: the baseline, and a referee for tests.

It shares no code with the package. As a script it takes N, the boxes on a site, n and a file, and
stores the energies of the largest weight space, for the momenta 0, ..., N/2.
"""

import sys
from functools import cache, reduce
from itertools import product

import numpy as np
from scipy import sparse
from scipy.linalg import eigvalsh


@cache
def site(boxes: int, su: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the occupations of the states of a symmetric power, and its generators e[a, b]."""
    states = [state for state in product(range(boxes + 1), repeat=su) if sum(state) == boxes]
    generators = np.zeros((su, su, len(states), len(states)))
    for (column, state), a, b in product(enumerate(states), range(su), range(su)):
        if state[b]:
            moved = tuple(n + (c == a) - (c == b) for c, n in enumerate(state))
            generators[a, b, states.index(moved), column] = np.sqrt(state[b] * moved[a])
    return np.array(states), generators


def bond(boxes: int, su: int) -> np.ndarray:
    """Return the term of H on two sites: -(1/(j+1) + ... + 1/m) on the shape (m + j, m - j)."""
    generators = site(boxes, su)[1]
    exchange = sum(np.kron(generators[a, b], generators[b, a]) for a, b in np.ndindex(su, su))
    values, vectors = np.linalg.eigh(exchange)
    spins = np.rint(np.sqrt(values + boxes + 0.25) - 0.5).astype(int)
    energies = [-sum(1 / k for k in range(j + 1, boxes + 1)) for j in spins]
    return vectors * energies @ vectors.T


def weight_space(sizes: tuple[int, ...], weight: tuple[int, ...]) -> np.ndarray:
    """Return the states of a weight, a line of site states for each, in lexicographic order."""
    states, filled = np.zeros((1, 0), np.int16), np.zeros((1, len(weight)), np.int8)
    for boxes in sizes:
        grown = filled[:, None] + site(boxes, len(weight))[0].astype(np.int8)
        parent, last = np.nonzero((grown <= weight).all(axis=2))
        states, filled = (
            np.column_stack([states[parent], last.astype(np.int16)]),
            grown[parent, last],
        )
    return states


class WeightSpace:
    """H and its symmetries on one weight space, as sparse matrices."""

    def __init__(self, length: int, boxes: int, weight: tuple[int, ...]) -> None:
        self.length, self.boxes, self.weight = length, boxes, weight
        self.states = weight_space((boxes,) * length, weight)
        self.occupations = site(boxes, len(weight))[0]
        self.places = len(self.occupations) ** np.arange(length)[::-1]
        self.codes = self.states @ self.places

    def index(self, states: np.ndarray) -> np.ndarray:
        return np.searchsorted(self.codes, states @ self.places)

    def hamiltonian(self) -> sparse.csr_matrix:
        size, term = len(self.occupations), bond(self.boxes, len(self.weight))
        entries = []
        for left in range(self.length):
            pair = [left, (left + 1) % self.length]
            old = self.states[:, pair] @ [size, 1]
            source, new = np.nonzero(abs(term[old]) > 1e-12)
            moved = self.states[source]
            moved[:, pair] = np.column_stack(np.divmod(new, size))
            entries.append((term[old[source], new], self.index(moved), source))
        values, rows, columns = map(np.concatenate, zip(*entries))
        return sparse.csr_matrix((values, (rows, columns)), (len(self.states),) * 2)

    def exchange(self) -> np.ndarray:
        """Return the permutation that swaps two colours which the weight has equally often."""
        colours = list(range(len(self.weight)))
        a = next(a for a in colours if self.weight[a] == self.weight[a + 1])
        colours[a : a + 2] = a + 1, a
        listed = self.occupations.tolist()
        images = np.array([listed.index(state) for state in self.occupations[:, colours].tolist()])
        return self.index(images[self.states])

    def momentum_blocks(self):
        """Yield H for each momentum, as a complex matrix."""
        count, hamiltonian = len(self.states), self.hamiltonian()
        shifts = np.array([self.index(np.roll(self.states, k, 1)) for k in range(self.length)])
        orbits = shifts[:, shifts.min(axis=0) == np.arange(count)]
        steps, columns = np.indices(orbits.shape).reshape(2, -1)
        for momentum in range(self.length):
            waves = np.exp(2j * np.pi * momentum * steps / self.length)
            states = sparse.csc_matrix((waves, (orbits.ravel(), columns)), (count, orbits.shape[1]))
            norm = np.sqrt(np.ravel(abs(states).power(2).sum(axis=0)))
            basis = states[:, norm > 1e-9].multiply(1 / norm[norm > 1e-9]).tocsc()
            yield momentum, (basis.conj().T @ (hamiltonian @ basis)).toarray()

    def real_blocks(self):
        """Yield H for each momentum up to pi and each parity of the exchange, as a real matrix."""
        count, hamiltonian = len(self.states), self.hamiltonian()
        shifts = np.array([self.index(np.roll(self.states, k, 1)) for k in range(self.length)])
        orbits = np.concatenate([shifts, self.exchange()[shifts]])
        mirror = self.index(self.states[:, ::-1])
        lowest = orbits.min(axis=0)
        starts = np.flatnonzero((lowest == np.arange(count)) & (lowest <= lowest[mirror]))
        columns = np.tile(np.arange(len(starts)), len(orbits))
        for momentum, parity in product(range(self.length // 2 + 1), (1, -1)):
            waves = np.exp(2j * np.pi * momentum * np.arange(self.length) / self.length)
            values = np.repeat(np.concatenate([waves, parity * waves]), len(starts))
            states = sparse.csr_matrix(
                (values, (orbits[:, starts].ravel(), columns)), (count, len(starts))
            )
            # Reflection with complex conjugation keeps the momentum; H is real on what it fixes.
            even, odd = states + states[mirror].conj(), 1j * (states - states[mirror].conj())
            norms = [np.sqrt(np.ravel(abs(v).power(2).sum(axis=0))) for v in (even, odd)]
            is_pair, prefers_even = lowest[mirror[starts]] != starts, norms[0] >= norms[1]
            norm = np.concatenate(norms)
            kept = np.concatenate([is_pair | prefers_even, is_pair | ~prefers_even]) & (norm > 1e-9)
            basis = sparse.hstack([even, odd]).tocsc()[:, kept] @ sparse.diags(1 / norm[kept])
            yield momentum, (basis.conj().T @ (hamiltonian @ basis)).real.toarray()


def transfer_matrix(sizes: tuple[int, ...], weight: tuple[int, ...], u: complex) -> np.ndarray:
    """Return the trace of the product of the sites' u - i m/2 + i e[b, a], on a weight space."""
    su, factors = len(weight), []
    for boxes, states in zip(sizes, weight_space(sizes, weight).T):
        generators = site(boxes, su)[1].transpose(2, 3, 1, 0)
        unit = np.multiply.outer(np.eye(len(generators)), np.eye(su))
        factors.append(((u - 0.5j * boxes) * unit + 1j * generators)[np.ix_(states, states)])
    return np.trace(reduce(np.matmul, factors), axis1=2, axis2=3)


def largest_weight(length: int, boxes: int, su: int) -> tuple[int, ...]:
    return tuple((length * boxes + su - 1 - colour) // su for colour in range(su))


if __name__ == "__main__":
    sites, size, rank = map(int, sys.argv[1:4])
    found = [[] for _ in range(sites // 2 + 1)]
    for k, block in WeightSpace(sites, size, largest_weight(sites, size, rank)).real_blocks():
        # The transpose is the same matrix in LAPACK's order, which saves a copy.
        found[k] += eigvalsh(block.T, overwrite_a=True, check_finite=False).tolist()
    np.savez(sys.argv[4], *found)
