r"""
The path of the difference operator for many words, followed by the kernel one move at a time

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

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from flint import arb, arb_poly
from numpy.typing import NDArray

from ..._support.columns import Columns
from ..._support.progress import stage_if_slow
from ...equations.difference_operator import Layout, operator_image
from ...equations.legs import Leg, Table, leg_of, mixing_of, origin_of, tables_of
from ...equations.moves import centre_of, moves_of
from ...equations.numbers import Floats, Numbers
from ...model import features
from ...model.chain import Chain
from ...model.words import Shape, Words, growth_of, slices_of
from ...numerics.balls import in_doubles, sums_of_doubles
from ...numerics.precision import working_at
from . import extension, limit, outputs_of, variant
from .exact_zeros import has_zero_by_momentum, proved_zeros

Indices = NDArray[np.intp]
#: A table as the kernel takes it.
Packed = tuple[NDArray[np.intc], Floats]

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
        attempts = _CAREFUL_ATTEMPTS if careful else _ATTEMPTS
        loosest = _ATTEMPTS[0][1] / (100 if careful else 1)
        for extended, tolerance, max_steps in attempts:
            waiting = np.flatnonzero(self.arrived & ~ends.arrived)
            per_call = 8 * (1 + _WORK_PER_CALL[extended] // (8 * self.high.shape[1] ** 2))
            for first in range(0, len(waiting), per_call):
                indices = waiting[first : first + per_call]
                high, low, arrived = self.high[indices], self.low[indices], self.arrived[indices]
                noise = np.zeros_like(high) if polish else None
                extension().track_operator(
                    *(variant(), self.layout, operator_table(self.layout), *_tables(leg)),
                    *(high, low, noise, arrived.view(np.uint8), extended),
                    *(min(tolerance, loosest / leg.move.resolution), max_steps),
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
    growth, moves = growth_of(chain.paths.rows, words, chain.su), moves_of(chain)
    empty, values = origin_of(chain)
    high, low = np.array([in_doubles(values)]).transpose(2, 0, 1)
    stage = [
        (
            Points(empty, high, low, 0 * low, np.ones(1, bool)),
            np.arange(len(words)),
            np.zeros(len(words), np.intp),
        )
    ]
    for move in moves:
        shapes = growth[len(move.end.rows)]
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
            leg, is_last = leg_of(chain, move, shape), move is moves[-1]
            ends = Points.started(leg.layout, list(all_parents)).advanced(leg, is_last, careful)
            stage.append((ends, np.concatenate(all_members), np.concatenate(all_numbers)))
        yield stage


def share_done(legs: int, chain: Chain) -> float:
    """Return the share of a path's work that its first legs take."""
    return (legs / len(moves_of(chain))) ** 3


def operator_table(layout: Layout) -> Floats:
    """Return the operators on the polynomials of a layout, as the kernel wants them."""
    return _operator_table(layout.su, max(layout.degrees) + 1)


@lru_cache(maxsize=64)
def _operator_table(su: int, size: int) -> Floats:
    matrices = [_operator_matrix(sigmas, deltas, size) for sigmas, deltas in np.ndindex(2, su + 1)]
    return np.ravel(matrices)


@lru_cache(maxsize=1024)
def _tables(leg: Leg) -> tuple[Packed, Packed, Packed, int, float]:
    given, mixing, conditions, rows = tables_of(leg)
    return _packed(given), _packed(mixing), _packed(conditions), rows, leg.fall or 0


def _packed(table: Table) -> Packed:
    """Return the places of the entries, and the coefficients of each in two doubles."""
    powers = max([1, *(entry.length() for entry in table.values())])
    values = in_doubles(entry[power] for entry in table.values() for power in range(powers))
    return np.array(list(table), np.intc), values.reshape(len(table), powers, 2)


