r"""
The spin chain

Whatever depends on the model is asked of a :class:`Chain`: which words name solutions, their
labels, and the formulas for momentum and energy.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: chain = Chain(6, su=3); print(chain)
    length 6, SU(3)
    sage: chain.shape_of("112231"), chain.rigged("112231"), chain.momentum("112231")
    ((3, 2, 1), (((2, 0), (1, 2)), ((1, 0),)), 0)
    sage: Chain(9).rigged("111122112"), Chain(9).word_of([(1, 5), (2, 2)])
    ((((2, 2), (1, 5)),), '111122112')
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._support.limits import (
    MAX_OPERATOR_LENGTH,
    MAX_SU,
    checked_integer,
    checked_length,
    most_boxes,
)
from .._support.wording import levels_text
from ..errors import InputError, TooLargeError
from . import arguments, configurations, features, kkr, words
from .configurations import Configuration, Rigged
from .traces import Moments, traces
from .words import Boxes, Shape, Words

Level = TypeVar("Level")


class Site(NamedTuple):
    """A rectangle of boxes at a real place. A spin `s` is one row of `2s` boxes."""

    rows: int
    columns: int
    place: Fraction = Fraction(0)


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Chain:
    r"""
    A periodic Heisenberg chain: its rank, its sites and its twist.

    INPUT:

    - ``length`` -- the number `N` of sites
    - ``spin`` -- (default: 1/2) the spin of every site, or a list with that of each
    - ``su`` -- (default: 2) the `n` of SU(n)

    EXAMPLES::

        sage: from sage_bethe_rc import BetheSolutions, Chain
        sage: Chain(12), BetheSolutions(Chain(2, spin=[1, 3/2]))
        (Chain(length=12), Bethe solutions of length 2, spins (1, 3/2))
    """

    su: int
    #: Site 1 first. The constructor makes only rows, all at the place 0.
    sites: tuple[Site, ...]
    #: The phase of each colour; the constructor makes them all 0.
    twist: tuple[Fraction, ...]

    def __init__(self, length: Any, *, spin: Any = None, su: Any = None) -> None:
        length, su = (
            checked_length(length),
            2 if su is None else checked_integer(su, "su", 2, MAX_SU),
        )
        boxes = (1,) * length if spin is None else arguments.checked_boxes(length, spin)
        vars(self).update(_of_rows(su, boxes))
        total = sum(self.boxes)
        if not self.is_spin_half and (length > MAX_OPERATOR_LENGTH or total > most_boxes(su)):
            raise TooLargeError(
                f"an SU({su}) chain {'with a spin above 1/2 ' * (su == 2)}has at most "
                f"{MAX_OPERATOR_LENGTH} sites and {most_boxes(su)} boxes, 2s on each site, "
                f"and this one has {length} and {total}"
            )

    @classmethod
    def of(cls, chain: Any, spin: Any = None, su: Any = None) -> Chain:
        """Return a chain as it is, and for a number the chain of that length."""
        if not isinstance(chain, Chain):
            return cls(chain, spin=spin, su=su)
        if spin is not None or su is not None:
            raise InputError("a chain fixes the spins and the rank: leave out spin and su")
        return chain

    def __getstate__(self) -> dict[str, object]:
        return {"su": self.su, "sites": self.sites, "twist": self.twist}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "sites" not in state:
            # Older pickles have boxes, and those of spins 1/2 may have only the length.
            state = _of_rows(state.get("su", 2), state.get("boxes") or (1,) * state["length"])
        vars(self).update(state)

    @cached_property
    def _key(self) -> tuple[object, ...]:
        """All that the chain is. Caches compare chains often, so like sites are only counted."""
        return self.twist, *((site, len(list(run))) for site, run in groupby(self.sites))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Chain) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        spin = f", spin={[size / 2 for size in self.boxes]}" * (max(self.boxes) > 1)
        return f"Chain(length={self.length}{spin}{f', su={self.su}' * (self.su > 2)})"

    def __str__(self) -> str:
        sizes = self.boxes[:1] if self.is_uniform else self.boxes
        spins = ", ".join(str(Fraction(size, 2)) for size in sizes)
        spin = f"spin {spins}" if self.is_uniform else f"spins ({spins})"
        facts = [f"SU({self.su})"] * (self.su > 2) + [spin] * (sizes != (1,))
        return ", ".join([f"length {self.length}", *facts])

    @property
    def length(self) -> int:
        """The number of sites."""
        return len(self.sites)

    @cached_property
    def boxes(self) -> Boxes:
        """The number of boxes on each site, which is twice its spin."""
        return tuple(site.rows * site.columns for site in self.sites)

    @cached_property
    def is_uniform(self) -> bool:
        """Whether all sites are alike."""
        return self.sites.count(self.sites[0]) == self.length

    @cached_property
    def is_spin_half(self) -> bool:
        """Whether this is the paper's chain. Only ``features`` and the table of routes ask."""
        is_of_boxes = self.is_uniform and self.sites[0] == Site(1, 1)
        return self.su == 2 and is_of_boxes and not any(self.twist)

    def head(self, length: int) -> Chain:
        """Return the chain of the first sites."""
        head = object.__new__(Chain)
        vars(head).update(su=self.su, sites=self.sites[:length], twist=self.twist)
        return head

    # Words

    def shapes(self) -> tuple[Shape, ...]:
        """Return the highest weights that occur, from the vacuum's down."""
        return words.shapes_of_chain(self.boxes, self.su)

    def shape_of(self, word: str) -> Shape:
        """Return the highest weight of the solution of a word."""
        return words.shape_of_word(word, self.su)

    def checked_word(self, word: Any) -> str:
        """Return a string or a list of letters as the word of a solution, or refuse it."""
        return arguments.checked_word(word, self.boxes, self.su)

    def extensions(self, prefix: str) -> list[str]:
        """Return, in order, what one more site can make of a prefix."""
        strips = words.strips(self.shape_of(prefix), self._size_at[len(prefix)])
        return [prefix + letters for letters, _ in strips]

    @cached_property
    def _size_at(self) -> dict[int, int]:
        return {site.start: size for site, size in zip(words.slices_of(self.boxes), self.boxes)}

    def rank(self, word: str) -> int:
        """Return the position of a word among those with its shape."""
        return words.rank_word(self.boxes, word, self.su)

    def flips(self, some_words: Words) -> Words:
        r"""Return the words of the solutions with the roots `-\lambda`."""
        if self.is_uniform:
            return words.evacuated(self.boxes, some_words, self.su)
        return np.array([self._complement(w.decode()) for w in some_words], some_words.dtype)

    def _complement(self, word: str) -> str:
        """Return the word whose riggings are the coriggings of this one's."""
        rigged = self.rigged(word)
        blocks = configurations.blocks_of(self.boxes, configurations.configuration_of(rigged))
        vacancy = {(block.level, block.row): block.vacancy for block in blocks}
        levels = enumerate(rigged)
        flipped = (tuple((row, vacancy[k, row] - r) for row, r in pairs) for k, pairs in levels)
        return kkr.word_of_rigged(self.boxes, tuple(flipped))

    def flip(self, word: str) -> str:
        r"""Return the word of the solution with the roots `-\lambda`."""
        return str(self.flips(words.as_words([word]))[0].decode())

    def ground_word(self, magnons: int | None = None) -> str:
        r"""
        Return the word of the lowest state of the antiferromagnet, or of the lowest with ``magnons``.

        Where the energy is twofold, this is the state whose roots lie further to the left.

        EXAMPLES::

            sage: from sage_bethe_rc import Chain
            sage: Chain(6).ground_word(), Chain(7).ground_word(), Chain(8).ground_word(2)
            ('121212', '1212121', '11121211')
        """
        features.GROUND_STATE.require(self, "asking for the ground state")
        magnons = self.length // 2 if magnons is None else magnons
        return ("1" * (self.length // 2 - magnons) + "12" * magnons).ljust(self.length, "1")

    # Labels

    def rigged(self, word: str) -> Rigged:
        """Return the KKR label of a word: the pairs ``(row, rigging)`` of each level."""
        return kkr.rigged_of_word(self.boxes, word, self.su)

    def labels(self, some_words: Words) -> tuple[NDArray[np.int16], NDArray[np.int16]]:
        """Return the rows and the riggings of the KKR labels of words with one shape."""
        rows, riggings = zip(*kkr.rigged_of_words(self.boxes, some_words, self.su))
        return np.hstack(rows), np.hstack(riggings)

    def rank_by_riggings(self, word: str) -> int:
        """Return the position of a word among those with its configuration."""
        return configurations.rank_riggings(self.boxes, self.rigged(word))

    def admissible(self, rows: Any) -> Configuration:
        r"""
        Return the rows of each level, in any order, as a configuration, or refuse them.

        EXAMPLES::

            sage: from sage_bethe_rc import Chain
            sage: Chain(12).admissible([1, 3, 2])
            ((3, 2, 1),)
            sage: Chain(12).admissible([4, 3])
            Traceback (most recent call last):
            ...
            sage_bethe_rc.errors.InputError: the configuration has 7 cells, but length 12 admits at most 6
        """
        checked = arguments.checked_rows(rows, self.su)
        if self.su == 2 and (cells := sum(checked[0])) > (most := self.shapes()[-1][1]):
            raise InputError(
                f"the configuration has {cells} cells, but {self} admits at most {most}"
            )
        for block in configurations.blocks_of(self.boxes, checked):
            if block.vacancy < 0:
                raise InputError(
                    f"the configuration is not admissible for {self}: a row of length {block.row} "
                    f"at level {block.level + 1} has a negative vacancy number"
                )
        return checked

    def word_of(self, pairs: Any) -> str:
        r"""
        Return the word whose KKR label has these pairs ``(row, rigging)``, or refuse them.

        EXAMPLES::

            sage: from sage_bethe_rc import Chain
            sage: Chain(9).word_of([(1, 5), (2, 4)])
            Traceback (most recent call last):
            ...
            sage_bethe_rc.errors.InputError: the rigging of a row of length 2 must be between 0 and 3, not 4
        """
        levels = arguments.checked_pairs(pairs, self.su)
        rows = self.admissible([[row for row, _ in level] for level in levels])
        return kkr.word_of_rigged(self.boxes, arguments.checked_riggings(levels, self.boxes, rows))

    def greatest_cocharge(self) -> int:
        r"""Return `\sum_{j<k} \min(m_j, m_k)`; less the cocharge, it is the Kostka--Foulkes exponent."""
        return sum(k * size for k, size in enumerate(sorted(self.boxes, reverse=True)))

    # Momentum and energy

    def momenta(self, some_words: Words) -> NDArray[np.int64]:
        r"""Return the momentum that the solution of each word must have, in units of `2\pi/N`."""
        features.ENERGY.require(self, "the momentum")
        return words.momenta_of(self.boxes, some_words)

    def momentum(self, word: str) -> int:
        r"""Return the momentum that the solution of a word must have, in units of `2\pi/N`."""
        return int(self.momenta(words.as_words([word]))[0])

    def energy(self, regular_roots: Iterable[Any], is_singular: bool = False) -> Any:
        r"""
        Return `E = -\sum_j s/(\lambda_j^2 + s^2)` over level 1, for the coupling 1, in the roots' ring.

        The roots `\pm is` are not among ``regular_roots``. They end an exact string, whose poles
        cancel when it is moved along the real axis; that leaves `-1/2s` for the two.

        EXAMPLES::

            sage: from sage_bethe_rc import Chain
            sage: Chain(4).energy([1/2]), Chain(6).energy([0], is_singular=True)
            (-1, -3)
        """
        features.ENERGY.require(self, "the energy")
        m = self.boxes[0]
        terms = (2 * m * m / (4 * root * root + m * m) for root in regular_roots)
        total = -sum(terms, int(is_singular))
        return total / m if m > 1 else total

    # The forms in which users see levels: the magnons of SU(2) are one number, and the paper's
    # chain has one partition. The package itself uses these only where it meets a user.

    def unwrapped(self, levels: Sequence[Level]) -> Any:
        """Return a label or a configuration as users see it; the inverse of :meth:`by_level`."""
        return levels[0] if features.PAPER_NOTATION.serves(self) else levels

    def by_level(self, label: Any) -> Any:
        """Return a label or a configuration with one entry for each level."""
        return (label,) if features.PAPER_NOTATION.serves(self) else label

    def counts(self, magnons: Any) -> tuple[int, ...]:
        """Return the number of roots at each level."""
        return tuple(magnons) if self.su > 2 else (magnons,)

    def magnons_of_counts(self, counts: Sequence[int]) -> Any:
        """Return the magnons with these :meth:`counts`."""
        return tuple(counts) if self.su > 2 else counts[0]

    def shape(self, magnons: Any) -> Shape:
        """Return the highest weight, with ``su`` rows."""
        return words.shape_of_magnons(self.boxes, self.counts(magnons))

    def magnons_of_shape(self, shape: Sequence[int]) -> Any:
        """Return the magnons with this :meth:`shape`."""
        return self.magnons_of_counts([sum(shape[level:]) for level in range(1, self.su)])

    def magnons(self, word: str) -> Any:
        """Return the number of roots of the solution of a word."""
        return self.magnons_of_shape(self.shape_of(word))

    def magnon_range(self) -> Sequence[Any]:
        """Return the numbers of magnons that occur."""
        every = tuple(map(self.magnons_of_shape, self.shapes()))
        return range(len(every)) if features.PAPER_NOTATION.serves(self) else every

    def checked_magnons(self, magnons: Any) -> int:
        """Return a number of magnons that occurs, or raise an ``InputError``."""
        if self.su > 2:
            raise InputError(f"magnons are for SU(2): choose the solutions of {self} by a shape")
        where = f"on {self.length} sites" if max(self.boxes) == 1 else f"of {self}"
        return checked_integer(magnons, f"the number of magnons {where}", 0, self.shapes()[-1][1])

    def count(self, magnons: Any, prefix: str = "") -> int:
        """Return the number of words with these magnons that start with ``prefix``."""
        return self.count_below(prefix, [magnons])

    def count_below(self, prefix: str, magnons: Sequence[Any]) -> int:
        """Return the number of :meth:`words_below`."""
        shapes = [shape for shape in map(self.shape, magnons) if shape in self.shapes()]
        return words.count_words(self.boxes, shapes, prefix) if shapes else 0

    def words_below(self, prefix: str, magnons: Sequence[Any]) -> Words:
        """Return, in order, the words that start with ``prefix`` and have such magnons."""
        return words.words_below(self.boxes, list(map(self.shape, magnons)), prefix)

    def unrank(self, magnons: Any, rank: int) -> str:
        """Return the word at a position among those with these magnons."""
        return words.unrank_word(self.boxes, self.shape(magnons), rank)

    def label(self, word: str) -> Any:
        """Return the KKR label of a word, as pairs ``(row, rigging)``."""
        return self.unwrapped(self.rigged(word))

    def label_text(self, label: Any, missing: str = "") -> str:
        """Return a label, or a rule's answer, as ``--rigged`` takes it."""
        return levels_text(self.by_level(label), missing)

    def configuration(self, word: str) -> Any:
        """Return the rows of the KKR label of a word."""
        return self.unwrapped(configurations.configuration_of(self.rigged(word)))

    def configurations(self, magnons: Any) -> Iterator[Any]:
        """Yield the admissible configurations with this many cells."""
        return map(self.unwrapped, configurations.configurations(self.boxes, self.counts(magnons)))

    def checked_configuration(self, rows: Any) -> Any:
        """Return rows, in any order, as an admissible configuration, or refuse them."""
        return self.unwrapped(self.admissible(rows))

    def vacancy_number(self, configuration: Any, row: int, level: int = 1) -> int:
        """Return the greatest rigging of a row of this length."""
        return configurations.vacancy_number(self.boxes, self._rows(configuration), level - 1, row)

    def count_riggings(self, configuration: Any) -> int:
        """Return the number of labels with this configuration."""
        return configurations.count_riggings(self.boxes, self._rows(configuration))

    def unrank_by_riggings(self, configuration: Any, rank: int) -> str:
        """Return the word at a position among those with this configuration."""
        rigged = configurations.unrank_riggings(self.boxes, self._rows(configuration), rank)
        return kkr.word_of_rigged(self.boxes, rigged)

    def _rows(self, configuration: Any) -> Configuration:
        return tuple(map(tuple, self.by_level(configuration)))

    def traces(self, magnons: Any) -> Moments:
        """Return the traces of `1`, `H` and `H^2` over the solutions with these magnons."""
        features.ENERGY.require(self, "the trace of H")
        return traces(self.boxes, self.shape(magnons))

    @property
    def is_plain(self) -> bool:
        """Whether this is the SU(2) chain of spins 1/2."""
        return features.PAPER_NOTATION.serves(self)

    def require_plain(self, what: str) -> None:
        """Refuse ``what`` on any other chain than that of SU(2) and spin 1/2."""
        features.PAPER_NOTATION.require(self, what)

    def require_uniform(self, what: str) -> None:
        """Refuse ``what`` where the spins differ."""
        features.ENERGY.require(self, what)


def _of_rows(su: int, boxes: Boxes) -> dict[str, object]:
    sites = {size: Site(1, size) for size in set(boxes)}
    return {"su": su, "sites": tuple(map(sites.get, boxes)), "twist": (Fraction(0),) * su}


def with_chain(state: dict[str, Any]) -> dict[str, Any]:
    """Return the fields of a pickle; an older one may have a length in place of the chain."""
    if "length" in state:
        state.setdefault("chain", Chain(state.pop("length")))
    return state
