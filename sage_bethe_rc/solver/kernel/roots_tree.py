r"""
The path of the roots of spins 1/2, followed by the kernel

It follows the roots themselves, with the deviations of strings as unknowns, so its cost does
not grow with the length of the chain. A word is cut into blocks of sites, each some twos and then
ones, and words in lexicographic order share the paths of their first blocks.

The sites of a block come in from infinity together. While they are far away, the roots of its
twos solve Gaudin's equations for two spins, which have one solution: the zeros of a Jacobi
polynomial, in units of the distance.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.model.words import as_words
    sage: from sage_bethe_rc.solver.kernel.roots_tree import Blocks, ends_of
    sage: ends = ends_of(Chain(4), as_words(["1122", "1212"]))
    sage: ends.numbers.energy.tolist(), ends.numbers.phases.twice_j.tolist()
    ([-1.0, -3.0], [[0, 0], [-1, 1]])
    sage: blocks = Blocks.of(as_words(["11122121"]))
    sage: blocks.sizes.tolist(), blocks.fractions.round(4r).tolist()
    ([[3, 0, 3, 2]], [[(0.5+0.2236j), (0.5-0.2236j), (0.5+0j)]])
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np
from flint import fmpq, fmpq_poly
from numpy.typing import NDArray

from ..._support.columns import Columns
from ...equations.numbers import Numbers
from ...model.chain import Chain
from ...model.words import Words, letters_of
from ...numerics.precision import working_at
from . import extension, outputs_of

ROUTE = "path of the roots"


@dataclass(frozen=True)
class Ends(Columns):
    """Where the paths of some words end."""

    #: A solution with an infinite error is not decided, and has approximate roots at most.
    numbers: Numbers
    #: Whether the roots are at least near enough for Newton's method.
    reached: NDArray[np.bool_]


@dataclass(frozen=True)
class _Attempt:
    #: The predictor's error, roughly in radians of a root's phase.
    tolerance: float
    #: Where the sites of a block wait for the next one.
    offset: float
    #: Whether twos come in one by one.
    single: bool = False


#: The paths differ, so what upsets one seldom upsets the next.
_ATTEMPTS = _Attempt(2e-4, 0.29), _Attempt(1e-5, 0.47, single=True), _Attempt(1e-6, 0.13)


def ends_of(chain: Chain, words: Words, careful: bool = False) -> Ends:
    r"""
    Follow ballot words with equally many twos; ``careful`` takes shorter steps from the start.

    A decided end has the momentum and the symmetry of its word. For any other the flipped
    word is followed, and then both along other paths.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import as_words
        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.solver.kernel.roots_tree import ends_of
        sage: ends = ends_of(Chain(1000), as_words(["1" * 500 + "22" + "1" * 498]))
        sage: ends.numbers.phases.roots.tolist(), ends.reached.tolist()
        ([[0.5j, -0.5j]], [True])
    """
    (first, _), *others = product(_ATTEMPTS[careful:], (_followed, _followed_flipped))
    ends = _followed(chain, words, first)
    for attempt, follow in others:
        indices = np.flatnonzero(np.isinf(ends.numbers.error))
        if not len(indices):
            break
        again = follow(chain, words[indices], attempt)
        ends.put(indices[again.reached], again.take(again.reached))
    roots = ends.numbers.phases.roots
    return ends.permuted(np.lexsort((roots.real, -roots.imag)))


def _followed_flipped(chain: Chain, words: Words, attempt: _Attempt) -> Ends:
    """A long string is hard to follow while it gains a root; in the flip it may be born whole."""
    ends = _followed(chain, chain.flips(words), attempt)
    return Ends(ends.numbers.flipped(), ends.reached)


def _followed(chain: Chain, words: Words, attempt: _Attempt) -> Ends:
    blocks, momenta = Blocks.of(words, attempt.single), chain.momenta(words)
    count, magnons = blocks.fractions.shape
    # With a parity, Q(-i/2)/Q(i/2) is (-1)^magnons unless both vanish, so the momentum decides.
    is_symmetric = chain.flips(words) == words
    is_singular = is_symmetric & (2 * momenta != chain.length * (magnons % 2))
    numbers, reached = Numbers.blank(chain, (magnons,), count, ROUTE), np.zeros(count, bool)
    roots, phases = outputs_of(numbers)
    extension().track_roots(
        *(
            blocks.sizes,
            blocks.fractions.view(np.float64),
            is_symmetric.astype(np.uint8) + is_singular,
        ),
        *(attempt.tolerance, attempt.offset, reached.view(np.uint8)),
        *(*roots, numbers.energy, numbers.energy_low, numbers.error, *phases),
    )
    has_strayed = np.isfinite(numbers.error) & (numbers.momenta() != momenta)
    numbers.error[has_strayed], reached[has_strayed] = np.inf, False
    return Ends(numbers, reached)


@dataclass(frozen=True)
class Blocks:
    """The blocks of words with equally many twos, one row for each word."""

    #: The ones that open the word. Then, for each two, the sites of its block if it is the last
    #: two there, and otherwise 0.
    sizes: NDArray[np.int32]
    #: For each two, the limit of a root over the distance of its block.
    fractions: NDArray[np.complex128]

    @classmethod
    def of(cls, words: Words, single: bool = False) -> Blocks:
        """Return the longest blocks, or with ``single`` those that have one two each."""
        places = np.nonzero(letters_of(words) == ord("2"))[1].reshape(len(words), -1)
        gaps = np.diff(places, append=words.itemsize)
        is_last = (gaps > 1) | single
        is_last[:, -1] = True
        sizes = np.zeros_like(gaps)
        fractions = np.zeros(gaps.shape, np.complex128)
        twos = np.zeros(len(words), np.intp)
        for column, indices in enumerate(map(np.flatnonzero, is_last.T)):
            twos += 1
            size = sizes[indices, column] = twos[indices] - 1 + gaps[indices, column]
            excess = places[indices, column] - 2 * column + twos[indices] - 1
            fractions[indices, column] = excess / (excess + size)
            for index, *block in np.array([indices, excess, size, twos[indices]]).T[
                twos[indices] > 1
            ]:
                zeros = _jacobi_zeros(*map(int, block))
                fractions[index, column + 1 - len(zeros) : column + 1] = zeros
            twos[indices] = 0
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
