"""Numbers on their way from the user to python-flint, and back into Sage."""

from __future__ import annotations

from typing import Any

import mpmath
from flint import acb, arb

from .. import sage_library  # noqa: F401
from ..errors import InputError
from ..numerics.precision import working_at

from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.imaginary_unit import I
from sage.rings.integer import Integer
from sage.rings.real_mpfr import RealField
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import Expression, InfinityElement, RingElement


def ring_element(value: Any, name: str) -> Any:
    r"""
    Return a number of Python, numpy, mpmath or Sage as an element of a Sage ring.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra.sage_numbers import ring_element
        sage: ring_element(0.5jr, "the root").parent()
        Complex Double Field
        sage: ring_element("i", "the root")
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: the root must be a finite number, not 'i'
    """
    element = py_scalar_to_element(value)
    if isinstance(value, (mpmath.mpf, mpmath.mpc)) and mpmath.isfinite(value):
        parts = value.real._mpf_, value.imag._mpf_
        field = ComplexField(max(mpmath.mp.prec, *(int(part[3]) for part in parts)))
        element = field(*(real_number(arb(x), field.prec()) for x in (value.real, value.imag)))
        return element.real() if isinstance(value, mpmath.mpf) else element
    is_scalar = isinstance(element, RingElement)
    if not is_scalar or isinstance(value, bool) or not _is_finite(element):
        raise InputError(f"{name} must be a finite number, not {value!r}")
    return element


def _is_finite(element: Any) -> bool:
    tests = (getattr(element, name, None) for name in ("is_NaN", "is_infinity"))
    is_infinity = isinstance(element, InfinityElement)
    return not is_infinity and not any(test() for test in tests if test is not None)


def real_number(ball: arb, prec: int) -> Any:
    r"""
    Return the midpoint of ``ball``, rounded to ``prec`` bits.

    EXAMPLES::

        sage: from flint import arb
        sage: from sage_bethe_rc.algebra.sage_numbers import real_number
        sage: real_number(arb(-0.375r), 20r)
        -0.37500
    """
    mantissa, exponent = ball.mid().man_exp()
    rounded, shift = RealField(prec)(Integer(int(mantissa))), int(exponent)
    # Sage 9.5 takes no negative shift.
    return rounded << shift if shift >= 0 else rounded >> -shift


def precision_of(value: Any) -> int | None:
    """Return the bits of a floating-point number, or the fewest of those in an expression."""
    if isinstance(value, Expression):
        parts = [value.pyobject()] if value.is_numeric() else value.operands()
        return min(filter(None, map(precision_of, parts)), default=None)
    field = py_scalar_to_element(value).parent()
    return None if field.is_exact() or not hasattr(field, "precision") else int(field.precision())


def ball_around(value: Any, bits: int) -> arb | acb | None:
    """Return an enclosure of an element of a Sage ring, or ``None`` if it is no complex number."""
    try:
        ball = complex_ball(value, max(bits, precision_of(value) or 0))
    except InputError:
        return None
    return ball.real if ball.imag.is_zero() else ball


def complex_ball(value: Any, bits: int) -> acb:
    try:
        enclosure = ComplexBallField(bits + 16)(value)
    except (TypeError, ValueError, NotImplementedError):
        raise InputError(f"a root must be a complex number, not {value}") from None
    with working_at(bits + 16):
        ball = acb(_real_ball(enclosure.real()), _real_ball(enclosure.imag()))
    if not ball.is_finite():
        raise InputError(f"a root must be a finite number, not {value}")
    for sign in (1, -1):
        if ball.contains(acb(0, sign / 2)) and value == sign * I / 2:
            return acb(0, sign / 2)
    return ball


def _real_ball(enclosure: Any) -> arb:
    if enclosure.contains_zero():
        # Centred, so that a root on an axis is seen to be on it.
        return arb(0, _exact(enclosure.above_abs().mid()))
    return arb(_exact(enclosure.mid()), _exact(enclosure.rad()))


def _exact(number: Any) -> arb:
    if not _is_finite(number):
        return arb("nan")
    sign, mantissa, exponent = number.sign_mantissa_exponent()
    return arb((int(sign * mantissa), int(exponent)))
