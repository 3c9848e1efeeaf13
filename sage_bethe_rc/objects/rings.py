r"""
The numbers of a solution in a ring that the user names

They are exact in ``AA`` and ``QQbar``, proved enclosures in fields of balls and of intervals,
and rounded in floating-point fields.

EXAMPLES::

    sage: from sage_bethe_rc import BetheSolutions
    sage: s = BetheSolutions(4, coupling=1/3).ground_state()
    sage: s.energy(ring=QQbar), s.baxter_q(ring=AA), s.roots(ring=RDF)
    (-1, u^2 - 1/12, [0.2886751345948128..., -0.2886751345948128...])
"""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import Any

from .. import sage_library  # noqa: F401
from .._support.limits import MAX_BITS, checked_integer
from ..algebra.baxter import q_of
from ..algebra.number_field import (
    ExactSolution,
    algebraic_energy,
    algebraic_q,
    algebraic_roots,
    exact_solution,
)
from ..algebra.sage_numbers import ball_around, precision_of
from ..errors import InputError, PrecisionError
from ..numerics.portable import portable
from ..numerics.precision import working_at
from ..solver.states import roots_of
from .precise import energy_to, numbers_to

from sage.rings import abc
from sage.rings.qqbar import AA, QQbar

_ENCLOSING = (
    abc.RealBallField,
    abc.ComplexBallField,
    abc.RealIntervalField,
    abc.ComplexIntervalField,
)
_FLOATING = abc.RealField, abc.ComplexField, abc.RealDoubleField, abc.ComplexDoubleField
_REAL = abc.RealBallField, abc.RealIntervalField, abc.RealField, abc.RealDoubleField

# With these to spare, an enclosure is about as narrow as its field allows.
_GUARD_BITS = 32
# That leaves room for the bits that Q needs on the longest chain.
_MOST_BITS = MAX_BITS - 4000


def checked_ring(ring: Any, prec: int) -> Any:
    """Return a ring that can hold the numbers of a solution, or refuse it."""
    if not (_is_exact(ring) or isinstance(ring, _ENCLOSING + _FLOATING)):
        raise InputError(
            "the ring must be AA, QQbar, or a real or complex field of balls, intervals or "
            f"floating-point numbers, not {ring!r}"
        )
    if prec != 53 and (_is_exact(ring) or prec != ring.precision()):
        raise InputError("the ring has its own precision: give prec or ring, not both")
    if not _is_exact(ring):
        checked_integer(ring.precision(), "the precision of the ring", 2, _MOST_BITS)
    return ring


def roots_in(ring: Any, solution: Any, index: int) -> list[Any]:
    """Return the roots of a level; in a real ring, only if all of them are real."""
    exact = _exact(solution) if _is_exact(ring) else None
    line = solution._line()
    level = line.phases.levels()[index]
    if _is_real(ring) and line.phases.roots[0, level].imag.any():
        raise InputError(f"not all roots of {line.word()} are real: ask for a complex ring")
    if exact is not None:
        source = partial(roots_of, line.chain, line.word())
        roots = algebraic_roots(exact, lambda bits: line.in_order(source(bits)))
    elif isinstance(ring, _ENCLOSING):
        roots = _certificate(ring, solution).roots.values
    else:
        roots = numbers_to(line, int(ring.precision()))[0]
    return [ring(root) for root in roots[level]]


def energy_in(ring: Any, solution: Any, coupling: Any) -> Any:
    """Return the energy times the coupling, which must lie in the ring too."""
    ball = ball_around(coupling, 53 if _is_exact(ring) else int(ring.precision()) + _GUARD_BITS)
    if ball is None or (_is_real(ring) and not ball.imag.is_zero()):
        raise InputError(f"the coupling {coupling} is not in the {ring}")
    if isinstance(ring, _FLOATING):
        energy = energy_to(solution._line(), coupling, int(ring.precision()))
        if energy.prec() < ring.precision():
            raise PrecisionError(f"the coupling {coupling} is not known to {ring.precision()} bits")
        return ring(energy)
    if isinstance(ring, _ENCLOSING):
        energy = _certificate(ring, solution).energy_per_coupling
        with working_at(int(ring.precision()) + _GUARD_BITS):
            return ring(portable(ball * energy))
    return _exact_coupling(ring, coupling) * ring(algebraic_energy(_exact(solution)))


def q_in(ring: Any, solution: Any, index: int) -> Any:
    """Return Baxter's `Q` of a level."""
    if _is_exact(ring):
        return algebraic_q(_exact(solution)).change_ring(ring)
    if isinstance(ring, _FLOATING):
        return solution.baxter_q(ring.precision() + _GUARD_BITS, level=index + 1).change_ring(ring)
    # The product of the factors may cancel, by up to a few bits for each.
    spare = 4 * solution._line().phases.roots.size
    roots = _certificate(ring, solution, spare).roots
    with working_at(int(ring.precision()) + _GUARD_BITS + spare):
        return ring["u"]([ring(portable(value)) for value in q_of(roots, index).coeffs()])


def _is_exact(ring: Any) -> bool:
    return ring is AA or ring is QQbar


def _is_real(ring: Any) -> bool:
    return ring is AA or isinstance(ring, _REAL)


def _exact(solution: Any) -> ExactSolution:
    return exact_solution(solution._chain, solution.word())


def _certificate(ring: Any, solution: Any, spare: int = 0) -> Any:
    return solution.certify(ring.precision() + _GUARD_BITS + spare)


def _exact_coupling(ring: Any, coupling: Any) -> Any:
    if precision_of(coupling) is None:
        with suppress(TypeError, ValueError, NotImplementedError):
            return ring(coupling)
    raise InputError(f"an exact energy needs an exact, algebraic coupling, not {coupling}")
