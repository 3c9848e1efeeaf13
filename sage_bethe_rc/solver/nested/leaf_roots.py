"""Roots, energies and quantum numbers of the kernel's solutions, at every level."""

from __future__ import annotations

from collections import Counter

import numpy as np

from ...model.chain import Chain
from ...model.words import Words
from ...roots.numbers import NESTED_PATH, Numbers, route_codes
from ...roots.phases import Phases
from ..kernel import native
from . import branches
from .difference_equation import has_waiting_sites
from .exact_zeros import has_zero_by_momentum, proved_zeros
from .legs import point_of


def kernel_numbers(chain: Chain, words: Words, ends: branches.Forks) -> Numbers:
    """Return what the kernel makes of the polished points of some words."""
    compiled, magnons = branches.compiled(), ends.layout.magnons
    count, shape = len(ends), (len(ends), sum(magnons))
    high, low = np.zeros((2, count, 2 * shape[1]))
    energy, energy_low, root_error, energy_error = np.zeros((4, count))
    twice_j, mean_quarters = np.zeros((2, *shape), np.int32)
    singular, order = np.zeros(shape, np.uint8), np.zeros(shape, np.int16)
    decided = np.full(count, not shape[1], np.uint8)
    if 0 < magnons[0] <= compiled.MOST_IN_LEVEL and shape[1] <= compiled.MOST_IN_ALL:
        compiled.find_zeros(
            *(native.name(), ends.layout, branches.operator_table(ends.layout)),
            chain.boxes[0] / 2 if chain.is_uniform else 0,
            *(ends.high, ends.low, ends.noise),
            *(high, low, energy, energy_low, root_error, energy_error),
        )
        compiled.decide(
            *(Counter(chain.boxes), magnons, high, low, root_error),
            *(singular, twice_j, mean_quarters, order, decided),
        )
    if has_waiting_sites(chain.boxes):
        # The further solutions of the kernel's equations are singular; python-flint knows them.
        decided &= ~singular.any(axis=1)
    roots = high.view(np.complex128)
    phases = Phases(chain, roots, singular.view(bool), twice_j, mean_quarters, order, magnons)
    error = np.where(ends.arrived & decided.view(bool), np.fmax(root_error, energy_error), np.inf)
    route = route_codes(NESTED_PATH, count)
    numbers = Numbers(phases, low.view(np.complex128), energy, energy_low, error, route)
    error[_with_unproved_zeros(numbers, words, ends)] = np.inf
    return numbers


def _with_unproved_zeros(numbers: Numbers, words: Words, ends: branches.Forks) -> list[int]:
    """The kernel takes what is within its error of 0 to be 0. That needs a proof."""
    chain, roots = numbers.phases.chain, numbers.phases.roots
    is_open = (roots.real == 0).any(axis=1) & ~has_zero_by_momentum(numbers)
    lines = np.flatnonzero(is_open & np.isfinite(numbers.error))
    if not len(lines):
        return []
    is_symmetric = chain.flips(words[lines]) == words[lines]
    unproved: list[int] = lines[~is_symmetric].tolist()
    for line in lines[is_symmetric].tolist():
        heights = 2 * roots[line].imag
        is_exact = (roots[line].real == 0) & (heights % 1 == 0) & (numbers.roots_low[line] == 0)
        claimed = [sorted(heights[level][is_exact[level]]) for level in numbers.phases.levels()]
        if claimed != [[0] * (count % 2) for count in ends.layout.magnons] and (
            claimed != proved_zeros(chain, words[line].decode(), point_of(ends, line).polynomials)
        ):
            unproved.append(line)
    return unproved
