r"""
The space of states: the order of its basis, and how large it may be

A basis state is a number of `N` binary digits: site 1 is the leading digit, and a
down spin is 1. That number is its index in the whole space, as in a Kronecker
product. The states with `\ell` down spins keep that order among themselves.

EXAMPLES::

    sage: from numpy import array
    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.algebra.basis import descendant
    sage: descendant(array([1r]), Chain(4), 0r, 2r).tolist()
    [2, 2, 2, 2, 2, 2]
"""

from __future__ import annotations

from itertools import combinations
from math import comb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._support.limits import checked_integer
from .._support.machine import usable_bytes
from .._support.wording import count_text
from ..errors import TooLargeError
from ..model import features
from ..model.chain import Chain

_LONGEST_WAIT = 3600


def checked_chain(
    length: object, name: str, feature: features.Feature = features.OPERATORS
) -> Chain:
    """Return the chain that a user gave to the function with this name, or refuse it."""
    chain = Chain.of(length)
    feature.require(chain, f"{name}()")
    return chain


def checked_magnons(magnons: object, chain: Chain) -> int:
    r"""
    Return a number of down spins as an ``int``; it may be past the equator.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.algebra.basis import checked_magnons
        sage: checked_magnons(3, Chain(4))
        3
    """
    return checked_integer(
        magnons, f"the number of magnons on {chain.length} sites", 0, chain.length
    )


def magnon_basis(length: Any, magnons: Any) -> list[tuple[int, ...]]:
    r"""
    Return the basis with ``magnons`` down spins, each state as the sites of these, from 1.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra import magnon_basis
        sage: magnon_basis(4, 2)
        [(3, 4), (2, 4), (2, 3), (1, 4), (1, 3), (1, 2)]
    """
    chain = checked_chain(length, "magnon_basis")
    magnons = checked_magnons(magnons, chain)
    size = comb(chain.length, magnons)
    check_size("the basis", size, size * (64 + 8 * magnons))
    return list(combinations(range(1, chain.length + 1), magnons))[::-1]


def basis_states(chain: Chain, magnons: int | None) -> list[int]:
    r"""
    Return the states with ``magnons`` down spins, or all, as increasing numbers.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.algebra.basis import basis_states
        sage: [f"{state:04b}" for state in basis_states(Chain(4), 2r)]
        ['0011', '0101', '0110', '1001', '1010', '1100']
    """
    if magnons is None:
        return list(range(2**chain.length))
    digits = [1 << place for place in reversed(range(chain.length))]
    return [sum(down) for down in combinations(digits, magnons)][::-1]


def check_size(what: str, entries: int, needed_bytes: int, seconds: int = 0) -> None:
    r"""
    Raise a :class:`~sage_bethe_rc.errors.TooLargeError` if memory or time would not suffice.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra.basis import check_size
        sage: check_size("the vector", 2r**50r, 2r**54r)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.TooLargeError: the vector has 1,125,899,906,842,624 entries and needs about 16,777,216 GiB of memory, where the limit on this machine is ... GiB
    """
    size = f"{what} has {count_text(entries)} entries and needs about"
    if needed_bytes > usable_bytes():
        raise TooLargeError(
            f"{size} {count_text(-(-needed_bytes // 2**30))} GiB of memory, "
            f"where the limit on this machine is {usable_bytes() / 2**30:.1f} GiB"
        )
    if seconds > _LONGEST_WAIT:
        raise TooLargeError(
            f"{size} {count_text(seconds // 60)} minutes, where the limit is {_LONGEST_WAIT // 60}"
        )


def descendant(entries: NDArray[np.object_], chain: Chain, magnons: int, steps: int) -> np.ndarray:
    """Return a positive multiple of `(S^-)^k v`, for a highest-weight `v` on its magnon basis."""
    sites, mirror = range(chain.length), chain.length - 2 * magnons - steps
    if mirror < steps:
        # Past the equator it is the vector for -S^z with every spin turned, up to a known sign.
        return (-1) ** magnons * descendant(entries, chain, magnons, mirror)[::-1]
    for count in range(magnons, magnons + steps):
        places = {state: k for k, state in enumerate(basis_states(chain, count))}
        sources = np.array(
            [
                [places[state ^ 1 << site] for site in sites if state >> site & 1]
                for state in basis_states(chain, count + 1)
            ]
        )
        entries = entries[sources].sum(axis=1)
    return entries
