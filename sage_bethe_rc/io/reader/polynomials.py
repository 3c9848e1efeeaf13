"""A Baxter polynomial stands for its zeros, known as well as its coefficients allow."""

from __future__ import annotations

import re
from fractions import Fraction
from math import floor, log10

from flint import acb, acb_poly, fmpq

from ..._support.limits import MAX_LENGTH
from ...errors import InputError
from ...numerics.precision import working_at
from .entries import Component, Item, Number, Problem, Value, quoted
from .terms import items_of
from .tokens import Term, tokens_of

_VARIABLE = r"(?<![A-Za-z])(?:\\?[lL]ambda|[uxzλvwt])(?![^\W_])"
_POWER = r"\s*(?:\^|\*\*)\s*\{?(\d{1,3})\}?"
_NAME = re.compile(r"\s*(?:#?\d+[:)]\s*)?(?:[^=]{0,40}=)?")
_SIGN = re.compile(rf"{_VARIABLE}{_POWER}|^\s*Q[^=]{{0,12}}=.*{_VARIABLE}|^{_VARIABLE} [-+] \d")
_MONOMIAL = re.compile(
    r"\s*+([-+]?)\s*+(\([^()]*\)|(?:(?:[eE]|\*\^)[-+]?\d|[\d.`?/]|\s?\*?[iIj]\b)*)"
    rf"\s*+\*?\s*+(?:({_VARIABLE})(?:{_POWER})?)?\s*+(?=[-+]|$)"
)
_USUAL_FIGURES, _MOST_PLACES = 6, 15
#: More zeros can be named only if they are real, and others may take minutes to tell apart.
_HIGH_DEGREE = 64


def is_polynomial(text: str) -> bool:
    """Return whether a text is meant as a polynomial."""
    return ("^" in text or "**" in text or text.lstrip()[:1].isalpha()) and bool(_SIGN.search(text))


def zeros_of(text: str, line: int) -> list[Value]:
    """Return the zeros of an expanded polynomial, which may follow its name."""
    coefficients = _coefficients(_NAME.sub("", text, count=1).strip(' ;,"\t'))
    degree = len(coefficients) - 1
    if 2 * degree > MAX_LENGTH or (degree > _HIGH_DEGREE and not _may_be_real(coefficients)):
        reason = f"past degree {_HIGH_DEGREE} the zeros must be real, and at most {MAX_LENGTH // 2}"
        return [Problem(line, reason, crowd=degree)]
    parts = [part for number in coefficients for part in number.parts()]
    # Programs drop trailing zeros, so a short coefficient is as good as the longest,
    # and 0.25 alone is likely to be exact.
    least = _USUAL_FIGURES if all(16 % part.value.denominator == 0 for part in parts) else 0
    places = max(least, *(part.places for part in parts))
    figures = max(least, *(part.figures for part in parts))
    errors = [
        min(10.0**-own, max(10.0**-places, abs(complex(number)) * 10.0 ** (1 - figures)))
        if (own := max(part.places for part in number.parts()))
        else 0.0
        for number in coefficients
    ]
    with working_at(128 + 8 * len(coefficients)):
        exact = (acb(*(fmpq(*p.value.as_integer_ratio()) for p in c.parts())) for c in coefficients)
        polynomial = acb_poly(list(exact))
        try:
            zeros = polynomial.roots(tol=1e-20)
        except ValueError:
            raise InputError("the zeros of the polynomial cannot be told apart") from None
        slope, spread = polynomial.derivative(), acb_poly(errors)
        shifts = [float(abs(spread(abs(zero)) / slope(zero))) for zero in zeros]
    if not zeros or not all(shift < 0.01 for shift in shifts):
        raise InputError("the coefficients have too few digits to fix the zeros of the polynomial")
    return [Item(line, (_rounded(complex(zero), shift),)) for zero, shift in zip(zeros, shifts)]


def _may_be_real(coefficients: list[Number]) -> bool:
    """Return whether Newton's inequalities allow that all zeros are real and distinct."""
    values = [number.real.value for number in coefficients]
    return all(b * b > a * c for a, b, c in zip(values, values[1:], values[2:]))


def _coefficients(text: str) -> list[Number]:
    found: dict[int, Number] = {}
    position, variables = 0, set()
    while position < len(text):
        term = _MONOMIAL.match(text, position)
        tokens = tokens_of(term[2].strip("()") or "1", 0) if term and (term[2] or term[3]) else []
        terms = [token for token in tokens if isinstance(token, Term)]
        items = items_of(terms) if len(terms) == len(tokens) else []
        power = int(term[4] or bool(term[3])) if term else 0
        variables |= {term[3]} - {None} if term else set()
        if (
            not (term and len(items) == 1 and isinstance(items[0], Item))
            or power in found
            or len(variables) > 1
        ):
            raise InputError(f"{quoted(text[position:])} is not a term of an expanded polynomial")
        real, imag = items[0].numbers[0].parts()
        found[power] = Number(-real, -imag) if term[1] == "-" else Number(real, imag)
        position = term.end()
    return [found.get(power, Number(Component())) for power in range(max(found, default=0) + 1)]


def _rounded(zero: complex, shift: float) -> Number:
    places = floor(-log10(max(shift, 10.0**-_MOST_PLACES)))
    return Number(*(Component(Fraction(f"{x:.17f}"), places) for x in (zero.real, zero.imag)))
