r"""
A grouping of roots into strings

EXAMPLES::

    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: strings = solve_spin_half("121122111222").strings
    sage: strings.size.tolist(), strings.twice_height.tolist()
    ([[3, 3, 3, 2, 2, 1]], [[2, 0, -2, 1, -1, 0]])
    sage: strings.configurations()[0]
    [(3, 2, 1)]
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._support.columns import Columns

#: A column, a length or a height at each root.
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
    twice_height: Indices

    def __setstate__(self, state: dict[str, Indices]) -> None:
        if "level" in state:  # its name in older pickles
            state["twice_height"] = state.pop("level")
        vars(self).update(state)

    def tops(self) -> NDArray[np.bool_]:
        """Return which roots are the highest of their strings."""
        return np.asarray(self.twice_height == self.size - 1)

    def depths(self) -> Indices:
        """Return, at each root, the number of roots above it in its string."""
        return np.asarray((self.size - 1 - self.twice_height) // 2)

    def at_top(self, values: np.ndarray) -> np.ndarray:
        """Return, at each root, the value at the top of its string."""
        return values.take(self._slots())

    def sums(self, values: np.ndarray) -> NDArray[np.int32]:
        """Return, at each root, the sum of ``values`` over its string."""
        slots = self._slots()
        return np.bincount(slots.ravel(), values.ravel(), slots.size).astype(np.int32)[slots]

    def configurations(self) -> tuple[list[tuple[int, ...]], NDArray[np.intp]]:
        """Return the configurations that occur, and the index among them of each solution's."""
        count, magnons = self.size.shape
        if not magnons:
            return [()], np.zeros(count, np.intp)
        rows = np.ascontiguousarray(-np.sort(-self.size * self.tops(), axis=1))
        keys = rows.view(f"S{rows.itemsize * magnons}").ravel()
        _, first, index = np.unique(keys, return_index=True, return_inverse=True)
        return [tuple(filter(None, nu)) for nu in rows[first].tolist()], index

    def members(self, index: int, top: int) -> list[int]:
        """Return the columns of the string with this top in one solution, from the top down."""
        columns = np.flatnonzero(self.owner[index] == top)
        return list(columns[np.argsort(-self.twice_height[index, columns])].tolist())

    def join(self, index: int, columns: list[int]) -> None:
        """Make these roots of one solution, from the top down, a string."""
        self.owner[index, columns], self.size[index, columns] = columns[:1], len(columns)
        self.twice_height[index, columns] = range(len(columns) - 1, -len(columns), -2)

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
