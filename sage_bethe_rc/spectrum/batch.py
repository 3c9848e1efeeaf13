r"""
Solved solutions, many at a time

Every layer from here on passes solutions as a :class:`Batch`. A batch of one is a single state.

EXAMPLES::

    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: batch = solve_spin_half("111122112")
    sage: batch.phases.roots.round(3r).tolist(), batch.energy.tolist(), batch.momentum.tolist()
    ([[0.5j, -0.5j, (0.866+0j)]], [-1.5], [6])
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
from flint import acb
from numpy.typing import NDArray

from ..equations.numbers import Numbers, route_codes
from ..equations.quantum_numbers import Phases
from ..equations.roots import Roots
from ..errors import SolveError
from ..model import features
from ..model.chain import Chain
from ..model.configurations import Configuration
from ..model.words import Shape, Words
from ..numerics.precision import working_at
from ..riggings.couplings import Couplings
from ..riggings.published import Maxima
from ..riggings.reading import LOCAL, PUBLISHED, RULES, Answer, Reading, checked_rule, read
from ..riggings.strings import Strings


@dataclass(frozen=True)
class Batch(Numbers):
    r"""
    Solutions with one chain and one shape, their roots sorted into strings.

    The rules are given the ``phases`` alone: the words only travel beside them.
    """

    words: Words
    #: ``None`` on a chain that has none.
    momentum: NDArray[np.int64] | None
    #: ``None`` under a twist, where the rules have no meaning.
    reading: Reading | None

    @classmethod
    def of(cls, words: Words, numbers: Numbers) -> Batch:
        """Return the solutions with their strings and the local rule's riggings."""
        phases, has_rules = numbers.phases, features.RULES.serves(numbers.chain)
        permutation, reading = read(phases) if has_rules else (_from_the_right(phases), None)
        fields = {name: getattr(numbers, name) for name in Numbers.__dataclass_fields__}
        numbers = Numbers(**fields).permuted(permutation)
        momentum = numbers.momenta() if features.ENERGY.serves(numbers.chain) else None
        return cls(**vars(numbers), words=words, momentum=momentum, reading=reading)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Pickles of version 1 have batches only in reports, whose words were all followed.
        state.setdefault("route", route_codes("Wronskian path", len(state["words"])))
        vars(self).update({name: state[name] for name in self.__dataclass_fields__})
        if not features.ENERGY.serves(self.chain):
            vars(self).update(energy=None, energy_low=None, momentum=None)

    @property
    def shape(self) -> Shape:
        """The weight of the solutions."""
        return self.chain.paths.shape_of(self.phases.counts)

    @property
    def magnons(self) -> Any:
        """The number of roots of each solution; past SU(2), that of each level. It is for users."""
        return self.chain.magnons_of_counts(self.phases.counts)

    @property
    def strings(self) -> Strings:
        """The strings of the roots."""
        return self.read().strings

    def read(self) -> Reading:
        """Return what the rules make of the roots, or refuse a chain that has no rule."""
        features.RULES.require(self.chain, "a rule that reads strings")
        return cast(Reading, self.reading)

    def levels(self) -> list[Batch]:
        """Return the columns of each level alone. They are for showing, and solve no equations."""
        if len(self.phases.counts) < 2:
            return [self]
        found = []
        for columns in self.phases.levels():
            level = self.columns(columns)
            if (reading := level.reading) is not None:
                owner = reading.strings.owner - np.int16(columns.start)
                reading = replace(reading, strings=replace(reading.strings, owner=owner))
            phases = replace(level.phases, counts=(columns.stop - columns.start,))
            found.append(replace(level, phases=phases, reading=reading))
        return found

    def configurations(self) -> tuple[list[Configuration], NDArray[np.intp]]:
        """Return the configurations of the strings that occur, and the index of each solution's."""
        found, indices = zip(*(level.strings.configurations() for level in self.levels()))
        sizes = tuple(map(len, found))
        codes, index = np.unique(np.ravel_multi_index(indices, sizes), return_inverse=True)
        choices = np.transpose(np.unravel_index(codes, sizes)).tolist()
        return [tuple(rows[k] for rows, k in zip(found, choice)) for choice in choices], index

    def vacancies(self) -> NDArray[np.int32]:
        """Return, at each root, the vacancy number of its string."""
        return Couplings.of(self.phases).vacancies(self.strings)

    def answer(self, rule: str, index: int = 0) -> tuple[Answer | None, ...]:
        """Return what a rule gives each level of one solution, valid or not."""
        one = self if len(self.words) == 1 else self.take([index])
        return tuple(level.read().answer(rule) for level in one.levels())

    def word(self, index: int = 0) -> str:
        """Return the word of one solution."""
        return str(self.words[index].decode())

    def labels(self) -> tuple[NDArray[np.int16], NDArray[np.int16]]:
        """Return the rows and the riggings of the KKR labels, decreasing and then zeros in each level."""
        return self.chain.labels(self.words)

    def with_maxima(self, maxima: Maxima) -> Batch:
        """Return the batch with the published rule applied."""
        if PUBLISHED not in rules_of(self.chain):
            return self
        return replace(self, reading=self.read().with_maxima(self.phases, maxima))

    def in_order(self, roots: Roots, index: int = 0) -> Roots:
        """Return sharper ``roots`` of one solution in the order that they have here."""
        return replace(roots, values=tuple(roots.values[k] for k in self.places(roots, index)))

    def places(self, roots: Roots, index: int = 0) -> list[int]:
        """Return, for each root of one solution, its position among sharper ``roots``."""
        doubles, levels = roots.doubles(), self.phases.level_numbers()
        if len(doubles) != len(levels):
            raise SolveError(f"two computations of the word {self.word(index)} differ in size")
        places: list[int] = []
        ours = self.phases.roots[index].tolist(), self.roots_low[index].tolist(), levels.tolist()
        for high, low, level in zip(*ours):
            is_near = (abs(doubles - high) <= 1e-9 * (1 + abs(high))) & (levels == level)
            is_near[places] = False  # roots may repeat
            near = np.flatnonzero(is_near).tolist()
            with working_at(128):
                gaps = {k: float(abs(roots.values[k] - acb(high) - acb(low))) for k in near}
            places += sorted(gaps, key=gaps.__getitem__)[:1]
        if sorted(places) != list(range(len(doubles))):
            raise SolveError(
                f"two computations of the roots of the word {self.word(index)} disagree"
            )
        return places


def _from_the_right(phases: Phases) -> NDArray[np.intp]:
    """Return the permutation that sorts each level by falling real parts, and then from the top."""
    levels = np.broadcast_to(phases.level_numbers(), phases.roots.shape)
    return np.lexsort((-phases.roots.imag, -phases.order, levels))


def rules_of(chain: Chain) -> tuple[str, ...]:
    """Return the rules that a chain has: the paper's is for spins 1/2, and a twist has none."""
    if not features.RULES.serves(chain):
        return ()
    return RULES if features.PUBLISHED_RULE.serves(chain) else (LOCAL,)


def rule_for(chain: Chain, rule: object = None) -> str:
    """Return the name of a rule that a chain has; by default the paper's, if it has that."""
    features.RULES.require(chain, "a rule that reads the roots")
    if rule is None:
        return rules_of(chain)[0]
    if (name := checked_rule(rule)) == PUBLISHED:
        features.PUBLISHED_RULE.require(chain, "the Kirillov-Sakamoto rule")
    return name
