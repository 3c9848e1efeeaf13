r"""
The roots and the energy of a solution as Sage's numbers, to a precision or in a ring

They are exact in ``AA`` and ``QQbar``, proved enclosures in fields of balls and of intervals,
and rounded in floating-point fields.

EXAMPLES::

    sage: from sage_bethe_rc import BetheSolutions
    sage: s = BetheSolutions(4, coupling=1/3).ground_state()
    sage: s.energy(ring=QQbar), s.baxter_q(ring=AA), s.roots(ring=RDF)
    (-1, u^2 - 1/12, [0.2886751345948128..., -0.2886751345948128...])
"""

from __future__ import annotations

import warnings
from contextlib import suppress
from functools import partial
from typing import Any, Protocol

from flint import acb, arb

from .. import sage_library  # noqa: F401
from .._support.limits import MAX_BITS, checked_bits, checked_integer
from ..algebra.baxter import q_of
from ..algebra.number_field import algebraic_energy, algebraic_q, algebraic_roots, exact_solution
from ..algebra.sage_numbers import ball_around, precision_of, real_number
from ..errors import InputError, PrecisionError
from ..model.chain import Chain
from ..numerics.balls import SPARE_BITS
from ..numerics.portable import portable
from ..numerics.precision import MissingBitsError, with_enough_bits, working_at
from ..proof.certificates import Certificate
from ..solver.refining import deviation_bits
from ..solver.states import roots_of
from ..spectrum.batch import Batch
from ..spectrum.parts import parts_of, sharp_parts

from sage.rings import abc
from sage.rings.complex_mpfr import ComplexField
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
#: Fewer bits than these, three digits, are seldom meant.
_FEW_BITS = 10


class _Solution(Protocol):
    """What is asked of a solution here. An exact value needs no batch, so that comes on demand."""

    _chain: Chain
    _word: str

    def _batch(self) -> Batch: ...

    def certify(self, prec: int) -> Certificate: ...

    def baxter_q(self, prec: int, *, level: int) -> Any: ...


def checked_prec(prec: object) -> int:
    """Return the precision that a user gave, with a warning if it looks like something else."""
    if (bits := checked_bits(prec)) < _FEW_BITS:
        warnings.warn(
            f"the result has only {bits} bits: the first argument is the precision, "
            "not a level, a coupling or a value of u",
            stacklevel=3,
        )
    return bits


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


def warn_if_rounded(coupling: Any, prec: int) -> None:
    """Warn if ``prec`` bits would show that a coupling such as 0.1 is not the decimal it prints."""
    own, ball = precision_of(coupling) or prec, ball_around(coupling, 53)
    is_point = ball is not None and not hasattr(coupling, "overlaps")
    if own < prec and is_point and 2 * acb(ball).bits() > own:
        warnings.warn(
            f"the coupling {coupling} is rounded to {own} bits, and is taken as it is stored: "
            f"for {prec} bits give it exactly, as 1/10 in place of 0.1",
            stacklevel=3,
        )


def numbers_to(batch: Batch, prec: int) -> tuple[list[Any], Any]:
    r"""
    Return the roots and the energy; each real and imaginary part has ``prec`` bits.

    EXAMPLES::

        sage: from sage_bethe_rc.objects.rings import numbers_to
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: numbers_to(solve_spin_half("112"), 100r)
        ([0.28867513459481288225457439025], -1.5000000000000000000000000000)
        sage: numbers_to(solve_spin_half("1122"), 20r)
        ([0.50000*I, -0.50000*I], -1.0000)
    """
    most = 2 * (prec + deviation_bits(batch.chain))

    def are_good(balls: list[arb]) -> bool:
        return all(ball.rel_accuracy_bits() >= prec + SPARE_BITS for ball in balls)

    def sharper(bits: int) -> list[arb]:
        balls = sharp_parts(batch, 0, bits)
        # A part that is zero without a symmetry to say so never gains relative accuracy.
        if bits < most and not are_good(balls):
            raise MissingBitsError("a part of a root is too small to be seen")
        return balls

    balls = parts_of(*batch.balls())
    if batch.phases.roots.size and not are_good(balls):
        balls = with_enough_bits(sharper, prec + 32, most, MissingBitsError)
    parts = [real_number(arb(0) if ball.contains(0) else ball, prec) for ball in balls]
    field = ComplexField(prec)
    count = 2 * batch.phases.roots.size
    roots = [field(x, y) for x, y in zip(parts[0:count:2], parts[1:count:2])]
    return roots, None if batch.energy is None else parts[count]


