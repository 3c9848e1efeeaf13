"""Numbers and roots on their way from the user to python-flint, and back into Sage."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import mpmath
import numpy as np
from flint import acb, arb

from .. import sage_library  # noqa: F401
from .._support.limits import checked_items
from ..equations.roots import Roots
from ..errors import InputError, MissingDependencyError
from ..model.chain import Chain
from ..model.reals import Real
from ..numerics.balls import magnitude, midpoint
from ..numerics.portable import flint_ball
from ..numerics.precision import working_at

from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.imaginary_unit import I
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import Expression, InfinityElement, RingElement, Vector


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


def exact_number(number: Real) -> Any:
    r"""
    Return a place or a phase as a rational number, or else as a symbolic expression.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra.sage_numbers import exact_number
        sage: from sage_bethe_rc.model.reals import Real
        sage: exact_number(Real.of(0.1)), exact_number(Real.of("pi/3"))  # needs sage.symbolic
        (1/10, 1/3*pi)
    """
    if number.is_rational():
        return QQ(number.near().as_integer_ratio())
    try:
        from sage.symbolic.constants import pi
        from sage.symbolic.ring import SR
    except ImportError as error:
        raise MissingDependencyError(
            f"the number {number} needs Sage's symbolic ring: pip install passagemath-symbolics"
        ) from error
    # The radicand 0 stands for pi.
    return sum(QQ(x.as_integer_ratio()) * (SR(n).sqrt() if n else pi) for n, x in number.terms)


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
        ball = _complex_ball(value, bits)
    except InputError:
        return None
    return ball.real if ball.imag.is_zero() else ball


def _complex_ball(value: Any, bits: int) -> acb:
    bits = max(bits, precision_of(value) or 0)
    try:
        enclosure = ComplexBallField(bits + 16)(value)
    except (TypeError, ValueError, NotImplementedError):
        raise InputError(f"a root must be a complex number, not {value}") from None
    with working_at(bits + 16):
        ball = flint_ball(enclosure)
        if not ball.is_finite():
            raise InputError(f"a root must be a finite number, not {value}")
        # Centred, so that a root on an axis is seen to be on it.
        ball = acb(*(arb(0, x.abs_upper()) if x.contains(0) else x for x in (ball.real, ball.imag)))
    for sign in (1, -1):
        if ball.contains(acb(0, sign / 2)) and value == sign * I / 2:
            return acb(0, sign / 2)
    return ball


@dataclass(frozen=True)
class GivenRoots:
    r"""
    Roots that the user gave, which need not solve anything.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.algebra.sage_numbers import GivenRoots
        sage: given = GivenRoots.checked(Chain(9), [QQbar(I)/2, -0.5*I, AA(3).sqrt()/2])
        sage: given.balls(80r).singular_pair(), given.precisions()
        ((0, 1), [None, 53, None])
    """

    chain: Chain
    values: tuple[Any, ...]

    @classmethod
    def checked(cls, chain: Chain, roots: Any) -> GivenRoots:
        """Return the roots as Sage numbers, or refuse them."""
        is_list = isinstance(roots, (Iterable, Vector))
        if not is_list or isinstance(roots, (str, bytes, dict, RingElement)):
            raise InputError(f"the roots must be a list of numbers, not {roots!r}")
        given = cls(chain, tuple(map(_root, checked_items(roots))))
        if len(given.values) > chain.length:
            raise InputError(f"{len(given.values)} roots are too many for {chain.length} sites")
        given.balls(53)
        return given

    def precisions(self) -> list[int | None]:
        """Return the bits of each floating-point root, and ``None`` for each exact one."""
        return [precision_of(value) for value in self.values]

    def balls(self, bits: int) -> Roots:
        """Return the roots as they stand, to ``bits`` bits."""
        return Roots(self.chain, tuple(_complex_ball(value, bits) for value in self.values))

    def blurred(self, bits: int, radius: Callable[[int | None], arb]) -> Roots:
        """Return the roots widened by ``radius`` of their precision; the pair stays exact."""
        roots = self.balls(bits)
        pair, values = roots.singular_pair(), list(roots.values)
        with working_at(bits):
            for index, own in enumerate(self.precisions()):
                if index not in pair:
                    error = arb(0, radius(own))
                    values[index] += acb(error, error)
        return Roots(self.chain, tuple(values))


def _root(value: object) -> Any:
    if isinstance(value, (arb, acb)) and value.is_finite():
        return _midpoint(acb(value))
    root = ring_element(value, "a root")
    if isinstance(value, (np.float32, np.complex64)):
        return ComplexField(24)(root)
    return root


def _midpoint(ball: acb) -> Any:
    """Return the centre of a python-flint ball, with as many bits as it has binary places."""
    if ball.is_exact():
        return QQ(midpoint(ball.real)) + QQ(midpoint(ball.imag)) * I
    bits = max(2, -int(magnitude([ball.rad()])))
    return ComplexField(bits)(real_number(ball.real, bits), real_number(ball.imag, bits))
