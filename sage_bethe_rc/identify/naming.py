r"""
From rough roots to the word of a solution near them, without solving the sector

The roots are polished, and the local rule proposes a word. The word stands only if its own
solution is the polished one. Otherwise the path is run backwards, which needs no rule.

EXAMPLES::

    sage: from sage_bethe_rc.identify.naming import words_near
    sage: from sage_bethe_rc.identify.rough import RoughRoots
    sage: next(words_near(RoughRoots.of_text("0.866, ±0.5i"), 9r))
    '111122112'
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np
from flint import acb, acb_poly, arb, arb_poly
from numpy.typing import NDArray

from ..equations.quantum_numbers import phases_of
from ..equations.roots import SINGULAR_PAIR, Roots
from ..errors import ComputationError, InputError, PrecisionError
from ..model.chain import Chain
from ..numerics.balls import magnitude
from ..numerics.precision import MissingBitsError, with_enough_bits, working_at
from ..riggings.reading import Answer, local_rigged
from ..solver.backward import word_of
from ..solver.refining import deviation_bits
from ..solver.routes import Request, routes_for
from ..solver.states import roots_of
from ..solver.wronskian_path import MAX_FOLLOWED_LENGTH
from ..solver.zeros import zeros_of
from .ideal_strings import guessed_word
from .polish import centred, obeys_nepomechie_wang, polished
from .rough import RoughRoots, distance
from .unphysical import beside_pair

_SAME_ROOT = 1e-12


def words_near(rough: RoughRoots, length: int) -> Iterator[str]:
    r"""
    Yield the words of physical solutions that the roots lead to, whether they fit or not.

    EXAMPLES::

        sage: from sage_bethe_rc.identify.naming import words_near
        sage: from sage_bethe_rc.identify.rough import RoughRoots
        sage: next(words_near(RoughRoots.of_text("0.0000"), 100r)).index("2")
        50
    """
    guess = guessed_word(rough.values.tolist(), length)
    is_real = guess is not None and Request.of(Chain(length), guess).is_real
    if guess and is_real:
        yield guess
    if not is_within_reach(length, len(rough.values)):
        return
    seed, others = [acb(value) for value in rough.values.tolist()], beside_pair(rough)
    if others is not None:
        yield from _if_found(lambda: _word_by_polishing(rough, length, others, True))
    yield from _if_found(lambda: _word_by_polishing(rough, length, seed, False))
    if guess and not is_real:
        yield guess
    if length <= MAX_FOLLOWED_LENGTH:
        # This polishes on the Wronskian equation, which roots that nearly coincide do not upset.
        boxes = [z + acb(arb(0, x), arb(0, y)) for z, (x, y) in zip(seed, rough.widths.tolist())]
        yield from _if_found(lambda: word_of(Roots(length, tuple(boxes))))


def is_within_reach(length: int, magnons: int) -> bool:
    """Return whether a solution with strings can be solved."""
    return bool(routes_for(Request(Chain(length), magnons)))


def doubles_of(word: str) -> NDArray[np.complex128]:
    r"""
    Return the roots of a word as doubles.

    EXAMPLES::

        sage: from sage_bethe_rc.identify.naming import doubles_of
        sage: doubles_of("1122").tolist()
        [0.5j, -0.5j]
    """
    return roots_of(Chain(len(word)), word, 64).doubles()


def _if_found(way: Callable[[], str]) -> list[str]:
    try:
        return [way()]
    except ComputationError:
        return []


def _polynomial(length: int, seed: list[acb], is_singular: bool, bits: int) -> list[arb]:
    guard = 8 * len(seed) + 32
    roots = polished(length, seed, bits + guard, is_singular)
    if is_singular and not obeys_nepomechie_wang(length, roots, bits):
        raise ComputationError("the singular solution is not physical")
    with working_at(bits + 2 * guard):
        q = acb_poly.from_roots(roots + list(SINGULAR_PAIR) * is_singular).coeffs()
    if magnitude(value.imag for value in q) > -bits:
        raise ComputationError("the roots are not closed under conjugation")
    return [value.real.mid() for value in q]


def _word_by_polishing(rough: RoughRoots, length: int, seed: list[acb], is_singular: bool) -> str:
    seed, bits = centred(length, seed, is_singular), 128 + 4 * length

    def read(bits: int) -> tuple[Roots, Answer | None]:
        roots = _zeros(_polynomial(length, seed, is_singular, bits), length, bits)
        # Spare the naming of a solution that Newton's method only wandered to.
        if distance(rough.values, roots.doubles()) > 0.1:
            raise ComputationError("the solution is far from the roots")
        try:
            return roots, local_rigged(phases_of(roots))
        except PrecisionError as error:
            raise MissingBitsError(str(error), 2 * bits) from None

    roots, rigged = with_enough_bits(
        read, bits, bits + deviation_bits(Chain(length)), MissingBitsError
    )
    with suppress(ComputationError, InputError):
        word = roots.chain.word_of(rigged)
        if distance(doubles_of(word), roots.doubles()) < _SAME_ROOT:
            return word
    if length > MAX_FOLLOWED_LENGTH:
        raise ComputationError("the local rule does not name the solution")
    return word_of(roots)


def _zeros(q: list[arb], length: int, bits: int) -> Roots:
    """Return the zeros, taking for exact a symmetry or a pair that holds to every bit."""
    with working_at(2 * bits):
        is_symmetric = magnitude(q[-2::-2]) < 8 - bits
        is_singular = bool(abs(arb_poly(q)(SINGULAR_PAIR[0])) < arb((1, 8 - bits)))
    return Roots(length, tuple(zeros_of(q, bits - 16, is_symmetric, is_singular)))
