r"""
The traces of `H` and `H^2`, which the energies of a complete set of solutions add up to

A term of `H` or `H^2` acts on at most four neighbours. Its trace over the solutions of a shape
is the sum, over the shapes of those sites, of its trace there times the number of ways to
complete the tableau. All sites must be alike.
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

from .words import Boxes, Shape, completions, signed_permutations, strips

Traces = dict[Shape, Fraction]


@dataclass(frozen=True)
class Moments:
    r"""
    The number of some states, and the sums of their energies and of the squares.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.model.traces import Moments, traces
        sage: Moments.of(array([-1.0r])) + Moments.of(array([-3.0r])) == traces((1r,) * 4, (2r, 2r))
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


def traces(boxes: Boxes, shape: Shape) -> Moments:
    r"""
    Return the traces of `1`, `H` and `H^2` over the solutions of a shape, for the coupling 1.

    EXAMPLES::

        sage: from sage_bethe_rc.model.traces import traces
        sage: traces((1r,) * 12, (6r, 6r))
        Moments(count=132, first=Fraction(-504, 1), second=Fraction(2268, 1))
    """
    ways, length, su = completions(boxes, shape), len(boxes), len(shape)

    def completed(traces: Traces) -> Fraction:
        padded = (((*rows, *[0] * su)[:su], v) for rows, v in traces.items() if not any(rows[su:]))
        return Fraction(length * sum(value * ways(rows) for rows, value in padded))

    bond = _bond(boxes[0])
    second = completed({rows: energy**2 for rows, energy in bond.items()})
    if length == 2:
        second *= 2
    if length > 2:
        second += 2 * completed(_touching_bonds(boxes[0]))
    if length > 3:
        second += (length - 3) * completed(_distant_bonds(boxes[0]))
    return Moments(ways((0,) * su), completed(bond), second)


def _harmonic(n: int) -> Fraction:
    return sum((Fraction(1, k) for k in range(1, n + 1)), Fraction(0))


@cache
def _bond(m: int) -> Traces:
    return {(2 * m - k, k, 0, 0): _harmonic(m - k) - _harmonic(m) for k in range(1, m + 1)}


@cache
def _distant_bonds(m: int) -> Traces:
    """Multiply two Schur functions of two rows, by the rules of Jacobi--Trudi and Pieri."""
    traces: Traces = defaultdict(Fraction)
    for (rows, energy), ((top, bottom, _, _), other) in product(_bond(m).items(), repeat=2):
        for sign, first, second in (1, top, bottom), (-1, top + 1, bottom - 1):
            for _, middle in strips(rows, first):
                for _, whole in strips(middle, second):
                    traces[whole] += sign * energy * other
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
