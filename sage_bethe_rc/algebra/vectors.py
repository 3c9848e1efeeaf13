r"""
Bethe vectors, divided by their norms, to a given precision
"""

from __future__ import annotations

from itertools import combinations
from math import comb
from typing import Any

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from .. import sage_library  # noqa: F401
from .._support.limits import checked_bits
from ..equations.roots import RootSource
from ..errors import InputError, PrecisionError
from ..model import features
from ..model.chain import Chain
from ..numerics.balls import SPARE_BITS, settled
from ..numerics.precision import with_enough_bits, working_at
from .amplitudes import amplitudes, cancelled_bits
from .basis import basis_states, check_size, checked_chain, descendant
from .sage_numbers import GivenRoots, real_number
from .singular import require_physical

from sage.modules.free_module import FreeModule
from sage.rings.complex_mpfr import ComplexField

#: The real and the imaginary part of each entry, on the magnon basis.
Parts = list[tuple[arb, arb]]
_LEAST_PLACES = 64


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
    chain = checked_chain(length, "bethe_vector", features.EIGENVECTORS)
    given = GivenRoots.checked(chain, roots)
    prec, basis, magnons = checked_bits(prec), checked_basis(basis), len(given.values)
    check_vector_size(chain, magnons, prec, basis)
    balls = given.balls(2 * prec + 256)
    if any(a.overlaps(b) for a, b in combinations(balls.values, 2)):
        raise InputError("two of the roots coincide; apply_monodromy takes any roots")
    if len(balls.singular_pair()) == 2:
        require_physical(given, tolerance)
    _check_rounding(given)
    return as_vector(unit_vector(given.balls, chain, prec), chain, magnons, prec, basis)


def as_vector(parts: Parts, chain: Chain, magnons: int, prec: int, basis: str) -> Any:
    r"""
    Return the entries of :func:`unit_vector` as a Sage vector.

    EXAMPLES::

        sage: from flint import arb
        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.algebra.vectors import as_vector
        sage: as_vector([(arb(0r), arb(1r))], Chain(1), 1r, 14r, "full")
        (0.000, 1.00*I)
    """
    field = ComplexField(prec)
    entries = [field(real_number(real, prec), real_number(imag, prec)) for real, imag in parts]
    if basis == "full":
        spread = [field.zero()] * 2**chain.length
        for state, entry in zip(basis_states(chain, magnons), entries):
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


def checked_basis(basis: object) -> str:
    r"""
    Return ``basis``, which must be ``"full"`` or ``"magnons"``.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra.vectors import checked_basis
        sage: checked_basis("sector")
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: the basis must be 'full' or 'magnons', not 'sector'
    """
    if not isinstance(basis, str) or basis not in ("full", "magnons"):
        raise InputError(f"the basis must be 'full' or 'magnons', not {basis!r}")
    return basis


def check_vector_size(chain: Chain, magnons: int, prec: int, basis: str, lowered: int = 0) -> None:
    r"""
    Refuse a vector that would take too much memory or time.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.algebra.vectors import check_vector_size
        sage: check_vector_size(Chain(40), 1r, 53r, "magnons")
        sage: check_vector_size(Chain(40), 1r, 53r, "full")
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.TooLargeError: the vector on the full basis has 1,099,511,627,776 entries and needs about ...
    """
    length, limbs = chain.length, -(-_working_bits(chain, prec) // 64)
    half = length - length // 2
    entries, tables = comb(length, magnons + lowered), 2 * comb(half + magnons, magnons)
    terms = sum(
        comb(length // 2, count) * comb(half, magnons - count) * comb(magnons, count)
        for count in range(magnons + 1)
    )
    memory = (entries + tables) * (192 + 24 * limbs) + entries * (256 + prec // 4)
    nanoseconds = (
        (terms + 8 * magnons * tables + (100 + length * lowered) * entries) * limbs * (30 + limbs)
    )
    check_size("the vector on the magnon basis", entries, memory, nanoseconds // 10**9)
    if basis == "full":
        check_size("the vector on the full basis", 2**length, memory + 24 * 2**length)


def unit_vector(source: RootSource, chain: Chain, prec: int, lowered: int = 0) -> Parts:
    r"""
    Return the Bethe vector divided by its norm, each part good to ``prec`` bits.

    A part below `2^{-\max(\mathrm{prec}, 64)}` is given as 0. The roots must be a solution if
    `S^-` is to be applied, ``lowered`` times.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra.vectors import unit_vector
        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.solver.states import roots_of
        sage: parts = unit_vector(lambda bits: roots_of(Chain(4), "1122", bits), Chain(4), 53r)
        sage: [float(real) for real, imag in parts]
        [0.5, 0.0, -0.5, -0.5, 0.0, 0.5]
    """
    negligible = arb((1, -max(prec, _LEAST_PLACES)))

    def attempt(bits: int) -> Parts:
        with working_at(bits):
            # Nearly exact strings need more bits in the roots, but not in the sums.
            root_bits = bits + 64 * -(-max(0, cancelled_bits(source(bits))) // 64)
        with working_at(root_bits):
            entries = amplitudes(source(root_bits), bits)
        with working_at(bits):
            if lowered:
                entries = descendant(entries, chain, len(source(bits).values), lowered)
            scale = inverse_norm(entries)
            return [
                (
                    settled(entry.real * scale, prec, negligible),
                    settled(entry.imag * scale, prec, negligible),
                )
                for entry in entries
            ]

    return with_enough_bits(attempt, _working_bits(chain, prec))


def inverse_norm(entries: NDArray[np.object_]) -> arb:
    r"""
    Return one over the norm of a vector of balls.

    EXAMPLES::

        sage: from flint import acb
        sage: from sage_bethe_rc.algebra.vectors import inverse_norm
        sage: inverse_norm([acb(0r, 2r), acb(0r)])
        0.500000000000000
    """
    squared = sum((entry * entry.conjugate() for entry in entries), acb(0)).real
    if not squared > 0:
        raise PrecisionError("the Bethe vector of these roots cannot be told from zero")
    return squared.rsqrt()


def as_array(parts: Parts, chain: Chain, magnons: int, basis: str) -> NDArray[np.complex128]:
    r"""
    Return the entries of :func:`unit_vector` as doubles.

    EXAMPLES::

        sage: from flint import arb
        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.algebra.vectors import as_array
        sage: as_array([(arb(0r), arb(1r))], Chain(1), 1r, "full").tolist()
        [0j, 1j]
    """
    values = np.array([complex(float(real), float(imag)) for real, imag in parts])
    if basis == "magnons":
        return values
    full = np.zeros(2**chain.length, dtype=np.complex128)
    full[basis_states(chain, magnons)] = values
    return full


def _working_bits(chain: Chain, prec: int) -> int:
    return max(prec, _LEAST_PLACES) + prec + SPARE_BITS + 32 + min(chain.length, 32)
