r"""
The traces of `H` and `H^2` for any rank and equal spins

A term of `H` or `H^2` acts on at most four neighbours. Its trace over the solutions of a shape
is the sum, over the shapes of those sites, of its trace there times the number of ways to
complete the tableau.

EXAMPLES::

    sage: from sage_bethe_rc.model.nested_traces import nested_traces
    sage: nested_traces((1r,) * 12, (6r, 6r))
    Moments(count=132, first=Fraction(-504, 1), second=Fraction(2268, 1))
"""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product
from math import comb, lcm

from .semistandard import Boxes, Shape, completions, strips
from .traces import Moments

Traces = dict[Shape, Fraction]


def nested_traces(boxes: Boxes, shape: Shape) -> Moments:
    """Return the traces of `1`, `H` and `H^2` over the solutions of a shape."""
    ways, length, su = completions(boxes, shape), len(boxes), len(shape)

    def completed(traces: Traces) -> Fraction:
        padded = (((*rows, *[0] * su)[:su], v) for rows, v in traces.items() if not any(rows[su:]))
        return Fraction(length * sum(value * ways.get(rows, 0) for rows, value in padded))

    bond = _bond(boxes[0])
    second = completed({rows: energy**2 for rows, energy in bond.items()})
    if length == 2:
        second *= 2
    if length > 2:
        second += 2 * completed(_touching_bonds(boxes[0]))
    if length > 3:
        second += (length - 3) * completed(_distant_bonds(boxes[0]))
    return Moments(ways[(0,) * su], completed(bond), second)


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
        for order in permutations(range(3)):
            sign = (-1) ** sum(a > b for a, b in combinations(order, 2))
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
