r"""
From rounded roots to the word of a solution near them, without solving the sector

The roots are polished, and the local rule proposes a word. The word stands only if its own
solution is the polished one. Otherwise the path is run backwards, which needs no rule.

Takahashi's equations for ideal strings give a guess that needs no polishing. It serves hundreds
of real roots, and strings with one centre, whose roots no table tells apart.

EXAMPLES::

    sage: from sage_bethe_rc.identify.naming import guessed_word, words_near
    sage: from sage_bethe_rc.identify.rounded import RoundedRoots
    sage: given = RoundedRoots.of_text("0.866, ±0.5i", 9)
    sage: next(words_near(given)), guessed_word(given)
    ('111122112', '111122112')
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from flint import acb, acb_poly, arb, arb_poly
from numpy.typing import NDArray

from ..equations.deviated import ladders_of
from ..equations.ideal_equations import linearised, takahashi_numbers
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
from .polish import beside_pair, centred, obeys_nepomechie_wang, polished
from .rounded import RoundedRoots, distance

_SAME_ROOT = 1e-12
#: How far the top of a string may be from its ideal height.
_LARGEST_DEVIATION = 0.2


def words_near(given: RoundedRoots) -> Iterator[str]:
    r"""
    Yield the words of physical solutions that the roots lead to, whether they fit or not.

    EXAMPLES::

        sage: from sage_bethe_rc.identify.naming import words_near
        sage: from sage_bethe_rc.identify.rounded import RoundedRoots
        sage: next(words_near(RoundedRoots.of_text("0.0000", 100))).index("2")
        50
    """
    chain, guess = given.chain, guessed_word(given)
    is_real = guess is not None and Request.of(chain, guess).is_real
    if guess and is_real:
        yield guess
    if not is_within_reach(given):
        return
    seed, others = [acb(value) for value in given.values.tolist()], beside_pair(given)
    if others is not None:
        with suppress(ComputationError):
            yield _word_by_polishing(given, others, True)
    with suppress(ComputationError):
        yield _word_by_polishing(given, seed, False)
    if guess and not is_real:
        yield guess
    if chain.length <= MAX_FOLLOWED_LENGTH:
        # This polishes on the Wronskian equation, which roots that nearly coincide do not upset.
        boxes = [z + acb(arb(0, x), arb(0, y)) for z, (x, y) in zip(seed, given.widths.tolist())]
        with suppress(ComputationError):
            yield word_of(Roots(chain, tuple(boxes)))


def is_within_reach(given: RoundedRoots) -> bool:
    """Return whether a solution with so many roots, in strings, can be solved."""
    return bool(routes_for(Request(given.chain, len(given.values))))


def doubles_of(chain: Chain, word: str) -> NDArray[np.complex128]:
    r"""
    Return the roots of a word as doubles.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.identify.naming import doubles_of
        sage: doubles_of(Chain(4), "1122").tolist()
        [0.5j, -0.5j]
    """
    return roots_of(chain, word, 64).doubles()


def _polynomial(chain: Chain, seed: list[acb], is_singular: bool, bits: int) -> list[arb]:
    guard = 8 * len(seed) + 32
    roots = polished(chain, seed, bits + guard, is_singular)
    if is_singular and not obeys_nepomechie_wang(chain, roots, bits):
        raise ComputationError("the singular solution is not physical")
    with working_at(bits + 2 * guard):
        q = acb_poly.from_roots(roots + list(SINGULAR_PAIR) * is_singular).coeffs()
    if magnitude(value.imag for value in q) > -bits:
        raise ComputationError("the roots are not closed under conjugation")
    return [value.real.mid() for value in q]


def _word_by_polishing(given: RoundedRoots, seed: list[acb], is_singular: bool) -> str:
    chain = given.chain
    seed, bits = centred(chain, seed, is_singular), 128 + 4 * chain.length

    def read(bits: int) -> tuple[Roots, Answer | None]:
        roots = _zeros(_polynomial(chain, seed, is_singular, bits), chain, bits)
        # Spare the naming of a solution that Newton's method only wandered to.
        if distance(given.values, roots.doubles()) > 0.1:
            raise ComputationError("the solution is far from the roots")
        try:
            return roots, local_rigged(phases_of(roots))
        except PrecisionError as error:
            raise MissingBitsError(str(error), 2 * bits) from None

    roots, rigged = with_enough_bits(read, bits, bits + deviation_bits(chain), MissingBitsError)
    with suppress(ComputationError, InputError):
        word = chain.word_of(rigged)
        if distance(doubles_of(chain, word), roots.doubles()) < _SAME_ROOT:
            return word
    if chain.length > MAX_FOLLOWED_LENGTH:
        raise ComputationError("the local rule does not name the solution")
    return word_of(roots)


def _zeros(q: list[arb], chain: Chain, bits: int) -> Roots:
    """Return the zeros, taking for exact a symmetry or a pair that holds to every bit."""
    with working_at(2 * bits):
        is_symmetric = magnitude(q[-2::-2]) < 8 - bits
        is_singular = bool(abs(arb_poly(q)(SINGULAR_PAIR[0])) < arb((1, 8 - bits)))
    return Roots(chain, tuple(zeros_of(q, bits - 16, is_symmetric, is_singular)))


def guessed_word(given: RoundedRoots) -> str | None:
    r"""
    Return the word whose riggings the strings have, or ``None`` if they are far from ideal.

    EXAMPLES::

        sage: from sage_bethe_rc.identify.naming import guessed_word
        sage: from sage_bethe_rc.identify.rounded import RoundedRoots
        sage: guessed_word(RoundedRoots.of_text("±0.25i", 9)) is None
        True
    """
    chain, values = given.chain, given.values
    ladders = [values[ladder] for ladder in ladders_of(values.tolist())]
    if not ladders or any(abs(z[0].imag - (len(z) - 1) / 2) > _LARGEST_DEVIATION for z in ladders):
        return None
    rows, centres = zip(*sorted(((len(z), z.real.mean()) for z in ladders), reverse=True))
    numbers = linearised(chain, np.array(rows), np.array(centres))[0] / (2 * np.pi)
    lowest = takahashi_numbers(chain, tuple((row, 0) for row in rows))
    rigged = tuple(zip(rows, np.rint(numbers - lowest).astype(int).tolist()))
    with suppress(InputError):
        if list(rigged) == sorted(rigged, reverse=True):
            return chain.word_of(rigged)
    return None
