r"""
Solved solutions, many at a time

Every layer from here on passes solutions as a :class:`Batch`. A batch of one is a single state.

EXAMPLES::

    sage: from sage_bethe_rc.spectrum.parts import solve_word
    sage: batch = solve_word("111122112")
    sage: batch.phases.roots.round(3r).tolist(), batch.energy.tolist(), batch.momentum.tolist()
    ([[0.5j, -0.5j, (0.866+0j)]], [-1.5], [6])
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from flint import acb
from numpy.typing import NDArray

from .errors import SolveError
from .model.chain import Chain
from .model.words import Words
from .numerics.precision import working_at
from .riggings.published import Maxima
from .riggings.reading import Reading, read
from .riggings.strings import Strings
from .roots.enclosures import Roots
from .roots.numbers import Numbers, route_codes


@dataclass(frozen=True)
class Batch(Numbers):
    r"""
    Solutions with one chain and one number of magnons, their roots sorted into strings.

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

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Pickles of version 1 have batches only in reports, whose words were all followed.
        state.setdefault("route", route_codes("Wronskian path", len(state["words"])))
        vars(self).update({name: state[name] for name in self.__dataclass_fields__})

    @property
    def chain(self) -> Chain:
        """The chain of the solutions."""
        return self.phases.chain

    @property
    def magnons(self) -> int:
        """The number of roots of each solution."""
        return self.phases.roots.shape[1]

    @property
    def strings(self) -> Strings:
        """The strings of the roots."""
        return self.reading.strings

    def word(self, line: int = 0) -> str:
        """Return the word of one solution."""
        return str(self.words[line].decode())

    def labels(self) -> tuple[NDArray[np.int16], NDArray[np.int16]]:
        """Return the rows and the riggings of the KKR labels, decreasing and then zeros."""
        return self.chain.labels(self.words)

    def with_maxima(self, maxima: Maxima) -> Batch:
        """Return the batch with the published rule applied."""
        return replace(self, reading=self.reading.with_maxima(self.phases, maxima))

    def in_order(self, roots: Roots, line: int = 0) -> Roots:
        """Return sharper ``roots`` of one solution in the order that they have here."""
        return replace(roots, values=tuple(roots.values[k] for k in self.places(roots, line)))

    def places(self, roots: Roots, line: int = 0) -> list[int]:
        """Return, for each root of one solution, its position among sharper ``roots``."""
        rough, places = roots.doubles(), []
        for high, low in zip(self.phases.roots[line].tolist(), self.roots_low[line].tolist()):
            near = np.flatnonzero(abs(rough - high) <= 1e-9 * (1 + abs(high))).tolist()
            with working_at(128):
                gaps = {k: float(abs(roots.values[k] - acb(high) - acb(low))) for k in near}
            places += sorted(gaps, key=gaps.__getitem__)[:1]
        if sorted(places) != list(range(len(rough))):
            raise SolveError(
                f"two computations of the roots of the word {self.word(line)} disagree"
            )
        return places
