r"""
python-flint's balls, made to pickle and to pass to and from Sage's fields

Sage is not imported: its fields ask a number for a method of a certain name, and pass themselves.

EXAMPLES::

    sage: from sage_bethe_rc.numerics.portable import flint_ball, portable
    sage: ball = loads(dumps(portable(flint_ball(CIF(RIF(1, 2), 3)))))
    sage: CBF(ball).real().contains_exact(2), RR(ball.imag)
    (True, 3.00000000000000)
"""

from __future__ import annotations

from typing import Any

from flint import acb, arb

from ..errors import InputError, PrecisionError
from .precision import working_at

#: A mantissa and an exponent of 2.
_Dyadic = tuple[int, int]


class PortableReal(arb):
    """A real ball. Sage's balls and intervals enclose it; its floats take only known digits."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (_dyadic(self.mid()), _dyadic(self.rad()))

    def _arb_(self, field: Any) -> Any:
        return _in_field(self.mid(), field).add_error(_in_field(self.rad(), field))

    def _real_mpfi_(self, field: Any) -> Any:
        return _in_field(self.mid(), field) + field(-1, 1) * _in_field(self.rad(), field)

    def _mpfr_(self, field: Any) -> Any:
        if self.rel_accuracy_bits() < field.precision():
            raise PrecisionError(
                f"the ball does not give {field.precision()} bits: certify with more, "
                "or convert it to a ball or an interval"
            )
        return _in_field(self.mid(), field)

    def _acb_(self, field: Any) -> Any:
        return PortableComplex(self)._acb_(field)

    def _complex_mpfi_(self, field: Any) -> Any:
        return PortableComplex(self)._complex_mpfi_(field)

    def _complex_mpfr_field_(self, field: Any) -> Any:
        return PortableComplex(self)._complex_mpfr_field_(field)


class PortableComplex(acb):
    """A complex ball, whose parts are a :class:`PortableReal` each."""

    @property
    def real(self) -> PortableReal:
        """The real part."""
        return PortableReal(super().real)

    @property
    def imag(self) -> PortableReal:
        """The imaginary part."""
        return PortableReal(super().imag)

    def __reduce__(self) -> tuple[Any, ...]:
        return PortableComplex, (self.real, self.imag)

    def _acb_(self, field: Any) -> Any:
        reals = field.zero().real().parent()
        return field(reals(self.real), reals(self.imag))

    _complex_mpfi_ = _complex_mpfr_field_ = _complex_double_ = _acb_

    def _arb_(self, field: Any) -> Any:
        if not self.imag.is_zero():
            raise ValueError(f"{self} is not real")
        return field(self.real)

    _real_mpfi_ = _mpfr_ = _arb_


def portable(value: Any) -> Any:
    """Return a ball as the same ball of these classes, and anything else as it is."""
    if type(value) is acb:
        return PortableComplex(value)
    return PortableReal(value) if type(value) is arb else value


def flint_ball(value: Any) -> acb:
    """Return an enclosure of a ball of python-flint, or of a ball or an interval of Sage."""
    if isinstance(value, (arb, acb)):
        return acb(value)
    if not hasattr(value, "overlaps") or not hasattr(value, "parent"):
        raise InputError(
            f"a root must be a ball or an interval, as RBF, CBF, RIF and CIF give, not {value!r}"
        )
    return acb(_real_ball(value.real()), _real_ball(value.imag()))


def _real_ball(value: Any) -> arb:
    is_ball = hasattr(value, "rad")
    numbers = (value.mid(), value.rad()) if is_ball else value.endpoints()
    if any(number.is_NaN() or number.is_infinity() for number in numbers):
        return arb("nan")
    first, second = (
        arb((int(sign * mantissa), int(exponent) if mantissa else 0))
        for sign, mantissa, exponent in (number.sign_mantissa_exponent() for number in numbers)
    )
    if is_ball:
        return arb(first, second)
    with working_at(int(value.prec()) + 64):
        return first.union(second)


def _dyadic(number: arb) -> _Dyadic:
    mantissa, exponent = number.man_exp()
    return int(mantissa), int(exponent)


def _restored(middle: _Dyadic, radius: _Dyadic) -> PortableReal:
    return PortableReal(middle, radius)


def _in_field(number: arb, field: Any) -> Any:
    mantissa, exponent = _dyadic(number)
    return field(mantissa) * field(2) ** exponent
