r"""
The Hamiltonian and its symmetries, as sparse matrices

They act on columns, in the order of :mod:`sage_bethe_rc.algebra.basis`.
"""

from __future__ import annotations

from math import comb
from typing import Any

from .. import sage_library  # noqa: F401
from .._support.limits import checked_length
from ..errors import InputError
from .basis import basis_states, checked_magnons
from .sage_numbers import ring_element
from .sizes import check_size

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

_BYTES_PER_ENTRY = 400


def hamiltonian(length: Any, magnons: Any = None, coupling: Any = 1) -> Any:
    r"""
    Return `H = \frac{g}{4} \sum_k (\vec\sigma_k \cdot \vec\sigma_{k+1} - 1)` on a ring.

    INPUT:

    - ``length`` -- the number of sites `N`
    - ``magnons`` -- (optional) keep only the states with this many down spins
    - ``coupling`` -- (default: 1) the constant `g`, in any ring

    Two sites have two bonds between them, and a single site has `H = 0`.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra import hamiltonian
        sage: hamiltonian(2)
        [ 0  0  0  0]
        [ 0 -1  1  0]
        [ 0  1 -1  0]
        [ 0  0  0  0]
        sage: x = polygen(QQ, "x")
        sage: hamiltonian(4, 2).charpoly() == x * (x + 1)^3 * (x + 2) * (x + 3)
        True
        sage: hamiltonian(3, 1, coupling=polygen(QQ, "g"))
        [   -g 1/2*g 1/2*g]
        [1/2*g    -g 1/2*g]
        [1/2*g 1/2*g    -g]
    """
    length, magnons = _checked(length, magnons)
    try:
        half = ring_element(coupling, "the coupling") / 2
    except ZeroDivisionError:
        raise InputError("the coupling must lie in a ring where one can divide by 2") from None
    # A bond has opposite spins in this many states.
    opposite = 2 * _dimension(length - 2, _shifted(magnons, -1)) if length > 1 else 0
    _check_entries("the Hamiltonian", length, _dimension(length, magnons) + length * opposite)
    index = _index(length, magnons)
    bonds = [1 << site | 1 << (site + 1) % length for site in range(length)]
    multiples = {count: count * half for count in range(-length, 3)}
    entries = {}
    for state, column in index.items():
        swapped = [state ^ bond for bond in bonds if state & bond not in (0, bond)]
        for other in swapped:
            entries[index[other], column] = multiples[2 if length == 2 else 1]
        entries[column, column] = multiples[-len(swapped)]
    return matrix(half.parent(), len(index), len(index), entries, sparse=True)


def translation(length: Any, magnons: Any = None) -> Any:
    r"""
    Return the matrix that moves the spin of site `k` to site `k + 1`.

    On a solution of momentum `m` it has the eigenvalue `e^{2\pi i m/N}`.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra import transfer_matrix, translation
        sage: translation(3, 1)
        [0 1 0]
        [0 0 1]
        [1 0 0]
        sage: transfer_matrix(5, I/2) == I^5 * translation(5)
        True
    """
    length, magnons = _checked(length, magnons)
    _check_entries("the translation", length, _dimension(length, magnons))
    index = _index(length, magnons)
    entries = {
        (index[state >> 1 | (state & 1) << (length - 1)], column): 1
        for state, column in index.items()
    }
    return matrix(ZZ, len(index), len(index), entries, sparse=True)


def raising_operator(length: Any, magnons: Any = None) -> Any:
    r"""
    Return `S^+`, which turns one down spin up; its kernel is the highest-weight vectors.

    With ``magnons``, it goes from that basis to the one with a magnon fewer.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra import raising_operator
        sage: raising_operator(3, 1)
        [1 1 1]
        sage: raising_operator(6, 3).right_nullity()
        5
    """
    length, magnons = _checked(length, magnons)
    _check_entries(
        "the raising operator", length, _dimension(length, magnons) * (magnons or length)
    )
    if magnons == 0:
        return matrix(ZZ, 0, 1, sparse=True)
    index, raised = _index(length, magnons), _index(length, _shifted(magnons, -1))
    entries = {
        (raised[state ^ 1 << site], column): 1
        for state, column in index.items()
        for site in range(length)
        if state >> site & 1
    }
    return matrix(ZZ, len(raised), len(index), entries, sparse=True)


def _checked(length: Any, magnons: Any) -> tuple[int, int | None]:
    length = checked_length(length)
    return length, None if magnons is None else checked_magnons(magnons, length)


def _shifted(magnons: int | None, change: int) -> int | None:
    return None if magnons is None else magnons + change


def _dimension(length: int, magnons: int | None) -> int:
    if magnons is None:
        return 2**length
    return comb(length, magnons) if magnons >= 0 else 0


def _check_entries(what: str, length: int, entries: int) -> None:
    check_size(f"{what}, kept sparse,", entries, entries * (_BYTES_PER_ENTRY + length // 8))


def _index(length: int, magnons: int | None) -> dict[int, int]:
    return {state: index for index, state in enumerate(basis_states(length, magnons))}
