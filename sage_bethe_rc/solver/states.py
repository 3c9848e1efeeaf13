r"""
One state of a chain, without solving the rest

EXAMPLES::

    sage: from sage_bethe_rc.solver.observables import energy
    sage: from sage_bethe_rc.spectrum.state import ground_word, roots_of
    sage: roots_of("111122112", 100).values[1].real.str(25r, radius=False)
    '0.8660254037844386467637232'
    sage: energy(roots_of(ground_word(100), 60)).str(12r, radius=False)
    '-69.3229570751'
"""

from __future__ import annotations

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from math import comb
from typing import TypeVar

from ..balls import Roots
from ..errors import ComputationError, PrecisionError, SolveError, TooLargeError
from ..model.words import as_words, checked_word, count_words, momenta_of
from ..limits import checked_length
from ..numerics.precision import one_at_a_time
from . import kernel
from .observables import momentum
from .paths import MAX_FOLLOWED_LENGTH, known_prefixes
from .recent import Recent
from .routes import (
    MAX_DILUTE_MAGNONS,
    MAX_LENGTH_WITHOUT_SHORTCUT,
    Route,
    has_only_short_rows,
    is_dilute,
    routes_to,
)
from .solution import Solution, deviation_bits

Result = TypeVar("Result")

_LEAST_BITS = 64

logger = logging.getLogger(__name__)


@dataclass
class _State:
    """A solution, with the best roots that it has given."""

    solution: Solution
    route: str
    best: Roots
    bits: int

    def roots(self, bits: int) -> Roots:
        if self.bits < bits:
            self.best, self.bits = self.solution.roots(bits), bits
        return self.best


_states: Recent[_State] = Recent(1024)


def roots_of(word: str, bits: int, careful: bool = False) -> Roots:
    r"""
    Return the roots of the solution named by a ballot word, from the top down.

    INPUT:

    - ``word`` -- a ballot word that :func:`check_reachable` lets pass
    - ``bits`` -- each radius is below 2 to minus this
    - ``careful`` -- whether to forget what is known, and follow the word in far shorter steps

    The radii are estimates, not proofs. A solution that cannot be reached, or fails a
    check, is a :class:`~sage_bethe_rc.errors.SolveError` that names the word.

    EXAMPLES::

        sage: from sage_bethe_rc.spectrum.state import roots_of
        sage: roots_of("1122", 53).values
        (0.500000000000000j, -0.500000000000000j)
        sage: roots = roots_of("1" * 100 + "222" + "1" * 97, 53)
        sage: [round(float(root.imag), 9r) for root in roots.values]
        [1.0, 0.0, -1.0]
    """
    word = checked_word(word, checked_length(len(word)))
    check_reachable(word)
    bits = max(int(bits), _LEAST_BITS)
    with one_at_a_time:
        return _roots_by_any_route(word, bits, careful)


def _roots_by_any_route(word: str, bits: int, careful: bool) -> Roots:
    if not careful and (known := _states.get(word)):
        with suppress(ComputationError):
            return known.roots(bits)
    failures = []
    for route in routes_to(word, careful):
        try:
            state = _reached(word, route)
            roots = state.roots(bits)
        except ComputationError as error:
            logger.debug("the word %s is not solved by the %s: %s", word, route.name, error)
            failures.append(f"{route.name}: {error}")
        else:
            _states.put(word, state)
            return roots
    raise SolveError(f"the word {word} was not solved ({'; '.join(failures)})")


def route_of(word: str) -> str:
    r"""
    Solve for a ballot word, and return the name of the route that led to its solution.

    EXAMPLES::

        sage: from sage_bethe_rc.spectrum.state import route_of
        sage: route_of("12" * 4), route_of("12" * 40), route_of("1" * 100 + "22" + "1" * 18)
        ('Wronskian path', 'real roots', 'path of the roots')
    """
    word = checked_word(word, checked_length(len(word)))
    with one_at_a_time:
        roots_of(word, _LEAST_BITS)
        state = _states.get(word)
    assert state is not None
    return state.route


