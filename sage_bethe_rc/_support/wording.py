r"""
Numbers, text and signatures as people read them

EXAMPLES::

    sage: from sage_bethe_rc._support.wording import complex_text, counted, fraction_text, rigged_text
    sage: counted(1716r, "solution"), counted(1r, "magnon"), counted(int(2^100), "solution")
    ('1,716 solutions', '1 magnon', 'about 1.27e+30 solutions')
    sage: complex_text(["0.25", "-1"], " "), complex_text(["0", "0.5"]), complex_text(["2", "0"])
    ('0.25 - 1i', '0.5i', '2')
    sage: fraction_text(-2.5r), fraction_text(None, "none"), rigged_text([[2, 1.5r], [1, 5r]])
    ('-5/2', 'none', '2:3/2,1:5')
"""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import SupportsComplex, TypeVar

#: Decimal places of a root that is only shown, as in the paper's tables.
PLACES = 8

Function = TypeVar("Function", bound=Callable[..., object])


class Paragraphs(str):
    """Text that shows at the prompt as it prints."""

    def __repr__(self) -> str:
        return str(self)


def true_signature(function: Function) -> Function:
    r"""
    Make Sage's ``?`` show the keyword-only arguments of a function, which it takes as positional.

    EXAMPLES::

        sage: from sage.misc.sageinspect import sage_getargspec
        sage: from sage_bethe_rc import check_conjecture
        sage: "stage" in sage_getargspec(check_conjecture).kwonlyargs
        True
    """

    def arguments() -> inspect.FullArgSpec:
        return inspect.getfullargspec(function)._replace(annotations={})

    vars(function)["_sage_argspec_"] = arguments
    return function


def count_text(count: int) -> str:
    """Return a whole number, rounded if it is very long; it may be past the range of a float."""
    return f"{count:,}" if count < 10**21 else f"about {Decimal(count):.2e}"


def counted(count: int, noun: str) -> str:
    """Return a number of things."""
    return f"{count_text(count)} {noun}{'s' * (count != 1)}"


def complex_text(parts: Sequence[str], space: str = "") -> str:
    """Return a complex number from the decimals of its parts; a part ``"0"`` is left out."""
    x, y = parts
    if y == "0":
        return x
    return f"{y}i" if x == "0" else space.join([x, "+-"[y[0] == "-"], f"{y.lstrip('-')}i"])


def root_text(root: SupportsComplex, form: str = f".{PLACES}f") -> str:
    """Return a number or a ball with both parts in a format; an exact zero is left out."""
    value = complex(root)
    return complex_text([format(x, form) if x else "0" for x in (value.real, value.imag)], " ")


def fraction_text(number: float | Fraction | None, missing: str = "") -> str:
    """Return a quantum number or a rigging as a fraction."""
    return missing if number is None else str(Fraction(str(number)))


def rigged_text(pairs: Iterable[Sequence[float | Fraction]] | None, missing: str = "") -> str:
    """Return pairs of a row and a rigging as ``--rigged`` takes them."""
    if pairs is None:
        return missing
    return ",".join(f"{row}:{fraction_text(rigging)}" for row, rigging in pairs)


def levels_text(
    levels: Iterable[Iterable[Sequence[float | Fraction]] | None], missing: str = ""
) -> str:
    """Return the pairs of each level as ``--rigged`` takes them."""
    return "/".join(rigged_text(pairs, missing) for pairs in levels)


def version_numbers(version: str) -> tuple[int, ...]:
    """Return the numbers of a version, by which versions are compared."""
    return tuple(map(int, re.findall(r"\d+", version)))
