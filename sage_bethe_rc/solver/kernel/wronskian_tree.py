r"""
The Wronskian path of many words, followed by the kernel one site at a time

Words that share a prefix share its path. Inhomogeneities put `\prod_k (u - \theta_k)` in place of `u^N`.
A twist turns `Q(u + i/2)` by a phase, and takes one from the degree of `P`.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache
from math import inf
from typing import NamedTuple

import numpy as np
from flint import arb, arb_poly
from numpy.typing import NDArray

from ..._support.columns import Columns
from ...equations.difference_operator import Layout
from ...equations.moves import centred_sites
from ...equations.numbers import Floats, Numbers
from ...model.chain import Chain
from ...model.words import Words, letters_of
from ...numerics.balls import in_doubles
from ...numerics.precision import working_at
from . import extension, limit, outputs_of, variant
from .operator_tree import Points


class Arithmetic(IntEnum):
    """What a tracker holds in double-doubles; the rest is in doubles."""

    NOTHING = 0
    RESIDUAL = 1
    EVERYTHING = 2


class Attempt(NamedTuple):
    """A way to follow paths over one site."""

    arithmetic: Arithmetic
    #: The predictor's error, relative to `Q` and `P`.
    tolerance: float
    max_steps: int
    paths_per_call: int
    #: On longer chains it would lose most paths.
    max_length: float = inf


#: A path that one attempt loses is given to the next.
ATTEMPTS = (
    Attempt(Arithmetic.NOTHING, 1e-5, 20, 4096, max_length=28),
    Attempt(Arithmetic.RESIDUAL, 1e-5, 40, 1024),
    Attempt(Arithmetic.EVERYTHING, 1e-7, 400, 32),
    Attempt(Arithmetic.EVERYTHING, 1e-11, 1000, 32),
)
CAREFUL_ATTEMPTS = (Attempt(Arithmetic.EVERYTHING, 1e-12, 1000, 32),)

#: The floating-point operations done by this process; for benchmarks.
operations = dict.fromkeys(Arithmetic, 0.0)


@dataclass(frozen=True)
class Nodes(Columns):
    """Solutions on the first sites of a chain: in each row `Q` and then `P`, as ``high + low``."""

    chain: Chain
    length: int
    magnons: int
    high: Floats
    low: Floats
    #: The last correction to each coefficient of `Q`, if the nodes were polished.
    noise: Floats
    arrived: NDArray[np.bool_]

    @classmethod
    def vacuum(cls, chain: Chain) -> Nodes:
        """Return `Q = 1` on no sites, with `P = -u`, or under a twist a constant."""
        values = [1, 0.5 / _legs(chain)[0][1, 0]] if chain.is_twisted else [1, 0, -1]
        point = np.array([values], float)
        return cls(chain, 0, 0, point, 0 * point, np.zeros((1, 1)), np.ones(1, bool))

    def started(self, is_two: bool) -> Nodes:
        """Return the starts of the paths to the next site: `Q` or `P` gains a coefficient 0."""
        magnons = self.magnons + is_two
        columns = np.full(len(self), magnons if is_two else self.high.shape[1])
        high, low = _with_zeros(np.array([self.high, self.low]), columns)
        noise = np.zeros((len(self), magnons + 1))
        return Nodes(self.chain, self.length + 1, magnons, high, low, noise, self.arrived)


def advance(starts: Nodes, polish: bool, careful: bool = False) -> Nodes:
    """Return the ends of the paths from ``starts``; a lost path has not ``arrived``."""
    high, low, noise = starts.high.copy(), starts.low.copy(), starts.noise.copy()
    ends = replace(starts, high=high, low=low, noise=noise, arrived=np.zeros(len(high), bool))
    waiting = starts.arrived.nonzero()[0]
    # Under a twist the difference operator is better conditioned, and takes the hard paths.
    attempts = ATTEMPTS[:2] if starts.chain.is_twisted else ATTEMPTS
    for attempt in CAREFUL_ATTEMPTS if careful else attempts:
        if starts.length > attempt.max_length or not len(waiting):
            continue
        if len(waiting) == len(high) <= attempt.paths_per_call and attempt is ATTEMPTS[0]:
            _track(ends, attempt, polish)  # the usual case, spared two copies
        else:
            for first in range(0, len(waiting), attempt.paths_per_call):
                indices = waiting[first : first + attempt.paths_per_call]
                ends.put(indices, _track(starts.take(indices), attempt, polish))
        waiting = waiting[~ends.arrived[waiting]]
    return ends


def _track(nodes: Nodes, attempt: Attempt, polish: bool) -> Nodes:
    """Move the nodes to the ends of their paths, in place."""
    operations[attempt.arithmetic] += extension().track_wronskian(
        variant(),
        nodes.length,
        nodes.magnons,
        _legs(nodes.chain)[nodes.length - 1],
        nodes.high,
        nodes.low,
        nodes.noise if polish else None,
        nodes.arrived.view(np.uint8),
        attempt.arithmetic,
        attempt.tolerance,
        attempt.max_steps,
    )
    return nodes


@lru_cache(maxsize=64)
def _legs(chain: Chain) -> list[Floats]:
    """Return for each site the turn, and half the Wronskian before and after, in three doubles."""
    legs, half = [], arb_poly([0.5])
    with working_at(256):
        sine, cosine = (-chain.gaps[0].ball() / 2).sin_cos()
        for site in centred_sites(chain)[: limit("MAX_LENGTH")]:
            before, half = half, half * arb_poly([-site.place.ball(), 1])
            values = [cosine, sine, *before.coeffs(), arb(0), *(-half).coeffs()]
            legs.append(in_doubles(values, 3))
    return legs


def leaves(
    chain: Chain, words: Words, careful: bool = False
) -> Iterator[tuple[NDArray[np.intp], Nodes]]:
    r"""
    Follow words; for each number of magnons, rising, yield the positions of its words
    and their polished solutions.
    """
    ranking = np.argsort(words, kind="stable")
    twos = letters_of(words[ranking]) == ord("2")
    length = twos.shape[1]
    # In sorted words, each prefix belongs to a run of them, whose first stands for its node.
    differs = np.vstack([np.ones((1, length), bool), twos[1:] != twos[:-1]])
    shared = np.where(differs.any(axis=1), differs.argmax(axis=1), length)
    vacuum, node_magnons = Nodes.vacuum(chain), np.zeros(1, np.intp)
    points, arrived = np.array([vacuum.high, vacuum.low]), vacuum.arrived
    for site in range(length):
        firsts = (shared <= site).nonzero()[0]
        parents = np.cumsum(np.r_[False, shared[firsts[1:]] < site])
        is_two = twos[firsts, site]
        node_magnons, arrived = node_magnons[parents] + is_two, arrived[parents]
        points = _with_zeros(points[:, parents], np.where(is_two, node_magnons, points.shape[2]))
        for magnons in np.bincount(node_magnons).nonzero()[0].tolist():
            indices = (node_magnons == magnons).nonzero()[0]
            noise = np.zeros((len(indices), magnons + 1))
            high, low = points[:, indices]
            starts = Nodes(chain, site + 1, magnons, high, low, noise, arrived[indices])
            ends = advance(starts, site + 1 == length, careful)
            points[0, indices], points[1, indices], arrived[indices] = (
                ends.high,
                ends.low,
                ends.arrived,
            )
            if site + 1 == length:
                node_of = np.empty(len(words), np.intp)
                node_of[ranking] = np.cumsum(shared < length) - 1
                positions = (node_magnons[node_of] == magnons).nonzero()[0]
                yield positions, ends.take(np.searchsorted(indices, node_of[positions]))


def _with_zeros(points: Floats, columns: NDArray[np.intp]) -> Floats:
    """Return high and low parts in which each row has gained a 0 in its column."""
    parts, count, size = points.shape
    starts = np.zeros((parts, count, size + 1))
    is_old = np.arange(size + 1) != columns[:, None]
    for start, point in zip(starts, points):
        start[is_old] = point.ravel()
    return starts


def follow(chain: Chain, word: str) -> Nodes:
    r"""
    Follow one word as far as the kernel can, and return the node there.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.kernel.wronskian_tree import follow
        sage: from sage_bethe_rc import Chain
        sage: node = follow(Chain(4), "1122")
        sage: node.length == 0 or bool(abs(node.high[0, 0] / node.high[0, 2] - 1/4) < 1e-15)
        True
    """
    node = Nodes.vacuum(chain)
    for letter in word[: limit("MAX_LENGTH")]:
        child = advance(node.started(letter == "2"), polish=True)
        if not child.arrived[0]:
            break
        node = child
    return node


def as_points(nodes: Nodes) -> Points:
    """Return `P` and `Q` as points of the difference operator, which is left at 0."""
    shape, size = (nodes.length - nodes.magnons, nodes.magnons), nodes.high.shape[1]
    points = Points.empty(Layout(nodes.length, shape, nodes.chain.paths.walls), len(nodes))
    for ours, theirs in (nodes.high, points.high), (nodes.low, points.low):
        theirs[:, :size] = np.roll(ours, -nodes.magnons - 1, axis=1)
    points.noise[:, points.layout.slices[1]], points.arrived[:] = nodes.noise, nodes.arrived
    return points


def numbers_of(chain: Chain, nodes: Nodes) -> Numbers:
    """Return the roots, from the top down, of polished nodes, and what follows from them."""
    route = "Wronskian path" if nodes.magnons else "vacuum"
    numbers = Numbers.blank(chain, (nodes.magnons,), len(nodes), route)
    root_error, energy_error = np.zeros((2, len(nodes)))
    decided, (roots, phases) = np.ones(len(nodes), np.uint8), outputs_of(numbers)
    if nodes.magnons:
        extension().wronskian_zeros(
            *(variant(), nodes.length, nodes.high, nodes.low, nodes.noise),
            *(*roots, numbers.energy, numbers.energy_low, root_error, energy_error),
        )
        extension().wronskian_phases(nodes.length, *roots, root_error, *phases, decided)
    is_good = nodes.arrived & decided.view(bool)
    numbers.error[is_good] = np.fmax(root_error, energy_error)[is_good]
    return numbers
