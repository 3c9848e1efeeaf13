r"""
A place for solved solutions until their turn comes

The published rule needs all solutions of a configuration before it can answer for one,
and the flip delivers them out of order. A small store is in memory, a large one in a
temporary file.

EXAMPLES::

    sage: from sage_bethe_rc.spectrum.solve import solve_word
    sage: from sage_bethe_rc.spectrum.store import Store
    sage: store = Store(2r)
    sage: store.append(solve_word("1212")); store.append(solve_word("1122"))
    sage: store.take([1, 0]).words.tolist()
    [b'1122', b'1212']
"""

from __future__ import annotations

import os
import tempfile
import weakref
from typing import Any

import numpy as np

from .spectrum.batch import Batch

_MAX_BYTES_IN_MEMORY = 48 * 2**20


class Store:
    """Room for ``count`` solutions with one number of magnons."""

    def __init__(self, count: int) -> None:
        self._count, self.filled = count, 0
        self._lines: np.ndarray | None = None

    def append(self, batch: Batch) -> None:
        """Add solutions after those that are there."""
        self.put(self.filled, batch)
        self.filled += len(batch)

    def put(self, position: int, batch: Batch) -> None:
        """Write solutions from ``position`` on."""
        lines = batch.packed()
        if not self.filled:
            self._open(batch.take([0]), lines.shape[1])
        if self._lines is not None:
            self._lines[position : position + len(lines)] = lines
        else:
            self._file.seek(position * self._width)
            self._file.write(lines.data)
            self._file.flush()

    def take(self, positions: Any) -> Batch:
        """Return the solutions at ``positions``; forked workers may call this too."""
        if self._lines is not None:
            return self._layout.unpacked(self._lines[positions])
        descriptor, width = self._file.fileno(), self._width
        raw = b"".join(os.pread(descriptor, width, int(line) * width) for line in positions)
        return self._layout.unpacked(np.frombuffer(raw, np.uint8).reshape(-1, width))

    def _open(self, layout: Batch, width: int) -> None:
        self._layout, self._width = layout, width
        if self._count * width <= _MAX_BYTES_IN_MEMORY:
            self._lines = np.empty((self._count, width), np.uint8)
        else:
            self._file = tempfile.TemporaryFile()  # noqa: SIM115
            weakref.finalize(self, self._file.close)
