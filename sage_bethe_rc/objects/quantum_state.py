r"""
A solution as a quantum state: its vector, its polynomials and its singular pair

Each function takes the roots to as many bits as its result needs.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.objects.quantum_state import gaudin_norm
    sage: gaudin_norm(Chain(4), "1122", 20r)
    16.000
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

from flint import arb

from .. import sage_library  # noqa: F401
from .._support.limits import checked_integer
from ..algebra import baxter
from ..algebra.amplitudes import squared_norm
from ..algebra.sage_numbers import real_number
from ..algebra.singular import checked_angle, pair_constant, pair_numbers
from ..algebra.vectors import Parts, check_vector_size, checked_basis, unit_vector
from ..equations.roots import Roots
from ..errors import InputError
from ..model.chain import Chain
from ..numerics.balls import settled
from ..numerics.precision import with_enough_bits, working_at
from ..solver.refining import deviation_bits
from ..solver.states import roots_of

from sage.rings.complex_mpfr import ComplexField
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField

Result = TypeVar("Result")


def vector_parts(
    chain: Chain, word: str, prec: int, basis: str, lowered: object
) -> tuple[Parts, Chain, int]:
    """Return the entries of the vector, with its chain and its number of down spins."""
    up, down = chain.shape_of(word)
    name = f"lowered, for the spin {Fraction(up - down, 2)},"
    steps = checked_integer(lowered, name, 0, up - down)
    check_vector_size(chain, down, prec, checked_basis(basis), steps)
    parts = unit_vector(partial(roots_of, chain, word), chain, prec, steps)
    return parts, chain, down + steps


def gaudin_norm(chain: Chain, word: str, prec: int) -> Any:
    """Return Gaudin's determinant with its prefactor."""

    def attempt(bits: int) -> arb:
        with working_at(bits):
            return settled(squared_norm(roots_of(chain, word, bits)), prec, arb(0))

    most = 2 * prec + 4 * deviation_bits(chain)
    return real_number(with_enough_bits(attempt, prec + 64, most), prec)


def polynomial(
    of_roots: baxter.Polynomial, chain: Chain, word: str, prec: int, is_real: bool = True
) -> Any:
    """Return a polynomial that is made from the roots as one of Sage's, in `u`."""
    found = baxter.settled_coefficients(of_roots, partial(roots_of, chain, word), chain, prec)
    if is_real:
        return RealField(prec)["u"]([real_number(x, prec) for x, _ in found])
    field = ComplexField(prec)
    return field["u"]([field(real_number(x, prec), real_number(y, prec)) for x, y in found])


def regularising_constant(chain: Chain, word: str, prec: int) -> Any:
    """Return the constant of Nepomechie and Wang, which is imaginary."""

    def imaginary_part(roots: Roots) -> arb:
        return settled(pair_constant(chain, roots.regular()).imag, prec, arb(0))

    imag = _of_singular(imaginary_part, chain, word, prec + 64)
    return ComplexField(prec)(0, real_number(imag, prec))


def pair_quantum_numbers(chain: Chain, word: str, theta: object) -> tuple[Any, Any]:
    """Return the quantum numbers of the singular pair, regularised at an angle."""
    numbers = partial(pair_numbers, theta=checked_angle(theta))
    first, second = _of_singular(numbers, chain, word, 128)
    return QQ(first), QQ(second)


def _of_singular(
    compute: Callable[[Roots], Result], chain: Chain, word: str, least_bits: int
) -> Result:
    """Return ``compute`` of the roots of a singular solution, with as many bits as it needs."""

    def attempt(bits: int) -> Result:
        roots = roots_of(chain, word, bits)
        if not roots.singular_pair():
            raise InputError(f"the solution {word} is not singular")
        with working_at(bits):
            return compute(roots)

    return with_enough_bits(attempt, least_bits)
