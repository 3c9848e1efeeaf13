r"""
Chains of any spins and rank

EXAMPLES::

    sage: from sage_bethe_rc.model.nested_chain import chain_of
    sage: chain = chain_of(6, su=3); print(chain)
    length 6, SU(3)
    sage: chain.magnons("112231"), chain.label("112231")
    ((3, 1), (((2, 0), (1, 2)), ((1, 0),)))
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, TooLargeError
from ..lazy import cached_property
from ..limits import MAX_NESTED_LENGTH, MAX_SU, checked_integer, is_list, most_boxes
from . import configurations, nested_input, nested_kkr, semistandard
from .chain import Chain, Magnons
from .nested_kkr import Levels
from .nested_traces import nested_traces
from .semistandard import Boxes, Shape
from .traces import Moments
from .words import Words

#: The rows of each level.
Partitions = tuple[tuple[int, ...], ...]


def chain_of(length: Any, spin: Any = None, su: Any = None) -> Chain:
    r"""
    Return the chain that a user's arguments describe; ``length`` alone may be a chain.

    EXAMPLES::

        sage: from sage_bethe_rc.model.nested_chain import chain_of
        sage: chain_of(4, spin=1/2, su=2), str(chain_of(2, spin=[1, 3/2]))
        (Chain(length=4), 'length 2, spins (1, 3/2)')
    """
    if spin is None and su is None:
        return Chain.of(length)
    if isinstance(length, Chain):
        raise InputError("a chain fixes the spins and the rank: leave out spin and su")
    plain, su = Chain(length), 2 if su is None else checked_integer(su, "su", 2, MAX_SU)
    boxes = plain.boxes if spin is None else nested_input.checked_boxes(plain.length, spin)
    return plain if (boxes, su) == (plain.boxes, 2) else NestedChain(plain.length, boxes, su)


@dataclass(frozen=True)
class NestedChain(Chain):
    """
    The periodic SU(``su``) chain whose sites carry symmetric powers of ``boxes`` boxes.

    A label has the pairs of each level, and a configuration the rows of each level. Where the
    spins differ there is no energy and no momentum, and both are given as 0.
    """

    boxes: Boxes = ()
    su: int = 2

    def __post_init__(self) -> None:
        if self.length > MAX_NESTED_LENGTH or sum(self.boxes) > most_boxes(self.su):
            raise TooLargeError(
                f"an SU({self.su}) chain {'with a spin above 1/2 ' * (self.su == 2)}has at most "
                f"{MAX_NESTED_LENGTH} sites and {most_boxes(self.su)} boxes, 2s on each site, "
                f"and this one has {self.length} and {sum(self.boxes)}"
            )

    def __str__(self) -> str:
        spins = [str(Fraction(size, 2)) for size in self.boxes]
        spin = f"spin {spins[0]}" if self.is_uniform else f"spins ({', '.join(spins)})"
        facts = [f"SU({self.su})"] * (self.su > 2) + [spin] * (set(self.boxes) != {1})
        return ", ".join([f"length {self.length}", *facts])

    # Sectors, and the words in them

    @cached_property
    def _all_magnons(self) -> tuple[Magnons, ...]:
        return tuple(map(self.magnons_of_shape, semistandard.shapes_of_chain(self.boxes, self.su)))

    def magnon_range(self) -> Sequence[Magnons]:
        return self._all_magnons

    def checked_magnons(self, magnons: Any) -> Magnons:
        if self.su > 2:
            raise InputError(f"magnons are for SU(2): choose the solutions of {self} by a shape")
        return checked_integer(
            magnons, f"the number of magnons of {self}", 0, self._all_magnons[-1]
        )

    def checked_word(self, word: Any) -> str:
        return nested_input.checked_nested_word(word, self.boxes, self.su)

    def magnons(self, word: str) -> Magnons:
        return self.magnons_of_shape(semistandard.shape_of_word(word, self.su))

    def count(self, magnons: Magnons, prefix: str = "") -> int:
        return self.count_below(prefix, [magnons])

    def count_below(self, prefix: str, magnons: Sequence[Magnons]) -> int:
        return semistandard.count_tableaux(self.boxes, self._shapes(magnons), prefix)

    def extensions(self, prefix: str) -> list[str]:
        site = [s.start for s in semistandard.slices_of(self.boxes)].index(len(prefix))
        shape = semistandard.shape_of_word(prefix, self.su)
        return [prefix + letters for letters, _ in semistandard.strips(shape, self.boxes[site])]

    def words_below(self, prefix: str, magnons: Sequence[Magnons]) -> Words:
        return semistandard.tableaux_below(self.boxes, self._shapes(magnons), prefix)

    def rank(self, word: str) -> int:
        return semistandard.rank_tableau(self.boxes, word, self.su)

    def unrank(self, magnons: Magnons, rank: int) -> str:
        return semistandard.unrank_tableau(self.boxes, self.shape(magnons), rank)

    def flips(self, some_words: Words) -> Words:
        if self.is_uniform:
            return semistandard.evacuated(self.boxes, some_words, self.su)
        return np.array(
            [self.flip(word.decode()) for word in some_words.tolist()], some_words.dtype
        )

    def flip(self, word: str) -> str:
        label, rows = self.label(word), self.configuration(word)
        flipped = (
            tuple((row, self.vacancy_number(rows, row, level) - rigging) for row, rigging in pairs)
            for level, pairs in enumerate(label, 1)
        )
        return nested_kkr.word_of_levels(self.boxes, tuple(flipped))

    def ground_word(self, magnons: Magnons = None) -> str:
        self.require_plain("asking for the ground state")
        return super().ground_word(magnons)

    # Labels

    def configurations(self, magnons: Magnons) -> Iterator[Any]:
        return configurations.nested_configurations(self.boxes, self.counts(magnons))

    def checked_configuration(self, rows: Any) -> Any:
        rows = nested_input.listed(rows)
        is_flat = is_list(rows) and not any(map(is_list, rows))
        levels = self._levels(rows, is_flat, "rows", "[[2, 1], [1]]")
        checked = tuple(configurations.checked_rows(partition) for partition in levels)
        for level in range(1, self.su):
            if row := self._overfull_row(checked, level):
                raise InputError(
                    f"the configuration is not admissible for {self}: a row of length {row} at "
                    f"level {level} has a negative vacancy number"
                )
        return checked

    def by_level(self, label: Any) -> Any:
        return label

    def vacancy_number(self, configuration: Any, row: int, level: int = 1) -> int:
        return configurations.vacancy_number(*self._around(configuration)[level - 1], row)

    def count_riggings(self, configuration: Any) -> int:
        return prod(configurations.count_riggings(*level) for level in self._around(configuration))

    def rank_by_riggings(self, word: str) -> int:
        rank = 0
        for (sites, rows), pairs in zip(self._around(self.configuration(word)), self.label(word)):
            rank *= configurations.count_riggings(sites, rows)
            rank += configurations.rank_riggings(sites, pairs)
        return rank

    def unrank_by_riggings(self, configuration: Any, rank: int) -> str:
        label: Levels = ()
        for level in reversed(self._around(configuration)):
            rank, within = divmod(rank, configurations.count_riggings(*level))
            label = (configurations.unrank_riggings(*level, within), *label)
        return nested_kkr.word_of_levels(self.boxes, label)

    def labels(self, some_words: Words) -> tuple[NDArray[np.int16], NDArray[np.int16]]:
        rows, riggings = zip(*nested_kkr.levels_of_words(self.boxes, some_words, self.su))
        return np.hstack(rows), np.hstack(riggings)

    def label(self, word: str) -> Any:
        return nested_kkr.levels_of_word(self.boxes, word, self.su)

    def configuration(self, word: str) -> Any:
        return tuple(tuple(row for row, _ in pairs) for pairs in self.label(word))

    def word_of(self, pairs: Any) -> str:
        pairs = nested_input.listed(pairs)
        is_flat = is_list(pairs) and all(is_list(p) and len(p) and not is_list(p[0]) for p in pairs)
        levels = self._levels(
            pairs, is_flat, "pairs (row, rigging)", "[[(2, 0), (1, 2)], [(1, 0)]]"
        )
        given = list(map(configurations.checked_pairs, levels))
        rows = self.checked_configuration([[row for row, _ in level] for level in given])
        label = (
            configurations.checked_riggings(level, *around)
            for level, around in zip(given, self._around(rows))
        )
        return nested_kkr.word_of_levels(self.boxes, tuple(label))

    # Momentum and energy

    def momenta(self, some_words: Words) -> NDArray[np.int64]:
        if not self.is_uniform:
            return np.zeros(len(some_words), np.int64)
        return semistandard.momenta_of_tableaux(self.boxes, some_words)

    def energy(self, regular_roots: Iterable[Any], is_singular: bool = False) -> Any:
        r"""
        Return `E = -\sum s/(\lambda^2 + s^2)` over level 1.

        The roots `\pm is` are not among ``regular_roots``. They end an exact string, whose poles
        cancel when it is moved along the real axis; that leaves `-1/2s` for the two.
        """
        m = self.boxes[0]
        terms = [2 * m * m / (4 * root * root + m * m) for root in regular_roots]
        if not self.is_uniform or not (terms or is_singular):
            return 0
        return -sum(terms, int(is_singular)) / m

    def traces(self, magnons: Magnons) -> Moments:
        if not self.is_uniform:
            return Moments(self.count(magnons))
        return nested_traces(self.boxes, self.shape(magnons))

    def _shapes(self, magnons: Sequence[Magnons]) -> list[Shape]:
        return [self.shape(each) for each in magnons]

    def _around(self, configuration: Partitions) -> list[tuple[tuple[int, ...], tuple[int, ...]]]:
        """Return, for each level, the rows of the two levels beside it, and its own."""
        rows = (self.boxes, *configuration, ())
        return [(rows[a - 1] + rows[a + 1], rows[a]) for a in range(1, len(rows) - 1)]

    def _overfull_row(self, configuration: Partitions, level: int) -> int | None:
        rows = configuration[level - 1]
        return next((r for r in rows if self.vacancy_number(configuration, r, level) < 0), None)

    def _levels(self, given: Any, is_flat: bool, items: str, example: str) -> list[Any]:
        """Return a list for each level; those at the end may be left out, and SU(2) has one."""
        if is_flat and (self.su == 2 or not len(given)):
            given = [given]
        elif is_flat or not is_list(given) or len(given) >= self.su:
            raise InputError(
                f"SU({self.su}) needs a list of {items} for each of its {self.su - 1} "
                f"levels, such as {example}"
                if self.su > 2
                else f"SU(2) needs one list of {items}"
            )
        return [*given, *[[]] * (self.su - 1 - len(given))]
