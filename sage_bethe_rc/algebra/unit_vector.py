r"""
The normalised Bethe vector, to a given precision
"""

from __future__ import annotations

from math import comb
from typing import Any

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from ..equations.roots import RootSource
from ..errors import InputError, PrecisionError
from ..numerics.balls import SPARE_BITS, settled
from ..numerics.precision import with_enough_bits, working_at
from .amplitudes import amplitudes, cancelled_bits
from .basis import basis_states
from .descendants import descendant
from .sizes import check_size

#: The real and the imaginary part of each entry, on the magnon basis.
Parts = list[tuple[arb, arb]]


def checked_basis(basis: Any) -> str:
    r"""
    Return ``basis``, which must be ``"full"`` or ``"magnons"``.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra.unit_vector import checked_basis
        sage: checked_basis("sector")
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: the basis must be 'full' or 'magnons', not 'sector'
    """
    if not isinstance(basis, str) or basis not in ("full", "magnons"):
        raise InputError(f"the basis must be 'full' or 'magnons', not {basis!r}")
    return basis


def check_vector_size(length: int, magnons: int, prec: int, basis: str, lowered: int = 0) -> None:
    r"""
    Refuse a vector that would take too much memory or time.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra.unit_vector import check_vector_size
        sage: check_vector_size(40r, 1r, 53r, "magnons")
        sage: check_vector_size(40r, 1r, 53r, "full")
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.TooLargeError: the vector on the full basis has 1,099,511,627,776 entries and needs about ...
    """
    limbs = -(-_working_bits(length, prec) // 64)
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


def unit_vector(source: RootSource, length: int, prec: int, lowered: int = 0) -> Parts:
    r"""
    Return the Bethe vector divided by its norm, each part good to ``prec`` bits.

    A part below `2^{-\max(\mathrm{prec}, 64)}` is given as 0. The roots must be a solution if
    `S^-` is to be applied, ``lowered`` times.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra.unit_vector import unit_vector
        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.solver.states import roots_of
        sage: parts = unit_vector(lambda bits: roots_of(Chain(4), "1122", bits), 4r, 53r)
        sage: [float(real) for real, imag in parts]
        [0.5, 0.0, -0.5, -0.5, 0.0, 0.5]
    """
    negligible = arb((1, -_negligible_places(prec)))

    def attempt(bits: int) -> Parts:
        with working_at(bits):
            # Nearly exact strings need more bits in the roots, but not in the sums.
            root_bits = bits + 64 * -(-max(0, cancelled_bits(source(bits))) // 64)
        with working_at(root_bits):
            entries = amplitudes(source(root_bits), bits)
        with working_at(bits):
            if lowered:
                entries = descendant(entries, length, len(source(bits).values), lowered)
            scale = inverse_norm(entries)
            return [
                (
                    settled(entry.real * scale, prec, negligible),
                    settled(entry.imag * scale, prec, negligible),
                )
                for entry in entries
            ]

    return with_enough_bits(attempt, _working_bits(length, prec))


def inverse_norm(entries: NDArray[np.object_]) -> arb:
    r"""
    Return one over the norm of a vector of balls.

    EXAMPLES::

        sage: from flint import acb
        sage: from sage_bethe_rc.algebra.unit_vector import inverse_norm
        sage: inverse_norm([acb(0r, 2r), acb(0r)])
        0.500000000000000
    """
    squared = sum((entry * entry.conjugate() for entry in entries), acb(0)).real
    if not squared > 0:
        raise PrecisionError("the Bethe vector of these roots cannot be told from zero")
    return squared.rsqrt()


def as_array(parts: Parts, length: int, magnons: int, basis: str) -> NDArray[np.complex128]:
    r"""
    Return the entries of :func:`unit_vector` as doubles.

    EXAMPLES::

        sage: from flint import arb
        sage: from sage_bethe_rc.algebra.unit_vector import as_array
        sage: as_array([(arb(0r), arb(1r))], 1r, 1r, "full").tolist()
        [0j, 1j]
    """
    values = np.array([complex(float(real), float(imag)) for real, imag in parts])
    if basis == "magnons":
        return values
    full = np.zeros(2**length, dtype=np.complex128)
    full[basis_states(length, magnons)] = values
    return full


def _negligible_places(prec: int) -> int:
    return max(prec, 64)


def _working_bits(length: int, prec: int) -> int:
    return _negligible_places(prec) + prec + SPARE_BITS + 32 + min(length, 32)
