r"""
A solution as a quantum state: its vector and its polynomials

EXAMPLES::

    sage: from sage_bethe_rc import BetheSolutions
    sage: from sage_bethe_rc.algebra import hamiltonian
    sage: s = BetheSolutions(8).from_word("11122122")
    sage: (hamiltonian(8) * s.vector() - s.energy() * s.vector()).norm() < 1e-14
    True
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np
from flint import arb
from numpy.typing import NDArray

from .. import sage_library  # noqa: F401
from .._support.limits import checked_integer
from ..algebra import baxter
from ..algebra.amplitudes import squared_norm
from ..algebra.sage_numbers import real_number
from ..algebra.singular import checked_angle, pair_constant, pair_numbers
from ..algebra.vectors import (
    Parts,
    as_array,
    as_vector,
    check_vector_size,
    checked_basis,
    unit_vector,
)
from ..equations.roots import Roots
from ..equations.transfer import transfer_polynomial
from ..errors import InputError
from ..model.chain import Chain
from ..numerics.balls import settled
from ..numerics.precision import with_enough_bits, working_at
from ..solver.refining import deviation_bits
from ..solver.states import roots_of
from .base import SolutionBase
from .precise import checked_prec
from .rings import checked_ring, q_in

from sage.rings.complex_mpfr import ComplexField
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField

Result = TypeVar("Result")


class QuantumStateMethods(SolutionBase):
    """The methods of a solution that come from the algebraic Bethe ansatz."""

    def spin(self) -> Any:
        r"""
        Return the total spin `S`, which for spins 1/2 is `N/2 - \ell`.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: [s.spin() for s in BetheSolutions(3)]
            [3/2, 1/2, 1/2]
        """
        chain = self._chain
        if chain.su > 2:
            raise InputError(f"the total spin is for SU(2): a solution of {chain} has a shape()")
        upper, lower = chain.shape(chain.magnons(self._word))
        return QQ(upper - lower) / 2

    def vector(self, prec: Any = 53, basis: str = "full", lowered: Any = 0) -> Any:
        r"""
        Return the eigenvector `B(\lambda_1) \cdots B(\lambda_\ell)|0\rangle`, divided by its norm.

        INPUT:

        - ``prec`` -- (default: 53) the precision in bits
        - ``basis`` -- ``"full"`` (the default) for all `2^N` states, or ``"magnons"``
          for those with `\ell` down spins, as :func:`~sage_bethe_rc.algebra.magnon_basis`
          lists them
        - ``lowered`` -- (default: 0) how often to apply `S^-`, at most `2S` times; each adds
          a down spin

        The index of a state has the spins as its binary digits: site 1 leads, and down
        is 1. The phase is that of the product; a singular solution gives the limit of
        the regularised product over `\epsilon^N`. Each real and imaginary part is good to
        ``prec`` bits, except that one below `2^{-\max(\mathrm{prec}, 64)}` is given as 0.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(2).from_word("12").vector()
            (0.000000000000000, 0.707106781186548, -0.707106781186548, 0.000000000000000)
            sage: BetheSolutions(4).from_word("1122").vector(prec=14, basis="magnons")
            (0.500, 0.000, -0.500, -0.500, 0.000, 0.500)
            sage: BetheSolutions(2).from_word("11").vector(prec=14, lowered=1)
            (0.000, 0.707, 0.707, 0.000)
            sage: BetheSolutions(60).from_word("12" * 30).vector()
            Traceback (most recent call last):
            ...
            sage_bethe_rc.errors.TooLargeError: the vector on the magnon basis has 118,264,581,564,861,424 entries and needs about ... GiB of memory, ...
        """
        prec = checked_prec(prec)
        return as_vector(*self._parts(prec, basis, lowered), prec, basis)

    def numpy_vector(self, basis: str = "full", lowered: Any = 0) -> NDArray[np.complex128]:
        r"""
        Return :meth:`vector` as a numpy array of complex doubles.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(4).from_word("1122").numpy_vector("magnons").real.tolist()
            [0.5, 0.0, -0.5, -0.5, 0.0, 0.5]
        """
        return as_array(*self._parts(53, basis, lowered), basis)

    def gaudin_norm(self, prec: Any = 53) -> Any:
        r"""
        Return the squared length of `B(\lambda_1) \cdots B(\lambda_\ell)|0\rangle`, without the vector.

        It is Gaudin's determinant with its prefactor. For a singular solution it is the squared
        length of the limit of the regularised product over `\epsilon^N`.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: [s.gaudin_norm(prec=20) for s in BetheSolutions(4, 2)]
            [16.000, 0.065844]
        """
        prec = checked_prec(prec)

        def attempt(bits: int) -> arb:
            with working_at(bits):
                return settled(squared_norm(roots_of(self._chain, self._word, bits)), prec, arb(0))

        most = 2 * prec + 4 * deviation_bits(self._chain)
        return real_number(with_enough_bits(attempt, prec + 64, most), prec)

    def baxter_q(self, prec: Any = 53, *, level: Any = 1, ring: Any = None) -> Any:
        r"""
        Return `Q(u) = \prod_j (u - \lambda_j)`, each coefficient good to ``prec`` bits.

        Here and in the other polynomials, a coefficient below
        `2^{-\mathrm{prec} - 64 - 2N}` is given as 0. ``ring`` is as for :meth:`roots`.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(6).from_word("112122").baxter_q()
            u^3 + 0.250000000000000*u
            sage: BetheSolutions(6).from_word("112122").baxter_q(ring=AA)
            u^3 + 1/4*u
        """
        prec, index = checked_prec(prec), self._level(level)
        if ring is not None:
            return q_in(checked_ring(ring, prec), self, index)
        return _polynomial(partial(baxter.q_of, level=index), self, prec)

    def baxter_p(self, prec: Any = 53) -> Any:
        r"""
        Return the `P` of degree `N - \ell + 1` with `Q(u + i/2) P(u - i/2) - Q(u - i/2) P(u + i/2) = i u^N`.

        A multiple of `Q` could be added; it is chosen so that `P` has no term `u^\ell`.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(4).from_word("1122").baxter_p()
            -u^3 - 1.25000000000000*u
        """
        return _polynomial(baxter.p_of, self, checked_prec(prec))

    def transfer_eigenvalue(self, prec: Any = 53) -> Any:
        r"""
        Return the eigenvalue `\Lambda(u)` of the transfer matrix `A(u) + D(u)`.

        For spins 1/2 it satisfies `\Lambda(u) Q(u) = (u + i/2)^N Q(u - i) + (u - i/2)^N Q(u + i)`.
        On any chain the transfer matrix is the trace of `\prod_k L_k(u)`. The polynomial is real
        for SU(2), and complex past it. Call it to get its value at a point.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(4).from_word("1122").transfer_eigenvalue()
            2.00000000000000*u^4 + 3.00000000000000*u^2 - 0.375000000000000
            sage: BetheSolutions(1, su=3)[0].transfer_eigenvalue()
            3.00000000000000*u - 0.500000000000000*I
        """
        return _polynomial(transfer_polynomial, self, checked_prec(prec), self._chain.su == 2)

    def nepomechie_wang_constant(self, prec: Any = 53) -> Any:
        r"""
        Return the `c` that regularises the root `i/2` as `i/2 + \epsilon + c\,\epsilon^N`.

        It is purely imaginary, since the roots are closed under conjugation.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(9).from_word("111122112").nepomechie_wang_constant()
            -3.46410161513775*I
            sage: BetheSolutions(4).from_word("1212").nepomechie_wang_constant()
            Traceback (most recent call last):
            ...
            sage_bethe_rc.errors.InputError: the solution 1212 is not singular
        """
        prec = checked_prec(prec)
        imag = _of_singular(
            lambda roots: settled(pair_constant(roots.chain, roots.regular()).imag, prec, arb(0)),
            self._word,
            prec + 64,
        )
        return ComplexField(prec)(0, real_number(imag, prec))

    def singular_quantum_numbers(self, theta: Any = 0) -> tuple[Any, Any]:
        r"""
        Return the quantum numbers `J_1(\theta)` and `J_2(\theta)` of the pair `\pm i/2`.

        See :func:`~sage_bethe_rc.algebra.singular_quantum_numbers`.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: s = BetheSolutions(12).from_word("111221211222")
            sage: s.singular_quantum_numbers()
            (5/2, 5/2)
            sage: {sum(s.singular_quantum_numbers(k/10)) for k in range(-15, 16)}
            {5}
        """
        numbers = partial(pair_numbers, theta=checked_angle(theta))
        first, second = _of_singular(numbers, self._word, 128)
        return QQ(first), QQ(second)

    def _parts(self, prec: int, basis: str, lowered: Any) -> tuple[Parts, Chain, int]:
        """Return the entries of the vector, with its chain and its number of down spins."""
        length, magnons = self._chain.length, self._chain.magnons(self._word)
        name = f"lowered, for the spin {self.spin()},"
        lowered = checked_integer(lowered, name, 0, length - 2 * magnons)
        check_vector_size(self._chain, magnons, prec, checked_basis(basis), lowered)
        parts = unit_vector(partial(roots_of, self._chain, self._word), self._chain, prec, lowered)
        return parts, self._chain, magnons + lowered


def _polynomial(
    polynomial: baxter.Polynomial, solution: SolutionBase, prec: int, is_real: bool = True
) -> Any:
    chain, word = solution._chain, solution._word
    source = partial(roots_of, chain, word)
    found = baxter.settled_coefficients(polynomial, source, chain, prec)
    if is_real:
        return RealField(prec)["u"]([real_number(x, prec) for x, _ in found])
    field = ComplexField(prec)
    return field["u"]([field(real_number(x, prec), real_number(y, prec)) for x, y in found])


def _of_singular(compute: Callable[[Roots], Result], word: str, least_bits: int) -> Result:
    """Return ``compute`` of the roots of a singular solution, with as many bits as it needs."""

    def attempt(bits: int) -> Result:
        roots = roots_of(Chain(len(word)), word, bits)
        if not roots.singular_pair():
            raise InputError(f"the solution {word} is not singular")
        with working_at(bits):
            return compute(roots)

    return with_enough_bits(attempt, least_bits)
