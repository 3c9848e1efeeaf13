r"""
The `R`-matrix, the `L`-operator, the monodromy matrix and the transfer matrix

The spectral parameter ``u`` may lie in any ring that can be joined with `i`. Left out,
it is the variable of `\mathbb{Q}(i)[u]`, and the matrices are exact.

EXAMPLES:

The relation `R_{12}(u - v) L_1(u) L_2(v) = L_2(v) L_1(u) R_{12}(u - v)`, on two
auxiliary spaces and one site::

    sage: from sage_bethe_rc.algebra import l_operator, r_matrix
    sage: u, v = polygens(QQ, "u, v")
    sage: one, swap = identity_matrix(2), r_matrix(0) / I
    sage: R12, P12 = r_matrix(u - v).tensor_product(one), swap.tensor_product(one)
    sage: L1 = P12 * one.tensor_product(l_operator(u)) * P12
    sage: L2 = one.tensor_product(l_operator(v))
    sage: R12 * L1 * L2 == L2 * L1 * R12
    True
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import sage_library  # noqa: F401
from .._support.limits import checked_integer
from ..errors import InputError, TooLargeError
from ..model.chain import Chain
from .basis import check_size, checked_chain
from .sage_numbers import ring_element

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.imaginary_unit import I
from sage.rings.polynomial.polynomial_ring import polygen

#: The row and the column of each operator in the auxiliary space.
_PLACES = {"A": (0, 0), "B": (0, 1), "C": (1, 0), "D": (1, 1)}

_Entries = dict[tuple[int, int], Any]


class Monodromy(NamedTuple):
    """The four operators of the monodromy matrix, by rows."""

    A: Any
    B: Any
    C: Any
    D: Any


def r_matrix(u: Any = None) -> Any:
    r"""
    Return `R(u) = u + i\Pi`, where `\Pi` exchanges the two factors of `\mathbb{C}^2 \otimes \mathbb{C}^2`.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra import r_matrix
        sage: r_matrix()
        [u + I     0     0     0]
        [    0     u     I     0]
        [    0     I     u     0]
        [    0     0     0 u + I]
    """
    u, i = _spectral(u)
    return l_operator(u + i / 2)


def l_operator(u: Any = None, length: Any = 1, site: Any = 1) -> Any:
    r"""
    Return `L_k(u)` for the site `k` of a chain, with the auxiliary space as first factor.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra import l_operator
        sage: l_operator()
        [u + 1/2*I         0         0         0]
        [        0 u - 1/2*I         I         0]
        [        0         I u - 1/2*I         0]
        [        0         0         0 u + 1/2*I]
        sage: l_operator(1, length=3, site=2).dimensions()
        (16, 16)
    """
    u, i = _spectral(u)
    length = checked_chain(length, "l_operator").length
    site = checked_integer(site, "the site", 1, length)
    size = 2 ** (length + 1)
    check_size("the L-operator, kept sparse,", 3 * size // 2, 600 * size)
    both = 1 << length | 1 << (length - site)
    alike, unlike = u + i / 2, u - i / 2
    entries = {}
    for state in range(size):
        if state & both in (0, both):
            entries[state, state] = alike
        else:
            entries[state, state], entries[state ^ both, state] = unlike, i
    return matrix(u.parent(), size, size, entries, sparse=True)


def monodromy_matrix(length: Any, u: Any = None) -> Monodromy:
    r"""
    Return the operators `A`, `B`, `C` and `D` of `L_N(u) \cdots L_1(u)`, as sparse matrices.

    Together they have `2 \cdot 3^N` entries; :func:`apply_monodromy` needs none of them.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra import monodromy_matrix
        sage: A, B, C, D = monodromy_matrix(2)
        sage: B.column(0)
        (0, I*u + 1/2, I*u - 1/2, 0)
        sage: u, v = polygens(QQ, "u, v")
        sage: monodromy_matrix(3, u).B.commutator(monodromy_matrix(3, v).B).is_zero()
        True
    """
    chain = checked_chain(length, "monodromy_matrix")
    u, i = _spectral(u)
    count = 2 * 3**chain.length
    check_size("the monodromy matrix, kept sparse,", count, count * (600 + 150 * chain.length))
    a, c = _column_entries(0, chain, u, i)
    b, d = _column_entries(1, chain, u, i)
    size = 2**chain.length
    return Monodromy(*(matrix(u.parent(), size, size, part, sparse=True) for part in (a, b, c, d)))


def transfer_matrix(length: Any, u: Any = None) -> Any:
    r"""
    Return the transfer matrix `A(u) + D(u)`, as a sparse matrix.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra import hamiltonian, transfer_matrix
        sage: transfer_matrix(2)[0, 0]
        2*u^2 - 1/2
        sage: transfer_matrix(4).commutator(hamiltonian(4)).is_zero()
        True
    """
    operators = monodromy_matrix(checked_chain(length, "transfer_matrix"), u)
    return operators.A + operators.D


def apply_monodromy(operator: str, u: Any, state: Any) -> Any:
    r"""
    Return `A(u)`, `B(u)`, `C(u)` or `D(u)` applied to ``state``, in `O(N 2^N)` operations.

    INPUT:

    - ``operator`` -- ``"A"``, ``"B"``, ``"C"`` or ``"D"``
    - ``u`` -- the spectral parameter
    - ``state`` -- `2^N` entries: a Sage vector or a list, or a numpy array of numbers

    The arithmetic is that of ``u`` and ``state``; an array gives an array of complex
    doubles. Rounding errors can swamp a product of several `B`, so for that use
    :func:`~sage_bethe_rc.algebra.vectors.bethe_vector`.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra import apply_monodromy
        sage: apply_monodromy("B", polygen(QQ, "u"), [1, 0, 0, 0])
        (0, I*u + 1/2, I*u - 1/2, 0)
    """
    if not isinstance(operator, str) or operator not in _PLACES:
        raise InputError(f"the operator must be 'A', 'B', 'C' or 'D', not {operator!r}")
    row, column = _PLACES[operator]
    u, i = _spectral(u)
    if isinstance(state, np.ndarray) and state.dtype.kind in "biufc":
        _check_state(state.shape, 128)
        try:
            number = complex(u)
        except (TypeError, ValueError):
            raise InputError(f"with a numpy array, u must be a number, not {u}") from None
        return _sweep(state.astype(np.complex128), column, number, 1j)[row]
    try:
        _check_state((len(state),), 1500)
        state = vector(state)
        ring = (state.base_ring().one() * u).parent()
    except TypeError:
        raise InputError("the state must be a vector over a ring that fits u") from None
    except OverflowError:
        raise TooLargeError("the state has too many entries to count") from None
    entries = np.empty(len(state), dtype=object)
    for index, entry in enumerate(state):
        entries[index] = ring(entry)
    return vector(ring, list(_sweep(entries, column, ring(u), ring(i))[row]))


def apply_transfer_matrix(u: Any, state: Any) -> Any:
    r"""
    Return `(A(u) + D(u))` applied to ``state``, as :func:`apply_monodromy` does.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra import apply_transfer_matrix
        sage: apply_transfer_matrix(polygen(QQ, "u"), [0, 1, -1, 0])
        (0, 2*u^2 + 3/2, -2*u^2 - 3/2, 0)
    """
    return apply_monodromy("A", u, state) + apply_monodromy("D", u, state)


def _spectral(u: Any) -> tuple[Any, Any]:
    """Return the spectral parameter and `i`, in one ring."""
    u = polygen(I.parent(), "u") if u is None else ring_element(u, "the spectral parameter")
    try:
        ring = (u + I).parent()
    except TypeError:
        raise InputError(f"the spectral parameter lies in {u.parent()}, which has no i") from None
    return ring(u), ring(I)


def _column_entries(column: int, chain: Chain, u: Any, i: Any) -> list[_Entries]:
    """Return the two operators in a column of the monodromy matrix."""
    weights = (u + i / 2, u - i / 2)
    rows: list[_Entries] = [{}, {}]
    rows[column][0, 0] = u.parent().one()
    for _ in chain.sites:
        longer: list[_Entries] = [{}, {}]
        for row, entries in enumerate(rows):
            for (out, into), value in entries.items():
                for spin in (0, 1):
                    longer[row][2 * out + spin, 2 * into + spin] = weights[row ^ spin] * value
                longer[1 - row][2 * out + row, 2 * into + 1 - row] = i * value
        rows = longer
    return rows


def _check_state(shape: tuple[int, ...], bytes_per_entry: int) -> None:
    if len(shape) != 1 or shape[0] < 2 or shape[0] & (shape[0] - 1):
        found = " by ".join(map(str, shape)) or "a single number"
        raise InputError(f"the state must have 2^N entries, on the full basis, not {found}")
    check_size("the state", shape[0], shape[0] * bytes_per_entry)


def _sweep(state: NDArray[Any], column: int, u: Any, i: Any) -> NDArray[Any]:
    """Return the two operators in a column of the monodromy matrix, applied to ``state``."""
    # Boxed, so that numpy does not try to unpack a polynomial or to round a Sage number.
    weights = np.empty(4, dtype=state.dtype)
    for index, weight in enumerate((u + i / 2, u - i / 2, i, 0 * i)):
        weights[index] = weight
    alike, unlike, exchange, zero = weights[:, None]
    both = np.stack([state if row == column else zero.repeat(len(state)) for row in (0, 1)])
    for site in range(len(state).bit_length() - 1):
        view = both.reshape(2, 2**site, 2, -1)
        up_down, down_up = view[0, :, 1], view[1, :, 0]
        view[0, :, 1], view[1, :, 0] = (
            unlike * up_down + exchange * down_up,
            unlike * down_up + exchange * up_down,
        )
        view[0, :, 0] *= alike
        view[1, :, 1] *= alike
    return both
