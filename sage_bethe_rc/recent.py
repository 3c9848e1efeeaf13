r"""
A bounded store of results by word
"""

from __future__ import annotations

from typing import Generic, TypeVar

from .numerics.precision import one_at_a_time

Value = TypeVar("Value")


class Recent(Generic[Value]):
    r"""
    The ``capacity`` values that were used last.

    Unlike ``functools.lru_cache``, it can be asked without computing, and a value can be
    replaced by a better one.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.recent import Recent
        sage: recent = Recent(1)
        sage: recent.put("11", 0); recent.put("12", 1)
        sage: recent.get("11"), recent.get("12")
        (None, 1)
    """

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._values: dict[str, Value] = {}

    def get(self, word: str) -> Value | None:
        """Return the value of ``word``, or ``None``."""
        with one_at_a_time:
            value = self._values.get(word)
            if value is not None:
                self.put(word, value)
        return value

    def put(self, word: str, value: Value) -> None:
        """Keep ``value``, and forget the oldest one if there are too many."""
        with one_at_a_time:
            self._values.pop(word, None)
            self._values[word] = value
            if len(self._values) > self._capacity:
                del self._values[next(iter(self._values))]

    def clear(self) -> None:
        """Forget every value."""
        with one_at_a_time:
            self._values.clear()
