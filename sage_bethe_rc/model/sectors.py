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
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np

from .._support.wording import counted
from ..errors import InputError
from . import configurations, labels, words
from .arguments import checked_shape
from .chain import Chain, with_chain
from .configurations import Configuration, Partition
from .paths import completions
from .words import Shape, Words, letters_of, words_of_letters

_WORDS_AT_A_TIME = 8192


@dataclass(frozen=True, init=False, repr=False)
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
    #: The weight, unless the sector is the whole chain.
    shape: Shape | None
    #: The rows of each level, if the sector is that of one configuration.
    partitions: Configuration | None

    def __init__(
        self,
        chain: Any,
        magnons: Any = None,
        configuration: Any = None,
        *,
        shape: Shape | None = None,
        partitions: Configuration | None = None,
    ) -> None:
        chain = Chain.of(chain)
        if configuration is not None:
            partitions = tuple(map(tuple, chain.by_level(configuration)))
        if partitions is not None:
            shape = chain.paths.shape_of(list(map(sum, partitions)))
        elif magnons is not None:
            shape = tuple(map(int, chain.shape(magnons)))
        vars(self).update(chain=chain, shape=shape, partitions=partitions)

    def __setstate__(self, state: dict[str, Any]) -> None:
        Sector.__init__(self, **with_chain(state))

    @classmethod
    def checked(
        cls,
        length: Any = None,
        magnons: Any = None,
        configuration: Any = None,
        *,
        spin: Any = None,
        su: Any = None,
        shape: Any = None,
        sites: Any = None,
        inhomogeneities: Any = None,
        twist: Any = None,
        weight: Any = None,
    ) -> Sector:
        """Return the sector that a user's arguments describe; ``length`` may be a chain."""
        chain = Chain.of(
            length, spin, su, sites=sites, inhomogeneities=inhomogeneities, twist=twist
        )
        if shape is not None and weight is not None:
            raise InputError("a shape is a weight: give one of the two")
        name, shape = ("shape", shape) if weight is None else ("weight", weight)
        sector = cls(chain, None if magnons is None else chain.checked_magnons(magnons))
        if shape is not None:
            asked, sector = sector, cls(chain, shape=checked_shape(shape, chain.paths, name))
            if not asked.includes(sector):
                has = counted(sector.magnons, "magnon")
                raise InputError(f"the {name} has {has}, not {asked.magnons}")
        if configuration is not None:
            asked, sector = sector, cls(chain, partitions=chain.admissible(configuration))
            if not asked.includes(sector):
                raise InputError(
                    f"the configuration has the {name} {list(sector.shapes()[0])}, not {shape}"
                    if chain.su > 2
                    else f"the configuration has {sector.magnons} cells, not {asked.magnons}"
                )
        return sector

    @classmethod
    def around(cls, chain: Chain, word: str) -> Sector:
        """Return the solutions whose labels have the configuration of this word's."""
        return cls(chain, partitions=configurations.configuration_of(chain.rigged(word)))

    @property
    def length(self) -> int:
        """The number of sites."""
        return self.chain.length

    def __repr__(self) -> str:
        chosen = f"magnons={self.magnons}, configuration={self.configuration}"
        return f"Sector(chain={self.chain!r}, {chosen})"

    def __str__(self) -> str:
        if self.partitions is not None:
            rows = ", ".join(map(_shown, self.partitions))
            return f"{self.chain} with configuration {f'[{rows}]' if self.chain.su > 2 else rows}"
        if self.shape is None:
            return str(self.chain)
        if self.chain.su > 2 and self.chain.is_twisted:
            return f"{self.chain} with weight {list(self.shape)}"
        if self.chain.su > 2:
            return f"{self.chain} with shape {list(filter(None, self.shape))}"
        return f"{self.chain} with {counted(self.shape[1], 'magnon')}"

    def shapes(self) -> tuple[Shape, ...]:
        """Return the weights that occur."""
        return self.chain.shapes() if self.shape is None else (self.shape,)

    def of_shape(self, shape: Shape) -> Sector:
        """Return the solutions of the sector that have one of its :meth:`shapes`."""
        return replace(self, shape=shape)

    def by_shape(self) -> list[Sector]:
        """Return the solutions of each shape."""
        return list(map(self.of_shape, self.shapes()))

    def most_magnons(self) -> int:
        """Return the greatest number of roots at level 1."""
        return max(self.chain.paths.magnons_of(shape)[0] for shape in self.shapes())

    def all_partitions(self) -> Iterator[Configuration]:
        """Yield the configurations of the labels, shape by shape."""
        if self.partitions is not None:
            yield self.partitions
            return
        for shape in self.shapes():
            yield from labels.configurations_of(self.chain.paths, shape)

    def count(self) -> int:
        """Return the number of solutions, in closed form."""
        if self.partitions is not None:
            return labels.count_labels(self.chain.paths, self.partitions)
        return self.chain.paths.count(self.shapes())

    def includes(self, other: Sector) -> bool:
        """Return whether every solution of ``other`` belongs to this sector."""
        if self.chain != other.chain or not set(other.shapes()) <= set(self.shapes()):
            return False
        # A shape may have only one configuration.
        return self.partitions is None or all(
            nu == self.partitions for nu in other.all_partitions()
        )

    def holds(self, word: str) -> bool:
        """Return whether the solution with this word belongs to the sector."""
        if len(word) != sum(self.chain.boxes) or self.chain.shape_of(word) not in self.shapes():
            return False
        return self.partitions is None or self == Sector.around(self.chain, word)

    def rank(self, word: str) -> int:
        """Return the position of a word of the sector, from 0."""
        chain, shapes = self.chain, self.shapes()
        if self.partitions is not None:
            return chain.rank_by_riggings(word)
        before = shapes[: shapes.index(chain.shape_of(word))]
        return chain.rank(word) + (chain.paths.count(before) if before else 0)

    def unrank(self, rank: int) -> str:
        """Return the word at a position, from 0."""
        paths = self.chain.paths
        if not 0 <= rank < self.count():
            raise IndexError(
                f"there is no solution number {rank} among the {self.count()} of {self}"
            )
        if self.partitions is not None:
            return labels.unrank_label(paths, self.partitions, rank)
        for shape in self.shapes():
            if rank < (count := paths.count([shape])):
                break
            rank -= count
        return paths.unrank(shape, rank)

    def words(self) -> Iterator[str]:
        """Yield the words in order, lazily."""
        for sector in self.by_shape():
            for part in sector.parts(1024):
                yield from (word.decode() for word in part.words().tolist())

    def parts(self, size: int) -> Iterator[Part]:
        """Yield, in order, pieces of at most ``size`` solutions that make up the sector."""
        if self.partitions is not None:
            for start in range(0, self.count(), size):
                yield Part(self, min(size, self.count() - start), start=start)
            return
        prefixes, ways = [""], completions(self.chain.paths, *self.shapes())
        while prefixes:
            prefix = prefixes.pop()
            count = ways(self.chain.shape_of(prefix))
            if count > size:
                prefixes += reversed(self.chain.extensions(prefix))
            elif count:
                yield Part(self, count, prefix)

    # The forms in which users see levels, as for a chain.

    @property
    def magnons(self) -> Any:
        """The number of roots; past SU(2), that of each level. ``None`` for a whole chain."""
        return None if self.shape is None else self.chain.magnons_of_shape(self.shape)

    @property
    def configuration(self) -> Any:
        """The rows of the labels, if the sector is that of one configuration."""
        return None if self.partitions is None else self.chain.unwrapped(self.partitions)

    def magnon_range(self) -> Sequence[Any]:
        """Return the numbers of magnons that occur."""
        if self.shape is None:
            return self.chain.magnon_range()
        return [self.magnons] if self.chain.su > 2 else range(self.magnons, self.magnons + 1)

    def level(self, magnons: Any) -> Sector:
        """Return the solutions of the sector that have these magnons."""
        return self.of_shape(self.chain.shape(magnons))

    levels = by_shape

    def configurations(self) -> Iterator[Any]:
        """Yield the configurations of the labels, by magnons."""
        return map(self.chain.unwrapped, self.all_partitions())


