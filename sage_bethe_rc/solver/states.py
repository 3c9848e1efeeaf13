r"""
One state of a chain, without solving the rest

EXAMPLES::

    sage: from sage_bethe_rc.roots.observables import energy
    sage: from sage_bethe_rc.solver.states import roots_of
    sage: roots_of("111122112", 100).values[1].real.str(25r, radius=False)
    '0.8660254037844386467637232'
    sage: energy(roots_of("12" * 50, 60)).str(12r, radius=False)
    '-69.3229570751'
"""

from __future__ import annotations

import logging
from contextlib import suppress
from dataclasses import dataclass

from ..errors import ComputationError, SolveError
from ..model.chain import Chain
from ..numerics.precision import one_at_a_time, with_enough_bits
from ..recent import Recent
from ..roots.enclosures import Roots
from ..roots.observables import momentum
from .from_polynomial import Solution, deviation_bits
from .paths import known_prefixes
from .routes import (
    Route,
    check_reachable,
    routes_to,
)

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

    - ``word`` -- a ballot word that :func:`.routes.check_reachable` lets pass
    - ``bits`` -- each radius is below 2 to minus this
    - ``careful`` -- whether to forget what is known, and follow the word in far shorter steps

    The radii are estimates, not proofs. A solution that cannot be reached, or fails a
    check, is a :class:`~sage_bethe_rc.errors.SolveError` that names the word.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.states import roots_of
        sage: roots_of("1122", 53).values
        (0.500000000000000j, -0.500000000000000j)
        sage: roots = roots_of("1" * 100 + "222" + "1" * 97, 53)
        sage: [round(float(root.imag), 9r) for root in roots.values]
        [1.0, 0.0, -1.0]
    """
    word = Chain(len(word)).checked_word(word)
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

        sage: from sage_bethe_rc.solver.states import route_of
        sage: route_of("12" * 4), route_of("12" * 40), route_of("1" * 100 + "22" + "1" * 18)
        ('Wronskian path', 'real roots', 'path of the roots')
    """
    word = Chain(len(word)).checked_word(word)
    with one_at_a_time:
        roots_of(word, _LEAST_BITS)
        state = _states.get(word)
    assert state is not None
    return state.route


def forget() -> None:
    r"""
    Drop the solutions and paths that earlier calls have kept.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.states import forget, roots_of
        sage: before = roots_of("1212", 53)
        sage: forget()
        sage: roots_of("1212", 53) is before
        False
    """
    _states.clear()
    known_prefixes.clear()


def _reached(word: str, route: Route) -> _State:
    """Return the end of a route, if it passes the checks."""
    solution = route.solution_of(word)
    state = _State(solution, route.name, solution.roots(_LEAST_BITS), _LEAST_BITS)
    most = deviation_bits(len(word))
    found = with_enough_bits(lambda bits: momentum(state.roots(bits)), _LEAST_BITS, most)
    if found != state.best.chain.momentum(word):
        raise SolveError("the solution reached has the wrong momentum")
    return state
