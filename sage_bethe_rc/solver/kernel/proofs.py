r"""
Certificates and further digits for many solutions, in compiled ball arithmetic

The balls have 256 binary places. A solution that needs more, and a record that is wrong,
are only marked as not proved: python-flint then proves the one and names the fault of the other.
"""

from __future__ import annotations

from math import ldexp

import numpy as np
from numpy.typing import NDArray

from ..numbers import Numbers
from . import native

Flags = NDArray[np.bool_]


def proved_boxes(
    numbers: Numbers, momenta: NDArray[np.int64], bits: int, point: complex
) -> tuple[Flags, NDArray[np.float64]]:
    r"""
    Return which solutions are proved to be all that their records say, with radii below
    ``2^-bits``; and for those, bounds of the real and the imaginary part of `Q` at ``point``.
    """
    phases = numbers.phases
    proved, boxes = np.zeros(len(numbers), bool), np.zeros((len(numbers), 2, 2))
    if _is_in_reach(numbers):
        native.extension().prove(
            phases.length,
            *_roots(numbers),
            *map(np.ascontiguousarray, (numbers.energy, numbers.energy_low, numbers.error)),
            np.ascontiguousarray(phases.singular).view(np.uint8),
            *map(np.ascontiguousarray, (phases.twice_j, phases.mean_quarters, phases.order)),
            np.ascontiguousarray(momenta),
            ldexp(1, -bits),
            np.array([point.real, point.imag]),
            boxes,
            proved.view(np.uint8),
        )
    return proved, boxes


def proved_decimals(numbers: Numbers, digits: int) -> tuple[Flags, NDArray[np.bytes_]]:
    r"""
    Return for which solutions the rounding to ``digits`` places is proved; and for those, the
    text of the real and the imaginary part of each root, and then of the energy.
    """
    count, columns = len(numbers), 2 * numbers.phases.roots.shape[1] + 1
    proved = np.zeros(count, bool)
    if not _is_in_reach(numbers) or digits > native.extension().MAX_PROOF_DIGITS:
        return proved, np.zeros((count, columns), "S1")
    extension = native.extension()
    texts = np.zeros((count, columns), f"S{digits + extension.DECIMAL_MARGIN}")
    extension.decimals(
        numbers.phases.length, *_roots(numbers), digits, texts.view(np.uint8), proved.view(np.uint8)
    )
    return proved, texts


def _is_in_reach(numbers: Numbers) -> bool:
    length, magnons = numbers.phases.length, numbers.phases.roots.shape[1]
    return (
        native.name() is not None
        and 0 < 2 * magnons <= length <= native.extension().MAX_PROOF_LENGTH
    )


def _roots(numbers: Numbers) -> list[NDArray[np.float64]]:
    parts = numbers.phases.roots, numbers.roots_low
    return [np.ascontiguousarray(part).view(np.float64) for part in parts]
