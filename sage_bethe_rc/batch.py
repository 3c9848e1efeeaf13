r"""
Solved solutions, many at a time

EXAMPLES::

    sage: from sage_bethe_rc.spectrum.solve import solve_word
    sage: batch = solve_word("111122112")
    sage: batch.phases.roots.round(3r).tolist(), batch.energy.tolist(), batch.momentum.tolist()
    ([[0.5j, -0.5j, (0.866+0j)]], [-1.5], [6])
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from flint import acb
from numpy.typing import NDArray

from .balls import Roots
from .errors import SolveError
from .model.words import Words
from .numerics.precision import working_at
from .riggings.published import Maxima
from .riggings.reading import Reading, read
from .riggings.strings import Strings
from .solver.numbers import Numbers


@dataclass(frozen=True)
class Batch(Numbers):
    r"""
    Solutions with one length and one number of magnons, their roots sorted into strings.

    The rules are given the ``phases`` alone: the words only travel beside them.
    """

    words: Words
    momentum: NDArray[np.int64]
    reading: Reading

    @classmethod
    def of(cls, words: Words, numbers: Numbers, second_choice: float = 0) -> Batch:
        """Return the solutions with their strings and the local rule's riggings."""
        permutation, reading = read(numbers.phases, second_choice)
        fields = {name: getattr(numbers, name) for name in Numbers.__dataclass_fields__}
        numbers = Numbers(**fields).permuted(permutation)
        return cls(**vars(numbers), words=words, momentum=numbers.momenta(), reading=reading)

    @property
    def magnons(self) -> int:
        """The number of roots of each solution."""
        return self.phases.roots.shape[1]

    @property
    def strings(self) -> Strings:
        """The strings of the roots."""
        return self.reading.strings

    def with_maxima(self, maxima: Maxima) -> Batch:
        """Return the batch with the published rule applied."""
        return replace(self, reading=self.reading.with_maxima(self.phases, maxima))

    def in_order(self, roots: Roots, line: int = 0) -> Roots:
        """Return sharper ``roots`` of one solution in the order that they have here."""
        if not roots.values:
            return roots
        rough = np.array([complex(root) for root in roots.values])
        places = []
        for high, low in zip(self.phases.roots[line].tolist(), self.roots_low[line].tolist()):
            near = np.flatnonzero(abs(rough - high) <= 1e-9 * (1 + abs(high))).tolist()
            with working_at(128):
                gaps = {k: float(abs(roots.values[k] - acb(high) - acb(low))) for k in near}
            places += sorted(gaps, key=gaps.__getitem__)[:1]
        if sorted(places) != list(range(len(rough))):
            word = self.words[line].decode()
            raise SolveError(f"two computations of the roots of the word {word} disagree")
        return replace(roots, values=tuple(roots.values[k] for k in places))
