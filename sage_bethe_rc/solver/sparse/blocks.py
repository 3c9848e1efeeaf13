r"""
Words cut into blocks of sites, each some twos and then ones

The sites of a block come in from infinity together. While they are far away, the roots of its
twos solve Gaudin's equations for two spins, which have one solution: the zeros of a Jacobi
polynomial, in units of the distance.

EXAMPLES::

    sage: from sage_bethe_rc.model.words import as_words
    sage: from sage_bethe_rc.solver.sparse.blocks import Blocks
    sage: blocks = Blocks.of(as_words(["11122121"]))
    sage: blocks.sizes.tolist(), blocks.fractions.round(4r).tolist()
    ([[3, 0, 3, 2]], [[(0.5+0.2236j), (0.5-0.2236j), (0.5+0j)]])
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from flint import fmpq, fmpq_poly
from numpy.typing import NDArray

from ...model.words import Words, twos_of
from ...numerics.precision import working_at


@dataclass(frozen=True)
class Blocks:
    """The blocks of words with equally many twos, one line for each word."""

    #: The ones that open the word. Then, for each two, the sites of its block if it is the last
    #: two there, and otherwise 0.
    sizes: NDArray[np.int32]
    #: For each two, the limit of a root over the distance of its block.
    fractions: NDArray[np.complex128]

    @classmethod
    def of(cls, words: Words, single: bool = False) -> Blocks:
        """Return the longest blocks, or with ``single`` those that have one two each."""
        places = np.nonzero(twos_of(words))[1].reshape(len(words), -1)
        gaps = np.diff(places, append=words.itemsize)
        is_last = (gaps > 1) | single
        is_last[:, -1] = True
        sizes = np.zeros_like(gaps)
        fractions = np.zeros(gaps.shape, np.complex128)
        twos = np.zeros(len(words), np.intp)
        for column, lines in enumerate(map(np.flatnonzero, is_last.T)):
            twos += 1
            size = sizes[lines, column] = twos[lines] - 1 + gaps[lines, column]
            excess = places[lines, column] - 2 * column + twos[lines] - 1
            fractions[lines, column] = excess / (excess + size)
            for line, *block in np.array([lines, excess, size, twos[lines]]).T[twos[lines] > 1]:
                zeros = _jacobi_zeros(*map(int, block))
                fractions[line, column + 1 - len(zeros) : column + 1] = zeros
            twos[lines] = 0
        return cls(np.column_stack([places[:, 0], sizes]).astype(np.int32), fractions)


@lru_cache(maxsize=4096)
def _jacobi_zeros(excess: int, size: int, twos: int) -> list[complex]:
    """Return the roots between a spin ``excess``/2 at 0 and a spin ``size``/2 at 1."""
    terms = [fmpq(1)]
    for k in range(twos):
        terms.append(
            terms[-1] * fmpq((k - twos) * (k + twos - excess - size - 1), (k - excess) * (k + 1))
        )
    with working_at(53):
        return [complex(zero) for zero, _ in fmpq_poly(terms).complex_roots()]
