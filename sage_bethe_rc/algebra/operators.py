r"""
The Hamiltonian and its symmetries, as sparse matrices

They act on columns, in the order of :mod:`sage_bethe_rc.algebra.basis`.
"""

from __future__ import annotations

from math import comb
from typing import Any

from .. import sage_library  # noqa: F401
from ..errors import InputError
from ..model.chain import Chain
from .basis import basis_states, check_size, checked_chain, checked_magnons
from .sage_numbers import ring_element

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
    chain, magnons = _checked(length, magnons, "hamiltonian")
    length = chain.length
    try:
        half = ring_element(coupling, "the coupling") / 2
    except ZeroDivisionError:
        raise InputError("the coupling must lie in a ring where one can divide by 2") from None
    # A bond has opposite spins in this many states.
    opposite = 2 * _dimension(length - 2, _shifted(magnons, -1)) if length > 1 else 0
    _check_entries("the Hamiltonian", chain, _dimension(length, magnons) + length * opposite)
    index = _index(chain, magnons)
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
    chain, magnons = _checked(length, magnons, "translation")
    _check_entries("the translation", chain, _dimension(chain.length, magnons))
    index = _index(chain, magnons)
    entries = {
        (index[state >> 1 | (state & 1) << (chain.length - 1)], column): 1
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
    chain, magnons = _checked(length, magnons, "raising_operator")
    count = _dimension(chain.length, magnons) * (magnons or chain.length)
    _check_entries("the raising operator", chain, count)
    if magnons == 0:
        return matrix(ZZ, 0, 1, sparse=True)
    index, raised = _index(chain, magnons), _index(chain, _shifted(magnons, -1))
    entries = {
        (raised[state ^ 1 << site], column): 1
        for state, column in index.items()
        for site in range(chain.length)
        if state >> site & 1
    }
    return matrix(ZZ, len(raised), len(index), entries, sparse=True)


def _checked(length: object, magnons: object, name: str) -> tuple[Chain, int | None]:
    chain = checked_chain(length, name)
    return chain, None if magnons is None else checked_magnons(magnons, chain)


def _shifted(magnons: int | None, change: int) -> int | None:
    return None if magnons is None else magnons + change


def _dimension(spins: int, down: int | None) -> int:
    """Return the number of states of some spins, with so many or any number of them down."""
    if down is None:
        return 2**spins
    return comb(spins, down) if down >= 0 else 0


def _check_entries(what: str, chain: Chain, entries: int) -> None:
    check_size(f"{what}, kept sparse,", entries, entries * (_BYTES_PER_ENTRY + chain.length // 8))


def _index(chain: Chain, magnons: int | None) -> dict[int, int]:
    return {state: index for index, state in enumerate(basis_states(chain, magnons))}
