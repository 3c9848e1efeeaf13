"""Exact diagonalisation that shares no code with the package: a referee for tests."""

from functools import cache
from itertools import combinations

import numpy as np


@cache
def orbits(length: int, magnons: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the period of each orbit of the translation, and each hop as (from, to, shift)."""
    mask, place, starts, periods = 2**length - 1, {}, [], []
    for sites in combinations(range(length), magnons):
        state = sum(1 << site for site in sites)
        if state not in place:
            shifts = [(state << k | state >> length - k) & mask for k in range(length)]
            periods.append(length // shifts.count(state))
            place |= {other: (len(starts), k) for k, other in enumerate(shifts[: periods[-1]])}
            starts.append(state)
    bonds = [1 << site | 1 << (site + 1) % length for site in range(length)]
    hops = [
        (orbit, *place[state ^ bond])
        for orbit, state in enumerate(starts)
        for bond in bonds
        if 0 != state & bond != bond
    ]
    return np.array(periods), np.array(hops, int).reshape(-1, 3)


def block(length: int, magnons: int, momentum: int) -> np.ndarray:
    """Return H on the states with ``magnons`` down spins and the momentum 2 pi momentum/N."""
    periods, hops = orbits(length, magnons)
    source, target, shift = hops.T
    matrix = np.zeros((len(periods), len(periods)), complex)
    phases = np.exp(2j * np.pi * momentum * shift / length)
    np.add.at(matrix, (source, source), -0.5)
    np.add.at(matrix, (target, source), phases * np.sqrt(periods[source] / periods[target]) / 2)
    kept = momentum * periods % length == 0
    matrix = matrix[kept][:, kept]
    return matrix if 2 * momentum % length else matrix.real
