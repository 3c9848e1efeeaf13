r"""
Exact real numbers, for the places of sites and the phases of a twist

Whether two phases are equal decides how many solutions there are, so none is ever rounded.

EXAMPLES::

    sage: from sage_bethe_rc.model.reals import Real
    sage: [str(Real.of(x)) for x in (1/3, 0.1, "2*pi - 1e-6", "sqrt(8)")]
    ['1/3', '0.1', '2*pi - 0.000001', '2*sqrt(2)']
    sage: Real.of(-pi/2) % Real.of(2*pi) == Real.of("3*pi/2")  # needs sage.symbolic
    True
    sage: Real.of(I, "a phase")
    Traceback (most recent call last):
    ...
    sage_bethe_rc.errors.InputError: a phase must be real, and I is not: ...
"""

from __future__ import annotations

import ast
import re
from collections import defaultdict
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from functools import cached_property, total_ordering
from math import floor, isqrt, prod
from typing import Any

from flint import arb, fmpq, fmpz

from ..errors import InputError

#: Of a numerator or a denominator.
MAX_DIGITS = 80

_PI = 0
_MAX_CHARACTERS, _MAX_RADICAND = 400, 10**12
_FORMS = "a sum of fractions, decimals, and their products with pi or with a square root"


@total_ordering
@dataclass(frozen=True, eq=False, repr=False)
class Real:
    r"""
    A sum of rational multiples of `\pi` and of square roots. These are linearly independent.

    A float stands for the shortest decimal that gives it, so 0.1 is 1/10.
    """

    #: Pairs of a square-free radicand, or 0 for `\pi`, and its factor, which is not 0.
    terms: tuple[tuple[int, Fraction], ...] = ()

    @classmethod
    def of(cls, value: Any, name: str = "the number") -> Real:
        """Return a user's number or text, or raise an ``InputError`` that says ``name``."""
        if isinstance(value, Real):
            return value
        try:
            text = _text_of(value)
            if re.search(r"\b[Iij]\b|[\d.][Iij]\b|sqrt\(-", text):
                raise InputError(
                    f"{name} must be real, and {text:.60} is not: only a real twist and real "
                    "inhomogeneities are supported"
                )
            if len(text) <= _MAX_CHARACTERS:
                number = _parsed(ast.parse(text, mode="eval").body, text)
                if number.height() <= 10**MAX_DIGITS:
                    return number
        except InputError:
            raise
        except (SyntaxError, ValueError, ArithmeticError, RecursionError):
            shown = value if isinstance(value, str) and value.isprintable() else repr(value)
            raise InputError(f"{name} must be {_FORMS}, not '{shown:.60}'") from None
        raise InputError(f"{name} may have at most {MAX_DIGITS} digits")

    def __reduce__(self) -> tuple[object, ...]:
        return Real, (self.terms,)

    def __add__(self, other: Real) -> Real:
        sums: dict[int, Fraction] = defaultdict(Fraction)
        for radicand, factor in self.terms + other.terms:
            sums[radicand] += factor
        return Real(tuple(term for term in sorted(sums.items()) if term[1]))

    def __mul__(self, factor: int | Fraction) -> Real:
        return Real(tuple((radicand, own * factor) for radicand, own in self.terms if factor))

    def __truediv__(self, divisor: int | Fraction) -> Real:
        return self * (1 / Fraction(divisor))

    def __neg__(self) -> Real:
        return self * -1

    def __sub__(self, other: Real) -> Real:
        return self + -other

    def __mod__(self, period: Real) -> Real:
        bits = 64 + self.height().bit_length()
        rest = self - period * floor(self.near(bits) / period.near(bits))
        return rest + period if rest < ZERO else rest if rest < period else rest - period

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Real):
            return self.terms == other.terms
        return self.is_rational() and bool(self.near() == other)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(self.near() if self.is_rational() else self.terms)

    def __lt__(self, other: Real) -> bool:
        difference, bits = self - other, 64
        error = sum(abs(factor) for _, factor in difference.terms)
        while abs(difference.near(bits)) * 2**bits < 4 * error:
            bits *= 2
        return difference.near(bits) < 0

    def __float__(self) -> float:
        return self._double

    @cached_property
    def _double(self) -> float:
        return float(self.near(128 + 2 * self.height().bit_length()))

    def __repr__(self) -> str:
        terms = sorted(self.terms, key=lambda term: term[0] == 1)
        return " + ".join(_term_text(*term) for term in terms).replace("+ -", "- ") or "0"

    def is_rational(self) -> bool:
        """Return whether the number is a fraction."""
        return all(radicand == 1 for radicand, _ in self.terms)

    def height(self) -> int:
        """Return the largest numerator or denominator."""
        return max([1, *(abs(part) for _, x in self.terms for part in x.as_integer_ratio())])

    def near(self, bits: int = 0) -> Fraction:
        r"""Return the number with `\pi` and the square roots cut off after so many binary places."""
        return sum((x * _cut_off(radicand, bits) for radicand, x in self.terms), Fraction(0))

    def ball(self) -> arb:
        """Return a ball around the number, at python-flint's precision."""
        total = arb(0)
        for radicand, factor in self.terms:
            unit = arb.pi() if radicand == _PI else arb(radicand).sqrt()
            total += unit * fmpq(*factor.as_integer_ratio())
        return total


