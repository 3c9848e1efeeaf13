r"""
The tree of words, followed one level at a time

Words that share a prefix share its path. Each call into C does a bounded amount of
work, so that Ctrl-C is answered between calls.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...columns import Columns
from ...model.words import Words, twos_of
from . import native

Floats = NDArray[np.float64]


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
    """Solutions of `W(Q, P) = u^N`: in each line `Q` and then `P`, as ``high + low``."""

    length: int
    magnons: int
    high: Floats
    low: Floats
    #: The last correction to each coefficient of `Q`, if the nodes were polished.
    noise: Floats
    arrived: NDArray[np.bool_]

    @classmethod
    def vacuum(cls) -> Nodes:
        """Return `Q = 1`, `P = -u` on no sites."""
        point = np.array([[1.0, 0.0, -1.0]])
        return cls(0, 0, point, np.zeros((1, 3)), np.zeros((1, 1)), np.ones(1, bool))

    def started(self, is_two: bool) -> Nodes:
        """Return the starts of the paths to the next site: `Q` or `P` gains a coefficient 0."""
        magnons = self.magnons + is_two
        column = magnons if is_two else self.length + 3
        high, low = np.zeros((2, len(self), self.length + 4))
        for new, old in ((high, self.high), (low, self.low)):
            new[:, :column], new[:, column + 1 :] = old[:, :column], old[:, column:]
        noise = np.zeros((len(self), magnons + 1))
        return Nodes(self.length + 1, magnons, high, low, noise, self.arrived)


def advance(starts: Nodes, polish: bool, careful: bool = False) -> Nodes:
    """Return the ends of the paths from ``starts``; a lost path has not ``arrived``."""
    high, low, noise = starts.high.copy(), starts.low.copy(), starts.noise.copy()
    arrived = np.zeros(len(starts), bool)
    track, variant = native.extension().track, native.variant()
    for attempt in CAREFUL_ATTEMPTS if careful else ATTEMPTS:
        if starts.length > attempt.max_length:
            continue
        waiting = np.flatnonzero(starts.arrived & ~arrived)
        if not len(waiting):
            break
        for first in range(0, len(waiting), attempt.paths_per_call):
            lines = waiting[first : first + attempt.paths_per_call]
            ends = starts.high[lines], starts.low[lines], starts.noise[lines]
            done = np.zeros(len(lines), np.uint8)
            operations[attempt.arithmetic] += track(
                variant,
                starts.length,
                starts.magnons,
                *ends[:2],
                ends[2] if polish else None,
                done,
                attempt.arithmetic,
                attempt.tolerance,
                attempt.max_steps,
            )
            high[lines], low[lines], noise[lines] = ends
            arrived[lines] = done
    return Nodes(starts.length, starts.magnons, high, low, noise, arrived)


def leaves(words: Words, careful: bool = False) -> Iterator[tuple[NDArray[np.intp], Nodes]]:
    r"""
    Follow distinct words; for each number of magnons, rising, yield the positions
    of its words and their polished solutions.
    """
    twos = twos_of(words)
    # For each number of magnons: the nodes, the words below them, and the node of each word.
    level = {0: (Nodes.vacuum(), np.arange(len(words)), np.zeros(len(words), np.intp))}
    for site in range(twos.shape[1]):
        branches: dict[int, list[tuple[Nodes, NDArray[np.intp], NDArray[np.intp]]]] = {}
        for magnons, (nodes, members, node_of) in level.items():
            letters = twos[members, site]
            for is_two, chosen in ((False, ~letters), (True, letters)):
                if chosen.any():
                    is_parent = np.zeros(len(nodes), bool)
                    is_parent[node_of[chosen]] = True
                    siblings = branches.setdefault(magnons + is_two, [])
                    numbers = np.cumsum(is_parent) - 1 + sum(len(other[0]) for other in siblings)
                    starts = nodes.take(is_parent).started(is_two)
                    siblings.append((starts, members[chosen], numbers[node_of[chosen]]))
        level = {}
        for magnons, siblings in sorted(branches.items()):
            all_starts, all_members, all_nodes = zip(*siblings)
            ends = advance(Nodes.joined(all_starts), site + 1 == twos.shape[1], careful)
            level[magnons] = ends, np.concatenate(all_members), np.concatenate(all_nodes)
    for nodes, members, node_of in level.values():
        in_order = np.argsort(members)
        yield members[in_order], nodes.take(node_of[in_order])


def comes_before_flip(words: Words, flips: Words) -> NDArray[np.bool_]:
    r"""
    Choose one word of each pair of a word and its flip, so that those chosen share long prefixes.

    The flip reverses the places where a letter is followed by a greater one. Compared from the
    middle outwards, these mostly decide long before the last letter.

    EXAMPLES::

        sage: from sage_bethe_rc.model.words import as_words, flip_words
        sage: from sage_bethe_rc.solver.kernel.tree import comes_before_flip
        sage: words = as_words(["1112", "1121", "1211"])
        sage: comes_before_flip(words, flip_words(words)).tolist()
        [True, True, False]
    """

    def key(some: Words) -> Words:
        letters = np.ascontiguousarray(some).view(np.uint8).reshape(len(some), some.itemsize)
        outwards = letters[:, some.itemsize // 2 :: -1]
        rises = (ord("0") + (outwards[:, 1:] < outwards[:, :-1])).astype(np.uint8)
        both = np.ascontiguousarray(np.hstack([rises, letters]))
        return both.view(f"S{both.shape[1]}").ravel()

    return np.asarray(key(words) <= key(flips))


def follow(word: str) -> tuple[int, list[tuple[float, float]], list[tuple[float, float]]]:
    r"""
    Follow one word as far as the kernel can.

    Return the number of letters done, and the coefficients of `Q` and of `P` there,
    from the constant term up, each as a high and a low double.

    EXAMPLES::

        sage: from sage_bethe_rc.solver import kernel
        sage: depth, q, p = kernel.follow("1122")
        sage: depth == 0 or abs(q[0][0] / q[2][0] - 1/4) < 1e-15
        True
    """
    node = Nodes.vacuum()
    for letter in word:
        if not native.in_use(node.length + 1):
            break
        child = advance(node.started(letter == "2"), polish=True)
        if not child.arrived[0]:
            break
        node = child
    point = list(zip(node.high[0].tolist(), node.low[0].tolist()))
    return node.length, point[: node.magnons + 1], point[node.magnons + 1 :]
