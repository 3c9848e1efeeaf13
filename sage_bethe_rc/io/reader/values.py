"""The numbers in a cell, or in objects of Sage, Python, numpy or mpmath."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

from ..._support.limits import MAX_LENGTH
from ...errors import InputError
from ...model.features import SPIN_HALF_ONLY
from .entries import Component, Item, Number, Problem, Value, quoted
from .nesting import Nesting, joined
from .polynomials import is_polynomial, zeros_of
from .spelling import plain, split_comment
from .tokens import tokens_of

_PLAIN_DECIMAL = re.compile(r"[-+]?[0-9]++(?:\.[0-9]++)?(?:e[-+]?[0-9]++)?")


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
        return _numbers(list(zeros_of(plain(str(values.change_variable_name("u"))), 1)))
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
    if _PLAIN_DECIMAL.fullmatch(text):
        return [Item(line, (Number(Component.of_decimal(text)),))]
    text = plain(split_comment(text)[0] or text)
    if is_polynomial(text):
        return [*zeros_of(text, line)]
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


def _text_of(value: Any) -> str:
    """Return the digits of a number, without the zeros with which Sage pads its literals."""
    try:
        text = str(value)
    except ValueError:
        raise InputError("a number has too many digits") from None
    return text if isinstance(value, str) else re.sub(r"(?<=\.)(\d+?)0+(?!\d)", r"\1", text)