def energy_to(batch: Batch, coupling: Any, prec: int) -> Any:
    """Return the energy to ``prec`` bits, or to as many as a coupling that is an interval has."""
    ball = None if coupling == 1 else ball_around(coupling, 2 * prec + 256)
    if ball is None:
        return numbers_to(batch, prec)[1] * (1 if coupling == 1 else coupling)
    if (known := min(prec, acb(ball).rel_accuracy_bits())) < 2:
        raise PrecisionError(f"the coupling {coupling} is not known to a single digit")
    real, imag = (real_number(part, prec + 16) for part in (ball.real, ball.imag))
    factor = ComplexField(prec + 16)(real, imag) if imag else real
    return (factor * numbers_to(batch, prec + 16)[1]).n(known)


def roots_in(ring: Any, solution: _Solution, index: int) -> list[Any]:
    """Return the roots of a level; in a real ring, only if all of them are real."""
    exact = exact_solution(solution._chain, solution._word) if _is_exact(ring) else None
    batch = solution._batch()
    level = batch.phases.levels()[index]
    if _is_real(ring) and batch.phases.roots[0, level].imag.any():
        raise InputError(f"not all roots of {batch.word()} are real: ask for a complex ring")
    if exact is not None:
        source = partial(roots_of, batch.chain, batch.word())
        roots = algebraic_roots(exact, lambda bits: batch.in_order(source(bits)))
    elif isinstance(ring, _ENCLOSING):
        roots = list(_certificate(ring, solution).roots.values)
    else:
        roots = numbers_to(batch, int(ring.precision()))[0]
    return [ring(root) for root in roots[level]]


def energy_in(ring: Any, solution: _Solution, coupling: Any) -> Any:
    """Return the energy times the coupling, which must lie in the ring too."""
    ball = ball_around(coupling, 53 if _is_exact(ring) else int(ring.precision()) + _GUARD_BITS)
    if ball is None or (_is_real(ring) and not ball.imag.is_zero()):
        raise InputError(f"the coupling {coupling} is not in the {ring}")
    if isinstance(ring, _FLOATING):
        energy = energy_to(solution._batch(), coupling, int(ring.precision()))
        if energy.prec() < ring.precision():
            raise PrecisionError(f"the coupling {coupling} is not known to {ring.precision()} bits")
        return ring(energy)
    if isinstance(ring, _ENCLOSING):
        energy = _certificate(ring, solution).energy_per_coupling
        with working_at(int(ring.precision()) + _GUARD_BITS):
            return ring(portable(ball * energy))
    factor = _exact_coupling(ring, coupling)
    return factor * ring(algebraic_energy(exact_solution(solution._chain, solution._word)))


def q_in(ring: Any, solution: _Solution, index: int) -> Any:
    """Return Baxter's `Q` of a level."""
    if _is_exact(ring):
        return algebraic_q(exact_solution(solution._chain, solution._word)).change_ring(ring)
    if isinstance(ring, _FLOATING):
        return solution.baxter_q(ring.precision() + _GUARD_BITS, level=index + 1).change_ring(ring)
    # The product of the factors may cancel, by up to a few bits for each.
    spare = 4 * solution._batch().phases.roots.size
    roots = _certificate(ring, solution, spare).roots
    with working_at(int(ring.precision()) + _GUARD_BITS + spare):
        return ring["u"]([ring(portable(value)) for value in q_of(roots, index).coeffs()])


def _is_exact(ring: object) -> bool:
    return ring is AA or ring is QQbar


def _is_real(ring: object) -> bool:
    return ring is AA or isinstance(ring, _REAL)


def _certificate(ring: Any, solution: _Solution, spare: int = 0) -> Certificate:
    return solution.certify(ring.precision() + _GUARD_BITS + spare)


def _exact_coupling(ring: Any, coupling: Any) -> Any:
    if precision_of(coupling) is None:
        with suppress(TypeError, ValueError, NotImplementedError):
            return ring(coupling)
    raise InputError(f"an exact energy needs an exact, algebraic coupling, not {coupling}")
