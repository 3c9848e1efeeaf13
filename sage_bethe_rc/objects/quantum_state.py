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
from flint import arb, arb_poly
from numpy.typing import NDArray

from .. import sage_library  # noqa: F401
from ..algebra import baxter, pair
from ..algebra.sage_numbers import real_number
from ..algebra.singular import checked_angle
from ..algebra.unit_vector import Parts, as_array, check_vector_size, checked_basis, unit_vector
from ..algebra.vectors import as_vector
from ..errors import InputError
from ..limits import checked_bits
from ..model.words import magnons_of
from ..numerics.balls import settled
from ..numerics.precision import with_enough_bits, working_at
from ..roots.enclosures import Roots
from ..solver.nested.level_solution import solution_of
from ..solver.states import roots_of
from .base import SolutionBase

from sage.rings.complex_mpfr import ComplexField
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField

Result = TypeVar("Result")


class QuantumStateMethods(SolutionBase):
    """The methods of a solution that come from the algebraic Bethe ansatz."""

    def vector(self, prec: Any = 53, basis: str = "full") -> Any:
        r"""
        Return the eigenvector `B(\lambda_1) \cdots B(\lambda_\ell)|0\rangle`, divided by its norm.

        INPUT:

        - ``prec`` -- (default: 53) the precision in bits
        - ``basis`` -- ``"full"`` (the default) for all `2^N` states, or ``"magnons"``
          for those with `\ell` down spins, as :func:`~sage_bethe_rc.algebra.magnon_basis`
          lists them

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
            sage: BetheSolutions(60).from_word("12" * 30).vector()
            Traceback (most recent call last):
            ...
            sage_bethe_rc.errors.TooLargeError: the vector on the magnon basis has 118,264,581,564,861,424 entries and needs about ... GiB of memory, ...
        """
        word, prec = self._word, checked_bits(prec)
        return as_vector(_parts(word, prec, basis), len(word), magnons_of(word), prec, basis)

    def numpy_vector(self, basis: str = "full") -> NDArray[np.complex128]:
        r"""
        Return :meth:`vector` as a numpy array of complex doubles.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(4).from_word("1122").numpy_vector("magnons").real.tolist()
            [0.5, 0.0, -0.5, -0.5, 0.0, 0.5]
        """
        word = self._word
        return as_array(_parts(word, 53, basis), len(word), magnons_of(word), basis)

    def baxter_q(self, prec: Any = 53, *, level: Any = 1) -> Any:
        r"""
        Return `Q(u) = \prod_j (u - \lambda_j)`, each coefficient good to ``prec`` bits.

        Here and in the other polynomials, a coefficient below
        `2^{-\mathrm{prec} - 64 - 2N}` is given as 0.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(6).from_word("112122").baxter_q()
            u^3 + 0.250000000000000*u
        """
        return _polynomial(partial(baxter.q_of, level=self._level(level)), self, prec)

    def baxter_p(self, prec: Any = 53) -> Any:
        r"""
        Return the `P` of degree `N - \ell + 1` with `Q(u + i/2) P(u - i/2) - Q(u - i/2) P(u + i/2) = i u^N`.

        A multiple of `Q` could be added; it is chosen so that `P` has no term `u^\ell`.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(4).from_word("1122").baxter_p()
            -u^3 - 1.25000000000000*u
        """
        return _polynomial(baxter.p_of, self, prec)

    def transfer_eigenvalue(self, prec: Any = 53) -> Any:
        r"""
        Return the eigenvalue `\Lambda(u)` of the transfer matrix `A(u) + D(u)`.

        It satisfies `\Lambda(u) Q(u) = (u + i/2)^N Q(u - i) + (u - i/2)^N Q(u + i)`.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(4).from_word("1122").transfer_eigenvalue()
            2.00000000000000*u^4 + 3.00000000000000*u^2 - 0.375000000000000
        """
        return _polynomial(baxter.eigenvalue_of, self, prec)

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
        prec = checked_bits(prec)
        imag = _of_singular(
            lambda roots: settled(pair.constant(roots).imag, prec, arb(0)), self._word, prec + 64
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
        numbers = partial(pair.quantum_numbers, theta=checked_angle(theta))
        first, second = _of_singular(numbers, self._word, 128)
        return QQ(first), QQ(second)


def _parts(word: str, prec: int, basis: str) -> Parts:
    check_vector_size(len(word), magnons_of(word), prec, checked_basis(basis))
    return unit_vector(partial(roots_of, word), len(word), prec)


def _polynomial(polynomial: Callable[[Roots], arb_poly], solution: SolutionBase, prec: Any) -> Any:
    prec = checked_bits(prec)
    chain, word = solution._chain, solution._word
    source = partial(roots_of, word) if chain.is_plain else solution_of(chain, word).roots
    found = baxter.settled_coefficients(polynomial, source, len(word), prec)
    return RealField(prec)["u"]([real_number(value, prec) for value in found])


def _of_singular(compute: Callable[[Roots], Result], word: str, least_bits: int) -> Result:
    """Return ``compute`` of the roots of a singular solution, with as many bits as it needs."""

    def attempt(bits: int) -> Result:
        roots = roots_of(word, bits)
        if not roots.singular_pair():
            raise InputError(f"the solution {word} is not singular")
        with working_at(bits):
            return compute(roots)

    return with_enough_bits(attempt, least_bits)
