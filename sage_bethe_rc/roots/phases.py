r"""
What the rigging rules know of a solution

Every sign and quantum number in a :class:`Phases` is decided, so the rules are
exact integer arithmetic on it. The kernel fills it from double-double roots, and
:mod:`.quantum_numbers` from balls.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..columns import Columns
from ..model.chain import Chain, with_chain
from ..model.semistandard import slices_of


@dataclass(frozen=True)
class Phases(Columns):
    r"""
    The roots and quantum numbers of solutions with one chain and number of magnons.

    Each array has a line for each solution and a column for each root.
    """

    chain: Chain
    #: Rounded to doubles. Conjugates are exact conjugates, and exact zeros are zeros.
    roots: NDArray[np.complex128]
    #: Whether the root is one of a singular pair `\pm i/2`; on other chains, whether a factor of
    #: its Bethe equation vanishes.
    singular: NDArray[np.bool_]
    #: `2J` with the paper's cuts; 0 for a singular root, which has no `J`.
    twice_j: NDArray[np.int32]
    #: `4J` with Re Arctan taken as 0 on the whole imaginary axis, `\pm i` included.
    #: This is the mean of the two sides of a cut, and is defined for singular roots too.
    mean_quarters: NDArray[np.int32]
    #: Stands in for the real part, whose differences can be far below rounding: the
    #: distinct positive ones are numbered 1, 2, ..., the negative ones -1, -2, ..., and 0 is 0.
    #: One numbering serves all levels.
    order: NDArray[np.int16]
    #: The number of columns of each level, which follow one another; empty for spins 1/2.
    counts: tuple[int, ...] = ()

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(with_chain(state))

    @property
    def length(self) -> int:
        """The number of sites."""
        return self.chain.length

    def levels(self) -> list[slice]:
        """Return the columns of each level."""
        return slices_of(self.counts or self.roots.shape[1:])

    def level_numbers(self) -> NDArray[np.intp]:
        """Return the level of each column, from 1."""
        counts = self.counts or self.roots.shape[1:]
        return np.repeat(np.arange(1, len(counts) + 1), counts)
