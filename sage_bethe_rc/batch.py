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
from .model.chain import Chain, Magnons
from .model.words import Words
from .numerics.precision import working_at
from .riggings.couplings import Couplings
from .riggings.published import Maxima
from .riggings.reading import LOCAL, PUBLISHED, RULES, Reading, checked_rule, read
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
    def magnons(self) -> Magnons:
        """The number of roots of each solution; past SU(2), that of each level."""
        return self.chain.magnons_of_counts(self.phases.counts or self.phases.roots.shape[1:])

    @property
    def strings(self) -> Strings:
        """The strings of the roots."""
        return self.reading.strings

    def levels(self) -> list[Batch]:
        """Return the columns of each level alone. They are for showing, and solve no equations."""
        if len(self.phases.counts) < 2:
            return [self]
        found = []
        for columns in self.phases.levels():
            level = self.columns(columns)
            strings = replace(level.strings, owner=level.strings.owner - np.int16(columns.start))
            phases = replace(level.phases, counts=(columns.stop - columns.start,))
            found.append(
                replace(level, phases=phases, reading=replace(level.reading, strings=strings))
            )
        return found

    def configurations(self) -> tuple[list[Any], NDArray[np.intp]]:
        """Return the configurations of the strings that occur, and the index of each solution's."""
        if self.chain.is_plain:
            return self.strings.configurations()
        found, indices = zip(*(level.strings.configurations() for level in self.levels()))
        lines, index = np.unique(np.column_stack(indices), axis=0, return_inverse=True)
        return [
            tuple(rows[k] for rows, k in zip(found, line)) for line in lines.tolist()
        ], index.ravel()

    def vacancies(self) -> NDArray[np.int32]:
        """Return, at each root, the vacancy number of its string."""
        return Couplings.of(self.phases).vacancies(self.strings)

    def answer(self, rule: str, line: int = 0) -> Any:
        """Return what a rule gives one solution, valid or not, in the form of the chain's labels."""
        if self.chain.is_plain:
            return self.reading.answer(rule, line)
        return tuple(level.reading.answer(rule) for level in self.take([line]).levels())

    def word(self, line: int = 0) -> str:
        """Return the word of one solution."""
        return str(self.words[line].decode())

    def labels(self) -> tuple[NDArray[np.int16], NDArray[np.int16]]:
        """Return the rows and the riggings of the KKR labels, decreasing and then zeros in each level."""
        return self.chain.labels(self.words)

    def with_maxima(self, maxima: Maxima) -> Batch:
        """Return the batch with the published rule applied."""
        if not self.chain.is_plain:
            return self
        return replace(self, reading=self.reading.with_maxima(self.phases, maxima))

    def in_order(self, roots: Roots, line: int = 0) -> Roots:
        """Return sharper ``roots`` of one solution in the order that they have here."""
        return replace(roots, values=tuple(roots.values[k] for k in self.places(roots, line)))

    def places(self, roots: Roots, line: int = 0) -> list[int]:
        """Return, for each root of one solution, its position among sharper ``roots``."""
        rough, levels = roots.doubles(), self.phases.level_numbers()
        if len(rough) != len(levels):
            raise SolveError(f"two computations of the word {self.word(line)} differ in size")
        places: list[int] = []
        ours = self.phases.roots[line].tolist(), self.roots_low[line].tolist(), levels.tolist()
        for high, low, level in zip(*ours):
            is_near = (abs(rough - high) <= 1e-9 * (1 + abs(high))) & (levels == level)
            if not self.chain.is_plain:
                is_near[places] = False  # roots may repeat
            near = np.flatnonzero(is_near).tolist()
            with working_at(128):
                gaps = {k: float(abs(roots.values[k] - acb(high) - acb(low))) for k in near}
            places += sorted(gaps, key=gaps.__getitem__)[:1]
        if sorted(places) != list(range(len(rough))):
            raise SolveError(
                f"two computations of the roots of the word {self.word(line)} disagree"
            )
        return places


def rules_of(chain: Chain) -> tuple[str, ...]:
    """Return the rules that a chain has: the paper's is for spins 1/2."""
    return RULES if chain.is_plain else (LOCAL,)


def rule_for(chain: Chain, rule: object = None) -> str:
    """Return the name of a rule that a chain has; by default the paper's, if it has that."""
    if rule is None:
        return rules_of(chain)[0]
    if (name := checked_rule(rule)) == PUBLISHED:
        chain.require_plain("the Kirillov-Sakamoto rule")
    return name