@lru_cache(maxsize=16)
def _mixing_tables(chain: Chain) -> Floats:
    """Return the twisted basis of each order that a Casoratian has, for each phase."""
    su, move = chain.su, moves_of(chain)[-1]
    table = np.zeros((su - 1, su, su - 1, su - 1, 2))
    # The kernel reads it only under a twist.
    if chain.is_twisted:
        for order in range(su - 1):
            places, values = _packed(mixing_of(move, order))
            table[order][np.unravel_index(places, (su, order + 1, order + 1))] = values[:, 0]
    return table.ravel()


@lru_cache(maxsize=2048)
def _operator_matrix(sigmas: int, deltas: int, size: int) -> Floats:
    matrix = np.zeros((size, size, 2))
    if size > 1:
        matrix[:-1, :-1] = _operator_matrix(sigmas, deltas, size - 1)
    image = operator_image(sigmas, deltas, size - 1)
    matrix[-1] = in_doubles(arb(image[power]) for power in range(size))
    return matrix


@lru_cache(maxsize=16)
def _scatterers(chain: Chain) -> tuple[list[tuple[float, ...]], list[float], int]:
    """Return the rows, columns, number and place of each kind of site; the twists; the centre."""
    with working_at(256):
        sites = [
            (rows, columns, count, *in_doubles([place.ball()])[0])
            for (rows, columns, place), count in chain.kinds.items()
        ]
    return sites, list(map(float, chain.gaps)), centre_of(chain)


def numbers_at(chain: Chain, words: Words, ends: Points) -> Numbers:
    """Return what the kernel makes of the polished points of some words."""
    layout, count = ends.layout, len(ends)
    magnons = chain.paths.magnons_of(layout.shape)
    numbers = Numbers.blank(chain, magnons, count, ROUTE)
    root_error, energy_error, *unwanted = np.zeros((4, count))
    decided, (roots, phases) = np.full(count, not any(magnons), np.uint8), outputs_of(numbers)
    is_small = layout.magnons[0] <= limit("MOST_IN_LEVEL") and sum(magnons) <= limit("MOST_IN_ALL")
    if any(magnons) and is_small:
        levels = *_scatterers(chain), magnons
        extension().operator_zeros(
            *(variant(), layout, operator_table(layout), _mixing_tables(chain), levels),
            *(ends.high, ends.low, ends.noise, *roots),
            *(unwanted if numbers.energy is None else (numbers.energy, numbers.energy_low)),
            *(root_error, energy_error),
        )
        extension().operator_phases(levels, *roots, root_error, *phases, decided)
    is_good = ends.arrived & decided.view(bool)
    if moves_of(chain)[-1].closes:
        # The further solutions of the kernel's equations are singular; python-flint knows them.
        is_good &= ~numbers.phases.singular.any(axis=1)
    numbers.error[is_good] = np.fmax(root_error, energy_error)[is_good]
    numbers.error[_with_unproved_zeros(numbers, words, ends)] = np.inf
    return numbers


def _with_unproved_zeros(numbers: Numbers, words: Words, ends: Points) -> list[int]:
    """The kernel takes what is within its error of 0 to be 0. That needs a proof."""
    chain, roots = numbers.phases.chain, numbers.phases.roots
    is_open = np.isin(roots.real, (0, centre_of(chain))).any(axis=1) & np.isfinite(numbers.error)
    indices = np.flatnonzero(is_open & ~has_zero_by_momentum(numbers))
    if not len(indices) or not features.FLIP.serves(chain):
        return list(indices.tolist())
    is_symmetric = chain.flips(words[indices]) == words[indices]
    unproved: list[int] = indices[~is_symmetric].tolist()
    for index in indices[is_symmetric].tolist():
        heights = 2 * roots[index].imag
        is_exact = (roots[index].real == 0) & (heights % 1 == 0) & (numbers.roots_low[index] == 0)
        claimed = [sorted(heights[level][is_exact[level]]) for level in numbers.phases.levels()]
        if claimed != [[0] * (count % 2) for count in numbers.phases.counts] and (
            any(chain.places)
            or claimed != proved_zeros(chain, words[index].decode(), ends.polynomials(index))
        ):
            unproved.append(index)
    return unproved
