r"""
Tables of many solutions, held as one numpy array for each field

A whole chain has millions of roots, so none of them is a Python object.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Self

import numpy as np


class Columns:
    r"""
    Base of dataclasses whose arrays all have one line for each solution.

    EXAMPLES::

        sage: from dataclasses import make_dataclass
        sage: from numpy import array
        sage: from sage_bethe_rc.columns import Columns
        sage: Table = make_dataclass("Table", ["name", "values"], bases=(Columns,))
        sage: table = Table("squares", array([0, 1, 4]))
        sage: Table.joined([table, table.take([2])]).values.tolist()
        [0, 1, 4, 4]
    """

    def __len__(self) -> int:
        return len(next(self.arrays()))

    def take(self, lines: Any) -> Self:
        """Return the solutions that ``lines`` selects, as it would index an array."""
        return self._combined([self], lambda arrays: arrays[0][lines])

    def cut(self, size: int) -> Iterator[Self]:
        """Yield the table in pieces of at most ``size`` solutions."""
        for first in range(0, len(self), size):
            yield self.take(slice(first, first + size))

    def put(self, lines: Any, table: Self) -> None:
        """Overwrite some solutions with those of ``table``."""
        for mine, theirs in zip(self.arrays(), table.arrays()):
            mine[lines] = theirs

    def arrays(self) -> Iterator[np.ndarray]:
        """Yield every array, those of nested tables too."""
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                yield value
            elif isinstance(value, Columns):
                yield from value.arrays()

    def packed(self) -> np.ndarray:
        """Return the table as bytes, one line for each solution."""
        lines = (
            np.ascontiguousarray(a).reshape(len(a), -1 if a.size else 0) for a in self.arrays()
        )
        return np.concatenate([line.view(np.uint8) for line in lines if line.size], axis=1)

    def unpacked(self, lines: np.ndarray) -> Self:
        """Return the table that was :meth:`packed` into ``lines``; this one gives the layout."""
        start = 0

        def next_array(layouts: list[np.ndarray]) -> np.ndarray:
            nonlocal start
            array = np.empty((len(lines), *layouts[0].shape[1:]), layouts[0].dtype)
            if array.size:
                raw = array.reshape(len(lines), -1).view(np.uint8)
                raw[:] = lines[:, start : start + raw.shape[1]]
                start += raw.shape[1]
            return array

        return self._combined([self], next_array)

    def permuted(self, permutation: np.ndarray) -> Self:
        """Return the table with the columns of each line rearranged by that line of indices."""
        flat = permutation + permutation.shape[1] * np.arange(len(permutation))[:, None]
        return self._combined(
            [self], lambda arrays: arrays[0].take(flat) if arrays[0].ndim == 2 else arrays[0]
        )

    def columns(self, chosen: slice) -> Self:
        """Return the table with only some columns of each line."""
        return self._combined(
            [self], lambda arrays: arrays[0][:, chosen] if arrays[0].ndim == 2 else arrays[0]
        )

    @classmethod
    def joined(cls, tables: Sequence[Self]) -> Self:
        """Return the solutions of all ``tables``, one after another."""
        return tables[0] if len(tables) == 1 else cls._combined(tables, np.concatenate)

    @classmethod
    def _combined(
        cls, tables: Sequence[Self], combine: Callable[[list[np.ndarray]], np.ndarray]
    ) -> Self:
        fields = dict(vars(tables[0]))
        for name, first in fields.items():
            values = [getattr(table, name) for table in tables]
            if isinstance(first, np.ndarray):
                fields[name] = combine(values)
            elif isinstance(first, Columns):
                fields[name] = first._combined(values, combine)
        return cls(**fields)
