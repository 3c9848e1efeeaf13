r"""
From words to the ends of their paths

Words in lexicographic order share the paths of their first blocks.

EXAMPLES::

    sage: from sage_bethe_rc.model.words import as_words
    sage: from sage_bethe_rc.solver.sparse import ends_of
    sage: ends = ends_of(as_words(["1122", "1212"]))
    sage: ends.numbers.energy.tolist(), ends.numbers.phases.twice_j.tolist()
    ([-1.0, -3.0], [[0, 0], [-1, 1]])
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...columns import Columns
from ...model.chain import Chain
from ...model.words import Words, flip_words, momenta_of
from ...roots.numbers import Numbers, route_codes
from ...roots.phases import Phases
from ..kernel import native
from .blocks import Blocks

ROUTE = "path of the roots"


@dataclass(frozen=True)
class Ends(Columns):
    """Where the paths of some words end."""

    #: A line with an infinite error is not decided, and holds rough roots at most.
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


def in_use(magnons: int) -> bool:
    r"""
    Return whether the compiled path is on, and takes words with so many twos.

    EXAMPLES::

        sage: from sage_bethe_rc.solver import sparse
        sage: sparse.in_use(100r)
        False
    """
    return bool(0 < magnons <= most_magnons())


def most_magnons() -> int:
    """Return the most twos that the compiled path takes; 0 if it is off."""
    return 0 if native.name() is None or _extension() is None else int(_extension().MAX_MAGNONS)


def ends_of(words: Words, careful: bool = False) -> Ends:
    r"""
    Follow ballot words with equally many twos; ``careful`` takes shorter steps from the start.

    A decided end has the momentum and the symmetry of its word. For any other the flipped
    word is followed, and then both along other paths.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import as_words
        sage: from sage_bethe_rc.solver.sparse import ends_of
        sage: ends = ends_of(as_words(["1" * 500 + "22" + "1" * 498]))
        sage: ends.numbers.phases.roots.tolist(), ends.reached.tolist()
        ([[0.5j, -0.5j]], [True])
    """
    (first, _), *others = product(_ATTEMPTS[careful:], (_followed, _followed_flipped))
    ends = _followed(words, first)
    for attempt, follow in others:
        lines = np.flatnonzero(np.isinf(ends.numbers.error))
        if not len(lines):
            break
        again = follow(words[lines], attempt)
        ends.put(lines[again.reached], again.take(again.reached))
    roots = ends.numbers.phases.roots
    return ends.permuted(np.lexsort((roots.real, -roots.imag)))


def _extension() -> Any:
    return native.extension("sparse._sparse")


def _followed_flipped(words: Words, attempt: _Attempt) -> Ends:
    """A long string is hard to follow while it gains a root; in the flip it may be born whole."""
    ends = _followed(flip_words(words), attempt)
    return Ends(ends.numbers.flipped(), ends.reached)


def _followed(words: Words, attempt: _Attempt) -> Ends:
    blocks, length, momenta = Blocks.of(words, attempt.single), words.itemsize, momenta_of(words)
    shape = count, magnons = blocks.fractions.shape
    # With a parity, Q(-i/2)/Q(i/2) is (-1)^magnons unless both vanish, so the momentum decides.
    is_symmetric = flip_words(words) == words
    is_singular = is_symmetric & (2 * momenta != length * (magnons % 2))
    kinds = is_symmetric.astype(np.uint8) + is_singular

    high, low = np.zeros((2, *shape), np.complex128)
    energy, energy_low = np.zeros((2, count))
    error, reached = np.full(count, np.inf), np.zeros(count, bool)
    twice_j, mean_quarters = np.zeros((2, *shape), np.int32)
    singular, order = np.zeros(shape, bool), np.zeros(shape, np.int16)
    _extension().follow(
        *(blocks.sizes, blocks.fractions.view(np.float64), kinds),
        *(attempt.tolerance, attempt.offset, reached.view(np.uint8)),
        *(high.view(np.float64), low.view(np.float64), energy, energy_low, error),
        *(singular.view(np.uint8), twice_j, mean_quarters, order),
    )
    phases = Phases(Chain(length), high, singular, twice_j, mean_quarters, order)
    numbers = Numbers(phases, low, energy, energy_low, error, route_codes(ROUTE, count))
    has_strayed = np.isfinite(error) & (numbers.momenta() != momenta)
    error[has_strayed], reached[has_strayed] = np.inf, False
    return Ends(numbers, reached)
