r"""
Roots, energies and quantum numbers of the kernel's solutions
"""

from __future__ import annotations

import numpy as np

from ...model.chain import Chain
from ...roots.numbers import Numbers, route_codes
from ...roots.phases import Phases
from . import native
from .tree import Nodes


def numbers_of(nodes: Nodes) -> Numbers:
    """Return the roots, from the top down, of polished nodes, and what follows from them."""
    count, shape = len(nodes), (len(nodes), nodes.magnons)
    high, low = np.zeros((2, count, 2 * nodes.magnons))
    energy, energy_low, root_error, energy_error = np.zeros((4, count))
    twice_j, mean_quarters = np.zeros((2, *shape), np.int32)
    singular, order = np.zeros(shape, np.uint8), np.zeros(shape, np.int16)
    decided = np.ones(count, np.uint8)
    if nodes.magnons:
        extension = native.extension()
        extension.find_zeros(
            native.variant(),
            nodes.length,
            *(nodes.high, nodes.low, nodes.noise),
            *(high, low, energy, energy_low, root_error, energy_error),
        )
        extension.decide(
            nodes.length, high, low, root_error, singular, twice_j, mean_quarters, order, decided
        )
    roots, roots_low = high.view(np.complex128), low.view(np.complex128)
    phases = Phases(Chain(nodes.length), roots, singular.view(bool), twice_j, mean_quarters, order)
    error = np.where(nodes.arrived & decided.view(bool), np.fmax(root_error, energy_error), np.inf)
    route = route_codes("Wronskian path" if nodes.magnons else "vacuum", count)
    return Numbers(phases, roots_low, energy, energy_low, error, route)
