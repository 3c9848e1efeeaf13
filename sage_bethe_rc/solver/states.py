r"""
From words to their checked solutions, by the first route that gives one

The kernel tries every word that it can. A word that is lost, or that fails a check, is followed
again in python-flint, and last with every care.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.equations.roots import energy
    sage: from sage_bethe_rc.solver.states import roots_of
    sage: roots_of(Chain(9), "111122112", 100).values[1].real.str(25r, radius=False)
    '0.8660254037844386467637232'
    sage: energy(roots_of(Chain(100), "12" * 50, 60)).str(12r, radius=False)
    '-69.3229570751'
"""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..equations.numbers import Numbers, route_codes
from ..equations.roots import Roots, momentum
from ..errors import ComputationError, PrecisionError, SolveError
from ..model import features
from ..model.chain import Chain
from ..model.sectors import Sector
from ..model.words import Words, as_words
from ..numerics.precision import Recent, one_at_a_time, with_enough_bits
from .operator_path import known_legs
from .refining import Solution, deviation_bits, numbers_from
from .routes import ByShape, Request, Route, batch_route_for, check_reachable, routes_for
from .wronskian_path import known_prefixes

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


def roots_of(chain: Chain, word: str, bits: int, careful: bool = False) -> Roots:
    r"""
    Return the roots of the solution named by a word, each level from the top down.

    INPUT:

    - ``word`` -- a word of ``chain`` that :func:`.routes.check_reachable` lets pass
    - ``bits`` -- each radius is below 2 to minus this
    - ``careful`` -- whether to forget what is known, and follow the word in far shorter steps

    The radii are estimates, not proofs. A solution that cannot be reached, or fails a
    check, is a :class:`~sage_bethe_rc.errors.SolveError` that names the word.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.solver.states import roots_of
        sage: roots_of(Chain(4), "1122", 53).values
        (0.500000000000000j, -0.500000000000000j)
        sage: roots = roots_of(Chain(200), "1" * 100 + "222" + "1" * 97, 53)
        sage: [round(float(root.imag), 9r) for root in roots.values]
        [1.0, 0.0, -1.0]
    """
    with one_at_a_time:
        return _state_of(chain, word, max(int(bits), _LEAST_BITS), careful).best


def route_of(chain: Chain, word: str) -> str:
    r"""
    Solve for a word, and return the name of the route that led to its solution.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.solver.states import route_of
        sage: [route_of(Chain(len(w)), w) for w in ("12" * 4, "12" * 40, "1" * 100 + "22" + "1" * 18)]
        ['Wronskian path', 'real roots', 'path of the roots']
    """
    with one_at_a_time:
        return _state_of(chain, word, _LEAST_BITS, False).route


def forget() -> None:
    r"""
    Drop the solutions and paths that earlier calls have kept.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.solver.states import forget, roots_of
        sage: before = roots_of(Chain(4), "1212", 53)
        sage: forget()
        sage: roots_of(Chain(4), "1212", 53) is before
        False
    """
    for known in _states, known_prefixes, known_legs:
        known.clear()


def numbers_of_word(chain: Chain, word: str) -> Numbers:
    """Return the solution of one word in two doubles, by the quickest way."""
    check_reachable(chain, word)
    numbers = routes_for(Request.of(chain, word))[0].doubles(chain, word)
    return (
        numbers_in_flint(chain, word) if numbers is None else _completed(as_words([word]), numbers)
    )


def numbers_of_words(sector: Sector, words: Words) -> ByShape:
    """Solve distinct words of a sector, together if a route allows that."""
    chain, route = sector.chain, batch_route_for(sector)
    if route is not None:
        for positions, numbers in route.numbers(chain, words) if len(words) else ():
            yield positions, _completed(words[positions], numbers)
        return
    texts = [word.decode() for word in words.tolist()]
    solved, shapes = [numbers_in_flint(chain, w) for w in texts], list(map(chain.shape_of, texts))
    for shape in sorted(set(shapes), reverse=True):
        positions = np.flatnonzero([other == shape for other in shapes])
        yield positions, Numbers.joined([solved[index] for index in positions])


def numbers_in_flint(chain: Chain, word: str, careful: bool = False) -> Numbers:
    """Return the solution of one word in two doubles, from python-flint's balls."""
    with one_at_a_time:
        route = _state_of(chain, word, _LEAST_BITS, careful).route
        try:
            numbers = numbers_from(partial(roots_of, chain, word), chain, route)
        except PrecisionError as error:
            raise SolveError(f"the numbers of the word {word} are not decided: {error}") from None
        # More bits may have needed another route.
        numbers.route[:] = route_codes(route_of(chain, word), 1)
    if len(numbers.failures(as_words([word]))):
        raise SolveError(f"the quantum numbers of the word {word} do not give its momentum")
    return numbers


def _completed(words: Words, numbers: Numbers) -> Numbers:
    """Return the numbers, with those that fail a check replaced by python-flint's."""
    for index in numbers.failures(words):
        logger.debug("python-flint takes over the word %s", word := words[index].decode())
        numbers.put([index], numbers_in_flint(numbers.chain, word))
    return numbers


def _state_of(chain: Chain, word: str, bits: int, careful: bool) -> _State:
    """Return the solution of a word, with roots that have so many bits."""
    if not careful and (known := _states.get((chain, word))):
        with suppress(ComputationError):
            known.roots(bits)
            return known
    check_reachable(chain, chain.checked_word(word))
    failures = []
    for route, name, is_careful in _attempts(routes_for(Request.of(chain, word)), careful):
        try:
            state = _checked(route.solution(chain, word, is_careful), name, word)
            state.roots(bits)
        except ComputationError as error:
            logger.debug("the word %s is not solved by the %s: %s", word, name, error)
            failures.append(f"{name}: {error}")
        else:
            _states.put((chain, word), state)
            return state
    raise SolveError(f"the word {word} was not solved ({'; '.join(failures)})")


def _attempts(routes: list[Route], careful: bool) -> Iterator[tuple[Route, str, bool]]:
    """Yield each route, and then each with care; only the latter if ``careful`` and there are any."""
    slow = [(route, name, True) for route in routes if (name := route.careful_name())]
    if not (careful and slow):
        yield from ((route, route.name, False) for route in routes)
    yield from slow


def _checked(solution: Solution, route: str, word: str) -> _State:
    state = _State(solution, route, solution.roots(_LEAST_BITS), _LEAST_BITS)
    chain = state.best.chain
    if features.ENERGY.serves(chain):
        most = deviation_bits(chain)
        found = with_enough_bits(lambda bits: momentum(state.roots(bits)), _LEAST_BITS, most)
        if found != chain.momentum(word):
            raise SolveError("the solution reached has the wrong momentum")
    return state
