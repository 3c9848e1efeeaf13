"""Roots, energies and quantum numbers of the kernel's solutions, at every level."""

from __future__ import annotations

from collections import Counter

import numpy as np

from ...model.chain import Chain
from ...roots.numbers import NESTED_PATH, Numbers, route_codes
from ...roots.phases import Phases
from ..kernel import native
from . import branches
from .difference_equation import has_waiting_sites


def kernel_numbers(chain: Chain, ends: branches.Forks) -> Numbers:
    """Return what the kernel makes of polished points."""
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
    return Numbers(phases, low.view(np.complex128), energy, energy_low, error, route)
