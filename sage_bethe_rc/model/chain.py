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

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import groupby, product
from math import comb
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._support.limits import (
    MAX_SU,
    checked_integer,
    checked_length,
)
from .._support.wording import levels_text
from ..errors import InputError
from . import arguments, configurations, features, kkr, labels, parameters, words
from .configurations import Configuration, Rigged, cocharge, configuration_of
from .paths import Paths
from .reals import ZERO, Real
from .traces import Moments, traces
from .words import Boxes, Shape, Words

Level = TypeVar("Level")


class Site(NamedTuple):
    """A rectangle of boxes at a real place. A spin `s` is one row of `2s` boxes."""

    rows: int
    columns: int
    place: Real = ZERO


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Chain:
    r"""
    A periodic Heisenberg chain: its rank, its sites and its twist.

    INPUT:

    - ``length`` -- the number `N` of sites; it may be left out with ``sites``
    - ``spin`` -- (default: 1/2) the spin of every site, or a list with that of each
    - ``su`` -- (default: 2) the `n` of SU(n)
    - ``sites`` -- in place of the spins, a pair ``(rows, columns)`` for each site
    - ``inhomogeneities`` -- (default: all 0) the real place of each site
    - ``twist`` -- (default: none) the phase of each colour; for SU(2) also one angle `\varphi`,
      for the phases `\pm\varphi/2`

    EXAMPLES::

        sage: from sage_bethe_rc import BetheSolutions, Chain
        sage: Chain(12), BetheSolutions(Chain(2, spin=[1, 3/2]))
        (Chain(length=12), Bethe solutions of length 2, spins (1, 3/2))
        sage: print(Chain(su=3, sites=[(1, 1), (2, 1)], inhomogeneities=[0, 1/3], twist=["pi", 1, 0]))
        length 2, SU(3), sites (1x1, 2x1), inhomogeneities (0, 1/3), twist (pi, 1, 0)
    """

    su: int
    #: Site 1 first.
    sites: tuple[Site, ...]
    #: The phase of each colour, as it was given.
    twist: tuple[Real, ...]

    def __init__(
        self,
        length: Any = None,
        *,
        spin: Any = None,
        su: Any = None,
        sites: Any = None,
        inhomogeneities: Any = None,
        twist: Any = None,
    ) -> None:
        su = 2 if su is None else checked_integer(su, "su", 2, MAX_SU)
        if sites is None:
            length = checked_length(length)
            boxes = (1,) * length if spin is None else parameters.checked_boxes(length, spin)
            vars(self).update(_of_rows(su, boxes))
        else:
            if spin is not None:
                raise InputError("a spin s is the site (1, 2s): give spin or sites, not both")
            rectangles = parameters.checked_rectangles(sites, su)
            if checked_length(len(rectangles) if length is None else length) != len(rectangles):
                raise InputError(f"the length is {length}, but {len(rectangles)} sites are given")
            vars(self).update(_of_rows(su, ()), sites=tuple(Site(*pair) for pair in rectangles))
        if inhomogeneities is not None:
            places = parameters.checked_places(self.length, inhomogeneities)
            vars(self).update(sites=tuple(Site(*s[:2], x) for s, x in zip(self.sites, places)))
        if twist is not None:
            vars(self).update(twist=parameters.checked_twist(su, twist))
        if not self.is_spin_half:
            parameters.check_size(self.paths, self.is_of_spins)

    @classmethod
    def of(cls, chain: Any, spin: Any = None, su: Any = None, **others: Any) -> Chain:
        """Return a chain as it is, and for a number the chain of that length."""
        if not isinstance(chain, Chain):
            return cls(chain, spin=spin, su=su, **others)
        if spin is not None or su is not None:
            raise InputError("a chain fixes the spins and the rank: leave out spin and su")
        if given := [name for name, value in others.items() if value is not None]:
            raise InputError(f"a chain fixes its sites and its twist: leave out {given[0]}")
        return chain

    def head(self, length: int) -> Chain:
        """Return the chain of the first sites."""
        return self._changed(sites=self.sites[:length])

    def with_twist(self, phases: tuple[Real, ...]) -> Chain:
        """Return the chain with other phases, which must fall within one turn."""
        return self._changed(twist=phases)

    def _changed(self, **fields: object) -> Chain:
        changed = object.__new__(Chain)
        vars(changed).update(self.__getstate__(), **fields)
        return changed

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

    @cached_property
    def _hash(self) -> int:
        return hash(self._key)

    def __hash__(self) -> int:
        return self._hash

    def __repr__(self) -> str:
        given = [f"length={self.length}"]
        if self.has_rectangles:
            given += [f"sites={list(self.paths.rectangles)}"]
        elif max(self.boxes) > 1:
            given += [f"spin={[size / 2 for size in self.boxes]}"]
        given += [f"su={self.su}"] * (self.su > 2)
        given += [f"inhomogeneities={list(self.places)}"] * any(self.places)
        return f"Chain({', '.join(given + [f'twist={list(self.twist)}'] * any(self.twist))})"

    def __str__(self) -> str:
        facts = [f"length {self.length}", *[f"SU({self.su})"] * (self.su > 2)]
        sizes = [
            f"{r}x{s}" if self.has_rectangles else str(Fraction(s, 2)) for r, s, _ in self.sites
        ]
        one, many = ("sites", "sites") if self.has_rectangles else ("spin", "spins")
        if len(set(sizes)) > 1:
            facts += [f"{many} ({', '.join(sizes)})"]
        elif self.boxes[0] > 1:
            facts += [f"{one} {sizes[0]}"]
        if any(self.places):
            facts += [f"inhomogeneities ({', '.join(map(str, self.places))})"]
        if any(self.twist):
            is_angle = self.su == 2 and self.twist[0] == -self.twist[1]
            facts += [f"twist {self.twist[0] * 2 if is_angle else self.twist}"]
        return ", ".join(facts)

    @property
    def length(self) -> int:
        """The number of sites."""
        return len(self.sites)

    @cached_property
    def paths(self) -> Paths:
        """The paths that name the solutions."""
        walls = tuple(not gap for gap in self.gaps)
        return Paths(tuple(site[:2] for site in self.sites), walls)

    @property
    def boxes(self) -> Boxes:
        """The number of boxes on each site; for a spin, twice that spin."""
        return self.paths.boxes

    @cached_property
    def kinds(self) -> dict[Site, int]:
        """The distinct sites, each with its number."""
        return dict(Counter(self.sites))

    @cached_property
    def places(self) -> tuple[Real, ...]:
        """The inhomogeneity of each site."""
        return tuple(site.place for site in self.sites)

    @cached_property
    def gaps(self) -> tuple[Real, ...]:
        r"""For each level `a`, the twist `\varphi_a - \varphi_{a+1}`, from 0 to less than `2\pi`."""
        return parameters.gaps_of(self.twist)

    @cached_property
    def is_twisted(self) -> bool:
        """Whether two phases differ."""
        return any(self.gaps)

    @cached_property
    def has_rectangles(self) -> bool:
        """Whether a site has several rows."""
        return any(site.rows > 1 for site in self.sites)

    @cached_property
    def is_uniform(self) -> bool:
        """Whether all sites are alike, and at one place."""
        return self.sites.count(self.sites[0]) == self.length

    @cached_property
    def is_symmetric(self) -> bool:
        r"""Whether `\lambda \to -\lambda` keeps the equations: no twist, and mirrored places."""
        mirrored = (site._replace(place=-site.place) for site in self.sites)
        is_mirrored = not any(self.places) or Counter(mirrored) == self.kinds
        return is_mirrored and not self.is_twisted

    @cached_property
    def is_of_spins(self) -> bool:
        """Whether the rank and the spins say all: the sites are rows at 0, and each phase is 0."""
        return not (self.has_rectangles or any(self.places) or any(self.twist))

    @cached_property
    def is_spin_half(self) -> bool:
        """Whether this is the paper's chain. Only ``features`` and the table of routes ask."""
        return (
            self.su == 2 and self.is_uniform and self.sites[0] == Site(1, 1) and not any(self.twist)
        )

    # Words

    def shapes(self) -> tuple[Shape, ...]:
        """Return the weights that occur, from the vacuum's down. With no twist they are highest."""
        return self.paths.shapes

    def shape_of(self, word: str) -> Shape:
        """Return the weight of the solution of a word."""
        return words.shape_of_word(word, self.su)

    def checked_word(self, word: Any) -> str:
        """Return a string or a list of letters as the word of a solution, or refuse it."""
        return arguments.checked_word(word, self.paths)

    def extensions(self, prefix: str) -> list[str]:
        """Return, in order, what one more site can make of a prefix."""
        added = self.paths.after(self.shape_of(prefix), self._site_at[len(prefix)])
        return [prefix + letters for letters, _ in added]

    @cached_property
    def _site_at(self) -> dict[int, int]:
        return {letters.start: site for site, letters in enumerate(words.slices_of(self.boxes))}

    def rank(self, word: str) -> int:
        """Return the position of a word among those with its shape."""
        return self.paths.rank(word)

    def flips(self, some_words: Words) -> Words:
        r"""Return the words of the solutions with the roots `-\lambda`."""
        features.FLIP.require(self, "the flip")
        if self.is_uniform and not self.has_rectangles:
            return words.evacuated(self.boxes, some_words, self.su)
        return np.array([self._complement(w.decode()) for w in some_words], some_words.dtype)

    def _complement(self, word: str) -> str:
        """Return the word whose riggings are the coriggings of this one's."""
        rigged = self.rigged(word)
        vacancy = configurations.vacancy_numbers(self.paths.factors, configuration_of(rigged))
        levels = enumerate(rigged)
        flipped = (tuple((row, vacancy[k, row] - r) for row, r in pairs) for k, pairs in levels)
        return kkr.word_of_rigged(self.paths, tuple(flipped))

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
        return kkr.rigged_of_word(self.paths, word)

    def labels(self, some_words: Words) -> tuple[NDArray[np.int16], NDArray[np.int16]]:
        """Return the rows and the riggings of the KKR labels of words with one shape."""
        rows, riggings = zip(*kkr.rigged_of_words(self.paths, some_words))
        return np.hstack(rows), np.hstack(riggings)

    def rank_by_riggings(self, word: str) -> int:
        """Return the position of a word among those with its configuration."""
        return labels.rank_label(self.paths, word)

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
        if self.is_twisted:
            if not labels.count_labels(self.paths, checked):
                raise InputError(f"no label of {self} has this configuration")
            return checked
        if self.su == 2 and (cells := sum(checked[0])) > (most := self.shapes()[-1][1]):
            raise InputError(
                f"the configuration has {cells} cells, but {self} admits at most {most}"
            )
        for block in configurations.blocks_of(self.paths.factors, checked):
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
        given = [[row for row, _ in level] for level in levels]
        rows = arguments.checked_rows(given, self.su) if self.is_twisted else self.admissible(given)
        rigged = arguments.checked_riggings(levels, self.paths, rows)
        word = kkr.word_of_rigged(self.paths, rigged)
        if not self.is_twisted:
            return word
        # Under a twist the lower bounds of the riggings depend on one another.
        with suppress(InputError):
            if self.rigged(self.checked_word(word)) == rigged:
                return word
        raise InputError(f"{levels_text(rigged)} is no rigged configuration of {self}")

    def greatest_cocharge(self) -> int:
        """Return the boxes that pairs of sites share; less the cocharge, it is Kostka's exponent."""
        sites = Counter(
            cell for r, s in self.paths.rectangles for cell in product(range(r), range(s))
        )
        return sum(comb(sharing, 2) for sharing in sites.values())

    # Momentum and energy

    def momenta(self, some_words: Words) -> NDArray[np.int64]:
        r"""Return the momentum that the solution of each word must have, in units of `2\pi/N`."""
        features.ENERGY.require(self, "the momentum")
        if not self.has_rectangles:
            return words.momenta_of(self.boxes, some_words)
        cocharges = [cocharge(self.rigged(word.decode())) for word in some_words.tolist()]
        return -np.array(cocharges, np.int64) % self.length

    def momentum(self, word: str) -> int:
        r"""Return the momentum that the solution of a word must have, in units of `2\pi/N`."""
        return int(self.momenta(words.as_words([word]))[0])

    def energy(self, regular_roots: Iterable[Any], is_singular: bool = False) -> Any:
        r"""
        Return `E = -\sum_j s/(\lambda_j^2 + s^2)` for the coupling 1, in the roots' ring.

        Sites of `r` rows and `2s` columns take the roots of level `r`, measured from their place.
        The roots `\pm is` are not among ``regular_roots``. They end an exact string, whose poles
        cancel when it is moved along the real axis; that leaves `-1/2s` for the two.

        EXAMPLES::

            sage: from sage_bethe_rc import Chain
            sage: Chain(4).energy([1/2]), Chain(6).energy([0], is_singular=True)
            (-1, -3)
        """
        features.ENERGY.require(self, "the energy")
        m = self.sites[0].columns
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

    @property
    def weight_name(self) -> str:
        """What the numbers of the letters are called: a weight, or with no twist a shape."""
        return "weight" if self.is_twisted else "shape"

    def counts(self, magnons: Any) -> tuple[int, ...]:
        """Return the number of roots at each level."""
        return tuple(magnons) if self.su > 2 else (magnons,)

    def magnons_of_counts(self, counts: Sequence[int]) -> Any:
        """Return the magnons with these :meth:`counts`."""
        return tuple(counts) if self.su > 2 else counts[0]

    def shape(self, magnons: Any) -> Shape:
        """Return the weight, with ``su`` rows."""
        return self.paths.shape_of(self.counts(magnons))

    def magnons_of_shape(self, shape: Sequence[int]) -> Any:
        """Return the magnons with this :meth:`shape`."""
        return self.magnons_of_counts(self.paths.magnons_of(tuple(shape)))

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
            raise InputError(
                f"magnons are for SU(2): choose the solutions of {self} by a {self.weight_name}"
            )
        where = f"on {self.length} sites" if max(self.boxes) == 1 else f"of {self}"
        return checked_integer(magnons, f"the number of magnons {where}", 0, self.shapes()[-1][1])

    def count(self, magnons: Any, prefix: str = "") -> int:
        """Return the number of words with these magnons that start with ``prefix``."""
        return self.count_below(prefix, [magnons])

    def count_below(self, prefix: str, magnons: Sequence[Any]) -> int:
        """Return the number of :meth:`words_below`."""
        shapes = [shape for shape in map(self.shape, magnons) if shape in self.shapes()]
        return self.paths.count(shapes, prefix) if shapes else 0

    def words_below(self, prefix: str, magnons: Sequence[Any]) -> Words:
        """Return, in order, the words that start with ``prefix`` and have such magnons."""
        return self.paths.words(list(map(self.shape, magnons)), prefix)

    def unrank(self, magnons: Any, rank: int) -> str:
        """Return the word at a position among those with these magnons."""
        return self.paths.unrank(self.shape(magnons), rank)

    def label(self, word: str) -> Any:
        """Return the KKR label of a word, as pairs ``(row, rigging)``."""
        return self.unwrapped(self.rigged(word))

    def label_text(self, label: Any, missing: str = "") -> str:
        """Return a label, or a rule's answer, as ``--rigged`` takes it."""
        return levels_text(self.by_level(label), missing)

    def configuration(self, word: str) -> Any:
        """Return the rows of the KKR label of a word."""
        return self.unwrapped(configuration_of(self.rigged(word)))

    def configurations(self, magnons: Any) -> Iterator[Any]:
        """Yield the admissible configurations with this many cells."""
        return map(self.unwrapped, labels.configurations_of(self.paths, self.shape(magnons)))

    def checked_configuration(self, rows: Any) -> Any:
        """Return rows, in any order, as an admissible configuration, or refuse them."""
        return self.unwrapped(self.admissible(rows))

    def vacancy_number(self, configuration: Any, row: int, level: int = 1) -> int:
        """Return the greatest rigging of a row of this length."""
        rows = self._rows(configuration)
        return configurations.vacancy_number(self.paths.factors, rows, level - 1, row)

    def count_riggings(self, configuration: Any) -> int:
        """Return the number of labels with this configuration."""
        return labels.count_labels(self.paths, self._rows(configuration))

    def unrank_by_riggings(self, configuration: Any, rank: int) -> str:
        """Return the word at a position among those with this configuration."""
        return labels.unrank_label(self.paths, self._rows(configuration), rank)

    def _rows(self, configuration: Any) -> Configuration:
        return tuple(map(tuple, self.by_level(configuration)))

    def traces(self, magnons: Any) -> Moments:
        """Return the traces of `1`, `H` and `H^2` over the solutions with these magnons."""
        features.ENERGY.require(self, "the trace of H")
        if len(found := traces(self.paths, self.shape(magnons))) < 2:
            raise InputError(f"no formula for the trace of H^2 is known for {self}")
        return Moments(self.count(magnons), *found)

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
    return {"su": su, "sites": tuple(map(sites.get, boxes)), "twist": (ZERO,) * su}


def with_chain(state: dict[str, Any]) -> dict[str, Any]:
    """Return the fields of a pickle; an older one may have a length in place of the chain."""
    if "length" in state:
        state.setdefault("chain", Chain(state.pop("length")))
    return state
