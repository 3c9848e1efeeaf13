r"""
The traces of `H` and `H^2`, which the energies of a complete set of solutions add up to

A term of `H` or `H^2` acts on at most four neighbours. Its trace over the solutions of a shape
is the sum, over the shapes of those sites, of its trace there times the number of ways to
complete the path. All sites must be alike. A twist drops out unless the term goes round the ring.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import product
from math import comb, fsum, lcm

import numpy as np
from numpy.typing import NDArray

from .paths import Paths, additions, completions, signed_permutations
from .words import Shape

Traces = dict[Shape, Fraction]


@dataclass(frozen=True)
class Moments:
    r"""
    The number of some states, and the sums of their energies and of the squares.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.model.traces import Moments
        sage: from sage_bethe_rc import Chain
        sage: Moments.of(array([-1.0r])) + Moments.of(array([-3.0r])) == Chain(4).traces(2)
        True
    """

    count: int = 0
    first: Fraction = Fraction(0)
    second: Fraction = Fraction(0)

    @classmethod
    def of(cls, energies: NDArray[np.float64]) -> Moments:
        """Return the moments of these energies."""
        sums = (Fraction(fsum((energies**power).tolist())) for power in (1, 2))
        return cls(len(energies), *sums)

    def __add__(self, other: Moments) -> Moments:
        return Moments(
            self.count + other.count, self.first + other.first, self.second + other.second
        )


def traces(paths: Paths, shape: Shape) -> tuple[Fraction, ...]:
    r"""
    Return the traces of `H` and `H^2` over the solutions of a weight, for the coupling 1.

    That of `H^2` is left out for rectangles, and so is a power of `H` that can go round a twist.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.model.traces import traces
        sage: traces(Chain(12).paths, (6r, 6r))
        (Fraction(-504, 1), Fraction(2268, 1))
        sage: traces(Chain(su=4, sites=[(2, 1)] * 2).paths, (1r,) * 4)
        (Fraction(-3, 1),)
    """
    ways, length, su = completions(paths, shape), len(paths.boxes), paths.su
    height, width = paths.rectangles[0]

    def completed(traces: Traces) -> Fraction:
        total = Fraction(0)
        for rows, value in traces.items():
            starts = additions((0,) * su, tuple(filter(None, rows)), paths.walls)
            total += length * value * sum(ways(weight) for _, weight in starts)
        return total

    bond, known = _bond(height, width), 2 if all(paths.walls) else length - 1
    if height > 1 or known < 2:
        return (completed(bond),)[:known]
    second = completed({rows: energy**2 for rows, energy in bond.items()})
    if length == 2:
        second *= 2
    if length > 2:
        second += 2 * completed(_touching_bonds(width))
    if length > 3:
        second += (length - 3) * completed(_distant_bonds(width))
    return completed(bond), second


def _harmonic(n: int) -> Fraction:
    return sum((Fraction(1, k) for k in range(1, n + 1)), Fraction(0))


@cache
def _bond(height: int, width: int) -> Traces:
    """Each box of two sites that lies below the first site lowers the energy, by its diagonal."""
    rows, size = (width,) * height, max(4, 2 * height)
    pairs = additions((*rows, *[0] * (size - height)), rows, (True,) * (size - 1))
    return {
        shape: sum(
            (
                _harmonic(width + i - row) - _harmonic(width + i)
                for i, row in enumerate(shape[height:])
            ),
            Fraction(0),
        )
        for _, shape in pairs
    }


@cache
def _distant_bonds(m: int) -> Traces:
    """Multiply two Schur functions of two rows, by the rule of Littlewood and Richardson."""
    traces: Traces = defaultdict(Fraction)
    for (rows, energy), (other_rows, other) in product(_bond(1, m).items(), repeat=2):
        for _, whole in additions(rows, other_rows[:2], (True,) * 3):
            traces[whole] += energy * other
    return traces


@cache
def _touching_bonds(m: int) -> Traces:
    """In a trace, two bonds with one common site can only leave all three sites as they are."""
    states = [state for state in product(range(m + 1), repeat=3) if sum(state) == m]
    by_weight: dict[tuple[int, ...], int] = defaultdict(int)
    scale = 2 * lcm(*range(1, m + 1))
    for middle in states:
        outer = [(state, int(scale * _diagonal(state, middle))) for state in states]
        for (left, a), (right, b) in product(outer, repeat=2):
            by_weight[tuple(map(sum, zip(left, middle, right)))] += a * b
    traces: Traces = defaultdict(Fraction)
    for rows in (weight for weight in by_weight if weight[0] >= weight[1] >= weight[2]):
        for sign, order in signed_permutations(3):
            weight = tuple(rows[k] - k + order[k] for k in range(3))
            traces[rows] += Fraction(sign * by_weight.get(weight, 0), scale**2)
    return traces


def _diagonal(left: tuple[int, ...], right: tuple[int, ...]) -> Fraction:
    """Return the mean energy of a bond whose sites have these numbers of boxes of each colour."""
    m, total = sum(left), -_harmonic(sum(left))
    for swapped in product(*(range(min(pair) + 1) for pair in zip(left, right))):
        if count := sum(swapped):
            term = Fraction((-1) ** count, count * comb(m, count))
            for a, b, k in zip(left, right, swapped):
                term *= comb(a, k) * comb(b, k)
            total -= term
    return total / 2