@dataclass(frozen=True)
class Part:
    r"""
    A unit of work: the subtree of a sector below ``prefix``; or, in the sector of one
    configuration, ``count`` solutions from position ``start``; or some ``listed`` words.

    EXAMPLES::

        sage: from sage_bethe_rc import Sector
        sage: next(Sector.checked(6).parts(4)).words().tolist()
        [b'111111', b'111112', b'111121', b'111122']
    """

    sector: Sector
    count: int
    prefix: str = ""
    start: int = 0
    listed: Words | None = field(default=None, repr=False, compare=False)

    def words(self) -> Words:
        """Return the words of the part."""
        sector = self.sector
        if self.listed is not None:
            return self.listed
        if sector.partitions is not None:
            return words.as_words(map(sector.unrank, range(self.start, self.start + self.count)))
        return sector.chain.paths.words(sector.shapes(), self.prefix)


def words_with_momentum(sector: Sector, momentum: int) -> Words:
    r"""
    Return, in order, those words of a sector with one shape.

    EXAMPLES::

        sage: from sage_bethe_rc import Sector
        sage: from sage_bethe_rc.model.sectors import words_with_momentum
        sage: words_with_momentum(Sector.checked(6, 3), 3r).tolist()
        [b'111222', b'121212']
    """
    chain, (shape,) = sector.chain, sector.shapes()
    if max(chain.boxes) > 1 or chain.is_twisted or sector.partitions is not None or not shape[1]:
        lists = (part.words() for part in sector.parts(_WORDS_AT_A_TIME))
        return np.concatenate([some[chain.momenta(some) == momentum] for some in lists])
    # With few magnons this passes over N times fewer words than a filter does.
    found = []
    for row, (width, below) in enumerate(pairwise((*shape[1:], 0)), 1):
        if width > below:
            fewer = (shape[0] + 1, *shape[1:row], width - 1, *shape[row + 1 :])
            parts = sector.of_shape(fewer).parts(_WORDS_AT_A_TIME)
            found += [_completed(chain, part.words(), row, momentum) for part in parts]
    return np.sort(np.concatenate(found))


def _completed(chain: Chain, some_words: Words, row: int, momentum: int) -> Words:
    """Return the words with this momentum in which a late 1 has moved to the row with this index."""
    depths = letters_of(some_words) - np.uint8(ord("1"))
    end = ((depths > 0) * np.arange(1, chain.length + 1, dtype=np.int16)).max(axis=1)
    # The letter lowers the momentum by the number before it, if it follows a smaller one.
    excess = (chain.momenta(some_words) - momentum) % chain.length
    place = np.where(excess == 0, end, excess)
    is_rise = depths[np.arange(len(depths)), place - 1] < row
    fits = (end <= place) & (place < chain.length) & (is_rise == (excess > 0))
    if row == 1:
        fits &= (depths > 0).sum(axis=1) + (depths == 1).sum(axis=1) < place
    depths = depths[fits]
    depths[np.arange(len(depths)), place[fits]] = row
    return words_of_letters(depths + ord("1"))


def _shown(rows: Partition) -> str:
    """Return the rows as a Python list; many rows as a sum of repeated lists."""
    if len(rows) <= 12:
        return str(list(rows))
    return " + ".join(f"[{row}]*{count}" for row, count in Counter(rows).items())
