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

from flint import acb_poly, arb, arb_poly

from .. import sage_library  # noqa: F401
from .._support.limits import checked_integer
from ..algebra.amplitudes import squared_norm
from ..algebra.sage_numbers import real_number
from ..algebra.singular import checked_real, pair_constant, pair_numbers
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

    def norm(roots: Roots) -> Any:
        return real_number(settled(squared_norm(roots), prec, arb(0)), prec)

    return _from_roots(norm, chain, word, prec + 64, 2 * prec + 4 * deviation_bits(chain))


def polynomial(
    of_roots: Callable[[Roots], arb_poly | acb_poly],
    chain: Chain,
    word: str,
    prec: int,
    is_real: bool = True,
) -> Any:
    r"""
    Return a polynomial that is made from the roots as one of Sage's, in `u`.

    Each part of a coefficient is good to ``prec`` bits. One below `2^{-\mathrm{prec} - 64 - 2N}`
    is given as 0; the `2N` is there because coefficients of the size of `2^{-N}` are usual.
    Places and phases with many digits make small coefficients too, and lower that bound.
    """
    given = sum((number.height() - 1).bit_length() for number in (*chain.places, *chain.twist))
    spare = 64 + 2 * sum(chain.boxes) + given

    def rounded(part: arb) -> Any:
        return real_number(settled(part, prec, arb((1, -prec - spare))), prec)

    def parts_of(roots: Roots) -> list[tuple[Any, Any]]:
        return [(rounded(z.real), rounded(z.imag)) for z in of_roots(roots).coeffs()]

    parts = _from_roots(parts_of, chain, word, prec + 2 * spare)
    if is_real:
        return RealField(prec)["u"]([x for x, _ in parts])
    return ComplexField(prec)["u"]([ComplexField(prec)(x, y) for x, y in parts])


def regularising_constant(chain: Chain, word: str, prec: int) -> Any:
    """Return the constant of Nepomechie and Wang, which is imaginary."""

    def imaginary_part(roots: Roots) -> arb:
        return settled(pair_constant(chain, _singular(roots, word).regular()).imag, prec, arb(0))

    imag = _from_roots(imaginary_part, chain, word, prec + 64)
    return ComplexField(prec)(0, real_number(imag, prec))


def pair_quantum_numbers(chain: Chain, word: str, theta: object) -> tuple[Any, Any]:
    """Return the quantum numbers of the singular pair, regularised at an angle."""
    angle = checked_real(theta, "theta")
    first, second = _from_roots(lambda z: pair_numbers(_singular(z, word), angle), chain, word, 128)
    return QQ(first), QQ(second)


def _singular(roots: Roots, word: str) -> Roots:
    if not roots.singular_pair():
        raise InputError(f"the solution {word} is not singular")
    return roots


def _from_roots(
    compute: Callable[[Roots], Result], chain: Chain, word: str, least: int, most: int | None = None
) -> Result:
    """Return ``compute`` of the roots of a word, with as many bits as it needs."""

    def attempt(bits: int) -> Result:
        with working_at(bits):
            return compute(roots_of(chain, word, bits))

    return with_enough_bits(attempt, least, most)
