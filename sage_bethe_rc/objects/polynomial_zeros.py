r"""
A polynomial that stands for its zeros

EXAMPLES::

    sage: from sage_bethe_rc.objects.polynomial_zeros import zeros_with_error
    sage: zeros, error = zeros_with_error(4 * polygen(QQ)^2 - 1, 4)
    sage: sorted(float(zero.real()) for zero in zeros), error
    ([-0.5, 0.5], 0.0)
"""

from __future__ import annotations

from typing import Any

import numpy as np
from flint import acb, acb_poly, arb, arb_poly

from .. import sage_library  # noqa: F401
from ..algebra.sage_numbers import ball_around, precision_of, real_number
from ..errors import InputError
from ..numerics.precision import working_at

from sage.rings.complex_mpfr import ComplexField
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Expression


def is_polynomial(value: Any) -> bool:
    """Return whether ``value`` is a polynomial of Sage or numpy, or a formula with a variable."""
    if isinstance(value, Expression):
        return bool(value.variables())
    return isinstance(value, (Polynomial, MPolynomial, np.poly1d, np.polynomial.Polynomial))


def zeros_with_error(polynomial: Any, length: int) -> tuple[list[Any], float]:
    """Return the zeros, and how far the rounding of the coefficients may have moved them."""
    try:
        given = _coefficients(polynomial)
        owns = [precision_of(value) for value in given]
        bits = 128 + 8 * len(given) + max(filter(None, owns), default=0)
        values = [acb(ball_around(value, bits)).mid() for value in given]
    except (TypeError, ValueError):
        raise InputError("the polynomial must have one variable, and numbers beside it") from None
    if all(value.is_zero() for value in values):
        raise InputError("the polynomial is zero")
    if (degree := acb_poly(values).degree()) > length:
        raise InputError(f"the polynomial has {degree} zeros, too many for {length} sites")
    with working_at(bits):
        sharp = acb_poly(values)
        try:
            zeros = sharp.roots(tol=arb((1, -bits // 2)), maxprec=8 * bits)
        except ValueError:
            raise InputError("the polynomial has a repeated zero, as no solution has") from None
        # A few units of the last place, since the user may have multiplied the polynomial out.
        blur = arb_poly([abs(c) * arb((1, 2 - own)) if own else 0 for c, own in zip(values, owns)])
        errors = [float(blur(abs(z)) / abs(sharp.derivative()(z))) for z in zeros]
    field = ComplexField(bits // 2)
    parts = ((real_number(z.real, bits), real_number(z.imag, bits)) for z in zeros)
    return [field(*part) for part in parts], max(errors, default=0.0)


def _coefficients(polynomial: Any) -> list[Any]:
    if isinstance(polynomial, np.poly1d):
        return list(polynomial.coefficients[::-1].tolist())
    if isinstance(polynomial, np.polynomial.Polynomial):
        return list(polynomial.convert().coef.tolist())
    if isinstance(polynomial, MPolynomial):
        return list(polynomial.univariate_polynomial())
    if isinstance(polynomial, Expression):
        (variable,) = polynomial.variables()
        if not polynomial.is_polynomial(variable):
            raise ValueError
        return list(polynomial.expand().list(variable))
    return list(polynomial)
