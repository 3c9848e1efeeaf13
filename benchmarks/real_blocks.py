"""The baseline: all energies of an even ring by dense diagonalisation, with its symmetries used.

With N/2 down spins, H is split by momentum and by spin inversion. Reflection makes each block
real, and splits those of momentum 0 and N/2 once more. It shares no code with the package.
As a script it takes N and a file, and stores there the energies of the momenta 0, ..., N/2.
"""

import os

if __name__ == "__main__":
    # The cores take a block each, which keeps them busier than sharing one.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np


class Orbits:
    """The states with N/2 down spins, under translation and spin inversion."""

    def __init__(self, length: int) -> None:
        self.length, self._all_sites = length, 2**length - 1
        states = np.arange(2**length)
        states = states[sum(states >> site & 1 for site in range(length)) == length // 2]
        for shift, inverted in product(range(length), (0, 1)):
            states = states[states <= self._moved(states, shift, inverted)]
        #: The least state of each orbit, and which of the symmetries fix it.
        self.states, self._fixed = states, self._images(states) == states
        bonds = np.array([1 << site | 1 << (site + 1) % length for site in range(length)])
        spins = states[:, None] & bonds
        self._source, bond = np.nonzero((spins != 0) & (spins != bonds))
        self._hops = self._located(states[self._source] ^ bonds[bond])
        mirrored = sum((states >> site & 1) << length - 1 - site for site in range(length))
        self._mirrors = self._located(mirrored)

    def blocks(self, momentum: int, inversion: int) -> list[np.ndarray]:
        """Return the real blocks of H for one momentum and one sign under spin inversion."""
        turns = np.exp(2j * np.pi * momentum * np.arange(self.length) / self.length)
        characters = np.outer(turns, [1, inversion]).ravel()
        weights = np.rint((characters @ self._fixed).real)
        is_kept = weights > 0
        target, symmetry = self._hops
        hop = is_kept[self._source] & is_kept[target]
        source, target = self._source[hop], target[hop]
        values = characters[symmetry[hop]] * np.sqrt(weights[target] / weights[source]) / 2
        kept = np.flatnonzero(is_kept)
        diagonal = -np.bincount(self._source, minlength=len(weights))[kept] / 2
        source, target, values = np.r_[source, kept], np.r_[target, kept], np.r_[values, diagonal]

        vectors, amplitudes = self._real_basis(characters)
        rows, columns = vectors[:, None, target], vectors[None, :, source]
        entries = (amplitudes[:, None, target].conj() * values * amplitudes[None, :, source]).real
        rows, columns = np.broadcast_arrays(rows, columns)
        classes = [is_kept]
        if 2 * momentum % self.length == 0:
            # Here the vectors with real amplitudes are even under reflection, the others odd.
            is_even = abs(amplitudes[0].imag) < 0.5
            classes = [is_kept & is_even, is_kept & ~is_even]
        blocks = []
        for members in classes:
            place, size = np.cumsum(members) - 1, members.sum()
            inside = members[rows] & members[columns]
            cells = place[rows[inside]] * size + place[columns[inside]]
            blocks.append(np.bincount(cells, entries[inside], size * size).reshape(size, size))
        return blocks

    def _real_basis(self, characters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """
        Return the two basis vectors in which each orbit occurs, its own and its mirror image's,
        and its amplitudes there. Reflection with complex conjugation fixes each of them.
        """
        mirror, symmetry = self._mirrors
        own, phase = np.arange(len(mirror)), characters[symmetry]
        cases, half = [own < mirror, own > mirror], np.sqrt(0.5)
        in_own = np.select(cases, [half, -1j * half * phase], np.sqrt(phase))
        in_mirror = np.select(cases, [1j * half, half * phase], 0)
        return np.array([own, mirror]), np.array([in_own, in_mirror])

    def _moved(self, states: np.ndarray, shift: int, inverted: int) -> np.ndarray:
        turned = (states << shift | states >> self.length - shift) & self._all_sites
        return turned ^ self._all_sites * inverted

    def _images(self, states: np.ndarray) -> np.ndarray:
        symmetries = product(range(self.length), (0, 1))
        return np.array([self._moved(states, *symmetry) for symmetry in symmetries])

    def _located(self, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the orbit of each state, and a symmetry that takes it to the orbit's least."""
        images = self._images(states)
        return np.searchsorted(self.states, images.min(axis=0)), images.argmin(axis=0)


def energies(length: int) -> list[np.ndarray]:
    """Return the sorted energies of each momentum from 0 to N/2, found on all cores."""
    orbits = Orbits(length)

    def of_class(labels: tuple[int, int]) -> np.ndarray:
        return np.concatenate([np.linalg.eigvalsh(block) for block in orbits.blocks(*labels)])

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        found = list(pool.map(of_class, product(range(length // 2 + 1), (1, -1))))
    return [np.sort(np.concatenate(pair)) for pair in zip(found[::2], found[1::2])]


if __name__ == "__main__":
    np.savez(sys.argv[2], *energies(int(sys.argv[1])))
