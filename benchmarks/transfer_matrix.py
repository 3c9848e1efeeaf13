"""The transfer matrix of a chain of any spins and rank in numpy: a referee for tests.

It shares no code with the package. A chain is given by the boxes, 2s, on each site.
"""

import numpy as np
from other_diagonalisation import site, transfer_matrix, weight_space


def eigenvalues(boxes: tuple[int, ...], shape: tuple[int, ...], u: complex) -> np.ndarray:
    """Return the eigenvalues at ``u`` on the highest-weight vectors of a shape with n rows."""
    basis = highest_weight_vectors(boxes, shape)
    return np.linalg.eigvals(basis.T @ transfer_matrix(boxes, shape, u) @ basis)


def highest_weight_vectors(boxes: tuple[int, ...], shape: tuple[int, ...]) -> np.ndarray:
    """Return, as orthonormal columns, the vectors of a weight that every e[a, a + 1] kills."""
    su, states = len(shape), weight_space(boxes, shape).tolist()
    images: dict[tuple[int, ...], np.ndarray] = {}
    for column, state in enumerate(states):
        for k, a in np.ndindex(len(boxes), su - 1):
            entries = site(boxes[k], su)[1][a, a + 1, :, state[k]]
            for raised in np.flatnonzero(entries).tolist():
                image = (*state[:k], raised, *state[k + 1 :])
                images.setdefault(image, np.zeros(len(states)))[column] += entries[raised]
    raising = np.array(list(images.values())).reshape(-1, len(states))
    values, vectors = np.linalg.eigh(raising.T @ raising)
    return vectors[:, values < 1e-9]


def distance(first: np.ndarray, second: np.ndarray) -> float:
    """Return the widest gap when two spectra are paired off, each value with the nearest left."""
    left, widest = list(second), 0.0 if len(first) == len(second) else np.inf
    for value in first[: len(left)]:
        nearest = left.pop(int(np.argmin(np.abs(np.array(left) - value))))
        widest = max(widest, abs(nearest - value))
    return widest
