r"""
The spin chain

Whatever depends on the model is asked of a :class:`Chain`: which words name solutions, how
many there are, their labels, and the formulas for momentum and energy.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: chain = Chain(9)
    sage: chain.label("111122112"), chain.word_of([(1, 5), (2, 2)])
    (((2, 2), (1, 5)), '111122112')
    sage: [chain.count(magnons) for magnons in chain.magnon_range()]
    [1, 8, 27, 48, 42]
    sage: chain.vacancy_number((2, 1), 2), chain.momentum("111122112")
    (3, 6)
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..errors import PLAIN_ONLY, InputError
from ..lazy import cached_property
from ..limits import checked_integer, checked_length
from ..wording import rigged_text
from . import configurations, kkr, words
from .configurations import Configuration, Rigged
from .traces import Moments, traces
from .words import Words

#: The number of roots; past SU(2), a tuple with that of each level.
Magnons: TypeAlias = Any


@dataclass(frozen=True)
class Chain:
    """The periodic Heisenberg chain of ``length`` spins 1/2."""

    length: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "length", checked_length(self.length))

    @classmethod
    def of(cls, chain: Any) -> Chain:
        """Return a chain as it is, and for a number the chain of that length."""
        return chain if isinstance(chain, Chain) else cls(chain)

    def __str__(self) -> str:
        return f"length {self.length}"

    @cached_property
    def su(self) -> int:
        """The `n` of SU(n)."""
        return 2

    @cached_property
    def boxes(self) -> tuple[int, ...]:
        """Twice the spin of each site."""
        return (1,) * self.length

    @property
    def is_plain(self) -> bool:
        """Whether this is the SU(2) chain of spins 1/2."""
        return type(self) is Chain

    @property
    def is_uniform(self) -> bool:
        """Whether all sites have one spin, so that there are energy and momentum."""
        return len(set(self.boxes)) == 1

    def require_plain(self, what: str) -> None:
        """Refuse ``what`` on any other chain than that of SU(2) and spin 1/2."""
        if not self.is_plain:
            raise InputError(f"{what} {PLAIN_ONLY}, not for {self}")

    def require_uniform(self, what: str) -> None:
        """Refuse ``what`` where the spins differ."""
        if not self.is_uniform:
            raise InputError(f"{what} needs equal spins, which the chain of {self} does not have")

    # Sectors, and the words in them

    def counts(self, magnons: Magnons) -> tuple[int, ...]:
        """Return the number of roots at each level."""
        return tuple(magnons) if self.su > 2 else (magnons,)

    def magnons_of_counts(self, counts: Sequence[int]) -> Magnons:
        """Return the magnons with these :meth:`counts`."""
        return tuple(counts) if self.su > 2 else counts[0]

    def shape(self, magnons: Magnons) -> tuple[int, ...]:
        """Return the highest weight, with ``su`` rows."""
        return tuple(a - b for a, b in pairwise((sum(self.boxes), *self.counts(magnons), 0)))

    def magnons_of_shape(self, shape: Sequence[int]) -> Magnons:
        """Return the magnons with this :meth:`shape`."""
        return self.magnons_of_counts([sum(shape[level:]) for level in range(1, self.su)])

    def magnon_range(self) -> Sequence[Magnons]:
        """Return the numbers of magnons that occur."""
        return range(self.length // 2 + 1)

    def checked_magnons(self, magnons: Any) -> Magnons:
        """Return a number of magnons that occurs, or raise an ``InputError``."""
        name = f"the number of magnons on {self.length} sites"
        return checked_integer(magnons, name, 0, self.length // 2)

    def checked_word(self, word: Any) -> str:
        """Return a string or a list of letters as the word of a solution, or refuse it."""
        return words.checked_word(word, self.length)

    def magnons(self, word: str) -> Magnons:
        """Return the number of roots of the solution of a word."""
        return words.magnons_of(word)

    def count(self, magnons: int, prefix: str = "") -> int:
        """Return the number of words with these magnons that start with ``prefix``."""
        return words.count_words(self.length, magnons, prefix)

    def count_below(self, prefix: str, magnons: Sequence[Magnons]) -> int:
        """Return the number of :meth:`words_below`."""
        return sum(self.count(each, prefix) for each in magnons)

    def extensions(self, prefix: str) -> list[str]:
        """Return, in order, what one more site can make of a prefix."""
        return [prefix + "1", prefix + "2"]

    def words_below(self, prefix: str, magnons: Sequence[Magnons]) -> Words:
        """Return, in order, the words that start with ``prefix`` and have such magnons."""
        return words.words_below(prefix, self.length, range(magnons[0], magnons[-1] + 1))

    def rank(self, word: str) -> int:
        """Return the position of a word among those with its magnons."""
        return words.rank_word(word)

    def unrank(self, magnons: int, rank: int) -> str:
        """Return the word at a position among those with these magnons."""
        return words.unrank_word(self.length, magnons, rank)

    def flips(self, some_words: Words) -> Words:
        r"""Return the words of the solutions with the roots `-\lambda`."""
        return words.flip_words(some_words)

    def flip(self, word: str) -> str:
        r"""Return the word of the solution with the roots `-\lambda`."""
        return words.flip_word(word)

    def ground_word(self, magnons: int | None = None) -> str:
        r"""
        Return the word of the lowest state of the antiferromagnet, or of the lowest with ``magnons``.

        Where the level is twofold, this is the state whose roots lie further to the left.

        EXAMPLES::

            sage: from sage_bethe_rc import Chain
            sage: Chain(6).ground_word(), Chain(7).ground_word(), Chain(8).ground_word(2)
            ('121212', '1212121', '11121211')
        """
        magnons = self.length // 2 if magnons is None else magnons
        return ("1" * (self.length // 2 - magnons) + "12" * magnons).ljust(self.length, "1")

    # Labels

    def configurations(self, magnons: int) -> Iterator[Configuration]:
        """Yield the admissible configurations with this many cells."""
        return configurations.configurations(magnons)

    def checked_configuration(self, rows: Any) -> Configuration:
        """Return rows, in any order, as an admissible configuration, or refuse them."""
        return configurations.checked_configuration(rows, self.length)

    def by_level(self, label: Any) -> Any:
        """Return a label or a configuration with one entry for each level."""
        return (label,)

    def label_text(self, label: Any, missing: str = "") -> str:
        """Return a label, or a rule's answer, as ``--rigged`` takes it."""
        return "/".join(rigged_text(pairs, missing) for pairs in self.by_level(label))

    def vacancy_number(self, configuration: Iterable[int], row: int) -> int:
        """Return the greatest rigging of a row of this length."""
        return configurations.vacancy_number(self.length, configuration, row)

    def count_riggings(self, configuration: Configuration) -> int:
        """Return the number of labels with this configuration."""
        return configurations.count_riggings(self.length, configuration)

    def rank_by_riggings(self, word: str) -> int:
        """Return the position of a word among those with its configuration."""
        return configurations.rank_riggings(self.length, self.label(word))

    def unrank_by_riggings(self, configuration: Configuration, rank: int) -> str:
        """Return the word at a position among those with this configuration."""
        rigged = configurations.unrank_riggings(self.length, configuration, rank)
        return kkr.word_of_rigged(self.length, rigged)

    def labels(self, some_words: Words) -> tuple[NDArray[np.int16], NDArray[np.int16]]:
        """Return the rows and the riggings of the KKR labels of words with equal magnons."""
        return kkr.rigged_of_words(some_words)

    def label(self, word: str) -> Rigged:
        """Return the KKR label of a word, as pairs ``(row, rigging)``."""
        return kkr.rigged_of_word(word)

    def configuration(self, word: str) -> Configuration:
        """Return the rows of the KKR label of a word."""
        return tuple(row for row, _ in self.label(word))

    def word_of(self, pairs: Any) -> str:
        """Return the word whose KKR label has these pairs ``(row, rigging)``, or refuse them."""
        return kkr.word_of_rigged(self.length, configurations.checked_rigged(pairs, self.length))

    def greatest_cocharge(self) -> int:
        r"""Return `\sum_{j<k} \min(m_j, m_k)`; less the cocharge, it is the Kostka--Foulkes exponent."""
        return sum(k * size for k, size in enumerate(sorted(self.boxes, reverse=True)))

    # Momentum and energy

    def momenta(self, some_words: Words) -> NDArray[np.int64]:
        r"""Return the momentum that the solution of each word must have, in units of `2\pi/N`."""
        return words.momenta_of(some_words)

    def momentum(self, word: str) -> int:
        r"""Return the momentum that the solution of a word must have, in units of `2\pi/N`."""
        return int(self.momenta(words.as_words([word]))[0])

    def energy(self, regular_roots: Iterable[Any], is_singular: bool = False) -> Any:
        r"""
        Return `E = -\frac12 \sum_j 1/(\lambda_j^2 + 1/4)` for the coupling 1, in the roots' ring.

        A singular pair `\pm i/2` is not among ``regular_roots``, and adds `-1`.

        EXAMPLES::

            sage: from sage_bethe_rc import Chain
            sage: Chain(4).energy([1/2]), Chain(6).energy([0], is_singular=True)
            (-1, -3)
        """
        return -sum((2 / (4 * root * root + 1) for root in regular_roots), int(is_singular))

    def traces(self, magnons: int) -> Moments:
        """Return the traces of `1`, `H` and `H^2` over the solutions with these magnons."""
        return traces(self.length, magnons)


def with_chain(state: dict[str, Any]) -> dict[str, Any]:
    """Return the fields of a pickle; one of version 1 has a length in place of the chain."""
    if "length" in state:
        state["chain"] = Chain(state.pop("length"))
    return state