ZERO, ONE = Real(), Real(((1, Fraction(1)),))
#: `2\pi`.
TURN = Real(((_PI, Fraction(2)),))


def _text_of(value: Any) -> str:
    if isinstance(value, complex) or type(value).__name__.startswith(("Complex", "complex")):
        value = complex(value)
        return repr(value if value.imag else value.real)
    if hasattr(value, "sign_mantissa_exponent"):
        # Sage prints its floats with too few digits to tell them apart.
        exact = repr(float(value)) if value.prec() <= 53 else value.str()
        return str(getattr(value, "literal", exact))
    text = str(value).strip().replace("^", "**").replace("π", "pi").replace("−", "-")
    return re.sub(r"(?<=[\d.]) *(?=pi|sqrt)", "*", text)


def _parsed(node: ast.expr, text: str) -> Real:
    match node:
        case ast.Constant(int() | float()):
            decimal = Decimal(ast.get_source_segment(text, node) or "")
            if abs(decimal.adjusted()) <= _MAX_CHARACTERS:
                return ONE * Fraction(decimal)
        case ast.Name("pi"):
            return TURN / 2
        case ast.Call(ast.Name("sqrt"), [argument], []):
            return _square_root(_fraction(_parsed(argument, text)))
        case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
            return _parsed(operand, text) * (-1 if isinstance(sign, ast.USub) else 1)
        case ast.BinOp(left, operation, right):
            return _combined(_parsed(left, text), operation, _parsed(right, text))
    raise ValueError


def _combined(left: Real, operation: ast.operator, right: Real) -> Real:
    match operation:
        case ast.Add():
            return left + right
        case ast.Sub():
            return left - right
        case ast.Mult():
            return right * left.near() if left.is_rational() else left * _fraction(right)
        case ast.Div():
            return left / _fraction(right)
        case ast.Pow() if right.height() <= MAX_DIGITS and left.height() <= 10**MAX_DIGITS:
            if (power := _fraction(right)).denominator == 1:
                return ONE * _fraction(left) ** power.numerator
    raise ValueError


def _fraction(number: Real) -> Fraction:
    if not number.is_rational():
        raise ValueError
    return number.near()


def _square_root(number: Fraction) -> Real:
    whole = number.numerator * number.denominator
    if not 0 <= whole <= _MAX_RADICAND:
        raise ValueError
    radicand = prod(int(prime) for prime, power in fmpz(whole or 1).factor() if power % 2)
    return Real(((radicand, Fraction(1, number.denominator)),)) * isqrt(whole // radicand)


def _cut_off(radicand: int, bits: int) -> Fraction:
    if radicand != _PI:
        return Fraction(isqrt(radicand << 2 * bits), 1 << bits)
    # Unlike python-flint's, this takes its precision as an argument.
    from mpmath.libmp import pi_fixed

    return Fraction(int(pi_fixed(bits)), 1 << bits)


def _term_text(radicand: int, factor: Fraction) -> str:
    top, bottom = factor.as_integer_ratio()
    if radicand == 1:
        if 10 ** bottom.bit_length() % bottom or bottom > 10**MAX_DIGITS // 2**100:
            return str(factor)
        return format(Context(prec=8 * MAX_DIGITS).divide(top, bottom), "f")
    unit = "pi" if radicand == _PI else f"sqrt({radicand})"
    sign = {1: "", -1: "-"}.get(top, f"{top}*")
    return f"{sign}{unit}{f'/{bottom}' * (bottom > 1)}"
