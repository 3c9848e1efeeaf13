r"""
A bounded store of results
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import Generic, TypeVar

from .precision import one_at_a_time

Value = TypeVar("Value")


class Recent(Generic[Value]):
    r"""
    The ``capacity`` values that were used last.

    Unlike ``functools.lru_cache``, it can be asked without computing, and a value can be
    replaced by a better one.

    EXAMPLES::

        sage: from sage_bethe_rc.numerics.recent import Recent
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
