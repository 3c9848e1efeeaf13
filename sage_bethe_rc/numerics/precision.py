r"""
python-flint's working precision, and what is kept between calls

It is one number for the whole process, so threads take turns: whoever sets it, or touches
solutions that are kept between calls, holds :data:`one_at_a_time`.

EXAMPLES::

    sage: from sage_bethe_rc.numerics.precision import working_at
    sage: from flint import arb
    sage: with working_at(200r):
    ....:     arb(2r).sqrt().rel_accuracy_bits() > 190
    True
"""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from math import inf
from typing import Generic, TypeVar

from flint import ctx

from ..errors import ComputationError, PrecisionError

Result = TypeVar("Result")

one_at_a_time = threading.RLock()


class MissingBitsError(PrecisionError):
    """More bits will surely help; ``count`` estimates how many, if that is known."""

    def __init__(self, message: str, count: float = inf) -> None:
        super().__init__(message)
        self.count = count


@contextmanager
def working_at(bits: int) -> Iterator[None]:
    """Compute with ``bits`` bits inside the block, and then with as many as before."""
    with one_at_a_time:
        before = ctx.prec
        try:
            ctx.prec = bits
            yield
        finally:
            ctx.prec = before


def with_enough_bits(
    compute: Callable[[int], Result],
    bits: int,
    most: int | None = None,
    failure: type[ComputationError] = PrecisionError,
) -> Result:
    r"""
    Return ``compute(bits)``, with up to ``most`` bits as long as it raises a ``failure``.

    EXAMPLES::

        sage: from sage_bethe_rc.errors import PrecisionError
        sage: from sage_bethe_rc.numerics.precision import with_enough_bits
        sage: def demanding(bits):
        ....:     if bits < 300:
        ....:         raise PrecisionError("too few bits")
        ....:     return bits
        sage: with_enough_bits(demanding, 100r)
        400
        sage: with_enough_bits(demanding, 100r, 250r)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.PrecisionError: too few bits, even with 250 bits
    """
    most = bits + 2**14 if most is None else most
    while True:
        try:
            return compute(bits)
        except failure as error:
            is_hinted = isinstance(error, MissingBitsError)
            if bits >= most:
                final = PrecisionError if is_hinted else type(error)
                raise final(f"{error}, even with {bits} bits") from None
            missing = getattr(error, "count", inf)
            bits = min(most, bits + int(bits if missing == inf else max(missing, 0) + 8))


# The child of a user's own fork would wait for ever for a thread that held the lock.
os.register_at_fork(
    before=one_at_a_time.acquire,
    after_in_parent=one_at_a_time.release,
    after_in_child=one_at_a_time.release,
)


Value = TypeVar("Value")


class Recent(Generic[Value]):
    r"""
    The ``capacity`` values that were used last.

    Unlike ``functools.lru_cache``, it can be asked without computing, and a value can be
    replaced by a better one.

    EXAMPLES::

        sage: from sage_bethe_rc.numerics.precision import Recent
        sage: recent = Recent(1)
        sage: recent.put("11", 0); recent.put("12", 1)
        sage: recent.get("11"), recent.get("12")
        (None, 1)
    """

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._values: dict[Hashable, Value] = {}

    def get(self, key: Hashable) -> Value | None:
        """Return the value of ``key``, or ``None``."""
        with one_at_a_time:
            value = self._values.get(key)
            if value is not None:
                self.put(key, value)
        return value

    def put(self, key: Hashable, value: Value) -> None:
        """Keep ``value``, and forget the oldest one if there are too many."""
        with one_at_a_time:
            self._values.pop(key, None)
            self._values[key] = value
            if len(self._values) > self._capacity:
                del self._values[next(iter(self._values))]

    def clear(self) -> None:
        """Forget every value."""
        with one_at_a_time:
            self._values.clear()
