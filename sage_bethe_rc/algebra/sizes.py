r"""
Refusal of vectors and matrices that this machine cannot hold or finish
"""

from __future__ import annotations

from decimal import Decimal

from ..errors import TooLargeError
from ..machine import usable_bytes

MAX_SECONDS = 3600


def check_size(what: str, entries: int, needed_bytes: int, seconds: int = 0) -> None:
    r"""
    Raise a :class:`~sage_bethe_rc.errors.TooLargeError` if memory or time would not suffice.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra.sizes import check_size
        sage: check_size("the vector", 2r**50r, 2r**54r)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.TooLargeError: the vector has 1.13e+15 entries and needs about 16,777,216 GiB of memory, where the limit on this machine is ... GiB
    """
    size = f"{what} has {_shown(entries)} entries and needs about"
    if needed_bytes > usable_bytes():
        raise TooLargeError(
            f"{size} {_shown(-(-needed_bytes // 2**30))} GiB of memory, "
            f"where the limit on this machine is {usable_bytes() / 2**30:.1f} GiB"
        )
    if seconds > MAX_SECONDS:
        raise TooLargeError(
            f"{size} {_shown(seconds // 60)} minutes, where the limit is {MAX_SECONDS // 60}"
        )


def _shown(count: int) -> str:
    # A count can be past the range of a float.
    return f"{count:,}" if count < 10**13 else f"{Decimal(count):.2e}"
