r"""
Some solutions of a sector: by their momentum, their energy or their quantum numbers

EXAMPLES::

    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.spectrum.chosen import lowest_of, solve_momentum
    sage: some = solve_momentum(Sector.checked(6), 3r); some.words()
    ['111211', '111221', '111222', '121212']
    sage: lowest_of(some, 2r).words()
    ['121212', '111211']
    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.spectrum.chosen import word_of_quantum_numbers
    sage: word_of_quantum_numbers(Chain(6), [-1, 0, 1]), word_of_quantum_numbers(Chain(5), ["3/2"])
    ('121212', '11112')
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from flint import arb
from numpy.typing import NDArray

from .._support.limits import checked_integer, is_list
from .._support.progress import stage
from .._support.wording import counted
from ..errors import InputError, SolveError, TooLargeError
from ..model import features
from ..model.chain import Chain
from ..model.configurations import vacancy_number
from ..model.sectors import Part, Sector, words_with_momentum
from ..model.words import Shape
from ..riggings.published import Maxima
from ..solver.costs import MAX_SECONDS, estimated_seconds, part_size, smaller_requests
from ..solver.routes import check_reachable
from .batch import Batch
from .distinct import prints_of, require_distinct
from .parts import sharp_parts, solve_part, solve_word
from .stream import Piece, Solutions
from .workers import ordered_map

#: They are held in memory. One momentum of 26 sites fits.
MAX_CHOSEN = 500_000
#: Energies that agree to this many binary places are taken to be equal.
TIE_BITS = 200

# Far above the error of an energy's double, relatively.
_NEAR = 1e-13


class Chosen(Solutions):
    """Solutions of ``sector``, in the order of ``batches``. No count or trace has checked them."""

    def __init__(self, sector: Sector, batches: Iterable[Batch], maxima: Maxima) -> None:
        self.sector, self.maxima = sector, maxima
        self._batches = [batch for batch in batches if len(batch)]

    def words(self) -> list[str]:
        """Return the words, in order."""
        return [word.decode() for batch in self._batches for word in batch.words.tolist()]

    def first(self, count: int) -> Chosen:
        """Return the first solutions."""
        singles = (one for batch in self._batches for one in batch.cut(1))
        return Chosen(self.sector, islice(singles, count), self.maxima)

    def pieces(self, lines: int) -> list[Piece]:
        cut = (some for batch in self._batches for some in batch.cut(lines))
        return [Piece(len(some), partial(list, [some])) for some in cut]

    def line(self, word: str) -> Batch:
        found = (batch.take(batch.words == word.encode()) for batch in self._batches)
        return next(filter(len, found)).with_maxima(self.maxima)


def checked_momentum(sector: Sector, momentum: Any) -> int:
    r"""Return a momentum, given in units of `2\pi/N`, between 0 and `N - 1`."""
    features.ENERGY.require(sector.chain, "the momentum")
    length = sector.length
    return checked_integer(momentum, "the momentum, in units of 2 pi/N,", -length, length) % length


def checked_count(sector: Sector, count: Any) -> int:
    """Return how many of the lowest solutions are wanted; it may be more than there are."""
    features.ENERGY.require(sector.chain, "the energy")
    return checked_integer(count, "the number of lowest solutions", 0, MAX_CHOSEN)


def check_momentum_solvable(sector: Sector, digits: int = 15) -> None:
    """Raise a ``TooLargeError`` if one momentum of a sector cannot be finished in one run."""
    share = sector.count() // sector.length
    if share > MAX_CHOSEN or estimated_seconds(sector, digits) > MAX_SECONDS * sector.length:
        raise TooLargeError(
            f"{sector} has {counted(sector.count(), 'solution')}, too many to solve even one "
            f"momentum in one run: ask for {smaller_requests(sector)}"
        )
    check_reachable(sector.chain, sector.unrank(sector.count() - 1))


def solve_momentum(sector: Sector, momentum: int, jobs: int | None = None) -> Chosen:
    """Follow only the words that have this momentum, and check that their solutions differ."""
    check_momentum_solvable(sector)
    parts = []
    for some in sector.by_shape():
        words, size = words_with_momentum(some, momentum), part_size(some)
        lists = (words[start : start + size] for start in range(0, len(words), size))
        parts += [Part(some, len(listed), listed=listed) for listed in lists]
    by_shape: dict[Shape, list[Batch]] = {}
    with stage(sum(part.count for part in parts), "solving") as advance:
        for number, batches in enumerate(ordered_map(solve_part, parts, jobs)):
            for batch in batches:
                by_shape.setdefault(batch.shape, []).append(batch)
            advance(parts[number].count)
    joined = [Batch.joined(by_shape.pop(shape)) for shape in list(by_shape)]
    for batch in joined:
        require_distinct(batch.words, prints_of(batch.phases))
    return Chosen(sector, joined, {})


def filtered(solutions: Solutions, is_wanted: Callable[[Batch], NDArray[np.bool_]]) -> Chosen:
    """Return the solutions that pass a test."""
    batches = (batch.take(is_wanted(batch)) for batch in solutions.batches())
    return Chosen(solutions.sector, batches, solutions.maxima)


def lowest_of(solutions: Solutions, count: int, sign: int = 1, ties: bool = False) -> Chosen:
    """
    Return the first ``count`` solutions as ``sign`` times the energy rises.

    Those of one energy keep their order. With ``ties``, all of the last energy are given.
    """
    energies = np.concatenate([[], *(sign * batch.energies() for batch in solutions.batches())])
    bound = np.sort(energies)[:count].max(initial=-1e300)
    near = filtered(solutions, lambda batch: sign * batch.energies() <= bound + 2 * _reach(bound))
    singles = [one for batch in near.batches() for one in batch.cut(1)]
    found: list[Batch] = []
    for run in _runs(
        range(len(singles)), lambda k: _ball_around(sign * float(singles[k].energies()[0]))
    ):
        for equal in _degenerate(singles, run, sign):
            if len(found) < count:
                found += [singles[k] for k in equal]
    return Chosen(solutions.sector, found if ties else found[:count], solutions.maxima)


def _degenerate(singles: list[Batch], run: list[int], sign: int) -> list[list[int]]:
    """Return the groups of equal energy among solutions whose energies are one in doubles."""
    first = singles[run[0]]
    # A solution and its flip have exactly one energy.
    twins = {first.word()}
    if features.FLIP.serves(first.chain):
        twins.add(first.chain.flip(first.word()))
    if not sign or all(singles[k].word() in twins for k in run):
        return [run]

    def sharp(k: int) -> arb:
        energy = sharp_parts(singles[k], 0, TIE_BITS + 8)[-1]
        middle = energy.mid() if sign > 0 else energy.mid().neg(exact=True)
        return arb(middle, (1, -TIE_BITS - 1))

    return _runs(run, sharp)


def _runs(items: Iterable[int], ball_of: Callable[[int], arb]) -> list[list[int]]:
    """Return the items by rising balls, in sorted groups of those whose balls overlap."""
    runs: list[list[int]] = []
    previous = None
    for ball, item in sorted(((ball_of(k), k) for k in items), key=lambda pair: pair[0].mid()):
        if previous is None or not previous.overlaps(ball):
            runs.append([])
        runs[-1].append(item)
        previous = ball
    return [sorted(run) for run in runs]


def _ball_around(energy: float) -> arb:
    return arb(energy, _reach(energy) / 2)


def _reach(energy: float) -> float:
    return _NEAR * (1 + abs(energy))


def word_of_quantum_numbers(chain: Chain, numbers: Any) -> str:
    """Return the word of the solution whose 1-strings have these `J`, as its roots confirm."""
    features.NAMING.require(chain, "asking by quantum numbers")
    if not is_list(numbers):
        raise InputError(f"the quantum numbers must be a list, not {numbers!r}")
    twice = sorted(map(_twice, numbers))
    magnons = chain.checked_magnons(len(twice))
    if len(set(twice)) < magnons:
        raise InputError("the quantum numbers of 1-strings must all differ")
    top = vacancy_number(chain.paths.factors, ((1,) * magnons,), 0, 1) + magnons - 1
    for number in twice:
        if abs(number) > top or (number - top) % 2:
            raise InputError(
                f"with {magnons} of them on {chain.length} sites, the quantum numbers of 1-strings "
                f"run from {Fraction(-top, 2)} to {Fraction(top, 2)} in steps of 1, "
                f"and {Fraction(number, 2)} is not among those"
            )
    word = chain.word_of([(1, (number + top) // 2 - k) for k, number in enumerate(twice)])
    phases = solve_word(chain, word).phases
    if phases.roots.imag.any() or sorted(phases.twice_j[0].tolist()) != twice:
        raise SolveError(f"the word {word} should have these quantum numbers, but has others")
    return word


def _twice(number: Any) -> int:
    is_text = isinstance(number, str)
    with suppress(TypeError, ValueError, ZeroDivisionError):
        if not isinstance(number, bool) and (not is_text or re.fullmatch(r"[-+ \d./]+", number)):
            return checked_integer(2 * (Fraction(number) if is_text else number), "", -9999, 9999)
    raise InputError(f"a quantum number is a whole number or half of one, not {number!r:.40}")
