r"""
Sectors: the sets of solutions that can be asked for

EXAMPLES::

    sage: from sage_bethe_rc import Sector
    sage: sector = Sector.checked(12, configuration=[3, 2, 1])
    sage: sector.count(), sector.unrank(0)
    (21, '121122111222')
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..errors import InputError
from ..wording import counted
from .chain import Chain, Magnons, with_chain
from .configurations import (
    Configuration,
)
from .nested_chain import chain_of
from .nested_input import checked_shape
from .words import Words, as_words


@dataclass(frozen=True)
class Sector:
    r"""
    All solutions of a chain, or those with given ``magnons`` or ``configuration``.

    Solutions are ordered by magnons and then by word. With a configuration, which
    selects by the KKR label, they are ordered by riggings, as in the paper.

    EXAMPLES::

        sage: from sage_bethe_rc import Sector
        sage: sector = Sector.checked(4)
        sage: list(sector.words())
        ['1111', '1112', '1121', '1211', '1122', '1212']
        sage: sector.rank("1122"), sector.holds("112"), sector.magnon_range()
        (4, False, range(0, 3))
        sage: print(Sector.checked(12, 6))
        length 12 with 6 magnons
        sage: [(part.prefix, part.count) for part in Sector.checked(6).parts(8)]
        [('111', 8), ('112', 6), ('12', 6)]
    """

    chain: Chain
    magnons: Magnons = None
    #: On other chains than that of spins 1/2, the rows of each level.
    configuration: Any = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "chain", Chain.of(self.chain))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(with_chain(state))

    @classmethod
    def checked(
        cls,
        length: Any,
        magnons: Any = None,
        configuration: Any = None,
        *,
        spin: Any = None,
        su: Any = None,
        shape: Any = None,
    ) -> Sector:
        """Return the sector that a user's arguments describe; ``length`` may be a chain."""
        chain = chain_of(length, spin, su)
        if magnons is not None:
            magnons = chain.checked_magnons(magnons)
        if shape is not None:
            of_shape = chain.magnons_of_shape(checked_shape(shape, chain.boxes, chain.su))
            if magnons not in (None, of_shape):
                raise InputError(f"the shape has {counted(of_shape, 'magnon')}, not {magnons}")
            magnons = of_shape
        if configuration is None:
            return cls(chain, magnons)
        rows = chain.checked_configuration(configuration)
        cells = chain.magnons_of_counts([sum(level) for level in chain.by_level(rows)])
        if magnons not in (None, cells):
            if chain.su > 2:
                raise InputError(
                    f"the configuration has the shape {list(chain.shape(cells))}, not {shape}"
                )
            raise InputError(f"the configuration has {cells} cells, not {magnons}")
        return cls(chain, cells, rows)

    @classmethod
    def around(cls, chain: Chain, word: str) -> Sector:
        """Return the solutions whose labels have the configuration of this word's."""
        return cls(chain, chain.magnons(word), chain.configuration(word))

    @property
    def length(self) -> int:
        """The number of sites."""
        return self.chain.length

    def __str__(self) -> str:
        if self.configuration is not None:
            rows = ", ".join(map(_shown, self.chain.by_level(self.configuration)))
            return f"{self.chain} with configuration {f'[{rows}]' if self.chain.su > 2 else rows}"
        if self.magnons is not None and self.chain.su > 2:
            return f"{self.chain} with shape {list(filter(None, self.chain.shape(self.magnons)))}"
        if self.magnons is not None:
            return f"{self.chain} with {counted(self.magnons, 'magnon')}"
        return str(self.chain)

    def magnon_range(self) -> Sequence[Magnons]:
        """Return the numbers of magnons that occur."""
        if self.magnons is None:
            return self.chain.magnon_range()
        return [self.magnons] if self.chain.su > 2 else range(self.magnons, self.magnons + 1)

    def level(self, magnons: Magnons) -> Sector:
        """Return the solutions of the sector that have these magnons."""
        return replace(self, magnons=magnons)

    def levels(self) -> list[Sector]:
        """Return the :meth:`level` of each number of magnons."""
        return [self.level(magnons) for magnons in self.magnon_range()]

    def configurations(self) -> Iterator[Configuration]:
        """Yield the configurations of the labels, by magnons."""
        if self.configuration is not None:
            return iter([self.configuration])
        return (nu for magnons in self.magnon_range() for nu in self.chain.configurations(magnons))

    def count(self) -> int:
        """Return the number of solutions, in closed form."""
        if self.configuration is not None:
            return self.chain.count_riggings(self.configuration)
        return self._count_below("")

    def includes(self, other: Sector) -> bool:
        """Return whether every solution of ``other`` belongs to this sector."""
        return (
            self.chain == other.chain
            and self.magnons in (None, other.magnons)
            and self.configuration in (None, other.configuration)
        )

    def holds(self, word: str) -> bool:
        """Return whether the solution with this ballot word belongs to the sector."""
        if (
            len(word) != sum(self.chain.boxes)
            or self.chain.magnons(word) not in self.magnon_range()
        ):
            return False
        return self.configuration is None or self.configuration == self.chain.configuration(word)

    def rank(self, word: str) -> int:
        """Return the position of a word of the sector, from 0."""
        chain = self.chain
        if self.configuration is not None:
            return chain.rank_by_riggings(word)
        fewer = self.magnon_range()[: self.magnon_range().index(chain.magnons(word))]
        return sum(map(chain.count, fewer)) + chain.rank(word)

    def unrank(self, rank: int) -> str:
        """Return the word at a position, from 0."""
        if not 0 <= rank < self.count():
            raise IndexError(
                f"there is no solution number {rank} among the {self.count()} of {self}"
            )
        if self.configuration is not None:
            return self.chain.unrank_by_riggings(self.configuration, rank)
        for magnons in self.magnon_range():
            if rank < self.chain.count(magnons):
                break
            rank -= self.chain.count(magnons)
        return self.chain.unrank(magnons, rank)

    def words(self) -> Iterator[str]:
        """Yield the words in order, lazily."""
        for level in self.levels():
            for part in level.parts(1024):
                yield from (word.decode() for word in part.words().tolist())

    def parts(self, size: int) -> Iterator[Part]:
        """Yield, in order, pieces of at most ``size`` solutions that make up the sector."""
        if self.configuration is not None:
            for start in range(0, self.count(), size):
                yield Part(self, min(size, self.count() - start), start=start)
            return
        prefixes = [""]
        while prefixes:
            prefix = prefixes.pop()
            count = self._count_below(prefix)
            if count > size:
                prefixes += reversed(self.chain.extensions(prefix))
            elif count:
                yield Part(self, count, prefix)

    def _count_below(self, prefix: str) -> int:
        return self.chain.count_below(prefix, self.magnon_range())


@dataclass(frozen=True)
class Part:
    r"""
    A unit of work: the subtree of a sector below ``prefix``, or, in the sector of
    one configuration, ``count`` solutions from position ``start``.

    EXAMPLES::

        sage: from sage_bethe_rc import Sector
        sage: next(Sector.checked(6).parts(4)).words().tolist()
        [b'111111', b'111112', b'111121', b'111122']
    """

    sector: Sector
    count: int
    prefix: str = ""
    start: int = 0

    def words(self) -> Words:
        """Return the words of the part."""
        sector = self.sector
        if sector.configuration is not None:
            return as_words(map(sector.unrank, range(self.start, self.start + self.count)))
        return sector.chain.words_below(self.prefix, sector.magnon_range())


def _shown(configuration: Configuration) -> str:
    """Return the rows as a Python list; many rows as a sum of repeated lists."""
    if len(configuration) <= 12:
        return str(list(configuration))
    return " + ".join(f"[{row}]*{count}" for row, count in Counter(configuration).items())
