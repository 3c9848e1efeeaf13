r"""
The order of the basis

A basis state is a number of `N` binary digits: site 1 is the leading digit, and a
down spin is 1. That number is its index in the whole space, as in a Kronecker
product. The states with `\ell` down spins keep that order among themselves.
"""

from __future__ import annotations

from itertools import combinations
from math import comb
from typing import Any

from .._support.limits import checked_integer, checked_length
from .sizes import check_size


def checked_magnons(magnons: Any, length: int) -> int:
    r"""
    Return a number of down spins as an ``int``; it may be past the equator.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra.basis import checked_magnons
        sage: checked_magnons(3, 4r)
        3
    """
    return checked_integer(magnons, f"the number of magnons on {length} sites", 0, length)


def magnon_basis(length: Any, magnons: Any) -> list[tuple[int, ...]]:
    r"""
    Return the basis with ``magnons`` down spins, each state as the sites of these, from 1.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra import magnon_basis
        sage: magnon_basis(4, 2)
        [(3, 4), (2, 4), (2, 3), (1, 4), (1, 3), (1, 2)]
    """
    length = checked_length(length)
    magnons = checked_magnons(magnons, length)
    size = comb(length, magnons)
    check_size("the basis", size, size * (64 + 8 * magnons))
    return list(combinations(range(1, length + 1), magnons))[::-1]


def basis_states(length: int, magnons: int | None) -> list[int]:
    r"""
    Return the states with ``magnons`` down spins, or all, as increasing numbers.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra.basis import basis_states
        sage: [f"{state:04b}" for state in basis_states(4r, 2r)]
        ['0011', '0101', '0110', '1001', '1010', '1100']
    """
    if magnons is None:
        return list(range(2**length))
    digits = [1 << place for place in reversed(range(length))]
    return [sum(down) for down in combinations(digits, magnons)][::-1]
