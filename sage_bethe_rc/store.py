r"""
A place for tables until their turn comes

The published rule needs all solutions of a configuration before it can answer for one,
and the flip delivers them out of order.

EXAMPLES::

    sage: from sage_bethe_rc.spectrum.parts import solve_word
    sage: from sage_bethe_rc.store import Store
    sage: store = Store(in_memory=False)
    sage: store.append(solve_word("1212")), store.append(solve_word("1122"))
    (range(0, 1), range(1, 2))
    sage: store.take([1, 0]).words.tolist()
    [b'1122', b'1212']
"""

from __future__ import annotations

import os
import tempfile
import weakref
from collections.abc import Iterator, Sequence
from typing import Generic, TypeVar

import numpy as np

from .columns import Columns

Stored = TypeVar("Stored", bound=Columns)

#: What is kept of a sector with more solutions goes to temporary files.
MOST_IN_MEMORY = 200_000


class Store(Generic[Stored]):
    """The lines of tables with one layout, in memory or in a temporary file."""

    def __init__(self, in_memory: bool) -> None:
        self._count, self._memory = 0, bytearray()
        self._file = None if in_memory else tempfile.TemporaryFile()  # noqa: SIM115
        if self._file is not None:
            weakref.finalize(self, self._file.close)

    def __len__(self) -> int:
        return self._count

    def append(self, table: Stored) -> range:
        """Add lines after those that are there, and return their positions."""
        positions = range(self._count, self._count + len(table))
        if positions:
            self.put(self._count, table)
        self._count = positions.stop
        return positions

    def put(self, position: int, table: Stored) -> None:
        """Write lines from ``position`` on."""
        lines = table.packed()
        self._layout, self._width = table.take([0]), lines.shape[1]
        start = position * self._width
        if self._file is None:
            self._memory[start : start + lines.size] = lines.ravel().data
        else:
            self._file.seek(start)
            self._file.write(lines.data)
            self._file.flush()

    def take(self, positions: Sequence[int] | np.ndarray) -> Stored:
        """Return the lines at ``positions``; forked workers may call this too."""
        positions, width = np.asarray(positions, np.int64), self._width
        if self._file is None:
            return self._layout.unpacked(_lines_in(self._memory, width)[positions])
        starts = np.flatnonzero(np.diff(positions, prepend=-2) != 1)
        runs = zip(positions[starts].tolist(), np.diff(starts, append=len(positions)).tolist())
        descriptor = self._file.fileno()
        raw = b"".join(os.pread(descriptor, count * width, first * width) for first, count in runs)
        return self._layout.unpacked(_lines_in(raw, width))

    def __iter__(self) -> Iterator[Stored]:
        """Yield all lines as one table, if there are any."""
        if self._count:
            yield self.take(np.arange(self._count))


def _lines_in(raw: bytes | bytearray, width: int) -> np.ndarray:
    return np.frombuffer(raw, np.uint8).reshape(-1, width)
