r"""
A grouping of roots into strings

EXAMPLES::

    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: strings = solve_spin_half("121122111222").strings
    sage: strings.size.tolist(), strings.level.tolist()
    ([[3, 3, 3, 2, 2, 1]], [[2, 0, -2, 1, -1, 0]])
    sage: strings.configurations()[0]
    [(3, 2, 1)]
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._support.columns import Columns

Indices = NDArray[np.int16]
#: Four times a quantum number or a rigging, at each root of the string that it belongs to.
Quarters = NDArray[np.int32]


@dataclass(frozen=True)
class Strings(Columns):
    """The strings of many solutions. Each array has a column for each root."""

    #: The column of the top root of the root's string.
    owner: Indices
    #: The length `n` of the root's string.
    size: Indices
    #: Twice the ideal height: `n - 1` for the top root, down to `1 - n`.
    level: Indices

    def tops(self) -> NDArray[np.bool_]:
        """Return which roots are the highest of their strings."""
        return np.asarray(self.level == self.size - 1)

    def at_top(self, values: np.ndarray) -> np.ndarray:
        """Return, at each root, the value at the top of its string."""
        return values.take(self._slots())

    def sums(self, values: np.ndarray) -> NDArray[np.int32]:
        """Return, at each root, the sum of ``values`` over its string."""
        slots = self._slots()
        return np.bincount(slots.ravel(), values.ravel(), slots.size).astype(np.int32)[slots]

    def rivals(self) -> NDArray[np.bool_]:
        """Return, as :func:`pairs` does, which roots top another string of the same length."""
        size, other_size = pairs(self.size)
        owner, other_owner = pairs(self.owner)
        return np.asarray((size == other_size) & (owner != other_owner) & pairs(self.tops())[1])

    def configurations(self) -> tuple[list[tuple[int, ...]], NDArray[np.intp]]:
        """Return the configurations that occur, and the index among them of each solution's."""
        count, magnons = self.size.shape
        if not magnons:
            return [()], np.zeros(count, np.intp)
        rows = np.ascontiguousarray(-np.sort(-self.size * self.tops(), axis=1))
        keys = rows.view(f"S{rows.itemsize * magnons}").ravel()
        _, first, index = np.unique(keys, return_index=True, return_inverse=True)
        return [tuple(filter(None, line)) for line in rows[first].tolist()], index

    def members(self, line: int, top: int) -> list[int]:
        """Return the columns of the string with this top in one solution, from the top down."""
        columns = np.flatnonzero(self.owner[line] == top)
        return list(columns[np.argsort(-self.level[line, columns])].tolist())

    def join(self, line: int, columns: list[int]) -> None:
        """Make these roots of one solution, from the top down, a string."""
        self.owner[line, columns], self.size[line, columns] = columns[:1], len(columns)
        self.level[line, columns] = range(len(columns) - 1, -len(columns), -2)

    def _slots(self) -> NDArray[np.intp]:
        count, magnons = self.owner.shape
        return np.asarray(self.owner + magnons * np.arange(count)[:, None])


def pairs(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    r"""
    Return the values at a root and at another, shaped to broadcast over all pairs of roots.

    Solutions are on the last axis, so that numpy's inner loops are the long ones.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.riggings.strings import pairs, total
        sage: value, other = pairs(array([[5, 9, 7]]))
        sage: total(other < value).tolist()
        [[0, 2, 1]]
    """
    columns = np.ascontiguousarray(values.T)
    return columns[None, :, :], columns[:, None, :]


def total(terms: np.ndarray) -> NDArray[np.int32]:
    r"""
    Return, at each root, the sum over the other roots of terms made from :func:`pairs`.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.riggings.strings import pairs, total
        sage: value, other = pairs(array([[1, 2]]))
        sage: total(value * other).tolist()
        [[3, 6]]
    """
    return np.ascontiguousarray(terms.sum(axis=0, dtype=np.int32).T)