def forget() -> None:
    r"""
    Drop the solutions and paths that earlier calls have kept.

    EXAMPLES::

        sage: from sage_bethe_rc.spectrum.state import forget, roots_of
        sage: before = roots_of("1212", 53)
        sage: forget()
        sage: roots_of("1212", 53) is before
        False
    """
    _states.clear()
    known_prefixes.clear()


def check_reachable(word: str) -> None:
    r"""
    Raise a :class:`~sage_bethe_rc.errors.TooLargeError` if a ballot word is past the limits.

    EXAMPLES::

        sage: from sage_bethe_rc.spectrum.state import check_reachable
        sage: check_reachable("1122" * 16)
        sage: check_reachable("1122" * 17)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.TooLargeError: a state of 68 sites with 34 magnons and a row longer than 1 is out of reach: ask for at most 64 sites, at most 8 magnons, or only rows of length 1
    """
    length, magnons = len(word), word.count("2")
    if length <= MAX_FOLLOWED_LENGTH or magnons <= MAX_DILUTE_MAGNONS or has_only_short_rows(word):
        return
    raise TooLargeError(
        f"a state of {length} sites with {magnons} magnons and a row longer than 1 is out of "
        f"reach: ask for at most {MAX_FOLLOWED_LENGTH} sites, at most {MAX_DILUTE_MAGNONS} "
        "magnons, or only rows of length 1"
    )


def estimated_seconds(length: int, magnons: int, is_real: bool | None = None) -> float:
    r"""
    Return the mean cost of a state with these numbers on one core, within a factor of about 3.

    If it is known whether all rows have length 1, ``is_real`` says so.

    EXAMPLES::

        sage: from sage_bethe_rc.spectrum.state import estimated_seconds
        sage: estimated_seconds(200r, 2r) < 0.01 < 1 < estimated_seconds(64r, 30r)
        True
    """
    if not magnons:
        return 1e-4
    if is_dilute(length, magnons):
        with_strings = 0.004 * magnons**3.2
    else:
        with_strings = _wronskian_seconds(length) * min(1, magnons / 4)
    if length <= MAX_LENGTH_WITHOUT_SHORTCUT:
        return with_strings
    real_share = comb(length - magnons, magnons) / count_words(length, magnons)
    if is_real is not None:
        real_share = float(is_real)
    return real_share * (0.002 + 4e-6 * magnons**2) + (1 - real_share) * with_strings


def _wronskian_seconds(length: int) -> float:
    """Return the mean cost of the Wronskian path, as fitted to measurements."""
    # The kernel loses ever more paths from 32 sites on, and python-flint finishes those.
    seconds = 0.001 + 2e-5 * length**2 + 1 / (2.5 * (40 / length) ** 13 + 0.04 * (64 / length) ** 4)
    return seconds if kernel.name() else seconds + 0.5 * (length / 32) ** 3.3


def ground_word(length: int) -> str:
    r"""
    Return the word of the ground state of the antiferromagnet: all rows 1, all riggings 0.

    For odd `N` the lowest level is twofold. This is the state whose roots lie further
    to the left, with `J = -\ell/2, \dots, \ell/2 - 1`; the other is its flip.

    EXAMPLES::

        sage: from sage_bethe_rc.spectrum.state import ground_word
        sage: ground_word(6), ground_word(7)
        ('121212', '1212121')
    """
    length = checked_length(length)
    return "12" * (length // 2) + "1" * (length % 2)


def _reached(word: str, route: Route) -> _State:
    """Return the end of a route, if it passes the checks."""
    solution = route.solution_of(word)
    state = _State(solution, route.name, solution.roots(_LEAST_BITS), _LEAST_BITS)
    if _decided(state, momentum) != momenta_of(as_words([word]))[0]:
        raise SolveError("the solution reached has the wrong momentum")
    return state


def _decided(state: _State, function: Callable[[Roots], Result]) -> Result:
    """Return ``function`` of the roots, with as many bits as it needs."""
    while True:
        try:
            return function(state.best)
        except PrecisionError:
            if state.bits >= deviation_bits(state.best.length):
                raise
        state.roots(2 * state.bits)
