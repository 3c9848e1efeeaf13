r"""
The path of the difference operator for many words, followed by the kernel one site at a time

Words that share a prefix share its path.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.model.words import as_words
    sage: from sage_bethe_rc.solver import kernel
    sage: from sage_bethe_rc.solver.kernel.operator_tree import ends_by_shape
    sage: not kernel.name() or all(ends.arrived.all()
    ....:     for _, ends in ends_by_shape(Chain(2, spin=1), as_words(["1112", "1122"])))
    True
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from flint import arb, arb_poly, fmpq
from numpy.typing import NDArray

from ..._support.columns import Columns
from ..._support.progress import stage_if_slow
from ...equations.difference_operator import (
    Layout,
    Leg,
    closing_leg,
    has_waiting_sites,
    leg_of_site,
    operator_image,
)
from ...equations.numbers import Floats, Numbers
from ...model.chain import Chain
from ...model.words import Shape, Words, growth_of, slices_of
from ...numerics.balls import sums_of_doubles
from . import extension, limit, outputs_of, variant
from .exact_zeros import has_zero_by_momentum, proved_zeros

Indices = NDArray[np.intp]

ROUTE = "path of the difference operator"

#: Whether the linear algebra is in double-double too, the size of the series' last terms, and the
#: most steps for one leg. A path that one attempt loses is given to the next.
_ATTEMPTS = ((False, 5e-4, 60), (True, 1e-8, 300), (True, 1e-13, 600))
_CAREFUL_ATTEMPTS = ((True, 1e-12, 600),)
#: The paths in one call, times the square of the size of a point.
_WORK_PER_CALL = {False: 4_000_000, True: 100_000}


@dataclass(frozen=True)
class Points(Columns):
    """Points of one layout, each coefficient as ``high + low``."""

    layout: Layout
    high: Floats
    low: Floats
    #: The last correction to each coefficient, if the points were polished.
    noise: Floats
    arrived: NDArray[np.bool_]

    def advanced(self, leg: Leg, polish: bool, careful: bool) -> Points:
        """Return the ends of the paths from here; a lost path has not ``arrived``."""
        ends = Points.empty(self.layout, len(self))
        for extended, tolerance, max_steps in _CAREFUL_ATTEMPTS if careful else _ATTEMPTS:
            waiting = np.flatnonzero(self.arrived & ~ends.arrived)
            per_call = 8 * (1 + _WORK_PER_CALL[extended] // (8 * self.high.shape[1] ** 2))
            for first in range(0, len(waiting), per_call):
                indices = waiting[first : first + per_call]
                high, low, arrived = self.high[indices], self.low[indices], self.arrived[indices]
                noise = np.zeros_like(high) if polish else None
                extension().track_operator(
                    *(variant(), self.layout, operator_table(self.layout), _given_table(leg)),
                    *(high, low, noise, arrived.view(np.uint8), extended, tolerance, max_steps),
                )
                ends.high[indices], ends.low[indices], ends.arrived[indices] = high, low, arrived
                if noise is not None:
                    ends.noise[indices] = noise
        return ends

    def values(self, index: int) -> list[arb]:
        """Return the coefficients of one point."""
        return sums_of_doubles(self.high[index], self.low[index])

    def polynomials(self, index: int) -> list[arb_poly]:
        """Return the `p_i` of one point."""
        values = self.values(index)
        return [arb_poly(values[part]) for part in self.layout.slices[: self.layout.su]]

    @classmethod
    def empty(cls, layout: Layout, count: int) -> Points:
        """Return zeros, none of which has arrived."""
        high, low, noise = np.zeros((3, count, sum(layout.lengths)))
        return cls(layout, high, low, noise, np.zeros(count, bool))

    @classmethod
    def started(cls, layout: Layout, parents: list[tuple[Points, Indices]]) -> Points:
        """Return the starts of the paths from some points of smaller layouts."""
        counts = [len(indices) for _, indices in parents]
        starts = cls.empty(layout, sum(counts))
        for (points, indices), here in zip(parents, slices_of(counts)):
            high, low = points.high[indices], points.low[indices]
            for old, new in points.layout.places_in(layout):
                starts.high[here, new], starts.low[here, new] = high[:, old], low[:, old]
            starts.arrived[here] = points.arrived[indices]
        return starts


def ends_by_shape(
    chain: Chain, words: Words, careful: bool = False
) -> Iterator[tuple[Indices, Points]]:
    """Follow distinct words; for each shape, falling, yield the positions of its words and their ends."""
    with stage_if_slow("following the path") as report:
        for site, stage in enumerate(stages(chain, words, careful), 1):
            report(share_done(site, chain))
            last = stage
    for points, members, point_of in last:
        in_order = np.argsort(members)
        yield members[in_order], points.take(point_of[in_order])


def stages(
    chain: Chain, words: Words, careful: bool = False
) -> Iterator[list[tuple[Points, Indices, Indices]]]:
    """After each leg, yield for each shape the points, the words below them and the point of each."""
    closes = has_waiting_sites(chain)
    growth, empty = growth_of(chain.boxes, words, chain.su), Layout(0, (0,) * chain.su)
    point = np.array([empty.vacuum()], float)
    stage = [
        (
            Points(empty, point, 0 * point, 0 * point, np.ones(1, bool)),
            np.arange(len(words)),
            np.zeros(len(words), np.intp),
        )
    ]
    for site, shapes in enumerate(growth[1:], 1):
        children: dict[Shape, list[tuple[tuple[Points, Indices], Indices, Indices]]] = {}
        keys = np.ravel_multi_index(tuple(shapes), tuple(shapes.max(axis=1) + 1))
        for points, members, point_of in stage:
            own_keys = keys[members]
            for key in set(own_keys.tolist()):
                chosen = np.flatnonzero(own_keys == key)
                siblings = children.setdefault(tuple(shapes[:, members[chosen[0]]].tolist()), [])
                is_parent = np.zeros(len(points), bool)
                is_parent[point_of[chosen]] = True
                numbers = (
                    is_parent.cumsum() - 1 + sum(len(indices) for (_, indices), _, _ in siblings)
                )
                parents = points, np.flatnonzero(is_parent)
                siblings.append((parents, members[chosen], numbers[point_of[chosen]]))
        stage = []
        for shape, siblings in sorted(children.items(), reverse=True):
            all_parents, all_members, all_numbers = zip(*siblings)
            leg, is_last = leg_of_site(chain, site, shape), site == chain.length and not closes
            ends = Points.started(leg.layout, list(all_parents)).advanced(leg, is_last, careful)
            stage.append((ends, np.concatenate(all_members), np.concatenate(all_numbers)))
        yield stage
    if closes:
        yield [
            (
                points.advanced(closing_leg(chain, points.layout.shape), True, careful),
                members,
                numbers,
            )
            for points, members, numbers in stage
        ]


def share_done(legs: int, chain: Chain) -> float:
    """Return the share of a path's work that its first legs take."""
    return (legs / (chain.length + has_waiting_sites(chain))) ** 3


