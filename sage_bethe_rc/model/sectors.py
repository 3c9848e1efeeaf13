r"""
Sectors: the sets of solutions that can be asked for

EXAMPLES::

    sage: from sage_bethe_rc.model.sectors import Sector
    sage: sector = Sector.checked(12, configuration=[3, 2, 1])
    sage: sector.count(), sector.unrank(0)
    (21, '121122111222')
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..errors import InputError
from ..limits import checked_integer, checked_length
from .configurations import (
    Configuration,
    checked_configuration,
    count_riggings,
    rank_riggings,
    unrank_riggings,
)
from .kkr import configuration_of_word, rigged_of_word, word_of_rigged
from .words import Words, as_words, count_words, rank_word, unrank_word, words_below


@dataclass(frozen=True)
class Sector:
    r"""
    All solutions on ``length`` sites, or those with given ``magnons`` or ``configuration``.

    Solutions are ordered by magnons and then by word. With a configuration, which
    selects by the KKR label, they are ordered by riggings, as in the paper.

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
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

    length: int
    magnons: int | None = None
    configuration: Configuration | None = None

    @classmethod
    def checked(cls, length: Any, magnons: Any = None, configuration: Any = None) -> Sector:
        """Return the sector that a user's arguments describe, or raise an ``InputError``."""
        length = checked_length(length)
        if magnons is not None:
            name = f"the number of magnons on {length} sites"
            magnons = checked_integer(magnons, name, 0, length // 2)
        if configuration is None:
            return cls(length, magnons)
        rows = checked_configuration(configuration, length)
        if magnons not in (None, sum(rows)):
            raise InputError(f"the configuration has {sum(rows)} cells, not {magnons}")
        return cls(length, sum(rows), rows)

    def __str__(self) -> str:
        if self.configuration is not None:
            return f"length {self.length} with configuration {_shown(self.configuration)}"
        if self.magnons is not None:
            return f"length {self.length} with {self.magnons} magnon{'s' * (self.magnons != 1)}"
        return f"length {self.length}"

    def magnon_range(self) -> range:
        """Return the numbers of magnons that occur."""
        if self.magnons is None:
            return range(self.length // 2 + 1)
        return range(self.magnons, self.magnons + 1)

    def count(self) -> int:
        """Return the number of solutions, in closed form."""
        if self.configuration is not None:
            return count_riggings(self.length, self.configuration)
        return self._count_below("")

    def holds(self, word: str) -> bool:
        """Return whether the solution with this ballot word belongs to the sector."""
        if len(word) != self.length or word.count("2") not in self.magnon_range():
            return False
        return self.configuration in (None, configuration_of_word(word))

    def rank(self, word: str) -> int:
        """Return the position of a word of the sector, from 0."""
        if self.configuration is not None:
            return rank_riggings(self.length, rigged_of_word(word))
        fewer = range(self.magnon_range().start, word.count("2"))
        return sum(count_words(self.length, magnons) for magnons in fewer) + rank_word(word)

    def unrank(self, rank: int) -> str:
        """Return the word at a position, from 0."""
        if not 0 <= rank < self.count():
            raise IndexError(
                f"there is no solution number {rank} among the {self.count()} of {self}"
            )
        if self.configuration is not None:
            return word_of_rigged(
                self.length, unrank_riggings(self.length, self.configuration, rank)
            )
        for magnons in self.magnon_range():
            if rank < count_words(self.length, magnons):
                break
            rank -= count_words(self.length, magnons)
        return unrank_word(self.length, magnons, rank)

    def words(self) -> Iterator[str]:
        """Yield the words in order, lazily."""
        if self.configuration is not None:
            yield from map(self.unrank, range(self.count()))
            return
        for magnons in self.magnon_range():
            for part in Sector(self.length, magnons).parts(1024):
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
                prefixes += [prefix + "2", prefix + "1"]
            elif count:
                yield Part(self, count, prefix)

    def _count_below(self, prefix: str) -> int:
        return sum(count_words(self.length, magnons, prefix) for magnons in self.magnon_range())


@dataclass(frozen=True)
class Part:
    r"""
    A unit of work: the subtree of a sector below ``prefix``, or, in the sector of
    one configuration, ``count`` solutions from position ``start``.

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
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
        return words_below(self.prefix, sector.length, sector.magnon_range())


def _shown(configuration: Configuration) -> str:
    """Return the rows as a Python list; many rows as a sum of repeated lists."""
    if len(configuration) <= 12:
        return str(list(configuration))
    return " + ".join(f"[{row}]*{count}" for row, count in Counter(configuration).items())
