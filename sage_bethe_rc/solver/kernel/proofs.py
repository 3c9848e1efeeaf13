r"""
Certificates and further digits for many solutions, in compiled ball arithmetic

The balls have 256 binary places. A solution that needs more, and a record that is wrong,
are only marked as not proved: python-flint then proves the one and names the fault of the other.

EXAMPLES::

    sage: from sage_bethe_rc.solver.kernel.proofs import proved_decimals
    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: proved, texts = proved_decimals(solve_spin_half("112"), 25r)
    sage: not proved[0] or texts[0, 0] == b"0.2886751345948128822545744"
    True
"""

from __future__ import annotations

from math import ldexp

import numpy as np
from numpy.typing import NDArray

from ...equations.numbers import Numbers
from ...model import features
from ...model.chain import Chain
from . import extension, limit, outputs_of

Flags = NDArray[np.bool_]


def is_in_reach(chain: Chain, digits: int = 0) -> bool:
    """Return whether the kernel tries to prove solutions of this chain, to so many places."""
    is_short = chain.length <= limit("MAX_PROOF_LENGTH")
    return (
        features.FULL_CERTIFICATES.serves(chain)
        and is_short
        and digits <= limit("MAX_PROOF_DIGITS")
    )


def proved_boxes(
    numbers: Numbers, momenta: NDArray[np.int64] | None, bits: int, point: complex
) -> tuple[Flags, NDArray[np.float64]]:
    r"""
    Return which solutions are proved to be all that their records say, with radii below
    ``2^-bits``; and for those, bounds of the real and the imaginary part of `Q` at ``point``.
    """
    phases = numbers.phases
    proved, boxes = np.zeros(len(numbers), bool), np.zeros((len(numbers), 2, 2))
    if phases.roots.size and is_in_reach(phases.chain):
        roots, facts = outputs_of(numbers)
        extension().prove(
            phases.length,
            *roots,
            *(
                np.ascontiguousarray(a)
                for a in (numbers.energies(), numbers.energy_low, numbers.error)
            ),
            *facts,
            np.ascontiguousarray(momenta, np.int64),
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
    count, columns = len(numbers), 2 * numbers.phases.roots.shape[1] + (numbers.energy is not None)
    proved = np.zeros(count, bool)
    if not (numbers.phases.roots.size and is_in_reach(numbers.phases.chain, digits)):
        return proved, np.zeros((count, columns), "S1")
    texts = np.zeros((count, columns), f"S{digits + extension().DECIMAL_MARGIN}")
    extension().decimals(
        numbers.phases.length,
        *outputs_of(numbers)[0],
        digits,
        texts.view(np.uint8),
        proved.view(np.uint8),
    )
    return proved, texts
