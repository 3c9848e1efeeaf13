"""The transfer matrix of any chain in numpy: a referee for tests.

It shares no code with the package. A chain is given by the size of each site, which is 2s or
(rows, columns), by the places of the sites, and by the phase of each colour.
"""

from itertools import product

import numpy as np
from other_diagonalisation import Reals, Size, site, transfer_matrix, weight_space


def eigenvalues(
    sizes: tuple[Size, ...],
    weight: tuple[int, ...],
    u: complex,
    places: Reals = (),
    twist: Reals = (),
) -> np.ndarray:
    """Return the eigenvalues at ``u`` on the :func:`highest_weight_vectors`."""
    basis = highest_weight_vectors(sizes, weight, twist)
    return np.linalg.eigvals(basis.T @ transfer_matrix(sizes, weight, u, places, twist) @ basis)


def walls(su: int, twist: Reals = ()) -> list[int]:
    """Return each a, from 0, for which the phases a and a + 1 are equal."""
    turns = np.exp(1j * np.array(twist or [0] * su))
    return np.flatnonzero(abs(np.diff(turns)) < 1e-12).tolist()


def highest_weight_vectors(
    sizes: tuple[Size, ...], weight: tuple[int, ...], twist: Reals = ()
) -> np.ndarray:
    """Return, as orthonormal columns, the vectors of a weight that each wall's e[a, a + 1] kills."""
    su, states = len(weight), weight_space(sizes, weight).tolist()
    raised_at = walls(su, twist)
    images: dict[tuple[int, ...], np.ndarray] = {}
    for column, state in enumerate(states):
        for k, a in product(range(len(sizes)), raised_at):
            entries = site(sizes[k], su)[1][a, a + 1, :, state[k]]
            for raised in np.flatnonzero(entries).tolist():
                image = (*state[:k], raised, *state[k + 1 :])
                images.setdefault(image, np.zeros(len(states)))[column] += entries[raised]
    raising = np.array(list(images.values())).reshape(len(images), len(states))
    values, vectors = np.linalg.eigh(raising.T @ raising)
    return vectors[:, values < 1e-9]


def distance(first: np.ndarray, second: np.ndarray) -> float:
    """Return the widest gap when two spectra are paired off, each value with the nearest left."""
    left, widest = list(second), 0.0 if len(first) == len(second) else np.inf
    for value in first[: len(left)]:
        nearest = left.pop(int(np.argmin(np.abs(np.array(left) - value))))
        widest = max(widest, abs(nearest - value))
    return widest
