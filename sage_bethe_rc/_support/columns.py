r"""
Tables of many solutions, held as one numpy array for each field

A whole chain has millions of roots, so none of them is a Python object.

A :class:`Store` keeps tables until their turn comes: the published rule needs all solutions of a
configuration before it can answer for one, and the flip delivers them out of order.

EXAMPLES::

    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: from sage_bethe_rc._support.columns import Store
    sage: store = Store(in_memory=False)
    sage: store.append(solve_spin_half("1212")), store.append(solve_spin_half("1122"))
    (range(0, 1), range(1, 2))
    sage: store.take([1, 0]).words.tolist()
    [b'1122', b'1212']
"""

from __future__ import annotations

import os
import tempfile
import weakref
from collections.abc import Callable, Iterator, Sequence
from typing import Generic, Self, TypeVar

import numpy as np

Indices = Sequence[int] | Sequence[np.integer] | np.ndarray | slice


class Columns:
    r"""
    Base of dataclasses whose arrays all have one row for each solution.

    EXAMPLES::

        sage: from dataclasses import make_dataclass
        sage: from numpy import array
        sage: from sage_bethe_rc._support.columns import Columns
        sage: Table = make_dataclass("Table", ["name", "values"], bases=(Columns,))
        sage: table = Table("squares", array([0, 1, 4]))
        sage: Table.joined([table, table.take([2])]).values.tolist()
        [0, 1, 4, 4]
    """

    def __len__(self) -> int:
        return len(next(self.arrays()))

    def take(self, indices: Indices) -> Self:
        """Return the solutions that ``indices`` selects, as it would index an array."""
        return self._combined([self], lambda arrays: arrays[0][indices])

    def cut(self, size: int) -> Iterator[Self]:
        """Yield the table in pieces of at most ``size`` solutions."""
        for first in range(0, len(self), size):
            yield self.take(slice(first, first + size))

    def put(self, indices: Indices, table: Self) -> None:
        """Overwrite some solutions with those of ``table``."""
        for mine, theirs in zip(self.arrays(), table.arrays()):
            mine[indices] = theirs

    def arrays(self) -> Iterator[np.ndarray]:
        """Yield every array, those of nested tables too."""
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                yield value
            elif isinstance(value, Columns):
                yield from value.arrays()

    def packed(self) -> np.ndarray:
        """Return the table as bytes, one row for each solution."""
        rows = (np.ascontiguousarray(a).reshape(len(a), -1 if a.size else 0) for a in self.arrays())
        return np.concatenate([row.view(np.uint8) for row in rows if row.size], axis=1)

    def unpacked(self, rows: np.ndarray) -> Self:
        """Return the table that was :meth:`packed` into ``rows``; this one gives the layout."""
        start = 0

        def next_array(layouts: list[np.ndarray]) -> np.ndarray:
            nonlocal start
            array = np.empty((len(rows), *layouts[0].shape[1:]), layouts[0].dtype)
            if array.size:
                raw = array.reshape(len(rows), -1).view(np.uint8)
                raw[:] = rows[:, start : start + raw.shape[1]]
                start += raw.shape[1]
            return array

        return self._combined([self], next_array)

    def permuted(self, permutation: np.ndarray) -> Self:
        """Return the table with the columns of each row rearranged by that row of indices."""
        flat = permutation + permutation.shape[1] * np.arange(len(permutation))[:, None]
        return self._combined(
            [self], lambda arrays: arrays[0].take(flat) if arrays[0].ndim == 2 else arrays[0]
        )

    def columns(self, chosen: slice) -> Self:
        """Return the table with only some columns of each row."""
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


Stored = TypeVar("Stored", bound=Columns)

#: What is kept of a sector with more solutions goes to temporary files.
MOST_IN_MEMORY = 200_000


class Store(Generic[Stored]):
    """The rows of tables with one layout, in memory or in a temporary file."""

    def __init__(self, in_memory: bool) -> None:
        self._count, self._memory = 0, bytearray()
        self._file = None if in_memory else tempfile.TemporaryFile()  # noqa: SIM115
        if self._file is not None:
            weakref.finalize(self, self._file.close)

    def __len__(self) -> int:
        return self._count

    def append(self, table: Stored) -> range:
        """Add rows after those that are there, and return their positions."""
        positions = range(self._count, self._count + len(table))
        if positions:
            self.put(self._count, table)
        self._count = positions.stop
        return positions

    def put(self, position: int, table: Stored) -> None:
        """Write rows from ``position`` on."""
        rows = table.packed()
        self._layout, self._width = table.take([0]), rows.shape[1]
        start = position * self._width
        if self._file is None:
            self._memory[start : start + rows.size] = rows.ravel().data
        else:
            self._file.seek(start)
            self._file.write(rows.data)
            self._file.flush()

    def take(self, positions: Sequence[int] | np.ndarray) -> Stored:
        """Return the rows at ``positions``; forked workers may call this too."""
        positions, width = np.asarray(positions, np.int64), self._width
        if self._file is None:
            rows = np.frombuffer(self._memory, np.uint8).reshape(-1, width)
            return self._layout.unpacked(rows[positions])
        starts = np.flatnonzero(np.diff(positions, prepend=-2) != 1)
        runs = zip(positions[starts].tolist(), np.diff(starts, append=len(positions)).tolist())
        descriptor = self._file.fileno()
        raw = b"".join(os.pread(descriptor, count * width, first * width) for first, count in runs)
        return self._layout.unpacked(np.frombuffer(raw, np.uint8).reshape(-1, width))

    def __iter__(self) -> Iterator[Stored]:
        """Yield all rows as one table, if there are any."""
        if self._count:
            yield self.take(np.arange(self._count))
