"""Exact diagonalisation for other chains than spin 1/2: the baseline, and a referee for tests.

It shares no code with the package. As a script it takes N, the boxes on a site, n and a file, and
stores the energies of the largest weight space, for the momenta 0, ..., N/2.
"""

import sys
from collections.abc import Sequence
from functools import cache, reduce
from itertools import combinations_with_replacement, product

import numpy as np
from scipy import sparse
from scipy.linalg import eigvalsh

#: The boxes of a row, or the rows and the columns of a rectangle.
Size = int | tuple[int, int]
Reals = Sequence[float]


def rectangle(size: Size) -> tuple[int, int]:
    return size if isinstance(size, tuple) else (1, size)


@cache
def site(size: Size, su: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the occupations of the orthonormal states of a site, and its generators e[a, b]."""
    rows, boxes = rectangle(size)
    if rows > 1:
        return _with_a_row_below(site((rows - 1, boxes), su), site(boxes, su))
    states = [state for state in product(range(boxes + 1), repeat=su) if sum(state) == boxes]
    generators = np.zeros((su, su, len(states), len(states)))
    for (column, state), a, b in product(enumerate(states), range(su), range(su)):
        if state[b]:
            moved = tuple(n + (c == a) - (c == b) for c, n in enumerate(state))
            generators[a, b, states.index(moved), column] = np.sqrt(state[b] * moved[a])
    return np.array(states), generators


def _with_a_row_below(upper, row) -> tuple[np.ndarray, np.ndarray]:
    """Of all shapes in the product of two sites, the taller rectangle has the least exchange."""
    (above, first), (below, second) = upper, row
    occupations = (above[:, None] + below).reshape(-1, len(first))
    exchange, states, basis = _exchange(first, second), [], []
    least = np.linalg.eigvalsh(exchange)[0]
    for weight in np.unique(occupations, axis=0):
        own = np.eye(len(exchange))[(occupations == weight).all(axis=1)]
        values, vectors = np.linalg.eigh(own @ exchange @ own.T)
        basis += list(vectors[:, values < least + 0.5].T @ own)
        states += [weight] * (len(basis) - len(states))
    total = np.kron(first, np.eye(len(below))) + np.kron(np.eye(len(above)), second)
    return np.array(states), np.array(basis) @ total @ np.transpose(basis)


def _exchange(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return sum(np.kron(first[a, b], second[b, a]) for a, b in np.ndindex(first.shape[:2]))


def bond(size: Size, su: int) -> np.ndarray:
    """Return the term of H on two sites of r rows and s columns.

    Each shape in their product is the two side by side, with a partition moved from the lower right
    corner to below the lower left. Its box (i, j) lowers the exchange by 2(s + i - j), and H by
    1/(s + i - j). For rows, H is -(1/(j+1) + ... + 1/s) on the shape (s + j, s - j).
    """
    (rows, columns), generators, energies = rectangle(size), site(size, su)[1], {}
    for moved in combinations_with_replacement(range(columns, -1, -1), min(rows, su - rows)):
        steps = [columns + i - j for i, width in enumerate(moved) for j in range(width)]
        value = rows * columns**2 - 2 * sum(steps)
        assert value not in energies, "the exchange does not tell two shapes apart"
        energies[value] = -sum(1 / step for step in steps)
    values, vectors = np.linalg.eigh(_exchange(generators, generators))
    return vectors * [energies[round(value)] for value in values] @ vectors.T


def weight_space(sizes: tuple[Size, ...], weight: tuple[int, ...]) -> np.ndarray:
    """Return the states of a weight, a line of site states for each, in lexicographic order."""
    states, filled = np.zeros((1, 0), np.int16), np.zeros((1, len(weight)), np.int8)
    for size in sizes:
        grown = filled[:, None] + site(size, len(weight))[0].astype(np.int8)
        parent, last = np.nonzero((grown <= weight).all(axis=2))
        states, filled = (
            np.column_stack([states[parent], last.astype(np.int16)]),
            grown[parent, last],
        )
    return states


class WeightSpace:
    """H and its symmetries on one weight space, as sparse matrices.

    The phases of a twist fall within one turn. It is spread over all bonds, so the plain
    translation commutes with H. :meth:`real_blocks` is for rows with no twist.
    """

    def __init__(
        self, length: int, boxes: Size, weight: tuple[int, ...], twist: Reals = ()
    ) -> None:
        self.length, self.boxes, self.weight, self.twist = length, boxes, weight, twist
        self.states = weight_space((boxes,) * length, weight)
        self.occupations = site(boxes, len(weight))[0]
        self.places = len(self.occupations) ** np.arange(length)[::-1]
        self.codes = self.states @ self.places

    def index(self, states: np.ndarray) -> np.ndarray:
        return np.searchsorted(self.codes, states @ self.places)

    def hamiltonian(self) -> sparse.csr_matrix:
        size, term = len(self.occupations), bond(self.boxes, len(self.weight))
        if any(self.twist):
            turn = np.repeat(np.exp(1j * self.occupations @ self.twist / self.length), size)
            term = turn[:, None] * term / turn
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
        """Yield H for each momentum p, at which a move to the right gives e^{2 pi i p/N}."""
        count, hamiltonian = len(self.states), self.hamiltonian()
        shifts = np.array([self.index(np.roll(self.states, k, 1)) for k in range(self.length)])
        orbits = shifts[:, shifts.min(axis=0) == np.arange(count)]
        steps, columns = np.indices(orbits.shape).reshape(2, -1)
        for momentum in range(self.length):
            waves = np.exp(-2j * np.pi * momentum * steps / self.length)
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


def transfer_matrix(
    sizes: tuple[Size, ...],
    weight: tuple[int, ...],
    u: complex,
    places: Reals = (),
    twist: Reals = (),
) -> np.ndarray:
    """Return tr K L_1 ... L_N on a weight space, with L = u - place - i(s + 1 - r)/2 + i e[b, a]."""
    su = len(weight)
    factors = [np.diag(np.exp(1j * np.array(twist or [0] * su)))]
    for size, place, states in zip(
        sizes, places or [0] * len(sizes), weight_space(sizes, weight).T
    ):
        (rows, columns), generators = rectangle(size), site(size, su)[1].transpose(2, 3, 1, 0)
        unit = np.multiply.outer(np.eye(len(generators)), np.eye(su))
        lax = (u - place - 0.5j * (columns + 1 - rows)) * unit + 1j * generators
        factors.append(lax[np.ix_(states, states)])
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
