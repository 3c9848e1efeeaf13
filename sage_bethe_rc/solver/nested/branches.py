r"""
The tree of tableaux, followed by the kernel one site at a time

Words that share a prefix share its path. Each call into C does a bounded amount of
work, so that Ctrl-C is answered between calls.

EXAMPLES::

    sage: from numpy import array
    sage: from sage_bethe_rc.solver.nested import branches
    sage: not branches.is_on() or all(ends.arrived.all()
    ....:     for _, ends in branches.twigs((2r, 2r), array([b"1112", b"1122"]), 2r))
    True
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from ...columns import Columns
from ...model.semistandard import Boxes, Shape, growth_of, slices_of
from ...progress import stage_if_slow
from ..kernel import native
from .difference_equation import (
    Layout,
    Leg,
    closing_leg,
    has_waiting_sites,
    leg_of_site,
    operator_image,
)

Floats = NDArray[np.float64]
Lines = NDArray[np.intp]

#: Whether the linear algebra is in double-double too, the size of the series' last terms, and the
#: most steps for one leg. A path that one attempt loses is given to the next.
_ATTEMPTS = ((False, 5e-4, 60), (True, 1e-8, 300), (True, 1e-13, 600))
_CAREFUL_ATTEMPTS = ((True, 1e-12, 600),)
#: The paths in one call, times the square of the size of a point.
_WORK_PER_CALL = {False: 4_000_000, True: 100_000}


def compiled() -> Any:
    """Return the compiled module, or ``None``."""
    return native.extension("nested._nested")


def is_on() -> bool:
    """Return whether the kernel is there and not switched off."""
    return native.name() is not None and compiled() is not None


@dataclass(frozen=True)
class Forks(Columns):
    """Points of one layout, each coefficient as ``high + low``."""

    layout: Layout
    high: Floats
    low: Floats
    #: The last correction to each coefficient, if the points were polished.
    noise: Floats
    arrived: NDArray[np.bool_]

    def advanced(self, leg: Leg, polish: bool, careful: bool) -> Forks:
        """Return the ends of the paths from here; a lost path has not ``arrived``."""
        ends = Forks.empty(self.layout, len(self))
        for extended, tolerance, max_steps in _CAREFUL_ATTEMPTS if careful else _ATTEMPTS:
            waiting = np.flatnonzero(self.arrived & ~ends.arrived)
            per_call = 8 * (1 + _WORK_PER_CALL[extended] // (8 * self.high.shape[1] ** 2))
            for first in range(0, len(waiting), per_call):
                lines = waiting[first : first + per_call]
                high, low, arrived = self.high[lines], self.low[lines], self.arrived[lines]
                noise = np.zeros_like(high) if polish else None
                compiled().follow(
                    *(native.name(), self.layout, operator_table(self.layout), _given_table(leg)),
                    *(high, low, noise, arrived.view(np.uint8), extended, tolerance, max_steps),
                )
                ends.high[lines], ends.low[lines], ends.arrived[lines] = high, low, arrived
                if noise is not None:
                    ends.noise[lines] = noise
        return ends

    @classmethod
    def empty(cls, layout: Layout, count: int) -> Forks:
        """Return zeros, none of which has arrived."""
        high, low, noise = np.zeros((3, count, sum(layout.lengths)))
        return cls(layout, high, low, noise, np.zeros(count, bool))

    @classmethod
    def started(cls, layout: Layout, parents: list[tuple[Forks, Lines]]) -> Forks:
        """Return the starts of the paths from some lines of smaller layouts."""
        counts = [len(lines) for _, lines in parents]
        starts = cls.empty(layout, sum(counts))
        for (forks, lines), here in zip(parents, slices_of(counts)):
            high, low = forks.high[lines], forks.low[lines]
            for old, new in forks.layout.places_in(layout):
                starts.high[here, new], starts.low[here, new] = high[:, old], low[:, old]
            starts.arrived[here] = forks.arrived[lines]
        return starts


def twigs(
    boxes: Boxes, words: NDArray[np.bytes_], su: int, careful: bool = False
) -> Iterator[tuple[Lines, Forks]]:
    """Follow distinct words; for each shape, falling, yield the positions of its words and their ends."""
    with stage_if_slow("following the path") as report:
        for site, stage in enumerate(stages(boxes, words, su, careful), 1):
            report(share_done(site, boxes))
            last = stage
    for forks, members, fork_of in last:
        in_order = np.argsort(members)
        yield members[in_order], forks.take(fork_of[in_order])


def stages(
    boxes: Boxes, words: NDArray[np.bytes_], su: int, careful: bool = False
) -> Iterator[list[tuple[Forks, Lines, Lines]]]:
    """After each leg, yield for each shape the points, the words below them and the point of each."""
    closes = has_waiting_sites(boxes)
    growth, empty = growth_of(boxes, words, su), Layout(0, (0,) * su)
    point = np.array([empty.vacuum()], float)
    stage = [
        (
            Forks(empty, point, 0 * point, 0 * point, np.ones(1, bool)),
            np.arange(len(words)),
            np.zeros(len(words), np.intp),
        )
    ]
    for site, shapes in enumerate(growth[1:], 1):
        children: dict[Shape, list[tuple[tuple[Forks, Lines], Lines, Lines]]] = {}
        keys = np.ravel_multi_index(tuple(shapes), tuple(shapes.max(axis=1) + 1))
        for forks, members, fork_of in stage:
            own_keys = keys[members]
            for key in set(own_keys.tolist()):
                chosen = np.flatnonzero(own_keys == key)
                siblings = children.setdefault(tuple(shapes[:, members[chosen[0]]].tolist()), [])
                is_parent = np.zeros(len(forks), bool)
                is_parent[fork_of[chosen]] = True
                numbers = is_parent.cumsum() - 1 + sum(len(lines) for (_, lines), _, _ in siblings)
                parents = forks, np.flatnonzero(is_parent)
                siblings.append((parents, members[chosen], numbers[fork_of[chosen]]))
        stage = []
        for shape, siblings in sorted(children.items(), reverse=True):
            all_parents, all_members, all_numbers = zip(*siblings)
            leg, is_last = leg_of_site(boxes, site, shape), site == len(boxes) and not closes
            ends = Forks.started(leg.layout, list(all_parents)).advanced(leg, is_last, careful)
            stage.append((ends, np.concatenate(all_members), np.concatenate(all_numbers)))
        yield stage
    if closes:
        yield [
            (
                forks.advanced(closing_leg(boxes, forks.layout.shape), True, careful),
                members,
                numbers,
            )
            for forks, members, numbers in stage
        ]


def share_done(legs: int, boxes: Boxes) -> float:
    """Return the share of a path's work that its first legs take."""
    return (legs / (len(boxes) + has_waiting_sites(boxes))) ** 3


def operator_table(layout: Layout) -> Floats:
    """Return the operators on the polynomials of a layout, as the kernel wants them."""
    return _operator_table(layout.su, layout.degrees[0] + 1)


@lru_cache(maxsize=64)
def _operator_table(su: int, size: int) -> Floats:
    matrices = [_operator_matrix(sigmas, deltas, size) for sigmas, deltas in np.ndindex(2, su + 1)]
    return np.ravel(matrices)


@lru_cache(maxsize=4096)
def _given_table(leg: Leg) -> Floats:
    return np.array([_in_two_doubles(line) for line in leg.given])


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
