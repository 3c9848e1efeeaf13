r"""
The numbers in a cell, or in objects of Sage, Python, numpy or mpmath

A Baxter polynomial stands for its zeros, known as well as its coefficients allow.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from math import floor, log10
from typing import Any

from flint import acb, acb_poly, fmpq

from ..._support.limits import MAX_LENGTH
from ...errors import InputError
from ...model.features import SPIN_HALF_ONLY
from ...numerics.precision import working_at
from .entries import Component, Item, Number, Problem, Value, quoted
from .nesting import Nesting, items_of, joined
from .tokens import Term, normalized, split_comment, tokens_of

_BARE_DECIMAL = re.compile(r"[-+]?[0-9]++(?:\.[0-9]++)?(?:e[-+]?[0-9]++)?")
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


def numbers_of(values: Any) -> tuple[Number, ...]:
    r"""
    Return the roots in a collection of numbers, strings or pairs (Re, Im), in one string,
    or of a polynomial. A number counts as the digits that it prints.

    EXAMPLES::

        sage: from sage_bethe_rc.io.reader.values import numbers_of
        sage: [complex(z) for z in numbers_of([1/4, "0.5 ± 0.5i", CC(1, 2), ("3", "4")])]
        [(0.25+0j), (0.5+0.5j), (0.5-0.5j), (1+2j), (3+4j)]
        sage: sorted(complex(z).imag for z in numbers_of(polygen(QQ, "y")^2 + 1/4))
        [-0.5, 0.5]
    """
    if hasattr(values, "change_variable_name"):
        return _numbers(zeros_of(normalized(str(values.change_variable_name("u"))), 1))
    if isinstance(values, str):
        return _numbers(values_in(values, 1))
    try:
        if isinstance(values, Mapping | bytes):
            raise TypeError
        listed = list(islice(values, MAX_LENGTH + 1))
    except TypeError:
        raise InputError(f"the roots must be a list, not {quoted(str(values))}") from None
    if len(listed) > MAX_LENGTH:
        raise InputError(f"there are more than {MAX_LENGTH} roots")
    numbers: list[Number] = []
    for position, value in enumerate(listed, 1):
        try:
            numbers += _numbers_of_value(value)
        except InputError as error:
            raise InputError(f"root {position}: {error}") from None
    return tuple(numbers)


def values_in(text: str, line: int) -> list[Value]:
    """Return the values in a cell. It holds one solution, so inner lists are (Re, Im)."""
    if _BARE_DECIMAL.fullmatch(text):
        return [Item(line, (Number(Component.of_decimal(text)),))]
    text = normalized(split_comment(text)[0] or text)
    if is_polynomial(text):
        return zeros_of(text, line)
    nesting = Nesting()
    found = [*nesting.feed(tokens_of(text, line)), *nesting.finish()]
    rows = [row for row in found if row]
    if len(found) == len(rows) == 1:
        return rows[0].values
    if problems := [value for row in rows for value in row.values if isinstance(value, Problem)]:
        return [problems[0]]
    roots = [row.values[0] if len(row.values) == 1 else joined(row) for row in rows]
    if len(rows) != 1 and not (all(roots) and len({len(row.values) for row in rows}) == 1):
        levels = f"; they may be several levels, but identify {SPIN_HALF_ONLY}" * bool(rows)
        raise InputError(f"{quoted(text)} holds {len(rows)} lists of numbers, not one{levels}")
    return [root for root in roots if root] or rows[0].values


def real_parts_in(text: str) -> list[Component]:
    """Return the numbers in a cell, which must all be real."""
    numbers = _numbers(values_in(text, 1))
    if any(number.imag for number in numbers):
        raise InputError(f"{quoted(text)} stands for a real or an imaginary part, but is complex")
    return [number.real for number in numbers]


def _numbers(values: list[Value]) -> tuple[Number, ...]:
    numbers: list[Number] = []
    for value in values:
        if isinstance(value, Problem):
            raise InputError(value.reason)
        numbers += value.numbers
    return tuple(numbers)


def _numbers_of_value(value: Any) -> tuple[Number, ...]:
    if isinstance(value, Mapping):
        named = {str(key).lower()[:2]: part for key, part in value.items()}
        if named.keys() != {"re", "im"}:
            raise InputError("a root with named parts needs just 're' and 'im'")
        value = named["re"], named["im"]
    if isinstance(value, list | tuple) or bool(getattr(value, "shape", ())):
        return (_pair(list(value)),)
    try:
        return _numbers(values_in(_text_of(value), 1))
    except InputError:
        if isinstance(value, str | bool):
            raise
        # An exact number such as Sage's sqrt(3)/2 prints as an expression.
        with suppress(TypeError, ValueError, ArithmeticError):
            return _numbers(values_in(str(complex(value)), 1))
        raise


def _pair(values: list[Any]) -> Number:
    is_flat = not any(isinstance(value, list | tuple | Mapping) for value in values)
    parts = (z for value in values for z in _numbers_of_value(value))
    numbers = list(parts) if is_flat and len(values) == 2 else []
    if len(numbers) != 2 or any(number.imag for number in numbers):
        raise InputError("a root in brackets must be its real and its imaginary part")
    return Number(numbers[0].real, numbers[1].real)


def _text_of(value: object) -> str:
    """Return the digits of a number, without the zeros with which Sage pads its literals."""
    try:
        text = str(value)
    except ValueError:
        raise InputError("a number has too many digits") from None
    return text if isinstance(value, str) else re.sub(r"(?<=\.)(\d+?)0+(?!\d)", r"\1", text)


def is_polynomial(text: str) -> bool:
    """Return whether a text is meant as a polynomial."""
    return ("^" in text or "**" in text or text.lstrip()[:1].isalpha()) and bool(_SIGN.search(text))


def zeros_of(text: str, line: int) -> list[Value]:
    """Return the zeros of an expanded polynomial, which may follow its name."""
    coefficients = _coefficients(_NAME.sub("", text, count=1).strip(' ;,"\t'))
    degree = len(coefficients) - 1
    if 2 * degree > MAX_LENGTH or (degree > _HIGH_DEGREE and not _may_be_real(coefficients)):
        reason = f"past degree {_HIGH_DEGREE} the zeros must be real, and at most {MAX_LENGTH // 2}"
        return [Problem(line, reason, root_count=degree)]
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
