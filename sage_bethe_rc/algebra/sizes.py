r"""
Refusal of vectors and matrices that this machine cannot hold or finish
"""

from __future__ import annotations

from .._support.machine import usable_bytes
from .._support.wording import count_text
from ..errors import TooLargeError

_LONGEST_WAIT = 3600


def check_size(what: str, entries: int, needed_bytes: int, seconds: int = 0) -> None:
    r"""
    Raise a :class:`~sage_bethe_rc.errors.TooLargeError` if memory or time would not suffice.

    EXAMPLES::

        sage: from sage_bethe_rc.algebra.sizes import check_size
        sage: check_size("the vector", 2r**50r, 2r**54r)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.TooLargeError: the vector has 1,125,899,906,842,624 entries and needs about 16,777,216 GiB of memory, where the limit on this machine is ... GiB
    """
    size = f"{what} has {count_text(entries)} entries and needs about"
    if needed_bytes > usable_bytes():
        raise TooLargeError(
            f"{size} {count_text(-(-needed_bytes // 2**30))} GiB of memory, "
            f"where the limit on this machine is {usable_bytes() / 2**30:.1f} GiB"
        )
    if seconds > _LONGEST_WAIT:
        raise TooLargeError(
            f"{size} {count_text(seconds // 60)} minutes, where the limit is {_LONGEST_WAIT // 60}"
        )
