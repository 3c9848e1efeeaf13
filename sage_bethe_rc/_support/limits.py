r"""
Limits on requests, and the checks of plain arguments

EXAMPLES::

    sage: from sage_bethe_rc._support.limits import checked_length
    sage: checked_length(0)
    Traceback (most recent call last):
    ...
    sage_bethe_rc.errors.InputError: the length must be between 1 and 1000, not 0
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from ..errors import InputError, TooLargeError
from .machine import usable_cores

MAX_LENGTH = 1000
MAX_DIGITS = 10_000
MAX_BITS = 40_000
MAX_JOBS = 1024
#: Of a list in an argument; a word may have a space after each letter.
MAX_ITEMS = 2 * MAX_LENGTH
#: For the path of the difference operator. A letter of a word is one digit.
MAX_SU, MAX_SPIN, MAX_OPERATOR_LENGTH = 9, 5, 32
#: The farthest inhomogeneity, and the least difference of two unequal phases of a twist.
MAX_PLACE, SMALLEST_GAP = 1000, 1e-8
#: The weights of a twisted chain, times the most tableaux of one site.
MAX_TWISTED_STEPS = 1_000_000


def most_boxes(su: int) -> int:
    r"""
    Return the most boxes, `2s` on each site, that such a chain may have.

    EXAMPLES::

        sage: from sage_bethe_rc._support.limits import most_boxes
        sage: [most_boxes(su) for su in (2, 3, 4, 5)]
        [48, 36, 36, 24]
    """
    return 48 if su == 2 else 36 if su <= 4 else 24


def checked_integer(value: Any, name: str, lowest: int, highest: int) -> int:
    r"""
    Return ``value``, a whole number of any numeric type, as an ``int`` in a range.

    EXAMPLES::

        sage: from sage_bethe_rc._support.limits import checked_integer
        sage: checked_integer(12/2, "the row", 1, 9)
        6
        sage: checked_integer(2.5, "the row", 1, 9)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: the row must be a whole number, not 2.5...
    """
    try:
        whole = int(value)
        is_whole = not isinstance(value, bool) and bool(whole == value)
    except (TypeError, ValueError, ArithmeticError):
        is_whole = False
    if not is_whole:
        raise InputError(f"{name} must be a whole number, not {value!r}")
    if not lowest <= whole <= highest:
        shown = whole if abs(whole) < 10**30 else "a number of over 30 digits"
        raise InputError(f"{name} must be between {lowest} and {highest}, not {shown}")
    return whole


def is_list(value: Any) -> bool:
    """Return whether ``value`` is a plain list of items, and no object that merely iterates."""
    # Sage's elements have a parent, and numpy's arrays are no sequences.
    is_plain = not hasattr(value, "parent") and not isinstance(value, (str, bytes))
    is_sequence = isinstance(value, (Sequence, Iterator)) or getattr(value, "ndim", 0) > 0
    return isinstance(value, list) or (is_plain and is_sequence)


def checked_items(items: Iterable[Any]) -> list[Any]:
    r"""
    Return the items of an argument as a list; a huge or endless one is not read to its end.

    EXAMPLES::

        sage: from sage_bethe_rc._support.limits import checked_items
        sage: checked_items(ZZ)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.TooLargeError: a list of over 2,000 items is too long for any chain
    """
    found = list(islice(items, MAX_ITEMS + 1))
    if len(found) > MAX_ITEMS:
        raise TooLargeError(f"a list of over {MAX_ITEMS:,} items is too long for any chain")
    return found


def checked_truth(value: Any, name: str) -> bool:
    """Return ``True`` or ``False``; a number in their place was meant for another argument."""
    if type(value).__name__ not in ("bool", "bool_"):  # numpy's too
        raise InputError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def checked_length(length: Any) -> int:
    r"""
    Return the number of sites as an ``int``.

    EXAMPLES::

        sage: from sage_bethe_rc._support.limits import checked_length
        sage: checked_length(12)
        12
    """
    return checked_integer(length, "the length", 1, MAX_LENGTH)


def checked_digits(digits: Any) -> int:
    r"""
    Return a number of decimal places as an ``int``.

    EXAMPLES::

        sage: from sage_bethe_rc._support.limits import checked_digits
        sage: checked_digits(1000)
        1000
    """
    return checked_integer(digits, "the number of digits", 1, MAX_DIGITS)


def checked_bits(prec: Any) -> int:
    r"""
    Return a precision in bits as an ``int``.

    EXAMPLES::

        sage: from sage_bethe_rc._support.limits import checked_bits
        sage: checked_bits(53)
        53
    """
    return checked_integer(prec, "the precision in bits", 2, MAX_BITS)


def checked_jobs(jobs: Any = None) -> int:
    r"""
    Return the number of worker processes; ``None`` means one for each core.

    EXAMPLES::

        sage: from sage_bethe_rc._support.limits import checked_jobs
        sage: checked_jobs(3), checked_jobs() >= 1
        (3, True)
    """
    if jobs is not None:
        return checked_integer(jobs, "the number of jobs", 1, MAX_JOBS)
    return usable_cores()
