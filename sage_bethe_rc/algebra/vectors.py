r"""
Bethe vectors as Sage vectors
"""

from __future__ import annotations

from itertools import combinations
from typing import Any

from flint import arb

from .. import sage_library  # noqa: F401
from .._support.limits import checked_bits
from ..errors import InputError, PrecisionError
from ..numerics.precision import working_at
from .amplitudes import amplitudes
from .basis import basis_states
from .given_roots import GivenRoots
from .sage_numbers import real_number
from .singular import require_physical
from .unit_vector import Parts, check_vector_size, checked_basis, inverse_norm, unit_vector

from sage.modules.free_module import FreeModule
from sage.rings.complex_mpfr import ComplexField


def bethe_vector(
    length: Any, roots: Any, prec: Any = 53, basis: str = "full", tolerance: Any = None
) -> Any:
    r"""
    Return `B(\lambda_1) \cdots B(\lambda_\ell)|0\rangle` divided by its norm, for your own roots.

    INPUT:

    - ``length`` -- the number of sites
    - ``roots`` -- distinct complex numbers, exact or not
    - ``prec``, ``basis`` -- as for the method ``vector`` of a solution
    - ``tolerance`` -- as for :func:`~sage_bethe_rc.algebra.singular.is_physical_singular`

    Roots that include `\pm i/2` must be a physical solution, and give the limit of
    Nepomechie and Wang. Other roots need not solve the Bethe equations.

    The entries are right for the roots as they stand. If rounding of floating-point
    roots may have cost half of their bits, which a nearly exact string soon does, that is
    an error. The method ``vector`` of a solution has no such trouble.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra import bethe_vector
        sage: bethe_vector(4, [I/2, -I/2], prec=14, basis="magnons")
        (0.500, 0.000, -0.500, -0.500, 0.000, 0.500)
        sage: bethe_vector(5, [I/2, -I/2])
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: these singular roots are not physical on 5 sites: they fail the Nepomechie-Wang condition
    """
    given = GivenRoots.checked(length, roots)
    prec, basis, magnons = checked_bits(prec), checked_basis(basis), len(given.values)
    check_vector_size(given.length, magnons, prec, basis)
    balls = given.balls(2 * prec + 256)
    if any(a.overlaps(b) for a, b in combinations(balls.values, 2)):
        raise InputError("two of the roots coincide; apply_monodromy takes any roots")
    if len(balls.singular_pair()) == 2:
        require_physical(given, tolerance)
    _check_rounding(given)
    return as_vector(
        unit_vector(given.balls, given.length, prec), given.length, magnons, prec, basis
    )


def as_vector(parts: Parts, length: int, magnons: int, prec: int, basis: str) -> Any:
    r"""
    Return the entries of :func:`~sage_bethe_rc.algebra.unit_vector.unit_vector` as a Sage vector.

    EXAMPLES::

        sage: from flint import arb
        sage: from sage_bethe_rc.algebra.vectors import as_vector
        sage: as_vector([(arb(0r), arb(1r))], 1r, 1r, 14r, "full")
        (0.000, 1.00*I)
    """
    field = ComplexField(prec)
    entries = [field(real_number(real, prec), real_number(imag, prec)) for real, imag in parts]
    if basis == "full":
        spread = [field.zero()] * 2**length
        for state, entry in zip(basis_states(length, magnons), entries):
            spread[state] = entry
        entries = spread
    return FreeModule(field, len(entries))(entries, coerce=False, copy=False, check=False)


def _check_rounding(given: GivenRoots) -> None:
    """Refuse floating-point roots whose vector hangs on the digits that they lack."""
    known = [bits for bits in given.precisions() if bits is not None]
    if not known:
        return
    least = min(known)
    with working_at(least + 64):
        entries = amplitudes(given.blurred(least + 64, lambda own: arb((1, -own) if own else 0)))
        try:
            error = max(entry.rad() for entry in entries) * inverse_norm(entries)
        except PrecisionError:
            error = arb(1)
    if not error < arb((1, -(least // 2))):
        raise PrecisionError(
            f"roots of {least} bits do not determine their Bethe vector, which nearly cancels: "
            "give them with more bits, or use the method vector() of the solution"
        )