def operator_table(layout: Layout) -> Floats:
    """Return the operators on the polynomials of a layout, as the kernel wants them."""
    return _operator_table(layout.su, layout.degrees[0] + 1)


@lru_cache(maxsize=64)
def _operator_table(su: int, size: int) -> Floats:
    matrices = [_operator_matrix(sigmas, deltas, size) for sigmas, deltas in np.ndindex(2, su + 1)]
    return np.ravel(matrices)


@lru_cache(maxsize=4096)
def _given_table(leg: Leg) -> Floats:
    return np.array([_in_two_doubles(row) for row in leg.given])


@lru_cache(maxsize=2048)
def _operator_matrix(sigmas: int, deltas: int, size: int) -> Floats:
    matrix = np.zeros((size, size, 2))
    if size > 1:
        matrix[:-1, :-1] = _operator_matrix(sigmas, deltas, size - 1)
    image = operator_image(sigmas, deltas, size - 1)
    matrix[-1] = _in_two_doubles(image[power] for power in range(size))
    return matrix


def _in_two_doubles(values: Iterable[fmpq]) -> Floats:
    """Split fractions whose denominators are powers of two."""
    pairs = []
    for value in values:
        numerator, denominator = int(value.p), int(value.q)
        high = float(numerator)
        pairs.append((high / denominator, (numerator - int(high)) / denominator))
    return np.array(pairs)


def numbers_at(chain: Chain, words: Words, ends: Points) -> Numbers:
    """Return what the kernel makes of the polished points of some words."""
    magnons, count = ends.layout.magnons, len(ends)
    numbers = Numbers.blank(chain, magnons, count, ROUTE)
    root_error, energy_error, *unwanted = np.zeros((4, count))
    decided, (roots, phases) = np.full(count, not magnons[0], np.uint8), outputs_of(numbers)
    if 0 < magnons[0] <= limit("MOST_IN_LEVEL") and sum(magnons) <= limit("MOST_IN_ALL"):
        has_energy = numbers.energy is not None
        extension().operator_zeros(
            *(variant(), ends.layout, operator_table(ends.layout), has_energy * chain.boxes[0] / 2),
            *(ends.high, ends.low, ends.noise, *roots),
            *((numbers.energy, numbers.energy_low) if has_energy else unwanted),
            *(root_error, energy_error),
        )
        extension().operator_phases(
            Counter(chain.boxes), magnons, *roots, root_error, *phases, decided
        )
    is_good = ends.arrived & decided.view(bool)
    if has_waiting_sites(chain):
        # The further solutions of the kernel's equations are singular; python-flint knows them.
        is_good &= ~numbers.phases.singular.any(axis=1)
    numbers.error[is_good] = np.fmax(root_error, energy_error)[is_good]
    numbers.error[_with_unproved_zeros(numbers, words, ends)] = np.inf
    return numbers


def _with_unproved_zeros(numbers: Numbers, words: Words, ends: Points) -> list[int]:
    """The kernel takes what is within its error of 0 to be 0. That needs a proof."""
    chain, roots = numbers.phases.chain, numbers.phases.roots
    is_open = (roots.real == 0).any(axis=1) & ~has_zero_by_momentum(numbers)
    indices = np.flatnonzero(is_open & np.isfinite(numbers.error))
    if not len(indices):
        return []
    is_symmetric = chain.flips(words[indices]) == words[indices]
    unproved: list[int] = indices[~is_symmetric].tolist()
    for index in indices[is_symmetric].tolist():
        heights = 2 * roots[index].imag
        is_exact = (roots[index].real == 0) & (heights % 1 == 0) & (numbers.roots_low[index] == 0)
        claimed = [sorted(heights[level][is_exact[level]]) for level in numbers.phases.levels()]
        if claimed != [[0] * (count % 2) for count in ends.layout.magnons] and (
            claimed != proved_zeros(chain, words[index].decode(), ends.polynomials(index))
        ):
            unproved.append(index)
    return unproved
