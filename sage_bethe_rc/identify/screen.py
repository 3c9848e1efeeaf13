r"""
A quick test that rules out roots which cannot solve the Bethe equations

It bounds the modulus and the phase of each equation over the boxes. Within a string that
says little, so it also bounds the product of a string's equations, where the small factors cancel.

EXAMPLES::

    sage: from sage_bethe_rc.identify.rough import RoughRoots
    sage: from sage_bethe_rc.identify.screen import possible_lengths
    sage: possible_lengths(RoughRoots.of_text("0.2887, -0.2887"), range(4, 12))
    [4, 7, 10]
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ..equations.deviated import clusters
from .rough import RoughRoots

_STRING_DEVIATION = 0.1


def possible_lengths(rough: RoughRoots, lengths: Iterable[int]) -> list[int]:
    r"""
    Return those of ``lengths`` at which a solution, physical or not, may lie in the boxes.

    EXAMPLES::

        sage: from sage_bethe_rc.identify.rough import RoughRoots
        sage: from sage_bethe_rc.identify.screen import possible_lengths
        sage: possible_lengths(RoughRoots.of_text("0.2871"), range(2, 20))
        []
    """
    values, radii = rough.values, np.hypot(*rough.widths.T)
    gaps = values[:, None] - values
    sites = _logarithm(values + 0.5j, values - 0.5j, radii)
    scattering = _logarithm(gaps - 1j, gaps + 1j, radii[:, None] + radii)
    candidates = np.array(list(lengths), int)
    for labels in np.arange(len(values)), clusters(values.tolist(), _STRING_DEVIATION):
        outside = np.where(labels[:, None] != labels, scattering, 0).sum(axis=2)
        own, others = (
            np.array([np.bincount(labels, row) for row in terms]) for terms in (sites, outside)
        )
        low, high, phase, slack = own[..., None] * candidates + others[..., None]
        off = abs((phase + np.pi) % (2 * np.pi) - np.pi)
        candidates = candidates[((low <= 0) & (high >= 0) & (off <= slack)).all(axis=0)]
    return list(candidates.tolist())


def has_lattice_momentum(rough: RoughRoots, length: int) -> bool:
    """Return whether the total momentum may be a multiple of 2 pi/N, as on a chain of any rank."""
    values, radii = rough.values, np.hypot(*rough.widths.T)
    low, high, phase, slack = length * _logarithm(values + 0.5j, values - 0.5j, radii).sum(axis=1)
    return bool(low <= 0 <= high and abs((phase + np.pi) % (2 * np.pi) - np.pi) <= slack)


def _logarithm(
    above: NDArray[np.complex128], below: NDArray[np.complex128], radii: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Return the least and the greatest log-modulus of a quotient, its phase, and that one's error."""
    sizes = np.array([abs(above), abs(below)])
    with np.errstate(divide="ignore"):
        least, most = np.log(np.maximum(sizes - radii, 0)), np.log(sizes + radii)
    slack = np.where(sizes > radii, np.arcsin(radii / np.maximum(sizes, radii)), np.pi)
    phase = np.angle(above) - np.angle(below)
    return np.array([least[0] - most[1], most[0] - least[1], phase, slack.sum(axis=0)])
